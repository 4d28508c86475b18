//! A hash table of indices whose keys are stored elsewhere. `alloc` has no hash map.

use alloc::vec::Vec;

#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    id: u32,
}

const VACANT: Slot = Slot { hash: 0, id: u32::MAX };

#[derive(Clone, Debug, Default)]
pub(crate) struct IdTable {
    /// Empty, or a power of two in length and at most half full.
    slots: Vec<Slot>,
    len: usize,
}

pub(crate) fn hash_words(words: impl IntoIterator<Item = u64>) -> u32 {
    let mix = |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (words.into_iter().fold(0, mix) >> 32) as u32
}

pub(crate) fn word(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

impl IdTable {
    /// The stored index whose key matches, or `None` after storing `new`.
    pub fn find_or_insert(&mut self, hash: u32, new: u32, matches: impl Fn(usize) -> bool) -> Option<u32> {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        let at = self.probe(hash, matches);
        if self.slots[at].id != VACANT.id {
            return Some(self.slots[at].id);
        }
        self.slots[at] = Slot { hash, id: new };
        self.len += 1;
        None
    }

    pub fn clear(&mut self) {
        if self.len > 0 {
            self.slots.fill(VACANT);
            self.len = 0;
        }
    }

    pub fn memory(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }

    fn probe(&self, hash: u32, matches: impl Fn(usize) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots[at];
            if slot.id == VACANT.id || (slot.hash == hash && matches(slot.id as usize)) {
                return at;
            }
            at = (at + 1) & mask;
        }
    }

    fn grow(&mut self) {
        let larger = alloc::vec![VACANT; (2 * self.slots.len()).max(16)];
        for slot in core::mem::replace(&mut self.slots, larger) {
            if slot.id != VACANT.id {
                let at = self.probe(slot.hash, |_| false);
                self.slots[at] = slot;
            }
        }
    }
}
