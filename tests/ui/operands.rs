use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    A ::= Nested - "()" | Word - (Word !'a') | !Word | !"ab";
    Nested ::= "" | "(" Nested ")";
    Word ::= ['a'..='z']+;
};

static BYTES: Grammar = grammar! { A ::= b"\xFF" !'é'; };

fn main() {}
