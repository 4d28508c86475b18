//! Writes the typed parsers: an enum of all values, the functions that run the actions, and their public faces.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::actions::{Actions, variant};
use super::tables;
use super::types::Types;
use crate::automata::Tables;
use crate::check::Checked;
use crate::lower::Lowered;
use crate::model::{Generic, GenericKind, Header, RuleId};

/// How many actions share a function. The compiler's time grows with the square of a function's size.
const BATCH: usize = 32;

fn batch_name(index: usize) -> Ident {
    format_ident!("__batch{index}")
}

/// What a typed rule's functions read.
#[derive(Clone, Copy)]
enum Face {
    Text,
    WithLimits,
    FromTree,
    Recovering,
    RecoveringWithLimits,
}

impl Face {
    const ALL: [(Self, &str); 5] = [
        (Self::Text, ""),
        (Self::WithLimits, "_with_limits"),
        (Self::FromTree, "_from_tree"),
        (Self::Recovering, "_recovering"),
        (Self::RecoveringWithLimits, "_recovering_with_limits"),
    ];

    fn recovers(self) -> bool {
        matches!(self, Self::Recovering | Self::RecoveringWithLimits)
    }
}

struct Writer<'a> {
    checked: &'a Checked,
    header: &'a Header,
    types: Types<'a>,
    /// Out of reach of the user's code.
    input: Ident,
}

pub fn parsers(header: &Header, checked: &Checked, compiled: Option<&(Lowered, Tables)>) -> TokenStream {
    let functions = &checked.identifiers.functions;
    if functions.is_empty() {
        return TokenStream::new();
    }
    let types = Types { checked, recipes: compiled.map(|(lowered, _)| &lowered.recipes) };
    let writer = Writer { checked, header, types, input: Ident::new("__input", Span::mixed_site()) };
    let (mut exports, mut definitions) = (Vec::new(), Vec::new());
    for (rule, name) in functions {
        for (face, suffix) in Face::ALL.into_iter().filter(|(face, _)| !face.recovers() || writer.has_fallback()) {
            let public = if suffix.is_empty() { name.clone() } else { format_ident!("{name}{suffix}") };
            // A rule of the user's keeps its name.
            if suffix.is_empty() || functions.iter().all(|(_, other)| *other != public) {
                let private = format_ident!("__parse{}{suffix}", rule.0);
                definitions.push(writer.face(*rule, face, &private, compiled.is_some()));
                exports.push(quote!(#[doc(inline)] pub use self::__actions::#private as #public;));
            }
        }
    }
    let internals = compiled.map(|(lowered, tables)| writer.internals(lowered, tables));
    let imports = &checked.grammar.environment.imports;
    // After an error there are no actions to use the imports.
    let excuse = compiled.is_none().then(|| quote!(#![allow(unused_imports)])).filter(|_| !imports.is_empty());
    // In a module of their own, types and actions see the user's names, and not `Rule` or the functions.
    quote! {
        #(#exports)*

        mod __actions {
            #excuse
            #imports
            use super::super::*;
            use super::__earley;
            use super::__earley::__private as __private;

            #(#definitions)*
            #internals
        }
    }
}

impl Writer<'_> {
    /// The header's, without the input's lifetime if it declares that.
    fn generics(&self) -> impl Iterator<Item = &Generic> {
        self.header.generics.iter().filter(|it| !(it.kind == GenericKind::Lifetime && it.name == "input"))
    }

    /// The input's lifetime, unless the header declares it.
    fn undeclared_input(&self) -> Option<TokenStream> {
        (self.generics().count() == self.header.generics.len()).then(|| quote!('input,))
    }

    /// The names of the header's arguments, and their types.
    fn arguments(&self) -> (Vec<&Ident>, Vec<&TokenStream>) {
        self.header.arguments.iter().map(|(name, of)| (name, of)).unzip()
    }

    fn declared_generics(&self) -> TokenStream {
        let input = self.undeclared_input();
        let declarations = self.header.generics.iter().map(|generic| &generic.declaration);
        quote!(<#input #(#declarations),*>)
    }

    fn generic_name(generic: &Generic) -> TokenStream {
        let name = &generic.name;
        if generic.kind == GenericKind::Lifetime {
            generic.declaration.clone().into_iter().take(2).collect()
        } else {
            quote!(#name)
        }
    }

    fn value_type(&self) -> TokenStream {
        let input = self.undeclared_input();
        let names = self.header.generics.iter().map(Self::generic_name);
        quote!(__Value<#input #(#names),*>)
    }

    fn error_type(&self) -> Option<TokenStream> {
        self.checked.grammar.environment.error_type.clone().map(|written| self.types.with_input_lifetime(written))
    }

    fn has_fallback(&self) -> bool {
        self.checked.grammar.rules.iter().any(|rule| rule.fallback.is_some())
    }

    fn returned(&self, value: &TokenStream, recovers: bool) -> TokenStream {
        let (error, bounds) = (self.error_type().unwrap_or_else(|| quote!(__earley::Error)), &self.header.bounds);
        if recovers {
            quote!(-> (::core::option::Option<#value>, __private::Vec<#error>) #bounds)
        } else {
            quote!(-> ::core::result::Result<#value, #error> #bounds)
        }
    }

    fn face(&self, rule: RuleId, face: Face, name: &Ident, is_compiled: bool) -> TokenStream {
        let (grammar, input, limits) = (&self.checked.grammar, &self.input, Ident::new("__limits", Span::mixed_site()));
        let text =
            quote!(#input: &'input (impl ::core::convert::AsRef<[::core::primitive::u8]> + ?::core::marker::Sized),);
        let bytes = quote!(::core::convert::AsRef::as_ref(#input));
        let (inputs, source) = match face {
            Face::Text | Face::Recovering => (text, quote!((#bytes, __earley::Limits::new()))),
            Face::WithLimits | Face::RecoveringWithLimits => {
                (quote!(#text #limits: __earley::Limits,), quote!((#bytes, #limits)))
            }
            Face::FromTree => (quote!(#input: &__earley::Tree<'input>,), quote!((#input))),
        };
        let summary = match face {
            Face::Text => "Parses the input as `#`, and returns its value.",
            Face::WithLimits => "Parses the input as `#` within limits, and returns its value.",
            Face::FromTree => "Returns the value of a tree that starts at `#`.",
            Face::Recovering => "Parses any input as `#`, and returns its value with all errors.",
            Face::RecoveringWithLimits => {
                "Parses any input as `#` within limits, and returns its value with all errors."
            }
        };
        let failures = if face.recovers() {
            "A damaged part takes the nearest fallback. There is no value if it has none, or past a limit."
        } else {
            "# Errors\n\nIf the input does not match, passes a limit, or makes an action fail."
        };
        let summary = summary.replace('#', &grammar[rule].name.text.replace('`', "'"));
        let (names, types) = self.arguments();
        let start = grammar.starts.iter().position(|&start| start == rule).unwrap_or_default();
        let (variant, explicit) = (variant(rule), self.explicit_generics());
        let unwrapped = quote!(|#input| if let __Value::#variant { _value: #input } = #input { #input } else { __private::mismatch() });
        let body = match face {
            _ if !is_compiled => quote!(#(let _ = #names;)* ::core::unimplemented!()),
            Face::Text | Face::WithLimits => {
                quote!(__run::<#explicit>(#start, __private::Input::Text #source, #(#names),*).map(#unwrapped))
            }
            Face::FromTree => {
                quote!(__run::<#explicit>(#start, __private::Input::Tree #source, #(#names),*).map(#unwrapped))
            }
            Face::Recovering | Face::RecoveringWithLimits => quote! {
                let #input = __recover::<#explicit>(#start, #source, #(#names),*);
                (#input.0.map(#unwrapped), #input.1)
            },
        };
        let (docs, generics, returned) =
            (&grammar[rule].docs, self.declared_generics(), self.returned(&self.types.of_rule(rule), face.recovers()));
        quote! {
            #[doc = #summary]
            ///
            #docs
            ///
            #[doc = #failures]
            #[allow(private_interfaces, private_bounds, clippy::needless_lifetimes, clippy::elidable_lifetime_names)]
            #[allow(clippy::too_many_arguments, clippy::ptr_arg)]
            pub fn #name #generics (#inputs #(#names: #types),*) #returned { #body }
        }
    }

    /// The compiler infers lifetimes, but not the types that only the actions name.
    fn explicit_generics(&self) -> TokenStream {
        let names = self.generics().filter(|it| it.kind != GenericKind::Lifetime).map(|it| &it.name);
        quote!(#(#names),*)
    }

    /// Functions that run some actions each. They take the arguments and put them back, so that those keep their types.
    fn batches(&self, lowered: &Lowered, actions: &Actions<'_>) -> Vec<TokenStream> {
        let (parts, failure, bounds) = (&actions.parts, actions.failure_type(), &self.header.bounds);
        let (generics, value) = (self.declared_generics(), self.value_type());
        let (names, types) = self.arguments();
        let [number, held, result] =
            ["__number", "__arguments", "__result"].map(|name| Ident::new(name, Span::mixed_site()));
        let arms = lowered.recipes.all.iter().enumerate().map(|(number, (rule, recipe))| {
            let (number, variant) = (Literal::usize_unsuffixed(number), variant(*rule));
            let body = actions.recipe(recipe, Some(&self.types.of_rule(*rule)));
            quote!(#number => __private::run(|| ::core::result::Result::Ok::<_, #failure>(__Value::#variant { _value: #body })),)
        });
        let batch = |(arms, name): (&[TokenStream], Ident)| {
            quote! {
                #[inline]
                #[allow(unused_mut, unused_braces, unreachable_code, clippy::type_complexity)]
                fn #name #generics (
                    #number: ::core::primitive::u16,
                    mut #parts: __private::Parts<'_, 'input, #value>,
                    #held: &mut ::core::option::Option<(#(#types,)*)>,
                ) -> ::core::result::Result<#value, #failure> #bounds {
                    let ::core::option::Option::Some((#(mut #names,)*)) = #held.take() else { __private::mismatch() };
                    let #result = match #number {
                        #(#arms)*
                        _ => __private::mismatch(),
                    };
                    *#held = ::core::option::Option::Some((#(#names,)*));
                    #result
                }
            }
        };
        arms.collect::<Vec<_>>().chunks(BATCH).zip((0..).map(batch_name)).map(batch).collect()
    }

    fn internals(&self, lowered: &Lowered, tables: &Tables) -> TokenStream {
        let (grammar, input, bounds) = (&self.checked.grammar, &self.input, &self.header.bounds);
        let values = tables.values.as_ref().map(|machine| tables::machine(machine, tables.classes()));
        let insides =
            tables::optional(tables.insides.as_ref().map(|machine| tables::machine(machine, &tables.alphabet)));
        let typed = || grammar.ids().filter(|&id| grammar.is_typed(id));
        let (variants, types) = (typed().map(variant), typed().map(|id| self.types.of_rule(id)));
        let markers = self.generics().filter(|it| it.kind != GenericKind::Constant).map(|generic| {
            let name = Self::generic_name(generic);
            if generic.kind == GenericKind::Lifetime { quote!(&#name ()) } else { quote!(*const #name) }
        });

        let actions = Actions::new(self.checked, self.error_type());
        let (parts, failure) = (&actions.parts, actions.failure_type());
        let batches = self.batches(lowered, &actions);
        let (numbers, callees) = (0..batches.len(), (0..batches.len()).map(batch_name));
        let (explicit, held) = (self.explicit_generics(), Ident::new("__arguments", Span::mixed_site()));
        // Without the closure, a missing `From` would be reported twice.
        let conversion = match grammar.environment.error_type.clone().and_then(|written| written.into_iter().next()) {
            Some(first) => quote_spanned!(first.span()=> |__stop| __private::into_own_error::<#failure>(__stop)),
            None => quote!(__private::into_error),
        };
        let (generics, value) = (self.declared_generics(), self.value_type());
        let (names, argument_types) = self.arguments();
        let start = Ident::new("__start", Span::mixed_site());
        let reduce = quote! {
            |#start, #parts| match #start as ::core::primitive::usize / #BATCH {
                #(#numbers => #callees::<#explicit>(#start, #parts, &mut #held),)*
                _ => __private::mismatch(),
            }
        };
        let runner = |name: TokenStream,
                      input_type: TokenStream,
                      evaluate: TokenStream,
                      recovers: bool,
                      result: TokenStream| {
            let returned = self.returned(&value, recovers);
            quote! {
                #[allow(clippy::too_many_arguments, clippy::ptr_arg, clippy::redundant_closure)]
                fn #name #generics (#start: ::core::primitive::usize, #input: #input_type, #(#names: #argument_types),*) #returned {
                    let mut #held = ::core::option::Option::Some((#(#names,)*));
                    let #input = __private::#evaluate::<#value, #failure>(&super::GRAMMAR, &__MACHINES, #start, #input, #reduce);
                    #result
                }
            }
        };
        let run = runner(
            quote!(__run),
            quote!(__private::Input<'_, 'input>),
            quote!(evaluate),
            false,
            quote!(#input.map_err(#conversion)),
        );
        let recover = self.has_fallback().then(|| {
            let text = quote!((&'input [::core::primitive::u8], __earley::Limits));
            let result = quote!((#input.0, __private::converted(#input.1, #conversion)));
            runner(quote!(__recover), text, quote!(evaluate_recovering), true, result)
        });
        quote! {
            static __MACHINES: __private::Machines = {
                use __private as t;
                t::Machines { values: #values, insides: #insides }
            };

            // The underscore spares a warning about values that no action reads.
            #[allow(clippy::large_enum_variant)]
            enum __Value #generics #bounds {
                #(#variants { _value: #types },)*
                Borrowing(::core::marker::PhantomData<(&'input (), #(#markers),*)>),
            }

            #(#batches)*
            #run
            #recover
        }
    }
}
