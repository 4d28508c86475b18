use earley_runtime::{Grammar, grammar};

static LOOKAHEADS: Grammar = grammar! {
    #![longest_match]
    A ::= !("a" "b") &Maybe !!"a" Word Empty;
    #[token] Maybe ::= "m"?;
    #[token] Word ::= "w" !"ab";
    #[token] Empty ::= "e"* !'f';
};

static CLOSERS: Grammar = grammar! {
    #![longest_match]
    A ::= Bare | Inner | Folded | Less;
    Bare ::= n:$("a"+) until(n);
    #[token] Inner ::= n:$("b"+) until(n) "!";
    #[token] Folded ::= n:$("c"+) until("x"i n);
    #[token] Less ::= Fence - "ddd";
    Fence ::= n:$("d"+) until(n);
};

static PLAIN: Grammar = grammar! { #[token] A ::= n:$("a"+) until(n) | until(B); B ::= "(" B? ")"; };

fn main() {}
