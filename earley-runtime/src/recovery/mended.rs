//! Parses a repaired input, and says which nodes a repair lies in. One with only inserted text is *missing*.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::explorer::Entry;
use crate::Grammar;
use crate::chart::builder::Failure;
use crate::error::{Cause, Error, Exceeded, Position};
use crate::lexer::Lexeme;
use crate::tables::Machine;
use crate::tree::RuleMatch;
use crate::tree::flat::{PostOrder, Span};
use crate::tree::mapping::{Mapping, Piece};

/// A place where the input was changed, in half bytes: in the middle of an inserted byte, or between two.
#[derive(Clone, Copy)]
struct Damage(u64);

/// A node that has a repair inside it, and in none of its children.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub node: u32,
    pub has_insertion: bool,
}

/// A repaired input. An inserted terminal is one byte long in it.
pub(crate) struct Mended<'i> {
    grammar: Grammar,
    input: &'i [u8],
    /// Under longest match there are the lexemes, and else the text.
    lexemes: Vec<Lexeme>,
    text: Vec<u8>,
    length: usize,
    mapping: Mapping,
    skips: Vec<RuleMatch>,
    damages: Vec<Damage>,
}

impl<'i> Mended<'i> {
    pub(super) fn new(grammar: &Grammar, input: &'i [u8], log: Vec<Entry>) -> Result<Self, Error> {
        let (lexemes, text, skips, damages) = Default::default();
        let mapping = Mapping { pieces: Vec::new(), input_length: input.len() as u32 };
        let mut it = Self { grammar: *grammar, input, lexemes, text, length: 0, mapping, skips, damages };
        let (lexer, mut is_after_insertion) = (grammar.tables.lexer, false);
        if input.len() + log.len() >= u32::MAX as usize {
            return Err(it.limit(Exceeded::Memory, 0));
        }
        for entry in log {
            let (start, span) = (it.length, entry.span());
            match entry {
                Entry::Read(class, _) => {
                    // A mark of indentation has no text.
                    it.length += span.len().max(1) as usize;
                    it.mapping.pieces.extend(
                        (!span.is_empty()).then_some(Piece { span: Span::of(start..it.length), original: span.start }),
                    );
                    match lexer {
                        Some(_) => it.lexemes.push(Lexeme { class, start, end: it.length }),
                        None => it.text.extend_from_slice(&input[span.range()]),
                    }
                    is_after_insertion = false;
                }
                Entry::Inserted(class, _) => {
                    it.length += 1;
                    match lexer {
                        Some(_) => it.lexemes.push(Lexeme { class, start, end: it.length }),
                        None => it.text.push(class.0 as u8),
                    }
                    // The marks that close the blocks around a repair do not spoil those too.
                    if !is_after_insertion || lexer.is_none_or(|lexer| lexer.mark(class).is_none()) {
                        it.damages.push(Damage(2 * start as u64 + 1));
                    }
                    is_after_insertion = true;
                }
                Entry::Skipped(kind, _) => {
                    it.length += 1;
                    it.skips.extend(lexer.map(|lexer| (lexer.skipped_rule(kind), span)));
                }
                // What stands in its place counts for it.
                Entry::Deleted(_) if is_after_insertion => {}
                Entry::Deleted(_) => it.damages.push(Damage(2 * start as u64)),
            }
        }
        if lexer.is_none() {
            it.set_skipped_text_apart()?;
        }
        Ok(it)
    }

    /// On characters, only a tree tells which of the pieces and of the inserted bytes are skipped text.
    fn set_skipped_text_apart(&mut self) -> Result<(), Error> {
        let tree = self.grammar.builder(&self.grammar.tables.trees).tree(&self.text).map_err(|it| self.failure(it))?;
        let skips = tree.skipped_matches();
        let from = |at: u32| &skips[skips.partition_point(|(_, span)| span.end <= at)..];
        let is_skipped = |at: u32| from(at).first().is_some_and(|(_, span)| span.start <= at);
        self.damages.retain(|damage| damage.0.is_multiple_of(2) || !is_skipped((damage.0 / 2) as u32));
        self.skips =
            skips.iter().map(|&(rule, span)| (rule, self.mapping.back(span))).filter(|it| !it.1.is_empty()).collect();
        for Piece { span, original } in core::mem::take(&mut self.mapping.pieces) {
            let (gaps, mut start) =
                (from(span.start).iter().map(|it| it.1).take_while(|gap| gap.start < span.end), span.start);
            for gap in gaps.chain([Span { start: span.end, end: span.end }]) {
                let piece = Piece { span: Span { start, end: gap.start }, original: original + start - span.start };
                self.mapping.pieces.extend((start < gap.start).then_some(piece));
                start = gap.end.min(span.end);
            }
        }
        Ok(())
    }

    fn limit(&self, exceeded: Exceeded, at: usize) -> Error {
        let before = &self.input[..self.mapping.back(Span::of(at..at)).start as usize];
        Error::new(Position::START.after(before, &self.grammar.tables.alphabet), Cause::Limit(exceeded))
    }

    fn failure(&self, failure: Failure) -> Error {
        match failure {
            Failure::Limit { exceeded, at } => self.limit(exceeded, at),
            Failure::Rejected => unreachable!("all machines of a grammar accept the same language"),
        }
    }

    /// The nodes of the preferred tree, with spans in the repaired input.
    pub fn nodes(&self, machine: &'static Machine) -> Result<PostOrder, Error> {
        let builder = self.grammar.builder(machine);
        match self.grammar.tables.lexer {
            Some(_) => builder.nodes_of_lexemes(&self.lexemes, self.length),
            None => builder.nodes(&self.text),
        }
        .map_err(|failure| self.failure(failure))
    }

    pub(super) fn skips(&self) -> Box<[RuleMatch]> {
        self.skips.as_slice().into()
    }

    /// In order. The spans must not have been mapped back yet.
    pub fn hits(&self, nodes: &PostOrder) -> Vec<Hit> {
        let (mut hits, mut passed, mut damages) = (Vec::new(), Vec::new(), self.damages.iter().peekable());
        for (node, Span { start, end }) in
            (0..).zip(nodes.0.iter().map(|it| it.span)).filter(|(_, span)| !span.is_empty())
        {
            passed.extend(core::iter::from_fn(|| damages.next_if(|damage| damage.0 < 2 * u64::from(end))));
            let inside = passed.drain(passed.partition_point(|damage: &Damage| damage.0 <= 2 * u64::from(start))..);
            let has_insertion = inside.map(|damage| !damage.0.is_multiple_of(2)).reduce(|a, b| a || b);
            hits.extend(has_insertion.map(|has_insertion| Hit { node, has_insertion }));
        }
        hits
    }

    pub fn map_back(&self, nodes: &mut PostOrder) {
        let has_insertion = |Span { start, end }| {
            let damages = &self.damages[self.damages.partition_point(|damage| damage.0 <= 2 * u64::from(start))..];
            damages.iter().take_while(|damage| damage.0 < 2 * u64::from(end)).any(|it| !it.0.is_multiple_of(2))
        };
        // A chain of nodes often has one span.
        let mut last = None;
        for node in &mut nodes.0 {
            last.take_if(|&mut (span, _)| span != node.span);
            let &mut (_, mapped) = last.get_or_insert_with(|| (node.span, self.mapping.back(node.span)));
            (node.span, node.is_missing) = (mapped, mapped.is_empty() && has_insertion(node.span));
        }
    }
}
