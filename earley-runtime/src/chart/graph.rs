//! All derivations of the root, with one node for each alternative and span.
//!
//! The chart may hold `E(1+2)` several times, once for each item that made it. Here it is one node, whose
//! children are a choice among all that were found for it. A stretch of the flat vector that has no stub
//! has one reading, and can stay where it is as a *run*.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::budget::Budget;
use super::choosing::Judge;
use super::log::{Log, STUB};
use super::order::Part;
use super::trails::{ChartNode, Entry, Trail, Trails};
use crate::error::{Exceeded, bytes_of};
use crate::id_table::{IdTable, hash_words, word};
use crate::tables::{LabelId, Machine};
use crate::tree::flat::{PostOrder, Span};

/// The label of a node that stands for siblings in the flat vector. Its span is their range there.
pub(crate) const RUN: LabelId = LabelId(u16::MAX - 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ChoiceId(pub u32);

/// A set of sequences of sibling nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Term {
    Empty,
    /// Where the children of a transparent node begin. They stand before it, as its siblings.
    Open(NodeId),
    Node(NodeId),
    Choice(ChoiceId),
}

/// A term in 32 bits. The index fits: what it refers to takes at least 8 bytes, of at most 4 GiB.
#[derive(Clone, Copy, Debug)]
struct PackedTerm(u32);

impl PackedTerm {
    #[inline]
    fn new(term: Term) -> Self {
        Self(match term {
            Term::Empty => 0,
            Term::Open(id) => id.0 << 2 | 1,
            Term::Node(id) => id.0 << 2 | 2,
            Term::Choice(id) => id.0 << 2 | 3,
        })
    }

    #[inline]
    fn term(self) -> Term {
        match (self.0 & 3, self.0 >> 2) {
            (0, _) => Term::Empty,
            (1, id) => Term::Open(NodeId(id)),
            (2, id) => Term::Node(NodeId(id)),
            (_, id) => Term::Choice(ChoiceId(id)),
        }
    }
}

/// Any one of some pairs. A pair is one term followed by another.
#[derive(Debug)]
enum Choice {
    One([PackedTerm; 2]),
    Several(Box<[[PackedTerm; 2]]>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GraphNode {
    pub label: LabelId,
    pub span: Span,
    pub children: Term,
    gap_length: u16,
}

/// The same sequence may be there in several ways, and choices may form cycles.
#[derive(Debug)]
pub(crate) struct Graph {
    pub root: Term,
    pub nodes: Vec<GraphNode>,
    choices: Vec<Choice>,
    pair_bytes: usize,
    /// What the runs refer to.
    pub flat: PostOrder,
}

impl Graph {
    /// Unless it `has_runs`, every node of the flat vector becomes one of the graph.
    pub(super) fn new(
        Judge { machine, trails, log, budget, .. }: Judge,
        has_runs: bool,
    ) -> Result<(Self, Budget), Exceeded> {
        let graph = Self {
            root: Term::Empty,
            nodes: Vec::new(),
            choices: Vec::new(),
            pair_bytes: 0,
            flat: PostOrder::default(),
        };
        let mut builder = Builder {
            machine,
            trails,
            log,
            budget,
            has_runs,
            graph,
            node_index: IdTable::default(),
            known: Vec::new(),
            families: Vec::new(),
            tasks: Vec::new(),
        };
        let root = builder.trails.run(0..builder.log.nodes.len());
        builder.graph.root = builder.term(root);
        builder.run_tasks()?;
        builder.attach_families();
        let Builder { mut graph, mut budget, log, .. } = builder;
        if has_runs {
            graph.flat = log.nodes;
            graph.flat.0.shrink_to_fit();
        }
        budget.held = graph.memory();
        Ok((graph, budget))
    }

    /// The spans in the input, which those of runs are not.
    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        self.nodes.iter_mut().filter(|node| node.label != RUN).map(|node| &mut node.span).chain(self.flat.spans_mut())
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.nodes) + bytes_of(&self.choices) + self.pair_bytes + bytes_of(&self.flat.0)
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> GraphNode {
        self.nodes[id.0 as usize]
    }

    pub fn choice_count(&self) -> usize {
        self.choices.len()
    }

    #[inline]
    fn packed(&self, id: ChoiceId) -> &[[PackedTerm; 2]] {
        match &self.choices[id.0 as usize] {
            Choice::One(pair) => core::slice::from_ref(pair),
            Choice::Several(pairs) => pairs,
        }
    }

    #[inline]
    pub fn pairs(&self, id: ChoiceId) -> impl ExactSizeIterator<Item = [Term; 2]> {
        self.packed(id).iter().map(|pair| pair.map(PackedTerm::term))
    }

    #[inline]
    pub fn pair(&self, id: ChoiceId, index: usize) -> Option<[Term; 2]> {
        self.packed(id).get(index).map(|pair| pair.map(PackedTerm::term))
    }

    pub fn set_pairs(&mut self, id: ChoiceId, pairs: impl IntoIterator<Item = [Term; 2]>) {
        let mut pairs = pairs.into_iter().map(|pair| pair.map(PackedTerm::new)).peekable();
        let choice = match (pairs.next(), pairs.peek()) {
            (Some(only), None) => Choice::One(only),
            (first, _) => Choice::Several(first.into_iter().chain(pairs).collect()),
        };
        let bytes = |choice: &Choice| if let Choice::Several(pairs) = choice { bytes_of(pairs) } else { 0 };
        self.pair_bytes = self.pair_bytes + bytes(&choice) - bytes(&self.choices[id.0 as usize]);
        self.choices[id.0 as usize] = choice;
    }

    fn new_choice(&mut self) -> ChoiceId {
        self.choices.push(Choice::Several(Box::default()));
        ChoiceId(self.choices.len() as u32 - 1)
    }

    fn choice_of(&mut self, pairs: impl IntoIterator<Item = [Term; 2]>) -> Term {
        let id = self.new_choice();
        self.set_pairs(id, pairs);
        Term::Choice(id)
    }

    /// Adds what a term that is no choice means for the order of preference.
    pub fn add_parts(&self, term: Term, machine: &Machine, parts: &mut Vec<Part<()>>) {
        let (Term::Open(id) | Term::Node(id)) = term else { return };
        match self.node(id) {
            GraphNode { label, span, .. } if term == Term::Open(id) => parts.push(Part::Open(span.start, label)),
            GraphNode { label, span, .. } if label != RUN && machine.label(label).transparent => {
                parts.push(Part::End(span, label))
            }
            GraphNode { label, span, .. } => add_children(&self.flat, label, span, parts),
        }
    }
}

/// Adds a visible node, or those that a run stands for.
pub(crate) fn add_children(flat: &PostOrder, label: LabelId, span: Span, parts: &mut Vec<Part<()>>) {
    if label != RUN {
        return parts.push(Part::Child(span, label, ()));
    }
    let first = parts.len();
    parts.extend(
        flat.siblings_backwards(span.start..span.end).map(|index| Part::Child(flat[index].span, flat[index].label, ())),
    );
    parts[first..].reverse();
}

/// A tree with the nodes of `flat` in place of its runs.
pub(crate) fn without_runs(tree: &PostOrder, flat: &PostOrder) -> PostOrder {
    let size = |node: &crate::tree::flat::FlatNode| if node.label == RUN { node.span.len() as usize } else { 1 };
    let mut whole = PostOrder(Vec::with_capacity(tree.0.iter().map(size).sum()));
    let mut places = Vec::with_capacity(tree.0.len());
    for (index, node) in tree.0.iter().enumerate() {
        places.push(whole.len());
        if node.label == RUN {
            whole.0.extend_from_slice(&flat.0[node.span.range()]);
        } else {
            whole.close(node.label, node.span, places[index - node.descendants as usize]);
        }
    }
    whole
}

enum Task {
    Choice(ChoiceId, Trail),
    Family(NodeId, Trail),
    Transparent(ChoiceId, NodeId, Trail),
}

struct Builder {
    machine: &'static Machine,
    trails: Trails,
    log: Log,
    budget: Budget,
    has_runs: bool,
    graph: Graph,
    node_index: IdTable,
    /// The term that is made already for each trail, unless that is the empty one.
    known: Vec<PackedTerm>,
    /// The children of nodes. Several chart nodes may stand for the same node.
    families: Vec<(NodeId, Term)>,
    tasks: Vec<Task>,
}

impl Builder {
    fn run_tasks(&mut self) -> Result<(), Exceeded> {
        let mut pairs = Vec::new();
        while let Some(task) = self.tasks.pop() {
            pairs.clear();
            match task {
                Task::Choice(id, link) => {
                    if let Entry::Link { pair, rivals, .. } = self.trails[link] {
                        let ways = [pair].into_iter().chain(self.trails.take_filed(rivals));
                        pairs.extend(ways.map(|way| way.map(|trail| self.term(trail))));
                    }
                    self.graph.set_pairs(id, pairs.iter().copied());
                }
                Task::Family(node, children) => {
                    let children = self.term(children);
                    self.families.push((node, children));
                }
                Task::Transparent(id, node, children) => {
                    let children = self.term(children);
                    let opened = self.graph.choice_of([[Term::Open(node), children]]);
                    self.graph.set_pairs(id, [[opened, Term::Node(node)]]);
                }
            }
            let chart = self.trails.memory() + self.log.memory() + bytes_of(&self.known) + self.node_index.memory();
            self.budget.spend(1 + pairs.len(), chart + self.graph.memory())?;
        }
        Ok(())
    }

    #[inline]
    fn known(&self, trail: Trail) -> Option<Term> {
        self.known.get(trail.0 as usize).map(|known| known.term()).filter(|&term| term != Term::Empty)
    }

    /// The term for a trail. Its contents are left to a task, so that nothing recurses.
    #[inline]
    fn term(&mut self, trail: Trail) -> Term {
        self.known(trail).unwrap_or_else(|| {
            let term = self.new_term(trail);
            self.remember(trail, term)
        })
    }

    fn remember(&mut self, trail: Trail, term: Term) -> Term {
        self.known.resize(self.trails.len() as usize + 1, PackedTerm::new(Term::Empty));
        self.known[trail.0 as usize] = PackedTerm::new(term);
        term
    }

    fn new_term(&mut self, mut trail: Trail) -> Term {
        let term = loop {
            if let Some(term) = self.known(trail) {
                return term;
            }
            match self.trails[trail] {
                Entry::Empty | Entry::Chain(_) => return Term::Empty,
                Entry::Postponed(_) => self.trails.catch_up(trail, self.machine),
                Entry::Run { start, end } => {
                    self.trails[trail] = Entry::Link {
                        pair: [Trail::EMPTY, self.unfold(start..end)],
                        rivals: 0,
                        is_being_judged: false,
                    };
                }
                Entry::Node(node) => break self.node_term(node),
                Entry::Link { pair: [Trail::EMPTY, only] | [only, Trail::EMPTY], rivals: 0, .. } => trail = only,
                Entry::Link { .. } => {
                    let id = self.graph.new_choice();
                    self.tasks.push(Task::Choice(id, trail));
                    break Term::Choice(id);
                }
            }
        };
        self.remember(trail, term)
    }

    /// Rewrites the top level of some flat siblings as trails.
    fn unfold(&mut self, range: Range<u32>) -> Trail {
        let (nodes, trails) = (&self.log.nodes, &mut self.trails);
        // An empty node may be in the chart as well, and must be seen to be the same.
        let is_plain = |index: u32| {
            self.has_runs
                && !nodes[index].span.is_empty()
                && !self.log.has_stub_in(nodes.descendants(index).start..index + 1)
        };
        let mut siblings = Vec::new();
        let mut indices = nodes.siblings_backwards(range).peekable();
        while let Some(index) = indices.next() {
            let (node, inside) = (nodes[index], nodes.descendants(index));
            siblings.push(if node.label == STUB {
                Trail(node.span.start)
            } else if is_plain(index) {
                let first = core::iter::from_fn(|| indices.next_if(|&it| is_plain(it))).last().unwrap_or(index);
                trails.node(
                    RUN,
                    Span { start: nodes.descendants(first).start, end: index + 1 },
                    Trail::EMPTY,
                    index + 1,
                )
            } else {
                let children = trails.run(inside);
                trails.node(node.label, node.span, children, node.span.end)
            });
        }
        siblings.into_iter().rev().fold(Trail::EMPTY, |trail, node| trails.concat(trail, node))
    }

    fn node_term(&mut self, ChartNode { label, span, children, gap_length }: ChartNode) -> Term {
        let nodes = &mut self.graph.nodes;
        let hash = hash_words([word(span.start, span.end), label.0.into()]);
        let is_same = |known: usize| {
            (nodes[known].label, nodes[known].span, nodes[known].gap_length) == (label, span, gap_length)
        };
        let id = NodeId(self.node_index.find_or_insert(hash, nodes.len() as u32, is_same).unwrap_or_else(|| {
            nodes.push(GraphNode { label, span, children: Term::Empty, gap_length });
            nodes.len() as u32 - 1
        }));
        if label != RUN && self.machine.label(label).transparent {
            let choice = self.graph.new_choice();
            self.tasks.push(Task::Transparent(choice, id, children));
            return Term::Choice(choice);
        }
        self.tasks.push(Task::Family(id, children));
        Term::Node(id)
    }

    fn attach_families(&mut self) {
        self.families.sort_unstable();
        self.families.dedup();
        for families in self.families.chunk_by(|a, b| a.0 == b.0) {
            let (node, first) = families[0];
            self.graph.nodes[node.0 as usize].children = match families {
                [_] => first,
                _ => self.graph.choice_of(families.iter().map(|&(_, children)| [children, Term::Empty])),
            };
        }
    }
}
