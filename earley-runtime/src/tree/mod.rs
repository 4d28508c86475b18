//! A parse tree and its nodes.

pub(crate) mod dot;
pub(crate) mod flat;
pub(crate) mod mapping;
mod print;
pub(crate) mod subject;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::Range;

use flat::{FlatNode, PostOrder, Reordering, Span};
use subject::Subject;

use crate::tables::Machine;

/// One reading of an input, in a flat vector of 16 bytes a node. It borrows the input.
///
/// Its nodes are the grammar's rules. Tokens are leaves. Literals, groups, repetitions and hidden
/// rules make no node. It displays as an S-expression.
///
/// ```
/// use earley_runtime::{Grammar, grammar};
///
/// static PAIR: Grammar = grammar! {
///     Pair ::= Word "=" Word;
///     #[token] Word ::= ['a'..='z']+;
/// };
/// let tree = PAIR.parse("size=big")?;
/// assert_eq!(tree.to_string(), r#"(Pair (Word "size") "=" (Word "big"))"#);
/// assert_eq!(tree.root().child("Word").unwrap().span(), 0..4);
/// # Ok::<(), earley_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'i> {
    subject: Subject<'i>,
    /// In pre-order.
    nodes: Box<[FlatNode]>,
    /// For a tree from recovery, whose input cannot be read again: each match of a skipped rule.
    pub(crate) skips: Option<Box<[RuleMatch]>>,
}

/// An index into the tables' rule names, and some text that the rule has matched.
pub(crate) type RuleMatch = (u16, Span);

impl<'i> Tree<'i> {
    pub(crate) fn new(subject: Subject<'i>, nodes: PostOrder) -> Self {
        Self::of_pre_order(subject, nodes.into_pre_order(&mut Reordering::default()).into_boxed_slice())
    }

    pub(crate) fn of_pre_order(subject: Subject<'i>, nodes: Box<[FlatNode]>) -> Self {
        Self { subject, nodes, skips: None }
    }

    /// The node of the start rule.
    pub fn root(&self) -> Node<'_, 'i> {
        Node { subject: &self.subject, subtree: &self.nodes }
    }

    /// All nodes, each before its children.
    pub fn walk(&self) -> Walk<'_, 'i> {
        self.root().walk()
    }

    /// The tree in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        dot::tree_dot(self.root())
    }

    /// Whether these are its nodes, apart from the transparent ones.
    pub(crate) fn has_nodes(&self, nodes: &PostOrder, machine: &Machine) -> bool {
        let mut visible = PostOrder::default();
        // For each node, how many of those before it are visible.
        let mut before = Vec::with_capacity(nodes.0.len());
        for node in &nodes.0 {
            before.push(visible.len());
            if !machine.label(node.label).transparent {
                visible.close(node.label, node.span, before[before.len() - 1 - node.descendants as usize]);
            }
        }
        let facts = |node: &FlatNode, machine: &Machine| {
            (node.span, node.descendants, machine.label(node.label).rule, machine.label(node.label).alternative)
        };
        let own = self.nodes.iter().map(|node| facts(node, &self.subject.tables.trees));
        own.eq(visible.into_pre_order(&mut Reordering::default()).iter().map(|node| facts(node, machine)))
    }
}

impl Display for Tree<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl Debug for Tree<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Tree({self})")
    }
}

impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.root() == other.root()
    }
}

impl Eq for Tree<'_> {}

/// A node of a [`Tree`]: a rule, one of its alternatives, and a span of the input.
///
/// Two nodes are equal if their subtrees have the same rules, alternatives, spans and text.
#[derive(Clone, Copy)]
pub struct Node<'t, 'i> {
    pub(crate) subject: &'t Subject<'i>,
    /// This node, and then its descendants.
    subtree: &'t [FlatNode],
}

impl<'t, 'i> Node<'t, 'i> {
    /// The node that `nodes` begin with.
    #[inline]
    fn first_of(subject: &'t Subject<'i>, nodes: &'t [FlatNode]) -> Option<Self> {
        Some(Self { subject, subtree: &nodes[..=nodes.first()?.descendants as usize] })
    }

    #[inline]
    pub(crate) fn flat(&self) -> FlatNode {
        self.subtree[0]
    }

    /// The rule's name, without angle brackets.
    #[inline]
    pub fn name(&self) -> &'static str {
        self.subject.name(self.flat().label)
    }

    /// Which of the rule's alternatives matched, from 0, in the order in which they are written.
    #[inline]
    pub fn alternative(&self) -> usize {
        self.subject.alternative(self.flat().label, self.flat().span)
    }

    /// The node's bytes in the input, without skipped text at either end.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.flat().span.range()
    }

    /// The node's text. In a grammar of raw bytes, a node that is not UTF-8 gives `"\u{FFFD}"`: use
    /// [`bytes`](Self::bytes) there.
    #[inline]
    pub fn text(&self) -> &'i str {
        self.subject.text(self.flat().span)
    }

    /// The node's bytes.
    #[inline]
    pub fn bytes(&self) -> &'i [u8] {
        &self.subject.bytes[self.span()]
    }

    /// Whether [recovery](crate::Grammar::recover) inserted it. Its span is then empty.
    #[inline]
    pub fn is_missing(&self) -> bool {
        self.flat().is_missing
    }

    /// The children, from left to right.
    #[inline]
    pub fn children(&self) -> Children<'t, 'i> {
        Children { subject: self.subject, rest: &self.subtree[1..] }
    }

    /// The children of one rule, given by its name or as a variant of the grammar's `Rule` enum.
    pub fn children_of<R: AsRef<str>>(&self, rule: R) -> impl Iterator<Item = Self> + use<'t, 'i, R> {
        self.children().filter(move |child| child.name() == rule.as_ref())
    }

    /// The first child of one rule.
    pub fn child(&self, rule: impl AsRef<str>) -> Option<Self> {
        self.children_of(rule).next()
    }

    /// This node and all its descendants, each before its children.
    #[inline]
    pub fn walk(&self) -> Walk<'t, 'i> {
        Walk { subject: self.subject, rest: self.subtree }
    }
}

impl Display for Node<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        print::s_expression(*self, f)
    }
}

impl Debug for Node<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("name", &self.name())
            .field("alternative", &self.alternative())
            .field("span", &self.span())
            .finish_non_exhaustive()
    }
}

impl PartialEq for Node<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        let facts = |node: Node<'_, '_>| {
            (node.span(), node.flat().descendants, node.alternative(), node.name(), node.is_missing())
        };
        self.bytes() == other.bytes() && self.walk().map(facts).eq(other.walk().map(facts))
    }
}

impl Eq for Node<'_, '_> {}

/// The children of a [`Node`].
#[derive(Clone)]
pub struct Children<'t, 'i> {
    subject: &'t Subject<'i>,
    rest: &'t [FlatNode],
}

impl<'t, 'i> Iterator for Children<'t, 'i> {
    type Item = Node<'t, 'i>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let node = Node::first_of(self.subject, self.rest)?;
        self.rest = &self.rest[node.subtree.len()..];
        Some(node)
    }
}

impl Debug for Children<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// The nodes of a subtree in pre-order.
#[derive(Clone)]
pub struct Walk<'t, 'i> {
    subject: &'t Subject<'i>,
    rest: &'t [FlatNode],
}

impl<'t, 'i> Iterator for Walk<'t, 'i> {
    type Item = Node<'t, 'i>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let node = Node::first_of(self.subject, self.rest)?;
        self.rest = &self.rest[1..];
        Some(node)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.rest.len(), Some(self.rest.len()))
    }
}

impl ExactSizeIterator for Walk<'_, '_> {}

impl Debug for Walk<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
