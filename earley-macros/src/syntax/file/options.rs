//! What the attributes of an `include` say.

use crate::model::{Caseless, Lint, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Abnf,
    Bnf,
    W3c,
    Iso,
    Wirth,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Abnf, Self::Bnf, Self::W3c, Self::Iso, Self::Wirth];

    pub fn name(self) -> &'static str {
        ["abnf", "bnf", "w3c", "iso", "wirth"][self as usize]
    }

    /// What a file's name suggests. It only settles a tie.
    pub fn of_extension(path: &str) -> Option<Self> {
        match path.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "abnf" => Some(Self::Abnf),
            "bnf" => Some(Self::Bnf),
            "ebnf" | "isoebnf" | "iso-ebnf" => Some(Self::Iso),
            "wsn" => Some(Self::Wirth),
            _ => None,
        }
    }
}

/// What ABNF's numeric values stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Units {
    Octets,
    CodePoints,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terminals {
    Quoted,
    Bare,
}

/// What is `None` is told from the file.
#[derive(Default)]
pub struct IncludeOptions {
    pub format: Option<Format>,
    pub units: Option<Units>,
    pub terminals: Option<Terminals>,
    /// The signs that are notation. The others are text.
    pub operators: Option<String>,
    pub has_escapes: Option<bool>,
    pub caseless: Option<Caseless>,
    pub allowed: Vec<Lint>,
    /// Names in the file, each with the name that it is to have instead.
    pub renamings: Vec<(Name, Name)>,
}
