//! Checks Lua files. It reports all errors of each, or else prints its functions with their lines and comments.
//!
//!     cargo run --release --example lua -- examples/lua/sample.lua

mod grammar;

use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use earley_runtime::{Error, Node, Skipped};
use grammar::lua::{GRAMMAR, Rule};

struct Lines<'a> {
    source: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    fn new(source: &'a str) -> Self {
        Self { source, starts: [0].into_iter().chain(source.match_indices('\n').map(|(at, _)| at + 1)).collect() }
    }

    fn of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    fn is_first_on_its_line(&self, offset: usize) -> bool {
        self.source[self.starts[self.of(offset) - 1]..offset].trim().is_empty()
    }
}

/// The body of the function that an expression is.
fn body_of<'t, 'i>(exp: Node<'t, 'i>) -> Option<Node<'t, 'i>> {
    exp.child(Rule::Functiondef)?.child(Rule::Funcbody)
}

/// The functions that a statement or a field of a table gives names to.
fn named_functions<'t, 'i>(node: Node<'t, 'i>) -> Vec<(&'i str, Node<'t, 'i>)> {
    let (Some(Rule::Stat | Rule::Field), Some(first)) = (Rule::of(node), node.children().next()) else {
        return Vec::new();
    };
    let Some(last) = node.children().skip(1).last() else { return Vec::new() };
    let named = |name: Node<'t, 'i>, body: Option<Node<'t, 'i>>| Some((name.text(), body?));
    match (Rule::of(first), Rule::of(last)) {
        (_, Some(Rule::Funcbody)) => vec![(first.text(), last)],
        (_, Some(Rule::Exp)) => named(first, body_of(last)).into_iter().collect(),
        (Some(Rule::Varlist | Rule::Attnamelist), Some(Rule::Explist)) => {
            let names = first.children().filter(|name| Rule::of(*name) != Some(Rule::Attrib));
            names.zip(last.children()).filter_map(|(name, value)| named(name, body_of(value))).collect()
        }
        _ => Vec::new(),
    }
}

/// The comments that have the lines just above `start` to themselves.
fn comments_above(start: usize, comments: &[Skipped<'_>], lines: &Lines<'_>) -> Range<usize> {
    let end = comments.partition_point(|comment| comment.span().end <= start);
    let mut line = lines.of(start);
    let is_attached = |comment: &&Skipped<'_>| {
        let Range { start, end } = comment.span();
        std::mem::replace(&mut line, lines.of(start)) == lines.of(end) + 1 && lines.is_first_on_its_line(start)
    };
    end - comments[..end].iter().rev().take_while(is_attached).count()..end
}

/// Lua ignores a byte-order mark and a first line such as `#!/usr/bin/lua`. It takes any bytes in strings and
/// comments, so those that are not UTF-8 are replaced.
fn source_of(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
    if text.starts_with('#') { text.trim_start_matches(|it| it != '\n') } else { text }.to_owned()
}

fn report(error: &Error, source: &str, lines: &Lines<'_>) -> String {
    let (repair, report) = (error.repair(), format!("{error}\n{}", error.excerpt(source)));
    if repair.is_empty() {
        report
    } else {
        format!("{report}\nhelp: on line {}, {repair}", lines.of(repair.span().start))
    }
}

/// The outline, or else a message for each error.
fn outline(path: &Path) -> Result<String, Vec<String>> {
    let bytes = std::fs::read(path).map_err(|error| [format!("cannot read it: {error}")])?;
    if matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        return Err(vec!["it is UTF-16 text, which Lua cannot read; convert it to UTF-8".to_owned()]);
    }
    let source = source_of(&bytes);
    let (lines, mut outline) = (Lines::new(&source), String::new());
    let (tree, errors) = GRAMMAR.recover(&source).map_err(|limit| [report(&limit, &source, &lines)])?.into_parts();
    if !errors.is_empty() {
        return Err(errors.iter().map(|error| report(error, &source, &lines)).collect());
    }
    let comments: Vec<_> = tree.skipped().filter(|skipped| skipped.name() == Rule::Comment.name()).collect();
    for node in tree.walk() {
        for (name, body) in named_functions(node) {
            let inputs: Vec<_> = body.child(Rule::Parlist).map_or("", |it| it.text()).split_whitespace().collect();
            let (first, last) = (lines.of(node.span().start), lines.of(body.span().end - 1));
            outline += &format!("{}:{first}-{last}: {name}({})\n", path.display(), inputs.join(" "));
            for comment in &comments[comments_above(node.span().start, &comments, &lines)] {
                outline.extend(comment.text().lines().map(|line| format!("    {}\n", line.trim())));
            }
        }
    }
    Ok(outline)
}

fn main() -> ExitCode {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let mut status = ExitCode::SUCCESS;
    if paths.is_empty() {
        eprintln!("usage: lua FILE…");
        return ExitCode::FAILURE;
    }
    for path in paths.iter().map(Path::new) {
        match outline(path) {
            // A closed pipe means that the reader has seen enough.
            Ok(outline) if std::io::Write::write_all(&mut std::io::stdout(), outline.as_bytes()).is_err() => break,
            Ok(_) => {}
            Err(messages) => {
                messages.iter().for_each(|message| eprintln!("{}: {message}", path.display()));
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
