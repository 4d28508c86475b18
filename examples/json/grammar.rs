//! JSON.

earley_runtime::grammar! {
    pub grammar json;
    #![skip(Space)]

    Value ::= Object | Array | String | Number | "true" | "false" | "null";
    Object ::= "{" Member ** "," "}";
    Member ::= String ":" Value;
    Array ::= "[" Value ** "," "]";

    #[token] String ::= '"' ([^ '"' | '\\' | '\0'..='\x1F'] | '\\' Escape)* '"';
    Escape ::= ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] | 'u' Hex{4};
    Hex ::= ['0'..='9' | 'a'..='f' | 'A'..='F'];

    #[token] Number ::= '-'? ('0' | ['1'..='9'] Digit*) ('.' Digit+)? (['e' | 'E'] ['+' | '-']? Digit+)?;
    Digit ::= ['0'..='9'];

    Space ::= [' ' | '\t' | '\n' | '\r']+;
}
