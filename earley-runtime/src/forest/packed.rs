//! The shared packed forest: every tree once, in at most cubic space.

use alloc::vec::Vec;

use super::cycles::cut_cycles;
use super::sequences::{Determinizer, Sequences, SetId};
use crate::chart::graph::{Graph, NodeId, Term};
use crate::chart::parser::Budget;
use crate::error::Exceeded;
use crate::tables::LabelId;
use crate::tree::flat::Span;
use crate::tree::subject::Subject;

/// One alternative of a rule over one span.
#[derive(Clone, Copy, Debug)]
pub(super) struct PackedNode {
    pub label: LabelId,
    pub span: Span,
    pub children: SetId,
    /// Whether an empty child can be repeated without end. `children` then leaves the repeats out.
    pub is_endless: bool,
}

#[derive(Clone)]
pub(super) struct Packed<'i> {
    pub subject: Subject<'i>,
    /// Each sequence of this set is one node of the start rule.
    pub root: SetId,
    pub nodes: Vec<PackedNode>,
    pub sequences: Sequences,
}

impl<'i> Packed<'i> {
    pub fn new(subject: Subject<'i>, mut graph: Graph, budget: &mut Budget) -> Result<Self, Exceeded> {
        let is_endless = cut_cycles(&mut graph);
        let mut determinizer = Determinizer::new(&graph, budget);
        let root = determinizer.set_of(graph.root)?;
        let nodes = graph.nodes.iter().map(|node| {
            Ok(PackedNode {
                label: node.label,
                span: node.span,
                children: determinizer.set_of(node.children)?,
                is_endless: matches!(node.children, Term::Choice(id) if is_endless[id.0 as usize]),
            })
        });
        let nodes = nodes.collect::<Result<_, _>>()?;
        Ok(Self { subject, root, nodes, sequences: determinizer.finish() })
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> PackedNode {
        self.nodes[id.0 as usize]
    }
}
