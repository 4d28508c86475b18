//! Works out which rules are reachable, nullable, productive and cyclic.

use super::nesting::nesting_rules;
use crate::model::graph::{self, Components};
use crate::model::{Alternative, CloserPiece, Diagnostics, Expr, ExprKind, Grammar, Origin, RuleId};

/// Each vector has an entry for each rule.
pub struct Facts {
    pub callees: Vec<Vec<usize>>,
    pub callers: Vec<Vec<usize>>,
    /// Rules that call each other.
    pub recursions: Components,
    /// Whether the rule is part of a recursion that cannot become a loop.
    pub nests: Vec<bool>,
    pub is_reachable: Vec<bool>,
    pub is_nullable: Vec<bool>,
    /// One path for each set of reachable rules that derive each other and nothing more.
    pub cycles: Vec<Vec<usize>>,
    /// The same number for rules that derive each other and nothing more.
    cycle_of: Vec<usize>,
    /// Whether a reachable rule has a raw byte above ASCII.
    pub is_binary: bool,
}

impl Facts {
    pub fn new(grammar: &Grammar) -> Self {
        let callees: Vec<_> = grammar.rules.iter().map(|rule| rule.callees()).collect();
        let recursions = Components::new(&callees);
        let mut facts = Self {
            callers: graph::reversed(&callees),
            nests: nesting_rules(grammar, &recursions),
            recursions,
            is_reachable: graph::reachable(&callees, grammar.starts.iter().chain(&grammar.skips).map(|id| id.0)),
            callees,
            is_nullable: Vec::new(),
            cycles: Vec::new(),
            cycle_of: Vec::new(),
            is_binary: false,
        };
        facts.is_nullable = facts.least_solution(grammar, |expr, known| expr.is_nullable(&|rule| known[rule.0]));
        facts.find_cycles(grammar);
        for id in grammar.ids().filter(|id| facts.is_reachable[id.0]) {
            grammar[id].for_each_expr(&mut |expr| {
                facts.is_binary |= match &expr.kind {
                    ExprKind::Literal(literal) => literal.text().is_none(),
                    ExprKind::Class(class) => class.set.has_raw_bytes(),
                    ExprKind::Closer(pieces) => {
                        pieces.iter().any(|piece| matches!(piece, CloserPiece::Text(text) if text.text().is_none()))
                    }
                    _ => false,
                };
            });
        }
        facts
    }

    /// The fewest rules such that each has an alternative whose every element `holds`.
    ///
    /// Callees are settled first, so `holds` may negate what it knows of rules outside the recursion.
    fn least_solution(&self, grammar: &Grammar, holds: impl Fn(&Expr, &[bool]) -> bool) -> Vec<bool> {
        let mut known = vec![false; grammar.rules.len()];
        for members in &self.recursions.members {
            let mut open = members.clone();
            while let Some(rule) = open.pop() {
                if !known[rule]
                    && grammar.rules[rule]
                        .alternatives
                        .iter()
                        .any(|alternative| alternative.exprs().all(|expr| holds(expr, &known)))
                {
                    known[rule] = true;
                    open.extend(
                        self.callers[rule]
                            .iter()
                            .filter(|&&caller| self.recursions.of[caller] == self.recursions.of[rule]),
                    );
                }
            }
        }
        known
    }

    pub fn is_nullable(&self, expr: &Expr) -> bool {
        expr.is_nullable(&|rule| self.is_nullable[rule.0])
    }

    /// Which rules have an expression that passes `test`, or reach a rule that has.
    pub fn reaching(&self, grammar: &Grammar, test: impl Fn(&Expr) -> bool) -> Vec<bool> {
        let has_one = |&rule: &usize| {
            grammar.rules[rule].alternatives.iter().flat_map(Alternative::exprs).any(|expr| expr.any(&test))
        };
        graph::reachable(&self.callers, (0..grammar.rules.len()).filter(has_one))
    }

    /// Whether an alternative can derive its own rule and nothing more.
    pub fn goes_round(&self, rule: RuleId, alternative: &Alternative) -> bool {
        let mut units = Vec::new();
        self.sole_rules(std::slice::from_ref(alternative), &mut units);
        units.iter().any(|&unit| self.cycle_of[unit] == self.cycle_of[rule.0])
    }

    fn find_cycles(&mut self, grammar: &Grammar) {
        let mut units = vec![Vec::new(); grammar.rules.len()];
        for (rule, units) in grammar.rules.iter().zip(&mut units) {
            self.sole_rules(&rule.alternatives, units);
        }
        let components = Components::new(&units);
        let firsts = components.members.iter().map(|members| members[0]).filter(|&first| self.is_reachable[first]);
        let mut cycles: Vec<_> = firsts
            .filter_map(|first| graph::cycle_through(&units, first, |rule| components.of[rule] == components.of[first]))
            .collect();
        cycles.sort();
        (self.cycles, self.cycle_of) = (cycles, components.of);
    }

    /// Collects the rules that can match all that one of the alternatives matches.
    fn sole_rules(&self, alternatives: &[Alternative], found: &mut Vec<usize>) {
        for alternative in alternatives {
            let mut needed = alternative.exprs().filter(|expr| !self.is_nullable(expr));
            match (needed.next(), needed.next()) {
                (None, _) => alternative.exprs().for_each(|expr| self.sole_rules_in(expr, found)),
                (Some(only), None) => self.sole_rules_in(only, found),
                _ => {}
            }
        }
    }

    fn sole_rules_in(&self, expr: &Expr, found: &mut Vec<usize>) {
        match &expr.kind {
            ExprKind::Reference { rule, .. } => found.extend(rule.map(|rule| rule.0)),
            ExprKind::Group(alternatives) => self.sole_rules(alternatives, found),
            ExprKind::Capture(inner) => self.sole_rules_in(inner, found),
            ExprKind::Repeat(repeat) => {
                if repeat.min <= 1 || self.is_nullable(&repeat.item) {
                    self.sole_rules_in(&repeat.item, found);
                }
                if let Some(separator) = repeat.separator.as_ref().filter(|_| self.is_nullable(&repeat.item)) {
                    self.sole_rules_in(separator, found);
                }
            }
            _ => {}
        }
    }
}

/// What is undefined or invalid counts as productive, since it has an error of its own.
fn is_productive(expr: &Expr, rule_is_productive: &impl Fn(RuleId) -> bool) -> bool {
    let productive = |expr: &Expr| is_productive(expr, rule_is_productive);
    match &expr.kind {
        ExprKind::Reference { rule, .. } => rule.is_none_or(rule_is_productive),
        ExprKind::Group(alternatives) => alternatives.iter().any(|alternative| alternative.exprs().all(productive)),
        ExprKind::Repeat(repeat) => repeat.min == 0 || productive(&repeat.item),
        ExprKind::Capture(inner) => productive(inner),
        ExprKind::Difference(operands) => productive(&operands[0]),
        _ => true,
    }
}

/// Blames only the rules whose own recursion has no way out, and not those that merely use them.
pub fn report_unproductive(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let productive = facts.least_solution(grammar, |expr, known| is_productive(expr, &|rule| known[rule.0]));
    let among_unproductive = |(rule, callees): (usize, &Vec<usize>)| {
        callees.iter().copied().filter(|&callee| !productive[rule] && !productive[callee]).collect()
    };
    let needs: Vec<Vec<usize>> = facts.callees.iter().enumerate().map(among_unproductive).collect();
    let knots = Components::new(&needs);
    let mut blamed: Vec<usize> = Vec::new();
    for members in knots.members.iter().filter(|members| !productive[members[0]]) {
        let is_outside = |rule: RuleId| knots.of[rule.0] != knots.of[members[0]];
        let is_stuck = |&rule: &usize| {
            !grammar.rules[rule].alternatives.iter().any(|a| a.exprs().all(|expr| is_productive(expr, &is_outside)))
        };
        if members.iter().all(is_stuck) {
            blamed.extend(
                members.iter().find(|&&rule| facts.is_reachable[rule] || grammar.rules[rule].origin == Origin::Macro),
            );
        }
    }
    blamed.sort_unstable();
    for rule in blamed {
        let name = &grammar.rules[rule].name;
        let path = graph::cycle_through(&needs, rule, |other| knots.of[other] == knots.of[rule]).unwrap_or_default();
        diagnostics.error(
            name.site,
            format!(
                "`{name}` derives nothing: its recursion ({}) never ends; add an alternative that does not recurse",
                written_path(grammar, &path)
            ),
        );
    }
}

pub fn written_path(grammar: &Grammar, path: &[usize]) -> String {
    const MOST_SHOWN: usize = 12;
    let mut names: Vec<String> = path.iter().map(|&rule| grammar.rules[rule].name.to_string()).collect();
    if names.len() > MOST_SHOWN {
        names.splice(MOST_SHOWN - 2..names.len() - 1, ["…".to_owned()]);
    }
    names.join(" -> ")
}
