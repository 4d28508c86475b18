//! Picks the preferred tree from a graph of all derivations, from the root down.
//!
//! With `A ::= B | "a"; B ::= A | "a";` the root `A` takes its first alternative, and `B` then may not take
//! its own first, which would repeat `A`. A choice can thus depend on the nodes above it, so each node's
//! children are chosen when it is reached, and a child is banned if every way to finish it repeats a node.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::budget::Budget;
use super::graph::{ChoiceId, Graph, NodeId, RUN, Term};
use super::order::{Part, compare};
use super::ropes::{Rope, Ropes};
use crate::error::{Exceeded, bytes_of};
use crate::tables::{Label, Machine};
use crate::tree::flat::{PostOrder, Span};

/// What makes two nodes over one span a repetition.
type Kind = fn(&Label) -> (u16, u16);

enum Task {
    Write(Term),
    Close { node: NodeId, first_descendant: u32 },
}

/// The graph's runs stay as they are.
pub(crate) fn preferred_tree(
    graph: &Graph,
    machine: &Machine,
    cyclic: bool,
    budget: &mut Budget,
) -> Result<PostOrder, Exceeded> {
    let mut chooser = Chooser::new(graph, machine, cyclic, budget);
    let mut tree = PostOrder::default();
    let mut ancestors = Vec::new();
    let mut open_groups = Vec::new();
    let mut tasks = Vec::new();
    chooser.choose(graph.root, &ancestors, &mut tasks)?;

    while let Some(task) = tasks.pop() {
        match task {
            Task::Write(Term::Node(id)) => {
                let node = graph.node(id);
                if node.label == RUN {
                    tree.close(RUN, node.span, tree.len());
                    continue;
                } else if machine.label(node.label).transparent {
                    tree.close(node.label, node.span, open_groups.pop().unwrap_or_default());
                    continue;
                }
                tasks.push(Task::Close { node: id, first_descendant: tree.len() });
                ancestors.push(id);
                chooser.choose(node.children, &ancestors, &mut tasks)?;
            }
            Task::Write(_) => open_groups.push(tree.len()),
            Task::Close { node, first_descendant } => {
                ancestors.pop();
                tree.close(graph.node(node).label, graph.node(node).span, first_descendant);
            }
        }
        chooser.budget.spend(1, bytes_of(&tree.0) + bytes_of(&tasks))?;
    }
    Ok(tree)
}

#[derive(Clone, Copy)]
struct Memo {
    /// The search that last reached the choice.
    search: u64,
    best: Option<Rope>,
    is_open: bool,
}

pub(super) struct Chooser<'a> {
    pub graph: &'a Graph,
    pub machine: &'a Machine,
    cyclic: bool,
    pub budget: &'a mut Budget,
    search: u64,
    memos: Vec<Memo>,
    /// The choices of the current search, parts first.
    pub order: Vec<ChoiceId>,
    path: Vec<(ChoiceId, usize)>,
    pub ropes: Ropes,
    stacks: [Vec<Rope>; 2],
    terms: Vec<Term>,
    parts: [Vec<Part<()>>; 2],
}

impl<'a> Chooser<'a> {
    pub fn new(graph: &'a Graph, machine: &'a Machine, cyclic: bool, budget: &'a mut Budget) -> Self {
        Self {
            graph,
            machine,
            cyclic,
            budget,
            search: 0,
            memos: alloc::vec![Memo { search: 0, best: None, is_open: false }; graph.choice_count()],
            order: Vec::new(),
            path: Vec::new(),
            ropes: Ropes::default(),
            stacks: Default::default(),
            terms: Vec::new(),
            parts: Default::default(),
        }
    }

    /// Schedules the best of a node's children that can be finished without going round a cycle.
    fn choose(&mut self, children: Term, ancestors: &[NodeId], tasks: &mut Vec<Task>) -> Result<(), Exceeded> {
        // Precedence may leave no way to a looser level but through the same rule over the same span.
        if !self.choose_by(|label| (label.rule, 0), children, ancestors, tasks)? {
            let is_chosen = self.choose_by(|label| (label.rule, label.levels), children, ancestors, tasks)?;
            debug_assert!(is_chosen, "a repetition at the same levels can always be cut out");
        }
        Ok(())
    }

    /// Says whether there was a choice in which no `kind` of node repeats over one span.
    fn choose_by(
        &mut self,
        kind: Kind,
        children: Term,
        ancestors: &[NodeId],
        tasks: &mut Vec<Task>,
    ) -> Result<bool, Exceeded> {
        let first_task = tasks.len();
        let mut banned = BTreeSet::new();
        while let Some(best) = self.best(children, |child| !banned.contains(&child))? {
            self.stacks[0].push(best);
            self.afford_flattening()?;
            self.ropes.flatten(&mut self.stacks[0], &mut self.terms);
            tasks.extend(self.terms.iter().rev().map(|&term| Task::Write(term)));

            if !self.cyclic {
                return Ok(true);
            }
            let banned_before = banned.len();
            for task in &tasks[first_task..] {
                if let Task::Write(Term::Node(child)) = *task
                    && !self.can_finish(child, ancestors, kind)?
                {
                    banned.insert(child);
                }
            }
            if banned.len() == banned_before {
                return Ok(true);
            }
            tasks.truncate(first_task);
        }
        Ok(false)
    }

    /// Empty nodes can make a rope exponentially long.
    fn afford_flattening(&mut self) -> Result<(), Exceeded> {
        let length =
            self.stacks.iter().flatten().map(|&rope| self.ropes.len(rope) as usize).fold(0, usize::saturating_add);
        self.budget.spend(length, self.ropes.memory().saturating_add(length.saturating_mul(size_of::<Task>())))
    }

    /// The best sequence of `term` whose nodes are all `allowed`.
    fn best(&mut self, term: Term, allowed: impl Fn(NodeId) -> bool) -> Result<Option<Rope>, Exceeded> {
        self.ropes.clear();
        let has_cycle = self.order_choices(term);
        let best_of = |memos: &[Memo], term| match term {
            Term::Choice(id) => memos[id.0 as usize].best,
            Term::Node(id) if !allowed(id) => None,
            leaf => Some(Rope::Leaf(leaf)),
        };
        loop {
            let mut improved = false;
            for index in 0..self.order.len() {
                let id = self.order[index];
                for [left, right] in self.graph.pairs(id) {
                    let (Some(left), Some(right)) = (best_of(&self.memos, left), best_of(&self.memos, right)) else {
                        continue;
                    };
                    let rope = self.ropes.join([left, right]);
                    if self.improves_on(rope, self.memos[id.0 as usize].best)? {
                        self.memos[id.0 as usize].best = Some(rope);
                        improved = true;
                    }
                }
                self.budget.spend(self.graph.pairs(id).len(), self.ropes.memory())?;
            }
            // Going round a cycle adds only empty nodes, which is never better, so this ends.
            if !(has_cycle && improved) {
                return Ok(best_of(&self.memos, term));
            }
        }
    }

    pub fn improves_on(&mut self, rope: Rope, best: Option<Rope>) -> Result<bool, Exceeded> {
        let Some(best) = best else { return Ok(true) };
        let [first, second] = &mut self.stacks;
        first.push(rope);
        second.push(best);
        self.ropes.drop_shared_prefix(first, second);
        self.afford_flattening()?;
        for (stack, parts) in self.stacks.iter_mut().zip(&mut self.parts) {
            self.ropes.flatten(stack, &mut self.terms);
            parts.clear();
            self.terms.iter().for_each(|&term| self.graph.add_parts(term, self.machine, parts));
            self.budget.spend(parts.len() - self.terms.len(), 0)?;
        }
        Ok(compare(self.machine, &self.parts[0], &self.parts[1]).is_lt())
    }

    /// Starts a search over the choices in `term`, and says whether they form a cycle.
    pub fn order_choices(&mut self, term: Term) -> bool {
        self.search += 1;
        self.order.clear();
        let mut has_cycle = false;
        let mut next = Some(term);
        loop {
            if let Some(Term::Choice(id)) = next {
                let memo = &mut self.memos[id.0 as usize];
                has_cycle |= memo.is_open;
                if memo.search != self.search {
                    *memo = Memo { search: self.search, best: None, is_open: true };
                    self.path.push((id, 0));
                }
            }
            let Some((id, visited)) = self.path.last_mut() else { return has_cycle };
            next = self.graph.pair(*id, *visited / 2).map(|pair| pair[*visited % 2]);
            *visited += 1;
            if next.is_none() {
                self.memos[id.0 as usize].is_open = false;
                self.order.push(*id);
                self.path.pop();
            }
        }
    }

    /// Whether `node` has a subtree that repeats neither it nor one of its `ancestors`.
    fn can_finish(&mut self, node: NodeId, ancestors: &[NodeId], kind: Kind) -> Result<bool, Exceeded> {
        let (graph, machine) = (self.graph, self.machine);
        let span = graph.node(node).span;
        let kind_of = |id: NodeId| kind(machine.label(graph.node(id).label));
        let same_span = ancestors.iter().rev().take_while(|&&id| graph.node(id).span == span);
        let mut taken: BTreeSet<_> = same_span.map(|&id| kind_of(id)).collect();
        if machine.label(graph.node(node).label).transparent {
            return Ok(true);
        } else if !taken.insert(kind_of(node)) {
            return Ok(false);
        }

        // Only a descendant with the same span can lead back to an ancestor.
        let mut doubtful = BTreeSet::new();
        let mut candidates = alloc::vec![node];
        let mut explored = 0;
        while let Some(&id) = candidates.get(explored) {
            explored += 1;
            for child in self.children_spanning(id, span)? {
                if doubtful.insert(child) && !taken.contains(&kind_of(child)) {
                    candidates.push(child);
                }
            }
        }
        while !doubtful.is_empty() {
            let before = doubtful.len();
            for &id in candidates[1..].iter().rev() {
                if doubtful.contains(&id)
                    && self.best(graph.node(id).children, |child| !doubtful.contains(&child))?.is_some()
                {
                    doubtful.remove(&id);
                }
            }
            if doubtful.len() == before {
                return Ok(self.best(graph.node(node).children, |child| !doubtful.contains(&child))?.is_some());
            }
        }
        Ok(true)
    }

    fn children_spanning(&mut self, parent: NodeId, span: Span) -> Result<Vec<NodeId>, Exceeded> {
        let graph = self.graph;
        let children = graph.node(parent).children;
        self.order_choices(children);
        self.budget.spend(1 + self.order.len(), 0)?;
        let terms = self.order.iter().flat_map(|&id| graph.pairs(id).flatten()).chain([children]);
        let nodes = terms.filter_map(|term| if let Term::Node(id) = term { Some(id) } else { None });
        Ok(nodes
            .filter(|&id| graph.node(id).span == span && !self.machine.label(graph.node(id).label).transparent)
            .collect())
    }
}
