//! The innermost loop: follows the cells that only scan one byte.
//!
//! Where a state treats all characters above ASCII alike, as the inside of a string does, their bytes are
//! scanned one by one like any others. So the input of a machine that `passes_wide` must be valid UTF-8.

use crate::tables::{Alphabet, Cell, Machine, Rows, StateId};

/// Skipping a run ends in a mispredicted branch, which the runs of a short input do not pay for.
const SHORTEST_INPUT_WITH_RUNS: usize = 256;
/// The bytes of a run that are looked up with no test for the end in between.
const BLOCK: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Scanner {
    pub alphabet: &'static Alphabet,
    pub machine: &'static Machine,
    dense: Rows<2>,
    columns: &'static [[u8; 4]; 256],
    runs: &'static [[u8; 4]; 256],
    /// The actions up to this one are taken as plain scans.
    last_plain: u16,
}

impl Scanner {
    #[inline]
    pub fn new(alphabet: &'static Alphabet, machine: &'static Machine, input_length: usize) -> Self {
        let last_plain = if input_length < SHORTEST_INPUT_WITH_RUNS { Cell::LAST_RUN } else { Cell::SCAN };
        Self { alphabet, machine, dense: machine.cells.dense, columns: machine.columns, runs: machine.runs, last_plain }
    }

    /// Scans a short input in a dense machine, and says whether that took all of it.
    #[inline(always)]
    pub fn scan_short(self, input: &[u8], offset: &mut usize, state: &mut StateId) -> bool {
        let (blocks, rest) = input.as_chunks::<4>();
        let mut scan = |bytes: &[u8]| {
            let mut row = state.0.into();
            for &byte in bytes {
                match self.dense_cell(byte, row) {
                    Some((target, ..=Cell::LAST_RUN)) => row = target,
                    _ => return false,
                }
            }
            (*offset, state.0) = (*offset + bytes.len(), row as u16);
            true
        };
        self.last_plain != Cell::SCAN && blocks.iter().all(|block| scan(block)) && scan(rest)
    }

    /// The target and the action, unless the machine is packed. The column depends on the input alone, so only
    /// one load waits for the state.
    #[inline(always)]
    fn dense_cell(self, byte: u8, row: usize) -> Option<(usize, u16)> {
        let column = self.dense.starting_at(u32::from_le_bytes(self.columns[usize::from(byte)]) as usize);
        (row < column.len()).then(|| (column.word(row, 0).into(), column.word(row, 1)))
    }

    /// Moves `offset` and `state` on, and returns the first cell that does something else.
    #[inline(always)]
    pub fn scan(self, input: &[u8], offset: &mut usize, state: &mut StateId) -> Option<Cell> {
        let mut row = usize::from(state.0);
        let stopped_by = loop {
            let Some(&byte) = input.get(*offset) else { break None };
            let (target, action) =
                self.dense_cell(byte, row).unwrap_or_else(|| packed_cell(self.alphabet, self.machine, byte, row));
            if action <= self.last_plain {
                *offset += 1;
            } else if action <= Cell::LAST_RUN {
                *offset = self.end_of_one_run(input, *offset + 1, action - 1);
            } else {
                break Some(Cell { target: StateId(target as u16), action });
            }
            row = target;
        };
        *state = StateId(row as u16);
        stopped_by
    }

    #[inline(always)]
    fn kinds_of(self, byte: u8) -> u32 {
        u32::from_le_bytes(self.runs[usize::from(byte)])
    }

    /// It may stop short, even inside a character, since the state's cells then go on.
    #[inline(always)]
    fn end_of_one_run(self, input: &[u8], mut offset: usize, kind: u16) -> usize {
        let stops = |&byte: &u8| self.kinds_of(byte) & 1 << kind == 0;
        while let Some(block) = input.get(offset..offset + BLOCK) {
            if let Some(length) = block.iter().position(stops) {
                return offset + length;
            }
            offset += BLOCK;
            // A vector's answer takes long to come, so short runs are left to the branch predictor.
            if let Some(sieve) = self.machine.sieves.get(kind.into()) {
                return sieve.pass(input, offset);
            }
        }
        offset
    }

    /// Skips the characters that continue all these kinds of run. No load waits for another, as the state stays the same.
    #[inline(always)]
    pub fn end_of_run(self, input: &[u8], mut offset: usize, kinds: u32) -> usize {
        let stops = |&byte: &u8| self.kinds_of(byte) & kinds != kinds;
        while let Some(block) = input.get(offset..offset + BLOCK) {
            match block.iter().position(stops) {
                Some(length) => return offset + length,
                None => offset += BLOCK,
            }
        }
        input[offset..].iter().position(stops).map_or(input.len(), |length| offset + length)
    }
}

#[inline(always)]
fn packed_cell(alphabet: &Alphabet, machine: &Machine, byte: u8, row: usize) -> (usize, u16) {
    let cell = machine.cell(alphabet.class_of_byte(byte), StateId(row as u16));
    (cell.target.0.into(), cell.action)
}
