//! Checks the operands of differences and lookaheads.

use super::Facts;
use crate::model::{Alternative, Diagnostics, Edges, Expr, ExprKind, Grammar, RuleId};

pub fn check(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let nesting = nesting_rules(grammar, facts);
    let looks_ahead = facts.reaching(grammar, |expr| matches!(expr.kind, ExprKind::Not(_)));
    let is_lookahead =
        |expr: &Expr| matches!(expr.kind, ExprKind::Not(_)) || expr.rule().is_some_and(|rule| looks_ahead[rule.0]);
    for rule in &grammar.rules {
        rule.for_each_expr(&mut |expr| match &expr.kind {
            ExprKind::Not(class) if facts.is_binary && class.set.has_wide_chars() => {
                let message = "in a grammar with raw bytes, `!` looks at one byte; \
                     give it a class of bytes or of ASCII characters";
                diagnostics.error(expr.site, message);
            }
            ExprKind::Difference(operands) => {
                for operand in operands.iter().filter(|operand| !matches!(operand.kind, ExprKind::Difference(_))) {
                    if let Some(name) = nesting_rule_in(operand, &nesting).map(|rule| &grammar[rule].name) {
                        let message = format!(
                            "an operand of `-` must be regular, but `{name}` can nest inside itself; \
                             write it with repetition"
                        );
                        diagnostics.error(operand.site, message);
                    }
                }
                if operands[1].any(&is_lookahead) {
                    diagnostics.error(
                        operands[1].site,
                        "what `-` takes away cannot hold a `!`; it is compared with the whole match anyway",
                    );
                }
            }
            _ => {}
        });
    }
}

fn nesting_rule_in(expr: &Expr, of_rule: &[Option<RuleId>]) -> Option<RuleId> {
    expr.rule()
        .and_then(|rule| of_rule[rule.0])
        .or_else(|| expr.parts().into_iter().find_map(|part| nesting_rule_in(part, of_rule)))
}

/// For each rule, one that it reaches whose recursion cannot become a loop.
fn nesting_rules(grammar: &Grammar, facts: &Facts) -> Vec<Option<RuleId>> {
    let mut nesting = vec![None; grammar.rules.len()];
    for members in &facts.recursions.members {
        let is_member = |rule: RuleId| facts.recursions.of[rule.0] == facts.recursions.of[members[0]];
        let mut calls = Vec::new();
        for alternative in members.iter().flat_map(|&rule| &grammar.rules[rule].alternatives) {
            recursive_calls(alternative, Edges { left: true, right: true }, &is_member, &mut calls);
        }
        let always = |at: fn(&Edges) -> bool| calls.iter().all(at);
        let is_loop = always(|call| call.left)
            || always(|call| call.right)
            || (members.len() == 1 && always(|call| call.left || call.right));
        let reached = || members.iter().flat_map(|&rule| &facts.callees[rule]).find_map(|&callee| nesting[callee]);
        let culprit = if is_loop { reached() } else { Some(RuleId(members[0])) };
        members.iter().for_each(|&rule| nesting[rule] = culprit);
    }
    nesting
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
