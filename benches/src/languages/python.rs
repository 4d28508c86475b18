//! Python 3.11. An f-string is one token, and a target is any operand, which leaves `f() = 1` to a later check.

earley_runtime::grammar! {
    pub grammar python;
    #![indentation(except("(" ")", "[" "]", "{" "}"))]
    #![skip(Space, Comment, Continuation, ByteOrderMark)]

    Module ::= _statement*;
    _statement ::= _compound | _line;
    _line ::= _simple ++ ";" ";"? NEWLINE;
    Block ::= _line | NEWLINE INDENT _statement+ DEDENT;

    _simple ::= Expression | Assign | Update | Declare | Return | Raise | Assert | Delete | Import | From | Scope | Jump;
    Expression ::= _value;
    Assign ::= (_value "=")+ _value;
    Update ::= _value ("+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "//=") _value;
    Declare ::= _value ":" _expression ("=" _value)?;
    Return ::= "return" _expressions?;
    Raise ::= "raise" (_expression ("from" _expression)?)?;
    Assert ::= "assert" _expression ("," _expression)?;
    Delete ::= "del" _targets;
    Import ::= "import" (Path ("as" Name)?) ++ ",";
    From ::= "from" (("." | "...")* Path | ("." | "...")+) "import" ("*" | Alias ++ "," | "(" Alias ++ "," ","? ")");
    Alias ::= Name ("as" Name)?;
    Path ::= Name ++ ".";
    Scope ::= ("global" | "nonlocal") Name ++ ",";
    Jump ::= "pass" | "break" | "continue";

    _compound ::= If | While | For | Try | With | Match | Function | Class | Decorated;
    If ::= "if" _named ":" Block ("elif" _named ":" Block)* Else?;
    Else ::= "else" ":" Block;
    While ::= "while" _named ":" Block Else?;
    For ::= "async"? "for" _targets "in" _expressions ":" Block Else?;
    Try ::= "try" ":" Block (Except+ Else? Finally? | Finally);
    Except ::= "except" ("*"? _expression ("as" Name)?)? ":" Block;
    Finally ::= "finally" ":" Block;
    // Brackets with no `as` between them are read as a tuple.
    With ::= "async"? "with" (_item ++ "," | "(" (_expression ",")* Bound ("," _item)* ","? ")") ":" Block;
    _item ::= _expression | Bound;
    Bound ::= _expression "as" _target;
    Decorated ::= ("@" _named NEWLINE)+ (Function | Class);
    Function ::= "async"? "def" Name "(" (Parameter ++ "," ","?)? ")" ("->" _expression)? ":" Block;
    Parameter ::= Name (":" _expression)? ("=" _expression)? | "/" | "*" (Name (":" _starred)?)? | "**" Name (":" _expression)?;
    Class ::= "class" Name Arguments? ":" Block;

    Match ::= "match" _elements ":" NEWLINE INDENT Case+ DEDENT;
    Case ::= "case" _patterns ("if" _named)? ":" Block;
    _patterns ::= (Pattern | "*" Name) ++ "," ","?;
    Pattern ::= _closed ++ "|" ("as" Name)?;
    _closed ::= _literal | Path ("(" (((Name "=")? Pattern) ++ "," ","?)? ")")?
        | "(" _patterns? ")" | "[" _patterns? "]"
        | "{" (((_literal | Path) ":" Pattern | "**" Name) ++ "," ","?)? "}";
    _literal ::= "-"? Number (("+" | "-") Number)? | String+ | Constant;

    _value ::= _expressions | Yield;
    Yield ::= "yield" (_expressions? | "from" _expression);
    _expressions ::= _starred ++ "," ","?;
    _elements ::= (_named | Star) ++ "," ","?;
    _targets ::= _target ++ "," ","?;
    _target ::= _primary | "*" _primary;
    _starred ::= _expression | Star;
    Star ::= "*" _operand;
    _named ::= _expression | Named;
    Named ::= Name ":=" _expression;

    #[label = "an expression"]
    _expression ::= _disjunction | Conditional | Lambda;
    Conditional ::= _disjunction "if" _disjunction "else" _expression;
    Lambda ::= "lambda" ((Name ("=" _expression)? | "/" | "*" Name? | "**" Name) ++ "," ","?)? ":" _expression;
    _disjunction ::= _conjunction | Or;
    Or ::= _disjunction "or" _conjunction;
    _conjunction ::= _inversion | And;
    And ::= _conjunction "and" _inversion;
    _inversion ::= _operand | Comparison | Not;
    Not ::= "not" _inversion;
    Comparison ::= _operand (("==" | "!=" | "<" | "<=" | ">" | ">=" | "not"? "in" | "is" "not"?) _operand)+;
    _operand ::= _exclusive | BitOr;
    BitOr ::= _operand "|" _exclusive;
    _exclusive ::= _masked | BitXor;
    BitXor ::= _exclusive "^" _masked;
    _masked ::= _shifted | BitAnd;
    BitAnd ::= _masked "&" _shifted;
    _shifted ::= _sum | Shift;
    Shift ::= _shifted ("<<" | ">>") _sum;
    _sum ::= _term | Sum;
    Sum ::= _sum ("+" | "-") _term;
    _term ::= _factor | Product;
    Product ::= _term ("*" | "/" | "//" | "%" | "@") _factor;
    _factor ::= _primary | Await | Power | Unary;
    Unary ::= ("+" | "-" | "~") _factor;
    Power ::= (_primary | Await) "**" _factor;
    Await ::= "await" _primary;

    _primary ::= Name | Number | Strings | Constant | "..." | Parentheses | List | Braces | Attribute | Call | Subscript;
    Attribute ::= _primary "." Name;
    Call ::= _primary Arguments;
    Arguments ::= "(" (_argument ++ "," ","? | _named Loop+)? ")";
    _argument ::= _named | Keyword | Unpack;
    Keyword ::= Name "=" _expression;
    Unpack ::= ("*" | "**") _expression;
    Subscript ::= _primary "[" (_named | Slice | "*" _expression) ++ "," ","? "]";
    Slice ::= _expression? ":" _expression? (":" _expression?)?;
    Parentheses ::= "(" (_elements | _named Loop+ | Yield)? ")";
    List ::= "[" (_elements | _named Loop+)? "]";
    Braces ::= "{" (_elements | (Pair | "**" _operand) ++ "," ","? | (_named | Pair) Loop+)? "}";
    Pair ::= _expression ":" _expression;
    Loop ::= "async"? "for" _targets "in" _disjunction ("if" _disjunction)*;
    Strings ::= String+;
    #[token] Constant ::= "None" | "True" | "False";

    #[token] Name ::= regex(r"[_\p{XID_Start}]\p{XID_Continue}*") - _reserved;
    _reserved ::= "False" | "None" | "True" | "and" | "as" | "assert" | "async" | "await" | "break" | "class"
        | "continue" | "def" | "del" | "elif" | "else" | "except" | "finally" | "for" | "from" | "global" | "if"
        | "import" | "in" | "is" | "lambda" | "nonlocal" | "not" | "or" | "pass" | "raise" | "return" | "try"
        | "while" | "with" | "yield";

    #[token] Number ::= ['1'..='9'] ('_'? ['0'..='9'])* | '0' ('_'? '0')* | _float | (_float | _digits) "j"i
        | "0b"i ('_'? ['0' | '1'])+ | "0o"i ('_'? ['0'..='7'])+ | "0x"i ('_'? ['0'..='9' | 'a'..='f' | 'A'..='F'])+;
    _float ::= (_digits? "." _digits | _digits ".") _exponent? | _digits _exponent;
    _exponent ::= "e"i ['+' | '-']? _digits;
    _digits ::= ['0'..='9'] ('_'? ['0'..='9'])*;

    #[token] String ::= regex("(?i-u:[rubf]|[bf]r|r[bf])?") (
        '"' ([^ '"' | '\\' | '\n' | '\r'] | _escape)* '"'
        | "'" ([^ '\'' | '\\' | '\n' | '\r'] | _escape)* "'"
        | "\"\"\"" ('"'{0,2} ([^ '"' | '\\'] | _escape))* "\"\"\""
        | "'''" ("'"{0,2} ([^ '\'' | '\\'] | _escape))* "'''"
    );
    _escape ::= '\\' (. | "\r\n");

    Space ::= [' ' | '\t' | '\x0C']+;
    Comment ::= "#" [^ '\n' | '\r']*;
    Continuation ::= '\\' ("\n" | "\r" | "\r\n");
    ByteOrderMark ::= '\u{FEFF}';
}
