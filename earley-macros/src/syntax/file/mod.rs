//! Reads the rules of an included file.

mod abnf;
mod bnf;
mod core_rules;
mod decode;
mod scanner;

use std::path::{Path, PathBuf};

use proc_macro2::Span;
use scanner::Scanner;

use crate::model::{Diagnostics, Document, Expr, ExprKind, FileId, Name, Rule, SourceFile, limits};

#[derive(Default)]
pub struct IncludeOptions {
    /// Whether numeric values are bytes and not code points.
    pub octets: bool,
    /// Names in the file, each with the name that it is to have instead.
    pub renamings: Vec<(Name, Name)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Abnf,
    Bnf,
}

fn format_of(path: &str) -> Option<Format> {
    match Path::new(path).extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "abnf" => Some(Format::Abnf),
        "bnf" => Some(Format::Bnf),
        _ => None,
    }
}

pub fn has_known_extension(path: &str) -> bool {
    format_of(path).is_some()
}

pub fn include(
    name: &str,
    span: Span,
    options: &IncludeOptions,
    document: &mut Document,
    diagnostics: &mut Diagnostics,
) {
    let path = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(name);
    let path = std::path::absolute(&path).unwrap_or(path);
    let format = match format_of(name) {
        Some(Format::Bnf) if options.octets => {
            Err("`#[octets]` applies to the numeric values of ABNF, and a BNF file has none".to_owned())
        }
        Some(format) => Ok(format),
        None => Err("the file's name must end in `.abnf` or `.bnf`, which says how to read it".to_owned()),
    };
    match format.and_then(|format| Ok((format, load(&path)?))) {
        Ok((format, bytes)) => read(
            SourceFile { name: name.to_owned(), path, text: String::new(), span },
            &bytes,
            format,
            options,
            document,
            diagnostics,
        ),
        Err(message) => {
            diagnostics.error(span, message);
            document.is_partial = true;
        }
    }
}

fn load(path: &Path) -> Result<Vec<u8>, String> {
    let cannot_read = |cause: &dyn std::fmt::Display| format!("cannot read {path:?}: {cause}");
    match std::fs::metadata(path) {
        Ok(metadata) if !metadata.is_file() => Err(cannot_read(&"it is not a file")),
        Ok(metadata) if metadata.len() > limits::FILE_BYTES => {
            Err(cannot_read(&format!("it is larger than {} MiB", limits::FILE_BYTES >> 20)))
        }
        Ok(_) => std::fs::read(path).map_err(|error| cannot_read(&error)),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Err(format!(
            "there is no file at {path:?}; a relative path starts from the folder of the crate's Cargo.toml"
        )),
        Err(error) => Err(cannot_read(&error)),
    }
}

/// Adds the rules in `bytes`, which are the contents of `source`.
pub fn read(
    mut source: SourceFile,
    bytes: &[u8],
    format: Format,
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
    diagnostics.files.push(source);

    let scanner = Scanner::new(&text, file);
    let mut rules = match format {
        Format::Abnf => abnf::rules(scanner, options.octets, diagnostics),
        Format::Bnf => bnf::rules(scanner, diagnostics),
    };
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
        document.core_rules.push((file, core_rules::core_rules(options.octets, span.into())));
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
