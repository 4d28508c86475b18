//! Compiles plain rules to the runtime's tables. It knows nothing of Rust's syntax.

mod automaton;
mod build;
mod cells;
mod classes;
mod closing;
mod conflicts;
mod determinize;
pub mod encode;
mod endings;
mod filters;
mod greed;
mod left_corners;
pub mod lexer;
mod lookahead;
pub mod machine;
mod minimize;
mod network;
mod optimize;
mod packing;
mod recursion;
mod second_looks;
mod shortcuts;
mod sieves;
mod step_table;
mod viability;

use automaton::Workspace;
use cells::Cells;
pub use classes::{Alphabet, ClassSet, END, FIRST_REAL};
use lexer::Lexer;
use machine::{Machine, StateHints};
use network::Network;
pub use network::RETURN;
use step_table::StepTable;

use crate::lower::plain::Program;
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
    /// Over terminals only, where the copies are small.
    pub shares_left_corners: bool,
    pub looks_ahead: bool,
    pub has_one_item_loop: bool,
    pub has_quick_lexer: bool,
    pub uses_leo: bool,
    /// Whether a shortcut may make several nodes.
    pub chains_nodes: bool,
    pub merges_records: bool,
    /// Whether `parse` drops a reading as soon as another is preferred, and not only at the end.
    pub chooses_early: bool,
    /// Whether it also drops an item that another with the same future outranks.
    pub drops_outranked: bool,
    /// Whether it does not even end a node where the tables know that a longer one is preferred.
    pub is_greedy: bool,
    /// How many nodes it may move at once, to make room for some that belong before them.
    pub most_moved: u32,
    /// How many records and waiters may pile up before the runtime reclaims the dead ones.
    pub reclaim_slack: u32,
    /// The most cells that a machine over characters may have and stay dense.
    pub most_dense: usize,
}

impl Settings {
    pub const TUNED: Self = Self {
        determinizes: true,
        merges_wide_states: true,
        inlines: true,
        makes_loops: true,
        shares_left_corners: true,
        looks_ahead: true,
        has_one_item_loop: true,
        has_quick_lexer: true,
        uses_leo: true,
        chains_nodes: true,
        merges_records: true,
        chooses_early: true,
        drops_outranked: true,
        is_greedy: true,
        most_moved: 256,
        reclaim_slack: 4096,
        most_dense: 40_000,
    };
}

#[derive(Debug)]
pub struct Tables {
    pub alphabet: Alphabet,
    pub recognizer: Machine,
    pub hints: StateHints,
    pub trees: Machine,
    pub values: Option<Machine>,
    /// Reads characters, whatever the others do.
    pub insides: Option<Machine>,
    pub lexer: Option<Lexer>,
    /// The indices of the start rules that match nothing, once lookaheads and differences are applied.
    pub empty_starts: Vec<usize>,
}

impl Tables {
    /// What the machines for recognition, trees and values read.
    pub fn classes(&self) -> &Alphabet {
        self.lexer.as_ref().map_or(&self.alphabet, |lexer| &lexer.terminals)
    }
}

pub fn compile(lowered: &Lowered, settings: Settings) -> Result<Tables, Refusal> {
    let mut alphabet = Alphabet::new(&lowered.sets, lowered.is_binary);
    alphabet.is_single_line &= lowered.lexicon.as_ref().is_none_or(|lexicon| lexicon.layout.is_none());
    let lexer = lowered
        .lexicon
        .as_ref()
        .map(|lexicon| lexer::compile(lexicon, &lowered.terminals, &alphabet, settings))
        .transpose()?;
    let classes = lexer.as_ref().map_or(&alphabet, |lexer| &lexer.terminals);
    let machine_for = |program, alphabet, is_exact| {
        let (network, workspace) = network(program, alphabet, is_exact, settings)?;
        machine(program, &network, &workspace, settings)
    };
    // Only the recognizer reports errors, but the lexer asks every machine what can stand.
    let (network, workspace) = network(&lowered.recognition, classes, true, settings)?;
    let is_empty = |&start: &usize| network.states[network.start_of(network.entries[start])].is_dead();
    Ok(Tables {
        recognizer: machine(&lowered.recognition, &network, &workspace, settings)?,
        hints: state_hints(&network, &workspace),
        empty_starts: (0..network.entries.len()).filter(is_empty).collect(),
        trees: machine_for(&lowered.trees, classes, lexer.is_some())?,
        values: lowered.values.as_ref().map(|program| machine_for(program, classes, lexer.is_some())).transpose()?,
        insides: lowered.insides.as_ref().map(|program| machine_for(program, &alphabet, false)).transpose()?,
        lexer,
        alphabet,
    })
}

/// If it `is_exact`, every state that the input can reach leads on to a sentence.
fn network<'a>(
    program: &Program,
    alphabet: &'a Alphabet,
    is_exact: bool,
    settings: Settings,
) -> Result<(Network, Workspace<'a>), Refusal> {
    let mut workspace = Workspace::new(alphabet);
    let (automata, entries) = second_looks::resolve(optimize::optimize(program, settings, &mut workspace)?, program)?;
    let mut network = Network::new(&automata, &entries, program.start_count);
    if let Err(refusal) = check_size(&network, alphabet) {
        // Inlining and subsets make copies of states, so the grammar may still fit without them.
        return match settings {
            Settings { inlines: true, .. } => {
                self::network(program, alphabet, is_exact, Settings { inlines: false, ..settings })
            }
            Settings { determinizes: true, .. } => {
                self::network(program, alphabet, is_exact, Settings { determinizes: false, ..settings })
            }
            _ => Err(refusal),
        };
    }
    if is_exact {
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
    let makes_trees = program.purpose.makes_nodes();
    let Cells { cells, actions, runs, sieves } = Cells::new(&StepTable::new(program, network, workspace, settings)?);
    if actions.len() > limits::STATES && settings.chains_nodes {
        return machine(program, network, workspace, Settings { chains_nodes: false, ..settings });
    } else if actions.len() > limits::STATES {
        return Err(Refusal::too_large(limits::STATES, "kinds of step"));
    }
    // A look-up is a small part of what a terminal costs, and most of what a character does.
    let most_dense = if program.reads_terminals { settings.most_dense / 10 } else { settings.most_dense };
    Ok(Machine {
        is_dense: cells.len() * workspace.alphabet.class_count <= most_dense,
        cells,

        actions,
        runs,
        sieves,
        entries: network.entries.iter().map(|&entry| network.start_of(entry)).collect(),
        rule_count: network.rules.len(),
        labels: program.labels.clone(),
        closing_states: if makes_trees && settings.uses_leo { closing::closing_states(network) } else { Vec::new() },
        shortest: if makes_trees { Vec::new() } else { lookahead::shortest_ends(network, workspace.alphabet) },
        endings: if makes_trees && settings.drops_outranked {
            endings::endings(network, &program.labels)
        } else {
            Vec::new()
        },
        merges_records: settings.merges_records,
        chooses_early: settings.chooses_early,
        most_moved: settings.most_moved,
        reclaim_slack: settings.reclaim_slack,
    })
}

fn state_hints(network: &Network, workspace: &Workspace<'_>) -> StateHints {
    let mut used = Interner::default();
    let of_state = network.states.iter().map(|state| used.intern(state.hints)).collect();
    StateHints { sets: used.iter().map(|hints| workspace.hints[hints.0 as usize].clone()).collect(), of_state }
}
