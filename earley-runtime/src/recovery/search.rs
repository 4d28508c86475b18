//! Finds the edit to make at an error.
//!
//! An edit inserts and deletes at one place, and costs as much as the longer of the two. Those of cost 1 are
//! tried at the error and at the places just before it, since in `x == 1 then` the `if` is missed only at `==`.
//! An edit is *confirmed* if three terminals can then be read past the error, after Diekmann and Tratt's
//! CPCT+. The confirmed ones of the lowest cost then race, and the one that reads furthest wins. Two that come
//! to the same items have the same future, so the race is usually over within a statement.

use alloc::vec::Vec;

use super::explorer::{Explorer, Medium, Progress, Spot};
use crate::error::Exceeded;

const CONFIRMING_TERMINALS: usize = 3;
/// If the cheapest edits all fail within this many, one of the next cost that does not is better.
const CONVINCING_TERMINALS: usize = 10;
const HIGHEST_COST: usize = 4;
/// More than this many do not race on. It keeps the races linear, as none goes past the next error.
const MOST_RACERS: usize = 16;
/// How much of the way to the end is tried when skipping ahead.
const MOST_CLOSED: usize = 12;

/// The steps that searches may take. Reading earns some, so the total is linear in the input.
pub(super) struct Budget(u64);

impl Budget {
    const FULL: u64 = 400_000;
    const PER_ERROR: u64 = 40_000;
    const PER_TERMINAL: u64 = 16;

    pub fn new() -> Self {
        Self(Self::FULL)
    }

    pub fn earn(&mut self) {
        self.0 = Self::FULL.min(self.0 + Self::PER_TERMINAL);
    }
}

#[derive(Clone)]
pub(super) struct Edit<Insertion> {
    /// How many places before the error it lies.
    pub back: usize,
    pub inserted: Vec<Insertion>,
    pub deleted: usize,
    /// Whether it then closes all that is open, as the input has ended.
    pub closes: bool,
}

impl<Insertion> Edit<Insertion> {
    pub fn closing() -> Self {
        Self { back: 0, inserted: Vec::new(), deleted: 0, closes: true }
    }
}

/// An edit, and how far the input has been read with it.
struct Candidate<M: Medium> {
    edit: Edit<M::Insertion>,
    spot: Spot<M::Place>,
}

pub(super) struct Search<'a, 'i, M: Medium> {
    medium: &'a mut M,
    explorer: &'a mut Explorer<'i>,
    /// The last is the place of the error.
    history: &'a [Spot<M::Place>],
    /// The count of steps at which the search stops.
    deadline: u64,
    /// The most terminals that an edit so far has let it read past the error.
    best_count: usize,
}

impl<'a, 'i, M: Medium> Search<'a, 'i, M> {
    pub fn new(medium: &'a mut M, explorer: &'a mut Explorer<'i>, history: &'a [Spot<M::Place>]) -> Self {
        Self { medium, explorer, history, deadline: 0, best_count: 0 }
    }

    pub fn best_edit(mut self, budget: &mut Budget) -> Result<Edit<M::Insertion>, Exceeded> {
        let before = self.explorer.steps;
        // A search that is sure to be cut short would only keep the budget empty.
        self.deadline = before + if budget.0 < Budget::PER_ERROR / 16 { 0 } else { budget.0.min(Budget::PER_ERROR) };
        let confirmed = self.cheapest_confirmed(budget.0 > Budget::FULL / 2)?;
        budget.0 = budget.0.saturating_sub(self.explorer.steps - before);
        self.race(confirmed)?.map_or_else(|| self.skip_ahead(), Ok)
    }

    fn is_in_time(&self) -> bool {
        self.explorer.steps < self.deadline
    }

    fn error_spot(&self) -> &'a Spot<M::Place> {
        &self.history[self.history.len() - 1]
    }

    /// Returns to a spot. What is tried from there is logged after the error, and dropped.
    fn go_to(&mut self, spot: &Spot<M::Place>) -> M::Place {
        self.explorer.restore(&spot.set);
        self.explorer.log.truncate(self.error_spot().logged);
        spot.place.clone()
    }

    fn unedited(&mut self, back: usize) -> Candidate<M> {
        let place = self.go_to(&self.history[self.history.len() - 1 - back]);
        Candidate {
            edit: Edit { back, inserted: Vec::new(), deleted: 0, closes: false },
            spot: self.explorer.spot(place),
        }
    }

    fn is_among(&self, spot: &Spot<M::Place>, others: &[Candidate<M>]) -> bool {
        others.iter().any(|it| self.explorer.engine.are_same(&it.spot.set, &spot.set) && it.spot.place == spot.place)
    }

    /// In the order that breaks ties: the nearest to the error, the fewest changes, and insertions first.
    fn cheapest_confirmed(&mut self, is_thorough: bool) -> Result<Vec<Candidate<M>>, Exceeded> {
        let (mut confirmed, mut levels) = (Vec::new(), Vec::from([Vec::from([self.unedited(0)])]));
        self.try_cost(&mut levels, &mut confirmed)?;
        for back in 1..self.history.len() {
            let start = self.unedited(back);
            self.try_cost(&mut Vec::from([Vec::from([start])]), &mut confirmed)?;
        }
        while self.best_count < CONFIRMING_TERMINALS && levels.len() <= HIGHEST_COST && self.is_in_time() {
            confirmed.clear();
            self.try_cost(&mut levels, &mut confirmed)?;
        }
        if self.best_count < CONFIRMING_TERMINALS {
            return Ok(Vec::new());
        } else if is_thorough && levels.len() == 2 && self.best_count < CONVINCING_TERMINALS {
            let mut dearer = Vec::new();
            self.try_cost(&mut levels, &mut dearer)?;
            if self.best_count == CONVINCING_TERMINALS {
                return Ok(dearer);
            }
        }
        Ok(confirmed)
    }

    /// Tries the edits of the next cost. Each of the `levels` holds the ways to insert one more than the last.
    fn try_cost(
        &mut self,
        levels: &mut Vec<Vec<Candidate<M>>>,
        confirmed: &mut Vec<Candidate<M>>,
    ) -> Result<(), Exceeded> {
        let cost = levels.len();
        let longer = self.with_one_more(&levels[cost - 1])?;
        levels.push(longer);
        let shapes = (0..cost).flat_map(|fewer| [(cost, fewer), (fewer, cost)]).chain([(cost, cost)]);
        let mut edits: Vec<_> =
            shapes.flat_map(|(inserted, deleted)| levels[inserted].iter().map(move |it| (it, deleted))).collect();
        // A stray closer is better deleted than given an opener.
        edits.sort_by_key(|&(it, deleted)| (it.edit.inserted.len() + deleted, it.edit.inserted.iter().any(M::opens)));
        for (start, deleted) in edits {
            if self.is_in_time()
                && let Some(spot) = self.confirm(&start.spot, deleted)?
                && !self.is_among(&spot, confirmed)
            {
                confirmed.push(Candidate { edit: Edit { deleted, ..start.edit.clone() }, spot });
            }
        }
        Ok(())
    }

    fn with_one_more(&mut self, shorter: &[Candidate<M>]) -> Result<Vec<Candidate<M>>, Exceeded> {
        let mut longer = Vec::new();
        for start in shorter {
            if !self.is_in_time() {
                break;
            }
            self.go_to(&start.spot);
            for insertion in self.medium.insertions(self.explorer)? {
                let mut place = self.go_to(&start.spot);
                if self.medium.insert(self.explorer, &mut place, &insertion)? {
                    let (spot, mut edit) = (self.explorer.spot(place), start.edit.clone());
                    self.explorer.spend(longer.len())?;
                    if !self.is_among(&spot, &longer) {
                        edit.inserted.push(insertion);
                        longer.push(Candidate { edit, spot });
                    }
                }
            }
        }
        Ok(longer)
    }

    /// Deletes, and reads on until enough has been read past the error. An edit that gets as far only by deleting
    /// may race with those that are confirmed.
    fn confirm(&mut self, start: &Spot<M::Place>, deleted: usize) -> Result<Option<Spot<M::Place>>, Exceeded> {
        let mut place = self.go_to(start);
        for _ in 0..deleted {
            if !self.medium.delete(self.explorer, &mut place)? {
                return Ok(None);
            }
        }
        let count = self.read_on(&mut place, CONVINCING_TERMINALS)?;
        self.best_count = self.best_count.max(count);
        Ok((count + deleted.min(1) >= CONFIRMING_TERMINALS).then(|| self.explorer.spot(place)))
    }

    /// Counts the terminals that can be read past the error, up to the `most`. An accepted input has that many.
    fn read_on(&mut self, place: &mut M::Place, most: usize) -> Result<usize, Exceeded> {
        let (error, mut count) = (M::offset(&self.error_spot().place), 0);
        while count < most {
            match self.medium.read(self.explorer, place)? {
                Progress::Read { counts } => count += usize::from(counts && M::offset(place) > error),
                Progress::Accepted => return Ok(most),
                Progress::Stuck | Progress::Unfinished => break,
            }
        }
        Ok(count)
    }

    /// The first of the candidates that read furthest.
    fn race(&mut self, mut racers: Vec<Candidate<M>>) -> Result<Option<Edit<M::Insertion>>, Exceeded> {
        let mut stride = 16;
        while racers.len() > 1 {
            let horizon = racers.iter().map(|it| M::offset(&it.spot.place)).fold(0, usize::max) + stride;
            let (mut survivors, mut furthest) = (Vec::new(), None);
            for Candidate { edit, spot } in racers {
                let (mut place, mut progress) = (self.go_to(&spot), Progress::Read { counts: false });
                while M::offset(&place) < horizon && matches!(progress, Progress::Read { .. }) {
                    progress = self.medium.read(self.explorer, &mut place)?;
                }
                let spot = self.explorer.spot(place);
                let reach = (progress == Progress::Accepted, M::offset(&spot.place));
                match progress {
                    Progress::Read { .. } if self.is_among(&spot, &survivors) => {}
                    Progress::Read { .. } => survivors.push(Candidate { edit, spot }),
                    _ if furthest.as_ref().is_some_and(|&(best, _)| best >= reach) => {}
                    _ => furthest = Some((reach, edit)),
                }
            }
            if survivors.is_empty() || furthest.as_ref().is_some_and(|&((accepts, _), _)| accepts) {
                return Ok(furthest.map(|(_, edit)| edit));
            }
            survivors.truncate(MOST_RACERS.max(MOST_RACERS * 256 / stride));
            (racers, stride) = (survivors, (2 * stride).min(4096));
        }
        Ok(racers.pop().map(|winner| winner.edit))
    }

    /// Deletes until the input can be read again, if need be after closing some of what is open.
    fn skip_ahead(&mut self) -> Result<Edit<M::Insertion>, Exceeded> {
        let mut starts = Vec::from([self.unedited(0)]);
        let mut place = starts[0].spot.place.clone();
        for insertion in self.medium.closing(self.explorer, MOST_CLOSED)? {
            self.medium.insert(self.explorer, &mut place, &insertion)?;
            let mut edit = starts[starts.len() - 1].edit.clone();
            edit.inserted.push(insertion);
            starts.push(Candidate { edit, spot: self.explorer.spot(place.clone()) });
        }
        loop {
            // The one that is least far comes first, so that the fewest bytes are deleted.
            let Some(index) = (0..starts.len()).min_by_key(|&index| M::offset(&starts[index].spot.place)) else {
                return Ok(Edit::closing());
            };
            let Candidate { edit, spot } = &mut starts[index];
            let mut place = self.go_to(spot);
            if self.read_on(&mut place, CONFIRMING_TERMINALS)? == CONFIRMING_TERMINALS {
                return Ok(edit.clone());
            }
            place = self.go_to(spot);
            if self.medium.delete(self.explorer, &mut place)? {
                (spot.place, edit.deleted) = (place, edit.deleted + 1);
            } else if edit.inserted.is_empty() {
                return Ok(Edit { closes: true, ..edit.clone() });
            } else {
                starts.remove(index);
            }
        }
    }
}
