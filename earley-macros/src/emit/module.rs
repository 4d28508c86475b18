//! Writes the module of the item form: `GRAMMAR`, `Rule`, and the typed parsers.

use std::collections::HashSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{parsers, tables};
use crate::automata::Tables;
use crate::check::Checked;
use crate::lower::Lowered;
use crate::model::Header;

/// After an error the module still has its items, so that their uses cause no further errors.
pub fn module(
    header: &Header,
    checked: &Checked,
    compiled: Option<&(Lowered, Tables)>,
    runtime: &TokenStream,
    notices: &TokenStream,
    errors: &TokenStream,
) -> TokenStream {
    let Header { attributes, visibility, name, .. } = header;
    let grammar = match compiled {
        Some((lowered, tables)) => tables::grammar(checked, lowered, tables, &quote!(__earley)),
        None => errors.clone(),
    };
    let runtime = from_inner_module(runtime);
    let rule_enum = rule_enum(checked);
    let parsers = parsers::parsers(header, checked, compiled);
    let summary = format!("The `{name}` grammar.");
    let default_docs = attributes.is_empty().then(|| quote!(#[doc = #summary]));
    quote! {
        #default_docs
        #attributes
        #visibility mod #name {
            use super::*;
            use #runtime as __earley;

            #notices

            /// The grammar, for recognizing text and for building trees.

            pub const GRAMMAR: __earley::Grammar = { #grammar };

            #rule_enum
            #parsers
        }
    }
}

/// The same path, as seen from one module further in.
fn from_inner_module(path: &TokenStream) -> TokenStream {
    let mut tokens = path.clone().into_iter().peekable();
    match tokens.peek().map(ToString::to_string).as_deref() {
        Some("self") => quote!(super).into_iter().chain(tokens.skip(1)).collect(),
        Some("super") => quote!(super::#path),
        _ => path.clone(),
    }
}

fn rule_enum(Checked { grammar, identifiers, .. }: &Checked) -> TokenStream {
    let mut seen = HashSet::new();
    let distinct: Vec<_> =
        identifiers.variants.iter().filter(|(_, variant)| seen.insert(variant.to_string())).collect();
    let variants: Vec<_> = distinct.iter().map(|(_, variant)| variant).collect();
    let rules = || distinct.iter().map(|(id, _)| &grammar[*id]);
    let (indices, of_index): (Vec<_>, Vec<_>) =
        identifiers.variants.iter().map(|(id, it)| (Literal::usize_unsuffixed(id.0), it)).unzip();
    let names = rules().map(|rule| rule.plain_name());
    let docs = rules().map(|rule| {
        let summary = format!("The rule `{}`.", rule.plain_name().replace('`', "'"));
        if rule.docs.is_empty() { quote!(#[doc = #summary]) } else { rule.docs.clone() }
    });
    quote! {
        /// The rules that make nodes.
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
        #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord)]
        #[allow(non_camel_case_types, clippy::upper_case_acronyms, clippy::enum_variant_names)]
        pub enum Rule {
            #(#docs #variants,)*
        }


        impl Rule {
            /// The rule of a node, or `None` if the node is from another grammar.
            #[must_use]
            pub fn of(node: __earley::Node<'_, '_>) -> ::core::option::Option<Self> {
                match __earley::__private::rule_of(node, &GRAMMAR) {
                    #(::core::option::Option::Some(#indices) => ::core::option::Option::Some(Self::#of_index),)*
                    _ => ::core::option::Option::None,
                }
            }

            /// The rule's name in the grammar, as its nodes give it.
            #[must_use]
            pub const fn name(self) -> &'static ::core::primitive::str {
                match self {
                    #(Self::#variants => #names,)*
                }
            }
        }

        impl ::core::convert::AsRef<::core::primitive::str> for Rule {
            fn as_ref(&self) -> &::core::primitive::str {
                self.name()
            }
        }
    }
}
