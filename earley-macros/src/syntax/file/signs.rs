//! Tells which signs are operators in a BNF file whose terminals have no quotes.
//!
//! In `<factor> ::= ( <sum> )` the brackets are text, and in `<name> ::= <letter> { <letter> | <digit> }` they
//! are not. The file is first read with every sign as text. A sign that once stands where no operator could, as
//! in `<sign> ::= + | -`, is text throughout. For the others there is only a guess, and so a warning.

use super::ebnf::doubt_about;
use super::notation::Reading;
use crate::model::{Doubt, ExprKind, Rule, Site};

/// A rule's text, in pieces.
#[derive(Clone, PartialEq)]
enum Piece {
    Text(String),
    Operand,
    Bar,
}

impl Piece {
    fn is(&self, sign: char) -> bool {
        matches!(self, Self::Text(text) if text.chars().eq([sign]))
    }
}

type Body = Vec<(Piece, Site)>;

fn body_of(rule: &Rule) -> Body {
    let mut body = Vec::new();
    for alternative in &rule.alternatives {
        body.extend(alternative.exprs().map(|expr| match &expr.kind {
            ExprKind::Word(word) => (Piece::Text(word.text.clone()), expr.site),
            _ => (Piece::Operand, expr.site),
        }));
        body.push((Piece::Bar, alternative.site));
    }
    body
}

/// What the places of a sign say.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Evidence {
    /// As an operator it would be pointless, or it stands between two operands.
    ProbablyText,
    Unclear,
    ProbablyOperator,
    Text,
}

fn of_brackets(body: &Body, [open, close]: [char; 2], found: &mut Vec<(Evidence, Site)>) {
    let mut opened = Vec::new();
    for (index, (piece, site)) in body.iter().enumerate() {
        if piece.is(open) {
            opened.push(index);
        } else if piece.is(close) {
            let Some(start) = opened.pop() else { return found.push((Evidence::Text, *site)) };
            let is_bar = |index: usize| body[index].0 == Piece::Bar;
            let is_repeated = "*+?".chars().any(|sign| body[index + 1].0.is(sign)) && is_bar(index + 2);
            let evidence = match open {
                _ if start + 1 == index || is_bar(start + 1) || is_bar(index - 1) => Evidence::Text,
                _ if is_repeated || (start..index).take(256).any(is_bar) => Evidence::ProbablyOperator,
                '(' => Evidence::ProbablyText,
                _ => Evidence::Unclear,
            };
            found.push((evidence, body[start].1));
        }
    }
    found.extend(opened.first().map(|&start| (Evidence::Text, body[start].1)));
}

fn of_repeat(body: &Body, sign: char, found: &mut Vec<(Evidence, Site)>) {
    for (index, (_, site)) in body.iter().enumerate().filter(|(_, (piece, _))| piece.is(sign)) {
        let is_closer = |piece: &Piece| ")]}".chars().any(|it| piece.is(it));
        let evidence = match (index.checked_sub(1).map(|before| &body[before].0), &body[index + 1].0) {
            (None | Some(Piece::Bar), _) => Evidence::Text,
            (Some(before), _) if "([{".chars().any(|it| before.is(it)) => Evidence::Text,
            (_, after) if *after == Piece::Bar || is_closer(after) => Evidence::ProbablyOperator,
            (Some(before), _) if is_closer(before) => Evidence::Unclear,
            _ => Evidence::ProbablyText,
        };
        found.push((evidence, *site));
    }
}

/// Two words after a sign at the end of a rule's text make it look like a comment.
fn of_comment(body: &Body, found: &mut Vec<(Evidence, Site)>) {
    let is_word =
        |piece: &Piece| matches!(piece, Piece::Text(text) if text.len() > 1 && text.starts_with(char::is_alphabetic));
    for pieces in body.windows(3).filter(|it| is_word(&it[1].0) && is_word(&it[2].0)) {
        if matches!(&pieces[0].0, Piece::Text(text) if matches!(text.as_str(), "#" | "//" | ";")) {
            found.push((Evidence::ProbablyOperator, pieces[0].1));
        }
    }
}

/// The operators, and a doubt for each sign that could be read otherwise. `quotes` are operators in any case.
pub fn operators(plain: &Reading, quotes: &str) -> (String, Vec<Doubt>) {
    let bodies: Vec<Body> = plain.rules.iter().map(body_of).collect();
    let (mut operators, mut unclear) = (quotes.to_owned(), Vec::new());
    let roles = [
        ("()", "a group"),
        ("[]", "an option"),
        ("{}", "a repeat"),
        ("*", "a repeat"),
        ("+", "a repeat"),
        ("?", "an option"),
        ("#", "a comment"),
    ];
    for (signs, role) in roles {
        let mut found = Vec::new();
        for body in &bodies {
            match signs.chars().collect::<Vec<_>>()[..] {
                [open, close] => of_brackets(body, [open, close], &mut found),
                ['#'] => of_comment(body, &mut found),
                [sign] => of_repeat(body, sign, &mut found),
                _ => {}
            }
        }
        let Some((evidence, site)) = found.into_iter().reduce(|best, next| if next.0 > best.0 { next } else { best })
        else {
            continue;
        };
        // A file that has quotes would use them for a bracket that is text.
        let has_quotes = !quotes.is_empty();
        if evidence == Evidence::ProbablyOperator || (evidence != Evidence::Text && has_quotes && signs.len() == 2) {
            operators += signs;
        }
        if evidence != Evidence::Text && (evidence != Evidence::ProbablyText || has_quotes) {
            unclear.push((signs, role, site));
        }
    }
    let doubts = unclear
        .into_iter()
        .map(|(signs, role, site)| Doubt::warning(site, doubt_about(signs, role, &operators)))
        .collect();
    (operators, doubts)
}

/// Whether what stands between two quotes is a terminal, and no stretch of a rule between two that are terminals.
fn is_terminal(inside: &str) -> bool {
    let has_name = inside.contains('>') && inside.contains('<') && inside.contains(char::is_alphabetic);
    !has_name && !inside.contains(" | ")
}

fn rule_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().filter(|line| !line.trim_start().starts_with(['#', ';', '/']))
}

pub fn has_strings(text: &str) -> bool {
    let has_one =
        |line: &str, quote| line.splitn(3, quote).count() == 3 && line.split(quote).nth(1).is_some_and(is_terminal);
    rule_lines(text).any(|line| has_one(line, '"') || has_one(line, '\''))
}

/// The quotes that enclose terminals: on each line they come in pairs.
pub fn quotes(text: &str) -> String {
    let is_quote = |&quote: &char| {
        let other = if quote == '"' { "'\"'" } else { "\"'\"" };
        let mut lines =
            rule_lines(text).filter(|line| line.contains(quote)).map(|line| line.replace(other, "")).peekable();
        let pairs_up = |line: String| {
            line.matches(quote).count().is_multiple_of(2) && line.split(quote).skip(1).step_by(2).all(is_terminal)
        };
        lines.peek().is_some() && lines.all(pairs_up)
    };
    ['"', '\''].into_iter().filter(is_quote).collect()
}
