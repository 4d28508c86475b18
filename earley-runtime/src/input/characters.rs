//! Reads characters from bytes, and finds their classes.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::sort::sort;
use crate::tables::{Alphabet, ClassId};
use crate::utf8::{Decoded, decode};

impl Alphabet {
    /// The class and the width of the first character, if it is there whole.
    #[inline]
    pub(crate) fn read(&self, bytes: &[u8]) -> Option<(ClassId, usize)> {
        match self.class_of_byte(*bytes.first()?) {
            ClassId::UNDECODED => self.read_wide(bytes),
            class => Some((class, 1)),
        }
    }

    pub(crate) fn read_wide(&self, bytes: &[u8]) -> Option<(ClassId, usize)> {
        let Decoded::Char(character) = decode(bytes) else { return None };
        Some((self.range(self.range_of(character.into())).1, character.len_utf8()))
    }

    /// The classes of some code points above ASCII, possibly with repeats.
    pub(crate) fn classes_of(&self, points: RangeInclusive<u32>) -> impl Iterator<Item = ClassId> {
        (self.range_of(*points.start())..=self.range_of(*points.end())).map(|index| self.range(index).1)
    }

    /// One character for each class among some code points above ASCII.
    pub(crate) fn samples(&self, points: RangeInclusive<u32>) -> Vec<char> {
        let ranges = (self.range_of(*points.start())..=self.range_of(*points.end())).map(|index| self.range(index));
        let mut samples: Vec<(u16, char)> =
            ranges.filter_map(|(first, class)| Some((class.0, char::from_u32(first.max(*points.start()))?))).collect();
        sort(&mut samples);
        samples.dedup_by_key(|&mut (class, _)| class);
        samples.into_iter().map(|(_, sample)| sample).collect()
    }

    pub(crate) fn classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (ClassId::FIRST_REAL..self.class_count).map(ClassId)
    }
}
