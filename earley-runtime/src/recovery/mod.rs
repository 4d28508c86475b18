//! Gives a whole tree of any input, by repairing it.
//!
//! In `f(a; g();` the recognizer sticks at the first `;`. A [`search`] tries small edits there and just before,
//! and keeps the cheapest one after which the most input can be read: `insert ")"`. The recognizer then goes
//! on, and logs what it has read, deleted and inserted. That log is a sentence, so the tree comes from the
//! usual parser, and only its spans need mapping back to the input.

mod characters;
mod explorer;
mod mended;
mod search;
mod terminals;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use characters::Characters;
use explorer::{Entry, Explorer, Medium, Progress, Spot};
pub(crate) use mended::{Hit, Mended};
use search::{Edit, Search};
use terminals::Terminals;

use crate::Grammar;
use crate::error::{Cause, Error, ErrorKind, Exceeded, Position, Repair};
use crate::tree::Tree;
use crate::tree::subject::Subject;

/// A tree of an input that may have errors, as [`Grammar::recover`] gives it.
#[derive(Clone, Debug)]
pub struct Recovered<'i> {
    tree: Tree<'i>,
    errors: Vec<Error>,
}

impl<'i> Recovered<'i> {
    pub(crate) fn flawless(tree: Tree<'i>) -> Self {
        Self { tree, errors: Vec::new() }
    }

    pub(crate) fn new(grammar: &Grammar, input: &'i [u8], first: Error) -> Result<Self, Error> {
        let (mended, errors) = mend(grammar, input, first)?;
        let (mut nodes, skips) = mended.nodes(&grammar.tables.trees).map(|nodes| (nodes, mended.skips()))?;
        mended.map_back(&mut nodes);
        let mut tree = Tree::new(Subject::new(grammar.tables, grammar.start, input), nodes);
        tree.skips = Some(skips);
        Ok(Self { tree, errors })
    }

    /// The syntax errors, in order. Each has its [`repair`](Error::repair).
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The tree of the repaired input, with spans in the original one.
    pub fn tree(&self) -> &Tree<'i> {
        &self.tree
    }

    /// The tree and the errors, to keep.
    pub fn into_parts(self) -> (Tree<'i>, Vec<Error>) {
        (self.tree, self.errors)
    }
}

/// Repairs an input that a parser has refused with the error `first`.
pub(crate) fn mend<'i>(grammar: &Grammar, input: &'i [u8], first: Error) -> Result<(Mended<'i>, Vec<Error>), Error> {
    if !matches!(first.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete) {
        return Err(first);
    }
    let mut explorer = Explorer::new(grammar, input);
    let outcome = match grammar.lexicon() {
        _ if input.len() >= u32::MAX as usize => Err(Exceeded::Memory),
        Some(lexicon) => repair_all(Terminals::new(lexicon), &mut explorer),
        None => repair_all(Characters::new(grammar.tables), &mut explorer),
    };
    let mut errors = outcome.map_err(|exceeded| {
        let at = explorer.log.last().map_or(0, |entry| entry.span().end as usize);
        Error::new(Position::START.after(&input[..at], &grammar.tables.alphabet), Cause::Limit(exceeded))
    })?;
    errors.iter_mut().take(1).for_each(|error| *error = first.clone().repaired(error.repair().clone()));
    Ok((Mended::new(grammar, input, explorer.log)?, errors))
}

/// How many places before an error a repair may lie. A slip often shows only some terminals later.
const HISTORY: usize = 24;

fn repair_all<M: Medium>(mut medium: M, explorer: &mut Explorer<'_>) -> Result<Vec<Error>, Exceeded> {
    let (mut errors, mut place, mut budget) = (Vec::new(), medium.start(), search::Budget::new());
    let mut history: VecDeque<Spot<M::Place>> = VecDeque::new();
    let mut until_sweep = HISTORY;
    loop {
        if history.len() == HISTORY {
            history.pop_front();
        }
        until_sweep -= 1;
        if until_sweep == 0 {
            until_sweep = HISTORY;
            explorer.engine.keep_only(history.iter_mut().map(|spot| &mut spot.set));
        }
        history.push_back(explorer.spot(place.clone()));
        let progress = medium.read(explorer, &mut place)?;
        if let Progress::Read { .. } = progress {
            budget.earn();
            continue;
        } else if progress == Progress::Accepted {
            return Ok(errors);
        }
        let spots = history.make_contiguous();
        let last = &spots[spots.len() - 1];
        explorer.return_to(last);
        let error = medium.error(explorer, &last.place, M::offset(&place));
        explorer.return_to(last);
        let edit = match progress {
            Progress::Unfinished => Edit::closing(),
            _ => Search::new(&mut medium, explorer, spots).best_edit(&mut budget)?,
        };
        let spot = &spots[spots.len() - 1 - edit.back];
        explorer.return_to(spot);
        place = spot.place.clone();
        let repair = apply(&mut medium, explorer, &mut place, &edit)?;
        errors.extend(error.map(|error| error.repaired(repair)));
        explorer.held += Error::MEMORY;
        if edit.closes {
            return Ok(errors);
        }
        history.clear();
        explorer.engine.forget_after(None);
    }
}

fn apply<M: Medium>(
    medium: &mut M,
    explorer: &mut Explorer<'_>,
    place: &mut M::Place,
    edit: &Edit<M::Insertion>,
) -> Result<Repair, Exceeded> {
    let (first, at, mut inserted) = (explorer.log.len(), M::offset(place), edit.inserted.clone());
    inserted.iter().try_for_each(|it| medium.insert(explorer, place, it).map(drop))?;
    (0..edit.deleted).try_for_each(|_| medium.delete(explorer, place).map(drop))?;
    if edit.closes {
        medium.pass_trailing_text(explorer, place)?;
        let closing = medium.closing(explorer, usize::MAX)?;
        closing.iter().try_for_each(|it| medium.insert(explorer, place, it).map(drop))?;
        inserted.extend(closing);
    }
    if edit.deleted > 0 || !inserted.iter().all(|it| medium.is_blank(it)) {
        inserted.retain(|it| !medium.is_blank(it));
    }
    let names = inserted.iter().map(M::name).collect();
    let deleted = explorer.log[first..].iter().filter(|entry| matches!(entry, Entry::Deleted(_)));
    let deleted = deleted.map(|entry| entry.span().range()).reduce(|first, last| first.start..last.end);
    Ok(Repair::new(deleted.clone().unwrap_or(at..at), deleted.map(|span| &explorer.input[span]), names))
}
