//! A position in a file's text, with what the ABNF and BNF readers share.

use crate::model::{Alternative, Diagnostics, Expr, ExprKind, FileId, Name, Origin, Rule, Site, limits};
use crate::syntax::too_nested;

/// An error's place and message.
pub type Problem = (Site, String);

/// A byte-order mark counts as blank, since files get joined.
fn is_blank_in_line(character: char) -> bool {
    character != '\n' && (character.is_whitespace() || character == '\u{FEFF}')
}

/// Copying it is how the readers look ahead.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    pub file: FileId,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, file: FileId) -> Self {
        Self { text, offset: 0, file }
    }

    pub fn rest(self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn peek(self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn site(self) -> Site {
        Site::File { file: self.file, offset: self.offset }
    }

    pub fn text_since(self, start: Self) -> &'a str {
        &self.text[start.offset..self.offset]
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.rest().get(..text.len()).is_some_and(|next| next.eq_ignore_ascii_case(text));
        self.offset += if is_there { text.len() } else { 0 };
        is_there
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    pub fn skip_blanks(&mut self) {
        self.take_while(|c| c == '\n' || is_blank_in_line(c));
    }

    pub fn skip_blanks_in_line(&mut self) {
        self.take_while(is_blank_in_line);
    }

    pub fn skip_line(&mut self) {
        self.take_while(|c| c != '\n');
    }

    /// Moves past `end`, if it comes.
    pub fn skip_past(&mut self, end: &str) -> bool {
        self.rest().find(end).map(|at| self.offset += at + end.len()).is_some()
    }

    /// How far the line is indented, if nothing but blanks stands before this on it.
    pub fn indentation(self) -> Option<usize> {
        let before = &self.text[..self.offset];
        let content = before.trim_end_matches(is_blank_in_line);
        let widen = |width: usize, c| match c {
            '\t' => width / 8 * 8 + 8,
            '\u{C}' | '\u{FEFF}' => width,
            _ => width + 1,
        };
        (content.is_empty() || content.ends_with('\n')).then(|| before[content.len()..].chars().fold(0, widen))
    }

    pub fn problem<T>(self, message: impl Into<String>) -> Result<T, Problem> {
        Err((self.site(), message.into()))
    }

    /// The text from here to `close`, which must be on the same line. `opened` is blamed if it is not.
    pub fn enclosed(&mut self, close: char, opened: Scanner<'_>) -> Result<&'a str, Problem> {
        let text = self.take_while(|c| c != close && c != '\n' && c != char::REPLACEMENT_CHARACTER);
        match self.peek() {
            Some(char::REPLACEMENT_CHARACTER) => self.unexpected(""),
            _ if self.eat(close.encode_utf8(&mut [0; 4])) => Ok(text),
            _ if text.contains(['“', '”', '’']) => {
                opened.problem(format!("this is closed by a typographic quote; replace it with a plain {close}"))
            }
            _ => opened.problem(format!("this has no closing {close} on its line")),
        }
    }

    /// The error for the next character, where `expected` should stand.
    pub fn unexpected<T>(self, expected: &str) -> Result<T, Problem> {
        self.problem(match self.peek() {
            None => format!("expected {expected}, found the end of the file"),
            Some(quote @ ('“' | '”' | '„' | '‘' | '’' | '«' | '»')) => {
                format!("{quote} is a typographic quote; replace it with a plain \"")
            }
            Some(dash @ ('‐' | '‑' | '–' | '—' | '−')) => {
                format!("{dash} is a typographic dash; replace it with a plain -")
            }
            Some(char::REPLACEMENT_CHARACTER) => {
                "this is not UTF-8, which only a comment may be; save the file as UTF-8".to_owned()
            }
            Some(other) => format!("expected {expected}, found {other:?}"),
        })
    }
}

/// What differs between the notations of grammar files.
pub trait Notation {
    const CHOICE: &str;

    /// Skips blanks and comments.
    fn skip_space(scanner: &mut Scanner<'_>);
    /// Reads a rule's name and the sign that defines it, and says whether that extends a rule.
    fn head(scanner: &mut Scanner<'_>) -> Result<(Name, bool), Problem>;
    /// Whether a sequence stops here, for a reason other than a bracket or the end of the file.
    fn ends_sequence(scanner: Scanner<'_>) -> bool;
    fn begin_rule(&mut self, _at: Scanner<'_>) {}
    fn element(&self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Expr, Problem>;

    fn rules(&mut self, mut scanner: Scanner<'_>, origin: Origin, diagnostics: &mut Diagnostics) -> Vec<Rule> {
        let mut rules = Vec::new();
        loop {
            Self::skip_space(&mut scanner);
            while scanner.eat(";") {
                Self::skip_space(&mut scanner);
            }
            if scanner.peek().is_none() || diagnostics.is_full() {
                return rules;
            }
            self.begin_rule(scanner);
            let outcome = Self::head(&mut scanner).and_then(|(name, is_extension)| {
                let invalid = vec![Alternative::of([Expr::invalid(name.site)], name.site)];
                let rule = Rule { is_extension, ..Rule::new(name, origin, invalid) };
                let body = self.alternatives(&mut scanner, 0).and_then(|body| match scanner.peek() {
                    Some(')' | ']' | '}') => scanner.problem("this bracket closes nothing"),
                    _ => Ok(body),
                });
                let outcome = body.as_ref().map(drop).map_err(Clone::clone);
                rules.push(match body {
                    Ok(alternatives) => Rule { alternatives, ..rule },
                    Err(_) => rule,
                });
                outcome
            });
            if let Err((site, message)) = outcome {
                diagnostics.error(site, message);
                Self::skip_to_next_rule(&mut scanner, site);
            }
        }
    }

    fn skip_to_next_rule(scanner: &mut Scanner<'_>, fault: Site) {
        let is_past_fault =
            |scanner: Scanner<'_>| matches!(fault, Site::File { offset, .. } if scanner.offset >= offset);
        while scanner.peek().is_some() && !(is_past_fault(*scanner) && Self::is_at_head(*scanner)) {
            scanner.skip_line();
            Self::skip_space(scanner);
        }
    }

    fn is_at_head(mut scanner: Scanner<'_>) -> bool {
        Self::head(&mut scanner).is_ok()
    }

    fn alternatives(&self, scanner: &mut Scanner<'_>, depth: usize) -> Result<Vec<Alternative>, Problem> {
        let mut alternatives = Vec::new();
        loop {
            let after_sign = *scanner;
            let mut exprs = Vec::new();
            Self::skip_space(scanner);
            while !(scanner.rest().starts_with(Self::CHOICE)
                || matches!(scanner.peek(), None | Some(')' | ']' | '}'))
                || Self::ends_sequence(*scanner))
            {
                exprs.push(self.element(scanner, depth)?);
                Self::skip_space(scanner);
            }
            let Some(site) = exprs.first().map(|expr| expr.site) else {
                return after_sign.problem("this alternative is empty; write \"\" to match the empty string");
            };
            alternatives.push(Alternative::of(exprs, site));
            if !scanner.eat(Self::CHOICE) {
                return Ok(alternatives);
            }
        }
    }

    /// The alternatives after an opening bracket, which stood at `opened`.
    fn group(
        &self,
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
