//! Words a finding for the grammar's author.

use std::ops::Range;

use super::cures::cure;
use super::spelling::quoted;
use super::trials::{Aim, Finding, Reading};
use crate::model::Grammar;

pub fn message(grammar: &Grammar, finding: &Finding) -> String {
    let (name, span, sentence) = (&grammar[finding.rule()].name, finding.span(), quoted(&finding.sentence));
    let start = &grammar[grammar.starts[finding.start]].name;
    let sentence = if finding.start == 0 { sentence } else { format!("{sentence} from `{start}`") };
    let place = if span.len() == finding.sentence.len() {
        sentence
    } else {
        format!("{} in {sentence}", quoted(&finding.sentence[span]))
    };
    let [first, second] = finding.readings.each_ref().map(|reading| match finding.aim {
        Aim::Trees => with_children(grammar, finding, reading),
        Aim::Bindings => with_bindings(finding, reading),
    });
    let choice = match finding.aim {
        Aim::Trees if finding.is_ranked => "`parse` takes the first",
        Aim::Trees => "`parse` takes the earliest alternative that goes round no cycle",
        Aim::Bindings => {
            "The parser gives each repeat all that it can, from the left, and takes a group's earliest alternative"
        }
    };
    let cure = cure(grammar, finding).map_or_else(
        || "If that is meant".to_owned(),
        |cure| format!("To leave one reading, {cure}.\nIf both are meant"),
    );
    format!(
        "`{name}` is ambiguous: it can read {place} as\n  {first}\n  {second}\n{choice}. {cure}, write `#[allow(ambiguity)]` on the rule or `#![allow(ambiguity)]`"
    )
}

fn with_children(grammar: &Grammar, finding: &Finding, reading: &Reading) -> String {
    let between = |span: Range<usize>| {
        let text = finding.sentence.get(span).map(|text| if grammar.has_gaps() { text.trim_ascii() } else { text });
        text.filter(|text| !text.is_empty()).map(quoted)
    };
    let (mut parts, mut written) = (Vec::new(), reading.span.start);
    for (rule, span) in &reading.children {
        parts.extend(between(written..span.start));
        parts.push(format!("{}({})", grammar[*rule].name, quoted(&finding.sentence[span.clone()])));
        written = span.end;
    }
    parts.extend(between(written..reading.span.end));
    let parts = if parts.is_empty() { quoted(&finding.sentence[reading.span.clone()]) } else { parts.join(" ") };
    let rest = if reading.span == finding.span() { "" } else { ", with the rest skipped" };
    format!("alternative {}: {parts}{rest}", reading.alternative)
}

fn with_bindings(finding: &Finding, reading: &Reading) -> String {
    let [first, second] = finding.readings.each_ref().map(outermost);
    // The items of a list are shown only if the difference lies there.
    let mut shown = if first == second { reading.bindings.iter().collect() } else { outermost(reading) };
    shown.dedup();
    let parts: Vec<String> =
        shown.iter().map(|(name, span)| format!("{name} = {}", quoted(&finding.sentence[span.clone()]))).collect();
    if parts.is_empty() { "no text in any binding".to_owned() } else { parts.join(", ") }
}

fn outermost(reading: &Reading) -> Vec<&(String, Range<usize>)> {
    let mut bindings: Vec<_> = reading.bindings.iter().collect();
    bindings.dedup_by(|inner, outer| inner.1.end <= outer.1.end);
    bindings
}
