//! A tree as an S-expression.

use alloc::vec::Vec;
use core::fmt::{self, Formatter};

use super::Node;
use crate::text::{Quoted, RuleName};

/// What a reader meets on the way through a tree.
pub(super) enum Event<'t, 'i> {
    Enter(Node<'t, 'i>),
    /// Text that belongs to the current node and to none of its children.
    Text(&'i [u8]),
    Leave,
}

pub(super) fn for_each_event<'t, 'i>(
    root: Node<'t, 'i>,
    mut visit: impl FnMut(Event<'t, 'i>) -> fmt::Result,
) -> fmt::Result {
    let input = root.subject.bytes;
    let mut open = Vec::from([(root, root.children())]);
    let mut written = root.span().start;
    visit(Event::Enter(root))?;
    while let Some((node, children)) = open.last_mut() {
        let child = children.next();
        let next = child.map_or(node.span().end, |child| child.span().start);
        if written < next {
            visit(Event::Text(&input[written..next]))?;
            written = next;
        }
        if let Some(child) = child {
            open.push((child, child.children()));
            visit(Event::Enter(child))?;
        } else {
            open.pop();
            visit(Event::Leave)?;
        }
    }
    Ok(())
}

pub(super) fn s_expression(root: Node<'_, '_>, f: &mut Formatter<'_>) -> fmt::Result {
    let mut space = "";
    for_each_event(root, |event| match event {
        Event::Enter(node) => write!(f, "{}({}", core::mem::replace(&mut space, " "), RuleName(node.name())),
        Event::Text(text) => write!(f, " {}", Quoted(text)),
        Event::Leave => f.write_str(")"),
    })
}
