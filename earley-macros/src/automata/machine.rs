//! The tables of one machine, as `earley_runtime`'s `tables` module defines them.

use crate::lower::plain::{Hint, Label, LabelId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    Predict { rule: usize, entry: usize, resume: usize },
    Jump(usize),
    Close(LabelId, usize),
    Skip(usize),
    Complete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shortcut {
    None,
    Scan,
    Push(usize),
    PushAndScan(usize),
    Jump,
    Close(LabelId),
    Skip,
    Complete,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub shortcut: Shortcut,
    pub scans: bool,
    pub steps: Vec<Step>,
}

/// What a state does when it sees a class.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub target: u16,
    pub action: u16,
}

impl Cell {
    pub const SCAN: u16 = 0;
    pub const RUN: u16 = 1;
    pub const COMPLETE: u16 = 2;
    pub const DECODE: u16 = 3;
    pub const DEAD: u16 = 4;
}

#[derive(Debug)]
pub struct Machine {
    /// Class by class, each with a cell for every state.
    pub cells: Vec<Cell>,
    pub state_count: usize,
    pub actions: Vec<Action>,
    pub entries: Vec<usize>,
    pub rule_count: usize,
    pub labels: Vec<Label>,
    pub closing_states: Vec<usize>,
    pub merges_records: bool,
    pub reclaim_slack: u32,
}

impl Machine {
    pub fn cell_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(4 * self.cells.len());
        for &Cell { target, action } in &self.cells {
            bytes.extend_from_slice(&(u32::from(target) | u32::from(action) << 16).to_le_bytes());
        }
        bytes
    }
}

/// What error messages and generation need to know about the recognizer's states.
#[derive(Debug)]
pub struct StateFacts {
    pub hint_sets: Vec<Vec<Hint>>,
    /// For each state, the index of its hints and the fewest bytes that finish its rule.
    pub states: Vec<(usize, u32)>,
}
