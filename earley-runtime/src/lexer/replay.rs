//! Hands the engine terminals that are lexed already, as those of a repaired input are.

use super::Lexeme;
use crate::engine::{Engine, Source, Stop, Thread, Tracer};
use crate::tables::{Cell, ClassId};

struct Replay<'a> {
    rest: &'a [Lexeme],
    /// Of the whole input.
    length: usize,
    /// Whether the engine has been moved to the start of the next terminal.
    has_arrived: bool,
    /// The end of the last terminal with text.
    last_end: usize,
}

/// Feeds all `lexemes` of an input of this `length`.
pub(crate) fn feed_lexemes<T: Tracer>(engine: &mut Engine<T>, lexemes: &[Lexeme], length: usize) -> Result<(), Stop> {
    let mut at = lexemes.first().map_or(length, |first| first.start);
    let mut replay = Replay { rest: lexemes, length, has_arrived: true, last_end: at };
    if T::TRACES {
        engine.begin_at(at);
    }
    match engine.consume(&mut replay, &mut at) {
        Ok(()) if replay.rest.is_empty() => Ok(()),
        outcome => Err(Stop { at, exceeded: outcome.err() }),
    }
}

impl Source for &mut Replay<'_> {
    fn scan<T: Tracer>(
        &mut self,
        engine: &mut Engine<T>,
        thread: &mut Thread,
        offset: &mut usize,
    ) -> Option<(Cell, usize)> {
        loop {
            let Some((class, width)) = self.read(engine, offset) else {
                return T::TRACES.then(|| (engine.machine.cell(ClassId::END, thread.state), 0));
            };
            let cell = engine.machine.cell(class, thread.state);
            if cell.action > Cell::LAST_RUN {
                return Some((cell, width));
            }
            thread.state = cell.target;
            self.pass(offset, width);
        }
    }

    fn read<T: Tracer>(&mut self, engine: &mut Engine<T>, offset: &mut usize) -> Option<(ClassId, usize)> {
        if !core::mem::replace(&mut self.has_arrived, true) {
            *offset = self.rest.first().map_or(self.length, |next| next.start);
            engine.skip(self.last_end, *offset);
        }
        self.rest.first().map(|next| (next.class, next.end - next.start))
    }

    fn pass(&mut self, offset: &mut usize, width: usize) {
        *offset += width;
        (self.rest, self.has_arrived) = (&self.rest[1..], false);
        if width > 0 {
            self.last_end = *offset;
        }
    }
}
