//! The productions and the input, as all methods take them.

use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};

use super::Error;
use crate::Grammar;
use crate::tables::{Source, SourceCharacter, SourceRule, SourceSymbol as Symbol, SourceTerminal};
use crate::text::RuleName;

/// A grammar's productions, and its start rule.
#[derive(Clone, Copy)]
pub(super) struct Productions {
    source: &'static Source,
    pub start: u32,
}

impl Productions {
    pub fn of(grammar: &Grammar) -> Result<Self, Error> {
        let source = &grammar.tables.source;
        match source.unsupported {
            Some(construct) => Err(Error::Unsupported(construct)),
            None => Ok(Self { source, start: source.starts[grammar.start] }),
        }
    }

    pub fn rules(self) -> &'static [SourceRule] {
        self.source.rules
    }

    pub fn rule(self, index: u32) -> &'static SourceRule {
        &self.source.rules[index as usize]
    }

    pub fn terminal(self, index: u32) -> &'static SourceTerminal {
        &self.source.terminals[index as usize]
    }

    /// A symbol as the grammar writes it.
    pub fn written(self, symbol: Symbol) -> impl Display {
        Written(self, symbol)
    }
}

impl fmt::Debug for Productions {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Productions({})", self.written(Symbol::Rule(self.start)))
    }
}

struct Written(Productions, Symbol);

impl Display for Written {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.1 {
            Symbol::Rule(rule) => RuleName(self.0.rule(rule).name).fmt(f),
            Symbol::Terminal(terminal) => f.write_str(self.0.terminal(terminal).written),
        }
    }
}

impl SourceCharacter {
    pub(super) fn matches(&self, character: char) -> bool {
        self.ranges.iter().any(|&(first, last)| (first..=last).contains(&character.into()))
    }
}

/// The input's characters, if there are at most `limit`.
pub(super) fn characters(input: &[u8], limit: usize) -> Result<Vec<char>, Error> {
    if input.len() > limit * 4 {
        return Err(Error::InputTooLong(limit));
    }
    let text = str::from_utf8(input).map_err(|error| Error::InvalidUtf8(error.valid_up_to()))?;
    Some(text.chars().collect::<Vec<_>>())
        .filter(|characters| characters.len() <= limit)
        .ok_or(Error::InputTooLong(limit))
}

/// What each method's display ends with.
pub(super) fn verdict(accepted: bool) -> &'static str {
    if accepted { "accepted" } else { "rejected" }
}
