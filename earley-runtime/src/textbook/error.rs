//! Why a textbook method refuses.

use core::fmt::{self, Display, Formatter};

use crate::text::RuleName;

/// Why a method would not run. An input that is not a sentence is no error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The grammar uses this construct, which plain productions cannot express.
    Unsupported(&'static str),
    /// The input is not UTF-8 from this byte offset on.
    InvalidUtf8(usize),
    /// The input has more characters than this, which is the method's limit.
    InputTooLong(usize),
    /// The method would take more steps than this, which is its limit.
    TooManySteps(usize),
    /// This rule has an empty production, which Unger's method cannot take.
    EmptyProduction(&'static str),
    /// This rule derives itself, which Unger's method cannot take.
    Cycle(&'static str),
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const ADVICE: &str = "which Unger's method cannot take; convert the grammar with `textbook::cnf`";
        match *self {
            Self::Unsupported(construct) => write!(f, "the grammar uses {construct}, which has no textbook meaning"),
            Self::InvalidUtf8(offset) => write!(f, "the input is not UTF-8 at byte {offset}"),
            Self::InputTooLong(limit) => {
                write!(f, "the input is longer than this method's limit of {limit} characters")
            }
            Self::TooManySteps(limit) => write!(f, "this takes more than the method's limit of {limit} steps"),
            Self::EmptyProduction(rule) => write!(f, "`{}` has an empty production, {ADVICE}", RuleName(rule)),
            Self::Cycle(rule) => write!(f, "`{}` derives itself in a cycle, {ADVICE}", RuleName(rule)),
        }
    }
}

impl core::error::Error for Error {}

/// Counts a method's steps against its limit.
pub(super) struct Steps {
    taken: usize,
    limit: usize,
}

impl Steps {
    pub fn up_to(limit: usize) -> Self {
        Self { taken: 0, limit }
    }

    pub fn take(&mut self, count: usize) -> Result<(), Error> {
        self.taken = self.taken.saturating_add(count);
        if self.taken > self.limit { Err(Error::TooManySteps(self.limit)) } else { Ok(()) }
    }
}
