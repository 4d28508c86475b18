//! Compares the trees that two items with the same future would give.
//!
//! In `Doc ::= Word*` after `aab`, one item is in a `Word` from 0, and one in a `Word` from 2 after a finished one.
//! Their nodes are not made yet, but the tables say that they will be. So `Word(0..)` is supposed for the one and
//! `Word(0..2) Word(2..)` for the other, and the first is preferred wherever they end.

use core::cmp::Ordering;

use super::choosing::{Judge, Obstacle, Piece, Siblings};
use super::order::Part;
use super::trails::{Entry, Trail};
use crate::engine::Level;
use crate::error::Exceeded;
use crate::tables::{Ending, LabelId};
use crate::tree::flat::Span;

/// How many ways to end the levels are tried. It also bounds the recursion.
const MOST_CASES: u32 = 64;

impl Judge {
    /// The levels run from the items up.
    pub fn outranks(&mut self, levels: impl Iterator<Item = Level<Trail, u32>>, offset: u32) -> Result<bool, Exceeded> {
        self.levels.clear();
        for level in levels {
            if !self.add_level(level) {
                return Ok(false);
            }
        }
        let Some(top) = self.levels.pop() else { return Ok(false) };
        // Skipped text that began at different places would end the nodes before it differently.
        if top.starts[0] != top.starts[1]
            || self.levels.iter().any(|level| self.machine.endings(level.state).len() == 0)
        {
            return Ok(false);
        }
        for (supposed, trail) in self.supposed.iter_mut().zip(top.tags) {
            supposed.clear();
            supposed.push(Piece::of(trail));
        }
        self.wins_below(self.levels.len(), offset, &mut { MOST_CASES })
    }

    /// Adds a level, or those that its chains stand for up to where they meet. They must be in the same states.
    fn add_level(&mut self, level: Level<Trail, u32>) -> bool {
        let mut trails = level.tags;
        if !trails.iter().any(|&trail| matches!(self.trails[trail], Entry::Chain(_))) {
            self.levels.push(level);
            return true;
        }
        while let [Entry::Chain(first), Entry::Chain(second)] = trails.map(|trail| self.trails[trail])
            && first.state == second.state
            && self.levels.len() < MOST_CASES as usize
        {
            self.levels.push(Level {
                state: first.state,
                tags: [first.trail, second.trail],
                starts: [first.start, second.start],
            });
            trails = [first.outer, second.outer];
            if trails[0] == trails[1] {
                return true;
            }
        }
        false
    }

    /// Whether the first sequence wins however the innermost `count` levels end.
    fn wins_below(&mut self, count: usize, offset: u32, patience: &mut u32) -> Result<bool, Exceeded> {
        let Some(level) = count.checked_sub(1).map(|index| self.levels[index]) else {
            return self.wins_as_it_stands(offset);
        };
        let lengths = [0, 1].map(|side| self.supposed[side].len());
        for ending in self.machine.endings(level.state) {
            let Some(left) = patience.checked_sub(1) else { return Ok(false) };
            *patience = left;
            for (supposed, (start, trail)) in self.supposed.iter_mut().zip(level.starts.into_iter().zip(level.tags)) {
                match ending {
                    Ending::Visible => supposed.push(Piece::Part(Part::Child(
                        Span { start, end: u32::MAX },
                        LabelId(0),
                        Siblings::Trail(Trail::EMPTY),
                    ))),
                    Ending::Transparent(labels) => {
                        supposed
                            .extend(labels.into_iter().flatten().map(|label| Piece::Part(Part::Open(start, label))));
                        supposed.push(Piece::of(trail));
                    }
                }
            }
            let wins = match ending {
                Ending::Visible => self.compare_supposed(None, Self::compare_extents)? == Some(Ordering::Less),
                Ending::Transparent(_) => self.wins_below(count - 1, offset, patience)?,
            };
            self.supposed.iter_mut().zip(lengths).for_each(|(supposed, length)| supposed.truncate(length));
            if !wins {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// No visible node will cover what the items have matched. A transparent one may begin or end next.
    fn wins_as_it_stands(&mut self, offset: u32) -> Result<bool, Exceeded> {
        for next in [
            Part::Open(offset - 1, LabelId(0)),
            Part::Open(offset, LabelId(0)),
            Part::End(Span { start: 0, end: offset }, LabelId(0)),
        ] {
            if !self.compare_supposed(Some(next), |judge| judge.compare_stacks(false))?.is_some_and(Ordering::is_le) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn compare_supposed(
        &mut self,
        next: Option<Part<Siblings>>,
        compare: impl Fn(&mut Self) -> Result<Ordering, Obstacle>,
    ) -> Result<Option<Ordering>, Exceeded> {
        for (stack, supposed) in self.stacks.iter_mut().zip(&self.supposed) {
            stack.clear();
            stack.extend(next.map(Piece::Part));
            stack.extend(supposed.iter().rev());
        }
        match compare(self) {
            Ok(order) => Ok(Some(order)),
            Err(Obstacle::Exceeded(exceeded)) => Err(exceeded),
            Err(Obstacle::Undecided(_) | Obstacle::Costly) => Ok(None),
        }
    }
}
