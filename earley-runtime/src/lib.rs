//! Parse any context-free grammar, exactly as written, at the speed of a deterministic parser.
//!
//! The `grammar!` macro checks a grammar at compile time and turns it into static tables. This crate
//! runs Earley's algorithm over them. Left recursion, empty rules, cycles and ambiguity all work.
//!
//! ```
//! use earley_runtime::{Grammar, grammar};
//!
//! static BALANCED: Grammar = grammar! { A ::= "" | "0" A "1"; };
//!
//! assert!(BALANCED.recognize("0011").is_ok());
//! assert_eq!(BALANCED.parse("01")?.to_string(), r#"(A "0" (A) "1")"#);
//! # Ok::<(), earley_runtime::Error>(())
//! ```
//!
//! Start at [`Grammar`]. The macro's page has the notation.
//!
//! # Features
//!
//! | Feature | Default | What it adds |
//! |---|---|---|
//! | `macros` | yes | `grammar!`, from `earley-macros` |
//! | `std` | yes | Recognizing from `std::io::Read`. Without it the crate needs only `alloc` |
//! | `miette` | no | [`Error`] as a `miette::Diagnostic` |
//! | `textbook` | no | The `textbook` module: plain item sets, Chomsky normal form, CYK and Unger |

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod ambiguous_sentence;
mod chart;
mod engine;
mod error;
mod forest;
mod generate;
mod grammar;
mod id_table;
mod input;
mod lexer;
mod methods;
mod parser;
mod recognizer;
mod recovery;
mod skipped;
mod sort;
mod tables;
mod text;
#[cfg(feature = "textbook")]
pub mod textbook;
mod tree;
mod typed;
mod utf8;

#[cfg(feature = "macros")]
pub use earley_macros::grammar;
pub use error::{Error, ErrorKind, Expected, Found, Limits, Repair, Snippet};
pub use forest::{Ambiguity, AmbiguousRule, Derivation, Forest, Reading, Symbol, TreeCount, Trees};
pub use grammar::Grammar;
pub use parser::Parser;
#[cfg(feature = "std")]
pub use recognizer::reader::ReadError;
pub use recognizer::{ByteSet, Checkpoint, InvalidCheckpoint, Recognizer};
pub use recovery::Recovered;
pub use skipped::Skipped;
pub use tree::{Children, Node, Tree, Walk};

/// What generated code uses. It changes from release to release, together with the macro.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;

    pub use crate::__optional_source as optional_source;
    pub use crate::tables::*;
    pub use crate::typed::{
        Input, Machines, Message, Parts, converted, evaluate, evaluate_recovering, fallible, fallible_into, into_error,
        into_own_error, matched, mismatch, run,
    };
    use crate::{Grammar, Node};

    pub const fn grammar(tables: &'static Tables) -> Grammar {
        Grammar::new(tables)
    }

    /// The index of a node's rule, if the node is from a tree of this grammar.
    pub fn rule_of(node: Node<'_, '_>, grammar: &Grammar) -> Option<usize> {
        core::ptr::eq(node.subject.tables, grammar.tables).then(|| node.subject.label(node.flat().label).rule.into())
    }
}
