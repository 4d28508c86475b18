//! Resolves names, and finds all that is wrong with a grammar.

mod actions;
mod closers;
mod definitions;
mod facts;
mod files;
mod identifiers;
mod indentation;
mod lookaheads;
mod names;
mod nesting;
mod operands;
mod precedence;
mod size;
mod templates;
mod warnings;
mod wide_choices;

pub use facts::Facts;
pub use identifiers::Identifiers;
pub use size::largest_rule;

use crate::model::{Diagnostics, Document, Grammar};

/// A grammar with what the checks found out. It is sound only if they reported no error.
pub struct Checked {
    pub grammar: Grammar,
    pub facts: Facts,
    pub identifiers: Identifiers,
}

pub fn check(mut document: Document, diagnostics: &mut Diagnostics) -> Checked {
    let unused_templates = templates::expand(&mut document, diagnostics);
    let (is_partial, has_implicit_start) = (document.is_partial, document.starts.is_empty());
    let mut grammar = names::resolve(document, diagnostics);
    files::apply_ignore_case(&mut grammar);
    wide_choices::merge_all(&mut grammar);
    precedence::mark_operands(&mut grammar);
    let facts = Facts::new(&grammar);
    if !is_partial {
        names::report_missing(&grammar, &facts, diagnostics);
    }
    files::report_doubts(&grammar, &facts, diagnostics);
    if has_implicit_start {
        files::check_implicit_start(&grammar, &facts, diagnostics);
    }
    facts::report_unproductive(&grammar, &facts, diagnostics);
    precedence::check(&grammar, diagnostics);

    let places = lookaheads::Places::new(&grammar);
    lookaheads::check(&grammar, &facts, &places, diagnostics);
    indentation::check(&grammar, &places, diagnostics);
    operands::check(&grammar, &facts, diagnostics);
    closers::check(&grammar, &facts, &places, diagnostics);
    actions::check(&grammar, diagnostics);
    size::check(&grammar, &facts, diagnostics);
    let identifiers = Identifiers::new(&grammar, &facts, diagnostics);
    // An error often leaves a rule unused, and saying so would only be noise.
    if diagnostics.errors.is_empty() {
        warnings::report(&grammar, &facts, &unused_templates, diagnostics);
    }
    Checked { grammar, facts, identifiers }
}
