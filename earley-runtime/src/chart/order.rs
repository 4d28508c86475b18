//! The order of preference among sequences of children.
//!
//! The order is kept when the same children are added at either end, so the best sequence of a
//! choice can be made from the best sequences of its parts.

use core::cmp::{Ordering, Reverse};

use crate::tables::{LabelId, Machine};
use crate::tree::flat::Span;

/// An element of a sequence. The children of a transparent node stand between its two ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part<Children> {
    Child(Span, LabelId, Children),
    Open(u32, LabelId),
    End(Span, LabelId),
}

/// The lesser sequence is preferred. What lies inside the children does not count.
#[inline]
pub(crate) fn compare<C>(machine: &Machine, first: &[Part<C>], second: &[Part<C>]) -> Ordering {
    compare_extents(first, second).then_with(|| compare_alike(machine, first, second))
}

/// The next child with text decides: the earliest start, the fewest empty children before it, the longest.
/// To have such a child is better than not to.
#[inline]
pub(super) fn compare_extents<C>(mut first: &[Part<C>], mut second: &[Part<C>]) -> Ordering {
    let next_extent = |parts: &mut &[Part<C>]| {
        let mut empty_before = 0_u32;
        while let Some(part) = parts.split_off_first() {
            match *part {
                Part::Child(span, ..) if span.is_empty() => empty_before += 1,
                Part::Child(span, ..) => return (span.start, empty_before, Reverse(span.end)),
                _ => {}
            }
        }
        (u32::MAX, empty_before, Reverse(0))
    };
    loop {
        let (own, other) = (next_extent(&mut first), next_extent(&mut second));
        if own != other || own.0 == u32::MAX {
            return own.cmp(&other);
        }
    }
}

fn compare_alike<C>(machine: &Machine, first: &[Part<C>], second: &[Part<C>]) -> Ordering {
    let identity = |part: &Part<C>| match *part {
        Part::Child(span, label, _) => Some((span, machine.label(label).rule, machine.label(label).alternative)),
        _ => None,
    };
    let is_idle =
        |part: &&Part<C>| matches!(**part, Part::End(span, label) if span.is_empty() && machine.label(label).repeats);
    // Where the tree is the same, all is greedy from the left: what comes before a binding, one more item of
    // a list, and then the binding itself. Only a group's alternatives go by their order.
    let binding = |part: &Part<C>| match *part {
        Part::Child(..) => None,
        Part::Open(start, label) => Some((0, Reverse(start), machine.label(label).alternative)),
        Part::End(span, _) => Some((1, Reverse(span.end), 0)),
    };
    let last = (2, Reverse(0), 0);
    (first.iter().filter_map(identity).cmp(second.iter().filter_map(identity)))
        .then_with(|| first.iter().filter(is_idle).count().cmp(&second.iter().filter(is_idle).count()))
        .then_with(|| {
            first.iter().filter_map(binding).chain([last]).cmp(second.iter().filter_map(binding).chain([last]))
        })
}
