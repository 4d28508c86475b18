#![deny(warnings)]

use earley_runtime::{Grammar, grammar};

static WARNED: Grammar = grammar! {
    S ::= A | "s";
    A ::= Empty B;
    B ::= S;
    Empty ::= "";
    Unused ::= "u";
};

static ALLOWED: Grammar = grammar! { #![allow(unused_rules, cycles)] S ::= S | "s"; Unused ::= "u"; };
static ALLOWED_ON_RULES: Grammar = grammar! { #[allow(cycles)] S ::= S | "s"; #[allow(unused_rules)] A ::= B; B ::= "b"; };

static LAZY: earley_runtime::Grammar = earley_runtime::grammar! { A ::= regex(r"<.*?[>/]"); };

fn main() { let _ = (WARNED, ALLOWED, ALLOWED_ON_RULES); }
