//! Sequences of nodes that share their parts.

use alloc::vec::Vec;

use super::graph::Term;

/// A sequence of nodes that shares its parts with others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rope {
    /// Never a choice.
    Leaf(Term),
    Joined(u32),
}

#[derive(Debug, Default)]
pub(super) struct Ropes {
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
