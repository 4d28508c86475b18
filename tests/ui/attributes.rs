use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    #![strat(A)]
    #![start]
    #![allow(unused_rule, everything)]
    #![crate = "earley_runtime"]
    #[tokn] A ::= B;
    #[token(yes)] #[skip] #[octets] #[right] #[inline] #[] B ::= "b";
};

static RECOVERY: earley_runtime::Grammar = earley_runtime::grammar! {
    #[label] A ::= B C D;
    #[label = "two\nlines"] B ::= "b";
    #[fallback] C ::= "c";
    #[fallback(0)] D ::= "d";
};

fn main() {}
