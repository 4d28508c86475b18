//! Resolves the names in rules and attributes, and reports those that mean nothing.

use std::collections::HashSet;

use proc_macro2::Span;

use super::Facts;
use super::definitions::{Definitions, is_placeholder};
use crate::model::{
    Diagnostics, Document, Expr, ExprKind, Folding, Grammar, Indentation, Literal, Name, Origin, Rule, RuleId, Site,
    spelled,
};
use crate::syntax::did_you_mean;

pub fn resolve(document: Document, diagnostics: &mut Diagnostics) -> Grammar {
    let Document {
        header,
        mut definitions,
        indentation,
        core_rules,
        starts,
        skips,
        tokens,
        hidden,
        is_longest_match,
        environment,
        levels,
        runtime_path,
        is_partial,
    } = document;
    let first = definitions.first().map(|rule| (rule.name.text.clone(), rule.origin));
    if first.is_none() && !is_partial {
        diagnostics.error(Span::call_site(), "the grammar has no rules; write one, as in `A ::= \"text\";`");
    }
    indentation.iter().for_each(|it| super::indentation::add_marks(it, &mut definitions, diagnostics));
    let is_longest_match = is_longest_match || indentation.is_some();
    let mut definitions = Definitions::new(definitions, core_rules, diagnostics);

    let mut find_all = |names: &[Name], role: &str| -> Vec<RuleId> {
        let find = |name: &Name| {
            let id = definitions.find(&name.text, Origin::Macro);
            if id.is_none() && !is_partial {
                diagnostics.error(
                    name.site,
                    format!("unknown {role} `{name}`{}", suggestion(name, &definitions.rules).unwrap_or_default()),
                );
            }
            id
        };
        names.iter().filter_map(find).collect()
    };
    let mut start_ids = find_all(&starts, "start rule");
    let (skips, tokens, hidden) = (find_all(&skips, "rule"), find_all(&tokens, "rule"), find_all(&hidden, "rule"));
    if starts.is_empty() {
        start_ids.extend(first.and_then(|(name, origin)| definitions.find(&name, origin)));
    }
    start_ids.extend((0..definitions.rules.len()).map(RuleId).filter(|id| definitions.rules[id.0].is_public));
    let mut seen = HashSet::new();
    start_ids.retain(|&id| seen.insert(id));

    for id in tokens {
        let rule = &mut definitions.rules[id.0];
        rule.is_token = true;
        rule.is_hidden &= rule.origin != Origin::Core;
    }
    // A skipped rule is a terminal also where the grammar asks for it.
    skips.iter().for_each(|id| definitions.rules[id.0].is_token |= is_longest_match);
    hidden.into_iter().for_each(|id| definitions.rules[id.0].is_hidden = true);

    for index in 0..definitions.rules.len() {
        let mut alternatives = std::mem::take(&mut definitions.rules[index].alternatives);
        for element in alternatives.iter_mut().flat_map(|alternative| &mut alternative.elements) {
            resolve_expr(&mut element.expr, RuleId(index), &definitions);
        }
        definitions.rules[index].alternatives = alternatives;
        let mut instance = definitions.rules[index].instance.take();
        for (_, argument) in instance.iter_mut().flat_map(|instance| &mut instance.arguments) {
            resolve_expr(argument, RuleId(index), &definitions);
        }
        definitions.rules[index].instance = instance;
    }
    Grammar {
        header,
        rules: definitions.rules,
        starts: start_ids,
        indentation,
        skips,
        is_longest_match,
        environment,
        levels,
        runtime_path,
    }
}

fn resolve_expr(expr: &mut Expr, owner: RuleId, definitions: &Definitions) {
    // An extension's alternatives come from another file than the rest of their rule.
    let origin = match (definitions.rules[owner.0].origin, expr.site) {
        (Origin::Abnf(_) | Origin::Core, Site::File { file, .. }) => Origin::Abnf(file),
        (origin, _) => origin,
    };
    // ABNF lets a rule's name stand in angle brackets, and this is also how a prose value is supplied.
    if let ExprKind::Prose(text) = &expr.kind
        && definitions.find(text, origin).is_some_and(|id| id != owner)
    {
        *expr = Expr::reference(Name { text: text.clone(), site: expr.site });
    }
    if let ExprKind::Word(word) = &expr.kind {
        expr.kind = if word.may_be_name && definitions.find(&word.text, origin).is_some() {
            Expr::reference(Name { text: word.text.clone(), site: expr.site }).kind
        } else {
            ExprKind::Literal(Literal::of_text(&word.text, Folding::None))
        };
    }
    if let ExprKind::Reference { name, rule, .. } = &mut expr.kind {
        *rule = definitions.find(&name.text, origin);
    }
    expr.parts_mut().into_iter().for_each(|part| resolve_expr(part, owner, definitions));
}

fn suggestion(name: &Name, rules: &[Rule]) -> Option<String> {
    const MOST_CANDIDATES: usize = 2_000;
    did_you_mean(&name.text, rules.iter().take(MOST_CANDIDATES).map(|rule| rule.name.text.as_str()))
}

/// A gap in an included file matters only where a start rule can reach it.
pub fn report_missing(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let mut reported_in_files = HashSet::new();
    for id in grammar.ids().filter(|&id| facts.is_reachable[id.0] || grammar[id].origin == Origin::Macro) {
        let rule = &grammar[id];
        if rule.is_extension {
            diagnostics.error(
                rule.name.site,
                format!("`=/` adds to `{}`, which is not defined; {}", rule.name, how_to_supply(&rule.name.text)),
            );
        }
        rule.for_each_expr(&mut |expr| match &expr.kind {
            _ if diagnostics.is_full() => {}
            ExprKind::Reference { name, rule: None, .. } if rule.origin == Origin::Macro => {
                let hint = suggestion(name, &grammar.rules)
                    .or_else(|| {
                        Indentation::MARKS
                            .contains(&&*name.text)
                            .then(|| "; define it, or write `#![indentation]`".to_owned())
                    })
                    .unwrap_or_else(|| format!("; define it, or write `{:?}` to match that text", name.text));
                diagnostics.error(name.site, format!("undefined rule `{name}`{hint}"));
            }
            ExprKind::Reference { name, rule: None, .. }
                if reported_in_files.insert(if rule.origin.ignores_case() {
                    name.text.to_ascii_lowercase()
                } else {
                    name.text.clone()
                }) =>
            {
                let hint =
                    suggestion(name, &grammar.rules).map_or_else(|| ";".to_owned(), |hint| format!("{hint} If not,"));
                diagnostics.error(name.site, format!("undefined rule `{name}`{hint} {}", how_to_supply(&name.text)));
            }
            ExprKind::Prose(_) if is_placeholder(rule) => {
                diagnostics.error(
                    expr.site,
                    format!("`{}` is given only in prose; {}", rule.name, how_to_supply(&rule.name.text)),
                );
            }
            ExprKind::Prose(text) => {
                let (whole, part) = (&rule.name, spelled(text));
                diagnostics.error(
                    expr.site,
                    format!(
                        "part of `{whole}` is given only in prose; \
                         supply it in the macro as `{part} ::= …;`, or replace `{whole}` there"
                    ),
                );
            }
            _ => {}
        });
    }
}

fn how_to_supply(name: &str) -> String {
    format!("supply it in the macro as `{} ::= …;`, or include a file that defines it", spelled(name))
}
