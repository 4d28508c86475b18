//! Tables of numbers as byte strings, which the compiler reads far faster than arrays of literals.

use core::ops::Range;

use super::StateId;

/// Rows of `N` words. A word has 16 bits, in little-endian order.
#[derive(Clone, Copy, Debug)]
pub struct Rows<const N: usize>(&'static [[[u8; 2]; N]]);

/// A number that takes two words.
#[inline]
pub(crate) fn wide(low: u16, high: u16) -> u32 {
    u32::from(high) << 16 | u32::from(low)
}

#[inline(always)]
fn words<const N: usize>(row: &[[u8; 2]; N]) -> [u16; N] {
    let mut words = [0; N];
    let mut index = 0;
    // Unlike `map`, this stays cheap in a debug build.
    while index < N {
        words[index] = u16::from_le_bytes(row[index]);
        index += 1;
    }
    words
}

impl<const N: usize> Rows<N> {
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self(bytes.as_chunks().0.as_chunks().0)
    }

    pub(crate) fn len(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> [u16; N] {
        words(&self.0[index])
    }

    #[inline(always)]
    pub(crate) fn word(self, index: usize, word: usize) -> u16 {
        u16::from_le_bytes(self.0[index][word])
    }

    #[inline(always)]
    pub(crate) fn starting_at(self, first: usize) -> Self {
        Self(&self.0[first..])
    }

    #[inline]
    pub(crate) fn range(self, range: Range<usize>) -> impl ExactSizeIterator<Item = [u16; N]> + DoubleEndedIterator {
        self.0[range].iter().map(words)
    }

    /// The rows after the one at `index`, which holds their number.
    #[inline]
    pub(crate) fn counted(self, index: usize) -> impl ExactSizeIterator<Item = [u16; N]> {
        self.0[index + 1..][..self.word(index, 0).into()].iter().map(words)
    }

    /// The index of the last row whose key is at most `bound`. The rows must be sorted by it.
    #[inline]
    pub(crate) fn last_at_most<K: Ord>(self, bound: K, key: impl Fn([u16; N]) -> K) -> Option<usize> {
        self.0.partition_point(|row| key(words(row)) <= bound).checked_sub(1)
    }
}

/// A row for each state, where many states have the same.
#[derive(Clone, Copy, Debug)]
pub struct PerState<const N: usize> {
    pub indices: Rows<1>,
    pub distinct: Rows<N>,
}

impl<const N: usize> PerState<N> {
    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.indices.len() == 0
    }

    #[inline]
    pub(crate) fn get(self, state: StateId) -> [u16; N] {
        self.distinct.get(self.indices.word(state.0.into(), 0).into())
    }
}

/// Takes a number from the start of `bytes`: seven bits of each, the lowest first, while the eighth is set.
pub(crate) fn take_number(bytes: &mut &[u8]) -> u32 {
    let mut number = 0;
    for shift in (0..).step_by(7) {
        let byte = bytes.split_off_first().map_or(0, |&byte| u32::from(byte));
        number |= (byte & 0x7F) << shift;
        if byte < 0x80 {
            break;
        }
    }
    number
}

/// A number for each byte, in little-endian order.
pub const fn by_byte<const WIDTH: usize>(bytes: &'static [u8]) -> &'static [[u8; WIDTH]; 256] {
    bytes.as_chunks().0.first_chunk().expect("the macro writes 256 entries")
}

/// Rows of `N` numbers or vectors.
pub const fn wide_rows<const WIDTH: usize, const N: usize>(bytes: &'static [u8]) -> &'static [[[u8; WIDTH]; N]] {
    bytes.as_chunks().0.as_chunks().0
}
