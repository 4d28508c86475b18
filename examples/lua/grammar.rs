//! Lua 5.4, following section 9 of its reference manual. The only guard is its rule that `(` continues a call.

earley_runtime::grammar! {
    pub grammar lua;
    #![longest_match]
    #![skip(Space, Comment)]

    chunk ::= block;
    block ::= stat* retstat?;
    #[label = "a statement"]
    stat ::= ";"
        | varlist "=" explist
        | functioncall !"("
        | label
        | "break"
        | "goto" Name
        | "do" block "end"
        | "while" exp "do" block "end"
        | "repeat" block "until" exp
        | "if" exp "then" block ("elseif" exp "then" block)* ("else" block)? "end"
        | "for" Name "=" exp "," exp ("," exp)? "do" block "end"
        | "for" namelist "in" explist "do" block "end"
        | "function" funcname funcbody
        | "local" "function" Name funcbody
        | "local" attnamelist ("=" explist)?;
    attnamelist ::= Name attrib ("," Name attrib)*;
    attrib ::= ("<" Name ">")?;
    retstat ::= "return" explist? ";"?;
    label ::= "::" Name "::";
    funcname ::= Name ("." Name)* (":" Name)?;
    varlist ::= var ("," var)*;
    var ::= Name | prefixexp "[" exp "]" | prefixexp "." Name;
    namelist ::= Name ("," Name)*;
    explist ::= exp ("," exp)*;
    #[label = "an expression"]
    exp ::= "nil" | "false" | "true" | Numeral | LiteralString | "..." | functiondef | prefixexp !"(" | tableconstructor
        || #[right] exp "^" exp
        || ("not" | "#" | "-" | "~") exp
        || exp ("*" | "/" | "//" | "%") exp
        || exp ("+" | "-") exp
        || #[right] exp ".." exp
        || exp ("<<" | ">>") exp
        || exp "&" exp
        || exp "~" exp
        || exp "|" exp
        || exp ("<" | ">" | "<=" | ">=" | "~=" | "==") exp
        || exp "and" exp
        || exp "or" exp;
    prefixexp ::= var | functioncall | "(" exp ")";
    functioncall ::= prefixexp args | prefixexp ":" Name args;
    args ::= "(" explist? ")" | tableconstructor | LiteralString;
    functiondef ::= "function" funcbody;
    funcbody ::= "(" parlist? ")" block "end";
    parlist ::= namelist ("," "...")? | "...";
    tableconstructor ::= "{" fieldlist? "}";
    fieldlist ::= field (fieldsep field)* fieldsep?;
    field ::= "[" exp "]" "=" exp | Name "=" exp | exp;
    fieldsep ::= "," | ";";

    #[token] Name ::= regex("[A-Za-z_][A-Za-z0-9_]*") - Keyword;
    Keyword ::= "and" | "break" | "do" | "else" | "elseif" | "end" | "false" | "for" | "function" | "goto" | "if"
        | "in" | "local" | "nil" | "not" | "or" | "repeat" | "return" | "then" | "true" | "until" | "while";
    #[token] Numeral ::= (regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
        | regex(r"0[xX]([0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?"))
        !['a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '.'];
    #[token] LiteralString ::= '"' ([^ '"' | '\\' | '\n' | '\r'] | Escape)* '"'
        | '\'' ([^ '\'' | '\\' | '\n' | '\r'] | Escape)* '\''
        | Long;
    Escape ::= '\\' regex(r#"[abfnrtv\\"']|\r\n?|\n\r?|z[ \t\r\n]*|x[0-9a-fA-F]{2}|[0-9]|u\{[0-9a-fA-F]+\}"#);
    Long ::= "[" level:$("="*) "[" until("]" level "]");
    Comment ::= "--" (Long | [^ '\n' | '\r']* - ("[" "="* "[" .*));
    Space ::= [' ' | '\t' | '\r' | '\n' | '\x0b' | '\x0c']+;
}
