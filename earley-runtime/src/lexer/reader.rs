//! Reads one terminal at a time, with all that the quick loop leaves out.

use alloc::vec::Vec;
use core::ops::Range;

use super::Lexicon;
use super::judge::{ByEngine, Memo};
use super::layout::Layout;
use super::openers::Openers;
use super::scan::{Progress, Scan};
use crate::engine::{Engine, Tracer};
use crate::error::{Exceeded, Opener};
use crate::tables::{ClassId, Exit, Haste, Kind};

/// How far past its end a lexeme may look without that counting as work: one character.
const FREE_LOOKAHEAD: usize = 4;

/// Where the lexer stands between two chunks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    /// The lexeme that the last chunk ended in.
    pub(super) scan: Option<Scan>,
    /// Whether text was skipped since the last terminal.
    pub is_spaced: bool,
    /// If errors are to say where a bracket began.
    pub openers: Option<Openers>,
    pub layout: Layout,
}

impl Cursor {
    pub fn with_openers() -> Self {
        Self { openers: Some(Openers::new()), ..Self::default() }
    }

    /// Starts again, and keeps the buffers.
    pub fn clear(&mut self) {
        (self.scan, self.is_spaced) = (None, false);
        self.openers.iter_mut().for_each(Openers::clear);
        self.layout.clear();
    }

    /// What it takes to copy.
    pub fn memory(&self) -> usize {
        self.scan.as_ref().map_or(0, Scan::memory) + self.layout.memory()
    }

    pub fn opener(&self) -> Option<Opener> {
        // One that recovery has inserted is nowhere to be seen.
        self.openers.as_ref()?.innermost().filter(|opener| opener.length > 0)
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

/// The next terminal. Its class is the end's if the lexer has halted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub class: ClassId,
    pub start: usize,
    pub end: usize,
}

pub(crate) struct Reader<'a> {
    pub lexicon: Lexicon,
    pub cursor: &'a mut Cursor,
    pub memo: &'a mut Memo,
    pub chunk: Chunk<'a>,
    pub halt: Option<Halt>,
}

impl Reader<'_> {
    /// Which lexemes need no note, so that the quick loop may take them.
    pub(super) fn haste(&self) -> Haste {
        if self.lexicon.lexer.has_spaced || self.chunk.skips.is_some() {
            Haste::NONE
        } else if self.cursor.openers.is_some() {
            Haste::EXCEPT_BRACKETS
        } else {
            Haste::FULL
        }
    }

    #[inline(never)]
    pub(super) fn can_scan<T: Tracer>(&mut self, engine: &mut Engine<T>, class: ClassId) -> bool {
        self.memo.ask(engine, class)
    }

    /// The first terminal from `start` on. It can stand.
    #[inline(never)]
    pub fn next<T: Tracer>(&mut self, engine: &mut Engine<T>, start: usize) -> Lexeme {
        let lexeme = self.quickly(engine, start).unwrap_or_else(|(start, seen)| self.carefully(engine, start, seen));
        if self.halt.is_none() {
            self.note(lexeme);
        }
        lexeme
    }

    /// Notes a terminal that the parser takes.
    #[inline]
    pub(super) fn note(&mut self, Lexeme { class, start, end }: Lexeme) {
        self.cursor.is_spaced = false;
        if let Some(openers) = &mut self.cursor.openers {
            openers.note(self.lexicon, self.lexicon.lexer.kind_of(class).0, start..end);
        }
    }

    /// The terminal that the automaton stops at, or else where to read again and how far that was read.
    fn quickly<T: Tracer>(&mut self, engine: &mut Engine<T>, mut start: usize) -> Result<Lexeme, (usize, usize)> {
        let lexer = self.lexicon.lexer;
        if self.cursor.scan.is_some() || (lexer.has_spaced && self.chunk.skips.is_some()) {
            return Err((start, start));
        }
        let mut at = start;
        let (exit, end) = loop {
            match self.lexicon.run_quickly(self.chunk.bytes, at, Haste::FULL) {
                (Exit::Skipped(_), end) if lexer.has_spaced => at = end,
                (Exit::Skipped(kind), end) => {
                    self.skip(kind, at..end);
                    (start, at) = (end, end);
                }
                stop => break stop,
            }
        };
        let (Exit::Sure(kind) | Exit::Doubtful(kind)) = exit else { return Err((start, end)) };
        // If the terminal after some skipped text can stand, so could that text.
        let class = lexer.class(kind, self.cursor.is_spaced || at > start);
        if self.can_scan(engine, class) {
            Ok(Lexeme { class, start: at, end })
        } else if matches!(exit, Exit::Sure(_)) && !lexer.has_spaced {
            Ok(self.halted(Halt::Stuck, start))
        } else {
            Err((start, end))
        }
    }

    pub(super) fn skip(&mut self, kind: Kind, span: Range<usize>) {
        self.chunk.skips.iter_mut().for_each(|skips| skips.push((kind, span.clone())));
        self.cursor.is_spaced = true;
    }

    pub(super) fn halted(&mut self, halt: Halt, at: usize) -> Lexeme {
        self.halt = Some(halt);
        Lexeme { class: ClassId::END, start: at, end: at }
    }

    pub(super) fn end_of_chunk(&self) -> Halt {
        if self.chunk.is_last { Halt::Ended } else { Halt::Suspended }
    }

    /// The next terminal by the careful scan.
    fn carefully<T: Tracer>(&mut self, engine: &mut Engine<T>, mut start: usize, mut seen: usize) -> Lexeme {
        let lexer = self.lexicon.lexer;
        loop {
            match self.scan_one(engine, start, core::mem::take(&mut seen)) {
                Ok((kind, end)) if lexer.is_skipped(kind) => self.skip(kind, core::mem::replace(&mut start, end)..end),
                Ok((kind, end)) => return Lexeme { class: lexer.class(kind, self.cursor.is_spaced), start, end },
                Err(halt) => return self.halted(halt, start),
            }
        }
    }

    /// One terminal or skipped text, and its end. What is read in vain, up to `seen` too, counts as work.
    pub(super) fn scan_one<T: Tracer>(
        &mut self,
        engine: &mut Engine<T>,
        start: usize,
        seen: usize,
    ) -> Result<(Kind, usize), Halt> {
        if start == self.chunk.bytes.len() {
            return Err(self.end_of_chunk());
        }
        let mut scan = self.cursor.scan.take().unwrap_or_else(|| Scan::new(self.lexicon));
        let mut judge = ByEngine::new(self.lexicon.lexer, engine, self.memo, self.cursor.is_spaced, start);
        let progress = scan.run(&self.chunk.bytes[start..], self.chunk.is_last, &mut judge).map_err(Halt::Exceeded)?;
        if progress == Progress::Suspended {
            self.cursor.scan = Some(scan);
            return Err(Halt::Suspended);
        }
        let (kind, length) = scan.longest().ok_or(Halt::Stuck)?;
        let end = start + length;
        let in_vain = seen.max(start + scan.length()) - end;
        engine.spend(end + in_vain, in_vain.saturating_sub(FREE_LOOKAHEAD) as u64, 0).map_err(Halt::Exceeded)?;
        Ok((kind, end))
    }
}
