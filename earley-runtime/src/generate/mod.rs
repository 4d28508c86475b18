//! Makes random sentences by walking the recognizer's automata, so that they obey all that it does.
//!
//! Expanding rules at random would ignore differences, lookaheads and precedence, and would seldom end. The tables
//! have all of that built in, and know for each state the fewest bytes that finish its rule. So a walk takes any
//! move that still fits its budget: with 3 bytes left after `[[`, it may write a digit but not `true`.

mod characters;
mod goal_distances;
mod random;
mod terminals;

use alloc::vec::Vec;

use characters::Characters;
use goal_distances::GoalDistances;
use random::Random;
use terminals::Terminals;

use crate::Grammar;
use crate::tables::{Cell, ClassId, Machine, StateId, Step};

/// The tables know the shortest way on only as if no rule looked ahead, so a walk can come to a dead end.
const ATTEMPTS: u64 = 4096;
/// The most moves that a walk makes freely between two goals.
const LONGEST_STROLL: u64 = 16;

/// Writes the text for the classes that a walk scans.
trait Speller {
    /// The fewest bytes that the class takes.
    fn narrowest(&self, class: ClassId) -> u64;

    /// Writes text of the class that is at most `spare` bytes longer than that.
    fn write(&mut self, class: ClassId, spare: u64, random: &mut Random<'_>, text: &mut Vec<u8>);

    /// The same terminal after a gap, if without one it may run together with the last.
    fn safer_twin(&self, _: ClassId) -> Option<ClassId> {
        None
    }

    fn restart(&mut self) {}
}

/// Making one takes a pass over the tables, so it is worth keeping for many sentences.
pub(crate) struct Generator(Grammar, Walkers);

enum Walkers {
    Characters(Walker<Characters>),
    Terminals(Walker<Terminals>),
}

impl Generator {
    pub fn new(grammar: &Grammar) -> Self {
        let machine = &grammar.tables.recognizer;
        let walker = match grammar.lexicon() {
            None => Walkers::Characters(Walker::new(machine, Characters::new(&grammar.tables.alphabet))),
            Some(lexicon) => Walkers::Terminals(Walker::new(machine, Terminals::new(lexicon))),
        };
        Self(*grammar, walker)
    }

    pub fn sentence(&mut self, budget: usize, random: &mut dyn FnMut() -> u64) -> Option<Vec<u8>> {
        let Self(grammar, walker) = self;
        let (entry, mut random) = (grammar.entry(), Random::new(random));
        // A walk may hold a frame of its stack for each byte of its sentence.
        let budget = budget.min(grammar.limits.memory() / 32) as u64;
        budget.checked_sub(grammar.tables.recognizer.shortest(entry))?;
        (0..ATTEMPTS).find_map(|attempt| match walker {
            Walkers::Characters(walker) => walker.attempt(attempt, entry, budget, &mut random),
            Walkers::Terminals(walker) => {
                walker.speller.is_dense = attempt % 3 == 2;
                // The lexer may cut the text otherwise than the walk did.
                let text = walker.attempt(attempt, entry, budget, &mut random);
                text.filter(|text| text.len() as u64 <= budget && grammar.recognize(text).is_ok())
            }
        })
    }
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
    /// The terminals so far that have no text. Each counts as a byte, or a loop of them would never end.
    textless: u64,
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

struct Walker<S> {
    machine: &'static Machine,
    speller: S,
    goal: GoalDistances,
    choices: Vec<Choice>,
}

impl<S: Speller> Walker<S> {
    fn new(machine: &'static Machine, speller: S) -> Self {
        Self { machine, speller, goal: GoalDistances::new(machine), choices: Vec::new() }
    }

    fn all_lookaheads(&self) -> Vec<ClassId> {
        self.machine.classes().chain([ClassId::END]).collect()
    }

    /// Later attempts aim for shorter sentences.
    fn attempt(&mut self, attempt: u64, entry: StateId, budget: u64, random: &mut Random<'_>) -> Option<Vec<u8>> {
        let shortest = self.machine.shortest(entry);
        let aim = shortest + random.below(budget - shortest + 1) / (1 + attempt % 64 * (attempt % 64) / 16);
        // Heading for the end early leaves room for the blanks that lookahead calls for.
        let turning_point = if attempt.is_multiple_of(2) { budget } else { aim };
        self.walk(entry, aim, turning_point, budget, random)
    }

    /// Makes a sentence that tends to have `aim` bytes, and takes the shortest way on from `turning_point`.
    fn walk(
        &mut self,
        entry: StateId,
        aim: u64,
        turning_point: u64,
        budget: u64,
        random: &mut Random<'_>,
    ) -> Option<Vec<u8>> {
        self.speller.restart();
        let mut walk = Walk {
            text: Vec::new(),
            textless: 0,
            state: entry,
            stack: Vec::new(),
            lookaheads: self.all_lookaheads(),
            stroll: 1 + random.below(3),
        };
        let state_count = self.machine.states().len();
        let full_patience = |walk: &Walk| 64 + state_count + 8 * walk.stack.len();
        let mut patience = full_patience(&walk);
        loop {
            patience = patience.checked_sub(1)?;
            self.list_choices(&walk);
            let Choice { action, classes, shortest } =
                self.choose(&mut walk, aim, turning_point, random).filter(|choice| choice.shortest <= budget)?;
            walk.lookaheads = classes;
            walk.state = match action {
                Move::Scan(target) => {
                    let class = walk.lookaheads[random.index_below(walk.lookaheads.len())];
                    let before = walk.text.len();
                    self.speller.write(class, turning_point.saturating_sub(shortest), random, &mut walk.text);
                    walk.textless += u64::from(walk.text.len() == before);
                    (walk.lookaheads, patience) = (self.all_lookaheads(), full_patience(&walk));
                    target
                }
                Move::Take(Step::Predict { entry, resume, .. }) => {
                    walk.stack.push((resume, walk.owed() + self.machine.shortest(resume)));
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
        let machine = self.machine;
        let committed = walk.text.len() as u64 + walk.textless + walk.owed();
        self.choices.clear();
        let is_open =
            |class: ClassId| walk.lookaheads.contains(&class) && machine.cell(class, walk.state).action != Cell::DEAD;
        for &class in walk.lookaheads.iter().filter(|&&class| !self.speller.safer_twin(class).is_some_and(is_open)) {
            let cell = machine.cell(class, walk.state);
            let action = machine.action(cell);
            let scan = action
                .scans
                .then(|| (Move::Scan(cell.target), self.speller.narrowest(class) + machine.shortest(cell.target)));
            let may_return = || {
                walk.stack
                    .last()
                    .map_or(class == ClassId::END, |&(resume, _)| machine.cell(class, resume).action != Cell::DEAD)
            };
            let steps = machine.steps(action).filter_map(|step| {
                let needed = match step {
                    Step::Predict { entry, resume, .. } => machine.shortest(entry).max(1) + machine.shortest(resume),
                    Step::Jump(to) | Step::Close(_, to) | Step::Skip(to) => machine.shortest(to),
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
    fn choose(&mut self, walk: &mut Walk, aim: u64, turning_point: u64, random: &mut Random<'_>) -> Option<Choice> {
        let least = self.choices.iter().map(|choice| choice.shortest).min()?;
        // The shortest way may be barred by a lookahead, so now and then a longer one is tried.
        let most = turning_point.max(least + u64::from(random.below(4) == 0));
        self.choices.retain(|choice| choice.shortest <= most);
        let wants_longer = least < aim;
        if wants_longer {
            self.steer(walk, random);
        }
        let [first, second] = [(); 2].map(|()| random.index_below(self.choices.len()));
        let first_is_longer = self.choices[first].shortest > self.choices[second].shortest;
        let leans = random.below(4) < if wants_longer { 2 } else { 3 };
        Some(self.choices.swap_remove(if leans && first_is_longer != wants_longer { second } else { first }))
    }

    /// Keeps only the choices that come closer to the goal, unless it is time for a stroll.
    fn steer(&mut self, walk: &mut Walk, random: &mut Random<'_>) {
        if walk.stroll > 0 {
            walk.stroll -= 1;
            if walk.stroll > 0 {
                return;
            }
            self.goal.aim_at(random.index_below(self.machine.states().len()));
        }
        let goal = &self.goal;
        let comes_closer = |choice: &Choice| {
            let distance = match choice.action {
                Move::Take(Step::Predict { entry, resume, .. }) => goal.distance(entry).min(goal.distance(resume)),
                Move::Scan(to) | Move::Take(Step::Jump(to) | Step::Close(_, to) | Step::Skip(to)) => goal.distance(to),
                Move::Take(Step::Complete) => GoalDistances::UNREACHABLE,
            };
            distance < goal.distance(walk.state)
        };
        let waits_for_return =
            walk.stack.last().is_some_and(|&(resume, _)| goal.distance(resume) < goal.distance(walk.state));
        if self.choices.iter().any(comes_closer) {
            self.choices.retain(comes_closer);
        } else if !waits_for_return {
            walk.stroll = 2 + random.below(LONGEST_STROLL);
        }
    }
}
