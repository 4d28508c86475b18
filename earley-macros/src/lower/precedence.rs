//! Turns precedence levels into a family of unambiguous rules.
//!
//! An operator is open on the side where it has an operand. A tree is right when no operator on the
//! right spine of a left operand, or on the left spine of a right operand, is open towards the parent
//! and looser than it. So `2 ^ - 3` parses although `-` is looser than `^`: it is closed on its left.

use crate::model::{Associativity, Edges, Rule, limits};

/// The loosest level, from 1, of an operator that may be open on each side of an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bounds {
    left: usize,
    right: usize,
}

/// The bounds of an alternative's operands, by the ends that they stand at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operands {
    left: Bounds,
    right: Bounds,
    both: Bounds,
}

impl Operands {
    pub fn at(self, edges: Edges) -> Option<Bounds> {
        match (edges.left, edges.right) {
            (true, true) => Some(self.both),
            (true, false) => Some(self.left),
            (false, true) => Some(self.right),
            (false, false) => None,
        }
    }
}

/// What a rule is within some bounds.
pub struct Choices {
    /// Tighter bounds that allow some of the same alternatives, in the same way.
    pub tighter: Option<Bounds>,
    /// The other alternatives that are allowed.
    pub alternatives: Vec<(usize, Operands)>,
}

struct Operator {
    level: usize,
    associativity: Associativity,
    open: Edges,
}

struct Table(Vec<Operator>);

impl Bounds {
    pub fn loosest(rule: &Rule) -> Self {
        if rule.has_precedence() { Table::new(rule).normalize(usize::MAX, usize::MAX) } else { Self::default() }
    }

    /// Differs for different bounds, and is 0 only without precedence.
    pub fn number(self, rule: &Rule) -> u16 {
        u16::from(rule.has_precedence()) + (self.left * (limits::LEVELS + 1) + self.right) as u16
    }

    pub fn choices(self, rule: &Rule) -> Choices {
        if !rule.has_precedence() {
            return Choices {
                tighter: None,
                alternatives: (0..rule.alternatives.len()).map(|index| (index, Operands::default())).collect(),
            };
        }
        let table = Table::new(rule);
        let mut alternatives = table.allowed(self);
        let below = self.left.max(self.right).saturating_sub(1);
        let candidates = [
            (self.left.min(below), self.right.min(below)),
            (self.left.saturating_sub(1), self.right),
            (self.left, self.right.saturating_sub(1)),
        ];
        let is_part = |&tighter: &Self| {
            tighter != self
                && table.allowed(tighter).iter().all(|choice| {
                    alternatives
                        .binary_search_by_key(&choice.0, |own| own.0)
                        .is_ok_and(|at| alternatives[at] == *choice)
                })
        };
        let tighter = candidates.into_iter().map(|(left, right)| table.normalize(left, right)).find(is_part);
        let shared = tighter.map(|tighter| table.allowed(tighter)).unwrap_or_default();
        alternatives.retain(|choice| shared.binary_search_by_key(&choice.0, |own| own.0).is_err());
        Choices { tighter, alternatives }
    }
}

/// All alternatives of a rule, in order, with the operands that precedence gives them.
pub fn alternatives_of(rule: &Rule) -> Vec<(usize, Operands)> {
    let mut all = Vec::new();
    let mut bounds = Some(Bounds::loosest(rule));
    while let Some(choices) = bounds.map(|bounds| bounds.choices(rule)) {
        all.extend(choices.alternatives);
        bounds = choices.tighter;
    }
    all.sort_by_key(|&(index, _)| index);
    all
}

impl Table {
    fn new(rule: &Rule) -> Self {
        let operators = rule.levels().zip(1..).flat_map(|(alternatives, level)| {
            let associativity = alternatives[0].marker.map_or(Associativity::Left, |(associativity, _)| associativity);
            alternatives.iter().map(move |alternative| Operator { level, associativity, open: alternative.open_ends() })
        });
        Self(operators.collect())
    }

    /// The tightest bounds that allow the same trees, so that few rules are needed.
    fn normalize(&self, left: usize, right: usize) -> Bounds {
        let loosest = |bound: usize, counts: &dyn Fn(Edges) -> bool| {
            self.0
                .iter()
                .filter(|operator| operator.level <= bound && counts(operator.open))
                .map(|operator| operator.level)
                .max()
                .unwrap_or(0)
        };
        let common = loosest(left.min(right), &|open| open.left || open.right);
        Bounds {
            left: common.max(loosest(left, &|open| open.left && !open.right)),
            right: common.max(loosest(right, &|open| open.right && !open.left)),
        }
    }

    fn allowed(&self, bounds: Bounds) -> Vec<(usize, Operands)> {
        let fits = |operator: &Operator| {
            (!operator.open.left || operator.level <= bounds.left)
                && (!operator.open.right || operator.level <= bounds.right)
        };
        self.0
            .iter()
            .enumerate()
            .filter(|(_, operator)| fits(operator))
            .map(|(index, operator)| (index, self.operands(operator, bounds)))
            .collect()
    }

    fn operands(&self, &Operator { level, associativity, open }: &Operator, bounds: Bounds) -> Operands {
        let inner = |own_side| if associativity == own_side { level } else { level - 1 };
        let within =
            |is_there: bool, left, right| if is_there { self.normalize(left, right) } else { Bounds::default() };
        Operands {
            left: within(open.left, bounds.left, inner(Associativity::Left)),
            right: within(open.right, inner(Associativity::Right), bounds.right),
            both: within(open.left && open.right, level - 1, level - 1),
        }
    }
}
