//! Reads terminals under longest match, and hands them to the engine as its classes.
//!
//! In `a>>b`, whether `>>` is one terminal or two depends on what can stand there. So the lexer and the
//! engine take turns, and the lexer asks the engine where it must. Most lexemes leave no doubt, and take
//! only the quick loop in this file. The others take the careful [`scan`], which states the rules in full.

mod closer;
mod fault;
mod judge;
mod openers;
mod reader;
mod replay;
mod scan;
mod stray;

pub(crate) use closer::closing_text;
pub(crate) use fault::Fault;
pub(crate) use judge::Memo;
pub(crate) use openers::Openers;
pub(crate) use reader::{Chunk, Cursor, Halt, Lexeme, Reader, Skips};
pub(crate) use replay::feed_lexemes;

use crate::engine::{Engine, Recorder, Source, Thread};
use crate::tables::{Alphabet, Cell, ClassId, Column, Exit, Haste, LexState, Lexer, Tables};

/// What lexing needs of a grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexicon {
    pub tables: &'static Tables,
    pub lexer: &'static Lexer,
}

impl Lexicon {
    pub fn alphabet(self) -> &'static Alphabet {
        &self.tables.alphabet
    }

    /// Feeds a chunk to the engine, and says how much of it is consumed. The next one must start there.
    pub fn advance<R: Recorder>(
        self,
        engine: &mut Engine<R>,
        cursor: &mut Cursor,
        memo: &mut Memo,
        chunk: Chunk<'_>,
    ) -> (usize, Halt) {
        let mut reader = Reader { lexicon: self, cursor, memo, chunk, halt: None };
        let (input, first) = (reader.chunk.bytes, reader.next(engine, 0));
        if R::RECORDS {
            engine.begin_at(first.start);
        }
        let (mut at, column, haste) = (first.start, engine.machine.column(first.class), reader.haste());
        let terminals = Terminals { lexicon: self, input, haste, lexeme: first, column, reader: &mut reader };
        let outcome = engine.consume(terminals, &mut at);
        engine.pass(at);
        reader.cursor.openers.iter_mut().for_each(|openers| openers.pass(self, &input[..at]));
        (at, outcome.map_or_else(Halt::Exceeded, |()| reader.halt.unwrap_or(Halt::Stuck)))
    }

    /// Runs the automaton from `at` until it cannot go on, and says why and where.
    #[inline(always)]
    fn run_quickly(self, input: &[u8], mut at: usize, haste: Haste) -> (Exit, usize) {
        let (lexer, mut state) = (self.lexer, LexState::START.0);
        loop {
            let Some(&byte) = input.get(at) else { return (Exit::Careful(None), at) };
            let mut edge = lexer.edge_of_byte(state, byte);
            if edge < lexer.state_count {
                (state, at) = (edge, at + 1);
                continue;
            }
            let exit = lexer.exit(edge, haste);
            if !matches!(exit, Exit::Decode) {
                return (exit, at);
            }
            let Some((class, width)) = self.alphabet().read_wide(&input[at..]) else {
                return (Exit::Careful(None), at);
            };
            edge = lexer.edge(LexState(state), class);
            if edge >= lexer.state_count {
                return (lexer.exit(edge, haste), at);
            }
            (state, at) = (edge, at + width);
        }
    }
}

struct Terminals<'a, 'b> {
    lexicon: Lexicon,
    input: &'a [u8],
    haste: Haste,
    lexeme: Lexeme,
    /// The cells of its class.
    column: Column,
    reader: &'b mut Reader<'a>,
}

impl Terminals<'_, '_> {
    /// Finds the terminal after the one that ends at `offset`, and moves `offset` to its start.
    #[inline(always)]
    fn lex<R: Recorder>(&mut self, engine: &mut Engine<R>, thread: Option<Thread>, offset: &mut usize) {
        let mut start = *offset;
        self.lexeme = loop {
            let (exit, end) = self.lexicon.run_quickly(self.input, start, self.haste);
            match exit {
                Exit::Sure(kind) => break Lexeme { class: ClassId(kind.0), start, end },
                Exit::Skipped(_) => start = end,
                _ => {
                    thread.into_iter().for_each(|thread| engine.pause(thread));
                    break match exit {
                        Exit::Doubtful(kind) if self.reader.can_scan(engine, ClassId(kind.0)) => {
                            Lexeme { class: ClassId(kind.0), start, end }
                        }
                        _ => self.reader.next(engine, start),
                    };
                }
            }
        };
        self.column = engine.machine.column(self.lexeme.class);
        if R::RECORDS {
            engine.skip(*offset, self.lexeme.start);
        }
        *offset = self.lexeme.start;
    }
}

impl Source for Terminals<'_, '_> {
    #[inline(always)]
    fn scan<R: Recorder>(
        &mut self,
        engine: &mut Engine<R>,
        thread: &mut Thread,
        offset: &mut usize,
    ) -> Option<(Cell, usize)> {
        loop {
            if *offset != self.lexeme.start {
                self.lex(engine, Some(*thread), offset);
            }
            let (cell, width) = (self.column.cell(thread.state), self.lexeme.end - *offset);
            if cell.action > Cell::LAST_RUN {
                return (width > 0 || (R::RECORDS && self.reader.halt == Some(Halt::Ended))).then_some((cell, width));
            }
            (thread.state, *offset) = (cell.target, self.lexeme.end);
        }
    }

    #[inline]
    fn read<R: Recorder>(&mut self, engine: &mut Engine<R>, offset: &mut usize) -> Option<(ClassId, usize)> {
        if *offset != self.lexeme.start {
            self.lex(engine, None, offset);
        }
        (self.lexeme.end > *offset).then_some((self.lexeme.class, self.lexeme.end - *offset))
    }
}
