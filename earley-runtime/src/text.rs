//! Writes users' text and names so that they stay text.

use core::fmt::{self, Display, Formatter};

/// Bytes as a Rust string literal, or as a byte string literal if they are not UTF-8.
pub(crate) struct Quoted<'a>(pub &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match str::from_utf8(self.0) {
            Ok(text) => write!(f, "{text:?}"),
            Err(_) => write!(f, "b\"{}\"", self.0.escape_ascii()),
        }
    }
}

/// Like [`Quoted`], without the middle of a long text.
pub(crate) struct Abridged<'a>(pub &'a [u8]);

impl Display for Abridged<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const EDGE: usize = 16;
        let text = self.0;
        if text.len() <= 3 * EDGE {
            return Quoted(text).fmt(f);
        }
        let head = char_start(text, EDGE);
        let tail = char_start(text, text.len() - EDGE);
        write!(f, "{}…{}", Quoted(&text[..head]), Quoted(&text[tail..]))
    }
}

/// The start of the character that holds the byte at `at`.
pub(crate) fn char_start(text: &[u8], at: usize) -> usize {
    let starts_char = |&at: &usize| text.get(at).is_none_or(|&byte| !crate::utf8::is_continuation(byte));
    (at.saturating_sub(3)..=at).rev().find(starts_char).unwrap_or(at)
}

/// Letters, digits and `_`. All that is above ASCII counts as a letter.
pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The length of the word that `text` begins with, or else of its first byte.
pub(crate) fn word_length(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| is_word_byte(byte)).count().max(text.len().min(1))
}

/// How many blanks `text` begins with. Line breaks are among them.
pub(crate) fn blank_length<'a>(text: impl IntoIterator<Item = &'a u8>) -> usize {
    text.into_iter().take_while(|byte| byte.is_ascii_whitespace()).count()
}

/// The word that `text` ends in.
pub(crate) fn last_word(text: &[u8]) -> &[u8] {
    text.rsplit(|&byte| !is_word_byte(byte)).next().unwrap_or_default()
}

/// A rule's name as the macro reads it: in angle brackets unless it is an identifier.
pub(crate) struct RuleName<'a>(pub &'a str);

impl Display for RuleName<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_word = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_identifier = |word: &str| is_word(word) && !word.starts_with(char::is_numeric);
        let is_token = |word: &str| is_identifier(word) || (is_word(word) && !word.contains(char::is_alphabetic));
        match self.0 {
            name if is_identifier(name) => f.write_str(name),
            name if name.split(['-', ' ']).all(is_token) => write!(f, "<{name}>"),
            name => write!(f, "<{name:?}>"),
        }
    }
}

/// Writes `items` with `separator` between them.
#[cfg(feature = "textbook")]
pub(crate) fn join(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = impl Display>,
    separator: &str,
) -> fmt::Result {
    for (index, item) in items.into_iter().enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { separator })?;
    }
    Ok(())
}
