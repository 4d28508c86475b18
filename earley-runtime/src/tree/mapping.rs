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
        self.search(span).0
    }

    /// Also gives the piece that the span ends in.
    fn search(&self, Span { start, end }: Span) -> (Span, Option<Piece>) {
        let first = self.pieces.get(self.pieces.partition_point(|piece| piece.span.end <= start));
        let last = self.pieces[..self.pieces.partition_point(|piece| piece.span.start < end)].last();
        let from = first.map_or(self.input_length, |piece| piece.back(start));
        (Span { start: from, end: last.map_or(0, |piece| piece.back(end)).max(from) }, last.copied())
    }

    /// It is quick where a span lies in the same piece as the one before, as most nodes do.
    pub fn move_back<'a>(&self, spans: impl Iterator<Item = &'a mut Span>) {
        let mut last: Option<Piece> = None;
        for span in spans {
            match last {
                Some(Piece { span: Span { start, end }, original })
                    if start <= span.start && span.start < end && span.end <= end =>
                {
                    *span = Span { start: original + (span.start - start), end: original + (span.end - start) };
                }
                _ => (*span, last) = self.search(*span),
            }
        }
    }
}
