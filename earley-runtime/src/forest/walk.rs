//! A forest as people read it: each rule over each span is one symbol, with a reading for each way to match it.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::hash::{Hash, Hasher};
use core::ops::Range;

use super::packed::Packed;
use super::sequences::SetId;
use crate::chart::graph::{NodeId, RUN, add_children};
use crate::chart::order::compare;
use crate::tables::LabelId;
use crate::tree::flat::Span;

/// A rule over a span of the input, in a [`Forest`](crate::Forest).
///
/// Readings share their symbols. Symbols are equal and hash alike if they are the same one, so a set of those
/// already seen keeps a walk as small as the forest, and makes it end where the forest has a cycle.
#[derive(Clone)]
pub struct Symbol<'f, 'i> {
    pub(super) packed: &'f Packed<'i>,
    pub(super) body: Body,
    /// Where the parent ends. An empty symbol after skipped text is moved back to there.
    limit: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Body {
    /// An index into the flat vector.
    Flat(u32),
    /// By alternative.
    Nodes(Vec<NodeId>),
}

/// One reading of a [`Symbol`]: an alternative of its rule, and a symbol for each child.
#[derive(Clone)]
pub struct Derivation<'f, 'i> {
    pub(super) symbol: Symbol<'f, 'i>,
    pub(super) label: LabelId,
    pub(super) children: Vec<Body>,
}

/// Children from the right, each as its nodes. A run stands for several.
type Path = Vec<Vec<NodeId>>;

impl<'f, 'i> Symbol<'f, 'i> {
    pub(super) fn root(packed: &'f Packed<'i>) -> Self {
        Self { packed, body: bodies(packed, alloc::vec![packed.root_nodes()]).swap_remove(0), limit: u32::MAX }
    }

    /// The label and the span of its first node.
    pub(super) fn head(&self) -> (LabelId, Span) {
        match self.body {
            Body::Flat(index) => (self.packed.flat[index].label, self.packed.flat[index].span),
            Body::Nodes(ref nodes) => (self.packed.node(nodes[0]).label, self.packed.node(nodes[0]).span),
        }
    }

    /// The rule's name, without angle brackets.
    pub fn name(&self) -> &'static str {
        self.packed.subject.name(self.head().0)
    }

    /// Its bytes in the input, without skipped text at either end.
    pub fn span(&self) -> Range<usize> {
        self.head().1.ending_by(self.limit).range()
    }

    /// Its text, or `"\u{FFFD}"` if that is not UTF-8.
    pub fn text(&self) -> &'i str {
        self.packed.subject.text(self.head().1)
    }

    /// Whether it has several readings, whatever lies inside its children.
    pub fn is_ambiguous(&self) -> bool {
        let Body::Nodes(nodes) = &self.body else { return false };
        nodes.len() > 1
            || self.packed.node(nodes[0]).is_endless
            || paths(self.packed, self.packed.node(nodes[0]).children).nth(1).is_some()
    }

    /// Its readings by alternative, and of each alternative the preferred one first. Each is made when it is asked for.
    ///
    /// Where empty children can be repeated without end, it takes only the shortest ways past them.
    pub fn readings(&self) -> impl Iterator<Item = Derivation<'f, 'i>> + use<'f, 'i> {
        let (symbol, packed) = (self.clone(), self.packed);
        let (flat, nodes) = match &self.body {
            &Body::Flat(index) => (Some(self.flat_reading(index)), Vec::new()),
            Body::Nodes(nodes) => (None, nodes.clone()),
        };
        flat.into_iter().chain(nodes.into_iter().flat_map(move |id| {
            let (symbol, children) = (symbol.clone(), packed.node(id).children);
            let best = best_path(packed, children, &BTreeSet::new());
            let all =
                best.clone().into_iter().chain(paths(packed, children).filter(move |path| Some(path) != best.as_ref()));
            all.map(move |path| symbol.reading(id, path))
        }))
    }

    pub(super) fn flat_reading(&self, index: u32) -> Derivation<'f, 'i> {
        let flat = &self.packed.flat;
        let mut children: Vec<_> = flat.siblings_backwards(flat.descendants(index)).map(Body::Flat).collect();
        children.reverse();
        Derivation { symbol: self.clone(), label: flat[index].label, children }
    }

    pub(super) fn reading(&self, node: NodeId, path: Path) -> Derivation<'f, 'i> {
        Derivation { symbol: self.clone(), label: self.packed.node(node).label, children: bodies(self.packed, path) }
    }
}

/// The children of a path, from the left.
fn bodies(packed: &Packed<'_>, path: Path) -> Vec<Body> {
    let mut bodies = Vec::new();
    for nodes in path {
        match packed.node(nodes[0]) {
            run if run.label == RUN => {
                bodies.extend(packed.flat.siblings_backwards(run.span.start..run.span.end).map(Body::Flat))
            }
            _ => bodies.push(Body::Nodes(nodes)),
        }
    }
    bodies.reverse();
    bodies
}

fn paths<'f>(packed: &'f Packed<'_>, set: SetId) -> impl Iterator<Item = Path> + 'f {
    // The sets on the current path, each with its edges and how many of them have been followed.
    let mut open = alloc::vec![(set, packed.last_children(set), 0)];
    core::iter::from_fn(move || {
        loop {
            let (set, edges, followed) = open.last_mut()?;
            let (set, before) = (*set, edges.get(*followed).map(|&(_, before)| before));
            *followed += 1;
            if let Some(before) = before {
                open.push((before, packed.last_children(before), 0));
                continue;
            }
            open.pop();
            if packed.sequences.holds_empty(set) {
                return Some(open.iter().map(|(_, edges, followed)| edges[followed - 1].0.clone()).collect());
            }
        }
    })
}

/// The preferred path of a set, among those with a node that is not `banned` for each child.
pub(super) fn best_path(packed: &Packed<'_>, set: SetId, banned: &BTreeSet<NodeId>) -> Option<Path> {
    // For each set, its best last child and what stands before it, or `None` if that is no child at all.
    let mut best: BTreeMap<SetId, Option<(Vec<NodeId>, SetId)>> = BTreeMap::new();
    for set in sets_before(packed, set) {
        let edges = packed
            .last_children(set)
            .into_iter()
            .filter(|(nodes, before)| best.contains_key(before) && nodes.iter().any(|id| !banned.contains(id)));
        let candidates = packed.sequences.holds_empty(set).then_some(None).into_iter().chain(edges.map(Some));
        let winner = candidates.min_by(|first, second| {
            let (mut edges, mut parts) = ([first, second], [Vec::new(), Vec::new()]);
            let mut sets = [set; 2];
            // Both go back to the first set that they have in common.
            while let Some(side) = (0..2)
                .filter(|&side| edges[side].is_some() && (sets[0] != sets[1] || sets[side] == set))
                .max_by_key(|&side| sets[side])
                && let Some((nodes, before)) = edges[side]
            {
                let (node, known) = (packed.node(nodes[0]), parts[side].len());
                add_children(&packed.flat, node.label, node.span, &mut parts[side]);
                parts[side][known..].reverse();
                (edges[side], sets[side]) = (&best[before], *before);
            }
            parts.iter_mut().for_each(|parts| parts.reverse());
            compare(&packed.subject.tables.trees, &parts[0], &parts[1])
        });
        best.extend(winner.map(|winner| (set, winner)));
    }
    let edges = core::iter::successors(best.get(&set)?.as_ref(), |(_, before)| best[before].as_ref());
    Some(edges.map(|(nodes, _)| nodes.clone()).collect())
}

/// A set and all that its edges lead to, in order, so that each comes after those it needs.
pub(super) fn sets_before(packed: &Packed<'_>, set: SetId) -> BTreeSet<SetId> {
    let (mut sets, mut open) = (BTreeSet::new(), alloc::vec![set]);
    while let Some(set) = open.pop() {
        if sets.insert(set) {
            open.extend(packed.sequences.edges(set).iter().map(|&(_, before)| before));
        }
    }
    sets
}

impl<'f, 'i> Derivation<'f, 'i> {
    /// The rule's alternative, from 0.
    pub fn alternative(&self) -> usize {
        self.symbol.packed.subject.alternative(self.label, Span::of(self.symbol.span()))
    }

    /// The children, from left to right.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Symbol<'f, 'i>> + ExactSizeIterator + use<'f, 'i> {
        let (packed, limit) = (self.symbol.packed, self.symbol.span().end as u32);
        self.children.clone().into_iter().map(move |body| Symbol { packed, body, limit })
    }
}

impl PartialEq for Symbol<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::addr_eq(self.packed, other.packed) && self.body == other.body
    }
}

impl Eq for Symbol<'_, '_> {}

impl Hash for Symbol<'_, '_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.body.hash(state);
    }
}

impl Debug for Symbol<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Symbol").field("name", &self.name()).field("span", &self.span()).finish_non_exhaustive()
    }
}

impl Debug for Derivation<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivation")
            .field("alternative", &self.alternative())
            .field("children", &self.children().collect::<Vec<_>>())
            .finish()
    }
}
