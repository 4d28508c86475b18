use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    #![strat(A)]
    #![start]
    #![allow(unused_rule, everything)]
    #![crate = "earley_runtime"]
    #[tokn] A ::= B;
    #[token(yes)] #[skip] #[octets] #[right] #[inline] #[] B ::= "b";
};

fn main() {}
