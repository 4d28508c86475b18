//! Trees that share their equal parts, in the order in which `parse` prefers them.

use std::cmp::{Ordering, Reverse};

use rustc_hash::FxHashMap;

use crate::lower::plain::{Label, LabelId, Role};
use crate::model::RuleId;

/// A sequence of nodes. Equal ones have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Nodes(usize);

impl Nodes {
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub rule: RuleId,
    /// For a binding, the index of its label.
    pub alternative: usize,
    /// In characters or terminals.
    pub start: usize,
    pub end: usize,
    /// Whether it is the text of a binding in the rule, and no node of the tree.
    pub is_binding: bool,
    pub children: Nodes,
}

impl Node {
    fn symbol(&self) -> (usize, usize, RuleId, bool) {
        (self.start, self.end, self.rule, self.is_binding)
    }
}

pub struct Readings {
    /// Each sequence is an earlier one and a node. The number is how many nodes in it go round a cycle.
    links: Vec<(Nodes, Node, usize)>,
    known: FxHashMap<(Nodes, Node), Nodes>,
    is_cyclic: bool,
}

impl Readings {
    pub fn new(is_cyclic: bool) -> Self {
        Self { links: Vec::new(), known: FxHashMap::default(), is_cyclic }
    }

    fn append(&mut self, before: Nodes, node: Node) -> Nodes {
        let cycles = if self.is_cyclic {
            self.cycles(before) + self.cycles(node.children) + usize::from(self.holds_itself(node))
        } else {
            0
        };
        *self.known.entry((before, node)).or_insert_with(|| {
            self.links.push((before, node, cycles));
            Nodes(self.links.len())
        })
    }

    fn holds_itself(&self, node: Node) -> bool {
        let (mut open, mut seen) = (vec![node.children], Vec::new());
        while let Some(nodes) = open.pop() {
            for inner in self.list(nodes).into_iter().filter(|inner| (inner.start, inner.end) == (node.start, node.end))
            {
                if inner.symbol() == node.symbol() {
                    return true;
                } else if !seen.contains(&inner.children) {
                    seen.push(inner.children);
                    open.push(inner.children);
                }
            }
        }
        false
    }

    pub fn cycles(&self, nodes: Nodes) -> usize {
        nodes.0.checked_sub(1).map_or(0, |index| self.links[index].2)
    }

    pub fn list(&self, mut nodes: Nodes) -> Vec<Node> {
        let mut list = Vec::new();
        while nodes.0 != 0 {
            list.push(self.links[nodes.0 - 1].1);
            nodes = self.links[nodes.0 - 1].0;
        }
        list.reverse();
        list
    }

    pub fn join(&mut self, first: Nodes, second: Nodes) -> Nodes {
        if first.0 == 0 {
            second
        } else {
            self.list(second).into_iter().fold(first, |before, node| self.append(before, node))
        }
    }

    pub fn close(
        &mut self,
        (LabelId(index), label): (LabelId, &Label),
        start: usize,
        end: usize,
        children: Nodes,
    ) -> Nodes {
        let is_binding = label.transparent;
        if is_binding && (!matches!(label.role, Role::Group) || start == end) {
            return children;
        }
        let alternative = if is_binding { index } else { label.alternative };
        self.append(Nodes::EMPTY, Node { rule: label.rule, alternative, start, end, is_binding, children })
    }

    /// The lesser is preferred.
    pub fn compare(&self, mut first: Nodes, mut second: Nodes) -> Ordering {
        let mut order = self.cycles(first).cmp(&self.cycles(second));
        while order.is_eq() && first != second {
            let (own, other) = (self.list(first), self.list(second));
            let identity = |node: &Node| (node.symbol(), node.alternative);
            order = extents(&own)
                .cmp(&extents(&other))
                .then_with(|| own.iter().map(identity).cmp(other.iter().map(identity)));
            let inner = own.iter().zip(&other).find(|(own, other)| own != other);
            (first, second) = inner.map_or((Nodes::EMPTY, Nodes::EMPTY), |(own, other)| (own.children, other.children));
        }
        order
    }

    /// The outermost nodes at which two trees differ in alternative or children, leaving bindings aside if
    /// it `sees_through` them.
    pub fn parting(&self, trees: [Nodes; 2], sees_through: bool) -> Option<[Node; 2]> {
        let mut open = vec![[*self.visible(trees[0]).first()?, *self.visible(trees[1]).first()?]];
        while let Some(pair) = open.pop() {
            let [own, other] = pair.map(|node| self.visible(node.children));
            let is_alike = (pair[0].symbol(), pair[0].alternative) == (pair[1].symbol(), pair[1].alternative)
                && own.iter().map(Node::symbol).eq(other.iter().map(Node::symbol));
            if !is_alike || (!sees_through && self.bindings(pair[0]) != self.bindings(pair[1])) {
                return Some(pair);
            }
            open.extend(own.into_iter().zip(other).rev().filter(|(own, other)| own != other).map(<[Node; 2]>::from));
        }
        None
    }

    /// All that a sequence holds outside the nodes of the tree, and those, in order.
    fn through_bindings(&self, nodes: Nodes) -> Vec<Node> {
        let expand = |node: Node| {
            [vec![node], if node.is_binding { self.through_bindings(node.children) } else { Vec::new() }].concat()
        };
        self.list(nodes).into_iter().flat_map(expand).collect()
    }

    pub fn visible(&self, nodes: Nodes) -> Vec<Node> {
        self.through_bindings(nodes).into_iter().filter(|node| !node.is_binding).collect()
    }

    /// The node and all below it, each once, children first.
    pub fn descendants(&self, node: Node) -> Vec<Node> {
        let (mut all, mut open) = (Vec::new(), vec![node]);
        while let Some(node) = open.pop() {
            if !all.contains(&node) {
                all.push(node);
                open.extend(self.visible(node.children));
            }
        }
        all.reverse();
        all
    }

    /// The label, the start and the end of each binding in a node, outer ones first.
    pub fn bindings(&self, node: Node) -> Vec<(usize, usize, usize)> {
        self.through_bindings(node.children)
            .into_iter()
            .filter(|node| node.is_binding)
            .map(|node| (node.alternative, node.start, node.end))
            .collect()
    }
}

/// The next child with text decides: the earliest start, the fewest empty children before it, the longest.
fn extents(nodes: &[Node]) -> Vec<(usize, usize, Reverse<usize>)> {
    let (mut extents, mut empty_before) = (Vec::new(), 0);
    for node in nodes {
        if node.start == node.end {
            empty_before += 1;
        } else {
            extents.push((node.start, std::mem::take(&mut empty_before), Reverse(node.end)));
        }
    }
    extents.push((usize::MAX, empty_before, Reverse(0)));
    extents
}
