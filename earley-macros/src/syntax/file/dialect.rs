//! Describes the dialects of BNF and EBNF, for the one reader of them all.

use super::options::{Format, Terminals};

/// The signs that are notation in some BNF files and text in others. `#` stands for all comments after a rule's text.
pub const OPERATORS: &str = "()[]{}*+?#\"'";

/// What `[…]` is.
#[derive(Clone, Copy, PartialEq)]
pub enum Square {
    Option,
    Class,
    /// Its contents tell.
    Either,
}

/// What is fixed by a dialect's standard or custom.
#[derive(Clone, Copy)]
pub struct Standard {
    pub square: Square,
    pub has_braces: bool,
    pub line_comments: &'static [&'static str],
    /// What may end a rule.
    pub terminators: &'static [char],
    /// Whether commas part elements, so that a name may have blanks. `? … ?` and `3 * x` come with them.
    pub has_commas: bool,
    /// Whether `""` in a string is a quote, and backquotes make strings.
    pub doubles_quotes: bool,
    /// Whether there are rule numbers, notes, `@terminals` and `#x20`.
    pub has_numbers: bool,
}

const BNF: Standard = Standard {
    square: Square::Either,
    has_braces: true,
    line_comments: &["#", "//", ";"],
    terminators: &[';'],
    has_commas: false,
    doubles_quotes: false,
    has_numbers: true,
};
const W3C: Standard = Standard { square: Square::Class, has_braces: false, line_comments: &["#", "//"], ..BNF };
const WIRTH: Standard = Standard {
    square: Square::Option,
    line_comments: &["//"],
    terminators: &['.', ';'],
    doubles_quotes: true,
    has_numbers: false,
    ..BNF
};
const ISO: Standard = Standard { has_commas: true, doubles_quotes: false, ..WIRTH };

/// One way to read one file.
#[derive(Clone)]
pub struct Dialect {
    pub standard: Standard,
    pub terminals: Terminals,
    pub operators: String,
    pub has_escapes: bool,
}

impl Dialect {
    pub fn new(format: Format) -> Self {
        let standard = match format {
            Format::Abnf | Format::Bnf => BNF,
            Format::W3c => W3C,
            Format::Iso => ISO,
            Format::Wirth => WIRTH,
        };
        Self { standard, terminals: Terminals::Quoted, operators: OPERATORS.to_owned(), has_escapes: false }
    }

    pub fn is_operator(&self, sign: char) -> bool {
        self.operators.contains(sign) && (self.standard.has_braces || !"{}".contains(sign))
    }

    /// Whether a sign that could be an operator is a terminal.
    pub fn is_text(&self, sign: char) -> bool {
        OPERATORS.contains(sign) && !self.operators.contains(sign)
    }

    pub fn is_bare(&self) -> bool {
        self.terminals == Terminals::Bare
    }
}
