//! Works out how each typed alternative makes its value.
//!
//! Each element that is kept or discarded leaves exactly one part for the action: a rule's value, or
//! a group that holds the parts inside it.

use crate::check::Facts;
use crate::model::{Action, Alternative, Binding, Element, Expr, ExprKind, Folding, Grammar, RuleId, Site};

/// How a part becomes a Rust value.
#[derive(Debug)]
pub enum Value {
    Rule(RuleId),
    Text,
    Char,
    Byte,
    /// The span of the alternative. It takes no part.
    Span,
    /// The text of a token, less so many bytes at its ends. It takes no part.
    Inner {
        before: usize,
        after: usize,
    },
    Optional(Box<Value>),
    List {
        item: Box<Value>,
        has_separator_parts: bool,
    },
    Group(Vec<Recipe>),
}

#[derive(Debug)]
pub enum Operand {
    Discard,
    Keep { name: Option<Binding>, value: Value, site: Site },
}

impl Operand {
    fn keep(element: &Element, value: Value) -> Self {
        Self::Keep { name: element.binding.clone(), value, site: element.expr.site }
    }
}

/// Without an action the value is what is kept: one thing, a tuple of several, or else the text.
#[derive(Debug)]
pub struct Recipe {
    pub operands: Vec<Operand>,
    pub action: Option<Action>,
    pub site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It leaves no part.
    Ignored,
    Discarded,
    Kept,
}

pub struct Recipes {
    /// By rule and then by alternative. The fallbacks come last.
    pub all: Vec<(RuleId, Recipe)>,
    first_of_rule: Vec<usize>,
    needs_parts: Vec<bool>,
    is_typed: Vec<bool>,
    /// Whether a use of the rule leaves values for its parent.
    leaves_parts: Vec<bool>,
}

impl Recipes {
    pub fn new(grammar: &Grammar, facts: &Facts) -> Self {
        let is_typed: Vec<bool> = grammar.ids().map(|id| grammar.is_typed(id)).collect();
        let reaches_typed = facts.reaching(grammar, |expr| expr.rule().is_some_and(|rule| is_typed[rule.0]));
        let leaves_parts = grammar
            .ids()
            .map(|id| is_typed[id.0] || (grammar[id].is_hidden && !grammar[id].is_token && reaches_typed[id.0]))
            .collect();
        let mut recipes =
            Self { all: Vec::new(), first_of_rule: Vec::new(), needs_parts: Vec::new(), is_typed, leaves_parts };
        for id in grammar.ids() {
            recipes.first_of_rule.push(recipes.all.len());
            for alternative in grammar[id].alternatives.iter().filter(|_| grammar.is_typed(id)) {
                let from_text = recipes.recipe_from_text(alternative).filter(|_| grammar[id].is_token);
                recipes.needs_parts.push(from_text.is_none());
                recipes.all.push((id, from_text.unwrap_or_else(|| recipes.recipe(alternative))));
            }
        }
        for (id, action) in grammar.ids().filter_map(|id| Some((id, grammar[id].fallback.clone()?))) {
            recipes.all.push((id, Recipe { operands: Vec::new(), site: action.site, action: Some(action) }));
        }
        recipes
    }

    /// Each rule that has a fallback, with the index of its recipe.
    pub fn fallbacks(&self) -> impl Iterator<Item = (RuleId, usize)> {
        (self.needs_parts.len()..self.all.len()).map(|index| (self.all[index].0, index))
    }

    pub fn index(&self, rule: RuleId, alternative: usize) -> usize {
        self.first_of_rule[rule.0] + alternative
    }

    /// Whether the value takes more than the alternative's text.
    pub fn needs_parts(&self, rule: RuleId, alternative: usize) -> bool {
        self.needs_parts[self.index(rule, alternative)]
    }

    pub fn rule_needs_parts(&self, rule: RuleId) -> bool {
        let own =
            self.all[self.first_of_rule[rule.0]..self.needs_parts.len()].iter().take_while(|(owner, _)| *owner == rule);
        (0..own.count()).any(|alternative| self.needs_parts(rule, alternative))
    }

    /// The typed rule whose value is that of the whole expression.
    pub fn typed_rule(&self, expr: &Expr) -> Option<RuleId> {
        expr.minuend().rule().filter(|rule| self.is_typed[rule.0])
    }

    pub fn leaves_parts(&self, expr: &Expr) -> bool {
        expr.any(&|expr| expr.rule().is_some_and(|rule| self.leaves_parts[rule.0]))
    }

    fn carries_value(&self, expr: &Expr) -> bool {
        let has_value = |alternative: &Alternative| {
            alternative.action.is_some()
                || alternative
                    .elements
                    .iter()
                    .any(|element| element.binding.is_some() || self.carries_value(&element.expr))
        };
        match &expr.kind {
            ExprKind::Capture(_) => true,
            ExprKind::Group(alternatives) => alternatives.iter().any(has_value),
            ExprKind::Repeat(repeat) => self.carries_value(&repeat.item),
            _ => self.typed_rule(expr).is_some(),
        }
    }

    pub fn fates(&self, alternative: &Alternative) -> Vec<Fate> {
        let is_implicit =
            alternative.action.is_none() && alternative.elements.iter().all(|element| element.binding.is_none());
        let fate = |element: &Element| match &element.binding {
            Some(_) => Fate::Kept,
            None if is_implicit && self.carries_value(&element.expr) => Fate::Kept,
            None if self.leaves_parts(&element.expr) => Fate::Discarded,
            None => Fate::Ignored,
        };
        alternative.elements.iter().map(fate).collect()
    }

    fn recipe(&self, alternative: &Alternative) -> Recipe {
        let operands =
            alternative.elements.iter().zip(self.fates(alternative)).filter_map(|(element, fate)| match fate {
                Fate::Ignored => None,
                Fate::Discarded => Some(Operand::Discard),
                Fate::Kept => Some(Operand::keep(element, self.value(&element.expr))),
            });
        Recipe { operands: operands.collect(), action: alternative.action.clone(), site: alternative.site }
    }

    pub fn value(&self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Span => Value::Span,
            ExprKind::Class(class) if class.is_bytes => Value::Byte,
            ExprKind::Class(_) => Value::Char,
            ExprKind::Group(alternatives) => {
                Value::Group(alternatives.iter().map(|alternative| self.recipe(alternative)).collect())
            }
            ExprKind::Repeat(repeat) if repeat.is_option => Value::Optional(Box::new(self.value(&repeat.item))),
            ExprKind::Repeat(repeat) => Value::List {
                item: Box::new(self.value(&repeat.item)),
                has_separator_parts: repeat.separator.as_ref().is_some_and(|separator| self.leaves_parts(separator)),
            },
            _ => self.typed_rule(expr).map_or(Value::Text, Value::Rule),
        }
    }

    /// Most tokens want their text, perhaps without fixed delimiters. That needs no second parse.
    fn recipe_from_text(&self, alternative: &Alternative) -> Option<Recipe> {
        let fixed_width = |element: &Element| match &element.expr.kind {
            ExprKind::Literal(literal) if literal.folding != Folding::Unicode => Some(literal.widths().sum::<usize>()),
            ExprKind::Lookahead(_) | ExprKind::Span => Some(0),
            _ => None,
        };
        if alternative.exprs().any(|expr| self.leaves_parts(expr)) {
            return None;
        }
        let mut operands = Vec::new();
        for (index, (element, fate)) in alternative.elements.iter().zip(self.fates(alternative)).enumerate() {
            let value = match self.value(&element.expr) {
                _ if fate != Fate::Kept => continue,
                Value::Span => Value::Span,
                Value::Text => Value::Inner {
                    before: alternative.elements[..index].iter().map(fixed_width).sum::<Option<_>>()?,
                    after: alternative.elements[index + 1..].iter().map(fixed_width).sum::<Option<_>>()?,
                },
                _ => return None,
            };
            operands.push(Operand::keep(element, value));
        }
        Some(Recipe { operands, action: alternative.action.clone(), site: alternative.site })
    }
}
