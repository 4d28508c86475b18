use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {};

fn main() {}
