//! Compiles the terminals of a grammar under longest match to one deterministic automaton.
//!
//! With the terminals `"if"` and `Name`, the text `if` matches both, and `ifs` only `Name`. Each such set is
//! a *kind* of lexeme. The kinds are the classes of the machines over terminals, so those need to know
//! nothing about text. A terminal that nests or has a closer is *irregular*: the automaton follows it as
//! far as it can, and then triggers a slower matcher.

mod exits;
mod kinds;
mod line_roles;
mod union;

pub use exits::Exit;
pub use kinds::Outcome;
pub use line_roles::LineRole;
pub use union::{Irregular, Matcher};

use super::automaton::Workspace;
use super::classes::{Alphabet, ClassSet, END, FIRST_REAL};
use super::machine::Machine;
use super::network::Network;
use super::sieves::{self, Sieve};
use super::{Settings, machine, optimize};
use crate::lower::Refusal;
use crate::lower::lexicon::{LexemeId, LexemeKind, Lexicon, Selection};
use crate::lower::plain::{Terminal, TerminalId};
use crate::model::limits;
use kinds::Kinds;
use union::Union;

#[derive(Debug)]
pub struct Lexer {
    /// For each state and class of characters: what the quick loop does, and what matches before the character.
    pub cells: Vec<Vec<(Exit, usize)>>,
    pub outcomes: Vec<Outcome>,
    /// For each state, the kinds that a lexeme can still turn out to be.
    pub prospects: Vec<Vec<usize>>,
    /// For each kind, its lexemes. Those of terminals come first, and then one for each skipped rule.
    pub kinds: Vec<Vec<LexemeId>>,
    /// The fewest bytes that a lexeme of each kind takes.
    pub widths: Vec<u32>,
    /// For each kind, the terminal among its lexemes that opens or closes something.
    pub brackets: Vec<Option<TerminalId>>,
    /// For each kind, if the grammar has `#![indentation]`. Its marks are then the first kinds.
    pub line_roles: Vec<LineRole>,
    pub first_skipped: usize,
    /// Whether `#[no_skip]` has the machines tell apart the terminals with skipped text before them.
    pub has_spaced: bool,
    /// Each with its prospects.
    pub irregulars: Vec<(Irregular, Vec<usize>)>,
    /// A kind, an irregular terminal that matches the same text, and the kind of both. It is sorted.
    pub unions: Vec<[usize; 3]>,
    pub word_classes: ClassSet,
    /// Has an entry for each terminal that nests.
    pub nested: Machine,
    /// What the machines over terminals read.
    pub terminals: Alphabet,
}

impl Lexer {
    /// The kind of a skipped rule, or 0 for a terminal.
    pub fn skipped_kind(&self, lexeme: LexemeId) -> usize {
        (self.first_skipped..self.kinds.len()).find(|&kind| self.kinds[kind] == [lexeme]).unwrap_or(0)
    }

    /// The states, in order, that loop on the blank and most of ASCII, each with a sieve for that.
    pub fn sieves(&self, alphabet: &Alphabet) -> Vec<(usize, Sieve)> {
        const MOST: usize = 32;
        let loops = |state: usize, byte| self.cells[state][alphabet.class_of_byte(byte)].0 == Exit::None(state);
        let sieve =
            |state| Some((state, sieves::of_bytes(&Vec::from_iter((0..=u8::MAX).map(|byte| loops(state, byte))))?));
        (0..self.cells.len()).filter(|&state| loops(state, b' ')).filter_map(sieve).take(MOST).collect()
    }

    /// The class of a terminal with skipped text before it.
    pub fn spaced_class(&self, kind: usize) -> usize {
        kind + self.first_skipped - FIRST_REAL
    }
}

pub fn compile(
    lexicon: &Lexicon,
    names: &[Terminal],
    alphabet: &Alphabet,
    settings: Settings,
) -> Result<Lexer, Refusal> {
    let mut workspace = Workspace::new(alphabet);
    let automata = optimize::optimize(&lexicon.program, settings, &mut workspace)?;
    let union = Union::new(lexicon, &automata, &mut workspace)?;
    let kinds = Kinds::new(lexicon, &union, &workspace)?;
    let has_spaced = lexicon.selections.contains(&Selection::Spaced);
    let word_classes = ClassSet::of_ranges(alphabet.class_count, &alphabet.of_set[lexicon.word_chars.0]);
    let bracket = |lexeme: &LexemeId| match lexicon.lexemes[lexeme.0].kind {
        LexemeKind::Terminal(name) if names[name.0].pair != 0 => Some(name),
        _ => None,
    };
    let brackets = kinds.lexemes.iter().map(|lexemes| lexemes.iter().find_map(bracket)).collect();
    let line_roles = match &lexicon.layout {
        Some(layout) => line_roles::line_roles(lexicon, layout, &union.automaton, &kinds, alphabet)?,
        None => Vec::new(),
    };
    let cells = exits::cells(&union.automaton, &kinds, &word_classes, has_spaced, settings);
    let indices = 2 * union.automaton.len() + 3 * kinds.lexemes.len() + kinds.outcomes.len() + union.irregulars.len();
    if indices > limits::STATES {
        return Err(Refusal::too_large(limits::STATES, "states and kinds of terminal in its lexer"));
    }
    let network = Network::new(&automata, &union.nested_entries, 0);
    super::check_size(&network, alphabet)?;
    Ok(Lexer {
        nested: machine(&lexicon.program, &network, &workspace, settings)?,
        terminals: alphabet_of_terminals(lexicon, &kinds, has_spaced),
        brackets,
        line_roles,
        cells,
        outcomes: kinds.outcomes.to_vec(),
        prospects: kinds.prospects.iter().map(|prospects| prospects.iter().collect()).collect(),
        irregulars: union.irregulars.iter().map(|it| (it.clone(), kinds.of_irregular(it).collect())).collect(),
        kinds: kinds.lexemes.to_vec(),
        widths: kinds.widths,
        first_skipped: kinds.first_skipped,
        has_spaced,
        unions: kinds.unions.into_iter().collect(),
        word_classes,
    })
}

/// A class for each kind of terminal, and if need be a second for the same after skipped text.
fn alphabet_of_terminals(lexicon: &Lexicon, kinds: &Kinds, has_spaced: bool) -> Alphabet {
    let plain = FIRST_REAL..kinds.first_skipped;
    let spaced = if has_spaced { plain.clone() } else { 0..0 };
    let classes: Vec<(usize, bool)> = plain.map(|kind| (kind, false)).chain(spaced.map(|kind| (kind, true))).collect();
    let select = |selection: &Selection| {
        let mut set = ClassSet::none(FIRST_REAL + classes.len());
        for (class, &(kind, is_spaced)) in (FIRST_REAL..).zip(&classes) {
            let has_one = |lexemes: &[LexemeId]| lexemes.iter().any(|lexeme| kinds.lexemes[kind].contains(lexeme));
            let is_selected = match selection {
                Selection::OneOf(lexemes) => has_one(lexemes),
                Selection::NoneOf(lexemes) => !has_one(lexemes),
                Selection::AnyTerminal => true,
                Selection::End => false,
                Selection::Spaced => is_spaced,
            };
            if is_selected {
                set.insert(class);
            }
        }
        if matches!(selection, Selection::NoneOf(_) | Selection::End) {
            set.insert(END);
        }
        set.ranges()
    };
    let widths = classes.iter().map(|&(kind, is_spaced)| kinds.widths[kind].saturating_add(is_spaced.into()));
    Alphabet::of_terminals(
        lexicon.selections.iter().map(select).collect(),
        [1; FIRST_REAL].into_iter().chain(widths).collect(),
    )
}
