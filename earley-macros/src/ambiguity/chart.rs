//! Parses a short text by the machine's own cells, and keeps the two best readings of each item.
//!
//! The macro cannot call the runtime, which depends on it. So this is its item-set loop once more, with none
//! of its optimisations.

use rustc_hash::FxHashMap;

use super::readings::{Nodes, Readings};
use super::routes::Routes;
use super::{Budget, Class, State};
use crate::automata::END;
use crate::automata::machine::{Cell, Step};

const NO_GAP: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    state: State,
    origin: usize,
    /// Where the skipped text that ends here began. Nodes end there.
    gap: usize,
}

type Derived = (Item, Nodes);

#[derive(Default)]
struct Set {
    scanned: Vec<Derived>,
    /// Each with the entry of the rule that it waits for.
    waiters: Vec<(State, Derived)>,
}

pub struct Chart<'a> {
    routes: &'a Routes<'a>,
    pub readings: Readings,
    sets: Vec<Set>,
    /// Of the last set: the readings of its items, the better first, and those that are still to be followed.
    best: FxHashMap<Item, Vec<Nodes>>,
    open: Vec<Derived>,
    start: State,
}

/// Says whether the reading is new, and among the best two.
fn rank(best: &mut Vec<Nodes>, nodes: Nodes, readings: &Readings) -> bool {
    let place = best.iter().take_while(|&&known| readings.compare(known, nodes).is_lt()).count();
    let is_kept = place < 2 && best.get(place) != Some(&nodes);
    if is_kept {
        best.insert(place, nodes);
        best.truncate(2);
    }
    is_kept
}

impl<'a> Chart<'a> {
    pub fn new(routes: &'a Routes<'a>, start: usize, is_cyclic: bool) -> Self {
        let start = routes.machine.entries[start];
        let first =
            Set { scanned: vec![(Item { state: start, origin: 0, gap: NO_GAP }, Nodes::EMPTY)], waiters: Vec::new() };
        Self {
            routes,
            readings: Readings::new(is_cyclic),
            sets: vec![first],
            best: FxHashMap::default(),
            open: Vec::new(),
            start,
        }
    }

    /// Says whether the class can come next. If not, nothing changes.
    pub fn read(&mut self, class: Class, budget: &mut Budget) -> bool {
        let scanned = self.close(class, budget).0;
        let is_read = !scanned.is_empty() && !budget.is_spent();
        self.sets.extend(is_read.then(|| Set { scanned, waiters: Vec::new() }));
        is_read
    }

    pub fn can_read(&mut self, class: Class, budget: &mut Budget) -> bool {
        !self.close(class, budget).0.is_empty()
    }

    pub fn unread(&mut self) {
        self.sets.pop();
    }

    /// The preferred tree of what has been read, and another.
    pub fn two_trees(&mut self, budget: &mut Budget) -> Option<[Nodes; 2]> {
        self.close(END, budget).1.try_into().ok().filter(|_| !budget.is_spent())
    }

    fn add(&mut self, (item, nodes): Derived, class: Class, budget: &mut Budget) {
        if self.routes.cell(item.state, class).action != Cell::DEAD {
            let best = self.best.entry(item).or_default();
            budget.spend(3 + 4 * best.len());
            self.open.extend(rank(best, nodes, &self.readings).then_some((item, nodes)));
        }
    }

    fn resumed(&mut self, (waiter, before): Derived, (callee, nodes): Derived, is_empty: bool) -> Derived {
        (Item { gap: if is_empty { waiter.gap } else { callee.gap }, ..waiter }, self.readings.join(before, nodes))
    }

    /// The items that scan the class, and the best trees that end before it.
    fn close(&mut self, class: Class, budget: &mut Budget) -> (Vec<Derived>, Vec<Nodes>) {
        let (routes, here) = (self.routes, self.sets.len() - 1);
        let (mut scanned, mut trees, mut empty_matches) = (Vec::new(), Vec::new(), Vec::new());
        budget.spend(2);
        self.best.clear();
        self.open.clear();
        self.sets[here].waiters.clear();
        for index in 0..self.sets[here].scanned.len() {
            self.add(self.sets[here].scanned[index], class, budget);
        }
        while let Some((item, nodes)) = self.open.pop().filter(|_| !budget.is_spent()) {
            let cell = routes.cell(item.state, class);
            if routes.action(cell).scans {
                scanned.push((Item { state: cell.target.into(), gap: NO_GAP, ..item }, nodes));
            }
            for &step in &routes.action(cell).steps {
                match step {
                    Step::Jump(state) => self.add((Item { state, ..item }, nodes), class, budget),
                    Step::Skip(state) => {
                        self.add((Item { state, gap: item.origin, ..item }, Nodes::EMPTY), class, budget)
                    }
                    Step::Close(label, state) | Step::Outranked(label, state) => {
                        let end = item.gap.min(here).max(item.origin);
                        let node =
                            self.readings.close((label, &routes.machine.labels[label.0]), item.origin, end, nodes);
                        budget.spend(2);
                        self.add((Item { state, ..item }, node), class, budget);
                    }
                    Step::Predict { entry, resume, .. } => {
                        let waiter = (Item { state: resume, ..item }, nodes);
                        self.sets[here].waiters.push((entry, waiter));
                        self.add((Item { state: entry, origin: here, gap: NO_GAP }, Nodes::EMPTY), class, budget);
                        for &(_, callee) in empty_matches.iter().filter(|&&(rule, _)| rule == entry) {
                            let resumed = self.resumed(waiter, callee, true);
                            self.add(resumed, class, budget);
                        }
                    }
                    Step::Complete => {
                        let entry = routes.entry_of[item.state];
                        empty_matches.extend((item.origin == here).then_some((entry, (item, nodes))));
                        if class == END && (entry, item.origin) == (self.start, 0) {
                            rank(&mut trees, nodes, &self.readings);
                        }
                        budget.spend(self.sets[item.origin].waiters.len() / 16);
                        for index in 0..self.sets[item.origin].waiters.len() {
                            let (awaited, waiter) = self.sets[item.origin].waiters[index];
                            if awaited == entry && routes.cell(waiter.0.state, class).action != Cell::DEAD {
                                let resumed = self.resumed(waiter, (item, nodes), item.origin == here);
                                self.add(resumed, class, budget);
                            }
                        }
                    }
                }
            }
        }
        (scanned, trees)
    }
}
