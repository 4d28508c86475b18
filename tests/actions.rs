//! Types, bindings and actions.

#[path = "../examples/language/ast.rs"]
mod ast;
#[path = "../examples/language/grammar.rs"]
mod script_grammar;
mod support;

use std::cell::RefCell;
use std::ops::Range;

use earley_runtime::{ErrorKind, grammar};

grammar! {
    pub grammar calc;
    #![skip(Space)]

    pub Expr -> f64 ::=
           n:Number                     => { n }
         | "(" e:Expr ")"               => { e }
        || #[right] a:Expr "^" b:Expr   => { a.powf(b) }
        || "-" e:Expr                   => { -e }
        || a:Expr "*" b:Expr            => { a * b }
         | a:Expr "/" b:Expr            => { a / b }
        || a:Expr "+" b:Expr            => { a + b }
         | a:Expr "-" b:Expr            => { a - b };

    #[token] Number -> f64 ::= s:$(['0'..='9']+ ("." ['0'..='9']+)?) =>? { s.parse() };
    Space ::= [' ' | '\t' | '\n']+;
}

#[test]
fn the_calculator() {
    for (text, value) in [
        ("2 * (3 + 4)", 14.0),
        ("- - 1", 1.0),
        ("2 ^ - 3", 0.125),
        ("-2 ^ 2", -4.0),
        ("2^3^2", 512.0),
        (" 8/2/2 - 1-1.5\n", -0.5),
    ] {
        assert_eq!(calc::expr(text), Ok(value), "{text}");
    }
    assert_eq!(calc::expr("1 + * 2").err(), calc::GRAMMAR.recognize("1 + * 2").err());
    assert_eq!(calc::expr(&String::from("1 2")).unwrap_err().offset(), 2);
}

#[test]
fn deep_brackets_on_a_small_stack() {
    support::on_small_stack(|| assert_eq!(calc::expr(&("(".repeat(200_000) + "7" + &")".repeat(200_000))), Ok(7.0)));
}

/// Not `Clone`, and named like the enum that the macro makes.
#[derive(Debug, PartialEq)]
pub struct Rule<'a>(&'a str);

/// Named like a function that the macro makes.
fn small(text: &str) -> Result<u8, std::num::ParseIntError> {
    text.parse()
}

grammar! {
    grammar values;
    #![skip(Space)]

    pub Small -> u8 ::= n:Digits =>? { small(n) };
    pub Repeats -> (Option<u8>, Vec<u8>, Vec<char>, Vec<&str>) ::=
        a:Small? "[" b:Small ** Comma "]" c:['a'..='z']* d:("!" | "?"){2};
    pub Pairs -> Vec<(Rule<'a>, Option<u8>)> ::= (Key ("=" Small)?) ++ ",";
    pub Signed -> i32 ::= sign:("+" => { 1 } | "-" => { -1 })? n:Small => { sign.unwrap_or(1) * i32::from(n) };
    pub Places -> (Range<usize>, Range<usize>, &'input str) ::= all:@ "<" inner:(at:@ Small Small) text:$(Small*) ">";
    pub Ignoring -> u8 ::= Small Small* ":" _several ":" n:Small _:Small? => { n };
    pub Early -> u8 ::= n:Small => { if n > 9 { return 9; } n };
    pub Flag -> (u8, bool) ::= n:Digits word:regex("[a-z]+") =>? { Ok((n.parse()?, word.parse()?)) };
    pub Escaped -> String ::= parts:Text* => { parts.concat() };
    pub Allowed -> Rule<'input> ::= Key - "no";
    pub fn -> () ::= Small Small;

    Comma -> () ::= "," => {};
    Key -> Rule<'input> ::= name:regex("[a-z]+") => { Rule(name) };
    _several ::= Small _several | "";
    #[token] Text -> String ::= '"' chars:_char* '"' => { chars.into_iter().collect() };
    _char -> char ::= c:[^ '"' | '\\'] | "\\n" => { '\n' } | "\\" n:Small ";" => { n.into() };
    #[token] Digits ::= ['0'..='9']+;
    Space ::= ' '+;
}

#[test]
fn options_vectors_and_groups() {
    assert_eq!(values::repeats("7 [1, 2] a b !?"), Ok((Some(7), vec![1, 2], vec!['a', 'b'], vec!["!", "?"])));
    assert_eq!(values::repeats("[]??"), Ok((None, vec![], vec![], vec!["?", "?"])));
    assert_eq!(values::pairs("a = 1, bc"), Ok(vec![(Rule("a"), Some(1)), (Rule("bc"), None)]));
    assert_eq!(["-3", "+ 3", "3"].map(|text| values::signed(text).unwrap()), [-3, 3, 3]);
    assert_eq!(values::ignoring("1 2 3 : 4 5 : 6 7"), Ok(6));
    assert_eq!(values::early("20"), Ok(9));
    assert_eq!(values::r#fn("1 2"), Ok(()));
}

#[test]
fn spans_and_text_leave_out_skipped_text() {
    assert_eq!(values::places(" < 1 2  3 4 > "), Ok((1..13, 3..6, "3 4")));
}

#[test]
fn bindings_inside_tokens_and_differences() {
    assert_eq!(values::escaped(r#" "a b\n" "\65;" "#).unwrap(), "a b\nA");
    assert_eq!(values::escaped(r#""ok" "\999;""#).unwrap_err().offset(), 7);
    assert_eq!(values::allowed("not"), Ok(Rule("not")));
    assert!(values::allowed("no").is_err());
}

#[test]
fn a_failed_action_has_a_position_and_a_message() {
    let error = values::repeats("[1,  256]!!").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Action, 5));
    assert_eq!(error.to_string(), "line 1, column 6: number too large to fit in target type");
    assert_eq!(values::flag("1 true"), Ok((1, true)));
    assert!(values::flag("1 maybe").unwrap_err().to_string().ends_with("was not `true` or `false`"));
    assert_eq!(values::ignoring("1 999 : : 6").unwrap_err().offset(), 2);
}

thread_local!(static LOG: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

fn log(text: String) -> String {
    LOG.with_borrow_mut(|log| log.push(text.clone()));
    text
}

grammar! {
    grammar ambiguous;
    #![allow(ambiguity)]
    pub E -> String ::= a:E "-" b:E => { log(format!("({a}-{b})")) } | n:['0'..='9'] => { log(n.into()) };
    pub Split -> (&str, Vec<&str>, Vec<&str>) ::= a:$("a"*) "a"* b:Piece* c:Piece*;
    Piece -> &str ::= "b" | "bb";
}

#[test]
fn each_action_runs_once_on_the_preferred_tree_from_the_left() {
    assert_eq!(ambiguous::e("1-2-3").unwrap(), "((1-2)-3)");
    assert_eq!(LOG.take(), ["1", "2", "(1-2)", "3", "((1-2)-3)"]);
    assert!(ambiguous::e("1-2-").is_err() && LOG.take().is_empty());
    assert_eq!(ambiguous::split("aabbb"), Ok(("aa", vec!["bb", "b"], vec![])));
}

grammar! {
    grammar frames;
    pub Frame -> (u8, &[u8]) ::= b"\xFF" tag:[b'\0'..=b'\xFF'] body:$([b'\x80'..=b'\xFF']*);
}

#[test]
fn a_grammar_of_bytes_gives_bytes() {
    assert_eq!(frames::frame(b"\xFF\x07\x80\xFE"), Ok((7, &b"\x80\xFE"[..])));
}

#[test]
fn the_scripting_language() {
    use ast::{Expr, Operator, Statement};
    let program = script_grammar::script::program("let nile = -f(1)[0] * 2 < 3 or nil; /* /* */ */ return;").unwrap();
    let call = Expr::Call(Box::new(Expr::Name("f")), vec![Expr::Number(1.0)]);
    let negated = Expr::Negate(Box::new(Expr::Index(Box::new([call, Expr::Number(0.0)]))));
    let test = Operator::Less.of(Operator::Multiply.of(negated, Expr::Number(2.0)), Expr::Number(3.0));
    assert_eq!(program, [Statement::Let("nile", Operator::Or.of(test, Expr::Nil)), Statement::Return(None)]);
    let sample = include_str!("../examples/language/sample.script");
    assert!(script_grammar::script::GRAMMAR.forest(sample).unwrap().ambiguities().is_empty());
}
