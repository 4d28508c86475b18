//! The other parsers, each used as its own documentation recommends.

pub mod general;
pub mod lalrpop_script;
pub mod languages;
pub mod lrpar;
pub mod peg;
pub mod peg_script;
pub mod pest;
pub mod pest_script;

/// What a parser that recovers has made of an input.
#[derive(Default)]
pub struct Outcome {
    pub errors: usize,
    pub statements: Vec<std::ops::Range<usize>>,
}

/// Checks the syntax and builds nothing. It is the practical limit for JSON.
pub fn serde_json(input: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(input).is_ok()
}
