//! The flat vector while it is written.
//!
//! A node may turn out to belong before some that are there already: in `f(x)`, `x` can be certain before it
//! is known what `f` is. Making room each time would take quadratic time on deep nesting. So late nodes are
//! appended, with a note of where they belong, and large moves are made together at the end.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use crate::error::bytes_of;
use crate::tables::LabelId;
use crate::tree::flat::{FlatNode, PostOrder};

/// The label of a node that stands for a trail with rivals. Its start is the trail, and it has the flat nodes
/// that the trail uses as its descendants.
pub(super) const STUB: LabelId = LabelId(u16::MAX);

/// Nodes that belong before the one at `to`. A move changes no node's number of descendants.
#[derive(Clone, Debug)]
pub(super) struct Move {
    pub from: Range<u32>,
    pub to: u32,
}

#[derive(Debug, Default)]
pub(super) struct Log {
    pub nodes: PostOrder,
    /// In the order of `from`.
    pub moves: Vec<Move>,
    /// The indices of the stubs, in order. No move passes one.
    pub stubs: Vec<u32>,
    /// The moves being made, each with where its nodes are in `lifted`.
    making: Vec<(Move, usize)>,
    lifted: Vec<FlatNode>,
}

impl Log {
    pub fn clear(&mut self) {
        self.nodes.0.clear();
        self.moves.clear();
        self.stubs.clear();
    }

    #[inline]
    pub fn memory(&self) -> usize {
        bytes_of(&self.nodes.0) + bytes_of(&self.moves) + bytes_of(&self.stubs)
    }

    pub fn has_stub_in(&self, range: Range<u32>) -> bool {
        self.stubs.get(self.stubs.partition_point(|&stub| stub < range.start)).is_some_and(|&stub| stub < range.end)
    }

    /// Makes the moves within a range of whole subtrees, and says whether there were any.
    pub fn put_in_order(&mut self, range: Range<u32>) -> bool {
        let [first, end] = [range.start, range.end].map(|bound| self.moves.partition_point(|it| it.from.start < bound));
        let nodes = &mut self.nodes.0;
        self.lifted.clear();
        for one in &self.moves[first..end] {
            self.making.push((one.clone(), self.lifted.len()));
            self.lifted.extend_from_slice(&nodes[one.from.start as usize..one.from.end as usize]);
        }
        // Of two moves to one place, the later was settled further out, and so comes first.
        self.making.sort_unstable_by_key(|(one, _)| (one.to, Reverse(one.from.start)));
        let mut holes = self.moves.drain(first..end).rev().peekable();
        let (mut read, mut write) = (range.end as usize, range.end as usize);
        let shift = |nodes: &mut [FlatNode], start: u32, read: usize, write: usize| {
            nodes.copy_within(start as usize..read, write - (read - start as usize));
            write - (read - start as usize)
        };
        while let Some((Move { from, to }, lifted)) = self.making.pop() {
            while let Some(hole) = holes.next_if(|hole| hole.from.start > to) {
                (write, read) = (shift(nodes, hole.from.end, read, write), hole.from.start as usize);
            }
            (write, read) = (shift(nodes, to, read, write) - from.len(), to as usize);
            nodes[write..write + from.len()].copy_from_slice(&self.lifted[lifted..lifted + from.len()]);
        }
        first < end
    }
}
