//! Random numbers from the caller's bits.

pub(super) struct Random<'a> {
    bits: &'a mut dyn FnMut() -> u64,
    draws: u64,
}

impl<'a> Random<'a> {
    pub fn new(bits: &'a mut dyn FnMut() -> u64) -> Self {
        Self { bits, draws: 0 }
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        // Mixed with a count, so that a source with few or poor bits serves too.
        const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
        self.draws += 1;
        let bits = (self.bits)().wrapping_add(self.draws.wrapping_mul(ODD));
        let mixed = (bits ^ bits >> 31).wrapping_mul(ODD);
        ((u128::from(mixed) * u128::from(bound)) >> 64) as u64
    }

    pub fn index_below(&mut self, bound: usize) -> usize {
        self.below(bound as u64) as usize
    }
}
