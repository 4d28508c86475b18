//! Turns guards on the character after the next into plain guards.
//!
//! With `Number ::= Digit+ ("." !'.')?`, a number stops before a dot only if a second dot follows. The first
//! dot belongs to some other lexeme, perhaps of another rule. So the guard travels along with the state until
//! the next scan, and applies after it. A rule gets a copy for each guard that it can begin and end with.

use std::collections::BTreeSet;

use super::automaton::{Automaton, Guard, Move, MoveKind, Scan, State};
use super::minimize::trim;
use crate::lower::Refusal;
use crate::lower::plain::{PlainId, Program};
use crate::model::{Interner, graph, limits};

/// The guard that waits for the next scan. `ALWAYS` if there is none.
type Waiting = Guard;

/// A rule, and what waits at its start and at its end. An entry may end with anything waiting.
type Variant = (PlainId, Waiting, Option<Waiting>);

struct Copier<'a> {
    automata: &'a [Automaton],
    /// What may be left waiting at the end of each rule by its own lexemes.
    leftovers: Vec<BTreeSet<Waiting>>,
    copies: Interner<Variant>,
}

/// The automata and their entries, without second looks.
pub fn resolve(automata: Vec<Automaton>, program: &Program) -> Result<(Vec<Automaton>, Vec<PlainId>), Refusal> {
    if !automata.iter().flat_map(Automaton::moves).any(|edge| matches!(edge.kind, MoveKind::SecondLook(_))) {
        return Ok((automata, program.entries.clone()));
    }
    let mut copier = Copier { leftovers: leftovers(&automata), automata: &automata, copies: Interner::default() };
    let entries =
        program.entries.iter().map(|&entry| PlainId(copier.copies.intern((entry, Guard::ALWAYS, None)))).collect();
    let (mut copies, mut size) = (Vec::new(), 0);
    while let Some(&copy) = copier.copies.get(copies.len()) {
        copies.push(copier.copy(copy));
        size += automata[copy.0.0].len();
        if size > limits::LOWERED_SYMBOLS {
            return Err(Refusal::too_large(limits::LOWERED_SYMBOLS, "states to follow the lookaheads of its tokens"));
        }
    }
    Ok((copies, entries))
}

/// It errs towards too many, by taking any call to be one that may match nothing.
fn leftovers(automata: &[Automaton]) -> Vec<BTreeSet<Waiting>> {
    let callees: Vec<Vec<usize>> = automata.iter().map(|it| it.callees().map(|callee| callee.0).collect()).collect();
    let mut leftovers = vec![BTreeSet::new(); automata.len()];
    graph::fixpoint(&graph::reversed(&callees), 0..automata.len(), |rule| {
        let states = &automata[rule].states;
        let moves: Vec<Vec<usize>> =
            states.iter().map(|it| it.moves.iter().map(|edge| edge.target).collect()).collect();
        let may_end = graph::reachable(
            &graph::reversed(&moves),
            (0..states.len()).filter(|&it| states[it].accept != Guard::NEVER),
        );
        let mut found = BTreeSet::new();
        for edge in automata[rule].moves().filter(|edge| may_end[edge.target]) {
            match edge.kind {
                MoveKind::SecondLook(guard) => _ = found.insert(guard),
                MoveKind::Call(callee) => found.extend(&leftovers[callee.0]),
                _ => {}
            }
        }
        std::mem::replace(&mut leftovers[rule], found).len() < leftovers[rule].len()
    });
    leftovers
}

/// A state of a copy.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    At(usize, Waiting),
    /// Just after the scan that the guard waited for.
    Checking(usize, Guard),
}

impl Copier<'_> {
    fn copy(&mut self, (rule, at_start, at_end): Variant) -> Automaton {
        let mut places = Interner::starting_with([Place::At(0, at_start)]);
        let mut states = Vec::new();
        while let Some(&place) = places.get(states.len()) {
            let (state, waiting) = match place {
                Place::At(state, waiting) => (&self.automata[rule.0].states[state], waiting),
                Place::Checking(state, guard) => {
                    let target = places.intern(Place::At(state, Guard::ALWAYS));
                    states
                        .push(State { moves: vec![Move { kind: MoveKind::Jump, guard, target }], ..State::default() });
                    continue;
                }
            };
            let accept = if at_end.is_none_or(|at_end| at_end == waiting) { state.accept } else { Guard::NEVER };
            let mut copy = State { accept, hints: state.hints, ..State::default() };
            for scan in &state.scans {
                let after = if waiting == Guard::ALWAYS {
                    Place::At(scan.target, waiting)
                } else {
                    Place::Checking(scan.target, waiting)
                };
                copy.push_scan(Scan { target: places.intern(after), ..*scan });
            }
            for edge in &state.moves {
                for (kind, waiting) in self.moves_for(edge.kind, waiting) {
                    copy.moves.push(Move { kind, target: places.intern(Place::At(edge.target, waiting)), ..*edge });
                }
            }
            states.push(copy);
        }
        trim(&Automaton { states })
    }

    /// What a move becomes, with what waits after it.
    fn moves_for(&mut self, kind: MoveKind, waiting: Waiting) -> Vec<(MoveKind, Waiting)> {
        match kind {
            MoveKind::SecondLook(guard) => vec![(MoveKind::Jump, guard)],
            MoveKind::Call(callee) => {
                let ends: BTreeSet<Waiting> =
                    self.leftovers[callee.0].iter().copied().chain([Guard::ALWAYS, waiting]).collect();
                let call = |end| (MoveKind::Call(PlainId(self.copies.intern((callee, waiting, Some(end))))), end);
                ends.into_iter().map(call).collect()
            }
            _ => vec![(kind, waiting)],
        }
    }
}
