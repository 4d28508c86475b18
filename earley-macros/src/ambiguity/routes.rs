//! The shortest text to each state and from it, as if no rule looked ahead.

use std::collections::BTreeSet;

use super::spelling::{Outline, Speller};
use super::{Budget, Class, State};
use crate::automata::END;
use crate::automata::machine::{Action, Cell, Machine, Step};

/// No example is longer than this many characters or terminals.
pub const LONGEST: usize = 200;
const FAR: usize = LONGEST + 1;

#[derive(Clone, Copy)]
enum Edge {
    Scan(Class),
    Free,
    /// Holds the callee's entry.
    Call(State),
}

#[derive(Clone, Copy)]
pub struct Call {
    pub from: State,
    pub resume: State,
}

/// A length, and the edge and the neighbour that give it.
type Way = (usize, Option<(Edge, State)>);

pub struct Routes<'a> {
    pub machine: &'a Machine,
    /// For each state, the classes that it can use, the plainest first.
    pub live: Vec<Vec<(Class, Cell)>>,
    /// For each state, where its rule begins.
    pub entry_of: Vec<State>,
    /// For each entry.
    pub calls: Vec<Vec<Call>>,
    /// To the end of each state's rule, and from its beginning.
    onward: Vec<Way>,
    backward: Vec<Way>,
    /// For each entry, how much text must surround its rule, and the call there.
    surroundings: Vec<(usize, Option<Call>)>,
    blank: Option<Class>,
}

pub fn offers_choice(action: &Action) -> bool {
    action.steps.len() + usize::from(action.scans) > 1
}

/// Lowers a length, and says whether it did.
fn improve<T>(best: &mut (usize, Option<T>), length: usize, by: T) -> bool {
    let is_better = length < best.0;
    if is_better {
        *best = (length, Some(by));
    }
    is_better
}

impl<'a> Routes<'a> {
    /// `None` if the machine never has a choice.
    pub fn new(machine: &'a Machine, speller: &Speller<'_>, budget: &mut Budget) -> Option<Self> {
        let (count, is_choice) = (machine.cells.len(), machine.actions.iter().map(offers_choice).collect::<Vec<_>>());
        let (mut live, mut has_choice) = (vec![Vec::new(); count], false);
        for &class in speller.classes().iter().chain(&[END]) {
            for (state, cell) in machine.cells.iter().map(|row| row[class]).enumerate() {
                if cell.action != Cell::DEAD {
                    live[state].push((class, cell));
                    has_choice |= is_choice[cell.action as usize];
                }
            }
        }
        if !has_choice {
            return None;
        }
        let mut routes = Self {
            machine,
            live,
            entry_of: vec![0; count],
            calls: vec![Vec::new(); count],
            onward: vec![(FAR, None); count],
            backward: vec![(FAR, None); count],
            surroundings: vec![(FAR, None); count],
            blank: speller.blank,
        };
        routes.measure(budget);
        Some(routes)
    }

    pub fn action(&self, cell: Cell) -> &'a Action {
        &self.machine.actions[cell.action as usize]
    }

    pub fn cell(&self, state: State, class: Class) -> Cell {
        self.machine.cells[state][class]
    }

    fn edges(&mut self) -> Vec<(State, Edge, State)> {
        let (mut edges, mut last_source) = (Vec::new(), vec![usize::MAX; self.live.len()]);
        for state in 0..self.live.len() {
            for &(class, cell) in &self.live[state] {
                if self.action(cell).scans && std::mem::replace(&mut last_source[cell.target as usize], state) != state
                {
                    edges.push((state, Edge::Scan(class), cell.target as usize));
                }
            }
            let mut actions: Vec<u16> = self.live[state].iter().map(|(_, cell)| cell.action).collect();
            actions.sort_unstable();
            actions.dedup();
            let steps = actions.into_iter().flat_map(|action| &self.machine.actions[usize::from(action)].steps);
            for step in steps.copied().collect::<BTreeSet<Step>>() {
                match step {
                    Step::Predict { entry, resume, .. } => {
                        edges.push((state, Edge::Call(entry), resume));
                        (self.backward[entry].0, self.entry_of[entry]) = (0, entry);
                        self.calls[entry].push(Call { from: state, resume });
                    }
                    Step::Jump(to) | Step::Close(_, to) | Step::Outranked(_, to) | Step::Skip(to) => {
                        edges.push((state, Edge::Free, to))
                    }
                    Step::Complete => self.onward[state].0 = 0,
                }
            }
        }
        edges
    }

    fn measure(&mut self, budget: &mut Budget) {
        let edges = self.edges();
        for &entry in &self.machine.entries {
            (self.backward[entry].0, self.surroundings[entry].0, self.entry_of[entry]) = (0, 0, entry);
        }
        let mut settle = |routes: &mut Self, is_reversed: bool, relax: fn(&mut Self, State, Edge, State) -> bool| loop {
            let mut has_changed = false;
            for index in 0..edges.len() {
                let (from, edge, to) = edges[if is_reversed { edges.len() - 1 - index } else { index }];
                has_changed |= relax(routes, from, edge, to);
            }
            budget.spend(edges.len() / 16);
            if !has_changed || budget.is_spent() {
                break;
            }
        };
        settle(self, true, |this, from, edge, to| {
            let length = this.length(edge) + this.onward[to].0;
            improve(&mut this.onward[from], length, (edge, to))
        });
        settle(self, false, |this, from, edge, to| {
            let length = this.backward[from].0 + this.length(edge);
            let is_better = improve(&mut this.backward[to], length, (edge, from));
            if is_better {
                this.entry_of[to] = this.entry_of[from];
            }
            is_better
        });
        settle(self, false, |this, from, edge, resume| {
            let Edge::Call(entry) = edge else { return false };
            let length = this.depth(from) + this.onward[resume].0;
            improve(&mut this.surroundings[entry], length, Call { from, resume })
        });
    }

    fn length(&self, edge: Edge) -> usize {
        match edge {
            Edge::Scan(_) => 1,
            Edge::Free => 0,
            Edge::Call(entry) => self.onward[entry].0,
        }
    }

    /// How much text the state's rule still needs.
    pub fn need(&self, state: State) -> usize {
        self.onward[state].0
    }

    /// How much text a sentence needs before the state, and after its rule.
    pub fn depth(&self, state: State) -> usize {
        self.surroundings[self.entry_of[state]].0 + self.backward[state].0
    }

    /// The calls around a state's rule, from the inside out, in the shortest sentence.
    pub fn calls_around(&self, state: State) -> impl Iterator<Item = Call> {
        let around = |state: State| self.surroundings[self.entry_of[state]].1;
        std::iter::successors(around(state), move |call| around(call.from))
    }

    pub fn write_way_to(&self, mut state: State, outline: &mut Outline, budget: &mut Budget) {
        let mut way = Vec::new();
        while let Some((edge, from)) = self.backward[state].1 {
            way.push((from, edge, state));
            state = from;
        }
        for (from, edge, to) in way.into_iter().rev() {
            self.note_gap(edge, [from, to], outline);
            match edge {
                Edge::Scan(class) => outline.classes.push(class),
                Edge::Free => {}
                Edge::Call(entry) => self.write_way_from(entry, outline, budget),
            }
        }
    }

    pub fn write_way_from(&self, state: State, outline: &mut Outline, budget: &mut Budget) {
        let mut open = vec![state];
        while let Some(state) = open.pop().filter(|_| !budget.is_spent()) {
            budget.spend(1);
            let Some((edge, to)) = self.onward[state].1 else {
                self.note_gap(Edge::Free, [state; 2], outline);
                continue;
            };
            self.note_gap(edge, [state, to], outline);
            open.push(to);
            match edge {
                Edge::Scan(class) => outline.classes.push(class),
                Edge::Free => {}
                Edge::Call(entry) => open.push(entry),
            }
        }
    }

    /// A word ends in a lookahead, so two scans in a row are inside one, even if another word could end there.
    fn note_gap(&self, edge: Edge, ends: [State; 2], outline: &mut Outline) {
        let is_open = |blank| ends.iter().any(|&state| self.cell(state, blank).action != Cell::DEAD);
        if !matches!(edge, Edge::Scan(_)) && self.blank.is_some_and(is_open) {
            outline.gaps.push(outline.classes.len());
        }
    }
}
