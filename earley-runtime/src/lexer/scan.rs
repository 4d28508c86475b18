//! The careful scan of one lexeme, which can stop at the end of a chunk and go on with the next.
//!
//! It reads a character at a time, and notes each match that can stand. One that ends inside a word is
//! only tentative: `let` in `letx` is dropped as soon as anything, here a name, matches further. The scan
//! is done once nothing that can stand is still in reach and no match is tentative.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Lexicon;
use super::closer::Closer;
use super::judge::Judge;
use crate::engine::{Engine, Probe, Recognition, Stop};
use crate::error::Exceeded;
use crate::tables::{ClassId, Kind, LexState, ListId, Matcher, Outcome};
use crate::utf8::{Decoded, decode};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    Done,
    Suspended,
}

/// A kind, and the length of its text.
pub(super) type Match = (Kind, usize);

#[derive(Clone, Debug)]
pub(super) struct Scan {
    lexicon: Lexicon,
    /// `None` once the automaton cannot go on.
    state: Option<LexState>,
    /// The irregular terminals that are under way, each with its index.
    running: Vec<(u16, Running)>,
    length: usize,
    is_after_word: bool,
    firm: Option<Match>,
    tentative: Option<Match>,
    /// The length of the longest match of anything, with its `-` ignored.
    longest_shape: usize,
    /// Whether a `-` has taken that match from some terminal.
    pub is_reserved: bool,
    /// The length of the longest text that something which can stand begins with.
    reach: usize,
    /// Prospects of which one is known to stand.
    promising: Option<ListId>,
}

#[derive(Debug)]
enum Running {
    Nested(Box<(Engine<Recognition>, Probe)>),
    Closer(Closer),
}

/// A whole engine's copy would be inlined wherever a cursor is copied.
impl Clone for Running {
    #[inline(never)]
    fn clone(&self) -> Self {
        match self {
            Self::Nested(nested) => Self::Nested(nested.clone()),
            Self::Closer(closer) => Self::Closer(closer.clone()),
        }
    }
}

impl Scan {
    pub fn new(lexicon: Lexicon) -> Self {
        Self {
            lexicon,
            state: Some(LexState::START),
            running: Vec::new(),
            length: 0,
            is_after_word: false,
            firm: None,
            tentative: None,
            longest_shape: 0,
            is_reserved: false,
            reach: 0,
            promising: None,
        }
    }

    pub fn longest(&self) -> Option<Match> {
        self.tentative.or(self.firm)
    }

    /// How much has been read.
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn reach(&self) -> usize {
        self.reach
    }

    /// The length of the longest match of anything, with its `-` ignored.
    pub fn extent(&self) -> usize {
        self.longest_shape
    }

    pub fn memory(&self) -> usize {
        let memory = |(_, running): &(u16, Running)| match running {
            Running::Nested(nested) => size_of_val(&**nested) + nested.0.memory(),
            Running::Closer(closer) => closer.memory(),
        };
        self.running.iter().map(memory).sum()
    }

    /// The lists of kinds that the lexeme can still turn out to be.
    pub fn prospects(&self) -> impl Iterator<Item = ListId> {
        let lexer = self.lexicon.lexer;
        let irregular = self.running.iter().map(|&(index, _)| lexer.irregular(index).prospects);
        self.state.map(|state| lexer.prospects(state)).into_iter().chain(irregular)
    }

    /// Reads on in `text`, which starts with the lexeme and `is_last` if the input ends with it.
    pub fn run(&mut self, text: &[u8], is_last: bool, judge: &mut dyn Judge) -> Result<Progress, Exceeded> {
        loop {
            let rest = &text[self.length..];
            let next = self.lexicon.alphabet().read(rest);
            if next.is_none() && !is_last && (rest.is_empty() || matches!(decode(rest), Decoded::Partial(_))) {
                return Ok(Progress::Suspended);
            }
            self.note_matches(text, next.map_or(ClassId::END, |(class, _)| class), judge)?;
            let Some((class, width)) = next else { return Ok(Progress::Done) };
            self.pass(&rest[..width], class, judge)?;
            if self.is_promising(judge) {
                self.skip_run(text);
                self.reach = self.length;
            } else if self.tentative.is_none() || self.prospects().next().is_none() {
                return Ok(Progress::Done);
            }
        }
    }

    fn is_promising(&mut self, judge: &mut dyn Judge) -> bool {
        let (lexer, known) = (self.lexicon.lexer, self.promising);
        let stands = |&list: &ListId| known == Some(list) || lexer.list(list).any(|kind| judge.can_stand(Kind(kind)));
        let promising = self.prospects().find(stands);
        self.promising = promising;
        promising.is_some()
    }

    fn note_matches(&mut self, text: &[u8], next: ClassId, judge: &mut dyn Judge) -> Result<(), Exceeded> {
        let lexer = self.lexicon.lexer;
        let mut outcome = self.state.map_or(Outcome::NONE, |state| lexer.outcome(state, next));
        if outcome.triggers != ListId::EMPTY {
            lexer
                .list(outcome.triggers)
                .try_for_each(|index| self.trigger(index, &text[..self.length], next, judge))?;
        }
        self.running.retain_mut(|(index, running)| {
            let matches = match running {
                Running::Nested(nested) => nested.0.accepts_before(next, &mut nested.1),
                Running::Closer(closer) => closer.is_found(),
            };
            if matches {
                outcome = lexer.with_irregular(outcome, *index);
            }
            !(matches && matches!(running, Running::Closer(_)))
        });
        if outcome.has_shape && self.length > 0 {
            (self.longest_shape, self.is_reserved, self.tentative) = (self.length, outcome.is_reserved, None);
            // A terminal beats skipped text of its length.
            if let Some(kind) =
                [outcome.terminal, outcome.skipped].into_iter().flatten().find(|&kind| judge.can_stand(kind))
            {
                let is_inside_word = self.is_after_word && lexer.is_word(next);
                *if is_inside_word { &mut self.tentative } else { &mut self.firm } = Some((kind, self.length));
            }
        }
        Ok(())
    }

    #[cold]
    fn trigger(&mut self, index: u16, text: &[u8], next: ClassId, judge: &mut dyn Judge) -> Result<(), Exceeded> {
        let Lexicon { lexer, tables, .. } = self.lexicon;
        let running = match lexer.irregular(index).matcher {
            Matcher::Nested { .. } if self.running.iter().any(|&(known, _)| known == index) => return Ok(()),
            Matcher::Nested { entry } => {
                let mut engine = Engine::new(&tables.alphabet, &lexer.nested, entry, judge.limits(), Recognition);
                if !is_alive(engine.advance(text))? {
                    return Ok(());
                }
                Running::Nested(Box::new((engine, Probe::default())))
            }
            Matcher::Closer { segments, pieces } => {
                let spend = |work| judge.spend(text.len(), work, 0);
                Running::Closer(Closer::after(self.lexicon, text, next, [segments, pieces], spend)?)
            }
        };
        self.running.push((index, running));
        Ok(())
    }

    fn pass(&mut self, character: &[u8], class: ClassId, judge: &mut dyn Judge) -> Result<(), Exceeded> {
        let lexer = self.lexicon.lexer;
        self.state = self.state.and_then(|state| lexer.next(state, class));
        (self.length, self.is_after_word) = (self.length + character.len(), lexer.is_word(class));
        // One matcher takes linear time, but an opener may start any number.
        let Some(mut work) = (self.running.len() as u64).checked_sub(1) else { return Ok(()) };
        let mut outcome = Ok(());
        self.running.retain_mut(|(_, running)| match running {
            Running::Closer(closer) => {
                closer.pass(character);
                true
            }
            Running::Nested(nested) => {
                let (engine, probe) = &mut **nested;
                let is_alive = is_alive(engine.advance(character)).inspect_err(|&exceeded| outcome = Err(exceeded));
                work += core::mem::take(&mut engine.meter.work) + core::mem::take(&mut probe.work).saturating_sub(4);
                is_alive == Ok(true)
            }
        });
        outcome.and_then(|()| judge.spend(self.length, work, self.memory()))
    }

    /// Passes over ASCII text after which all is as it is now. The matches in it would only replace each other.
    fn skip_run(&mut self, text: &[u8]) {
        let (Lexicon { lexer, tables, .. }, rest) = (self.lexicon, &text[self.length..]);
        let is_word = |byte: u8| lexer.is_word(tables.alphabet.class_of_byte(byte));
        let skipped = match (self.state, &self.running[..]) {
            (None, [(_, Running::Closer(closer))]) => closer.plain_prefix(rest),
            (Some(state), []) if !lexer.looks_ahead(state) => {
                let run = &rest[..rest.iter().take_while(|&&byte| lexer.loops_on(state, byte)).count()];
                // The last match outside a word may yet be needed.
                match run.iter().rposition(|&byte| !is_word(byte)) {
                    Some(last) => last + 1,
                    None if self.is_after_word => run.len(),
                    None => 0,
                }
            }
            _ => 0,
        };
        if let Some(&last) = rest[..skipped].last() {
            (self.length, self.is_after_word) = (self.length + skipped, is_word(last));
        }
    }
}

fn is_alive(outcome: Result<(), Stop>) -> Result<bool, Exceeded> {
    outcome.map_or_else(|stop| stop.exceeded.map_or(Ok(false), Err), |()| Ok(true))
}
