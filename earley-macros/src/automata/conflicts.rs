//! Finds the calls that would leave the recognizer with several items, and so are most worth inlining.
//!
//! In `"{" List ","? "}"`, a comma may go on with the list or follow it. In `Type (Declarator Body | Inits)`,
//! two callees begin alike. Once such calls are inlined, subsets make one state of the two readings.

use super::automaton::{Automaton, Guard, State};
use super::classes::ClassSet;
use crate::lower::plain::PlainId;

/// Whether a call from `state` is in conflict. It looks no deeper than the callees' own scans.
pub fn is_in_conflict(
    caller: &Automaton,
    state: usize,
    callee: PlainId,
    automata: &[Automaton],
    class_count: usize,
) -> bool {
    let scanned = |states: &mut dyn Iterator<Item = &State>| {
        let mut classes = ClassSet::none(class_count);
        states.flat_map(|state| &state.scans).for_each(|scan| classes.insert_range(scan.first, scan.last));
        classes
    };
    let first_but = |state: &State, left_out: Option<PlainId>| {
        let callees = state.moves.iter().filter_map(|edge| edge.callee()).filter(|&other| Some(other) != left_out);
        scanned(&mut callees.map(|other| &automata[other.0].states[0]).chain([state]))
    };
    let (state, own) = (&caller.states[state], &automata[callee.0].states);
    let goes_on = scanned(&mut own.iter().filter(|state| state.accept != Guard::NEVER));
    let mut resumes =
        state.moves.iter().filter(|edge| edge.callee() == Some(callee)).map(|edge| &caller.states[edge.target]);
    !scanned(&mut own.iter().take(1)).and(&first_but(state, Some(callee))).is_empty()
        || resumes.any(|resume| !goes_on.and(&first_but(resume, None)).is_empty())
}
