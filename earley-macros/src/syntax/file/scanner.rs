//! A position in a file's text.

use crate::model::{FileId, Site};

/// An error's place and message.
pub type Problem = (Site, String);

/// A byte-order mark counts as blank, since files get joined.
fn is_blank_in_line(character: char) -> bool {
    character != '\n' && (character.is_whitespace() || character == '\u{FEFF}')
}

/// Copying it is how the readers look ahead.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a str,
    pub offset: usize,
    pub file: FileId,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, file: FileId) -> Self {
        Self { text, offset: 0, file }
    }

    pub fn rest(self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn peek(self) -> Option<char> {
        self.rest().chars().next()
    }

    /// The character before this place.
    pub fn previous(self) -> Option<char> {
        self.text[..self.offset].chars().next_back()
    }

    pub fn is_at(self, text: &str) -> bool {
        self.rest().starts_with(text)
    }

    /// The rest of the line, but no more than any lookahead needs, so that a long line is not read again and again.
    pub fn line(self) -> &'a str {
        const REACH: usize = 4096;
        let mut ends = self.rest().char_indices().filter(|&(at, character)| character == '\n' || at >= REACH);
        ends.next().map_or(self.rest(), |(end, _)| &self.rest()[..end])
    }

    pub fn next(&mut self) -> Option<char> {
        self.peek().inspect(|character| self.offset += character.len_utf8())
    }

    /// Moves on only if `read` succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    pub fn site(self) -> Site {
        Site::File { file: self.file, offset: self.offset }
    }

    pub fn text_since(self, start: Self) -> &'a str {
        &self.text[start.offset..self.offset]
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.rest().get(..text.len()).is_some_and(|next| next.eq_ignore_ascii_case(text));
        self.offset += if is_there { text.len() } else { 0 };
        is_there
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    pub fn skip_blanks(&mut self) {
        self.take_while(|c| c == '\n' || is_blank_in_line(c));
    }

    pub fn skip_blanks_in_line(&mut self) {
        self.take_while(is_blank_in_line);
    }

    pub fn skip_line(&mut self) {
        self.take_while(|c| c != '\n');
    }

    /// Moves past `end`, if it comes.
    pub fn skip_past(&mut self, end: &str) -> bool {
        self.rest().find(end).map(|at| self.offset += at + end.len()).is_some()
    }

    /// How far the line is indented, if nothing but blanks stands before this on it.
    pub fn indentation(self) -> Option<usize> {
        let before = &self.text[..self.offset];
        let content = before.trim_end_matches(is_blank_in_line);
        let widen = |width: usize, c| match c {
            '\t' => width / 8 * 8 + 8,
            '\u{C}' | '\u{FEFF}' => width,
            _ => width + 1,
        };
        (content.is_empty() || content.ends_with('\n')).then(|| before[content.len()..].chars().fold(0, widen))
    }

    pub fn problem<T>(self, message: impl Into<String>) -> Result<T, Problem> {
        Err((self.site(), message.into()))
    }

    /// The text from here to `close`, which must be on the same line. `opened` is blamed if it is not.
    pub fn enclosed(&mut self, close: char, opened: Scanner<'_>) -> Result<&'a str, Problem> {
        let text = self.take_while(|c| c != close && c != '\n' && c != char::REPLACEMENT_CHARACTER);
        match self.peek() {
            Some(char::REPLACEMENT_CHARACTER) => self.unexpected(""),
            _ if self.eat(close.encode_utf8(&mut [0; 4])) => Ok(text),
            _ if text.contains(['“', '”', '’']) => {
                opened.problem(format!("this is closed by a typographic quote; replace it with a plain {close}"))
            }
            _ => opened.problem(format!("this has no closing {close} on its line")),
        }
    }

    /// The error for the next character, where `expected` should stand.
    pub fn unexpected<T>(self, expected: &str) -> Result<T, Problem> {
        self.problem(match self.peek() {
            None => format!("expected {expected}, found the end of the file"),
            Some(quote @ ('“' | '”' | '„' | '‘' | '’' | '«' | '»')) => {
                format!("{quote} is a typographic quote; replace it with a plain \"")
            }
            Some(dash @ ('‐' | '‑' | '–' | '—' | '−')) => {
                format!("{dash} is a typographic dash; replace it with a plain -")
            }
            Some(char::REPLACEMENT_CHARACTER) => {
                "this is not UTF-8, which only a comment may be; save the file as UTF-8".to_owned()
            }
            Some(other) => format!("expected {expected}, found {other:?}"),
        })
    }
}
