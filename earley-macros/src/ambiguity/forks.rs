//! Runs two parsers in step from each choice that the tables offer, until they are alike again.
//!
//! At first they know nothing of what came before, so their stacks hold only the fork's rule. When one of them
//! could end that rule, each of its callers is tried beneath both. Pairs that need the least text go first, and
//! the fork that has had the least work takes the next turn, so a harmless one cannot starve the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::routes::{Call, LONGEST, Routes, offers_choice};
use super::spelling::Outline;
use super::stacks::{Scan, Stack, Stacks};
use super::trials::Trials;
use super::{Budget, Class, State};
use crate::automata::ClassSet;

struct Fork {
    state: State,
    /// The classes before which both ways are open.
    classes: ClassSet,
    /// The pairs to go on from, by the least text in which they could meet.
    open: Vec<Vec<Pair>>,
}

/// How a pair came from an earlier one.
#[derive(Clone, Copy)]
enum Event {
    Parted,
    Scanned(Class),
    Widened(Call),
}

#[derive(Clone, Copy)]
struct Pair {
    /// Each an upper and a lower part.
    stacks: [[Stack; 2]; 2],
    /// A state of the rule at the bottom of both.
    bottom: State,
    scans: usize,
    /// How many scans and callers lie behind it.
    cost: usize,
    event: Event,
    /// Indices into the history: of the pair before it, and of the last one that has not come from widening.
    earlier: usize,
    base: usize,
}

struct Search<'a, 'b> {
    trials: &'a mut Trials<'b>,
    routes: &'b Routes<'b>,
    stacks: Stacks<'b>,
    history: Vec<(Event, usize)>,
    seen: FxHashSet<[Stack; 2]>,
    /// The base of each pair that was widened, and the entry of its bottom rule.
    widened: FxHashSet<(usize, State)>,
    budget: &'a mut Budget,
}

pub fn search(trials: &mut Trials<'_>, budget: &mut Budget) {
    let (routes, class_count) = (trials.routes, trials.speller.class_count);
    let stacks = Stacks::new(routes, class_count);
    let mut search = Search {
        trials,
        routes,
        stacks,
        history: Vec::new(),
        seen: FxHashSet::default(),
        widened: FxHashSet::default(),
        budget,
    };
    let mut forks = search.forks();
    let mut turns: BinaryHeap<_> = (0..forks.len()).map(|index| Reverse((0, index))).collect();
    while let Some(Reverse((work, index))) = turns.pop().filter(|_| !search.budget.is_spent()) {
        let (fork, before) = (&mut forks[index], search.budget.0);
        if let Some(pair) = fork.open.iter_mut().find_map(Vec::pop)
            && !search.go_on(fork, pair)
        {
            turns.push(Reverse((work + before - search.budget.0, index)));
        }
    }
}

impl Fork {
    fn add(&mut self, pair: Pair, need: usize) {
        let rank = pair.cost + need;
        if rank <= LONGEST {
            if self.open.len() <= rank {
                self.open.resize(rank + 1, Vec::new());
            }
            self.open[rank].push(pair);
        }
    }
}

impl Search<'_, '_> {
    /// Those nearest to a start rule come first.
    fn forks(&mut self) -> Vec<Fork> {
        let (routes, mut forks) = (self.routes, Vec::new());
        let has_choice =
            |&state: &State| routes.live[state].iter().any(|&(_, cell)| offers_choice(routes.action(cell)));
        let mut states: Vec<State> =
            (0..routes.live.len()).filter(|&state| routes.depth(state) <= LONGEST).filter(has_choice).collect();
        states.sort_by_key(|&state| routes.depth(state));
        let enough = self.budget.0 / 2;
        for state in states {
            let options = self.stacks.options(state, self.budget);
            for (index, (first, before_first)) in options.iter().enumerate() {
                self.budget.spend(index);
                if self.budget.0 <= enough {
                    return forks;
                }
                for (second, before_second) in &options[..index] {
                    let mut fork = Fork { state, classes: before_first.and(before_second), open: Vec::new() };
                    if !fork.classes.is_empty() {
                        let stacks = [[*first, Stack::EMPTY], [*second, Stack::EMPTY]];
                        fork.add(
                            Pair {
                                stacks,
                                bottom: state,
                                scans: 0,
                                cost: 0,
                                event: Event::Parted,
                                earlier: 0,
                                base: 0,
                            },
                            0,
                        );
                        forks.push(fork);
                    }
                }
            }
        }
        forks
    }

    /// Says whether the fork has been shown to be ambiguous.
    fn go_on(&mut self, fork: &mut Fork, pair: Pair) -> bool {
        self.budget.spend(4);
        let [first, second] = pair.stacks.map(|[upper, lower]| self.stacks.join(upper, lower, self.budget));
        if pair.scans > 0 && !self.seen.insert([first.min(second), first.max(second)]) {
            return false;
        }
        self.history.push((pair.event, pair.earlier));
        let earlier = self.history.len() - 1;
        let base = if matches!(pair.event, Event::Widened(_)) { pair.base } else { earlier };
        let pair = Pair { earlier, base, cost: pair.cost + 1, ..pair };
        if first == second && pair.scans > 0 {
            return self.try_sentence(fork, pair.earlier, first);
        }
        let futures = [first, second].map(|stack| self.stacks.future(stack, self.budget));
        let [first_ends, second_ends] =
            [0, 1].map(
                |side| if pair.scans > 0 { futures[side].ends.clone() } else { futures[side].ends.and(&fork.classes) },
            );
        if !first_ends.and(&second_ends).is_empty() && self.try_sentence(fork, pair.earlier, Stack::EMPTY) {
            return true;
        }
        // Statements can be nested in many ways, and one way to each rule is enough.
        let entry = self.routes.entry_of[pair.bottom];
        if !(first_ends.is_empty() && second_ends.is_empty()) && self.widened.insert((base, entry)) {
            let need = self.stacks.need(first).max(self.stacks.need(second));
            for &call in self.routes.calls[entry].iter().rev() {
                let below = self.stacks.push(Stack::EMPTY, call.resume, self.budget);
                let wider = Pair {
                    stacks: [[first, below], [second, below]],
                    bottom: call.from,
                    event: Event::Widened(call),
                    ..pair
                };
                fork.add(wider, need + self.stacks.need(below));
            }
        }
        self.scan_together(fork, pair, &futures[0].scans, &futures[1].scans);
        false
    }

    fn scan_together(&mut self, fork: &mut Fork, pair: Pair, first: &[Scan], second: &[Scan]) {
        self.budget.spend((first.len() + second.len()) / 16);
        let mut end = second.len();
        for one in first.iter().rev() {
            while end > 0 && second[end - 1].class > one.class {
                end -= 1;
            }
            let mut index = end;
            while index > 0 && second[index - 1].class == one.class && !self.budget.is_spent() {
                index -= 1;
                let other = &second[index];
                // What neither needs the new caller for has been tried without it.
                let is_known =
                    matches!(pair.event, Event::Widened(_)) && one.lower != Stack::EMPTY && other.lower != Stack::EMPTY;
                if !is_known && (pair.scans > 0 || fork.classes.contains(one.class)) {
                    let stacks = [[one.upper, one.lower], [other.upper, other.lower]];
                    self.budget.spend(1);
                    fork.add(
                        Pair { stacks, scans: pair.scans + 1, event: Event::Scanned(one.class), ..pair },
                        one.need.max(other.need),
                    );
                }
            }
        }
    }

    /// Makes a sentence of the history up to `last`, after which `rest` is left of both parsers.
    fn try_sentence(&mut self, fork: &Fork, mut last: usize, rest: Stack) -> bool {
        let (routes, mut scanned, mut calls) = (self.routes, Vec::new(), Vec::new());
        loop {
            match self.history[last].0 {
                Event::Parted => break,
                Event::Scanned(class) => scanned.push(class),
                Event::Widened(call) => calls.push(call),
            }
            last = self.history[last].1;
        }
        let around: Vec<Call> = routes.calls_around(calls.first().map_or(fork.state, |call| call.from)).collect();
        let way: Vec<State> = around.iter().rev().chain(&calls).map(|call| call.from).chain([fork.state]).collect();
        let mut outline = Outline::default();
        way.iter().for_each(|&state| routes.write_way_to(state, &mut outline, self.budget));
        outline.classes.extend(scanned.iter().rev());
        for state in self.stacks.states(rest).into_iter().chain(around.iter().map(|call| call.resume)) {
            routes.write_way_from(state, &mut outline, self.budget);
        }
        let start = routes.machine.entries.iter().position(|&entry| entry == routes.entry_of[way[0]]);
        start.is_some_and(|start| self.trials.try_outline(start, &outline, self.budget))
    }
}
