//! Checks that each lookahead can see what it names: a character, or under longest match a terminal.

use super::Facts;
use crate::model::{Alternative, Diagnostics, Expr, ExprKind, Grammar, RuleId, graph};

/// Where each rule is used. A rule may be used in both ways.
pub struct Places {
    pub is_outside_tokens: Vec<bool>,
    pub is_inside_tokens: Vec<bool>,
}

/// Calls `visit` on each expression with whether it stands inside a lexeme, outer ones first.
fn for_each_placed<'e>(expr: &'e Expr, is_inside: bool, visit: &mut impl FnMut(&'e Expr, bool)) {
    visit(expr, is_inside);
    let is_inside = is_inside || matches!(expr.kind, ExprKind::Pattern { .. } | ExprKind::Difference(_));
    expr.parts().into_iter().for_each(|part| for_each_placed(part, is_inside, visit));
}

fn exprs_of(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = &Expr> {
    grammar[rule].alternatives.iter().flat_map(Alternative::exprs)
}

impl Places {
    pub fn new(grammar: &Grammar) -> Self {
        // Each rule has a vertex for outside tokens, and after it one for inside.
        let vertex = |rule: RuleId, is_inside: bool| 2 * rule.0 + usize::from(is_inside || grammar[rule].is_token);
        let mut uses = Vec::new();
        for (rule, is_inside) in grammar.ids().flat_map(|rule| [(rule, false), (rule, true)]) {
            let mut used = Vec::new();
            for expr in exprs_of(grammar, rule) {
                for_each_placed(expr, is_inside, &mut |expr, is_inside| {
                    used.extend(expr.rule().map(|callee| vertex(callee, is_inside)))
                });
            }
            uses.push(used);
        }
        let starts = grammar.starts.iter().map(|&rule| vertex(rule, false));
        let reached = graph::reachable(&uses, starts.chain(grammar.skips.iter().map(|&rule| vertex(rule, true))));
        let (is_outside_tokens, is_inside_tokens) = reached.chunks(2).map(|pair| (pair[0], pair[1])).unzip();
        Self { is_outside_tokens, is_inside_tokens }
    }

    /// Visits the expressions of a rule that are part of a lexeme somewhere.
    pub fn for_each_expr_in_lexemes(&self, grammar: &Grammar, rule: RuleId, visit: &mut impl FnMut(&Expr)) {
        for expr in exprs_of(grammar, rule) {
            for_each_placed(expr, self.is_inside_tokens[rule.0], &mut |expr, is_inside| {
                if is_inside {
                    visit(expr);
                }
            });
        }
    }
}

pub fn check(grammar: &Grammar, facts: &Facts, places: &Places, diagnostics: &mut Diagnostics) {
    for rule in grammar.ids() {
        for expr in exprs_of(grammar, rule) {
            for_each_placed(expr, places.is_inside_tokens[rule.0] || grammar[rule].is_token, &mut |expr, is_inside| {
                if let ExprKind::Lookahead(lookahead) = &expr.kind {
                    let problem = if grammar.is_longest_match && !is_inside {
                        problem_with_terminals(grammar, facts, &lookahead.operand)
                    } else {
                        problem_with_character(grammar, facts, &lookahead.operand)
                    };
                    let sign = if lookahead.is_wanted { "`&`" } else { "`!`" };
                    problem.into_iter().for_each(|it| diagnostics.error(expr.site, it.replace("`!`", sign)));
                }
            });
        }
    }
    if grammar.is_longest_match {
        check_empty_terminals(grammar, facts, places, diagnostics);
    }
}

fn problem_with_character(grammar: &Grammar, facts: &Facts, operand: &Expr) -> Option<&'static str> {
    match operand.one_character() {
        None if grammar.is_longest_match => Some(
            "inside a token, `!` looks at one character, so it takes a class, as in `['a'..='z']`; \
             to rule out whole words, write `Word - Keyword`",
        ),
        None => Some(
            "`!` looks at one character, so it takes a class, as in `['a'..='z']`; to rule out whole words, \
             write `Word - Keyword`, or look at a whole terminal with `#![longest_match]`",
        ),
        Some(set) if facts.is_binary && set.has_wide_chars() => {
            Some("in a grammar with raw bytes, `!` looks at one byte; give it a class of bytes or of ASCII characters")
        }
        Some(_) => None,
    }
}

fn problem_with_terminals(grammar: &Grammar, facts: &Facts, operand: &Expr) -> Option<&'static str> {
    match grammar.terminals_of(operand) {
        None => Some("`!` looks at one terminal, so it takes a literal, a class, a token, or a choice of them"),
        Some(terminals) if terminals.iter().any(|terminal| facts.is_nullable(terminal)) => {
            Some("`!` looks at the next terminal, which is never empty; give it one that cannot be empty")
        }
        Some(_) => None,
    }
}

/// An empty match is no lexeme, so no character is there for a lookahead in it to see.
fn check_empty_terminals(grammar: &Grammar, facts: &Facts, places: &Places, diagnostics: &mut Diagnostics) {
    let looks_ahead = facts.reaching(grammar, Expr::is_lookahead);
    for rule in grammar.ids().filter(|rule| places.is_outside_tokens[rule.0] || grammar.starts.contains(rule)) {
        let mut report = |expr: &Expr| {
            if is_empty_on_condition(grammar, facts, &looks_ahead, expr) {
                let message = "under `#![longest_match]`, a terminal's empty match cannot depend on a `!` or a `&`; \
                               make it match at least one character, and write `?` where it is used";
                diagnostics.error(expr.site, message);
            }
        };
        if grammar[rule].is_token {
            report(&Expr { kind: ExprKind::Group(grammar[rule].alternatives.clone()), site: grammar[rule].name.site });
            continue;
        }
        for expr in exprs_of(grammar, rule) {
            for_each_placed(expr, false, &mut |expr, is_inside| {
                if !is_inside && (grammar.is_token_use(expr) || matches!(expr.kind, ExprKind::Difference(_))) {
                    report(expr);
                }
            });
        }
    }
}

/// Whether a lookahead stands on a way to match the empty string.
fn is_empty_on_condition(grammar: &Grammar, facts: &Facts, looks_ahead: &[bool], expr: &Expr) -> bool {
    let mut seen = vec![false; grammar.rules.len()];
    let mut open = vec![expr];
    while let Some(expr) = open.pop() {
        let alternatives = match &expr.kind {
            ExprKind::Lookahead(_) => return true,
            _ if !facts.is_nullable(expr) => continue,
            ExprKind::Group(alternatives) => alternatives,
            &ExprKind::Reference { rule: Some(rule), .. } => {
                if !looks_ahead[rule.0] || std::mem::replace(&mut seen[rule.0], true) {
                    continue;
                }
                &grammar[rule].alternatives
            }
            _ => {
                open.extend(expr.parts());
                continue;
            }
        };
        let empty = alternatives.iter().filter(|it| it.exprs().all(|expr| facts.is_nullable(expr)));
        open.extend(empty.flat_map(Alternative::exprs));
    }
    false
}
