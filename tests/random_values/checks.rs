//! Compiled together with the random grammars: the value that their actions make, and what it must be.

use std::ops::Range;

use earley_runtime::{Error, Grammar, Node, Tree, TreeCount};

/// All that an action was given.
#[derive(Debug, Default, PartialEq)]
pub struct Value {
    pub rule: &'static str,
    pub alternative: usize,
    pub span: Range<usize>,
    /// The character that the alternative forbids after itself.
    pub not_before: Option<char>,
    pub text: String,
    pub children: Vec<Value>,
}

/// What a binding can hold.
pub trait Part {
    fn add_to(self, value: &mut Value);
}

impl Value {
    pub fn of(
        rule: &'static str,
        alternative: usize,
        span: Range<usize>,
        not_before: Option<char>,
        parts: impl Part,
    ) -> Self {
        let mut value = Self { rule, alternative, span, not_before, ..Self::default() };
        parts.add_to(&mut value);
        value
    }
}

impl Part for Value {
    fn add_to(self, value: &mut Value) {
        value.text += &self.text;
        value.children.push(self);
    }
}

impl Part for &str {
    fn add_to(self, value: &mut Value) {
        value.text += &self.replace(' ', "");
    }
}

impl Part for char {
    fn add_to(self, value: &mut Value) {
        value.text.push(self);
    }
}

impl<T: Part> Part for Vec<T> {
    fn add_to(self, value: &mut Value) {
        self.into_iter().for_each(|part| part.add_to(value));
    }
}

impl<T: Part> Part for Option<T> {
    fn add_to(self, value: &mut Value) {
        self.into_iter().for_each(|part| part.add_to(value));
    }
}

impl<A: Part, B: Part> Part for (A, B) {
    fn add_to(self, value: &mut Value) {
        self.0.add_to(value);
        self.1.add_to(value);
    }
}

pub struct Case {
    pub source: &'static str,
    pub grammar: Grammar,
    pub parse: fn(&str) -> Result<Value, Error>,
    pub from_tree: fn(&Tree<'_>) -> Result<Value, Error>,
    pub tokens: &'static [&'static str],
    /// The same rules with no tokens, skipping or lookaheads.
    pub twin: Grammar,
    pub has_lookaheads: bool,
}

impl Case {
    /// Returns how many values it checked.
    pub fn check(&self) -> usize {
        let mut inputs = vec![String::new()];
        for index in 0..341 {
            inputs.extend(['a', 'b', 'c', ' '].map(|next| format!("{}{next}", inputs[index])));
        }
        inputs.iter().map(|input| self.check_input(input)).sum()
    }

    fn check_input(&self, input: &str) -> usize {
        let (tree, value) = match (self.grammar.parse(input), (self.parse)(input)) {
            (Ok(tree), Ok(value)) => (tree, value),
            (tree, value) => {
                assert_eq!(tree.err(), value.err(), "{input:?} in {}", self.source);
                return 0;
            }
        };
        assert_eq!((self.from_tree)(&tree).as_ref(), Ok(&value), "{input:?} in {}", self.source);
        let trees: Vec<_> = self.grammar.forest(input).unwrap().trees().take(4).collect();
        for tree in &trees {
            self.compare(&(self.from_tree)(tree).unwrap(), tree.root(), input);
        }
        trees.len()
    }

    fn compare(&self, value: &Value, node: Node<'_, '_>, input: &str) {
        let context = || format!("{value:?} against {node:?} on {input:?} in {}", self.source);
        assert_eq!((value.rule, &value.span), (node.name(), &node.span()), "{}", context());
        assert_eq!(value.text, node.text().replace(' ', ""), "{}", context());
        if !self.tokens.contains(&value.rule) {
            assert_eq!(
                (value.alternative, value.children.len()),
                (node.alternative(), node.children().count()),
                "{}",
                context()
            );
            return value
                .children
                .iter()
                .zip(node.children())
                .for_each(|(value, node)| self.compare(value, node, input));
        }
        assert!(is_possible(value, input), "{}", context());
        let forest = self.twin.starting_at(value.rule).unwrap().forest(node.text()).unwrap();
        // A leaf may name an alternative that only goes round a cycle, and its value never does.
        assert!(value.alternative == node.alternative() || forest.count() == TreeCount::Infinite, "{}", context());
        // In a tree that is not the preferred one, a token may have taken a later alternative.
        let inside = forest.trees().next().unwrap();
        if !self.has_lookaheads && inside.root().alternative() >= value.alternative {
            assert!(is_like(value, inside.root(), value.span.start), "{inside:?} is not {}", context());
        }
    }
}

fn is_like(value: &Value, node: Node<'_, '_>, shift: usize) -> bool {
    (value.rule, value.alternative, value.span.start - shift, &*value.text)
        == (node.name(), node.alternative(), node.span().start, node.text())
        && value.children.len() == node.children().count()
        && value.children.iter().zip(node.children()).all(|(value, node)| is_like(value, node, shift))
}

fn is_possible(value: &Value, input: &str) -> bool {
    value.text == input[value.span.clone()]
        && value.not_before.is_none_or(|next| !input[value.span.end..].starts_with(next))
        && value.children.iter().all(|child| is_possible(child, input))
}
