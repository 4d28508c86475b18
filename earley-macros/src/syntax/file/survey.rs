//! A first look at a file, at the lines that seem to begin rules. It needs no dialect.

use std::collections::HashSet;

use super::scanner::Scanner;

/// The longest come first.
const DEFINERS: [&str; 6] = ["::=", ":=", "->", "→", "⟶", "="];

pub struct Survey {
    /// The sign that defines most rules.
    pub definer: &'static str,
    pub names: HashSet<String>,
    /// Whether the names that are defined stand in angle brackets.
    pub has_bracketed_names: bool,
    /// Whether the first rule has a number, as in `[1]`.
    pub is_numbered: bool,
    /// Whether rules put a `|` on a new line before their first alternative, and never leave it out.
    pub has_leading_bars: bool,
}

pub fn is_name_char(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// A name without brackets. It may have hyphens inside.
pub fn bare_name<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let start = *scanner;
    scanner.peek().filter(|&first| first.is_alphabetic() || first == '_')?;
    scanner.take_while(is_name_char);
    while scanner.is_at("-") && scanner.rest()[1..].starts_with(is_name_char) {
        scanner.next();
        scanner.take_while(is_name_char);
    }
    Some(scanner.text_since(start))
}

/// Such as `[12]`, `[4a]` or `[28*]`.
pub fn rule_number(scanner: &mut Scanner<'_>) -> Option<()> {
    scanner.attempt(|scanner| {
        let number =
            scanner.eat("[").then(|| scanner.take_while(|it| it.is_ascii_alphanumeric() || it == '*' || it == '.'))?;
        (number.contains(|it: char| it.is_ascii_digit()) && scanner.eat("]")).then(|| scanner.skip_blanks())
    })
}

struct Head {
    name: String,
    definer: &'static str,
    is_bracketed: bool,
    is_numbered: bool,
    end: usize,
}

fn head(mut scanner: Scanner<'_>) -> Option<Head> {
    let (is_numbered, is_bracketed) = (rule_number(&mut scanner).is_some(), scanner.eat("<"));
    let text = scanner
        .take_while(|it| if is_bracketed { it != '>' && it != '\n' } else { is_name_char(it) || " -\t".contains(it) });
    // The hyphen of an arrow is no part of the name.
    let text = text.strip_suffix('-').filter(|_| !is_bracketed).inspect(|_| scanner.offset -= 1).unwrap_or(text);
    if text.trim().is_empty() || (is_bracketed && !scanner.eat(">")) {
        return None;
    }
    scanner.skip_blanks();
    let definer = DEFINERS.into_iter().find(|definer| scanner.eat(definer))?;
    let name = text.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(Head { name, definer, is_bracketed, is_numbered, end: scanner.offset })
}

impl Survey {
    pub fn new(mut scanner: Scanner<'_>) -> Self {
        let (text, mut heads) = (scanner.rest(), Vec::new());
        // A rule begins a line, or follows the end of another or of a comment.
        while scanner.peek().is_some() {
            scanner.skip_blanks();
            heads.extend(head(scanner));
            scanner.offset = scanner.offset.max(heads.last().map_or(0, |head: &Head| head.end));
            scanner.take_while(|it| !"\n;.)/".contains(it));
            scanner.next();
        }
        let count = |definer: &&str| heads.iter().filter(|head| head.definer == *definer).count();
        let is_classic =
            heads.first().is_some_and(|first| first.definer == "::=") || (heads.is_empty() && text.contains("::="));
        let definer = if is_classic { "::=" } else { DEFINERS.into_iter().rev().max_by_key(count).unwrap_or("=") };
        heads.retain(|head| head.definer == definer);
        let ends = heads.iter().skip(1).map(|next| next.end).chain([text.len()]);
        let choices = heads
            .iter()
            .zip(ends)
            .map(|(head, end)| &text[head.end..end])
            .filter(|body| body.lines().any(|it| it.trim_start().starts_with('|')));
        let leads: Vec<bool> = choices
            .map(|body| {
                body.split_once('\n')
                    .is_some_and(|(own, rest)| own.trim().is_empty() && rest.trim_start().starts_with('|'))
            })
            .collect();
        Self {
            definer,
            has_bracketed_names: heads.first().is_none_or(|first| first.is_bracketed),
            is_numbered: heads.first().is_some_and(|first| first.is_numbered),
            has_leading_bars: leads.len() > 1 && !leads.contains(&false),
            names: heads.into_iter().map(|head| head.name).collect(),
        }
    }
}
