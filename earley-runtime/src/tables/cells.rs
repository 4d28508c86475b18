//! What each state does on each class, in far less room than a full table.
//!
//! Most of a state's row is dead, or repeats one cell. So in a *packed* machine a state keeps each of its cells once,
//! and shares with many others a *pattern* that says which of them a class has:
//!
//! ```text
//! class     a    b    c    (    end
//! row       →7   →7   →9   dead complete
//! pattern   3    3    4    0    1          cells  →7 →9
//! ```
//!
//! That takes three loads in a row, where a full table takes one. So a small machine stays *dense*.

use super::{ClassId, Rows, StateId};

#[derive(Debug)]
pub struct Cells {
    pub class_count: u16,
    pub state_count: u16,
    /// Class by class, each with a cell for every state. It is empty if the machine is packed.
    pub dense: Rows<2>,
    /// For each state: where its pattern begins, and where in `distinct` its indices count from. A state with too
    /// many cells for a pattern points past them all, and has its whole row there.
    pub packed: &'static [[[u8; 4]; 2]],
    pub patterns: &'static [u8],
    pub distinct: Rows<2>,
}

/// The indices below this are of cells that all states have in common: dead, complete and decode.
const COMMON: usize = 3;

impl Cells {
    #[inline(always)]
    pub(crate) fn get(&self, class: ClassId, state: StateId) -> Cell {
        let (class, state) = (usize::from(class.0), usize::from(state.0));
        let Some(&[pattern, first]) = self.packed.get(state) else {
            return Cell::new(self.dense.get(class * usize::from(self.state_count) + state));
        };
        let (pattern, first) = (u32::from_le_bytes(pattern) as usize, u32::from_le_bytes(first) as usize);
        let Some(&index) = self.patterns.get(pattern + class) else { return self.without_pattern(first + class) };
        let index = usize::from(index);
        Cell::new(self.distinct.get(core::hint::select_unpredictable(index < COMMON, index, first + index)))
    }

    #[cold]
    fn without_pattern(&self, index: usize) -> Cell {
        Cell::new(self.distinct.get(COMMON + index))
    }
}

/// What a state does when it sees a class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cell {
    /// Where the action's scan leads, or else where its shortcut leads.
    pub target: StateId,
    pub action: u16,
}

/// The first actions of every machine, which the one-item loop need not look up.
impl Cell {
    pub const SCAN: u16 = 0;
    /// From 1 to this, a scan into a state that loops on the bytes of that kind of run.
    pub const LAST_RUN: u16 = 32;
    pub const COMPLETE: u16 = 33;
    pub const DECODE: u16 = 34;
    pub const DEAD: u16 = 35;

    #[inline(always)]
    pub fn new([target, action]: [u16; 2]) -> Self {
        Self { target: StateId(target), action }
    }

    /// For a plain scan, a bit for the kind of run that its target loops on, or 0.
    #[inline]
    pub fn run(self) -> u32 {
        (1_u64 << self.action >> 1) as u32
    }
}
