//! A set of items that finds duplicates without hashing or clearing.

use alloc::vec::Vec;

use super::records::{Item, Record};
use super::tracer::Tracer;
use crate::error::bytes_of;

#[derive(Clone, Copy, Debug)]
struct Entry<Tag> {
    item: Item<Tag>,
    /// The serial number of the previous item with the same origin.
    previous: u64,
}

/// Every item ever added has a serial number, so one that is left in a record from an earlier set
/// is recognised by being too small.
#[derive(Clone, Debug)]
pub(super) struct ItemSet<T: Tracer> {
    entries: Vec<Entry<T::Tag>>,
    first_serial: u64,
}

impl<T: Tracer> ItemSet<T> {
    pub const fn new() -> Self {
        Self { entries: Vec::new(), first_serial: 1 }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.first_serial += self.entries.len() as u64 + 1;
        self.entries.clear();
    }

    #[inline]
    pub fn memory(&self) -> usize {
        bytes_of(&self.entries)
    }

    /// Differs from one set to the next.
    #[inline]
    pub fn stamp(&self) -> u64 {
        self.first_serial
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Item<T::Tag>> {
        self.entries.get(index).map(|entry| entry.item)
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Item<T::Tag>> {
        self.entries.iter().map(|entry| entry.item)
    }

    /// Adds an item that later ones are not compared with.
    #[inline]
    pub fn push(&mut self, item: Item<T::Tag>) {
        self.entries.push(Entry { item, previous: 0 });
    }

    /// Adds an item whose origin is `record`, which `absorbs` did not find.
    #[inline]
    pub fn insert(&mut self, item: Item<T::Tag>, record: &mut Record<T::Start>) {
        let serial = self.first_serial + self.entries.len() as u64;
        let previous = core::mem::replace(&mut record.newest_item, serial);
        self.entries.push(Entry { item, previous });
    }

    /// Whether `merge` succeeds on one of the inserted items whose origin is `record`.
    #[inline]
    pub fn absorbs(&mut self, record: &Record<T::Start>, mut merge: impl FnMut(&mut Item<T::Tag>) -> bool) -> bool {
        let mut serial = record.newest_item;
        while serial >= self.first_serial {
            let entry = &mut self.entries[(serial - self.first_serial) as usize];
            if merge(&mut entry.item) {
                return true;
            }
            serial = entry.previous;
        }
        false
    }

    /// Adds the item at `place` as derived by `way`, or adds the way to the item if it is there.
    #[inline]
    pub fn add(&mut self, place: Item<T::Tag>, way: T::Way, record: &mut Record<T::Start>, tracer: &mut T) {
        if !self.absorbs(record, |item| item.state == place.state && tracer.merge(item.tag, way)) {
            self.insert(Item { tag: tracer.admit(way), ..place }, record);
        }
    }
}
