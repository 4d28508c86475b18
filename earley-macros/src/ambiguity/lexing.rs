//! Cuts a text into terminals by the three rules of longest match, and feeds them to a chart.
//!
//! It has no matcher for terminals that nest or have a closer, so it gives up where one of them might win.

use std::ops::Range;

use super::chart::Chart;
use super::layout::{Lines, mark_of};
use super::spelling::next_state;
use super::{Budget, Class};
use crate::automata::END;
use crate::automata::lexer::{Lexer, Outcome};

/// The text is in classes of characters. Returns where its terminals lie.
pub fn read(lexer: &Lexer, text: &[Class], chart: &mut Chart<'_>, budget: &mut Budget) -> Option<Vec<Range<usize>>> {
    let (mut spans, mut start) = (Vec::<Range<usize>>::new(), 0);
    let (has_layout, mut lines) = (!lexer.line_roles.is_empty(), Lines::default());
    while start < text.len() {
        if let Some(mark) = mark_of(text[start]) {
            if !(lines.pass_mark(mark) && chart.read(mark, budget)) {
                return None;
            }
            spans.push(start..start + 1);
            start += 1;
            continue;
        }
        let line = &text[..start + text[start..].iter().take_while(|&&it| mark_of(it).is_none()).count()];
        let is_spaced = lexer.has_spaced && start > spans.last().map_or(0, |span| span.end);
        let class_of = |kind| if is_spaced { lexer.spaced_class(kind) } else { kind };
        let outcomes = outcomes(lexer, &line[start..]);
        budget.spend(1 + outcomes.len());
        let irregulars = outcomes.iter().flat_map(|outcome| &outcome.triggers);
        let prospects: Vec<usize> = irregulars.flat_map(|&irregular| &lexer.irregulars[irregular].1).copied().collect();
        if prospects.iter().any(|&kind| kind >= lexer.first_skipped || chart.can_read(class_of(kind), budget)) {
            return None;
        }
        let (mut goes_further, mut end) = (false, None);
        for (after, outcome) in (start..start + outcomes.len()).zip(outcomes).skip(1).rev() {
            let is_in_word =
                line.get(after - 1..=after).is_some_and(|pair| pair.iter().all(|&it| lexer.word_classes.contains(it)));
            if is_in_word && goes_further {
                continue;
            } else if is_in_word && !prospects.is_empty() {
                return None;
            }
            let is_terminal = outcome.terminal != 0 && chart.read(class_of(outcome.terminal), budget);
            if is_terminal {
                lines.pass_terminal(lexer.line_roles.get(outcome.terminal));
            } else if has_layout && outcome.skipped.is_some() && lines.is_at_start() {
                // It would change the indentation.
                return None;
            }
            if is_terminal || outcome.skipped.is_some() {
                spans.extend(is_terminal.then_some(start..after));
                end = Some(after);
                break;
            }
            goes_further |= outcome.has_shape || outcome.terminal != 0;
        }
        start = end?;
    }
    (!has_layout || lines.may_end(|mark| chart.can_read(mark, budget))).then_some(spans)
}

/// What matches each beginning of the text, from the empty one on, for as long as anything can.
fn outcomes<'a>(lexer: &'a Lexer, text: &[Class]) -> Vec<&'a Outcome> {
    let (mut state, mut outcomes) = (Some(0), Vec::new());
    for &class in text.iter().chain(&[END]) {
        let Some((exit, outcome)) = state.map(|state| lexer.cells[state][class]) else { break };
        outcomes.push(&lexer.outcomes[outcome]);
        state = next_state(exit);
    }
    outcomes
}
