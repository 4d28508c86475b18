//! Lists the trees of a forest one at a time.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

use super::packed::Packed;
use super::sequences::SetId;
use crate::chart::graph::{NodeId, RUN, without_runs};
use crate::tree::Tree;
use crate::tree::flat::{FlatNode, PostOrder};

/// The trees of a [`Forest`](crate::Forest), the preferred one first.
#[derive(Clone)]
pub struct Trees<'f, 'i> {
    packed: &'f Packed<'i>,
    /// With its runs.
    preferred: &'f PostOrder,
    largest: usize,
    stage: Stage,
    /// The option taken, and how many there were, at each fork on the way to the current tree.
    forks: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Preferred,
    Others,
    Done,
}

/// A node whose children are being written.
struct Open {
    node: NodeId,
    written_at: usize,
    /// What may stand before the node among its siblings.
    before: SetId,
}

impl<'f, 'i> Trees<'f, 'i> {
    pub(super) fn new(packed: &'f Packed<'i>, preferred: &'f PostOrder, memory: usize) -> Self {
        let largest = preferred.0.len().max(memory / size_of::<FlatNode>());
        Self { packed, preferred, largest, stage: Stage::Preferred, forks: Vec::new() }
    }

    /// Follows `forks` and then the first options, from the right. A cycle may leave no option.
    fn build(&mut self) -> Option<PostOrder> {
        let Packed { sequences, root, .. } = self.packed;
        let mut nodes: Vec<FlatNode> = Vec::new();
        let mut open: Vec<Open> = Vec::new();
        let mut set = *root;
        let mut forks_passed = 0;
        loop {
            let edges = sequences.edges(set);
            let options = edges.len() + usize::from(sequences.holds_empty(set));
            let mut taken = 0;
            if options > 1 {
                if forks_passed == self.forks.len() {
                    self.forks.push((0, options as u32));
                }
                let fork = &mut self.forks[forks_passed].0;
                let (passed_over, packed) = (&edges[edges.len().min(*fork as usize)..], self.packed);
                *fork += passed_over.iter().take_while(|&&(node, _)| repeats_an_ancestor(packed, node, &open)).count()
                    as u32;
                taken = *fork as usize;
                forks_passed += 1;
            }
            if let Some(&(id, before)) =
                edges.get(taken).filter(|&&(node, _)| !repeats_an_ancestor(self.packed, node, &open))
            {
                let node = self.packed.node(id);
                open.push(Open { node: id, written_at: nodes.len(), before });
                nodes.push(FlatNode::new(node.label, node.span, 0));
                set = node.children;
            } else if taken != edges.len() || !sequences.holds_empty(set) {
                self.forks.truncate(forks_passed);
                return None;
            } else if let Some(Open { written_at, before, .. }) = open.pop() {
                nodes[written_at].descendants = (nodes.len() - written_at - 1) as u32;
                set = before;
            } else {
                nodes.reverse();
                return Some(PostOrder(nodes));
            }
            if nodes.len() > self.largest {
                self.forks.clear();
                return None;
            }
        }
    }

    fn tree(&self, nodes: &PostOrder) -> Tree<'i> {
        Tree::new(self.packed.subject, without_runs(nodes, &self.packed.flat))
    }

    fn is_preferred(&self, nodes: &PostOrder) -> bool {
        // Copies of a rule for different precedence levels make the same node.
        let label = |node: &FlatNode| (node.label != RUN).then(|| self.packed.subject.label(node.label));
        let facts = |node: &FlatNode| (node.span, node.descendants, label(node).map(|it| (it.rule, it.alternative)));
        nodes.0.iter().map(facts).eq(self.preferred.0.iter().map(facts))
    }

    /// Moves the last fork that has options left on to its next one.
    fn turn(&mut self) {
        while self.forks.pop_if(|(taken, options)| *taken + 1 >= *options).is_some() {}
        match self.forks.last_mut() {
            Some((taken, _)) => *taken += 1,
            None => self.stage = Stage::Done,
        }
    }
}

fn repeats_an_ancestor(packed: &Packed<'_>, id: NodeId, ancestors: &[Open]) -> bool {
    let label = |id| packed.subject.label(packed.node(id).label);
    // With precedence, a rule inside itself may be no cycle, but the only way to a looser level.
    let is_same =
        |ancestor| if label(id).levels == 0 { label(ancestor).rule == label(id).rule } else { ancestor == id };
    let ancestors = ancestors.iter().rev().map(|open| open.node);
    packed.subject.tables.cyclic
        && ancestors.take_while(|&ancestor| packed.node(ancestor).span == packed.node(id).span).any(is_same)
}

impl<'i> Iterator for Trees<'_, 'i> {
    type Item = Tree<'i>;

    fn next(&mut self) -> Option<Tree<'i>> {
        if self.stage == Stage::Preferred {
            self.stage = Stage::Others;
            return Some(self.tree(self.preferred));
        }
        while self.stage == Stage::Others {
            let nodes = self.build();
            self.turn();
            if let Some(nodes) = nodes.filter(|nodes| !self.is_preferred(nodes)) {
                return Some(self.tree(&nodes));
            }
        }
        None
    }
}

impl Debug for Trees<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trees").finish_non_exhaustive()
    }
}
