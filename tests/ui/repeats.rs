use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    A ::= "a"{3,2} "a"{0} "a"{x} {"b"};
    B ::= * "a" | "b" ** ;
};

fn main() {}
