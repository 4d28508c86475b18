//! The value that `grammar!` makes.

use core::fmt::{self, Debug, Formatter};

use crate::chart::builder::Builder;
use crate::error::Limits;
use crate::lexer::Lexicon;
use crate::tables::{Machine, StateId, Tables};

/// A compiled grammar, with a start rule and [`Limits`]. The `grammar!` macro makes one.
///
/// ```
/// use earley_runtime::{Grammar, grammar};
///
/// static BALANCED: Grammar = grammar! { A ::= "" | "0" A "1"; };
/// assert!(BALANCED.recognize("0011").is_ok());
/// assert_eq!(BALANCED.recognize("0010").unwrap_err().offset(), 3);
/// ```
#[derive(Clone, Copy)]
pub struct Grammar {
    pub(crate) tables: &'static Tables,
    /// An index into the tables' start rules.
    pub(crate) start: usize,
    pub(crate) limits: Limits,
}

impl Grammar {
    pub(crate) const fn new(tables: &'static Tables) -> Self {
        Self { tables, start: 0, limits: Limits::new() }
    }

    #[inline]
    pub(crate) fn entry(&self) -> StateId {
        self.tables.recognizer.entry(self.start)
    }

    #[inline]
    pub(crate) fn lexicon(&self) -> Option<Lexicon> {
        Lexicon::of(self.tables)
    }

    #[inline]
    pub(crate) fn builder(&self, machine: &'static Machine) -> Builder {
        Builder::new(self.tables, machine, self.start, self.limits)
    }

    /// The same grammar from another of its start rules: those in `#![start(…)]`, and `pub` ones.
    ///
    /// The name of a rule from an ABNF file may be in any case.
    pub fn starting_at(&self, name: &str) -> Option<Self> {
        let starts = self.tables.starts;
        let exact = starts.iter().position(|start| start.name == name);
        let folded = || starts.iter().position(|start| start.ignores_case && start.name.eq_ignore_ascii_case(name));
        Some(Self { start: exact.or_else(folded)?, ..*self })
    }

    /// The same grammar with other limits.
    #[must_use]
    pub const fn with_limits(&self, limits: Limits) -> Self {
        Self { limits, ..*self }
    }
}

impl Debug for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("start", &self.tables.starts[self.start].name)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
