//! Fills in what each state does on each lookahead, and marks the cells that leave no choice.

use std::collections::HashMap;

use super::Settings;
use super::automaton::{Guard, Move, MoveKind, Workspace};
use super::classes::{ANY, ClassSet, UNDECODED};
use super::lookahead::Lookahead;
use super::machine::{Action, Cell, Shortcut, Step};
use super::network::{Network, RETURN};
use crate::lower::Refusal;
use crate::model::{Interner, limits};

/// How many steps a call may take to reach a scan, if the one-item loop is to take it.
const LONGEST_LEAD: usize = 64;
/// The steps in all cells, which bounds the time to fill them.
const MOST_STEPS: usize = 2 * limits::CELLS;

pub struct Cells<'a> {
    pub network: &'a Network,
    pub workspace: &'a Workspace<'a>,
    pub settings: Settings,
    pub makes_trees: bool,
}

/// A cell before it has a shortcut: where it scans to, and the index of its steps.
#[derive(Clone, Copy, Default)]
struct Draft {
    scan: Option<u16>,
    steps: u32,
}

struct Drafts {
    /// Only for the states that do more than scan.
    rows: Vec<Option<Vec<Draft>>>,
    step_lists: Interner<Vec<Step>>,
}

impl Cells<'_> {
    pub fn fill(&self) -> Result<(Vec<Cell>, Vec<Action>), Refusal> {
        let state_count = self.network.states.len();
        let drafts = self.draft()?;
        let action = |shortcut, scans, steps: &[Step]| Action { shortcut, scans, steps: steps.to_vec() };
        let (scan, dead) = (action(Shortcut::Scan, true, &[]), action(Shortcut::None, false, &[]));
        let mut actions =
            vec![scan.clone(), scan, action(Shortcut::Complete, false, &[Step::Complete]), dead.clone(), dead];
        let mut known = HashMap::new();
        let mut action_id = |shortcut, scans, steps: u32| {
            *known.entry((shortcut, scans, steps)).or_insert_with(|| {
                actions.push(action(shortcut, scans, &drafts.step_lists[steps as usize]));
                (actions.len() - 1) as u16
            })
        };

        let loops_on_itself: Vec<bool> = self
            .network
            .states
            .iter()
            .enumerate()
            .map(|(index, state)| state.scans.iter().any(|scan| scan.target == index))
            .collect();
        let slow_scan = (!self.settings.has_one_item_loop).then(|| action_id(Shortcut::None, true, 0));
        let plain_scan = |target: usize| Cell {
            target: target as u16,
            action: slow_scan.unwrap_or(if loops_on_itself[target] { Cell::RUN } else { Cell::SCAN }),
        };
        let mut cells = vec![Cell { target: 0, action: Cell::DEAD }; state_count * self.workspace.alphabet.class_count];
        for (index, state) in self.network.states.iter().enumerate() {
            cells[UNDECODED * state_count + index].action = Cell::DECODE;
            for scan in &state.scans {
                let cell = plain_scan(scan.target);
                (scan.first..scan.last + 1).for_each(|class| cells[class as usize * state_count + index] = cell);
            }
            let mut previous = None;
            for (class, &draft) in drafts.rows[index].iter().flatten().enumerate().filter(|(_, draft)| draft.steps != 0)
            {
                let (shortcut, target) =
                    self.shortcut(&drafts, class, draft).unwrap_or((Shortcut::None, draft.scan.unwrap_or(0).into()));
                let key = (shortcut, draft.scan.is_some(), draft.steps);
                let action = match previous {
                    _ if shortcut == Shortcut::Complete => Cell::COMPLETE,
                    Some((same, action)) if same == key => action,
                    _ => action_id(key.0, key.1, key.2),
                };
                previous = Some((key, action));
                cells[class * state_count + index] = Cell { target: target as u16, action };
            }
        }
        if actions.len() > limits::STATES {
            Err(Refusal::too_large(limits::STATES, "kinds of step"))
        } else {
            Ok((cells, actions))
        }
    }

    fn draft(&self) -> Result<Drafts, Refusal> {
        let lookahead = Lookahead::new(self.network, self.workspace);
        let class_count = self.workspace.alphabet.class_count;
        let mut drafts = Drafts { rows: Vec::new(), step_lists: Interner::starting_with([Vec::new()]) };
        let mut work = 0;
        for (index, state) in self.network.states.iter().enumerate() {
            let steps = self.steps(index, &lookahead);
            work += steps.len() * class_count;
            if work > MOST_STEPS {
                return Err(Refusal::too_large(MOST_STEPS, "steps in its tables"));
            }
            drafts.rows.push((!steps.is_empty()).then(|| {
                let mut row = vec![Draft::default(); class_count];
                for scan in &state.scans {
                    row[scan.first as usize..=scan.last as usize]
                        .iter_mut()
                        .for_each(|draft| draft.scan = Some(scan.target as u16));
                }
                // Each step splits the classes by whether they allow it, so equal lists are built once.
                let mut lists: Vec<(Vec<Step>, Option<u32>)> = vec![(Vec::new(), None)];
                for (step, classes) in &steps {
                    lists.iter_mut().for_each(|(_, longer)| *longer = None);
                    for class in classes.iter().chain([ANY]) {
                        let list = row[class].steps as usize;
                        if lists[list].1.is_none() {
                            lists[list].1 = Some(lists.len() as u32);
                            let is_repeat = lists[list].0.contains(step);
                            lists.push((
                                lists[list].0.iter().copied().chain((!is_repeat).then_some(*step)).collect(),
                                None,
                            ));
                        }
                        row[class].steps = lists[list].1.unwrap_or_default();
                    }
                }
                let mut interned = vec![None; lists.len()];
                for draft in &mut row {
                    let list = draft.steps as usize;
                    draft.steps = *interned[list]
                        .get_or_insert_with(|| drafts.step_lists.intern(std::mem::take(&mut lists[list].0)) as u32);
                }
                row
            }));
        }
        Ok(drafts)
    }

    /// The steps of a state, each with the lookaheads that allow it.
    fn steps(&self, index: usize, lookahead: &Lookahead) -> Vec<(Step, ClassSet)> {
        let (network, state) = (self.network, &self.network.states[index]);
        let useful = |allowed: &ClassSet, promising: &ClassSet| {
            if self.settings.looks_ahead { allowed.and(promising) } else { allowed.clone() }
        };
        if index == RETURN {
            return vec![(Step::Complete, self.workspace.classes(Guard::ALWAYS).clone())];
        }
        let mut steps = Vec::new();
        for &Move { kind, guard, target } in &state.moves {
            let (allowed, after) = (self.workspace.classes(guard), lookahead.viable(target, network));
            match kind {
                MoveKind::Jump => steps.push((Step::Jump(target), useful(allowed, &after))),
                MoveKind::Skip => steps.push((Step::Skip(target), useful(allowed, &after))),
                MoveKind::Close(label) => steps.push((Step::Close(label, target), useful(allowed, &after))),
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
            steps.push((
                Step::Complete,
                useful(self.workspace.classes(state.accept), &lookahead.follow[network.rule_of[index]]),
            ));
        }
        steps
    }

    fn draft_at(&self, drafts: &Drafts, state: usize, class: usize) -> Draft {
        if let Some(row) = &drafts.rows[state] {
            return row[class];
        }
        let scans = &self.network.states[state].scans;
        let scan = scans
            .get(scans.partition_point(|scan| (scan.last as usize) < class))
            .filter(|scan| scan.first as usize <= class);
        Draft { scan: scan.map(|scan| scan.target as u16), steps: 0 }
    }

    /// The shortcut of a cell whose only move is a step, and the state that it leads to.
    fn shortcut(&self, drafts: &Drafts, class: usize, draft: Draft) -> Option<(Shortcut, usize)> {
        // Without lookahead a sole step may go round in a circle, or lead to a dead end.
        (self.settings.has_one_item_loop && self.settings.looks_ahead && class != ANY && draft.scan.is_none())
            .then_some(())?;
        let [step] = drafts.step_lists[draft.steps as usize][..] else { return None };
        Some(match step {
            Step::Complete => (Shortcut::Complete, 0),
            Step::Jump(target) => (Shortcut::Jump, target),
            Step::Skip(target) => (Shortcut::Skip, target),
            Step::Close(label, target) => (Shortcut::Close(label), target),
            Step::Predict { entry, resume, .. } => match self.draft_at(drafts, entry, class) {
                Draft { scan: Some(target), steps: 0 } => (Shortcut::PushAndScan(resume), target.into()),
                _ => self.leaves_no_choice(drafts, entry, class).then_some((Shortcut::Push(resume), entry))?,
            },
        })
    }

    /// Whether a callee goes straight to a scan or, for trees, straight to its end.
    fn leaves_no_choice(&self, drafts: &Drafts, mut state: usize, class: usize) -> bool {
        let mut callers = Vec::new();
        for _ in 0..LONGEST_LEAD {
            let draft = self.draft_at(drafts, state, class);
            state = match (draft.scan, &drafts.step_lists[draft.steps as usize][..]) {
                (Some(_), []) => return true,
                (None, &[Step::Jump(next) | Step::Skip(next) | Step::Close(_, next)]) => next,
                (None, &[Step::Predict { entry, resume, .. }]) => {
                    callers.push(resume);
                    entry
                }
                (None, [Step::Complete]) if self.makes_trees => match callers.pop() {
                    Some(resume) => resume,
                    None => return true,
                },
                _ => return false,
            };
        }
        false
    }
}
