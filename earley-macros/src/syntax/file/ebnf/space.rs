//! Skips blanks, comments and the W3C's notes.

use super::Reader;
use crate::syntax::file::notation::Notation;
use crate::syntax::file::scanner::Scanner;

/// Whether the text of a comment is all names and terminals, as in `<a> # <b>`.
fn looks_like_grammar(comment: &str) -> bool {
    let outside = comment.split(['<', '>', '"', '\'']).step_by(2);
    comment.contains(['<', '"', '\''])
        && outside.flat_map(str::split_whitespace).all(|word| !word.contains(char::is_alphabetic))
}

/// Whether a `#` begins a character by its number. One draft of Turtle leaves out the `x`, as in `#00B7`.
pub(super) fn is_at_code_point(scanner: Scanner<'_>, is_in_class: bool) -> bool {
    let Some(rest) = scanner.rest().strip_prefix('#') else { return false };
    let (rest, least) = rest.strip_prefix('x').map_or((rest, 4), |digits| (digits, 1));
    let after = rest.trim_start_matches(|it: char| it.is_ascii_hexdigit());
    let is_comment = after.starts_with(char::is_alphanumeric) || (least > 1 && !rest.starts_with("00"));
    rest.len() - after.len() >= least && (is_in_class || !is_comment)
}

impl Reader<'_> {
    pub(super) fn skip_comments(&mut self, scanner: &mut Scanner<'_>) {
        loop {
            scanner.skip_blanks();
            if self.is_at_line_comment(*scanner) {
                if scanner.indentation().is_none() && !scanner.is_at(";") && looks_like_grammar(scanner.line()) {
                    self.doubt_operator(*scanner, "#", "a comment");
                }
                scanner.skip_line();
            } else if scanner.attempt(|scanner| self.block_comment(scanner)).is_none() {
                return;
            }
        }
    }

    fn is_at_line_comment(&self, scanner: Scanner<'_>) -> bool {
        let Some(sign) = self.dialect.standard.line_comments.iter().find(|sign| scanner.is_at(sign)) else {
            return false;
        };
        let (rest, begins_line, mut after) = (&scanner.line()[sign.len()..], scanner.indentation().is_some(), scanner);
        after.eat(sign);
        after.skip_blanks_in_line();
        let (text, is_in_rules) = (after.line(), !self.reading.rules.is_empty() || !begins_line);
        if self.dialect.is_bare() && is_in_rules {
            let is_set_off = rest.starts_with([' ', '\t']) || rest.starts_with(sign);
            return is_set_off && !text.starts_with(['<', '|']) && (begins_line || self.dialect.is_operator('#'));
        }
        match *sign {
            // It also ends a rule, which another may follow on the same line.
            ";" => {
                let is_bare_head = !self.survey.has_bracketed_names && self.is_at_head(after);
                !text.is_empty()
                    && !is_bare_head
                    && (begins_line || !(text.starts_with(['<', ';', '#', '/']) || text.starts_with("(*")))
            }
            "#" if !begins_line && self.dialect.is_text('#') => false,
            "#" => !is_at_code_point(scanner, false) || (begins_line && self.survey.has_bracketed_names),
            _ => true,
        }
    }

    fn block_comment(&self, scanner: &mut Scanner<'_>) -> Option<()> {
        if scanner.eat("[") {
            scanner.skip_blanks_in_line();
            let is_note =
                self.dialect.standard.has_numbers && (scanner.eat("wfc:") || scanner.eat("vc:") || scanner.eat("nsc:"));
            return (is_note && scanner.skip_past("]")).then_some(());
        }
        let (open, close) = [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| scanner.eat(open))?;
        // Among bare terminals, `/*` is one unless words follow it.
        if self.dialect.is_bare()
            && !scanner.line().trim_start_matches('*').trim_start().chars().next().is_none_or(char::is_alphanumeric)
        {
            return None;
        }
        let mut depth = 1;
        while depth > 0 {
            let start = *scanner;
            if !scanner.skip_past(close) {
                return None;
            }
            // Only ISO's comments nest.
            let opened = if self.dialect.standard.has_commas && open == "(*" {
                scanner.text_since(start).matches(open).count()
            } else {
                0
            };
            depth = depth + opened - 1;
        }
        Some(())
    }
}
