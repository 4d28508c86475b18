//! Turns the place where an engine stopped on characters into an error.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::engine::{Engine, Probe, Recognition, Stop};
use crate::error::{Cause, Error, Expected, Found, Position, Remark, Syntax};
use crate::tables::{Hint, Rank, StateId, Tables};
use crate::text::last_word;
use crate::utf8::{Decoded, decode};

/// The last bytes that were consumed. An error may blame no more, since a stream keeps no more.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Recent([u8; 32]);

impl Recent {
    pub fn of(text: &[u8]) -> Self {
        let mut recent = Self::default();
        recent.pass(text);
        recent
    }

    pub fn pass(&mut self, text: &[u8]) {
        let fresh = text.len().min(self.0.len());
        let kept = self.0.len() - fresh;
        self.0.copy_within(fresh.., 0);
        self.0[kept..].copy_from_slice(&text[text.len() - fresh..]);
    }
}

/// An engine at rest, with what it takes to question it.
pub(crate) struct Inquiry<'a> {
    pub tables: &'static Tables,
    pub engine: &'a Engine<Recognition>,
    pub probe: &'a mut Probe,
    pub recent: Recent,
}

impl Inquiry<'_> {
    /// The hints of the states that the items are in, and of those after the states that are `passed`.
    fn hints_past(&mut self, is_passed: impl Fn(StateId) -> bool) -> Vec<Hint> {
        let (tables, mut hints) = (self.tables, Vec::new());
        self.engine.for_each_state(self.probe, is_passed, |state| hints.extend(tables.hints(state)));
        hints
    }

    pub fn hints(&mut self) -> Vec<Hint> {
        self.hints_past(|_| false)
    }

    pub fn is_skipping(tables: &Tables, hint: Hint) -> bool {
        matches!(hint, Hint::Inside(terminal, _) if tables.terminals[usize::from(terminal)].rank == Rank::Quiet)
    }

    fn list(&mut self, hints: Vec<Hint>) -> Vec<Expected> {
        Expected::list(hints, self.tables, self.engine.accepts(self.probe))
    }

    pub fn expected(&mut self) -> Vec<Expected> {
        let hints = self.hints();
        self.list(hints)
    }

    /// Whether one of these code points, all above ASCII, may come next.
    pub fn can_scan_one_of(&mut self, points: RangeInclusive<u32>) -> bool {
        self.tables.alphabet.classes_of(points).any(|class| self.engine.can_scan(class, self.probe))
    }

    /// Whether `rest` is only the beginning of a character, and of one that may come next.
    pub fn is_viable_partial(&mut self, rest: &[u8]) -> bool {
        !self.tables.alphabet.binary
            && matches!(decode(rest), Decoded::Partial(points) if self.can_scan_one_of(points.clone()))
    }

    /// Blames the word before an error, if all that could follow is more of a token that may not be this word.
    fn blaming_reserved_word(&mut self, error: Error) -> Error {
        let (tables, hints, Recent(recent)) = (self.tables, self.hints(), self.recent);
        let is_inside =
            |&hint: &Hint| matches!(hint, Hint::Reserved | Hint::Inside(..)) && !Self::is_skipping(tables, hint);
        let is_reserved =
            hints.contains(&Hint::Reserved) && hints.iter().all(is_inside) && !self.engine.accepts(self.probe);
        match last_word(&recent) {
            word @ [_, ..] if is_reserved => error.blaming(word).remarking(Some(Remark::Reserved)),
            _ => error,
        }
    }

    /// The error for the bytes `rest`, which stand at `position`.
    pub fn unexpected(&mut self, position: Position, rest: &[u8], ended: bool) -> Error {
        let (tables, hints) = (self.tables, self.hints());
        let found = Found::of(rest, position.offset, tables.alphabet.binary, ended);
        let error = |expected| Error::new(position, Cause::Unexpected(Syntax::new(expected, found)));
        // The first character of a comment is more likely a stray sign.
        if !hints.is_empty()
            && hints.iter().all(|&it| matches!(it, Hint::Inside(_, 1)) && Self::is_skipping(tables, it))
        {
            let hints = self.hints_past(|state| tables.hints(state).all(|hint| Self::is_skipping(tables, hint)));
            return error(self.list(hints)).blaming(&self.recent.0[self.recent.0.len() - 1..]);
        }
        let is_joined = hints.contains(&Hint::Parted) && rest.first().is_some_and(u8::is_ascii_alphanumeric);
        let error = error(self.list(hints)).remarking(is_joined.then_some(Remark::Joined));
        self.blaming_reserved_word(error)
    }

    /// The error for an input that ends too early, with `partial` bytes of a character after `position`.
    pub fn incomplete(&mut self, position: Position, partial: &[u8]) -> Error {
        let cause = Cause::Incomplete { expected: self.expected(), inside_char: !partial.is_empty(), begun: None };
        let error = Error::new(position.after(partial, &self.tables.alphabet), cause);
        if partial.is_empty() { self.blaming_reserved_word(error) } else { error }
    }

    /// The error for an input whose `rest`, which stands at `position`, the engine cannot scan.
    pub fn refusal(&mut self, position: Position, rest: &[u8]) -> Error {
        if rest.is_empty() || self.is_viable_partial(rest) {
            self.incomplete(position, rest)
        } else {
            self.unexpected(position, rest, true)
        }
    }
}

/// The error for a whole `input` that the engine left at `stop`.
#[cold]
pub(super) fn rejection(tables: &'static Tables, engine: &Engine<Recognition>, input: &[u8], stop: Stop) -> Error {
    let (consumed, rest) = input.split_at(stop.at);
    let position = Position::START.after(consumed, &tables.alphabet);
    match stop.exceeded {
        Some(exceeded) => Error::new(position, Cause::Limit(exceeded)),
        None => Inquiry { tables, engine, probe: &mut Probe::default(), recent: Recent::of(consumed) }
            .refusal(position, rest),
    }
}
