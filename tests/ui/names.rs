use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    #![start(Vaule)]
    #![skip(Blank)]
    Value ::= Nmber | <key_word> | null;
    Number ::= ['0'..='9']+;
    <key-word> ::= "true";
};

fn main() {}
