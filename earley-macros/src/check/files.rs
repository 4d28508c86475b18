//! Applies and checks what concerns included files, once it is known which of their rules are used.

use std::collections::HashSet;

use super::Facts;
use crate::model::{Caseless, Diagnostics, Expr, ExprKind, Folding, Grammar, Lint, Origin, Site, graph};

/// Only now is it known which rules lie outside tokens.
pub fn apply_ignore_case(grammar: &mut Grammar) {
    fn fold(expr: &mut Expr, caseless: Caseless) {
        if let ExprKind::Literal(literal) = &mut expr.kind
            && literal.folding == Folding::None
            && (caseless == Caseless::All || !literal.is_single_quoted)
        {
            literal.folding = Folding::Unicode;
        }
        expr.parts_mut().into_iter().for_each(|part| fold(part, caseless));
    }
    for id in grammar.phrases() {
        let rule = &mut grammar.rules[id.0];
        if let Some(caseless) = rule.caseless {
            rule.alternatives
                .iter_mut()
                .flat_map(|it| &mut it.elements)
                .for_each(|element| fold(&mut element.expr, caseless));
        }
    }
}

/// A warning comes once for each file, since one attribute settles it for all its places.
pub fn report_doubts(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let mut said = HashSet::new();
    for rule in grammar.ids().filter(|id| facts.is_reachable[id.0]).map(|id| &grammar[id]) {
        let is_allowed = grammar.levels.allows(Lint::UnclearFiles) || rule.allowed.contains(&Lint::UnclearFiles);
        for doubt in &rule.doubts {
            let file = if let Site::File { file, .. } = doubt.site { Some(file.0) } else { None };
            if doubt.is_error {
                diagnostics.error(doubt.site, &doubt.message);
            } else if !is_allowed && said.insert((file, &doubt.message)) {
                diagnostics.warn(Lint::UnclearFiles, doubt.site, doubt.message.clone());
            }
        }
    }
}

/// For a grammar that names no start rule: warns if the first rule only serves a file that comes after it.
pub fn check_implicit_start(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let Some(&start) =
        grammar.starts.first().filter(|&&id| grammar[id].origin == Origin::Macro && !grammar[id].is_public)
    else {
        return;
    };
    let is_from_file = |rule: usize| matches!(grammar.rules[rule].origin, Origin::Abnf(_) | Origin::Bnf(_));
    let is_allowed = grammar.levels.allows(Lint::UnclearFiles) || grammar[start].allowed.contains(&Lint::UnclearFiles);
    let reached = graph::reachable(&facts.callees, [start.0]);
    if let Some(&caller) =
        facts.callers[start.0].iter().find(|&&rule| is_from_file(rule) && !reached[rule] && !is_allowed)
    {
        let (name, caller) = (&grammar[start].name, &grammar.rules[caller].name);
        let message = format!(
            "`{name}` is the start rule because it comes first, though the file's `{caller}` uses it; name the start with `#![start(…)]`"
        );
        diagnostics.warn(Lint::UnclearFiles, name.site, message);
    }
}
