//! The general step over a set of items: complete, predict, scan.
//!
//! In `S ::= A "x" | B "y"`, where both `A` and `B` can begin with the next character, one item predicts two.
//! Each gets a record that holds its waiter, both scan, and the set has two items until one dies. The set
//! is closed under the one class that comes next, so an item that cannot use it is never made, and no set
//! is kept: an origin points straight at its waiters.

use alloc::vec::Vec;

use super::Engine;
use super::item_set::ItemSet;
use super::records::{Item, RecordId};
use super::tracer::{Level, Tracer};
use crate::error::Exceeded;
use crate::sort::sort;
use crate::tables::{Cell, ClassId, Machine, RuleId, Shortcut, StateId, Step};

/// A rule that begins at the current position.
#[derive(Clone, Debug)]
struct Prediction<Tag> {
    rule: RuleId,
    waiters: Vec<Item<Tag>>,
    /// How the rule has matched the empty string, for the waiters that come later.
    empty_matches: Vec<Tag>,
}

/// Memory that the general step reuses.
#[derive(Clone, Debug)]
pub(super) struct Scratch<T: Tracer> {
    pub set: ItemSet<T>,
    scanned: Vec<Item<T::Tag>>,
    /// The first `prediction_count` are in use, and their records count up from `first_new_record`.
    predictions: Vec<Prediction<T::Tag>>,
    prediction_count: usize,
    first_new_record: RecordId,
    lookahead: ClassId,
    /// A rule's index in `predictions`. It is stale unless that prediction names the rule.
    prediction_of_rule: Vec<u16>,
    sealing_order: Vec<(RuleId, u16)>,
    /// The way up from two items that are being compared, and the origins along it.
    pub levels: Vec<Level<T::Tag, T::Start>>,
    pub climbed: Vec<[RecordId; 2]>,
}

impl<T: Tracer> Scratch<T> {
    pub const fn new() -> Self {
        Self {
            set: ItemSet::new(),
            scanned: Vec::new(),
            predictions: Vec::new(),
            prediction_count: 0,
            first_new_record: RecordId::ROOT,
            lookahead: ClassId::END,
            prediction_of_rule: Vec::new(),
            sealing_order: Vec::new(),
            levels: Vec::new(),
            climbed: Vec::new(),
        }
    }

    #[inline]
    fn order_predictions(&mut self) {
        self.sealing_order.clear();
        self.sealing_order
            .extend(self.predictions[..self.prediction_count].iter().map(|prediction| prediction.rule).zip(0..));
        if self.sealing_order.len() > 1 {
            sort(&mut self.sealing_order);
        }
    }

    /// Deals with an item at once if it can only scan or die, which spares it a place in the set. Or else it gives its cell.
    #[inline(always)]
    fn unsettled(&mut self, machine: &Machine, item: Item<T::Tag>) -> Option<Cell> {
        let cell = machine.cell(self.lookahead, item.state);
        if cell.action <= Cell::LAST_RUN {
            self.scanned.push(Item { state: cell.target, tag: T::scanned(item.tag), ..item });
        }
        (cell.action > Cell::LAST_RUN && (cell.action != Cell::DEAD || item.state == StateId::ACCEPT)).then_some(cell)
    }
}

/// How much work may pass within one set between two looks at the limits.
const CHECK_INTERVAL: u64 = 1024;
/// Up to this many items are quicker to compare with each other than to look up through their records.
const FEW_ITEMS: usize = 6;

impl<T: Tracer> Engine<T> {
    /// Moves the items over a character. If none can scan it, they stay as they are.
    pub(super) fn general_step(&mut self, class: ClassId, offset: usize) -> Result<bool, Exceeded> {
        self.close_set(class, offset)?;
        if self.tracer.chooses() {
            self.seal_best_waiters(offset)?;
        } else {
            self.seal_predictions();
        }
        if self.scratch.scanned.is_empty() {
            return Ok(false);
        }
        self.gather_scanned();
        if T::TRACES {
            self.meter.work += self.tracer.end_set()?;
            if self.tracer.chooses() && self.items.len() > 1 {
                let mut items = core::mem::take(&mut self.items);
                self.drop_outranked(&mut items, offset + 1)?;
                self.items = items;
            }
            for id in self.scratch.first_new_record.0..self.records.next_id().0 {
                self.tracer.seal(&mut self.records[RecordId(id)].start);
            }
        }
        self.reclaim_if_due();
        Ok(true)
    }

    /// Moves the items over a class if each only scans or dies, and none meets another. It gives the kinds of run
    /// that all of them then loop on, or 0.
    #[inline(always)]
    pub(super) fn only_scan(&mut self, class: ClassId) -> Option<u32> {
        let (machine, scanned) = (self.machine, &mut self.scratch.scanned);
        let (mut kinds, mut all_loop, mut all_stay) = (0, true, true);
        scanned.clear();
        for item in &self.items {
            let cell = machine.cell(class, item.state);
            let kind = match cell.action {
                ..=Cell::LAST_RUN => cell.run(),
                Cell::DEAD => continue,
                _ if T::TRACES && !self.tracer.chooses() => return None,
                _ => Some(machine.shortcut(cell)).filter(|it| it.only_scans())?.run(),
            };
            (kinds, all_loop, all_stay) =
                (kinds | kind, all_loop & (kind != 0), all_stay & (cell.target == item.state));
            scanned.push(Item { state: cell.target, tag: T::scanned(item.tag), ..*item });
        }
        // For a tree, one of two items in the same state may outrank the other.
        let meets = |index: usize| {
            let item = scanned[index];
            scanned[..index].iter().any(|it| it.state == item.state && (T::TRACES || it.origin == item.origin))
        };
        if scanned.is_empty() || !(all_stay || (scanned.len() <= FEW_ITEMS && !(1..scanned.len()).any(meets))) {
            return None;
        }
        core::mem::swap(&mut self.items, scanned);
        Some(if all_loop { kinds } else { 0 })
    }

    /// Finds all items of the set that the lookahead allows.
    #[inline]
    pub(super) fn close_set(&mut self, class: ClassId, offset: usize) -> Result<(), Exceeded> {
        let scratch = &mut self.scratch;
        scratch.set.clear();
        scratch.scanned.clear();
        scratch.prediction_count = 0;
        scratch.first_new_record = self.records.next_id();
        scratch.lookahead = class;

        self.meter.work += self.items.len() as u64;
        let mut next_check = self.meter.work + CHECK_INTERVAL;
        let (mut from_scans, mut from_set) = (0..self.items.len(), 0);
        loop {
            // Scans left the current items distinct, so they need no place in the set.
            let (item, cell) = if let Some(index) = from_scans.next() {
                let item = self.items[index];
                let Some(cell) = self.scratch.unsettled(self.machine, item) else { continue };
                (item, cell)
            } else if let Some(item) = self.scratch.set.get(from_set) {
                from_set += 1;
                (item, self.machine.cell(class, item.state))
            } else {
                return self.check_limits(offset);
            };
            self.expand(item, cell, offset, &mut next_check)?;
        }
    }

    #[inline(always)]
    fn expand(&mut self, item: Item<T::Tag>, cell: Cell, offset: usize, next_check: &mut u64) -> Result<(), Exceeded> {
        let machine = self.machine;

        if cell.action == Cell::COMPLETE {
            self.complete(item, offset);
        } else if self.tracer.chooses()
            && let shortcut = machine.shortcut(cell)
            && shortcut.has(Shortcut::CLOSE)
            && !shortcut.has(Shortcut::SKIP | Shortcut::PUSH)
        {
            self.take_shortcut(shortcut, Item { state: cell.target, ..item }, offset);
        } else {
            let action = machine.action(cell);
            if action.scans {
                self.scratch.scanned.push(Item { state: cell.target, tag: T::scanned(item.tag), ..item });
            }
            for step in machine.steps_for(action, self.tracer.chooses()) {
                self.take(step, item, offset);
            }
            self.meter.work += action.step_count as u64;
        }
        self.meter.work += 1;
        if self.meter.work > *next_check {
            self.check_limits(offset)?;
            *next_check = self.meter.work + CHECK_INTERVAL;
        }
        Ok(())
    }

    /// Makes a chain of nodes with no item in between. The ways that would have merged there merge after it.
    #[inline(always)]
    fn take_shortcut(&mut self, shortcut: Shortcut, target: Item<T::Tag>, offset: usize) {
        let way =
            self.tracer.closed(target.tag, self.machine.closes(shortcut), self.records.start(target.origin), offset);
        let is_old = target.origin < self.scratch.first_new_record;
        if shortcut.has(Shortcut::SCAN) {
            self.scratch.scanned.push(Item { tag: T::scanned(self.tracer.admit(way)), ..target });
        } else if shortcut.has(Shortcut::COMPLETE) && is_old && self.records.waiters(target.origin).len() == 1 {
            let tag = self.tracer.admit(way);
            self.complete(Item { tag, ..target }, offset);
        } else {
            self.add(target, way);
        }
    }

    #[inline(always)]
    fn take(&mut self, step: Step, item: Item<T::Tag>, offset: usize) {
        let start = self.records.start(item.origin);
        let (state, way) = match step {
            Step::Predict { rule, entry, resume } => {
                return self.predict(rule, entry, Item { state: resume, ..item }, offset);
            }
            Step::Complete => return self.complete(item, offset),
            Step::Jump(state) => (state, T::jumped(item.tag)),
            Step::Skip(state) => (state, self.tracer.skipped(start, offset)),
            Step::Close(label, state) => (state, self.tracer.closed(item.tag, [label].into_iter(), start, offset)),
        };
        self.add(Item { state, ..item }, way);
    }

    #[inline(always)]
    fn add(&mut self, place: Item<T::Tag>, way: T::Way) {
        if T::TRACES || self.scratch.unsettled(self.machine, place).is_some() {
            self.scratch.set.add(place, way, &mut self.records[place.origin], &mut self.tracer);
        }
    }

    #[inline(always)]
    fn predict(&mut self, rule: RuleId, entry: StateId, waiter: Item<T::Tag>, offset: usize) {
        let scratch = &mut self.scratch;
        if scratch.prediction_of_rule.is_empty() {
            scratch.prediction_of_rule.resize(self.machine.rule_count.into(), 0);
        }
        let mut index = usize::from(scratch.prediction_of_rule[usize::from(rule.0)]);
        if index >= scratch.prediction_count || scratch.predictions[index].rule != rule {
            index = scratch.prediction_count;
            scratch.prediction_count += 1;
            scratch.prediction_of_rule[usize::from(rule.0)] = index as u16;
            if index == scratch.predictions.len() {
                scratch.predictions.push(Prediction { rule, waiters: Vec::new(), empty_matches: Vec::new() });
            }
            let prediction = &mut scratch.predictions[index];
            prediction.rule = rule;
            prediction.waiters.clear();
            prediction.empty_matches.clear();
            let origin = self.records.open(T::start_at(offset));
            let first = Item { origin, state: entry, tag: T::Tag::default() };
            if scratch.unsettled(self.machine, first).is_some() {
                scratch.set.push(first);
            }
        }
        scratch.predictions[index].waiters.push(waiter);
        if T::TRACES {
            for empty in 0..scratch.predictions[index].empty_matches.len() {
                self.pass_empty_match(waiter, self.scratch.predictions[index].empty_matches[empty], offset);
            }
        }
    }

    #[inline(always)]
    fn complete(&mut self, item: Item<T::Tag>, offset: usize) {
        if let Some(index) = item.origin.0.checked_sub(self.scratch.first_new_record.0) {
            // When only recognizing, the tables already jump over every nullable rule.
            if T::TRACES {
                self.complete_empty(index as usize, item.tag, offset);
            }
            return;
        }
        if let [waiter] = *self.records.waiters(item.origin) {
            let way = self.tracer.completed(waiter.tag, item.tag, false, offset);
            return self.add(waiter, way);
        }
        self.resume_all(item, offset);
    }

    #[inline(never)]
    fn resume_all(&mut self, item: Item<T::Tag>, offset: usize) {
        let set = &mut self.scratch.set;
        let (records, waiters) = self.records.split(item.origin);
        let completed_by = &mut records[item.origin.0 as usize].completed_by;
        if !T::TRACES && core::mem::replace(completed_by, set.stamp()) == set.stamp() {
            return;
        }
        self.meter.work += waiters.len() as u64;
        for &waiter in waiters {
            let way = self.tracer.completed(waiter.tag, item.tag, false, offset);
            set.add(waiter, way, &mut records[waiter.origin.0 as usize], &mut self.tracer);
        }
    }

    fn complete_empty(&mut self, index: usize, tag: T::Tag, offset: usize) {
        self.scratch.predictions[index].empty_matches.push(tag);
        for waiter in 0..self.scratch.predictions[index].waiters.len() {
            self.pass_empty_match(self.scratch.predictions[index].waiters[waiter], tag, offset);
        }
    }

    fn pass_empty_match(&mut self, waiter: Item<T::Tag>, empty: T::Tag, offset: usize) {
        self.meter.work += 1;
        let way = self.tracer.completed(waiter.tag, empty, true, offset);
        self.add(waiter, way);
    }

    /// Seals callers before the rules that they begin with, so that whole chains of records merge.
    #[inline]
    fn seal_predictions(&mut self) {
        if self.scratch.prediction_count > 1 {
            self.scratch.order_predictions();
        }
        let Scratch { predictions, prediction_count, sealing_order, first_new_record, .. } = &mut self.scratch;
        let mut seal = |index: u16, prediction: &mut Prediction<T::Tag>| {
            let id = RecordId(first_new_record.0 + u32::from(index));
            self.records.seal(id, &mut prediction.waiters, self.machine, &mut self.tracer);
        };
        match &mut predictions[..*prediction_count] {
            [] => {}
            [only] => seal(0, only),
            several => sealing_order.iter().for_each(|&(_, index)| seal(index, &mut several[usize::from(index)])),
        }
    }

    /// Seals the predictions in the same order, each without the waiters that another outranks.
    fn seal_best_waiters(&mut self, offset: usize) -> Result<(), Exceeded> {
        self.scratch.order_predictions();
        for place in 0..self.scratch.prediction_count {
            let index = self.scratch.sealing_order[place].1;
            let mut waiters = core::mem::take(&mut self.scratch.predictions[usize::from(index)].waiters);
            self.drop_outranked(&mut waiters, offset + 1)?;
            let id = RecordId(self.scratch.first_new_record.0 + u32::from(index));
            self.records.seal(id, &mut waiters, self.machine, &mut self.tracer);
            self.scratch.predictions[usize::from(index)].waiters = waiters;
        }
        Ok(())
    }

    /// Makes the scanned items the current ones, each once.
    #[inline]
    fn gather_scanned(&mut self) {
        let Scratch { set, scanned, .. } = &mut self.scratch;
        self.items.clear();
        if scanned.len() <= FEW_ITEMS {
            for &item in scanned.iter() {
                let origin = self.records.resolve(item.origin);
                match self.items.iter_mut().find(|known| (known.origin, known.state) == (origin, item.state)) {
                    Some(known) => known.tag = self.tracer.either(known.tag, item.tag),
                    None => self.items.push(Item { origin, ..item }),
                }
            }
            return;
        }
        set.clear();
        for &item in scanned.iter() {
            let origin = self.records.resolve(item.origin);
            let record = &mut self.records[origin];
            let absorbed = set.absorbs(record, |known| {
                if known.state == item.state {
                    known.tag = self.tracer.either(known.tag, item.tag);
                }
                known.state == item.state
            });
            if !absorbed {
                set.insert(Item { origin, ..item }, record);
            }
        }
        self.items.extend(set.iter());
    }
}
