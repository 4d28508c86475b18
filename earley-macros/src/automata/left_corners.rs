//! Lets the rules that a rule can begin with share its automaton.
//!
//! In `Stat ::= Var "=" Exp | Call`, both `Var` and `Call` begin with `Prefix`, and `Prefix` with them. As
//! calls they take several items, since nothing says early which is meant. But all of them begin at one
//! place, so one automaton can hold a copy of each, where the end of a copy jumps to all that wait for it.
//! Subsets then share the states until the readings part, as LR(0) item sets do. Marks stay right for
//! the same reason: they refer to where the rule began.

use std::collections::BTreeMap;

use super::automaton::{Automaton, Guard, Move};
use crate::lower::plain::PlainId;

/// `None` if the rule begins with no call, or the copies would take more than `most_states`.
pub fn expanded(rule: PlainId, automata: &[Automaton], most_states: usize) -> Option<Automaton> {
    let mut whole = Automaton::default();
    // For each rule that is copied, the state where it has ended.
    let mut ends = BTreeMap::from([(rule, whole.add_state())]);
    whole.states[1].accept = Guard::ALWAYS;
    let mut open = vec![rule];
    let mut has_corner = false;
    while let Some(corner) = open.pop() {
        let start = whole.embed(&automata[corner.0].with_fresh_start(), ends[&corner]);
        whole.jump(0, Guard::ALWAYS, start);
        let is_corner = |edge: &mut Move| edge.callee().is_some() && edge.guard == Guard::ALWAYS;
        let calls: Vec<Move> = whole.states[start].moves.extract_if(.., is_corner).collect();
        for (callee, resume) in calls.iter().filter_map(|edge| Some((edge.callee()?, edge.target))) {
            let end = *ends.entry(callee).or_insert_with(|| {
                open.push(callee);
                whole.add_state()
            });
            whole.jump(end, Guard::ALWAYS, resume);
            has_corner = true;
        }
        if whole.len() > most_states {
            return None;
        }
    }
    has_corner.then_some(whole)
}
