//! The part of a chart that the root reaches, with one node for each alternative and span.

use alloc::vec::Vec;
use core::ops::Range;

use super::parser::{Budget, Recording};
use super::trails::{ChartNode, Link, Piece, Trail};
use crate::error::{Exceeded, bytes_of};
use crate::id_table::{IdTable, hash_words, word};
use crate::tables::LabelId;
use crate::tree::flat::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ChoiceId(pub u32);

/// A set of sequences of sibling nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Term {
    Empty,
    /// Where the children of a transparent node begin. They stand before it, as its siblings.
    Open,
    Node(NodeId),
    Choice(ChoiceId),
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
    /// A choice is any one of a range of pairs. A pair is one term followed by another.
    pub choices: Vec<Range<u32>>,
    pub pairs: Vec<[Term; 2]>,
}

impl Graph {
    pub fn new(recording: Recording) -> Result<(Self, Budget), Exceeded> {
        let root = recording.root;
        let mut builder = Builder {
            recording,
            graph: Self { root: Term::Empty, nodes: Vec::new(), choices: Vec::new(), pairs: Vec::new() },
            node_index: IdTable::default(),
            known: Default::default(),
            families: Vec::new(),
            tasks: Vec::new(),
        };
        builder.graph.root = builder.term(root);
        builder.run_tasks()?;
        builder.attach_families();
        let Builder { graph, recording: Recording { mut budget, .. }, .. } = builder;
        budget.held = graph.memory();
        Ok((graph, budget))
    }

    fn memory(&self) -> usize {
        bytes_of(&self.nodes) + bytes_of(&self.choices) + bytes_of(&self.pairs)
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> GraphNode {
        self.nodes[id.0 as usize]
    }

    #[inline]
    pub fn pairs(&self, id: ChoiceId) -> &[[Term; 2]] {
        let range = &self.choices[id.0 as usize];
        &self.pairs[range.start as usize..range.end as usize]
    }

    pub fn set_pairs(&mut self, id: ChoiceId, pairs: impl IntoIterator<Item = [Term; 2]>) {
        let first = self.pairs.len() as u32;
        self.pairs.extend(pairs);
        self.choices[id.0 as usize] = first..self.pairs.len() as u32;
    }

    fn new_choice(&mut self) -> ChoiceId {
        self.choices.push(0..0);
        ChoiceId(self.choices.len() as u32 - 1)
    }

    fn choice_of(&mut self, pairs: impl IntoIterator<Item = [Term; 2]>) -> Term {
        let id = self.new_choice();
        self.set_pairs(id, pairs);
        Term::Choice(id)
    }
}

enum Task {
    Choice(ChoiceId, Link),
    Family(NodeId, Trail),
    Transparent(ChoiceId, NodeId, Trail),
}

/// The terms already made for the chart's entries, by kind and index.
#[derive(Default)]
struct Known {
    links: Vec<Option<Term>>,
    nodes: Vec<Option<Term>>,
    runs: Vec<Option<Trail>>,
}

#[inline]
fn slot<T: Copy>(known: &mut Vec<Option<T>>, index: usize) -> &mut Option<T> {
    if index >= known.len() {
        known.resize(index + 1, None);
    }
    &mut known[index]
}

struct Builder {
    recording: Recording,
    graph: Graph,
    node_index: IdTable,
    known: Known,
    /// The children of nodes. Several chart nodes may stand for the same node.
    families: Vec<(NodeId, Term)>,
    tasks: Vec<Task>,
}

impl Builder {
    fn run_tasks(&mut self) -> Result<(), Exceeded> {
        while let Some(task) = self.tasks.pop() {
            let first_pair = self.graph.pairs.len();
            match task {
                Task::Choice(id, link) => {
                    while let Some(way) = self.recording.chart.way(link, self.graph.pairs.len() - first_pair) {
                        let pair = [self.term(way[0]), self.term(way[1])];
                        self.graph.pairs.push(pair);
                    }
                    self.graph.choices[id.0 as usize] = first_pair as u32..self.graph.pairs.len() as u32;
                }
                Task::Family(node, children) => {
                    let children = self.term(children);
                    self.families.push((node, children));
                }
                Task::Transparent(id, node, children) => {
                    let children = self.term(children);
                    let opened = self.graph.choice_of([[Term::Open, children]]);
                    self.graph.set_pairs(id, [[opened, Term::Node(node)]]);
                }
            }
            let known = bytes_of(&self.known.links) + bytes_of(&self.known.nodes) + self.node_index.memory();
            let memory = self.recording.chart.memory() + self.graph.memory() + known;
            self.recording.budget.spend(1 + self.graph.pairs.len() - first_pair, memory)?;
        }
        Ok(())
    }

    /// The term for a trail. Its contents are left to a task, so that nothing recurses.
    #[inline]
    fn term(&mut self, trail: Trail) -> Term {
        match trail.piece() {
            Piece::Link(link) => slot(&mut self.known.links, link).unwrap_or_else(|| {
                let term = self.new_term(trail);
                self.known.links[link] = Some(term);
                term
            }),
            _ => self.new_term(trail),
        }
    }

    fn new_term(&mut self, mut trail: Trail) -> Term {
        loop {
            let chart = &mut self.recording.chart;
            trail = match trail.piece() {
                Piece::Empty | Piece::Chain(_) => return Term::Empty,
                Piece::Postponed(postponed) => chart.catch_up(postponed, self.recording.machine),
                Piece::Run(run) => *slot(&mut self.known.runs, run).get_or_insert_with(|| chart.unfold_run(run)),
                Piece::Node(index) => {
                    let node = chart.nodes[index];
                    let term = slot(&mut self.known.nodes, index).unwrap_or_else(|| self.node_term(node));
                    return *self.known.nodes[index].insert(term);
                }
                Piece::Link(index) => match (*slot(&mut self.known.links, index), chart.links[index]) {
                    (Some(term), _) => return term,
                    (None, link) if !link.has_rivals() && link.left == Trail::EMPTY => link.right,
                    (None, link) if !link.has_rivals() && link.right == Trail::EMPTY => link.left,
                    (None, link) => {
                        let id = self.graph.new_choice();
                        self.tasks.push(Task::Choice(id, link));
                        return *self.known.links[index].insert(Term::Choice(id));
                    }
                },
            };
        }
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
        if self.recording.machine.label(label).transparent {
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
