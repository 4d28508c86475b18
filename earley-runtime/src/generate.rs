//! Makes random sentences by walking the recognizer's automata, so that they obey all that it does.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::Grammar;
use crate::tables::{Cell, ClassId, StateId, Step, Tables};

/// The tables know the shortest way on only as if no rule looked ahead, so a walk can come to a dead end.
const ATTEMPTS: usize = 512;

pub(crate) fn sentence(grammar: &Grammar, budget: usize, random: &mut dyn FnMut() -> u64) -> Option<Vec<u8>> {
    let tables = grammar.tables;
    let entry = grammar.entry(&tables.recognizer);
    // The stack of a walk takes up to four bytes for each byte of its sentence.
    let budget = budget.min(grammar.limits.memory() / 8) as u64;
    let spare = budget.checked_sub(tables.shortest(entry))?;
    let mut walker = Walker { tables, random, members: members_of_classes(tables), options: Vec::new() };
    (0..ATTEMPTS).find_map(|attempt| {
        let aim = budget - spare + walker.below(spare + 1) / (1 + attempt as u64 / 4);
        // Aiming lower than the budget leaves room for blanks that lookahead calls for.
        walker.walk(entry, aim, if attempt % 2 == 0 { budget } else { aim }).filter(|text| text.len() as u64 <= budget)
    })
}

/// The characters of each class, in order.
fn members_of_classes(tables: &Tables) -> Vec<Vec<RangeInclusive<u32>>> {
    let alphabet = &tables.alphabet;
    let mut members = alloc::vec![Vec::new(); alphabet.class_count.into()];
    for byte in 0..=u8::MAX {
        members[usize::from(alphabet.class_of_byte(byte).0)].push(byte.into()..=byte.into());
    }
    let mut ranges = (0..alphabet.ranges.len()).map(|index| alphabet.range(index)).peekable();
    while let Some((first, class)) = ranges.next() {
        members[usize::from(class.0)].push(first..=ranges.peek().map_or(char::MAX.into(), |&(next, _)| next - 1));
    }
    members
}

#[derive(Clone, Copy, PartialEq)]
enum Move {
    Scan(StateId),
    Take(Step),
}

/// A move, with the lookaheads that allow it and the shortest sentence that it can lead to.
struct Choice {
    action: Move,
    classes: Vec<ClassId>,
    shortest: u64,
}

struct Walk {
    text: Vec<u8>,
    state: StateId,
    /// The states to resume in, each with the bytes that it and those below it still need.
    stack: Vec<(StateId, u64)>,
    /// What the moves since the last scan allow the next character to be.
    lookaheads: Vec<ClassId>,
}

impl Walk {
    fn owed(&self) -> u64 {
        self.stack.last().map_or(0, |&(_, owed)| owed)
    }
}

struct Walker<'a> {
    tables: &'static Tables,
    random: &'a mut dyn FnMut() -> u64,
    members: Vec<Vec<RangeInclusive<u32>>>,
    options: Vec<Choice>,
}

impl Walker<'_> {
    fn below(&mut self, bound: u64) -> u64 {
        // Mixed, so that a source with few or poor bits serves too.
        let bits = (self.random)().wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((u128::from(bits) * u128::from(bound)) >> 64) as u64
    }

    fn index_below(&mut self, bound: usize) -> usize {
        self.below(bound as u64) as usize
    }

    fn all_lookaheads(&self) -> Vec<ClassId> {
        self.tables.alphabet.classes().chain([ClassId::END]).collect()
    }

    /// Makes a sentence that tends to have `aim` bytes, and heads for its end near `budget`.
    fn walk(&mut self, entry: StateId, aim: u64, budget: u64) -> Option<Vec<u8>> {
        let mut walk = Walk { text: Vec::new(), state: entry, stack: Vec::new(), lookaheads: self.all_lookaheads() };
        let patience = 64 + 4 * self.tables.states.len();
        let mut idle_moves = 0;
        while walk.text.len() as u64 <= budget.max(aim) + 64 && idle_moves < patience + walk.stack.len() {
            self.list_options(&walk);
            let Choice { action, classes, shortest: length } = self.choose(aim, budget)?;
            walk.lookaheads = classes;
            idle_moves += 1;
            walk.state = match action {
                Move::Scan(target) => {
                    self.write_character(&mut walk, budget.saturating_sub(length));
                    walk.lookaheads = self.all_lookaheads();
                    idle_moves = 0;
                    target
                }
                Move::Take(Step::Predict { entry, resume, .. }) => {
                    walk.stack.push((resume, walk.owed() + self.tables.shortest(resume)));
                    // A push must count for more than the frame that it adds, or left recursion might not end.
                    idle_moves += 1;
                    entry
                }
                Move::Take(Step::Jump(to) | Step::Close(_, to) | Step::Skip(to)) => to,
                Move::Take(Step::Complete) => match walk.stack.pop() {
                    Some((resume, _)) => {
                        idle_moves = idle_moves.saturating_sub(2);
                        resume
                    }
                    None => return Some(walk.text),
                },
            };
        }
        None
    }

    fn list_options(&mut self, walk: &Walk) {
        let (tables, machine) = (self.tables, &self.tables.recognizer);
        let committed = walk.text.len() as u64 + walk.owed();
        self.options.clear();
        for &class in &walk.lookaheads {
            let cell = machine.cell(class, walk.state);
            let action = machine.action(cell);
            let scan =
                action.scans.then(|| (Move::Scan(cell.target), self.narrowest(class) + tables.shortest(cell.target)));
            let steps = machine.steps(action).filter_map(|step| {
                let needed = match step {
                    Step::Predict { entry, resume, .. } => tables.shortest(entry).max(1) + tables.shortest(resume),
                    Step::Jump(to) | Step::Close(_, to) | Step::Skip(to) => tables.shortest(to),
                    Step::Complete => {
                        let caller_goes_on =
                            |&(resume, _): &(StateId, u64)| machine.cell(class, resume).action != Cell::DEAD;
                        walk.stack.last().map_or(class == ClassId::END, caller_goes_on).then_some(0)?
                    }
                };
                Some((Move::Take(step), needed))
            });
            for (action, needed) in scan.into_iter().chain(steps) {
                let shortest = committed + needed;
                match self.options.iter_mut().find(|choice| choice.action == action && choice.shortest == shortest) {
                    Some(choice) => choice.classes.push(class),
                    None => self.options.push(Choice { action, classes: alloc::vec![class], shortest }),
                }
            }
        }
    }

    /// Picks among the moves that fit, leaning to growth below the aim and to the end above it.
    fn choose(&mut self, aim: u64, budget: u64) -> Option<Choice> {
        let least = self.options.iter().map(|choice| choice.shortest).min()?;
        self.options.retain(|choice| choice.shortest <= budget.max(least));
        let [first, second] = [(); 2].map(|()| self.index_below(self.options.len()));
        let first_is_longer = self.options[first].shortest > self.options[second].shortest;
        let wants_longer = least < aim;
        let leans = self.below(4) < if wants_longer { 2 } else { 3 };
        let chosen = if leans && first_is_longer != wants_longer { second } else { first };
        Some(self.options.swap_remove(chosen))
    }

    fn width(&self, point: u32) -> u64 {
        char::from_u32(point)
            .filter(|_| !self.tables.alphabet.binary)
            .map_or(1, |character| character.len_utf8() as u64)
    }

    fn narrowest(&self, class: ClassId) -> u64 {
        self.members[usize::from(class.0)].first().map_or(1, |range| self.width(*range.start()))
    }

    /// Writes a character of one of the lookaheads, at most `spare` bytes wider than the narrowest.
    fn write_character(&mut self, walk: &mut Walk, spare: u64) {
        let class = walk.lookaheads[self.index_below(walk.lookaheads.len())];
        let range = self.index_below(self.members[usize::from(class.0)].len());
        let (first, last) = self.members[usize::from(class.0)][range].clone().into_inner();
        let mut point = first + self.below(u64::from(last - first) + 1) as u32;
        if self.width(point) > self.narrowest(class) + spare {
            point = *self.members[usize::from(class.0)][0].start();
        }
        match char::from_u32(point).filter(|_| !self.tables.alphabet.binary) {
            Some(character) => walk.text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            None => walk.text.push(point as u8),
        }
    }
}
