//! The item-set loop, shared by recognition and trees.
//!
//! Earley's algorithm keeps a set of items at each position. For `[1,2]` and nearly all real input, the set has
//! one item, and then a plain stack does: that is the one-item loop. Where a cell offers a choice, the
//! stack is spilled into records, which several items can share, and general steps run until one item is
//! left again. A [`Source`] gives the classes, and a [`Tracer`] hears how each item came about.

mod general_step;
mod item_set;
mod one_item;
mod outranking;
mod probe;
mod records;
mod saving;
mod source;
mod tracer;

use alloc::vec::Vec;

use crate::input::Scanner;
use general_step::Scratch;
pub(crate) use one_item::Thread;
pub(crate) use probe::Probe;
use records::{Item, Record, RecordId, Records};
pub(crate) use saving::SavedSet;
use source::Characters;
pub(crate) use source::Source;
pub(crate) use tracer::{Level, Recognition, Tracer};

use crate::error::{Exceeded, Limits, Meter, bytes_of};
use crate::tables::{Alphabet, Cell, ClassId, Machine, StateId};
use crate::utf8::valid_length;

/// Little enough to stay in the cache, and to waste little before an early error.
const VALIDATED_AT_ONCE: usize = 16 * 1024;

/// Where and why the engine stopped short of a chunk's end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    /// The offset in the chunk. All before it is consumed.
    pub at: usize,
    /// `None` if no item can scan what stands there, or it is not a whole character.
    pub exceeded: Option<Exceeded>,
}

#[derive(Clone, Debug)]
pub(crate) struct Engine<T: Tracer> {
    alphabet: &'static Alphabet,
    pub machine: &'static Machine,
    /// The current item if the last scan left only one. Otherwise `items` holds them.
    only_item: Option<Item<T::Tag>>,
    items: Vec<Item<T::Tag>>,
    /// The first `depth` are the states that wait between the only item and its origin.
    stack: Vec<StateId>,
    depth: usize,
    records: Records<T>,
    /// The items of saved sets, whose records must not be reclaimed.
    saved: Vec<Item<T::Tag>>,
    scratch: Scratch<T>,

    /// The bytes consumed before the current chunk.
    offset: u64,
    pub meter: Meter,
    pub tracer: T,
}

impl<T: Tracer> Engine<T> {
    #[inline]
    pub fn new(
        alphabet: &'static Alphabet,
        machine: &'static Machine,
        entry: StateId,
        limits: Limits,
        tracer: T,
    ) -> Self {
        Self {
            alphabet,
            machine,
            only_item: Some(Self::first_item(entry)),
            items: Vec::new(),
            stack: Vec::new(),
            depth: 0,
            records: Records::new(),
            saved: Vec::new(),
            scratch: Scratch::new(),

            offset: 0,
            meter: Meter::new(limits),
            tracer,
        }
    }

    #[inline]
    fn first_item(entry: StateId) -> Item<T::Tag> {
        Item { origin: RecordId::ROOT, state: entry, tag: T::Tag::default() }
    }

    /// Starts again, and keeps the buffers.
    #[inline]
    pub fn reset(&mut self, entry: StateId) {
        self.only_item = Some(Self::first_item(entry));
        self.stack.clear();
        self.depth = 0;
        self.records.clear();
        self.saved.clear();
        self.scratch.set.clear();

        self.offset = 0;
        self.meter.work = 0;
    }

    /// Consumes a chunk of characters.
    #[inline]
    pub fn advance(&mut self, input: &[u8]) -> Result<(), Stop> {
        self.advance_before(input, ClassId::END)
    }

    /// Consumes characters that have one of the class `next` after them, which matters to a tracer alone.
    #[inline]
    pub fn advance_before(&mut self, input: &[u8], next: ClassId) -> Result<(), Stop> {
        if self.machine.passes_wide && !(input.len() < VALIDATED_AT_ONCE && input.is_ascii()) {
            return self.validate_and_advance(input, next);
        }
        self.advance_over_valid(input, next)
    }

    #[inline(never)]
    fn validate_and_advance(&mut self, input: &[u8], next: ClassId) -> Result<(), Stop> {
        let mut at = 0;
        while at < input.len() {
            // A tracer takes its input in one piece.
            let end = if T::TRACES { input.len() } else { input.len().min(at + VALIDATED_AT_ONCE) };
            let valid = &input[at..at + valid_length(&input[at..end])];
            if valid.is_empty() || (T::TRACES && valid.len() < input.len()) {
                return Err(Stop { at, exceeded: None });
            }
            self.advance_over_valid(valid, next).map_err(|stop| Stop { at: at + stop.at, ..stop })?;
            at += valid.len();
        }
        Ok(())
    }

    #[inline(always)]
    fn advance_over_valid(&mut self, input: &[u8], next: ClassId) -> Result<(), Stop> {
        let (mut at, scanner) = (0, Scanner::new(self.alphabet, self.machine, input.len()));
        // A short chunk often needs nothing but scans, and then spares the set-up of the full loop.
        let only_scans = !T::TRACES
            && self.only_item.as_mut().is_some_and(|item| scanner.scan_short(input, &mut at, &mut item.state));
        let outcome = match only_scans {
            true => Ok(()),
            false => self.consume(Characters { scanner, input, is_last: next == ClassId::END }, &mut at),
        };
        self.pass(at);
        match outcome {
            Ok(()) if at == input.len() => Ok(()),
            _ => Err(Stop { at, exceeded: outcome.err() }),
        }
    }

    /// Counts the bytes that a chunk has consumed.
    #[inline]
    pub fn pass(&mut self, length: usize) {
        self.offset += length as u64;
    }

    /// Reads on from `at` for as long as the source gives classes and some item scans them.
    #[inline(never)]
    pub fn consume(&mut self, mut source: impl Source, at: &mut usize) -> Result<(), Exceeded> {
        loop {
            if let Some(item) = self.only_item {
                let (item, outcome) = self.run_one_item(item, &mut source, at);
                self.only_item = Some(item);
                outcome?;
                if !(T::TRACES || source.read(self, at).is_some_and(|(class, _)| self.may_go_on(item, class))) {
                    return Ok(());
                }
                self.leave_one_item(item, *at)?;
            }
            if !self.run_general_steps(&mut source, at)? {
                return Ok(());
            }
            self.only_item = self.items.pop();
        }
    }

    /// Has the start rule begin after the skipped text at the start of the input.
    pub fn begin_at(&mut self, offset: usize) {
        self.records.ensure_root();
        self.records[RecordId::ROOT].start = T::start_at(offset);
    }

    /// Says that a source has skipped from `start` to `end`.
    #[inline]
    pub fn skip(&mut self, start: usize, end: usize) {
        if self.only_item.is_some() {
            self.tracer.skip_from(start, end);
        } else {
            self.items.iter_mut().for_each(|item| item.tag = T::after_gap(item.tag, start));
        }
    }

    /// Whether a general step could consume anything. A rejection then need not spill a deep stack.
    #[inline]
    fn may_go_on(&self, item: Item<T::Tag>, class: ClassId) -> bool {
        let mut callers = self.stack[..self.depth].iter().rev();
        let mut state = item.state;
        loop {
            match (self.machine.cell(class, state).action, callers.next()) {
                (Cell::COMPLETE, Some(&caller)) => state = caller,
                (action, _) => return action != Cell::DEAD,
            }
        }
    }

    fn leave_one_item(&mut self, item: Item<T::Tag>, at: usize) -> Result<(), Exceeded> {
        self.check_room_to_spill(at)?;
        let item = self.spill(item, at);
        self.only_item = None;
        self.items.clear();
        self.items.push(item);
        Ok(())
    }

    /// Takes general steps until one item is left, if that happens before they must stop.
    #[inline(never)]
    fn run_general_steps(&mut self, source: &mut impl Source, at: &mut usize) -> Result<bool, Exceeded> {
        while let Some((class, width)) = source.read(self, at) {
            // A sole item has only just left the one-item loop, for a cell that offers a choice.
            if self.items.len() > 1
                && let Some(kinds) = self.only_scan(class)
            {
                self.meter.work += self.items.len() as u64;
                source.pass(at, width);
                if kinds != 0 {
                    *at = source.end_of_run(*at, kinds);
                }
                self.check_limits(*at)?;
            } else if self.general_step(class, *at)? {
                source.pass(at, width);
            } else {
                break;
            }

            if self.items.len() == 1 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Ends a traced input of `length` bytes before the class `next`, and returns the ways in which it matches.
    pub fn finish(&mut self, length: usize, next: ClassId) -> Result<Option<T::Tag>, Exceeded> {
        self.offset = 0;
        self.close_set(next, length)?;
        let items = self.items.iter().copied().chain(self.scratch.set.iter());
        let accepting = items.filter(|item| item.state == StateId::ACCEPT);
        let root = accepting.map(|item| item.tag).reduce(|first, second| self.tracer.either(first, second));
        self.meter.work += self.tracer.end_set()?;
        Ok(root)
    }

    #[inline]
    fn reclaim_if_due(&mut self) {
        // Garbage must not be what passes a small limit.
        let affordable = self.meter.limits.memory() / (4 * size_of::<Record<T::Start>>());
        if self.records.is_due_for_reclaiming(affordable.min(self.machine.reclaim_slack as usize)) {
            self.records.reclaim([&mut self.items, &mut self.saved]);
        }
    }

    #[inline]
    pub fn memory(&self) -> usize {
        let items = bytes_of(&self.saved) + self.scratch.set.memory();
        items + bytes_of(&self.stack) + self.records.memory() + self.tracer.memory()
    }

    #[inline]
    pub fn check_limits(&self, at: usize) -> Result<(), Exceeded> {
        self.meter.check(self.offset + at as u64, self.memory())
    }

    /// Counts what a source has cost: some work, and the memory that it holds.
    pub fn spend(&mut self, at: usize, work: u64, memory: usize) -> Result<(), Exceeded> {
        self.meter.work += work;
        self.meter.check(self.offset + at as u64, self.memory().saturating_add(memory))
    }

    #[inline]
    fn check_room_to_spill(&self, at: usize) -> Result<(), Exceeded> {
        let per_frame = size_of::<Record<T::Start>>() + size_of::<Item<T::Tag>>();
        self.meter.check(self.offset + at as u64, self.memory().saturating_add(self.depth.saturating_mul(per_frame)))
    }
}
