//! Forests as text.

mod dot;
mod productions;

pub(super) use dot::forest_dot;
pub(super) use productions::forest_grammar;
