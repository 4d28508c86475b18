//! Turns the place where an engine stopped into an error.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::engine::{Engine, Probe, Recognition, Stop};
use crate::error::{Cause, Error, Expected, Found, Position, Syntax};
use crate::tables::Tables;
use crate::utf8::{Decoded, decode};

/// An engine at rest, with what it takes to question it.
pub(crate) struct Inquiry<'a> {
    pub tables: &'static Tables,
    pub engine: &'a Engine<Recognition>,
    pub probe: &'a mut Probe,
}

impl Inquiry<'_> {
    pub fn expected(&mut self) -> Vec<Expected> {
        let tables = self.tables;
        let mut hints = Vec::new();
        self.engine.for_each_state(self.probe, |state| hints.extend(tables.hints(state)));
        Expected::list(hints, tables.terminals, self.engine.accepts(self.probe))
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

    /// The error for the bytes `rest`, which stand at `position`.
    pub fn unexpected(&mut self, position: Position, rest: &[u8], ended: bool) -> Error {
        let found = Found::of(rest, position.offset, self.tables.alphabet.binary, ended);
        Error::new(position, Cause::Unexpected(Syntax::new(self.expected(), found)))
    }

    /// The error for an input that ends too early, with `partial` bytes of a character after `position`.
    pub fn incomplete(&mut self, position: Position, partial: &[u8]) -> Error {
        let cause = Cause::Incomplete { expected: self.expected(), inside_char: !partial.is_empty(), begun: None };
        Error::new(position.after(partial, &self.tables.alphabet), cause)
    }

    /// The error for a whole `input` that the engine left at `stop`.
    #[cold]
    pub fn rejection(&mut self, input: &[u8], stop: Stop) -> Error {
        let (consumed, rest) = input.split_at(stop.at);
        let position = Position::START.after(consumed, &self.tables.alphabet);
        match stop.exceeded {
            Some(exceeded) => Error::new(position, Cause::Limit(exceeded)),
            None if rest.is_empty() || self.is_viable_partial(rest) => self.incomplete(position, rest),
            None => self.unexpected(position, rest, true),
        }
    }
}
