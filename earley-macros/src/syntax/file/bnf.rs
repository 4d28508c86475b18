//! Reads classic BNF, with the usual brackets and repetition signs.

use super::scanner::{Notation, Problem, Scanner};
use crate::model::{Diagnostics, Expr, ExprKind, Folding, Literal, Name, Origin, Rule, limits};
use crate::syntax::too_nested;

pub fn rules(scanner: Scanner<'_>, diagnostics: &mut Diagnostics) -> Vec<Rule> {
    Bnf.rules(scanner, Origin::Bnf(scanner.file), diagnostics)
}

struct Bnf;

fn rule_name(scanner: &mut Scanner<'_>) -> Result<Name, Problem> {
    let start = *scanner;
    if !scanner.eat("<") {
        return scanner.unexpected("a rule name in angle brackets");
    }
    let words: Vec<&str> = scanner.enclosed('>', start)?.split_whitespace().collect();
    if words.is_empty() {
        start.problem("this rule name is empty")
    } else {
        Ok(Name { text: words.join(" "), site: start.site() })
    }
}

/// A `;` ends a rule, and also starts a comment if it begins its line or words follow it.
fn is_at_semicolon_comment(mut scanner: Scanner<'_>) -> bool {
    let begins_line = scanner.indentation().is_some();
    if !scanner.eat(";") {
        return false;
    }
    scanner.skip_blanks_in_line();
    scanner.peek().is_some_and(|next| next != '\n' && (begins_line || next.is_alphanumeric() || !next.is_ascii()))
}

impl Notation for Bnf {
    const CHOICE: &str = "|";

    fn skip_space(scanner: &mut Scanner<'_>) {
        loop {
            scanner.skip_blanks();
            let mut ahead = *scanner;
            if is_at_semicolon_comment(ahead) || ahead.eat("#") || ahead.eat("//") {
                scanner.skip_line();
            } else if (ahead.eat("/*") && ahead.skip_past("*/")) || (ahead.eat("(*") && ahead.skip_past("*)")) {
                *scanner = ahead;
            } else {
                return;
            }
        }
    }

    fn head(scanner: &mut Scanner<'_>) -> Result<(Name, bool), Problem> {
        let name = rule_name(scanner)?;
        scanner.skip_blanks();
        if scanner.eat("::=") { Ok((name, false)) } else { scanner.unexpected("`::=`") }
    }

    fn ends_sequence(scanner: Scanner<'_>) -> bool {
        scanner.peek() == Some(';') || (scanner.peek() == Some('<') && Self::is_at_head(scanner))
    }

    fn element(&self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let start = *scanner;
        let mut expr = self.atom(scanner, depth)?;
        while let Some(sign) = ["*", "+", "?"].into_iter().find(|sign| scanner.eat(sign)) {
            expr = if sign == "?" { expr.optional() } else { expr.repeated((sign == "+").into(), None, None) };
            if expr.depth() > limits::NESTING {
                return start.problem(too_nested());
            }
        }
        Ok(expr)
    }
}

impl Bnf {
    fn atom(&self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem> {
        let start = *scanner;
        match scanner.peek() {
            Some('<') => rule_name(scanner).map(Expr::reference),
            Some(quote @ ('"' | '\'')) => {
                scanner.eat(quote.encode_utf8(&mut [0; 4]));
                let literal = Literal::of_text(scanner.enclosed(quote, start)?, Folding::None);
                Ok(Expr { kind: ExprKind::Literal(literal), site: start.site() })
            }
            _ if scanner.eat("/*") || scanner.eat("(*") => start.problem("this comment is never closed"),
            _ if scanner.eat("(") => self.group(scanner, start, ")", depth),
            _ if scanner.eat("[") => self.group(scanner, start, "]", depth).map(Expr::optional),
            _ if scanner.eat("{") => Ok(self.group(scanner, start, "}", depth)?.repeated(0, None, None)),
            Some(':' | '=') => scanner.problem("a rule is defined as `<name> ::= …`"),
            _ => scanner.unexpected("text in quotes, or a rule name in angle brackets"),
        }
    }
}
