//! Builds the automaton of a plain rule, with a state or two for each symbol.

use super::automaton::{Automaton, Guard, Move, MoveKind, Scan, Workspace};
use super::filters::{Finished, apply_filter};
use crate::lower::Refusal;
use crate::lower::plain::Plain;

pub fn build(body: &Plain, finished: Finished<'_>, workspace: &mut Workspace<'_>) -> Result<Automaton, Refusal> {
    let mut builder = Builder { automaton: Automaton::default(), finished, workspace };
    let end = builder.append(body, 0)?;
    builder.automaton.states[end].accept = Guard::ALWAYS;
    Ok(builder.automaton)
}

struct Builder<'a, 'w> {
    automaton: Automaton,
    finished: Finished<'a>,
    workspace: &'a mut Workspace<'w>,
}

impl Builder<'_, '_> {
    fn step(&mut self, from: usize, kind: MoveKind, guard: Guard) -> usize {
        let target = self.automaton.add_state();
        if guard != Guard::NEVER {
            self.automaton.states[from].moves.push(Move { kind, guard, target });
        }
        target
    }

    fn branch(&mut self, from: usize) -> usize {
        self.step(from, MoveKind::Jump, Guard::ALWAYS)
    }

    /// Goes on from a state that has no edges or hints yet, and returns another such.
    fn append(&mut self, plain: &Plain, from: usize) -> Result<usize, Refusal> {
        Ok(match *plain {
            Plain::Scan(set, hint) => {
                let target = self.automaton.add_state();
                let state = &mut self.automaton.states[from];
                state.scans = self.workspace.alphabet.of_set[set.0]
                    .iter()
                    .map(|&(first, last)| Scan { first, last, target })
                    .collect();
                state.hints = hint.map(|hint| self.workspace.hint_of_scan(hint, set)).unwrap_or_default();
                target
            }
            Plain::Hint(hint) => {
                self.automaton.states[from].hints = self.workspace.hint(hint);
                self.branch(from)
            }
            Plain::Not(set) => {
                let guard = self.workspace.guard_against(&self.workspace.alphabet.of_set[set.0]);
                self.step(from, MoveKind::Jump, guard)
            }
            Plain::Gap(ref inner) => {
                self.workspace.has_gaps = true;
                self.append(inner, from)?
            }
            Plain::Call(callee) => self.step(from, MoveKind::Call(callee), Guard::ALWAYS),
            Plain::Close(label) => self.step(from, MoveKind::Close(label), Guard::ALWAYS),
            Plain::Skip => self.step(from, MoveKind::Skip, Guard::ALWAYS),
            Plain::Sequence(ref parts) => parts.iter().try_fold(from, |from, part| self.append(part, from))?,
            Plain::Choice(ref parts) if parts.len() == 1 => self.append(&parts[0], from)?,
            Plain::Choice(ref parts) => {
                let end = self.automaton.add_state();
                for part in parts {
                    let start = self.branch(from);
                    let last = self.append(part, start)?;
                    self.automaton.jump(last, Guard::ALWAYS, end);
                }
                end
            }
            Plain::Repeat { ref item, ref separator, min, max } => self.repeat(item, separator, min, max, from)?,
            Plain::Filtered(rule, filter, site) => {
                let filtered = apply_filter(rule, filter, self.finished, self.workspace)
                    .map_err(|message| Refusal { site: Some(site), message })?;
                let end = self.automaton.add_state();
                let start = self.automaton.embed(&filtered, end);
                self.automaton.jump(from, Guard::ALWAYS, start);
                end
            }
        })
    }

    fn repeat(
        &mut self,
        item: &Plain,
        separator: &Plain,
        min: u32,
        max: Option<u32>,
        mut from: usize,
    ) -> Result<usize, Refusal> {
        let end = self.automaton.add_state();
        let mut item_start = from;
        for copy in 0..max.unwrap_or(min.max(1)) {
            if copy >= min {
                self.automaton.jump(from, Guard::ALWAYS, end);
                from = self.branch(from);
            }
            if copy > 0 {
                from = self.append(separator, from)?;
            }
            item_start = if max.is_none() { self.branch(from) } else { from };
            from = self.append(item, item_start)?;
        }
        self.automaton.jump(from, Guard::ALWAYS, end);
        if max.is_none() {
            let again = self.branch(from);
            let separated = self.append(separator, again)?;
            self.automaton.jump(separated, Guard::ALWAYS, item_start);
        }
        Ok(end)
    }
}
