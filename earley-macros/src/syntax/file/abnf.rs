//! Reads ABNF: RFC 5234, the strings of RFC 7405, and the lists of RFC 9110.

use super::notation::{Notation, Reading, new_rule};
use super::options::Units;
use super::scanner::{Problem, Scanner};
use crate::model::{CharSet, Class, Doubt, Expr, ExprKind, Folding, Literal, Name, Origin, Rule, Site};

pub fn read(scanner: Scanner<'_>, units: Option<Units>) -> Reading {
    Abnf { units, indentation: 0, reading: Reading::default() }.read(scanner)
}

const WRONG_DEFINER: &str = "an ABNF rule is defined with `=` alone";

struct Abnf {
    units: Option<Units>,
    /// That of the line on which the current rule begins.
    indentation: usize,
    reading: Reading,
}

fn skip_space(scanner: &mut Scanner<'_>) {
    scanner.skip_blanks();
    while scanner.eat(";") {
        scanner.skip_line();
        scanner.skip_blanks();
    }
}

fn rule_name(scanner: &mut Scanner<'_>) -> Option<Name> {
    let site = scanner.site();
    scanner.peek().filter(char::is_ascii_alphabetic)?;
    Some(Name { text: scanner.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_').to_owned(), site })
}

impl Notation for Abnf {
    fn reading(&mut self) -> &mut Reading {
        &mut self.reading
    }

    fn skip_space(&mut self, scanner: &mut Scanner<'_>) {
        skip_space(scanner);
    }

    /// Some RFCs go on with a rule by a `=/` with no name before it.
    fn eat_choice(&self, scanner: &mut Scanner<'_>) -> bool {
        scanner.eat("/") || (scanner.is_at("=/") && scanner.indentation().is_some() && scanner.eat("=/"))
    }

    fn empty(&mut self, start: Scanner<'_>, _: Scanner<'_>) -> Result<Option<Expr>, Problem> {
        start.problem("this alternative is empty; write \"\" to match the empty string")
    }

    fn head(&self, scanner: &mut Scanner<'_>) -> Result<Rule, Problem> {
        let start = *scanner;
        let Some(name) = rule_name(scanner) else {
            return if scanner.eat("<") {
                start.problem("an ABNF rule's name stands without angle brackets")
            } else {
                scanner.unexpected("a rule name")
            };
        };
        let mut ahead = *scanner;
        skip_space(&mut ahead);
        if ahead.eat("=") {
            *scanner = ahead;
            Ok(Rule { is_extension: scanner.eat("/"), ..new_rule(name, Origin::Abnf(scanner.file)) })
        } else if ahead.peek() == Some(':') {
            start.problem(WRONG_DEFINER)
        } else {
            start.problem(format!("expected `=` after the rule name `{}`; a comment starts with `;`", name.text))
        }
    }

    fn ends_sequence(&self, scanner: Scanner<'_>) -> bool {
        matches!(scanner.peek(), Some(')' | ']' | '}')) || (scanner.indentation().is_some() && self.is_at_head(scanner))
    }

    fn begin_rule(&mut self, at: Scanner<'_>) {
        self.indentation = at.indentation().unwrap_or(0);
    }

    fn element(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let start = *scanner;
        let starts_with_word = scanner.peek().is_some_and(|c| c.is_ascii_alphanumeric());
        if starts_with_word && scanner.indentation().is_some_and(|own| own <= self.indentation) {
            let mut ahead = start;
            let has_name = rule_name(&mut ahead).is_some();
            ahead.skip_blanks_in_line();
            if has_name && ahead.eat(":") {
                return start.problem(WRONG_DEFINER);
            }
            return scanner.problem(
                "this line is not a rule; indent it to continue the rule above, \
                 or start it with `;` to make it a comment",
            );
        }
        let count = |scanner: &mut Scanner<'_>| {
            Some(scanner.take_while(|c| c.is_ascii_digit()))
                .filter(|digits| !digits.is_empty())
                .map(|digits| digits.parse().unwrap_or(u32::MAX))
        };
        let min = count(scanner);
        let is_list = scanner.eat("#");
        let max = if is_list || scanner.eat("*") { count(scanner) } else { min };
        if scanner.text_since(start).is_empty() {
            return self.atom(scanner, depth);
        }
        let follows_element = start.previous().is_some_and(|it| it.is_ascii_alphanumeric() || "\")]>".contains(it));
        if scanner.text_since(start) == "*" && follows_element && scanner.peek().is_none_or(char::is_whitespace) {
            const CAUSE: &str = "in ABNF, `*` repeats what comes after it";
            if scanner.line().trim().is_empty() {
                return start.problem(format!("{CAUSE}; move it before what it repeats"));
            }
            let advice = "if that is not meant, move it, or else write `#[allow(unclear_files)]` before the `include`";
            self.reading.doubts.push(Doubt::warning(start.site(), format!("{CAUSE}; {advice}")));
        }
        scanner.skip_blanks_in_line();
        let item = Expr { site: start.site(), ..self.atom(scanner, depth)? };
        match (min.unwrap_or(0), max) {
            (min, Some(max)) if min > max => {
                start.problem(format!("this repeat is reversed: {min} is more than {max}"))
            }
            (_, Some(0)) => Ok(Expr::empty(start.site())),
            (min, max) => Ok(item.repeated(min, max, is_list.then(|| list_separator(start.site())))),
        }
    }
}

/// `OWS "," OWS`, as RFC 9110 has senders write it.
fn list_separator(site: Site) -> Expr {
    let blank = Class { set: CharSet::new([(0x09, 0x09), (0x20, 0x20)]), is_bytes: false, written: "OWS".to_owned() };
    let blanks = Expr { kind: ExprKind::Class(blank), site }.repeated(0, None, None);
    let comma = Expr { kind: ExprKind::Literal(Literal::of_text(",", Folding::None)), site };
    Expr::sequence([blanks.clone(), comma, blanks], site)
}

impl Abnf {
    fn reads_octets(&self) -> bool {
        self.units == Some(Units::Octets)
    }

    /// RFCs define the surrogates only to say that they are left out.
    fn surrogate(&mut self, start: Scanner<'_>, what: &str) -> Result<ExprKind, Problem> {
        self.reading.doubts.push(Doubt::error(start.site(), format!("this {what}, which UTF-8 cannot encode")));
        Ok(ExprKind::Invalid)
    }

    fn atom(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let start = *scanner;
        let kind = if let Some(name) = rule_name(scanner) {
            return Ok(Expr::reference(name));
        } else if scanner.eat("(") {
            return self.group(scanner, start, ")", depth);
        } else if scanner.eat("[") {
            return self.group(scanner, start, "]", depth).map(Expr::optional);
        } else if scanner.eat("<") {
            ExprKind::Prose(self.prose(scanner, start)?)
        } else if scanner.eat("\"") || scanner.eat("%i\"") {
            string(scanner, start, Folding::Ascii)?
        } else if scanner.eat("%s\"") {
            string(scanner, start, Folding::None)?
        } else if scanner.eat("%") {
            self.numeric(scanner, start)?
        } else {
            return match scanner.peek() {
                Some('|') => scanner.problem("ABNF separates alternatives with `/`, not `|`"),
                Some('\'') => scanner.problem("ABNF strings take double quotes; `%s\"…\"` keeps the case"),
                Some('=') => scanner.problem("a rule must start on a line of its own"),
                _ => scanner.unexpected("a rule name, a string, a value or a group"),
            };
        };
        Ok(Expr { kind, site: start.site() })
    }

    fn numeric(&mut self, scanner: &mut Scanner<'_>, start: Scanner<'_>) -> Result<ExprKind, Problem> {
        let Some((_, radix)) = [("b", 2), ("d", 10), ("x", 16)].into_iter().find(|(letter, _)| scanner.eat(letter))
        else {
            let mut ahead = *scanner;
            return if ahead.eat("s") || ahead.eat("i") {
                ahead.unexpected("a string")
            } else {
                scanner.unexpected("`b`, `d`, `x`, `s` or `i` after `%`")
            };
        };
        let mut values = vec![self.value(scanner, radix)?];
        if scanner.eat("-") {
            let (first, last) = (values[0], self.value(scanner, radix)?);
            let set = if self.reads_octets() {
                CharSet::of_bytes(first as u8, last as u8)
            } else {
                CharSet::new([(first, last)])
            };
            if self.units.is_none() && matches!((first, last), (0x80 | 0x90 | 0xA0, 0xBF)) {
                let message = "this looks like a byte of UTF-8, but is read as the characters with these numbers; \
                    write `#[octets]` before the `include` to read bytes, or `#[code_points]` to keep it so";
                self.reading.doubts.push(Doubt::warning(start.site(), message));
            }
            return match set.is_empty() {
                _ if first > last => start.problem("this range is reversed"),
                true => self.surrogate(start, "range holds only surrogates"),
                false => Ok(ExprKind::Class(Class {
                    set,
                    is_bytes: self.reads_octets(),
                    written: scanner.text_since(start).to_owned(),
                })),
            };
        }
        while scanner.eat(".") {
            values.push(self.value(scanner, radix)?);
        }
        if !self.reads_octets() && values.iter().any(|&value| char::from_u32(value).is_none()) {
            return self.surrogate(start, "value is a surrogate");
        }
        let units = values
            .into_iter()
            .map(|value| if self.reads_octets() { CharSet::unit_of_byte(value as u8) } else { value })
            .collect();
        let mut literal =
            Literal { units, written: scanner.text_since(start).to_owned(), ..Literal::of_text("", Folding::None) };
        // Whoever reads a syntax error knows the characters, and not their numbers.
        if let Some(text) = literal.text() {
            literal.written = format!("{text:?}");
        }
        Ok(ExprKind::Literal(literal))
    }

    /// RFCs wrap long prose values over lines, so the words are joined with single spaces.
    fn prose(&self, scanner: &mut Scanner<'_>, start: Scanner<'_>) -> Result<String, Problem> {
        let mut words = Vec::new();
        loop {
            words.extend(scanner.take_while(|c| c != '>' && c != '\n').split_whitespace());
            if scanner.eat(">") {
                return Ok(words.join(" "));
            }
            scanner.skip_blanks();
            if scanner.peek().is_none() || self.is_at_head(*scanner) {
                return start.problem("this prose value has no closing >");
            }
        }
    }

    fn value(&self, scanner: &mut Scanner<'_>, radix: u32) -> Result<u32, Problem> {
        let start = *scanner;
        let digits = scanner.take_while(|c| c.is_digit(radix));
        if digits.is_empty() || scanner.peek().is_some_and(|c| c.is_ascii_alphanumeric()) {
            return scanner.unexpected(&format!("a digit of base {radix}"));
        }
        match u32::from_str_radix(digits, radix).unwrap_or(u32::MAX) {
            0x100.. if self.reads_octets() => {
                start.problem("this value is more than an octet can hold; remove `#[octets]` to read code points")
            }
            0x11_0000.. => start.problem("this value is past the last code point, %x10FFFF"),
            value => Ok(value),
        }
    }
}

fn string(scanner: &mut Scanner<'_>, start: Scanner<'_>, folding: Folding) -> Result<ExprKind, Problem> {
    let mut inside = *scanner;
    let text = scanner.enclosed('"', start)?;
    inside.take_while(|c| (' '..='~').contains(&c) && c != '"');
    match inside.peek() {
        Some('“' | '”') => inside.unexpected(""),
        Some(other) if other != '"' => inside.problem(format!(
            "an ABNF string holds printable ASCII only; write {other:?} as %x{:02X}",
            u32::from(other)
        )),
        _ => Ok(ExprKind::Literal(Literal {
            written: scanner.text_since(start).to_owned(),
            ..Literal::of_text(text, folding)
        })),
    }
}
