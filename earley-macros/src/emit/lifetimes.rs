//! Ties the types of rules to the input.

use proc_macro2::{Group, Ident, Punct, Spacing, TokenStream, TokenTree};

/// A value can borrow only from the input, so every lifetime but `'static` means that one, as does a bare `&`.
pub fn with_input_lifetime(written: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = written.into_iter().collect();
    // A function type binds lifetimes of its own.
    let binds_lifetimes = tokens.iter().any(|token| is_word(Some(token), &["for"]));
    let mut rewritten = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let previous = index.checked_sub(1).map(|index| &tokens[index]);
        match token {
            TokenTree::Group(group) if !is_word(previous, &["fn", "Fn", "FnMut", "FnOnce"]) => {
                let mut inner = Group::new(group.delimiter(), with_input_lifetime(group.stream()));
                inner.set_span(group.span());
                rewritten.push(inner.into());
            }
            TokenTree::Ident(lifetime) if is_sign(previous, '\'') && lifetime != "static" && !binds_lifetimes => {
                rewritten.push(Ident::new("input", lifetime.span()).into());
            }
            _ if is_sign(Some(token), '&') && !is_sign(tokens.get(index + 1), '\'') => {
                rewritten.extend([
                    token.clone(),
                    Punct::new('\'', Spacing::Joint).into(),
                    Ident::new("input", token.span()).into(),
                ]);
            }
            _ => rewritten.push(token.clone()),
        }
    }
    rewritten.into_iter().collect()
}

fn is_word(token: Option<&TokenTree>, words: &[&str]) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if words.iter().any(|word| ident == word))
}

fn is_sign(token: Option<&TokenTree>, sign: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}
