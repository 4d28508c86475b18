//! All trees of an input: counting, listing, walking, ambiguities, and their printers.

mod ambiguity;
mod choosing;
mod components;
mod count;
mod cycles;
mod enumerate;
mod packed;
mod print;
mod sequences;
mod symbols;
mod walk;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

pub use ambiguity::{Ambiguity, AmbiguousRule, Reading};
pub use count::TreeCount;
pub use enumerate::Trees;
use packed::{Depth, Packed};
pub use walk::{Derivation, Symbol};

use crate::chart::builder::{Builder, Failure};
use crate::chart::graph::RUN;
use crate::chart::preferred::preferred_tree;
use crate::error::{Error, bytes_of};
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
    /// With its runs.
    preferred: PostOrder,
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
        ambiguity::find_ambiguities(&self.packed.unfolded(Depth::Outermost))
    }

    /// The rules that have [ambiguities](Self::ambiguities), the one with the most first.
    pub fn ambiguous_rules(&self) -> Vec<AmbiguousRule<'i>> {
        ambiguity::by_rule(self.ambiguities())
    }

    /// The symbol of the start rule, from which all readings can be reached.
    pub fn root(&self) -> Symbol<'_, 'i> {
        Symbol::root(&self.packed)
    }

    /// The tree that `pick` chooses, from the root down and from left to right.
    ///
    /// `pick` sees every symbol of that tree in turn, so it can keep a table of what the input has declared so far. It
    /// returns one of the symbol's [readings](Symbol::readings), or `None` for the
    /// preferred one among them.
    ///
    /// ```
    /// use earley_runtime::{Grammar, grammar};
    ///
    /// static SUM: Grammar = grammar! { E ::= E "+" E | "1"; };
    /// let forest = SUM.forest("1+1+1")?;
    /// let to_the_right = forest.choose(|symbol| symbol.readings().find(|it| it.children().any(|e| e.text() == "1+1" && e.span().start > 0)))?;
    /// assert_eq!(to_the_right.to_string(), r#"(E (E "1") "+" (E (E "1") "+" (E "1")))"#);
    /// # Ok::<(), earley_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the tree passes the memory limit, if `pick` returns a reading of another symbol, or if it returns
    /// `None` where every reading would go round a cycle.
    pub fn choose<'f>(
        &'f self,
        mut pick: impl FnMut(&Symbol<'f, 'i>) -> Option<Derivation<'f, 'i>>,
    ) -> Result<Tree<'i>, Error> {
        choosing::chosen_tree(&self.packed, self.memory_limit, &mut pick)
    }

    /// The forest as a grammar for `grammar!`, with one rule a line. `A_2_5` is rule `A` over bytes 2..5.
    ///
    /// The grammar has the same number of trees. A repetition with very many readings is spelled with
    /// hidden helper rules, and one that can go on without end as a rule that derives itself.
    pub fn to_grammar(&self) -> String {
        print::forest_grammar(&self.packed.unfolded(Depth::All))
    }

    /// The forest in Graphviz's DOT language. A node with several readings is shaded, with a dot for each.
    pub fn to_dot(&self) -> String {
        print::forest_dot(&self.packed.unfolded(Depth::All))
    }
}

impl Debug for Forest<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("root", &self.root()).field("count", &self.count()).finish_non_exhaustive()
    }
}

impl Builder {
    pub fn forest(self, input: &[u8]) -> Result<Forest<'_>, Failure> {
        // Whether a node repeats another can depend on any descendant, so a cyclic forest has no runs.
        let (cyclic, subject) = (self.tables.cyclic, Subject::new(self.tables, self.entry, input));
        let (graph, mut budget, mapping) = self.graph(input, !cyclic)?;
        let mut preferred =
            preferred_tree(&graph, self.machine, cyclic, &mut budget).map_err(Failure::at(input.len()))?;
        budget.held += bytes_of(&preferred.0);
        let mut packed = Packed::new(subject, graph, &mut budget).map_err(Failure::at(input.len()))?;
        if let Some(mapping) = mapping {
            let nodes = packed.nodes.iter_mut().filter(|node| node.label != RUN).map(|node| &mut node.span);
            let chosen = preferred.0.iter_mut().filter(|node| node.label != RUN).map(|node| &mut node.span);
            mapping.move_back(nodes.chain(chosen).chain(packed.flat.spans_mut()));
        }
        Ok(Forest { packed, preferred, memory_limit: self.limits.memory() })
    }
}
