//! What the loop records, and the choice of the preferred tree.

pub(crate) mod graph;
mod guided;
pub(crate) mod order;
pub(crate) mod parser;
pub(crate) mod preferred;
mod recorder;
mod trails;
