//! Points a walk towards a state. A blind walk would hardly ever spell a long keyword among names.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::tables::{Cell, ClassId, Machine, StateId, Step};

pub(super) struct GoalDistances {
    predecessors: Vec<Vec<u16>>,
    /// How many moves each state is from the goal.
    distances: Vec<u32>,
}

impl GoalDistances {
    pub const UNREACHABLE: u32 = u32::MAX;

    pub fn new(machine: &Machine) -> Self {
        let mut predecessors = alloc::vec![Vec::new(); machine.states().len()];
        for state in machine.states() {
            let mut leads_to = |next: StateId| {
                let known: &mut Vec<u16> = &mut predecessors[usize::from(next.0)];
                known.extend((known.last() != Some(&state.0)).then_some(state.0));
            };
            let cells = machine.classes().map(|class| machine.cell(class, state));
            cells
                .filter(|&cell| cell.action != Cell::DEAD && machine.action(cell).scans)
                .for_each(|cell| leads_to(cell.target));
            for step in machine.steps(machine.action(machine.cell(ClassId::ANY, state))) {
                match step {
                    Step::Predict { entry, resume, .. } => [entry, resume].into_iter().for_each(&mut leads_to),
                    Step::Jump(to) | Step::Close(_, to) | Step::Skip(to) => leads_to(to),
                    Step::Complete => {}
                }
            }
        }
        Self { distances: alloc::vec![Self::UNREACHABLE; predecessors.len()], predecessors }
    }

    pub fn aim_at(&mut self, goal: usize) {
        self.distances.fill(Self::UNREACHABLE);
        self.distances[goal] = 0;
        let mut queue = VecDeque::from([goal]);
        while let Some(state) = queue.pop_front() {
            for previous in self.predecessors[state].iter().map(|&previous| usize::from(previous)) {
                if self.distances[previous] == Self::UNREACHABLE {
                    self.distances[previous] = self.distances[state] + 1;
                    queue.push_back(previous);
                }
            }
        }
    }

    pub fn distance(&self, state: StateId) -> u32 {
        self.distances[usize::from(state.0)]
    }
}
