//! Lowers literals, classes and lookaheads to scans and guards of characters.

use std::sync::LazyLock;

use regex_syntax::hir::{self, HirKind};
use regex_syntax::utf8::Utf8Sequences;

use super::plain::{Hint, Plain, Purpose, Rank, SetId, Terminal, TerminalId};
use super::{Context, Lowerer};
use crate::model::{CharSet, Class, Literal, Lookahead};

/// What `\w` matches in a regex.
static WORD_CHARS: LazyLock<CharSet> = LazyLock::new(|| match regex_syntax::parse(r"\w").map(hir::Hir::into_kind) {
    Ok(HirKind::Class(hir::Class::Unicode(class))) => CharSet::of_unicode(&class),
    _ => unreachable!("regex-syntax is built with its Unicode tables"),
});

/// Whether the literal ends in a word that starts with a letter or `_`, as `let` and `#define` do and `0x` does not.
fn is_keyword(literal: &Literal) -> bool {
    let text = literal.text().unwrap_or_default();
    let word = text.rsplit(|c| !regex_syntax::is_word_character(c)).next().unwrap_or_default();
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

impl Lowerer<'_> {
    pub(super) fn set(&mut self, set: CharSet) -> SetId {
        SetId(self.vocabulary.sets.intern(set))
    }

    /// Only the recognizer reports what it expected.
    pub(super) fn name(&mut self, terminal: Terminal) -> Option<TerminalId> {
        (self.program.purpose == Purpose::Recognition).then(|| TerminalId(self.vocabulary.terminals.intern(terminal)))
    }

    /// The hint for each byte offset in a terminal.
    fn hints(&mut self, context: Context, terminal: &dyn Fn() -> Terminal) -> impl Fn(usize) -> Option<Hint> + use<> {
        let (name, is_in_token) = match context {
            Context::Lexical(Some(token)) => (Some(token), true),
            _ => (self.name(terminal()), false),
        };
        // An error can then tell the `/` of a comment's `//` from its text.
        let is_skipped = name.is_some_and(|name| self.vocabulary.terminals[name.0].rank == Rank::Quiet);
        move |offset| match offset {
            _ if is_in_token && (offset == 0 || !is_skipped) => Some(Hint::Inside(name?, 0)),
            0 => Some(Hint::Before(name?)),
            _ => Some(Hint::Inside(name?, offset.try_into().unwrap_or(u16::MAX))),
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, context: Context) -> Plain {
        let hint_at = self.hints(context, &|| Terminal::new(literal.written.clone(), literal.text()));
        let mut offset = 0;
        let mut parts = Vec::new();
        for (set, width) in literal.sets().zip(literal.widths()) {
            parts.push(self.scan(set, hint_at(offset)));
            offset += width;
        }
        parts.push(self.keyword_guard(literal, context));
        Plain::Sequence(parts)
    }

    pub(super) fn keyword_guard(&mut self, literal: &Literal, context: Context) -> Plain {
        if !(self.skips_in(context) && is_keyword(literal)) {
            return Plain::EMPTY;
        }
        Plain::Not(self.word_chars())
    }

    pub(super) fn word_chars(&mut self) -> SetId {
        let beyond_ascii = CharSet::new([(0x80, char::MAX.into())]);
        self.set(if self.facts.is_binary { WORD_CHARS.without(&beyond_ascii) } else { WORD_CHARS.clone() })
    }

    /// The next characters that a lookahead rules out.
    pub(super) fn ruled_out(&mut self, lookahead: &Lookahead) -> SetId {
        let set = lookahead.operand.one_character().unwrap_or_default();
        let others = || CharSet::any_unit(self.facts.is_binary).without(&set).with(&CharSet::single(CharSet::END));
        self.set(if lookahead.is_wanted { others() } else { set.clone() })
    }

    pub(super) fn any_text(&mut self, context: Context) -> Plain {
        let set = CharSet::any_unit(self.facts.is_binary);
        self.class(&Class { set, is_bytes: false, written: String::new() }, context).repeated(0, None)
    }

    pub(super) fn class(&mut self, class: &Class, context: Context) -> Plain {
        let hint_at = self.hints(context, &|| Terminal::new(class.written.clone(), None));
        self.scan(class.set.clone(), hint_at(0))
    }

    /// In a grammar with raw bytes the machines read bytes, so characters are spelled out in UTF-8.
    fn scan(&mut self, set: CharSet, hint: Option<Hint>) -> Plain {
        if !(self.facts.is_binary && set.has_wide_chars()) {
            return Plain::Scan(self.set(set), hint);
        }
        let bounds = |&(first, last): &(u32, u32)| char::from_u32(first).zip(char::from_u32(last));
        let sequences =
            set.ranges().iter().filter_map(bounds).flat_map(|(first, last)| Utf8Sequences::new(first, last));
        let spelled = sequences.map(|sequence| {
            Plain::Sequence(
                sequence
                    .as_slice()
                    .iter()
                    .map(|bytes| Plain::Scan(self.set(CharSet::of_bytes(bytes.start, bytes.end)), hint))
                    .collect(),
            )
        });
        let body = Plain::Choice(spelled.collect());
        Plain::Call(self.add_rule(body))
    }
}
