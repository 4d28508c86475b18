//! Names what could stand where the lexer stopped, and what stood there.

use alloc::vec::Vec;

use super::judge::{ByEngine, Judge, Lenient, Memo};
use super::scan::{Progress, Scan};
use super::{Cursor, Lexicon};
use crate::engine::{Engine, Recognition};
use crate::error::{Cause, Error, Expected, Found, Meter, Opener, Position, Remark, Syntax};
use crate::tables::{Hint, Kind};

impl Lexicon {
    /// The terminals that can stand next, and the end of the input if that can.
    pub fn expected(self, engine: &mut Engine<Recognition>, cursor: &Cursor, memo: &mut Memo) -> Vec<Expected> {
        let names = self.names_among(self.lexer.terminal_kinds(), engine, cursor, memo);
        let mut hints: Vec<Hint> = names.into_iter().map(Hint::Before).collect();
        if self.tables.covered.len() > 0 {
            let labels = |state| self.tables.hints(state).filter(|hint| matches!(hint, Hint::Before(_)));
            engine.for_each_state(&mut memo.probe, |_| false, |state| hints.extend(labels(state)));
        }
        Expected::list(hints, self.tables, engine.accepts(&mut memo.probe))
    }

    /// The terminals and skipped rules that can stand next, and begin with `text`.
    pub fn begun(
        self,
        engine: &mut Engine<Recognition>,
        cursor: &Cursor,
        memo: &mut Memo,
        text: &[u8],
    ) -> Vec<Expected> {
        let mut scan = Scan::new(self);
        if scan.run(text, false, &mut ByEngine::new(self.lexer, engine, memo, cursor.is_spaced, 0)).is_err() {
            return Vec::new();
        }
        let kinds = scan.prospects().flat_map(|list| self.lexer.list(list)).map(Kind);
        let inside = |name: u16| {
            let is_literal = self.tables.terminals[usize::from(name)].literal.is_some();
            Hint::Inside(name, if is_literal { scan.length().try_into().unwrap_or(u16::MAX) } else { 0 })
        };
        Expected::list(
            self.names_among(kinds, engine, cursor, memo).into_iter().map(inside).collect(),
            self.tables,
            false,
        )
    }

    /// A kind that can stand may hold terminals that cannot, so only those are named that an item waits for.
    pub fn names_among(
        self,
        kinds: impl Iterator<Item = Kind>,
        engine: &mut Engine<Recognition>,
        cursor: &Cursor,
        memo: &mut Memo,
    ) -> Vec<u16> {
        let mut names = Vec::new();
        for kind in kinds {
            if !self.lexer.is_skipped(kind) {
                let class = self.lexer.class(kind, cursor.is_spaced);
                let name = |hint| match hint {
                    Hint::Awaits(name, awaited) if awaited == class.0 => Some(name),
                    _ => None,
                };
                engine.for_each_scanner(class, &mut memo.probe, |state| {
                    names.extend(self.tables.hints(state).filter_map(name))
                });
            } else if ByEngine::new(self.lexer, engine, memo, cursor.is_spaced, 0).can_stand(kind) {
                names.push(self.lexer.skipped_name(kind));
            }
        }
        memo.probe.work = 0;
        names
    }
}

/// A place where no terminal that can stand matches. A stream may deliver what stands there after the error.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    lexicon: Lexicon,
    position: Position,
    expected: Vec<Expected>,
    /// What can stand here and gets furthest, and how far that is.
    begun: Vec<Expected>,
    reach: usize,
    /// Looks for the longest match of anything.
    found: Scan,
    meter: Meter,
    is_named: bool,
    opener: Option<Opener>,
    /// A line break or an indentation, if that is what cannot stand.
    refused: Option<Found>,
}

impl Fault {
    /// `text` is all that is known from `position` on.
    pub fn new(
        lexicon: Lexicon,
        engine: &mut Engine<Recognition>,
        cursor: &Cursor,
        memo: &mut Memo,
        position: Position,
        text: &[u8],
    ) -> Self {
        let mut scan = Scan::new(lexicon);
        let progress = scan.run(text, false, &mut ByEngine::new(lexicon.lexer, engine, memo, cursor.is_spaced, 0));
        let refused = cursor.layout.refused;
        let reach = if progress.is_ok() && refused.is_none() { scan.reach() } else { 0 };
        Self {
            lexicon,
            position,
            expected: lexicon.expected(engine, cursor, memo),
            begun: if reach > 0 { lexicon.begun(engine, cursor, memo, &text[..reach]) } else { Vec::new() },
            reach,
            found: Scan::new(lexicon),
            meter: Meter::new(engine.meter.limits),
            is_named: refused.is_some(),
            refused,
            opener: cursor.opener(),
        }
    }

    /// Whether more input would not change how far what was found goes.
    pub fn is_named(&self) -> bool {
        self.is_named
    }

    /// How many bytes of the text the error can speak of, once it is named.
    pub fn extent(&self) -> usize {
        self.found.length().max(self.reach) + 4
    }

    /// The length of the longest match of anything as far as `text` tells, and whether it is reserved.
    fn found(&mut self, text: &[u8], is_last: bool) -> (usize, bool) {
        if !self.is_named {
            let mut judge = Lenient(self.meter);
            self.is_named = self.found.run(text, is_last, &mut judge) != Ok(Progress::Suspended);
            self.meter = judge.0;
        }
        if self.is_named {
            return (self.found.extent(), self.found.is_reserved);
        }
        let mut ending = self.found.clone();
        ending.run(text, true, &mut Lenient(self.meter)).map_or((0, false), |_| (ending.extent(), ending.is_reserved))
    }

    /// The error for an input that ends in `text`, if that is the beginning of a terminal and nothing whole.
    pub fn cut_short(&mut self, text: &[u8], partial: usize) -> Option<Error> {
        let whole = text.len() - partial;
        if self.reach == 0 || self.reach < whole || (partial == 0 && self.found(text, true).0 >= whole) {
            return None;
        }
        let cause =
            Cause::Incomplete { expected: self.begun.clone(), inside_char: partial > 0, begun: Some(self.position) };
        Some(Error::new(self.position.after(text, self.lexicon.alphabet()), cause))
    }

    pub fn error(&mut self, text: &[u8], is_last: bool) -> Error {
        let ((length, is_reserved), alphabet) = (self.found(text, is_last), self.lexicon.alphabet());
        let found_at = |at: usize| Found::of(&text[at..], self.position.offset + at as u64, alphabet.binary, is_last);
        // The first character of a comment is more likely a stray sign.
        let is_stray = self.begun.iter().all(Expected::is_quiet) && self.reach == 1;
        let syntax = if self.position.offset == 0 && !alphabet.binary && matches!(text, [1..=0x7F, 0, 1..=0x7F, 0, ..])
        {
            Syntax::new(self.expected.clone(), Found::Utf16)
        } else if length >= self.reach || is_stray {
            let is_one_char = alphabet.read(text).is_none_or(|(_, width)| length <= width);
            let found = self
                .refused
                .unwrap_or_else(|| if is_one_char { found_at(0) } else { Found::terminal(&text[..length]) });
            let is_token = |it: &Expected| it.literal().is_none() && !it.is_quiet();
            let is_reserved = is_reserved && length == self.reach && self.begun.iter().any(is_token);
            let syntax = Syntax { length: length.max(found.width()), ..Syntax::new(self.expected.clone(), found) };
            let error = Error::new(self.position, Cause::Unexpected(syntax)).within(self.opener);
            return error.remarking(is_reserved.then_some(Remark::Reserved));
        } else {
            let broke_off = Some(self.position.after(&text[..self.reach], alphabet));
            Syntax { length: self.reach, broke_off, ..Syntax::new(self.begun.clone(), found_at(self.reach)) }
        };
        Error::new(self.position, Cause::Unexpected(syntax))
    }
}
