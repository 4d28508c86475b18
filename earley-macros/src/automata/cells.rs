//! Fills the table of cells, and lists the actions that they refer to.

use std::collections::HashMap;

use super::automaton::State;
use super::classes::UNDECODED;
use super::drafts::{Draft, Drafts};
use super::machine::{Action, Cell, Shortcut, Step};
use super::shortcuts::shortcut;
use crate::model::Interner;

pub struct Cells {
    /// Class by class, each with a cell for every state.
    pub cells: Vec<Cell>,
    /// It may hold more than a cell can refer to, in which case the cells are of no use.
    pub actions: Vec<Action>,
    /// For each class, a bit for each kind of run that it continues.
    pub runs: Vec<u32>,
}

impl Cells {
    pub fn new(drafts: &Drafts<'_>) -> Self {
        let (states, class_count) = (&drafts.network.states, drafts.workspace.alphabet.class_count);
        let cells = vec![Cell { target: 0, action: Cell::DEAD }; states.len() * class_count];
        let mut table = Self { cells, actions: fixed_actions(), runs: vec![0; class_count] };
        let mut kinds = Interner::default();
        let runs = table.find_runs(drafts, &mut kinds, |draft| draft.steps == 0);
        let greedy_runs = table.find_runs(drafts, &mut kinds, |draft| drafts.only_scans(draft));
        let scans_into: Vec<u16> =
            runs.into_iter().map(|kind| kind.map_or(Cell::SCAN, |kind| 1 + kind as u16)).collect();
        let mut known = HashMap::from([(table.actions[usize::from(Cell::COMPLETE)].clone(), Cell::COMPLETE)]);
        let mut action_of = |actions: &mut Vec<Action>, shortcut, draft: Draft| {
            *known
                .entry(Action { shortcut, scans: draft.scan.is_some(), steps: drafts.steps(draft).to_vec() })
                .or_insert_with_key(|action| {
                    actions.push(action.clone());
                    (actions.len() - 1) as u16
                })
        };
        let slow_scan = (!drafts.settings.has_one_item_loop)
            .then(|| action_of(&mut table.actions, Shortcut::default(), Draft { scan: Some(0), steps: 0 }));

        for (index, state) in states.iter().enumerate() {
            let mut set = |class: usize, cell| table.cells[class * states.len() + index] = cell;
            set(UNDECODED, Cell { target: 0, action: Cell::DECODE });
            for scan in &state.scans {
                let cell = Cell { target: scan.target as u16, action: slow_scan.unwrap_or(scans_into[scan.target]) };
                (scan.first..scan.last + 1).for_each(|class| set(class as usize, cell));
            }
            let mut previous: Option<((Shortcut, bool, u32), u16)> = None;
            for (class, &draft) in drafts.rows[index].iter().flatten().enumerate().filter(|(_, draft)| draft.steps != 0)
            {
                let (mut shortcut, target) =
                    shortcut(drafts, index, class).unwrap_or((Shortcut::default(), draft.scan.unwrap_or(0).into()));
                shortcut.run = greedy_runs[target].filter(|_| shortcut.is_greedy);
                let key = (shortcut, draft.scan.is_some(), draft.steps);
                previous.take_if(|(known, _)| *known != key);
                let action =
                    previous.get_or_insert_with(|| (key.clone(), action_of(&mut table.actions, key.0, draft))).1;
                set(class, Cell { target: target as u16, action });
            }
        }
        table
    }

    /// Gives a kind of run to each state that loops on itself by cells that are `plain`.
    fn find_runs(
        &mut self,
        drafts: &Drafts<'_>,
        kinds: &mut Interner<Vec<usize>>,
        is_plain: impl Fn(Draft) -> bool,
    ) -> Vec<Option<usize>> {
        let run = |(index, state): (usize, &State)| {
            let looping = state
                .scans
                .iter()
                .filter(|scan| scan.target == index)
                .flat_map(|scan| scan.first as usize..=scan.last as usize);
            let classes: Vec<usize> = looping.filter(|&class| is_plain(drafts.at(index, class))).collect();
            let kind =
                (!classes.is_empty()).then(|| kinds.intern(classes)).filter(|&kind| kind < Cell::LAST_RUN.into())?;
            kinds[kind].iter().for_each(|&class| self.runs[class] |= 1 << kind);
            Some(kind)
        };
        drafts.network.states.iter().enumerate().map(run).collect()
    }
}

/// The actions that [`Cell`]'s constants name.
fn fixed_actions() -> Vec<Action> {
    let nothing = Action { shortcut: Shortcut::default(), scans: false, steps: Vec::new() };
    let scan = Action { shortcut: Shortcut { scans: true, ..Shortcut::default() }, scans: true, steps: Vec::new() };
    let complete = Action {
        shortcut: Shortcut { completes: true, ..Shortcut::default() },
        scans: false,
        steps: vec![Step::Complete],
    };
    std::iter::repeat_n(scan, 1 + usize::from(Cell::LAST_RUN)).chain([complete, nothing.clone(), nothing]).collect()
}
