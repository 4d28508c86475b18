use earley_runtime::grammar;

fn main() {
    grammar! { S ::= Grow("a"); Grow(X) ::= X | Grow(X X); };
    grammar! { S ::= Pair("a"); Pair(X, Y) ::= X Y; };
    grammar! { S ::= Pair; Pair(X, Y) ::= X Y; };
    grammar! { S ::= List<Item>; List<X> ::= X*; Item ::= "a"; };
    grammar! { S ::= List(Itme) List(Item); List(X) ::= X X*; Item ::= "a"; };
    grammar! { S ::= Before(Long); Before(X) ::= !X .; Long ::= "ab"; };
}
