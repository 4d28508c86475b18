//! Checks the operands of differences and of `until`.

use super::Facts;
use crate::model::{Diagnostics, Expr, ExprKind, Grammar, RuleId};

pub fn check(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let nesting = nesting_culprits(facts);
    let looks_ahead = facts.reaching(grammar, Expr::is_lookahead);
    let is_lookahead = |expr: &Expr| expr.is_lookahead() || expr.rule().is_some_and(|rule| looks_ahead[rule.0]);
    let must_be_regular = |operand: &Expr, what: &str, diagnostics: &mut Diagnostics| {
        if let Some(name) = nesting_rule_in(operand, &nesting).map(|rule| &grammar[rule].name) {
            let message =
                format!("{what} must be regular, but `{name}` can nest inside itself; write it with repetition");
            diagnostics.error(operand.site, message);
        }
    };
    for rule in &grammar.rules {
        rule.for_each_expr(&mut |expr| match &expr.kind {
            ExprKind::Difference(operands) => {
                for operand in operands.iter().filter(|operand| !matches!(operand.kind, ExprKind::Difference(_))) {
                    must_be_regular(operand, "an operand of `-`", diagnostics);
                }
                if operands[1].any(&is_lookahead) {
                    diagnostics.error(
                        operands[1].site,
                        "what `-` takes away cannot hold a `!` or a `&`; it is compared with the whole match anyway",
                    );
                }
            }
            ExprKind::Until(until) => {
                must_be_regular(&until.closer, "what `until` looks for", diagnostics);
                if until.closer.any(&is_lookahead) {
                    diagnostics.error(expr.site, "what `until` looks for cannot hold a `!` or a `&`");
                }
            }
            _ => {}
        });
    }
}

pub fn nesting_rule_in(expr: &Expr, of_rule: &[Option<RuleId>]) -> Option<RuleId> {
    expr.rule()
        .and_then(|rule| of_rule[rule.0])
        .or_else(|| expr.parts().into_iter().find_map(|part| nesting_rule_in(part, of_rule)))
}

/// For each rule, one that it reaches whose recursion cannot become a loop.
pub fn nesting_culprits(facts: &Facts) -> Vec<Option<RuleId>> {
    let mut culprits = vec![None; facts.nests.len()];
    for members in &facts.recursions.members {
        let reached = || members.iter().flat_map(|&rule| &facts.callees[rule]).find_map(|&callee| culprits[callee]);
        let culprit = if facts.nests[members[0]] { Some(RuleId(members[0])) } else { reached() };
        members.iter().for_each(|&rule| culprits[rule] = culprit);
    }
    culprits
}
