//! The `grammar!` macro. Depend on `earley-runtime`, which re-exports it and runs what it makes.

#![forbid(unsafe_code)]

mod automata;
mod check;
mod emit;
mod lower;
mod model;
mod syntax;
#[cfg(test)]
mod tests;

use proc_macro2::{Span, TokenStream};

use automata::{Settings, Tables};
use check::Checked;
use lower::Lowered;
use model::Diagnostics;

/// Checks a context-free grammar at compile time, and compiles it to static tables.
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into()).into()
}

fn expand(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let document = syntax::parse(input, &mut diagnostics);
    let checked = check::check(document, &mut diagnostics);
    let compiled = compile(&checked, Settings::TUNED, &mut diagnostics);
    emit::expansion(&checked, compiled.as_ref(), &diagnostics)
}

/// `None` if there were errors already, or there are now.
fn compile(checked: &Checked, settings: Settings, diagnostics: &mut Diagnostics) -> Option<(Lowered, Tables)> {
    diagnostics.errors.is_empty().then_some(())?;
    let outcome = lower::lower(checked).and_then(|lowered| Ok((automata::compile(&lowered, settings)?, lowered)));
    let (tables, lowered) = outcome
        .map_err(|refusal| diagnostics.error(refusal.site.unwrap_or(Span::call_site().into()), refusal.message))
        .ok()?;
    for name in tables.empty_starts.iter().map(|&start| &checked.grammar[checked.grammar.starts[start]].name) {
        diagnostics.error(name.site, format!("`{name}` derives nothing: its differences, lookaheads, precedence or longest matches rule out every sentence"));
    }
    diagnostics.errors.is_empty().then_some((lowered, tables))
}
