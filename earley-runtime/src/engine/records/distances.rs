//! How far each record is from the end of a sentence. Recovery steers by it when it closes what is open.

use super::{Item, RecordId, Records};
use crate::engine::Recognition;
use crate::tables::{Machine, StateId};

impl Records<Recognition> {
    /// Measures the records that are new since the last time.
    pub fn measure_distances(&mut self, machine: &Machine) {
        self.ensure_root();
        while self.distances.len() < self.records.len() {
            // A waiter's origin is older than its record, unless both began at one place.
            let first = self.distances.len();
            let mut end = first + 1;
            while self.distances.len() < end {
                let origins = self.waiters(RecordId(self.distances.len() as u32)).iter().map(|it| it.origin.0 as usize);
                end = origins.fold(end, |end, origin| end.max(origin + 1));
                self.distances.push(u64::MAX);
            }
            let mut is_settled = false;
            while !core::mem::replace(&mut is_settled, true) {
                for index in first..end {
                    let least = self.waiters(RecordId(index as u32)).iter().map(|it| self.distance(it, machine)).min();
                    if let Some(least) = least.filter(|&least| least < self.distances[index]) {
                        (self.distances[index], is_settled) = (least, false);
                    }
                }
            }
        }
    }

    /// The item's origin must be measured.
    pub fn distance(&self, item: &Item<()>, machine: &Machine) -> u64 {
        match item.state {
            StateId::ACCEPT => 0,
            state => machine.shortest(state).saturating_add(self.distances[item.origin.0 as usize]),
        }
    }
}
