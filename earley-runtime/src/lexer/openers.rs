//! Follows the brackets and blocks that are open, so that an error can say where one began.

use alloc::collections::VecDeque;
use core::ops::Range;

use super::Lexicon;
use crate::error::{Opener, Position};
use crate::tables::{Kind, Rank};

/// Outer ones are forgotten, so that a copy stays cheap at any depth.
const MOST_KEPT: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Openers {
    /// The innermost comes last. Those from `position` on have no line and column yet.
    open: VecDeque<Opener>,
    /// The start of the current chunk.
    position: Position,
}

impl Openers {
    pub const fn new() -> Self {
        Self { open: VecDeque::new(), position: Position::START }
    }

    pub fn clear(&mut self) {
        self.open.clear();
        self.position = Position::START;
    }

    pub fn position(&self) -> Position {
        self.position
    }

    pub fn innermost(&self) -> Option<Opener> {
        self.open.back().copied()
    }

    /// Notes a terminal of the current chunk that the parser takes.
    pub fn note(&mut self, lexicon: Lexicon, kind: Kind, span: Range<usize>) {
        let Some(name) = lexicon.lexer.bracket(kind) else { return };
        let terminal = &lexicon.tables.terminals[usize::from(name)];
        if terminal.rank != Rank::Closer {
            if self.open.len() == MOST_KEPT {
                self.open.pop_front();
            }
            let position = Position { offset: self.position.offset + span.start as u64, ..self.position };
            self.open.push_back(Opener { terminal, position, length: span.len() });
        } else if self.innermost().is_some_and(|opener| opener.terminal.pair == terminal.pair) {
            self.open.pop_back();
        }
    }

    /// Ends the current chunk, of which `text` was consumed.
    pub fn pass(&mut self, lexicon: Lexicon, text: &[u8]) {
        let start = self.position.offset;
        let mut pass_to = |offset: u64| {
            self.position
                .pass(&text[(self.position.offset - start) as usize..(offset - start) as usize], lexicon.alphabet());
            self.position
        };
        for opener in self.open.iter_mut().filter(|opener| opener.position.offset >= start) {
            opener.position = pass_to(opener.position.offset);
        }
        pass_to(start + text.len() as u64);
    }
}
