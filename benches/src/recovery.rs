//! Recovery from one slip in a real file: a token that is deleted, doubled or replaced.

use std::collections::HashSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use earley_runtime::Grammar;
use regex::Regex;

use crate::corpus::Corpus;
use crate::inputs::Random;
use crate::languages::{C, LUA};
use crate::peers::Outcome;
use crate::peers::{languages::tree_sitter_recovery, lrpar};

const MUTANTS: usize = 1_200;
/// Leaves out SQLite, which would take most of the time.
const LONGEST_FILE: usize = 1 << 20;
/// A comment, or in the group a token.
const LUA_TOKEN: &str = concat!(
    r#"(?s)--\[=*\[.*?\]=*\]|--[^\n]*|(\[=*\[.*?\]=*\]|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"#,
    r"|\d[\w.]*|\w+|\.\.\.?|[<>=~]=|<<|>>|//|::|\S)"
);
const C_TOKEN: &str =
    r#"("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\d[\w.]*|\w+|\.\.\.|->|\+\+|--|&&|\|\||<<=?|>>=?|[-+*/%&|^<>=!]=|\S)"#;

/// Only the parse is timed, and not the walk over its tree.
type Parser = Box<dyn FnMut(&str) -> (Duration, Outcome)>;

fn timed<T>(run: impl FnOnce() -> T) -> (Duration, T) {
    let (start, result) = (Instant::now(), run());
    (start.elapsed(), result)
}

fn ours(grammar: Grammar, statements: &'static [&str]) -> Parser {
    Box::new(move |input| {
        let (time, recovered) = timed(|| grammar.recover(input).expect("no limit is passed"));
        let nodes = recovered.tree().walk().filter(|node| statements.contains(&node.name()));
        (time, Outcome { errors: recovered.errors().len(), statements: nodes.map(|node| node.span()).collect() })
    })
}

fn tree_sitter(language: impl Into<tree_sitter::Language> + 'static, is_statement: fn(&str, &str) -> bool) -> Parser {
    let mut parse = tree_sitter_recovery(language, is_statement);
    Box::new(move |input| {
        let (time, read) = timed(|| parse(input));
        (time, read(input))
    })
}

#[derive(Default)]
struct Score {
    single_errors: usize,
    statements: usize,
    kept: usize,
    times: Vec<Duration>,
}

impl Score {
    /// The damaged statement is the innermost one around the `token`, which has become `length` bytes long.
    fn add(&mut self, before: &Outcome, token: &Range<usize>, length: usize, (time, after): (Duration, Outcome)) {
        let around = before.statements.iter().filter(|it| it.start <= token.start && token.end <= it.end);
        let damaged = around.min_by_key(|it| it.len()).unwrap_or(token);
        let moved = |offset: usize| if offset > token.start { offset + length - token.len() } else { offset };
        let spans: HashSet<&Range<usize>> = after.statements.iter().collect();
        for outside in before.statements.iter().filter(|it| it.end <= damaged.start || it.start >= damaged.end) {
            self.statements += 1;
            self.kept += usize::from(spans.contains(&(moved(outside.start)..moved(outside.end))));
        }
        self.single_errors += usize::from(after.errors == 1);
        self.times.push(time);
    }
}

/// Only the files that all parsers accept are damaged, and only the mutants that all of them reject count.
fn compare(language: &str, files: &[(String, String)], token: &str, mut parsers: Vec<(&str, Parser)>) {
    let (token, mut random) = (Regex::new(token).expect("the pattern is valid"), Random(1));
    let mut originals = Vec::new();
    for (_, text) in files.iter().filter(|(_, text)| text.len() <= LONGEST_FILE) {
        let outcomes: Vec<Outcome> = parsers.iter_mut().map(|(_, parse)| parse(text).1).collect();
        let tokens: Vec<_> = token.captures_iter(text).filter_map(|it| Some(it.get(1)?.range())).collect();
        if outcomes.iter().all(|it| it.errors == 0) && !tokens.is_empty() {
            originals.push((text, tokens, outcomes));
        }
    }
    let mut scores: Vec<Score> = parsers.iter().map(|_| Score::default()).collect();
    for (text, tokens, outcomes) in originals.iter().cycle().take(100 * MUTANTS) {
        let [token, other] = [(); 2].map(|()| &tokens[random.below(tokens.len())]);
        let new = match random.below(3) {
            0 => " ".to_owned(),
            1 => format!("{0} {0}", &text[token.clone()]),
            _ => format!(" {} ", &text[other.clone()]),
        };
        let mutant = [&text[..token.start], &new, &text[token.end..]].concat();
        let rejected = parsers.iter_mut().map(|(_, parse)| Some(parse(&mutant)).filter(|(_, it)| it.errors > 0));
        for ((score, before), after) in
            scores.iter_mut().zip(outcomes).zip(rejected.collect::<Option<Vec<_>>>().unwrap_or_default())
        {
            score.add(before, token, new.len(), after);
        }
        if scores[0].times.len() == MUTANTS {
            break;
        }
    }
    for ((name, _), mut score) in parsers.into_iter().zip(scores).filter(|(_, score)| !score.times.is_empty()) {
        let (count, share) = (score.times.len(), |part: usize, whole: usize| 100.0 * part as f64 / whole as f64);
        score.times.sort();
        println!(
            "| {count} mutants of {} {language} files | {name} | {:.1}% | {:.3}% | {:.2?} | {:.2?} |",
            originals.len(),
            share(score.single_errors, count),
            share(score.kept, score.statements),
            score.times[count / 2],
            score.times[count - 1],
        );
    }
}

pub fn report(corpus: &Corpus) {
    println!("\n| Input | Parser | One error | Statements kept | Median | Worst |\n|---|---|--:|--:|--:|--:|");
    if let Some(files) = corpus.ending_in(".lua") {
        let is_statement =
            |kind: &str, parent: &str| matches!(parent, "chunk" | "block" | "ERROR") && kind.contains('_');
        let mut lrpar = lrpar::lua();
        let parsers: Vec<(_, Parser)> = vec![
            ("earley-runtime", ours(LUA, &["stat", "retstat"])),
            ("tree-sitter", tree_sitter(tree_sitter_lua::LANGUAGE, is_statement)),
            ("lrpar", Box::new(move |input| timed(|| lrpar(input)))),
        ];
        compare("Lua", &files, LUA_TOKEN, parsers);
    }
    if let Some(files) = corpus.ending_in(".c") {
        let is_statement = |kind: &str, _: &str| {
            kind.ends_with("_statement") || matches!(kind, "declaration" | "type_definition" | "function_definition")
        };
        let parsers = vec![
            ("earley-runtime", ours(C, &["statement", "declaration", "function_definition"])),
            ("tree-sitter", tree_sitter(tree_sitter_c::LANGUAGE, is_statement)),
        ];
        compare("C", &files, C_TOKEN, parsers);
    }
}
