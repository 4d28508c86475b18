//! Lua by lrpar, whose recovery is CPCT+.

use std::cell::RefCell;
use std::ops::Range;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexerDef};
use lrpar::{Lexeme, RTParserBuilder, RecoveryKind};
use lrtable::Minimiser;

use super::Outcome;

/// A lexer with the grammar's keywords and signs, and with long brackets up to the third level.
fn lexer(grammar: &YaccGrammar<u32>) -> LRNonStreamingLexerDef<DefaultLexerTypes<u32>> {
    const LONG: &str = r"(\[\[.*?\]\]|\[=\[.*?\]=\]|\[==\[.*?\]==\]|\[===\[.*?\]===\])";
    let tokens = grammar.tokens_map();
    let fixed = tokens.keys().filter(|name| !name.starts_with(char::is_uppercase));
    let escaped = |name: &str| name.chars().map(|it| format!("\\x{:02X}", u32::from(it))).collect::<String>();
    let mut rules: String = fixed.map(|name| format!("{} \"{name}\"\n", escaped(name))).collect();
    rules += "[A-Za-z_][A-Za-z0-9_]* \"Name\"\n";
    rules += "0[xX][0-9a-fA-F.]+([pP][+-]?[0-9]+)?|([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][+-]?[0-9]+)? \"Numeral\"\n";
    rules += &format!(r#"\x22([^\x22\\\n]|\\.)*\x22|\x27([^\x27\\\n]|\\.)*\x27|{LONG} "String""#);
    rules += &format!("\n--{LONG} ;\n--[^\\n]* ;\n\\s+ ;\n");
    let mut lexer = LRNonStreamingLexerDef::from_str(&format!("%%\n{rules}")).expect("the lexer is valid");
    lexer.set_rule_ids(&tokens.into_iter().map(|(name, index)| (name, u32::from(index))).collect());
    lexer
}

pub fn lua() -> impl FnMut(&str) -> Outcome {
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar = YaccGrammar::new(kind, include_str!("lua.y")).expect("the grammar is valid");
    let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).expect("the grammar has a table");
    let lexer = lexer(&grammar);
    move |input| {
        let statements = RefCell::new(Vec::new());
        let parser = RTParserBuilder::new(&grammar, &table).recoverer(RecoveryKind::CPCTPlus);
        let (_, errors) = parser.parse_map(
            &lexer.lexer(input),
            &|lexeme| (!lexeme.faulty()).then(|| lexeme.span().start()..lexeme.span().end()),
            &|rule, children: Vec<Option<Range<usize>>>| {
                let span = children.into_iter().flatten().reduce(|first, last| first.start..last.end);
                statements.borrow_mut().extend(span.clone().filter(|_| grammar.rule_name_str(rule).ends_with("stat")));
                span
            },
        );
        Outcome { errors: errors.len(), statements: statements.into_inner() }
    }
}
