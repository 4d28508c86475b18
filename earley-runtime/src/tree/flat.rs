//! Trees as flat vectors, where a subtree is a slice.

use alloc::vec::Vec;
use core::ops::{Index, Range};

use crate::tables::LabelId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The input must be shorter than 4 GiB.
    #[inline]
    pub fn of(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn len(self) -> u32 {
        self.end - self.start
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// An empty node after skipped text may lie past its parent's end, and is moved back to it.
    #[inline]
    pub fn ending_by(self, end: u32) -> Self {
        Self { start: self.start.min(end), end: self.end.min(end) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FlatNode {
    pub span: Span,
    pub descendants: u32,
    pub label: LabelId,
    /// Whether recovery inserted all of it.
    pub is_missing: bool,
}

impl FlatNode {
    #[inline]
    pub fn new(label: LabelId, span: Span, descendants: u32) -> Self {
        Self { span, descendants, label, is_missing: false }
    }
}

/// What it takes to put parents first. Both are empty between two trees.
#[derive(Default)]
pub(crate) struct Reordering {
    /// Going backwards, a parent is read before its descendants, and is written once they are.
    held: Vec<FlatNode>,
    /// One entry for each row of held nodes with the same first descendant: that, and where the row begins.
    rows: Vec<(usize, usize)>,
}

/// Nodes in the order in which they are completed: children before their parent.
#[derive(Clone, Debug, Default)]
pub(crate) struct PostOrder(pub Vec<FlatNode>);

impl PostOrder {
    #[inline]
    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    /// Growing by half, and not doubling, keeps the peak well below twice the finished tree.
    #[inline]
    pub fn reserve(&mut self, count: usize) {
        if self.0.capacity() - self.0.len() < count {
            self.0.reserve_exact(count + (self.0.len() / 2).max(32));
        }
    }

    /// Adds the parent of all nodes from `first_descendant` on.
    #[inline]
    pub fn close(&mut self, label: LabelId, span: Span, first_descendant: u32) {
        self.reserve(1);
        self.0.push(FlatNode::new(label, span, self.len() - first_descendant));
    }

    /// The indices of the outermost nodes in a range of whole subtrees, from the right.
    pub fn siblings_backwards(&self, range: Range<u32>) -> impl Iterator<Item = u32> {
        let before = move |end: u32| (end > range.start).then(|| end - 1);
        core::iter::successors(before(range.end), move |&index| before(self.descendants(index).start))
    }

    #[inline]
    pub fn descendants(&self, index: u32) -> Range<u32> {
        index - self[index].descendants..index
    }

    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        self.0.iter_mut().map(|node| &mut node.span)
    }

    /// Reorders the nodes in place, parents first.
    pub fn into_pre_order(self, Reordering { held, rows }: &mut Reordering) -> Vec<FlatNode> {
        let mut nodes = self.0;
        let (mut row, mut end, mut write) = ((usize::MAX, 0), u32::MAX, nodes.len());
        for read in (0..nodes.len()).rev() {
            let node = &mut nodes[read];
            if node.span.end > end {
                node.span = node.span.ending_by(end);
            }
            let first = read - node.descendants as usize;
            if first != read {
                if first != row.0 {
                    rows.push(core::mem::replace(&mut row, (first, held.len())));
                }
                end = node.span.end;
                held.push(*node);
                continue;
            }
            write -= 1;
            nodes[write] = nodes[read];
            if row.0 == read {
                write -= held.len() - row.1;
                for (slot, parent) in nodes[write..].iter_mut().zip(&held[row.1..]) {
                    *slot = *parent;
                }
                held.truncate(row.1);
                row = rows.pop().unwrap_or((usize::MAX, 0));
                end = held.last().map_or(u32::MAX, |parent| parent.span.end);
            }
        }
        nodes
    }
}

impl Index<u32> for PostOrder {
    type Output = FlatNode;

    #[inline]
    fn index(&self, index: u32) -> &FlatNode {
        &self.0[index as usize]
    }
}
