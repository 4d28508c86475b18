//! The check for ambiguity on large grammars with one mistake each.
//!
//! With `EARLEY_TEST_SCALE` set it takes all of them, and otherwise every sixth.

use super::ambiguity::{c, lua, reports};
use super::number_from_environment;

/// What to replace, and with what. Each adds an alternative, drops a keyword or a separator, or flattens a level.
const OF_LUA: [(&str, &str); 15] = [
    (r#"functioncall !"(""#, "functioncall"),
    (r#"prefixexp !"(""#, "prefixexp"),
    (r#"| "break""#, r#"| "break" | "goto" var"#),
    (r#"| "break""#, r#"| "break" | "local" namelist"#),
    (r#"| tableconstructor | LiteralString"#, r#"| tableconstructor | LiteralString | Name"#),
    (r#""nil" | "false""#, r#""nil" | Name | "false""#),
    (r#"| "do" block "end""#, r#"| "do" block"#),
    (r#"("else" block)? "end""#, r#"("else" block)?"#),
    (r#"parlist? ")" block "end""#, r#"parlist? ")" block"#),
    (r#"exp ("," exp)*;"#, "exp exp*;"),
    ("(fieldsep field)*", "field*"),
    (r#""repeat" block "until" exp"#, r#""repeat" block exp"#),
    (r#""(" exp ")";"#, r#""(" exp ")" | "-" exp;"#),
    (r#"| Name "=" exp | exp;"#, r#"| Name "=" exp | explist;"#),
    (r#"| Name "=" exp | exp;"#, r#"| var "=" exp | Name "=" exp | exp;"#),
];
const OF_C: [(&str, &str); 15] = [
    (r#"statement !"else""#, "statement"),
    (r#"("+" | "-") multiplicative_expression"#, r#"("+" | "-") additive_expression"#),
    (r#""&&" inclusive_or_expression"#, r#""&&" logical_and_expression"#),
    (r#"expression ":" conditional_expression"#, r#"expression ":" expression"#),
    (r#"| "sizeof" unary_expression"#, r#"| "sizeof" cast_expression"#),
    (r#"argument_expression_list "," assignment_expression"#, r#"argument_expression_list "," expression"#),
    (r#"argument_expression_list "," assignment_expression"#, "argument_expression_list assignment_expression"),
    (r#"expression_statement ::= expression? ";""#, r#"expression_statement ::= expression ";"?"#),
    (r#""goto" Identifier ";""#, r#"Identifier ";""#),
    (r#""return" expression? ";""#, r#""return" expression? ";"?"#),
    (r#"Identifier "=" constant_expression"#, r#"Identifier "=" expression"#),
    (r#"initializer_list "," designation? initializer"#, "initializer_list designation? initializer"),
    (r#"declarator ::= pointer? direct_declarator"#, r#"declarator ::= pointer declarator | direct_declarator"#),
    (r#""do" statement "while" "(" expression ")" ";""#, r#""do" statement ("while" "(" expression ")" ";")?"#),
    (r#"| postfix_expression "--""#, r#"| postfix_expression "--" | postfix_expression "*""#),
];

fn changed(grammar: &str, (old, new): (&str, &str)) -> String {
    assert!(grammar.contains(old), "{old}");
    grammar.replacen(old, new, 1)
}

/// With a mark on typedef names, and none of the standard's other ambiguities.
fn unambiguous_c() -> String {
    let changes = [
        ("typedef_name ::= Identifier", r#"typedef_name ::= "@" Identifier"#),
        (r#""if" "(" expression ")" statement"#, r#""if" "(" expression ")" statement !"else""#),
        (r#""volatile" | "_Atomic";"#, r#""volatile";"#),
    ];
    changes.into_iter().fold(c(), |grammar, change| changed(&grammar, change))
}

#[test]
fn nine_in_ten_mistakes_are_found() {
    let c = unambiguous_c();
    assert_eq!(reports(&c), [""; 0]);
    let all = OF_LUA.map(|change| (lua(), change)).into_iter().chain(OF_C.map(|change| (&*c, change)));
    let mutants: Vec<_> = all.step_by(number_from_environment("EARLEY_TEST_SCALE").map_or(6, |_| 1)).collect();
    let missed: Vec<_> = mutants
        .iter()
        .filter(|&&(grammar, change)| reports(&changed(grammar, change)).is_empty())
        .map(|(_, change)| change)
        .collect();
    println!("of {} mutants, missed {missed:#?}", mutants.len());
    assert!(missed.len() * 10 <= mutants.len());
}
