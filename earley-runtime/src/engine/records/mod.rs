//! Origin records: who waits for a rule where it began.
//!
//! In `((a))`, Earley's own algorithm would find who waits for the inner rule by looking through the item set of
//! offset 1. Here that set is gone. A prediction opens a *record*, its waiters are collected while the set is
//! closed, and it is then *sealed* and never changes. So items can share it, a checkpoint need not copy it, and two
//! records with the same waiters can become one.

mod distances;
mod reclaiming;
mod sealing;

use alloc::vec::Vec;
use core::ops::{Index, IndexMut, Range};

use super::tracer::Tracer;
use crate::error::bytes_of;
use crate::id_table::{hash_words, word};
use crate::tables::StateId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RecordId(pub u32);

impl RecordId {
    /// The origin of the start rule.
    pub const ROOT: Self = Self(0);
    const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item<Tag> {
    pub origin: RecordId,
    pub state: StateId,
    pub tag: Tag,
}

#[derive(Clone, Debug)]
pub(super) struct Record<Start> {
    waiters: Range<u32>,
    pub start: Start,
    /// For trees: equal for records whose waiters are in the same states, and so on up.
    pub shape: u32,
    /// The serial number of the newest item with this origin, for finding duplicates.
    pub newest_item: u64,
    /// The serial number of the item that last completed this record.
    pub completed_by: u64,
    /// The record to use in its place. `NONE` until it is sealed; also the mark while reclaiming.
    replacement: RecordId,
    /// The records whose youngest waiter has this origin form a list, where equal ones are sought.
    first_dependent: RecordId,
    next_dependent: RecordId,
}

type Split<'a, Start, Tag> = (&'a mut [Record<Start>], &'a [Item<Tag>]);

#[derive(Clone, Debug)]
pub(super) struct Records<T: Tracer> {
    /// The root is added on first use, so that a short input allocates nothing.
    records: Vec<Record<T::Start>>,
    /// Items as they will be once the rule that they wait for is complete.
    waiters: Vec<Item<T::Tag>>,
    reclaim_at: usize,
    to_mark: Vec<RecordId>,
    kept_waiters: Vec<Item<T::Tag>>,
    /// For the first records, the fewest bytes that end the input once their rule is complete. Only recovery asks.
    distances: Vec<u64>,
}

impl<T: Tracer> Records<T> {
    pub const fn new() -> Self {
        Self {
            records: Vec::new(),
            waiters: Vec::new(),
            reclaim_at: 0,
            to_mark: Vec::new(),
            kept_waiters: Vec::new(),
            distances: Vec::new(),
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.records.clear();
        self.waiters.clear();
        self.distances.clear();
        self.reclaim_at = 0;
    }

    #[inline]
    pub fn memory(&self) -> usize {
        bytes_of(&self.records) + bytes_of(&self.waiters)
    }

    #[inline]
    pub fn ensure_root(&mut self) {
        if self.records.is_empty() {
            let root = self.open(T::Start::default());
            self.store(root, &[Self::root_waiter()]);
        }
    }

    #[inline]
    fn root_waiter() -> Item<T::Tag> {
        Item { origin: RecordId::ROOT, state: StateId::ACCEPT, tag: T::Tag::default() }
    }

    #[inline]
    pub fn next_id(&self) -> RecordId {
        RecordId(self.records.len() as u32)
    }

    #[inline]
    pub fn start(&self, id: RecordId) -> T::Start {
        self.records.get(id.0 as usize).map(|record| record.start).unwrap_or_default()
    }

    #[inline]
    pub fn waiters(&self, id: RecordId) -> &[Item<T::Tag>] {
        &self.waiters[self.waiter_range(id)]
    }

    #[inline]
    pub fn waiter_range(&self, id: RecordId) -> Range<usize> {
        let range = &self[id].waiters;
        range.start as usize..range.end as usize
    }

    /// The records for writing, beside the waiters of one of them.
    #[inline]
    pub fn split(&mut self, id: RecordId) -> Split<'_, T::Start, T::Tag> {
        let range = self.waiter_range(id);
        (&mut self.records, &self.waiters[range])
    }

    #[inline]
    pub fn sole_waiter(&self, id: RecordId) -> Option<Item<T::Tag>> {
        if id == RecordId::ROOT {
            return Some(Self::root_waiter());
        }
        match *self.waiters(id) {
            [waiter] => Some(waiter),
            _ => None,
        }
    }

    /// Adds a record whose waiters are not all known yet.
    #[inline]
    pub fn open(&mut self, start: T::Start) -> RecordId {
        let id = self.next_id();
        self.records.push(Record {
            waiters: 0..0,
            start,
            shape: 0,
            newest_item: 0,
            completed_by: 0,
            replacement: RecordId::NONE,
            first_dependent: RecordId::NONE,
            next_dependent: RecordId::NONE,
        });
        id
    }

    /// The record that stands for a sealed one.
    #[inline]
    pub fn resolve(&self, id: RecordId) -> RecordId {
        self[id].replacement
    }

    #[inline]
    fn store(&mut self, id: RecordId, waiters: &[Item<T::Tag>]) -> RecordId {
        let first = self.waiters.len() as u32;
        match *waiters {
            [waiter] => self.waiters.push(waiter),
            _ => self.waiters.extend_from_slice(waiters),
        }
        self[id].waiters = first..first + waiters.len() as u32;
        self[id].replacement = id;
        if T::TRACES {
            // The least and the greatest are the same however often a waiter is there.
            let shape_of = |waiter: &Item<T::Tag>| hash_words([word(self[waiter.origin].shape, waiter.state.0.into())]);
            let (least, most) =
                waiters.iter().map(shape_of).fold((u32::MAX, 0), |(least, most), it| (least.min(it), most.max(it)));
            self[id].shape = least.rotate_left(7) ^ most;
        }
        id
    }

    #[inline]
    fn link_dependent(&mut self, id: RecordId) {
        if let Some(&Item { origin, .. }) = self.waiters(id).last() {
            self[id].next_dependent = core::mem::replace(&mut self[origin].first_dependent, id);
        }
    }
}

impl<T: Tracer> Index<RecordId> for Records<T> {
    type Output = Record<T::Start>;

    #[inline]
    fn index(&self, id: RecordId) -> &Self::Output {
        &self.records[id.0 as usize]
    }
}

impl<T: Tracer> IndexMut<RecordId> for Records<T> {
    #[inline]
    fn index_mut(&mut self, id: RecordId) -> &mut Self::Output {
        &mut self.records[id.0 as usize]
    }
}
