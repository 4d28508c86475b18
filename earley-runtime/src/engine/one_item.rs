//! The loop for a set of one item: a scan is a look-up, a prediction a push, a completion a pop.

use super::Engine;
use super::records::{Item, RecordId};
use super::source::Source;
use super::tracer::Tracer;
use crate::error::Exceeded;
use crate::tables::{Shortcut, StateId};

/// The only item, with how much of the stack lies between it and its origin.
#[derive(Clone, Copy)]
pub(crate) struct Thread {
    pub state: StateId,
    depth: usize,
    origin: RecordId,
}

/// How many times nodes may be made between two looks at the memory limit.
const CLOSES_BETWEEN_CHECKS: u32 = 64;

impl<T: Tracer> Engine<T> {
    /// Runs from `at` for as long as there is exactly one thing to do, and leaves `at` there.
    ///
    /// When only recognizing, it stops with the item as its last scan left it, so that an error can
    /// list all that was expected.
    #[inline]
    pub(super) fn run_one_item(
        &mut self,
        item: Item<T::Tag>,
        source: &mut impl Source,
        at: &mut usize,
    ) -> (Item<T::Tag>, Result<(), Exceeded>) {
        let machine = self.machine;

        let mut offset = *at;
        let mut thread = Thread { state: item.state, depth: self.depth, origin: item.origin };
        let mut after_scan = (usize::MAX, thread);
        let mut closes = 0_u32;
        if let Err(exceeded) = self.tracer.enter(item.tag, self.records.start(item.origin), offset) {
            return (item, Err(exceeded));
        }

        let outcome = loop {
            let Some((cell, width)) = source.scan(self, &mut thread, &mut offset) else { break Ok(()) };
            let shortcut = machine.shortcut(cell);
            if shortcut.is_none() || (T::TRACES && shortcut.has(Shortcut::GREEDY) && !self.tracer.chooses()) {
                break Ok(());
            }
            if T::TRACES && shortcut.has(Shortcut::SKIP) {
                self.tracer.skip(offset);
            }
            if T::TRACES && shortcut.has(Shortcut::CLOSE) {
                self.tracer.close(machine.closes(shortcut), offset);
                closes = closes.wrapping_add(1);
                if closes.is_multiple_of(CLOSES_BETWEEN_CHECKS)
                    && let Err(exceeded) = self.check_limits(offset)
                {
                    break Err(exceeded);
                }
            }
            if shortcut.has(Shortcut::COMPLETE) {
                if !T::TRACES && after_scan.0 != offset {
                    after_scan = (offset, thread);
                }
                thread.state = cell.target;
                match self.pop(&mut thread, offset) {
                    Ok(true) => continue,
                    stopped => break stopped.map(drop),
                }
            }
            if shortcut.has(Shortcut::PUSH)
                && let Err(exceeded) = self.push(shortcut.resume, &mut thread.depth, offset)
            {
                break Err(exceeded);
            }
            if shortcut.has(Shortcut::SCAN) {
                source.pass(&mut offset, width);
                if T::TRACES && shortcut.run() != 0 {
                    offset = source.end_of_run(offset, shortcut.run());
                }
            }
            thread.state = cell.target;
        };

        if after_scan.0 == offset {
            thread = after_scan.1;
        }
        *at = offset;
        self.depth = thread.depth;
        (Item { state: thread.state, origin: thread.origin, tag: item.tag }, outcome)
    }

    /// Shows probes where the loop stands.
    #[inline]
    pub fn pause(&mut self, thread: Thread) {
        self.depth = thread.depth;
        self.only_item = self.only_item.map(|item| Item { state: thread.state, origin: thread.origin, ..item });
    }

    #[inline]
    fn push(&mut self, resume: StateId, depth: &mut usize, offset: usize) -> Result<(), Exceeded> {
        // A tail call needs no frame, unless the callee's nodes must know where they start.
        if T::TRACES || resume != StateId::RETURN {
            if *depth == self.stack.len() {
                self.grow_stack(offset)?;
            }
            self.stack[*depth] = resume;
            *depth += 1;
            self.tracer.push(offset);
        }
        Ok(())
    }

    #[cold]
    fn grow_stack(&mut self, offset: usize) -> Result<(), Exceeded> {
        // Small steps keep the count of memory close to the depth in use.
        let step = (self.stack.len() / 8).max(32);
        self.stack.resize(self.stack.len() + step, StateId::RETURN);
        self.check_limits(offset)
    }

    /// Resumes the caller, unless there are several.
    #[inline(always)]
    fn pop(&mut self, thread: &mut Thread, offset: usize) -> Result<bool, Exceeded> {
        if thread.depth > 0 {
            thread.depth -= 1;
            thread.state = self.stack[thread.depth];
            self.tracer.pop();
        } else if let Some(waiter) = self.records.sole_waiter(thread.origin) {
            (thread.state, thread.origin) = (waiter.state, waiter.origin);
            self.tracer.pop_record(waiter.tag, self.records.start(waiter.origin), offset)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Turns the stack under the only item into origin records, and returns the item as they leave it.
    pub(super) fn spill(&mut self, item: Item<T::Tag>, offset: usize) -> Item<T::Tag> {
        self.records.ensure_root();
        let mut origin = item.origin;
        let (mut tag, _) = self.tracer.leave(0, offset);
        for depth in 0..core::mem::take(&mut self.depth) {
            let waiter = Item { origin, state: self.stack[depth], tag };
            let start;
            (tag, start) = self.tracer.leave(depth + 1, offset);
            let record = self.records.open(start);
            origin = self.records.seal(record, &mut [waiter], self.machine, &mut self.tracer);
            self.tracer.seal(&mut self.records[record].start);
        }
        Item { origin, state: item.state, tag }
    }
}
