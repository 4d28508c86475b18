use earley_runtime::grammar;

grammar! {
    pub grammar names;
    pub Start -> u8 ::= <key-value> key_value <"+"> URI Uri => { 0 };
    <key-value> ::= "a";
    key_value ::= "b";
    <"+"> ::= "c";
    pub URI -> () ::= "d";
    pub Uri -> () ::= "e";
    grammar again;
}

fn main() {
    // The module is still there, so its uses cause no further errors.
    let _ = (names::GRAMMAR, names::Rule::Start, names::start(""));
}
