//! Gives rules the Rust names that the item form needs, and reports those that collide.

use std::collections::HashMap;

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use super::Facts;
use crate::model::{Diagnostics, Grammar, Origin, RuleId};

#[derive(Default)]
pub struct Identifiers {
    /// The variants of the `Rule` enum. The instances of a rule with parameters share one.
    pub variants: Vec<(RuleId, Ident)>,
    /// The functions of the public rules that have a type.
    pub functions: Vec<(RuleId, Ident)>,
}

impl Identifiers {
    pub fn new(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) -> Self {
        if grammar.header.is_none() {
            return Self::default();
        }
        let is_used = |id: RuleId| facts.is_reachable[id.0] || grammar[id].origin == Origin::Macro;
        let makes_nodes = |&id: &RuleId| is_used(id) && (!grammar[id].is_hidden || grammar.starts.contains(&id));
        let variants =
            assign(grammar, grammar.ids().filter(makes_nodes), variant_name, "the variant `Rule::", diagnostics);
        let has_function = |&id: &RuleId| grammar[id].is_public && grammar.is_typed(id);
        // Two rules that collide as variants need no second error for their functions.
        let named = variants.iter().map(|&(id, _)| id);
        let functions =
            assign(grammar, named.filter(has_function), |name| name.to_snake_case(), "the function `", diagnostics);
        Self { variants, functions }
    }
}

/// A name that already suits a variant stays as it is, so `URI` is `Rule::URI`.
fn variant_name(name: &str) -> String {
    let is_suitable = name.starts_with(char::is_uppercase) && name.chars().all(char::is_alphanumeric);
    if is_suitable { name.to_owned() } else { name.to_upper_camel_case() }
}

fn assign(
    grammar: &Grammar,
    rules: impl Iterator<Item = RuleId>,
    spell: fn(&str) -> String,
    what: &str,
    diagnostics: &mut Diagnostics,
) -> Vec<(RuleId, Ident)> {
    let mut taken: HashMap<String, RuleId> = HashMap::new();
    let mut assigned = Vec::new();
    for id in rules {
        let name = &grammar[id].name;
        let Some(ident) = identifier(&spell(grammar[id].plain_name())) else {
            diagnostics.error(name.site, format!("`{name}` cannot be made into a Rust name; rename the rule"));
            continue;
        };
        match taken.insert(ident.to_string(), id) {
            Some(other) if grammar[other].plain_name() != grammar[id].plain_name() => diagnostics.error(
                name.site,
                format!("`{name}` and `{}` would both be {what}{ident}`; rename or hide one", grammar[other].name),
            ),
            _ => assigned.push((id, ident)),
        }
    }
    assigned
}

/// Keywords become raw identifiers, and the few that cannot get an underscore after them.
fn identifier(name: &str) -> Option<Ident> {
    let name = match name {
        "self" | "Self" | "super" | "crate" => format!("{name}_"),
        _ if name.starts_with(char::is_numeric) => format!("_{name}"),
        _ => name.to_owned(),
    };

    let first = name.chars().next().filter(|&c| c == '_' || unicode_ident::is_xid_start(c));
    if first.is_none() || !name.chars().all(unicode_ident::is_xid_continue) {
        return None;
    }
    let plain = Ident::new(&name, Span::call_site());
    let is_keyword = name == "gen" || syn::parse2::<Ident>(TokenStream::from(TokenTree::Ident(plain.clone()))).is_err();
    Some(if is_keyword { Ident::new_raw(&name, Span::call_site()) } else { plain })
}
