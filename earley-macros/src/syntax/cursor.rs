//! A position in a list of tokens.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use syn::Lit;
use syn::ext::IdentExt;

use crate::model::{Name, Site};

/// The tokens of a stream, without the invisible groups that `macro_rules!` puts around fragments.
pub fn tokens_of(stream: TokenStream) -> Vec<TokenTree> {
    let mut tokens = Vec::new();
    for token in stream {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => tokens.extend(tokens_of(group.stream())),
            token => tokens.push(token),
        }
    }
    tokens
}

/// Copying it is how the parser looks ahead.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    rest: &'a [TokenTree],
    previous: Span,
}

impl<'a> Cursor<'a> {
    /// `before` is blamed if there is no token to blame.
    pub fn new(tokens: &'a [TokenTree], before: Span) -> Self {
        Self { rest: tokens, previous: before }
    }

    pub fn is_at_end(self) -> bool {
        self.rest.is_empty()
    }

    pub fn peek(self) -> Option<&'a TokenTree> {
        self.rest.first()
    }

    pub fn next(&mut self) -> Option<&'a TokenTree> {
        let token = self.rest.split_off_first()?;
        self.previous = token.span();
        Some(token)
    }

    /// The span of the next token, or of the last one at the end.
    pub fn span(self) -> Span {
        self.peek().map_or(self.previous, TokenTree::span)
    }

    pub fn previous_span(self) -> Span {
        self.previous
    }

    /// From `start` to the last token that was read.
    pub fn site_since(self, start: Self) -> Site {
        Site::Tokens { first: start.span(), last: self.previous }
    }

    pub fn tokens_since(self, start: Self) -> &'a [TokenTree] {
        &start.rest[..start.rest.len() - self.rest.len()]
    }

    /// Moves on only if `read` succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let value = read(&mut ahead)?;
        *self = ahead;
        Some(value)
    }

    pub fn is_at(self, punctuation: &str) -> bool {
        // These are not single tokens to Rust, so `macro_rules!` may hand them on in separate pieces.
        let last = if matches!(punctuation, "::=" | ":=" | "++" | "**") { 0 } else { punctuation.len() - 1 };
        punctuation.char_indices().all(|(index, expected)| {
            matches!(self.rest.get(index), Some(TokenTree::Punct(punct))
                if punct.as_char() == expected && (index >= last || punct.spacing() == Spacing::Joint))
        })
    }

    pub fn eat(&mut self, punctuation: &str) -> bool {
        let is_there = self.is_at(punctuation);
        if is_there {
            punctuation.chars().for_each(|_| _ = self.next());
        }
        is_there
    }

    pub fn ident(&mut self) -> Option<&'a Ident> {
        self.attempt(|cursor| if let TokenTree::Ident(ident) = cursor.next()? { Some(ident) } else { None })
    }

    pub fn keyword(&mut self, word: &str) -> bool {
        self.attempt(|cursor| cursor.ident().filter(|ident| *ident == word)).is_some()
    }

    pub fn group(&mut self, delimiter: Delimiter) -> Option<&'a Group> {
        self.attempt(|cursor| match cursor.next()? {
            TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
            _ => None,
        })
    }

    /// What stands between `<` and its `>`. The cursor is lost if there is none.
    pub fn angled(&mut self) -> Option<&'a [TokenTree]> {
        if !self.eat("<") {
            return None;
        }
        let (start, mut depth) = (*self, 1_usize);
        loop {
            let inside = self.tokens_since(start);
            if self.eat("<") {
                depth += 1;
            } else if self.eat(">") {
                depth -= 1;
                if depth == 0 {
                    return Some(inside);
                }
            } else if self.is_at(";") || self.is_at("::=") || (!self.eat("->") && self.next().is_none()) {
                return None;
            }
        }
    }

    /// A literal, and how it is written.
    pub fn literal(&mut self) -> Option<(Lit, String)> {
        self.attempt(|cursor| match cursor.next()? {
            TokenTree::Literal(literal) => Some((Lit::new(literal.clone()), literal.to_string())),
            _ => None,
        })
    }

    pub fn string(&mut self) -> Option<String> {
        self.attempt(|cursor| match cursor.literal()? {
            (Lit::Str(string), _) if string.suffix().is_empty() => Some(string.value()),
            _ => None,
        })
    }

    /// `A`, `<a-b c>`, or `<"any text">`.
    pub fn name(&mut self) -> Option<Name> {
        let start = *self;
        let text =
            self.ident().map(|ident| ident.unraw().to_string()).or_else(|| self.attempt(Self::bracketed_name))?;
        Some(Name { text, site: self.site_since(start) })
    }

    fn bracketed_name(&mut self) -> Option<String> {
        if !self.eat("<") {
            return None;
        }
        let mut text = self.string().unwrap_or_default();
        while !self.eat(">") {
            let word = match self.next()? {
                TokenTree::Punct(punct) if punct.as_char() == '-' => {
                    text.push('-');
                    continue;
                }
                TokenTree::Ident(ident) => ident.unraw().to_string(),
                TokenTree::Literal(literal) => {
                    Some(literal.to_string()).filter(|word| word.starts_with(char::is_numeric))?
                }
                _ => return None,
            };
            text += if text.is_empty() || text.ends_with('-') { "" } else { " " };
            text += &word;
        }
        (!text.is_empty()).then_some(text)
    }

    /// `#[…]`, or `#![…]` if `inner`.
    pub fn attribute(&mut self, inner: bool) -> Option<&'a Group> {
        self.attempt(|cursor| {
            (cursor.eat("#") && cursor.eat("!") == inner).then(|| cursor.group(Delimiter::Bracket))?
        })
    }

    /// `pub`, with what restricts it, unless it is a rule's name.
    pub fn visibility(&mut self) -> Option<&'a [TokenTree]> {
        let start = *self;
        self.attempt(|cursor| {
            cursor.keyword("pub").then(|| cursor.group(Delimiter::Parenthesis))?;
            let mut ahead = *cursor;
            ahead.name().map(|_| cursor.tokens_since(start))
        })
    }
}
