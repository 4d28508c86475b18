//! Runs a typed parser's actions over the preferred tree. Only generated code calls this.

#![allow(missing_docs)]

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;

use crate::Grammar;
use crate::chart::parser::{Failure, Parser};
use crate::error::{Cause, Error, Position};
use crate::tables::{Machine, Role};
use crate::tree::flat::{FlatNode, Span};
use crate::tree::subject::Subject;

/// Makes the value of an alternative, given by its number, from its parts.
pub type Reduce<'i, V> = fn(u16, Parts<'_, 'i, V>) -> Result<V, String>;

#[derive(Debug)]
pub struct Machines {
    pub values: Machine,
    /// Finds the parts of the tokens whose values are made of them. It reads characters.
    pub insides: Option<&'static Machine>,
}

/// What a node leaves for the action above it.
struct Slot<V> {
    /// The node's place in post-order, which tells whose descendant it is.
    node: u32,
    content: Content<V>,
}

enum Content<V> {
    Value(V),
    /// Heads the next `slots` slots.
    Group {
        alternative: u16,
        span: Span,
        slots: u32,
    },
    Taken,
}

/// The values and groups within an alternative, from left to right.
///
/// The macro knows what each alternative holds, so generated code asks only for what is there.
pub struct Parts<'a, 'i, V> {
    subject: &'a Subject<'i>,
    alternative: u16,
    span: Span,
    slots: &'a mut [Slot<V>],
}

impl<'a, 'i, V> Parts<'a, 'i, V> {
    #[inline]
    fn take(&mut self, count: usize) -> &'a mut [Slot<V>] {
        let (taken, rest) = core::mem::take(&mut self.slots).split_at_mut(count);
        self.slots = rest;
        taken
    }

    #[inline]
    pub fn value(&mut self) -> V {
        match core::mem::replace(&mut self.take(1)[0].content, Content::Taken) {
            Content::Value(value) => value,
            _ => mismatch(),
        }
    }

    #[inline]
    pub fn group(&mut self) -> Self {
        let Content::Group { alternative, span, slots } = self.take(1)[0].content else { mismatch() };
        Self {
            subject: self.subject,
            alternative,
            span: span.ending_by(self.span.end),
            slots: self.take(slots as usize),
        }
    }

    #[inline]
    pub fn skip(&mut self) {
        if let Content::Group { slots, .. } = self.take(1)[0].content {
            self.take(slots as usize);
        }
    }

    #[inline]
    pub fn optional<T>(mut self, item: impl FnOnce(&mut Self) -> Result<T, String>) -> Result<Option<T>, String> {
        if self.slots.is_empty() { Ok(None) } else { item(&mut self).map(Some) }
    }

    #[inline]
    pub fn list<T>(
        mut self,
        skips_separators: bool,
        mut item: impl FnMut(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut items = Vec::new();
        while !self.slots.is_empty() {
            if skips_separators && !items.is_empty() {
                self.skip();
            }
            items.push(item(&mut self)?);
        }
        Ok(items)
    }

    /// The same alternative's text, less so many bytes at its ends.
    #[inline]
    pub fn inner(&self, before: u32, after: u32) -> Self {
        let span = Span { start: self.span.start + before, end: self.span.end - after };
        Self { subject: self.subject, alternative: 0, span, slots: &mut [] }
    }

    #[inline]
    pub fn alternative(&self) -> u16 {
        self.alternative
    }

    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    #[inline]
    pub fn text(&self) -> &'i str {
        self.subject.text(self.span)
    }

    #[inline]
    pub fn bytes(&self) -> &'i [u8] {
        &self.subject.bytes[self.span()]
    }

    #[inline]
    pub fn character(&self) -> char {
        self.text().chars().next().unwrap_or_else(|| mismatch())
    }

    #[inline]
    pub fn byte(&self) -> u8 {
        self.bytes()[0]
    }
}

#[cold]
pub fn mismatch() -> ! {
    unreachable!("the actions and the tables are generated from the same grammar")
}

#[inline]
pub fn run<T>(action: impl FnOnce() -> T) -> T {
    action()
}

#[inline]
pub fn fallible<T, E: Display>(action: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    action().map_err(|error| error.to_string())
}

/// The error of an action that names no error type. `?` turns any error into it.
pub struct AnyError(String);

impl<E: Display> From<E> for AnyError {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

#[inline]
pub fn fallible_with_any_error<T>(action: impl FnOnce() -> Result<T, AnyError>) -> Result<T, String> {
    action().map_err(|error| error.0)
}

/// Parses `input` from one of the grammar's start rules, which has a type, and returns its value.
pub fn evaluate<'i, V>(
    grammar: &Grammar,
    machines: &'static Machines,
    start: usize,
    input: &'i [u8],
    reduce: Reduce<'i, V>,
) -> Result<V, Error> {
    let grammar = Grammar { start, ..*grammar };
    let mut evaluator =
        Evaluator { grammar, machines, subject: Subject::new(grammar.tables, start, input), reduce, slots: Vec::new() };
    evaluator.value_of(grammar.parser(&machines.values), 0..input.len())
}

struct Evaluator<'i, V> {
    grammar: Grammar,
    machines: &'static Machines,
    subject: Subject<'i>,
    reduce: Reduce<'i, V>,
    slots: Vec<Slot<V>>,
}

impl<V> Evaluator<'_, V> {
    /// This recurses only for a token inside a token, which the grammar bounds.
    fn value_of(&mut self, parser: Parser, text: Range<usize>) -> Result<V, Error> {
        let input = self.subject.bytes;
        let shift = |offset: u32| offset + text.start as u32;
        let nodes = parser.nodes(&input[text.clone()]).map_err(|mut failure| {
            if let Failure::Limit { at, .. } = &mut failure {
                *at += text.start;
            }
            self.grammar.explain(failure, input)
        })?;

        let floor = self.slots.len();
        for (index, FlatNode { span, descendants, label }) in (0..).zip(nodes.0) {
            let span = Span { start: shift(span.start), end: shift(span.end) };
            let inside = self.slots[floor..].iter().rev().take_while(|slot| slot.node >= index - descendants).count();
            let first = self.slots.len() - inside;
            let label = parser.machine.label(label);
            let value = match label.role {
                Role::Untyped | Role::Gap => {
                    self.slots.truncate(first);
                    continue;
                }
                Role::Group => {
                    let content = Content::Group { alternative: label.alternative, span, slots: inside as u32 };
                    self.slots.insert(first, Slot { node: index, content });
                    continue;
                }
                Role::Action(action) => {
                    let parts = Parts {
                        subject: &self.subject,
                        alternative: label.alternative,
                        span,
                        slots: &mut self.slots[first..],
                    };
                    (self.reduce)(action, parts).map_err(|message| self.failed_action(span, message))?
                }
                Role::Inside(entry) => {
                    let machine = self.machines.insides.unwrap_or_else(|| mismatch());
                    let inside = Parser::of_characters(parser.tables, machine, entry.into(), parser.limits);
                    self.value_of(inside.before(&input[span.end as usize..]), span.range())?
                }
            };
            self.slots.truncate(first);
            self.slots.push(Slot { node: index, content: Content::Value(value) });
        }
        match self.slots.pop() {
            Some(Slot { content: Content::Value(value), .. }) => Ok(value),
            _ => mismatch(),
        }
    }

    #[cold]
    fn failed_action(&self, span: Span, message: String) -> Error {
        let before = &self.subject.bytes[..span.start as usize];
        Error::new(
            Position::START.after(before, &self.grammar.tables.alphabet),
            Cause::Action { message, length: span.range().len() },
        )
    }
}
