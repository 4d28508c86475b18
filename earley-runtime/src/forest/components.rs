//! Strongly connected components, by Tarjan's algorithm without recursion.

use alloc::vec::Vec;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Calls `visit` on each component that `roots` reach, after those that it reaches.
pub(super) fn for_each_component<I: Iterator<Item = u32>>(
    vertex_count: usize,
    roots: impl IntoIterator<Item = u32>,
    successors: impl Fn(u32) -> I,
    mut visit: impl FnMut(&[u32]),
) {
    // The lowest place on the stack, from 1, that a vertex is known to reach.
    let mut lowest = alloc::vec![UNSEEN; vertex_count];
    let mut stack = Vec::new();
    let mut path: Vec<(u32, u32, I)> = Vec::new();
    for root in roots {
        let mut next = Some(root);
        loop {
            if let Some(vertex) = next {
                if lowest[vertex as usize] == UNSEEN {
                    stack.push(vertex);
                    lowest[vertex as usize] = stack.len() as u32;
                    path.push((vertex, stack.len() as u32, successors(vertex)));
                } else if let Some(&(parent, ..)) = path.last() {
                    lowest[parent as usize] = lowest[parent as usize].min(lowest[vertex as usize]);
                }
            }
            let Some((vertex, place, edges)) = path.last_mut() else { break };
            next = edges.next();
            if next.is_none() {
                let (vertex, place) = (*vertex, *place);
                path.pop();
                if lowest[vertex as usize] == place {
                    visit(&stack[place as usize - 1..]);
                    stack.drain(place as usize - 1..).for_each(|member| lowest[member as usize] = DONE);
                }
                next = Some(vertex);
            }
        }
    }
}
