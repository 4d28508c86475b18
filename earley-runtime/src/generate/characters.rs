//! Picks a character of a class.

use alloc::vec::Vec;

use super::Speller;
use super::random::Random;
use crate::tables::{Alphabet, ClassId};

pub(super) struct Characters {
    binary: bool,
    /// For each class, the first and last code point of its ranges, in order.
    ranges: Vec<Vec<(u32, u32)>>,
}

impl Characters {
    pub fn new(alphabet: &Alphabet) -> Self {
        let mut ranges = alloc::vec![Vec::new(); alphabet.class_count.into()];
        for byte in 0..=u8::MAX {
            ranges[usize::from(alphabet.class_of_byte(byte).0)].push((byte.into(), byte.into()));
        }
        let mut wide = (0..alphabet.ranges.len()).map(|index| alphabet.range(index)).peekable();
        while let Some((first, class)) = wide.next() {
            ranges[usize::from(class.0)].push((first, wide.peek().map_or(char::MAX.into(), |&(next, _)| next - 1)));
        }
        Self { binary: alphabet.binary, ranges }
    }

    /// `None` for a raw byte.
    fn character(&self, point: u32) -> Option<char> {
        char::from_u32(point).filter(|_| !self.binary)
    }

    fn width(&self, point: u32) -> u64 {
        self.character(point).map_or(1, |character| character.len_utf8() as u64)
    }
}

impl Speller for Characters {
    fn narrowest(&self, class: ClassId) -> u64 {
        self.width(self.ranges[usize::from(class.0)][0].0)
    }

    fn write(&mut self, class: ClassId, spare: u64, random: &mut Random<'_>, text: &mut Vec<u8>) {
        let ranges = &self.ranges[usize::from(class.0)];
        let (first, last) = ranges[random.index_below(ranges.len())];
        let point = Some(first + random.below(u64::from(last - first) + 1) as u32);
        let point = point.filter(|&point| self.width(point) <= self.narrowest(class) + spare).unwrap_or(ranges[0].0);
        match self.character(point) {
            Some(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            None => text.push(point as u8),
        }
    }
}
