//! Recognizes an input that is there all at once.

use super::verdict::rejection;
use crate::Grammar;
use crate::engine::{Engine, Probe, Recognition, Stop};
use crate::error::Error;

pub(crate) fn new_engine(grammar: &Grammar) -> Engine<Recognition> {
    let tables = grammar.tables;
    Engine::new(&tables.alphabet, &tables.recognizer, grammar.entry(), grammar.limits, Recognition)
}

pub(crate) fn recognize(grammar: &Grammar, input: &[u8]) -> Result<(), Error> {
    let mut engine = new_engine(grammar);
    let mut probe = Probe::default();
    let stop = match engine.advance(input) {
        Ok(()) if engine.accepts(&mut probe) => return Ok(()),
        Ok(()) => Stop { at: input.len(), exceeded: None },
        Err(stop) => stop,
    };
    Err(rejection(grammar.tables, &engine, input, stop))
}

pub(crate) fn longest_prefix(grammar: &Grammar, input: &[u8]) -> Result<usize, Error> {
    let mut engine = new_engine(grammar);
    let mut probe = Probe::default();
    let mut longest = None;
    let mut at = 0;
    let exceeded = loop {
        if engine.accepts(&mut probe) {
            longest = Some(at);
        }
        // A look at the end of the input takes a step or two, unless it climbs through many rules.
        engine.meter.work += core::mem::take(&mut probe.work).saturating_sub(4);
        if let Err(exceeded) = engine.check_limits(0) {
            break Some(exceeded);
        }
        let Some((_, width)) = grammar.tables.alphabet.read(&input[at..]) else { break None };
        match engine.advance(&input[at..at + width]) {
            Ok(()) => at += width,
            Err(stop) => break stop.exceeded,
        }
    };
    match longest {
        Some(length) if exceeded.is_none() => Ok(length),
        _ => Err(rejection(grammar.tables, &engine, input, Stop { at, exceeded })),
    }
}
