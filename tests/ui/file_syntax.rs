use earley_runtime::{Grammar, grammar};

static ABNF: Grammar = grammar! { include "syntax.abnf"; };
static BNF: Grammar = grammar! { include "syntax.bnf"; };

fn main() {}
