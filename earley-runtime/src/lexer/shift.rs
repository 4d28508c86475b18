//! Gives each mark of indentation one byte of room.
//!
//! The engine and the forest tell by offsets whether something has matched, and a mark has no text. So the
//! engine counts in offsets that are shifted by one for each mark so far, and a tree's spans are mapped back.

use super::Lexeme;
use crate::tables::ClassId;
use crate::tree::flat::Span;
use crate::tree::mapping::{Mapping, Piece};

#[derive(Default)]
pub(crate) struct Shift {
    /// How many marks lie before the current lexeme.
    pub marks: usize,
    is_at_mark: bool,
    /// Where the terminals since the last mark begin.
    line_start: Option<usize>,
    /// The stretches between marks, for a tree.
    pub mapping: Mapping,
}

impl Shift {
    /// Moves past the current lexeme. If that was a mark, more may be due.
    #[inline(always)]
    pub(super) fn pass(&mut self) -> bool {
        self.marks += usize::from(self.is_at_mark);
        core::mem::take(&mut self.is_at_mark)
    }

    /// Shifts the lexeme that comes after one that ends at `last_end`.
    #[inline(always)]
    pub(super) fn apply(&mut self, Lexeme { class, start, end }: Lexeme, last_end: usize, maps: bool) -> Lexeme {
        let (start, end) = (start + self.marks, end + self.marks);
        if start < end {
            self.line_start.get_or_insert(start);
            return Lexeme { class, start, end };
        }
        if let Some(first) = self.line_start.take().filter(|_| maps) {
            self.mapping.pieces.push(Piece { span: Span::of(first..last_end), original: (first - self.marks) as u32 });
        }
        self.is_at_mark = class != ClassId::END;
        Lexeme { class, start, end: end + usize::from(self.is_at_mark) }
    }
}
