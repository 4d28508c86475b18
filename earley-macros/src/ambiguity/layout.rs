//! Lets the marks of `#![indentation]` stand in a text as three more letters.
//!
//! The search may put them anywhere, but no input has an `INDENT` in the middle of a line, or a `NEWLINE`
//! between brackets. So a text counts only if its lines can be written out.

use super::Class;
use crate::automata::FIRST_REAL;
use crate::automata::lexer::{Lexer, LineRole};

pub const NEWLINE: Class = FIRST_REAL;
const INDENT: Class = NEWLINE + 1;
pub const DEDENT: Class = NEWLINE + 2;

/// The letter for a kind of terminal, if that is a mark. It lies past all classes of characters.
pub fn letter_of(lexer: &Lexer, kind: Class) -> Option<Class> {
    (!lexer.line_roles.is_empty() && (NEWLINE..=DEDENT).contains(&kind)).then(|| Class::MAX - kind)
}

pub fn mark_of(letter: Class) -> Option<Class> {
    Some(Class::MAX - letter).filter(|&kind| kind <= DEDENT)
}

/// The lines of a text so far.
#[derive(Default)]
pub struct Lines {
    pub depth: usize,
    open_brackets: usize,
    /// The last mark, unless a terminal has come since.
    last_mark: Option<Class>,
    has_terminal: bool,
}

impl Lines {
    pub fn is_at_start(&self) -> bool {
        self.last_mark.is_some() || !self.has_terminal
    }

    pub fn pass_terminal(&mut self, role: Option<&LineRole>) {
        (self.last_mark, self.has_terminal) = (None, true);
        self.open_brackets += usize::from(role == Some(&LineRole::Opener));
        self.open_brackets = self.open_brackets.saturating_sub((role == Some(&LineRole::Closer)).into());
    }

    /// Says whether an input can have the mark here.
    pub fn pass_mark(&mut self, mark: Class) -> bool {
        let is_possible = match mark {
            NEWLINE => !self.is_at_start() && self.open_brackets == 0,
            INDENT => self.last_mark.map_or(!self.has_terminal, |last| last == NEWLINE),
            _ => self.depth > 0 && self.last_mark.is_some_and(|last| last != INDENT),
        };
        self.depth = (self.depth + usize::from(mark == INDENT)).saturating_sub((mark == DEDENT).into());
        self.last_mark = Some(mark);
        is_possible
    }

    /// Whether the input can end here, given the marks that could still be read. The end brings those along.
    pub fn may_end(&self, can_read: impl FnOnce(Class) -> bool) -> bool {
        match self.last_mark {
            Some(INDENT) => false,
            _ if self.open_brackets > 0 => true,
            _ if !self.is_at_start() => !can_read(NEWLINE),
            _ => self.depth == 0 || !can_read(DEDENT),
        }
    }
}
