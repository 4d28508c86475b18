//! Origin records: who waits for a rule where it began. They are merged, shortened and reclaimed.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut, Range};

use super::recorder::Recorder;
use crate::error::bytes_of;
use crate::tables::{Machine, StateId};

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

/// How far a list of dependents is searched. Records that recur are near its front.
const MERGE_CANDIDATES: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Records<R: Recorder> {
    /// The root is added on first use, so that a short input allocates nothing.
    records: Vec<Record<R::Start>>,
    /// Items as they will be once the rule that they wait for is complete.
    waiters: Vec<Item<R::Tag>>,
    reclaim_at: usize,
    to_mark: Vec<RecordId>,
    kept_waiters: Vec<Item<R::Tag>>,
}

impl<R: Recorder> Records<R> {
    pub const fn new() -> Self {
        Self { records: Vec::new(), waiters: Vec::new(), reclaim_at: 0, to_mark: Vec::new(), kept_waiters: Vec::new() }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.records.clear();
        self.waiters.clear();
        self.reclaim_at = 0;
    }

    #[inline]
    pub fn memory(&self) -> usize {
        bytes_of(&self.records) + bytes_of(&self.waiters)
    }

    #[inline]
    pub fn ensure_root(&mut self) {
        if self.records.is_empty() {
            let root = self.open(R::Start::default());
            self.store(root, &[Self::root_waiter()]);
        }
    }

    #[inline]
    fn root_waiter() -> Item<R::Tag> {
        Item { origin: RecordId::ROOT, state: StateId::ACCEPT, tag: R::Tag::default() }
    }

    #[inline]
    pub fn next_id(&self) -> RecordId {
        RecordId(self.records.len() as u32)
    }

    #[inline]
    pub fn start(&self, id: RecordId) -> R::Start {
        self.records.get(id.0 as usize).map(|record| record.start).unwrap_or_default()
    }

    #[inline]
    pub fn waiters(&self, id: RecordId) -> &[Item<R::Tag>] {
        &self.waiters[self.waiter_range(id)]
    }

    #[inline]
    pub fn waiter_range(&self, id: RecordId) -> Range<usize> {
        let range = &self[id].waiters;
        range.start as usize..range.end as usize
    }

    /// The records for writing, beside the waiters of one of them.
    #[inline]
    pub fn split(&mut self, id: RecordId) -> Split<'_, R::Start, R::Tag> {
        let range = self.waiter_range(id);
        (&mut self.records, &self.waiters[range])
    }

    #[inline]
    pub fn sole_waiter(&self, id: RecordId) -> Option<Item<R::Tag>> {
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
    pub fn open(&mut self, start: R::Start) -> RecordId {
        let id = self.next_id();
        self.records.push(Record {
            waiters: 0..0,
            start,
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

    /// Gives an open record its waiters, and finds the record that will stand for it.
    #[inline]
    pub fn seal(
        &mut self,
        id: RecordId,
        waiters: &mut [Item<R::Tag>],
        machine: &Machine,
        recorder: &mut R,
    ) -> RecordId {
        // Left recursion makes records that refer to each other. Those stay as they are.
        let mut in_cycle = self[id].replacement == id;
        for waiter in &mut *waiters {
            let origin = &mut self[waiter.origin];
            if origin.replacement == RecordId::NONE {
                origin.replacement = waiter.origin;
            }
            in_cycle |= origin.waiters.is_empty() && origin.replacement == waiter.origin;
            waiter.origin = origin.replacement;
        }
        if in_cycle {
            return self.store(id, waiters);
        }
        if R::RECORDS {
            if let [waiter] = waiters {
                self.shorten_chain(waiter, machine, recorder);
            }
            return self.store(id, waiters);
        }
        let waiters = sort_distinct(waiters);
        let equal = match *waiters {
            // Leo's optimisation: a sole waiter with nothing left to match hands over its own origin.
            [Item { state: StateId::RETURN, origin, .. }] => Some(origin),
            _ if machine.merges_records => self.find_equal(waiters),
            _ => None,
        };
        if let Some(equal) = equal {
            self[id].replacement = equal;
            return equal;
        }
        self.store(id, waiters);
        self.link_dependent(id);
        id
    }

    /// Leo's optimisation for trees: the recorder keeps the nodes that a chain of waiters would close.
    fn shorten_chain(&self, waiter: &mut Item<R::Tag>, machine: &Machine, recorder: &mut R) {
        if machine.is_closing(waiter.state) {
            let outer = self.sole_waiter(waiter.origin).filter(|outer| outer.state == StateId::RETURN);
            let start = self[waiter.origin].start;
            *waiter = Item {
                origin: outer.map_or(waiter.origin, |outer| outer.origin),
                state: StateId::RETURN,
                tag: recorder.postpone(waiter.state, waiter.tag, start, outer.map(|outer| outer.tag)),
            };
        }
    }

    #[inline]
    fn store(&mut self, id: RecordId, waiters: &[Item<R::Tag>]) -> RecordId {
        let first = self.waiters.len() as u32;
        match *waiters {
            [waiter] => self.waiters.push(waiter),
            _ => self.waiters.extend_from_slice(waiters),
        }
        self[id].waiters = first..first + waiters.len() as u32;
        self[id].replacement = id;
        id
    }

    #[inline]
    fn find_equal(&self, waiters: &[Item<R::Tag>]) -> Option<RecordId> {
        let mut candidate = self[waiters.last()?.origin].first_dependent;
        for _ in 0..MERGE_CANDIDATES {
            if candidate == RecordId::NONE {
                break;
            }
            if self.waiters(candidate) == waiters {
                return Some(candidate);
            }
            candidate = self[candidate].next_dependent;
        }
        None
    }

    #[inline]
    fn link_dependent(&mut self, id: RecordId) {
        if let Some(&Item { origin, .. }) = self.waiters(id).last() {
            self[id].next_dependent = core::mem::replace(&mut self[origin].first_dependent, id);
        }
    }

    /// Whether enough records were added since the last time to pay for reclaiming again.
    #[inline]
    pub fn is_due_for_reclaiming(&self, slack: usize) -> bool {
        self.records.len() + self.waiters.len() > self.reclaim_at + slack
    }

    /// Drops the records that no item of `roots` reaches, and renumbers the rest.
    pub fn reclaim(&mut self, mut roots: [&mut [Item<R::Tag>]; 2]) {
        let size_before = self.records.len() + self.waiters.len();
        self.mark(roots.iter().flat_map(|items| items.iter().map(|item| item.origin)));
        let live = self.records.iter_mut().filter(|record| record.replacement != RecordId::NONE);
        for (number, record) in (0..).zip(live) {
            record.replacement = RecordId(number);
        }
        for item in roots.iter_mut().flat_map(|items| items.iter_mut()) {
            item.origin = self.resolve(item.origin);
        }

        self.kept_waiters.clear();
        for id in (0..self.next_id().0).map(RecordId) {
            if self.resolve(id) != RecordId::NONE {
                let first = self.kept_waiters.len() as u32;
                for &waiter in &self.waiters[self.waiter_range(id)] {
                    self.kept_waiters.push(Item { origin: self.resolve(waiter.origin), ..waiter });
                }
                self[id].waiters = first..self.kept_waiters.len() as u32;
                self[id].first_dependent = RecordId::NONE;
            }
        }
        self.waiters.clone_from(&self.kept_waiters);
        self.records.retain(|record| record.replacement != RecordId::NONE);
        if !R::RECORDS {
            (1..self.next_id().0).for_each(|id| self.link_dependent(RecordId(id)));
        }
        // While nesting only deepens there is nothing to free, so looking less often loses little.
        let size = self.records.len() + self.waiters.len();
        self.reclaim_at = (size + roots[1].len()) * if size > size_before / 4 * 3 { 4 } else { 2 };
    }

    fn mark(&mut self, roots: impl Iterator<Item = RecordId>) {
        for record in &mut self.records {
            record.replacement = RecordId::NONE;
        }
        self.to_mark.extend(roots.chain([RecordId::ROOT]));
        while let Some(id) = self.to_mark.pop() {
            if core::mem::replace(&mut self[id].replacement, id) == RecordId::NONE {
                let range = self.waiter_range(id);
                self.to_mark.extend(self.waiters[range].iter().map(|waiter| waiter.origin));
            }
        }
    }
}

#[inline]
fn sort_distinct<T: Ord + Copy>(values: &mut [T]) -> &[T] {
    if values.len() < 2 {
        return values;
    }
    values.sort_unstable();
    let mut kept = 1;
    for index in 1..values.len() {
        if values[index] != values[kept - 1] {
            values[kept] = values[index];
            kept += 1;
        }
    }
    &values[..kept]
}

impl<R: Recorder> Index<RecordId> for Records<R> {
    type Output = Record<R::Start>;

    #[inline]
    fn index(&self, id: RecordId) -> &Self::Output {
        &self.records[id.0 as usize]
    }
}

impl<R: Recorder> IndexMut<RecordId> for Records<R> {
    #[inline]
    fn index_mut(&mut self, id: RecordId) -> &mut Self::Output {
        &mut self.records[id.0 as usize]
    }
}
