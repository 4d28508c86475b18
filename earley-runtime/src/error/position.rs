//! Counts offsets, lines and columns.

use core::fmt::{self, Display, Formatter};

use crate::tables::Alphabet;
use crate::utf8::is_continuation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub offset: u64,
    pub line: u64,
    pub column: u64,
}

impl Display for Position {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// Small enough to count in byte-wide vector lanes.
const BLOCK: usize = 128;

impl Position {
    pub const START: Self = Self { offset: 0, line: 1, column: 1 };

    #[must_use]
    pub fn after(mut self, text: &[u8], alphabet: &Alphabet) -> Self {
        self.pass(text, alphabet);
        self
    }

    /// Moves past `text`, which the grammar has matched. In binary input every byte is a column.
    #[inline]
    pub fn pass(&mut self, text: &[u8], &Alphabet { binary, single_line, .. }: &Alphabet) {
        self.offset += text.len() as u64;
        if single_line {
            self.column += text.len() as u64;
            return;
        }
        let (blocks, rest) = text.as_chunks::<BLOCK>();
        if !blocks.is_empty() {
            self.count_blocks(blocks, binary);
        }
        self.count_bytes(rest, binary);
    }

    fn count_blocks(&mut self, blocks: &[[u8; BLOCK]], binary: bool) {
        let newlines = |block| count(block, |byte| byte == b'\n');
        let mut last_line = blocks;
        if let Some(last) = blocks.iter().rposition(|block| newlines(block) > 0) {
            self.line += blocks[..last].iter().map(newlines).sum::<u64>();
            self.count_bytes(&blocks[last], binary);
            last_line = &blocks[last + 1..];
        }
        for block in last_line {
            self.column += BLOCK as u64 - if binary { 0 } else { count(block, is_continuation) };
        }
    }

    #[inline]
    fn count_bytes(&mut self, bytes: &[u8], binary: bool) {
        for &byte in bytes {
            if byte == b'\n' {
                self.line += 1;
                self.column = 1;
            } else {
                self.column += u64::from(binary || !is_continuation(byte));
            }
        }
    }
}

#[inline]
fn count(block: &[u8; BLOCK], counts: impl Fn(u8) -> bool) -> u64 {
    block.iter().map(|&byte| u8::from(counts(byte))).sum::<u8>().into()
}
