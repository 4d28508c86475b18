//! A recognizer that tries things out, and what it needs to know about its input.
//!
//! A search asks, again and again, how far the input would go after some edit: with `)` inserted here, or `;`
//! deleted there. A *spot* holds all that it takes to ask from one place, and is cheap since records never change.
//! The *medium* says what a terminal is, so the same search serves grammars with and without a lexer.

use alloc::borrow::Cow;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::Grammar;
use crate::engine::{Engine, Recognition, SavedSet, Stop};
use crate::error::{Error, Exceeded, bytes_of};
use crate::lexer::{Lexeme, Memo, feed_lexemes};
use crate::recognizer::whole::new_engine;
use crate::tables::{ClassId, Kind};
use crate::tree::flat::Span;

/// What became of a part of the input. On characters, a class is not noted, and what is inserted is a byte.
#[derive(Clone, Copy, Debug)]
pub(super) enum Entry {
    Read(ClassId, Span),
    Skipped(Kind, Span),
    Deleted(Span),
    Inserted(ClassId, u32),
}

impl Entry {
    pub fn span(self) -> Span {
        match self {
            Self::Read(_, span) | Self::Skipped(_, span) | Self::Deleted(span) => span,
            Self::Inserted(_, at) => Span { start: at, end: at },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Progress {
    /// Blanks say nothing about whether a repair was right, so they do not count.
    Read {
        counts: bool,
    },
    Stuck,
    /// The input has ended too early.
    Unfinished,
    Accepted,
}

/// How an input is read and edited: by terminals or by characters. Each method logs what it does.
pub(super) trait Medium {
    /// An offset in the input, with all that reading on from it depends on besides the items.
    type Place: Clone + PartialEq;
    type Insertion: Clone;

    fn start(&self) -> Self::Place;
    fn offset(place: &Self::Place) -> usize;

    /// Reads one terminal, word or sign.
    fn read(&mut self, explorer: &mut Explorer<'_>, place: &mut Self::Place) -> Result<Progress, Exceeded>;
    /// Deletes one. It is false at the end of the input.
    fn delete(&mut self, explorer: &mut Explorer<'_>, place: &mut Self::Place) -> Result<bool, Exceeded>;
    /// Passes over the skipped text that is all that is left.
    fn pass_trailing_text(&mut self, explorer: &mut Explorer<'_>, place: &mut Self::Place) -> Result<(), Exceeded>;

    /// What may be inserted, the likeliest first.
    fn insertions(&mut self, explorer: &mut Explorer<'_>) -> Result<Vec<Self::Insertion>, Exceeded>;
    /// A short way to end the input, or about the `most` first classes of it.
    fn closing(&mut self, explorer: &mut Explorer<'_>, most: usize) -> Result<Vec<Self::Insertion>, Exceeded>;
    /// It is false if the insertion cannot stand.
    fn insert(
        &mut self,
        explorer: &mut Explorer<'_>,
        place: &mut Self::Place,
        it: &Self::Insertion,
    ) -> Result<bool, Exceeded>;
    /// Whether it is known to open a bracket or a block.
    fn opens(_: &Self::Insertion) -> bool {
        false
    }
    fn name(insertion: &Self::Insertion) -> Cow<'static, str>;
    /// Whether it is skipped text or a mark of indentation, which a repair names only if it does nothing else.
    fn is_blank(&self, _: &Self::Insertion) -> bool {
        false
    }

    /// The error after the last place that could be read from. Errors come in order.
    fn error(&mut self, explorer: &mut Explorer<'_>, place: &Self::Place, stuck_at: usize) -> Option<Error>;
}

/// A place with its items, and the length of the log there.
pub(super) struct Spot<Place> {
    pub set: SavedSet,
    pub place: Place,
    pub logged: usize,
}

/// What a search for a path makes of a set.
pub(super) enum Outlook {
    Goal,
    /// The lower, the sooner it is followed.
    Open(u64),
    Closed,
}

pub(super) struct Explorer<'i> {
    pub input: &'i [u8],
    pub engine: Engine<Recognition>,
    pub memo: Memo,
    pub log: Vec<Entry>,
    /// Each attempt to scan is a step, and so are some dozens of bytes.
    pub steps: u64,
    /// The memory that the errors take.
    pub held: usize,
}

impl<'i> Explorer<'i> {
    pub fn new(grammar: &Grammar, input: &'i [u8]) -> Self {
        // The engine's offset means nothing here, so it gets the work for the whole input at once.
        let limits = grammar.limits.with_work(grammar.limits.work(input.len() as u64), 0);
        let engine = new_engine(&grammar.with_limits(limits));
        Self { input, engine, memo: Memo::default(), log: Vec::new(), steps: 0, held: 0 }
    }

    pub fn spot<Place>(&mut self, place: Place) -> Spot<Place> {
        Spot { set: self.engine.save(), place, logged: self.log.len() }
    }

    pub fn return_to<Place>(&mut self, spot: &Spot<Place>) {
        self.restore(&spot.set);
        self.log.truncate(spot.logged);
    }

    /// What was tried in vain still counts as work.
    pub fn restore(&mut self, set: &SavedSet) {
        let work = self.engine.meter.work;
        self.engine.restore(set);
        self.engine.meter.work = work;
    }

    /// Counts a step that has read `length` bytes.
    pub fn spend(&mut self, length: usize) -> Result<(), Exceeded> {
        let steps = 1 + length as u64 / 32;
        self.steps += steps;
        self.engine.spend(0, steps + core::mem::take(&mut self.memo.probe.work), bytes_of(&self.log) + self.held)
    }

    pub fn accepts(&mut self) -> bool {
        self.engine.accepts(&mut self.memo.probe)
    }

    /// Whether the class could be scanned.
    pub fn scan(&mut self, class: ClassId) -> Result<bool, Exceeded> {
        self.spend(0)?;
        match feed_lexemes(&mut self.engine, &[Lexeme { class, start: 0, end: 1 }], 1) {
            Ok(()) => Ok(true),
            Err(Stop { exceeded, .. }) => exceeded.map_or(Ok(false), Err),
        }
    }

    /// The best way to a goal, by `classes` in the order of preference, each with its cost. It stands at the goal
    /// afterwards. It gives up after looking on from `patience` sets.
    pub fn path(
        &mut self,
        classes: &[(ClassId, u64)],
        patience: usize,
        mut outlook: impl FnMut(&mut Self, &SavedSet, u64) -> Outlook,
    ) -> Result<Option<Vec<ClassId>>, Exceeded> {
        // Each set, with its cost, and the set and the class that led to it.
        let mut reached = Vec::from([(self.engine.save(), 0, 0, ClassId::END)]);
        let mut open = BinaryHeap::from([Reverse((0, 0))]);
        for _ in 0..patience {
            let Some(Reverse((_, from))) = open.pop() else { break };
            for &(class, width) in classes {
                self.restore(&reached[from].0);
                if !self.scan(class)? {
                    continue;
                }
                let (set, cost) = (self.engine.save(), reached[from].1 + width);
                self.spend(reached.len())?;
                if reached[1..].iter().any(|(known, ..)| self.engine.are_same(known, &set)) {
                    continue;
                }
                match outlook(self, &set, cost) {
                    Outlook::Goal => {
                        let earlier = core::iter::successors(Some(from), |&index| Some(reached[index].2));
                        let earlier = earlier.take_while(|&index| index > 0).map(|index| reached[index].3);
                        let mut path: Vec<ClassId> = [class].into_iter().chain(earlier).collect();
                        path.reverse();
                        return Ok(Some(path));
                    }
                    Outlook::Open(rank) => open.push(Reverse((rank, reached.len()))),
                    Outlook::Closed => {}
                }
                reached.push((set, cost, from, class));
            }
        }
        Ok(None)
    }

    /// The classes that end the input, or about the `most` first of them.
    ///
    /// The tables know the shortest way only as if no rule looked ahead. But every set can be finished, so it is
    /// safe to take any way that comes closer, and to search again from there.
    pub fn way_to_end(&mut self, classes: &[(ClassId, u64)], most: usize) -> Result<Vec<ClassId>, Exceeded> {
        let (start, mut way) = (self.engine.save(), Vec::new());
        let mut distance = self.engine.distance_to_end(&start);
        while way.len() < most && !self.accepts() {
            let before = distance;
            // A step on the shortest way is tried first, and only then any detour.
            let outlook = |allowance: u64| {
                move |explorer: &mut Self, set: &SavedSet, cost: u64| {
                    let left = explorer.engine.distance_to_end(set);
                    let is_closer = left < before && cost.saturating_add(left) <= before.saturating_add(allowance);
                    if is_closer || (allowance > 0 && explorer.accepts()) {
                        Outlook::Goal
                    } else {
                        Outlook::Open(cost.saturating_add(left))
                    }
                }
            };
            let (here, mut path) = (self.engine.save(), None);
            for (patience, allowance) in [(1, 0), (usize::MAX, u64::MAX)] {
                if path.is_none() {
                    self.restore(&here);
                    path = self.path(classes, patience, outlook(allowance))?;
                }
            }
            way.extend(path.ok_or(Exceeded::Work)?);
            self.engine.forget_after(Some(&start));
            let reached = self.engine.save();
            distance = self.engine.distance_to_end(&reached);
        }
        self.restore(&start);
        Ok(way)
    }
}
