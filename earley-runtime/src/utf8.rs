//! Decodes UTF-8 that may be cut short.

use core::ops::RangeInclusive;

/// What some bytes begin with, as UTF-8.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Decoded {
    Char(char),
    /// The bytes end inside a character, which is one of these code points.
    Partial(RangeInclusive<u32>),
    Invalid,
}

#[inline]
pub(crate) fn decode(bytes: &[u8]) -> Decoded {
    // The bounds exclude overlong forms, surrogates and all that lies past Unicode.
    let (length, lowest, highest) = match bytes.first() {
        Some(&ascii @ 0..=0x7F) => return Decoded::Char(ascii.into()),
        Some(0xC2..=0xDF) => (2, 0x80, 0x7FF),
        Some(0xED) => (3, 0x800, 0xD7FF),
        Some(0xE0..=0xEF) => (3, 0x800, 0xFFFF),
        Some(0xF0..=0xF4) => (4, 0x1_0000, 0x10_FFFF),
        _ => return Decoded::Invalid,
    };
    let present = length.min(bytes.len());
    let mut bits = u32::from(bytes[0]) & (0x7F >> length);
    for &byte in &bytes[1..present] {
        if !is_continuation(byte) {
            return Decoded::Invalid;
        }
        bits = bits << 6 | u32::from(byte & 0x3F);
    }
    let missing_bits = 6 * (length - present);
    let first = (bits << missing_bits).max(lowest);
    let last = (((bits + 1) << missing_bits) - 1).min(highest);
    if first > last {
        Decoded::Invalid
    } else if present < length {
        Decoded::Partial(first..=last)
    } else {
        char::from_u32(bits).map_or(Decoded::Invalid, Decoded::Char)
    }
}

#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decoding_agrees_with_the_standard_library() {
        let edges = [0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0];
        for lead in 0x80..=0xFF {
            for (second, third) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
                for length in 1..=4 {
                    let bytes = &[lead, second, third, 0x80][..length];
                    let first_char = bytes.utf8_chunks().next().and_then(|c| c.valid().chars().next());
                    let cut_short = str::from_utf8(bytes).is_err_and(|e| e.error_len().is_none());
                    match decode(bytes) {
                        Decoded::Char(character) => assert_eq!(Some(character), first_char),
                        Decoded::Partial(_) => assert!(first_char.is_none() && cut_short),
                        Decoded::Invalid => assert!(first_char.is_none() && !cut_short),
                    }
                }
            }
        }
    }
}
