//! Refuses a grammar that is too large, before any time is spent on it.

use super::Facts;
use crate::model::{Alternative, Diagnostics, Expr, ExprKind, Grammar, Site, limits};

pub fn check(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let mut total = 0_u64;
    for rule in grammar.ids().filter(|id| facts.is_reachable[id.0]).map(|id| &grammar[id]) {
        let mut culprit = None;
        total = rule
            .alternatives
            .iter()
            .flat_map(Alternative::exprs)
            .map(|expr| symbols(expr, &mut culprit))
            .fold(total, u64::saturating_add);
        if total > limits::SYMBOLS {
            let what = if culprit.is_some() { "this" } else { "the grammar up to this rule" };
            let message = format!(
                "{what} has more than {} symbols once counted repeats are written out, which is the limit",
                limits::SYMBOLS
            );
            return diagnostics.error(culprit.unwrap_or(rule.name.site), message);
        }
    }
}

/// Sets `culprit` to the first, innermost expression that is too large by itself.
fn symbols(expr: &Expr, culprit: &mut Option<Site>) -> u64 {
    let inside = expr.parts().into_iter().map(|part| symbols(part, culprit)).fold(0, u64::saturating_add);
    let count = match &expr.kind {
        ExprKind::Literal(literal) => literal.units.len() as u64,
        ExprKind::Repeat(repeat) => inside.saturating_mul(repeat.copies().into()),
        _ => inside,
    };
    if count > limits::SYMBOLS {
        culprit.get_or_insert(expr.site);
    }
    count.max(1)
}
