//! Reads `regex("…")` as the expression with the same language.

use proc_macro2::Group;
use regex_syntax::ast;
use regex_syntax::hir::{self, Hir, HirKind};

use super::cursor::{Cursor, tokens_of};
use crate::model::{Alternative, CharSet, Class, Diagnostics, Expr, ExprKind, Folding, Literal, Site, Until};

const LONGEST_PATTERN: usize = 10_000;
const MOST_GROUPS: u32 = 32;

pub fn parse(arguments: &Group, diagnostics: &mut Diagnostics) -> ExprKind {
    let tokens = tokens_of(arguments.stream());
    let mut cursor = Cursor::new(&tokens, arguments.span());
    let site = cursor.span().into();
    let pattern = cursor.string().filter(|_| cursor.is_at_end());
    let body = pattern
        .ok_or_else(|| "`regex` takes one string, as in `regex(r\"\\w+\")`".to_owned())
        .and_then(|pattern| read(&pattern, site));
    match body {
        Ok(body) => ExprKind::Pattern { written: format!("regex({})", tokens[0]), body: Box::new(body) },
        Err(message) => {
            diagnostics.error(site, message);
            ExprKind::Invalid
        }
    }
}

fn read(pattern: &str, site: Site) -> Result<Expr, String> {
    if pattern.len() > LONGEST_PATTERN {
        return Err(format!("this regex is longer than {LONGEST_PATTERN} bytes; split it into rules"));
    }
    let describe = |what: &dyn std::fmt::Display, at: &regex_syntax::ast::Span| {
        format!("bad regex: {what}, at character {}", pattern[..at.start.offset].chars().count() + 1)
    };
    // The parser counts a group, the choice and the sequence in it, and a repeat of it, as a level each.
    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(4 * (MOST_GROUPS + 1)).build();
    let hir = parser.parse(pattern).map_err(|error| match &error {
        regex_syntax::Error::Parse(error) if matches!(error.kind(), ast::ErrorKind::NestLimitExceeded(_)) => {
            format!("this regex is nested more than {MOST_GROUPS} deep; split it into rules")
        }
        regex_syntax::Error::Translate(error) if *error.kind() == hir::ErrorKind::InvalidUtf8 => {
            "a regex matches characters; write a raw byte outside it, as in `b\"\\xFF\"` or `[b'\\x80'..=b'\\xFF']`"
                .to_owned()
        }
        regex_syntax::Error::Parse(error) => describe(error.kind(), error.span()),
        regex_syntax::Error::Translate(error) => describe(error.kind(), error.span()),
        _ => format!("bad regex: {error}"),
    })?;
    convert(&hir, site)
}

fn convert(hir: &Hir, site: Site) -> Result<Expr, String> {
    let convert_all = |parts: &[Hir]| parts.iter().map(|part| convert(part, site)).collect::<Result<Vec<_>, _>>();
    let kind = match hir.kind() {
        HirKind::Empty => return Ok(Expr::empty(site)),
        HirKind::Look(_) => {
            return Err("a regex in a grammar cannot have anchors or word boundaries; remove them, \
                 or write `![…]` after the regex"
                .to_owned());
        }
        HirKind::Capture(capture) => return convert(&capture.sub, site),
        HirKind::Concat(parts) => return Ok(Expr::sequence(with_lazy_repeats_closed(convert_all(parts)?), site)),
        HirKind::Repetition(repetition) => {
            let mut expr = convert(&repetition.sub, site)?.repeated(repetition.min, repetition.max, None);
            if let ExprKind::Repeat(repeat) = &mut expr.kind {
                repeat.is_lazy = !repetition.greedy && repetition.max != Some(repetition.min);
            }
            return Ok(expr);
        }
        HirKind::Alternation(parts) => {
            ExprKind::Group(convert_all(parts)?.into_iter().map(|part| Alternative::of([part], site)).collect())
        }
        HirKind::Literal(literal) => {
            ExprKind::Literal(Literal::of_text(&String::from_utf8_lossy(&literal.0), Folding::None))
        }
        HirKind::Class(class) => {
            let set = match class {
                hir::Class::Unicode(class) => CharSet::of_unicode(class),
                hir::Class::Bytes(class) => {
                    CharSet::new(class.iter().map(|range| (range.start().into(), range.end().into())))
                }
            };
            if set.is_empty() {
                return Err("a class in this regex matches nothing".to_owned());
            }
            ExprKind::Class(Class { written: set.to_string(), set, is_bytes: false })
        }
    };
    Ok(Expr { kind, site })
}

/// A lazy repeat before a literal stops at the literal's first occurrence.
fn with_lazy_repeats_closed(mut parts: Vec<Expr>) -> Vec<Expr> {
    for index in (1..parts.len()).rev() {
        let [filler, closer] = &mut parts[index - 1..=index] else { continue };
        if let (ExprKind::Repeat(repeat), ExprKind::Literal(_)) = (&mut filler.kind, &closer.kind)
            && std::mem::take(&mut repeat.is_lazy)
        {
            filler.kind = ExprKind::Until(Box::new(Until { filler: Some(filler.clone()), closer: closer.clone() }));
            parts.remove(index);
        }
    }
    parts
}
