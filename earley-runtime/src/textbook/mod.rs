//! The textbook methods, written to be read: Earley's item sets, Chomsky normal form, CYK and Unger.
//!
//! They run on the grammar's productions as written, with a helper rule such as `A_1` for each group
//! and repetition, and share no logic with the engine. Positions count characters.
//!
//! ```
//! use earley_runtime::{Grammar, grammar, textbook};
//!
//! static BALANCED: Grammar = grammar! { A ::= "" | "0" A "1"; };
//! let chart = textbook::earley(&BALANCED, "0011")?;
//! assert!(chart.accepted());
//! assert_eq!(chart.sets().iter().map(|set| set.items().len()).collect::<Vec<_>>(), [4, 4, 4, 2, 2]);
//! # Ok::<(), textbook::Error>(())
//! ```

mod cnf;
mod cyk;
mod earley;
mod error;
mod source;
mod unger;

pub use cnf::{Cnf, cnf};
pub use cyk::{CykTable, cyk};
pub use earley::{Item, ItemSet, ItemSets, Step, earley};
pub use error::Error;
pub use unger::{Cut, UngerSearch, unger};
