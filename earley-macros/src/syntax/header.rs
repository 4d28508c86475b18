//! Reads the first line of the item form: `pub grammar name<'a, T>(argument: Type) where …;`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;

use super::cursor::{Cursor, tokens_of};
use crate::model::{Diagnostics, Generic, GenericKind, Header};

pub fn header(cursor: &mut Cursor<'_>, outer: &[&Group], diagnostics: &mut Diagnostics) -> Option<Header> {
    let visibility = cursor.visibility().unwrap_or_default().iter().cloned().collect();
    let name = cursor.keyword("grammar").then(|| cursor.ident())??.clone();
    // The `;` is optional, so a `<` may also begin the first rule.
    let declared = cursor.attempt(|cursor| cursor.angled().filter(|_| !cursor.is_at("::=") && !cursor.is_at("->")));
    let generics =
        split_at_commas(declared.unwrap_or_default()).into_iter().filter_map(|it| generic(it, diagnostics)).collect();
    let arguments = cursor.group(Delimiter::Parenthesis).map(|group| tokens_of(group.stream())).unwrap_or_default();
    let arguments = split_at_commas(&arguments).into_iter().filter_map(|it| argument(it, diagnostics)).collect();
    let start = *cursor;
    if cursor.attempt(|cursor| (declared.is_some() && cursor.keyword("where")).then_some(())).is_some() {
        while !cursor.is_at(";") && cursor.next().is_some() {}
    }
    let bounds = cursor.tokens_since(start).iter().cloned().collect();
    cursor.eat(";");
    Some(Header { attributes: quote!(#(# #outer)*), visibility, name, generics, arguments, bounds })
}

/// The commas inside angle brackets do not count.
fn split_at_commas(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let Some(first) = tokens.first() else { return Vec::new() };
    let (mut cursor, mut parts) = (Cursor::new(tokens, first.span()), Vec::new());
    while !cursor.is_at_end() {
        let start = cursor;
        while !cursor.is_at(",") && (cursor.attempt(Cursor::angled).is_some() || cursor.next().is_some()) {}
        parts.extend(Some(cursor.tokens_since(start)).filter(|part| !part.is_empty()));
        cursor.eat(",");
    }
    parts
}

fn generic(tokens: &[TokenTree], diagnostics: &mut Diagnostics) -> Option<Generic> {
    let mut cursor = Cursor::new(tokens, tokens[0].span());
    let kind = if cursor.eat("'") {
        GenericKind::Lifetime
    } else if cursor.keyword("const") {
        GenericKind::Constant
    } else {
        GenericKind::Type
    };
    let name = cursor.ident().filter(|_| cursor.is_at_end() || cursor.is_at(":"));
    if name.is_none() {
        diagnostics.error(cursor.span(), "expected a lifetime or a type parameter, as in `<'a, T: Clone>`");
    }
    Some(Generic { kind, name: name?.clone(), declaration: tokens.iter().cloned().collect() })
}

fn argument(tokens: &[TokenTree], diagnostics: &mut Diagnostics) -> Option<(Ident, TokenStream)> {
    let mut cursor = Cursor::new(tokens, tokens[0].span());
    cursor.keyword("mut");
    let name = cursor.ident().filter(|name| *name != "_" && cursor.eat(":") && !cursor.is_at_end());
    if name.is_none() {
        diagnostics
            .error(tokens[0].span(), "expected the name and the type of an argument, as in `names: &mut Vec<String>`");
    }
    Some((name?.clone(), std::iter::from_fn(|| cursor.next()).cloned().collect()))
}
