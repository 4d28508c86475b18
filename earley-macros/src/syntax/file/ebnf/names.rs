//! Reads the names of rules, with angle brackets or without.

use super::Reader;
use crate::model::{Expr, Name};
use crate::syntax::file::notation::Notation;
use crate::syntax::file::scanner::{Problem, Scanner};
use crate::syntax::file::survey::{bare_name, is_name_char};

fn bracketed(scanner: &mut Scanner<'_>) -> Result<Name, Problem> {
    let start = *scanner;
    scanner.next();
    let words: Vec<&str> = scanner.enclosed('>', start)?.split_whitespace().collect();
    if words.is_empty() {
        start.problem("this rule name is empty")
    } else {
        Ok(Name { text: words.join(" "), site: start.site() })
    }
}

impl Reader<'_> {
    /// Among bare terminals, a `<` may be one itself.
    pub(super) fn is_at_bracketed_name(&self, scanner: Scanner<'_>) -> bool {
        let is_name = |inside: &str| {
            inside.contains(char::is_alphanumeric) && !inside.contains(['<', '|']) && !inside.starts_with('=')
        };
        let may_be_text = self.dialect.is_bare();
        scanner.is_at("<")
            && (!may_be_text
                || (self.survey.has_bracketed_names
                    && scanner.line()[1..].split_once('>').is_some_and(|(it, _)| is_name(it))))
    }

    /// The words of one of ISO's names, each with the place after it.
    fn words<'a>(&self, mut scanner: Scanner<'a>) -> Vec<(&'a str, Scanner<'a>)> {
        const MOST_WORDS: usize = 32;
        let mut words = Vec::from_iter(bare_name(&mut scanner).map(|word| (word, scanner)));
        while self.dialect.standard.has_commas && (1..MOST_WORDS).contains(&words.len()) {
            scanner.skip_blanks_in_line();
            let word = scanner.take_while(|it| is_name_char(it) || it == '-');
            if !word.starts_with(is_name_char) || word.ends_with('-') {
                break;
            }
            words.push((word, scanner));
        }
        words
    }

    fn joined(words: &[(&str, Scanner<'_>)]) -> String {
        words.iter().map(|&(word, _)| word).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn defined_name(&self, scanner: &mut Scanner<'_>) -> Result<Name, Problem> {
        if self.is_at_bracketed_name(*scanner) {
            return bracketed(scanner);
        }
        let (site, words) = (scanner.site(), self.words(*scanner));
        match words.last() {
            Some(&(_, end)) if !self.survey.has_bracketed_names || scanner.indentation().is_some() => *scanner = end,
            _ if self.survey.has_bracketed_names => return scanner.unexpected("a rule name in angle brackets"),
            _ => return scanner.unexpected("a rule name"),
        }
        Ok(Name { text: Self::joined(&words), site })
    }

    pub(super) fn reference(&mut self, scanner: &mut Scanner<'_>) -> Result<Option<Expr>, Problem> {
        if self.is_at_bracketed_name(*scanner) {
            return bracketed(scanner).map(|name| Some(Expr::reference(name)));
        }
        let (start, mut words, names) = (*scanner, self.words(*scanner), &self.survey.names);
        // Many files leave out ISO's commas.
        if words.len() > 1
            && !names.contains(&Self::joined(&words))
            && words.iter().all(|(word, _)| names.contains(*word))
        {
            words.truncate(1);
        }
        let Some(&(_, mut end)) = words.last() else { return Ok(None) };
        let mut text = Self::joined(&words);
        if let Some((left, right)) = text.split_once('-').filter(|_| !names.contains(&text))
            && names.contains(left)
            && names.contains(right)
        {
            (end.offset, text) = (start.offset + left.len(), left.to_owned());
        }
        let is_defined = names.contains(&text);
        if !is_defined && (matches!(text.as_str(), "ε" | "ϵ") || self.dialect.is_bare())
            || (self.dialect.is_bare() && self.survey.has_bracketed_names)
        {
            return Ok(None);
        }
        self.reading().misfits += usize::from(!is_defined && (self.survey.has_bracketed_names || words.len() > 1));
        *scanner = end;
        Ok(Some(Expr::reference(Name { text, site: start.site() })))
    }
}
