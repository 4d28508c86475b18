//! Finds the terminals that each `#[label]` stands for in a list of what is expected.

use std::collections::BTreeSet;

use super::plain::{Filter, Hint, Plain, Program, Rank, Terminal, TerminalId};
use crate::model::graph;

/// How a rule can begin.
#[derive(Clone, Default, PartialEq)]
struct Beginning {
    terminals: BTreeSet<TerminalId>,
    is_nullable: bool,
}

/// Adds the terminals that `plain` can begin with, and says whether it can be empty.
fn add_first(plain: &Plain, rules: &[Beginning], first: &mut BTreeSet<TerminalId>) -> bool {
    match *plain {
        Plain::Scan(_, Some(Hint::Before(terminal) | Hint::Awaits(terminal, _))) => {
            first.insert(terminal);
            false
        }
        Plain::Scan(..) => false,
        Plain::Hint(Hint::Before(terminal)) => {
            first.insert(terminal);
            true
        }
        Plain::Call(rule) | Plain::Filtered(rule, ..) => {
            first.extend(&rules[rule.0].terminals);
            rules[rule.0].is_nullable && !matches!(plain, Plain::Filtered(_, Filter::NonEmpty, _))
        }
        Plain::Sequence(ref parts) => parts.iter().all(|part| add_first(part, rules, first)),
        Plain::Choice(ref parts) => parts.iter().filter(|part| add_first(part, rules, first)).count() > 0,
        Plain::Repeat { ref item, ref separator, min, .. } => {
            let is_item_nullable = add_first(item, rules, first);
            (is_item_nullable && (add_first(separator, rules, first) || min == 1)) || min == 0
        }
        Plain::Not(_) | Plain::Gap(_) | Plain::Hint(_) | Plain::Close(_) | Plain::Skip => true,
    }
}

/// Each label with each terminal or inner label that it replaces, in order.
pub fn covered(recognition: &Program, terminals: &[Terminal]) -> Vec<[TerminalId; 2]> {
    let is_label = |id: TerminalId| terminals[id.0].rank == Rank::Label;
    if !(0..terminals.len()).map(TerminalId).any(is_label) {
        return Vec::new();
    }
    let needs: Vec<Vec<usize>> = recognition.rules.iter().map(Plain::needs).collect();
    let mut rules = vec![Beginning::default(); needs.len()];
    graph::fixpoint(&graph::reversed(&needs), graph::post_order(&needs, 0..needs.len()), |rule| {
        let mut terminals = BTreeSet::new();
        let is_nullable = add_first(&recognition.rules[rule], &rules, &mut terminals);
        std::mem::replace(&mut rules[rule], Beginning { terminals, is_nullable }) != rules[rule]
    });
    let mut pairs = BTreeSet::new();
    for (body, beginning) in recognition.rules.iter().zip(&rules) {
        if let Plain::Sequence(parts) = body
            && let Some(&Plain::Hint(Hint::Before(label))) = parts.first()
            && is_label(label)
        {
            pairs.extend(beginning.terminals.iter().map(|&terminal| [label, terminal]));
        }
    }
    // Of two labels that begin with each other, the one that is used first is the outer.
    pairs.iter().copied().filter(|&[label, other]| label < other || !pairs.contains(&[other, label])).collect()
}
