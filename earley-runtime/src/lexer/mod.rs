//! Reads terminals under longest match, and hands them to the engine as its classes.
//!
//! In `a>>b`, whether `>>` is one terminal or two depends on what can stand there. So the lexer and the
//! engine take turns, and the lexer asks the engine where it must. Most lexemes leave no doubt, and take
//! only the quick loop in this file. The others take the careful [`scan`], which states the rules in full.

mod closer;
mod fault;
mod judge;
mod layout;
mod lines;
mod openers;
mod reader;
mod replay;
mod scan;
mod shift;
mod stray;

pub(crate) use closer::closing_text;
pub(crate) use fault::Fault;
pub(crate) use judge::Memo;
pub(crate) use layout::{Intent, Layout};
pub(crate) use openers::Openers;
pub(crate) use reader::{Chunk, Cursor, Halt, Lexeme, Reader, Skips};
pub(crate) use replay::feed_lexemes;
pub(crate) use shift::Shift;

use crate::engine::{Engine, Recognition, Source, Thread, Tracer};
use crate::tables::{Alphabet, Cell, ClassId, Exit, Haste, Kind, LexState, Lexer, LineRole, Tables};

/// What lexing needs of a grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexicon {
    pub tables: &'static Tables,
    pub lexer: &'static Lexer,
    advance: Advance,
}

type Advance = fn(Lexicon, &mut Engine<Recognition>, &mut Cursor, &mut Memo, Chunk<'_>) -> (usize, Halt);

impl Lexicon {
    /// `None` unless the grammar is under longest match. Callers are inlined, so that a program links only the
    /// lexers that its grammars need.
    #[inline]
    pub fn of(tables: &'static Tables) -> Option<Self> {
        let lexer = tables.lexer?;
        Some(Self::new(tables, lexer, lexer.has_layout()))
    }

    #[inline]
    pub fn new(tables: &'static Tables, lexer: &'static Lexer, has_layout: bool) -> Self {
        Self { tables, lexer, advance: if has_layout { Self::advance_by_lines } else { Self::advance_by_terminals } }
    }

    #[inline(never)]
    fn advance_by_terminals(
        self,
        engine: &mut Engine<Recognition>,
        cursor: &mut Cursor,
        memo: &mut Memo,
        chunk: Chunk<'_>,
    ) -> (usize, Halt) {
        self.feed::<_, false>(engine, cursor, memo, chunk, &mut Shift::default())
    }

    #[inline(never)]
    fn advance_by_lines(
        self,
        engine: &mut Engine<Recognition>,
        cursor: &mut Cursor,
        memo: &mut Memo,
        chunk: Chunk<'_>,
    ) -> (usize, Halt) {
        self.feed::<_, true>(engine, cursor, memo, chunk, &mut Shift::default())
    }

    pub fn alphabet(self) -> &'static Alphabet {
        &self.tables.alphabet
    }

    /// Feeds a chunk to the engine, and says how much of it is consumed. The next one must start there.
    pub fn advance(
        self,
        engine: &mut Engine<Recognition>,
        cursor: &mut Cursor,
        memo: &mut Memo,
        chunk: Chunk<'_>,
    ) -> (usize, Halt) {
        (self.advance)(self, engine, cursor, memo, chunk)
    }

    /// The same for any tracer.
    pub fn feed<T: Tracer, const HAS_LAYOUT: bool>(
        self,
        engine: &mut Engine<T>,
        cursor: &mut Cursor,
        memo: &mut Memo,
        chunk: Chunk<'_>,
        shift: &mut Shift,
    ) -> (usize, Halt) {
        let (input, mut reader) = (chunk.bytes, Reader { lexicon: self, cursor, memo, chunk, halt: None });
        let first =
            if HAS_LAYOUT { shift.apply(reader.next_in_layout(engine, 0), 0, false) } else { reader.next(engine, 0) };
        if T::TRACES {
            engine.begin_at(first.start);
        }
        let (mut at, haste) = (first.start, reader.haste());
        let terminals =
            Terminals::<HAS_LAYOUT> { lexicon: self, input, haste, lexeme: first, reader: &mut reader, shift };
        let outcome = engine.consume(terminals, &mut at);
        let at = input.len().min(at - shift.marks);
        engine.pass(at);
        reader.cursor.openers.iter_mut().for_each(|openers| openers.pass(self, &input[..at]));
        (at, outcome.map_or_else(Halt::Exceeded, |()| reader.halt.unwrap_or(Halt::Stuck)))
    }

    /// Runs the automaton from `at` until it cannot go on, and says why and where.
    #[inline(always)]
    fn run_quickly(&self, input: &[u8], mut at: usize, haste: Haste) -> (Exit, usize) {
        let (lexer, mut state) = (self.lexer, usize::from(LexState::START.0));
        let (state_count, first_end) = (usize::from(lexer.state_count), Exit::FIRST_SIEVE_INDEX + lexer.sieves.0.len());
        let exit = loop {
            let Some(&byte) = input.get(at) else { break Exit::CAREFUL_INDEX };
            let edge = lexer.edge_of_byte(state, byte);
            let Some(exit) = edge.checked_sub(state_count) else {
                (state, at) = (edge, at + 1);
                continue;
            };
            if exit >= first_end {
                break exit;
            }
            match self.pass_more(input, at, LexState(state as u16), exit) {
                Ok((next, end)) => (state, at) = (next.0.into(), end),
                Err(exit) => break exit,
            }
        };
        (lexer.exit(exit, haste), at)
    }

    /// Follows one of the fixed exits past a run or a character above ASCII, or else gives the exit that is left.
    #[inline(never)]
    fn pass_more(&self, input: &[u8], at: usize, state: LexState, exit: usize) -> Result<(LexState, usize), usize> {
        if let Some(sieve) = self.lexer.sieves.get(exit.wrapping_sub(Exit::FIRST_SIEVE_INDEX)) {
            return Ok((state, sieve.pass(input, at + 1)));
        } else if exit != Exit::DECODE_INDEX {
            return Err(exit);
        }
        let (class, width) = self.alphabet().read_wide(&input[at..]).ok_or(Exit::CAREFUL_INDEX)?;
        match self.lexer.edge(state, class) {
            next if next < self.lexer.state_count => Ok((LexState(next), at + width)),
            edge => match usize::from(edge - self.lexer.state_count) {
                // The character is of the blank's class.
                exit if self.lexer.sieves.get(exit.wrapping_sub(Exit::FIRST_SIEVE_INDEX)).is_some() => {
                    Ok((state, at + width))
                }
                exit => Err(exit),
            },
        }
    }
}

struct Terminals<'a, 'b, const HAS_LAYOUT: bool> {
    lexicon: Lexicon,
    input: &'a [u8],
    haste: Haste,
    lexeme: Lexeme,

    reader: &'b mut Reader<'a>,
    shift: &'b mut Shift,
}

impl<const HAS_LAYOUT: bool> Terminals<'_, '_, HAS_LAYOUT> {
    #[inline(always)]
    fn quick_lexeme(&mut self, kind: Kind, start: usize, end: usize) -> Lexeme {
        if HAS_LAYOUT {
            self.reader.cursor.layout.count_bracket(self.lexicon.lexer.line_role(kind));
        }
        Lexeme { class: ClassId(kind.0), start, end }
    }

    /// Finds the terminal after the one that ends at `offset`, and moves `offset` to its start.
    #[inline(always)]
    fn lex<T: Tracer>(&mut self, engine: &mut Engine<T>, thread: Option<Thread>, offset: &mut usize) {
        let is_after_mark = HAS_LAYOUT && self.shift.pass();
        let mut start = if HAS_LAYOUT { *offset - self.shift.marks } else { *offset };
        let lexeme = loop {
            let (exit, end) = match is_after_mark {
                true => (Exit::Careful(None), start),
                false => self.lexicon.run_quickly(self.input, start, self.haste),
            };
            match exit {
                Exit::Sure(kind) => break self.quick_lexeme(kind, start, end),
                Exit::Skipped(kind) if !HAS_LAYOUT || self.lexicon.lexer.line_role(kind) == LineRole::None => {
                    start = end
                }
                _ => {
                    thread.into_iter().for_each(|thread| engine.pause(thread));
                    break match exit {
                        Exit::Doubtful(kind) if self.reader.can_scan(engine, ClassId(kind.0)) => {
                            self.quick_lexeme(kind, start, end)
                        }
                        _ if HAS_LAYOUT => self.reader.next_in_layout(engine, start),
                        _ => self.reader.next(engine, start),
                    };
                }
            }
        };
        self.lexeme = if HAS_LAYOUT { self.shift.apply(lexeme, *offset, T::TRACES) } else { lexeme };

        if T::TRACES {
            engine.skip(*offset, self.lexeme.start);
        }
        *offset = self.lexeme.start;
    }
}

impl<const HAS_LAYOUT: bool> Source for Terminals<'_, '_, HAS_LAYOUT> {
    #[inline(always)]
    fn scan<T: Tracer>(
        &mut self,
        engine: &mut Engine<T>,
        thread: &mut Thread,
        offset: &mut usize,
    ) -> Option<(Cell, usize)> {
        loop {
            if *offset != self.lexeme.start {
                self.lex(engine, Some(*thread), offset);
            }
            let (cell, width) = (engine.machine.cell(self.lexeme.class, thread.state), self.lexeme.end - *offset);
            if cell.action > Cell::LAST_RUN {
                return (width > 0 || (T::TRACES && self.reader.halt == Some(Halt::Ended))).then_some((cell, width));
            }
            (thread.state, *offset) = (cell.target, self.lexeme.end);
        }
    }

    #[inline]
    fn read<T: Tracer>(&mut self, engine: &mut Engine<T>, offset: &mut usize) -> Option<(ClassId, usize)> {
        if *offset != self.lexeme.start {
            self.lex(engine, None, offset);
        }
        (self.lexeme.end > *offset).then_some((self.lexeme.class, self.lexeme.end - *offset))
    }
}
