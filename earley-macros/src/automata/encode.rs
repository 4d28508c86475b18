//! Writes tables as the bytes that `earley_runtime`'s `tables` module reads.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use super::Alphabet;
use super::endings::{Ending, MOST_LABELS};
use super::lexer::{Exit, Lexer, Matcher};
use super::machine::{Machine, Shortcut, StateHints, Step};
use crate::lower::Lowered;
use crate::lower::lexicon::{LexemeKind, Lexicon};
use crate::lower::plain::{Hint, Rank};
use crate::model::{CloserPiece, Grammar, Interner};

fn words(words: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut bytes = Vec::new();
    words.into_iter().for_each(|word| bytes.extend_from_slice(&(word as u16).to_le_bytes()));
    bytes
}

/// A number that takes two words.
fn wide(number: usize) -> [usize; 2] {
    [number & 0xFFFF, number >> 16]
}

/// Where each list starts when all stand in a row, and where the last one ends.
fn bounds<T>(lists: &[Vec<T>]) -> Vec<usize> {
    let mut bounds = vec![0];
    lists.iter().for_each(|list| bounds.push(bounds[bounds.len() - 1] + list.len()));
    bounds
}

/// The distinct lists in a row, and where each of the given ones stands in it.
fn shared<'a, T: Eq + Hash>(lists: impl IntoIterator<Item = &'a Vec<T>>) -> (Vec<&'a T>, Vec<Range<usize>>) {
    let (mut row, mut starts) = (Vec::new(), HashMap::new());
    let place = |list: &'a Vec<T>| {
        let start = *starts.entry(list).or_insert_with(|| {
            row.extend(list);
            row.len() - list.len()
        });
        start..start + list.len()
    };
    let ranges = lists.into_iter().map(place).collect();
    (row, ranges)
}

fn classes_of_bytes(alphabet: &Alphabet) -> impl Iterator<Item = usize> {
    (0..=u8::MAX).map(|byte| alphabet.class_of_byte(byte))
}

/// The ranges of all rules' merged alternatives.
pub fn merged_alternatives(grammar: &Grammar) -> Vec<u8> {
    let ranges = grammar.ids().flat_map(|id| grammar[id].merged.ranges.iter().map(move |&range| (id, range)));
    words(
        ranges
            .flat_map(|(id, (first, from, index))| [id.0, first].into_iter().chain(wide(from as usize)).chain([index])),
    )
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
    pub shortest: Vec<u8>,
    pub closes: Vec<u8>,
    pub ending_ranges: Vec<u8>,
    pub endings: Vec<u8>,
}

impl MachineBytes {
    pub fn new(machine: &Machine, alphabet: &Alphabet) -> Self {
        let mut cells = vec![0; 4 * machine.cells.len()];
        for (bytes, cell) in cells.as_chunks_mut().0.iter_mut().zip(&machine.cells) {
            *bytes = [cell.target as u8, (cell.target >> 8) as u8, cell.action as u8, (cell.action >> 8) as u8];
        }
        let mut step_count = 0;
        let (chains, chain_ranges) = shared(machine.actions.iter().map(|action| &action.shortcut.closes));
        let actions = machine.actions.iter().zip(chain_ranges).flat_map(|(action, chain)| {
            let ([first_close, close_high], [first_step, step_high]) = (wide(chain.start), wide(step_count));
            step_count += action.steps.len();
            let moves = moves(&action.shortcut) | usize::from(action.scans) << 15;
            [
                moves,
                action.shortcut.pushes.unwrap_or(0),
                first_close,
                close_high,
                chain.len(),
                action.steps.len(),
                first_step,
                step_high,
            ]
        });
        let (endings, ending_ranges) = shared(&machine.endings);
        Self {
            cells,
            columns: words(classes_of_bytes(alphabet).flat_map(|class| wide(class * machine.state_count))),
            runs: words(classes_of_bytes(alphabet).flat_map(|class| wide(machine.runs[class] as usize))),
            actions: words(actions),
            closes: words(chains.into_iter().map(|label| label.0)),
            ending_ranges: words(
                ending_ranges.into_iter().flat_map(|range| wide(range.start).into_iter().chain([range.len()])),
            ),
            endings: words(endings.into_iter().flat_map(ending)),
            steps: words(machine.actions.iter().flat_map(|action| &action.steps).flat_map(step)),
            entries: words(machine.entries.iter().copied()),
            closing_states: words(machine.closing_states.iter().copied()),
            shortest: words(machine.shortest.iter().flat_map(|&bytes| wide(bytes as usize))),
        }
    }
}

fn moves(&Shortcut { skips, ref closes, pushes, scans, completes, is_greedy, run }: &Shortcut) -> usize {
    let moves = [skips, !closes.is_empty(), pushes.is_some(), scans, completes, is_greedy];
    moves.into_iter().rfold(0, |bits, is_made| bits << 1 | usize::from(is_made)) | run.map_or(0, |kind| (1 + kind) << 8)
}

/// Whether it is visible, and then 1 more than each label.
fn ending(ending: &Ending) -> [usize; 1 + MOST_LABELS] {
    let Ending::Transparent(labels) = ending else { return [1, 0, 0, 0] };
    std::array::from_fn(|index| index.checked_sub(1).and_then(|index| labels.get(index)).map_or(0, |label| 1 + label.0))
}

fn step(step: &Step) -> [usize; 4] {
    match *step {
        Step::Jump(to) => [0, to, 0, 0],
        Step::Complete => [1, 0, 0, 0],
        Step::Predict { rule, entry, resume } => [2, resume, rule, entry],
        Step::Close(label, to) => [4, to, label.0, 0],
        Step::Outranked(label, to) => [4, to, label.0, 1],
        Step::Skip(to) => [8, to, 0, 0],
    }
}

pub struct HintBytes {
    pub hints: Vec<u8>,
    pub states: Vec<u8>,
    pub covered: Vec<u8>,
    pub looks_back: bool,
}

impl HintBytes {
    pub fn new(StateHints { sets, of_state }: &StateHints, lowered: &Lowered) -> Self {
        let looks_back = |hint: &Hint| match *hint {
            Hint::Inside(terminal, 1..) => lowered.terminals[terminal.0].rank == Rank::Quiet,
            _ => *hint == Hint::Reserved,
        };
        let bounds = bounds(sets);
        let states = of_state.iter().flat_map(|&set| [bounds[set], bounds[set + 1]]);
        let hints = sets.iter().flatten().flat_map(|hint| match *hint {
            Hint::Before(terminal) => [0, terminal.0, 0],
            Hint::Awaits(terminal, class) => [3, terminal.0, class.into()],
            Hint::Inside(terminal, matched) => [1, terminal.0, matched.into()],
            Hint::After(terminal) => [2, terminal.0, 0],
            Hint::Reserved => [4, 0, 0],
            Hint::Parted => [5, 0, 0],
        });
        Self {
            hints: words(hints),
            states: words(states.flat_map(wide)),
            covered: words(lowered.covered.iter().flatten().map(|terminal| terminal.0)),
            looks_back: sets.iter().flatten().any(looks_back),
        }
    }
}

pub struct LexerBytes {
    pub edges: Vec<u8>,
    pub columns: Vec<u8>,
    pub exits: Vec<u8>,
    pub states: Vec<u8>,
    pub outcome_rows: Vec<u8>,
    pub outcomes: Vec<u8>,
    pub kinds: Vec<u8>,
    pub irregulars: Vec<u8>,
    pub unions: Vec<u8>,
    pub word_classes: Vec<u8>,
    pub line_roles: Vec<u8>,
    pub list_bounds: Vec<u8>,
    pub lists: Vec<u8>,
}

impl LexerBytes {
    pub fn new(lexer: &Lexer, lexicon: &Lexicon, alphabet: &Alphabet) -> Self {
        let state_count = lexer.cells.len();
        let mut lists = Interner::starting_with([Vec::new()]);
        let mut exits = Interner::default();
        let edges =
            words((0..alphabet.class_count).flat_map(|class| lexer.cells.iter().map(move |row| row[class].0)).map(
                |edge| match edge {
                    Exit::None(state) => state,
                    _ => state_count + exits.intern(edge),
                },
            ));
        // Most states have one outcome, whatever comes next.
        let mut rows = Interner::default();
        let row_of = |cells: &Vec<(Exit, usize)>| {
            let varies = cells.iter().any(|cell| cell.1 != cells[0].1);
            rows.intern(cells.iter().map(|cell| cell.1).take(if varies { usize::MAX } else { 1 }).collect::<Vec<_>>())
        };
        let row_of_state: Vec<usize> = lexer.cells.iter().map(row_of).collect();
        let row_bounds = bounds(&rows);
        let states = words(row_of_state.iter().zip(&lexer.prospects).flat_map(|(&row, prospects)| {
            let [low, high] = wide(row_bounds[row]);
            [low, high, usize::from(rows[row].len() > 1), lists.intern(prospects.clone())]
        }));
        let outcomes = words(lexer.outcomes.iter().flat_map(|it| {
            [
                it.terminal,
                it.skipped.map_or(0, |rule| lexer.skipped_kind(rule)),
                usize::from(it.has_shape) + usize::from(it.is_reserved),
                lists.intern(it.triggers.clone()),
            ]
        }));
        let kinds = words(lexer.kinds.iter().enumerate().flat_map(|(kind, lexemes)| {
            let (rule, name) = match lexemes.first().map(|lexeme| lexicon.lexemes[lexeme.0].kind) {
                Some(LexemeKind::Skipped(rule, name)) => (rule.0, name.0),
                _ => (lexer.brackets[kind].is_some().into(), lexer.brackets[kind].map_or(0, |name| name.0)),
            };
            [name, rule, lexer.widths[kind].min(u16::MAX.into()) as usize]
        }));
        let irregulars = words(lexer.irregulars.iter().flat_map(|(irregular, prospects)| {
            let [is_closer, first, second] = match &irregular.matcher {
                &Matcher::Nested(entry) => [0, entry, 0],
                Matcher::Closer(segments, pieces) => [1, lists.intern(segments.clone()), lists.intern(closer(pieces))],
            };
            [is_closer, first, second, lexer.skipped_kind(irregular.lexeme), lists.intern(prospects.clone())]
        }));
        Self {
            edges,
            columns: words(classes_of_bytes(alphabet).flat_map(|class| wide(class * state_count))),
            exits: words(exits.iter().flat_map(|it| exit(it, lexer))),
            states,
            outcome_rows: words(rows.iter().flatten().copied()),
            outcomes,
            kinds,
            irregulars,
            unions: words(lexer.unions.iter().flatten().copied()),
            word_classes: words((0..alphabet.class_count).map(|class| lexer.word_classes.contains(class).into())),
            line_roles: words(lexer.line_roles.iter().map(|&role| role as usize)),
            list_bounds: words(bounds(&lists).into_iter().flat_map(wide)),
            lists: words(lists.iter().flatten().copied()),
        }
    }
}

fn exit(exit: &Exit, lexer: &Lexer) -> [usize; 2] {
    match *exit {
        Exit::Sure(kind) if lexer.brackets[kind].is_some() => [32, kind],
        Exit::Sure(kind) => [1, kind],
        Exit::Skipped(rule) => [2, lexer.skipped_kind(rule)],
        Exit::Doubtful(kind) => [4, kind],
        Exit::Decode => [8, 0],
        Exit::Careful(Some(state)) | Exit::None(state) => [16, state],
        Exit::Careful(None) => [0, 0],
    }
}

/// A byte stands for itself, and 256 more than its index for a segment.
fn closer(pieces: &[CloserPiece]) -> Vec<usize> {
    let piece = |piece: &CloserPiece| match piece {
        CloserPiece::Text(literal) => literal.bytes().into_iter().map(usize::from).collect(),
        CloserPiece::Repeated(segment) => vec![256 + segment],
    };
    pieces.iter().flat_map(piece).collect()
}
