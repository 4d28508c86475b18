use earley_runtime::grammar;

grammar! {
    grammar warned;
    E ::= E "+" E | "n";
}

grammar! {
    grammar denied;
    #![deny(ambiguity)]
    #![longest_match]
    #![skip(Space)]
    File ::= (If | Select | Meant)*;
    If ::= "if" "x" "then" If ("else" If)? | "x" ";";
    Select ::= "select" "distinct"? Name+ ";";
    #[allow(ambiguity)]
    Meant ::= "!" | "!";
    #[token] Name ::= ['a'..='z']+;
    Space ::= ' '+;
}

grammar! {
    grammar typed;
    #![deny(ambiguity)]
    pub Heading -> (usize, &str) ::= level:'#'+ title:$(.*) => { (level.len(), title) };
}

fn main() {
    grammar! { E ::= E "+" E | "n"; };
    grammar! { #![deny(ambiguity)] include "blanks.abnf"; };
    grammar! { #![deny(ambiguity)] S ::= A | B; A ::= "\"{\n"; B ::= .{3}; };
}
