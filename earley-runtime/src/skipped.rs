//! Lists the skipped text of a tree. A tree does not hold it, so the input is read again on request.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::ops::Range;

use crate::chart::builder::Builder;
use crate::engine::{Engine, Recognition};
use crate::error::Limits;
use crate::lexer::{Chunk, Cursor, Lexicon, Memo};
use crate::tables::{LabelId, Role};
use crate::tree::flat::Span;
use crate::tree::{RuleMatch, Tree};

/// One match of a skipped rule, such as a comment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Skipped<'i> {
    name: &'static str,
    span: Span,
    bytes: &'i [u8],
}

impl<'i> Skipped<'i> {
    /// The rule's name, without angle brackets.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    /// Its text, or `"\u{FFFD}"` if that is not UTF-8.
    pub fn text(&self) -> &'i str {
        str::from_utf8(self.bytes).unwrap_or("\u{FFFD}")
    }

    /// Its bytes.
    pub fn bytes(&self) -> &'i [u8] {
        self.bytes
    }
}

impl Debug for Skipped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Skipped").field("name", &self.name).field("span", &self.span()).finish_non_exhaustive()
    }
}

impl<'i> Tree<'i> {
    /// Each match of a skipped rule, in order. Each call reads the input again.
    ///
    /// ```
    /// use earley_runtime::{Grammar, grammar};
    ///
    /// static SUM: Grammar = grammar! {
    ///     #![skip(Space, Note)]
    ///     Sum ::= "1" ++ "+";
    ///     Space ::= ' '+;
    ///     Note ::= "/*" until("*/");
    /// };
    /// let tree = SUM.parse("1 /* one */+1")?;
    /// let skipped: Vec<_> = tree.skipped().map(|it| (it.name(), it.text())).collect();
    /// assert_eq!(skipped, [("Space", " "), ("Note", "/* one */")]);
    /// # Ok::<(), earley_runtime::Error>(())
    /// ```
    pub fn skipped(&self) -> impl DoubleEndedIterator<Item = Skipped<'i>> + ExactSizeIterator + use<'i> {
        let subject = *self.root().subject;
        self.skipped_matches().into_iter().map(move |(rule, span)| Skipped {
            name: subject.tables.rule_names[usize::from(rule)],
            span,
            bytes: &subject.bytes[span.range()],
        })
    }

    pub(crate) fn skipped_matches(&self) -> Vec<RuleMatch> {
        let tables = self.root().subject.tables;
        match (&self.skips, Lexicon::of(tables)) {
            (Some(known), _) => known.to_vec(),
            (None, Some(lexicon)) => self.skipped_by_lexer(lexicon),
            (None, None) => self.skipped_by_rules().unwrap_or_default(),
        }
    }

    /// All trees of an input have the same lexemes.
    fn skipped_by_lexer(&self, lexicon: Lexicon) -> Vec<RuleMatch> {
        let (subject, machine, mut skips) = (self.root().subject, &lexicon.tables.recognizer, Vec::new());
        let mut engine =
            Engine::new(&subject.tables.alphabet, machine, machine.entry(subject.start), Limits::NONE, Recognition);
        let chunk = Chunk { bytes: subject.bytes, is_last: true, skips: Some(&mut skips) };
        lexicon.advance(&mut engine, &mut Cursor::default(), &mut Memo::default(), chunk);
        skips.into_iter().map(|(kind, range)| (lexicon.lexer.skipped_rule(kind), Span::of(range))).collect()
    }

    /// Finds the gaps of this very tree, and then the matches in each. `None` if nothing is skipped.
    fn skipped_by_rules(&self) -> Option<Vec<RuleMatch>> {
        let subject = self.root().subject;
        let (tables, input) = (subject.tables, subject.bytes);
        let gap = LabelId(tables.trees.labels.iter().position(|label| matches!(label.role, Role::Gap))? as u16);
        let mut builder = Builder::of_characters(tables, &tables.trees, subject.start, Limits::NONE);
        builder.gaps = Some(gap);
        let nodes = builder.nodes_like(self).ok()?.0;
        let mut matches = Vec::new();
        for Span { start, end } in nodes.iter().filter(|node| node.label == gap).map(|node| node.span) {
            let splitter = Builder::of_characters(tables, &tables.trees, tables.starts.len(), Limits::NONE);
            let nodes = splitter.before(&input[end as usize..]).nodes(&input[start as usize..end as usize]).ok()?;
            let in_input = |span: Span| Span { start: start + span.start, end: start + span.end };
            matches.extend(nodes.0.iter().map(|node| (subject.label(node.label).rule, in_input(node.span))));
        }
        Some(matches)
    }
}
