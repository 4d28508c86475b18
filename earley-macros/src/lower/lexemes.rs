//! Lowers tokens, regexes and differences, and the skipped text after them.
//!
//! Skipped text belongs to the lexeme before it, or to the start of the input. So there is only one
//! way to place it, and the character that decides between two rules is never a blank.

use super::phrases::Scope;
use super::plain::{Filter, Hint, Label, Plain, Purpose, Rank, Role, Terminal, TerminalId};
use super::precedence::{Operands, alternatives_of};
use super::{Context, Instance, Lowerer, Use};
use crate::model::{Alternative, Expr, ExprKind, Origin, RuleId, Site, spelled};

/// Which of a lexeme's matches are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    Any,
    NonEmpty,
    Empty,
}

impl Lowerer<'_> {
    pub(super) fn skips_in(&self, context: Context) -> bool {
        context == Context::Phrase && !self.grammar.skips.is_empty() && !self.grammar.is_longest_match
    }

    /// Skipped text, or none.
    pub(super) fn gap(&mut self, context: Context) -> Plain {
        if self.skips_in(context) {
            Plain::Gap(Box::new(Plain::Call(self.instance(Instance::Skip)).repeated(0, Some(1))))
        } else {
            Plain::EMPTY
        }
    }

    pub(super) fn after_lexeme(&mut self, scope: Scope<'_>) -> Plain {
        guards(scope).then(self.gap(scope.context))
    }

    /// An empty match has nothing skipped after it, or it could stand anywhere in a gap.
    pub(super) fn lexeme(
        &mut self,
        is_nullable: bool,
        scope: Scope<'_>,
        mut lower: impl FnMut(&mut Self, Extent) -> Plain,
    ) -> Plain {
        if !(is_nullable && self.skips_in(scope.context)) {
            return lower(self, Extent::Any).then(self.after_lexeme(scope));
        }
        let non_empty = lower(self, Extent::NonEmpty).then(self.after_lexeme(scope));
        Plain::Choice(vec![non_empty, lower(self, Extent::Empty).then(guards(scope))])
    }

    /// A regex or a difference outside a token. A rule on the left of a difference still makes a leaf.
    pub(super) fn compound_lexeme(&mut self, expr: &Expr, scope: Scope<'_>) -> Plain {
        let (minuend, subtrahends) = (expr.minuend(), expr.subtrahends());
        self.lexeme(self.facts.is_nullable(expr), scope, |this, extent| {
            if let Some(rule) = minuend.rule() {
                let body = this.leaf_body(this.use_of(rule, scope.context), &subtrahends, extent);
                return Plain::Call(this.add_rule(body));
            }
            let name = match &minuend.kind {
                ExprKind::Pattern { written, .. } => this.name(Terminal::new(written.clone(), None)),
                _ => None,
            };
            let body = this.expr(minuend, scope.within(Context::Lexical(name)));
            let body = this.less(body, &subtrahends, scope.rule, !this.program.purpose.makes_nodes());
            let longest = this.skips_in(scope.context).then(|| {
                let shape = this.expr(minuend, scope.within(Context::Shape(name)));
                this.longest(body.clone(), shape)
            });
            named(this.narrowed(body, extent, longest, expr.site), name)
        })
    }

    /// A rule as a leaf, less what the `subtrahends` match.
    pub(super) fn leaf_body(&mut self, usage: Use, subtrahends: &[&Expr], extent: Extent) -> Plain {
        let rule = &self.grammar[usage.rule];
        if self.reads_terminals(usage.context) {
            return self.leaf_of_terminals(usage, subtrahends);
        }
        let name = self.name(self.token_terminal(usage.rule));
        let longest = self.skips_in(usage.context).then(|| self.longest_of(usage.rule, subtrahends, name));
        let scope = Scope::new(usage.rule, Context::Lexical(name));
        let lower = |(index, operands): (usize, Operands)| {
            (index, self.token_alternative(&rule.alternatives[index], Scope { operands, ..scope }, usage.context))
        };
        let mut bodies: Vec<_> = alternatives_of(rule).into_iter().map(lower).collect();
        if !self.makes_node(usage) {
            bodies = vec![(0, Plain::Choice(bodies.into_iter().map(|(_, body)| body).collect()))];
        }
        let finish = |(index, body)| {
            let body = self.less(body, subtrahends, usage.rule, !self.program.purpose.makes_nodes());
            self.narrowed(body, extent, longest, rule.name.site).then(self.close(usage, index, true))
        };
        named(Plain::Choice(bodies.into_iter().map(finish).collect()), name)
    }

    pub(super) fn token_terminal(&self, id: RuleId) -> Terminal {
        if let Some(mark) = self.grammar.mark(id) {
            let (name, rank) =
                [("end of line", Rank::Terminator), ("an indented block", Rank::Required), ("a dedent", Rank::Token)]
                    [mark];
            return Terminal::ranked(name.to_owned(), rank);
        }
        let rule = &self.grammar[id];
        let is_blank = rule.is_hidden && rule.origin != Origin::Core && self.facts.is_nullable[id.0];
        Terminal::ranked(spelled(rule.plain_name()), if is_blank { Rank::Quiet } else { Rank::Other })
    }

    /// A literal that is all of it is a keyword where the token is `used`, whatever brackets stand around it.
    fn token_alternative(&mut self, alternative: &Alternative, scope: Scope<'_>, used: Context) -> Plain {
        let mut exprs = alternative.exprs().filter(|expr| !matches!(expr.kind, ExprKind::Span));
        let (Some(mut only), None) = (exprs.next(), exprs.next()) else { return self.alternative(alternative, scope) };
        while let ExprKind::Capture(inner) = &only.kind {
            only = inner;
        }
        match &only.kind {
            ExprKind::Literal(literal) => self.expr(only, scope).then(self.keyword_guard(literal, used)),
            ExprKind::Group(inner) => {
                Plain::Choice(inner.iter().map(|it| self.token_alternative(it, scope, used)).collect())
            }
            _ => self.expr(only, scope),
        }
    }

    pub(super) fn less(&mut self, body: Plain, subtrahends: &[&Expr], rule: RuleId, is_whole: bool) -> Plain {
        subtrahends.iter().fold(body, |body, subtrahend| self.without(body, subtrahend, rule, is_whole))
    }

    pub(super) fn lexical_choice(&mut self, id: RuleId, context: Context) -> Plain {
        let rule = &self.grammar[id];
        let lower = |(index, operands): (usize, Operands)| {
            self.alternative(&rule.alternatives[index], Scope { operands, ..Scope::new(id, context) })
        };
        Plain::Choice(alternatives_of(rule).into_iter().map(lower).collect())
    }

    fn longest_of(&mut self, rule: RuleId, subtrahends: &[&Expr], name: Option<TerminalId>) -> Filter {
        let [lexeme, shape] = [Context::Lexical(name), Context::Shape(name)].map(|it| self.lexical_choice(rule, it));
        let lexeme = self.less(lexeme, subtrahends, rule, false);
        self.longest(lexeme, shape)
    }

    fn longest(&mut self, lexeme: Plain, shape: Plain) -> Filter {
        Filter::Longest { lexeme: self.add_rule(lexeme), shape: self.add_rule(shape), word_chars: self.word_chars() }
    }

    fn narrowed(&mut self, body: Plain, extent: Extent, longest: Option<Filter>, site: Site) -> Plain {
        let filters = match extent {
            Extent::Any => [None, longest],
            Extent::NonEmpty => [Some(Filter::NonEmpty), longest],
            Extent::Empty => [longest, Some(Filter::OnlyEmpty)],
        };
        filters.into_iter().flatten().fold(body, |body, filter| Plain::Filtered(self.add_rule(body), filter, site))
    }

    /// One match of a skipped rule.
    fn skipped(&mut self, rule: RuleId) -> Plain {
        let written = &self.grammar[rule].name;
        let name = self.name(Terminal::ranked(spelled(&written.text), Rank::Quiet));
        let (body, longest) = (self.lexical_choice(rule, Context::Lexical(name)), self.longest_of(rule, &[], name));
        let extent = if self.facts.is_nullable[rule.0] { Extent::NonEmpty } else { Extent::Any };
        self.narrowed(body, extent, Some(longest), written.site)
    }

    pub(super) fn skip_body(&mut self) -> Plain {
        let skipped =
            Plain::Choice(self.grammar.skips.iter().map(|&rule| self.skipped(rule)).collect()).repeated(1, None);
        if self.program.purpose == Purpose::Recognition { skipped } else { skipped.then(Plain::Skip) }
    }

    /// Skipped text with a node for each match. A tree runs it over its gaps when it is asked for them.
    pub(super) fn skip_body_with_nodes(&mut self) -> Plain {
        let skips = &self.grammar.skips;
        let with_node = |&rule: &RuleId| {
            let label = Label::auxiliary(rule, Role::Untyped, false);
            let body = self.skipped(rule).then(Plain::Close(self.add_label(label)));
            Plain::Call(self.add_rule(body))
        };
        Plain::Choice(skips.iter().map(with_node).collect()).repeated(1, None)
    }

    /// A token with a node for each of its parts. In a cycle, only the whole rule can tell which alternative is right.
    pub(super) fn inside_body(&mut self, rule: RuleId, index: usize) -> Plain {
        let usage = self.use_of(rule, Context::Inside);
        if self.facts.goes_round(rule, &self.grammar[rule].alternatives[index]) {
            return Plain::Call(self.instance(Instance::Rule(usage)));
        }
        self.closed_alternative(usage, index, alternatives_of(&self.grammar[rule])[index].1)
    }
}

fn guards(scope: Scope<'_>) -> Plain {
    Plain::Sequence(scope.guards.iter().copied().map(Plain::Not).collect())
}

fn named(body: Plain, name: Option<TerminalId>) -> Plain {
    match name {
        Some(name) => Plain::Sequence(vec![Plain::Hint(Hint::Before(name)), body, Plain::Hint(Hint::After(name))]),
        None => body,
    }
}
