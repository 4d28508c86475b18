//! Chooses between the rivals of an item, as soon as they are all known.
//!
//! After `1+2+3`, the item that has just read its last `E` was reached in two ways: `E(1+2) E(3)` and
//! `E(1) E(2+3)`. Whatever follows is added to both alike, and the order of preference is kept by that. So
//! the worse one can never be part of the preferred tree, and memory is bounded by items and not by edges.
//!
//! Two ways share most of their history, so they are compared from where they part.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::budget::Budget;
use super::log::Log;
use super::order::{Part, compare, compare_extents};
use super::trails::{Entry, Pair, Trail, Trails};
use crate::engine::Level;
use crate::error::{Exceeded, bytes_of};
use crate::tables::{LabelId, Machine};
use crate::tree::flat::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Siblings {
    Trail(Trail),
    Flat(u32, u32),
}

/// Some of a sequence, spelled out or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Siblings(Siblings),
    Part(Part<Siblings>),
}

impl Piece {
    #[inline]
    pub fn of(trail: Trail) -> Self {
        Self::Siblings(Siblings::Trail(trail))
    }

    /// Of two pieces, only the one with the greater rank is likely to begin with the other.
    #[inline]
    fn rank(self) -> u64 {
        match self {
            Self::Siblings(Siblings::Trail(trail)) => 1 << 32 | u64::from(trail.0),
            Self::Siblings(Siblings::Flat(_, end)) => end.into(),
            Self::Part(_) => 0,
        }
    }
}

/// Why a comparison has no outcome.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    /// This link has rivals of its own.
    Undecided(Trail),
    /// It would take the nodes of a long chain, which most likely no tree needs.
    Costly,
    Exceeded(Exceeded),
}

impl From<Exceeded> for Obstacle {
    fn from(exceeded: Exceeded) -> Self {
        Self::Exceeded(exceeded)
    }
}

/// A comparison takes a few steps. Only those past this many count as work.
const FREE_STEPS: usize = 16;
const CHECK_INTERVAL: usize = 1024;
const LONGEST_CHEAP_CHAIN: u16 = 16;

/// The chart, with what it takes to choose in it.
pub(super) struct Judge {
    pub machine: &'static Machine,
    pub chooses: bool,
    pub trails: Trails,
    pub log: Log,
    pub budget: Budget,
    /// Whether it gave up, because repeated empty matches made choices depend on each other.
    pub is_tangled: bool,
    /// How many trails there were when the newest record was sealed.
    sealed: u32,
    reported_work: u64,
    /// The links that are being decided, each for the sake of the one before.
    deciding: Vec<Trail>,
    /// The two sequences at hand, each with its first piece on top.
    pub stacks: [Vec<Piece>; 2],
    parts: [Vec<Part<Siblings>>; 2],
    /// The children of nodes that are alike, with those to compare first on top.
    inner: Vec<[Siblings; 2]>,
    steps: usize,
    /// For outranking: the levels at hand, and the sequences that they make so far.
    pub levels: Vec<Level<Trail, u32>>,
    pub supposed: [Vec<Piece>; 2],
}

impl Judge {
    pub fn new(machine: &'static Machine, trails: Trails, budget: Budget) -> Self {
        Self {
            machine,
            chooses: false,
            trails,
            log: Log::default(),
            budget,
            is_tangled: false,
            sealed: 0,
            reported_work: 0,
            deciding: Vec::new(),
            stacks: Default::default(),
            parts: Default::default(),
            inner: Vec::new(),
            steps: 0,
            levels: Vec::new(),
            supposed: Default::default(),
        }
    }

    /// The last input may have ended at a limit, in the middle of anything.
    pub fn restart(&mut self, chooses: bool, budget: Budget) {
        (self.chooses, self.budget, self.is_tangled) = (chooses, budget, false);
        (self.sealed, self.reported_work, self.steps) = Default::default();
        self.trails.clear();
        self.log.clear();
        self.deciding.clear();
        self.inner.clear();
        self.levels.clear();
        self.stacks.iter_mut().chain(&mut self.supposed).for_each(Vec::clear);
        self.parts.iter_mut().for_each(Vec::clear);
    }

    #[inline]
    pub fn memory(&self) -> usize {
        self.trails.memory() + self.log.memory()
    }

    /// How many trails a record that is sealed now may use.
    #[inline]
    pub fn seal(&mut self) -> u32 {
        self.sealed = self.trails.len();
        self.sealed
    }

    #[inline]
    pub fn forget_after(&mut self, count: u32) {
        self.trails.truncate(count);
        self.sealed = self.trails.len();
    }

    /// Deals with the rivals of the current set, and returns the work since the last time.
    #[inline]
    pub fn end_set(&mut self) -> Result<u64, Exceeded> {
        if !self.trails.contested.is_empty() {
            if self.chooses { self.decide_contested()? } else { self.trails.file_rivals() }
        }
        Ok(self.budget.meter.work - core::mem::replace(&mut self.reported_work, self.budget.meter.work))
    }

    fn decide_contested(&mut self) -> Result<(), Exceeded> {
        for index in 0..self.trails.contested.len() {
            self.try_to_decide(self.trails.contested[index], false)?;
        }
        self.trails.contested.clear();
        // The rivals that are left are decided if their link is ever settled.
        while self
            .trails
            .rivals
            .last()
            .is_some_and(|rival| !matches!(self.trails[rival.link], Entry::Link { rivals: 1.., .. }))
        {
            self.trails.rivals.pop();
        }
        Ok(())
    }

    /// Leaves a link with its best way alone, whatever it costs.
    pub fn decide(&mut self, link: Trail) -> Result<(), Exceeded> {
        self.try_to_decide(link, true).map(drop)
    }

    pub fn try_to_decide(&mut self, link: Trail, is_forced: bool) -> Result<bool, Exceeded> {
        self.deciding.push(link);
        while let Some(&link) = self.deciding.last() {
            let Entry::Link { pair, rivals: rivals @ 1.., .. } = self.trails[link] else {
                self.deciding.pop();
                continue;
            };
            self.trails[link] = Entry::Link { pair, rivals, is_being_judged: true };
            let rival = self.trails.rivals[rivals as usize - 1];
            match self.compare_pairs([rival.pair, pair], is_forced) {
                Ok(order) => {
                    let pair = if order.is_lt() { rival.pair } else { pair };
                    self.trails[link] = Entry::Link { pair, rivals: rival.earlier, is_being_judged: false };
                }
                Err(Obstacle::Undecided(other)) => self.deciding.push(other),
                Err(Obstacle::Exceeded(exceeded)) => return Err(exceeded),
                Err(Obstacle::Costly) => {
                    while let Some(link) = self.deciding.pop() {
                        if let Entry::Link { is_being_judged, .. } = &mut self.trails[link] {
                            *is_being_judged = false;
                        }
                    }
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn compare_pairs(&mut self, pairs: [Pair; 2], is_forced: bool) -> Result<Ordering, Obstacle> {
        if let (Some(first), Some(second)) = (self.first_child(pairs[0]), self.first_child(pairs[1]))
            && first != second
        {
            return Ok((first.start, second.end).cmp(&(second.start, first.end)));
        }
        for (stack, [left, right]) in self.stacks.iter_mut().zip(pairs) {
            stack.clear();
            stack.extend([right, left].into_iter().filter(|&trail| trail != Trail::EMPTY).map(Piece::of));
        }
        self.compare_stacks(is_forced)
    }

    /// The span of a way's first child, if that has text and is close at hand. It decides most contests.
    #[inline]
    fn first_child(&self, mut pair: Pair) -> Option<Span> {
        for _ in 0..3 {
            match self.trails[pair[usize::from(pair[0] == Trail::EMPTY)]] {
                Entry::Node(node) if !node.span.is_empty() && !self.machine.label(node.label).transparent => {
                    return Some(node.span);
                }
                Entry::Link { pair: inner, rivals: 0, .. } => pair = inner,
                _ => break,
            }
        }
        None
    }

    /// Compares the two stacks, and where their children are alike, the children's children.
    pub fn compare_stacks(&mut self, is_forced: bool) -> Result<Ordering, Obstacle> {
        self.inner.clear();
        self.steps = 0;
        let order = loop {
            self.spell_out_difference(is_forced)?;
            let [first, second] = &self.parts;
            let order = compare(self.machine, first, second);
            if order.is_ne() {
                break order;
            }
            let children =
                |part: &Part<Siblings>| if let Part::Child(.., children) = *part { Some(children) } else { None };
            let pairs = first.iter().rev().filter_map(children).zip(second.iter().rev().filter_map(children));
            self.inner.extend(pairs.filter(|(first, second)| first != second).map(<[_; 2]>::from));
            let Some(pair) = self.inner.pop() else { break order };
            self.stacks.iter_mut().zip(pair).for_each(|(stack, siblings)| stack.push(Piece::Siblings(siblings)));
        };
        self.budget.meter.work += self.steps.saturating_sub(FREE_STEPS) as u64;
        Ok(order)
    }

    /// Compares the two stacks by the extents of their children alone.
    pub fn compare_extents(&mut self) -> Result<Ordering, Obstacle> {
        self.steps = 0;
        self.spell_out_difference(false)?;
        self.budget.meter.work += self.steps.saturating_sub(FREE_STEPS) as u64;
        Ok(compare_extents(&self.parts[0], &self.parts[1]))
    }

    /// Empties the stacks into `parts`, less what they begin with alike.
    fn spell_out_difference(&mut self, is_forced: bool) -> Result<(), Obstacle> {
        while let (Some(&first), Some(&second)) = (self.stacks[0].last(), self.stacks[1].last()) {
            if first == second {
                self.stacks.iter_mut().for_each(|stack| _ = stack.pop());
            } else if first.rank().max(second.rank()) > 0 {
                self.unroll(usize::from(second.rank() > first.rank()), is_forced)?;
            } else {
                break;
            }
        }
        for side in 0..2 {
            self.parts[side].clear();
            while let Some(&piece) = self.stacks[side].last() {
                if let Piece::Part(part) = piece {
                    self.parts[side].push(part);
                }
                self.unroll(side, is_forced)?;
            }
        }
        Ok(())
    }

    /// Takes the top piece off a stack, and puts back what it is made of.
    #[inline]
    fn unroll(&mut self, side: usize, is_forced: bool) -> Result<(), Obstacle> {
        let Some(Piece::Siblings(siblings)) = self.stacks[side].pop() else { return Ok(()) };
        self.steps += 1;
        if self.steps == FREE_STEPS + CHECK_INTERVAL {
            self.steps = FREE_STEPS;
            self.budget
                .spend(CHECK_INTERVAL, self.memory() + bytes_of(&self.parts[side]) + bytes_of(&self.stacks[side]))?;
        }
        let trail = match siblings {
            Siblings::Trail(trail) => trail,
            Siblings::Flat(start, end) => {
                let (node, inside) = (self.log.nodes[end - 1], self.log.nodes.descendants(end - 1));
                self.push_node(side, node.label, node.span, flat(inside.start, inside.end));
                self.stacks[side].extend((start < inside.start).then_some(Piece::Siblings(flat(start, inside.start))));
                return Ok(());
            }
        };
        match self.trails[trail] {
            Entry::Empty | Entry::Chain(_) => {}
            Entry::Link { rivals: 1.., is_being_judged: false, .. } => return Err(Obstacle::Undecided(trail)),
            // A way that goes through its own link only adds empty nodes to it, so any of the link's ways will do.
            Entry::Link { is_being_judged: true, .. } if self.deciding.last() != Some(&trail) => {
                self.is_tangled = true;
                return Err(Exceeded::Work.into());
            }
            Entry::Link { pair: [left, right], .. } => {
                self.stacks[side]
                    .extend([right, left].into_iter().filter(|&trail| trail != Trail::EMPTY).map(Piece::of));
            }
            Entry::Node(node) => self.push_node(side, node.label, node.span, Siblings::Trail(node.children)),
            Entry::Run { start, end } => {
                if self.log.put_in_order(start..end) {
                    self.budget.spend((end - start) as usize, 0)?;
                }
                self.stacks[side].push(Piece::Siblings(flat(start, end)));
            }
            Entry::Postponed(it) if !is_forced && self.trails.chain_length(it.chain) > LONGEST_CHEAP_CHAIN => {
                return Err(Obstacle::Costly);
            }
            Entry::Postponed(_) => {
                self.trails.catch_up(trail, self.machine);
                if trail.0 <= self.sealed {
                    self.trails.pin();
                }
                self.stacks[side].push(Piece::of(trail));
            }
        }
        Ok(())
    }

    #[inline]
    fn push_node(&mut self, side: usize, label: LabelId, span: Span, children: Siblings) {
        if self.machine.label(label).transparent {
            self.stacks[side].extend([
                Piece::Part(Part::End(span, label)),
                Piece::Siblings(children),
                Piece::Part(Part::Open(span.start, label)),
            ]);
        } else {
            self.stacks[side].push(Piece::Part(Part::Child(span, label, children)));
        }
    }
}

fn flat(start: u32, end: u32) -> Siblings {
    if start == end { Siblings::Trail(Trail::EMPTY) } else { Siblings::Flat(start, end) }
}
