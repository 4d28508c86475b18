use earley_runtime::{Grammar, grammar};

static MISSING: Grammar = grammar! { #![start(defined_there)] include "/no/such/file.abnf"; };
static FORMAT: Grammar = grammar! { include "grammar.txt"; };
static EMPTY: Grammar = grammar! { include "empty.abnf"; };

fn main() {}
