//! Conversion to Chomsky normal form.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};

use super::Error;
use super::error::Steps;
use super::source::Productions;
use crate::Grammar;
use crate::tables::{SourceCharacter, SourceSymbol};
use crate::text::RuleName;

const MOST_STEPS: usize = 10_000_000;

/// The same language in Chomsky normal form: each production is one character or two rules.
///
/// If the empty string is a sentence, the start rule also has an empty production, and no rule uses
/// the start rule. The size is at most quadratic. A grammar that is in this form stays as it is.
///
/// A grammar with a construct that has no textbook meaning, or that takes more than 10 million steps,
/// is refused: see [`Cnf::refusal`].
pub fn cnf(grammar: &Grammar) -> Cnf {
    Cnf(convert(grammar))
}

/// A grammar in Chomsky normal form. It displays in the notation of `grammar!`, one rule a line.
#[derive(Clone, Debug)]
pub struct Cnf(Result<Vec<Rule>, Error>);

impl Cnf {
    /// Why the grammar was not converted, if it was not. The display is then this error's message.
    pub fn refusal(&self) -> Option<Error> {
        self.0.as_ref().err().copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Production {
    Empty,
    Character(&'static SourceCharacter),
    /// Gone once the conversion is done.
    Unit(usize),
    Pair(usize, usize),
}

impl Production {
    fn rules(self) -> impl Iterator<Item = usize> {
        let rules = match self {
            Self::Empty | Self::Character(_) => [None, None],
            Self::Unit(only) => [Some(only), None],
            Self::Pair(left, right) => [Some(left), Some(right)],
        };
        rules.into_iter().flatten()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub name: String,
    is_nullable: bool,
    pub productions: Vec<Production>,
}

/// The start rule comes first.
pub(super) fn convert(grammar: &Grammar) -> Result<Vec<Rule>, Error> {
    let source = Productions::of(grammar)?;
    let mut converter =
        Converter { rules: Vec::new(), names: BTreeSet::new(), name_count: 0, of_character: BTreeMap::new() };
    let mut start = source.start as usize;
    // Shortening comes first, or dropping the empty productions could take exponential space.
    converter.shorten_productions(source);
    let has_empty_sentence = converter.rules[start].is_nullable;
    let start_is_used = converter
        .rules
        .iter()
        .flat_map(|rule| &rule.productions)
        .any(|production| production.rules().any(|rule| rule == start));
    if has_empty_sentence && start_is_used {
        start = converter.add_rule("Start", true, Production::Unit(start));
    }
    let empty_at = converter.rules[start].productions.iter().position(|&production| production == Production::Empty);

    let mut rules = converter.rules;
    drop_empty_productions(&mut rules);
    drop_unit_productions(&mut rules)?;
    drop_unproductive(&mut rules);
    if has_empty_sentence {
        let productions = &mut rules[start].productions;
        productions.insert(empty_at.unwrap_or(0).min(productions.len()), Production::Empty);
    }
    Ok(reachable_from(start, &rules))
}

struct Converter {
    rules: Vec<Rule>,
    names: BTreeSet<String>,
    name_count: usize,
    of_character: BTreeMap<&'static SourceCharacter, usize>,
}

impl Converter {
    fn add_rule(&mut self, stem: &str, is_nullable: bool, production: Production) -> usize {
        let name = loop {
            self.name_count += 1;
            let name = format!("{stem}{}", self.name_count);
            if self.names.insert(name.clone()) {
                break name;
            }
        };
        self.rules.push(Rule { name, is_nullable, productions: alloc::vec![production] });
        self.rules.len() - 1
    }

    fn shorten_productions(&mut self, source: Productions) {
        self.rules.extend(source.rules().iter().map(|rule| Rule {
            name: rule.name.into(),
            is_nullable: rule.nullable,
            productions: Vec::new(),
        }));
        self.names.extend(self.rules.iter().map(|rule| rule.name.clone()));
        for (index, rule) in source.rules().iter().enumerate() {
            for &symbols in rule.productions {
                let parts = symbols.iter().flat_map(|&symbol| match symbol {
                    SourceSymbol::Rule(rule) => alloc::vec![Production::Unit(rule as usize)],
                    SourceSymbol::Terminal(terminal) => {
                        source.terminal(terminal).characters.iter().map(Production::Character).collect()
                    }
                });
                let production =
                    parts.rev().reduce(|rest, first| Production::Pair(self.rule_for(first), self.rule_for(rest)));
                self.rules[index].productions.push(production.unwrap_or(Production::Empty));
            }
        }
    }

    /// A rule that derives just what the production does.
    fn rule_for(&mut self, production: Production) -> usize {
        match production {
            Production::Unit(rule) => rule,
            Production::Character(character) => self.of_character.get(character).copied().unwrap_or_else(|| {
                let rule = self.add_rule("T", false, production);
                self.of_character.insert(character, rule);
                rule
            }),
            _ => self.add_rule("R", production.rules().all(|rule| self.rules[rule].is_nullable), production),
        }
    }
}

/// Where one of a pair may be empty, the other may stand alone.
fn drop_empty_productions(rules: &mut [Rule]) {
    for index in 0..rules.len() {
        let variants = rules[index].productions.iter().flat_map(|&production| match production {
            Production::Empty => [None; 3],
            Production::Pair(left, right) => {
                let alone = |rule, absent: usize| rules[absent].is_nullable.then_some(Production::Unit(rule));
                [Some(production), alone(left, right), alone(right, left)]
            }
            _ => [Some(production), None, None],
        });
        rules[index].productions = variants.flatten().collect();
    }
}

/// A rule takes the other productions of all rules that it reaches by unit productions.
fn drop_unit_productions(rules: &mut [Rule]) -> Result<(), Error> {
    let mut steps = Steps::up_to(MOST_STEPS);
    for index in 0..rules.len() {
        let mut seen = BTreeSet::from([Production::Unit(index)]);
        let mut open: Vec<Production> = core::mem::take(&mut rules[index].productions).into_iter().rev().collect();
        while let Some(production) = open.pop() {
            steps.take(1)?;
            match production {
                _ if !seen.insert(production) => {}
                Production::Unit(other) => open.extend(rules[other].productions.iter().rev()),
                _ => rules[index].productions.push(production),
            }
        }
    }
    Ok(())
}

/// A rule that matched only the empty string now matches nothing, and so do the pairs that use it.
fn drop_unproductive(rules: &mut [Rule]) {
    let mut uses = alloc::vec![Vec::new(); rules.len()];
    let mut open = Vec::new();
    for (owner, rule) in rules.iter().enumerate() {
        for &production in &rule.productions {
            production.rules().for_each(|used| uses[used].push((owner, production)));
            open.push((owner, production));
        }
    }
    let mut is_productive = alloc::vec![false; rules.len()];
    while let Some((owner, production)) = open.pop() {
        if !is_productive[owner] && production.rules().all(|rule| is_productive[rule]) {
            is_productive[owner] = true;
            open.append(&mut uses[owner]);
        }
    }
    rules
        .iter_mut()
        .for_each(|rule| rule.productions.retain(|production| production.rules().all(|rule| is_productive[rule])));
}

fn reachable_from(start: usize, rules: &[Rule]) -> Vec<Rule> {
    let mut reached = BTreeSet::from([start]);
    let mut open = alloc::vec![start];
    while let Some(rule) = open.pop() {
        open.extend(
            rules[rule]
                .productions
                .iter()
                .flat_map(|production| production.rules())
                .filter(|&used| reached.insert(used)),
        );
    }
    let order: Vec<usize> = [start].into_iter().chain(reached.into_iter().filter(|&rule| rule != start)).collect();
    let number: BTreeMap<usize, usize> = order.iter().copied().zip(0..).collect();
    let renumbered = |&production: &Production| match production {
        Production::Pair(left, right) => Production::Pair(number[&left], number[&right]),
        other => other,
    };
    order
        .iter()
        .map(|&rule| Rule {
            productions: rules[rule].productions.iter().map(renumbered).collect(),
            ..rules[rule].clone()
        })
        .collect()
}

impl Display for Cnf {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let rules = match &self.0 {
            Ok(rules) => rules,
            Err(refusal) => return refusal.fmt(f),
        };
        for rule in rules {
            RuleName(&rule.name).fmt(f)?;
            for (index, &production) in rule.productions.iter().enumerate() {
                f.write_str(if index == 0 { " ::=" } else { " |" })?;
                match production {
                    Production::Empty => f.write_str(" \"\"")?,
                    Production::Character(character) => write!(f, " {}", character.notation)?,
                    _ => production.rules().try_for_each(|used| write!(f, " {}", RuleName(&rules[used].name)))?,
                }
            }
            f.write_str(";\n")?;
        }
        Ok(())
    }
}
