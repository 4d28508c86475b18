//! Reads the macro's tokens, and the files that they include, into the model.

mod attributes;
mod class;
mod cursor;
mod expressions;
pub mod file;
mod header;
mod heads;
mod items;
mod paths;
mod regex;
mod until;

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::model::{Diagnostics, Document, Rule, limits};

pub fn parse(input: TokenStream, diagnostics: &mut Diagnostics) -> Document {
    if let Some(span) = too_deep(input.clone()) {
        diagnostics.error(span, format!("brackets are nested more than {} deep", limits::BRACKET_NESTING));
        return Document { is_partial: true, ..Document::default() };
    }
    let tokens = cursor::tokens_of(paths::with_paths_from_inside(input));
    let cursor = cursor::Cursor::new(&tokens, Span::call_site());
    let document = items::document(cursor, &Dialect::default(), diagnostics);
    let dialect = Dialect::of(&document);
    if dialect == Dialect::default() {
        return document;
    }
    *diagnostics = Diagnostics::default();
    items::document(cursor, &dialect, diagnostics)
}

/// How a name before a group or a binding is read. It depends on rules that may come later, so it takes a first reading to know.
#[derive(Default, PartialEq)]
struct Dialect {
    /// Whether `until` is a rule of the user's.
    defines_until: bool,
    defines_mut: bool,
    /// The rules with parameters, and how many each has.
    templates: HashMap<String, usize>,
}

impl Dialect {
    fn of(document: &Document) -> Self {
        let is_until = |rule: &Rule| {
            rule.name.text == "until" || (rule.origin.ignores_case() && rule.name.text.eq_ignore_ascii_case("until"))
        };
        let rules = || document.definitions.iter();
        Self {
            defines_until: rules().any(is_until),
            defines_mut: rules().any(|rule| rule.name.text == "mut"),
            templates: rules()
                .rev()
                .filter(|rule| !rule.parameters.is_empty())
                .map(|rule| (rule.name.text.clone(), rule.parameters.len()))
                .collect(),
        }
    }
}

/// Checked first and without recursion, so that all else may recurse on brackets.
fn too_deep(input: TokenStream) -> Option<Span> {
    let mut open = vec![input.into_iter()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) if open.len() > limits::BRACKET_NESTING => return Some(group.span_open()),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    None
}

/// The candidate that `name` is most likely a slip for, as a suffix for a message.
pub fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const LONGEST_COMPARED: usize = 64;
    let plain = |name: &str| name.to_lowercase().replace(['-', ' '], "_");
    let sought = plain(name);
    let most_edits = sought.chars().count() / 3;
    let is_comparable =
        |other: &&str| other.len() <= LONGEST_COMPARED && other.len().abs_diff(name.len()) <= most_edits;
    let scored =
        candidates.into_iter().filter(is_comparable).map(|other| (strsim::osa_distance(&sought, &plain(other)), other));
    let (edits, closest) = scored.min_by_key(|&(edits, _)| edits)?;
    (edits <= most_edits).then(|| format!("; did you mean `{}`?", crate::model::spelled(closest)))
}

fn too_nested() -> String {
    format!(
        "groups and repetitions are nested more than {} deep; move the inner part to a rule of its own",
        limits::NESTING
    )
}
