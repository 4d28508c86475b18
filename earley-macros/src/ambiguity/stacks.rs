//! A parser as a stack of states, and all the ways in which it can scan once more.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::routes::Routes;
use super::{Budget, Class, State};
use crate::automata::machine::Step;
use crate::automata::{ClassSet, RETURN};

/// Deeper calls are left out, so that the macro's own stack holds.
const DEEPEST: usize = 100;

/// Equal stacks have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stack(usize);

impl Stack {
    pub const EMPTY: Self = Self(0);
}

struct Frame {
    /// Past the machine's states, the same again for a parser that must scan at once.
    state: State,
    below: Stack,
    /// The least text that ends it and those below.
    need: usize,
    future: Option<Rc<Future>>,
}

/// A stack after a scan, in two parts, since most are never put together.
#[derive(Clone, Copy)]
pub struct Scan {
    pub class: Class,
    pub upper: Stack,
    pub lower: Stack,
    pub need: usize,
}

pub struct Future {
    /// In the order of their classes.
    pub scans: Vec<Scan>,
    /// The classes before which the whole stack can end.
    pub ends: ClassSet,
}

pub struct Stacks<'a> {
    routes: &'a Routes<'a>,
    class_count: usize,
    frames: Vec<Frame>,
    known: FxHashMap<usize, Stack>,
    nothing: Rc<Future>,
    depth: usize,
}

impl<'a> Stacks<'a> {
    pub fn new(routes: &'a Routes<'a>, class_count: usize) -> Self {
        let nothing = Rc::new(Future { scans: Vec::new(), ends: ClassSet::none(class_count) });
        let frames = vec![Frame { state: 0, below: Stack::EMPTY, need: 0, future: None }];
        Self { routes, class_count, frames, known: FxHashMap::default(), nothing, depth: 0 }
    }

    pub fn push(&mut self, below: Stack, state: State, budget: &mut Budget) -> Stack {
        let (count, frames) = (self.routes.live.len(), &mut self.frames);
        budget.spend(1);
        *self.known.entry(below.0 * 2 * count + state).or_insert_with(|| {
            frames.push(Frame {
                state,
                below,
                need: frames[below.0].need + self.routes.need(state % count),
                future: None,
            });
            Stack(frames.len() - 1)
        })
    }

    pub fn need(&self, stack: Stack) -> usize {
        self.frames[stack.0].need
    }

    /// From the top down.
    pub fn states(&self, mut stack: Stack) -> Vec<State> {
        let mut states = Vec::new();
        while stack.0 != 0 {
            states.push(self.frames[stack.0].state);
            stack = self.frames[stack.0].below;
        }
        states
    }

    pub fn join(&mut self, upper: Stack, mut lower: Stack, budget: &mut Budget) -> Stack {
        if lower.0 == 0 {
            return upper;
        }
        let mut states = self.states(upper);
        while let Some(state) = states.pop() {
            lower = self.push(lower, state, budget);
        }
        lower
    }

    /// Each step of a state as the stack that it leads to, and then its scan, with the classes that allow them.
    pub fn options(&mut self, state: State, budget: &mut Budget) -> Vec<(Stack, ClassSet)> {
        let (routes, mut steps, mut scanned) =
            (self.routes, Vec::<(Step, ClassSet)>::new(), ClassSet::none(self.class_count));
        for &(class, cell) in &routes.live[state] {
            let action = routes.action(cell);
            if action.scans {
                scanned.insert(class);
            }
            for step in &action.steps {
                let index = steps.iter().position(|(known, _)| known == step).unwrap_or_else(|| {
                    steps.push((*step, ClassSet::none(self.class_count)));
                    steps.len() - 1
                });
                steps[index].1.insert(class);
            }
        }
        budget.spend(2 + routes.live[state].len() * (1 + steps.len()) / 8);
        let mut options = Vec::new();
        for (step, classes) in steps {
            let (below, top) = match step {
                Step::Predict { entry, resume, .. } => (self.push(Stack::EMPTY, resume, budget), entry),
                Step::Jump(to) | Step::Close(_, to) | Step::Outranked(_, to) | Step::Skip(to) => (Stack::EMPTY, to),
                Step::Complete => (Stack::EMPTY, RETURN),
            };
            options.push((self.push(below, top, budget), classes));
        }
        if !scanned.is_empty() {
            options.push((self.push(Stack::EMPTY, routes.live.len() + state, budget), scanned));
        }
        options
    }

    /// A left recursion that is no loop comes back here before it is known, and counts as a dead end.
    pub fn future(&mut self, stack: Stack, budget: &mut Budget) -> Rc<Future> {
        let Frame { state, below, ref future, .. } = self.frames[stack.0];
        if let Some(future) = future {
            return Rc::clone(future);
        } else if self.depth == DEEPEST || budget.is_spent() {
            return Rc::clone(&self.nothing);
        }
        self.frames[stack.0].future = Some(Rc::clone(&self.nothing));
        self.depth += 1;
        let mut future =
            if below.0 == 0 { self.future_of_state(state, budget) } else { self.future_above(state, below, budget) };
        self.depth -= 1;
        future.scans.sort_by_key(|scan| scan.class);
        budget.spend(2 + future.scans.len() / 2);
        Rc::clone(self.frames[stack.0].future.insert(Rc::new(future)))
    }

    fn future_above(&mut self, state: State, below: Stack, budget: &mut Budget) -> Future {
        let alone = self.push(Stack::EMPTY, state, budget);
        let (own, need) = (self.future(alone, budget), self.need(below));
        let mut scans: Vec<Scan> =
            own.scans.iter().map(|&scan| Scan { lower: below, need: scan.need + need, ..scan }).collect();
        let rest = if own.ends.is_empty() { Rc::clone(&self.nothing) } else { self.future(below, budget) };
        scans.extend(rest.scans.iter().filter(|scan| own.ends.contains(scan.class)));
        Future { scans, ends: own.ends.and(&rest.ends) }
    }

    /// Its scans have no lower part.
    fn future_of_state(&mut self, state: State, budget: &mut Budget) -> Future {
        let (routes, mut future) = (self.routes, Future { scans: Vec::new(), ends: ClassSet::none(self.class_count) });
        if state == RETURN {
            routes.live[RETURN].iter().for_each(|&(class, _)| future.ends.insert(class));
        } else if let Some(state) = state.checked_sub(routes.live.len()) {
            for &(class, cell) in routes.live[state].iter().filter(|&&(_, cell)| routes.action(cell).scans) {
                let upper = self.push(Stack::EMPTY, cell.target.into(), budget);
                future.scans.push(Scan { class, upper, lower: Stack::EMPTY, need: self.need(upper) });
            }
        } else {
            for (stack, classes) in self.options(state, budget) {
                let further = self.future(stack, budget);
                for &scan in further.scans.iter().filter(|scan| classes.contains(scan.class)) {
                    future.scans.push(Scan {
                        upper: self.join(scan.upper, scan.lower, budget),
                        lower: Stack::EMPTY,
                        ..scan
                    });
                }
                future.ends.add(&further.ends.and(&classes));
            }
            // Two ways to one stack are a fork of their own.
            future.scans.sort_by_key(|scan| (scan.class, scan.upper));
            future.scans.dedup_by_key(|scan| (scan.class, scan.upper));
        }
        future
    }
}
