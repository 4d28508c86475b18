//! Errors, limits and their display.

#[cfg(feature = "miette")]
mod diagnostic;
mod excerpt;
mod expected;
mod found;
mod limits;
mod message;
mod position;
mod repair;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;

pub use expected::Expected;
pub(crate) use found::Window;
pub use found::{Found, Snippet};
pub use limits::Limits;
pub(crate) use limits::{Exceeded, Meter, bytes_of};
pub(crate) use position::Position;
pub use repair::Repair;

use crate::tables::Terminal;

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
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    position: Position,
    cause: Cause,
    /// On characters: the text just before the position, if that is what went wrong.
    blamed: Option<Snippet>,
    remark: Option<Remark>,
    /// What the first of the expected terminals would close.
    opener: Option<Opener>,
    repair: Option<Box<Repair>>,
}

/// Why what was found cannot stand, though it looks like something that is expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remark {
    /// A `-` takes it from an expected token.
    Reserved,
    /// It runs on from a keyword.
    Joined,
}

/// A bracket or a keyword that has not been closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Opener {
    pub terminal: &'static Terminal,
    pub position: Position,
    pub length: usize,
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
    /// About what one takes, with its list and its repair.
    pub(crate) const MEMORY: usize = 2 * size_of::<Details>();

    pub(crate) fn new(position: Position, cause: Cause) -> Self {
        Self(Box::new(Details { position, cause, blamed: None, remark: None, opener: None, repair: None }))
    }

    pub(crate) fn repaired(mut self, repair: Repair) -> Self {
        self.0.repair = Some(Box::new(repair));
        self
    }

    pub(crate) fn blaming(mut self, text: &[u8]) -> Self {
        self.0.blamed = Some(Snippet::new(text));
        self
    }

    pub(crate) fn remarking(mut self, remark: Option<Remark>) -> Self {
        self.0.remark = remark;
        self
    }

    /// Names the innermost opener if its closer is expected, and puts that first.
    pub(crate) fn within(mut self, opener: Option<Opener>) -> Self {
        if let Cause::Unexpected(Syntax { expected, .. }) | Cause::Incomplete { expected, .. } = &mut self.0.cause
            && let Some(Opener { terminal, .. }) = opener
            && let Some(index) = expected.iter().position(|it| it.is_closer() && it.terminal.pair == terminal.pair)
        {
            expected.swap(0, index);
            self.0.opener = opener;
        }
        self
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
    ///
    /// Without longest match, a reserved word or a stray sign shows only once it has ended. It then lies before the offset.
    pub fn span(&self) -> Range<usize> {
        if let Some(text) = self.0.blamed {
            return self.offset().saturating_sub(text.len())..self.offset();
        }
        let length = match self.0.cause {
            Cause::Unexpected(Syntax { length, .. }) | Cause::Action { length, .. } => length,
            Cause::Incomplete { .. } | Cause::Limit(_) => 0,
        };
        self.offset()..self.offset().saturating_add(length)
    }

    /// Under longest match, where the bracket, block, string or comment that is still open begins.
    ///
    /// It is the opening terminal, or an empty span at the start of an unfinished one.
    pub fn opener(&self) -> Option<Range<usize>> {
        let (start, length) = match (self.0.opener, &self.0.cause) {
            (Some(opener), _) => (opener.position, opener.length),
            (None, Cause::Incomplete { begun, .. }) => ((*begun)?, 0),
            (None, Cause::Unexpected(Syntax { broke_off: Some(_), .. })) => (self.0.position, 0),
            _ => return None,
        };
        Some(saturate(start.offset)..saturate(start.offset).saturating_add(length))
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

    /// What [recovery](crate::Grammar::recover) did about it. It [is empty](Repair::is_empty) for any other error.
    pub fn repair(&self) -> &Repair {
        self.0.repair.as_deref().unwrap_or(&repair::NO_REPAIR)
    }

    /// The error's line of `input`, and a second line with a caret under the error.
    pub fn excerpt<'a>(&self, input: &'a (impl AsRef<[u8]> + ?Sized)) -> impl Display + 'a {
        self.excerpt_from(input, 0)
    }

    /// Like [`excerpt`](Self::excerpt), given only the part of a stream from the offset `start` on.
    pub fn excerpt_from<'a>(&self, part: &'a (impl AsRef<[u8]> + ?Sized), start: u64) -> impl Display + 'a {
        let offset =
            saturate(self.stream_offset().saturating_sub(start)).saturating_sub(self.0.blamed.map_or(0, |it| it.len()));
        excerpt::Excerpt { input: part.as_ref(), offset, line: self.0.position.line }
    }
}

fn saturate(count: u64) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}

impl core::error::Error for Error {}
