//! What an action is made from.

use alloc::vec::Vec;
use core::ops::Range;

use crate::tree::flat::Span;
use crate::tree::subject::Subject;

/// What a node leaves for the action above it.
pub(super) struct Slot<V> {
    /// The node's place in post-order, which tells whose descendant it is.
    pub node: u32,
    pub content: Content<V>,
}

pub(super) enum Content<V> {
    Value(V),
    /// Heads the next `slots` slots.
    Group {
        alternative: u16,
        span: Span,
        slots: u32,
    },
    Taken,
}

/// The values and groups within an alternative, from left to right.
///
/// The macro knows what each alternative holds, so generated code asks only for what is there.
pub struct Parts<'a, 'i, V> {
    pub(super) subject: &'a Subject<'i>,
    pub(super) alternative: u16,
    pub(super) span: Span,
    pub(super) slots: &'a mut [Slot<V>],
}

impl<'a, 'i, V> Parts<'a, 'i, V> {
    #[inline]
    fn take(&mut self, count: usize) -> &'a mut [Slot<V>] {
        let (taken, rest) = core::mem::take(&mut self.slots).split_at_mut(count);
        self.slots = rest;
        taken
    }

    #[inline]
    pub fn value(&mut self) -> V {
        match core::mem::replace(&mut self.take(1)[0].content, Content::Taken) {
            Content::Value(value) => value,
            _ => mismatch(),
        }
    }

    #[inline]
    pub fn group(&mut self) -> Self {
        let Content::Group { alternative, span, slots } = self.take(1)[0].content else { mismatch() };
        Self {
            subject: self.subject,
            alternative,
            span: span.ending_by(self.span.end),
            slots: self.take(slots as usize),
        }
    }

    #[inline]
    pub fn skip(&mut self) {
        if let Content::Group { slots, .. } = self.take(1)[0].content {
            self.take(slots as usize);
        }
    }

    #[inline]
    pub fn optional<T, F>(mut self, item: impl FnOnce(&mut Self) -> Result<T, F>) -> Result<Option<T>, F> {
        if self.slots.is_empty() { Ok(None) } else { item(&mut self).map(Some) }
    }

    #[inline]
    pub fn list<T, F>(
        mut self,
        skips_separators: bool,
        mut item: impl FnMut(&mut Self) -> Result<T, F>,
    ) -> Result<Vec<T>, F> {
        let (mut count, mut at) = (0_usize, 0);
        while let Some(slot) = self.slots.get(at) {
            at += if let Content::Group { slots, .. } = slot.content { 1 + slots as usize } else { 1 };
            count += 1;
        }
        let mut items = Vec::with_capacity(if skips_separators { count.div_ceil(2) } else { count });
        while !self.slots.is_empty() {
            if skips_separators && !items.is_empty() {
                self.skip();
            }
            items.push(item(&mut self)?);
        }
        Ok(items)
    }

    /// The same alternative's text, less so many bytes at its ends.
    #[inline]
    pub fn inner(&self, before: u32, after: u32) -> Self {
        let span = Span { start: self.span.start + before, end: self.span.end - after };
        Self { subject: self.subject, alternative: 0, span, slots: &mut [] }
    }

    #[inline]
    pub fn alternative(&self) -> u16 {
        self.alternative
    }

    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    #[inline]
    pub fn text(&self) -> &'i str {
        self.subject.text(self.span)
    }

    #[inline]
    pub fn bytes(&self) -> &'i [u8] {
        &self.subject.bytes[self.span()]
    }

    #[inline]
    pub fn character(&self) -> char {
        self.text().chars().next().unwrap_or_else(|| mismatch())
    }

    #[inline]
    pub fn byte(&self) -> u8 {
        self.bytes()[0]
    }
}

#[cold]
pub fn mismatch() -> ! {
    unreachable!("the actions and the tables are generated from the same grammar")
}
