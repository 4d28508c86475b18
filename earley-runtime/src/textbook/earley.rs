//! Earley's algorithm with no optimisation.

use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

use super::Error;
use super::error::Steps;
use super::source::{Productions, characters, verdict};
use crate::Grammar;
use crate::tables::{SourceCharacter, SourceSymbol as Symbol};
use crate::text::{Quoted, RuleName};

const LONGEST_INPUT: usize = 500;
const MOST_STEPS: usize = 100_000_000;
/// Adding an item counts for this many steps, which bounds the memory.
const STEPS_PER_ITEM: usize = 25;

/// Builds the item sets of `text`, from the added start production `P → S`.
///
/// # Errors
///
/// If the grammar has a construct with no textbook meaning, or `text` is not UTF-8, or it has more
/// than 500 characters, or it takes more than 100 million steps.
pub fn earley(grammar: &Grammar, text: impl AsRef<[u8]>) -> Result<ItemSets, Error> {
    let productions = Productions::of(grammar)?;
    let text = characters(text.as_ref(), LONGEST_INPUT)?;
    let mut steps = Steps::up_to(MOST_STEPS);
    let mut sets: Vec<ItemSet> = Vec::new();
    let mut items = alloc::vec![Item { productions, dotted: Dotted::default(), origin: 0, step: Step::Start }];
    while !items.is_empty() {
        let set = close(items, &sets, &mut steps)?;
        items = text.get(sets.len()).map(|&character| scan(&set, character)).unwrap_or_default();
        sets.push(set);
    }
    Ok(ItemSets { text, sets })
}

fn scan(set: &ItemSet, character: char) -> Vec<Item> {
    let waiting = set.items.iter().filter(|item| item.next_character().is_some_and(|next| next.matches(character)));
    waiting.map(|item| item.advanced(Step::Scan)).collect()
}

/// Predicts and completes until nothing new comes of it.
fn close(mut items: Vec<Item>, earlier: &[ItemSet], steps: &mut Steps) -> Result<ItemSet, Error> {
    let position = earlier.len();
    let mut known: BTreeSet<_> = items.iter().map(|item| (item.dotted, item.origin)).collect();
    let mut matched_empty = BTreeSet::new();
    let mut next = 0;
    while let Some(&item) = items.get(next) {
        next += 1;
        let mut found = Vec::new();
        match (item.next_symbol(), item.dotted.production) {
            (Some(Symbol::Rule(rule)), _) => {
                let predicted = |index| Item {
                    dotted: Dotted { production: Some((rule, index)), ..Dotted::default() },
                    origin: position,
                    step: Step::Predict,
                    ..item
                };
                found.extend((0..item.productions.rule(rule).productions.len()).map(predicted));
                // The rule was completed here before this item came to wait for it.
                found.extend(matched_empty.contains(&rule).then(|| item.advanced(Step::Complete)));
            }
            (None, Some((rule, _))) => {
                let origin_items = earlier.get(item.origin).map_or(&items, |set| &set.items);
                steps.take(origin_items.len())?;
                let waiting = origin_items.iter().filter(|waiter| waiter.next_symbol() == Some(Symbol::Rule(rule)));
                found.extend(waiting.map(|waiter| waiter.advanced(Step::Complete)));
                matched_empty.extend((item.origin == position).then_some(rule));
            }
            _ => {}
        }
        steps.take(STEPS_PER_ITEM + found.len())?;
        items.extend(found.into_iter().filter(|item| known.insert((item.dotted, item.origin))));
    }
    Ok(ItemSet { items })
}

/// The item sets of an input. They display one after the other, followed by the verdict.
#[derive(Clone, Debug)]
pub struct ItemSets {
    text: Vec<char>,
    sets: Vec<ItemSet>,
}

impl ItemSets {
    /// Whether the input is a sentence.
    pub fn accepted(&self) -> bool {
        self.sets.get(self.text.len()).is_some_and(|last| last.complete().any(Item::is_start))
    }

    /// Set `k` follows `k` characters. On a rejection they stop at the last that is not empty.
    pub fn sets(&self) -> &[ItemSet] {
        &self.sets
    }
}

impl Display for ItemSets {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let quoted = |position: usize| Quoted(String::from(self.text[position]).as_bytes()).to_string();
        for (position, set) in self.sets.iter().enumerate() {
            match position {
                0 => write!(f, "set 0\n{set}")?,
                _ => write!(f, "set {position}, after {}\n{set}", quoted(position - 1))?,
            }
        }
        f.write_str(verdict(self.accepted()))?;
        match self.sets.len() - 1 {
            last if last < self.text.len() => write!(f, ": no item of set {last} can scan {}", quoted(last)),
            _ if self.accepted() => Ok(()),
            _ => f.write_str(": the input ends too early"),
        }
    }
}

/// The items at one position. They display with the complete ones apart from the active ones.
#[derive(Clone, Debug)]
pub struct ItemSet {
    items: Vec<Item>,
}

impl ItemSet {
    /// All items, in the order in which they were added.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The items whose dot is at the end.
    pub fn complete(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.is_complete())
    }

    /// The items with something after the dot.
    pub fn active(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| !item.is_complete())
    }
}

impl Display for ItemSet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let groups: [(&str, Vec<&Item>); 2] =
            [("complete", self.complete().collect()), ("active", self.active().collect())];
        for (heading, items) in groups.iter().filter(|(_, items)| !items.is_empty()) {
            writeln!(f, "  {heading} items")?;
            items.iter().try_for_each(|item| writeln!(f, "    {:8}  {item}", item.step))?;
        }
        Ok(())
    }
}

/// What first added an item to its set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// It is the item that set 0 begins with.
    Start,
    /// An item of the same set has the dot before its rule.
    Predict,
    /// Its dot moved over a character.
    Scan,
    /// Its dot moved over a rule that is complete.
    Complete,
}

impl Display for Step {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Start => "start",
            Self::Predict => "predict",
            Self::Scan => "scan",
            Self::Complete => "complete",
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Dotted {
    /// A rule and one of its productions, or `None` for the added start production.
    production: Option<(u32, usize)>,
    symbols_passed: usize,
    /// How far the dot is inside a literal.
    characters_passed: usize,
}

/// A production with a dot, and the set where it began. It displays as `(A → "0" • A "1", 0)`.
#[derive(Clone, Copy)]
pub struct Item {
    productions: Productions,
    dotted: Dotted,
    origin: usize,
    step: Step,
}

impl Item {
    /// The name of the rule. The added start production has `P`, or `P′` if that is taken.
    pub fn rule(&self) -> &'static str {
        match self.dotted.production {
            Some((rule, _)) => self.productions.rule(rule).name,
            None if self.productions.rules().iter().any(|rule| rule.name == "P") => "P′",
            None => "P",
        }
    }

    /// Which of the rule's productions it is, from 0.
    pub fn alternative(&self) -> usize {
        self.dotted.production.map_or(0, |(_, index)| index)
    }

    /// How many whole symbols stand before the dot.
    pub fn dot(&self) -> usize {
        self.dotted.symbols_passed
    }

    /// The set in which the production was predicted.
    pub fn origin(&self) -> usize {
        self.origin
    }

    /// What first added the item.
    pub fn step(&self) -> Step {
        self.step
    }

    /// Whether the dot is at the end.
    pub fn is_complete(&self) -> bool {
        self.next_symbol().is_none()
    }

    /// Whether this is an item of the added start production.
    pub fn is_start(&self) -> bool {
        self.dotted.production.is_none()
    }

    fn symbol(&self, index: usize) -> Option<Symbol> {
        match self.dotted.production {
            Some((rule, production)) => self.productions.rule(rule).productions[production].get(index).copied(),
            None => (index == 0).then_some(Symbol::Rule(self.productions.start)),
        }
    }

    fn next_symbol(&self) -> Option<Symbol> {
        self.symbol(self.dotted.symbols_passed)
    }

    /// The characters of the terminal at the dot, if there is one.
    fn terminal_characters(&self) -> &'static [SourceCharacter] {
        match self.next_symbol() {
            Some(Symbol::Terminal(terminal)) => self.productions.terminal(terminal).characters,
            _ => &[],
        }
    }

    fn next_character(&self) -> Option<&'static SourceCharacter> {
        self.terminal_characters().get(self.dotted.characters_passed)
    }

    fn advanced(&self, step: Step) -> Self {
        let mut dotted = Dotted { characters_passed: self.dotted.characters_passed + 1, ..self.dotted };
        if dotted.characters_passed >= self.terminal_characters().len() {
            (dotted.symbols_passed, dotted.characters_passed) = (dotted.symbols_passed + 1, 0);
        }
        Self { dotted, step, ..*self }
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_start() { write!(f, "({} →", self.rule()) } else { write!(f, "({} →", RuleName(self.rule())) }?;
        let Dotted { symbols_passed, characters_passed, .. } = self.dotted;
        let dot = |is_here: bool| if is_here { " •" } else { "" };
        for (index, symbol) in (0..).map_while(|index| Some((index, self.symbol(index)?))) {
            if index == symbols_passed && characters_passed > 0 {
                for (index, character) in self.terminal_characters().iter().enumerate() {
                    write!(f, "{} {}", dot(index == characters_passed), character.notation)?;
                }
            } else {
                write!(f, "{} {}", dot(index == symbols_passed), self.productions.written(symbol))?;
            }
        }
        write!(f, "{}, {})", dot(self.is_complete()), self.origin)
    }
}

impl Debug for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{self} by {}", self.step)
    }
}
