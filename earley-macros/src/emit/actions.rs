//! Writes the code that makes the value of one alternative.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::results::leaves_error_type_open;
use crate::check::Checked;
use crate::lower::recipes::{Operand, Recipe, Value};
use crate::model::{Action, Binding, RuleId};

pub struct Actions<'a> {
    checked: &'a Checked,
    /// The type that `#![error]` names.
    error_type: Option<TokenStream>,
    /// Out of reach of the user's code.
    pub parts: Ident,
}

/// The variant that holds a rule's values.
pub fn variant(rule: RuleId) -> Ident {
    format_ident!("Rule{}", rule.0)
}

impl<'a> Actions<'a> {
    pub fn new(checked: &'a Checked, error_type: Option<TokenStream>) -> Self {
        Self { checked, error_type, parts: Ident::new("__parts", Span::mixed_site()) }
    }

    /// What a failed action gives.
    pub fn failure_type(&self) -> TokenStream {
        self.error_type.clone().unwrap_or_else(|| quote!(__private::Message))
    }

    /// A block that makes the value of an alternative from the parts in scope.
    pub fn recipe(&self, recipe: &Recipe, output: Option<&TokenStream>) -> TokenStream {
        let (parts, span) = (&self.parts, recipe.site.span());
        let (mut kept, mut statements) = (Vec::new(), TokenStream::new());
        for operand in &recipe.operands {
            let Operand::Keep { name, value, site } = operand else {
                statements.extend(quote!(#parts.skip();));
                continue;
            };
            let value = self.value(value);
            let unnamed = Binding::Name(format_ident!("__kept{}", kept.len(), span = site.span()));
            statements.extend(match name.as_ref().unwrap_or(&unnamed) {
                Binding::Name(name) if name == "_" => quote!(let _ = #value;),
                Binding::Name(name) => {
                    kept.push(name.clone());
                    quote!(let mut #name = #value;)
                }
                Binding::Repeated(name) => quote!(let mut #name = #value; let _ = &#name;),
                Binding::Tuple(pattern) => quote!(let #pattern = #value;),
            });
        }
        let result = match (&recipe.action, &kept[..]) {
            (Some(action), _) => self.call(action, output),
            (None, _) if output.is_some_and(|output| output.to_string() == "()") => quote!({ #(let _ = #kept;)* }),
            (None, []) => {
                let text = self.text();
                let of = if self.checked.facts.is_binary {
                    quote!([::core::primitive::u8])
                } else {
                    quote!(::core::primitive::str)
                };
                // A bound that fails says what to do, where a plain mismatch would suggest an edit to the grammar.
                return match output {
                    Some(output) => quote!({ #statements __private::matched::<#output, &#of>(#parts.#text()) }),
                    None => quote!({ #statements #parts.#text() }),
                };
            }
            (None, [only]) => quote!(#only),
            (None, several) => quote_spanned!(span=> (#(#several),*)),
        };
        // With the type at hand, a mismatch is blamed on the result, and not on the block around it.
        match output.filter(|_| recipe.action.is_none()) {
            Some(output) => quote!({ #statements __private::run(|| -> #output { #result }) }),
            None => quote!({ #statements #result }),
        }
    }

    /// The method that gives matched text.
    fn text(&self) -> Ident {
        Ident::new(if self.checked.facts.is_binary { "bytes" } else { "text" }, Span::call_site())
    }

    /// An expression that takes the next part.
    fn value(&self, value: &Value) -> TokenStream {
        let (parts, text, failure) = (&self.parts, self.text(), self.failure_type());
        match value {
            Value::Rule(rule) => {
                let variant = variant(*rule);
                quote!(if let __Value::#variant { _value: __value } = #parts.value() { __value } else { __private::mismatch() })
            }
            Value::Text => quote!(#parts.group().#text()),
            Value::Char => quote!(#parts.group().character()),
            Value::Byte => quote!(#parts.group().byte()),
            Value::Span => quote!(#parts.span()),
            &Value::Inner { before, after } => {
                let (before, after) = (Literal::usize_unsuffixed(before), Literal::usize_unsuffixed(after));
                quote!(#parts.inner(#before, #after).#text())
            }
            Value::Optional(item) => {
                let item = self.value(item);
                quote!(#parts.group().optional(|#parts| ::core::result::Result::Ok::<_, #failure>(#item))?)
            }
            Value::List { item, has_separator_parts } => {
                let item = self.value(item);
                quote!(#parts.group().list(#has_separator_parts, |#parts| ::core::result::Result::Ok::<_, #failure>(#item))?)
            }
            Value::Group(recipes) => {
                let numbers = (0..recipes.len()).map(Literal::usize_unsuffixed);
                let bodies = recipes.iter().map(|recipe| self.recipe(recipe, None));
                quote!({
                    let mut #parts = #parts.group();
                    match #parts.alternative() {
                        #(#numbers => #bodies,)*
                        _ => __private::mismatch(),
                    }
                })
            }
        }
    }

    /// Runs an action in a closure, which keeps `return` and `?` within it.
    fn call(&self, Action { block, is_fallible, .. }: &Action, output: Option<&TokenStream>) -> TokenStream {
        let (output, failure) = (output.cloned().unwrap_or_else(|| quote!(_)), self.failure_type());
        if !is_fallible {
            quote!(__private::run(|| -> #output #block))
        } else if leaves_error_type_open(block.stream()) {
            quote_spanned!(block.span()=> __private::run::<::core::result::Result<#output, #failure>>(|| #block)?)
        } else if self.error_type.is_some() {
            quote_spanned!(block.span()=> __private::fallible_into::<#output, _, #failure>(|| #block)?)
        } else {
            quote_spanned!(block.span()=> __private::fallible::<#output, _>(|| #block)?)
        }
    }
}
