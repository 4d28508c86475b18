//! Names what stood at an error's position.

use core::fmt::{self, Display, Formatter};

use crate::text::{Quoted, char_start};
use crate::utf8::{Decoded, decode};

/// What stood where the input stopped matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Found {
    /// A character.
    Char(char),
    /// A byte above ASCII, in a grammar that reads raw bytes.
    Byte(u8),
    /// The end of the input.
    End,
    /// Bytes that are not UTF-8, starting with this one.
    InvalidUtf8(u8),
    /// A UTF-8 byte-order mark at the start of the input.
    ByteOrderMark,
    /// The start of an input that looks like UTF-16.
    Utf16,
    /// The first byte of a character whose other bytes have not been fed yet.
    PartialChar(u8),
    /// A terminal of several characters, under longest match.
    Terminal(Snippet),
    /// A line break, under `#![indentation]`.
    LineEnd,
    /// A line that is indented further than the one before.
    Indent,
    /// A line that ends a block.
    Dedent,
    /// A line that is indented less than the one before, and unlike any of the blocks that are open.
    UnmatchedDedent,
    /// A line whose depth depends on how wide a tab is.
    MixedTabs,
}

/// The text of a terminal. It displays in quotes, without the middle if it is longer than 120 bytes.
///
/// [`Error::span`](crate::Error::span) says where all of it stands in the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Snippet {
    bytes: [u8; Self::LONGEST],
    len: u8,
    /// Where the middle was, or 0 if the text is whole.
    cut: u8,
}

impl Snippet {
    const LONGEST: usize = 120;

    pub(super) fn new(text: &[u8]) -> Self {
        const EDGE: usize = 32;
        let (head, tail) = if text.len() <= Self::LONGEST {
            (&[][..], text)
        } else {
            (&text[..char_start(text, EDGE)], &text[char_start(text, text.len() - EDGE)..])
        };
        let mut bytes = [0; Self::LONGEST];
        bytes.iter_mut().zip(head.iter().chain(tail)).for_each(|(slot, &byte)| *slot = byte);
        Self { bytes, len: (head.len() + tail.len()) as u8, cut: head.len() as u8 }
    }

    pub(super) fn len(&self) -> usize {
        self.len.into()
    }
}

impl Display for Snippet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.bytes[..self.len.into()].split_at(self.cut.into()) {
            ([], whole) => Quoted(whole).fmt(f),
            (head, tail) => write!(f, "{}…{}", Quoted(head), Quoted(tail)),
        }
    }
}

impl fmt::Debug for Snippet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// The first bytes from an error's position on. A stream may deliver them after the error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Window {
    bytes: [u8; 4],
    len: u8,
}

impl Window {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.len)]
    }

    pub fn is_full(&self) -> bool {
        usize::from(self.len) == self.bytes.len()
    }

    /// Appends as much of `more` as fits.
    #[must_use]
    pub fn with(mut self, more: &[u8]) -> Self {
        for (slot, &byte) in self.bytes[usize::from(self.len)..].iter_mut().zip(more) {
            *slot = byte;
            self.len += 1;
        }
        self
    }
}

impl Found {
    pub(crate) fn terminal(text: &[u8]) -> Self {
        Self::Terminal(Snippet::new(text))
    }

    /// The fewest bytes that it takes.
    pub(crate) fn width(&self) -> usize {
        match self {
            Self::End | Self::Indent | Self::Dedent | Self::UnmatchedDedent | Self::MixedTabs => 0,
            Self::Char(character) => character.len_utf8(),
            Self::ByteOrderMark => 3,
            _ => 1,
        }
    }

    /// Names `bytes`, which stand at `offset`. They are all that is left if the input has `ended`.
    pub(crate) fn of(bytes: &[u8], offset: u64, binary: bool, ended: bool) -> Self {
        match *bytes {
            [] => Self::End,
            [byte @ 0x80..=0xFF, ..] if binary => Self::Byte(byte),
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] if offset == 0 => Self::Utf16,
            // Without a mark, UTF-16 shows as ASCII with a zero in every other byte.
            [0, 1..=0x7F, 0, ..] if offset <= 1 && !binary => Self::Utf16,
            [0xEF, 0xBB, 0xBF, ..] if offset == 0 => Self::ByteOrderMark,
            [first, ..] => match decode(bytes) {
                Decoded::Char(character) => Self::Char(character),
                Decoded::Partial(_) if !ended => Self::PartialChar(first),
                Decoded::Partial(_) | Decoded::Invalid => Self::InvalidUtf8(first),
            },
        }
    }
}

impl Display for Found {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Char(character) => Quoted(character.encode_utf8(&mut [0; 4]).as_bytes()).fmt(f),
            Self::Byte(byte) => write!(f, "byte 0x{byte:02X}"),
            Self::End => f.write_str("end of input"),
            Self::Terminal(text) => text.fmt(f),
            Self::LineEnd => f.write_str("end of line"),
            Self::Indent => f.write_str("an unexpected indent"),
            Self::Dedent => f.write_str("a dedent"),
            Self::UnmatchedDedent => f.write_str("a dedent to no open level of indentation"),
            Self::MixedTabs => f.write_str("tabs and spaces mixed so that the depth of the indentation is unclear"),
            Self::InvalidUtf8(byte) => write!(f, "invalid UTF-8 (byte 0x{byte:02X})"),
            Self::ByteOrderMark => f.write_str("a byte-order mark (remove it, or allow \"\\u{FEFF}\" in the grammar)"),
            Self::Utf16 => f.write_str("UTF-16 text (convert it to UTF-8)"),
            Self::PartialChar(byte) => write!(f, "a character that starts with byte 0x{byte:02X}"),
        }
    }
}
