//! Names what may come next, in the grammar's own words.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

use crate::tables::{Hint, Terminal};

/// A literal, class or token that may come next, or the end of the input.
///
/// It displays as [`name`](Self::name), and compares equal to that string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Expected {
    terminal: &'static Terminal,
    /// `Some` if the input stops inside the terminal. For a literal, the bytes matched so far.
    matched: Option<u16>,
}

static END: Terminal = Terminal { name: "end of input", literal: None, quiet: false };

impl Expected {
    /// A token's name, a literal or class as the grammar writes it, or `end of input`.
    pub fn name(&self) -> &'static str {
        self.terminal.name
    }

    /// A literal's text, without quotes or escapes.
    pub fn literal(&self) -> Option<&'static str> {
        self.terminal.literal
    }

    /// The part of a literal's text that is still to come.
    pub fn remainder(&self) -> Option<&'static str> {
        self.literal()?.get(self.matched.map_or(0, usize::from)..)
    }

    /// Whether the input has already begun this literal or token.
    pub fn is_begun(&self) -> bool {
        self.matched.is_some()
    }

    /// Whether this stands for the end of the input.
    pub fn is_end(&self) -> bool {
        core::ptr::eq(self.terminal, &END)
    }

    pub(crate) fn is_quiet(&self) -> bool {
        self.terminal.quiet
    }

    /// Lists what the hints of an item set stand for, in the grammar's order.
    pub(crate) fn list(mut hints: Vec<Hint>, terminals: &'static [Terminal], may_end: bool) -> Vec<Self> {
        hints.sort_unstable();
        hints.dedup();
        let mut listed = Vec::new();
        let mut last_resort = Vec::new();
        for &hint in &hints {
            let (index, matched) = match hint {
                Hint::Before(index) | Hint::Awaits(index, _) => (index, None),
                Hint::Inside(index, matched) => (index, Some(matched)),
                Hint::After(_) => continue,
            };
            let holds = |hint| hints.binary_search(&hint).is_ok();
            let expected = Self { terminal: &terminals[usize::from(index)], matched };
            let inside_token = matched == Some(0);
            if inside_token && holds(Hint::Before(index)) {
                continue;
            }
            // That a finished token could also go on is rarely what the reader needs to know.
            if expected.terminal.quiet || (inside_token && holds(Hint::After(index))) {
                last_resort.push(expected);
            } else {
                listed.push(expected);
            }
        }
        if may_end {
            listed.push(Self { terminal: &END, matched: None });
        }
        if listed.is_empty() { last_resort } else { listed }
    }
}

impl Display for Expected {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Debug for Expected {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{self}", if self.is_begun() { "the rest of " } else { "" })
    }
}

impl PartialEq<&str> for Expected {
    fn eq(&self, name: &&str) -> bool {
        self.name() == *name
    }
}

/// Writes `a, b or c`, cutting a long list short.
pub(super) fn write_list(f: &mut Formatter<'_>, list: &[Expected]) -> fmt::Result {
    const MOST_SHOWN: usize = 10;
    let shown = if list.len() <= MOST_SHOWN { list } else { &list[..MOST_SHOWN - 2] };
    for (index, expected) in shown.iter().enumerate() {
        let separator = match index {
            0 => "",
            _ if index + 1 == list.len() => " or ",
            _ => ", ",
        };
        write!(f, "{separator}{expected:?}")?;
    }
    match list.len() - shown.len() {
        0 => Ok(()),
        others => write!(f, " or {others} others"),
    }
}
