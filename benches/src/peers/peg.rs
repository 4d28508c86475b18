//! Recognizers in rust-peg.

peg::parser! {
    pub grammar recognize() for str {
        pub rule json() = _ value() _
        rule value() = object() / array() / string() / number() / "true" / "false" / "null"
        rule object() = "{" _ (string() _ ":" _ value() _) ** ("," _) "}"
        rule array() = "[" _ (value() _) ** ("," _) "]"
        rule string() = "\"" ([^ '"' | '\\' | '\0'..='\x1F'] / "\\" escape())* "\""
        rule escape() = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>
        rule number() = "-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)?
            (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?
        rule _ = [' ' | '\t' | '\n' | '\r']*

        // Loops are much faster here than peg's left recursion, and the language is the same.
        pub rule sum() = product() (['+' | '-'] product())*
        rule product() = factor() (['*' | '/'] factor())*
        rule factor() = ['0'..='9']+ / "(" sum() ")"

        pub rule balanced() = ("0" balanced() "1")?
    }
}
