//! Looks for a sentence with two trees, within a budget of work.
//!
//! Two readings must part at a cell that offers a choice. In `E ::= E "+" E | "n"`, after `n+n` and before `+`,
//! one reading ends the sum and the other goes on in the second operand. From each such *fork*, two parsers
//! read the same text in step until they are alike again, here after `+n`. The shortest way to the fork and
//! from there to the end makes that a sentence. It is then parsed in full, so a report is never a guess.

mod chart;
mod cures;
mod forks;
mod layout;
mod lexing;
mod readings;
mod report;
mod routes;
mod spelling;
mod stacks;
mod trials;

pub use report::message;
use routes::Routes;
use spelling::Speller;
use trials::Trials;
pub use trials::{Aim, Finding};

use crate::automata::Tables;
use crate::check::Checked;
use crate::lower::plain::Role;
use crate::model::{Diagnostics, Grammar, Level, Lint};

/// Steps of about half a microsecond each in an unoptimised build, when the check only warns.
const STEPS: usize = 360_000;
const STEPS_UNDER_DENY: usize = 10 * STEPS;
const MOST_REPORTS: usize = 5;

type Class = usize;
type State = usize;

/// The steps that are left.
struct Budget(usize);

impl Budget {
    fn spend(&mut self, steps: usize) {
        self.0 = self.0.saturating_sub(steps);
    }

    fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

pub fn check(checked: &Checked, tables: &Tables, diagnostics: &mut Diagnostics) {
    for finding in find(checked, tables) {
        let site = checked.grammar[finding.rule()].name.site;
        diagnostics.warn(Lint::Ambiguity, site, message(&checked.grammar, &finding));
    }
}

fn steps_for(grammar: &Grammar) -> usize {
    let default = if grammar.header.is_some() { Level::Warn } else { Level::Allow };
    match grammar.levels.of(Lint::Ambiguity).unwrap_or(default) {
        Level::Allow => 0,
        Level::Warn => STEPS,
        Level::Deny => STEPS_UNDER_DENY,
    }
}

/// One finding for each cause, the shortest first.
pub fn find(checked: &Checked, tables: &Tables) -> Vec<Finding> {
    let steps = steps_for(&checked.grammar);
    if steps == 0 {
        return Vec::new();
    }
    let speller = Speller::new(&checked.grammar, tables);
    let values = tables.values.as_ref().filter(|it| it.labels.iter().any(|label| matches!(label.role, Role::Group)));
    let for_values = if values.is_some() { steps / 3 } else { 0 };
    let mut findings = Vec::new();
    for (machine, aim, steps) in
        [(Some(&tables.trees), Aim::Trees, steps - for_values), (values, Aim::Bindings, for_values)]
    {
        let mut budget = Budget(steps);
        let Some(routes) = machine.and_then(|machine| Routes::new(machine, &speller, &mut budget)) else { continue };
        let mut trials = Trials { checked, routes: &routes, speller: &speller, aim, findings: &mut findings };
        // Where there are few letters, trying all short texts finds what lookaheads hide from the search.
        let for_listing = if speller.letters.len() <= Trials::FEW_LETTERS { budget.0 / 2 } else { 0 };
        budget.spend(for_listing);
        forks::search(&mut trials, &mut budget);
        if trials.findings.is_empty() && for_listing > 0 {
            trials.try_all_short_texts(&mut Budget(budget.0 + for_listing));
        }
    }
    findings.sort_by_key(|finding| (finding.rank(), finding.rule()));
    findings.truncate(MOST_REPORTS);
    findings
}
