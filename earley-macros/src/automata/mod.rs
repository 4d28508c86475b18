//! Compiles plain rules to the runtime's tables. It knows nothing of Rust's syntax.

mod automaton;
mod build;
mod cells;
mod classes;
mod closing;
mod determinize;
mod drafts;
pub mod encode;
mod filters;
mod lookahead;
pub mod machine;
mod minimize;
mod network;
mod optimize;
mod recursion;
mod shortcuts;
mod viability;

use automaton::Workspace;
use cells::Cells;
pub use classes::Alphabet;
use drafts::Drafts;
use machine::{Machine, StateFacts};
use network::Network;

use crate::lower::plain::{Program, Purpose};
use crate::lower::{Lowered, Refusal};
use crate::model::{Interner, limits};

/// The optimisations, which tests switch off one by one. None may change a result.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub determinizes: bool,
    /// Whether subsets take in states that scan several classes, for as long as that does not blow up.
    pub merges_wide_states: bool,
    pub inlines: bool,
    pub makes_loops: bool,
    pub looks_ahead: bool,
    pub has_one_item_loop: bool,
    pub uses_leo: bool,
    pub merges_records: bool,
    /// How many records and waiters may pile up before the runtime reclaims the dead ones.
    pub reclaim_slack: u32,
}

impl Settings {
    pub const TUNED: Self = Self {
        determinizes: true,
        merges_wide_states: true,
        inlines: true,
        makes_loops: true,
        looks_ahead: true,
        has_one_item_loop: true,
        uses_leo: true,
        merges_records: true,
        reclaim_slack: 4096,
    };
}

#[derive(Debug)]
pub struct Tables {
    pub alphabet: Alphabet,
    pub recognizer: Machine,
    pub facts: StateFacts,
    pub trees: Machine,
    pub values: Option<Machine>,
    /// The indices of the start rules that match nothing, once lookaheads and differences are applied.
    pub empty_starts: Vec<usize>,
}

pub fn compile(lowered: &Lowered, settings: Settings) -> Result<Tables, Refusal> {
    let alphabet = Alphabet::new(&lowered.vocabulary.sets, lowered.is_binary);
    let machine_for = |program| {
        let (network, workspace) = network(program, &alphabet, settings)?;
        machine(program, &network, &workspace, settings)
    };
    let (network, workspace) = network(&lowered.recognition, &alphabet, settings)?;
    let is_empty = |&start: &usize| network.states[network.start_of(network.entries[start])].is_dead();
    Ok(Tables {
        recognizer: machine(&lowered.recognition, &network, &workspace, settings)?,
        facts: state_facts(&network, &workspace),
        empty_starts: (0..network.entries.len()).filter(is_empty).collect(),
        trees: machine_for(&lowered.trees)?,
        values: lowered.values.as_ref().map(machine_for).transpose()?,
        alphabet,
    })
}

fn network<'a>(
    program: &Program,
    alphabet: &'a Alphabet,
    settings: Settings,
) -> Result<(Network, Workspace<'a>), Refusal> {
    let mut workspace = Workspace::new(alphabet);
    let mut network = Network::new(&optimize::optimize(program, settings, &mut workspace)?, &program.entries);
    if let Err(refusal) = check_size(&network, alphabet) {
        // Inlining and subsets make copies of states, so the grammar may still fit without them.
        return match settings {
            Settings { inlines: true, .. } => self::network(program, alphabet, Settings { inlines: false, ..settings }),
            Settings { determinizes: true, .. } => {
                self::network(program, alphabet, Settings { determinizes: false, ..settings })
            }
            _ => Err(refusal),
        };
    }
    // Only the recognizer reports errors.
    if program.purpose == Purpose::Recognition {
        network = viability::without_dead_ends(&network, &workspace)?.unwrap_or(network);
        check_size(&network, alphabet)?;
    }
    Ok((network, workspace))
}

fn check_size(network: &Network, alphabet: &Alphabet) -> Result<(), Refusal> {
    if network.states.len() > limits::STATES {
        Err(Refusal::too_large(limits::STATES, "states"))
    } else if network.states.len() * alphabet.class_count > limits::CELLS || alphabet.class_count > limits::STATES {
        Err(Refusal::too_large(limits::CELLS, "cells (states times kinds of character)"))
    } else {
        Ok(())
    }
}

fn machine(
    program: &Program,
    network: &Network,
    workspace: &Workspace<'_>,
    settings: Settings,
) -> Result<Machine, Refusal> {
    let makes_trees = program.purpose != Purpose::Recognition;
    let Cells { cells, actions, runs } = Cells::new(&Drafts::new(network, workspace, settings, makes_trees)?);
    if actions.len() > limits::STATES {
        return Err(Refusal::too_large(limits::STATES, "kinds of step"));
    }
    Ok(Machine {
        cells,
        state_count: network.states.len(),
        actions,
        runs,
        entries: network.entries.iter().map(|&entry| network.start_of(entry)).collect(),
        rule_count: network.rules.len(),
        labels: program.labels.clone(),
        closing_states: if makes_trees && settings.uses_leo { closing::closing_states(network) } else { Vec::new() },
        merges_records: settings.merges_records,
        reclaim_slack: settings.reclaim_slack,
    })
}

fn state_facts(network: &Network, workspace: &Workspace<'_>) -> StateFacts {
    let mut used = Interner::default();
    let hints = network.states.iter().map(|state| used.intern(state.hints));
    let states = hints.zip(lookahead::shortest_ends(network, workspace.alphabet)).collect();
    StateFacts { hint_sets: used.iter().map(|hints| workspace.hints[hints.0 as usize].clone()).collect(), states }
}
