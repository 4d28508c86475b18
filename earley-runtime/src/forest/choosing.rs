//! Builds the tree that a caller chooses from a forest.

use alloc::collections::BTreeSet;
use alloc::string::ToString;
use alloc::vec::Vec;

use super::packed::Packed;
use super::walk::{Body, Derivation, Symbol, best_path, sets_before};
use crate::chart::graph::NodeId;
use crate::error::{Cause, Error, Exceeded, Position, bytes_of};
use crate::tables::{Label, LabelId};
use crate::tree::Tree;
use crate::tree::flat::{PostOrder, Span};

type Pick<'a, 'f, 'i> = &'a mut dyn FnMut(&Symbol<'f, 'i>) -> Option<Derivation<'f, 'i>>;

/// A node whose children are being written, and where they begin.
type Ancestor = (LabelId, Span, u32);

pub(super) fn chosen_tree<'f, 'i>(
    packed: &'f Packed<'i>,
    memory_limit: usize,
    pick: Pick<'_, 'f, 'i>,
) -> Result<Tree<'i>, Error> {
    let error = |symbol: &Symbol<'_, '_>, cause| {
        Error::new(
            Position::START.after(&packed.subject.bytes[..symbol.span().start], &packed.subject.tables.alphabet),
            cause,
        )
    };
    let (mut tree, mut ancestors) = (PostOrder::default(), Vec::<Ancestor>::new());
    // `None` ends the innermost ancestor.
    let mut tasks = alloc::vec![Some(Symbol::root(packed))];
    while let Some(task) = tasks.pop() {
        let Some(symbol) = task else {
            ancestors.pop().into_iter().for_each(|(label, span, first)| tree.close(label, span, first));
            continue;
        };
        let Some(reading) = pick(&symbol).or_else(|| preferred_reading(&symbol, &ancestors)) else {
            let message = "no reading can be finished from here without going round a cycle".to_string();
            return Err(error(&symbol, Cause::Action { message, length: symbol.span().len() }));
        };
        if reading.symbol != symbol {
            let message = "the chosen reading is one of another symbol".to_string();
            return Err(error(&symbol, Cause::Action { message, length: symbol.span().len() }));
        } else if bytes_of(&tree.0) + bytes_of(&ancestors) + bytes_of(&tasks) > memory_limit {
            return Err(error(&symbol, Cause::Limit(Exceeded::Memory)));
        }
        ancestors.push((reading.label, symbol.head().1, tree.len()));
        tasks.push(None);
        tasks.extend(reading.children().rev().map(Some));
    }
    Ok(Tree::new(packed.subject, tree))
}

/// What makes two nodes over one span a repetition.
type Kind = fn(&Label) -> (u16, u16);

/// The best reading that can be finished without repeating a node, if there is one.
fn preferred_reading<'f, 'i>(symbol: &Symbol<'f, 'i>, ancestors: &[Ancestor]) -> Option<Derivation<'f, 'i>> {
    let (packed, nodes) = match &symbol.body {
        &Body::Flat(index) => return Some(symbol.flat_reading(index)),
        Body::Nodes(nodes) => (symbol.packed, nodes),
    };
    let best = |banned: &BTreeSet<NodeId>| {
        nodes.iter().find_map(|&id| Some(symbol.reading(id, best_path(packed, packed.node(id).children, banned)?)))
    };
    if !packed.subject.tables.cyclic {
        return best(&BTreeSet::new());
    }
    let (label, span) = symbol.head();
    let same_span = || ancestors.iter().rev().take_while(|ancestor| ancestor.1 == span).map(|ancestor| ancestor.0);
    // Precedence may leave no way to a looser level but through the same rule over the same span.
    let kinds: [Kind; 2] = [|it| (it.rule, 0), |it| (it.rule, it.levels)];
    kinds.into_iter().find_map(|kind| {
        let taken = same_span().chain([label]).map(|label| kind(packed.subject.label(label))).collect();
        best(&unfinishable(packed, nodes, span, kind, &taken))
    })
}

/// The nodes over `span`, below some `parents`, that cannot be finished without one of a kind that is `taken`.
fn unfinishable(
    packed: &Packed<'_>,
    parents: &[NodeId],
    span: Span,
    kind: Kind,
    taken: &BTreeSet<(u16, u16)>,
) -> BTreeSet<NodeId> {
    let is_free = |id: NodeId| !taken.contains(&kind(packed.subject.label(packed.node(id).label)));
    let (mut doubtful, mut open) = (BTreeSet::new(), parents.to_vec());
    while let Some(parent) = open.pop() {
        let children =
            sets_before(packed, packed.node(parent).children).into_iter().flat_map(|set| packed.sequences.edges(set));
        open.extend(
            children
                .map(|&(id, _)| id)
                .filter(|&id| packed.node(id).span == span && doubtful.insert(id) && is_free(id)),
        );
    }
    loop {
        let can_finish =
            |&&id: &&NodeId| is_free(id) && best_path(packed, packed.node(id).children, &doubtful).is_some();
        let finished: Vec<NodeId> = doubtful.iter().filter(can_finish).copied().collect();
        if finished.is_empty() {
            return doubtful;
        }
        finished.iter().for_each(|id| _ = doubtful.remove(id));
    }
}
