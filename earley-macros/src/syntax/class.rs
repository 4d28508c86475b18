//! Reads a class of characters or bytes.

use proc_macro2::{Group, TokenTree};
use syn::Lit;

use super::cursor::{Cursor, tokens_of};
use crate::model::{CharSet, Class, Diagnostics, Site};

/// A character or a byte, as a bound of a range.
struct Bound {
    value: u32,
    is_byte: bool,
    written: String,
}

struct Range {
    set: CharSet,
    is_bytes: bool,
    written: String,
}

type Problem = (Site, String);

pub fn parse(brackets: &Group, diagnostics: &mut Diagnostics) -> Option<Class> {
    let tokens = tokens_of(brackets.stream());
    let mut cursor = Cursor::new(&tokens, brackets.span());
    let is_negated = cursor.eat("^");
    let is_quoted =
        |token: &TokenTree| matches!(token, TokenTree::Literal(literal) if literal.to_string().ends_with(['\'', '"']));
    if !tokens.iter().any(is_quoted) {
        diagnostics.error(brackets.span(), advice_on_bare(&tokens[usize::from(is_negated)..], is_negated));
        return None;
    }

    let mut ranges = Vec::new();
    let mut is_sound = true;
    while ranges.is_empty() && is_sound || cursor.eat("|") {
        let stray =
            |cursor: Cursor<'_>| (cursor.span().into(), "expected `|` between the members of a class".to_owned());
        match range(&mut cursor)
            .and_then(|range| if cursor.is_at_end() || cursor.is_at("|") { Ok(range) } else { Err(stray(cursor)) })
        {
            Ok(range) => ranges.push(range),
            Err((site, message)) => {
                diagnostics.error(site, message);
                is_sound = false;
                while !cursor.is_at("|") && cursor.next().is_some() {}
            }
        }
    }
    is_sound
        .then(|| combine(&ranges, is_negated).map_err(|message| diagnostics.error(brackets.span(), message)).ok())?
}

fn combine(ranges: &[Range], is_negated: bool) -> Result<Class, &'static str> {
    let is_bytes = ranges[0].is_bytes;
    if ranges.iter().any(|range| range.is_bytes != is_bytes) {
        return Err("a class holds characters or bytes, not both; use two classes");
    }
    let mut set = CharSet::new(ranges.iter().flat_map(|range| range.set.ranges()).copied());
    if is_negated {
        set = if is_bytes { CharSet::of_bytes(0, 0xFF) } else { CharSet::any_char() }.without(&set);
    }
    let members: Vec<&str> = ranges.iter().map(|range| range.written.as_str()).collect();
    let written = format!("[{}{}]", if is_negated { "^ " } else { "" }, members.join(" | "));
    if set.is_empty() {
        Err("this class leaves out everything, so it matches nothing")
    } else {
        Ok(Class { set, is_bytes, written })
    }
}

fn range(cursor: &mut Cursor<'_>) -> Result<Range, Problem> {
    let start = *cursor;
    let first = bound(cursor)?;
    let sign = ["..=", "...", "..", "-"].into_iter().find(|sign| cursor.eat(sign));
    let second = sign.map(|_| bound(cursor)).transpose()?;
    let last = second.as_ref().unwrap_or(&first);
    let problem = match sign {
        Some(wrong @ ("..." | ".." | "-")) => {
            format!("a range is written with `..=`, not `{wrong}`; write `{}..={}`", first.written, last.written)
        }
        _ if first.is_byte != last.is_byte => {
            "a range runs from character to character, or from byte to byte".to_owned()
        }
        _ if first.value > last.value => {
            format!("this range is reversed; write `{}..={}`", last.written, first.written)
        }
        _ => {
            let set = if first.is_byte {
                CharSet::of_bytes(first.value as u8, last.value as u8)
            } else {
                CharSet::new([(first.value, last.value)])
            };
            let written = if sign.is_some() { format!("{}..={}", first.written, last.written) } else { first.written };
            return Ok(Range { set, is_bytes: first.is_byte, written });
        }
    };
    Err((cursor.site_since(start), problem))
}

fn bound(cursor: &mut Cursor<'_>) -> Result<Bound, Problem> {
    let site = cursor.span().into();
    match cursor.literal() {
        Some((Lit::Char(c), written)) if c.suffix().is_empty() => {
            Ok(Bound { value: c.value().into(), is_byte: false, written })
        }
        Some((Lit::Byte(b), written)) if b.suffix().is_empty() => {
            Ok(Bound { value: b.value().into(), is_byte: true, written })
        }
        Some((Lit::Str(text), _)) if (1..=16).contains(&text.value().chars().count()) => {
            let members: Vec<String> = text.value().chars().map(|c| format!("{c:?}")).collect();
            Err((
                site,
                format!(
                    "a class holds characters, not strings; write `{}`, or `( … )?` for an optional part",
                    members.join(" | ")
                ),
            ))
        }
        _ => Err((site, "expected a character in single quotes, or a byte as in `b'a'`".to_owned())),
    }
}

/// What to say about a class with no quotes in it, such as `[a-z_]`.
fn advice_on_bare(tokens: &[TokenTree], is_negated: bool) -> String {
    let text: Vec<char> = tokens.iter().flat_map(|token| token.to_string().chars().collect::<Vec<_>>()).collect();
    let mut rest = text.as_slice();
    let mut members = Vec::new();
    while let [first, after @ ..] = rest {
        rest = if let ['-', last, after @ ..] = after {
            members.push(format!("{first:?}..={last:?}"));
            after
        } else {
            members.push(format!("{first:?}"));
            after
        };
    }
    let quoted = format!(
        "the characters of a class go in single quotes; write `[{}{}]`",
        if is_negated { "^ " } else { "" },
        members.join(" | ")
    );
    match tokens {
        [] => "this class is empty; list its characters, as in `['a'..='z' | '_']`, or write `.` for any".to_owned(),
        [TokenTree::Ident(name)] if !is_negated => {
            format!("square brackets make a class of quoted characters; for an optional rule, write `{name}?`")
        }
        _ if members.len() > 16 => {
            "the characters of a class go in single quotes, as in `['a'..='z' | '_']`".to_owned()
        }
        _ => quoted,
    }
}
