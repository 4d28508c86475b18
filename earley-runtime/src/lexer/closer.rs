//! Looks for a closer that repeats text of its opener, as `]==]` does after `[==[`.

use alloc::vec::Vec;

use super::Lexicon;
use crate::error::{Exceeded, bytes_of};
use crate::tables::{ClassId, LexState, ListId};

/// A search by the method of Knuth, Morris and Pratt, which never goes back in the text.
#[derive(Clone, Debug)]
pub(super) struct Closer {
    sought: Vec<u8>,
    /// For each prefix of `sought`, the length of the longest shorter one that it ends in.
    borders: Vec<usize>,
    matched: usize,
}

impl Closer {
    /// The closer for an `opener` that has a character of the class `next` after it.
    pub fn after(
        lexicon: Lexicon,
        opener: &[u8],
        next: ClassId,
        [segments, pieces]: [ListId; 2],
        mut spend: impl FnMut(u64) -> Result<(), Exceeded>,
    ) -> Result<Self, Exceeded> {
        let sought = closing_text(lexicon, opener, next, [segments, pieces], &mut spend)?;
        let mut closer = Self { borders: alloc::vec![0; sought.len() + 1], sought, matched: 0 };
        for length in 2..=closer.sought.len() {
            closer.borders[length] = closer.step(closer.borders[length - 1], closer.sought[length - 1]);
        }
        Ok(closer)
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + self.sought.len() + bytes_of(&self.borders)
    }

    pub fn is_found(&self) -> bool {
        self.matched == self.sought.len()
    }

    fn step(&self, mut matched: usize, byte: u8) -> usize {
        while matched > 0 && self.sought.get(matched) != Some(&byte) {
            matched = self.borders[matched];
        }
        matched + usize::from(self.sought.get(matched) == Some(&byte))
    }

    pub fn pass(&mut self, character: &[u8]) {
        self.matched = character.iter().fold(self.matched, |matched, &byte| self.step(matched, byte));
    }

    /// How many bytes at the start of `text` are ASCII and leave the search as it is.
    pub fn plain_prefix(&self, text: &[u8]) -> usize {
        let Some(&first) = self.sought.first().filter(|_| self.matched == 0) else { return 0 };
        text.iter().take_while(|&&byte| byte.is_ascii() && byte != first).count()
    }
}

/// What closes an `opener`. Each of its segments takes as much as it can, from the left.
pub(crate) fn closing_text(
    lexicon: Lexicon,
    opener: &[u8],
    next: ClassId,
    [segments, pieces]: [ListId; 2],
    spend: &mut impl FnMut(u64) -> Result<(), Exceeded>,
) -> Result<Vec<u8>, Exceeded> {
    let segments: Vec<LexState> = lexicon.lexer.list(segments).map(LexState).collect();
    // The bounds so far, and for each of them the places that are still to be tried.
    let mut bounds = alloc::vec![0];
    let mut untried: Vec<Vec<usize>> = Vec::new();
    while bounds.len() <= segments.len() || bounds[segments.len()] != opener.len() {
        if let Some(&segment) = segments.get(bounds.len() - 1) {
            let (ends, read) = ends_of(lexicon, segment, opener, bounds[bounds.len() - 1], next);
            spend(1 + read as u64)?;
            untried.push(ends);
        }
        while untried.pop_if(|ends| ends.is_empty()).is_some() {}
        bounds.truncate(untried.len());
        bounds.push(untried.last_mut().and_then(Vec::pop).expect("the automaton has matched the opener"));
    }
    let mut closer = Vec::new();
    for piece in lexicon.lexer.list(pieces).map(usize::from) {
        match piece.checked_sub(256) {
            Some(segment) => closer.extend_from_slice(&opener[bounds[segment]..bounds[segment + 1]]),
            None => closer.push(piece as u8),
        }
    }
    Ok(closer)
}

/// Where a segment can end, in order, and how many bytes it took to learn that.
fn ends_of(lexicon: Lexicon, mut state: LexState, opener: &[u8], start: usize, last: ClassId) -> (Vec<usize>, usize) {
    let (mut ends, mut at) = (Vec::new(), start);
    loop {
        let next = lexicon.alphabet().read(&opener[at..]);
        if lexicon.lexer.outcome(state, next.map_or(last, |(class, _)| class)).has_shape {
            ends.push(at);
        }
        match next.and_then(|(class, width)| Some((lexicon.lexer.next(state, class)?, width))) {
            Some((target, width)) => (state, at) = (target, at + width),
            None => return (ends, at - start),
        }
    }
}
