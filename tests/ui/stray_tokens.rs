use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    A ::= "a", "b" / "c" 1 "d"x c"e" & "f" $ "g";
    B ::= ("a"; "b") <broken ! name>;
};

fn main() {}
