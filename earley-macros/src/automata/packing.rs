//! Packs the rows of a machine. The runtime's `Cells` shows the form.

use std::collections::HashMap;

use super::machine::Cell;
use super::network::RETURN;
use crate::model::Interner;

/// The cells that every pattern names by the same indices.
const COMMON: [Cell; 3] =
    [Cell::plain(0, Cell::DEAD), Cell::plain(RETURN, Cell::COMPLETE), Cell::plain(0, Cell::DECODE)];
const NO_PATTERN: usize = i32::MAX as usize;

#[derive(Default)]
pub struct Packed {
    /// For each state, where its pattern begins and where in `distinct` its indices count from.
    pub rows: Vec<[usize; 2]>,
    pub patterns: Interner<Vec<u8>>,
    pub distinct: Vec<Cell>,
}

/// A row's pattern and its own cells, unless those are too many.
fn split(row: &[Cell]) -> Option<(Vec<u8>, Vec<Cell>)> {
    let (mut pattern, mut cells, mut last) = (vec![0; row.len()], COMMON.to_vec(), (COMMON[0], 0));
    let (mut rest, mut class) = (row, 0);
    // Most cells are dead, and an unoptimised build passes them fastest in this way.
    while let [cell, later @ ..] = rest {
        if cell.action != Cell::DEAD {
            if cell.target != last.0.target || cell.action != last.0.action {
                let index = cells.iter().position(|known| known.target == cell.target && known.action == cell.action);
                last = (*cell, index.unwrap_or(cells.len()).try_into().ok()?);
                cells.extend(index.is_none().then_some(*cell));
            }
            pattern[class] = last.1;
        }
        (rest, class) = (later, class + 1);
    }
    Some((pattern, cells.split_off(COMMON.len())))
}

pub fn pack(rows: &[Vec<Cell>]) -> Packed {
    let (mut packed, mut firsts) = (Packed { distinct: COMMON.to_vec(), ..Packed::default() }, HashMap::new());
    for row in rows {
        let (pattern, cells) = match split(row) {
            Some((pattern, cells)) => (row.len() * packed.patterns.intern(pattern), cells),
            None => (NO_PATTERN, row.clone()),
        };
        let first = *firsts.entry(cells).or_insert_with_key(|cells| {
            packed.distinct.extend(cells);
            packed.distinct.len() - cells.len() - COMMON.len()
        });
        packed.rows.push([pattern, first]);
    }
    packed
}
