use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    A ::= regex("a(b") regex(r"^a\b") regex(r"\p{Nothing}") regex(a) regex("[a&&b]");
};

fn main() {}
