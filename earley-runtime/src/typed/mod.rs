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
mod evaluator;
mod fallbacks;
mod parts;

use alloc::format;

use actions::Stop;
pub use actions::{Message, converted, fallible, fallible_into, into_error, into_own_error, matched, run};
use evaluator::Evaluator;
pub use evaluator::Machines;
pub use fallbacks::evaluate_recovering;
pub use parts::{Parts, mismatch};

use crate::Grammar;
use crate::error::{Cause, Error, Limits, Position};
use crate::recognizer::explain;
use crate::tables::Machine;
use crate::text::RuleName;
use crate::tree::Tree;
use crate::tree::flat::PostOrder;
use crate::tree::subject::Subject;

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
    let (builder, tables) = (grammar.builder(machine), grammar.tables);
    let (subject, nodes) = match input {
        Input::Text(text, _) => (Subject::new(tables, grammar.start, text), builder.nodes(text)),
        Input::Tree(tree) => {
            let subject = *tree.root().subject;
            if !core::ptr::eq(subject.tables, tables) || subject.start != grammar.start {
                let (sought, found) = (RuleName(tables.starts[grammar.start].name), RuleName(tree.root().name()));
                let message = format!(
                    "expected a tree of this grammar that starts at {sought}, found another that starts at {found}"
                );
                return Err(Error::new(Position::START, Cause::Action { message, length: 0 }));
            }
            (subject, builder.nodes_like(tree))
        }
    };
    nodes.map(|nodes| (subject, nodes)).map_err(|failure| explain(grammar, failure, subject.bytes))
}

/// Parses from one of the grammar's start rules, which has a type, and returns its value. `reduce` makes the
/// value of an alternative, given by its number, from its parts.
#[inline]
pub fn evaluate<'i, V, F>(
    grammar: &Grammar,
    machines: &'static Machines,
    start: usize,
    input: Input<'_, 'i>,
    mut reduce: impl FnMut(u16, Parts<'_, 'i, V>) -> Result<V, F>,
) -> Result<V, Stop<F>> {
    let limits = if let Input::Text(_, limits) = input { limits } else { Limits::NONE };
    let grammar = Grammar { start, limits, ..*grammar };
    let (subject, nodes) = nodes_of(&grammar, &machines.values, input).map_err(Stop::Parse)?;
    let mut evaluator = Evaluator::new(grammar, machines, subject, nodes);
    evaluator.run(&mut reduce).map_err(|interruption| interruption.into_stop(&subject, &mut { Position::START }))?;
    Ok(evaluator.into_value())
}
