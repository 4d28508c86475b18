//! Writes errors and warnings so that the compiler shows them on the right tokens.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote_spanned;

use crate::model::{Diagnostic, Diagnostics};

/// One macro call for each error. The compiler underlines a call from its first token to its last.
pub fn errors(diagnostics: &Diagnostics) -> Vec<TokenStream> {
    let error = |&Diagnostic { first, last, ref message }: &Diagnostic| {
        let mut message = Literal::string(message);
        message.set_span(last);
        let mut call = quote_spanned!(first=> ::core::compile_error!);
        call.extend(quote_spanned!(last=> (#message)));
        call
    };
    diagnostics.errors.iter().map(error).collect()
}

/// A macro has no stable way to warn, so each warning is the use of a deprecated constant.
pub fn warnings(diagnostics: &Diagnostics) -> TokenStream {
    let warnings = diagnostics.warnings.iter().map(|(lint, Diagnostic { first, message, .. })| {
        let name = Ident::new(lint.name(), *first);
        quote::quote! {
            const _: () = {
                #[deprecated(note = #message)]
                #[allow(non_upper_case_globals)]
                const #name: () = ();
                #name
            };
        }
    });
    warnings.collect()
}
