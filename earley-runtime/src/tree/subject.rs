//! The input and the grammar that a tree or a forest speaks of.

use super::flat::Span;
use crate::tables::{Label, LabelId, Tables};

#[derive(Clone, Copy)]
pub(crate) struct Subject<'i> {
    pub tables: &'static Tables,
    /// An index into the tables' start rules.
    pub start: usize,
    pub bytes: &'i [u8],
    /// The input again if it is UTF-8, which it is unless the grammar reads raw bytes.
    text: Option<&'i str>,
}

impl<'i> Subject<'i> {
    pub fn new(tables: &'static Tables, start: usize, bytes: &'i [u8]) -> Self {
        Self { tables, start, bytes, text: str::from_utf8(bytes).ok() }
    }

    /// The text of a span, or U+FFFD if it is not UTF-8.
    #[inline]
    pub fn text(&self, span: Span) -> &'i str {
        let checked = self.text.and_then(|text| text.get(span.range()));
        checked.unwrap_or_else(|| str::from_utf8(&self.bytes[span.range()]).unwrap_or("\u{FFFD}"))
    }

    #[inline]
    pub fn label(&self, label: LabelId) -> &'static Label {
        self.tables.trees.label(label)
    }

    #[inline]
    pub fn alternative(&self, label: LabelId, span: Span) -> usize {
        self.tables.alternative(self.label(label), &self.bytes[span.range()])
    }

    #[inline]
    pub fn name(&self, label: LabelId) -> &'static str {
        self.tables.rule_names[usize::from(self.label(label).rule)]
    }
}
