use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    Bare ::= [a-z] [^0-9_] [Bare] [];
    Ranges ::= ['z'..='a'] ['a'..'z'] ['a'-'z'] ['a'..=b'z'] 'a'..='z';
    Members ::= ['a', 'b'] ["ab"] ['a' | 1] ['a' | b'b'] [^ '\0'..='\u{10FFFF}'];
};

fn main() {}
