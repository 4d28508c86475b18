//! Reads and edits an input under longest match, a terminal at a time.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::explorer::{Entry, Explorer, Medium, Progress};
use crate::error::{Error, Exceeded, Position};
use crate::lexer::{Chunk, Cursor, Fault, Halt, Intent, Layout, Lexeme, Lexicon, Openers, Reader, Skips};
use crate::recognizer::terminals::verdict;
use crate::tables::{ClassId, Kind, Rank, Terminal};
use crate::text::char_start;
use crate::tree::flat::Span;

pub(super) struct Terminals {
    lexicon: Lexicon,
    /// The kinds of terminal with their widths, in the order of the grammar.
    classes: Vec<(ClassId, u64)>,
    skips: Skips,
    /// The brackets that are open after so many entries of the log, which no repair will change.
    openers: (Openers, usize),
    /// The starts of terminals that the input ends in, each with whether that is an error.
    unfinished: BTreeMap<usize, bool>,
}

/// A terminal is first sought in this many bytes.
const WINDOW: usize = 1024;
/// Each unfinished terminal costs a pass over the rest of the input. After so many, none may be longer than the window.
const MOST_UNFINISHED: usize = 16;
/// How many times as long a byte takes in the careful scan.
const CAREFUL_COST: usize = 16;

#[derive(Clone, PartialEq)]
pub(super) struct Place {
    at: usize,
    is_spaced: bool,
    layout: Layout,
}

impl Place {
    fn cursor(&self) -> Cursor {
        let mut cursor = Cursor::default();
        (cursor.is_spaced, cursor.layout) = (self.is_spaced, self.layout.clone());
        cursor
    }
}

impl Terminals {
    pub fn new(lexicon: Lexicon) -> Self {
        let classes = lexicon.lexer.terminal_kinds().map(|kind| (ClassId(kind.0), lexicon.lexer.width(kind))).collect();
        Self { lexicon, classes, skips: Vec::new(), openers: (Openers::new(), 0), unfinished: BTreeMap::new() }
    }

    /// Moves to the next terminal, and gives it if it can stand.
    fn next(&mut self, explorer: &mut Explorer<'_>, place: &mut Place) -> Result<Result<Lexeme, Halt>, Exceeded> {
        let (mut cursor, from, input) = (place.cursor(), place.at, explorer.input);
        let mut text = Self::window(input, from);
        let (lexeme, halt) = loop {
            let (lexeme, halt) = self.lex(explorer, &mut cursor, place.at, Chunk::new(text, false));
            let has_moved = core::mem::replace(&mut place.at, lexeme.start) != lexeme.start;
            if halt != Some(Halt::Suspended) {
                break (lexeme, halt);
            }
            (place.is_spaced, place.layout) = (cursor.is_spaced, cursor.layout.clone());
            explorer.spend(CAREFUL_COST * (text.len() - place.at))?;
            if self.unfinished.get(&place.at) == Some(&true)
                || (text.len() == input.len() && self.is_unfinished(explorer, place))
            {
                break (lexeme, Some(Halt::Stuck));
            } else if text.len() == input.len() {
                break self.lex(explorer, &mut cursor, place.at, Chunk::new(input, true));
            }
            let longer = if has_moved { Self::window(input, place.at) } else { self.reach(input, place.at) };
            if !has_moved && longer.len() == text.len() {
                break (lexeme, Some(Halt::Stuck));
            }
            text = longer;
        };
        *place = Place { at: lexeme.start, is_spaced: cursor.is_spaced, layout: cursor.layout };
        explorer.spend(lexeme.end - from)?;
        match halt {
            Some(Halt::Exceeded(exceeded)) => Err(exceeded),
            _ => Ok(halt.map_or(Ok(lexeme), Err)),
        }
    }

    fn window(input: &[u8], at: usize) -> &[u8] {
        &input[..char_start(input, input.len().min(at + WINDOW))]
    }

    /// The input as far as a terminal that starts `at` may go.
    fn reach<'i>(&self, input: &'i [u8], at: usize) -> &'i [u8] {
        if self.unfinished.len() < MOST_UNFINISHED { input } else { Self::window(input, at) }
    }

    fn lex(
        &mut self,
        explorer: &mut Explorer<'_>,
        cursor: &mut Cursor,
        at: usize,
        chunk: Chunk<'_>,
    ) -> (Lexeme, Option<Halt>) {
        let chunk = Chunk { bytes: chunk.bytes, is_last: chunk.is_last, skips: Some(&mut self.skips) };
        let mut reader = Reader { lexicon: self.lexicon, cursor, memo: &mut explorer.memo, chunk, halt: None };
        let next = if self.lexicon.lexer.has_layout() { Reader::next_in_layout } else { Reader::next };
        let outcome = (next(&mut reader, &mut explorer.engine, at), reader.halt);
        explorer.log.extend(self.skips.drain(..).map(|(kind, span)| Entry::Skipped(kind, Span::of(span))));
        outcome
    }

    /// Whether the rest is an unclosed comment or the like, and cannot be read in any other way.
    fn is_unfinished(&mut self, explorer: &mut Explorer<'_>, place: &Place) -> bool {
        if let Some(&known) = self.unfinished.get(&place.at) {
            return known;
        }
        let (Explorer { engine, memo, input, .. }, lexicon) = (explorer, self.lexicon);
        let rest = &input[place.at..];
        let is_begun =
            Fault::new(lexicon, engine, &place.cursor(), memo, Position::START, rest).cut_short(rest, 0).is_some();
        let is_error = is_begun
            && engine.try_out(|engine| verdict(lexicon, engine, place.cursor(), Position::START, rest).is_err());
        self.unfinished.insert(place.at, is_error);
        is_error
    }

    /// The likeliest of the terminals as which a class can stand.
    fn terminal(&self, explorer: &mut Explorer<'_>, class: ClassId) -> Option<(&'static Terminal, u16)> {
        let Explorer { engine, memo, .. } = explorer;
        let names = self.lexicon.names_among([Kind(class.0)].into_iter(), engine, &Cursor::default(), memo);
        let terminals = names.into_iter().map(|name| (&self.lexicon.tables.terminals[usize::from(name)], name));
        terminals.min_by_key(|&(terminal, name)| (terminal.rank, name))
    }

    /// Follows the brackets through more of the log, up to the offset `end`.
    fn follow(&self, (openers, noted): &mut (Openers, usize), explorer: &Explorer<'_>, entries: usize, end: usize) {
        let start = openers.position().offset as usize;
        for &entry in &explorer.log[core::mem::replace(noted, entries)..entries] {
            if let Entry::Read(class, _) | Entry::Inserted(class, _) = entry {
                let span = entry.span().range();
                openers.note(self.lexicon, self.lexicon.lexer.kind_of(class).0, span.start - start..span.end - start);
            }
        }
        openers.pass(self.lexicon, &explorer.input[start..end]);
    }
}

impl Medium for Terminals {
    type Place = Place;
    type Insertion = (ClassId, &'static Terminal);

    fn start(&self) -> Place {
        Place { at: 0, is_spaced: false, layout: Layout::default() }
    }

    fn offset(place: &Place) -> usize {
        place.at
    }

    fn read(&mut self, explorer: &mut Explorer<'_>, place: &mut Place) -> Result<Progress, Exceeded> {
        Ok(match self.next(explorer, place)? {
            Ok(Lexeme { class, start, end }) if explorer.scan(class)? => {
                explorer.log.push(Entry::Read(class, Span::of(start..end)));
                place.at = end;
                Progress::Read { counts: true }
            }
            Err(Halt::Ended) if explorer.accepts() => Progress::Accepted,
            Err(Halt::Ended) => Progress::Unfinished,
            _ => Progress::Stuck,
        })
    }

    fn delete(&mut self, explorer: &mut Explorer<'_>, place: &mut Place) -> Result<bool, Exceeded> {
        place.layout.intent = Intent::Deleting;
        let next = self.next(explorer, place)?;
        place.layout.intent = Intent::Reading;
        let end = match next
            .map(|lexeme| lexeme.end)
            .or_else(|halt| Ok(place.at + place.layout.ignore_refused().ok_or(halt)?))
        {
            Ok(end) => end,
            Err(Halt::Ended) => return Ok(false),
            Err(_) if self.unfinished.get(&place.at) == Some(&true) => explorer.input.len(),
            Err(_) => {
                let text = &self.reach(explorer.input, place.at)[place.at..];
                let end = place.at + self.lexicon.stray_length(text, explorer.engine.meter.limits)?;
                explorer.spend(CAREFUL_COST * (end - place.at))?;
                self.unfinished
                    .extend((end == explorer.input.len() && text.len() > WINDOW).then_some((place.at, true)));
                end
            }
        };
        explorer.spend(end - place.at)?;
        explorer.log.push(Entry::Deleted(Span::of(place.at..end)));
        (place.at, place.is_spaced) = (end, false);
        Ok(true)
    }

    fn pass_trailing_text(&mut self, explorer: &mut Explorer<'_>, place: &mut Place) -> Result<(), Exceeded> {
        self.next(explorer, place).map(drop)
    }

    fn insertions(&mut self, explorer: &mut Explorer<'_>) -> Result<Vec<Self::Insertion>, Exceeded> {
        let mut found = Vec::new();
        for &(class, width) in &self.classes {
            explorer.spend(0)?;
            found.extend(self.terminal(explorer, class).map(|(it, name)| ((it.rank, name, width, class.0), it)));
        }
        found.sort_unstable_by_key(|&(order, _)| order);
        Ok(found.into_iter().map(|((.., class), name)| (ClassId(class), name)).collect())
    }

    fn closing(&mut self, explorer: &mut Explorer<'_>, most: usize) -> Result<Vec<Self::Insertion>, Exceeded> {
        let (start, mut named) = (explorer.engine.save(), Vec::new());
        for class in explorer.way_to_end(&self.classes, most)? {
            let (terminal, _) =
                self.terminal(explorer, class).expect("an item that scans a class awaits one of its terminals");
            named.push((class, terminal));
            explorer.scan(class)?;
        }
        explorer.restore(&start);
        Ok(named)
    }

    fn insert(
        &mut self,
        explorer: &mut Explorer<'_>,
        place: &mut Place,
        &(class, _): &Self::Insertion,
    ) -> Result<bool, Exceeded> {
        explorer.log.push(Entry::Inserted(class, place.at as u32));
        place.is_spaced = false;
        let lexer = self.lexicon.lexer;
        match lexer.mark(class) {
            Some(mark) => place.layout.insert(mark),
            None if lexer.has_layout() => place.layout.count_bracket(lexer.line_role(Kind(class.0))),
            None => {}
        }
        explorer.scan(class)
    }

    fn is_blank(&self, &(class, _): &Self::Insertion) -> bool {
        self.lexicon.lexer.mark(class).is_some()
    }

    fn opens((_, terminal): &Self::Insertion) -> bool {
        terminal.pair != 0 && terminal.rank != Rank::Closer
    }

    fn name((_, terminal): &Self::Insertion) -> Cow<'static, str> {
        terminal.name.into()
    }

    fn error(&mut self, explorer: &mut Explorer<'_>, place: &Place, stuck_at: usize) -> Option<Error> {
        // All up to the last repair is final. What comes after may yet be repaired.
        let is_edit = |entry: &Entry| matches!(entry, Entry::Deleted(_) | Entry::Inserted(..));
        let mut openers = self.openers.clone();
        if let Some(last) = explorer.log.iter().rposition(is_edit) {
            self.follow(&mut openers, explorer, last + 1, explorer.log[last].span().end as usize);
            self.openers = openers.clone();
        }
        self.follow(&mut openers, explorer, explorer.log.len(), place.at);
        let (mut cursor, position) = (place.cursor(), openers.0.position());
        cursor.openers = Some(openers.0);
        verdict(self.lexicon, &mut explorer.engine, cursor, position, &self.reach(explorer.input, stuck_at)[place.at..])
            .err()
    }
}
