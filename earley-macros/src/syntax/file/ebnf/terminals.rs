//! Reads strings, classes, ranges, prose, and terminals without quotes.

use super::Reader;
use super::space::is_at_code_point;
use crate::model::{Alternative, CharSet, Class, Expr, ExprKind, Folding, Literal, Word};
use crate::syntax::file::dialect::Square;
use crate::syntax::file::scanner::{Problem, Scanner};
use crate::syntax::file::survey::{bare_name, is_name_char};

fn literal(text: &str) -> ExprKind {
    ExprKind::Literal(Literal::of_text(text, Folding::None))
}

fn class(set: CharSet) -> ExprKind {
    ExprKind::Class(Class { written: set.to_string(), set, is_bytes: false })
}

fn text_of(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Literal(literal) => literal.text(),
        ExprKind::Word(word) => Some(word.text.clone()),
        _ => None,
    }
}

fn character_of(expr: &Expr) -> Option<u32> {
    text_of(expr)?.parse::<char>().ok().map(u32::from)
}

/// The characters from one to a later one.
pub(super) fn range(first: &Expr, last: &Expr) -> Option<Expr> {
    let (from, to) = (character_of(first)?, character_of(last)?);
    (from < to).then(|| Expr { kind: class(CharSet::new([(from, to)])), site: first.site })
}

fn is_ellipsis(expr: &Expr) -> bool {
    text_of(expr).is_some_and(|text| matches!(text.as_str(), "..." | ".." | "…"))
}

/// Reads `a | b | … | z`, and among bare terminals `a … z`.
pub(super) fn with_ellipses_filled(
    mut alternatives: Vec<Alternative>,
    is_bare: bool,
) -> Result<Vec<Alternative>, Problem> {
    let is_alike = |first: &Expr, last: &Expr| {
        let kinds = |it: &Expr| {
            character_of(it).and_then(char::from_u32).map(|it| (it.is_numeric(), it.is_lowercase(), it.is_uppercase()))
        };
        kinds(first) == kinds(last) && kinds(first) != Some((false, false, false))
    };
    for index in 0..alternatives.len() {
        let only = |index: usize| alternatives.get(index).and_then(Alternative::only);
        let is_marker = |expr: &Expr| {
            matches!(&expr.kind, ExprKind::Literal(it) if it.written == "…") || (is_bare && is_ellipsis(expr))
        };
        let filled = match (index.checked_sub(1).and_then(only), &alternatives[index].elements[..], only(index + 1)) {
            (_, [first, dots, last], _) if is_marker(&dots.expr) && is_alike(&first.expr, &last.expr) => {
                range(&first.expr, &last.expr)
            }
            (Some(first), [dots], Some(last)) if is_marker(&dots.expr) && (!is_bare || is_alike(first, last)) => {
                let between = CharSet::new(
                    character_of(first).zip(character_of(last)).map(|(from, to)| (from + 1, to.saturating_sub(1))),
                );
                (!between.is_empty()).then(|| Expr { kind: class(between), site: dots.expr.site })
            }
            _ => None,
        };
        let stray = alternatives[index].exprs().find(|expr| !is_bare && is_marker(expr)).map(|dots| dots.site);
        match (filled, stray) {
            (Some(expr), _) => alternatives[index] = Alternative::of([expr], alternatives[index].site),
            (None, Some(dots)) => {
                return Err((dots, "these dots must stand between two characters, the earlier one first".to_owned()));
            }
            (None, None) => {}
        }
    }
    Ok(alternatives)
}

fn code_point(scanner: &mut Scanner<'_>) -> Result<u32, Problem> {
    let start = *scanner;
    let _ = scanner.eat("#x") || scanner.eat("#");
    let value = u32::from_str_radix(scanner.take_while(|it| it.is_ascii_hexdigit()), 16)
        .ok()
        .filter(|&it| it <= char::MAX.into());
    value.map_or_else(|| start.problem("this is past the last code point, #x10FFFF"), Ok)
}

/// What follows a backslash.
fn escaped(scanner: &mut Scanner<'_>) -> Option<char> {
    let number = |scanner: &mut Scanner<'_>, length| {
        let digits = scanner.rest().get(..length).filter(|it| it.chars().all(|it| it.is_ascii_hexdigit()))?;
        scanner.offset += length;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    };
    match scanner.next()? {
        'x' => number(scanner, 2),
        'u' => number(scanner, 4),
        'U' => number(scanner, 8),
        letter @ ('n' | 'r' | 't' | 'f' | 'v' | '0') => "nrtfv0".find(letter).map(|at| b"\n\r\t\x0C\x0B\0"[at].into()),
        sign => sign.is_ascii_punctuation().then_some(sign),
    }
}

impl Reader<'_> {
    pub(super) fn terminal(&mut self, scanner: &mut Scanner<'_>) -> Result<Option<ExprKind>, Problem> {
        let (start, standard, is_bare) = (*scanner, self.dialect.standard, self.dialect.is_bare());
        Ok(Some(match scanner.peek() {
            Some(quote @ ('"' | '\'')) if self.dialect.is_operator(quote) => {
                let text = self.string(scanner, quote)?;
                ExprKind::Literal(Literal { is_single_quoted: quote == '\'', ..Literal::of_text(&text, Folding::None) })
            }
            Some('`') if standard.doubles_quotes && scanner.eat("`") => literal(scanner.enclosed('`', start)?),
            Some('?') if standard.has_commas && scanner.eat("?") => {
                let text = scanner.take_while(|it| it != '?');
                if !scanner.eat("?") {
                    return start.problem("this special sequence has no closing ?");
                }
                ExprKind::Prose(text.split_whitespace().collect::<Vec<_>>().join(" "))
            }
            Some('#') if standard.has_numbers && !is_bare && is_at_code_point(*scanner, false) => {
                match char::from_u32(code_point(scanner)?) {
                    Some(character) => literal(character.encode_utf8(&mut [0; 4])),
                    None => return start.problem("this value is a surrogate, which UTF-8 cannot encode"),
                }
            }
            Some('[') if (is_bare || !self.dialect.is_text('[')) && self.is_at_class(start) => self.class(scanner)?,
            Some('ε' | 'ϵ')
                if scanner.attempt(|it| bare_name(it).filter(|name| name.chars().count() == 1)).is_some() =>
            {
                literal("")
            }
            _ if !is_bare && (scanner.eat("...") || scanner.eat("…")) => {
                ExprKind::Literal(Literal { written: "…".to_owned(), ..Literal::of_text("…", Folding::None) })
            }
            _ => return Ok(None),
        }))
    }

    fn string(&mut self, scanner: &mut Scanner<'_>, quote: char) -> Result<String, Problem> {
        let (start, sign) = (*scanner, quote.to_string());
        let stands_alone =
            |after: Scanner<'_>| after.peek().is_none_or(|it| it.is_whitespace() || "|)]},;.".contains(it));
        for (written, meant) in [(sign.repeat(4), quote), (sign.repeat(3), quote), (format!("{quote}\n{quote}"), '\n')]
        {
            if scanner.attempt(|it| (it.eat(&written) && stands_alone(*it)).then_some(())).is_some() {
                return Ok(meant.into());
            }
        }
        scanner.next();
        let mut text = String::new();
        loop {
            let plain = *scanner;
            text += scanner.take_while(|it| {
                it != quote
                    && it != '\n'
                    && it != char::REPLACEMENT_CHARACTER
                    && (it != '\\' || !self.dialect.has_escapes)
            });
            if scanner.eat("\\") {
                text.push(escaped(scanner).map_or_else(
                    || start.problem("this string has an unknown escape; `#[no_escapes]` reads a backslash as itself"),
                    Ok,
                )?);
            } else if !scanner.eat(&sign) {
                return { plain }.enclosed(quote, start).map(str::to_owned);
            } else if self.dialect.standard.doubles_quotes && !text.is_empty() && scanner.eat(&sign) {
                text.push(quote);
            } else {
                break;
            }
        }
        if text.split(['<', '>']).skip(1).step_by(2).any(|name| self.survey.names.contains(name))
            && text.starts_with(' ')
        {
            self.doubt_operator(start, &sign, "a quote");
        }
        Ok(text)
    }

    /// Whether what stands in square brackets can be read as an option, and whether as a class.
    fn looks_of(&self, inside: &str) -> (bool, bool) {
        let is_name = |word: &str| {
            self.survey.names.contains(word) && !(word.len() == 1 && inside.len() > 1 && !inside.contains(' '))
        };
        let has_string = ['"', '\''].into_iter().any(|quote| {
            inside.trim_start().starts_with(quote)
                && inside.split(quote).nth(2).is_some()
                && !inside.contains(&quote.to_string().repeat(2))
        });
        let has_bracketed = inside
            .split_once('<')
            .and_then(|(_, rest)| rest.split_once('>'))
            .is_some_and(|(name, _)| name.contains(char::is_alphabetic));
        let is_word = |word: &str| {
            word.len() > 3
                && word.chars().all(|it| it.is_lowercase() || it == '_')
                && word.contains(['a', 'e', 'i', 'o', 'u'])
        };
        let has_name =
            inside.split(|it: char| !is_name_char(it) && it != '-').any(|word| is_name(word) || is_word(word));
        let has_range = inside
            .as_bytes()
            .windows(5)
            .chain([inside.as_bytes()])
            .any(|it| matches!(it, [a, b'-', b] | [a, b'-', b, _, b'-'] if a < b));
        let is_surely_class = inside.starts_with('^') || inside.starts_with("#x") || has_range;
        (
            !is_surely_class && (has_string || has_bracketed || has_name),
            is_surely_class || !inside.contains([' ', '\t', '(', '{']),
        )
    }

    fn is_at_class(&mut self, scanner: Scanner<'_>) -> bool {
        let inside = scanner.line()[1..].split_once(']').map(|(inside, _)| inside);
        let (is_option, is_class) = inside.map_or((true, false), |inside| self.looks_of(inside));
        match self.dialect.standard.square {
            _ if self.dialect.is_bare() => {
                !is_option && inside.is_some_and(|it| it.len() > 2 && is_class && it[1..].contains('-'))
            }
            Square::Either => is_class && !is_option && inside != Some(""),
            square => {
                self.reading.misfits += usize::from(square == Square::Class && is_option && !scanner.is_at("[http"));
                square == Square::Class
            }
        }
    }

    fn class(&mut self, scanner: &mut Scanner<'_>) -> Result<ExprKind, Problem> {
        let (start, mut ranges) = (*scanner, Vec::new());
        scanner.next();
        // Specifications link to each other's rules in this way.
        if scanner.is_at("http://") || scanner.is_at("https://") {
            let link = scanner.enclosed(']', start)?;
            scanner.take_while(is_name_char);
            return Ok(ExprKind::Prose(link.to_owned()));
        }
        let is_negated = scanner.eat("^");
        let member = |scanner: &mut Scanner<'_>| match scanner.peek() {
            None | Some('\n') => start.problem("this class has no closing ] on its line"),
            Some(char::REPLACEMENT_CHARACTER) => scanner.unexpected(""),
            Some('#') if is_at_code_point(*scanner, true) => code_point(scanner),
            Some('\\') if self.dialect.has_escapes && scanner.eat("\\") => {
                escaped(scanner).map_or_else(|| start.problem("this class has an unknown escape"), |it| Ok(it.into()))
            }
            _ => Ok(scanner.next().map_or(0, u32::from)),
        };
        while ranges.is_empty() || !scanner.eat("]") {
            let (at, first) = (*scanner, member(scanner)?);
            let last = if !scanner.is_at("-]") && scanner.eat("-") { member(scanner)? } else { first };
            if first > last {
                return at.problem("this range is reversed");
            }
            ranges.push((first, last));
        }
        let set = if is_negated { CharSet::any_char().without(&CharSet::new(ranges)) } else { CharSet::new(ranges) };
        if set.is_empty() {
            return start.problem("this class matches nothing");
        }
        Ok(ExprKind::Class(Class { set, is_bytes: false, written: scanner.text_since(start).to_owned() }))
    }

    /// A terminal without quotes. It runs up to a blank, a name or an operator, and a bracket or a comma is one by itself.
    pub(super) fn bare_text(&mut self, scanner: &mut Scanner<'_>) -> Result<Expr, Problem> {
        const SOLITARY: &str = "()[]{},;";
        let start = *scanner;
        let first = match scanner.peek() {
            Some(first) if !(first.is_control() || "\u{FFFD}“”‘’".contains(first)) => first,
            _ => return scanner.unexpected("a terminal"),
        };
        scanner.next();
        while let Some(next) = scanner.peek().filter(|_| !SOLITARY.contains(first)) {
            let is_apart = !self.survey.has_bracketed_names && is_name_char(next) != is_name_char(first);
            let is_operator = (next == '|' || (next != '#' && self.dialect.is_operator(next))) && next != first;
            if next.is_whitespace()
                || next == '\u{FFFD}'
                || SOLITARY.contains(next)
                || is_operator
                || is_apart
                || self.is_at_bracketed_name(*scanner)
            {
                break;
            }
            scanner.next();
        }
        let text = scanner.text_since(start);
        let ends = ["...", "..", "…", "-"].into_iter().filter_map(|dots| text.split_once(dots));
        let ends = ends.filter_map(|(first, last)| first.parse::<char>().ok().zip(last.parse::<char>().ok()));
        let mut ends = ends.filter(|&(first, last)| first < last && first.is_alphanumeric() && last.is_alphanumeric());
        let word = || ExprKind::Word(Word { text: text.to_owned(), may_be_name: !self.survey.has_bracketed_names });
        let kind = ends.next().map_or_else(word, |(first, last)| class(CharSet::new([(first.into(), last.into())])));
        Ok(Expr { kind, site: start.site() })
    }
}
