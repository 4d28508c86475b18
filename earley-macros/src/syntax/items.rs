//! Reads the top level of the macro: the header, attributes, includes and rules.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

use super::cursor::Cursor;
use super::expressions::Parser;
use super::header::header;
use super::heads::{WRONG_DEFINERS, is_at_item, parameters};
use super::{Dialect, attributes, file};
use crate::model::{Diagnostics, Document, Name, Origin, Rule};

pub(super) fn document(mut cursor: Cursor<'_>, dialect: &Dialect, diagnostics: &mut Diagnostics) -> Document {
    let mut document = Document::default();
    while !cursor.is_at_end() {
        if cursor.eat(";") {
            continue;
        }
        if let Some(attribute) = cursor.attribute(true) {
            attributes::apply_to_document(attribute, &mut document, diagnostics);
            continue;
        }
        let outer: Vec<&Group> = std::iter::from_fn(|| cursor.attribute(false)).collect();
        if let Some(header) = cursor.attempt(|cursor| header(cursor, &outer, diagnostics)) {
            if document.header.is_some() || !document.definitions.is_empty() {
                diagnostics.error(header.name.span(), "the `grammar name;` line comes once, before the rules");
            }
            document.header.get_or_insert(header);
        } else if let Some(path) =
            cursor.attempt(|cursor| cursor.keyword("include").then(|| file::path::written(cursor))?)
        {
            let mut options = file::IncludeOptions::default();
            outer.iter().for_each(|attribute| attributes::apply_to_include(attribute, &mut options, diagnostics));
            file::include(path, cursor.previous_span(), &options, &mut document, diagnostics);
        } else if let Some(import) = cursor.attempt(import) {
            document.environment.imports.extend(quote!(#(# #outer)* #import;));
        } else if let Some(mut rule) = rule(&mut cursor, dialect, diagnostics) {
            outer.iter().for_each(|attribute| attributes::apply_to_rule(attribute, &mut rule, diagnostics));
            document.definitions.push(rule);
        } else {
            document.is_partial = true;
            diagnostics.error(cursor.span(), "expected a rule, as in `Name ::= \"text\";`");
            while cursor.next().is_some() && !cursor.is_at(";") && !is_at_item(cursor) {}
        }
    }
    document
}

/// A `use` item, less its `;`. A rule may have that name too.
fn import(cursor: &mut Cursor<'_>) -> Option<TokenStream> {
    let start = *cursor;
    let is_rule = |cursor: Cursor<'_>| {
        cursor.is_at("::=") || !(cursor.is_at("::") || matches!(cursor.peek(), Some(TokenTree::Ident(_))))
    };
    if !cursor.keyword("use") || is_rule(*cursor) {
        return None;
    }
    while !cursor.is_at(";") {
        cursor.next()?;
    }
    Some(cursor.tokens_since(start).iter().cloned().collect())
}

fn rule(cursor: &mut Cursor<'_>, dialect: &Dialect, diagnostics: &mut Diagnostics) -> Option<Rule> {
    let is_public = cursor.visibility().is_some();
    let name = cursor.name()?;
    let after_name = *cursor;
    let parameters = cursor.attempt(parameters).unwrap_or_default();
    if after_name.is_at("<") && !parameters.is_empty() {
        let names: Vec<String> = parameters.iter().map(Name::to_string).collect();
        diagnostics.angle_brackets(cursor.site_since(after_name), &name, names.join(", "));
    }
    let value_type = cursor.attempt(value_type);
    let definer = *cursor;
    if !cursor.eat("::=") {
        match WRONG_DEFINERS.into_iter().chain([":"]).find(|wrong| cursor.eat(wrong)) {
            Some(wrong) => {
                diagnostics.error(cursor.site_since(definer), format!("a rule is defined with `::=`, not `{wrong}`"))
            }
            None => diagnostics.error(name.site, format!("expected `::=` after the rule name `{name}`")),
        }
    }
    if value_type.as_ref().is_some_and(TokenStream::is_empty) {
        diagnostics.error(definer.previous_span(), "expected a type after `->`");
    }
    let alternatives = Parser { dialect, diagnostics, depth: 0 }.alternatives(cursor);
    let value_type = value_type.map(|tokens| if tokens.is_empty() { quote!(()) } else { tokens });
    Some(Rule { is_public, parameters, value_type, ..Rule::new(name, Origin::Macro, alternatives) })
}

/// `-> T`, up to the sign that defines the rule. The compiler checks the type itself.
fn value_type(cursor: &mut Cursor<'_>) -> Option<TokenStream> {
    if !cursor.eat("->") {
        return None;
    }
    let start = *cursor;
    let mut open_angles = 0_usize;
    while !(cursor.is_at("::=") || (open_angles == 0 && (cursor.is_at("=") || cursor.is_at(":=")))) {
        if cursor.eat("->") {
            continue;
        }
        match cursor.next()? {
            TokenTree::Punct(punct) if matches!(punct.as_char(), ';' | '|') => return None,
            TokenTree::Punct(punct) if punct.as_char() == '<' => open_angles += 1,
            TokenTree::Punct(punct) if punct.as_char() == '>' => open_angles = open_angles.saturating_sub(1),
            TokenTree::Literal(literal) if literal.to_string().ends_with(['"', '\'']) => return None,
            _ => {}
        }
    }
    Some(cursor.tokens_since(start).iter().cloned().collect())
}
