//! Tells the rules that nest from those whose recursion can become a loop.

use crate::model::graph::Components;
use crate::model::{Alternative, Edges, Expr, ExprKind, Grammar, RuleId};

/// For each rule, whether it is part of a recursion that cannot become a loop.
pub fn nesting_rules(grammar: &Grammar, recursions: &Components) -> Vec<bool> {
    let mut nests = vec![false; grammar.rules.len()];
    for members in &recursions.members {
        let is_member = |rule: RuleId| recursions.of[rule.0] == recursions.of[members[0]];
        let mut calls = Vec::new();
        for alternative in members.iter().flat_map(|&rule| &grammar.rules[rule].alternatives) {
            recursive_calls(alternative, Edges { left: true, right: true }, &is_member, &mut calls);
        }
        let always = |at: fn(&Edges) -> bool| calls.iter().all(at);
        let is_loop = always(|call| call.left)
            || always(|call| call.right)
            || (members.len() == 1 && always(|call| call.left || call.right));
        members.iter().for_each(|&rule| nests[rule] = !is_loop);
    }
    nests
}

/// Collects, for each call to a member of the recursion, the ends that it always stands at.
fn recursive_calls(
    alternative: &Alternative,
    whole: Edges,
    is_member: &impl Fn(RuleId) -> bool,
    calls: &mut Vec<Edges>,
) {
    let last = alternative.elements.len() - 1;
    for (index, expr) in alternative.exprs().enumerate() {
        recursive_calls_in(
            expr,
            Edges { left: whole.left && index == 0, right: whole.right && index == last },
            is_member,
            calls,
        );
    }
}

fn recursive_calls_in(expr: &Expr, at: Edges, is_member: &impl Fn(RuleId) -> bool, calls: &mut Vec<Edges>) {
    match &expr.kind {
        ExprKind::Reference { rule, .. } => calls.extend(rule.filter(|&rule| is_member(rule)).map(|_| at)),
        ExprKind::Group(alternatives) => {
            alternatives.iter().for_each(|alternative| recursive_calls(alternative, at, is_member, calls))
        }
        ExprKind::Repeat(repeat) if repeat.is_option => recursive_calls_in(&repeat.item, at, is_member, calls),
        _ => expr.parts().into_iter().for_each(|part| recursive_calls_in(part, Edges::default(), is_member, calls)),
    }
}
