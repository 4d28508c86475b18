//! The pass over a tree's nodes that runs the actions.

use alloc::vec::Vec;

use super::actions::{Place, Stop};
use super::parts::{Content, Parts, Slot, mismatch};
use crate::Grammar;
use crate::chart::builder::{Builder, Failure};
use crate::error::{Cause, Error, Position};
use crate::tables::{Machine, Role};
use crate::tree::flat::{FlatNode, PostOrder, Span};
use crate::tree::subject::Subject;

#[derive(Debug)]
pub struct Machines {
    pub values: Machine,
    /// Finds the parts of the tokens whose values are made of them. It reads characters.
    pub insides: Option<&'static Machine>,
}

/// A way through the nodes of the input, or of one token.
pub(super) struct Pass {
    machine: &'static Machine,
    pub nodes: PostOrder,
    pub next: u32,
    /// The node before which it stops.
    pub end: u32,
    /// Where its text begins in the input.
    shift: u32,
    /// How many slots belong to the passes around it.
    floor: usize,
    /// The first visible node with text that comes after the last empty one.
    next_with_text: u32,
}

impl Pass {
    fn new(machine: &'static Machine, nodes: PostOrder, shift: u32, floor: usize) -> Self {
        Self { machine, end: nodes.len(), nodes, next: 0, shift, floor, next_with_text: 0 }
    }

    /// As in the tree, an empty node after skipped text is moved back to its parent's end.
    #[cold]
    fn within_parent(&mut self, span: Span) -> Span {
        let has_text = |node: &FlatNode| !node.span.is_empty() && !self.machine.label(node.label).transparent;
        self.next_with_text = self.next_with_text.max(self.next);
        self.next_with_text +=
            self.nodes.0[self.next_with_text as usize..].iter().take_while(|node| !has_text(node)).count() as u32;
        self.nodes.0.get(self.next_with_text as usize).map_or(span, |node| span.ending_by(node.span.end + self.shift))
    }
}

/// Why a pass stopped early.
pub(super) enum Interruption<F> {
    Action(F, Span),
    /// The parts of a token could not be found.
    Inside(Failure, Span),
}

impl<F> Interruption<F> {
    /// `position` is any that does not lie after it, and is moved to it.
    #[cold]
    pub fn into_stop(self, subject: &Subject<'_>, position: &mut Position) -> Stop<F> {
        let mut pass_to = |offset: usize| {
            if offset < position.offset as usize {
                *position = Position::START;
            }
            position.pass(&subject.bytes[position.offset as usize..offset], &subject.tables.alphabet);
            *position
        };
        match self {
            Self::Action(error, span) => Stop::Action(error, Place(pass_to(span.start as usize), span.len() as usize)),
            Self::Inside(Failure::Limit { exceeded, at }, span) => {
                Stop::Parse(Error::new(pass_to(span.start as usize + at), Cause::Limit(exceeded)))
            }
            Self::Inside(Failure::Rejected, _) => mismatch(),
        }
    }
}

pub(super) struct Evaluator<'i, V> {
    grammar: Grammar,
    machines: &'static Machines,
    pub subject: Subject<'i>,
    slots: Vec<Slot<V>>,
    pub pass: Pass,
    /// The passes that wait for the one through a token.
    outer: Vec<Pass>,
}

impl<'i, V> Evaluator<'i, V> {
    pub fn new(grammar: Grammar, machines: &'static Machines, subject: Subject<'i>, nodes: PostOrder) -> Self {
        let pass = Pass::new(&machines.values, nodes, 0, 0);
        Self { grammar, machines, subject, slots: Vec::new(), pass, outer: Vec::new() }
    }

    /// Runs the actions up to the end of the pass.
    #[inline]
    pub fn run<F>(
        &mut self,
        reduce: &mut impl FnMut(u16, Parts<'_, 'i, V>) -> Result<V, F>,
    ) -> Result<(), Interruption<F>> {
        let Self { grammar, machines, subject, slots, pass, outer } = self;
        loop {
            while pass.next < pass.end {
                let (index, FlatNode { span, descendants, label, .. }) = (pass.next, pass.nodes[pass.next]);
                let label = pass.machine.label(label);
                pass.next += 1;
                let mut span = Span { start: span.start + pass.shift, end: span.end + pass.shift };
                let mut first = slots.len();
                while first > pass.floor && slots[first - 1].node >= index - descendants {
                    first -= 1;
                }
                match label.role {
                    Role::Action(action) | Role::Fallback(action) => {
                        if span.is_empty() {
                            span = pass.within_parent(span);
                        }
                        let parts = Parts { subject, alternative: label.alternative, span, slots: &mut slots[first..] };
                        let value = reduce(action, parts).map_err(|error| Interruption::Action(error, span))?;
                        slots.truncate(first);
                        slots.push(Slot { node: index, content: Content::Value(value) });
                    }
                    Role::Group => {
                        let content = Content::Group {
                            alternative: label.alternative,
                            span,
                            slots: (slots.len() - first) as u32,
                        };
                        slots.insert(first, Slot { node: index, content });
                    }
                    Role::Untyped => slots.truncate(first),
                    Role::Gap | Role::Order => {}
                    Role::Inside(entry) => {
                        let machine = machines.insides.unwrap_or_else(|| mismatch());
                        let nodes = inside(grammar, machine, entry, subject.bytes, span)
                            .map_err(|it| Interruption::Inside(it, span))?;
                        let shift = if span.is_empty() { pass.within_parent(span) } else { span }.start;
                        outer.push(core::mem::replace(pass, Pass::new(machine, nodes, shift, slots.len())));
                    }
                }
            }
            let Some(around) = outer.pop() else { return Ok(()) };
            *pass = around;
            slots.last_mut().into_iter().for_each(|token| token.node = pass.next - 1);
        }
    }

    /// After an interruption, gives up the token that it was in.
    pub fn leave_token(&mut self) {
        if let Some(outermost) = self.outer.drain(..).next() {
            self.slots.truncate(core::mem::replace(&mut self.pass, outermost).floor);
        }
    }

    pub fn into_value(mut self) -> V {
        match self.slots.pop() {
            Some(Slot { content: Content::Value(value), .. }) => value,
            _ => mismatch(),
        }
    }
}

#[inline(never)]
fn inside(
    grammar: &Grammar,
    machine: &'static Machine,
    entry: u16,
    input: &[u8],
    span: Span,
) -> Result<PostOrder, Failure> {
    let builder = Builder::of_characters(grammar.tables, machine, entry.into(), grammar.limits);
    builder.before(&input[span.end as usize..]).nodes(&input[span.range()])
}
