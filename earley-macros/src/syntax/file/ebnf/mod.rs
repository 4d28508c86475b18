//! Reads BNF and EBNF, in whichever [`Dialect`] it is given.
//!
//! The dialects share most of their signs, and differ in a few: `[a-z]` is a class to the W3C and an option to
//! Wirth. So a file can often be read in the wrong one without an error. The reader therefore also counts
//! *misfits*, which look like another dialect, and notes *doubts*, which become warnings.

mod names;
mod space;
mod terminals;

use super::dialect::{Dialect, Square};
use super::notation::{Notation, Reading, new_rule};
use super::scanner::{Problem, Scanner};
use super::survey::{Survey, rule_number};
use crate::model::{Alternative, Doubt, Expr, ExprKind, Name, Origin, Rule, Word, limits};
use crate::syntax::too_nested;

pub struct Reader<'a> {
    dialect: &'a Dialect,
    survey: &'a Survey,
    /// Whether no attribute has said which signs are operators.
    doubts_operators: bool,
    is_among_terminals: bool,
    reading: Reading,
}

pub fn read(scanner: Scanner<'_>, dialect: &Dialect, survey: &Survey, doubts_operators: bool) -> Reading {
    Reader { dialect, survey, doubts_operators, is_among_terminals: false, reading: Reading::default() }.read(scanner)
}

/// The warning for a sign that is read in one of two ways. `signs` are those that go with it.
pub fn doubt_about(signs: &str, role: &str, operators: &str) -> String {
    let without: String = operators.chars().filter(|&it| !signs.contains(it)).collect();
    let (shown, with) = (signs.chars().next().unwrap_or_default(), format!("{without}{signs}"));
    let (read, other, kept, changed) =
        if without == operators { ("text", role, without, with) } else { (role, "text", with, without) };
    format!(
        "`{shown}` is read as {read}, but could be {other}; before the `include`, write `#[operators({kept:?})]` to keep it so, \
         or `#[operators({changed:?})]` to change it"
    )
}

impl Notation for Reader<'_> {
    fn reading(&mut self) -> &mut Reading {
        &mut self.reading
    }

    fn skip_space(&mut self, scanner: &mut Scanner<'_>) {
        self.skip_comments(scanner);
    }

    fn skip_between_rules(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        loop {
            self.skip_space(scanner);
            let start = *scanner;
            if scanner.eat("@terminals") {
                self.is_among_terminals = true;
            } else if scanner.eat("@pass") {
                let name = Name { text: "_pass".to_owned(), site: start.site() };
                let alternatives = self.alternatives(scanner, 0)?;
                self.reading.skips.push(name.clone());
                self.reading.rules.push(Rule::new(name, Origin::Bnf(start.file), alternatives));
            } else if !scanner.eat(";") {
                return Ok(());
            }
        }
    }

    fn head(&self, scanner: &mut Scanner<'_>) -> Result<Rule, Problem> {
        let (start, definer) = (*scanner, self.survey.definer);
        // On a line of its own, a number could be a class that ends the rule before.
        let has_number =
            self.dialect.standard.has_numbers && start.indentation().is_some() && rule_number(scanner).is_some();
        if has_number && scanner.text_since(start).contains('\n') && !self.survey.is_numbered {
            return start.unexpected("a rule name");
        }
        let name = self.defined_name(scanner)?;
        scanner.skip_blanks();
        if !scanner.eat(definer) {
            return scanner.unexpected(&format!("`{definer}`"));
        }
        Ok(Rule { is_token: self.is_among_terminals, ..new_rule(name, Origin::Bnf(scanner.file)) })
    }

    fn end_rule(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        if self.is_at_terminator(*scanner) {
            scanner.next();
        }
        Ok(())
    }

    fn eat_choice(&self, scanner: &mut Scanner<'_>) -> bool {
        let is_iso_bar = self.dialect.standard.has_commas && !scanner.is_at("/)") && !scanner.is_at("/*");
        !(self.dialect.is_bare() && scanner.is_at("||"))
            && (scanner.eat("|") || (is_iso_bar && (scanner.eat("/") || scanner.eat("!"))))
    }

    fn ends_sequence(&self, scanner: Scanner<'_>) -> bool {
        let is_closer = scanner.peek().is_some_and(|it| ")]}".contains(it) && !self.dialect.is_text(it));
        let is_first = scanner.indentation().is_some();
        // Other signs than `::=` are also terminals, so only their place tells.
        let may_begin_rule = is_first || (self.survey.definer == "::=" && !self.dialect.standard.has_commas);
        is_closer
            || (self.dialect.standard.has_commas && (scanner.is_at("/)") || scanner.is_at(":)")))
            || self.is_at_terminator(scanner)
            || (is_first && (scanner.is_at("@terminals") || scanner.is_at("@pass")))
            || (may_begin_rule && self.is_at_head(scanner))
    }

    fn element(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let start = *scanner;
        let mut expr = self.repeated(scanner, depth)?;
        while let Some(sign) = self.infix(scanner) {
            let is_alone = scanner.peek().is_none_or(|it| ",|".contains(it)) || self.ends_sequence(*scanner);
            expr = match (sign, expr.kind) {
                // ISO's way to say one or more is to take the empty sequence away.
                ("-", ExprKind::Repeat(repeat)) if is_alone && repeat.max.is_none() => {
                    repeat.item.repeated(1, None, None)
                }
                (_, kind) => self.combined(Expr { kind, site: start.site() }, sign, scanner, depth)?,
            };
            within_limit(&expr, start)?;
        }
        if self.dialect.standard.has_commas {
            self.skip_space(scanner);
            scanner.eat(",");
        }
        Ok(expr)
    }

    fn empty(&mut self, start: Scanner<'_>, end: Scanner<'_>) -> Result<Option<Expr>, Problem> {
        let (between, is_whole) = (end.text_since(start), self.is_after_definer(start));
        let comment = between.trim().strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/")).map(str::trim);
        if let Some(prose) =
            comment.filter(|it| is_whole && !end.is_at("|") && !matches!(*it, "empty" | "nothing" | "epsilon"))
        {
            let prose = prose.split_whitespace().collect::<Vec<_>>().join(" ");
            return Ok(Some(Expr { kind: ExprKind::Prose(prose), site: start.site() }));
        } else if is_whole && between.trim().is_empty() && between.contains('\n') && end.is_at("|") {
            if self.survey.has_leading_bars {
                return Ok(None);
            }
            let message = "this `|` is read as following an empty alternative, but could be mere layout; \
                write \"\" before it, or remove it, or write `#[allow(unclear_files)]` before the `include`";
            self.reading.doubts.push(Doubt::warning(end.site(), message));
        }
        // A comment that leaves an alternative empty was probably a terminal.
        self.reading.misfits +=
            usize::from(between.trim_start_matches([' ', '\t']).starts_with(['#', ';']) && between.contains('|'));
        Ok(Some(Expr::empty(start.site())))
    }

    fn finish_choice(&mut self, alternatives: Vec<Alternative>) -> Result<Vec<Alternative>, Problem> {
        terminals::with_ellipses_filled(alternatives, self.dialect.is_bare())
    }
}

fn within_limit(expr: &Expr, start: Scanner<'_>) -> Result<(), Problem> {
    if expr.depth() > 2 * limits::NESTING { start.problem(too_nested()) } else { Ok(()) }
}

impl Reader<'_> {
    fn is_after_definer(&self, scanner: Scanner<'_>) -> bool {
        scanner.previous().is_some_and(|it| self.survey.definer.ends_with(it))
    }

    fn is_at_terminator(&self, scanner: Scanner<'_>) -> bool {
        let is_sign = scanner.peek().is_some_and(|it| self.dialect.standard.terminators.contains(&it));
        is_sign && !scanner.is_at("..") && !self.dialect.is_bare()
    }

    fn doubt_operator(&mut self, at: Scanner<'_>, signs: &str, role: &str) {
        if self.doubts_operators && !self.dialect.is_bare() {
            let doubt = Doubt::warning(at.site(), doubt_about(signs, role, &self.dialect.operators));
            self.reading.doubts.push(doubt);
        }
    }

    /// Reads the sign of a difference or a range.
    fn infix(&mut self, scanner: &mut Scanner<'_>) -> Option<&'static str> {
        let mut ahead = *scanner;
        ahead.skip_blanks();
        let signs: &[&str] = if self.dialect.is_bare() { &[] } else { &["...", "..", "…", "-"] };
        let sign = signs.iter().copied().find(|sign| ahead.eat(sign))?;
        self.skip_space(&mut ahead);
        *scanner = ahead;
        Some(sign)
    }

    fn combined(&mut self, left: Expr, sign: &str, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let (site, right) = (left.site, self.repeated(scanner, depth)?);
        match terminals::range(&left, &right) {
            Some(range) => Ok(range),
            None if sign == "-" => Ok(Expr { kind: ExprKind::Difference(Box::new([left, right])), site }),
            None => Err((site, "a range goes from one character in quotes to a later one".to_owned())),
        }
    }

    /// An atom with the signs that repeat it.
    fn repeated(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let start = *scanner;
        let count = scanner.attempt(|scanner| {
            let count = scanner.take_while(|it| it.is_ascii_digit()).parse::<u32>().ok()?;
            scanner.skip_blanks();
            (self.dialect.standard.has_commas && scanner.eat("*")).then(|| scanner.skip_blanks()).map(|()| count)
        });
        let mut expr = self.atom(scanner, depth)?;
        while let Some(sign) = self.postfix(scanner) {
            expr = if sign == '?' { expr.optional() } else { expr.repeated((sign == '+').into(), None, None) };
            within_limit(&expr, start)?;
        }
        Ok(match count {
            Some(0) => Expr::empty(start.site()),
            Some(count) => expr.repeated(count, Some(count), None),
            None => expr,
        })
    }

    fn postfix(&mut self, scanner: &mut Scanner<'_>) -> Option<char> {
        let mut at = *scanner;
        at.skip_blanks_in_line();
        let (sign, mut after, is_tight) =
            (at.peek().filter(|&it| "*+?".contains(it))?, at, at.offset == scanner.offset);
        after.next();
        let is_special = sign == '?' && !is_tight && self.dialect.standard.has_commas;
        if !self.dialect.is_operator(sign) || is_special || (self.dialect.is_bare() && after.peek() == Some(sign)) {
            return None;
        }
        *scanner = after;
        let is_tight_after = after.peek().is_some_and(|it| !it.is_whitespace());
        after.skip_blanks_in_line();
        let has_operand_after =
            after.peek().is_some_and(|it| it.is_alphanumeric() || "<\"'(".contains(it)) && !self.is_at_head(after);
        // As in `<e>+<d>` and `<e> + <d>`. The W3C writes `(a)+b` for a repeat, so only BNF is in doubt.
        if has_operand_after && is_tight == is_tight_after && at.previous() != Some(')') {
            self.reading.misfits += usize::from(!is_tight && self.doubts_operators && !self.dialect.is_bare());
            if self.dialect.standard.square == Square::Either {
                self.doubt_operator(at, &sign.to_string(), "a repeat");
            }
        }
        Some(sign)
    }

    fn atom(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let (start, standard) = (*scanner, self.dialect.standard);
        let repeat = |expr: Expr| expr.repeated(0, None, None);
        if let Some(expr) = self.reference(scanner)? {
            return Ok(expr);
        } else if let Some(kind) = self.terminal(scanner)? {
            return Ok(Expr { kind, site: start.site() });
        }
        let opener = scanner.peek().filter(|&it| self.dialect.is_operator(it));
        match opener {
            _ if !self.dialect.is_bare() && (scanner.eat("/*") || scanner.eat("(*")) => {
                start.problem("this comment is never closed")
            }
            _ if standard.has_commas && scanner.eat("(/") => {
                self.group(scanner, start, "/)", depth).map(Expr::optional)
            }
            _ if standard.has_commas && scanner.eat("(:") => self.group(scanner, start, ":)", depth).map(repeat),
            Some('(') if scanner.eat("(") => self.group(scanner, start, ")", depth),
            Some('[') if scanner.eat("[") => self.group(scanner, start, "]", depth).map(Expr::optional),
            Some('{') if scanner.eat("{") => {
                let group = self.group(scanner, start, "}", depth)?;
                // In `{x}+` and `{x}?` the braces only group.
                let has_sign = scanner.peek().is_some_and(|it| "*+?".contains(it) && self.dialect.is_operator(it));
                if has_sign && !scanner.is_at("*") && !self.dialect.is_bare() {
                    let message = "braces repeat what they hold, so this sign adds nothing; if they should only group, \
                        write `( )`, or else write `#[allow(unclear_files)]` before the `include`";
                    self.reading.doubts.push(Doubt::warning(scanner.site(), message));
                }
                Ok(if has_sign && self.dialect.is_bare() { group } else { repeat(group) })
            }
            _ if self.dialect.is_bare() => self.bare_text(scanner),
            _ if scanner.peek().is_some_and(|it| self.dialect.is_text(it)) => {
                let text = scanner.next().into_iter().collect();
                Ok(Expr { kind: ExprKind::Word(Word { text, may_be_name: false }), site: start.site() })
            }
            _ if scanner.is_at(":") || scanner.is_at("=") => {
                let name = if self.survey.has_bracketed_names { "<name>" } else { "name" };
                scanner.problem(format!("a rule is defined as `{name} {} …`", self.survey.definer))
            }
            _ => scanner.unexpected("text in quotes, a rule name or a group"),
        }
    }
}
