//! C11, following Annex A of the standard. Typedef names are just identifiers, so it is ambiguous.
//!
//! By 6.7.2p2, a typedef name is the only type specifier of its list.

earley_runtime::grammar! {
    pub grammar c11;
    #![allow(ambiguity)]
    #![longest_match]
    #![skip(Space, Comment)]
    #![start(translation_unit)]

    // A.2.1
    primary_expression ::= Identifier | Constant | StringLiteral+ | "(" expression ")" | generic_selection;
    generic_selection ::= "_Generic" "(" assignment_expression "," generic_assoc_list ")";
    generic_assoc_list ::= generic_association | generic_assoc_list "," generic_association;
    generic_association ::= type_name ":" assignment_expression | "default" ":" assignment_expression;
    postfix_expression ::= primary_expression
        | postfix_expression "[" expression "]"
        | postfix_expression "(" argument_expression_list? ")"
        | postfix_expression "." Identifier
        | postfix_expression "->" Identifier
        | postfix_expression "++"
        | postfix_expression "--"
        | "(" type_name ")" "{" initializer_list ","? "}";
    argument_expression_list ::= assignment_expression | argument_expression_list "," assignment_expression;
    unary_expression ::= postfix_expression
        | "++" unary_expression
        | "--" unary_expression
        | unary_operator cast_expression
        | "sizeof" unary_expression
        | "sizeof" "(" type_name ")"
        | "_Alignof" "(" type_name ")";
    unary_operator ::= "&" | "*" | "+" | "-" | "~" | "!";
    #[label = "an expression"]
    cast_expression ::= unary_expression | "(" type_name ")" cast_expression;
    multiplicative_expression ::= cast_expression | multiplicative_expression ("*" | "/" | "%") cast_expression;
    additive_expression ::= multiplicative_expression | additive_expression ("+" | "-") multiplicative_expression;
    shift_expression ::= additive_expression | shift_expression ("<<" | ">>") additive_expression;
    relational_expression ::= shift_expression | relational_expression ("<" | ">" | "<=" | ">=") shift_expression;
    equality_expression ::= relational_expression | equality_expression ("==" | "!=") relational_expression;
    and_expression ::= equality_expression | and_expression "&" equality_expression;
    exclusive_or_expression ::= and_expression | exclusive_or_expression "^" and_expression;
    inclusive_or_expression ::= exclusive_or_expression | inclusive_or_expression "|" exclusive_or_expression;
    logical_and_expression ::= inclusive_or_expression | logical_and_expression "&&" inclusive_or_expression;
    logical_or_expression ::= logical_and_expression | logical_or_expression "||" logical_and_expression;
    conditional_expression ::= logical_or_expression | logical_or_expression "?" expression ":" conditional_expression;
    assignment_expression ::= conditional_expression | unary_expression assignment_operator assignment_expression;
    assignment_operator ::= "=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=";
    expression ::= assignment_expression | expression "," assignment_expression;
    constant_expression ::= conditional_expression;

    // A.2.2
    declaration ::= declaration_specifiers init_declarator_list? ";" | static_assert_declaration;
    #[label = "a type"]
    declaration_specifiers ::= _modifier* (typedef_name _modifier* | type_specifier (type_specifier | _modifier)*);
    _modifier ::= storage_class_specifier | type_qualifier | function_specifier | alignment_specifier;
    init_declarator_list ::= init_declarator | init_declarator_list "," init_declarator;
    init_declarator ::= declarator | declarator "=" initializer;
    storage_class_specifier ::= "typedef" | "extern" | "static" | "_Thread_local" | "auto" | "register";
    type_specifier ::= "void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"
        | "_Bool" | "_Complex" | atomic_type_specifier | struct_or_union_specifier | enum_specifier;
    struct_or_union_specifier ::= struct_or_union Identifier? "{" struct_declaration_list "}" | struct_or_union Identifier;
    struct_or_union ::= "struct" | "union";
    struct_declaration_list ::= struct_declaration | struct_declaration_list struct_declaration;
    struct_declaration ::= specifier_qualifier_list struct_declarator_list? ";" | static_assert_declaration;
    #[label = "a type"]
    specifier_qualifier_list ::= type_qualifier* (typedef_name type_qualifier* | type_specifier (type_specifier | type_qualifier)*);
    struct_declarator_list ::= struct_declarator | struct_declarator_list "," struct_declarator;
    struct_declarator ::= declarator | declarator? ":" constant_expression;
    enum_specifier ::= "enum" Identifier? "{" enumerator_list ","? "}" | "enum" Identifier;
    enumerator_list ::= enumerator | enumerator_list "," enumerator;
    enumerator ::= Identifier | Identifier "=" constant_expression;
    atomic_type_specifier ::= "_Atomic" "(" type_name ")";
    type_qualifier ::= "const" | "restrict" | "volatile" | "_Atomic";
    function_specifier ::= "inline" | "_Noreturn";
    alignment_specifier ::= "_Alignas" "(" type_name ")" | "_Alignas" "(" constant_expression ")";
    declarator ::= pointer? direct_declarator;
    direct_declarator ::= Identifier
        | "(" declarator ")"
        | direct_declarator "[" type_qualifier_list? assignment_expression? "]"
        | direct_declarator "[" "static" type_qualifier_list? assignment_expression "]"
        | direct_declarator "[" type_qualifier_list "static" assignment_expression "]"
        | direct_declarator "[" type_qualifier_list? "*" "]"
        | direct_declarator "(" parameter_type_list ")"
        | direct_declarator "(" identifier_list? ")";
    pointer ::= "*" type_qualifier_list? | "*" type_qualifier_list? pointer;
    type_qualifier_list ::= type_qualifier | type_qualifier_list type_qualifier;
    parameter_type_list ::= parameter_list | parameter_list "," "...";
    parameter_list ::= parameter_declaration | parameter_list "," parameter_declaration;
    parameter_declaration ::= declaration_specifiers declarator | declaration_specifiers abstract_declarator?;
    identifier_list ::= Identifier | identifier_list "," Identifier;
    type_name ::= specifier_qualifier_list abstract_declarator?;
    abstract_declarator ::= pointer | pointer? direct_abstract_declarator;
    direct_abstract_declarator ::= "(" abstract_declarator ")"
        | direct_abstract_declarator? "[" type_qualifier_list? assignment_expression? "]"
        | direct_abstract_declarator? "[" "static" type_qualifier_list? assignment_expression "]"
        | direct_abstract_declarator? "[" type_qualifier_list "static" assignment_expression "]"
        | direct_abstract_declarator? "[" "*" "]"
        | direct_abstract_declarator? "(" parameter_type_list? ")";
    typedef_name ::= Identifier;
    initializer ::= assignment_expression | "{" initializer_list ","? "}";
    initializer_list ::= designation? initializer | initializer_list "," designation? initializer;
    designation ::= designator_list "=";
    designator_list ::= designator | designator_list designator;
    designator ::= "[" constant_expression "]" | "." Identifier;
    static_assert_declaration ::= "_Static_assert" "(" constant_expression "," StringLiteral+ ")" ";";

    // A.2.3
    #[label = "a statement"]
    statement ::= labeled_statement | compound_statement | expression_statement | selection_statement
        | iteration_statement | jump_statement;
    labeled_statement ::= Identifier ":" statement | "case" constant_expression ":" statement | "default" ":" statement;
    compound_statement ::= "{" block_item_list? "}";
    block_item_list ::= block_item | block_item_list block_item;
    block_item ::= declaration | statement;
    expression_statement ::= expression? ";";
    selection_statement ::= "if" "(" expression ")" statement
        | "if" "(" expression ")" statement "else" statement
        | "switch" "(" expression ")" statement;
    iteration_statement ::= "while" "(" expression ")" statement
        | "do" statement "while" "(" expression ")" ";"
        | "for" "(" expression? ";" expression? ";" expression? ")" statement
        | "for" "(" declaration expression? ";" expression? ")" statement;
    jump_statement ::= "goto" Identifier ";" | "continue" ";" | "break" ";" | "return" expression? ";";

    // A.2.4
    translation_unit ::= external_declaration | translation_unit external_declaration;
    external_declaration ::= function_definition | declaration;
    function_definition ::= declaration_specifiers declarator declaration_list? compound_statement;
    declaration_list ::= declaration | declaration_list declaration;

    // A.1
    #[token] Identifier ::= regex("[A-Za-z_][A-Za-z0-9_]*") - Keyword;
    Keyword ::= "auto" | "break" | "case" | "char" | "const" | "continue" | "default" | "do" | "double" | "else" | "enum"
        | "extern" | "float" | "for" | "goto" | "if" | "inline" | "int" | "long" | "register" | "restrict" | "return"
        | "short" | "signed" | "sizeof" | "static" | "struct" | "switch" | "typedef" | "union" | "unsigned" | "void"
        | "volatile" | "while" | "_Alignas" | "_Alignof" | "_Atomic" | "_Bool" | "_Complex" | "_Generic" | "_Imaginary"
        | "_Noreturn" | "_Static_assert" | "_Thread_local";
    #[token] Constant ::= regex(r"([1-9][0-9]*|0[0-7]*|0[xX][0-9a-fA-F]+)([uU](l|L|ll|LL)?|(l|L|ll|LL)[uU]?)?")
        | regex(r"(([0-9]*\.[0-9]+|[0-9]+\.)([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+)[flFL]?")
        | regex(r"0[xX]([0-9a-fA-F]*\.[0-9a-fA-F]+|[0-9a-fA-F]+\.?)[pP][+-]?[0-9]+[flFL]?")
        | ['L' | 'u' | 'U']? '\'' ([^ '\'' | '\\' | '\n'] | Escape)+ '\'';
    #[token] StringLiteral ::= ("u8" | "u" | "U" | "L")? '"' ([^ '"' | '\\' | '\n'] | Escape)* '"';
    Escape ::= regex(r#"\\(['"?\\abfnrtv]|[0-7]{1,3}|x[0-9a-fA-F]+|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})"#);
    Space ::= [' ' | '\t' | '\r' | '\n' | '\x0b' | '\x0c']+;
    Comment ::= "//" [^ '\n']* | "/*" until("*/");
}
