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
use core::ops::Range;

pub use expected::Expected;
pub(crate) use found::Window;
pub use found::{Found, Snippet};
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
    Unexpected(Syntax),
    Incomplete {
        expected: Vec<Expected>,
        inside_char: bool,
        /// The start of the terminal that the input ends in.
        begun: Option<Position>,
    },
    Limit(Exceeded),
    Action {
        message: String,
        length: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Syntax {
    pub expected: Vec<Expected>,
    pub found: Found,
    /// How many bytes the error is about.
    pub length: usize,
    /// Where `found` stands, if it cuts short a terminal that begins at the error.
    pub broke_off: Option<Position>,
    /// Whether the input ends in a terminal that could still become another.
    pub may_go_on: bool,
}

impl Syntax {
    pub fn new(expected: Vec<Expected>, found: Found) -> Self {
        Self { expected, found, length: found.width(), broke_off: None, may_go_on: false }
    }
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No sentence starts with the input up to and including the character, or the terminal, at the offset.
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
        if let Cause::Unexpected(syntax) = &mut self.0.cause {
            (syntax.found, syntax.length) = (better, better.width());
        }
    }

    /// Says that more input could still undo the error.
    pub(crate) fn at_open_end(mut self) -> Self {
        if let Cause::Unexpected(syntax) = &mut self.0.cause {
            syntax.may_go_on = true;
        }
        self
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::Unexpected(_) => ErrorKind::Unexpected,
            Cause::Incomplete { .. } => ErrorKind::Incomplete,
            Cause::Limit(Exceeded::Memory) => ErrorKind::MemoryLimit,
            Cause::Limit(Exceeded::Work) => ErrorKind::WorkLimit,
            Cause::Action { .. } => ErrorKind::Action,
        }
    }

    /// Whether more input could still make a sentence.
    ///
    /// Under longest match this also holds for a last terminal that cannot stand, if it could still grow
    /// into one that can, as `end` can into the name `ending`.
    pub fn is_incomplete(&self) -> bool {
        matches!(self.0.cause, Cause::Incomplete { .. } | Cause::Unexpected(Syntax { may_go_on: true, .. }))
    }

    /// The bytes of what was found, or of a failed action's text. It is empty at the end of the input, and for a limit.
    pub fn span(&self) -> Range<usize> {
        let length = match self.0.cause {
            Cause::Unexpected(Syntax { length, .. }) | Cause::Action { length, .. } => length,
            Cause::Incomplete { .. } | Cause::Limit(_) => 0,
        };
        self.offset()..self.offset().saturating_add(length)
    }

    /// The byte offset of the first character that no sentence can have there, or the length of an
    /// incomplete input.
    ///
    /// Under longest match it is the start of the terminal that cannot stand. For a failed action it is
    /// where the action's text starts, and for a limit it is how far the parser had come.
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
            Cause::Unexpected(Syntax { expected, .. }) | Cause::Incomplete { expected, .. } => expected,
            Cause::Limit(_) | Cause::Action { .. } => &[],
        }
    }

    /// What stood at the offset, if this is a syntax error.
    pub fn found(&self) -> Option<Found> {
        match self.0.cause {
            Cause::Unexpected(Syntax { found, .. }) => Some(found),
            Cause::Incomplete { .. } => Some(Found::End),
            Cause::Limit(_) | Cause::Action { .. } => None,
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
        write!(f, "{}: ", self.0.position)?;
        if !self.expected().is_empty() {
            f.write_str("expected ")?;
            expected::write_list(f, self.expected())?;
            f.write_str(", ")?;
        }
        match &self.0.cause {
            Cause::Unexpected(Syntax { found, broke_off: None, .. }) => write!(f, "found {found}"),
            Cause::Unexpected(Syntax { found, broke_off: Some(position), .. }) => {
                write!(f, "begun here, found {found} at {position}")
            }
            Cause::Incomplete { inside_char, begun, .. } => {
                begun.iter().try_for_each(|position| write!(f, "begun at {position}, "))?;
                write!(f, "found {}{}", Found::End, if *inside_char { " inside a UTF-8 character" } else { "" })
            }
            Cause::Limit(Exceeded::Memory) => f.write_str("the input needs more memory than the parser's limit allows"),
            Cause::Limit(Exceeded::Work) => f.write_str("the input needs more work than the parser's limit allows"),
            Cause::Action { message, .. } => f.write_str(message),
        }
    }
}

impl core::error::Error for Error {}
