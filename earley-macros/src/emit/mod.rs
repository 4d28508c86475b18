//! Writes tables, modules, actions and diagnostics as tokens.

mod actions;
mod diagnostics;
mod module;
mod parsers;
mod results;
mod tables;
mod types;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::automata::Tables;
use crate::check::Checked;
use crate::lower::Lowered;
use crate::model::Diagnostics;

/// The macro's output. `compiled` is `None` if there are errors.
pub fn expansion(checked: &Checked, compiled: Option<&(Lowered, Tables)>, diagnostics: &Diagnostics) -> TokenStream {
    let runtime = checked.grammar.runtime_path.clone().unwrap_or_else(|| quote!(::earley_runtime));
    let errors = diagnostics::errors(diagnostics);
    // As the value of a block, an error has every type, so nothing that uses the grammar complains.
    let errors = quote!(#(#errors);*);
    let warnings = diagnostics::warnings(diagnostics);
    // The compiler rebuilds the crate when a file that it has included changes.
    let files = diagnostics.files.iter().filter_map(|file| file.path.to_str()).map(Literal::string);
    let notices = quote!(#warnings #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*);
    match (&checked.grammar.header, compiled) {
        (Some(header), _) => module::module(header, checked, compiled, &runtime, &notices, &errors),
        (None, Some((lowered, tables))) => {
            let grammar = tables::grammar(checked, lowered, tables, &runtime);
            quote!({ #notices #grammar })
        }
        (None, None) => quote!({ #notices #errors }),
    }
}
