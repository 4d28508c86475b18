//! Lowers rules and their expressions.

use super::plain::{Filter, Plain, Purpose, SetId};
use super::precedence::Operands;
use super::{Context, Instance, Lowerer, Use};
use crate::model::{Alternative, CloserPiece, Expr, ExprKind, Repeat, RuleId};

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Scope<'g> {
    pub context: Context,
    pub rule: RuleId,
    pub operands: Operands,
    /// Lookaheads that apply straight after the expression's last lexeme, before any skipped text.
    pub guards: &'g [SetId],
    /// Whether the expression is the item or the separator of a repetition.
    pub repeats: bool,
    /// Whether a binding can tell how the choices and repetitions here have matched.
    pub is_observed: bool,
}

impl Scope<'_> {
    pub fn new(rule: RuleId, context: Context) -> Self {
        Self { context, rule, operands: Operands::default(), guards: &[], repeats: false, is_observed: false }
    }

    pub fn within(self, context: Context) -> Scope<'static> {
        Scope { context, rule: self.rule, operands: self.operands, guards: &[], repeats: false, is_observed: false }
    }
}

fn is_zero_width(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Lookahead(_) | ExprKind::Span)
}

impl Lowerer<'_> {
    pub(super) fn rule_body(&mut self, usage: Use) -> Plain {
        let rule = &self.grammar[usage.rule];
        let choices = usage.bounds.choices(rule);
        let mut bodies: Vec<Plain> = choices
            .tighter
            .map(|bounds| Plain::Call(self.instance(Instance::Rule(Use { bounds, ..usage }))))
            .into_iter()
            .collect();
        for (index, operands) in choices.alternatives {
            bodies.push(self.closed_alternative(usage, index, operands));
        }
        Plain::Choice(bodies)
    }

    pub(super) fn closed_alternative(&mut self, usage: Use, index: usize, operands: Operands) -> Plain {
        let alternative = &self.grammar[usage.rule].alternatives[index];
        let scope = Scope { operands, ..Scope::new(usage.rule, usage.context) };
        let body = if self.has_value(usage) {
            self.alternative_with_values(alternative, scope)
        } else {
            self.alternative(alternative, scope)
        };
        self.joined_alternative(body, scope).then(self.close(usage, index, false))
    }

    pub(super) fn alternative(&mut self, alternative: &Alternative, scope: Scope<'_>) -> Plain {
        self.sequence(alternative, scope, |this, index, scope| this.expr(&alternative.elements[index].expr, scope))
    }

    /// Lowers each element with `lower`, and hands the lookaheads after a lexeme to that lexeme.
    pub(super) fn sequence(
        &mut self,
        alternative: &Alternative,
        scope: Scope<'_>,
        mut lower: impl FnMut(&mut Self, usize, Scope<'_>) -> Plain,
    ) -> Plain {
        let mut parts = Vec::new();
        let mut index = 0;
        while let Some(element) = alternative.elements.get(index) {
            let mut guards = Vec::new();
            let mut next = index + 1;
            if self.skips_in(scope.context) && self.ends_in_lexeme(&element.expr) {
                for expr in alternative.exprs().skip(next).take_while(|expr| is_zero_width(expr)) {
                    if let ExprKind::Lookahead(lookahead) = &expr.kind {
                        guards.push(self.ruled_out(lookahead));
                    }
                    next += 1;
                }
                if next == alternative.elements.len() {
                    guards.extend(scope.guards);
                }
            }
            let part = lower(self, index, Scope { guards: &guards, ..scope });
            parts.push(self.greedy_before(part, element, alternative.elements.get(next), scope));
            index = next;
        }
        Plain::Sequence(parts)
    }

    fn ends_in_lexeme(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Literal(literal) => !literal.units.is_empty(),
            ExprKind::Class(_) | ExprKind::Pattern { .. } | ExprKind::Difference(_) => true,
            ExprKind::Reference { rule, .. } => rule.is_some_and(|rule| self.grammar[rule].is_token),
            ExprKind::Capture(inner) => self.ends_in_lexeme(inner),
            ExprKind::Group(alternatives) => alternatives.iter().all(|alternative| {
                let last = alternative.exprs().rev().find(|expr| !is_zero_width(expr));
                last.is_some_and(|last| self.ends_in_lexeme(last))
            }),
            _ => false,
        }
    }

    pub(super) fn expr(&mut self, expr: &Expr, scope: Scope<'_>) -> Plain {
        match &expr.kind {
            ExprKind::Literal(literal) if literal.units.is_empty() => Plain::EMPTY,
            ExprKind::Span => Plain::EMPTY,
            ExprKind::Lookahead(lookahead) if self.reads_terminals(scope.context) => {
                self.terminal_lookahead(lookahead, scope)
            }
            ExprKind::Lookahead(lookahead) => Plain::Not(self.ruled_out(lookahead)),
            ExprKind::Capture(inner) => self.expr(inner, scope),
            ExprKind::Group(alternatives) => {
                let bodies = alternatives.iter().map(|alternative| self.alternative(alternative, scope)).collect();
                self.in_order(bodies, alternatives, scope)
            }
            ExprKind::Repeat(repeat) => self.repeat(repeat, scope, Self::expr, Self::expr),
            _ => {
                let atom = self.atom(expr, scope);
                self.joined_element(atom, scope)
            }
        }
    }

    /// An expression that has no elements of the rule inside it.
    fn atom(&mut self, expr: &Expr, scope: Scope<'_>) -> Plain {
        match &expr.kind {
            &ExprKind::Reference { rule: Some(rule), edges, .. } => {
                let usage = self.use_of(rule, scope.context);
                self.reference(Use { bounds: scope.operands.at(edges).unwrap_or(usage.bounds), ..usage }, scope.guards)
            }
            _ if self.reads_terminals(scope.context) => self.terminal(expr, scope),
            ExprKind::Literal(literal) => self.literal(literal, scope.context).then(self.after_lexeme(scope)),
            ExprKind::Class(class) => self.class(class, scope.context).then(self.after_lexeme(scope)),
            ExprKind::Pattern { .. } | ExprKind::Difference(_) if !scope.context.is_lexical() => {
                self.compound_lexeme(expr, scope)
            }
            ExprKind::Pattern { body, .. } => self.expr(body, scope),
            ExprKind::Difference(operands) if matches!(scope.context, Context::Shape(_)) => {
                self.expr(&operands[0], scope)
            }
            ExprKind::Difference(operands) => {
                let body = self.expr(&operands[0], scope);
                // For trees, a rule's alternatives are filtered one by one.
                self.without(body, &operands[1], scope.rule, !self.program.purpose.makes_nodes())
            }
            ExprKind::Until(until) => {
                let scope = scope.within(scope.context.exact());
                let filler = match &until.filler {
                    Some(filler) => self.expr(filler, scope),
                    None => self.any_text(scope.context),
                };
                let body = filler.then(self.expr(&until.closer, scope));
                Plain::Filtered(self.add_rule(body), Filter::Shortest, expr.site)
            }
            // The lexer looks for closers itself.
            ExprKind::Closer(_) if self.program.purpose == Purpose::Lexing => Plain::NOTHING,
            // Inside a token that is known to match, the closer is whatever is left.
            ExprKind::Closer(pieces) => {
                let mut parts = vec![self.any_text(scope.context)];
                for piece in pieces {
                    parts.push(match piece {
                        CloserPiece::Text(text) => self.literal(text, scope.context),
                        CloserPiece::Repeated(_) => self.any_text(scope.context),
                    });
                }
                Plain::Sequence(parts)
            }
            _ => unreachable!("the checks report all else"),
        }
    }

    /// If `body` `is_whole`, it is an error that nothing of it remains.
    pub(super) fn without(&mut self, body: Plain, subtrahend: &Expr, rule: RuleId, is_whole: bool) -> Plain {
        let taken = self.expr(subtrahend, Scope::new(rule, Context::Lexical(None)));
        let filter = Filter::Without { other: self.add_rule(taken), is_whole };
        Plain::Filtered(self.add_rule(body), filter, subtrahend.site)
    }

    pub(super) fn repeat(
        &mut self,
        repeat: &Repeat,
        scope: Scope<'_>,
        item: fn(&mut Self, &Expr, Scope<'_>) -> Plain,
        separator: fn(&mut Self, &Expr, Scope<'_>) -> Plain,
    ) -> Plain {
        let scope = Scope { repeats: scope.repeats || repeat.max != Some(1), ..scope };
        let item = Box::new(item(self, &repeat.item, scope));
        let separator = Box::new(repeat.separator.as_ref().map_or(Plain::EMPTY, |expr| separator(self, expr, scope)));
        Plain::Repeat { item, separator, min: repeat.min, max: repeat.max }
    }

    pub(super) fn reference(&mut self, usage: Use, guards: &[SetId]) -> Plain {
        let has_parts = usage.context == Context::Inside && self.recipes.rule_needs_parts(usage.rule);
        if usage.context.is_lexical() || !self.grammar[usage.rule].is_token || has_parts {
            return Plain::Call(self.instance(Instance::Rule(usage)));
        }
        let scope = Scope { guards, ..Scope::new(usage.rule, usage.context) };
        self.lexeme(self.facts.is_nullable[usage.rule.0], scope, |this, extent| {
            Plain::Call(this.instance(Instance::Token(usage, extent)))
        })
    }
}
