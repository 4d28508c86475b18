//! Tokens and skipped rules for random grammars under longest match, each with its meaning in plain Rust.

#[derive(Debug)]
pub struct Pattern {
    pub written: &'static str,
    /// Whether it matches a text that has this character after it.
    pub matches: fn(&str, Option<char>) -> bool,
    /// What it would match too if its `-` were ignored.
    pub taken_away: &'static [&'static str],
}

pub const HELPERS: &str = r#"Nest ::= "+" Nest? "a"; Note ::= "b+" (Note | " ")* "+";"#;

const fn pattern(written: &'static str, matches: fn(&str, Option<char>) -> bool) -> Pattern {
    Pattern { written, matches, taken_away: &[] }
}

pub fn is_run(text: &str, letters: &str) -> bool {
    !text.is_empty() && text.chars().all(|letter| letters.contains(letter))
}

fn ends_at_first(text: &str, closer: &str) -> bool {
    text.find(closer).is_some_and(|at| at + closer.len() == text.len())
}

fn is_fenced(text: &str) -> bool {
    let (fence, rest) = text.split_at(text.len() - text.trim_start_matches('a').len());
    !fence.is_empty() && rest.strip_prefix('+').is_some_and(|body| ends_at_first(body, fence))
}

fn is_note(text: &str) -> bool {
    let depths: Vec<i32> = (text.replace("b+", "(").chars())
        .scan(0, |depth, sign| {
            *depth += match sign {
                '(' => 1,
                '+' => -1,
                ' ' => 0,
                _ => -99,
            };
            Some(*depth)
        })
        .collect();
    matches!(&depths[..], [inner @ .., 0] if !inner.is_empty() && inner.iter().all(|&depth| depth > 0))
}

/// Only the first can be empty.
pub static TOKENS: [Pattern; 11] = [
    pattern("'b'*", |text, _| text.chars().all(|letter| letter == 'b')),
    pattern("['a' | 'b']+", |text, _| is_run(text, "ab")),
    Pattern {
        written: r#"['a' | 'b']+ - ("ab" | "b")"#,
        matches: |text, _| is_run(text, "ab") && text != "ab" && text != "b",
        taken_away: &["ab", "b"],
    },
    pattern("['a' | 'b' | ' ']+", |text, _| is_run(text, "ab ")),
    pattern("'+'+", |text, _| is_run(text, "+")),
    pattern("'a'+ !'+'", |text, next| is_run(text, "a") && next != Some('+')),
    pattern("'+' &'b'", |text, next| text == "+" && next == Some('b')),
    pattern("'a'* '+' 'b'", |text, _| text.trim_start_matches('a') == "+b"),
    pattern(r#"'+' until("+")"#, |text, _| text.strip_prefix('+').is_some_and(|body| ends_at_first(body, "+"))),
    pattern("Nest", |text, _| !text.is_empty() && text == "+".repeat(text.len() / 2) + &"a".repeat(text.len() / 2)),
    pattern("n:$('a'+) '+' until(n)", |text, _| is_fenced(text)),
];

pub static SKIPPED: [Pattern; 6] = [
    pattern("' '+", |text, _| is_run(text, " ")),
    pattern("' '+", |text, _| is_run(text, " ")),
    pattern("' '", |text, _| text == " "),
    pattern(r#""++" 'a'*"#, |text, _| text.trim_end_matches('a') == "++"),
    pattern("Note", |text, _| is_note(text)),
    pattern("n:$('a'+) '+' until(n)", |text, _| is_fenced(text)),
];
