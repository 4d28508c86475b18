//! Parsers of Lua, C and Python. Each builds its tree, and says whether it found the input valid.

use lang_c::driver::{Config, Flavor, parse_preprocessed};

use super::Outcome;

fn tree_sitter_of(language: impl Into<tree_sitter::Language>) -> tree_sitter::Parser {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language.into()).expect("the versions agree");
    parser
}

pub fn tree_sitter(language: impl Into<tree_sitter::Language>) -> impl FnMut(&str) -> bool {
    let mut parser = tree_sitter_of(language);
    move |input| parser.parse(input, None).is_some_and(|tree| !tree.root_node().has_error())
}

/// Errors that are nested, or have only blanks between them, count as one.
pub fn tree_sitter_recovery(
    language: impl Into<tree_sitter::Language>,
    is_statement: fn(&str, &str) -> bool,
) -> impl FnMut(&str) -> Box<dyn FnOnce(&str) -> Outcome> {
    let mut parser = tree_sitter_of(language);
    move |input| {
        let tree = parser.parse(input, None).expect("nothing cancels the parser");
        Box::new(move |input| {
            let (mut outcome, mut error_end, mut open) = (Outcome::default(), None, vec![(tree.root_node(), "")]);
            while let Some((node, parent)) = open.pop() {
                if node.is_error() || node.is_missing() {
                    let is_apart = |end| input.get(end..node.start_byte()).is_some_and(|gap| !gap.trim().is_empty());
                    outcome.errors += usize::from(error_end.is_none_or(is_apart));
                    error_end = error_end.max(Some(node.end_byte()));
                }
                outcome.statements.extend(is_statement(node.kind(), parent).then(|| node.byte_range()));
                let first = open.len();
                open.extend(node.children(&mut node.walk()).map(|child| (child, node.kind())));
                open[first..].reverse();
            }
            // A missing token that has no node of its own.
            outcome.errors = outcome.errors.max(tree.root_node().has_error().into());
            outcome
        })
    }
}

pub fn full_moon(input: &str) -> bool {
    full_moon::parse_fallible(input, full_moon::LuaVersion::lua54()).errors().is_empty()
}

pub fn lang_c(input: &str) -> bool {
    parse_preprocessed(&Config { flavor: Flavor::StdC11, ..Config::default() }, input.to_owned()).is_ok()
}

pub fn rustpython(input: &str) -> bool {
    rustpython_parser::parse(input, rustpython_parser::Mode::Module, "").is_ok()
}
