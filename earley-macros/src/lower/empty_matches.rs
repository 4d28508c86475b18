//! Moves the empty match of a rule that nests inside a lexeme out to its callers.
//!
//! Filters cannot see into such a rule, yet they must know whether the lexeme is empty.

use super::Lowerer;
use super::plain::{Filter, Plain, PlainId, SetId};
use crate::model::graph::{self, Components};
use crate::model::{CharSet, Interner, Site};

/// The next characters that forbid an empty match, or `None` if there never is one.
type Emptiness = Option<CharSet>;

impl Lowerer<'_> {
    /// `nesting` holds the rules that nest inside lexemes, and where each is defined.
    pub(super) fn lift_empty_matches(&mut self, nesting: &[(PlainId, Site)]) {
        let emptiness = emptiness_of_rules(&self.program.rules, &self.vocabulary.sets);
        let mut lifted = vec![None; emptiness.len()];
        for &(rule, site) in nesting {
            if let Some(forbidden) = &emptiness[rule.0] {
                lifted[rule.0] = Some(self.set(forbidden.clone()));
                let body = std::mem::replace(&mut self.program.rules[rule.0], Plain::EMPTY);
                self.program.rules[rule.0] = Plain::Filtered(self.add_rule(body), Filter::NonEmpty, site);
            }
        }
        self.program.rules.iter_mut().for_each(|body| allow_empty_calls(body, &lifted));
    }
}

fn allow_empty_calls(plain: &mut Plain, lifted: &[Option<SetId>]) {
    match plain {
        &mut Plain::Call(callee) => {
            if let Some(forbidden) = lifted[callee.0] {
                *plain = Plain::Choice(vec![Plain::Not(forbidden), Plain::Call(callee)]);
            }
        }
        Plain::Sequence(parts) | Plain::Choice(parts) => {
            parts.iter_mut().for_each(|part| allow_empty_calls(part, lifted))
        }
        Plain::Repeat { item, separator, .. } => {
            [item, separator].into_iter().for_each(|part| allow_empty_calls(part, lifted))
        }
        _ => {}
    }
}

/// Callees are settled first, since a difference negates what it knows of its right operand.
fn emptiness_of_rules(rules: &[Plain], sets: &Interner<CharSet>) -> Vec<Emptiness> {
    let needs: Vec<Vec<usize>> = rules.iter().map(Plain::needs).collect();
    let (recursions, users) = (Components::new(&needs), graph::reversed(&needs));
    let mut known = vec![None; rules.len()];
    for members in &recursions.members {
        let mut open = members.clone();
        while let Some(rule) = open.pop() {
            let found = emptiness(&rules[rule], &known, sets);
            if found != known[rule] {
                known[rule] = found;
                open.extend(users[rule].iter().filter(|&&user| recursions.of[user] == recursions.of[rule]));
            }
        }
    }
    known
}

fn emptiness(plain: &Plain, known: &[Emptiness], sets: &Interner<CharSet>) -> Emptiness {
    let of = |part: &Plain| emptiness(part, known, sets);

    match plain {
        Plain::Scan(..) | Plain::Filtered(_, Filter::NonEmpty, _) => None,
        Plain::Filtered(_, Filter::Without { other, .. }, _) if known[other.0].is_some() => None,
        Plain::Call(rule) | Plain::Filtered(rule, ..) => known[rule.0].clone(),
        Plain::Not(set) => Some(sets[set.0].clone()),
        Plain::Sequence(parts) => parts.iter().try_fold(CharSet::default(), |all, part| Some(all.with(&of(part)?))),
        Plain::Choice(parts) => parts.iter().filter_map(of).reduce(|all, one| all.without(&all.without(&one))),
        Plain::Repeat { item, min: 1, .. } => of(item),
        Plain::Repeat { item, separator, min: 2.., .. } => Some(of(item)?.with(&of(separator)?)),
        Plain::Repeat { .. } | Plain::Gap(_) | Plain::Hint(_) | Plain::Close(_) | Plain::Skip => {
            Some(CharSet::default())
        }
    }
}
