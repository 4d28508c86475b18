//! Packs the rows of a machine. The runtime's `Cells` shows the form.
//!
//! A state can use any pattern that tells apart at least the classes that it does, at the price of having some
//! cells twice. For a pattern that only a state or two need, that is cheaper than the pattern.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::machine::Cell;
use super::network::RETURN;
use crate::model::Interner;

/// The cells that every pattern names by the same indices.
const COMMON: [Cell; 3] =
    [Cell::plain(0, Cell::DEAD), Cell::plain(RETURN, Cell::COMPLETE), Cell::plain(0, Cell::DECODE)];
const NO_PATTERN: usize = i32::MAX as usize;
const CELL_BYTES: usize = 4;
/// How many classes and pairs of patterns may be compared for one machine.
const MOST_COMPARED: usize = 1_000_000;

#[derive(Default)]
pub struct Packed {
    /// For each state, where its pattern begins and where in `distinct` its indices count from.
    pub rows: Vec<[usize; 2]>,
    pub patterns: Vec<u8>,
    pub distinct: Vec<Cell>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pattern {
    indices: Vec<u8>,
    /// For each index past the common ones, the first class that has it.
    firsts: Vec<usize>,
    /// A bit for each class that is not dead, with those past the last bit wrapped round.
    live: u128,
}

impl Pattern {
    /// `None` if the row has too many different cells.
    fn of(row: &[Cell]) -> Option<Self> {
        let mut pattern = Self { indices: vec![0; row.len()], firsts: Vec::new(), live: 0 };
        let (mut cells, mut last, mut rest, mut class) = (COMMON.to_vec(), (COMMON[0], 0), row, 0);
        // Most cells are dead, and an unoptimised build passes them fastest in this way.
        while let [cell, later @ ..] = rest {
            if cell.action != Cell::DEAD {
                if cell.target != last.0.target || cell.action != last.0.action {
                    let index =
                        cells.iter().position(|known| known.target == cell.target && known.action == cell.action);
                    last = (*cell, index.unwrap_or(cells.len()).try_into().ok()?);
                    if index.is_none() {
                        cells.push(*cell);
                        pattern.firsts.push(class);
                    }
                }
                pattern.indices[class] = last.1;
                pattern.live |= 1 << (class % 128);
            }
            (rest, class) = (later, class + 1);
        }
        Some(pattern)
    }

    /// Whether it can stand in for `other`. It takes what it has compared from the `budget`.
    fn refines(&self, other: &Self, budget: &mut usize) -> bool {
        self.indices.iter().zip(&other.indices).all(|(&own, &index)| {
            *budget = budget.saturating_sub(1);
            index == usize::from(own).checked_sub(COMMON.len()).map_or(own, |own| other.indices[self.firsts[own]])
        })
    }
}

/// The patterns that are worth keeping, and for each of `patterns` which of those it gets.
fn share<'a>(patterns: &'a [Pattern], uses: &[usize]) -> (Vec<&'a Pattern>, Vec<usize>) {
    let mut order: Vec<usize> = (0..patterns.len()).collect();
    // Those that most states use are sure to stay. Of the rest, the finest can serve the most.
    order.sort_by_key(|&index| Reverse((uses[index].min(8), patterns[index].firsts.len())));
    let (mut kept, mut chosen, mut budget) = (Vec::<&Pattern>::new(), vec![0; patterns.len()], MOST_COMPARED);
    for index in order {
        let (own, mut best) = (&patterns[index], (patterns[index].indices.len(), kept.len()));
        budget = budget.saturating_sub(kept.len());
        for (place, finer) in kept.iter().enumerate().take(budget) {
            if own.live & !finer.live == 0 && finer.firsts.len() >= own.firsts.len() {
                let bytes = (finer.firsts.len() - own.firsts.len()) * CELL_BYTES * uses[index];
                if bytes < best.0 && finer.refines(own, &mut budget) {
                    best = (bytes, place);
                }
            }
        }
        chosen[index] = best.1;
        kept.extend((best.1 == kept.len()).then_some(own));
    }
    (kept, chosen)
}

pub fn pack(rows: &[Vec<Cell>]) -> Packed {
    let mut patterns = Interner::default();
    let own: Vec<Option<usize>> = rows.iter().map(|row| Some(patterns.intern(Pattern::of(row)?))).collect();
    let mut uses = vec![0; patterns.len()];
    own.iter().flatten().for_each(|&pattern| uses[pattern] += 1);
    let (kept, chosen) = share(&patterns, &uses);

    let (mut distinct, mut firsts) = (COMMON.to_vec(), HashMap::new());
    let pack_row = |(row, own): (&Vec<Cell>, Option<usize>)| {
        let (pattern, cells) = match own.map(|own| chosen[own]) {
            Some(place) => (place * row.len(), kept[place].firsts.iter().map(|&class| row[class]).collect()),
            None => (NO_PATTERN, row.clone()),
        };
        let first = *firsts.entry(cells).or_insert_with_key(|cells: &Vec<Cell>| {
            distinct.extend(cells);
            distinct.len() - cells.len() - COMMON.len()
        });
        [pattern, first]
    };
    let rows = rows.iter().zip(own).map(pack_row).collect();
    Packed { rows, patterns: kept.iter().flat_map(|it| &it.indices).copied().collect(), distinct }
}
