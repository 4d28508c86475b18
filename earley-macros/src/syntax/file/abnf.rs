//! Reads ABNF: RFC 5234, the strings of RFC 7405, and the lists of RFC 9110.

use super::scanner::{Notation, Problem, Scanner};
use crate::model::{CharSet, Class, Diagnostics, Expr, ExprKind, Folding, Literal, Name, Origin, Rule, Site};

pub fn rules(scanner: Scanner<'_>, octets: bool, diagnostics: &mut Diagnostics) -> Vec<Rule> {
    Abnf { octets, indentation: 0 }.rules(scanner, Origin::Abnf(scanner.file), diagnostics)
}

const WRONG_DEFINER: &str = "an ABNF rule is defined with `=` alone";

struct Abnf {
    octets: bool,
    /// That of the line on which the current rule begins.
    indentation: usize,
}

fn rule_name(scanner: &mut Scanner<'_>) -> Option<Name> {
    let site = scanner.site();
    scanner.peek().filter(char::is_ascii_alphabetic)?;
    Some(Name { text: scanner.take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_').to_owned(), site })
}

impl Notation for Abnf {
    const CHOICE: &str = "/";

    fn skip_space(scanner: &mut Scanner<'_>) {
        scanner.skip_blanks();
        while scanner.eat(";") {
            scanner.skip_line();
            scanner.skip_blanks();
        }
    }

    fn head(scanner: &mut Scanner<'_>) -> Result<(Name, bool), Problem> {
        let start = *scanner;
        let Some(name) = rule_name(scanner) else {
            return if scanner.eat("<") {
                start.problem("this looks like BNF; name the file `.bnf`")
            } else {
                scanner.unexpected("a rule name")
            };
        };
        let mut ahead = *scanner;
        Self::skip_space(&mut ahead);
        if ahead.eat("=") {
            *scanner = ahead;
            Ok((name, scanner.eat("/")))
        } else if ahead.peek() == Some(':') {
            start.problem(WRONG_DEFINER)
        } else {
            start.problem(format!("expected `=` after the rule name `{}`; a comment starts with `;`", name.text))
        }
    }

    fn ends_sequence(scanner: Scanner<'_>) -> bool {
        scanner.indentation().is_some() && Self::is_at_head(scanner)
    }

    fn begin_rule(&mut self, at: Scanner<'_>) {
        self.indentation = at.indentation().unwrap_or(0);
    }

    fn element(&self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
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
    fn atom(&self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let start = *scanner;
        let kind = if let Some(name) = rule_name(scanner) {
            return Ok(Expr::reference(name));
        } else if scanner.eat("(") {
            return self.group(scanner, start, ")", depth);
        } else if scanner.eat("[") {
            return self.group(scanner, start, "]", depth).map(Expr::optional);
        } else if scanner.eat("<") {
            ExprKind::Prose(prose(scanner, start)?)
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

    fn numeric(&self, scanner: &mut Scanner<'_>, start: Scanner<'_>) -> Result<ExprKind, Problem> {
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
            let set =
                if self.octets { CharSet::of_bytes(first as u8, last as u8) } else { CharSet::new([(first, last)]) };
            return match set.is_empty() {
                _ if first > last => start.problem("this range is reversed"),
                true => start.problem("this range holds only surrogates, which UTF-8 cannot encode"),
                false => Ok(ExprKind::Class(Class {
                    set,
                    is_bytes: self.octets,
                    written: scanner.text_since(start).to_owned(),
                })),
            };
        }
        while scanner.eat(".") {
            values.push(self.value(scanner, radix)?);
        }
        if !self.octets && values.iter().any(|&value| char::from_u32(value).is_none()) {
            return start.problem("this value is a surrogate, which UTF-8 cannot encode");
        }
        let units = values
            .into_iter()
            .map(|value| if self.octets { CharSet::unit_of_byte(value as u8) } else { value })
            .collect();
        let mut literal = Literal { units, folding: Folding::None, written: scanner.text_since(start).to_owned() };
        // Whoever reads a syntax error knows the characters, and not their numbers.
        if let Some(text) = literal.text() {
            literal.written = format!("{text:?}");
        }
        Ok(ExprKind::Literal(literal))
    }

    fn value(&self, scanner: &mut Scanner<'_>, radix: u32) -> Result<u32, Problem> {
        let start = *scanner;
        let digits = scanner.take_while(|c| c.is_digit(radix));
        if digits.is_empty() || scanner.peek().is_some_and(|c| c.is_ascii_alphanumeric()) {
            return scanner.unexpected(&format!("a digit of base {radix}"));
        }
        match u32::from_str_radix(digits, radix).unwrap_or(u32::MAX) {
            0x100.. if self.octets => {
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

/// RFCs wrap long prose values over lines, so the words are joined with single spaces.
fn prose(scanner: &mut Scanner<'_>, start: Scanner<'_>) -> Result<String, Problem> {
    let mut words = Vec::new();
    loop {
        words.extend(scanner.take_while(|c| c != '>' && c != '\n').split_whitespace());
        if scanner.eat(">") {
            return Ok(words.join(" "));
        }
        scanner.skip_blanks();
        if scanner.peek().is_none() || Abnf::is_at_head(*scanner) {
            return start.problem("this prose value has no closing >");
        }
    }
}
