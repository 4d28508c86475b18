//! Typed parsers.

use earley_runtime::grammar;
use serde_json::{Number, Value};

use super::MEGABYTE;
use crate::inputs;
use crate::peers::{lalrpop_script, peg_script, pest_script};
use crate::race::{Benchmark, TimedParser};
use crate::script_grammar::script;

grammar! {
    grammar json;
    #![skip(Space)]

    pub Value -> Value ::=
          "{" members:Member ** "," "}"     => { Value::Object(object(members)) }
        | "[" items:Value ** "," "]"        => { Value::Array(items) }
        | text:String                       =>? { unescaped(text).map(Value::String) }
        | digits:Number                     =>? { number(digits).map(Value::Number) }
        | "true"                            => { Value::Bool(true) }
        | "false"                           => { Value::Bool(false) }
        | "null"                            => { Value::Null };
    Member -> (String, Value) ::= name:String ":" value:Value =>? { unescaped(name).map(|name| (name, value)) };

    #[token] String ::= '"' ([^ '"' | '\\' | '\0'..='\x1F'] | '\\' Escape)* '"';
    Escape ::= ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] | 'u' ['0'..='9' | 'a'..='f' | 'A'..='F']{4};
    #[token] Number ::= '-'? ('0' | ['1'..='9'] Digit*) ('.' Digit+)? (['e' | 'E'] ['+' | '-']? Digit+)?;
    Digit ::= ['0'..='9'];
    Space ::= [' ' | '\t' | '\n' | '\r']+;
}

fn object(members: Vec<(String, Value)>) -> serde_json::Map<String, Value> {
    let mut object = serde_json::Map::new();
    object.extend(members);
    object
}

fn number(digits: &str) -> Result<Number, &'static str> {
    let whole = digits.parse::<i64>().map(Number::from).ok();
    whole.or_else(|| Number::from_f64(digits.parse().ok()?)).ok_or("the number is too large")
}

fn unescaped(quoted: &str) -> Result<String, &'static str> {
    let mut rest = &quoted[1..quoted.len() - 1];
    let mut text = String::with_capacity(rest.len());
    while let Some((before, escape)) = rest.split_once('\\') {
        let unit = |at: usize| u16::from_str_radix(escape.get(at..at + 4)?, 16).ok();
        let (meant, length) = match escape.as_bytes()[0] {
            b'u' => {
                let second = escape[5..].starts_with("\\u").then(|| unit(7)).flatten();
                let meant = char::decode_utf16(unit(1).into_iter().chain(second)).next().and_then(Result::ok);
                meant.map(|meant| (meant, 6 * meant.len_utf16() - 1)).ok_or("half of a surrogate pair")?
            }
            b'b' => ('\u{8}', 1),
            b'f' => ('\u{c}', 1),
            b'n' => ('\n', 1),
            b'r' => ('\r', 1),
            b't' => ('\t', 1),
            itself => (itself.into(), 1),
        };
        text.push_str(before);
        text.push(meant);
        rest = &escape[length..];
    }
    Ok(text + rest)
}

/// serde_json rounds the last digit of some floats the wrong way, to be faster.
fn are_alike(ours: &Value, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Value::Number(a), Value::Number(b)) => {
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= a.abs() * 1e-15)
        }
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| are_alike(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| are_alike(a, b))
        }
        _ => ours == theirs,
    }
}

pub fn run(benchmark: &mut Benchmark, documents: &[(String, String)]) {
    for (name, text) in documents {
        benchmark.race(&format!("Build a `serde_json::Value`, {name}"), "B", || {
            let values = json::value(text).ok().zip(serde_json::from_str(text).ok());
            assert!(values.is_some_and(|(ours, theirs)| are_alike(&ours, &theirs)), "serde_json builds another value");
            vec![
                TimedParser::checked("earley-runtime", text, |input| json::value(input).is_ok()),
                TimedParser::checked("serde_json", text, |input| serde_json::from_str::<Value>(input).is_ok()),
            ]
        });
    }

    for megabytes in [1, 10] {
        let program = inputs::script(megabytes * MEGABYTE);
        benchmark.race(&format!("Build the AST of a script, {megabytes} MiB"), "B", || {
            let ours = script::program(&program).ok();
            assert!(ours == lalrpop_script::program(&program), "LALRPOP builds another AST");
            assert!(ours == peg_script::script::program(&program).ok(), "peg builds another AST");
            assert!(ours == pest_script::program(&program), "pest builds another AST");
            vec![
                TimedParser::checked("earley-runtime", &program, |input| script::program(input).is_ok()),
                TimedParser::checked("LALRPOP with logos", &program, |input| lalrpop_script::program(input).is_some()),
                TimedParser::checked("peg", &program, |input| peg_script::script::program(input).is_ok()),
                TimedParser::checked("pest", &program, |input| pest_script::program(input).is_some()),
            ]
        });
    }
}
