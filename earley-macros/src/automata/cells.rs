//! Fills the table of cells, and lists the actions that they refer to.

use super::automaton::State;
use super::classes::{ANY, UNDECODED};
use super::machine::{Action, Cell, Shortcut, Step};
use super::network::RETURN;
use super::shortcuts::shortcut;
use super::sieves::{Sieve, sieve};
use super::step_table::{Moves, StepTable};
use crate::model::Interner;

pub struct Cells {
    /// For each state, a cell for each class.
    pub cells: Vec<Vec<Cell>>,
    /// It may hold more than a cell can refer to, in which case the cells are of no use.
    pub actions: Vec<Action>,
    /// For each class, a bit for each kind of run that it continues.
    pub runs: Vec<u32>,
    /// For the first kinds of run.
    pub sieves: Vec<Sieve>,
}

struct Filler<'a> {
    table: &'a StepTable<'a>,
    /// Those after the fixed ones.
    actions: Interner<Action>,
    /// For each state, the action of a plain scan into it, and the kind of run that a greedy one starts.
    scans_into: Vec<u16>,
    greedy_runs: Vec<Option<usize>>,
}

impl Cells {
    pub fn new(table: &StepTable<'_>) -> Self {
        let (network, alphabet) = (table.network, table.workspace.alphabet);
        let plain_loops = loops(table, |moves| moves.steps == 0);
        let greedy_loops = loops(table, |moves| table.only_scans(moves));
        let mut distinct = Interner::default();
        plain_loops.iter().chain(&greedy_loops).filter(|it| !it.is_empty()).for_each(|it| _ = distinct.intern(it));
        let mut kinds: Vec<_> =
            distinct.iter().take(Cell::LAST_RUN.into()).map(|&it| (it, sieve(it, alphabet))).collect();
        kinds.sort_by_key(|(_, sieve)| sieve.is_none());
        let mut runs = vec![0; alphabet.class_count];
        for (kind, (classes, _)) in kinds.iter().enumerate() {
            classes.iter().for_each(|&class| runs[class] |= 1 << kind);
        }
        let [plain_runs, greedy_runs] = [&plain_loops, &greedy_loops]
            .map(|loops| loops.iter().map(|own| kinds.iter().position(|&(it, _)| it == own)).collect::<Vec<_>>());
        let sieves = kinds.iter().filter_map(|&(_, sieve)| sieve).collect();
        let scans_into = plain_runs.into_iter().map(|kind| kind.map_or(Cell::SCAN, |kind| 1 + kind as u16)).collect();
        let mut filler = Filler { table, actions: Interner::default(), scans_into, greedy_runs };

        // In the middle of a chain of nodes, only a forest or a probe ever is. Shortcuts from there would be most of all.
        let mut cells = vec![Vec::new(); network.states.len()];
        let mut landings: Vec<usize> = network.states.iter().flat_map(landings_from).collect();
        landings.extend(network.rules.iter().map(|states| states.start).chain([RETURN]));
        while let Some(state) = landings.pop() {
            if cells[state].is_empty() {
                cells[state] = filler.row(state, Some(&mut landings));
            }
        }
        for (state, row) in cells.iter_mut().enumerate().filter(|(_, row)| row.is_empty()) {
            *row = filler.row(state, None);
        }
        let mut filled = Self { cells, actions: [fixed_actions(), filler.actions.to_vec()].concat(), runs, sieves };
        filled.pass_wide_characters(&alphabet.wide_classes);
        filled
    }

    /// Lets the scanner take the bytes above ASCII undecoded, wherever all such characters scan into one run of them.
    fn pass_wide_characters(&mut self, wide: &[usize]) {
        let Some(&first) = wide.first() else { return };
        let kinds = wide.iter().fold(u32::MAX, |kinds, &class| kinds & self.runs[class]);
        self.runs[UNDECODED] = kinds;
        for row in &mut self.cells {
            let cell = row[first];
            let starts_run = (1..=Cell::LAST_RUN).contains(&cell.action) && kinds >> (cell.action - 1) & 1 == 1;
            if starts_run && wide.iter().all(|&class| row[class] == cell) {
                row[UNDECODED] = cell;
            }
        }
    }
}

/// The states that a scan or a finished call leads to.
fn landings_from(state: &State) -> impl Iterator<Item = usize> {
    let calls = state.moves.iter().filter(|edge| edge.callee().is_some());
    state.scans.iter().map(|scan| scan.target).chain(calls.map(|edge| edge.target))
}

impl Filler<'_> {
    fn action(&mut self, shortcut: Shortcut, moves: Moves) -> u16 {
        let action = Action { shortcut, scans: moves.scan.is_some(), steps: self.table.steps(moves).to_vec() };
        (usize::from(Cell::DEAD) + 1 + self.actions.intern(action)) as u16
    }

    /// It has shortcuts if the one-item loop can land in the state, and then adds where it can land next.
    fn row(&mut self, state: usize, mut landings: Option<&mut Vec<usize>>) -> Vec<Cell> {
        let (table, settings) = (self.table, self.table.settings);
        let mut row = vec![Cell::plain(0, Cell::DEAD); table.workspace.alphabet.class_count];
        row[UNDECODED] = Cell::plain(0, Cell::DECODE);
        for scan in &table.network.states[state].scans {
            let action = match settings.has_one_item_loop {
                true => self.scans_into[scan.target],
                false => self.action(Shortcut::default(), Moves { scan: Some(0), steps: 0 }),
            };
            row[scan.first as usize..=scan.last as usize].fill(Cell::plain(scan.target, action));
        }
        let mut previous: Option<((Shortcut, bool, u32), u16)> = None;
        for (class, &moves) in table.rows[state].iter().flatten().enumerate().filter(|(_, moves)| moves.steps != 0) {
            let steps = table.steps(moves);
            if settings.has_one_item_loop && settings.looks_ahead && moves.scan.is_none() && steps == [Step::Complete] {
                row[class] = Cell::plain(RETURN, Cell::COMPLETE);
                continue;
            }
            let found = landings.as_ref().and_then(|_| shortcut(table, state, class));
            let (mut shortcut, target) = found.unwrap_or((Shortcut::default(), moves.scan.unwrap_or(0).into()));
            shortcut.run = self.greedy_runs[target].filter(|_| shortcut.is_greedy);
            let key = (shortcut, moves.scan.is_some(), moves.steps);
            if let Some(landings) = landings.as_mut().filter(|_| class != ANY) {
                landings.push(target);
                // The general step takes shortcuts too, once it is past a choice or past skipped text.
                if key.0 == Shortcut::default() || key.0.skips {
                    landings.extend(steps.iter().flat_map(Step::targets));
                }
            }
            previous.take_if(|(known, _)| *known != key);
            let action = previous.get_or_insert_with(|| (key.clone(), self.action(key.0, moves))).1;
            row[class] = Cell::plain(target, action);
        }
        row
    }
}

/// For each state, the characters on which it loops by cells that are `plain`. Each such set is a kind of run.
fn loops(table: &StepTable<'_>, is_plain: impl Fn(Moves) -> bool) -> Vec<Vec<usize>> {
    let classes = |(index, state): (usize, &State)| {
        let looping = state.scans.iter().filter(|scan| scan.target == index && !table.reads_terminals);
        looping
            .flat_map(|scan| scan.first as usize..=scan.last as usize)
            .filter(|&it| is_plain(table.at(index, it)))
            .collect()
    };
    table.network.states.iter().enumerate().map(classes).collect()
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
