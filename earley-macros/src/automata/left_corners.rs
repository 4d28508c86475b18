//! Lets the rules that a rule can begin with share its automaton.
//!
//! In `Stat ::= Var "=" Exp | Call`, both `Var` and `Call` begin with `Prefix`, and `Prefix` with them. As
//! calls they take several items, since nothing says early which is meant. But all of them begin at one
//! place, so one automaton can hold a copy of each, where the end of a copy jumps to all that wait for it.
//! Subsets then share the states until the readings part, as LR(0) item sets do. Marks stay right for
//! the same reason: they refer to where the rule began.
//!
//! Each precedence level would so get a copy of all that an operand can be. That part is better left a call,
//! where nothing else begins as it does.

use std::collections::{BTreeMap, BTreeSet};

use super::automaton::{Automaton, Guard, Move};
use super::classes::ClassSet;
use crate::lower::plain::PlainId;

/// A part with fewer states is not worth a call.
const SMALLEST_CALLED: usize = 40;

/// The rules that `rule` can begin with, and itself. It does not look into `called`.
fn corners(rule: PlainId, called: Option<PlainId>, automata: &[Automaton]) -> BTreeSet<PlainId> {
    let (mut corners, mut open) = (BTreeSet::new(), vec![rule]);
    while let Some(corner) = open.pop() {
        if Some(corner) != called && corners.insert(corner) {
            open.extend(automata[corner.0].states[0].moves.iter().filter_map(Move::callee));
        }
    }
    corners
}

/// Finds the corners that can stay calls.
pub struct Operands<'a> {
    automata: &'a [Automaton],
    class_count: usize,
    /// For each rule, the states of all its corners.
    sizes: Vec<usize>,
}

impl<'a> Operands<'a> {
    pub fn new(automata: &'a [Automaton], class_count: usize) -> Self {
        let size = |rule| corners(PlainId(rule), None, automata).iter().map(|it| automata[it.0].len()).sum();
        Self { automata, class_count, sizes: (0..automata.len()).map(size).collect() }
    }

    /// What the rules scan first, unless one of them can do something else than scan or call.
    fn first(&self, rules: &BTreeSet<PlainId>) -> Option<ClassSet> {
        let mut first = ClassSet::none(self.class_count);
        for start in rules.iter().map(|rule| &self.automata[rule.0].states[0]) {
            if start.accept != Guard::NEVER || start.moves.iter().any(|edge| edge.callee().is_none()) {
                return None;
            }
            start.scans.iter().for_each(|scan| first.insert_range(scan.first, scan.last));
        }
        Some(first)
    }

    /// The smallest large corner of a rule that the next terminal tells from all the others.
    pub fn of(&self, rule: PlainId) -> Option<PlainId> {
        const MOST_TRIED: usize = 8;
        let mut large = Vec::from_iter(corners(rule, None, self.automata));
        large.retain(|it| self.sizes[it.0] >= SMALLEST_CALLED && self.automata[it.0].len() < self.sizes[it.0]);
        large.sort_by_key(|it| self.sizes[it.0]);
        let stands_apart = |&operand: &PlainId| {
            let [inside, outside] =
                [(operand, None), (rule, Some(operand))].map(|(it, called)| corners(it, called, self.automata));
            inside.is_disjoint(&outside)
                && self.first(&inside).zip(self.first(&outside)).is_some_and(|(own, other)| own.and(&other).is_empty())
        };
        large.into_iter().take(MOST_TRIED).find(stands_apart).filter(|&operand| operand != rule)
    }
}

/// `None` if the rule begins with no call, or the copies would take more than `most_states`.
pub fn expanded(
    rule: PlainId,
    called: Option<PlainId>,
    automata: &[Automaton],
    most_states: usize,
) -> Option<Automaton> {
    let mut whole = Automaton::default();
    // For each rule that is copied, the state where it has ended.
    let mut ends = BTreeMap::from([(rule, whole.add_state())]);
    whole.states[1].accept = Guard::ALWAYS;
    let mut open = vec![rule];
    let mut has_corner = false;
    while let Some(corner) = open.pop() {
        let start = whole.embed(&automata[corner.0].with_fresh_start(), ends[&corner]);
        whole.jump(0, Guard::ALWAYS, start);
        let is_corner =
            |edge: &mut Move| edge.callee().is_some_and(|it| Some(it) != called) && edge.guard == Guard::ALWAYS;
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
