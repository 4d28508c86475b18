//! Finds what each kind of lexeme means to the lines of `#![indentation]`.

use super::kinds::Kinds;
use crate::automata::automaton::Automaton;
use crate::automata::classes::Alphabet;
use crate::lower::Refusal;
use crate::lower::lexicon::{Layout, Lexicon, Selection};
use crate::model::graph;

/// The runtime's `LineRole`, which describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineRole {
    None,
    Opener,
    Closer,
    Blank,
    EndsLine,
}

pub fn line_roles(
    lexicon: &Lexicon,
    layout: &Layout,
    automaton: &Automaton,
    kinds: &Kinds,
    alphabet: &Alphabet,
) -> Result<Vec<LineRole>, Refusal> {
    let after = |state: usize, bytes: &[u8]| -> Vec<usize> {
        let classes = bytes.iter().map(|&byte| alphabet.class_of_byte(byte) as u32);
        let scans = &automaton.states[state].scans;
        classes
            .filter_map(|class| Some(scans.iter().find(|it| (it.first..=it.last).contains(&class))?.target))
            .collect()
    };
    let (states, mut roles) = (0..automaton.len(), vec![LineRole::None; kinds.lexemes.len()]);
    let mut give = |kind: usize, role| {
        if kind >= kinds.first_skipped {
            roles[kind] = role;
        }
    };
    let by_blanks: Vec<Vec<usize>> = states.clone().map(|state| after(state, b" \t\x0C")).collect();
    for state in graph::post_order(&by_blanks, [0]).into_iter().flat_map(|state| after(state, b"\r\n")) {
        kinds.prospects[state].iter().for_each(|kind| give(kind, LineRole::Blank));
    }
    // A comment can have any letter before its line break, and a sign that joins two lines cannot.
    for state in states.flat_map(|state| after(state, b"a")).flat_map(|state| after(state, b"\n")) {
        kinds.outcomes_of(state).flat_map(|it| kinds.of_outcome(it)).for_each(|kind| give(kind, LineRole::EndsLine));
    }

    let is_scanned =
        |lexeme| lexicon.selections.iter().any(|it| matches!(it, Selection::OneOf(all) if all.contains(lexeme)));
    for (&(lexeme, site), role) in
        layout.brackets.iter().flat_map(|pair| pair.iter().zip([LineRole::Opener, LineRole::Closer]))
    {
        let refusal = |message: &str| Refusal { site: Some(site), message: message.to_owned() };
        if !kinds.with_lexeme(lexeme).any(|kind| kinds.lexemes[kind].iter().any(is_scanned)) {
            return Err(refusal("no terminal of the grammar matches this bracket"));
        }
        for kind in kinds.with_lexeme(lexeme) {
            if ![LineRole::None, role].contains(&std::mem::replace(&mut roles[kind], role)) {
                return Err(refusal("one text cannot both open and close the brackets of `except`"));
            }
        }
    }
    Ok(roles)
}
