//! Checks that each closer that repeats earlier text ends a terminal, after an opener that is regular.

use super::Facts;
use super::lookaheads::Places;
use super::operands::{nesting_culprits, nesting_rule_in};
use crate::model::{Alternative, Diagnostics, Expr, ExprKind, Grammar, RuleId, Site, limits};

const WHAT: &str = "a closer that repeats earlier text";

struct Checker<'a> {
    grammar: &'a Grammar,
    has_closer: Vec<bool>,
    nesting: Vec<Option<RuleId>>,
    /// For each rule checked so far: the ways to a closer, and how many rules deep the longest is.
    ways: Vec<(usize, usize)>,
}

pub fn check(grammar: &Grammar, facts: &Facts, places: &Places, diagnostics: &mut Diagnostics) {
    let is_closer = |expr: &Expr| matches!(expr.kind, ExprKind::Closer(_));
    let has_closer = facts.reaching(grammar, is_closer);
    let mut checker =
        Checker { grammar, has_closer, nesting: nesting_culprits(facts), ways: vec![(0, 0); grammar.rules.len()] };
    for rule in facts.recursions.members.iter().flatten().map(|&rule| RuleId(rule)) {
        let (name, alternatives) = (&grammar[rule].name, &grammar[rule].alternatives);
        let holds_one = alternatives.iter().flat_map(Alternative::exprs).any(|expr| expr.any(&is_closer));
        let recurses =
            || facts.callees[rule.0].iter().any(|&it| facts.recursions.of[it] == facts.recursions.of[rule.0]);
        let problem = if holds_one && !grammar.is_longest_match {
            format!("`{name}` has {WHAT}, which needs `#![longest_match]`")
        } else if holds_one && places.is_outside_tokens[rule.0] {
            format!("`{name}` has {WHAT}, which must end a terminal; mark the rule `#[token]`")
        } else if !checker.has_closer[rule.0] || !places.is_inside_tokens[rule.0] {
            if let Some(site) = checker.closer_in_difference(rule) {
                diagnostics.error(site, format!("an operand of `-` cannot have {WHAT}"));
            }
            continue;
        } else if recurses() {
            format!("`{name}` calls itself, so it cannot have {WHAT}")
        } else {
            match checker.in_alternatives(alternatives) {
                Ok((count, depth)) if count <= limits::CLOSERS && depth < limits::CLOSERS => {
                    checker.ways[rule.0] = (count, depth + 1);
                }
                Ok(_) => diagnostics.error(
                    name.site,
                    format!(
                        "`{name}` leads to {WHAT} by more than {} ways or rules, which is the limit",
                        limits::CLOSERS
                    ),
                ),
                Err((site, message)) => diagnostics.error(site, message),
            }
            continue;
        };
        diagnostics.error(name.site, problem);
    }
}

type Ways = Result<(usize, usize), (Site, String)>;

impl Checker<'_> {
    fn leads_to_closer(&self, expr: &Expr) -> bool {
        expr.any(&|part| {
            matches!(part.kind, ExprKind::Closer(_)) || part.rule().is_some_and(|it| self.has_closer[it.0])
        })
    }

    fn closer_in_difference(&self, rule: RuleId) -> Option<Site> {
        let mut found = None;
        self.grammar[rule].for_each_expr(&mut |expr| {
            if matches!(expr.kind, ExprKind::Difference(_) | ExprKind::Until(_)) && self.leads_to_closer(expr) {
                found.get_or_insert(expr.site);
            }
        });
        found
    }

    fn in_alternatives(&self, alternatives: &[Alternative]) -> Ways {
        let (mut count, mut depth) = (0, 0);
        for alternative in alternatives {
            let mut exprs = alternative.exprs().rev().filter(|expr| !matches!(expr.kind, ExprKind::Span));
            let Some(last) = exprs.next() else { continue };
            let (more, deeper) = self.at_end(last)?;
            (count, depth) = (count + more, depth.max(deeper));
            for expr in exprs {
                if self.leads_to_closer(expr) {
                    return Err((expr.site, format!("{WHAT} must end its terminal, but more can follow this")));
                } else if let Some(rule) = nesting_rule_in(expr, &self.nesting).filter(|_| more > 0) {
                    let name = &self.grammar[rule].name;
                    return Err((
                        expr.site,
                        format!("what comes before {WHAT} must be regular, but `{name}` can nest"),
                    ));
                }
            }
        }
        Ok((count, depth))
    }

    fn at_end(&self, expr: &Expr) -> Ways {
        match &expr.kind {
            _ if expr.closer().is_some() => Ok((1, 0)),
            _ if !self.leads_to_closer(expr) => Ok((0, 0)),
            ExprKind::Reference { rule: Some(rule), .. } => Ok(self.ways[rule.0]),
            ExprKind::Group(alternatives) => self.in_alternatives(alternatives),
            ExprKind::Capture(inner) => self.at_end(inner),
            ExprKind::Repeat(repeat) if repeat.is_option => self.at_end(&repeat.item),
            _ => Err((expr.site, format!("{WHAT} must end its terminal, and cannot be repeated or be an operand"))),
        }
    }
}
