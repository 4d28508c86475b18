//! Writes the chart as the item-set loop runs.
//!
//! With one item there is no doubt, and a node goes straight to the flat vector: in `[1,2]`, each `Number` and then
//! the `Array`. A frame for each running rule says where its nodes begin. When the engine leaves that loop, each
//! frame's nodes so far become one piece of a trail, without being copied.

use alloc::vec::Vec;

use super::budget::Budget;
use super::choosing::Judge;

use super::settling::{Task, settle};
use super::trails::{Chain, Entry, Pair, Postponed, Trail, Trails, trimmed};
use crate::engine::{Level, Tracer};
use crate::error::{Exceeded, bytes_of};
use crate::tables::{LabelId, Machine, StateId};
use crate::tree::flat::FlatNode;

/// The last thing matched was not skipped text.
const NO_GAP: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tag {
    pub trail: Trail,
    /// Where the skipped text that ends here began. Nodes end there.
    gap: u32,
}

impl Default for Tag {
    #[inline]
    fn default() -> Self {
        Self { trail: Trail::EMPTY, gap: NO_GAP }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Way {
    pair: Pair,
    gap: u32,
    /// Whether it is one new node, whose entry the item can have for its own.
    is_new_node: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Start {
    offset: u32,
    /// How many trails the record's waiters, and theirs, may use.
    trail_count: u32,
}

/// A rule that is running in the one-item loop.
#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    start: u32,
    /// Where its nodes begin in the flat vector.
    first_node: u32,
}

pub(crate) struct TreeTracer {
    pub(super) judge: Judge,
    callers: Vec<Frame>,
    frame: Frame,
    /// The start and the end of the last skipped text.
    gap: (u32, u32),
    tasks: Vec<Task>,
}

impl TreeTracer {
    pub fn new(machine: &'static Machine, gap_label: Option<LabelId>, budget: Budget) -> Self {
        let mut trails = Trails::default();
        trails.gap_label = gap_label;
        let judge = Judge::new(machine, trails, budget);
        Self { judge, callers: Vec::new(), frame: Frame::default(), gap: (0, 0), tasks: Vec::new() }
    }

    /// Starts on an input, and keeps the buffers. Unless it `chooses`, it keeps all derivations.
    pub fn restart(&mut self, chooses: bool, budget: Budget) {
        self.judge.restart(chooses, budget);
        self.callers.clear();
        self.tasks.clear();
        (self.frame, self.gap) = Default::default();
    }

    #[inline]
    fn gap_ending_at(&self, offset: usize) -> u32 {
        if self.gap.1 == offset as u32 { self.gap.0 } else { NO_GAP }
    }

    /// Makes the outermost frame of a rule that has matched `trail`, and then the flat nodes from `then` on.
    #[inline]
    fn restart_outermost(&mut self, trail: Trail, then: u32, start: Start) -> Result<(), Exceeded> {
        let first_node = match self.judge.trails[trail] {
            Entry::Empty => then,
            Entry::Run { start, .. } => start,
            _ => settle(&mut self.judge, trail, then, &mut self.tasks)?,
        };
        self.frame = Frame { start: start.offset, first_node };
        // All that is left refers to the one origin.
        self.judge.forget_after(start.trail_count);
        Ok(())
    }
}

impl Tracer for TreeTracer {
    const TRACES: bool = true;
    type Tag = Tag;
    type Way = Way;
    type Start = Start;

    #[inline]
    fn memory(&self) -> usize {
        self.judge.memory() + bytes_of(&self.callers)
    }

    #[inline]
    fn chooses(&self) -> bool {
        self.judge.chooses
    }

    #[inline]
    fn start_at(offset: usize) -> Start {
        Start { offset: offset as u32, trail_count: 0 }
    }

    #[inline]
    fn jumped(tag: Tag) -> Way {
        Way { pair: [tag.trail, Trail::EMPTY], gap: tag.gap, is_new_node: false }
    }

    #[inline]
    fn skipped(&mut self, Start { offset: start, .. }: Start, offset: usize) -> Way {
        let (trails, offset) = (&mut self.judge.trails, offset as u32);
        let node = trails.gap_label.map(|label| trails.node(label, trimmed(start, offset), Trail::EMPTY, offset));
        Way { pair: [Trail::EMPTY, node.unwrap_or_default()], gap: start, is_new_node: false }
    }

    #[inline]
    fn closed(&mut self, tag: Tag, labels: impl Iterator<Item = LabelId>, start: Start, offset: usize) -> Way {
        let span = trimmed(start.offset, tag.gap.min(offset as u32));
        let node =
            labels.fold(tag.trail, |children, label| self.judge.trails.node(label, span, children, offset as u32));
        Way { pair: [Trail::EMPTY, node], gap: tag.gap, is_new_node: true }
    }

    #[inline]
    fn completed(&mut self, waiter: Tag, callee: Tag, is_empty: bool, offset: usize) -> Way {
        let (trails, gap) = (&mut self.judge.trails, if is_empty { waiter.gap } else { callee.gap });
        let mut pair = [waiter.trail, callee.trail];
        if let Entry::Chain(_) = trails[waiter.trail] {
            let offset = offset as u32;
            let postponed = Postponed { chain: waiter.trail, callee: callee.trail, offset, end: gap.min(offset) };
            pair = [Trail::EMPTY, trails.add(Entry::Postponed(postponed))];
        }
        Way { pair, gap, is_new_node: false }
    }

    #[inline]
    fn admit(&mut self, way: Way) -> Tag {
        Tag { trail: if way.is_new_node { way.pair[1] } else { self.judge.trails.link(way.pair) }, gap: way.gap }
    }

    #[inline]
    fn merge(&mut self, tag: Tag, way: Way) -> bool {
        if tag.gap == way.gap {
            self.judge.trails.add_rival(tag.trail, way.pair);
        }
        tag.gap == way.gap
    }

    #[inline]
    fn scanned(tag: Tag) -> Tag {
        Tag { gap: NO_GAP, ..tag }
    }

    #[inline]
    fn after_gap(tag: Tag, start: usize) -> Tag {
        Tag { gap: start as u32, ..tag }
    }

    #[inline]
    fn either(&mut self, first: Tag, second: Tag) -> Tag {
        if first.trail == second.trail {
            return first;
        }
        let trail = self.judge.trails.link([first.trail, Trail::EMPTY]);
        self.judge.trails.add_rival(trail, [second.trail, Trail::EMPTY]);
        Tag { trail, ..first }
    }

    #[inline]
    fn end_set(&mut self) -> Result<u64, Exceeded> {
        self.judge.end_set()
    }

    fn outranks(&mut self, levels: &[Level<Tag, Start>], offset: usize) -> Result<bool, Exceeded> {
        let plain = |level: &Level<Tag, Start>| Level {
            state: level.state,
            tags: level.tags.map(|tag| tag.trail),
            starts: level.starts.map(|start| start.offset),
        };
        self.judge.outranks(levels.iter().map(plain), offset as u32)
    }

    #[inline]
    fn seal(&mut self, start: &mut Start) {
        start.trail_count = self.judge.seal();
    }

    fn postpone(&mut self, state: StateId, tag: Tag, start: Start, outer: Option<Tag>) -> Tag {
        let (trails, outer) = (&mut self.judge.trails, outer.map_or(Trail::EMPTY, |outer| outer.trail));
        let length = trails.chain_length(outer).saturating_add(1);
        Tag {
            trail: trails.add(Entry::Chain(Chain { state, length, trail: tag.trail, start: start.offset, outer })),
            gap: NO_GAP,
        }
    }

    #[inline]
    fn enter(&mut self, tag: Tag, start: Start, offset: usize) -> Result<(), Exceeded> {
        self.callers.clear();
        self.gap = (tag.gap, offset as u32);
        self.restart_outermost(tag.trail, self.judge.log.nodes.len(), start)
    }

    #[inline]
    fn push(&mut self, offset: usize) {
        self.callers.push(self.frame);
        self.frame = Frame { start: offset as u32, first_node: self.judge.log.nodes.len() };
    }

    #[inline]
    fn pop(&mut self) {
        self.frame = self.callers.pop().unwrap_or_default();
    }

    #[inline(never)]
    fn pop_record(&mut self, waiter: Tag, start: Start, offset: usize) -> Result<(), Exceeded> {
        let (first, end) = (self.frame.first_node, self.judge.log.nodes.len());
        if !matches!(self.judge.trails[waiter.trail], Entry::Chain(_)) {
            return self.restart_outermost(waiter.trail, first, start);
        }
        let callee = Tag { trail: self.judge.trails.run(first..end), gap: self.gap_ending_at(offset) };
        let Way { pair: [_, postponed], .. } = self.completed(waiter, callee, false, offset);
        self.restart_outermost(postponed, end, start)
    }

    #[inline(always)]
    fn close(&mut self, labels: impl ExactSizeIterator<Item = LabelId>, offset: usize) {
        let span = trimmed(self.frame.start, self.gap_ending_at(offset).min(offset as u32));
        let nodes = &mut self.judge.log.nodes;
        nodes.reserve(labels.len());
        let mut descendants = nodes.len() - self.frame.first_node;
        nodes.0.extend(labels.map(|label| {
            descendants += 1;
            FlatNode::new(label, span, descendants - 1)
        }));
    }

    #[inline]
    fn skip(&mut self, offset: usize) {
        if let Some(label) = self.judge.trails.gap_label {
            self.judge.log.nodes.close(label, trimmed(self.frame.start, offset as u32), self.frame.first_node);
        }
        self.gap = (self.frame.start, offset as u32);
    }

    #[inline]
    fn skip_from(&mut self, start: usize, end: usize) {
        self.gap = (start as u32, end as u32);
    }

    #[inline]
    fn leave(&mut self, depth: usize, offset: usize) -> (Tag, Start) {
        let frame_at = |depth: usize| self.callers.get(depth).copied().unwrap_or(self.frame);
        let (frame, is_innermost) = (frame_at(depth), depth == self.callers.len());
        let end = if is_innermost { self.judge.log.nodes.len() } else { frame_at(depth + 1).first_node };
        let gap = if is_innermost { self.gap_ending_at(offset) } else { NO_GAP };
        (Tag { trail: self.judge.trails.run(frame.first_node..end), gap }, Self::start_at(frame.start as usize))
    }
}
