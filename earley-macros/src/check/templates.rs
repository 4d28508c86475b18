//! Expands the rules that have parameters, to one plain rule for each list of arguments.
//!
//! With `List(X) ::= X | List(X) "," X;`, the use `List(Name)` becomes a reference to a rule of that very name.
//! Its body uses `List(Name)` again, which is known by then, so recursion ends unless the arguments grow.

use std::collections::{HashMap, HashSet, VecDeque};

use proc_macro2::Ident;

use crate::model::tokens::has_word;

use crate::model::{Alternative, Binding, Diagnostics, Document, Element, Expr, ExprKind, INSTANCE};
use crate::model::{Instance, Lint, Name, Origin, Rule, Site, limits};

struct Expander<'a> {
    /// The definitions of each rule with parameters.
    templates: HashMap<String, Vec<Rule>>,
    typed_names: HashSet<String>,
    known: HashSet<String>,
    /// The name of an instance, that of its template, and its arguments.
    unexpanded: VecDeque<(Name, String, Vec<Expr>)>,
    has_given_up: bool,
    diagnostics: &'a mut Diagnostics,
}

/// The arguments of the instance at hand.
#[derive(Default)]
struct Substitution<'a> {
    arguments: &'a [(String, Expr)],
    /// The parameters that its type names.
    in_type: HashSet<&'a str>,
    used_at: Option<Site>,
}

/// Returns the rules with parameters that nothing uses.
pub fn expand(document: &mut Document, diagnostics: &mut Diagnostics) -> Vec<Rule> {
    let is_typed = |rule: &&Rule| rule.value_type.is_some();
    let typed_names = document.definitions.iter().filter(is_typed).map(|rule| rule.name.text.clone()).collect();
    let written: Vec<Rule> = document.definitions.extract_if(.., |rule| !rule.parameters.is_empty()).collect();
    let templates = gather(&written, document, diagnostics);
    let mut expander = Expander {
        templates,
        typed_names,
        known: HashSet::new(),
        unexpanded: VecDeque::new(),
        has_given_up: false,
        diagnostics,
    };
    for rule in document.definitions.iter_mut().filter(|rule| rule.origin == Origin::Macro) {
        expander.alternatives(&mut rule.alternatives, &Substitution::default(), false);
    }
    let mut used = HashSet::new();
    while let Some((name, template, arguments)) = expander.unexpanded.pop_front() {
        for definition in expander.templates[&template].clone() {
            document.definitions.push(expander.instance(definition, &name, &arguments));
        }
        used.insert(template);
    }
    document.is_partial |= expander.has_given_up;
    let is_allowed =
        |rule: &Rule| document.levels.allows(Lint::UnusedRules) || rule.allowed.contains(&Lint::UnusedRules);
    written.into_iter().filter(|rule| used.insert(rule.name.text.clone()) && !is_allowed(rule)).collect()
}

fn gather(written: &[Rule], document: &mut Document, diagnostics: &mut Diagnostics) -> HashMap<String, Vec<Rule>> {
    let mut templates: HashMap<String, Vec<Rule>> = HashMap::new();
    for mut rule in written.iter().cloned() {
        let is_named = |names: &[Name]| names.iter().any(|name| name.text == rule.name.text);
        (rule.is_token, rule.is_hidden) =
            (rule.is_token || is_named(&document.tokens), rule.is_hidden || is_named(&document.hidden));
        let (name, earlier) = (&rule.name, templates.entry(rule.name.text.clone()).or_default());
        let has_plain_twin =
            document.definitions.iter().any(|it| it.origin == Origin::Macro && it.name.text == name.text);
        let twice = rule
            .parameters
            .iter()
            .enumerate()
            .find(|(index, it)| rule.parameters[..*index].iter().any(|other| other.text == it.text));
        if has_plain_twin || earlier.first().is_some_and(|first| first.parameters.len() != rule.parameters.len()) {
            diagnostics.error(name.site, format!("`{name}` is also defined with another number of parameters"));
        } else if let Some((_, parameter)) = twice {
            diagnostics.error(parameter.site, format!("`{name}` has two parameters named `{parameter}`"));
        } else if std::mem::take(&mut rule.is_public) || is_named(&document.starts) || is_named(&document.skips) {
            diagnostics.error(
                name.site,
                format!("`{name}` has parameters, so it cannot be a start rule or be skipped; add a rule that uses it"),
            );
        }
        earlier.push(rule);
    }
    for names in [&mut document.tokens, &mut document.hidden, &mut document.starts, &mut document.skips] {
        names.retain(|name| !templates.contains_key(&name.text));
    }
    templates
}

impl Expander<'_> {
    fn instance(&mut self, mut rule: Rule, name: &Name, arguments: &[Expr]) -> Rule {
        let parameters = std::mem::take(&mut rule.parameters).into_iter().map(|parameter| parameter.text);
        let arguments: Vec<(String, Expr)> = parameters.zip(arguments.iter().cloned()).collect();
        let in_type =
            arguments.iter().filter(|(parameter, _)| rule.value_type.iter().any(|it| has_word(it.clone(), parameter)));
        let has_action =
            |expr: &Expr| matches!(&expr.kind, ExprKind::Group(it) if it.iter().any(|it| it.action.is_some()));
        if let Some((parameter, argument)) = in_type.clone().find(|(_, argument)| argument.any(&has_action)) {
            let message = format!(
                "the type of `{}` needs that of `{parameter}`, but `{argument}` has an action; make it a rule with a type",
                rule.name
            );
            self.diagnostics.error(argument.site, message);
        }
        let substitution = Substitution {
            arguments: &arguments,
            in_type: in_type.map(|(it, _)| it.as_str()).collect(),
            used_at: Some(name.site),
        };
        self.alternatives(&mut rule.alternatives, &substitution, rule.value_type.is_some());
        let template = std::mem::replace(&mut rule.name, name.clone()).text;

        Rule { instance: Some(Instance { template, arguments }), ..rule }
    }

    /// Says whether they have a parameter. If they `give_values`, those are used.
    fn alternatives(
        &mut self,
        alternatives: &mut [Alternative],
        substitution: &Substitution<'_>,
        give_values: bool,
    ) -> bool {
        let mut has_parameter = false;
        for alternative in alternatives {
            let is_implicit =
                alternative.action.is_none() && alternative.elements.iter().all(|it| it.binding.is_none());
            for Element { binding, expr } in &mut alternative.elements {
                let role = if binding.is_some() {
                    Role::Bound
                } else if give_values && is_implicit {
                    Role::PassedOn
                } else {
                    Role::Unused
                };
                has_parameter |= self.expr(expr, substitution, role);
            }
        }
        has_parameter
    }

    fn expr(&mut self, expr: &mut Expr, substitution: &Substitution<'_>, role: Role) -> bool {
        let has_parameter = match &mut expr.kind {
            ExprKind::Reference { name, .. } => {
                let Some((parameter, argument)) = substitution.arguments.iter().find(|(it, _)| *it == name.text) else {
                    return false;
                };
                let is_typed =
                    matches!(&argument.kind, ExprKind::Reference { name, .. } if self.typed_names.contains(&name.text));
                let needs_binding =
                    role == Role::PassedOn && substitution.in_type.contains(parameter.as_str()) && !is_typed;
                *expr = if needs_binding { bound(argument.clone()) } else { argument.clone() };
                return true;
            }
            ExprKind::Group(alternatives) => self.alternatives(alternatives, substitution, role != Role::Unused),
            ExprKind::Repeat(repeat) => {
                let in_separator =
                    repeat.separator.as_mut().is_some_and(|it| self.expr(it, substitution, Role::Unused));
                self.expr(&mut repeat.item, substitution, role) || in_separator
            }
            _ => expr
                .parts_mut()
                .into_iter()
                .fold(false, |found, part| self.expr(part, substitution, Role::Unused) | found),
        };
        expr.site = substitution.used_at.filter(|_| has_parameter).unwrap_or(expr.site);
        if matches!(expr.kind, ExprKind::Use { .. }) {
            *expr = self.reference_for(expr);
        }
        has_parameter
    }

    fn reference_for(&mut self, used: &Expr) -> Expr {
        let ExprKind::Use { name: template, arguments } = &used.kind else { return used.clone() };
        let (Site::Tokens { first, last } | Site::Use { first, last, .. }) = used.site else { return used.clone() };
        let (written, definitions) = (used.to_string(), &self.templates[&template.text]);
        let text = format!("{INSTANCE}{written}");
        let is_too_large = written.len() > limits::ARGUMENT_BYTES
            || used.depth() > limits::NESTING
            || self.known.len() > limits::INSTANCES;
        if is_too_large && !std::mem::replace(&mut self.has_given_up, true) {
            let message = format!(
                "the expansion of `{template}` has no end, or is too large: a rule with parameters may use itself, but not with arguments that grow"
            );
            self.diagnostics.error(Site::Tokens { first, last }, message);
        }
        if self.has_given_up || definitions.iter().any(|definition| definition.parameters.len() != arguments.len()) {
            return Expr::invalid(used.site);
        }
        if self.known.insert(text.clone()) {
            self.typed_names.extend(definitions.iter().any(|it| it.value_type.is_some()).then(|| text.clone()));
            let site = Site::Use { first, last, instance: self.diagnostics.instances.len() };
            self.diagnostics.instances.push(written);
            self.unexpanded.push_back((Name { text: text.clone(), site }, template.text.clone(), arguments.clone()));
        }
        Expr::reference(Name { text, site: used.site })
    }
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Bound,
    /// Its alternative has no action and no binding.
    PassedOn,
    Unused,
}

/// An argument whose value counts in an alternative without an action, as that of a typed rule does.
fn bound(argument: Expr) -> Expr {
    let site = argument.site;
    let mut alternative = Alternative::of([argument], site);
    alternative.elements[0].binding = Some(Binding::Name(Ident::new("__argument", site.span())));
    Expr { kind: ExprKind::Group(vec![alternative]), site }
}
