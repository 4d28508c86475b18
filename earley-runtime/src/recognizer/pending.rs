//! What a recognizer holds back under longest match.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Recognizer;
use super::terminals::{Trial, partial_char};
use crate::error::{Cause, Error, Found, Window};
use crate::lexer::{Chunk, Cursor, Fault, Halt, Lexicon};

/// A chunk is copied in pieces of this size, so that memory does not follow its length.
const PIECE: usize = 4096;

#[derive(Clone, Debug)]
pub(super) struct Pending {
    lexicon: Lexicon,
    cursor: Cursor,
    /// The input from the recognizer's position on.
    text: Vec<u8>,
    fault: Option<Fault>,
}

impl Pending {
    pub fn new(lexicon: Lexicon) -> Box<Self> {
        Box::new(Self { lexicon, cursor: Cursor::with_openers(), text: Vec::new(), fault: None })
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.cursor.clear();
        self.fault = None;
    }

    /// Whether more input would not change how far what an error found goes.
    pub fn is_named(&self) -> bool {
        self.fault.as_ref().is_some_and(Fault::is_named)
    }
}

impl Recognizer {
    /// `None` unless the grammar is under longest match.
    pub(super) fn trial(&mut self) -> Option<Trial<'_>> {
        let Pending { lexicon, cursor, text, .. } = self.pending.as_deref()?;
        Some(Trial { lexicon: *lexicon, engine: &mut self.engine, cursor, memo: &mut self.memo, pending: text })
    }

    pub(super) fn feed_terminals(&mut self, chunk: &[u8]) -> Result<(), Error> {
        chunk.chunks(PIECE).for_each(|piece| self.feed_piece(piece));
        if let Some(failure) = &self.failure {
            return Err(failure.0.clone());
        }
        let position = self.position;
        let Some(mut trial) = self.trial() else { return Ok(()) };
        match partial_char(trial.lexicon, trial.pending) {
            // No character that starts like this can come, but the error depends on which one it is.
            &[first, ..] if !trial.allows(&[]) => {
                let mut error = trial.why_unfinished(position);
                if error.found() == Some(Found::InvalidUtf8(first)) {
                    error.set_found(Found::PartialChar(first));
                }
                Err(error)
            }
            _ => Ok(()),
        }
    }

    fn feed_piece(&mut self, piece: &[u8]) {
        let Some(Pending { lexicon, cursor, text, fault }) = self.pending.as_deref_mut() else { return };
        if self.failure.is_some() && fault.as_ref().is_none_or(|fault| fault.is_named() && text.len() >= fault.extent())
        {
            return;
        }
        text.extend_from_slice(piece);
        if fault.is_none() {
            let (at, halt) = lexicon.advance(&mut self.engine, cursor, &mut self.memo, Chunk::new(text, false));
            self.position.pass(&text[..at], &lexicon.tables.alphabet);
            text.drain(..at);
            let within_limits = match halt {
                Halt::Exceeded(exceeded) => Err(exceeded),
                Halt::Stuck => {
                    *fault = Some(Fault::new(*lexicon, &mut self.engine, cursor, &mut self.memo, self.position, text));
                    Ok(())
                }
                Halt::Suspended | Halt::Ended => {
                    self.engine.prepare_to_save().and_then(|()| self.engine.spend(text.len(), 0, text.len()))
                }
            };
            self.failure = within_limits
                .err()
                .map(|it| Box::new((Error::new(self.position, Cause::Limit(it)), Window::default())));
        }
        if let Some(fault) = fault {
            // The error stands, so past the limit it merely shows less of what was found.
            let is_last = text.len() > self.grammar.limits.memory().max(PIECE);
            self.failure =
                Some(Box::new((fault.error(text, is_last), Window::default().with(&text[fault.extent() - 4..]))));
        }
    }

    pub(super) fn finish_terminals(&mut self) -> Result<(), Error> {
        if let Some(Pending { fault: Some(fault), text, .. }) = self.pending.as_deref() {
            return Err(fault.clone().error(text, true));
        } else if let Some(failure) = &self.failure {
            return Err(failure.0.clone());
        }
        let position = self.position;
        self.trial().map_or(Ok(()), |mut trial| trial.finish(|| position))
    }
}
