//! Trees as flat vectors, where a subtree is a slice.

use alloc::vec::Vec;
use core::ops::Range;

use crate::tables::LabelId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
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
}

/// Nodes in the order in which they are completed: children before their parent.
#[derive(Debug, Default)]
pub(crate) struct PostOrder(pub Vec<FlatNode>);

impl PostOrder {
    #[inline]
    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    /// Adds the parent of all nodes from `first_descendant` on.
    #[inline]
    pub fn close(&mut self, label: LabelId, span: Span, first_descendant: u32) {
        self.0.push(FlatNode { span, descendants: self.len() - first_descendant, label });
    }

    /// Reorders the nodes in place, parents first.
    pub fn into_pre_order(self) -> Vec<FlatNode> {
        let mut nodes = self.0;
        // Going backwards, a parent is read before its descendants, and is written once they are.
        let mut held: Vec<(FlatNode, usize)> = Vec::new();
        let mut write = nodes.len();
        for read in (0..nodes.len()).rev() {
            let mut node = nodes[read];
            if let Some((parent, _)) = held.last() {
                node.span = node.span.ending_by(parent.span.end);
            }
            if node.descendants > 0 {
                held.push((node, read - node.descendants as usize));
                continue;
            }
            write -= 1;
            nodes[write] = node;
            while let Some((parent, _)) = held.pop_if(|(_, first_descendant)| *first_descendant == read) {
                write -= 1;
                nodes[write] = parent;
            }
        }
        nodes
    }
}
