//! Maps spans back to the input, where a parser has read terminals that are not in it.
//!
//! After `insert ")"` in `f(a; g();`, all that follows lies one further on. A node is mapped to the first and
//! the last real text in it, so it has nothing invented, deleted or skipped at its ends.

use alloc::vec::Vec;

use super::flat::Span;

/// Real text in what the parser has read, and where it starts in the input.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub span: Span,
    pub original: u32,
}

impl Piece {
    fn back(&self, at: u32) -> u32 {
        self.original + (at.clamp(self.span.start, self.span.end) - self.span.start)
    }
}

#[derive(Default)]
pub(crate) struct Mapping {
    /// In order.
    pub pieces: Vec<Piece>,
    pub input_length: u32,
}

impl Mapping {
    /// A span with no real text becomes an empty one, before the next.
    pub fn back(&self, span: Span) -> Span {
        let Span { start, end } = span;
        let first = self.pieces.get(self.pieces.partition_point(|piece| piece.span.end <= start));
        let last = self.pieces[..self.pieces.partition_point(|piece| piece.span.start < end)].last();
        let from = first.map_or(self.input_length, |piece| piece.back(start));
        Span { start: from, end: last.map_or(0, |piece| piece.back(end)).max(from) }
    }

    /// It is quick for spans that come in the order of their ends, and mostly lie within one piece, as nodes do.
    pub fn move_back<'a>(&self, spans: impl Iterator<Item = &'a mut Span>) {
        let mut rest = &self.pieces[..];
        for span in spans {
            while let [_, next, ..] = rest
                && next.span.start < span.end
            {
                rest = &rest[1..];
            }
            *span = match rest.first() {
                Some(piece) if piece.span.start <= span.start && span.start < piece.span.end => {
                    Span { start: piece.back(span.start), end: piece.back(span.end) }
                }
                _ => self.back(*span),
            };
        }
    }
}
