//! The one contract between the macro and the runtime. Nothing here is public API.
//!
//! The macro's `automata::encode` writes what the methods here read.

#![allow(missing_docs)]

mod cells;
mod lexer;
mod machine;
mod rows;
mod sieve;
mod source;

pub(crate) use cells::Cell;
pub use cells::Cells;
pub use lexer::Lexer;
pub(crate) use lexer::{Exit, Haste, Kind, LexState, LineRole, ListId, Mark, Matcher, Outcome};
pub(crate) use machine::{ClassId, Ending, LabelId, RuleId, Shortcut, StateId, Step};
pub use machine::{Label, Machine, Role};
pub use rows::{PerState, Rows, by_byte, wide_rows};
use rows::{take_number, wide};
pub use sieve::Sieves;
pub use source::{OptionalSource, Source, SourceCharacter, SourceRule, SourceSymbol, SourceTerminal};

use crate::utf8::{Decoded, decode};

/// Everything that the macro works out about one grammar.
#[derive(Debug)]
pub struct Tables {
    pub alphabet: Alphabet,
    /// Under longest match. The two machines then read its terminals, and not characters.
    pub lexer: Option<&'static Lexer>,
    /// Parallel to the first [`Machine::entries`] of every machine.
    pub starts: &'static [Start],
    pub recognizer: Machine,
    pub trees: Machine,
    pub rule_names: &'static [&'static str],
    /// For alternatives that have become one class: the rule, the alternative that its label has, the first
    /// character of a range in two words, and the alternative as written. They are sorted.
    pub merged: Rows<5>,
    pub terminals: &'static [Terminal],
    /// Lists of hints, in numbers of varying length. Each has its count. A hint is how far its kind and terminal lie
    /// past those of the one before, and then for some kinds a detail.
    pub hints: &'static [u8],
    /// For each state of `recognizer`, where its hints begin.
    pub hint_starts: PerState<2>,
    /// Each label with each terminal that it replaces in a list of what is expected.
    pub covered: Rows<2>,
    /// Whether an error on characters may blame the text before it: a reserved word, or half a comment's opener.
    pub looks_back: bool,
    /// Whether some rule can derive itself and nothing more.
    pub cyclic: bool,
    pub source: OptionalSource,
}

impl Tables {
    /// The alternative as written of a node with this label and text.
    #[inline]
    pub(crate) fn alternative(&self, label: &Label, text: &[u8]) -> usize {
        if self.merged.len() == 0 { label.alternative } else { self.merged_alternative(label, text) }.into()
    }

    fn merged_alternative(&self, &Label { rule, alternative, .. }: &Label, text: &[u8]) -> u16 {
        // The macro numbers raw bytes after all characters.
        let unit = match (decode(text), text) {
            (Decoded::Char(character), _) => character.into(),
            (_, &[byte]) => u32::from(char::MAX) + 1 + u32::from(byte),
            _ => return alternative,
        };
        let key = |[rule, alternative, low, high, _]: [u16; 5]| (rule, alternative, wide(low, high));
        let row = self.merged.last_at_most((rule, alternative, unit), key).map(|index| self.merged.get(index));
        row.filter(|row| row[..2] == [rule, alternative]).map_or(alternative, |[.., written]| written)
    }
    pub(crate) fn hints(&self, state: StateId) -> impl Iterator<Item = Hint> + use<> {
        let [low, high] = self.hint_starts.get(state);
        let (mut rest, mut key) = (&self.hints[wide(low, high) as usize..], 0);
        (0..take_number(&mut rest)).map(move |_| {
            key += take_number(&mut rest);
            match (key >> 16, key as u16) {
                (0, terminal) => Hint::Before(terminal),
                (1, terminal) => Hint::Inside(terminal, take_number(&mut rest) as u16),
                (2, terminal) => Hint::After(terminal),
                (3, terminal) => Hint::Awaits(terminal, take_number(&mut rest) as u16),
                (4, _) => Hint::Reserved,
                _ => Hint::Parted,
            }
        })
    }
}

#[derive(Debug)]
pub struct Start {
    pub name: &'static str,
    pub ignores_case: bool,
}

/// The map from characters to classes.
#[derive(Debug)]
pub struct Alphabet {
    /// Whether each byte is a character, as in a grammar that mentions a byte above ASCII.
    pub binary: bool,
    /// Whether no sentence has a line feed or a character of several bytes, so that bytes are columns.
    pub single_line: bool,
    pub class_count: u16,
    pub of_byte: &'static [[u8; 2]; 256],
    /// The first code point and the class of each range above ASCII, in order.
    pub ranges: Rows<3>,
}

impl Alphabet {
    #[inline]
    pub(crate) fn class_of_byte(&self, byte: u8) -> ClassId {
        ClassId(u16::from_le_bytes(self.of_byte[usize::from(byte)]))
    }

    /// The first code point and the class of a range.
    #[inline]
    pub(crate) fn range(&self, index: usize) -> (u32, ClassId) {
        let [low, high, class] = self.ranges.get(index);
        (wide(low, high), ClassId(class))
    }

    /// The index of the range that holds a code point above ASCII.
    #[inline]
    pub(crate) fn range_of(&self, point: u32) -> usize {
        self.ranges.last_at_most(point, |[low, high, _]| wide(low, high)).unwrap_or(0)
    }
}

/// A literal, class or token as error messages name it.
#[derive(Debug, PartialEq, Eq)]
pub struct Terminal {
    pub name: &'static str,
    pub literal: Option<&'static str>,
    pub rank: Rank,
    /// A number from 1 that an opening bracket and its closer share, or 0.
    pub pair: u16,
}

/// What a terminal does in the grammar. The likeliest to have been forgotten comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// Such as `)` and `end`.
    Closer,
    Terminator,
    Separator,
    /// It has a fixed place in the middle of an alternative, as `then` has.
    Required,
    /// No terminal, but the `#[label]` of a rule.
    Label,
    /// Required in one alternative, and the beginning of another, as Lua's `do` is.
    RequiredOrLeading,
    /// It has no fixed text.
    Token,
    Other,
    Operator,
    /// Skipped text, which is named only when nothing else can be.
    Quiet,
}

/// Where a state stands in a terminal, given as an index into [`Tables::terminals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hint {
    Before(u16),
    /// In a literal, also one within skipped text, it holds how many of its bytes are matched.
    Inside(u16, u16),
    After(u16),
    /// Over terminals: before this one, as a lexeme of this class.
    Awaits(u16, u16),
    /// After a match that a difference takes away.
    Reserved,
    /// Some of the terminals that may come next need skipped text before them.
    Parted,
}
