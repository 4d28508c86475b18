//! What the notations of all grammar files share: rules, alternatives and groups.

use super::scanner::{Problem, Scanner};
use crate::model::{Alternative, Doubt, Expr, ExprKind, Name, Origin, Rule, Site, limits};
use crate::syntax::too_nested;

/// A file that has more is not read to its end.
const MOST_PROBLEMS: usize = 100;

/// A file as one notation reads it.
#[derive(Default)]
pub struct Reading {
    pub rules: Vec<Rule>,
    pub problems: Vec<Problem>,
    /// The rules that `@pass` names.
    pub skips: Vec<Name>,
    /// What the current rule raises, until it ends.
    pub doubts: Vec<Doubt>,
    /// How many things can be read in this notation, but look like another.
    pub misfits: usize,
}

pub trait Notation {
    fn reading(&mut self) -> &mut Reading;

    /// Skips blanks and comments.
    fn skip_space(&mut self, scanner: &mut Scanner<'_>);

    /// Skips all that may stand between two rules.
    fn skip_between_rules(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        self.skip_space(scanner);
        Ok(())
    }

    /// Reads a rule's name and the sign that defines it. The rule has no alternatives yet.
    fn head(&self, scanner: &mut Scanner<'_>) -> Result<Rule, Problem>;

    fn begin_rule(&mut self, _at: Scanner<'_>) {}

    /// Reads what ends a rule.
    fn end_rule(&mut self, _: &mut Scanner<'_>) -> Result<(), Problem> {
        Ok(())
    }

    /// Reads the sign between two alternatives, if it is there.
    fn eat_choice(&self, scanner: &mut Scanner<'_>) -> bool;

    /// Whether a sequence stops here, for a reason other than a choice or the end of the file.
    fn ends_sequence(&self, scanner: Scanner<'_>) -> bool;

    fn element(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem>;

    /// What an alternative with no element means. It lies between the two places.
    fn empty(&mut self, start: Scanner<'_>, end: Scanner<'_>) -> Result<Option<Expr>, Problem>;

    /// A last look at the alternatives of a rule or a group.
    fn finish_choice(&mut self, alternatives: Vec<Alternative>) -> Result<Vec<Alternative>, Problem> {
        Ok(alternatives)
    }

    fn read(mut self, mut scanner: Scanner<'_>) -> Reading
    where
        Self: Sized,
    {
        while self.reading().problems.len() < MOST_PROBLEMS {
            let outcome = match self.skip_between_rules(&mut scanner) {
                Ok(()) if scanner.peek().is_none() => break,
                outcome => outcome.and_then(|()| self.rule(&mut scanner)),
            };
            if let Err(problem) = outcome {
                self.skip_to_next_rule(&mut scanner, problem.0);
                self.reading().problems.push(problem);
            }
        }
        std::mem::take(self.reading())
    }

    /// A rule with a problem is still defined, so that its uses cause no further errors.
    fn rule(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        self.begin_rule(*scanner);
        let rule = self.head(scanner)?;
        let body = self.alternatives(scanner, 0).and_then(|body| match scanner.peek() {
            Some(')' | ']' | '}') => scanner.problem("this bracket closes nothing"),
            _ => self.end_rule(scanner).map(|()| body),
        });
        let (site, reading) = (rule.name.site, self.reading());
        let (alternatives, outcome) = match body {
            Ok(alternatives) => (alternatives, Ok(())),
            Err(problem) => (vec![Alternative::of([Expr::invalid(site)], site)], Err(problem)),
        };
        reading.rules.push(Rule { alternatives, doubts: std::mem::take(&mut reading.doubts), ..rule });
        outcome
    }

    fn skip_to_next_rule(&mut self, scanner: &mut Scanner<'_>, fault: Site) {
        let is_past_fault =
            |scanner: Scanner<'_>| matches!(fault, Site::File { offset, .. } if scanner.offset >= offset);
        while scanner.peek().is_some() && !(is_past_fault(*scanner) && self.is_at_head(*scanner)) {
            scanner.skip_line();
            self.skip_space(scanner);
        }
    }

    fn is_at_head(&self, mut scanner: Scanner<'_>) -> bool {
        self.head(&mut scanner).is_ok()
    }

    fn alternatives(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Vec<Alternative>, Problem> {
        let mut alternatives = Vec::new();
        loop {
            let (after_sign, mut exprs) = (*scanner, Vec::new());
            self.skip_space(scanner);
            while !(scanner.peek().is_none() || self.eat_choice(&mut { *scanner }) || self.ends_sequence(*scanner)) {
                exprs.push(self.element(scanner, depth)?);
                self.skip_space(scanner);
            }
            if exprs.is_empty() {
                exprs.extend(self.empty(after_sign, *scanner)?);
            }
            alternatives.extend(exprs.first().map(|first| first.site).map(|site| Alternative::of(exprs, site)));
            if !self.eat_choice(scanner) {
                return self.finish_choice(alternatives);
            }
        }
    }

    /// The alternatives after an opening bracket, which stood at `opened`.
    fn group(
        &mut self,
        scanner: &mut Scanner<'_>,
        opened: Scanner<'_>,
        close: &str,
        depth: usize,
    ) -> Result<Expr, Problem> {
        if depth >= limits::NESTING {
            return opened.problem(too_nested());
        }
        let alternatives = self.alternatives(scanner, depth + 1)?;
        if !scanner.eat(close) {
            return opened.problem(format!("this bracket has no closing {close}"));
        }
        Ok(Expr { kind: ExprKind::Group(alternatives), site: opened.site() })
    }
}

pub fn new_rule(name: Name, origin: Origin) -> Rule {
    Rule::new(name, origin, Vec::new())
}
