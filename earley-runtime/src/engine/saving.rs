//! Saves item sets and returns to them. Records never change, so the items alone are enough.

use core::ops::Range;

use super::Engine;
use super::tracer::Recognition;
use crate::error::Exceeded;

/// A saved item set. Saved sets form a stack.
#[derive(Clone, Debug)]
pub(crate) struct SavedSet {
    items: Range<usize>,
    offset: u64,
    work: u64,
}

/// The most stack frames that saving may find still to be spilled.
const MOST_UNSPILLED: usize = 64;

impl Engine<Recognition> {
    /// Spills a deep stack now, so that the cost falls on the input that made it deep.
    #[inline]
    pub fn prepare_to_save(&mut self) -> Result<(), Exceeded> {
        if self.depth > MOST_UNSPILLED {
            self.check_room_to_spill(0)?;
            self.spill_in_place();
        }
        Ok(())
    }

    #[inline]
    pub fn save(&mut self) -> SavedSet {
        if self.depth > 0 {
            self.spill_in_place();
        }
        let first = self.saved.len();
        match self.only_item {
            Some(item) => self.saved.push(item),
            None => self.saved.extend_from_slice(&self.items),
        }
        SavedSet { items: first..self.saved.len(), offset: self.offset, work: self.meter.work }
    }

    fn spill_in_place(&mut self) {
        if let Some(item) = self.only_item.take() {
            self.items.clear();
            let item = self.spill(item, 0);
            self.items.push(item);
            self.reclaim_if_due();
            self.only_item = self.items.pop();
        }
    }

    #[inline]
    pub fn restore(&mut self, set: &SavedSet) {
        self.depth = 0;
        self.offset = set.offset;
        self.meter.work = set.work;
        self.only_item = match self.saved[set.items.clone()] {
            [item] => Some(item),
            ref several => {
                self.items.clear();
                self.items.extend_from_slice(several);
                None
            }
        };
    }

    /// Whether two saved sets have the same future, as far as merged records show it.
    pub fn are_same(&self, first: &SavedSet, second: &SavedSet) -> bool {
        self.saved[first.items.clone()] == self.saved[second.items.clone()]
    }

    /// The fewest bytes that make a sentence of a saved set, if no lookahead is in the way.
    pub fn distance_to_end(&mut self, set: &SavedSet) -> u64 {
        self.records.measure_distances(self.machine);
        self.saved[set.items.clone()]
            .iter()
            .map(|item| self.records.distance(item, self.machine))
            .min()
            .unwrap_or(u64::MAX)
    }

    /// Runs `trial`, and then returns to the present items and count of work.
    pub fn try_out<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        let here = self.save();
        let outcome = trial(self);
        self.restore(&here);
        self.saved.truncate(here.items.start);
        outcome
    }

    /// Forgets the sets saved after `last`, or all of them.
    #[inline]
    pub fn forget_after(&mut self, last: Option<&SavedSet>) {
        self.saved.truncate(last.map_or(0, |set| set.items.end));
    }

    /// Forgets all saved sets but these, which are in order.
    pub fn keep_only<'a>(&mut self, sets: impl Iterator<Item = &'a mut SavedSet>) {
        let mut end = 0;
        for set in sets {
            self.saved.copy_within(set.items.clone(), end);
            set.items = end..end + set.items.len();
            end = set.items.end;
        }
        self.saved.truncate(end);
    }
}
