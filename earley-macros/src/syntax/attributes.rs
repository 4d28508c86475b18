//! Reads the attributes of grammars, rules and includes.

use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::quote;
use syn::Lit;

use super::cursor::{Cursor, tokens_of};
use super::did_you_mean;
use super::file::{Format, IncludeOptions, OPERATORS, Terminals, Units};
use crate::model::{
    Action, Caseless, Diagnostics, Document, Expr, ExprKind, Folding, Indentation, Level, Lint, Literal, Name, Rule,
};

const ON_GRAMMAR: &[&str] =
    &["start", "skip", "token", "hidden", "longest_match", "indentation", "error", "allow", "warn", "deny", "crate"];
const ON_RULE: &[&str] = &["token", "no_skip", "label", "fallback", "allow"];
const ON_INCLUDE: &[&str] = &[
    "format",
    "ignore_case",
    "rename",
    "octets",
    "code_points",
    "terminals",
    "operators",
    "escapes",
    "no_escapes",
    "allow",
];

/// Calls `read` with the attribute's name and the tokens after it.
fn open(attribute: &Group, diagnostics: &mut Diagnostics, read: impl FnOnce(Attribute<'_>)) {
    let tokens = tokens_of(attribute.stream());
    let mut rest = Cursor::new(&tokens, attribute.span());
    match rest.ident() {
        Some(ident) => read(Attribute { name: &ident.to_string(), span: ident.span(), rest, diagnostics }),
        None => diagnostics.error(attribute.span(), "expected the name of an attribute"),
    }
}

pub fn name_of(attribute: &Group) -> String {
    tokens_of(attribute.stream()).first().map(ToString::to_string).unwrap_or_default()
}

struct Attribute<'a> {
    name: &'a str,
    span: Span,
    rest: Cursor<'a>,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Attribute<'a> {
    /// Some Rust code in parentheses.
    fn argument(&mut self) -> Option<&'a Group> {
        self.rest.group(Delimiter::Parenthesis).filter(|it| !it.stream().is_empty() && self.rest.is_at_end())
    }
    fn flag(self) -> bool {
        if !self.rest.is_at_end() {
            self.diagnostics.error(self.rest.span(), format!("`#[{}]` takes no arguments", self.name));
        }
        true
    }

    /// A list in parentheses, with at least one item.
    fn list<T>(&mut self, example: &str, read: impl Fn(&mut Cursor<'_>) -> Option<T>) -> Vec<T> {
        let tokens = self.rest.group(Delimiter::Parenthesis).map(|group| tokens_of(group.stream())).unwrap_or_default();
        let mut cursor = Cursor::new(&tokens, self.span);
        let mut items = Vec::new();
        while let Some(item) = cursor.attempt(&read) {
            items.push(item);
            if !cursor.eat(",") {
                break;
            }
        }
        if items.is_empty() || !cursor.is_at_end() || !self.rest.is_at_end() {
            self.diagnostics.error(cursor.span(), format!("expected a list, as in `{}({example})`", self.name));
        }
        items
    }

    /// One word in parentheses.
    fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let word = self.argument().map(|group| group.stream().to_string());
        let choice = choices.iter().find(|(name, _)| word.as_deref() == Some(name)).map(|&(_, choice)| choice);
        if choice.is_none() {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            self.diagnostics.error(
                self.span,
                format!("expected one of `{}`, as in `#[{}({})]`", names.join("`, `"), self.name, names[0]),
            );
        }
        choice
    }

    fn rule_names(&mut self) -> Vec<Name> {
        self.list("A, <b-c>", |cursor| cursor.name())
    }

    fn lints(&mut self) -> Vec<Lint> {
        let names = self.list("unused_rules, cycles", |cursor| cursor.name());
        let lint = |name: Name| {
            let lint = Lint::ALL.into_iter().find(|lint| lint.name() == name.text);
            if lint.is_none() {
                let hint = did_you_mean(&name.text, Lint::ALL.map(Lint::name));
                let hint = hint.as_deref().unwrap_or(
                    "; the warnings are `unused_rules`, `cycles`, `lazy_repeats`, `ambiguity` and `unclear_files`",
                );
                self.diagnostics.error(name.site, format!("unknown warning `{name}`{hint}"));
            }
            lint
        };
        names.into_iter().filter_map(lint).collect()
    }

    fn unknown(self, place: &str, known: &[&str]) {
        let name = self.name;
        let message = match name {
            "right" | "nonassoc" => format!("`#[{name}]` goes at the start of a precedence level, after `::=` or `||`"),
            _ if ON_GRAMMAR.contains(&name) => {
                format!("`{name}` is an attribute of the whole grammar; write `#![{name}…]`")
            }
            _ if ON_RULE.contains(&name) => format!("`#[{name}]` goes before a rule"),
            _ if ON_INCLUDE.contains(&name) => format!("`#[{name}]` goes before an `include`"),
            _ => {
                let hint = did_you_mean(name, known.iter().copied())
                    .unwrap_or_else(|| format!("; {place} takes `{}`", known.join("`, `")));
                format!("unknown attribute `{name}`{hint}")
            }
        };
        self.diagnostics.error(self.span, message);
    }
}

pub fn apply_to_document(group: &Group, document: &mut Document, diagnostics: &mut Diagnostics) {
    open(group, diagnostics, |mut attribute| match attribute.name {
        "start" => document.starts.extend(attribute.rule_names()),
        "skip" => document.skips.extend(attribute.rule_names()),
        "token" => document.tokens.extend(attribute.rule_names()),
        "hidden" => document.hidden.extend(attribute.rule_names()),
        "allow" => document.levels.set(attribute.lints(), Level::Allow),
        "warn" => document.levels.set(attribute.lints(), Level::Warn),
        "deny" => document.levels.set(attribute.lints(), Level::Deny),
        "longest_match" => document.is_longest_match = attribute.flag(),
        "indentation" => document.indentation = Some(indentation(attribute)),
        "error" => document.environment.error_type = error_type(attribute),
        "crate" => document.runtime_path = runtime_path(attribute),
        "doc" => document.header.iter_mut().for_each(|header| header.attributes.extend(quote!(# #group))),
        _ => attribute.unknown("a grammar", ON_GRAMMAR),
    });
}

fn indentation(mut attribute: Attribute<'_>) -> Indentation {
    let site = attribute.span.into();
    if attribute.rest.is_at_end() {
        return Indentation { site, brackets: Vec::new() };
    }
    let bracket = |cursor: &mut Cursor<'_>| {
        let (site, (literal, written)) = (cursor.span().into(), cursor.literal()?);
        let text = match literal {
            Lit::Str(text) if text.suffix().is_empty() && !text.value().is_empty() => text.value(),
            Lit::Char(character) if character.suffix().is_empty() => character.value().into(),
            _ => return None,
        };
        Some(Expr { kind: ExprKind::Literal(Literal { written, ..Literal::of_text(&text, Folding::None) }), site })
    };
    let tokens = attribute.argument().map(|group| tokens_of(group.stream())).unwrap_or_default();
    let mut rest = Cursor::new(&tokens, attribute.span);
    if !rest.keyword("except") {
        attribute
            .diagnostics
            .error(attribute.span, r#"expected `#![indentation]` or `#![indentation(except("(" ")"))]`"#);
        return Indentation { site, brackets: Vec::new() };
    }
    let brackets = Attribute { name: "except", rest, ..attribute }
        .list(r#""(" ")", "[" "]""#, |cursor| Some([bracket(cursor)?, bracket(cursor)?]));
    Indentation { site, brackets }
}

fn error_type(mut attribute: Attribute<'_>) -> Option<TokenStream> {
    let written = attribute.argument().map(Group::stream);
    if written.is_none() {
        attribute.diagnostics.error(attribute.span, "expected a type, as in `#![error(MyError)]`");
    }
    written
}

fn runtime_path(attribute: Attribute<'_>) -> Option<TokenStream> {
    let mut cursor = attribute.rest;
    let has_equals = cursor.eat("=");
    let start = cursor;
    cursor.eat("::");
    let mut ends_in_name = false;
    while !ends_in_name && cursor.ident().is_some() {
        ends_in_name = !cursor.eat("::");
    }
    if !(has_equals && ends_in_name && cursor.is_at_end()) {
        attribute.diagnostics.error(cursor.span(), "expected a path, as in `#![crate = ::my_crate::earley]`");
        return None;
    }
    Some(cursor.tokens_since(start).iter().cloned().collect())
}

pub fn apply_to_rule(group: &Group, rule: &mut Rule, diagnostics: &mut Diagnostics) {
    open(group, diagnostics, |mut attribute| match attribute.name {
        "token" => rule.is_token = attribute.flag(),
        "no_skip" => rule.is_joined = attribute.flag(),
        "label" => rule.label = label(attribute),
        "fallback" => rule.fallback = fallback(attribute),
        "allow" => rule.allowed.extend(attribute.lints()),
        "doc" => rule.docs.extend(quote!(# #group)),
        _ => attribute.unknown("a rule", ON_RULE),
    });
}

fn label(mut attribute: Attribute<'_>) -> Option<String> {
    let is_printable = |text: &String| !text.trim().is_empty() && !text.contains(char::is_control);
    let text = attribute.rest.eat("=").then(|| attribute.rest.string()).flatten();
    let text = text.filter(|text| is_printable(text) && attribute.rest.is_at_end());
    if text.is_none() {
        attribute.diagnostics.error(attribute.span, "expected a few words, as in `#[label = \"an expression\"]`");
    }
    text
}

fn fallback(mut attribute: Attribute<'_>) -> Option<Action> {
    let Some(value) = attribute.argument() else {
        attribute.diagnostics.error(attribute.span, "expected a value, as in `#[fallback(Stmt::Invalid)]`");
        return None;
    };
    let mut block = Group::new(Delimiter::Brace, value.stream());
    block.set_span(value.span());
    Some(Action { block, is_fallible: false, site: attribute.span.into() })
}

fn operators(mut attribute: Attribute<'_>) -> Option<String> {
    let signs = attribute.list("\"[]{}\"", |cursor| cursor.string()).concat();
    let is_paired = ["()", "[]", "{}"].iter().all(|pair| pair.chars().filter(|&it| signs.contains(it)).count() != 1);
    if !is_paired || !signs.chars().all(|sign| OPERATORS.contains(sign)) {
        attribute
            .diagnostics
            .error(attribute.span, format!("expected some of the signs {OPERATORS:?}, with brackets in pairs"));
    }
    Some(signs)
}

pub fn apply_to_include(group: &Group, options: &mut IncludeOptions, diagnostics: &mut Diagnostics) {
    let renaming = |cursor: &mut Cursor<'_>| Some((cursor.name()?, cursor.eat("=").then(|| cursor.name())??));
    open(group, diagnostics, |mut attribute| match attribute.name {
        "format" => options.format = attribute.one_of(&Format::ALL.map(|format| (format.name(), format))),
        "terminals" => {
            options.terminals = attribute.one_of(&[("quoted", Terminals::Quoted), ("bare", Terminals::Bare)])
        }
        "operators" => options.operators = operators(attribute),
        "octets" => options.units = attribute.flag().then_some(Units::Octets),
        "code_points" => options.units = attribute.flag().then_some(Units::CodePoints),
        "escapes" => options.has_escapes = Some(attribute.flag()),
        "no_escapes" => options.has_escapes = Some(!attribute.flag()),
        "ignore_case" if attribute.rest.is_at_end() => options.caseless = Some(Caseless::All),
        "ignore_case" => options.caseless = attribute.one_of(&[("double_quoted", Caseless::DoubleQuoted)]),
        "allow" => options.allowed.extend(attribute.lints()),
        "rename" => options.renamings.extend(attribute.list("host = <uri-host>", renaming)),
        "doc" => {}
        _ => attribute.unknown("an include", ON_INCLUDE),
    });
}
