//! Makes one class of a long choice among single characters.
//!
//! With `c = %x4E00 / %x4E02 / …`, each alternative would have its own state and its own class, and the tables
//! would grow with the square of their number. A node still says which alternative it is, by its character.

use std::collections::BTreeMap;

use crate::model::{Alternative, CharSet, Class, Expr, ExprKind, Grammar, Merged};

/// Fewer stay apart, since errors and the textbook methods then name each.
const FEWEST_MERGED: usize = 256;

/// The last character and the index of the alternative, by the first character.
type Ranges = BTreeMap<u32, (u32, usize)>;

/// The ranges of as many alternatives from `first` on as are single characters, none of them twice.
fn run_from(alternatives: &[Alternative], first: usize) -> (Ranges, usize) {
    let mut ranges = Ranges::new();
    for (index, alternative) in alternatives.iter().enumerate().skip(first) {
        let is_new =
            |&(from, to): &(u32, u32)| ranges.range(..=to).next_back().is_none_or(|(_, &(last, _))| last < from);
        match alternative.only().and_then(Expr::one_character).filter(|set| set.ranges().iter().all(is_new)) {
            Some(set) => ranges.extend(set.ranges().iter().map(|&(from, to)| (from, (to, index)))),
            None => return (ranges, index),
        }
    }
    (ranges, alternatives.len())
}

/// Errors call the class by the `name` of its rule.
fn merge(alternatives: &mut Vec<Alternative>, name: &str) -> Merged {
    let (written, mut merged, mut first) = (std::mem::take(alternatives), Merged::default(), 0);
    while let Some(alternative) = written.get(first) {
        let (ranges, end) = run_from(&written, first);
        let end = end.max(first + 1);
        if end - first < FEWEST_MERGED {
            merged.written_indices.extend(first..end);
            alternatives.extend_from_slice(&written[first..end]);
        } else {
            let set = CharSet::new(ranges.iter().map(|(&from, &(to, _))| (from, to)));
            let kind = ExprKind::Class(Class { is_bytes: set.has_raw_bytes(), set, written: name.to_owned() });
            merged.written_indices.push(first);
            merged.ranges.extend(ranges.into_iter().map(|(from, (_, index))| (first, from, index)));
            alternatives.push(Alternative::of([Expr { kind, site: alternative.site }], alternative.site));
        }
        first = end;
    }
    merged
}

fn merge_groups(expr: &mut Expr, name: &str) {
    if let ExprKind::Group(alternatives) = &mut expr.kind
        && alternatives.len() >= FEWEST_MERGED
    {
        merge(alternatives, name);
    }
    expr.parts_mut().into_iter().for_each(|part| merge_groups(part, name));
}

pub fn merge_all(grammar: &mut Grammar) {
    // Where blanks are skipped without longest match, a letter by itself is a keyword, which a class is not.
    let has_keywords = !grammar.skips.is_empty() && !grammar.is_longest_match;
    let phrases = if has_keywords { grammar.phrases() } else { Vec::new() };
    for (id, rule) in grammar.ids().zip(&mut grammar.rules) {
        let may_be_keyword = has_keywords && (rule.is_token || phrases.binary_search(&id).is_ok());
        if rule.value_type.is_some() || rule.has_precedence() || may_be_keyword {
            continue;
        }
        let name = rule.name.to_string();
        rule.alternatives.iter_mut().flat_map(|it| &mut it.elements).for_each(|it| merge_groups(&mut it.expr, &name));
        if rule.alternatives.len() >= FEWEST_MERGED {
            rule.merged = merge(&mut rule.alternatives, &name);
        }
    }
}
