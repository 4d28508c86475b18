//! The `grammar!` macro. Depend on `earley-runtime`, which re-exports it and runs what it makes.

#![forbid(unsafe_code)]

mod ambiguity;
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
use lower::{Lowered, Refusal};
use model::{Diagnostics, Level, Rule};

/// Checks a context-free grammar at compile time, and compiles it to static tables.
///
/// Without a header, the macro is a constant of type `Grammar`:
///
/// ```
/// # use earley_macros::grammar;
/// static BALANCED: earley_runtime::Grammar = grammar! { A ::= "" | "0" A "1"; };
/// assert!(BALANCED.recognize("0011").is_ok());
/// ```
///
/// With one, it is a module with `GRAMMAR`, a `Rule` enum, and a function for each `pub` rule that has a type:
///
/// ```
/// # use earley_macros::grammar;
/// grammar! {
///     pub grammar calc;
///     #![skip(Space)]
///
///     pub Expr -> i64 ::= Number | "(" Expr ")"
///         || a:Expr "*" b:Expr => { a * b }
///         || a:Expr "+" b:Expr => { a + b };
///     #[token] Number -> i64 ::= digits:$(['0'..='9']+) =>? { digits.parse() };
///     Space ::= ' '+;
/// }
///
/// fn main() {
///     assert_eq!(calc::expr("2 * (3 + 4)"), Ok(14));
/// }
/// ```
///
/// | Written | Meaning |
/// |---|---|
/// | `A ::= x y \| z;` | A rule. Choice is unordered, the `;` is optional, and the first rule is the start |
/// | `<a-b c>` | A name that is not an identifier |
/// | `"text"`, `'c'`, `""`, `"any case"i`, `b"\xFF"` | Literals |
/// | `['a'..='z' \| '_']`, `[^ '"']`, `.` | One character in a class, outside it, or any |
/// | `regex(r"\p{L}\w*")` | The language of a regex |
/// | `x?` `x*` `x+` `x{2,5}` `x ** ","` `x ++ ","` `( … )` | Repetition, lists and groups |
/// | `Word - Keyword`, `until("*/")` | A difference, and text up to the first closer |
/// | `!['a'..='z']`, `&"x"` | Lookahead of one character, or under longest match of one terminal |
/// | `\|\|`, `#[right]`, `#[nonassoc]` | A looser precedence level, and how it associates |
/// | `#[token] A`, `_a`, `pub A` | A leaf, a rule with no node, and a further start rule |
/// | `-> T`, `x:A`, `$( … )`, `x:@`, `=> { … }`, `=>? { … }` | A type, a binding, the text, the span, and actions |
/// | `#[label = "a term"] A`, `#[fallback(value)] A` | How errors name a rule, and its value where recovery has repaired it |
/// | `List(X) ::= …`, `List(Expr)` | A rule with parameters, and a use of it |
/// | `grammar calc<'a>(arena: &'a Arena);`, `#![error(E)]` | Arguments for the actions, and the parsers' error type |
/// | `include "file.abnf";` | Rules from an ABNF, BNF or EBNF file |
/// | `#![start(A)]`, `#![skip(A)]` | Start rules, and skipped text |
/// | `#![longest_match]`, `#[no_skip] A` | Terminals as programming languages read them, and a rule with no gaps |
/// | `#![indentation]`, `#![indentation(except("(" ")"))]` | The terminals `NEWLINE`, `INDENT` and `DEDENT` |
/// | `#![token(a)]`, `#![hidden(a)]` | Marks for included rules |
/// | `#![warn(ambiguity)]`, `#![deny(ambiguity)]` | A search for a sentence with two trees. With a header, it warns by default |
/// | `#![allow(unused_rules, cycles)]`, `#![crate = ::path]` | Silenced warnings, and a renamed runtime |
///
/// The manual, in the repository's `docs` folder, has the exact rules.
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into()).into()
}

fn expand(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let document = syntax::parse(input, &mut diagnostics);
    let checked = check::check(document, &mut diagnostics);
    let compiled = compile(&checked, Settings::TUNED, &mut diagnostics);
    if let Some((_, tables)) = &compiled {
        ambiguity::check(&checked, tables, &mut diagnostics);
    }
    diagnostics.deny(|lint| checked.grammar.levels.of(lint) == Some(Level::Deny));
    emit::expansion(&checked, compiled.as_ref().filter(|_| diagnostics.errors.is_empty()), &diagnostics)
}

/// `None` if there were errors already, or there are now.
fn compile(checked: &Checked, settings: Settings, diagnostics: &mut Diagnostics) -> Option<(Lowered, Tables)> {
    if !diagnostics.errors.is_empty() {
        return None;
    }
    let outcome = lower::lower(checked).and_then(|lowered| Ok((automata::compile(&lowered, settings)?, lowered)));
    let report = |Refusal { site, message }| match (site, check::largest_rule(&checked.grammar, &checked.facts)) {
        (None, Some(Rule { name, .. })) => {
            diagnostics.error(name.site, format!("{message}. Its largest rule is `{name}`"))
        }
        _ => diagnostics.error(site.unwrap_or(Span::call_site().into()), message),
    };
    let (tables, lowered) = outcome.map_err(report).ok()?;
    for name in tables.empty_starts.iter().map(|&start| &checked.grammar[checked.grammar.starts[start]].name) {
        diagnostics.error(
            name.site,
            format!(
                "`{name}` derives nothing: its differences, lookaheads, \
                 precedence or longest matches rule out every sentence"
            ),
        );
    }
    diagnostics.errors.is_empty().then_some((lowered, tables))
}
