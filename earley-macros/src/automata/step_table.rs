//! Works out the steps that each state may take on each lookahead.
//!
//! After the `1` of `1+2`, a state could end its rule or go on with the operator. Only one of them can lead to a
//! scan of `+`, as FIRST and FOLLOW tell, so the other is left out of that cell. This is what keeps item sets
//! small.

use super::Settings;
use super::automaton::{Guard, Move, MoveKind, State, Workspace};
use super::classes::{ANY, ClassSet};
use super::greed::Greed;
use super::lookahead::Lookahead;
use super::machine::Step;
use super::network::{Network, RETURN};
use crate::lower::Refusal;
use crate::lower::plain::{Label, Program};
use crate::model::{Interner, limits};

/// The steps in all cells, which bounds the time to fill them.
const MOST_STEPS: usize = 2 * limits::CELLS;

/// A cell before it has a shortcut.
#[derive(Clone, Copy, Default)]
pub struct Moves {
    pub scan: Option<u16>,
    /// The index of its list of steps, or 0 for none.
    pub steps: u32,
}

pub struct StepTable<'a> {
    pub network: &'a Network,
    pub workspace: &'a Workspace<'a>,
    pub settings: Settings,
    pub makes_trees: bool,
    pub reads_terminals: bool,
    /// By state and then by class, but only for the states that do more than scan.
    pub rows: Vec<Option<Vec<Moves>>>,
    step_lists: Interner<Vec<Step>>,
}

impl<'a> StepTable<'a> {
    pub fn new(
        program: &Program,
        network: &'a Network,
        workspace: &'a Workspace<'a>,
        settings: Settings,
    ) -> Result<Self, Refusal> {
        let makes_trees = program.purpose.makes_nodes();
        let mut table = Self {
            network,
            workspace,
            settings,
            makes_trees,
            reads_terminals: program.reads_terminals,
            rows: Vec::new(),
            step_lists: Interner::starting_with([Vec::new()]),
        };
        let lookahead = Lookahead::new(network, workspace);
        // Which terminal the lexer takes depends on all that can stand, preferred or not.
        let is_greedy = settings.is_greedy && !program.reads_terminals;
        let greed = is_greedy.then(|| Greed::new(network, &program.labels, &lookahead, workspace)).flatten();
        let mut work = 0;
        for (index, state) in network.states.iter().enumerate() {
            let steps = table.steps_of_state(index, &lookahead, greed.as_ref(), &program.labels);
            work += steps.len() * workspace.alphabet.class_count;
            if work > MOST_STEPS {
                return Err(Refusal::too_large(MOST_STEPS, "steps in its tables"));
            } else if steps.len() > limits::STATES {
                return Err(Refusal::too_large(limits::STATES, "steps from one state"));
            }
            let row = (!steps.is_empty()).then(|| table.row(state, &steps));
            table.rows.push(row);
        }
        Ok(table)
    }

    pub fn steps(&self, moves: Moves) -> &[Step] {
        &self.step_lists[moves.steps as usize]
    }

    /// Whether a cell only scans, but for outranked steps.
    pub fn only_scans(&self, moves: Moves) -> bool {
        moves.scan.is_some() && self.steps(moves).iter().all(|step| matches!(step, Step::Outranked(..)))
    }

    pub fn at(&self, state: usize, class: usize) -> Moves {
        if let Some(row) = &self.rows[state] {
            return row[class];
        }
        let scans = &self.network.states[state].scans;
        let scan = scans
            .get(scans.partition_point(|scan| (scan.last as usize) < class))
            .filter(|scan| scan.first as usize <= class);
        Moves { scan: scan.map(|scan| scan.target as u16), steps: 0 }
    }

    fn row(&mut self, state: &State, steps: &[(Step, ClassSet)]) -> Vec<Moves> {
        let mut row = vec![Moves::default(); self.workspace.alphabet.class_count];
        for scan in &state.scans {
            row[scan.first as usize..=scan.last as usize]
                .iter_mut()
                .for_each(|moves| moves.scan = Some(scan.target as u16));
        }
        // For trees, the runtime asks for all steps only where a right recursion ends.
        let has_any = !self.makes_trees || (state.scans.is_empty() && steps.len() == 1);
        // The lists form a trie, so that classes with the same steps share the work: each is a shorter list and a step.
        let mut lists = vec![(0, Step::Complete)];
        for (step, classes) in steps {
            let mut longer = std::collections::BTreeMap::new();
            let mut last = (u32::MAX, 0);
            for class in classes.iter().chain(has_any.then_some(ANY)) {
                let list = row[class].steps;
                if last.0 != list {
                    last = (
                        list,
                        *longer.entry(list).or_insert_with(|| {
                            lists.push((list, *step));
                            lists.len() as u32 - 1
                        }),
                    );
                }
                row[class].steps = last.1;
            }
        }
        let mut interned = vec![None; lists.len()];
        for moves in &mut row {
            moves.steps = *interned[moves.steps as usize].get_or_insert_with(|| {
                let chain = std::iter::successors(Some(moves.steps), |&list| Some(lists[list as usize].0))
                    .take_while(|&list| list != 0);
                let mut steps: Vec<Step> = chain.map(|list| lists[list as usize].1).collect();
                steps.sort_unstable();
                steps.dedup();
                self.step_lists.intern(steps) as u32
            });
        }
        row
    }

    /// The steps of a state, each with the lookaheads that allow it.
    fn steps_of_state(
        &self,
        index: usize,
        lookahead: &Lookahead,
        greed: Option<&Greed>,
        labels: &[Label],
    ) -> Vec<(Step, ClassSet)> {
        let (network, state) = (self.network, &self.network.states[index]);
        let useful = |allowed: &ClassSet, promising: &ClassSet| {
            if self.settings.looks_ahead { allowed.and(promising) } else { allowed.clone() }
        };
        if index == RETURN {
            return vec![(Step::Complete, self.workspace.classes(Guard::ALWAYS).clone())];
        }
        let mut steps = Vec::new();
        for edge @ &Move { kind, guard, target } in &state.moves {
            let (allowed, after) = (self.workspace.classes(guard), lookahead.viable(target, network));
            match kind {
                MoveKind::Jump => steps.push((Step::Jump(target), useful(allowed, &after))),
                MoveKind::SecondLook(_) => unreachable!("these are resolved before a network is made"),
                MoveKind::Skip => steps.push((Step::Skip(target), useful(allowed, &after))),
                MoveKind::Close(label) => {
                    let mut classes = useful(allowed, &after);
                    let outranked = greed.map(|it| {
                        it.outranked(index, edge, network, labels, self.workspace.alphabet.class_count).and(&classes)
                    });
                    if let Some(outranked) = outranked.filter(|it| !it.is_empty()) {
                        classes = classes.without(&outranked);
                        steps.push((Step::Outranked(label, target), outranked));
                    }
                    steps.push((Step::Close(label, target), classes));
                }
                MoveKind::Call(callee) => {
                    let entry = network.start_of(callee);
                    let is_tail = self.settings.uses_leo && !self.makes_trees && network.states[target].is_final();
                    let mut promising = lookahead.first[entry].clone();
                    if self.makes_trees {
                        promising.add(&lookahead.nullable[entry].and(&after));
                    } else if !lookahead.nullable[entry].is_empty() {
                        // As Aycock and Horspool do, so that nothing completes in the set that predicted it.
                        steps.push((Step::Jump(target), useful(&allowed.and(&lookahead.nullable[entry]), &after)));
                    }
                    steps.push((
                        Step::Predict { rule: callee.0, entry, resume: if is_tail { RETURN } else { target } },
                        useful(allowed, &promising),
                    ));
                }
            }
        }
        if state.accept != Guard::NEVER {
            // The callers have jumped over an empty match already.
            let is_needless = !self.makes_trees && network.is_only_predicted(index);
            let follow = &lookahead.follow[network.rule_of[index]];
            let promising = if is_needless { self.workspace.classes(Guard::NEVER) } else { follow };
            steps.push((Step::Complete, useful(self.workspace.classes(state.accept), promising)));
        }
        steps
    }
}
