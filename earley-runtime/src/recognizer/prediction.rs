//! What may come next.

use alloc::vec::Vec;

use super::terminals::Trial;
use super::verdict::Inquiry;
use super::{ByteSet, Recognizer};
use crate::engine::Probe;
use crate::error::Expected;
use crate::tables::ClassId;
use crate::utf8::{Decoded, decode};

/// A few rules can force a text of any length, so its end must be set somewhere.
const LONGEST_FORCED: usize = 4096;

impl Recognizer {
    /// Under longest match, asks a copy what would come of the pending terminal.
    fn by_trial<T>(&self, ask: impl FnOnce(Trial<'_>) -> T) -> Option<T> {
        self.pending.as_ref().filter(|_| self.failure.is_none()).and_then(|_| self.clone().trial().map(ask))
    }

    /// Whether the input so far is a sentence. It is false after a failed [`feed`](Self::feed).
    pub fn is_complete(&self) -> bool {
        self.by_trial(|mut trial| trial.is_complete()).unwrap_or_else(|| {
            self.failure.is_none() && self.partial.bytes().is_empty() && self.engine.accepts(&mut Probe::default())
        })
    }

    /// The bytes that may come next: a byte is in the set if and only if feeding it is no syntax error.
    pub fn next_bytes(&self) -> ByteSet {
        if self.failure.is_some() {
            return ByteSet::default();
        } else if let Some(bytes) =
            self.by_trial(|mut trial| (0..=u8::MAX).filter(|&byte| trial.allows(&[byte])).collect())
        {
            return bytes;
        }
        let alphabet = &self.grammar.tables.alphabet;
        let mut probe = Probe::default();
        let mut known = alloc::vec![None; alphabet.class_count.into()];
        let mut can_scan = |class: ClassId| {
            *known[usize::from(class.0)].get_or_insert_with(|| self.engine.can_scan(class, &mut probe))
        };
        let may_follow = |&byte: &u8| {
            let begun = self.partial.with(&[byte]);
            match (alphabet.read(begun.bytes()), decode(begun.bytes())) {
                (Some((class, _)), _) => can_scan(class),
                (None, Decoded::Partial(points)) => alphabet.classes_of(points).any(&mut can_scan),
                (None, _) => false,
            }
        };
        (0..=u8::MAX).filter(may_follow).collect()
    }

    /// The literals, classes and tokens that may come next, as an error here would list them.
    pub fn expected(&self) -> Vec<Expected> {
        if let Some(expected) = self.by_trial(|mut trial| trial.expected()) {
            return expected;
        }
        match self.failure {
            Some(_) => Vec::new(),
            None => Inquiry {
                tables: self.grammar.tables,
                engine: &self.engine,
                probe: &mut Probe::default(),
                recent: self.recent,
            }
            .expected(),
        }
    }

    /// The bytes that every sentence has next, up to 4,096 of them. The recognizer stays as it is.
    ///
    /// They may end inside a character, where the choices share its first bytes.
    pub fn forced(&mut self) -> Vec<u8> {
        let mut forced = Vec::new();
        if self.failure.is_some() {
            return forced;
        }
        let here = self.checkpoint();
        while forced.len() < LONGEST_FORCED && !self.is_complete() {
            let choices = self.next_bytes();
            match choices.iter().next() {
                Some(byte) if choices.len() == 1 && self.feed([byte]).is_ok() => forced.push(byte),
                _ => break,
            }
        }
        let returned = self.rollback(&here);
        debug_assert!(returned.is_ok(), "feeding leaves a checkpoint valid");
        forced
    }
}
