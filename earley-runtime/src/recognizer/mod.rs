//! The recognizer that takes its input in chunks.

mod byte_set;
mod checkpoint;
mod pending;
mod prediction;
#[cfg(feature = "std")]
pub(crate) mod reader;
pub(crate) mod terminals;
pub(crate) mod verdict;
pub(crate) mod whole;

use alloc::boxed::Box;
use core::fmt::{self, Debug, Formatter};

pub use byte_set::ByteSet;
use checkpoint::Checkpoints;
pub use checkpoint::{Checkpoint, InvalidCheckpoint};
use pending::Pending;
use verdict::{Inquiry, Recent};

use crate::Grammar;
use crate::chart::builder;
use crate::engine::{Engine, Recognition, Stop};
use crate::error::{Cause, Error, Found, Position, Window};
use crate::lexer::Memo;
use crate::utf8::{Decoded, decode};

/// The verdict on an input that is there all at once.
#[inline]
pub(crate) fn recognize(grammar: &Grammar, input: &[u8]) -> Result<(), Error> {
    match grammar.lexicon() {
        Some(lexicon) => terminals::recognize(grammar, lexicon, input),
        None => whole::recognize(grammar, input),
    }
}

/// Why an input has no tree. Only the recognizer's tables can say what was expected.
#[inline]
pub(crate) fn explain(grammar: &Grammar, failure: builder::Failure, input: &[u8]) -> Error {
    match (recognize(grammar, input), failure) {
        (Err(error), _) => error,
        (Ok(()), builder::Failure::Limit { exceeded, at }) => {
            Error::new(Position::START.after(&input[..at], &grammar.tables.alphabet), Cause::Limit(exceeded))
        }
        (Ok(()), builder::Failure::Rejected) => unreachable!("all machines of a grammar accept the same language"),
    }
}

/// Recognizes an input that arrives in chunks, and says at any point what may come next.
///
/// Memory follows the input's nesting depth, not its length. Once its buffers have grown, a
/// recognizer allocates only for the errors that it returns. Under longest match it also holds the last
/// terminal until it is known to have ended, and allocates for one that nests or has a closer.
///
/// ```
/// use earley_runtime::{Grammar, grammar};
///
/// static BALANCED: Grammar = grammar! { A ::= "" | "0" A "1"; };
/// let mut recognizer = BALANCED.recognizer();
/// recognizer.feed("001")?;
/// assert!(recognizer.next_bytes().contains(b'1'));
/// recognizer.feed("1")?;
/// recognizer.finish()?;
/// # Ok::<(), earley_runtime::Error>(())
/// ```
pub struct Recognizer {
    grammar: Grammar,
    engine: Engine<Recognition>,
    memo: Memo,
    /// Under longest match.
    pending: Option<Box<Pending>>,
    /// Just after the last whole character, or the last lexeme that is certain.
    position: Position,
    /// The bytes after `position`: the beginning of a character that may come next.
    partial: Window,
    /// The bytes before `position`, if the grammar's errors look back.
    recent: Recent,
    failure: Option<Failure>,
    checkpoints: Checkpoints,
}

/// An error, with the bytes that stood at its offset.
type Failure = Box<(Error, Window)>;

impl Recognizer {
    pub(crate) fn new(grammar: Grammar) -> Self {
        Self {
            grammar,
            engine: whole::new_engine(&grammar),
            memo: Memo::default(),
            pending: grammar.lexicon().map(Pending::new),
            position: Position::START,
            partial: Window::default(),
            recent: Recent::default(),
            failure: None,
            checkpoints: Checkpoints::default(),
        }
    }

    /// Reads the next chunk, which may end anywhere, even inside a character.
    ///
    /// # Errors
    ///
    /// At the first byte that no sentence can have there, or past a limit. Every later call gives
    /// the same error, until a [`reset`](Self::reset) or a [`rollback`](Self::rollback).
    #[inline]
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>) -> Result<(), Error> {
        self.feed_bytes(chunk.as_ref())
    }

    /// Checks that the input so far is a sentence. More may still be fed afterwards.
    ///
    /// # Errors
    ///
    /// If the input is incomplete, or a [`feed`](Self::feed) has failed.
    #[inline]
    pub fn finish(&mut self) -> Result<(), Error> {
        if self.pending.is_some() {
            return self.finish_terminals();
        }
        if self.failure.is_none() && self.partial.bytes().is_empty() && self.engine.accepts(&mut self.memo.probe) {
            return Ok(());
        }
        Err(self.why_unfinished())
    }

    /// Starts on a new input. It keeps the buffers, and ends all checkpoints.
    #[inline]
    pub fn reset(&mut self) {
        self.engine.reset(self.grammar.entry());
        self.position = Position::START;
        self.partial = Window::default();
        self.recent = Recent::default();
        self.failure = None;
        self.pending.iter_mut().for_each(|pending| pending.clear());
        self.checkpoints.truncate(0);
    }

    #[inline]
    fn feed_bytes(&mut self, chunk: &[u8]) -> Result<(), Error> {
        self.release_dropped_checkpoints();
        if self.pending.is_some() {
            self.feed_terminals(chunk)
        } else if self.failure.is_none() && self.partial.bytes().is_empty() {
            self.advance(chunk)
        } else {
            self.resume(chunk)
        }
    }

    /// Reads a chunk that starts at a character.
    #[inline]
    fn advance(&mut self, chunk: &[u8]) -> Result<(), Error> {
        let spilled = |engine: &mut Engine<_>| {
            engine.prepare_to_save().map_err(|exceeded| Stop { at: chunk.len(), exceeded: Some(exceeded) })
        };
        match self.engine.advance(chunk).and_then(|()| spilled(&mut self.engine)) {
            Ok(()) => {
                self.pass(chunk);
                Ok(())
            }
            Err(stop) => self.stop(chunk, stop),
        }
    }

    #[inline]
    fn pass(&mut self, text: &[u8]) {
        self.position.pass(text, &self.grammar.tables.alphabet);
        if self.grammar.tables.looks_back {
            self.recent.pass(text);
        }
    }

    #[cold]
    fn stop(&mut self, chunk: &[u8], stop: Stop) -> Result<(), Error> {
        let (consumed, rest) = chunk.split_at(stop.at);
        self.pass(consumed);
        let position = self.position;
        let window = Window::default().with(rest);
        let error = if let Some(exceeded) = stop.exceeded {
            Error::new(position, Cause::Limit(exceeded))
        } else if self.inquiry().is_viable_partial(rest) {
            self.partial = window;
            return self.advance(&[]);
        } else {
            self.inquiry().unexpected(position, rest, false)
        };
        self.failure = Some(Box::new((error.clone(), window)));
        Err(error)
    }

    /// Reads a chunk after a failure, or inside a character.
    #[cold]
    fn resume(&mut self, mut chunk: &[u8]) -> Result<(), Error> {
        while self.failure.is_none() && !self.partial.bytes().is_empty() {
            let Some((&byte, rest)) = chunk.split_first() else { return Ok(()) };
            chunk = rest;
            let begun = core::mem::take(&mut self.partial).with(&[byte]);
            if self.advance(begun.bytes()).is_err() {
                break;
            }
        }
        self.recall_failure(chunk, false).map_or_else(|| self.advance(chunk), Err)
    }

    /// The standing error, with what was found named as well as `more` bytes allow.
    fn recall_failure(&mut self, more: &[u8], ended: bool) -> Option<Error> {
        let (error, window) = &mut **self.failure.as_mut()?;
        *window = window.with(more);
        let binary = self.grammar.tables.alphabet.binary;
        error.set_found(Found::of(window.bytes(), error.stream_offset(), binary, ended));
        Some(error.clone())
    }

    /// Whether more bytes would not change how the standing error names what it found.
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    fn has_named_the_fault(&self) -> bool {
        self.failure.as_deref().is_some_and(|(error, window)| {
            let may_be_utf16 = error.stream_offset() <= 1 && matches!(window.bytes(), [0] | [0, _] | [0xFE | 0xFF]);
            let is_partial = matches!(decode(window.bytes()), Decoded::Partial(_));
            let is_whole = self.grammar.tables.alphabet.binary || window.is_full() || !(may_be_utf16 || is_partial);
            error.found().is_none() || (is_whole && self.pending.as_deref().is_none_or(Pending::is_named))
        })
    }

    #[cold]
    fn why_unfinished(&mut self) -> Error {
        let (position, partial) = (self.position, self.partial);
        self.recall_failure(&[], true).unwrap_or_else(|| self.inquiry().incomplete(position, partial.bytes()))
    }

    fn inquiry(&mut self) -> Inquiry<'_> {
        Inquiry { tables: self.grammar.tables, engine: &self.engine, probe: &mut self.memo.probe, recent: self.recent }
    }
}

impl Clone for Recognizer {
    /// Copies the state. The checkpoints stay with the original.
    fn clone(&self) -> Self {
        let mut engine = self.engine.clone();
        engine.forget_after(None);
        Self {
            engine,
            position: self.position,
            partial: self.partial,
            recent: self.recent,
            failure: self.failure.clone(),
            pending: self.pending.clone(),
            ..Self::new(self.grammar)
        }
    }
}

impl Debug for Recognizer {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recognizer")
            .field("grammar", &self.grammar)
            .field("position", &self.position)
            .field("error", &self.failure.as_ref().map(|failure| &failure.0))
            .finish_non_exhaustive()
    }
}
