//! Drops the items that can only lead to trees which are not preferred.
//!
//! With `Doc ::= Word*` on `aaaa`, a `Word` may begin at every letter, so there is an item for each, and a run
//! costs its square. Recognition merges their records, since they have equal waiters. For a tree they
//! differ, in the nodes that the waiters hold. But the items have the same future, so if one gives the
//! better tree by way of every waiter, the other can go. POSIX submatching stays linear by the same idea.

use alloc::vec::Vec;

use super::Engine;
use super::records::{Item, RecordId};
use super::tracer::{Level, Tracer};
use crate::error::Exceeded;
use crate::sort::sort_by_key;
use crate::tables::Ending;

/// How many pairs of waiters are looked at for one pair of items. It also bounds the recursion.
const MOST_PAIRS: u32 = 64;
/// How many of the items that stay are compared with the next.
const MOST_RIVALS: usize = 4;
const FEW_ITEMS: usize = 12;
/// How many pairs one set may look at in vain: this many, and a few for each item.
const PAIRS_IN_VAIN: usize = 256;

impl<T: Tracer> Engine<T> {
    /// Among the current items, or the waiters for one rule. All are sure to match some more before `offset`.
    #[inline]
    pub(super) fn drop_outranked(&mut self, items: &mut Vec<Item<T::Tag>>, offset: usize) -> Result<(), Exceeded> {
        let shares_state = |index: usize| items[..index].iter().any(|item| item.state == items[index].state);
        let may_find_one = items.len() > FEW_ITEMS || (1..items.len()).any(shares_state);
        if may_find_one && !self.machine.ending_ranges.is_empty() { self.compare_alike(items, offset) } else { Ok(()) }
    }

    #[inline(never)]
    fn compare_alike(&mut self, items: &mut Vec<Item<T::Tag>>, offset: usize) -> Result<(), Exceeded> {
        // A comparison needs the best way to each item.
        self.meter.work += self.tracer.end_set()?;
        sort_by_key(items, |item| (item.state, self.records[item.origin].shape, item.origin));
        let (mut kept, mut allowance) = (0_usize, PAIRS_IN_VAIN + 4 * items.len());
        'items: for index in 0..items.len() {
            let item = items[index];
            for place in (kept.saturating_sub(MOST_RIVALS)..kept).rev() {
                let rival = items[place];
                if allowance == 0
                    || (rival.state, self.records[rival.origin].shape) != (item.state, self.records[item.origin].shape)
                {
                    break;
                } else if self.outranks([rival, item], offset, &mut allowance)? {
                    continue 'items;
                } else if self.outranks([item, rival], offset, &mut allowance)? {
                    items.copy_within(place + 1..kept, place);
                    kept -= 1;
                }
            }
            items[kept] = item;
            kept += 1;
        }
        items.truncate(kept);
        Ok(())
    }

    fn outranks(&mut self, items: [Item<T::Tag>; 2], offset: usize, allowance: &mut usize) -> Result<bool, Exceeded> {
        let mut patience = MOST_PAIRS;
        let outcome = self.wins(items, offset, &mut patience);
        self.meter.work += u64::from(MOST_PAIRS - patience);
        if outcome != Ok(true) {
            *allowance = allowance.saturating_sub((MOST_PAIRS - patience) as usize);
        }
        outcome
    }

    fn wins(&mut self, pair: [Item<T::Tag>; 2], offset: usize, patience: &mut u32) -> Result<bool, Exceeded> {
        let origins = pair.map(|item| item.origin);
        if *patience == 0 || self.records[origins[0]].shape != self.records[origins[1]].shape {
            return Ok(false);
        }
        *patience -= 1;
        let scratch = &mut self.scratch;
        let earlier = scratch.climbed.iter().position(|&known| known == origins);
        scratch.climbed.push(origins);
        scratch.levels.push(Level {
            state: pair[0].state,
            tags: pair.map(|item| item.tag),
            starts: origins.map(|origin| self.records[origin].start),
        });
        let outcome = match earlier {
            // Left recursion only adds nodes that begin where a node does already.
            Some(level) => Ok(self.machine.endings(scratch.levels[level].state).eq([Ending::Visible])
                && scratch.levels[level + 1..].iter().all(|it| it.tags == [T::Tag::default(); 2])),
            None if origins[0] == origins[1] => self.tracer.outranks(&scratch.levels, offset),
            None => self.wins_by_all_waiters(origins, offset, patience),
        };
        self.scratch.climbed.pop();
        self.scratch.levels.pop();
        outcome
    }

    fn wins_by_all_waiters(
        &mut self,
        [first, second]: [RecordId; 2],
        offset: usize,
        patience: &mut u32,
    ) -> Result<bool, Exceeded> {
        let [own_count, other_count] = [first, second].map(|id| self.records.waiters(id).len());
        'others: for other in 0..other_count {
            for own in 0..own_count.min(MOST_PAIRS as usize) {
                let pair = [self.records.waiters(first)[own], self.records.waiters(second)[other]];
                if pair[0].state == pair[1].state && self.wins(pair, offset, patience)? {
                    continue 'others;
                }
            }
            return Ok(false);
        }
        // A record that is not sealed yet shows no waiters.
        Ok(other_count > 0)
    }
}
