use earley_runtime::{Grammar, grammar};

static REPEATS: Grammar = grammar! { A ::= "x" ("a"{1000}){1000}; };

static OPTIONS: Grammar = grammar! {
    A ::= "a"??????????????????????????????????????????????????????????????????????;
};

static TOKEN: Grammar = grammar! { #![skip(S)] #[token] A ::= .* "a" .{30}; S ::= " "; };

static STATES: Grammar = grammar! { #![skip(S)] A ::= "a"{45000}; S ::= " "; };

macro_rules! nested {
    ([] $($inner:tt)*) => { grammar! { A ::= $($inner)*; } };
    ([x $($count:tt)*] $($inner:tt)*) => { nested!([$($count)*] (((((((((((((((($($inner)*))))))))))))))))) };
}

static GROUPS: Grammar = nested!([x x x x x] "a");
static BRACKETS: Grammar = nested!([x x x x x x x x x x x x x x x x x] "a");

fn main() {}
