//! Trees and values of input with errors.

#[path = "../examples/lua/grammar.rs"]
mod lua;
mod support;

use earley_runtime::{ErrorKind, Grammar, Limits, grammar};
use support::{JSON, bits, on_small_stack};

const LUA: Grammar = lua::lua::GRAMMAR;

#[track_caller]
fn repairs(grammar: Grammar, input: impl AsRef<[u8]>) -> Vec<String> {
    let recovered = grammar.recover(&input).unwrap();
    assert_eq!(
        recovered.errors().first().map(ToString::to_string),
        grammar.recognize(&input).err().map(|it| it.to_string())
    );
    recovered.errors().iter().map(|error| error.repair().to_string()).collect()
}

#[test]
fn a_sentence_gets_the_tree_of_parse() {
    let recovered = LUA.recover("x = 1").unwrap();
    assert_eq!((recovered.tree(), recovered.errors()), (&LUA.parse("x = 1").unwrap(), &[][..]));
    assert!(LUA.recognize("x =").unwrap_err().repair().is_empty());
}

#[test]
fn each_slip_gets_one_error_and_the_likeliest_repair() {
    assert_eq!(
        repairs(LUA, "f(1\ny = 2\nend\nz = = 3\nt = {1 2}"),
        [r#"insert ")""#, r#"delete "end""#, r#"delete "=""#, r#"insert ";""#]
    );
    assert_eq!(repairs(LUA, "f(1]\ny = 2"), [r#"delete "]", insert ")""#]);
    assert_eq!(repairs(LUA, "f(g(1\ny = 2"), [r#"insert ")" ")""#]);
}

#[test]
fn a_repair_may_lie_before_the_error() {
    let recovered = LUA.recover("y = 1; a.b == 1 then y = 2 end").unwrap();
    let [error] = recovered.errors() else { panic!("{recovered:?}") };
    assert_eq!(
        (error.offset(), error.repair().span(), error.repair().to_string()),
        (12, 6..6, r#"insert "if""#.into())
    );
}

#[test]
fn the_end_closes_all_that_is_open_as_one_error() {
    assert_eq!(repairs(LUA, "if x then f({1 -- note"), [r#"insert "}" ")" "end""#]);
    assert_eq!(repairs(JSON, r#"{"a": [1, {"b"#), [r#"insert "\"" ":" Number "}" "]" "}""#]);
    assert_eq!(repairs(JSON, ""), ["insert Number"]);
}

#[test]
fn text_that_no_terminal_matches() {
    assert_eq!(repairs(LUA, "x = 1 $ y = 2"), [r#"delete "$""#]);
    assert_eq!(repairs(LUA, "f(\"a\\qb c\")\ny = 2"), [r#"delete "\"a\\qb c\"""#]);
    assert_eq!(repairs(LUA, "y = 1 --[[ note\nx = = 2"), [r#"delete "--[[ note\nx = = 2""#]);
    assert_eq!(repairs(LUA, b"x = 1 \xFF\xFE y = 2"), [r#"delete b"\xff\xfe""#]);
}

#[test]
fn on_characters_repairs_are_literals_and_tokens() {
    assert_eq!(repairs(JSON, "[1 2, 3, tru, 4, , 5]"), [r#"insert ",""#, r#"insert "e""#, "insert String"]);
    assert_eq!(repairs(JSON, r#"{"a b" "a b": 1, "c": 2}"#), [r#"delete "\"a b\"""#]);
    assert_eq!(repairs(JSON, "[\"a\n, 2, 3]"), [r#"insert "\"""#]);
}

#[test]
fn spans_are_in_the_original_input() {
    let input = "a = -- one\n) ; b = 2 ] -- two";
    let recovered = LUA.recover(input).unwrap();
    let tree = recovered.tree();
    let statements: Vec<_> = tree.walk().filter(|it| it.name() == "stat").map(|it| it.text()).collect();
    assert_eq!(statements, ["a =", ";", "b = 2"]);
    let missing: Vec<_> = tree.walk().filter(|it| it.is_missing()).map(|it| (it.name(), it.span())).collect();
    assert!(missing.contains(&("exp", 3..3)) && missing.iter().all(|(_, span)| span.is_empty()), "{missing:?}");
    let comments: Vec<_> = tree.skipped().filter(|it| it.name() == "Comment").map(|it| it.text()).collect();
    assert_eq!(comments, ["-- one", "-- two"]);
}

#[test]
fn work_is_linear_on_noise_and_on_deep_nesting() {
    on_small_stack(|| {
        let mut random = bits(7);
        for (grammar, letters) in [(LUA, &b"()[]{}=,. xe1\"\n$"[..]), (JSON, b"[]{},: t1\"\n$")] {
            let grammar = grammar.with_limits(Limits::new().with_work(3_000_000, 500));
            let noise: Vec<u8> = (0..20_000).map(|_| letters[random() as usize % letters.len()]).collect();
            assert!(grammar.recover(&noise).unwrap().errors().iter().all(|error| !error.repair().is_empty()));
        }
        let careful = Limits::new().with_work(0, 300);
        assert!(
            LUA.with_limits(Limits::new().with_work(3_000_000, 300)).recover(&"x=1 1 --[[ \" ".repeat(1_000)).is_ok()
        );
        assert_eq!(LUA.with_limits(careful).recover(&format!("x = {}", "({".repeat(5_000))).unwrap().errors().len(), 1);
        assert_eq!(
            JSON.with_limits(careful).recover(&"[".repeat(10_000)).unwrap().errors()[0].repair().inserted().len(),
            10_000
        );
    });
}

#[test]
fn only_a_limit_is_an_error() {
    let input = "x = = 1 ".repeat(2_000);
    let kind = |limits| LUA.with_limits(limits).recover(&input).unwrap_err().kind();
    assert_eq!(kind(Limits::new().with_memory(20_000)), ErrorKind::MemoryLimit);
    assert_eq!(kind(Limits::new().with_work(1_000, 0)), ErrorKind::WorkLimit);
}

#[derive(Debug, PartialEq)]
pub enum Statement {
    Let(String, u8),
    Block(Vec<Statement>),
    Invalid,
}

macro_rules! script {
    ($name:ident $($mode:tt)*) => {
        grammar! {
            grammar $name(seen: &mut Vec<String>);
            $($mode)*
            #![skip(Space)]
            pub Program -> Vec<Statement> ::= "begin" Statement*;
            #[fallback(Statement::Invalid)]
            Statement -> Statement ::= "let" name:Name "=" value:Number ";" => { Statement::Let(name, value) }
                | "{" inner:Statement* "}" => { Statement::Block(inner) };
            #[token] Name -> String ::= text:regex("[a-z]+") => { seen.push(text.into()); text.into() };
            #[token] Number -> u8 ::= digits:regex("[0-9]+") =>? { seen.push(digits.into()); digits.parse() };
            Space ::= ' '+;
        }
    };
}
script!(by_characters);
script!(by_terminals #![longest_match]);

#[test]
fn a_damaged_part_takes_the_nearest_fallback() {
    use Statement::{Block, Invalid, Let};
    let parsers = [
        |input, seen: &mut _| by_characters::program_recovering(input, seen),
        |input, seen: &mut _| by_terminals::program_recovering(input, seen),
    ];
    let parsers: [fn(&'static str, &mut Vec<String>) -> _; 2] = parsers;
    for parse in parsers {
        let mut seen = Vec::new();
        let (value, errors) = parse("begin let a = ; { let b = 1; let c = 999; let d 2; } let e = 3;", &mut seen);
        let [b, e] = [("b", 1), ("e", 3)].map(|(name, value)| Let(name.into(), value));
        assert_eq!(value, Some(vec![Invalid, Block(vec![b, Invalid, Invalid]), e]));
        let kinds: Vec<_> = errors.iter().map(|error| (error.kind(), error.offset())).collect();
        assert_eq!(kinds, [(ErrorKind::Unexpected, 14), (ErrorKind::Action, 37), (ErrorKind::Unexpected, 48)]);
        assert_eq!(seen, ["a", "b", "1", "c", "999", "d", "2", "e", "3"]);

        assert_eq!(parse("begin let a = 1;", &mut seen), (Some(vec![Let("a".into(), 1)]), Vec::new()));
        assert_eq!(parse("begin {} ? {} {}", &mut seen).0, Some(vec![Block(vec![]), Block(vec![]), Block(vec![])]));
        assert_eq!(parse("begin { let a = 1;", &mut seen).0, Some(vec![Invalid]));
        assert_eq!(parse("let a = 1;", &mut seen).0, None);
    }
}

#[test]
fn a_recovered_tree_gives_no_values() {
    let recovered = by_terminals::GRAMMAR.recover("begin let a = ;").unwrap();
    assert_eq!(by_terminals::program_from_tree(recovered.tree(), &mut Vec::new()).unwrap_err().offset(), 14);
}

#[derive(Debug, PartialEq)]
pub enum Fault {
    Syntax(usize),
    TooLarge,
}

impl From<earley_runtime::Error> for Fault {
    fn from(error: earley_runtime::Error) -> Self {
        Self::Syntax(error.offset())
    }
}

grammar! {
    grammar pairs;
    #![error(Fault)]
    pub List -> Vec<u8> ::= Pair ++ ",";
    #[fallback(0)] #[token] Pair -> u8 ::= "(" a:Digit b:Digit ")" => { a + b };
    Digit -> u8 ::= digit:['0'..='9'] =>? { if digit < '5' { Ok(digit as u8 - b'0') } else { Err(Fault::TooLarge) } };
}

#[test]
fn fallbacks_work_with_own_errors_and_the_parts_of_tokens() {
    let errors = vec![Fault::TooLarge, Fault::Syntax(12)];
    assert_eq!(pairs::list_recovering("(12),(19),(1),(11)"), (Some(vec![3, 0, 0, 2]), errors));
}
