use earley_runtime::{Grammar, grammar};

static G: Grammar = grammar! {
    NoOperators ::= "a" || "b";
    Prefix ::= "a" || #[right] "-" Prefix;
    Atom ::= #[nonassoc] "a" || Atom "+" Atom;
    Late ::= "a" || Late "+" Late | #[right] Late "^" Late;
    Marks ::= "a" || #[left] Marks "+" Marks || #[right] #[nonassoc] Marks "^" #[right] Marks || #[right(1)] Marks "<" Marks;
    Group ::= ("a" || "b");
    Twice ::= "a" || Twice "+" Twice;
    Twice ::= "b";
};

fn main() {}
