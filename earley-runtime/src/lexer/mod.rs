//! Reads terminals under longest match, and hands them to the engine as its classes.
//!
//! In `a>>b`, whether `>>` is one terminal or two depends on what can stand there. So the lexer and the
//! engine take turns, and the lexer asks the engine where it must. Most lexemes leave no doubt, and take
//! only the quick loop in this file. The others take the careful [`Scan`], which states the rules in full.

mod closer;
mod fault;
mod judge;
mod scan;

use alloc::vec::Vec;
use core::ops::Range;

pub(crate) use closer::closing_text;
pub(crate) use fault::Fault;
use judge::ByEngine;
pub(crate) use judge::Memo;
use scan::{Progress, Scan};

use crate::engine::{Engine, Recorder, Source, Thread};
use crate::error::Exceeded;
use crate::tables::{Alphabet, Cell, ClassId, Column, Exit, Kind, LexState, Lexer, Tables};

/// What lexing needs of a grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexicon {
    pub tables: &'static Tables,
    pub lexer: &'static Lexer,
}

/// Where the lexer stands between two chunks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    /// The lexeme that the last chunk ended in.
    scan: Option<Scan>,
    /// Whether text was skipped since the last terminal.
    is_spaced: bool,
}

impl Cursor {
    /// What it takes to copy.
    pub fn memory(&self) -> usize {
        self.scan.as_ref().map_or(0, Scan::memory)
    }
}

/// Why the lexer stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The rest of the chunk is not enough to tell the next lexeme.
    Suspended,
    /// The input has ended, and all of it is consumed.
    Ended,
    /// No terminal that can stand here matches.
    Stuck,
    Exceeded(Exceeded),
}

/// Each match of a skipped rule.
pub(crate) type Skips = Vec<(Kind, Range<usize>)>;

pub(crate) struct Chunk<'a> {
    pub bytes: &'a [u8],
    /// Whether the input ends with it.
    pub is_last: bool,
    pub skips: Option<&'a mut Skips>,
}

impl<'a> Chunk<'a> {
    pub fn new(bytes: &'a [u8], is_last: bool) -> Self {
        Self { bytes, is_last, skips: None }
    }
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
        let skips_freely = !self.lexer.has_spaced && chunk.skips.is_none();
        let mut slow = SlowPath { lexicon: self, cursor, memo, chunk, halt: None };
        let (input, lexer, first) = (slow.chunk.bytes, self.lexer, slow.next(engine, 0, 0));
        if R::RECORDS {
            engine.begin_at(first.start);
        }
        let (mut at, column) = (first.start, engine.machine.column(first.class));
        let terminals = Terminals { lexer, input, skips_freely, lexeme: first, column, slow: &mut slow };
        let outcome = engine.consume(terminals, &mut at);
        engine.pass(at);
        (at, outcome.map_or_else(Halt::Exceeded, |()| slow.halt.unwrap_or(Halt::Stuck)))
    }
}

/// The next terminal. It is empty if the lexer has halted.
#[derive(Clone, Copy)]
struct Lexeme {
    class: ClassId,
    start: usize,
    end: usize,
}

struct Terminals<'a, 'b> {
    lexer: &'static Lexer,
    input: &'a [u8],
    /// Whether skipped text can stand anywhere, and needs no note.
    skips_freely: bool,
    lexeme: Lexeme,
    /// The cells of its class.
    column: Column,
    slow: &'b mut SlowPath<'a>,
}

/// Runs the automaton from `at` until it cannot go on, and says why and where.
#[inline(always)]
fn run_quickly(lexer: &Lexer, alphabet: &Alphabet, input: &[u8], mut at: usize) -> (Exit, usize) {
    let mut state = LexState::START.0;
    loop {
        let Some(&byte) = input.get(at) else { return (Exit::Careful(None), at) };
        let mut edge = lexer.edge_of_byte(state, byte);
        if edge < lexer.state_count {
            (state, at) = (edge, at + 1);
            continue;
        }
        let exit = lexer.exit(edge);
        if !matches!(exit, Exit::Decode) {
            return (exit, at);
        }
        let Some((class, width)) = alphabet.read_wide(&input[at..]) else { return (Exit::Careful(None), at) };
        edge = lexer.edge(LexState(state), class);
        if edge >= lexer.state_count {
            return (lexer.exit(edge), at);
        }
        (state, at) = (edge, at + width);
    }
}

impl Terminals<'_, '_> {
    /// Finds the terminal after the one that ends at `offset`, and moves `offset` to its start.
    #[inline(always)]
    fn lex<R: Recorder>(&mut self, engine: &mut Engine<R>, thread: Option<Thread>, offset: &mut usize) {
        let mut start = *offset;
        self.lexeme = loop {
            let (exit, end) = run_quickly(self.lexer, self.slow.lexicon.alphabet(), self.input, start);
            match exit {
                Exit::Sure(kind) if self.skips_freely => break Lexeme { class: ClassId(kind.0), start, end },
                Exit::Skipped if self.skips_freely => start = end,
                _ => {
                    thread.into_iter().for_each(|thread| engine.pause(thread));
                    break match exit {
                        Exit::Doubtful(kind) if self.skips_freely && self.slow.can_scan(engine, ClassId(kind.0)) => {
                            Lexeme { class: ClassId(kind.0), start, end }
                        }
                        _ => self.slow.after_terminal(engine, start, end),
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
                return (width > 0 || (R::RECORDS && self.slow.halt == Some(Halt::Ended))).then_some((cell, width));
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

struct SlowPath<'a> {
    lexicon: Lexicon,
    cursor: &'a mut Cursor,
    memo: &'a mut Memo,
    chunk: Chunk<'a>,
    halt: Option<Halt>,
}

impl SlowPath<'_> {
    #[inline(never)]
    fn can_scan<R: Recorder>(&mut self, engine: &mut Engine<R>, class: ClassId) -> bool {
        self.memo.ask(engine, class)
    }

    /// The quick loop has given up on the lexeme at `start`, having read up to `seen`.
    #[cold]
    fn after_terminal<R: Recorder>(&mut self, engine: &mut Engine<R>, start: usize, seen: usize) -> Lexeme {
        self.cursor.is_spaced = false;
        if self.lexicon.lexer.has_spaced && self.chunk.skips.is_none() {
            let (Lexicon { lexer, tables }, mut at) = (self.lexicon, start);
            // If the terminal after some skipped text can stand, so could that text.
            let (exit, end) = loop {
                match run_quickly(lexer, &tables.alphabet, self.chunk.bytes, at) {
                    (Exit::Skipped, end) => at = end,
                    stop => break stop,
                }
            };
            if let Exit::Sure(kind) | Exit::Doubtful(kind) = exit
                && self.can_scan(engine, lexer.class(kind, at > start))
            {
                self.cursor.is_spaced = at > start;
                return Lexeme { class: lexer.class(kind, at > start), start: at, end };
            }
            return self.next(engine, start, end);
        }
        self.next(engine, start, seen)
    }

    /// The next terminal by the careful scan. What is read in vain, `seen` included, counts as work.
    fn next<R: Recorder>(&mut self, engine: &mut Engine<R>, mut start: usize, mut seen: usize) -> Lexeme {
        let (lexer, &Chunk { bytes, is_last, .. }) = (self.lexicon.lexer, &self.chunk);
        let halt = loop {
            if start == bytes.len() {
                break if is_last { Halt::Ended } else { Halt::Suspended };
            }
            let mut scan = self.cursor.scan.take().unwrap_or_else(|| Scan::new(self.lexicon));
            let mut judge = ByEngine::new(lexer, engine, self.memo, self.cursor.is_spaced, start);
            match scan.run(&bytes[start..], is_last, &mut judge) {
                Ok(Progress::Done) => {}
                Ok(Progress::Suspended) => {
                    self.cursor.scan = Some(scan);
                    break Halt::Suspended;
                }
                Err(exceeded) => break Halt::Exceeded(exceeded),
            }
            let Some((kind, length)) = scan.longest() else { break Halt::Stuck };
            let end = start + length;
            let in_vain = core::mem::take(&mut seen).max(start + scan.length()) - end;
            if let Err(exceeded) = engine.spend(end + in_vain, in_vain.saturating_sub(FREE_LOOKAHEAD) as u64, 0) {
                break Halt::Exceeded(exceeded);
            }
            if !lexer.is_skipped(kind) {
                return Lexeme { class: lexer.class(kind, self.cursor.is_spaced), start, end };
            }
            self.chunk.skips.iter_mut().for_each(|skips| skips.push((kind, start..end)));
            (self.cursor.is_spaced, start) = (true, end);
        };
        self.halt = Some(halt);
        Lexeme { class: ClassId::END, start, end: start }
    }
}

/// How far past its end a lexeme may look without that counting as work: one character.
const FREE_LOOKAHEAD: usize = 4;
