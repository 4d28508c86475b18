//! What the loop traces, and the choice of the preferred tree.
//!
//! In `x = 1; a * b; y = 2;` only the middle statement has two readings, and only it should cost more.
//! While there is one item, nodes go straight to the flat vector that becomes the tree. While there are
//! several, each has a *trail* of what it has matched. Once one item is left, its trail is *settled*: written
//! to the flat vector, and dropped.
//!
//! Two ways to one item are *rivals*. `parse` keeps the preferred one at once. A forest keeps both, and
//! leaves a stub in the flat vector, from which a [`graph::Graph`] of all derivations is made. So does
//! `parse` where cycles make the choice depend on the nodes above.

pub(crate) mod budget;
pub(crate) mod builder;
mod choosing;
pub(crate) mod graph;
mod guided;
mod log;
pub(crate) mod order;
mod outranking;
pub(crate) mod preferred;
mod ropes;
mod settling;
mod trails;
mod tree_tracer;
