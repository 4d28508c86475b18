//! Makes random sentences by walking the recognizer's automata, so that they obey all that it does.

mod characters;
mod compass;
mod dice;

use alloc::vec::Vec;

use characters::Characters;
use compass::Compass;
use dice::Dice;

use crate::Grammar;
use crate::tables::{Cell, ClassId, StateId, Step, Tables};

/// The tables know the shortest way on only as if no rule looked ahead, so a walk can come to a dead end.
const ATTEMPTS: u64 = 4096;
/// The most moves that a walk makes freely between two goals.
const LONGEST_STROLL: u64 = 16;

pub(crate) fn sentence(grammar: &Grammar, budget: usize, random: &mut dyn FnMut() -> u64) -> Option<Vec<u8>> {
    let tables = grammar.tables;
    let entry = grammar.entry();
    // A walk may hold a frame of its stack for each byte of its sentence.
    let budget = budget.min(grammar.limits.memory() / 32) as u64;
    let spare = budget.checked_sub(tables.shortest(entry))?;
    let mut walker = Walker {
        tables,
        dice: Dice::new(random),
        characters: Characters::new(&tables.alphabet),
        compass: Compass::new(tables),
        choices: Vec::new(),
    };
    (0..ATTEMPTS).find_map(|attempt| {
        let aim = budget - spare + walker.dice.below(spare + 1) / (1 + attempt % 64 * (attempt % 64) / 16);
        // Heading for the end early leaves room for the blanks that lookahead calls for.
        let turning_point = if attempt % 2 == 0 { budget } else { aim };
        walker.walk(entry, aim, turning_point, budget)
    })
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
    /// How many moves are left before the next goal is set, or 0 on the way to one.
    stroll: u64,
}

impl Walk {
    fn owed(&self) -> u64 {
        self.stack.last().map_or(0, |&(_, owed)| owed)
    }
}

struct Walker<'a> {
    tables: &'static Tables,
    dice: Dice<'a>,
    characters: Characters,
    compass: Compass,
    choices: Vec<Choice>,
}

impl Walker<'_> {
    fn all_lookaheads(&self) -> Vec<ClassId> {
        self.tables.alphabet.classes().chain([ClassId::END]).collect()
    }

    /// Makes a sentence that tends to have `aim` bytes, and takes the shortest way on from `turning_point`.
    fn walk(&mut self, entry: StateId, aim: u64, turning_point: u64, budget: u64) -> Option<Vec<u8>> {
        let mut walk = Walk {
            text: Vec::new(),
            state: entry,
            stack: Vec::new(),
            lookaheads: self.all_lookaheads(),
            stroll: 1 + self.dice.below(3),
        };
        let state_count = self.tables.states.len();
        let full_patience = |walk: &Walk| 64 + state_count + 8 * walk.stack.len();
        let mut patience = full_patience(&walk);
        loop {
            patience = patience.checked_sub(1)?;
            self.list_choices(&walk);
            let Choice { action, classes, shortest } =
                self.choose(&mut walk, aim, turning_point).filter(|choice| choice.shortest <= budget)?;
            walk.lookaheads = classes;
            walk.state = match action {
                Move::Scan(target) => {
                    let class = walk.lookaheads[self.dice.index_below(walk.lookaheads.len())];
                    self.characters.write(
                        class,
                        turning_point.saturating_sub(shortest),
                        &mut self.dice,
                        &mut walk.text,
                    );
                    (walk.lookaheads, patience) = (self.all_lookaheads(), full_patience(&walk));
                    target
                }
                Move::Take(Step::Predict { entry, resume, .. }) => {
                    walk.stack.push((resume, walk.owed() + self.tables.shortest(resume)));
                    entry
                }
                Move::Take(Step::Jump(to) | Step::Close(_, to) | Step::Skip(to)) => to,
                Move::Take(Step::Complete) => match walk.stack.pop() {
                    Some((resume, _)) => resume,
                    None => return Some(walk.text),
                },
            };
        }
    }

    fn list_choices(&mut self, walk: &Walk) {
        let (tables, machine) = (self.tables, &self.tables.recognizer);
        let committed = walk.text.len() as u64 + walk.owed();
        self.choices.clear();
        for &class in &walk.lookaheads {
            let cell = machine.cell(class, walk.state);
            let action = machine.action(cell);
            let scan = action
                .scans
                .then(|| (Move::Scan(cell.target), self.characters.narrowest(class) + tables.shortest(cell.target)));
            let may_return = || {
                walk.stack
                    .last()
                    .map_or(class == ClassId::END, |&(resume, _)| machine.cell(class, resume).action != Cell::DEAD)
            };
            let steps = machine.steps(action).filter_map(|step| {
                let needed = match step {
                    Step::Predict { entry, resume, .. } => tables.shortest(entry).max(1) + tables.shortest(resume),
                    Step::Jump(to) | Step::Close(_, to) | Step::Skip(to) => tables.shortest(to),
                    Step::Complete => may_return().then_some(0)?,
                };
                Some((Move::Take(step), needed))
            });
            for (action, needed) in scan.into_iter().chain(steps) {
                let shortest = committed + needed;
                match self.choices.iter_mut().find(|choice| choice.action == action && choice.shortest == shortest) {
                    Some(choice) => choice.classes.push(class),
                    None => self.choices.push(Choice { action, classes: alloc::vec![class], shortest }),
                }
            }
        }
    }

    /// Picks among the moves that fit: towards a goal or to growth below the aim, and to the end above it.
    fn choose(&mut self, walk: &mut Walk, aim: u64, turning_point: u64) -> Option<Choice> {
        let least = self.choices.iter().map(|choice| choice.shortest).min()?;
        // The shortest way may be barred by a lookahead, so now and then a longer one is tried.
        let most = turning_point.max(least + u64::from(self.dice.below(4) == 0));
        self.choices.retain(|choice| choice.shortest <= most);
        let wants_longer = least < aim;
        if wants_longer {
            self.steer(walk);
        }
        let [first, second] = [(); 2].map(|()| self.dice.index_below(self.choices.len()));
        let first_is_longer = self.choices[first].shortest > self.choices[second].shortest;
        let leans = self.dice.below(4) < if wants_longer { 2 } else { 3 };
        Some(self.choices.swap_remove(if leans && first_is_longer != wants_longer { second } else { first }))
    }

    /// Keeps only the choices that come closer to the goal, unless it is time for a stroll.
    fn steer(&mut self, walk: &mut Walk) {
        if walk.stroll > 0 {
            walk.stroll -= 1;
            if walk.stroll > 0 {
                return;
            }
            self.compass.point_at(self.dice.index_below(self.tables.states.len()));
        }
        let compass = &self.compass;
        let comes_closer = |choice: &Choice| {
            let distance = match choice.action {
                Move::Take(Step::Predict { entry, resume, .. }) => {
                    compass.distance(entry).min(compass.distance(resume))
                }
                Move::Scan(to) | Move::Take(Step::Jump(to) | Step::Close(_, to) | Step::Skip(to)) => {
                    compass.distance(to)
                }
                Move::Take(Step::Complete) => Compass::UNREACHABLE,
            };
            distance < compass.distance(walk.state)
        };
        let waits_for_return =
            walk.stack.last().is_some_and(|&(resume, _)| compass.distance(resume) < compass.distance(walk.state));
        if self.choices.iter().any(comes_closer) {
            self.choices.retain(comes_closer);
        } else if !waits_for_return {
            walk.stroll = 2 + self.dice.below(LONGEST_STROLL);
        }
    }
}
