//! Wraps what an action needs in transparent nodes, as its recipe expects.

use super::Lowerer;
use super::phrases::Scope;
use super::plain::{Label, Plain, Role};
use super::recipes::Fate;
use crate::model::{Alternative, Binding, CharSet, Element, Expr, ExprKind};

impl Lowerer<'_> {
    pub(super) fn alternative_with_values(&mut self, alternative: &Alternative, scope: Scope<'_>) -> Plain {
        let fates = self.recipes.fates(alternative);
        let observes =
            |(fate, element): (&Fate, &Element)| *fate == Fate::Kept && !matches!(element.expr.kind, ExprKind::Span);
        let scope =
            Scope { is_observed: scope.is_observed || fates.iter().zip(&alternative.elements).any(observes), ..scope };
        self.sequence(alternative, scope, |this, index, scope| {
            match (fates[index], &alternative.elements[index].expr) {
                (Fate::Kept, _) => this.bound(&alternative.elements[index], scope),
                (_, expr) => this.discarded(expr, scope),
            }
        })
    }

    /// Names the groups that an element makes, for reports of ambiguity.
    fn bound(&mut self, Element { binding, expr }: &Element, scope: Scope<'_>) -> Plain {
        let first = self.program.labels.len();
        let body = self.kept(expr, scope);
        let name = || binding.as_ref().and_then(Binding::name).map_or_else(|| expr.to_string(), ToString::to_string);
        for label in self.program.labels[first..].iter_mut().filter(|label| matches!(label.role, Role::Group)) {
            label.binding.get_or_insert_with(name);
        }
        body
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
        self.group(bodies, Role::Group, scope)
    }

    /// A choice that takes its earliest alternative, where a binding could tell.
    pub(super) fn in_order(&mut self, bodies: Vec<Plain>, alternatives: &[Alternative], scope: Scope<'_>) -> Plain {
        // The tree settles a choice among nodes, and the next character one among literals that begin differently.
        let is_node =
            |it: &Alternative| it.exprs().any(|expr| expr.rule().is_some_and(|rule| !self.grammar[rule].is_hidden));
        let first = |it: &Alternative| match &it.elements[0].expr.kind {
            ExprKind::Literal(literal) => literal.sets().next(),
            _ => it.elements[0].expr.one_character(),
        };
        let mut firsts = alternatives.iter().map(first);
        let are_apart = firsts
            .try_fold(CharSet::default(), |all, set| {
                set.filter(|set| set.without(&all) == *set).map(|set| all.with(&set))
            })
            .is_some();
        let are_terminals = self.reads_terminals(scope.context)
            && alternatives.iter().all(|it| it.only().is_some() && first(it).is_some());
        if !scope.is_observed || bodies.len() == 1 || are_apart || are_terminals || alternatives.iter().all(is_node) {
            return Plain::Choice(bodies);
        }
        self.group(bodies, Role::Order, scope)
    }

    /// A repetition is greedy already where a binding follows it, but must be told to be before other choices.
    pub(super) fn greedy_before(
        &mut self,
        part: Plain,
        element: &Element,
        next: Option<&Element>,
        scope: Scope<'_>,
    ) -> Plain {
        let varies = |expr: &Expr| matches!(expr.kind, ExprKind::Repeat(_) | ExprKind::Group(_));
        let is_loose = |element: &Element| element.binding.is_none() && varies(&element.expr);
        let is_followed = next.is_some_and(|next| next.binding.is_none() && next.expr.any(&varies));
        if scope.is_observed && is_loose(element) && is_followed {
            self.group(vec![part], Role::Order, scope)
        } else {
            part
        }
    }

    fn discarded(&mut self, expr: &Expr, scope: Scope<'_>) -> Plain {
        let body = self.expr(expr, scope);
        if self.recipes.leaves_parts(expr) && self.recipes.typed_rule(expr).is_none() {
            self.group(vec![body], Role::Discarded, scope)
        } else {
            body
        }
    }

    fn group(&mut self, bodies: Vec<Plain>, role: Role, scope: Scope<'_>) -> Plain {
        let close = |(alternative, body): (usize, Plain)| {
            body.then(Plain::Close(self.add_label(Label {
                binding: None,
                levels: 0,
                rule: scope.rule,
                alternative,
                pieces: Vec::new(),
                role,
                transparent: true,
                repeats: scope.repeats,
            })))
        };
        let choice = Plain::Choice(bodies.into_iter().enumerate().map(close).collect());
        Plain::Call(self.add_rule(choice))
    }
}
