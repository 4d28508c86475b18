//! The tables of one machine.

use super::endings::Ending;

use super::sieves::Sieve;
use crate::lower::plain::{Hint, Label, LabelId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    Predict {
        rule: usize,
        entry: usize,
        resume: usize,
    },
    Jump(usize),
    Close(LabelId, usize),
    /// A `Close` that only a forest takes.
    Outranked(LabelId, usize),
    Skip(usize),
    Complete,
}

impl Step {
    pub fn targets(&self) -> impl Iterator<Item = usize> + use<> {
        match *self {
            Self::Predict { entry, resume, .. } => [Some(entry), Some(resume)],
            Self::Jump(to) | Self::Close(_, to) | Self::Outranked(_, to) | Self::Skip(to) => [Some(to), None],
            Self::Complete => [None, None],
        }
        .into_iter()
        .flatten()
    }
}

/// The moves that the one-item loop can make from a cell without a choice, in this order. The default is none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shortcut {
    pub skips: bool,
    /// The innermost comes first.
    pub closes: Vec<LabelId>,
    /// The state to resume in.
    pub pushes: Option<usize>,
    pub scans: bool,
    pub completes: bool,
    /// Whether it passes over an outranked step, so that a forest cannot take it.
    pub is_greedy: bool,
    /// For a greedy scan, the kind of run that its target loops on.
    pub run: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub shortcut: Shortcut,
    pub scans: bool,
    pub steps: Vec<Step>,
}

/// What a state does when it sees a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub target: u16,
    pub action: u16,
}

impl Cell {
    pub const SCAN: u16 = 0;
    /// From 1 to this, a scan into a state that loops on the bytes of that kind of run.
    pub const LAST_RUN: u16 = 32;
    pub const COMPLETE: u16 = 33;
    pub const DECODE: u16 = 34;
    pub const DEAD: u16 = 35;

    pub const fn plain(target: usize, action: u16) -> Self {
        Self { target: target as u16, action }
    }
}

#[derive(Debug)]
pub struct Machine {
    /// For each state, a cell for each class.
    pub cells: Vec<Vec<Cell>>,
    /// Whether the runtime gets all of them, and not a packed form.
    pub is_dense: bool,

    pub actions: Vec<Action>,
    /// For each class, a bit for each kind of run that it continues.
    pub runs: Vec<u32>,
    /// For the first kinds of run.
    pub sieves: Vec<Sieve>,
    pub entries: Vec<usize>,
    pub rule_count: usize,
    pub labels: Vec<Label>,
    pub closing_states: Vec<usize>,
    /// For each state, the fewest bytes that finish its rule. It is empty if the machine makes nodes.
    pub shortest: Vec<u32>,
    /// For each state, if the machine makes nodes.
    pub endings: Vec<Vec<Ending>>,
    pub merges_records: bool,
    pub chooses_early: bool,
    pub most_moved: u32,
    pub reclaim_slack: u32,
}

/// What error messages need to know about the recognizer's states.
#[derive(Debug)]
pub struct StateHints {
    pub sets: Vec<Vec<Hint>>,
    /// For each state, an index into `sets`.
    pub of_state: Vec<usize>,
}
