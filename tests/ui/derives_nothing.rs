use earley_runtime::{Grammar, grammar};

static RECURSION: Grammar = grammar! {
    Start ::= "ok" | Uses;
    Uses ::= A;
    A ::= "(" B ")";
    B ::= A "," A;
};

static LOOKAHEAD: Grammar = grammar! { A ::= !'a' "a"; };

static DIFFERENCE: Grammar = grammar! { A ::= "x" | "if" - ['a'..='z']+; };

fn main() {}
