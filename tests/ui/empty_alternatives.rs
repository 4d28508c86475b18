use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    A ::= | "a" B C;
    B ::= "b" | | B "b" | ;
    C ::= ();
};

fn main() {}
