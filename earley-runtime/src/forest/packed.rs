//! The shared packed forest: every tree once, in at most cubic space.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::cycles::cut_cycles;
use super::sequences::{Determinizer, Sequences, SetId};
use crate::chart::budget::Budget;
use crate::chart::graph::{Graph, NodeId, RUN, Term};
use crate::error::Exceeded;
use crate::tables::LabelId;
use crate::tree::flat::{FlatNode, PostOrder, Span};
use crate::tree::subject::Subject;

/// One alternative of a rule over one span, or a [run](RUN).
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
    /// The stretches that have one reading.
    pub flat: PostOrder,
}

/// How much of the runs to make nodes of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// Their outermost nodes, without children.
    Outermost,
    All,
}

impl<'i> Packed<'i> {
    pub fn new(subject: Subject<'i>, mut graph: Graph, budget: &mut Budget) -> Result<Self, Exceeded> {
        let held = budget.held - graph.memory();
        let is_endless = cut_cycles(&mut graph);
        budget.held = held + graph.memory();
        let (root, nodes) = (graph.root, graph.nodes.clone());
        let mut determinizer = Determinizer::new(&mut graph, budget);
        let root = determinizer.set_of(root)?;
        let nodes = nodes.into_iter().map(|node| {
            Ok(PackedNode {
                label: node.label,
                span: node.span,
                children: determinizer.set_of(node.children)?,
                is_endless: matches!(node.children, Term::Choice(id) if is_endless[id.0 as usize]),
            })
        });
        let nodes = nodes.collect::<Result<_, _>>()?;
        Ok(Self { subject, root, nodes, sequences: determinizer.finish(), flat: graph.flat })
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> PackedNode {
        self.nodes[id.0 as usize]
    }

    /// The last children of a set from the right, each as its nodes by alternative, with what stands before it.
    pub fn last_children(&self, set: SetId) -> Vec<(Vec<NodeId>, SetId)> {
        let label =
            |id: NodeId| Some(self.node(id).label).filter(|&label| label != RUN).map(|label| self.subject.label(label));
        let place =
            |&(id, before): &(NodeId, SetId)| (Reverse(self.node(id).span), label(id).map(|it| it.rule), before);
        let mut by_place = self.sequences.edges(set).to_vec();
        by_place.sort_unstable_by_key(|edge| (place(edge), label(edge.0).map(|it| it.alternative), edge.0));
        by_place
            .chunk_by(|a, b| place(a) == place(b))
            .map(|group| (group.iter().map(|&(id, _)| id).collect(), group[0].1))
            .collect()
    }

    /// The nodes of the start rule, by alternative. A run can only be alone there.
    pub fn root_nodes(&self) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> = self.sequences.edges(self.root).iter().map(|&(node, _)| node).collect();
        if nodes.len() > 1 {
            nodes.sort_unstable_by_key(|&id| (self.subject.label(self.node(id).label).alternative, id));
        }
        nodes
    }

    /// A copy that has no runs.
    pub fn unfolded(&self, depth: Depth) -> Self {
        let (nodes, sequences, flat) = (self.nodes.clone(), Sequences::default(), PostOrder::default());
        let empties = (0..).map(NodeId).zip(&nodes).filter(|(_, node)| node.span.is_empty());
        let empties = empties.map(|(id, node)| ((node.label, node.span), id)).collect();
        let mut unfolder =
            Unfolder { copy: Self { nodes, sequences, flat, ..*self }, flat: &self.flat, depth, empties };
        let (mut sets, mut runs): (Vec<SetId>, _) = Default::default();
        for set in (0..self.sequences.len() as u32).map(SetId) {
            let edge = |&(id, before): &(NodeId, SetId)| match self.node(id) {
                PackedNode { label: RUN, span, .. } => {
                    let siblings: &Vec<NodeId> =
                        BTreeMap::entry(&mut runs, id).or_insert_with(|| unfolder.nodes_of(span.start..span.end));
                    (
                        siblings[siblings.len() - 1],
                        unfolder.appended(sets[before.0 as usize], &siblings[..siblings.len() - 1]),
                    )
                }
                _ => (id, sets[before.0 as usize]),
            };
            let edges: Vec<_> = self.sequences.edges(set).iter().map(edge).collect();
            sets.push(unfolder.copy.sequences.add(&edges, self.sequences.holds_empty(set)));
        }
        let mut copy = unfolder.copy;
        copy.nodes[..self.nodes.len()].iter_mut().for_each(|node| node.children = sets[node.children.0 as usize]);
        Self { root: sets[self.root.0 as usize], ..copy }
    }
}

struct Unfolder<'f, 'i> {
    copy: Packed<'i>,
    flat: &'f PostOrder,
    depth: Depth,
    /// Only an empty node can be in several places.
    empties: BTreeMap<(LabelId, Span), NodeId>,
}

impl Unfolder<'_, '_> {
    fn appended(&mut self, before: SetId, nodes: &[NodeId]) -> SetId {
        nodes.iter().fold(before, |before, &node| self.copy.sequences.add(&[(node, before)], false))
    }

    fn add(&mut self, FlatNode { label, span, .. }: FlatNode, children: &[NodeId]) -> NodeId {
        let new = NodeId(self.copy.nodes.len() as u32);
        let id = if span.is_empty() { *self.empties.entry((label, span)).or_insert(new) } else { new };
        if id == new {
            let children = self.appended(SetId::NO_CHILDREN, children);
            self.copy.nodes.push(PackedNode { label, span, children, is_endless: false });
        }
        id
    }

    /// The outermost nodes of a run.
    fn nodes_of(&mut self, run: Range<u32>) -> Vec<NodeId> {
        let flat = self.flat;
        if self.depth == Depth::Outermost {
            let mut nodes: Vec<_> = flat.siblings_backwards(run).map(|index| self.add(flat[index], &[])).collect();
            nodes.reverse();
            return nodes;
        }
        let mut nodes = Vec::new();
        for index in run {
            let first_child = nodes.len() - flat.siblings_backwards(flat.descendants(index)).count();
            let node = self.add(flat[index], &nodes[first_child..]);
            nodes.truncate(first_child);
            nodes.push(node);
        }
        nodes
    }
}
