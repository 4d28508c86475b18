//! Sets of characters and raw bytes.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

const LAST_CHAR: u32 = char::MAX as u32;
const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);

/// A set of units. A unit is a code point, or a raw byte above ASCII moved past Unicode.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet {
    /// Inclusive, sorted, apart from each other, and without surrogates.
    ranges: Vec<(u32, u32)>,
}

impl CharSet {
    /// What is added to a byte above ASCII to make its unit.
    pub const RAW: u32 = LAST_CHAR + 1;
    /// Stands for the end of the input, in the set of a lookahead.
    pub const END: u32 = Self::RAW + 0x100;

    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let around_surrogates =
            |(first, last): (u32, u32)| [(first, last.min(SURROGATES.0 - 1)), (first.max(SURROGATES.1 + 1), last)];
        let mut pieces: Vec<_> =
            ranges.into_iter().flat_map(around_surrogates).filter(|(first, last)| first <= last).collect();
        pieces.sort_unstable();
        pieces.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { ranges: pieces }
    }

    pub fn single(unit: u32) -> Self {
        Self::new([(unit, unit)])
    }

    pub fn any_char() -> Self {
        Self::new([(0, LAST_CHAR)])
    }

    pub fn of_bytes(first: u8, last: u8) -> Self {
        Self::new([
            (first.into(), last.min(0x7F).into()),
            (Self::RAW + u32::from(first.max(0x80)), Self::RAW + u32::from(last)),
        ])
    }

    /// All that one scan can consume.
    pub fn any_unit(is_binary: bool) -> Self {
        if is_binary { Self::of_bytes(0, 0xFF) } else { Self::any_char() }
    }

    pub fn unit_of_byte(byte: u8) -> u32 {
        u32::from(byte) + if byte.is_ascii() { 0 } else { Self::RAW }
    }

    pub fn of_unicode(class: &ClassUnicode) -> Self {
        Self::new(class.iter().map(|range| (range.start().into(), range.end().into())))
    }

    /// A character and those that Unicode's simple case folding makes equal to it.
    pub fn folded(character: char) -> Self {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        class.case_fold_simple();
        Self::of_unicode(&class)
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    pub fn has_raw_bytes(&self) -> bool {
        self.ranges.last().is_some_and(|&(_, last)| last >= Self::RAW)
    }

    /// Whether it has a character that takes several bytes.
    pub fn has_wide_chars(&self) -> bool {
        self.ranges.iter().any(|&(first, last)| last > 0x7F && first < Self::RAW)
    }

    pub fn with(&self, other: &Self) -> Self {
        Self::new(self.ranges.iter().chain(&other.ranges).copied())
    }

    pub fn without(&self, other: &Self) -> Self {
        let firsts = [0].into_iter().chain(other.ranges.iter().map(|&(_, last)| last + 1));
        let ends = other.ranges.iter().map(|&(first, _)| first).chain([u32::MAX]);
        let gaps = firsts.zip(ends).filter(|(first, end)| first < end);
        Self::new(
            gaps.flat_map(|(from, end)| {
                self.ranges.iter().map(move |&(first, last)| (first.max(from), last.min(end - 1)))
            }),
        )
    }
}

/// Writes the set as a class of the macro's notation.
impl std::fmt::Display for CharSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let unit = |unit: u32| {
            char::from_u32(unit).map_or_else(|| format!("b'\\x{:02X}'", unit - Self::RAW), |c| format!("{c:?}"))
        };
        let range = |&(first, last): &(u32, u32)| {
            if first == last { unit(first) } else { format!("{}..={}", unit(first), unit(last)) }
        };
        write!(f, "[{}]", self.ranges.iter().map(range).collect::<Vec<_>>().join(" | "))
    }
}
