//! The limits, as they apply to the work on a whole input's trees.

use crate::error::{Exceeded, Meter};

#[derive(Debug)]
pub(crate) struct Budget {
    pub meter: Meter,
    pub length: u64,
    /// The memory that finished stages still hold.
    pub held: usize,
}

impl Budget {
    #[inline]
    pub fn spend(&mut self, steps: usize, memory: usize) -> Result<(), Exceeded> {
        self.meter.work += steps as u64;
        self.meter.check(self.length, self.held.saturating_add(memory))
    }
}
