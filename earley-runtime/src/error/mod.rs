//! Errors, limits and their display.

mod excerpt;
mod expected;
mod found;
mod limits;
mod position;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};

pub use expected::Expected;
pub use found::Found;
pub(crate) use found::Window;
pub use limits::Limits;
pub(crate) use limits::{Exceeded, Meter, bytes_of};
pub(crate) use position::Position;

/// Why an input was not accepted, and where.
///
/// ```
/// use earley_runtime::{Grammar, grammar};
///
/// static LIST: Grammar = grammar! { List ::= "[" "x" ** "," "]"; };
/// let error = LIST.recognize("[x,x}").unwrap_err();
/// assert_eq!(error.to_string(), r#"line 1, column 5: expected "," or "]", found "}""#);
/// assert_eq!(error.excerpt("[x,x}").to_string(), "1 | [x,x}\n  |     ^");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    position: Position,
    cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Unexpected { expected: Vec<Expected>, found: Found },
    Incomplete { expected: Vec<Expected>, inside_char: bool },
    Limit(Exceeded),
    Action(String),
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No sentence starts with the input up to and including the character at the offset.
    Unexpected,
    /// The input is a proper prefix of a sentence.
    Incomplete,
    /// The input needs more memory than the [`Limits`] allow. It may still be a sentence.
    MemoryLimit,
    /// The input needs more work than the [`Limits`] allow. It may still be a sentence.
    WorkLimit,
    /// A fallible action (`=>?`) returned an error.
    Action,
}

impl Error {
    pub(crate) fn new(position: Position, cause: Cause) -> Self {
        Self(Box::new(Details { position, cause }))
    }

    /// Replaces what was found, once a stream has delivered more of it.
    pub(crate) fn set_found(&mut self, better: Found) {
        if let Cause::Unexpected { found, .. } = &mut self.0.cause {
            *found = better;
        }
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::Unexpected { .. } => ErrorKind::Unexpected,
            Cause::Incomplete { .. } => ErrorKind::Incomplete,
            Cause::Limit(Exceeded::Memory) => ErrorKind::MemoryLimit,
            Cause::Limit(Exceeded::Work) => ErrorKind::WorkLimit,
            Cause::Action(_) => ErrorKind::Action,
        }
    }

    /// Whether more input could still make a sentence.
    pub fn is_incomplete(&self) -> bool {
        self.kind() == ErrorKind::Incomplete
    }

    /// The byte offset of the first character that no sentence can have there, or the length of an
    /// incomplete input.
    ///
    /// For a failed action it is where the action's text starts, and for a limit it is how far the
    /// parser had come.
    pub fn offset(&self) -> usize {
        saturate(self.stream_offset())
    }

    /// The offset in 64 bits, for a stream that is longer than a 32-bit `usize` can count.
    pub fn stream_offset(&self) -> u64 {
        self.0.position.offset
    }

    /// The line, from 1. Each line feed starts a new one.
    pub fn line(&self) -> usize {
        saturate(self.0.position.line)
    }

    /// The column, from 1, in characters.
    pub fn column(&self) -> usize {
        saturate(self.0.position.column)
    }

    /// What could have stood at the offset. It is empty unless this is a syntax error.
    pub fn expected(&self) -> &[Expected] {
        match &self.0.cause {
            Cause::Unexpected { expected, .. } | Cause::Incomplete { expected, .. } => expected,
            Cause::Limit(_) | Cause::Action(_) => &[],
        }
    }

    /// What stood at the offset, if this is a syntax error.
    pub fn found(&self) -> Option<Found> {
        match self.0.cause {
            Cause::Unexpected { found, .. } => Some(found),
            Cause::Incomplete { .. } => Some(Found::End),
            Cause::Limit(_) | Cause::Action(_) => None,
        }
    }

    /// The error's line of `input`, and a second line with a caret under the error.
    pub fn excerpt<'a>(&self, input: &'a (impl AsRef<[u8]> + ?Sized)) -> impl Display + 'a {
        self.excerpt_from(input, 0)
    }

    /// Like [`excerpt`](Self::excerpt), given only the part of a stream from the offset `start` on.
    pub fn excerpt_from<'a>(&self, part: &'a (impl AsRef<[u8]> + ?Sized), start: u64) -> impl Display + 'a {
        let offset = saturate(self.stream_offset().saturating_sub(start));
        excerpt::Excerpt { input: part.as_ref(), offset, line: self.0.position.line }
    }
}

fn saturate(count: u64) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Position { line, column, .. } = self.0.position;
        write!(f, "line {line}, column {column}: ")?;
        if !self.expected().is_empty() {
            f.write_str("expected ")?;
            expected::write_list(f, self.expected())?;
            f.write_str(", ")?;
        }
        match &self.0.cause {
            Cause::Unexpected { found, .. } => write!(f, "found {found}"),
            Cause::Incomplete { inside_char: false, .. } => write!(f, "found {}", Found::End),
            Cause::Incomplete { inside_char: true, .. } => write!(f, "found {} inside a UTF-8 character", Found::End),
            Cause::Limit(Exceeded::Memory) => f.write_str("the input needs more memory than the parser's limit allows"),
            Cause::Limit(Exceeded::Work) => f.write_str("the input needs more work than the parser's limit allows"),
            Cause::Action(message) => f.write_str(message),
        }
    }
}

impl core::error::Error for Error {}
