//! Lowers tokens, regexes and differences, and the skipped text after them.
//!
//! Skipped text belongs to the lexeme before it, or to the start of the input. So there is only one
//! way to place it, and the character that decides between two rules is never a blank.

use super::phrases::Scope;
use super::plain::{Filter, Hint, Plain, Purpose, Terminal, TerminalId};
use super::precedence::Operands;
use super::{Context, Instance, Lowerer, Use};
use crate::model::{Expr, ExprKind, Origin, RuleId, Site, spelled};

/// Which of a lexeme's matches are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    Any,
    NonEmpty,
    Empty,
}

impl Lowerer<'_> {
    pub(super) fn skips_in(&self, context: Context) -> bool {
        context == Context::Phrase && !self.grammar.skips.is_empty()
    }

    /// Skipped text, or none.
    pub(super) fn gap(&mut self, context: Context) -> Plain {
        if self.skips_in(context) {
            Plain::Call(self.instance(Instance::Skip)).repeated(0, Some(1))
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
        let mut subtrahends = Vec::new();
        let mut minuend = expr;
        while let ExprKind::Difference(operands) = &minuend.kind {
            subtrahends.insert(0, &operands[1]);
            minuend = &operands[0];
        }
        self.lexeme(self.facts.is_nullable(expr), scope, |this, extent| {
            if let Some(rule) = minuend.rule() {
                let body = this.leaf_body(this.use_of(rule, scope.context), &subtrahends, extent);
                return Plain::Call(this.add_rule(body));
            }
            let name = match &minuend.kind {
                ExprKind::Regex { written, .. } => {
                    this.name(Terminal { name: written.clone(), literal: None, quiet: false })
                }
                _ => None,
            };
            let mut body = this.expr(minuend, scope.within(Context::Lexical(name)));
            if this.skips_in(scope.context) {
                let shape = this.expr(minuend, scope.within(Context::Shape(name)));
                body = Plain::Filtered(this.add_rule(body), Filter::LongestOf(this.add_rule(shape)), expr.site);
            }
            body = subtrahends.iter().fold(body, |body, subtrahend| this.without(body, subtrahend, scope.rule));
            named(this.with_extent(body, extent, expr.site), name)
        })
    }

    /// A rule as a leaf, less what the `subtrahends` match.
    pub(super) fn leaf_body(&mut self, usage: Use, subtrahends: &[&Expr], extent: Extent) -> Plain {
        let rule = &self.grammar[usage.rule];
        let is_blank = rule.is_hidden && rule.origin != Origin::Core && self.facts.is_nullable[usage.rule.0];
        let name = self.name(Terminal { name: spelled(&rule.name.text), literal: None, quiet: is_blank });
        let longest = self.skips_in(usage.context).then(|| self.longest_of(usage.rule, name));
        let mut bodies = self.lexical_alternatives(usage.rule, Context::Lexical(name));
        for (index, body) in &mut bodies {
            if let [only] = &rule.alternatives[*index].elements[..]
                && let ExprKind::Literal(literal) = &only.expr.kind
            {
                *body = body.clone().then(self.keyword_guard(literal, usage.context));
            }
        }
        if !self.makes_node(usage) {
            bodies = vec![(0, Plain::Choice(bodies.into_iter().map(|(_, body)| body).collect()))];
        }
        let finish = |(index, mut body)| {
            if let Some(filter) = longest {
                body = Plain::Filtered(self.add_rule(body), filter, rule.name.site);
            }
            body = subtrahends.iter().fold(body, |body, subtrahend| self.without(body, subtrahend, usage.rule));
            self.with_extent(body, extent, rule.name.site).then(self.close(usage, index, true))
        };
        named(Plain::Choice(bodies.into_iter().map(finish).collect()), name)
    }

    /// All alternatives of a rule, with the operands that precedence gives them.
    fn alternatives_of(&self, rule: RuleId) -> Vec<(usize, Operands)> {
        let mut all = Vec::new();
        let mut bounds = Some(self.use_of(rule, Context::Phrase).bounds);
        while let Some(choices) = bounds.map(|bounds| bounds.choices(&self.grammar[rule])) {
            all.extend(choices.alternatives);
            bounds = choices.tighter;
        }
        all.sort_by_key(|&(index, _)| index);
        all
    }

    fn lexical_alternatives(&mut self, rule: RuleId, context: Context) -> Vec<(usize, Plain)> {
        let alternatives = self.alternatives_of(rule);
        let lower = |(index, operands): (usize, Operands)| {
            (
                index,
                self.alternative(
                    &self.grammar[rule].alternatives[index],
                    Scope { operands, ..Scope::new(rule, context) },
                ),
            )
        };
        alternatives.into_iter().map(lower).collect()
    }

    fn lexical_choice(&mut self, rule: RuleId, context: Context) -> Plain {
        Plain::Choice(self.lexical_alternatives(rule, context).into_iter().map(|(_, body)| body).collect())
    }

    fn longest_of(&mut self, rule: RuleId, name: Option<TerminalId>) -> Filter {
        let shape = self.lexical_choice(rule, Context::Shape(name));
        Filter::LongestOf(self.add_rule(shape))
    }

    fn with_extent(&mut self, body: Plain, extent: Extent, site: Site) -> Plain {
        match extent {
            Extent::Any => body,
            Extent::NonEmpty => Plain::Filtered(self.add_rule(body), Filter::NonEmpty, site),
            Extent::Empty => Plain::Filtered(self.add_rule(body), Filter::OnlyEmpty, site),
        }
    }

    pub(super) fn skip_body(&mut self) -> Plain {
        let skips = &self.grammar.skips;
        let one = |&rule: &RuleId| {
            let site = self.grammar[rule].name.site;
            let name = self.name(Terminal { name: spelled(&self.grammar[rule].name.text), literal: None, quiet: true });
            let body = self.lexical_choice(rule, Context::Lexical(name));
            let longest = Plain::Filtered(self.add_rule(body), self.longest_of(rule, name), site);
            self.with_extent(longest, if self.facts.is_nullable[rule.0] { Extent::NonEmpty } else { Extent::Any }, site)
        };
        let skipped = Plain::Choice(skips.iter().map(one).collect()).repeated(1, None);
        if self.program.purpose == Purpose::Recognition { skipped } else { skipped.then(Plain::Skip) }
    }

    pub(super) fn reparse_body(&mut self, rule: RuleId, index: usize) -> Plain {
        let operands = self.alternatives_of(rule)[index].1;
        self.closed_alternative(self.use_of(rule, Context::Reparse), index, operands)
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
