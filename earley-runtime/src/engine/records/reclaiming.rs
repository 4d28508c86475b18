//! Frees the records that no live item reaches, so that memory follows depth and not length.

use super::{Item, RecordId, Records};
use crate::engine::Tracer;

impl<T: Tracer> Records<T> {
    /// Whether enough records were added since the last time to pay for reclaiming again.
    #[inline]
    pub fn is_due_for_reclaiming(&self, slack: usize) -> bool {
        self.records.len() + self.waiters.len() > self.reclaim_at + slack
    }

    /// Drops the records that no item of `roots` reaches, and renumbers the rest.
    pub fn reclaim(&mut self, roots: [&mut [Item<T::Tag>]; 2]) {
        let size_before = self.records.len() + self.waiters.len();
        let saved_items = roots[1].len();
        if self.mark(roots.iter().flat_map(|items| items.iter().map(|item| item.origin))) < self.records.len() {
            self.compact(roots);
        }
        // While nesting only deepens there is nothing to free, so looking less often loses little.
        let size = self.records.len() + self.waiters.len();
        self.reclaim_at = (size + saved_items) * if size > size_before / 4 * 3 { 4 } else { 2 };
    }

    fn compact(&mut self, mut roots: [&mut [Item<T::Tag>]; 2]) {
        let live = self.records.iter_mut().filter(|record| record.replacement != RecordId::NONE);
        for (number, record) in (0..).zip(live) {
            record.replacement = RecordId(number);
        }
        for item in roots.iter_mut().flat_map(|items| items.iter_mut()) {
            item.origin = self.resolve(item.origin);
        }

        self.distances.clear();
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
        if !T::TRACES {
            (1..self.next_id().0).for_each(|id| self.link_dependent(RecordId(id)));
        }
    }

    /// Makes each live record its own replacement, and counts them.
    fn mark(&mut self, roots: impl Iterator<Item = RecordId>) -> usize {
        let mut live = 0;
        for record in &mut self.records {
            record.replacement = RecordId::NONE;
        }
        self.to_mark.extend(roots.chain([RecordId::ROOT]));
        while let Some(id) = self.to_mark.pop() {
            if core::mem::replace(&mut self[id].replacement, id) == RecordId::NONE {
                live += 1;
                let range = self.waiter_range(id);
                self.to_mark.extend(self.waiters[range].iter().map(|waiter| waiter.origin));
            }
        }
        live
    }
}
