//! What the recorder writes: how each item was derived, dead ends included.

use alloc::vec::Vec;
use core::ops::Range;

use crate::error::bytes_of;
use crate::tables::{ClassId, LabelId, Machine, StateId, Step};
use crate::tree::flat::{PostOrder, Span};

/// A sequence of sibling nodes, or a choice of them: a [`Piece`] in 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Trail(u32);

/// Each variant holds an index into the chart's vector of that name.
#[derive(Clone, Copy)]
pub(crate) enum Piece {
    Empty,
    Link(usize),
    Node(usize),
    Run(usize),
    Chain(usize),
    Postponed(usize),
}

impl Trail {
    pub const EMPTY: Self = Self(0);

    /// The index fits: entries take at least 8 bytes, and the memory limit is at most 4 GiB.
    #[inline]
    fn new(kind: u32, index: usize) -> Self {
        Self((index as u32) << 3 | kind)
    }

    #[inline]
    pub(crate) fn piece(self) -> Piece {
        let index = (self.0 >> 3) as usize;
        match self.0 & 7 {
            1 => Piece::Link(index),
            2 => Piece::Node(index),
            3 => Piece::Run(index),
            4 => Piece::Chain(index),
            5 => Piece::Postponed(index),
            _ => Piece::Empty,
        }
    }
}

/// One trail followed by another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub left: Trail,
    pub right: Trail,
    /// 1 more than an index into [`Chart::rival_ranges`], or 0 if the item has no other derivation.
    rivals: u32,
}

impl Link {
    #[inline]
    pub fn has_rivals(self) -> bool {
        self.rivals != 0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ChartNode {
    pub label: LabelId,
    pub span: Span,
    pub children: Trail,
    /// Where gaps are nodes too: the length of the one after it, which keeps it apart from its like before another.
    pub gap_length: u16,
}

/// A waiter in a closing state that Leo's optimisation passed over.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chain {
    pub state: StateId,
    pub trail: Trail,
    pub start: u32,
    /// The next waiter out, or `EMPTY`.
    pub outer: Trail,
}

/// A completion that went past a chain. Its nodes are made only if a tree needs them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Postponed {
    pub chain: Trail,
    pub callee: Trail,
    pub offset: u32,
    /// `offset`, less the skipped text before it.
    pub end: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Chart {
    /// The subtrees that the one-item loop built, which have no rivals.
    pub flat: PostOrder,
    /// The label of a node for each gap, if they are wanted.
    pub gap_label: Option<LabelId>,
    /// Runs of siblings in `flat`.
    pub runs: Vec<Range<u32>>,
    pub links: Vec<Link>,
    /// The other ways to derive the items of links. Those of one link stand together, for the cache's sake.
    rivals: Vec<[Trail; 2]>,
    rival_ranges: Vec<Range<u32>>,
    /// The rivals found in the current set, each with the index of its link's range.
    new_rivals: Vec<(u32, [Trail; 2])>,
    filed_ranges: usize,
    pub nodes: Vec<ChartNode>,
    pub chains: Vec<Chain>,
    pub postponed: Vec<Postponed>,
}

#[inline]
fn add<T>(entries: &mut Vec<T>, kind: u32, entry: T) -> Trail {
    entries.push(entry);
    Trail::new(kind, entries.len() - 1)
}

/// The span of a node whose text, less what is skipped after it, stops at `end`.
#[inline]
pub(crate) fn trimmed(start: u32, end: u32) -> Span {
    Span { start, end: end.max(start) }
}

impl Chart {
    #[inline]
    pub fn memory(&self) -> usize {
        let graph = bytes_of(&self.links) + bytes_of(&self.nodes) + bytes_of(&self.runs);
        let rivals = bytes_of(&self.rivals) + bytes_of(&self.rival_ranges) + bytes_of(&self.new_rivals);
        bytes_of(&self.flat.0) + graph + rivals + bytes_of(&self.chains) + bytes_of(&self.postponed)
    }

    #[inline]
    pub fn link(&mut self, left: Trail, right: Trail) -> Trail {
        add(&mut self.links, 1, Link { left, right, rivals: 0 })
    }

    /// Adds another way to a link that was made since rivals were last filed.
    #[inline]
    pub fn add_rival(&mut self, link: usize, way: [Trail; 2]) {
        let link = &mut self.links[link];
        if !link.has_rivals() {
            self.rival_ranges.push(0..0);
            link.rivals = self.rival_ranges.len() as u32;
        }
        self.rival_ranges[link.rivals as usize - 1].end += 1;
        self.new_rivals.push((link.rivals - 1, way));
    }

    /// Moves the new rivals into place, by a counting sort.
    #[inline]
    pub fn file_rivals(&mut self) {
        if self.new_rivals.is_empty() {
            return;
        }
        let mut next = self.rivals.len() as u32;
        for range in &mut self.rival_ranges[self.filed_ranges..] {
            (*range, next) = (next..next, next + range.end);
        }
        self.filed_ranges = self.rival_ranges.len();
        self.rivals.resize(next as usize, [Trail::EMPTY; 2]);
        for (range, way) in self.new_rivals.drain(..) {
            let end = &mut self.rival_ranges[range as usize].end;
            self.rivals[*end as usize] = way;
            *end += 1;
        }
    }

    /// A link's way with this number, where 0 is its own.
    #[inline]
    pub fn way(&self, link: Link, number: usize) -> Option<[Trail; 2]> {
        let Some(rival) = number.checked_sub(1) else { return Some([link.left, link.right]) };
        let range = self.rival_ranges.get((link.rivals as usize).checked_sub(1)?)?;
        self.rivals[range.start as usize..range.end as usize].get(rival).copied()
    }

    #[inline]
    pub fn concat(&mut self, left: Trail, right: Trail) -> Trail {
        match (left, right) {
            (Trail::EMPTY, only) | (only, Trail::EMPTY) => only,
            _ => self.link(left, right),
        }
    }

    #[inline]
    pub fn node(&mut self, label: LabelId, span: Span, children: Trail, offset: u32) -> Trail {
        let gap_length = if self.gap_label.is_some() { (offset - span.end) as u16 } else { 0 };
        add(&mut self.nodes, 2, ChartNode { label, span, children, gap_length })
    }

    #[inline]
    pub fn run(&mut self, nodes: Range<u32>) -> Trail {
        if nodes.is_empty() { Trail::EMPTY } else { add(&mut self.runs, 3, nodes) }
    }

    pub fn chain(&mut self, chain: Chain) -> Trail {
        add(&mut self.chains, 4, chain)
    }

    pub fn postpone(&mut self, postponed: Postponed) -> Trail {
        add(&mut self.postponed, 5, postponed)
    }

    /// Makes the nodes of a postponed completion, the first time that it is asked for.
    pub fn catch_up(&mut self, index: usize, machine: &Machine) -> Trail {
        let Postponed { mut chain, callee: mut trail, offset, end } = self.postponed[index];
        let mut callers = Vec::new();
        while let Piece::Chain(link) = chain.piece() {
            let Chain { mut state, mut start, trail: before, outer } = self.chains[link];
            chain = outer;
            trail = self.concat(before, trail);
            // A closing state has one step, and so has each state that it leads to.
            while let Some(step) = machine.steps(machine.action(machine.cell(ClassId::ANY, state))).next() {
                match step {
                    Step::Jump(to) | Step::Skip(to) => state = to,
                    Step::Close(label, to) => {
                        (state, trail) = (to, self.node(label, trimmed(start, end), trail, offset))
                    }
                    Step::Predict { entry, resume, .. } => {
                        callers.push((resume, start, trail));
                        (state, start, trail) = (entry, offset, Trail::EMPTY);
                    }
                    Step::Complete => {
                        let Some((resume, caller_start, before)) = callers.pop() else { break };
                        (state, start, trail) = (resume, caller_start, self.concat(before, trail));
                    }
                }
            }
        }
        self.postponed[index] = Postponed { chain, callee: trail, offset, end };
        trail
    }

    /// Rewrites the top level of a run as chart nodes.
    pub fn unfold_run(&mut self, index: usize) -> Trail {
        let run = self.runs[index].clone();
        let mut siblings = Vec::new();
        let mut end = run.end;
        while end > run.start {
            let node = self.flat.0[end as usize - 1];
            let first = end - 1 - node.descendants;
            let children = self.run(first..end - 1);
            siblings.push(self.node(node.label, node.span, children, node.span.end));
            end = first;
        }
        siblings.into_iter().rev().fold(Trail::EMPTY, |trail, node| self.concat(trail, node))
    }
}
