//! Writes tables as the bytes that `earley_runtime`'s `tables` module reads.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;
use std::ops::Range;

use super::Alphabet;
use super::classes::UNDECODED;
use super::endings::{Ending, MOST_LABELS};
use super::lexer::{Exit, Lexer, Matcher};
use super::machine::{Cell, Machine, Shortcut, StateHints, Step};
use super::packing::{Packed, pack};
use super::sieves::Sieve;
use crate::lower::Lowered;
use crate::lower::lexicon::{LexemeKind, Lexicon};
use crate::lower::plain::{Hint, LabelId, Rank};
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

/// A row for each state, as an index for each and the distinct rows.
pub struct PerStateBytes {
    pub indices: Vec<u8>,
    pub distinct: Vec<u8>,
}

impl PerStateBytes {
    fn new<const N: usize>(rows: impl Iterator<Item = [usize; N]>) -> Self {
        let mut distinct = Interner::default();
        let indices = words(rows.map(|row| distinct.intern(row)));
        Self { indices, distinct: words(distinct.iter().flatten().copied()) }
    }
}

pub struct CellBytes {
    pub class_count: u16,
    pub state_count: u16,
    pub dense: Vec<u8>,
    pub packed: Vec<u8>,
    pub patterns: Vec<u8>,
    pub distinct: Vec<u8>,
}

impl CellBytes {
    fn new(Machine { cells, is_dense, .. }: &Machine) -> Self {
        let cell = |cell: Cell| [cell.target.into(), cell.action.into()];
        let (dense, packed) = if *is_dense { (&cells[..], Packed::default()) } else { (&[][..], pack(cells)) };
        Self {
            class_count: cells[0].len() as u16,
            state_count: cells.len() as u16,
            dense: words((0..cells[0].len()).flat_map(|class| dense.iter().flat_map(move |row| cell(row[class])))),
            packed: words(packed.rows.iter().flatten().copied().flat_map(wide)),
            patterns: packed.patterns,
            distinct: words(packed.distinct.into_iter().flat_map(cell)),
        }
    }
}

pub struct MachineBytes {
    pub cells: CellBytes,
    pub columns: Vec<u8>,
    pub runs: Vec<u8>,
    pub sieves: Vec<u8>,
    pub passes_wide: bool,
    pub actions: Vec<u8>,
    pub steps: Vec<u8>,
    pub entries: Vec<u8>,
    pub closing_states: Vec<u8>,
    pub shortest: PerStateBytes,
    pub closes: Vec<u8>,
    pub ending_ranges: PerStateBytes,
    pub endings: Vec<u8>,
}

impl MachineBytes {
    pub fn new(machine: &Machine, alphabet: &Alphabet) -> Self {
        let dense_count = if machine.is_dense { machine.cells.len() } else { 0 };
        let counted =
            |labels: &[LabelId]| [labels.len()].into_iter().chain(labels.iter().map(|label| label.0)).collect();
        let chains: Vec<Vec<usize>> = machine.actions.iter().map(|action| counted(&action.shortcut.closes)).collect();
        let (closes, close_ranges) = shared(&chains);
        let (steps, step_ranges) = shared(machine.actions.iter().map(|action| &action.steps));
        let ranges = close_ranges.into_iter().zip(step_ranges);
        let actions = machine.actions.iter().zip(ranges).flat_map(|(action, (closes, steps))| {
            let ([close_low, close_high], [step_low, step_high]) = (wide(closes.start), wide(steps.start));
            let moves = moves(&action.shortcut) | usize::from(action.scans) << 15;
            let resume = action.shortcut.pushes.unwrap_or(0);
            [moves, resume, close_low, step_low, steps.len(), close_high | step_high << 7]
        });
        let (endings, ending_ranges) = shared(&machine.endings);
        let ending_range = |range: Range<usize>| [range.start & 0xFFFF, range.start >> 16, range.len()];

        Self {
            cells: CellBytes::new(machine),
            columns: words(classes_of_bytes(alphabet).flat_map(|class| wide(class * dense_count))),
            sieves: machine.sieves.iter().flat_map(sieve).collect(),
            runs: words(classes_of_bytes(alphabet).flat_map(|class| wide(machine.runs[class] as usize))),
            passes_wide: machine.runs[UNDECODED] != 0,
            actions: words(actions),
            closes: words(closes.into_iter().copied()),
            ending_ranges: PerStateBytes::new(ending_ranges.into_iter().map(ending_range)),
            endings: words(endings.into_iter().flat_map(ending)),
            steps: words(steps.into_iter().flat_map(step)),
            entries: words(machine.entries.iter().copied()),
            closing_states: words(machine.closing_states.iter().copied()),
            shortest: PerStateBytes::new(machine.shortest.iter().map(|&bytes| wide(bytes as usize))),
        }
    }
}

fn sieve(&Sieve { first, last, holes }: &Sieve) -> impl Iterator<Item = u8> {
    const LANES: usize = 16;
    [first, last - first].into_iter().chain(holes).flat_map(|byte| [byte; LANES])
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

/// Seven bits a byte, the lowest first. The eighth says that more follow.
fn put_number(mut number: usize, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn hint_list(hints: &[Hint]) -> Vec<u8> {
    let row = |hint: &Hint| match *hint {
        Hint::Before(terminal) => (terminal.0, None),
        Hint::Inside(terminal, matched) => (1 << 16 | terminal.0, Some(matched)),
        Hint::After(terminal) => (2 << 16 | terminal.0, None),
        Hint::Awaits(terminal, class) => (3 << 16 | terminal.0, Some(class)),
        Hint::Reserved => (4 << 16, None),
        Hint::Parted => (5 << 16, None),
    };
    let (rows, mut bytes, mut last) = (hints.iter().map(row).collect::<BTreeSet<_>>(), Vec::new(), 0);
    put_number(rows.len(), &mut bytes);
    for (key, detail) in rows {
        put_number(key - std::mem::replace(&mut last, key), &mut bytes);
        detail.into_iter().for_each(|detail| put_number(detail.into(), &mut bytes));
    }
    bytes
}

pub struct HintBytes {
    pub hints: Vec<u8>,
    pub starts: PerStateBytes,
    pub covered: Vec<u8>,
    pub looks_back: bool,
}

impl HintBytes {
    pub fn new(StateHints { sets, of_state }: &StateHints, lowered: &Lowered) -> Self {
        let looks_back = |hint: &Hint| match *hint {
            Hint::Inside(terminal, 1..) => lowered.terminals[terminal.0].rank == Rank::Quiet,
            _ => *hint == Hint::Reserved,
        };
        let lists: Vec<Vec<u8>> = sets.iter().map(|hints| hint_list(hints)).collect();
        let bounds = bounds(&lists);
        Self {
            hints: lists.concat(),
            starts: PerStateBytes::new(of_state.iter().map(|&set| wide(bounds[set]))),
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
    pub sieves: Vec<u8>,
    pub list_bounds: Vec<u8>,
    pub lists: Vec<u8>,
}

impl LexerBytes {
    pub fn new(lexer: &Lexer, lexicon: &Lexicon, alphabet: &Alphabet) -> Self {
        let state_count = lexer.cells.len();
        let mut lists = Interner::starting_with([Vec::new()]);
        let (blank, sieves) = (alphabet.class_of_byte(b' '), lexer.sieves(alphabet));
        let fixed =
            [Exit::Careful(None), Exit::Decode].into_iter().chain(sieves.iter().map(|&(state, _)| Exit::None(state)));
        let mut exits = Interner::starting_with(fixed);
        let has_sieve = |state: usize| sieves.binary_search_by_key(&state, |&(it, _)| it).is_ok();
        let edge = |(state, class): (usize, usize)| match lexer.cells[state][class].0 {
            Exit::None(next) if !(class == blank && has_sieve(state)) => next,
            exit => state_count + exits.intern(exit),
        };
        let edges = words(
            (0..alphabet.class_count).flat_map(|class| (0..state_count).map(move |state| (state, class))).map(edge),
        );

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
            sieves: sieves.iter().flat_map(|(_, it)| sieve(it)).collect(),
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

        Exit::Careful(Some(state)) | Exit::None(state) => [16, state],
        Exit::Careful(None) | Exit::Decode => [0, 0],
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
