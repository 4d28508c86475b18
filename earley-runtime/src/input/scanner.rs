//! The innermost loop: follows the cells that only scan one byte.

use crate::tables::{Cell, Machine, Rows, StateId};

/// Skipping a run ends in a mispredicted branch, which the runs of a short input do not pay for.
const SHORTEST_INPUT_WITH_RUNS: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Scanner {
    cells: Rows<2>,
    columns: &'static [[u8; 4]; 256],
    runs: &'static [[u8; 4]; 256],
    /// The actions up to this one are taken as plain scans.
    last_plain: u16,
}

impl Scanner {
    #[inline]
    pub fn new(machine: &Machine, input_length: usize) -> Self {
        let last_plain = if input_length < SHORTEST_INPUT_WITH_RUNS { Cell::LAST_RUN } else { Cell::SCAN };
        Self { cells: machine.cells, columns: machine.columns, runs: machine.runs, last_plain }
    }

    /// Scans blocks of a short input with no test for its end in between.
    #[inline(always)]
    pub fn scan_blocks(self, input: &[u8], offset: &mut usize, state: &mut StateId) {
        for block in input.as_chunks::<4>().0.iter().take_while(|_| self.last_plain != Cell::SCAN) {
            let mut row = state.0;
            for &byte in block {
                let column = self.column(byte);
                if column.word(row.into(), 1) > Cell::LAST_RUN {
                    return;
                }
                row = column.word(row.into(), 0);
            }
            (*offset, state.0) = (*offset + block.len(), row);
        }
    }

    /// The column depends on the input alone, so only one load waits for the state.
    #[inline(always)]
    fn column(self, byte: u8) -> Rows<2> {
        self.cells.starting_at(u32::from_le_bytes(self.columns[usize::from(byte)]) as usize)
    }

    /// Moves `offset` and `state` on, and returns the first cell that does something else.
    #[inline(always)]
    pub fn scan(self, input: &[u8], offset: &mut usize, state: &mut StateId) -> Option<Cell> {
        let mut row = usize::from(state.0);
        let stopped_by = loop {
            let Some(&byte) = input.get(*offset) else { break None };
            let column = self.column(byte);
            let (target, action) = (column.word(row, 0), column.word(row, 1));
            if action <= self.last_plain {
                *offset += 1;
            } else if action <= Cell::LAST_RUN {
                *offset = self.end_of_run(input, *offset + 1, 1 << (action - 1));
            } else {
                break Some(Cell { target: StateId(target), action });
            }
            row = target.into();
        };
        *state = StateId(row as u16);
        stopped_by
    }

    /// Skips the bytes that continue all these kinds of run. No load waits for another, as the state stays the same.
    #[inline(always)]
    pub fn end_of_run(self, input: &[u8], mut offset: usize, kinds: u32) -> usize {
        let continues = |byte: u8| u32::from_le_bytes(self.runs[usize::from(byte)]) & kinds == kinds;
        while let Some(block) = input.get(offset..offset + 8) {
            match block.iter().position(|&byte| !continues(byte)) {
                Some(length) => return offset + length,
                None => offset += block.len(),
            }
        }
        offset
    }
}
