use earley_runtime::grammar;

grammar! {
    grammar misplaced;
    Untyped ::= n:N => { n };
    pub Twice -> u8 ::= n:N n:N => { n };
    pub Unseen -> u8 ::= ("," n:N)* t:$(m:N) l:N ** (s:",") d:((w:N) - "1") => { 0 };
    pub Valueless -> u8 ::= x:!'a' @ N => { 0 };
    pub NoBlock -> u8 ::= n:N => n;
    pub Trailing -> u8 ::= n:N => { n } "!";
    pub NoType -> ::= "x";
    N -> u8 ::= "1" => { 1 };
    N -> u16 ::= "2" => { 2 };
}

static EXPRESSION: earley_runtime::Grammar = grammar! { pub N -> u8 ::= "1" => { 1 }; };

fn main() {}
