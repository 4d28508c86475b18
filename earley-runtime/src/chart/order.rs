//! The order of preference among sequences of children.
//!
//! The order is kept when the same children are added at either end, so the best sequence of a
//! choice can be made from the best sequences of its parts.

use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};

use super::graph::{Graph, Term};
use crate::tables::Machine;

/// The lesser sequence is preferred.
pub(crate) fn compare(graph: &Graph, machine: &Machine, first: &[Term], second: &[Term]) -> Ordering {
    let nodes = |terms, transparent| nodes_of(graph, machine, terms, transparent);

    // The next child with text decides: the earliest start, the fewest empty children before it, the
    // longest. To have such a child is better than not to.
    let extents = |terms| {
        let mut empty_before = 0_u32;
        let with_end = nodes(terms, false).map(|node| Some(node.span)).chain([None]);
        with_end.filter_map(move |span| match span {
            Some(span) if span.is_empty() => {
                empty_before += 1;
                None
            }
            Some(span) => Some((span.start, core::mem::take(&mut empty_before), Reverse(span.end))),
            None => Some((u32::MAX, empty_before, Reverse(0))),
        })
    };
    let identities = |terms| {
        nodes(terms, false)
            .map(|node| (node.span, machine.label(node.label).rule, machine.label(node.label).alternative))
    };
    // Where the tree is the same, bindings take as much as they can from the left.
    let bindings = |terms| nodes(terms, true).map(|node| (Reverse(node.span.end), node.span.start, node.label));

    extents(first)
        .cmp(extents(second))
        .then_with(|| identities(first).cmp(identities(second)))
        .then_with(|| bindings(first).count().cmp(&bindings(second).count()))
        .then_with(|| bindings(first).cmp(bindings(second)))
}

fn nodes_of(
    graph: &Graph,
    machine: &Machine,
    terms: &[Term],
    transparent: bool,
) -> impl Iterator<Item = super::graph::GraphNode> {
    terms.iter().filter_map(move |term| match *term {
        Term::Node(id) => Some(graph.node(id)).filter(|node| machine.label(node.label).transparent == transparent),
        _ => None,
    })
}

/// A sequence of nodes that shares its parts with others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rope {
    /// Never a choice.
    Leaf(Term),
    Joined(u32),
}

#[derive(Debug, Default)]
pub(crate) struct Ropes {
    /// The two halves of each joined rope, and its length.
    joins: Vec<([Rope; 2], u32)>,
}

impl Ropes {
    pub fn clear(&mut self) {
        self.joins.clear();
    }

    pub fn memory(&self) -> usize {
        crate::error::bytes_of(&self.joins)
    }

    pub fn len(&self, rope: Rope) -> u32 {
        match rope {
            Rope::Leaf(term) => u32::from(term != Term::Empty),
            Rope::Joined(index) => self.joins[index as usize].1,
        }
    }

    pub fn join(&mut self, halves: [Rope; 2]) -> Rope {
        match halves {
            [Rope::Leaf(Term::Empty), only] | [only, Rope::Leaf(Term::Empty)] => only,
            [left, right] => {
                self.joins.push((halves, self.len(left).saturating_add(self.len(right))));
                Rope::Joined(self.joins.len() as u32 - 1)
            }
        }
    }

    /// Replaces the rope on top of `stack` by its halves, or returns the leaf that it is.
    fn unroll(&self, stack: &mut Vec<Rope>) -> Option<Term> {
        match stack.pop()? {
            Rope::Leaf(term) => Some(term).filter(|&term| term != Term::Empty),
            Rope::Joined(index) => {
                let [left, right] = self.joins[index as usize].0;
                stack.extend([right, left]);
                None
            }
        }
    }

    /// Empties `stack`, whose top rope comes first, into `terms`.
    pub fn flatten(&self, stack: &mut Vec<Rope>, terms: &mut Vec<Term>) {
        terms.clear();
        while !stack.is_empty() {
            terms.extend(self.unroll(stack));
        }
    }

    /// Drops what two stacks of ropes visibly begin with alike, without going through it.
    pub fn drop_shared_prefix(&self, first: &mut Vec<Rope>, second: &mut Vec<Rope>) {
        while let (Some(&a), Some(&b)) = (first.last(), second.last()) {
            if a == b {
                first.pop();
                second.pop();
            } else if self.len(a).max(self.len(b)) > 1 {
                self.unroll(if self.len(a) > self.len(b) { first } else { second });
            } else {
                break;
            }
        }
    }
}
