//! Makes one automaton for each rule, callees first, and inlines all that it can afford.
//!
//! A call costs a push and a pop, and two calls that begin alike cost two items. With `Digit` inlined, `Int ::=
//! Digit+` is one state that loops, and `Int | Float` shares its states up to the point. Each round inlines,
//! determinizes and turns recursion into loops, which may make more callees fit for the next.

use super::Settings;
use super::automaton::{Automaton, Guard, Move, MoveKind, Workspace};
use super::build::build;
use super::conflicts::is_in_conflict;
use super::determinize::{Cap, WideStates, determinize};
use super::filters::Finished;
use super::left_corners::{self, Operands};
use super::minimize::{minimize, trim};
use super::recursion::{as_loops, peel};
use crate::lower::Refusal;
use crate::lower::plain::{Plain, PlainId, Program};
use crate::model::{graph, limits};

/// The edges that a machine's optimisations may handle. Cargo builds macros unoptimised by default.
const OPTIONAL_WORK: usize = 3_000_000;
/// Inlining may bring in calls that can be inlined in turn.
const MOST_ROUNDS: usize = 4;
/// A conflict that is left after this many is likely to nest without end.
const CONFLICT_ROUNDS: usize = 2;

/// The states that inlining for conflicts may add to a machine. Each takes some 50 bytes.
const CONFLICT_STATES: usize = 4_000;

/// How hard to try on a rule.
#[derive(Clone, Copy)]
struct Effort {
    /// The most states of an inlined callee, for each attempt in turn.
    callee_sizes: &'static [usize],
    /// The most states that inlining may add to a rule.
    growth: usize,
    /// Once the finished rules have this many states, only the smallest callees are inlined.
    room: usize,
    /// Whether a filter needs the rule, so that it must be deterministic whatever the settings.
    is_exact: bool,
}

impl Effort {
    const EXACT: Self =
        Self { callee_sizes: &[limits::EXACT_STATES], growth: limits::EXACT_STATES, room: usize::MAX, is_exact: true };
    const RECOGNITION: Self = Self { callee_sizes: &[600, 24], growth: 2_500, room: usize::MAX, is_exact: false };
    const TREES: Self = Self { callee_sizes: &[80, 24], growth: 600, room: 1_200, is_exact: false };
}

pub fn optimize(
    program: &Program,
    settings: Settings,
    workspace: &mut Workspace<'_>,
) -> Result<Vec<Automaton>, Refusal> {
    let needs: Vec<Vec<usize>> = program.rules.iter().map(Plain::needs).collect();
    let is_exact = graph::reachable(&needs, program.rules.iter().flat_map(Plain::operands));
    let usual = if program.purpose.makes_nodes() { Effort::TREES } else { Effort::RECOGNITION };

    let count = program.rules.len();
    let mut optimizer = Optimizer {
        settings,
        workspace,
        automata: vec![Automaton::default(); count],
        shapes: vec![None; count],
        blows_up: vec![false; count],
        nests: vec![false; count],
        wide_states: if settings.merges_wide_states { WideStates::Merge } else { WideStates::KeepApart(2) },
        exact_work: 0,
        finished_states: 0,
    };
    program.nesting.iter().for_each(|rule| optimizer.nests[rule.0] = true);
    let mut hides_parts = vec![false; count];
    let entries = || program.entries.iter().map(|entry| entry.0);
    if program.reads_terminals && settings.shares_left_corners {
        // A call costs little beside a terminal.
        let usual = Effort { callee_sizes: &[24], ..usual };
        let automata = optimizer.with_left_corners(program, usual)?;
        let callees: Vec<Vec<usize>> =
            automata.iter().map(|it| it.callees().map(|callee| callee.0).collect()).collect();
        graph::post_order(&callees, entries())
            .into_iter()
            .for_each(|rule| optimizer.improve(PlainId(rule), &automata[rule], usual));
        return Ok(optimizer.automata);
    }
    for rule in graph::post_order(&needs, entries()) {
        let work_before = optimizer.workspace.work;
        let finished = Finished { automata: &optimizer.automata, hides_parts: &hides_parts };
        let automaton = build(&program.rules[rule], finished, optimizer.workspace)?;
        optimizer.workspace.work += automaton.len();
        optimizer.improve(PlainId(rule), &automaton, if is_exact[rule] { Effort::EXACT } else { usual });
        if is_exact[rule] {
            optimizer.exact_work += optimizer.workspace.work - work_before;
            hides_parts[rule] = optimizer.automata[rule].callees().any(|callee| optimizer.is_regular(callee));
        }
        if optimizer.workspace.work > limits::AUTOMATON_WORK {
            return Err(Refusal::too_large(limits::AUTOMATON_WORK, "steps to compile its tokens and differences"));
        }
    }
    Ok(optimizer.automata)
}

/// What decides where a finished rule can be inlined.
#[derive(Clone, Copy)]
struct Shape {
    has_marks: bool,
    calls_itself: bool,
    starts_with_itself: bool,
}

struct Optimizer<'a, 'w> {
    settings: Settings,
    workspace: &'a mut Workspace<'w>,
    automata: Vec<Automaton>,
    /// `None` until the rule is finished.
    shapes: Vec<Option<Shape>>,
    /// The rules that no caller should inline, since making them deterministic has failed once.
    blows_up: Vec<bool>,
    nests: Vec<bool>,
    wide_states: WideStates,
    exact_work: usize,
    finished_states: usize,
}

impl Optimizer<'_, '_> {
    fn can_afford(&self, effort: Effort) -> bool {
        effort.is_exact || self.workspace.work - self.exact_work < OPTIONAL_WORK
    }

    fn is_regular(&self, rule: PlainId) -> bool {
        !self.nests[rule.0] && self.shapes[rule.0].is_some_and(|shape| !shape.calls_itself)
    }

    /// The minimal deterministic automaton, unless it is too costly.
    fn reduce(&mut self, automaton: &Automaton, most_states: usize, effort: Effort) -> Option<Automaton> {
        if !effort.is_exact && !self.settings.determinizes {
            return None;
        }
        if effort.is_exact {
            return self.reduce_within(automaton, Cap::exact(automaton), WideStates::Merge);
        }
        // A construction that multiplies the states is given up early. One pass is always affordable.
        let edges: usize = automaton.states.iter().map(|state| 1 + state.scans.len() + state.moves.len()).sum();
        let passes = if self.can_afford(effort) { 24 } else { 6 };
        let cap = Cap { states: most_states.min(2 * automaton.len() + 200), work: passes * (edges + 200) };
        let reduced = self.reduce_within(automaton, cap, self.wide_states);
        if reduced.is_some() || self.wide_states != WideStates::Merge {
            return reduced;
        }
        // What made this rule blow up is usually in the others too.
        let apart = WideStates::KeepApart((self.workspace.alphabet.lookaheads().iter().count() * 4 / 5) as u32);
        self.reduce_within(automaton, cap, apart).inspect(|_| self.wide_states = apart)
    }

    fn reduce_within(&mut self, automaton: &Automaton, cap: Cap, wide_states: WideStates) -> Option<Automaton> {
        let deterministic = determinize(automaton, cap, wide_states, self.workspace)?;
        Some(minimize(deterministic, cap.work, self.workspace))
    }

    fn reduce_or_keep(&mut self, rule: PlainId, automaton: &Automaton, effort: Effort) -> Automaton {
        let reduced = self.reduce(automaton, usize::MAX, effort);
        self.blows_up[rule.0] = reduced.is_none() && self.settings.determinizes;
        reduced.unwrap_or_else(|| trim(automaton))
    }

    /// The automata of a program that has no filters, each with the rules that it begins with if it can afford them.
    fn with_left_corners(&mut self, program: &Program, effort: Effort) -> Result<Vec<Automaton>, Refusal> {
        let mut own = Vec::new();
        for (rule, body) in program.rules.iter().enumerate() {
            let automaton = build(body, Finished { automata: &[], hides_parts: &[] }, self.workspace)?;
            own.push(self.reduce_or_keep(PlainId(rule), &automaton, effort));
        }
        // Most rules are only ever left corners, and need no automaton of their own.
        let (mut automata, operands) =
            (vec![Automaton::default(); own.len()], Operands::new(&own, self.workspace.alphabet.class_count));
        let (mut whole, inlines_conflicts) =
            (automata.clone(), self.settings.inlines && !program.purpose.makes_nodes());
        let (mut open, mut is_done) = (program.entries.clone(), vec![false; own.len()]);
        while let Some(rule) = open.pop() {
            if !std::mem::replace(&mut is_done[rule.0], true) {
                let operand = operands.of(rule);
                automata[rule.0] = self.expanded(rule, operand, &own, effort);
                whole[rule.0] = match operand {
                    Some(_) if inlines_conflicts => self.expanded(rule, None, &own, effort),
                    _ => automata[rule.0].clone(),
                };
                open.extend(automata[rule.0].callees().chain(whole[rule.0].callees()));
            }
        }
        Ok(if inlines_conflicts { self.with_conflicts_inlined(automata, &whole, effort) } else { automata })
    }

    fn expanded(&mut self, rule: PlainId, called: Option<PlainId>, own: &[Automaton], effort: Effort) -> Automaton {
        let expanded = left_corners::expanded(rule, called, own, 4 * effort.growth).filter(|_| self.can_afford(effort));
        let reduced = expanded
            .and_then(|it| if self.settings.determinizes { self.reduce(&it, usize::MAX, effort) } else { Some(it) });
        reduced.unwrap_or_else(|| own[rule.0].clone())
    }

    /// For automata without marks. A callee that calls itself is inlined too, since that is sound and here it pays.
    fn with_conflicts_inlined(
        &mut self,
        mut callers: Vec<Automaton>,
        automata: &[Automaton],
        effort: Effort,
    ) -> Vec<Automaton> {
        let (class_count, mut room) = (self.workspace.alphabet.class_count, CONFLICT_STATES);
        // The rules come in the order of first mention, so the outer ones are served first.
        for rule in (0..CONFLICT_ROUNDS).flat_map(|_| 0..automata.len()) {
            let caller = &callers[rule];
            let inlinable = |from, callee: PlainId| {
                is_in_conflict(caller, from, callee, automata, class_count).then_some(&automata[callee.0])
            };
            let spliced = splice(caller, inlinable, effort.growth.min(room)).filter(|_| self.can_afford(effort));
            if let Some(reduced) =
                spliced.and_then(|it| self.reduce(&it, caller.len() + effort.growth.min(room), effort))
            {
                room = room.saturating_sub(reduced.len().saturating_sub(caller.len()));
                callers[rule] = reduced;
            }
        }
        callers
    }

    fn improve(&mut self, rule: PlainId, automaton: &Automaton, effort: Effort) {
        let mut automaton = self.reduce_or_keep(rule, automaton, effort);
        automaton = self.with_loops(automaton, rule, effort);
        for round in 0..if effort.is_exact { 16 * MOST_ROUNDS } else { MOST_ROUNDS } {
            let Some(inlined) = self.with_callees_inlined(rule, &automaton, round == 0, effort) else { break };
            automaton = self.with_loops(inlined, rule, effort);
        }

        let first_core = PlainId(self.automata.len());
        let may_peel = self.settings.inlines && !effort.is_exact && automaton.callees().any(|callee| callee == rule);
        let Some((shell, cores)) = may_peel.then(|| peel(&automaton, first_core)).flatten() else {
            return self.finish(rule, automaton);
        };
        let inline_shell = |core: &Automaton| {
            let spliced = splice(core, |_, callee| (callee == rule).then_some(&shell), usize::MAX)
                .unwrap_or_else(|| core.clone());
            self.reduce(&spliced, core.len() + effort.growth, effort)
        };
        let Some(cores) = cores.iter().map(inline_shell).collect::<Option<Vec<_>>>() else {
            return self.finish(rule, automaton);
        };
        // A core is never inlined, since that would only undo the split.
        self.shapes.extend(cores.iter().map(|_| None));
        self.automata.extend(cores);
        self.finish(rule, shell);
    }

    fn finish(&mut self, rule: PlainId, automaton: Automaton) {
        self.shapes[rule.0] = Some(Shape {
            has_marks: automaton.has_marks(),
            calls_itself: automaton.callees().any(|callee| callee == rule),
            starts_with_itself: automaton.states[0].moves.iter().any(|edge| edge.callee() == Some(rule)),
        });
        self.finished_states += automaton.len();
        self.automata[rule.0] = automaton;
    }

    fn with_loops(&mut self, automaton: Automaton, rule: PlainId, effort: Effort) -> Automaton {
        match as_loops(&automaton, rule).filter(|_| effort.is_exact || self.settings.makes_loops) {
            Some(looped) => self.reduce_or_keep(rule, &looped, effort),
            None => automaton,
        }
    }

    fn with_callees_inlined(
        &mut self,
        rule: PlainId,
        automaton: &Automaton,
        is_first_round: bool,
        effort: Effort,
    ) -> Option<Automaton> {
        if !(effort.is_exact || self.settings.inlines) || automaton.callees().next().is_none() {
            return None;
        }
        let fresh = automaton.with_fresh_start();
        let mut failed_size = None;
        let first = if self.finished_states < effort.room { 0 } else { effort.callee_sizes.len() - 1 };
        for &most_states in &effort.callee_sizes[first..] {
            if !self.can_afford(effort) {
                return None;
            }
            let inlinable = |from: usize, callee: PlainId| {
                let shape = self.shapes[callee.0].as_ref().filter(|_| !self.blows_up[callee.0])?;
                // What a filter sees must not depend on which rule of a recursion happened to be compiled first.
                if effort.is_exact && !self.nests[rule.0] && self.nests[callee.0] {
                    return None;
                }
                // A mark refers to where its rule began. Only at the caller's very start is that the same place.
                let is_sound = if shape.has_marks {
                    from == 0 && is_first_round && !shape.starts_with_itself
                } else {
                    !shape.calls_itself
                };
                Some(&self.automata[callee.0]).filter(|callee| is_sound && callee.len() <= most_states)
            };
            let spliced = splice(&fresh, inlinable, 4 * effort.growth)?;
            self.workspace.work += spliced.len();
            if !effort.is_exact && !self.settings.determinizes {
                return Some(trim(&spliced));
            }
            if failed_size.replace(spliced.len()) != Some(spliced.len())
                && let reduced @ Some(_) = self.reduce(&spliced, automaton.len() + effort.growth, effort)
            {
                return reduced;
            }
            // Its callers would bring in the same callees, and fail in the same way.
            self.blows_up[rule.0] = true;
        }
        None
    }
}

/// Replaces calls by the automata that `inlinable` gives for them, up to `most_added` states.
pub fn splice<'a>(
    automaton: &Automaton,
    inlinable: impl Fn(usize, PlainId) -> Option<&'a Automaton>,
    most_added: usize,
) -> Option<Automaton> {
    let mut spliced = automaton.clone();
    let mut copies = std::collections::HashMap::new();
    for (from, state) in automaton.states.iter().enumerate() {
        for (index, edge) in state.moves.iter().enumerate() {
            let Some((id, callee)) = edge.callee().and_then(|id| Some((id, inlinable(from, id)?))) else { continue };
            if spliced.len() - automaton.len() + callee.len() <= most_added || copies.contains_key(&(id, edge.target)) {
                let start = *copies.entry((id, edge.target)).or_insert_with(|| spliced.embed(callee, edge.target));
                spliced.states[from].moves[index] = Move { kind: MoveKind::Jump, guard: edge.guard, target: start };
            }
        }
    }
    debug_assert!(spliced.moves().all(|edge| edge.guard != Guard::NEVER));
    (!copies.is_empty()).then_some(spliced)
}
