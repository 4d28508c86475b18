//! Wraps what an action needs in transparent nodes, as its recipe expects.

use super::Lowerer;
use super::phrases::Scope;
use super::plain::{Label, Plain, Role};
use super::recipes::Fate;
use crate::model::{Alternative, Expr, ExprKind};

impl Lowerer<'_> {
    pub(super) fn alternative_with_values(&mut self, alternative: &Alternative, scope: Scope<'_>) -> Plain {
        let fates = self.recipes.fates(alternative);
        self.sequence(alternative, scope, |this, index, scope| {
            match (fates[index], &alternative.elements[index].expr) {
                (Fate::Kept, expr) => this.kept(expr, scope),
                (_, expr) => this.discarded(expr, scope),
            }
        })
    }

    fn kept(&mut self, expr: &Expr, scope: Scope<'_>) -> Plain {
        let bodies = match &expr.kind {
            ExprKind::Span => return Plain::EMPTY,
            _ if self.recipes.typed_rule(expr).is_some() => return self.expr(expr, scope),
            ExprKind::Group(alternatives) => alternatives
                .iter()
                .map(|alternative| self.alternative_with_values(alternative, Scope { repeats: false, ..scope }))
                .collect(),
            ExprKind::Repeat(repeat) => vec![self.repeat(repeat, scope, Self::kept, Self::discarded)],
            _ => vec![self.expr(expr, scope)],
        };
        self.group(bodies, scope)
    }

    fn discarded(&mut self, expr: &Expr, scope: Scope<'_>) -> Plain {
        let body = self.expr(expr, scope);
        if self.recipes.leaves_parts(expr) && self.recipes.typed_rule(expr).is_none() {
            self.group(vec![body], scope)
        } else {
            body
        }
    }

    fn group(&mut self, bodies: Vec<Plain>, scope: Scope<'_>) -> Plain {
        let close = |(alternative, body): (usize, Plain)| {
            body.then(Plain::Close(self.add_label(Label {
                levels: 0,
                rule: scope.rule,
                alternative,
                pieces: Vec::new(),
                role: Role::Group,
                transparent: true,
                repeats: scope.repeats,
            })))
        };
        let choice = Plain::Choice(bodies.into_iter().enumerate().map(close).collect());
        Plain::Call(self.add_rule(choice))
    }
}
