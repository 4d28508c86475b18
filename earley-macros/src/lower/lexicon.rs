//! The terminals of a grammar under longest match, and the rules outside tokens as scans of them.
//!
//! In `Let ::= "let" Name`, each symbol becomes one scan. What it scans is a *selection* of lexemes. Their
//! text is lowered apart, to a program over characters from which the lexer is made.

use std::collections::HashMap;

use super::phrases::Scope;
use super::plain::{Filter, Hint, Plain, PlainId, Program, Rank, SetId, Terminal, TerminalId};
use super::precedence::alternatives_of;
use super::{Context, Lowerer, Refusal, Use};
use crate::model::{
    Alternative, CharSet, CloserPiece, Expr, ExprKind, Indentation, Interner, Lookahead, RuleId, Site, spelled,
};

/// An index into [`Lexicon::lexemes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LexemeId(pub usize);

/// A terminal, or one alternative of a token, since a tree tells those apart.
#[derive(Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    /// The matches that need no closer. None is empty.
    pub body: PlainId,
    pub closers: Vec<Closer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    Terminal(TerminalId),
    Skipped(RuleId, TerminalId),
    /// The next lexeme with its `-` ignored, which only says how far a word goes on.
    Shape,
}

/// An opener, and what to look for after it.
#[derive(Debug)]
pub struct Closer {
    /// The parts of the opener, in a row.
    pub segments: Vec<PlainId>,
    /// A repeated piece names its segment.
    pub pieces: Vec<CloserPiece>,
}

/// Some of what can come next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Selection {
    /// The text that one of these lexemes matches.
    OneOf(Vec<LexemeId>),
    /// All other text, and the end of the input.
    NoneOf(Vec<LexemeId>),
    AnyTerminal,
    End,
    /// A terminal with skipped text before it.
    Spaced,
}

pub struct Lexicon {
    pub program: Program,
    pub lexemes: Vec<Lexeme>,
    pub selections: Interner<Selection>,
    pub word_chars: SetId,
    pub layout: Option<Layout>,
}

/// The lexemes that `#![indentation]` names.
pub struct Layout {
    pub marks: Vec<LexemeId>,
    /// Each opener with its closer.
    pub brackets: Vec<[(LexemeId, Site); 2]>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Characters(Vec<CharSet>, String),
    /// A regex, an `until` or a difference, by its address.
    Written(*const Expr),
    /// An alternative of a token, and the address of the last thing that is taken away from it.
    Alternative(RuleId, usize, Option<*const Expr>),
}

/// A lexicon in the making. The program for recognition meets each terminal first, and names it.
pub(super) struct Collector<'a> {
    pub characters: Lowerer<'a>,
    lexemes: Vec<Lexeme>,
    known: HashMap<Key, LexemeId>,
    selections: Interner<Selection>,
}

impl<'a> Collector<'a> {
    pub fn new(characters: Lowerer<'a>) -> Self {
        Self { characters, lexemes: Vec::new(), known: HashMap::new(), selections: Interner::default() }
    }

    /// Also gives back what lowers characters, for the insides of tokens.
    pub fn finish(mut self, layout: Option<Layout>) -> Result<(Lexicon, Lowerer<'a>), Refusal> {
        let (word_chars, program) = (self.characters.word_chars(), self.characters.finish()?);
        Ok((
            Lexicon { program, lexemes: self.lexemes, selections: self.selections, word_chars, layout },
            self.characters,
        ))
    }

    fn entry(&mut self, body: Plain, filter: Filter, site: Site) -> PlainId {
        let filtered = Plain::Filtered(self.characters.add_rule(body), filter, site);
        let entry = self.characters.add_rule(filtered);
        self.characters.program.entries.push(entry);
        entry
    }

    fn add(&mut self, kind: LexemeKind, alternatives: &[(&Alternative, Scope<'_>)], subtrahends: &[&Expr]) -> LexemeId {
        let (site, rule) = (alternatives[0].0.site, alternatives[0].1.rule);
        let mut lower = |context| {
            Plain::Choice(
                alternatives.iter().map(|(it, scope)| self.characters.alternative(it, scope.within(context))).collect(),
            )
        };
        let (body, shape) = (lower(Context::Lexical(None)), lower(Context::Shape(None)));
        let takes_away = |expr: &Expr| {
            matches!(expr.kind, ExprKind::Difference(_))
                || expr.rule().is_some_and(|it| self.characters.has_difference[it.0])
        };
        if !subtrahends.is_empty() || alternatives.iter().flat_map(|(it, _)| it.exprs()).any(|it| it.any(&takes_away)) {
            let body = self.entry(shape, Filter::NonEmpty, site);
            self.lexemes.push(Lexeme { kind: LexemeKind::Shape, body, closers: Vec::new() });
        }
        let body = self.characters.less(body, subtrahends, rule, false);
        let (body, mut closers) = (self.entry(body, Filter::NonEmpty, site), Vec::new());
        for (alternative, scope) in alternatives {
            self.find_closers(alternative, scope.within(Context::Lexical(None)), Plain::EMPTY, &mut closers);
        }
        self.lexemes.push(Lexeme { kind, body, closers });
        LexemeId(self.lexemes.len() - 1)
    }

    /// Collects the closers at the end of an alternative that comes after `before`.
    fn find_closers(&mut self, alternative: &Alternative, scope: Scope<'_>, before: Plain, found: &mut Vec<Closer>) {
        let exprs: Vec<&Expr> = alternative.exprs().collect();
        let Some(last) = exprs.iter().rposition(|expr| !matches!(expr.kind, ExprKind::Span)) else { return };
        let has_closer = self.characters.has_closer;
        if !exprs[last].any(&|it| it.closer().is_some() || it.rule().is_some_and(|rule| has_closer[rule.0])) {
            return;
        }
        let mut opener = vec![before];
        opener.extend(exprs[..last].iter().map(|expr| self.characters.expr(expr, scope)));
        match exprs[last].closer() {
            Some(pieces) => found.push(self.closer(opener, pieces, alternative.site)),
            None => self.find_closers_in(exprs[last], scope, &Plain::Sequence(opener), found),
        }
    }

    fn find_closers_in(&mut self, expr: &Expr, scope: Scope<'_>, before: &Plain, found: &mut Vec<Closer>) {
        let (alternatives, scope) = match &expr.kind {
            ExprKind::Group(alternatives) => (alternatives, scope),
            &ExprKind::Reference { rule: Some(rule), .. } => {
                (&self.characters.grammar[rule].alternatives, Scope::new(rule, scope.context))
            }
            _ => return self.find_closers_in(expr.parts()[0], scope, before, found),
        };
        alternatives.iter().for_each(|alternative| self.find_closers(alternative, scope, before.clone(), found));
    }

    /// `opener` holds what comes before the closer's alternative, and then each of its elements.
    fn closer(&mut self, opener: Vec<Plain>, pieces: &[CloserPiece], site: Site) -> Closer {
        let renumber = |piece: &CloserPiece| match piece {
            CloserPiece::Repeated(element) => CloserPiece::Repeated(element + 1),
            text => text.clone(),
        };
        Closer {
            segments: opener.into_iter().map(|segment| self.entry(segment, Filter::All, site)).collect(),
            pieces: pieces.iter().map(renumber).collect(),
        }
    }
}

/// How messages name a terminal that is not a token.
fn terminal_of(expr: &Expr) -> Terminal {
    let (name, literal) = match &expr.kind {
        ExprKind::Literal(literal) => (literal.written.clone(), literal.text()),
        ExprKind::Class(class) => (class.written.clone(), None),
        ExprKind::Pattern { written, .. } => (written.clone(), None),
        ExprKind::Reference { name, .. } => (spelled(&name.text), None),
        _ => (expr.parts().first().map(|first| terminal_of(first).name).unwrap_or_default(), None),
    };
    Terminal::new(name, literal)
}

impl<'a> Lowerer<'a> {
    pub(super) fn reads_terminals(&self, context: Context) -> bool {
        context == Context::Phrase && self.collector.is_some()
    }

    fn collector(&mut self) -> &mut Collector<'a> {
        self.collector.as_mut().expect("only a program over terminals has lexemes")
    }

    fn select(&mut self, selection: Selection) -> SetId {
        SetId(self.collector().selections.intern(selection))
    }

    pub(super) fn guard_against_skipping(&mut self) -> Plain {
        if self.collector.is_some() { Plain::Not(self.select(Selection::Spaced)) } else { Plain::EMPTY }
    }

    pub(super) fn add_skipped_lexemes(&mut self) {
        for &id in &self.grammar.skips {
            let rule = &self.grammar[id];
            let name = Terminal::ranked(spelled(&rule.name.text), Rank::Quiet);
            let kind = LexemeKind::Skipped(id, TerminalId(self.vocabulary.terminals.intern(name)));
            let with_scope = |(index, operands): (usize, _)| {
                (&rule.alternatives[index], Scope { operands, ..Scope::new(id, Context::Phrase) })
            };
            self.collector().add(kind, &alternatives_of(rule).into_iter().map(with_scope).collect::<Vec<_>>(), &[]);
        }
    }

    pub(super) fn layout(&mut self, indentation: &Indentation) -> Layout {
        let grammar = self.grammar;
        let marks = grammar.ids().filter(|&id| grammar.mark(id).is_some());
        let scope = Scope::new(grammar.starts[0], Context::Phrase);
        let mut bracket = |expr: &Expr| (self.lexemes_of(expr, scope)[0], expr.site);
        Layout {
            brackets: indentation.brackets.iter().map(|pair| pair.each_ref().map(&mut bracket)).collect(),
            marks: marks.flat_map(|id| self.lexemes_of_rule(id, &[])).collect(),
        }
    }

    fn known_or_added(
        &mut self,
        key: Key,
        name: Terminal,
        alternative: &Alternative,
        scope: Scope<'_>,
        subtrahends: &[&Expr],
    ) -> LexemeId {
        let kind = LexemeKind::Terminal(TerminalId(self.vocabulary.terminals.intern(name)));
        let collector = self.collector();
        let known = collector.known.get(&key).copied();
        let id = known.unwrap_or_else(|| collector.add(kind, &[(alternative, scope)], subtrahends));
        *collector.known.entry(key).or_insert(id)
    }

    /// A lexeme for each alternative of a token.
    fn lexemes_of_rule(&mut self, id: RuleId, subtrahends: &[&Expr]) -> Vec<LexemeId> {
        let (rule, name) = (&self.grammar[id], self.token_terminal(id));
        let lexeme = |(index, operands): (usize, _)| {
            let key = Key::Alternative(id, index, subtrahends.last().map(|&last| std::ptr::from_ref(last)));
            let scope = Scope { operands, ..Scope::new(id, Context::Phrase) };
            self.known_or_added(key, name.clone(), &rule.alternatives[index], scope, subtrahends)
        };
        alternatives_of(rule).into_iter().map(lexeme).collect()
    }

    fn lexemes_of(&mut self, expr: &Expr, scope: Scope<'_>) -> Vec<LexemeId> {
        if let Some(rule) = expr.minuend().rule() {
            return self.lexemes_of_rule(rule, &expr.subtrahends());
        }
        let name = terminal_of(expr);
        let key = match &expr.kind {
            ExprKind::Literal(literal) => Key::Characters(literal.sets().collect(), name.name.clone()),
            ExprKind::Class(class) => Key::Characters(vec![class.set.clone()], name.name.clone()),
            _ => Key::Written(expr),
        };
        vec![self.known_or_added(key, name, &Alternative::of([expr.clone()], expr.site), scope, &[])]
    }

    /// An empty match is no lexeme, and is open whatever comes next.
    fn scan_of(&mut self, lexeme: LexemeId, is_nullable: bool) -> Plain {
        let kind = self.collector().lexemes[lexeme.0].kind;
        let hint = match kind {
            LexemeKind::Terminal(name) if !self.program.purpose.makes_nodes() => Some(Hint::Awaits(name, 0)),
            _ => None,
        };
        let scan = Plain::Scan(self.select(Selection::OneOf(vec![lexeme])), hint);
        if is_nullable { scan.repeated(0, Some(1)) } else { scan }
    }

    pub(super) fn terminal(&mut self, expr: &Expr, scope: Scope<'_>) -> Plain {
        if let Some(rule) = expr.minuend().rule() {
            let body = self.leaf_of_terminals(self.use_of(rule, scope.context), &expr.subtrahends());
            return Plain::Call(self.add_rule(body));
        }
        let lexeme = self.lexemes_of(expr, scope)[0];
        self.scan_of(lexeme, self.facts.is_nullable(expr))
    }

    pub(super) fn leaf_of_terminals(&mut self, usage: Use, subtrahends: &[&Expr]) -> Plain {
        let (facts, alternatives) = (self.facts, &self.grammar[usage.rule].alternatives);
        let keeps_empty = !subtrahends.iter().any(|subtrahend| facts.is_nullable(subtrahend));
        let lexemes = self.lexemes_of_rule(usage.rule, subtrahends);
        let lower = |(index, lexeme): (usize, LexemeId)| {
            let is_nullable = keeps_empty && alternatives[index].exprs().all(|expr| facts.is_nullable(expr));
            self.scan_of(lexeme, is_nullable).then(self.close(usage, index, true))
        };
        Plain::Choice(lexemes.into_iter().enumerate().map(lower).collect())
    }

    pub(super) fn terminal_lookahead(&mut self, lookahead: &Lookahead, scope: Scope<'_>) -> Plain {
        let is_any = lookahead.operand.one_character().is_some_and(|set| set == CharSet::any_char());
        let terminals = self.grammar.terminals_of(&lookahead.operand).filter(|_| !is_any).unwrap_or_default();
        let lexemes = terminals.into_iter().flat_map(|terminal| self.lexemes_of(terminal, scope)).collect();
        Plain::Not(self.select(match (lookahead.is_wanted, is_any) {
            (false, false) => Selection::OneOf(lexemes),
            (true, false) => Selection::NoneOf(lexemes),
            (false, true) => Selection::AnyTerminal,
            (true, true) => Selection::End,
        }))
    }
}
