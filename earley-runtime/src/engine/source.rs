//! Where the loop gets its classes from.

use super::tracer::Tracer;
use super::{Engine, Thread};
use crate::input::Scanner;
use crate::tables::{Cell, ClassId};

/// Characters or terminals. Either method may move `offset` past text that it skips.
pub(crate) trait Source {
    /// Follows the cells that only scan, and returns the first that does something else, with the width of
    /// its class. For trees, the end of the input has a cell too.
    fn scan<T: Tracer>(
        &mut self,
        engine: &mut Engine<T>,
        thread: &mut Thread,
        offset: &mut usize,
    ) -> Option<(Cell, usize)>;

    /// Moves past the class that the engine has scanned.
    #[inline(always)]
    fn pass(&mut self, offset: &mut usize, width: usize) {
        *offset += width;
    }

    /// Skips what continues all these kinds of run, or some of that.
    fn end_of_run(&self, offset: usize, _kinds: u32) -> usize {
        offset
    }

    /// The next class and its width.
    fn read<T: Tracer>(&mut self, engine: &mut Engine<T>, offset: &mut usize) -> Option<(ClassId, usize)>;
}

pub(super) struct Characters<'i> {
    pub scanner: Scanner,
    pub input: &'i [u8],
    /// Whether nothing follows `input`.
    pub is_last: bool,
}

impl Source for Characters<'_> {
    #[inline(always)]
    fn scan<T: Tracer>(&mut self, _: &mut Engine<T>, thread: &mut Thread, offset: &mut usize) -> Option<(Cell, usize)> {
        match self.scanner.scan(self.input, offset, &mut thread.state) {
            Some(Cell { action: Cell::DECODE, .. }) => {
                let (class, width) = self.scanner.alphabet.read_wide(&self.input[*offset..])?;
                Some((self.scanner.machine.cell(class, thread.state), width))
            }
            Some(cell) => Some((cell, 1)),
            None if T::TRACES && self.is_last => Some((self.scanner.machine.cell(ClassId::END, thread.state), 0)),
            None => None,
        }
    }

    #[inline]
    fn end_of_run(&self, offset: usize, kinds: u32) -> usize {
        self.scanner.end_of_run(self.input, offset, kinds)
    }

    #[inline]
    fn read<T: Tracer>(&mut self, _: &mut Engine<T>, offset: &mut usize) -> Option<(ClassId, usize)> {
        self.scanner.alphabet.read(&self.input[*offset..])
    }
}
