use earley_runtime::{Grammar, grammar};

static MISSING: Grammar = grammar! { #![start(defined_there)] include "/no/such/file.abnf"; };
static FORMAT: Grammar = grammar! { #[format(yacc)] include "first.abnf"; };
static EMPTY: Grammar = grammar! { include "empty.abnf"; };

fn main() {}
