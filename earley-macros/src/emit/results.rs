//! Tells whether a fallible action says what its error type is.
//!
//! `{ digits.parse() }` does. `{ if minus { Ok(0) } else { Ok(digits.parse()?) } }` does not, as all its results
//! are `Ok`, and the compiler could not infer one. Such an action is given the parser's own.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::model::tokens::{is_sign, is_word};

pub fn leaves_error_type_open(block: TokenStream) -> bool {
    is_ok(&block.clone().into_iter().collect::<Vec<_>>()) && returns_only_ok(block)
}

fn tokens_in(token: &TokenTree) -> Option<Vec<TokenTree>> {
    match token {
        TokenTree::Group(group) if matches!(group.delimiter(), Delimiter::Brace | Delimiter::None) => {
            Some(group.stream().into_iter().collect())
        }
        _ => None,
    }
}

/// Whether the value of some statements is `Ok(…)` on every branch that has one.
fn is_ok(tokens: &[TokenTree]) -> bool {
    match tokens {
        [.., name, TokenTree::Group(_)] if is_word(Some(name), &["Ok"]) => true,
        [.., name, bang, TokenTree::Group(_)] if is_sign(Some(bang), '!') => {
            is_word(Some(name), &["panic", "unreachable", "unimplemented", "todo"])
        }
        [before @ .., last] => match tokens_in(last) {
            Some(inner) if inner.windows(2).any(is_arrow) => arms(&inner).into_iter().all(is_ok),
            Some(inner) => is_ok(&inner) && earlier_branch(before).is_none_or(is_ok),
            None => is_sign(Some(last), ';'),
        },
        [] => true,
    }
}

/// All up to the end of the branch before an `else`, or before an `else if` and its condition.
fn earlier_branch(before: &[TokenTree]) -> Option<&[TokenTree]> {
    let last = before.iter().rposition(|token| is_word(Some(token), &["else", "if"]) || is_sign(Some(token), ';'))?;
    let at = if is_word(before.get(last), &["if"]) { last.checked_sub(1)? } else { last };
    is_word(before.get(at), &["else"]).then(|| &before[..at])
}

fn is_arrow(pair: &[TokenTree]) -> bool {
    is_sign(pair.first(), '=') && is_sign(pair.get(1), '>')
}

/// The expression of each arm of a `match`.
fn arms(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let starts =
        tokens.windows(2).enumerate().filter(|(_, pair)| is_arrow(pair)).map(|(index, _)| &tokens[index + 2..]);
    let length = |rest: &[TokenTree]| match rest.first().and_then(tokens_in) {
        Some(_) => 1,
        None => rest.iter().position(|token| is_sign(Some(token), ',')).unwrap_or(rest.len()),
    };
    starts.map(|rest| &rest[..length(rest)]).collect()
}

fn returns_only_ok(tokens: TokenStream) -> bool {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    tokens.iter().enumerate().all(|(index, token)| match token {
        TokenTree::Group(group) => returns_only_ok(group.stream()),
        _ if is_word(Some(token), &["return"]) => {
            tokens[index + 1..].split(|it| is_sign(Some(it), ';') || is_sign(Some(it), ',')).next().is_some_and(is_ok)
        }
        _ => true,
    })
}
