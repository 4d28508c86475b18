//! Numbers the symbols of a forest that has no runs, for the reports that go through all of them.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::count::TreeCount;
use super::packed::{Packed, PackedNode};
use super::sequences::SetId;
use crate::chart::graph::NodeId;
use crate::tree::flat::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SymbolId(pub u32);

pub(super) struct Symbols<'f, 'i> {
    pub packed: &'f Packed<'i>,
    /// The nodes of each symbol, by alternative. The root is first, and a symbol follows its first parent.
    symbols: Vec<Vec<NodeId>>,
    /// For each set that the root reaches: its last children from the right, and what stands before each.
    edges: Vec<Vec<(SymbolId, SetId)>>,
    /// How many sequences of symbols each set holds.
    path_counts: Vec<TreeCount>,
}

impl<'f, 'i> Symbols<'f, 'i> {
    pub fn new(packed: &'f Packed<'i>) -> Self {
        let sequences = &packed.sequences;
        let root = packed.root_nodes();
        let mut known = BTreeMap::from([(root.clone(), SymbolId(0))]);
        let mut symbols = alloc::vec![root];
        let mut edges = alloc::vec![Vec::new(); sequences.len()];

        let mut explored = 0;
        while let Some(nodes) = symbols.get(explored) {
            explored += 1;
            let mut sets: Vec<SetId> = nodes.iter().map(|&id| packed.node(id).children).collect();
            while let Some(set) = sets.pop() {
                if !edges[set.0 as usize].is_empty() {
                    continue;
                }
                for (nodes, before) in packed.last_children(set) {
                    let id = *known.entry(nodes).or_insert_with_key(|nodes| {
                        symbols.push(nodes.clone());
                        SymbolId(symbols.len() as u32 - 1)
                    });
                    edges[set.0 as usize].push((id, before));
                    sets.push(before);
                }
            }
        }

        let mut path_counts: Vec<TreeCount> = Vec::with_capacity(edges.len());
        for (set, edges) in (0..).map(SetId).zip(&edges) {
            let own = TreeCount::Exact(sequences.holds_empty(set).into());
            path_counts.push(edges.iter().fold(own, |sum, &(_, before)| sum.plus(path_counts[before.0 as usize])));
        }
        Self { packed, symbols, edges, path_counts }
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = SymbolId> + use<> {
        (0..self.symbols.len() as u32).map(SymbolId)
    }

    pub fn nodes(&self, symbol: SymbolId) -> impl Iterator<Item = PackedNode> {
        self.symbols[symbol.0 as usize].iter().map(|&id| self.packed.node(id))
    }

    fn first_node(&self, symbol: SymbolId) -> PackedNode {
        self.packed.node(self.symbols[symbol.0 as usize][0])
    }

    pub fn name(&self, symbol: SymbolId) -> &'static str {
        self.packed.subject.name(self.first_node(symbol).label)
    }

    pub fn span(&self, symbol: SymbolId) -> Span {
        self.first_node(symbol).span
    }

    pub fn edges(&self, set: SetId) -> &[(SymbolId, SetId)] {
        &self.edges[set.0 as usize]
    }

    pub fn path_count(&self, set: SetId) -> TreeCount {
        self.path_counts[set.0 as usize]
    }

    /// The sequences of a set, each from left to right.
    pub fn paths(&self, set: SetId) -> impl Iterator<Item = Vec<SymbolId>> {
        // The sets on the current path, each with how many of its edges have been followed.
        let mut path = alloc::vec![(set, 0)];
        core::iter::from_fn(move || {
            loop {
                let (set, followed) = path.last_mut()?;
                let (set, edge) = (*set, self.edges(*set).get(*followed));
                *followed += 1;
                if let Some(&(_, before)) = edge {
                    path.push((before, 0));
                    continue;
                }
                path.pop();
                if self.packed.sequences.holds_empty(set) {
                    return Some(path.iter().rev().map(|&(set, followed)| self.edges(set)[followed - 1].0).collect());
                }
            }
        })
    }
}
