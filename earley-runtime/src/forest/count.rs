//! Counts the trees of a forest without making them.

use core::fmt::{self, Display, Formatter};

use super::components::for_each_component;
use super::packed::Packed;
use super::sequences::SetId;
use crate::chart::graph::NodeId;

/// How many trees a [`Forest`](crate::Forest) holds. Larger counts compare as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum TreeCount {
    /// Exactly this many.
    Exact(u128),
    /// Finitely many, but more than a `u128` holds.
    TooMany,
    /// Infinitely many: a rule derives itself, or an empty node can be repeated.
    Infinite,
}

impl TreeCount {
    /// The count, if it is exact.
    pub fn exact(self) -> Option<u128> {
        if let Self::Exact(count) = self { Some(count) } else { None }
    }

    fn combine(self, other: Self, operation: impl Fn(u128, u128) -> Option<u128>) -> Self {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => operation(a, b).map_or(Self::TooMany, Self::Exact),
            _ => self.max(other),
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        self.combine(other, u128::checked_add)
    }

    /// Neither count may be zero.
    fn times(self, other: Self) -> Self {
        self.combine(other, u128::checked_mul)
    }
}

impl Display for TreeCount {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(count) => count.fmt(f),
            Self::TooMany => f.pad("too many to count"),
            Self::Infinite => f.pad("infinite"),
        }
    }
}

pub(super) fn count_trees(packed: &Packed<'_>) -> TreeCount {
    let sequences = &packed.sequences;
    if packed.nodes.iter().any(|node| node.is_endless) {
        return TreeCount::Infinite;
    }
    let children = |node: NodeId| packed.node(node).children;
    let parts = |set| sequences.edges(SetId(set)).iter().flat_map(|&(node, before)| [children(node).0, before.0]);
    // A set that is needed before it is counted lies on a cycle, and so passes on this first value.
    let mut counts = alloc::vec![TreeCount::Infinite; sequences.len()];
    for_each_component(sequences.len(), [packed.root.0], parts, |members| {
        if let [set] = *members {
            let count_of = |set: SetId| counts[set.0 as usize];
            let by_edge = sequences
                .edges(SetId(set))
                .iter()
                .map(|&(node, before)| count_of(children(node)).times(count_of(before)));
            counts[set as usize] =
                by_edge.fold(TreeCount::Exact(sequences.holds_empty(SetId(set)).into()), TreeCount::plus);
        }
    });
    counts[packed.root.0 as usize]
}
