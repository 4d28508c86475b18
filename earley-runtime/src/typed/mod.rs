//! Runs a typed parser's actions over a tree. Only generated code calls this.
//!
//! The machine for values makes the nodes of the tree, and a transparent one for each binding that is no rule.
//! In `Call ::= f:Name "(" inputs:Expr* ")"`, they come as `Name`, each `Expr`, the list, and `Call`. So one
//! pass with a stack gives each action its parts, at any depth.
//!
//! A token is a leaf there, since an automaton finds its end. If its value is made of parts, the machine for
//! insides finds them: all of them at once, inner tokens included, and with the character after the token.

#![allow(missing_docs)]

mod actions;
mod parts;

use alloc::format;
use alloc::vec::Vec;

pub use actions::{Message, fallible, fallible_into, into_error, into_own_error, matched, run};
use actions::{Place, Stop};
use parts::{Content, Slot};
pub use parts::{Parts, mismatch};

use crate::Grammar;
use crate::chart::parser::{Failure, Parser};
use crate::error::{Cause, Error, Limits, Position};
use crate::tables::{Machine, Role};
use crate::text::RuleName;
use crate::tree::Tree;
use crate::tree::flat::{FlatNode, PostOrder, Span};
use crate::tree::subject::Subject;

#[derive(Debug)]
pub struct Machines {
    pub values: Machine,
    /// Finds the parts of the tokens whose values are made of them. It reads characters.
    pub insides: Option<&'static Machine>,
}

/// What a typed parser runs on.
#[derive(Clone, Copy)]
pub enum Input<'t, 'i> {
    Text(&'i [u8], Limits),
    Tree(&'t Tree<'i>),
}

/// The nodes for the values of an input, from one of the grammar's start rules.
#[inline]
fn nodes_of<'i>(
    grammar: &Grammar,
    machine: &'static Machine,
    input: Input<'_, 'i>,
) -> Result<(Subject<'i>, PostOrder), Error> {
    let (parser, tables) = (grammar.parser(machine), grammar.tables);
    let (subject, nodes) = match input {
        Input::Text(text, _) => (Subject::new(tables, grammar.start, text), parser.nodes(text)),
        Input::Tree(tree) => {
            let subject = *tree.root().subject;
            if !core::ptr::eq(subject.tables, tables) || subject.start != grammar.start {
                let (sought, found) = (RuleName(tables.starts[grammar.start].name), RuleName(tree.root().name()));
                let message = format!(
                    "expected a tree of this grammar that starts at {sought}, found another that starts at {found}"
                );
                return Err(Error::new(Position::START, Cause::Action { message, length: 0 }));
            }
            (subject, parser.nodes_like(tree))
        }
    };
    nodes.map(|nodes| (subject, nodes)).map_err(|failure| grammar.explain(failure, subject.bytes))
}

/// Parses from one of the grammar's start rules, which has a type, and returns its value. `reduce` makes the
/// value of an alternative, given by its number, from its parts.
#[inline]
pub fn evaluate<'i, V, F>(
    grammar: &Grammar,
    machines: &'static Machines,
    start: usize,
    input: Input<'_, 'i>,
    reduce: impl FnMut(u16, Parts<'_, 'i, V>) -> Result<V, F>,
) -> Result<V, Stop<'i, F>> {
    let limits = if let Input::Text(_, limits) = input { limits } else { Limits::NONE };
    let grammar = Grammar { start, limits, ..*grammar };
    let (subject, nodes) = nodes_of(&grammar, &machines.values, input).map_err(Stop::Parse)?;
    let pass = Pass { machine: &machines.values, nodes, next: 0, shift: 0, floor: 0, next_with_text: 0 };
    Evaluator { grammar, machines, subject, slots: Vec::new() }.run(pass, reduce)
}

/// A way through the nodes of the input, or of one token.
struct Pass {
    machine: &'static Machine,
    nodes: PostOrder,
    next: u32,
    /// Where its text begins in the input.
    shift: u32,
    /// How many slots belong to the passes around it.
    floor: usize,
    /// The first visible node with text that comes after the last empty one.
    next_with_text: u32,
}

impl Pass {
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

struct Evaluator<'i, V> {
    grammar: Grammar,
    machines: &'static Machines,
    subject: Subject<'i>,
    slots: Vec<Slot<V>>,
}

impl<'i, V> Evaluator<'i, V> {
    #[inline]
    fn run<F>(
        mut self,
        mut pass: Pass,
        mut reduce: impl FnMut(u16, Parts<'_, 'i, V>) -> Result<V, F>,
    ) -> Result<V, Stop<'i, F>> {
        let mut outer: Vec<Pass> = Vec::new();
        loop {
            while let Some(&FlatNode { span, descendants, label }) = pass.nodes.0.get(pass.next as usize) {
                let (index, label) = (pass.next, pass.machine.label(label));
                pass.next += 1;
                let mut span = Span { start: span.start + pass.shift, end: span.end + pass.shift };
                let mut first = self.slots.len();
                while first > pass.floor && self.slots[first - 1].node >= index - descendants {
                    first -= 1;
                }
                match label.role {
                    Role::Action(action) => {
                        if span.is_empty() {
                            span = pass.within_parent(span);
                        }
                        let parts = Parts {
                            subject: &self.subject,
                            alternative: label.alternative,
                            span,
                            slots: &mut self.slots[first..],
                        };
                        let value =
                            reduce(action, parts).map_err(|error| Stop::Action(error, Place(self.subject, span)))?;
                        self.slots.truncate(first);
                        self.slots.push(Slot { node: index, content: Content::Value(value) });
                    }
                    Role::Group => {
                        let content = Content::Group {
                            alternative: label.alternative,
                            span,
                            slots: (self.slots.len() - first) as u32,
                        };
                        self.slots.insert(first, Slot { node: index, content });
                    }
                    Role::Untyped => self.slots.truncate(first),
                    Role::Gap | Role::Order => {}
                    Role::Inside(entry) => {
                        let inside = self.inside(entry, span, &mut pass).map_err(Stop::Parse)?;
                        outer.push(core::mem::replace(&mut pass, inside));
                    }
                }
            }
            let Some(around) = outer.pop() else { break };
            pass = around;
            self.slots.last_mut().into_iter().for_each(|token| token.node = pass.next - 1);
        }
        match self.slots.pop() {
            Some(Slot { content: Content::Value(value), .. }) => Ok(value),
            _ => mismatch(),
        }
    }

    #[inline(never)]
    fn inside(&self, entry: u16, span: Span, around: &mut Pass) -> Result<Pass, Error> {
        let (machine, input) = (self.machines.insides.unwrap_or_else(|| mismatch()), self.subject.bytes);
        let parser = Parser::of_characters(self.grammar.tables, machine, entry.into(), self.grammar.limits);
        let nodes =
            parser.before(&input[span.end as usize..]).nodes(&input[span.range()]).map_err(
                |failure| match failure {
                    Failure::Limit { exceeded, at } => Error::new(
                        Position::START.after(&input[..span.start as usize + at], &self.grammar.tables.alphabet),
                        Cause::Limit(exceeded),
                    ),
                    Failure::Rejected => mismatch(),
                },
            )?;
        let shift = if span.is_empty() { around.within_parent(span) } else { span }.start;
        Ok(Pass { machine, nodes, next: 0, shift, floor: self.slots.len(), next_with_text: 0 })
    }
}
