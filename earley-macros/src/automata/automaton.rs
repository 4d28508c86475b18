//! A rule as a finite automaton over classes, calls and marks.
//!
//! `List ::= "[" Item* "]"` is three states: a scan, a call that loops, and a scan. A state so stands for all the
//! dotted productions that an Earley item could be at, and repeats and groups need no helper rules. A lookahead
//! becomes a *guard*: the classes before which an edge is open.

use std::collections::HashMap;

use super::classes::{Alphabet, ClassRanges, ClassSet};
use crate::lower::plain::{Hint, LabelId, PlainId, SetId};
use crate::model::Interner;

/// A set of lookaheads, as an index into a [`Workspace`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Guard(pub u32);

impl Guard {
    pub const NEVER: Self = Self(0);
    pub const ALWAYS: Self = Self(1);
}

/// A set of hints, as an index into a [`Workspace`]. The default is the empty set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hints(pub u32);

/// Consumes a character of the classes `first..=last`.
#[derive(Clone, Copy, Debug)]
pub struct Scan {
    pub first: u32,
    pub last: u32,
    pub target: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MoveKind {
    Jump,
    Call(PlainId),
    Close(LabelId),
    Skip,
    /// A guard on the character after the next. None is left once all rules are compiled.
    SecondLook(Guard),
}

/// An edge that is not a scan. It is open only to the lookaheads of its guard.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub kind: MoveKind,
    pub guard: Guard,
    pub target: usize,
}

impl Move {
    pub fn callee(&self) -> Option<PlainId> {
        if let MoveKind::Call(callee) = self.kind { Some(callee) } else { None }
    }
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// Sorted and disjoint.
    pub scans: Vec<Scan>,
    pub moves: Vec<Move>,
    /// The lookaheads before which the rule may end here.
    pub accept: Guard,
    pub hints: Hints,
}

impl State {
    /// Whether all that it does is to end the rule.
    pub fn is_final(&self) -> bool {
        self.accept == Guard::ALWAYS && self.scans.is_empty() && self.moves.is_empty()
    }

    pub fn is_dead(&self) -> bool {
        self.accept == Guard::NEVER && self.scans.is_empty() && self.moves.is_empty()
    }

    pub fn targets(&self) -> impl Iterator<Item = usize> {
        self.scans.iter().map(|scan| scan.target).chain(self.moves.iter().map(|edge| edge.target))
    }

    pub fn has_calls(&self) -> bool {
        self.moves.iter().any(|edge| edge.callee().is_some())
    }

    pub fn push_scan(&mut self, scan: Scan) {
        match self.scans.last_mut() {
            Some(previous) if previous.target == scan.target && previous.last + 1 == scan.first => {
                previous.last = scan.last
            }
            _ => self.scans.push(scan),
        }
    }

    /// A copy with other targets, and without the edges that get none.
    pub fn retargeted(&self, mut target_of: impl FnMut(usize) -> Option<usize>) -> Self {
        let mut copy = Self { scans: Vec::with_capacity(self.scans.len()), moves: Vec::new(), ..*self };
        for &scan in &self.scans {
            if let Some(target) = target_of(scan.target) {
                copy.push_scan(Scan { target, ..scan });
            }
        }
        for &edge in &self.moves {
            copy.moves.extend(target_of(edge.target).map(|target| Move { target, ..edge }));
        }
        copy
    }
}

/// State 0 is the start. The runtime can run any automaton, but a deterministic one takes fewer items.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub states: Vec<State>,
}

impl Default for Automaton {
    /// Matches nothing.
    fn default() -> Self {
        Self { states: vec![State::default()] }
    }
}

impl Automaton {
    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn add_state(&mut self) -> usize {
        self.states.push(State::default());
        self.len() - 1
    }

    pub fn jump(&mut self, from: usize, guard: Guard, target: usize) {
        if guard != Guard::NEVER {
            self.states[from].moves.push(Move { kind: MoveKind::Jump, guard, target });
        }
    }

    pub fn moves(&self) -> impl Iterator<Item = &Move> {
        self.states.iter().flat_map(|state| &state.moves)
    }

    pub fn callees(&self) -> impl Iterator<Item = PlainId> {
        self.moves().filter_map(Move::callee)
    }

    /// Whether it has moves that refer to where the rule began.
    pub fn has_marks(&self) -> bool {
        self.moves().any(|edge| matches!(edge.kind, MoveKind::Close(_) | MoveKind::Skip))
    }

    pub fn successors(&self) -> Vec<Vec<usize>> {
        self.states.iter().map(|state| state.targets().collect()).collect()
    }

    /// Adds a copy of `other` that goes on at `then` where it would accept, and returns the copy's start.
    pub fn embed(&mut self, other: &Self, then: usize) -> usize {
        let offset = self.len();
        for state in &other.states {
            self.states.push(State { accept: Guard::NEVER, ..state.retargeted(|target| Some(target + offset)) });
            self.jump(self.len() - 1, state.accept, then);
        }
        offset
    }

    /// The same automaton with a copy of its start that no edge leads back to.
    pub fn with_fresh_start(&self) -> Self {
        Self {
            states: [&self.states[0]]
                .into_iter()
                .chain(&self.states)
                .map(|state| state.retargeted(|target| Some(target + 1)))
                .collect(),
        }
    }

    /// The states that `start` reaches through states that are `kept`, numbered from it.
    pub fn part_from(&self, start: usize, kept: impl Fn(usize) -> bool) -> Self {
        let mut order = vec![start];
        let mut number = vec![None; self.len()];
        number[start] = Some(0);
        let mut states = Vec::new();
        while let Some(&state) = order.get(states.len()) {
            states.push(self.states[state].retargeted(|target| {
                kept(target).then(|| {
                    *number[target].get_or_insert_with(|| {
                        order.push(target);
                        order.len() - 1
                    })
                })
            }));
        }
        Self { states }
    }
}

/// The guards and hints of one machine's automata, and the work that may still be spent on them.
pub struct Workspace<'a> {
    pub alphabet: &'a Alphabet,
    guards: Interner<ClassSet>,
    guard_ranges: Vec<ClassRanges>,
    meets: HashMap<(Guard, Guard), Guard>,
    pub hints: Interner<Vec<Hint>>,
    /// Whether the automata spell out skipped text.
    pub has_gaps: bool,
    /// Edges handled so far.
    pub work: usize,
}

impl<'a> Workspace<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let (guards, hints) = (Interner::default(), Interner::starting_with([Vec::new()]));
        let mut workspace =
            Self { alphabet, guards, guard_ranges: Vec::new(), meets: HashMap::new(), hints, has_gaps: false, work: 0 };
        workspace.guard(ClassSet::none(alphabet.class_count));
        workspace.guard(alphabet.lookaheads());
        workspace
    }

    pub fn guard(&mut self, classes: ClassSet) -> Guard {
        let index = self.guards.intern(classes);
        if index == self.guard_ranges.len() {
            self.guard_ranges.push(self.guards[index].ranges());
        }
        Guard(index as u32)
    }

    /// Open to all lookaheads but these.
    pub fn guard_against(&mut self, ranges: &[(u32, u32)]) -> Guard {
        self.guard(self.classes(Guard::ALWAYS).without(&ClassSet::of_ranges(self.alphabet.class_count, ranges)))
    }

    pub fn classes(&self, guard: Guard) -> &ClassSet {
        &self.guards[guard.0 as usize]
    }

    pub fn ranges(&self, guard: Guard) -> &[(u32, u32)] {
        &self.guard_ranges[guard.0 as usize]
    }

    pub fn both(&mut self, first: Guard, second: Guard) -> Guard {
        if first == Guard::ALWAYS || first == second {
            return second;
        } else if second == Guard::ALWAYS {
            return first;
        } else if let Some(&known) = self.meets.get(&(first, second)) {
            return known;
        }
        let guard = self.guard(self.classes(first).and(self.classes(second)));
        self.meets.insert((first, second), guard);
        guard
    }

    pub fn either(&mut self, first: Guard, second: Guard) -> Guard {
        if first == Guard::NEVER || first == second {
            return second;
        }
        let mut classes = self.classes(first).clone();
        if classes.add(self.classes(second)) { self.guard(classes) } else { first }
    }

    pub fn hint(&mut self, hint: Hint) -> Hints {
        Hints(self.hints.intern(vec![hint]) as u32)
    }

    pub fn hint_of_scan(&mut self, hint: Hint, set: SetId) -> Hints {
        let Hint::Awaits(terminal, _) = hint else { return self.hint(hint) };
        let classes = self.alphabet.of_set[set.0].iter().flat_map(|&(first, last)| first..=last);
        Hints(self.hints.intern(classes.map(|class| Hint::Awaits(terminal, class as u16)).collect()) as u32)
    }

    /// Without those for the classes that a guard rules out.
    pub fn hints_within(&mut self, hints: Hints, guard: Guard) -> Hints {
        if guard == Guard::ALWAYS {
            return hints;
        }
        let is_open =
            |hint: &&Hint| !matches!(**hint, Hint::Awaits(_, class) if !self.classes(guard).contains(class.into()));
        let open = self.hints[hints.0 as usize].iter().filter(is_open).copied().collect();
        Hints(self.hints.intern(open) as u32)
    }

    /// Only those for terminals that are not begun, as they can stand after skipped text.
    pub fn parted(&mut self, hints: Hints) -> Hints {
        let mut kept: Vec<Hint> =
            self.hints[hints.0 as usize].iter().filter(|it| matches!(it, Hint::Before(_))).copied().collect();
        kept.extend((!kept.is_empty()).then_some(Hint::Parted));
        Hints(self.hints.intern(kept) as u32)
    }

    pub fn all_hints(&mut self, sets: &mut Vec<Hints>) -> Hints {
        sets.sort_unstable();
        sets.dedup();
        match sets[..] {
            [] => Hints::default(),
            [only] => only,
            _ => {
                let mut hints: Vec<Hint> = sets.iter().flat_map(|set| &self.hints[set.0 as usize]).copied().collect();
                self.work += hints.len();
                hints.sort_unstable();
                hints.dedup();
                Hints(self.hints.intern(hints) as u32)
            }
        }
    }
}
