//! All trees of an input: counting, listing, walking, ambiguities, and their printers.

mod ambiguity;
mod components;
mod count;
mod cycles;
mod enumerate;
mod packed;
mod print;
mod sequences;
mod symbols;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

pub use ambiguity::{Ambiguity, Reading};
pub use count::TreeCount;
pub use enumerate::Trees;
use packed::Packed;

use crate::chart::graph::Graph;
use crate::chart::parser::{Failure, Parser, Recording};
use crate::chart::preferred;
use crate::error::{Exceeded, bytes_of};
use crate::tree::Tree;
use crate::tree::flat::PostOrder;
use crate::tree::subject::Subject;

/// All trees of an input, with what they have in common stored once.
///
/// Two trees differ when some node differs in rule, alternative or span.
///
/// ```
/// use earley_runtime::{Grammar, TreeCount, grammar};
///
/// static SUM: Grammar = grammar! { E ::= E "+" E | "1"; };
/// let forest = SUM.forest("1+1+1")?;
/// assert_eq!(forest.count(), TreeCount::Exact(2));
/// assert_eq!(forest.ambiguities()[0].span(), 0..5);
/// # Ok::<(), earley_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Forest<'i> {
    packed: Packed<'i>,
    preferred: Tree<'i>,
    memory_limit: usize,
}

impl<'i> Forest<'i> {
    /// How many trees there are, in time that is linear in the size of the forest.
    pub fn count(&self) -> TreeCount {
        count::count_trees(&self.packed)
    }

    /// The trees, each once, the preferred one first. Each is made only when it is asked for.
    ///
    /// Where there are infinitely many, it still ends. It leaves out the trees in which a node has a
    /// descendant of the same rule and span (and, for a rule with precedence, the same alternative and
    /// level). Where empty children can be repeated without end, it takes only the shortest ways past
    /// them. It also ends at a tree that would pass the memory limit.
    pub fn trees(&self) -> Trees<'_, 'i> {
        Trees::new(&self.packed, &self.preferred, self.memory_limit)
    }

    /// The places with more than one reading, innermost first. It is empty if there is only one tree.
    pub fn ambiguities(&self) -> Vec<Ambiguity<'i>> {
        ambiguity::find_ambiguities(&self.packed)
    }

    /// The forest as a grammar for `grammar!`, with one rule a line. `A_2_5` is rule `A` over bytes 2..5.
    ///
    /// The grammar has the same number of trees. A repetition with very many readings is spelled with
    /// hidden helper rules, and one that can go on without end as a rule that derives itself.
    pub fn to_grammar(&self) -> String {
        print::forest_grammar(&self.packed)
    }

    /// The forest in Graphviz's DOT language. A node with several readings is shaded, with a dot for each.
    pub fn to_dot(&self) -> String {
        print::forest_dot(&self.packed)
    }
}

impl Debug for Forest<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("root", &self.preferred.root())
            .field("count", &self.count())
            .finish_non_exhaustive()
    }
}

impl Parser {
    /// The nodes of the preferred tree.
    pub fn nodes(self, input: &[u8]) -> Result<PostOrder, Failure> {
        Recording::new(self, input)?.into_preferred_tree(self.tables.cyclic).map_err(Failure::at_end(input))
    }

    pub fn tree(self, input: &[u8]) -> Result<Tree<'_>, Failure> {
        self.nodes(input).map(|nodes| Tree::new(Subject::new(self.tables, self.entry, input), nodes))
    }

    pub fn forest(self, input: &[u8]) -> Result<Forest<'_>, Failure> {
        self.pack(Recording::new(self, input)?, Subject::new(self.tables, self.entry, input))
            .map_err(Failure::at_end(input))
    }

    fn pack(self, recording: Recording, subject: Subject<'_>) -> Result<Forest<'_>, Exceeded> {
        let (graph, mut budget) = Graph::new(recording)?;
        let preferred = preferred::preferred_tree(&graph, self.machine, self.tables.cyclic, &mut budget)?;
        budget.held += bytes_of(&preferred.0);
        let packed = Packed::new(subject, graph, &mut budget)?;
        Ok(Forest { packed, preferred: Tree::new(subject, preferred), memory_limit: self.limits.memory() })
    }
}
