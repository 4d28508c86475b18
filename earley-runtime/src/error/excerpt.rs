//! Prints the line of an error with a caret under it.

use alloc::string::String;
use core::fmt::{self, Display, Formatter};

use crate::text::char_start;

/// How many bytes of a long line to show on each side of the caret.
const REACH: usize = 48;

pub(super) struct Excerpt<'a> {
    pub input: &'a [u8],
    pub offset: usize,
    pub line: u64,
}

impl Display for Excerpt<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (before, after) = self.input.split_at(self.offset.min(self.input.len()));
        let before = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let after = after.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let after = after.strip_suffix(b"\r").unwrap_or(after);

        let from = char_start(before, before.len().saturating_sub(REACH));
        let to = char_start(after, after.len().min(REACH));
        let left = String::from(if from > 0 { "…" } else { "" }) + &printable(&before[from..]);
        let right = printable(&after[..to]) + if to < after.len() { "…" } else { "" };
        let indent: usize = left.chars().map(width).sum();
        let gutter = self.line.ilog10() as usize + 1;
        write!(f, "{} | {left}{right}\n{:gutter$} | {:indent$}^", self.line, "", "")
    }
}

/// Replaces what would move a terminal's cursor or reorder its text.
fn printable(bytes: &[u8]) -> String {
    let mut shown = String::new();
    for character in String::from_utf8_lossy(bytes).chars() {
        match character {
            '\t' => shown.push_str("    "),
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => shown.push(char::REPLACEMENT_CHARACTER),
            _ if character.is_control() => shown.push(char::REPLACEMENT_CHARACTER),
            _ => shown.push(character),
        }
    }
    shown
}

/// The terminal cells that a character fills, for the common combining and wide blocks.
fn width(character: char) -> usize {
    match u32::from(character) {
        0x300..=0x36F | 0x200B..=0x200F | 0xFE00..=0xFE0F | 0xFEFF => 0,
        0x1100..=0x115F | 0x2E80..=0xA4CF | 0xAC00..=0xD7A3 | 0xF900..=0xFAFF => 2,
        0xFF01..=0xFF60 | 0x1_F300..=0x1_FAFF | 0x2_0000..=0x3_FFFD => 2,
        _ => 1,
    }
}
