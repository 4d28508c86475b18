//! Checks that types, bindings and actions stand where their values can go.

use std::collections::HashSet;

use crate::model::{Alternative, Binding, Diagnostics, Expr, ExprKind, Grammar, Rule, Site};

pub fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let first_typed = grammar.rules.iter().find(|rule| rule.value_type.is_some());
    if let Some(rule) = first_typed.filter(|_| grammar.header.is_none()) {
        return diagnostics.error(
            rule.name.site,
            "a rule with a type needs the macro's item form; start the macro with `pub grammar name;`",
        );
    }
    let mut environment =
        grammar.environment.error_type.iter().chain([&grammar.environment.imports]).cloned().flatten();
    if let Some(token) = environment.next().filter(|_| grammar.header.is_none()) {
        diagnostics.error(
            token.span(),
            "this is for typed parsers, which need the macro's item form; start the macro with `pub grammar name;`",
        );
    }
    for rule in &grammar.rules {
        if rule.value_type.is_some() {
            rule.alternatives.iter().for_each(|alternative| check_used(alternative, diagnostics));
        } else {
            check_untyped(rule, diagnostics);
        }
    }
}

/// The first binding, action or `@` among the alternatives, at any depth.
fn first_value_mark(alternatives: &[Alternative]) -> Option<Site> {
    alternatives.iter().find_map(|alternative| {
        let in_elements = alternative.elements.iter().find_map(|element| {
            element.binding.as_ref().map(|name| name.span().into()).or_else(|| value_mark_in(&element.expr))
        });
        in_elements.or(alternative.action.as_ref().map(|action| action.site))
    })
}

fn value_mark_in(expr: &Expr) -> Option<Site> {
    match &expr.kind {
        ExprKind::Span => Some(expr.site),
        ExprKind::Group(alternatives) => first_value_mark(alternatives),
        _ => expr.parts().into_iter().find_map(value_mark_in),
    }
}

fn check_untyped(rule: &Rule, diagnostics: &mut Diagnostics) {
    let name = &rule.name;
    if let Some(fallback) = &rule.fallback {
        diagnostics.error(
            fallback.site,
            format!("`{name}` has no type, so it takes no fallback; write `{name} -> Type ::= …`"),
        );
    } else if let Some(site) = first_value_mark(&rule.alternatives) {
        diagnostics.error(
            site,
            format!("`{name}` has no type, so it takes no bindings or actions; write `{name} -> Type ::= …`"),
        );
    }
}

/// Checks an alternative whose value is used.
fn check_used(alternative: &Alternative, diagnostics: &mut Diagnostics) {
    let mut names = HashSet::new();
    let passes_values_on =
        alternative.action.is_none() && alternative.elements.iter().all(|element| element.binding.is_none());
    for element in &alternative.elements {
        if let Some(Binding::Tuple(pattern)) = element.binding.as_ref().filter(|_| alternative.action.is_none()) {
            diagnostics
                .error(pattern.span(), "a pattern takes a value apart for an action; write one, as in `=> { … }`");
        }
        if let Some(name) = element
            .binding
            .as_ref()
            .and_then(Binding::name)
            .filter(|&name| name != "_" && !names.insert(name.to_string()))
        {
            diagnostics.error(name.span(), format!("`{name}` is bound twice in this alternative"));
        }
        match (&element.binding, &element.expr.kind) {
            (Some(name), ExprKind::Lookahead(it)) => {
                let sign = if it.is_wanted { '&' } else { '!' };
                diagnostics.error(name.span(), format!("a `{sign}` matches no text, so it has no value to bind"))
            }
            (None, ExprKind::Span) => diagnostics
                .error(element.expr.site, "`@` is the span of its alternative, and needs a name, as in `span:@`"),
            (Some(_), ExprKind::Span) => {}
            (None, _) if !passes_values_on => {
                check_unused(&element.expr, "bind the group around it, as in `name:( … )`", diagnostics)
            }
            _ => check_used_expr(&element.expr, diagnostics),
        }
    }
}

fn check_used_expr(expr: &Expr, diagnostics: &mut Diagnostics) {
    match &expr.kind {
        ExprKind::Group(alternatives) => {
            alternatives.iter().for_each(|alternative| check_used(alternative, diagnostics))
        }
        ExprKind::Repeat(repeat) => {
            check_used_expr(&repeat.item, diagnostics);
            repeat.separator.iter().for_each(|separator| {
                check_unused(separator, "a list keeps its items, and not its separators", diagnostics)
            });
        }
        ExprKind::Capture(_) => check_unused(expr, "`$( … )` gives only the text", diagnostics),
        ExprKind::Difference(_) => check_unused(expr, "bind the whole difference", diagnostics),
        _ => check_unused(expr, "`@` stands by itself, as in `span:@`", diagnostics),
    }
}

fn check_unused(expr: &Expr, advice: &str, diagnostics: &mut Diagnostics) {
    if let Some(site) = value_mark_in(expr) {
        diagnostics.error(site, format!("no action can see this value; {advice}"));
    }
}
