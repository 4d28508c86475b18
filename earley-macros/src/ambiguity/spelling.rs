//! Finds a plain text for each class of characters, and for each kind of terminal.

use std::ops::Range;

use super::Class;
use super::layout::{self, Lines, letter_of, mark_of};

use crate::automata::lexer::{Exit, Lexer};
use crate::automata::{END, FIRST_REAL, Tables};
use crate::model::Grammar;

/// The characters that examples are best made of, in that order.
pub const PLAIN: &[u8] =
    b"abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ+-*/,;:.=<>()[]{}_!#$%&?@^|~'`\"\\ \n";

/// Classes, and the places where skipped text may stand.
#[derive(Default)]
pub struct Outline {
    pub classes: Vec<Class>,
    pub gaps: Vec<usize>,
}

pub struct Sentence {
    pub bytes: Vec<u8>,
    /// Where each character or terminal lies.
    pub spans: Vec<Range<usize>>,
}

pub struct Speller<'a> {
    /// For each class of characters, one of them, or nothing.
    characters: Vec<Vec<u8>>,
    /// The classes of characters that a sentence can have.
    pub letters: Vec<Class>,
    /// The classes that the machine reads and that have a text, the plainest first.
    classes: Vec<Class>,
    /// The class of a space, if the machine reads characters and skips some.
    pub blank: Option<Class>,
    terminals: Option<Terminals<'a>>,
    pub class_count: usize,
}

/// Texts here are classes of characters.
struct Terminals<'a> {
    lexer: &'a Lexer,
    of_kind: Vec<Vec<Class>>,
    /// Skipped text, or nothing if there is none.
    gap: Vec<Class>,
}

impl<'a> Speller<'a> {
    pub fn new(grammar: &Grammar, tables: &'a Tables) -> Self {
        let alphabet = &tables.alphabet;
        let bytes = PLAIN.iter().copied().chain(0..=u8::MAX).map(|byte| (alphabet.class_of_byte(byte), vec![byte]));
        let wide = alphabet.wide_ranges().into_iter();
        let wide = wide.filter_map(|(first, class)| Some((class, char::from_u32(first)?.to_string().into_bytes())));
        let (mut characters, mut classes) = (vec![Vec::new(); alphabet.class_count], Vec::new());
        for (class, text) in bytes.chain(wide) {
            if class >= FIRST_REAL && characters[class].is_empty() {
                characters[class] = text;
                classes.push(class);
            }
        }
        let (space, class_count) = (alphabet.class_of_byte(b' '), tables.classes().class_count);
        let Some(lexer) = &tables.lexer else {
            let blank = (!grammar.skips.is_empty() && characters[space] == b" ").then_some(space);
            return Self { characters, letters: classes.clone(), classes, blank, terminals: None, class_count };
        };
        classes.retain(|&class| lexer.line_roles.is_empty() || !matches!(characters[class][..], [b'\n' | b'\r']));
        let (terminals, kinds) = Terminals::new(lexer, &classes, space);
        let spaced = kinds.iter().filter(|_| lexer.has_spaced).map(|&kind| lexer.spaced_class(kind));
        classes.retain(|&class| lexer.cells.iter().any(|row| next_state(row[class].0).is_some()));
        classes.extend(kinds.iter().filter_map(|&kind| letter_of(lexer, kind)));
        let (letters, classes) = (classes, kinds.iter().copied().chain(spaced).collect());
        Self { characters, letters, classes, blank: None, terminals: Some(terminals), class_count }
    }

    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    pub fn lexer(&self) -> Option<&'a Lexer> {
        self.terminals.as_ref().map(|terminals| terminals.lexer)
    }

    /// Ways to write an outline in classes of characters, the plainest first.
    pub fn texts(&self, Outline { classes, gaps }: &Outline) -> Vec<Vec<Class>> {
        if let Some(terminals) = &self.terminals {
            return [true, false].map(|is_airy| terminals.text(classes, is_airy)).into();
        }
        let is_in_word = |class: Class| self.characters[class].first().is_some_and(u8::is_ascii_alphanumeric);
        // Both have a blank between two words, and the first has no other.
        let (mut tidy, mut parted) = (Vec::new(), Vec::new());
        for (index, &class) in classes.iter().enumerate() {
            let is_apart = gaps.contains(&index) || (index > 0 && Some(classes[index - 1]) == self.blank);
            for (text, is_kept) in [(&mut tidy, Some(class) != self.blank), (&mut parted, true)] {
                let runs_on = is_apart && is_in_word(class) && text.last().copied().is_some_and(is_in_word);
                text.extend(self.blank.filter(|_| runs_on).into_iter().chain(is_kept.then_some(class)));
            }
        }
        vec![tidy, parted, classes.clone()]
    }

    /// Turns classes of characters into bytes, in the spans too.
    pub fn sentence(&self, text: &[Class], spans: &[Range<usize>]) -> Sentence {
        let (mut bytes, mut offsets) = (Vec::new(), vec![0]);
        let mut lines = Lines::default();
        for (index, &class) in text.iter().enumerate() {
            if let Some(mark) = mark_of(class) {
                lines.pass_mark(mark);
                bytes.extend((mark == layout::NEWLINE).then_some(b'\n'));
                let opens_line = text.get(index + 1).is_some_and(|&next| mark_of(next).is_none());
                bytes.extend(std::iter::repeat_n(b' ', if opens_line { lines.depth } else { 0 }));
            } else {
                bytes.extend(&self.characters[class]);
            }
            offsets.push(bytes.len());
        }
        Sentence { bytes, spans: spans.iter().map(|span| offsets[span.start]..offsets[span.end]).collect() }
    }
}

/// As a Rust literal, so that any text stays text.
pub fn quoted(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| format!("b\"{}\"", bytes.escape_ascii()), |text| format!("{text:?}"))
}

pub fn next_state(exit: Exit) -> Option<usize> {
    if let Exit::None(next) | Exit::Careful(Some(next)) = exit { Some(next) } else { None }
}

impl<'a> Terminals<'a> {
    /// Also gives the kinds that have a text, the shortest first.
    fn new(lexer: &'a Lexer, characters: &[Class], space: Class) -> (Self, Vec<Class>) {
        let mut this = Self { lexer, of_kind: vec![Vec::new(); lexer.first_skipped], gap: Vec::new() };
        let (mut kinds, mut queue, mut index) = (Vec::new(), vec![(0, Vec::new())], 0);
        let mut is_known = vec![false; lexer.cells.len()];
        for (kind, letter) in (layout::NEWLINE..=layout::DEDENT).filter_map(|it| Some((it, letter_of(lexer, it)?))) {
            this.of_kind[kind].push(letter);
            kinds.push(kind);
        }
        while let Some((state, text)) = queue.get(index).cloned() {
            index += 1;
            let row = &lexer.cells[state];
            for outcome in [space, END]
                .iter()
                .chain(characters)
                .map(|&next| &lexer.outcomes[row[next].1])
                .filter(|_| !text.is_empty())
            {
                if outcome.terminal != 0 && this.of_kind[outcome.terminal].is_empty() {
                    this.of_kind[outcome.terminal].clone_from(&text);
                    kinds.push(outcome.terminal);
                } else if outcome.terminal == 0 && outcome.skipped.is_some() && (this.gap.is_empty() || text == [space])
                {
                    this.gap.clone_from(&text);
                }
            }
            for &class in characters {
                if let Some(next) =
                    next_state(row[class].0).filter(|&next| !std::mem::replace(&mut is_known[next], true))
                {
                    queue.push((next, [&text[..], &[class]].concat()));
                }
            }
        }
        (this, kinds)
    }

    /// If it `is_airy`, gaps go wherever the classes leave that open.
    fn text(&self, classes: &[Class], is_airy: bool) -> Vec<Class> {
        let (lexer, mut text) = (self.lexer, Vec::new());
        for &class in classes {
            let is_spaced = class >= lexer.first_skipped;
            let own = &self.of_kind[if is_spaced { class - lexer.first_skipped + FIRST_REAL } else { class }];
            let is_by_mark = text.last().into_iter().chain(own).any(|&letter| mark_of(letter).is_some());
            if !is_by_mark && (is_spaced || (is_airy && !lexer.has_spaced && !text.is_empty())) {
                text.extend(&self.gap);
            }
            text.extend(own);
        }
        text
    }
}
