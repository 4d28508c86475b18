//! Recognizes under longest match, where the input so far may end in a terminal that is still pending.
//!
//! After `a =`, the `=` is not yet handed to the engine, since `==` may come. Whatever is asked at such a
//! point is answered by a trial: the pending text is ended or continued, and the engine is then put back.

use alloc::vec::Vec;

use super::whole::new_engine;
use crate::Grammar;
use crate::engine::{Engine, Recognition};
use crate::error::{Cause, Error, ErrorKind, Exceeded, Expected, Position};
use crate::lexer::{Chunk, Cursor, Fault, Halt, Intent, Lexicon, Memo};
use crate::text::char_start;
use crate::utf8::{Decoded, decode};

/// An engine that has consumed all that is certain, and the text after that.
pub(super) struct Trial<'a> {
    pub lexicon: Lexicon,
    pub engine: &'a mut Engine<Recognition>,
    pub cursor: &'a Cursor,
    pub memo: &'a mut Memo,
    pub pending: &'a [u8],
}

/// The bytes at the end of `text` that only begin a character.
pub(super) fn partial_char(lexicon: Lexicon, text: &[u8]) -> &[u8] {
    let last = &text[char_start(text, text.len().saturating_sub(1))..];
    if !lexicon.tables.alphabet.binary && matches!(decode(last), Decoded::Partial(_)) { last } else { &[] }
}

impl Trial<'_> {
    /// Lexes `text` in place of the pending text, and lets `then` look at the outcome.
    fn run<T>(&mut self, text: &[u8], is_last: bool, then: impl FnOnce(Trial<'_>, Halt) -> T) -> T {
        let (mut then, mut outcome) = (Some(then), None);
        self.run_and_call(text, is_last, &mut |after, halt| outcome = then.take().map(|then| then(after, halt)));
        outcome.expect("a trial has one outcome")
    }

    /// It is not generic, so that a program has it once.
    fn run_and_call(&mut self, text: &[u8], is_last: bool, then: &mut dyn FnMut(Trial<'_>, Halt)) {
        let (lexicon, mut cursor, memo) = (self.lexicon, self.cursor.clone(), &mut *self.memo);
        self.engine.try_out(|engine| {
            let (at, halt) = lexicon.advance(engine, &mut cursor, memo, Chunk::new(text, is_last));
            then(Trial { lexicon, engine, cursor: &cursor, memo, pending: &text[at..] }, halt);
        });
    }

    /// Whether the input is a sentence if it ends here, and the count of work once that is known.
    fn ending(&mut self) -> (Result<bool, Exceeded>, u64) {
        self.run(self.pending, true, |after, halt| {
            let accepts = halt == Halt::Ended && after.engine.accepts(&mut after.memo.probe);
            let work = after.engine.meter.work + core::mem::take(&mut after.memo.probe.work).saturating_sub(4);
            (if let Halt::Exceeded(exceeded) = halt { Err(exceeded) } else { Ok(accepts) }, work)
        })
    }

    pub fn is_complete(&mut self) -> bool {
        self.ending().0 == Ok(true)
    }

    /// Whether feeding `more` is no syntax error.
    pub fn allows(&mut self, more: &[u8]) -> bool {
        let text = [self.pending, more].concat();
        let partial = partial_char(self.lexicon, &text);
        let Decoded::Partial(points) = decode(partial) else {
            return self.run(&text, false, |_, halt| halt != Halt::Stuck);
        };
        let whole = &text[..text.len() - partial.len()];
        self.lexicon.tables.alphabet.samples(points).into_iter().any(|sample| {
            self.run(&[whole, sample.encode_utf8(&mut [0; 4]).as_bytes()].concat(), false, |_, halt| {
                halt != Halt::Stuck
            })
        })
    }

    /// The terminals that the pending text begins, and those that may follow if it ends here.
    pub fn expected(&mut self) -> Vec<Expected> {
        let text = &self.pending[..self.pending.len() - partial_char(self.lexicon, self.pending).len()];
        let mut cursor = self.cursor.clone();
        cursor.layout.intent = Intent::Peeking;
        let mut peek = Trial { cursor: &cursor, engine: self.engine, memo: self.memo, ..*self };
        let following = peek.run(text, true, |after, halt| {
            (halt == Halt::Ended).then(|| after.lexicon.expected(after.engine, after.cursor, after.memo))
        });
        let mut listed =
            if text.is_empty() { Vec::new() } else { self.lexicon.begun(self.engine, self.cursor, self.memo, text) };
        if let Some(following) = following {
            listed.retain(|begun| begun.remainder().is_some_and(|rest| !rest.is_empty()));
            listed.extend(following);
        }
        listed
    }

    pub fn fault(&mut self, position: Position) -> Fault {
        Fault::new(self.lexicon, self.engine, self.cursor, self.memo, position, self.pending)
    }

    /// The verdict on an input that ends here. `position` gives the start of the pending text.
    pub fn finish(&mut self, position: impl FnOnce() -> Position) -> Result<(), Error> {
        if self.is_complete() { Ok(()) } else { Err(self.why_unfinished(position())) }
    }

    #[cold]
    pub fn why_unfinished(&mut self, position: Position) -> Error {
        let (text, alphabet) = (self.pending, &self.lexicon.tables.alphabet);
        let partial = partial_char(self.lexicon, text).len();
        let may_go_on = self.allows(&[]);
        let whole = &text[..text.len() - if may_go_on { partial } else { 0 }];
        let error = self.run(whole, true, |mut after, halt| {
            let position = position.after(&whole[..whole.len() - after.pending.len()], alphabet);
            match halt {
                Halt::Exceeded(exceeded) => Error::new(position, Cause::Limit(exceeded)),
                Halt::Stuck => after.fault(position).error(after.pending, true),
                Halt::Ended | Halt::Suspended => {
                    let expected = after.lexicon.expected(after.engine, after.cursor, after.memo);
                    let cause = Cause::Incomplete { expected, inside_char: partial > 0, begun: None };
                    Error::new(position.after(&text[whole.len()..], alphabet), cause).within(after.cursor.opener())
                }
            }
        });
        if !may_go_on || !matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete) {
            return error;
        }
        // An unclosed comment says more than whatever its text would be if it were none.
        self.fault(position).cut_short(text, partial).unwrap_or_else(|| error.at_open_end())
    }
}

/// Following the open brackets and checking each mark take time, so only a second reading does, once there is an error to explain.
pub(crate) fn recognize(grammar: &Grammar, lexicon: Lexicon, input: &[u8]) -> Result<(), Error> {
    let verdict = |cursor| verdict(lexicon, &mut new_engine(grammar), cursor, Position::START, input);
    match verdict(Cursor::default()) {
        Err(error) if lexicon.lexer.has_layout() || error.expected().iter().any(Expected::is_closer) => {
            verdict(Cursor::with_openers())
        }
        verdict => verdict,
    }
}

/// Reads the `rest` of an input, which stands at `start`.
pub(crate) fn verdict(
    lexicon: Lexicon,
    engine: &mut Engine<Recognition>,
    mut cursor: Cursor,
    start: Position,
    rest: &[u8],
) -> Result<(), Error> {
    let mut memo = Memo::default();
    let (at, halt) = lexicon.advance(engine, &mut cursor, &mut memo, Chunk::new(rest, false));
    let position = || start.after(&rest[..at], lexicon.alphabet());
    let mut trial = Trial { lexicon, engine, cursor: &cursor, memo: &mut memo, pending: &rest[at..] };
    match halt {
        Halt::Suspended | Halt::Ended => {
            trial.engine.prepare_to_save().map_err(|exceeded| Error::new(position(), Cause::Limit(exceeded)))?;
            trial.finish(position)
        }
        Halt::Stuck => Err(trial.fault(position()).error(&rest[at..], true)),
        Halt::Exceeded(exceeded) => Err(Error::new(position(), Cause::Limit(exceeded))),
    }
}

/// Each prefix is lexed by itself, so one may end in the middle of what is a terminal in the whole.
pub(crate) fn longest_prefix(grammar: &Grammar, lexicon: Lexicon, input: &[u8]) -> Result<usize, Error> {
    let Err(error) = recognize(grammar, lexicon, input) else { return Ok(input.len()) };
    let (mut engine, mut cursor, mut memo) = (new_engine(grammar), Cursor::default(), Memo::default());
    let (mut start, mut end, mut longest) = (0, 0, None);
    let exceeded = loop {
        let (at, halt) = lexicon.advance(&mut engine, &mut cursor, &mut memo, Chunk::new(&input[start..end], false));
        start += at;
        match halt {
            Halt::Suspended | Halt::Ended => {}
            Halt::Stuck => return longest.ok_or(error),
            Halt::Exceeded(exceeded) => break exceeded,
        }
        let mut trial =
            Trial { lexicon, engine: &mut engine, cursor: &cursor, memo: &mut memo, pending: &input[start..end] };
        let (is_sentence, work) = trial.ending();
        engine.meter.work = work;
        match engine.spend(end - start, cursor.memory() as u64 / 64, 0).and(is_sentence) {
            Ok(is_sentence) => longest = is_sentence.then_some(end).or(longest),
            Err(exceeded) => break exceeded,
        }
        let Some((_, width)) = grammar.tables.alphabet.read(&input[end..]) else { return longest.ok_or(error) };
        end += width;
    };
    Err(Error::new(Position::START.after(&input[..start], &grammar.tables.alphabet), Cause::Limit(exceeded)))
}
