use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    A = B C D E F;
    B := "b";
    C : "c";
    D -> "d";
    E <- "e";
    F "f";
    "stray" ::= "x";
};

fn main() {}
