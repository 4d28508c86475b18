//! Writes the trail of the only item to the flat vector.
//!
//! Every derivation goes through the only item, so the nodes of its trail are final. The flat nodes that it
//! uses are the last ones in the vector, in order, and its other nodes only have to go among them.

use alloc::vec::Vec;

use super::choosing::Judge;
use super::log::{Move, STUB};
use super::trails::{Entry, Trail};
use crate::error::{Exceeded, bytes_of};
use crate::tables::LabelId;
use crate::tree::flat::{FlatNode, Span};

#[derive(Debug)]
pub(super) enum Task {
    Write(Trail),
    /// A node, and how many came before its descendants.
    Close(LabelId, Span, u32),
}

/// How many tasks may pass between two looks at the limits. Empty nodes can make a trail exponentially long.
const CHECK_INTERVAL: usize = 1024;

/// Writes `trail`, which the flat nodes from `then` on come after, and returns where all of them begin.
pub(super) fn settle(judge: &mut Judge, trail: Trail, then: u32, tasks: &mut Vec<Task>) -> Result<u32, Exceeded> {
    let (end, first_move) = (judge.log.nodes.len(), judge.log.moves.len());
    let (mut count, mut first, mut unplaced, mut has_rivals) = (0, then, end, false);
    let mut place = |judge: &mut Judge, to: u32| {
        let from = core::mem::replace(&mut unplaced, judge.log.nodes.len())..judge.log.nodes.len();
        if !from.is_empty() {
            judge.log.moves.push(Move { from, to });
        }
    };
    let (mut next, mut steps) = (trail, 0_usize);
    loop {
        steps += 1;
        if steps.is_multiple_of(CHECK_INTERVAL) {
            judge.budget.spend(CHECK_INTERVAL, judge.memory() + bytes_of(tasks))?;
        }
        match judge.trails[next] {
            Entry::Link { rivals: 1.., .. } if judge.chooses => judge.decide(next)?,
            Entry::Link { pair: [left, right], rivals, .. } => {
                has_rivals |= rivals != 0;
                next = if left == Trail::EMPTY { right } else { left };
                if left != Trail::EMPTY && right != Trail::EMPTY {
                    tasks.push(Task::Write(right));
                }
            }
            Entry::Node(node) => {
                tasks.push(Task::Close(node.label, node.span, count));
                next = node.children;
            }
            Entry::Postponed(_) => judge.trails.catch_up(next, judge.machine),
            Entry::Run { start, end } => {
                place(judge, start);
                (count, first, next) = (count + end - start, first.min(start), Trail::EMPTY);
            }
            Entry::Empty | Entry::Chain(_) => {
                while let Some(&Task::Close(label, span, before)) = tasks.last() {
                    tasks.pop();
                    judge.log.nodes.reserve(1);
                    judge.log.nodes.0.push(FlatNode::new(label, span, count - before));
                    count += 1;
                }
                let Some(Task::Write(right)) = tasks.pop() else { break };
                next = right;
            }
        }
    }
    if then < end {
        place(judge, then);
    }
    let log = &mut judge.log;
    let moved = log.moves.get(first_move).map_or(end, |one| one.to)..log.nodes.len();
    if has_rivals || log.has_stub_in(moved.clone()) {
        log.nodes.0.truncate(end as usize);
        log.moves.truncate(first_move);
        let rest = judge.trails.run(then..end);
        let Trail(whole) = judge.trails.concat(trail, rest);
        judge.trails.pin();
        log.stubs.push(end);
        log.nodes.close(STUB, Span { start: whole, end: whole }, first);
    } else if moved.start < end && end - moved.start <= judge.machine.most_moved {
        log.put_in_order(moved);
    }
    Ok(first)
}
