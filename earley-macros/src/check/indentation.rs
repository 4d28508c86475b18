//! Provides the terminals of `#![indentation]`, and checks that they stand only where a terminal can.

use super::lookaheads::Places;
use crate::model::{
    Alternative, CharSet, Class, Diagnostics, Expr, ExprKind, Grammar, Indentation, Lint, Name, Origin, Rule,
};

/// Adds a hidden token for each mark. No text matches it, so only the lines of the input make one.
pub fn add_marks(indentation: &Indentation, definitions: &mut Vec<Rule>, diagnostics: &mut Diagnostics) {
    let site = indentation.site;
    for name in Indentation::MARKS {
        for own in definitions.extract_if(.., |rule| rule.origin == Origin::Macro && rule.name.text == name) {
            diagnostics
                .error(own.name.site, format!("`#![indentation]` provides `{name}`; remove or rename this rule"));
        }
        let nothing = Class { set: CharSet::default(), is_bytes: false, written: name.to_owned() };
        let alternative = Alternative::of([Expr { kind: ExprKind::Class(nothing), site }], site);
        let rule = Rule::new(Name { text: name.to_owned(), site }, Origin::Macro, vec![alternative]);
        definitions.push(Rule { is_token: true, is_hidden: true, allowed: vec![Lint::UnusedRules], ..rule });
    }
}

pub fn check(grammar: &Grammar, places: &Places, diagnostics: &mut Diagnostics) {
    let Some(indentation) = &grammar.indentation else { return };
    let mark_in =
        |expr: &Expr| expr.rule().filter(|&rule| grammar.mark(rule).is_some()).map(|rule| &grammar[rule].name);
    for id in grammar.ids() {
        places.for_each_expr_in_lexemes(grammar, id, &mut |expr| {
            if let Some(name) = mark_in(expr) {
                let message = format!("`{name}` has no text, so it cannot be part of a token, a skipped rule or a `-`");
                diagnostics.error(expr.site, message);
            }
        });
    }
    for &id in grammar.skips.iter().chain(&grammar.starts).filter(|&&id| grammar.mark(id).is_some()) {
        let message = format!("`{}` has no text, so it can be neither skipped nor a start rule", grammar[id].name);
        diagnostics.error(indentation.site, message);
    }
}
