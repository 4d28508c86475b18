//! Asks what the current items could do next, without changing them.
//!
//! After `[1`, whether `]` can come depends on a chain of completions that the loop has not made, and making them
//! would change its records. So a probe follows the same cells in a memory of its own. A chain of sole callers
//! needs none at all, which makes the lexer's frequent question cheap.

use alloc::vec::Vec;

use super::Engine;
use super::records::RecordId;
use super::tracer::Tracer;
use crate::id_table::{IdTable, hash_words, word};
use crate::tables::{Cell, ClassId, RuleId, Shortcut, StateId, Step};

/// Where a rule returns to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Caller {
    /// The top of this many stack frames, which is not zero.
    Stack(usize),
    Record(RecordId),
    /// The rule begins here.
    Predicted(RuleId),
}

/// Memory that probing reuses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Probe {
    reached: Vec<(StateId, Caller)>,
    index: IdTable,
    /// For trees only, since the recognizer's tables jump over nullable rules: who waits for each rule that
    /// begins here, and those of them that have matched the empty string.
    waiters: Vec<(RuleId, StateId, Caller)>,
    empty_rules: Vec<RuleId>,
    /// The steps taken so far.
    pub work: u64,
}

impl Probe {
    fn restart(&mut self, seeds: impl Iterator<Item = (StateId, Caller)>) {
        self.reached.clear();
        self.index.clear();
        self.waiters.clear();
        self.empty_rules.clear();
        seeds.for_each(|(state, caller)| self.reach(state, caller));
    }

    fn reach(&mut self, state: StateId, caller: Caller) {
        let key = match caller {
            Caller::Stack(depth) => word(1, depth as u32),
            Caller::Record(id) => word(2, id.0),
            Caller::Predicted(rule) => rule.0.into(),
        };
        let (hash, new) = (hash_words([key, state.0.into()]), self.reached.len() as u32);
        self.work += 1;
        if self.index.find_or_insert(hash, new, |known| self.reached[known] == (state, caller)).is_none() {
            self.reached.push((state, caller));
        }
    }

    fn wait_for(&mut self, rule: RuleId, resume: StateId, caller: Caller) {
        self.waiters.push((rule, resume, caller));
        if self.empty_rules.contains(&rule) {
            self.reach(resume, caller);
        }
    }

    fn complete_empty(&mut self, rule: RuleId) {
        self.empty_rules.push(rule);
        for index in 0..self.waiters.len() {
            let (awaited, resume, caller) = self.waiters[index];
            if awaited == rule {
                self.reach(resume, caller);
            }
        }
    }
}

impl<T: Tracer> Engine<T> {
    /// Whether the input so far is a sentence.
    #[inline]
    pub fn accepts(&self, probe: &mut Probe) -> bool {
        self.accepts_before(ClassId::END, probe)
    }

    #[inline]
    pub fn accepts_before(&self, next: ClassId, probe: &mut Probe) -> bool {
        self.search(next, probe, |state, _| state == StateId::ACCEPT)
    }

    #[inline]
    pub fn can_scan(&self, class: ClassId, probe: &mut Probe) -> bool {
        self.search(class, probe, |_, cell| {
            self.machine.action(cell).scans || self.machine.shortcut(cell).has(Shortcut::SCAN)
        })
    }

    /// Visits the state of every item in the whole set, with no regard for lookahead.
    ///
    /// It also visits what the scans of a state lead to, if that state `is_passed`.
    pub fn for_each_state(
        &self,
        probe: &mut Probe,
        is_passed: impl Fn(StateId) -> bool,
        mut visit: impl FnMut(StateId),
    ) {
        let only = self.only_item.map(|item| (item.state, below(self.depth, item.origin)));
        let several =
            self.items.iter().filter(|_| only.is_none()).map(|item| (item.state, Caller::Record(item.origin)));
        probe.restart(only.into_iter().chain(several));
        let under_stack = self.only_item.map_or(RecordId::ROOT, |item| item.origin);
        self.search_on(under_stack, ClassId::ANY, probe, &mut |probe, state, caller| {
            visit(state);
            if is_passed(state) {
                let cells = self.machine.classes().map(|class| self.machine.cell(class, state));
                cells.filter(|&cell| self.machine.action(cell).scans).for_each(|cell| probe.reach(cell.target, caller));
            }
            false
        });
    }

    /// Visits the state of every item that scans `class`.
    pub fn for_each_scanner(&self, class: ClassId, probe: &mut Probe, mut visit: impl FnMut(StateId)) {
        self.search(class, probe, |state, cell| {
            if self.machine.action(cell).scans {
                visit(state);
            }
            false
        });
    }

    /// Whether `is_goal` holds for an item of the set, as a lookahead of `class` would close it.
    #[inline]
    fn search(&self, class: ClassId, probe: &mut Probe, mut is_goal: impl FnMut(StateId, Cell) -> bool) -> bool {
        let Some(item) = self.only_item else {
            let items = self.items.iter().map(|item| (item.state, Caller::Record(item.origin)));
            return self.search_from(items, RecordId::ROOT, class, probe, &mut is_goal);
        };
        // A chain of sole callers cannot lead back to itself, so it is followed without a table.
        let (mut state, mut caller) = (item.state, below(self.depth, item.origin));
        loop {
            let cell = self.machine.cell(class, state);
            if is_goal(state, cell) {
                return true;
            }
            probe.work += 1;
            let shortcut = self.machine.shortcut(cell);
            (state, caller) = match (cell.action, caller) {
                (..=Cell::LAST_RUN | Cell::DEAD, _) => return false,
                _ if shortcut.is_none() || shortcut.has(Shortcut::PUSH | Shortcut::SCAN) => break,
                _ if !shortcut.has(Shortcut::COMPLETE) => (cell.target, caller),
                (_, Caller::Stack(depth)) => (self.stack[depth - 1], below(depth - 1, item.origin)),
                (_, Caller::Record(id)) => match self.records.sole_waiter(id) {
                    Some(waiter) => (waiter.state, Caller::Record(waiter.origin)),
                    None => break,
                },
                _ => break,
            };
        }
        self.search_from([(state, caller)].into_iter(), item.origin, class, probe, &mut is_goal)
    }

    fn search_from(
        &self,
        seeds: impl Iterator<Item = (StateId, Caller)>,
        under_stack: RecordId,
        class: ClassId,
        probe: &mut Probe,
        is_goal: &mut dyn FnMut(StateId, Cell) -> bool,
    ) -> bool {
        probe.restart(seeds);
        self.search_on(under_stack, class, probe, &mut |_, state, _| is_goal(state, self.machine.cell(class, state)))
    }

    fn search_on(
        &self,
        under_stack: RecordId,
        class: ClassId,
        probe: &mut Probe,
        is_goal: &mut dyn FnMut(&mut Probe, StateId, Caller) -> bool,
    ) -> bool {
        let mut next = 0;
        while let Some(&(state, caller)) = probe.reached.get(next) {
            next += 1;
            if is_goal(probe, state, caller) {
                return true;
            }
            for step in self.machine.steps(self.machine.action(self.machine.cell(class, state))) {
                match (step, caller) {
                    (Step::Predict { rule, entry, resume }, _) => {
                        probe.reach(entry, Caller::Predicted(rule));
                        if T::TRACES {
                            probe.wait_for(rule, resume, caller);
                        }
                    }
                    (Step::Jump(to) | Step::Close(_, to) | Step::Skip(to), _) => probe.reach(to, caller),
                    (Step::Complete, Caller::Predicted(rule)) if T::TRACES => probe.complete_empty(rule),
                    (Step::Complete, Caller::Predicted(_)) => {}
                    (Step::Complete, Caller::Stack(depth)) => {
                        probe.reach(self.stack[depth - 1], below(depth - 1, under_stack))
                    }
                    (Step::Complete, Caller::Record(RecordId::ROOT)) => probe.reach(StateId::ACCEPT, caller),
                    (Step::Complete, Caller::Record(id)) => {
                        for waiter in self.records.waiters(id) {
                            probe.reach(waiter.state, Caller::Record(waiter.origin));
                        }
                    }
                }
            }
        }
        false
    }
}

#[inline]
fn below(depth: usize, under_stack: RecordId) -> Caller {
    if depth > 0 { Caller::Stack(depth) } else { Caller::Record(under_stack) }
}
