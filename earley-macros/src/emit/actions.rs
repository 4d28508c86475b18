//! Writes the typed parsers: an enum of all values, a function for each action, and one for each `pub` rule.

use proc_macro2::{Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::lifetimes::with_input_lifetime;
use super::tables;
use crate::automata::Tables;
use crate::check::Checked;
use crate::lower::Lowered;
use crate::lower::recipes::{Ingredient, Recipe, Value};
use crate::model::{Action, RuleId};

pub fn parsers(checked: &Checked, compiled: Option<&(Lowered, Tables)>) -> TokenStream {
    let functions = &checked.identifiers.functions;
    if functions.is_empty() {
        return TokenStream::new();
    }
    let writer = Writer { checked, parts: Ident::new("__parts", Span::mixed_site()) };
    let internals = compiled.map(|(lowered, tables)| writer.internals(lowered, tables));
    let entries = functions.iter().map(|(rule, name)| writer.entry(*rule, name, compiled.is_some()));
    let outputs = functions.iter().map(|&(rule, _)| {
        let (name, output) = (output(rule), writer.type_of(rule));
        quote!(pub(super) type #name<'input> = #output;)
    });
    // In a module of their own, types and actions see the user's names, and not `Rule` or the functions.
    quote! {
        #(#entries)*

        mod __actions {
            #[allow(unused_imports)]
            use super::super::*;

            #(#outputs)*
            #internals
        }
    }
}

struct Writer<'a> {
    checked: &'a Checked,
    /// Out of reach of the user's code.
    parts: Ident,
}

fn variant(rule: RuleId) -> Ident {
    format_ident!("Rule{}", rule.0)
}

fn output(rule: RuleId) -> Ident {
    format_ident!("__Output{}", rule.0)
}

impl Writer<'_> {
    fn type_of(&self, rule: RuleId) -> TokenStream {
        with_input_lifetime(self.checked.grammar[rule].value_type.clone().unwrap_or_default())
    }

    fn entry(&self, rule: RuleId, name: &Ident, is_compiled: bool) -> TokenStream {
        let grammar = &self.checked.grammar;
        let (variant, output, docs) = (variant(rule), output(rule), &grammar[rule].docs);
        let summary =
            format!("Parses `input` as `{}`, and returns its value.", grammar[rule].name.text.replace('`', "'"));
        let start = grammar.starts.iter().position(|&start| start == rule).unwrap_or_default();
        let input = Ident::new("input", Span::mixed_site());
        let body = if is_compiled {
            quote! {
                let #input = ::core::convert::AsRef::as_ref(#input);
                use __earley::__private::evaluate as __evaluate;
                match __evaluate(&GRAMMAR, &__actions::__MACHINES, #start, #input, __actions::__reduce)? {
                    __actions::__Value::#variant(#input) => ::core::result::Result::Ok(#input),
                    _ => __earley::__private::mismatch(),
                }
            }
        } else {
            quote!(let _ = #input; ::core::unimplemented!())
        };
        quote! {
            #[doc = #summary]
            ///
            #docs
            ///
            /// # Errors
            ///
            /// If the input does not match, passes a limit, or makes an action fail.
            #[allow(dead_code, private_interfaces, clippy::needless_lifetimes, clippy::elidable_lifetime_names)]
            pub fn #name<'input>(
                #input: &'input (impl ::core::convert::AsRef<[::core::primitive::u8]> + ?::core::marker::Sized),
            ) -> ::core::result::Result<__actions::#output<'input>, __earley::Error> {
                #body
            }
        }
    }

    fn internals(&self, lowered: &Lowered, tables: &Tables) -> TokenStream {
        let (grammar, parts) = (&self.checked.grammar, &self.parts);
        let values = tables.values.as_ref().map(|machine| tables::machine(machine, tables.classes()));
        let insides =
            tables::optional(tables.insides.as_ref().map(|machine| tables::machine(machine, &tables.alphabet)));
        let typed = || grammar.ids().filter(|&id| grammar.is_typed(id));
        let (variants, types) = (typed().map(variant), typed().map(|id| self.type_of(id)));
        let recipes = &lowered.recipes.all;
        let numbers = (0..recipes.len()).map(Literal::usize_unsuffixed);
        let names: Vec<Ident> = (0..recipes.len()).map(|index| format_ident!("__action{index}")).collect();
        let wrappers = recipes.iter().map(|&(rule, _)| variant(rule));
        let actions = recipes.iter().zip(&names).map(|((rule, recipe), name)| {
            let output = self.type_of(*rule);
            let body = self.recipe(recipe, Some(&output));
            quote! {
                #[inline]
                #[allow(unused_mut, unused_braces, unreachable_code)]
                #[allow(clippy::unnecessary_wraps, clippy::needless_pass_by_value)]
                fn #name<'input>(mut #parts: __Parts<'_, 'input>) -> __Outcome<#output> {
                    ::core::result::Result::Ok(#body)
                }
            }
        });
        quote! {
            use super::__earley::__private as __private;

            pub(super) static __MACHINES: __private::Machines = {
                use __private as t;
                t::Machines { values: #values, insides: #insides }
            };

            #[allow(dead_code, private_interfaces, clippy::large_enum_variant)]
            pub(super) enum __Value<'input> {
                #(#variants(#types),)*
                Borrowing(::core::marker::PhantomData<&'input ()>),
            }

            type __Parts<'parts, 'input> = __private::Parts<'parts, 'input, __Value<'input>>;
            type __Outcome<T> = ::core::result::Result<T, __private::String>;

            pub(super) fn __reduce<'input>(
                __number: ::core::primitive::u16,
                #parts: __Parts<'_, 'input>,
            ) -> __Outcome<__Value<'input>> {
                match __number {
                    #(#numbers => #names(#parts).map(__Value::#wrappers),)*
                    _ => __private::mismatch(),
                }
            }

            #(#actions)*
        }
    }

    /// A block that makes the value of an alternative from the parts in scope.
    fn recipe(&self, recipe: &Recipe, output: Option<&TokenStream>) -> TokenStream {
        let parts = &self.parts;
        let span = recipe.site.span();
        let mut kept = Vec::new();
        let mut statements = TokenStream::new();
        for ingredient in &recipe.ingredients {
            statements.extend(match ingredient {
                Ingredient::Discard => quote!(#parts.skip();),
                Ingredient::Keep { name, value, site } => {
                    let name =
                        name.clone().unwrap_or_else(|| format_ident!("__kept{}", kept.len(), span = site.span()));
                    let value = self.value(value);
                    kept.extend((name != "_").then(|| name.clone()));
                    if name == "_" { quote!(let _ = #value;) } else { quote!(let mut #name = #value;) }
                }
            });
        }
        let result = match (&recipe.action, &kept[..]) {
            (Some(action), _) => call(action, output),
            (None, _) if output.is_some_and(|output| output.to_string() == "()") => quote!({ #(let _ = #kept;)* }),
            (None, []) => {
                let text = self.text(span);
                quote_spanned!(span=> #parts.#text())
            }
            (None, [only]) => quote!(#only),
            (None, several) => quote_spanned!(span=> (#(#several),*)),
        };
        quote!({ #statements #result })
    }

    /// The method that gives matched text.
    fn text(&self, span: Span) -> Ident {
        Ident::new(if self.checked.facts.is_binary { "bytes" } else { "text" }, span)
    }

    /// An expression that takes the next part.
    fn value(&self, value: &Value) -> TokenStream {
        let (parts, text) = (&self.parts, self.text(Span::call_site()));
        match value {
            Value::Rule(rule) => {
                let variant = variant(*rule);
                quote!(if let __Value::#variant(__value) = #parts.value() { __value } else { __private::mismatch() })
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
                quote!(#parts.group().optional(|#parts| ::core::result::Result::Ok(#item))?)
            }
            Value::List { item, has_separator_parts } => {
                let item = self.value(item);
                quote!(#parts.group().list(#has_separator_parts, |#parts| ::core::result::Result::Ok(#item))?)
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
}

/// Runs an action in a closure, which keeps `return` and `?` within it.
fn call(Action { block, is_fallible, .. }: &Action, output: Option<&TokenStream>) -> TokenStream {
    let output = output.cloned().unwrap_or_else(|| quote!(_));
    if !is_fallible {
        quote!(__private::run(|| -> #output #block))
    } else if leaves_error_type_open(block) {
        quote_spanned!(block.span()=> __private::fallible_with_any_error::<#output>(|| #block)?)
    } else {
        quote_spanned!(block.span()=> __private::fallible::<#output, _>(|| #block)?)
    }
}

/// Whether a block ends in `Ok(…)` and can fail only by `?`, so that the compiler could not infer its error type.
fn leaves_error_type_open(block: &Group) -> bool {
    fn returns(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => returns(group.stream()),
            TokenTree::Ident(ident) => ident == "return",
            _ => false,
        })
    }
    let tokens: Vec<TokenTree> = block.stream().into_iter().collect();
    matches!(&tokens[..], [.., TokenTree::Ident(last), TokenTree::Group(_)] if last == "Ok") && !returns(block.stream())
}
