//! Checks the operands of differences and lookaheads.

use super::Facts;
use crate::model::{Alternative, Diagnostics, Edges, Expr, ExprKind, Grammar, RuleId};

/// Why a rule cannot be in an operand of a difference.
#[derive(Clone, Copy)]
enum Obstacle {
    Nesting(RuleId),
    Lookahead,
}

pub fn check(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let obstacles = obstacles(grammar, facts);
    for id in grammar.ids() {
        grammar[id].for_each_expr(&mut |expr| match &expr.kind {
            ExprKind::Not(class) if facts.is_binary && class.set.has_wide_chars() => {
                diagnostics.error(expr.site, "in a grammar with raw bytes, `!` looks at one byte; give it a class of bytes or of ASCII characters");
            }
            ExprKind::Difference(operands) => {
                for operand in operands.iter().filter(|operand| !matches!(operand.kind, ExprKind::Difference(_))) {
                    let message = match obstacle_in(operand, &obstacles) {
                        Some(Obstacle::Nesting(rule)) => format!("an operand of `-` must be regular, but `{}` can nest inside itself; write it with repetition", grammar[rule].name),
                        Some(Obstacle::Lookahead) => "an operand of `-` cannot hold a `!`; put the `!` after the difference".to_owned(),
                        None => continue,
                    };
                    diagnostics.error(operand.site, message);
                }
            }
            _ => {}
        });
    }
}

fn obstacle_in(expr: &Expr, of_rule: &[Option<Obstacle>]) -> Option<Obstacle> {
    match expr.kind {
        ExprKind::Not(_) => Some(Obstacle::Lookahead),
        ExprKind::Reference { rule, .. } => of_rule[rule?.0],
        _ => expr.parts().into_iter().find_map(|part| obstacle_in(part, of_rule)),
    }
}

fn obstacles(grammar: &Grammar, facts: &Facts) -> Vec<Option<Obstacle>> {
    let mut obstacles = vec![None; grammar.rules.len()];
    for members in &facts.recursions.members {
        let is_member = |rule: RuleId| facts.recursions.of[rule.0] == facts.recursions.of[members[0]];
        let alternatives = || members.iter().flat_map(|&rule| &grammar.rules[rule].alternatives);
        let mut calls = Vec::new();
        alternatives().for_each(|alternative| {
            recursive_calls(alternative, Edges { left: true, right: true }, &is_member, &mut calls)
        });
        let always = |at: fn(&Edges) -> bool| calls.iter().all(at);
        let is_loop = always(|call| call.left)
            || always(|call| call.right)
            || (members.len() == 1 && always(|call| call.left || call.right));
        let nesting = (!is_loop).then_some(Obstacle::Nesting(RuleId(members[0])));
        let obstacle = nesting
            .or_else(|| alternatives().flat_map(Alternative::exprs).find_map(|expr| obstacle_in(expr, &obstacles)));
        members.iter().for_each(|&rule| obstacles[rule] = obstacle);
    }
    obstacles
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
