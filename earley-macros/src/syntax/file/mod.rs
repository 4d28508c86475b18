//! Reads the rules of an included file.

mod abnf;
mod core_rules;
mod decode;
mod detect;
mod dialect;
mod ebnf;
mod notation;
mod options;
pub mod path;
mod scanner;
mod signs;
mod survey;

use proc_macro2::Span;

pub use dialect::OPERATORS;
pub use options::{Format, IncludeOptions, Terminals, Units};
use scanner::Scanner;

use crate::model::{Diagnostics, Document, Expr, ExprKind, FileId, Name, Rule, SourceFile};

pub fn include(
    name: Result<String, String>,
    span: Span,
    options: &IncludeOptions,
    document: &mut Document,
    diagnostics: &mut Diagnostics,
) {
    let loaded = name.and_then(|name| {
        let path = path::absolute(&name);
        Ok((path::load(&path)?, SourceFile { name, path, text: String::new(), span }))
    });
    match loaded {
        Ok((bytes, source)) => read(source, &bytes, options, document, diagnostics),
        Err(message) => {
            diagnostics.error(span, message);
            document.is_partial = true;
        }
    }
}

/// Why the attributes do not go with the file, if they do not.
fn misplaced_attribute(format: Format, options: &IncludeOptions) -> Option<&'static str> {
    let is_for_bnf = options.terminals.is_some() || options.operators.is_some() || options.has_escapes.is_some();
    match format {
        Format::Abnf if is_for_bnf => Some("ABNF fixes how terminals are written, so it takes no attribute for that"),
        Format::Abnf => None,
        _ => options
            .units
            .map(|_| "`#[octets]` and `#[code_points]` apply to the numeric values of ABNF, and this file is not ABNF"),
    }
}

/// Adds the rules in `bytes`, which are the contents of `source`.
pub fn read(
    mut source: SourceFile,
    bytes: &[u8],
    options: &IncludeOptions,
    document: &mut Document,
    diagnostics: &mut Diagnostics,
) {
    let (file, span, errors_before) = (FileId(diagnostics.files.len()), source.span, diagnostics.errors.len());
    source.text = decode::decode(bytes).unwrap_or_else(|cause| {
        diagnostics.error(span, format!("cannot read {:?}: {cause}", source.name));
        String::new()
    });
    let text = decode::without_page_breaks(&source.text);
    let named = Format::of_extension(&source.name);
    diagnostics.files.push(source);
    let (format, reading) = detect::read(Scanner::new(&text, file), named, options);
    match misplaced_attribute(format, options) {
        Some(message) => diagnostics.error(span, message),
        None => reading.problems.into_iter().for_each(|(site, message)| diagnostics.error(site, message)),
    }
    let mut rules = reading.rules;
    for rule in &mut rules {
        rule.caseless = options.caseless;
        rule.allowed.extend(&options.allowed);
    }
    document.skips.extend(reading.skips);
    if rules.is_empty() && diagnostics.errors.len() == errors_before {
        diagnostics.error(span, "the file has no rules");
    }
    if diagnostics.errors.len() > errors_before {
        document.is_partial = true;
    } else {
        rename(&mut rules, &options.renamings, format, diagnostics);
    }
    document.definitions.extend(rules);
    if format == Format::Abnf {
        document.core_rules.push((file, core_rules::core_rules(options.units == Some(Units::Octets), span.into())));
    }
}

fn rename(rules: &mut [Rule], renamings: &[(Name, Name)], format: Format, diagnostics: &mut Diagnostics) {
    fn in_references(expr: &mut Expr, rename: &mut impl FnMut(&mut Name)) {
        if let ExprKind::Reference { name, .. } = &mut expr.kind {
            rename(name);
        }
        expr.parts_mut().into_iter().for_each(|part| in_references(part, rename));
    }

    let mut is_used = vec![false; renamings.len()];
    let mut rename = |name: &mut Name| {
        let is_same = |old: &Name| {
            if format == Format::Abnf { old.text.eq_ignore_ascii_case(&name.text) } else { old.text == name.text }
        };
        if let Some(index) = renamings.iter().position(|(old, _)| is_same(old)) {
            name.text.clone_from(&renamings[index].1.text);
            is_used[index] = true;
        }
    };
    for rule in rules {
        rename(&mut rule.name);
        rule.alternatives
            .iter_mut()
            .flat_map(|alternative| &mut alternative.elements)
            .for_each(|element| in_references(&mut element.expr, &mut rename));
    }
    for ((old, _), _) in renamings.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        diagnostics.error(old.site, format!("the file has no rule `{old}` to rename"));
    }
}
