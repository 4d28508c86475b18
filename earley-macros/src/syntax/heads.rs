//! Tells where the next rule, attribute or include begins.

use proc_macro2::Delimiter;

use super::cursor::{Cursor, tokens_of};
use super::file;
use crate::model::Name;

/// What people who know other notations write for `::=`.
pub const WRONG_DEFINERS: [&str; 5] = [":=", "::", "=", "<-", "->"];

/// The names in `(X, Y)`, or as a mistake in `<X, Y>`, if a definition follows.
pub fn parameters(cursor: &mut Cursor<'_>) -> Option<Vec<Name>> {
    let tokens = match cursor.group(Delimiter::Parenthesis) {
        Some(group) => tokens_of(group.stream()),
        None => cursor.angled()?.to_vec(),
    };
    let mut inner = Cursor::new(&tokens, cursor.previous_span());
    let mut names = vec![inner.name()?];
    while inner.eat(",") && !inner.is_at_end() {
        names.push(inner.name()?);
    }
    (inner.is_at_end() && (cursor.is_at("::=") || cursor.is_at("->"))).then_some(names)
}

/// Whether a new item begins here. The `;` between items is optional, so rules must look for this.
pub fn is_at_item(mut cursor: Cursor<'_>) -> bool {
    if cursor.attribute(true).is_some() {
        return true;
    }
    let has_attributes = std::iter::from_fn(|| cursor.attribute(false)).count() > 0;
    let mut ahead = cursor;
    let is_file = |path: Result<String, String>| {
        has_attributes || path.ok().is_none_or(|it| file::Format::of_extension(&it).is_some())
    };
    if ahead.keyword("include") && file::path::written(&mut ahead).is_some_and(is_file) {
        return true;
    }
    cursor.visibility();
    if cursor.name().is_none() {
        return false;
    }
    WRONG_DEFINERS.iter().any(|definer| !cursor.is_at("=>") && cursor.is_at(definer))
        || (!cursor.is_at("<") && parameters(&mut cursor).is_some())
}
