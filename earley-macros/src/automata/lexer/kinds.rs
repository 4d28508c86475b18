//! Finds the sets of terminals that match one text, and which of them each state can still lead to.
//!
//! With `"if"` and `Name`, the state after `i` has the *outcome* {`Name`}, and the *prospects* {`Name`} and
//! {`"if"`, `Name`}. If the parser can take none of a state's prospects, the lexer need not read on.

use std::collections::BTreeSet;

use super::union::{Irregular, Mark, Matcher, Union};
use crate::automata::automaton::{Guard, MoveKind, State, Workspace};
use crate::automata::classes::{ClassSet, FIRST_REAL};
use crate::lower::Refusal;
use crate::lower::lexicon::{LexemeId, LexemeKind, Lexicon};
use crate::model::{CloserPiece, Interner, graph, limits};

/// What matches the text so far, given the next character. A kind of 0 is none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Outcome {
    pub terminal: usize,
    /// The first skipped rule that matches.
    pub skipped: Option<LexemeId>,
    /// Whether anything matches, with its `-` ignored.
    pub has_shape: bool,
    /// Whether a `-` has taken this match from some terminal.
    pub is_reserved: bool,
    pub triggers: Vec<usize>,
}

pub struct Kinds {
    /// For each kind, its lexemes. The kinds below `FIRST_REAL` have none.
    pub lexemes: Vec<Vec<LexemeId>>,
    pub first_skipped: usize,
    pub outcomes: Interner<Outcome>,
    /// For each state and class of characters, an index into `outcomes`.
    pub outcome_at: Vec<Vec<usize>>,
    pub unions: BTreeSet<[usize; 3]>,
    /// For each state, the kinds that an irregular terminal can make of its matches.
    united_at: Vec<BTreeSet<usize>>,
    beyond_automaton: BTreeSet<usize>,
    pub prospects: Vec<ClassSet>,
    /// The fewest bytes that a lexeme of each kind takes.
    pub widths: Vec<u32>,
}

/// Numbers the sets of terminals from `FIRST_REAL`, and the empty set 0.
#[derive(Default)]
struct Numbering(Interner<Vec<LexemeId>>);

impl Numbering {
    fn kind_of(&mut self, mut lexemes: Vec<LexemeId>) -> usize {
        lexemes.sort_unstable();
        lexemes.dedup();
        if lexemes.is_empty() { 0 } else { FIRST_REAL + self.0.intern(lexemes) }
    }

    fn with(&mut self, kind: usize, lexeme: LexemeId) -> usize {
        let lexemes = kind.checked_sub(FIRST_REAL).map_or(&[][..], |index| &self.0[index]);
        self.kind_of([lexemes, &[lexeme]].concat())
    }
}

impl Kinds {
    pub fn new(lexicon: &Lexicon, union: &Union, workspace: &Workspace<'_>) -> Result<Self, Refusal> {
        let (mut numbering, mut outcomes) = (Numbering::default(), Interner::starting_with([Outcome::default()]));
        let marks = lexicon.layout.iter().flat_map(|layout| &layout.marks);
        let marks: Vec<usize> = marks.map(|&mark| numbering.kind_of(vec![mark])).collect();
        let row = |state: &State| {
            let mut at = |class| outcomes.intern(outcome(state, class, lexicon, union, workspace, &mut numbering));
            let varies = state.moves.iter().any(|edge| edge.guard != Guard::ALWAYS);
            let class_count = workspace.alphabet.class_count;
            if varies { (0..class_count).map(at).collect() } else { vec![at(0); class_count] }
        };
        let outcome_at = union.automaton.states.iter().map(row).collect();
        let mut kinds = Self {
            lexemes: Vec::new(),
            first_skipped: 0,
            outcomes,
            outcome_at,
            unions: BTreeSet::new(),
            united_at: Vec::new(),
            beyond_automaton: BTreeSet::new(),
            prospects: Vec::new(),
            widths: Vec::new(),
        };
        kinds.find_unions(lexicon, union, &mut numbering)?;
        kinds.lexemes = std::iter::repeat_n(Vec::new(), FIRST_REAL).chain(numbering.0.iter().cloned()).collect();
        kinds.first_skipped = kinds.lexemes.len();
        let is_skipped = |&index: &usize| matches!(lexicon.lexemes[index].kind, LexemeKind::Skipped(..));
        kinds.lexemes.extend((0..lexicon.lexemes.len()).filter(is_skipped).map(|index| vec![LexemeId(index)]));
        kinds.find_prospects(union);
        kinds.find_widths(union, &workspace.alphabet.widths);
        marks.into_iter().for_each(|kind| kinds.widths[kind] = 1);
        Ok(kinds)
    }

    pub fn with_lexeme(&self, lexeme: LexemeId) -> impl Iterator<Item = usize> {
        (0..self.lexemes.len()).filter(move |&kind| self.lexemes[kind].contains(&lexeme))
    }

    /// The kinds that an irregular terminal can be part of once the automaton matches nothing more.
    pub fn of_irregular(&self, irregular: &Irregular) -> impl Iterator<Item = usize> {
        self.with_lexeme(irregular.lexeme)
            .filter(|kind| *kind >= self.first_skipped || self.beyond_automaton.contains(kind))
    }

    /// The kinds that match, as a terminal or as skipped text.
    pub fn of_outcome(&self, outcome: &Outcome) -> impl Iterator<Item = usize> {
        let skipped = outcome.skipped.into_iter().flat_map(|lexeme| self.with_lexeme(lexeme));
        (outcome.terminal != 0).then_some(outcome.terminal).into_iter().chain(skipped)
    }

    pub fn outcomes_of(&self, state: usize) -> impl Iterator<Item = &Outcome> {
        self.outcome_at[state].iter().copied().collect::<BTreeSet<_>>().into_iter().map(|index| &self.outcomes[index])
    }

    /// Once an irregular terminal is triggered, it may match along with whatever does later.
    fn find_unions(&mut self, lexicon: &Lexicon, union: &Union, numbering: &mut Numbering) -> Result<(), Refusal> {
        let scanned = |state: &State| state.scans.iter().map(|scan| scan.target).collect();
        let successors: Vec<Vec<usize>> = union.automaton.states.iter().map(scanned).collect();
        // For each state: the irregular terminals that may match there, and those that it triggers.
        let mut running = vec![Vec::new(); successors.len()];
        let mut alone = running.clone();
        for (index, irregular) in union.irregulars.iter().enumerate() {
            if matches!(lexicon.lexemes[irregular.lexeme.0].kind, LexemeKind::Terminal(_)) {
                let triggers = |&state: &usize| self.outcomes_of(state).any(|it| it.triggers.contains(&index));
                let triggering: Vec<usize> = (0..successors.len()).filter(triggers).collect();
                triggering.iter().for_each(|&state| alone[state].push(index));
                // A closer may be empty, but the next level of nesting is not.
                let from = match irregular.matcher {
                    Matcher::Nested(_) => triggering.iter().flat_map(|&state| successors[state].clone()).collect(),
                    Matcher::Closer(..) => triggering,
                };
                graph::post_order(&successors, from).into_iter().for_each(|state| running[state].push(index));
            }
        }
        for (state, (running, alone)) in running.iter().zip(&mut alone).enumerate() {
            alone.extend(running);
            if alone.iter().map(|&it| union.irregulars[it].lexeme).collect::<BTreeSet<_>>().len()
                > limits::IRREGULAR_RIVALS
            {
                return Err(Refusal::too_large(
                    limits::IRREGULAR_RIVALS,
                    "terminals that begin alike and nest or have a closer",
                ));
            }
            let matches = self.outcomes_of(state).map(|outcome| outcome.terminal).filter(|&kind| kind != 0).collect();
            let united = self.unite(matches, running, union, numbering);
            self.united_at.push(united);
            let beyond = self.unite(vec![0], alone, union, numbering);
            self.beyond_automaton.extend(beyond);
        }
        Ok(())
    }

    /// The kinds that come of adding some of the `irregulars` to one of the `open` ones.
    fn unite(
        &mut self,
        mut open: Vec<usize>,
        irregulars: &[usize],
        union: &Union,
        numbering: &mut Numbering,
    ) -> BTreeSet<usize> {
        let mut united = BTreeSet::new();
        while let Some(kind) = open.pop() {
            for &irregular in irregulars {
                let both = numbering.with(kind, union.irregulars[irregular].lexeme);
                self.unions.insert([kind, irregular, both]);
                open.extend(united.insert(both).then_some(both));
            }
        }
        united
    }

    fn find_prospects(&mut self, union: &Union) {
        let own = |state: usize| {
            let mut own = ClassSet::none(self.lexemes.len());
            self.united_at[state].iter().for_each(|&kind| own.insert(kind));
            for outcome in self.outcomes_of(state) {
                let triggered = outcome.triggers.iter().flat_map(|&it| self.of_irregular(&union.irregulars[it]));
                self.of_outcome(outcome).chain(triggered).for_each(|kind| own.insert(kind));
            }
            own
        };
        let successors = union.automaton.successors();
        let mut prospects: Vec<ClassSet> = (0..successors.len()).map(own).collect();
        graph::fixpoint(&graph::reversed(&successors), (0..successors.len()).rev(), |state| {
            let mut all = prospects[state].clone();
            let grew = successors[state].iter().fold(false, |grew, &next| all.add(&prospects[next]) | grew);
            prospects[state] = all;
            grew
        });
        self.prospects = prospects;
    }

    fn find_widths(&mut self, union: &Union, of_class: &[u32]) {
        let states = &union.automaton.states;
        let mut distances = vec![u32::MAX; states.len()];
        let mut nearest = BTreeSet::from([(0, 0)]);
        while let Some((distance, state)) = nearest.pop_first() {
            if distance < distances[state] {
                distances[state] = distance;
                nearest.extend(
                    states[state].scans.iter().map(|scan| (distance + of_class[scan.first as usize], scan.target)),
                );
            }
        }
        let mut widths = vec![u32::MAX; self.lexemes.len()];
        for (state, &distance) in distances.iter().enumerate() {
            for outcome in self.outcomes_of(state) {
                self.of_outcome(outcome).for_each(|kind| widths[kind] = widths[kind].min(distance));
                for irregular in outcome.triggers.iter().map(|&index| &union.irregulars[index]) {
                    let width = distance.saturating_add(least_after_trigger(&irregular.matcher));
                    self.of_irregular(irregular).for_each(|kind| widths[kind] = widths[kind].min(width));
                }
            }
        }
        self.widths = widths;
    }
}

fn least_after_trigger(matcher: &Matcher) -> u32 {
    let width =
        |piece: &CloserPiece| if let CloserPiece::Text(text) = piece { text.widths().sum::<usize>() as u32 } else { 0 };
    match matcher {
        Matcher::Nested(_) => 1,
        Matcher::Closer(_, pieces) => pieces.iter().map(width).sum(),
    }
}

fn outcome(
    state: &State,
    class: usize,
    lexicon: &Lexicon,
    union: &Union,
    workspace: &Workspace<'_>,
    numbering: &mut Numbering,
) -> Outcome {
    let (mut outcome, mut terminals, mut shapes) = (Outcome::default(), Vec::new(), Vec::new());
    for edge in state.moves.iter().filter(|edge| workspace.classes(edge.guard).contains(class)) {
        let MoveKind::Close(label) = edge.kind else { continue };
        match union.marks[label.0] {
            Mark::Triggers(irregular) => outcome.triggers.push(irregular),
            Mark::EndsSegment => outcome.has_shape = true,
            Mark::Matches(lexeme) => {
                outcome.has_shape = true;
                match lexicon.lexemes[lexeme.0].kind {
                    LexemeKind::Terminal(_) => terminals.push(lexeme),
                    LexemeKind::Skipped(..) => _ = outcome.skipped.get_or_insert(lexeme),
                    LexemeKind::Shape => shapes.push(LexemeId(lexeme.0 + 1)),
                }
            }
        }
    }
    let is_lost = |lexeme: &LexemeId| {
        matches!(lexicon.lexemes[lexeme.0].kind, LexemeKind::Terminal(_)) && !terminals.contains(lexeme)
    };
    Outcome { is_reserved: shapes.iter().any(is_lost), terminal: numbering.kind_of(terminals), ..outcome }
}
