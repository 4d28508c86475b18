//! Finds the moves that a cell leaves no choice about, for the one-item loop.

use super::classes::ANY;
use super::machine::{Shortcut, Step};
use super::network::RETURN;
use super::step_table::StepTable;

/// How many steps are followed ahead of a cell.
const LONGEST_LEAD: usize = 64;

/// The shortcut of a cell, and the state that it leads to.
pub fn shortcut(table: &StepTable<'_>, mut state: usize, class: usize) -> Option<(Shortcut, usize)> {
    // Without lookahead a sole step may go round in a circle, or lead to a dead end.
    if !table.settings.has_one_item_loop || !table.settings.looks_ahead || class == ANY {
        return None;
    }
    let mut shortcut = Shortcut::default();
    for _ in 0..LONGEST_LEAD {
        let moves = table.at(state, class);
        let is_before_push = shortcut.pushes.is_none();
        match (moves.scan, table.steps(moves)) {
            (Some(target), steps) if table.only_scans(moves) => {
                return Some((Shortcut { scans: true, is_greedy: !steps.is_empty(), ..shortcut }, target.into()));
            }
            (None, [Step::Complete]) if is_before_push => {
                return Some((Shortcut { completes: true, ..shortcut }, RETURN));
            }
            (None, &[Step::Jump(next)]) => state = next,
            (None, &[Step::Skip(next)]) if shortcut == Shortcut::default() => (shortcut.skips, state) = (true, next),
            (None, &[Step::Close(label, next)])
                if is_before_push && (table.settings.chains_nodes || shortcut.closes.is_empty()) =>
            {
                shortcut.closes.push(label);
                state = next;
            }
            (None, &[Step::Predict { entry, resume, .. }])
                if is_before_push && leaves_no_choice(table, entry, class) =>
            {
                (shortcut.pushes, state) = (Some(resume), entry);
            }
            _ => break,
        }
    }
    (shortcut != Shortcut::default()).then_some((shortcut, state))
}

/// Whether a callee goes straight to a scan or, for trees, straight to its end.
fn leaves_no_choice(table: &StepTable<'_>, mut state: usize, class: usize) -> bool {
    let mut callers = Vec::new();
    for _ in 0..LONGEST_LEAD {
        let moves = table.at(state, class);
        state = match (moves.scan, table.steps(moves)) {
            // A forest goes no further than the push, and then takes the general step.
            (Some(_), _) => return table.only_scans(moves),
            (None, &[Step::Jump(next) | Step::Skip(next) | Step::Close(_, next)]) => next,
            (None, &[Step::Predict { entry, resume, .. }]) => {
                callers.push(resume);
                entry
            }
            (None, [Step::Complete]) if table.makes_trees => match callers.pop() {
                Some(resume) => resume,
                None => return true,
            },
            _ => return false,
        };
    }
    false
}
