//! Finds a given tree again among the readings of another machine, which makes more nodes.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::builder::{Builder, Failure};
use super::graph::{ChoiceId, GraphNode, NodeId, Term};
use super::preferred::Chooser;
use super::ropes::Rope;
use crate::error::Exceeded;
use crate::tables::Label;
use crate::tree::flat::{FlatNode, PostOrder};
use crate::tree::{Node, Tree};

impl Builder {
    /// The nodes of `tree`, with the transparent ones that this parser adds.
    pub fn nodes_like(self, tree: &Tree<'_>) -> Result<PostOrder, Failure> {
        let input = tree.root().subject.bytes;
        let preferred = self.nodes(input)?;
        if tree.has_nodes(&preferred, self.machine) {
            return Ok(preferred);
        }
        drop(preferred);
        let (mut graph, mut budget, mapping) = self.graph(input, false)?;
        mapping.iter().for_each(|mapping| mapping.move_back(graph.spans_mut()));
        Chooser::new(&graph, self.machine, false, &mut budget)
            .follow(tree.root())
            .map_err(Failure::at(input.len()))?
            .ok_or(Failure::Rejected)
    }
}

/// The stretch of the wanted children that a sequence is, or `None` if it has no visible node.
type Stretch = Option<(usize, usize)>;

enum Task<'t, 'i> {
    /// A term, and the node that it is to be if it is a visible one.
    Write(Term, Option<Node<'t, 'i>>),
    Close(NodeId, u32),
}

impl Chooser<'_> {
    fn follow(&mut self, root: Node<'_, '_>) -> Result<Option<PostOrder>, Exceeded> {
        let (mut tree, mut tasks, mut open_groups) = (PostOrder::default(), Vec::new(), Vec::new());
        let mut is_found = self.schedule(self.graph.root, &[root], u32::MAX, &mut tasks)?;
        while is_found && let Some(task) = tasks.pop() {
            match task {
                Task::Write(Term::Node(id), Some(wanted)) => {
                    tasks.push(Task::Close(id, tree.len()));
                    let children: Vec<_> = wanted.children().collect();
                    is_found =
                        self.schedule(self.graph.node(id).children, &children, wanted.flat().span.end, &mut tasks)?;
                }
                Task::Write(Term::Node(id), None) => {
                    tree.close(
                        self.graph.node(id).label,
                        self.graph.node(id).span,
                        open_groups.pop().unwrap_or_default(),
                    );
                }
                Task::Write(..) => open_groups.push(tree.len()),
                Task::Close(id, first) => tree.close(self.graph.node(id).label, self.graph.node(id).span, first),
            }
        }
        Ok(is_found.then_some(tree))
    }

    /// Schedules the best sequence of `term` whose visible nodes are the `wanted` children of a parent that ends at `end`.
    fn schedule<'t, 'i>(
        &mut self,
        term: Term,
        wanted: &[Node<'t, 'i>],
        end: u32,
        tasks: &mut Vec<Task<'t, 'i>>,
    ) -> Result<bool, Exceeded> {
        self.ropes.clear();
        let has_cycle = self.order_choices(term);
        let mut known: BTreeMap<ChoiceId, BTreeMap<Stretch, Rope>> = BTreeMap::new();
        let mut is_settled = false;
        while !core::mem::replace(&mut is_settled, true) {
            for id in self.order.clone() {
                for pair in self.graph.pairs(id) {
                    let [lefts, rights] = pair.map(|term| self.stretches(term, wanted, end, &known));
                    self.budget.spend(1 + lefts.len() * rights.len(), self.ropes.memory())?;
                    for (&(first, left), &(second, right)) in
                        lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
                    {
                        let stretch = match (first, second) {
                            (Some((start, middle)), Some((next, end))) if middle == next => Some((start, end)),
                            (Some(_), Some(_)) => continue,
                            _ => first.or(second),
                        };
                        let (rope, best) = (self.ropes.join([left, right]), known.entry(id).or_default());
                        if self.improves_on(rope, best.get(&stretch).copied())? {
                            best.insert(stretch, rope);
                            is_settled = !has_cycle;
                        }
                    }
                }
            }
        }
        let whole = (!wanted.is_empty()).then_some((0, wanted.len()));
        let Some((_, rope)) = self.stretches(term, wanted, end, &known).into_iter().find(|it| it.0 == whole) else {
            return Ok(false);
        };
        let (mut terms, mut wanted) = (Vec::new(), wanted.iter().copied());
        self.ropes.flatten(&mut alloc::vec![rope], &mut terms);
        let task = |term| Task::Write(term, self.visible(term).and_then(|_| wanted.next_back()));
        tasks.extend(terms.into_iter().rev().map(task));
        Ok(true)
    }

    fn visible(&self, term: Term) -> Option<GraphNode> {
        let Term::Node(id) = term else { return None };
        Some(self.graph.node(id)).filter(|node| !self.machine.label(node.label).transparent)
    }

    fn stretches(
        &self,
        term: Term,
        wanted: &[Node<'_, '_>],
        end: u32,
        known: &BTreeMap<ChoiceId, BTreeMap<Stretch, Rope>>,
    ) -> Vec<(Stretch, Rope)> {
        if let Term::Choice(id) = term {
            return known.get(&id).into_iter().flatten().map(|(&stretch, &rope)| (stretch, rope)).collect();
        }
        let Some(node) = self.visible(term) else { return alloc::vec![(None, Rope::Leaf(term))] };
        let (span, kind) = (node.span.ending_by(end), |label: &Label| (label.rule, label.alternative, label.levels));
        let first = wanted.partition_point(|it| it.flat().span < span);
        let alike = (first..wanted.len()).take_while(|&index| wanted[index].flat().span == span);
        let is_same = |&index: &usize| {
            let FlatNode { label, .. } = wanted[index].flat();
            kind(wanted[index].subject.label(label)) == kind(self.machine.label(node.label))
        };
        alike.filter(is_same).map(|index| (Some((index, index + 1)), Rope::Leaf(term))).collect()
    }
}
