//! Says which kinds of lexeme can stand at a place.

use alloc::vec::Vec;

use super::Lexicon;
use crate::engine::{Engine, Probe, Tracer};
use crate::error::{Exceeded, Limits, Meter};
use crate::tables::{ClassId, Kind, LexState, Lexer, ListId};

/// What a scan asks of its surroundings.
pub(super) trait Judge {
    fn can_stand(&mut self, kind: Kind) -> bool;

    fn limits(&self) -> Limits;

    /// Counts work, and the memory that the scan holds once it has read `length` bytes.
    fn spend(&mut self, length: usize, work: u64, memory: usize) -> Result<(), Exceeded>;
}

/// Memory that judging reuses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memo {
    pub probe: Probe,
    /// For each kind, the place at which it was last judged, and how.
    verdicts: Vec<(u64, bool)>,
    place: u64,
}

/// A question takes a step or two for each rule that ends. Only a longer climb counts as work.
const FREE_STEPS: u64 = 64;

impl Memo {
    #[inline]
    pub(super) fn ask<T: Tracer>(&mut self, engine: &mut Engine<T>, class: ClassId) -> bool {
        let can_scan = if class == ClassId::END {
            engine.accepts(&mut self.probe)
        } else {
            engine.can_scan(class, &mut self.probe)
        };
        engine.meter.work += core::mem::take(&mut self.probe.work).saturating_sub(FREE_STEPS);
        can_scan
    }
}

/// Goes by the items of an engine.
pub(super) struct ByEngine<'a, T: Tracer> {
    lexer: &'static Lexer,
    engine: &'a mut Engine<T>,
    memo: &'a mut Memo,
    is_spaced: bool,
    /// The offset of the lexeme in its chunk.
    start: usize,
}

impl<'a, T: Tracer> ByEngine<'a, T> {
    pub fn new(
        lexer: &'static Lexer,
        engine: &'a mut Engine<T>,
        memo: &'a mut Memo,
        is_spaced: bool,
        start: usize,
    ) -> Self {
        memo.place += 1;
        Self { lexer, engine, memo, is_spaced, start }
    }
}

impl<T: Tracer> Judge for ByEngine<'_, T> {
    fn can_stand(&mut self, kind: Kind) -> bool {
        let Self { lexer, engine, memo, .. } = self;
        if lexer.is_skipped(kind) && (self.is_spaced || !lexer.has_spaced) {
            return true;
        }
        memo.verdicts.resize(lexer.kinds.len(), (0, false));
        let (place, mut verdict) = memo.verdicts[usize::from(kind.0)];
        if place != memo.place {
            verdict = if lexer.is_skipped(kind) {
                let spaced = lexer.terminal_kinds().map(|kind| lexer.class(kind, true));
                spaced.chain([ClassId::END]).any(|class| memo.ask(engine, class))
            } else {
                memo.ask(engine, lexer.class(kind, self.is_spaced))
            };
            memo.verdicts[usize::from(kind.0)] = (memo.place, verdict);
        }
        verdict
    }

    fn limits(&self) -> Limits {
        self.engine.meter.limits
    }

    fn spend(&mut self, length: usize, work: u64, memory: usize) -> Result<(), Exceeded> {
        self.engine.spend(self.start + length, work, memory)
    }
}

/// Lets everything stand, so as to name what was found.
pub(super) struct Lenient(pub Meter);

impl Judge for Lenient {
    fn can_stand(&mut self, _: Kind) -> bool {
        true
    }

    fn limits(&self) -> Limits {
        self.0.limits
    }

    fn spend(&mut self, length: usize, work: u64, memory: usize) -> Result<(), Exceeded> {
        self.0.work += work;
        self.0.check(length as u64, memory)
    }
}

/// Lets all stand but the terminals that can begin with a blank. Those, like the text of a template, match anything.
pub(super) struct Choosy {
    lexer: &'static Lexer,
    catch_alls: ListId,
    lenient: Lenient,
}

impl Choosy {
    pub fn new(lexicon: Lexicon, limits: Limits) -> Self {
        let lexer = lexicon.lexer;
        let after_blank = lexer.next(LexState::START, lexicon.alphabet().class_of_byte(b' '));
        let catch_alls = after_blank.map_or(ListId::EMPTY, |state| lexer.prospects(state));
        Self { lexer, catch_alls, lenient: Lenient(Meter::new(limits)) }
    }
}

impl Judge for Choosy {
    fn can_stand(&mut self, kind: Kind) -> bool {
        let lexer = self.lexer;
        lexer.is_skipped(kind) || lexer.list(self.catch_alls).all(|it| it != kind.0 || lexer.bracket(kind).is_some())
    }

    fn limits(&self) -> Limits {
        self.lenient.limits()
    }

    fn spend(&mut self, length: usize, work: u64, memory: usize) -> Result<(), Exceeded> {
        self.lenient.spend(length, work, memory)
    }
}
