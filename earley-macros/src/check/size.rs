//! Refuses a grammar that is too large, before any time is spent on it.

use super::Facts;
use crate::model::{Alternative, Diagnostics, Expr, ExprKind, Grammar, Rule, Site, limits};

pub fn check(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let rules = grammar.ids().filter(|id| facts.is_reachable[id.0]).map(|id| &grammar[id]);
    let total = rules.map(|rule| symbols_of(rule, &mut None)).fold(0, u64::saturating_add);
    if let Some(rule) = largest_rule(grammar, facts).filter(|_| total > limits::SYMBOLS) {
        let (name, mut culprit) = (&rule.name, None);
        let (is_alone, limit) = (symbols_of(rule, &mut culprit) > limits::SYMBOLS, limits::SYMBOLS);
        let (what, blame) = if is_alone {
            (format!("`{name}`"), String::new())
        } else {
            ("the grammar".to_owned(), format!("; its largest rule is `{name}`"))
        };
        let message = format!(
            "{what} has more than {limit} symbols once counted repeats are written out, which is the limit{blame}"
        );
        diagnostics.error(culprit.unwrap_or(name.site), message);
    }
}

/// The first of those with the most symbols, among the rules that are used.
pub fn largest_rule<'a>(grammar: &'a Grammar, facts: &Facts) -> Option<&'a Rule> {
    let rules = grammar.ids().filter(|id| facts.is_reachable[id.0]).map(|id| &grammar[id]);
    rules.min_by_key(|rule| std::cmp::Reverse(symbols_of(rule, &mut None)))
}

fn symbols_of(rule: &Rule, culprit: &mut Option<Site>) -> u64 {
    rule.alternatives
        .iter()
        .flat_map(Alternative::exprs)
        .map(|expr| symbols(expr, culprit))
        .fold(0, u64::saturating_add)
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
