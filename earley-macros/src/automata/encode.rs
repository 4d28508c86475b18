//! Writes tables as the bytes that `earley_runtime`'s `tables` module reads.

use super::Alphabet;
use super::machine::{Machine, Shortcut, StateFacts, Step};
use crate::lower::plain::Hint;

fn words(words: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut bytes = Vec::new();
    words.into_iter().for_each(|word| bytes.extend_from_slice(&(word as u16).to_le_bytes()));
    bytes
}

/// A number that takes two words.
fn wide(number: usize) -> [usize; 2] {
    [number & 0xFFFF, number >> 16]
}

fn classes_of_bytes(alphabet: &Alphabet) -> impl Iterator<Item = usize> {
    (0..=u8::MAX).map(|byte| alphabet.class_of_byte(byte))
}

pub struct AlphabetBytes {
    pub of_byte: Vec<u8>,
    pub ranges: Vec<u8>,
}

impl AlphabetBytes {
    pub fn new(alphabet: &Alphabet) -> Self {
        let ranges = alphabet
            .wide_ranges()
            .into_iter()
            .flat_map(|(first, class)| wide(first as usize).into_iter().chain([class]));
        Self { of_byte: words(classes_of_bytes(alphabet)), ranges: words(ranges) }
    }
}

pub struct MachineBytes {
    pub cells: Vec<u8>,
    pub columns: Vec<u8>,
    pub runs: Vec<u8>,
    pub actions: Vec<u8>,
    pub steps: Vec<u8>,
    pub entries: Vec<u8>,
    pub closing_states: Vec<u8>,
}

impl MachineBytes {
    pub fn new(machine: &Machine, alphabet: &Alphabet) -> Self {
        let mut cells = vec![0; 4 * machine.cells.len()];
        for (bytes, cell) in cells.as_chunks_mut().0.iter_mut().zip(&machine.cells) {
            *bytes = [cell.target as u8, (cell.target >> 8) as u8, cell.action as u8, (cell.action >> 8) as u8];
        }
        let mut step_count = 0;
        let actions = machine.actions.iter().flat_map(|action| {
            let ([moves, label, resume], [low, high]) = (shortcut(action.shortcut), wide(step_count));
            step_count += action.steps.len();
            [moves, label, resume, action.scans.into(), action.steps.len(), low, high, 0]
        });
        Self {
            cells,
            columns: words(classes_of_bytes(alphabet).flat_map(|class| wide(class * machine.state_count))),
            runs: words(classes_of_bytes(alphabet).flat_map(|class| wide(machine.runs[class] as usize))),
            actions: words(actions),
            steps: words(machine.actions.iter().flat_map(|action| &action.steps).flat_map(step)),
            entries: words(machine.entries.iter().copied()),
            closing_states: words(machine.closing_states.iter().copied()),
        }
    }
}

fn shortcut(Shortcut { skips, closes, pushes, scans, completes }: Shortcut) -> [usize; 3] {
    let moves = [skips, closes.is_some(), pushes.is_some(), scans, completes];
    [
        moves.into_iter().rfold(0, |bits, is_made| bits << 1 | usize::from(is_made)),
        closes.map_or(0, |label| label.0),
        pushes.unwrap_or(0),
    ]
}

fn step(step: &Step) -> [usize; 4] {
    match *step {
        Step::Jump(to) => [0, to, 0, 0],
        Step::Complete => [1, 0, 0, 0],
        Step::Predict { rule, entry, resume } => [2, resume, rule, entry],
        Step::Close(label, to) => [4, to, label.0, 0],
        Step::Skip(to) => [8, to, 0, 0],
    }
}

pub struct FactsBytes {
    pub hints: Vec<u8>,
    pub states: Vec<u8>,
}

impl FactsBytes {
    pub fn new(facts: &StateFacts) -> Self {
        let mut bounds = vec![0];
        facts.hint_sets.iter().for_each(|hints| bounds.push(bounds[bounds.len() - 1] + hints.len()));
        let states =
            facts.states.iter().flat_map(|&(hints, shortest)| [bounds[hints], bounds[hints + 1], shortest as usize]);
        let hints = facts.hint_sets.iter().flatten().flat_map(|hint| match *hint {
            Hint::Before(terminal) => [0, terminal.0, 0],
            Hint::Inside(terminal, matched) => [1, terminal.0, matched.into()],
            Hint::After(terminal) => [2, terminal.0, 0],
        });
        Self { hints: words(hints), states: words(states.flat_map(wide)) }
    }
}
