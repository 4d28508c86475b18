//! Gives values to an input with errors.
//!
//! In `a = 1; b = ; c = 3;` recovery inserts a number after the second `=`. No action may see it, so the pass
//! stops before that node, and jumps to the nearest one around it whose rule has a `#[fallback]`. That gives
//! the value, and the pass goes on. A failed action is treated in the same way.

use alloc::vec::Vec;

use super::actions::Stop;
use super::evaluator::{Evaluator, Interruption, Machines};
use super::parts::Parts;
use crate::Grammar;
use crate::chart::builder::Failure;
use crate::error::{Error, Limits, Position};
use crate::recognizer::explain;
use crate::recovery::{Hit, mend};
use crate::tables::{LabelId, Machine, Role};
use crate::tree::flat::PostOrder;
use crate::tree::subject::Subject;

/// For each node, the nearest one from it up that has a fallback, with the label that runs it.
fn nearest_fallbacks(nodes: &PostOrder, machine: &Machine, rule_count: usize) -> Vec<Option<(u32, LabelId)>> {
    let mut of_rule = alloc::vec![None; rule_count];
    for (id, label) in
        (0..).map(LabelId).zip(machine.labels).filter(|(_, label)| matches!(label.role, Role::Fallback(_)))
    {
        of_rule[usize::from(label.rule)] = Some(id);
    }
    let (mut nearest, mut around) = (alloc::vec![None; nodes.0.len()], Vec::new());
    for index in (0..nodes.len()).rev() {
        while around.pop_if(|&mut (node, _)| nodes.descendants(node).start > index).is_some() {}
        let label = machine.label(nodes[index].label);
        if matches!(label.role, Role::Action(_) | Role::Inside(_)) {
            around.extend(of_rule[usize::from(label.rule)].map(|fallback| (index, fallback)));
        }
        nearest[index as usize] = around.last().copied();
    }
    nearest
}

/// The nodes of the repaired input, those of them that a repair lies in, and the errors.
fn repaired(
    grammar: &Grammar,
    machine: &'static Machine,
    input: &[u8],
) -> Result<(PostOrder, Vec<Hit>, Vec<Error>), Error> {
    let first = match grammar.builder(machine).nodes(input) {
        Ok(nodes) => return Ok((nodes, Vec::new(), Vec::new())),
        Err(failure) => explain(grammar, failure, input),
    };
    let (mended, errors) = mend(grammar, input, first)?;
    let mut nodes = mended.nodes(machine)?;
    let hits = mended.hits(&nodes);
    mended.map_back(&mut nodes);
    Ok((nodes, hits, errors))
}

/// Like `evaluate`, but with all errors in order, and a value unless one of them has no fallback around it.
pub fn evaluate_recovering<'i, V, F>(
    grammar: &Grammar,
    machines: &'static Machines,
    start: usize,
    (input, limits): (&'i [u8], Limits),
    mut reduce: impl FnMut(u16, Parts<'_, 'i, V>) -> Result<V, F>,
) -> (Option<V>, Vec<Stop<F>>) {
    let (grammar, machine) = (Grammar { start, limits, ..*grammar }, &machines.values);
    let (nodes, hits, errors) = match repaired(&grammar, machine, input) {
        Ok(repaired) => repaired,
        Err(limit) => return (None, Vec::from([Stop::Parse(limit)])),
    };
    let (mut nearest, mut failures, mut hits, count) = (Vec::new(), Vec::new(), hits.into_iter(), nodes.len());
    let mut evaluator = Evaluator::new(grammar, machines, Subject::new(grammar.tables, start, input), nodes);
    let mut hit = hits.next();
    let has_value = loop {
        evaluator.pass.end = hit.map_or(count, |hit| hit.node);
        let (node, may_go_on) = match (evaluator.run(&mut reduce), hit) {
            (Ok(()), None) => break true,
            // Text that was deleted between children leaves all of them real.
            (Ok(()), Some(Hit { node, has_insertion })) => {
                (node, !has_insertion && evaluator.pass.nodes[node].descendants > 0)
            }
            (Err(interruption), _) => {
                // A token may depend on the character after it, which a repair has changed.
                failures
                    .extend(Some(interruption).filter(|it| !matches!(it, Interruption::Inside(Failure::Rejected, _))));
                evaluator.leave_token();
                (evaluator.pass.next - 1, false)
            }
        };
        let pass = &mut evaluator.pass;
        if nearest.is_empty() {
            nearest = nearest_fallbacks(&pass.nodes, machine, grammar.tables.rule_names.len());
        }
        match nearest[node as usize] {
            Some((around, label)) => (pass.next, pass.nodes.0[around as usize].label) = (around, label),
            None if may_go_on => {}
            None => break false,
        }
        hit = hit.into_iter().chain(hits.by_ref()).find(|hit| hit.node > pass.next);
    };
    let mut position = Position::START;
    let failures = failures.into_iter().map(|it| it.into_stop(&evaluator.subject, &mut position));
    let mut stops: Vec<Stop<F>> = errors.into_iter().map(Stop::Parse).chain(failures).collect();
    stops.sort_by_key(Stop::offset);
    (has_value.then(|| evaluator.into_value()), stops)
}
