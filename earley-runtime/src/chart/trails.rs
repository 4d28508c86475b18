//! How each item was derived, dead ends included.
//!
//! While several items are alive, nobody knows whose nodes will be in the tree. So each has a *trail*: in `f(x`,
//! one for a call and one for a cast. Trails only grow at their ends and share their beginnings, so a step costs
//! the same however much is matched. Once one item is left, its trail is written out and the rest are dropped.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::{Index, IndexMut, Range};

use crate::error::bytes_of;
use crate::tables::{ClassId, LabelId, Machine, StateId, Step};
use crate::tree::flat::Span;

/// A sequence of sibling nodes, or a choice of them: an index into [`Trails`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Trail(pub(super) u32);

impl Trail {
    pub const EMPTY: Self = Self(0);
}

/// One trail followed by another.
pub(super) type Pair = [Trail; 2];

#[derive(Clone, Copy, Debug)]
pub(super) enum Entry {
    Empty,
    /// `rivals` is 0 if the item has no other derivation. Otherwise it is 1 more than an index into
    /// [`Trails::rivals`], or into [`Trails::filed`] once it is there.
    Link {
        pair: Pair,
        rivals: u32,
        is_being_judged: bool,
    },
    Node(ChartNode),
    /// Siblings in the flat vector.
    Run {
        start: u32,
        end: u32,
    },
    Chain(Chain),
    Postponed(Postponed),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ChartNode {
    pub label: LabelId,
    /// Where gaps are nodes too: the length of the one after it, which keeps it apart from its like before another.
    pub gap_length: u16,
    pub span: Span,
    pub children: Trail,
}

/// A waiter in a closing state that Leo's optimisation passed over.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    pub state: StateId,
    /// How many waiters it stands for, up to what fits.
    pub length: u16,
    pub trail: Trail,
    pub start: u32,
    /// The next waiter out, or `EMPTY`.
    pub outer: Trail,
}

/// A completion that went past a chain. Its nodes are made only if a tree needs them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Postponed {
    pub chain: Trail,
    pub callee: Trail,
    pub offset: u32,
    /// `offset`, less the skipped text before it.
    pub end: u32,
}

/// Another way to derive the item of a link.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rival {
    pub pair: Pair,
    pub link: Trail,
    /// What the link's `rivals` was before.
    pub earlier: u32,
}

#[derive(Debug, Default)]
pub(super) struct Trails {
    /// `EMPTY` has no entry.
    entries: Vec<Entry>,
    /// How many entries must stay, since a stub or an older entry refers to them.
    pinned: usize,
    pub rivals: Vec<Rival>,
    /// The links that have got rivals in the current set.
    pub contested: Vec<Trail>,
    /// For a forest, each link's rivals in order. They are apart so that each can be freed once it is read.
    filed: Vec<Box<[Pair]>>,
    filed_bytes: usize,
    /// The label of a node for each gap, if they are wanted.
    pub gap_label: Option<LabelId>,
}

/// The span of a node whose text, less what is skipped after it, stops at `end`.
#[inline]
pub(super) fn trimmed(start: u32, end: u32) -> Span {
    Span { start, end: end.max(start) }
}

impl Trails {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.rivals.clear();
        self.contested.clear();
        self.filed.clear();
        (self.pinned, self.filed_bytes) = (0, 0);
    }

    #[inline]
    pub fn memory(&self) -> usize {
        bytes_of(&self.entries) + bytes_of(&self.rivals) + self.filed_bytes
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    #[inline]
    pub fn add(&mut self, entry: Entry) -> Trail {
        self.entries.push(entry);
        Trail(self.len())
    }

    /// Drops all but the first `count` entries, unless they are pinned.
    #[inline]
    pub fn truncate(&mut self, count: u32) {
        self.entries.truncate(self.pinned.max(count as usize));
        while self.rivals.pop_if(|rival| rival.link.0 as usize > self.entries.len()).is_some() {}
    }

    pub fn pin(&mut self) {
        self.pinned = self.entries.len();
    }

    #[inline]
    pub fn link(&mut self, pair: Pair) -> Trail {
        self.add(Entry::Link { pair, rivals: 0, is_being_judged: false })
    }

    #[inline]
    pub fn concat(&mut self, left: Trail, right: Trail) -> Trail {
        match (left, right) {
            (Trail::EMPTY, only) | (only, Trail::EMPTY) => only,
            _ => self.link([left, right]),
        }
    }

    /// A node that is made at `offset`.
    #[inline]
    pub fn node(&mut self, label: LabelId, span: Span, children: Trail, offset: u32) -> Trail {
        let gap_length = if self.gap_label.is_some() { (offset - span.end) as u16 } else { 0 };
        self.add(Entry::Node(ChartNode { label, gap_length, span, children }))
    }

    #[inline]
    pub fn run(&mut self, Range { start, end }: Range<u32>) -> Trail {
        if start == end { Trail::EMPTY } else { self.add(Entry::Run { start, end }) }
    }

    /// Adds a way to the trail of an item that was admitted in the current set. All that use it see the change.
    #[inline]
    pub fn add_rival(&mut self, link: Trail, rival: Pair) {
        let (pair, earlier) = match self[link] {
            Entry::Link { pair, rivals, .. } => (pair, rivals),
            node => ([Trail::EMPTY, self.add(node)], 0),
        };
        if earlier == 0 {
            self.contested.push(link);
        }
        self.rivals.push(Rival { pair: rival, link, earlier });
        self[link] = Entry::Link { pair, rivals: self.rivals.len() as u32, is_being_judged: false };
    }

    /// Keeps the rivals of the current set for a forest.
    pub fn file_rivals(&mut self) {
        for index in 0..self.contested.len() {
            let link = self.contested[index];
            let Entry::Link { pair, rivals, .. } = self[link] else { continue };
            let at = |number: u32| number.checked_sub(1).map(|index| &self.rivals[index as usize]);
            let backwards = || core::iter::successors(at(rivals), |rival| at(rival.earlier));
            let mut pairs = alloc::vec![[Trail::EMPTY; 2]; backwards().count()].into_boxed_slice();
            pairs.iter_mut().rev().zip(backwards()).for_each(|(pair, rival)| *pair = rival.pair);
            self.filed_bytes += size_of_val(&pairs) + bytes_of(&pairs);
            self.filed.push(pairs);
            self[link] = Entry::Link { pair, rivals: self.filed.len() as u32, is_being_judged: false };
        }
        self.contested.clear();
        self.rivals.clear();
    }

    /// The filed rivals of a link, which can be taken once.
    pub fn take_filed(&mut self, rivals: u32) -> Box<[Pair]> {
        let pairs =
            rivals.checked_sub(1).map(|index| core::mem::take(&mut self.filed[index as usize])).unwrap_or_default();
        self.filed_bytes -= bytes_of(&pairs);
        pairs
    }

    pub fn chain_length(&self, trail: Trail) -> u16 {
        if let Entry::Chain(chain) = self[trail] { chain.length } else { 0 }
    }

    /// Makes the nodes of a postponed completion, and turns its entry into a link to them.
    pub fn catch_up(&mut self, entry: Trail, machine: &Machine) {
        let Entry::Postponed(Postponed { mut chain, callee: mut trail, offset, end }) = self[entry] else { return };
        let mut callers = Vec::new();
        while let Entry::Chain(Chain { mut state, mut start, trail: before, outer, .. }) = self[chain] {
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
        self[entry] = Entry::Link { pair: [Trail::EMPTY, trail], rivals: 0, is_being_judged: false };
    }
}

impl Index<Trail> for Trails {
    type Output = Entry;

    #[inline]
    fn index(&self, trail: Trail) -> &Entry {
        self.entries.get((trail.0 as usize).wrapping_sub(1)).unwrap_or(&Entry::Empty)
    }
}

impl IndexMut<Trail> for Trails {
    #[inline]
    fn index_mut(&mut self, trail: Trail) -> &mut Entry {
        &mut self.entries[trail.0 as usize - 1]
    }
}
