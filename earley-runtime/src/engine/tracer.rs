//! What the item-set loop tells whoever builds trees.

use core::fmt::Debug;

use crate::error::Exceeded;
use crate::tables::{LabelId, StateId};

/// A rule that is running in each of two items, or is waiting above them, in the same state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level<Tag, Start> {
    pub state: StateId,
    pub tags: [Tag; 2],
    pub starts: [Start; 2],
}

/// Hears how each item is derived. Offsets count from the start of the input.
pub(crate) trait Tracer {
    /// Whether derivations matter. If not, items and records that mean the same are merged.
    const TRACES: bool;

    /// What an item has matched. The default is nothing.
    type Tag: Copy + Default + Debug + Ord;
    /// One way to derive an item, which may or may not be in the set already.
    type Way: Copy;
    /// Where the rule of a record began.
    type Start: Copy + Default + Debug;

    fn memory(&self) -> usize;
    /// Whether only the preferred derivation matters.
    fn chooses(&self) -> bool;
    fn start_at(offset: usize) -> Self::Start;

    fn jumped(tag: Self::Tag) -> Self::Way;
    fn skipped(&mut self, start: Self::Start, offset: usize) -> Self::Way;
    /// The labels come innermost first, and there is at least one.
    fn closed(
        &mut self,
        tag: Self::Tag,
        labels: impl Iterator<Item = LabelId>,
        start: Self::Start,
        offset: usize,
    ) -> Self::Way;
    fn completed(&mut self, waiter: Self::Tag, callee: Self::Tag, is_empty: bool, offset: usize) -> Self::Way;

    /// Tags a new item.
    fn admit(&mut self, way: Self::Way) -> Self::Tag;
    /// Adds a way to an admitted item, unless the two must stay apart.
    fn merge(&mut self, tag: Self::Tag, way: Self::Way) -> bool;
    fn scanned(tag: Self::Tag) -> Self::Tag;
    /// Tags an item after skipped text that began at `start`.
    fn after_gap(tag: Self::Tag, start: usize) -> Self::Tag;
    /// Tags an item that two scans led to.
    fn either(&mut self, first: Self::Tag, second: Self::Tag) -> Self::Tag;
    /// Says that no way will be added to the items admitted so far. It returns the work since it was last called.
    fn end_set(&mut self) -> Result<u64, Exceeded>;
    /// Whether the first of two items gives a tree that is at least as good, whatever follows `offset`. The
    /// levels run from the items up to the rule in which both began at one place.
    fn outranks(&mut self, levels: &[Level<Self::Tag, Self::Start>], offset: usize) -> Result<bool, Exceeded>;
    /// Says that a record's waiters are final, and need nothing that is traced later.
    fn seal(&mut self, start: &mut Self::Start);
    /// Tags a waiter that stands for one in a closing `state`, and for the `outer` ones like it.
    fn postpone(&mut self, state: StateId, tag: Self::Tag, start: Self::Start, outer: Option<Self::Tag>) -> Self::Tag;

    /// Takes over the only item for the one-item loop, which the remaining methods serve.
    fn enter(&mut self, tag: Self::Tag, start: Self::Start, offset: usize) -> Result<(), Exceeded>;
    fn push(&mut self, offset: usize);
    fn pop(&mut self);
    /// Completes a rule that began before the loop took over.
    fn pop_record(&mut self, waiter: Self::Tag, start: Self::Start, offset: usize) -> Result<(), Exceeded>;
    fn close(&mut self, labels: impl ExactSizeIterator<Item = LabelId>, offset: usize);
    /// Says that all that the running rule has matched is skipped text.
    fn skip(&mut self, offset: usize);
    fn skip_from(&mut self, start: usize, end: usize);
    /// Hands back the rule that runs at `depth`, for each depth in turn from 0.
    fn leave(&mut self, depth: usize, offset: usize) -> (Self::Tag, Self::Start);
}

/// Traces nothing, and compiles to nothing.
#[derive(Clone, Debug)]
pub(crate) struct Recognition;

#[rustfmt::skip]
impl Tracer for Recognition {
    const TRACES: bool = false;
    type Tag = ();
    type Way = ();
    type Start = ();

    #[inline] fn memory(&self) -> usize { 0 }
    #[inline] fn chooses(&self) -> bool { false }
    #[inline] fn start_at(_: usize) {}
    #[inline] fn jumped((): ()) {}
    #[inline] fn skipped(&mut self, (): (), _: usize) {}
    #[inline] fn closed(&mut self, (): (), _: impl Iterator<Item = LabelId>, (): (), _: usize) {}
    #[inline] fn completed(&mut self, (): (), (): (), _: bool, _: usize) {}
    #[inline] fn admit(&mut self, (): ()) {}
    #[inline] fn merge(&mut self, (): (), (): ()) -> bool { true }
    #[inline] fn scanned((): ()) {}
    #[inline] fn after_gap((): (), _: usize) {}
    #[inline] fn either(&mut self, (): (), (): ()) {}
    #[inline] fn end_set(&mut self) -> Result<u64, Exceeded> { Ok(0) }
    #[inline] fn outranks(&mut self, _: &[Level<(), ()>], _: usize) -> Result<bool, Exceeded> { Ok(false) }
    #[inline] fn seal(&mut self, (): &mut ()) {}
    #[inline] fn postpone(&mut self, _: StateId, (): (), (): (), _: Option<()>) {}
    #[inline] fn enter(&mut self, (): (), (): (), _: usize) -> Result<(), Exceeded> { Ok(()) }
    #[inline] fn push(&mut self, _: usize) {}
    #[inline] fn pop(&mut self) {}
    #[inline] fn pop_record(&mut self, (): (), (): (), _: usize) -> Result<(), Exceeded> { Ok(()) }
    #[inline] fn close(&mut self, _: impl ExactSizeIterator<Item = LabelId>, _: usize) {}
    #[inline] fn skip(&mut self, _: usize) {}
    #[inline] fn skip_from(&mut self, _: usize, _: usize) {}
    #[inline] fn leave(&mut self, _: usize, _: usize) -> ((), ()) { ((), ()) }
}
