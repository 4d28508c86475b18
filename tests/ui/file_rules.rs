use earley_runtime::{Grammar, grammar};

static GAPS: Grammar = grammar! { include "gaps.abnf"; };
static CLASH: Grammar = grammar! { include "first.abnf"; include "second.abnf"; };
static OCTETS: Grammar = grammar! { #[octets] include "first.abnf"; #[octets] include "syntax.bnf"; };
static RENAME: Grammar = grammar! { #[rename(host = other)] include "first.abnf"; };

fn main() {}
