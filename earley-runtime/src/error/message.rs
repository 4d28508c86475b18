//! Words an error.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

use super::expected::MOST_SHOWN;
use super::{Cause, Error, Exceeded, Expected, Found, Remark, Syntax};
use crate::tables::Rank;

/// In a crowd, this many operators go by one name.
const MANY_OPERATORS: usize = 4;

impl Error {
    /// What the error says after its position.
    pub(super) fn write_cause(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // What could have stood at the right depth is beside the point.
        let is_misplaced = matches!(self.found(), Some(Found::Indent | Found::UnmatchedDedent | Found::MixedTabs));
        if !self.expected().is_empty() && !is_misplaced {
            f.write_str("expected ")?;
            self.write_expected(f)?;
            f.write_str(", ")?;
        }
        match (&self.0.cause, &self.0.blamed) {
            (_, Some(text)) => write!(f, "found {text}"),
            (Cause::Unexpected(Syntax { found, broke_off: None, .. }), _) => write!(f, "found {found}"),
            (Cause::Unexpected(Syntax { found, broke_off: Some(position), .. }), _) => {
                write!(f, "begun here, found {found} at {position}")
            }
            (Cause::Incomplete { inside_char, begun, .. }, _) => {
                begun.iter().try_for_each(|position| write!(f, "begun at {position}, "))?;
                write!(f, "found {}{}", Found::End, if *inside_char { " inside a UTF-8 character" } else { "" })
            }
            (Cause::Limit(exceeded), _) => {
                let resource = if *exceeded == Exceeded::Memory { "memory" } else { "work" };
                write!(f, "the input needs more {resource} than the parser's limit allows")
            }
            (Cause::Action { message, .. }, _) => f.write_str(message),
        }?;
        f.write_str(match self.0.remark {
            Some(Remark::Reserved) => ", which is a reserved word",
            Some(Remark::Joined) => " with no blank before it",
            None => "",
        })
    }

    /// Writes `a, b or c`, cutting a long list short.
    fn write_expected(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // In place of a blamed word, only a token could have stood, and the whole of it.
        let is_whole = self.0.blamed.is_some() && self.0.remark == Some(Remark::Reserved);
        let mut list: Vec<&Expected> =
            self.expected().iter().filter(|it| !is_whole || it.literal().is_none()).collect();
        let is_operator = |it: &Expected| it.terminal.rank == Rank::Operator;
        let has_operators =
            list.len() > MOST_SHOWN && list.iter().filter(|it| is_operator(it)).count() >= MANY_OPERATORS;
        list.retain(|it| !(has_operators && is_operator(it)));
        let count = list.len() + usize::from(has_operators);
        let shown = if count <= MOST_SHOWN { list.len() } else { MOST_SHOWN - 2 };
        for (index, expected) in list[..shown].iter().enumerate() {
            let separator = match index {
                0 => "",
                _ if index + 1 == count => " or ",
                _ => ", ",
            };
            write!(f, "{separator}{}{expected}", if expected.is_begun() && !is_whole { "the rest of " } else { "" })?;
            if let (0, Some(opener)) = (index, &self.0.opener) {
                write!(f, " (to close {} at {})", opener.terminal.name, opener.position)?;
            }
        }
        match self.expected().len() - shown {
            others if count > MOST_SHOWN => write!(f, " or {others} others"),
            _ if has_operators => f.write_str(if shown == 0 { "an operator" } else { " or an operator" }),
            _ => Ok(()),
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.0.position)?;
        self.write_cause(f)
    }
}

/// It reads as a sentence, since `unwrap` and `main` print it.
impl Debug for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {self}", self.kind())
    }
}
