//! Writes the types of rules: tied to the input, and with the types of arguments in place of parameters.

use proc_macro2::{Delimiter, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

use crate::check::Checked;
use crate::lower::recipes::{Operand, Recipes, Value};
use crate::model::tokens::{is_sign, is_word, with_stream};
use crate::model::{GenericKind, RuleId};

pub struct Types<'a> {
    pub checked: &'a Checked,
    /// `None` after an error, when only the types of start rules are written.
    pub recipes: Option<&'a Recipes>,
}

impl Types<'_> {
    pub fn of_rule(&self, id: RuleId) -> TokenStream {
        let rule = &self.checked.grammar[id];
        let written = self.with_input_lifetime(rule.value_type.clone().unwrap_or_default());
        let Some((instance, recipes)) = rule.instance.as_ref().zip(self.recipes) else { return written };
        replace_names(written, &|name| {
            let (_, argument) = instance.arguments.iter().find(|(parameter, _)| name == parameter)?;
            Some(self.of_value(&recipes.value(argument)))
        })
    }

    /// The checks have refused an action here, since only the compiler knows its type.
    fn of_value(&self, value: &Value) -> TokenStream {
        let of = |value: &Value| self.of_value(value);
        match value {
            Value::Rule(rule) => self.of_rule(*rule),
            Value::Text | Value::Inner { .. } if self.checked.facts.is_binary => {
                quote!(&'input [::core::primitive::u8])
            }
            Value::Text | Value::Inner { .. } => quote!(&'input ::core::primitive::str),
            Value::Char => quote!(::core::primitive::char),
            Value::Byte => quote!(::core::primitive::u8),
            Value::Span => quote!(::core::ops::Range<::core::primitive::usize>),
            Value::Optional(item) => [quote!(::core::option::Option<), of(item), quote!(>)].into_iter().collect(),
            Value::List { item, .. } => [quote!(__private::Vec<), of(item), quote!(>)].into_iter().collect(),
            Value::Group(recipes) => {
                let kept = recipes[0].operands.iter().filter_map(|operand| match operand {
                    Operand::Keep { name, value, .. } if name.iter().filter_map(|it| it.name()).all(|it| it != "_") => {
                        Some(of(value))
                    }
                    _ => None,
                });
                match &kept.collect::<Vec<_>>()[..] {
                    [] => of(&Value::Text),
                    [only] => only.clone(),
                    several => quote!((#(#several),*)),
                }
            }
        }
    }

    /// A value can borrow only from the input and the arguments. So a lifetime that the header does not
    /// declare means the input's, unless it is `'static`, and so does a bare `&`.
    pub fn with_input_lifetime(&self, written: TokenStream) -> TokenStream {
        let tokens: Vec<TokenTree> = written.into_iter().collect();
        let generics = || self.checked.grammar.header.iter().flat_map(|header| &header.generics);
        let is_known = |name: &Ident| {
            name == "static" || generics().any(|it| it.kind == GenericKind::Lifetime && it.name == *name)
        };
        // A function type binds lifetimes of its own.
        let binds_lifetimes = tokens.iter().any(|token| is_word(Some(token), &["for"]));
        let (mut rewritten, mut elided_until) = (Vec::new(), 0);
        for (index, token) in tokens.iter().enumerate() {
            let previous = index.checked_sub(1).map(|index| &tokens[index]);
            match token {
                // The length of an array is an expression.
                _ if is_sign(Some(token), ';') => {
                    rewritten.extend_from_slice(&tokens[index..]);
                    break;
                }
                TokenTree::Group(inputs) if is_word(previous, &["fn", "Fn", "FnMut", "FnOnce"]) => {
                    if has_elided_lifetime(inputs.stream()) {
                        elided_until = elided_until.max(end_of_type(&tokens, index + 1));
                    }
                    rewritten.push(token.clone());
                }
                TokenTree::Group(group) if group.delimiter() != Delimiter::Brace && index >= elided_until => {
                    rewritten.push(with_stream(group, self.with_input_lifetime(group.stream())));
                }
                TokenTree::Ident(name)
                    if is_sign(previous, '\'')
                        && !is_known(name)
                        && !binds_lifetimes
                        && (name != "_" || index >= elided_until) =>
                {
                    rewritten.push(Ident::new("input", name.span()).into());
                }
                _ if is_sign(Some(token), '&') && !is_sign(tokens.get(index + 1), '\'') && index >= elided_until => {
                    rewritten.extend([
                        token.clone(),
                        Punct::new('\'', Spacing::Joint).into(),
                        Ident::new("input", token.span()).into(),
                    ]);
                }
                _ => rewritten.push(token.clone()),
            }
        }
        rewritten.into_iter().collect()
    }
}

/// Replaces the names that stand for themselves, and not in a path or as a lifetime.
fn replace_names(tokens: TokenStream, replacement: &dyn Fn(&Ident) -> Option<TokenStream>) -> TokenStream {
    let mut previous = None;
    let replace = |token: TokenTree| {
        let before = previous.replace(token.clone());
        match &token {
            TokenTree::Group(group) => with_stream(group, replace_names(group.stream(), replacement)).into(),
            TokenTree::Ident(name) if !is_sign(before.as_ref(), ':') && !is_sign(before.as_ref(), '\'') => {
                replacement(name).unwrap_or_else(|| token.into())
            }
            _ => token.into(),
        }
    };
    tokens.into_iter().map::<TokenStream, _>(replace).collect()
}

fn has_elided_lifetime(tokens: TokenStream) -> bool {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    tokens.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Group(group) => has_elided_lifetime(group.stream()),
        _ if is_sign(Some(token), '\'') => is_word(tokens.get(index + 1), &["_"]),
        _ => is_sign(Some(token), '&') && !is_sign(tokens.get(index + 1), '\''),
    })
}

/// Where the return type of a function ends, if its `->` stands at `start`.
fn end_of_type(tokens: &[TokenTree], start: usize) -> usize {
    let mut depth = 0_usize;
    let ends = |&index: &usize| {
        let is = |sign| is_sign(tokens.get(index), sign);
        let closes = is('>') && !is_sign(tokens.get(index - 1), '-');
        let ends = depth == 0 && (closes || is(',') || is('+'));
        depth = (depth + usize::from(is('<'))).saturating_sub(closes.into());
        ends
    };
    (start..tokens.len()).find(ends).unwrap_or(tokens.len())
}
