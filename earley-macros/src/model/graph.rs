//! Graph algorithms that do not recurse, since a grammar's rules may form very long chains.

use std::collections::VecDeque;

/// The successors of each vertex.
pub type Graph = [Vec<usize>];

/// The vertices that `roots` reach, each after its successors except where they form a cycle.
pub fn post_order(graph: &Graph, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; graph.len()];
    for root in roots {
        explore(graph, root, &mut seen, &mut order);
    }
    order
}

fn explore(graph: &Graph, root: usize, seen: &mut [bool], order: &mut Vec<usize>) {
    let mut path = Vec::new();
    if !std::mem::replace(&mut seen[root], true) {
        path.push((root, graph[root].iter()));
    }
    while let Some((vertex, successors)) = path.last_mut() {
        match successors.next() {
            Some(&next) if std::mem::replace(&mut seen[next], true) => {}
            Some(&next) => path.push((next, graph[next].iter())),
            None => {
                order.push(*vertex);
                path.pop();
            }
        }
    }
}

pub fn reachable(graph: &Graph, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; graph.len()];
    for root in roots {
        explore(graph, root, &mut seen, &mut Vec::new());
    }
    seen
}

pub fn reversed(graph: &Graph) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); graph.len()];
    for (vertex, successors) in graph.iter().enumerate() {
        successors.iter().for_each(|&next| reversed[next].push(vertex));
    }
    reversed
}

/// The strongly connected components of a graph.
pub struct Components {
    /// Each is sorted, and comes after those that it reaches.
    pub members: Vec<Vec<usize>>,
    /// The index of each vertex's component.
    pub of: Vec<usize>,
}

impl Components {
    pub fn new(graph: &Graph) -> Self {
        let mut seen = vec![false; graph.len()];
        let mut components = Self { members: Vec::new(), of: vec![0; graph.len()] };
        for root in post_order(&reversed(graph), 0..graph.len()).into_iter().rev() {
            let mut members = Vec::new();
            explore(graph, root, &mut seen, &mut members);
            if !members.is_empty() {
                members.sort_unstable();
                members.iter().for_each(|&member| components.of[member] = components.members.len());
                components.members.push(members);
            }
        }
        components
    }
}

/// A shortest path from `vertex` back to it, with both ends.
pub fn cycle_through(graph: &Graph, vertex: usize, is_inside: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let mut came_from = std::collections::HashMap::new();
    let mut queue = VecDeque::from([vertex]);
    while !came_from.contains_key(&vertex) {
        let from = queue.pop_front()?;
        for &next in graph[from].iter().filter(|&&next| is_inside(next)) {
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                from
            });
        }
    }
    let mut path = vec![vertex];
    while path.len() == 1 || path[path.len() - 1] != vertex {
        path.push(came_from[&path[path.len() - 1]]);
    }
    path.reverse();
    Some(path)
}

/// Runs `update` on the `seeds` in order, and again on the `dependents` of each vertex that it changes.
pub fn fixpoint(dependents: &Graph, seeds: impl IntoIterator<Item = usize>, mut update: impl FnMut(usize) -> bool) {
    let mut queue: VecDeque<usize> = seeds.into_iter().collect();
    let mut is_queued = vec![false; dependents.len()];
    queue.iter().for_each(|&vertex| is_queued[vertex] = true);
    while let Some(vertex) = queue.pop_front() {
        is_queued[vertex] = false;
        if update(vertex) {
            queue.extend(dependents[vertex].iter().filter(|&&next| !std::mem::replace(&mut is_queued[next], true)));
        }
    }
}
