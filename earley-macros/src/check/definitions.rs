//! Combines the definitions from the macro and from files into one rule for each name.

use std::collections::HashMap;

use crate::model::{Alternative, Diagnostics, Doubt, Expr, ExprKind, FileId, Lint, Origin, Rule, RuleId};

#[derive(Default)]
pub struct Definitions {
    pub rules: Vec<Rule>,
    exact: HashMap<String, RuleId>,
    /// By lower-case name, the first rule that has it.
    folded: HashMap<String, RuleId>,
    /// The names that each ABNF file defines, in lower case, with what became of them.
    local: HashMap<(usize, String), RuleId>,
    core: HashMap<(usize, String), RuleId>,
    /// The file whose core rules the macro and BNF files see.
    first_abnf: Option<FileId>,
}

/// Whether the rule only says in prose where to find it, as in `port = <port, see RFC 3986>`.
pub fn is_placeholder(rule: &Rule) -> bool {
    let [alternative] = &rule.alternatives[..] else { return false };
    matches!(&alternative.elements[..], [only] if matches!(only.expr.kind, ExprKind::Prose(_)))
}

impl Definitions {
    pub fn new(definitions: Vec<Rule>, core_rules: Vec<(FileId, Vec<Rule>)>, diagnostics: &mut Diagnostics) -> Self {
        let mut all = Self { first_abnf: core_rules.first().map(|&(file, _)| file), ..Self::default() };
        // What can replace a definition must be known before it.
        let rank = |rule: &Rule| match rule.origin {
            Origin::Macro => 0,
            _ if rule.is_extension => 3,
            _ if is_placeholder(rule) => 2,
            _ => 1,
        };
        let mut ranked: [Vec<Rule>; 4] = Default::default();
        definitions.into_iter().for_each(|rule| ranked[rank(&rule)].push(rule));
        let [written, included, placeholders, extensions] = ranked;

        written.into_iter().chain(included).for_each(|rule| all.define(rule, diagnostics));
        core_rules.into_iter().for_each(|(file, rules)| all.add_core(file, rules));
        for rule in placeholders {
            match all.find(&rule.name.text, rule.origin) {
                None => drop(all.add(rule)),
                Some(id) if all.rules[id.0].origin == Origin::Core => doubt_core_rule(&mut all.rules[id.0], &rule),
                Some(_) => {}
            }
        }
        extensions.into_iter().for_each(|rule| all.extend(rule, diagnostics));
        all
    }

    /// The rule that a name means where it is written.
    pub fn find(&self, name: &str, from: Origin) -> Option<RuleId> {
        let lower = name.to_ascii_lowercase();
        let exact = self.exact.get(name).copied();
        let folded = self.folded.get(&lower).copied();
        let Origin::Abnf(file) = from else {
            let core = || self.core.get(&(self.first_abnf?.0, lower.clone())).copied();
            return exact.or(folded.filter(|id| self.rules[id.0].origin.ignores_case())).or_else(core);
        };
        // Another file's `char` is no reason to change this file's CHAR.
        let key = (file.0, lower);
        let core = self.core.get(&key).map(|&core| {
            let in_macro = |id: &RuleId| self.rules[id.0].origin == Origin::Macro;
            exact
                .filter(in_macro)
                .or(self.exact.get(&self.rules[core.0].name.text).copied().filter(in_macro))
                .unwrap_or(core)
        });
        self.local.get(&key).copied().or(core).or(exact).or(folded)
    }

    fn add(&mut self, rule: Rule) -> RuleId {
        let id = RuleId(self.rules.len());
        self.exact.insert(rule.name.text.clone(), id);
        self.folded.entry(rule.name.text.to_ascii_lowercase()).or_insert(id);
        self.rules.push(rule);
        id
    }

    fn add_core(&mut self, file: FileId, rules: Vec<Rule>) {
        for rule in rules {
            let key = |file: FileId| (file.0, rule.name.text.to_ascii_lowercase());
            let earlier = self.first_abnf.and_then(|first| self.core.get(&key(first)).copied());
            let shared = earlier.filter(|id| same_alternatives(&self.rules[id.0].alternatives, &rule.alternatives));
            self.core.insert(key(file), shared.unwrap_or(RuleId(self.rules.len())));
            if shared.is_none() {
                self.rules.push(rule);
            }
        }
    }

    fn define(&mut self, rule: Rule, diagnostics: &mut Diagnostics) {
        let (origin, lower) = (rule.origin, rule.name.text.to_ascii_lowercase());
        let folded =
            self.folded.get(&lower).filter(|id| origin.ignores_case() || self.rules[id.0].origin.ignores_case());
        let id = match self.exact.get(&rule.name.text).or(folded).copied() {
            Some(id) => {
                redefine(&mut self.rules[id.0], rule, diagnostics);
                id
            }
            None => self.add(rule),
        };
        if let Origin::Abnf(file) = origin {
            self.local.insert((file.0, lower), id);
        }
    }

    fn extend(&mut self, rule: Rule, diagnostics: &mut Diagnostics) {
        match self.find(&rule.name.text, rule.origin) {
            Some(id) if self.rules[id.0].origin == Origin::Macro => {}
            Some(id) => merge(&mut self.rules[id.0], rule, diagnostics),
            // It stays marked as an extension, which is an error if it is ever reached.
            None => drop(self.add(rule)),
        }
    }
}

/// Prose gives way to the core rule of its name, which is surely meant only if the prose cites its RFC.
fn doubt_core_rule(core: &mut Rule, placeholder: &Rule) {
    let prose = placeholder.alternatives[0].elements[0].expr.to_string().to_lowercase();
    if !["5234", "4234", "2234", "core", "abnf"].iter().any(|source| prose.contains(source))
        && !placeholder.allowed.contains(&Lint::UnclearFiles)
    {
        let (name, core_name) = (&placeholder.name, &core.name);
        let message = format!(
            "`{name}` is given only in prose, so the core rule `{core_name}` stands in for it; supply it in the macro as `{name} ::= …;`, \
             or write `#[allow(unclear_files)]` before the `include`"
        );
        core.doubts.push(Doubt::warning(name.site, message));
    }
}

fn redefine(known: &mut Rule, rule: Rule, diagnostics: &mut Diagnostics) {
    let (name, earlier) = (&rule.name, || diagnostics.describe(known.name.site));
    let message = match (known.origin, rule.origin) {
        (Origin::Macro, Origin::Macro) => return merge(known, rule, diagnostics),
        (Origin::Macro, _) => {
            if known.name.text != name.text && !rule.allowed.contains(&Lint::UnclearFiles) {
                let message = format!(
                    "`{}` replaces the file's `{name}`, since ABNF ignores case; spell it as the file does if that is meant, or else rename it",
                    known.name
                );
                known.doubts.push(Doubt::warning(known.name.site, message));
            }
            // A rule that replaces one of a file's terminals is a terminal too.
            return known.is_token |= rule.is_token;
        }
        _ if same_alternatives(&known.alternatives, &rule.alternatives) => return,
        (Origin::Bnf(first), Origin::Bnf(second)) if first == second => return merge(known, rule, diagnostics),
        (first, second) if first == second => {
            format!("`{name}` is already defined at {}; write `=/` to add alternatives", earlier())
        }
        _ => format!(
            "`{name}` is also defined, differently, at {}; write a rule of that name in the macro to replace both, \
             or keep them apart with `#[rename({name} = other)]` before one `include`",
            earlier()
        ),
    };
    diagnostics.error(name.site, message);
}

fn merge(known: &mut Rule, rule: Rule, diagnostics: &mut Diagnostics) {
    let name = &rule.name;
    if known.has_precedence() || rule.has_precedence() {
        diagnostics.error(
            name.site,
            format!("`{name}` has precedence levels, so all its alternatives must be in one definition"),
        );
    }
    if let (Some(first), Some(second)) = (&known.value_type, &rule.value_type)
        && first.to_string() != second.to_string()
    {
        diagnostics.error(name.site, format!("`{name}` already has the type `{first}`"));
    }
    known.alternatives.extend(rule.alternatives);
    known.is_token |= rule.is_token;
    known.is_public |= rule.is_public;
    known.is_joined |= rule.is_joined;
    known.value_type = known.value_type.take().or(rule.value_type);
    known.label = known.label.take().or(rule.label);
    known.fallback = known.fallback.take().or(rule.fallback);
    known.docs.extend(rule.docs);
    known.allowed.extend(rule.allowed);
    known.doubts.extend(rule.doubts);
}

/// Specifications often repeat each other's rules word for word, which is no clash.
fn same_alternatives(first: &[Alternative], second: &[Alternative]) -> bool {
    let same = |(a, b): (&Alternative, &Alternative)| {
        a.elements.len() == b.elements.len() && a.exprs().zip(b.exprs()).all(same_expr)
    };
    first.len() == second.len() && first.iter().zip(second).all(same)
}

fn same_expr((first, second): (&Expr, &Expr)) -> bool {
    match (&first.kind, &second.kind) {
        (ExprKind::Literal(a), ExprKind::Literal(b)) => a.sets().eq(b.sets()),
        (ExprKind::Class(a), ExprKind::Class(b)) => a.set == b.set,
        (ExprKind::Reference { name: a, .. }, ExprKind::Reference { name: b, .. }) => a.text == b.text,
        (ExprKind::Prose(a), ExprKind::Prose(b)) => a == b,
        (ExprKind::Word(a), ExprKind::Word(b)) => a.text == b.text,
        (ExprKind::Difference(a), ExprKind::Difference(b)) => a.iter().zip(b.iter()).all(same_expr),
        (ExprKind::Group(a), ExprKind::Group(b)) => same_alternatives(a, b),
        (ExprKind::Repeat(a), ExprKind::Repeat(b)) => {
            (a.min, a.max, a.separator.is_some()) == (b.min, b.max, b.separator.is_some())
                && same_expr((&a.item, &b.item))
        }
        (ExprKind::Invalid, _) | (_, ExprKind::Invalid) => true,
        _ => false,
    }
}
