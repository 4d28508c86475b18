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

/// The bytes that are validated at once, which the compiler does in vectors. With the three before, they fill some.
const BLOCK: usize = 256 - 3;

/// The length of the whole, valid characters that `text` begins with.
pub(crate) fn valid_length(text: &[u8]) -> usize {
    // A byte is judged by the three before it, so the first character or so is left to the library.
    let mut at = by_library(&text[..text.len().min(8)]);
    while at >= 3 && at < text.len() {
        let window = &text[at - 3..text.len().min(at + BLOCK)];
        if !window.is_ascii() && has_fault(window) {
            break;
        }
        at += window.len() - 3;
    }
    // The last character of those blocks may go on past them.
    let start = text[..at].iter().rposition(|&byte| !is_continuation(byte)).unwrap_or(0);
    start + by_library(&text[start..])
}

fn by_library(text: &[u8]) -> usize {
    str::from_utf8(text).map_or_else(|error| error.valid_up_to(), str::len)
}

/// Whether some byte after the first three cannot follow the three before it.
fn has_fault(window: &[u8]) -> bool {
    let earlier = window.iter().zip(&window[1..]);
    let faults = earlier.zip(window[2..].iter().zip(&window[3..])).map(|((&third, &second), (&first, &byte))| {
        let is_owed = first.saturating_sub(0xBF) | second.saturating_sub(0xDF) | third.saturating_sub(0xEF) != 0;
        // Overlong forms, surrogates and all that lies past Unicode show in the second byte: it is low after
        // E0 or F0, or else high after ED or F4.
        let (is_low, is_lowest) = ((byte as i8) < 0xA0_u8 as i8, (byte as i8) < 0x90_u8 as i8);
        let is_barred = (first.wrapping_add(0x0D * u8::from(is_low)) == 0xED)
            | (first.wrapping_add(4 * u8::from(is_lowest)) == 0xF4);
        let is_fault = (is_owed != is_continuation(byte)) | is_barred | (first & 0xFE == 0xC0);
        first.saturating_sub(0xF4) | if is_fault { u8::MAX } else { 0 }
    });
    faults.fold(0, |all, fault| all | fault) != 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn validating_agrees_with_the_standard_library() {
        let edges = [0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC2];
        let sequences = (0x80..=0xFF).flat_map(|lead| edges.map(|second| [lead, second, 0x80, 0xBF]));
        for (sequence, length) in sequences.flat_map(|it| [1, 2, 3, 4].map(|length| (it, length))) {
            for before in [0, 2, 6, 7, 8, BLOCK + 5, BLOCK + 6, BLOCK + 7] {
                let text = [&b"a".repeat(before), &sequence[..length], "aé語😀".repeat(7).as_bytes()].concat();
                for text in [&text[..], &text[..before + length]] {
                    let expected = str::from_utf8(text).map_or_else(|error| error.valid_up_to(), str::len);
                    assert_eq!(valid_length(text), expected, "{}", text.escape_ascii());
                }
            }
        }
    }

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
