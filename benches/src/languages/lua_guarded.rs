//! Lua 5.4 over characters. Each `!` stands in for longest match, or for the rule that `(` continues a call.

pub static GRAMMAR: earley_runtime::Grammar = earley_runtime::grammar! {
    #![skip(Space, LineComment, LongComment)]

    chunk ::= block;
    block ::= stat* retstat?;
    stat ::= ";"
        | varlist "=" explist
        | functioncall !'('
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
    attrib ::= ("<" Name ">" !'=')?;
    retstat ::= "return" explist? ";"?;
    label ::= "::" Name "::";
    funcname ::= Name ("." Name)* (":" Name)?;
    varlist ::= var ("," var)*;
    var ::= Name | prefixexp "[" !['[' | '='] exp "]" | prefixexp "." Name;
    namelist ::= Name ("," Name)*;
    explist ::= exp ("," exp)*;
    exp ::= "nil" | "false" | "true" | Numeral | LiteralString | "..." | functiondef | prefixexp !'(' | tableconstructor
        || #[right] exp "^" exp
        || ("not" | "#" | "-" !'-' | "~") exp
        || exp ("*" | "/" | "//" | "%") exp
        || exp ("+" | "-" !'-') exp
        || #[right] exp ".." !'.' exp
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
    field ::= "[" !['[' | '='] exp "]" "=" exp | Name "=" exp | exp;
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
    // Long brackets are not context-free. Levels 0 to 3 are exact; all higher levels are treated as one.
    Long ::= regex(r"\[\[[^\]]*\](=+\]|=*[^\]=][^\]]*\])*\]")
        | regex(r"\[=\[[^\]]*\]((={0,0}|={2,})\]|=*[^\]=][^\]]*\])*=\]")
        | regex(r"\[==\[[^\]]*\]((={0,1}|={3,})\]|=*[^\]=][^\]]*\])*==\]")
        | regex(r"\[===\[[^\]]*\]((={0,2}|={4,})\]|=*[^\]=][^\]]*\])*===\]")
        | regex(r"\[={4,}\[[^\]]*\](={0,3}\]|=*[^\]=][^\]]*\])*={4,}\]");
    LongComment ::= "--" Long;
    LineComment ::= "--" ([^ '\n' | '\r']* - ("[" "="* "[" .*));
    Space ::= [' ' | '\t' | '\r' | '\n' | '\x0b' | '\x0c']+;
};
