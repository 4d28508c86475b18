//! Tells a file's dialect, by reading all of it in each that it could be.
//!
//! `a = b, c;` is ISO's only, but `a = b;` is also ABNF with an empty comment. The reading with the fewest
//! errors wins, then the one with the fewest misfits, and then the likelier for the file's name and signs.

use super::dialect::{Dialect, OPERATORS};
use super::notation::Reading;
use super::options::{Format, IncludeOptions, Terminals};
use super::scanner::Scanner;
use super::survey::Survey;
use super::{abnf, ebnf, signs};
use crate::model::{Doubt, Expr, ExprKind, Site};

struct Detector<'a> {
    start: Scanner<'a>,
    survey: Survey,
    options: &'a IncludeOptions,
}

fn first_expr(reading: &Reading, test: impl Fn(&Expr) -> bool) -> Option<Site> {
    let mut first = None;
    for rule in &reading.rules {
        rule.for_each_expr(&mut |expr| first = first.or(test(expr).then_some(expr.site)));
    }
    first
}

/// Gives a doubt to the rule that its place is in.
fn attach(reading: &mut Reading, doubt: Doubt) {
    let offset = |site| if let Site::File { offset, .. } = site { offset } else { 0 };
    if let Some(rule) = reading.rules.iter_mut().rfind(|rule| offset(rule.name.site) <= offset(doubt.site)) {
        rule.doubts.push(doubt);
    }
}

/// `named` is what the file's name suggests.
pub fn read(start: Scanner<'_>, named: Option<Format>, options: &IncludeOptions) -> (Format, Reading) {
    let detector = Detector { start, survey: Survey::new(start), options };
    let mut best: Option<(Format, Reading)> = None;
    for format in options.format.map_or_else(|| detector.candidates(named), |format| vec![format]) {
        let reading = detector.read_as(format);
        let flaws = detector.flaws(&reading);
        let is_flawless = flaws == (0, 0);
        best = best.filter(|(_, known)| detector.flaws(known) <= flaws).or(Some((format, reading)));
        if is_flawless {
            break;
        }
    }
    best.expect("there is always a candidate")
}

impl Detector<'_> {
    /// The errors and the misfits. One error may hide many rules, and counts for each.
    fn flaws(&self, Reading { rules, problems, misfits, .. }: &Reading) -> (usize, usize) {
        let hidden = if problems.is_empty() { 0 } else { self.survey.names.len().saturating_sub(rules.len()) };
        (problems.len() + hidden, *misfits)
    }

    fn candidates(&self, named: Option<Format>) -> Vec<Format> {
        use Format::{Abnf, Bnf, Iso, W3c, Wirth};
        let mut candidates = match self.survey.definer {
            _ if self.survey.has_bracketed_names && !self.survey.names.is_empty() => vec![Bnf, Iso],
            // `a = "x" | "y"` is then a slip in ABNF. As BNF it would silently stop ignoring case.
            "=" if named == Some(Abnf) && !self.ends_its_rules() => return vec![Abnf],
            "=" if named == Some(Wirth) => vec![Wirth, Iso, Abnf, Bnf],
            "=" if self.ends_its_rules() => vec![Iso, Wirth, Abnf, Bnf],
            "=" => vec![Abnf, Bnf, Wirth, Iso],
            _ if self.ends_its_rules() => vec![W3c, Bnf, Wirth, Iso],
            _ => vec![W3c, Bnf],
        };
        if named == Some(Abnf) || self.options.units.is_some() {
            candidates.insert(0, Abnf);
        }
        candidates
    }

    /// Whether about as many lines end in `;` or `.` as there are rules.
    fn ends_its_rules(&self) -> bool {
        let is_end = |line: &str| {
            line.split("(*")
                .flat_map(|it| it.split("//"))
                .next()
                .is_some_and(|it| it.trim_end().ends_with([';', '.']) && !it.trim_start().starts_with("; "))
        };
        2 * self.start.rest().lines().filter(|line| is_end(line)).count()
            > self.survey.names.len().min(self.start.rest().lines().count())
    }

    fn read_as(&self, format: Format) -> Reading {
        if format == Format::Abnf {
            return abnf::read(self.start, self.options.units);
        }
        let mut dialect = Dialect::new(format);
        dialect.operators = self.options.operators.clone().unwrap_or(dialect.operators);
        match self.options.terminals {
            Some(Terminals::Bare) => return self.read_bare(dialect),
            None if matches!(format, Format::Bnf | Format::W3c) => {}
            _ => return self.read_escapes(&dialect, format),
        }
        let (quoted, text) = (self.read_escapes(&dialect, format), self.start.rest());
        let has_class = first_expr(&quoted, |it| matches!(it.kind, ExprKind::Class(_) | ExprKind::Prose(_))).is_some();
        let has_terminals = has_class || signs::has_strings(text) || text.contains("#x");
        // Almost anything can be read as bare terminals, so a slip must not be taken for them.
        let may_be_bare = match self.survey.has_bracketed_names {
            true => self.flaws(&quoted) != (0, 0) && (!signs::has_strings(text) || !signs::quotes(text).is_empty()),
            false => !has_terminals && self.survey.definer != "=" && !self.survey.is_numbered,
        };
        match format {
            Format::Bnf if may_be_bare => {
                Some(self.read_bare(dialect)).filter(|it| it.problems.len() <= quoted.problems.len()).unwrap_or(quoted)
            }
            _ => Reading { misfits: quoted.misfits + usize::from(may_be_bare), ..quoted },
        }
    }

    fn read_in(&self, dialect: &Dialect) -> Reading {
        ebnf::read(self.start, dialect, &self.survey, self.options.operators.is_none())
    }

    /// A backslash is itself, unless the file can only be read with escapes.
    fn read_escapes(&self, dialect: &Dialect, format: Format) -> Reading {
        let with = |has_escapes| self.read_in(&Dialect { has_escapes, ..dialect.clone() });
        let mut plain = with(self.options.has_escapes == Some(true));
        let has_backslash = |expr: &Expr| match &expr.kind {
            ExprKind::Literal(literal) => literal.units.contains(&'\\'.into()),
            ExprKind::Class(class) => class.written.contains('\\'),
            _ => false,
        };
        let is_settled =
            self.options.has_escapes.is_some() || (self.options.format == Some(Format::W3c) && format == Format::W3c);
        // Go writes its lone backslash in backquotes, which have no escapes.
        if is_settled || !self.start.rest().replace("`\\`", "").contains('\\') {
            return plain;
        }
        let mut escaped = with(true);
        let site = first_expr(&plain, has_backslash).filter(|_| self.flaws(&plain) == self.flaws(&escaped));
        let Some(site) = site else { return if self.flaws(&escaped) < self.flaws(&plain) { escaped } else { plain } };
        // Classic BNF has no escapes. Whoever writes classes, ranges or bare names knows them.
        let is_classic =
            self.survey.has_bracketed_names && first_expr(&plain, |it| matches!(it.kind, ExprKind::Class(_))).is_none();
        let (reading, read, kept, changed) = if is_classic {
            (&mut plain, "itself", "no_escapes", "escapes")
        } else {
            (&mut escaped, "an escape", "escapes", "no_escapes")
        };
        let message = format!(
            "a backslash is read as {read}; before the `include`, write `#[{kept}]` to keep it so, or `#[{changed}]` to change it"
        );
        attach(reading, Doubt::warning(site, message));
        std::mem::take(reading)
    }

    fn read_bare(&self, dialect: Dialect) -> Reading {
        let dialect = Dialect { terminals: Terminals::Bare, ..dialect };
        let quotes = signs::quotes(self.start.rest());
        let (operators, mut doubts) = match &self.options.operators {
            Some(operators) => (operators.clone(), Vec::new()),
            None => signs::operators(&self.read_in(&Dialect { operators: quotes.clone(), ..dialect.clone() }), &quotes),
        };
        let has_quotes = operators.contains(['"', '\'']);
        let dialect = Dialect { operators, ..dialect };
        let mut reading = if has_quotes { self.read_escapes(&dialect, Format::Bnf) } else { self.read_in(&dialect) };
        let is_settled =
            |text: &str| OPERATORS.contains(text) && (!doubts.is_empty() || self.options.operators.is_some());
        let stray = first_expr(&reading, |expr| matches!(&expr.kind, ExprKind::Word(word) if !is_settled(&word.text)));
        if let Some(site) = stray.filter(|_| has_quotes && self.options.terminals.is_none()) {
            let message = "this is read as text, though other terminals have quotes; before the `include`, \
                write `#[terminals(bare)]` to keep it so, or `#[terminals(quoted)]` to take words for the names of rules";
            doubts.push(Doubt::warning(site, message));
        }
        doubts.into_iter().for_each(|doubt| attach(&mut reading, doubt));
        reading
    }
}
