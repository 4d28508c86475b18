use earley_runtime::grammar;

struct Unrelated;

grammar! { grammar text; pub Name -> String ::= ['a'..='z']+; }
grammar! { grammar unknown; pub A -> Missing ::= "a" => { loop {} } | "b" A; }
grammar! { grammar error; #![error(Unrelated)] pub A -> u8 ::= "a" => { 0 }; }
grammar! { grammar result; pub A -> u8 ::= "a" => { "one" } | "b" =>? { 2 }; }
grammar! { grammar twice; pub A -> u8 ::= Bad("a") | Bad("b"); Bad(X) -> u8 ::= X => { "zero" }; }

fn main() {}
