//! Gives a record its waiters, and merges it with an equal one or shortens its chain.

use super::{Item, RecordId, Records};
use crate::engine::Tracer;
use crate::tables::{Machine, StateId};

/// How far a list of dependents is searched. Records that recur are near its front.
const MERGE_CANDIDATES: usize = 32;

impl<T: Tracer> Records<T> {
    /// Gives an open record its waiters, and finds the record that will stand for it.
    #[inline(always)]
    pub fn seal(&mut self, id: RecordId, waiters: &mut [Item<T::Tag>], machine: &Machine, tracer: &mut T) -> RecordId {
        match *waiters {
            // Most records have one waiter, and with its length known every loop folds away.
            [waiter] => self.seal_with(id, &mut [waiter], machine, tracer),
            _ => self.seal_with(id, waiters, machine, tracer),
        }
    }

    #[inline(always)]
    fn seal_with(&mut self, id: RecordId, waiters: &mut [Item<T::Tag>], machine: &Machine, tracer: &mut T) -> RecordId {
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
        if T::TRACES {
            if let [waiter] = waiters {
                self.shorten_chain(waiter, machine, tracer);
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

    /// Leo's optimisation for trees: the tracer keeps the nodes that a chain of waiters would close.
    fn shorten_chain(&self, waiter: &mut Item<T::Tag>, machine: &Machine, tracer: &mut T) {
        if machine.is_closing(waiter.state) {
            let outer = self.sole_waiter(waiter.origin).filter(|outer| outer.state == StateId::RETURN);
            let start = self[waiter.origin].start;
            *waiter = Item {
                origin: outer.map_or(waiter.origin, |outer| outer.origin),
                state: StateId::RETURN,
                tag: tracer.postpone(waiter.state, waiter.tag, start, outer.map(|outer| outer.tag)),
            };
        }
    }

    #[inline(always)]
    fn find_equal(&self, waiters: &[Item<T::Tag>]) -> Option<RecordId> {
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
}

#[inline(always)]
fn sort_distinct<T: Ord + Copy>(values: &mut [T]) -> &[T] {
    if values.len() < 2 {
        return values;
    }
    crate::sort::sort(values);
    let mut kept = 1;
    for index in 1..values.len() {
        if values[index] != values[kept - 1] {
            values[kept] = values[index];
            kept += 1;
        }
    }
    &values[..kept]
}
