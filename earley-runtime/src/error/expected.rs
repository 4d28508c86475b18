//! Names what may come next, in the grammar's own words.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

use crate::sort::sort;
use crate::tables::{Hint, Rank, Tables, Terminal};

/// A message shows no more than this many.
pub(super) const MOST_SHOWN: usize = 10;

/// A literal, class, token or labelled rule that may come next, or the end of the input.
///
/// It displays as [`name`](Self::name), and compares equal to that string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Expected {
    pub(super) terminal: &'static Terminal,
    /// `Some` if the input stops inside the terminal. For a literal, the bytes matched so far.
    matched: Option<u16>,
}

static END: Terminal = Terminal { name: "end of input", literal: None, rank: Rank::Closer, pair: 0 };

impl Expected {
    /// A token's name, a rule's label, a literal or class as the grammar writes it, or `end of input`.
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
        self.terminal.rank == Rank::Quiet
    }

    pub(crate) fn is_closer(&self) -> bool {
        self.terminal.rank == Rank::Closer && self.terminal.pair != 0
    }

    /// Lists what the hints of an item set stand for. A crowd has the likeliest first, as has any list under
    /// longest match. The rest is in the grammar's order.
    pub(crate) fn list(mut hints: Vec<Hint>, tables: &'static Tables, may_end: bool) -> Vec<Self> {
        let terminals = tables.terminals;
        // Users see only whether a token is begun.
        for hint in &mut hints {
            if let Hint::Inside(index, matched) = hint
                && terminals[usize::from(*index)].literal.is_none()
            {
                *matched = 0;
            }
        }
        sort(&mut hints);
        hints.dedup();
        let holds = |hint| hints.binary_search(&hint).is_ok();
        let (mut is_covered, mut is_useful) =
            (alloc::vec![false; terminals.len()], alloc::vec![false; terminals.len()]);
        for [label, covered] in tables.covered.range(0..tables.covered.len()) {
            if holds(Hint::Before(label)) && holds(Hint::Before(covered)) {
                (is_covered[usize::from(covered)], is_useful[usize::from(label)]) = (true, true);
            }
        }
        let mut listed = Vec::new();
        let mut last_resort = Vec::new();
        for &hint in &hints {
            let (index, matched) = match hint {
                Hint::Before(index) | Hint::Awaits(index, _) => (index, None),
                Hint::Inside(index, matched) => (index, Some(matched)),
                Hint::After(_) | Hint::Reserved | Hint::Parted => continue,
            };
            let expected = Self { terminal: &terminals[usize::from(index)], matched };
            let inside_token = matched == Some(0);
            let is_idle_label = expected.terminal.rank == Rank::Label && !is_useful[usize::from(index)];
            let is_replaced = matched.is_none() && is_covered[usize::from(index)];
            if is_idle_label || is_replaced || (inside_token && holds(Hint::Before(index))) {
                continue;
            }
            // That a finished token could also go on is rarely what the reader needs to know.
            if expected.is_quiet() || (inside_token && holds(Hint::After(index))) {
                last_resort.push(expected);
            } else {
                listed.push(expected);
            }
        }
        let mut end = may_end.then_some(Self { terminal: &END, matched: None });
        let is_crowd = listed.len() + end.iter().len() > MOST_SHOWN;
        listed.extend(end.take_if(|_| is_crowd));
        if is_crowd || tables.lexer.is_some() {
            // The library's stable sort would add several kilobytes to every program.
            for end in 1..listed.len() {
                let place = listed[..end].partition_point(|it| it.terminal.rank <= listed[end].terminal.rank);
                (place..end).rev().for_each(|index| listed.swap(index, index + 1));
            }
        }
        listed.extend(end);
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
