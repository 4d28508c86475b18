//! Passes over a long run a vector at a time.
//!
//! The inside of a JSON string is all bytes from the blank on, less `"` and `\`. The macro describes a run as
//! such a range with holes where it can. The test then needs no table, so the compiler makes vector
//! instructions of it.

const LANES: usize = 16;

/// The first byte of the range, how far the last lies past that, and three holes, each once for every lane.
type Row = [[u8; LANES]; 5];

#[derive(Clone, Copy, Debug)]
pub struct Sieves(pub &'static [Row]);

impl Sieves {
    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> Option<Sieve> {
        self.0.get(index).map(Sieve)
    }
}

/// What passes is in the run, though not all of the run need pass.
#[derive(Clone, Copy)]
pub(crate) struct Sieve(&'static Row);

impl Sieve {
    /// The first byte from `offset` on that does not pass, or one near the end.
    #[inline(always)]
    pub fn pass(self, text: &[u8], mut offset: usize) -> usize {
        let Self([first, reach, holes @ ..]) = self;
        while let Some(block) = text.get(offset..offset + LANES) {
            let mut stops = [0; LANES];
            for (lane, &byte) in block.iter().enumerate() {
                let is_hole = (byte == holes[0][lane]) | (byte == holes[1][lane]) | (byte == holes[2][lane]);
                stops[lane] =
                    byte.wrapping_sub(first[lane]).saturating_sub(reach[lane]) | if is_hole { u8::MAX } else { 0 };
            }
            match u128::from_le_bytes(stops) {
                0 => offset += LANES,
                stops => return offset + stops.trailing_zeros() as usize / 8,
            }
        }
        offset
    }
}
