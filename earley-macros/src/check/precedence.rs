//! Finds the operands of operators, and the precedence marks that have nothing to act on.

use crate::model::{Alternative, Associativity, Diagnostics, Edges, Expr, ExprKind, Grammar, Rule, RuleId, limits};

const BOTH: Edges = Edges { left: true, right: true };

/// In each rule with precedence, marks the references to itself that can stand at an end of their alternative.
pub fn mark_operands(grammar: &mut Grammar) {
    for (index, rule) in grammar.rules.iter_mut().enumerate().filter(|(_, rule)| rule.has_precedence()) {
        mark_in_alternatives(&mut rule.alternatives, RuleId(index), BOTH);
    }
}

/// Whether its own form lets it be absent, whatever the rules in it match.
fn may_be_absent(expr: &Expr) -> bool {
    expr.is_nullable(&|_| false)
}

/// The ends of the whole that each element of an alternative can stand at.
fn edges_of(alternative: &Alternative, whole: Edges) -> Vec<Edges> {
    let count = alternative.elements.len();
    let leading = alternative.exprs().take_while(|expr| may_be_absent(expr)).count();
    let trailing = alternative.exprs().rev().take_while(|expr| may_be_absent(expr)).count();
    (0..count)
        .map(|index| Edges {
            left: whole.left && index <= leading,
            right: whole.right && count - 1 - index <= trailing,
        })
        .collect()
}

fn mark_in_alternatives(alternatives: &mut [Alternative], owner: RuleId, whole: Edges) {
    for alternative in alternatives {
        let edges = edges_of(alternative, whole);
        alternative.elements.iter_mut().zip(edges).for_each(|(element, edges)| mark(&mut element.expr, owner, edges));
    }
}

fn mark(expr: &mut Expr, owner: RuleId, at: Edges) {
    match &mut expr.kind {
        ExprKind::Reference { rule, edges, .. } if *rule == Some(owner) => *edges = at,
        ExprKind::Group(alternatives) => mark_in_alternatives(alternatives, owner, at),
        ExprKind::Repeat(repeat) => mark(&mut repeat.item, owner, at),
        ExprKind::Capture(inner) => mark(inner, owner, at),
        _ => {}
    }
}

pub fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let is_unresolved = |expr: &Expr| matches!(expr.kind, ExprKind::Invalid | ExprKind::Reference { rule: None, .. });
    for rule in grammar.rules.iter().filter(|rule| rule.has_precedence()) {
        if !rule.alternatives.iter().flat_map(Alternative::exprs).any(|expr| expr.any(&is_unresolved)) {
            check_rule(rule, diagnostics);
        }
    }
}

fn check_rule(rule: &Rule, diagnostics: &mut Diagnostics) {
    let name = &rule.name;
    if rule.levels().count() > limits::LEVELS {
        return diagnostics.error(
            name.site,
            format!("`{name}` has more than {} precedence levels, which is the limit", limits::LEVELS),
        );
    }
    let has_operators = rule.alternatives.iter().any(|alternative| alternative.open_ends() != Edges::default());
    if let Some(site) =
        rule.alternatives.iter().find_map(|alternative| alternative.level_mark).filter(|_| !has_operators)
    {
        diagnostics.error(
            site,
            format!("`||` has no effect: no alternative starts or ends with `{name}`; write `|` for a plain choice"),
        );
    }
    for level in rule.levels() {
        for (index, (associativity, site)) in
            level.iter().enumerate().filter_map(|(index, alternative)| Some((index, alternative.marker?)))
        {
            let marker = if associativity == Associativity::Right { "#[right]" } else { "#[nonassoc]" };
            let ends = || level.iter().map(Alternative::open_ends);
            if index > 0 {
                diagnostics.error(
                    site,
                    format!(
                        "`{marker}` applies to a whole precedence level; put it at the level's start, \
                         or start a new level with `||`"
                    ),
                );
            } else if !(ends().any(|ends| ends.left) && ends().any(|ends| ends.right)) {
                diagnostics.error(
                    site,
                    format!(
                        "`{marker}` has no effect: no two operators of this level can compete for an \
                         operand, as in `{name} \"+\" {name}`"
                    ),
                );
            }
        }
    }
}
