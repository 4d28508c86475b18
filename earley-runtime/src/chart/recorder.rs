//! Writes the chart as the item-set loop runs.

use alloc::vec::Vec;

use super::trails::{Chain, Chart, Piece, Postponed, Trail, trimmed};
use crate::engine::Recorder;
use crate::error::bytes_of;
use crate::tables::{LabelId, StateId};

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
    left: Trail,
    right: Trail,
    gap: u32,
}

/// A rule that is running in the one-item loop.
#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    start: u32,
    /// Where its nodes begin in the chart's flat vector.
    first_node: u32,
}

#[derive(Debug, Default)]
pub(crate) struct TreeRecorder {
    pub chart: Chart,
    callers: Vec<Frame>,
    frame: Frame,
    /// What the outermost frame had matched before its flat nodes.
    earlier: Trail,
    /// The start and the end of the last skipped text.
    gap: (u32, u32),
}

impl TreeRecorder {
    pub fn new(gap_label: Option<LabelId>) -> Self {
        let mut recorder = Self::default();
        recorder.chart.gap_label = gap_label;
        recorder
    }

    #[inline]
    fn gap_ending_at(&self, offset: usize) -> u32 {
        if self.gap.1 == offset as u32 { self.gap.0 } else { NO_GAP }
    }

    /// All that the outermost frame has matched, given where its flat nodes stop.
    #[inline]
    fn outermost_trail(&mut self, first_node: u32, end: u32) -> Trail {
        let run = self.chart.run(first_node..end);
        self.chart.concat(self.earlier, run)
    }

    #[inline]
    fn restart_outermost(&mut self, earlier: Trail, start: u32) {
        self.earlier = earlier;
        self.frame = Frame { start, first_node: self.chart.flat.len() };
    }
}

impl Recorder for TreeRecorder {
    const RECORDS: bool = true;
    type Tag = Tag;
    type Way = Way;
    type Start = u32;

    #[inline]
    fn memory(&self) -> usize {
        self.chart.memory() + bytes_of(&self.callers)
    }

    #[inline]
    fn start_at(offset: usize) -> u32 {
        offset as u32
    }

    #[inline]
    fn jumped(tag: Tag) -> Way {
        Way { left: tag.trail, right: Trail::EMPTY, gap: tag.gap }
    }

    #[inline]
    fn skipped(&mut self, start: u32, offset: usize) -> Way {
        let node = self
            .chart
            .gap_label
            .map(|label| self.chart.node(label, trimmed(start, offset as u32), Trail::EMPTY, offset as u32));
        Way { left: Trail::EMPTY, right: node.unwrap_or_default(), gap: start }
    }

    #[inline]
    fn after_gap(tag: Tag, start: usize) -> Tag {
        Tag { gap: start as u32, ..tag }
    }

    #[inline]
    fn closed(&mut self, tag: Tag, label: LabelId, start: u32, offset: usize) -> Way {
        let node = self.chart.node(label, trimmed(start, tag.gap.min(offset as u32)), tag.trail, offset as u32);
        Way { left: Trail::EMPTY, right: node, gap: tag.gap }
    }

    #[inline]
    fn completed(&mut self, waiter: Tag, callee: Tag, is_empty: bool, offset: usize) -> Way {
        let gap = if is_empty { waiter.gap } else { callee.gap };
        if let Piece::Chain(_) = waiter.trail.piece() {
            let offset = offset as u32;
            let postponed = Postponed { chain: waiter.trail, callee: callee.trail, offset, end: gap.min(offset) };
            return Way { left: Trail::EMPTY, right: self.chart.postpone(postponed), gap };
        }
        Way { left: waiter.trail, right: callee.trail, gap }
    }

    #[inline]
    fn admit(&mut self, way: Way) -> Tag {
        Tag { trail: self.chart.link(way.left, way.right), gap: way.gap }
    }

    #[inline]
    fn merge(&mut self, tag: Tag, way: Way) -> bool {
        let Piece::Link(first) = tag.trail.piece() else { return false };
        if tag.gap == way.gap {
            self.chart.add_rival(first, [way.left, way.right]);
        }
        tag.gap == way.gap
    }

    #[inline]
    fn scanned(tag: Tag) -> Tag {
        Tag { gap: NO_GAP, ..tag }
    }

    #[inline]
    fn either(&mut self, first: Tag, second: Tag) -> Tag {
        if first.trail == second.trail {
            return first;
        }
        let trail = self.chart.link(first.trail, Trail::EMPTY);
        self.chart.add_rival(self.chart.links.len() - 1, [second.trail, Trail::EMPTY]);
        Tag { trail, ..first }
    }

    #[inline]
    fn end_set(&mut self) {
        self.chart.file_rivals();
    }

    fn postpone(&mut self, state: StateId, tag: Tag, start: u32, outer: Option<Tag>) -> Tag {
        let outer = outer.map_or(Trail::EMPTY, |outer| outer.trail);
        Tag { trail: self.chart.chain(Chain { state, trail: tag.trail, start, outer }), gap: NO_GAP }
    }

    #[inline]
    fn enter(&mut self, tag: Tag, start: u32, offset: usize) {
        self.callers.clear();
        self.restart_outermost(tag.trail, start);
        self.gap = (tag.gap, offset as u32);
    }

    #[inline]
    fn push(&mut self, offset: usize) {
        self.callers.push(self.frame);
        self.frame = Frame { start: offset as u32, first_node: self.chart.flat.len() };
    }

    #[inline]
    fn pop(&mut self) {
        self.frame = self.callers.pop().unwrap_or_default();
    }

    fn pop_record(&mut self, waiter: Tag, start: u32, offset: usize) {
        let trail = self.outermost_trail(self.frame.first_node, self.chart.flat.len());
        let way = self.completed(waiter, Tag { trail, gap: self.gap_ending_at(offset) }, false, offset);
        let earlier = self.chart.concat(way.left, way.right);
        self.restart_outermost(earlier, start);
    }

    #[inline]
    fn close(&mut self, label: LabelId, offset: usize) {
        let span = trimmed(self.frame.start, self.gap_ending_at(offset).min(offset as u32));
        if self.earlier == Trail::EMPTY || !self.callers.is_empty() {
            self.chart.flat.close(label, span, self.frame.first_node);
        } else {
            let children = self.outermost_trail(self.frame.first_node, self.chart.flat.len());
            let node = self.chart.node(label, span, children, offset as u32);
            self.restart_outermost(node, span.start);
        }
    }

    #[inline]
    fn skip(&mut self, offset: usize) {
        if let Some(label) = self.chart.gap_label {
            self.close(label, offset);
        }
        self.gap = (self.frame.start, offset as u32);
    }

    #[inline]
    fn skip_from(&mut self, start: usize, end: usize) {
        self.gap = (start as u32, end as u32);
    }

    #[inline]
    fn leave(&mut self, depth: usize, offset: usize) -> (Tag, u32) {
        let frame_at = |depth: usize| self.callers.get(depth).copied().unwrap_or(self.frame);
        let frame = frame_at(depth);
        let is_innermost = depth == self.callers.len();
        let end = if is_innermost { self.chart.flat.len() } else { frame_at(depth + 1).first_node };
        let trail = if depth == 0 {
            self.outermost_trail(frame.first_node, end)
        } else {
            self.chart.run(frame.first_node..end)
        };
        (Tag { trail, gap: if is_innermost { self.gap_ending_at(offset) } else { NO_GAP } }, frame.start)
    }
}
