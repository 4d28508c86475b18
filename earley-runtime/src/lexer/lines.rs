//! Reads one terminal or mark at a time, in a grammar with `#![indentation]`.
//!
//! What a terminal is depends on what can stand, and so on the marks before it. But those are due only if the
//! line is more than a comment. So the start of a line is first looked at without the parser, and only for
//! skipped text. Within a line the lexer has the first say, and a line break that it leaves ends the line.

use super::judge::Choosy;
use super::layout::{Intent, Line, is_break};
use super::scan::{Progress, Scan};
use super::{Halt, Lexeme, Reader};
use crate::engine::{Engine, Tracer};
use crate::error::Found;
use crate::tables::{ClassId, Exit, Haste, Kind, LexState, LineRole, ListId, Mark};
use crate::text::blank_length;

/// What one look at the text has come to.
enum Sighting {
    Lexeme(Lexeme),
    /// Nothing for the parser up to this offset.
    Passed(usize),
}

/// Where the blanks that count begin in a skipped text: those at its start, or those after a line comment.
fn counted_blanks(role: LineRole, text: &[u8]) -> impl Iterator<Item = usize> {
    let trailing = (role == LineRole::EndsLine).then(|| text.len() - blank_length(text.iter().rev()));
    [0].into_iter().chain(trailing)
}

fn first_break(text: &[u8]) -> Option<usize> {
    text[..blank_length(text)].iter().position(|&byte| is_break(byte))
}

impl Reader<'_> {
    /// The first terminal or mark from `start` on. A mark has an empty span.
    ///
    /// In full haste the parser is not asked about what has no alternative. Only an error would need that.
    #[inline(never)]
    pub fn next_in_layout<T: Tracer>(&mut self, engine: &mut Engine<T>, mut start: usize) -> Lexeme {
        self.cursor.layout.refused = None;
        loop {
            let layout = &mut self.cursor.layout;
            if layout.line == Line::Blank || !layout.has_text {
                start += layout.pass_blanks(&self.chunk.bytes[start..]);
            }
            layout.has_text |= start < self.chunk.bytes.len();
            let sighting = match layout.line {
                _ if start == self.chunk.bytes.len() => Err(self.end_of_chunk()),
                Line::Blank => self.in_blank_line(engine, start),
                Line::Opening => match layout.due_at_opening() {
                    Ok(None) => self.within_line(engine, start),
                    Ok(Some(mark)) => Ok(Sighting::Lexeme(self.mark(engine, mark, start))),
                    Err(found) => Ok(Sighting::Lexeme(self.refuse(found, start))),
                },
                Line::Begun => self.within_line(engine, start),
            };
            match sighting {
                Ok(Sighting::Lexeme(lexeme)) => return lexeme,
                Ok(Sighting::Passed(end)) => start = end,
                Err(Halt::Ended) => return self.at_end(engine, start),
                Err(halt) => return self.halted(halt, start),
            }
        }
    }

    fn refuse(&mut self, found: Found, at: usize) -> Lexeme {
        self.cursor.layout.refused = Some(found);
        self.halted(Halt::Stuck, at)
    }

    fn try_mark<T: Tracer>(&mut self, engine: &mut Engine<T>, mark: Mark, at: usize) -> Option<Lexeme> {
        let is_sure = self.haste() == Haste::FULL && at < self.chunk.bytes.len();
        if self.cursor.layout.intent == Intent::Deleting || !(is_sure || self.can_scan(engine, mark.class())) {
            return None;
        }
        self.cursor.layout.take(mark);
        self.cursor.is_spaced = false;
        Some(Lexeme { class: mark.class(), start: at, end: at })
    }

    fn mark<T: Tracer>(&mut self, engine: &mut Engine<T>, mark: Mark, at: usize) -> Lexeme {
        let found = match mark {
            Mark::Newline => Found::LineEnd,
            Mark::Indent => Found::Indent,
            Mark::Dedent => Found::Dedent,
        };
        self.try_mark(engine, mark, at).unwrap_or_else(|| self.refuse(found, at))
    }

    /// A mark that cannot stand is left out here, so that the error is about the end of the input.
    fn at_end<T: Tracer>(&mut self, engine: &mut Engine<T>, at: usize) -> Lexeme {
        let mark = self.cursor.layout.due_at_end().and_then(|mark| self.try_mark(engine, mark, at));
        mark.unwrap_or_else(|| self.halted(Halt::Ended, at))
    }

    fn in_blank_line<T: Tracer>(&mut self, engine: &mut Engine<T>, start: usize) -> Result<Sighting, Halt> {
        let Some((kind, end)) = self.leading_comment(engine, start)? else {
            (self.cursor.layout.line, self.cursor.is_spaced) = (Line::Opening, false);
            return Ok(Sighting::Passed(start));
        };
        let text = &self.chunk.bytes[start..end];
        for first in counted_blanks(self.lexicon.lexer.line_role(kind), text) {
            self.cursor.layout.pass_blanks(&text[first..]);
        }
        self.skip(kind, start..end);
        Ok(Sighting::Passed(end))
    }

    /// The skipped text at `start`, unless a terminal matches as much.
    fn leading_comment<T: Tracer>(
        &mut self,
        engine: &mut Engine<T>,
        start: usize,
    ) -> Result<Option<(Kind, usize)>, Halt> {
        let (lexer, text) = (self.lexicon.lexer, &self.chunk.bytes[start..]);
        if self.cursor.scan.is_none() {
            if self.lexicon.alphabet().read(text).is_some_and(|(class, _)| !self.may_begin_skipped_text(class)) {
                return Ok(None);
            } else if let (Exit::Skipped(kind), end) = self.lexicon.run_quickly(self.chunk.bytes, start, Haste::FULL) {
                return Ok(Some((kind, end)));
            }
        }
        let mut scan = self.cursor.scan.take().unwrap_or_else(|| Scan::new(self.lexicon));
        let mut judge = Choosy::new(self.lexicon, engine.meter.limits);
        if scan.run(text, self.chunk.is_last, &mut judge).map_err(Halt::Exceeded)? == Progress::Suspended {
            self.cursor.scan = Some(scan);
            return Err(Halt::Suspended);
        }
        let comment = scan.longest().filter(|&(kind, _)| lexer.is_skipped(kind));
        let in_vain = scan.length() - comment.map_or(0, |(_, length)| length);
        engine.spend(start + scan.length(), in_vain as u64, 0).map_err(Halt::Exceeded)?;
        Ok(comment.map(|(kind, length)| (kind, start + length)))
    }

    fn may_begin_skipped_text(&self, class: ClassId) -> bool {
        let lexer = self.lexicon.lexer;
        let last_prospect =
            lexer.next(LexState::START, class).and_then(|it| lexer.list(lexer.prospects(it)).next_back());
        last_prospect.is_some_and(|kind| lexer.is_skipped(Kind(kind)))
            || lexer.outcome(LexState::START, class).triggers != ListId::EMPTY
    }

    fn within_line<T: Tracer>(&mut self, engine: &mut Engine<T>, start: usize) -> Result<Sighting, Halt> {
        let (lexer, bytes) = (self.lexicon.lexer, self.chunk.bytes);
        let (kind, end) = match self.lexeme_at(engine, start) {
            Err(Halt::Stuck) => return self.at_unmatched_text(engine, start),
            outcome => outcome?,
        };
        let (role, layout) = (lexer.line_role(kind), &mut self.cursor.layout);
        if !lexer.is_skipped(kind) {
            if layout.intent != Intent::Deleting {
                layout.line = Line::Begun;
                layout.count_bracket(role);
            }
            let lexeme = Lexeme { class: lexer.class(kind, self.cursor.is_spaced), start, end };
            self.note(lexeme);
            return Ok(Sighting::Lexeme(lexeme));
        }
        let break_from = |first: usize| Some(start + first + first_break(&bytes[start + first..end])?);
        let line_end =
            counted_blanks(role, &bytes[start..end]).find_map(break_from).filter(|_| !layout.is_in_brackets());
        if line_end != Some(start) {
            self.skip(kind, start..line_end.unwrap_or(end));
        }
        Ok(line_end.map_or(Sighting::Passed(end), |at| self.at_break(engine, at)))
    }

    /// The longest terminal or skipped text that can stand, and its end.
    fn lexeme_at<T: Tracer>(&mut self, engine: &mut Engine<T>, start: usize) -> Result<(Kind, usize), Halt> {
        let (lexer, is_spaced, first) = (self.lexicon.lexer, self.cursor.is_spaced, self.chunk.bytes[start]);
        if self.cursor.scan.is_some() {
            return self.scan_one(engine, start, start);
        } else if is_break(first) && lexer.next(LexState::START, self.lexicon.alphabet().class_of_byte(first)).is_none()
        {
            return Err(Halt::Stuck);
        }
        match self.lexicon.run_quickly(self.chunk.bytes, start, Haste::FULL) {
            (Exit::Skipped(kind), end) if is_spaced || !lexer.has_spaced => Ok((kind, end)),
            (Exit::Sure(kind), end) if self.haste() == Haste::FULL => Ok((kind, end)),
            (Exit::Sure(kind) | Exit::Doubtful(kind), end) if self.can_scan(engine, lexer.class(kind, is_spaced)) => {
                Ok((kind, end))
            }
            (_, seen) => self.scan_one(engine, start, seen),
        }
    }

    /// No rule need mention a line break, or the blanks before it.
    fn at_unmatched_text<T: Tracer>(&mut self, engine: &mut Engine<T>, start: usize) -> Result<Sighting, Halt> {
        let rest = &self.chunk.bytes[start..];
        let blanks = rest.iter().take_while(|&&byte| byte.is_ascii_whitespace() && !is_break(byte)).count();
        match rest.get(blanks) {
            Some(&byte) if is_break(byte) => Ok(self.at_break(engine, start + blanks)),
            Some(_) => Err(Halt::Stuck),
            None if self.chunk.is_last => Ok(Sighting::Passed(start + blanks)),
            // They are read again with the next chunk.
            None => Err(engine
                .spend(start + blanks, blanks as u64 / 16, 0)
                .map_or_else(Halt::Exceeded, |()| Halt::Suspended)),
        }
    }

    fn at_break<T: Tracer>(&mut self, engine: &mut Engine<T>, at: usize) -> Sighting {
        let layout = &mut self.cursor.layout;
        if layout.is_in_brackets() {
            (layout.has_text, self.cursor.is_spaced) = (false, true);
        } else if layout.line == Line::Begun {
            return Sighting::Lexeme(self.mark(engine, Mark::Newline, at));
        } else {
            layout.line = Line::Blank;
        }
        Sighting::Passed(at)
    }
}
