use earley_runtime::grammar;

grammar! {
    grammar typed;
    pub Wrong -> u8 ::= text:$("1") => { text };
    pub Method -> u8 ::= n:Wrong => { n.no_such_method() };
    pub NotAResult -> u8 ::= n:Wrong =>? { n };
    pub PassedOn -> String ::= "(" Wrong ")";
}

fn main() {}
