//! Unger's method: try each production with each way to cut the text, and remember the results.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};
use core::ops::Range;

use super::Error;
use super::error::Steps;
use super::source::{Productions, characters, verdict};
use crate::Grammar;
use crate::tables::SourceSymbol as Symbol;
use crate::text::{RuleName, join};

const LONGEST_INPUT: usize = 100;
const MOST_STEPS: usize = 5_000_000;

/// A rule, and the start and end of the text that it should derive.
type Question = (u32, usize, usize);

/// Searches from the top for all ways in which the start rule derives `text`.
///
/// # Errors
///
/// If the grammar has an empty production, a cycle, or a construct with no textbook meaning, or if
/// `text` is not UTF-8, or has more than 100 characters, or takes more than 5 million steps.
pub fn unger(grammar: &Grammar, text: impl AsRef<[u8]>) -> Result<UngerSearch, Error> {
    let productions = Productions::of(grammar)?;
    let text = characters(text.as_ref(), LONGEST_INPUT)?;
    check_grammar(productions)?;

    let mut steps = Steps::up_to(MOST_STEPS);
    let mut answers = BTreeMap::new();
    let mut cuts: Vec<Cut> = Vec::new();
    // Each open question has its own range of `cuts`, and those of it that are still to be tried.
    let mut open: Vec<(Question, usize, Range<usize>)> = Vec::new();
    let mut asked = Some((productions.start, 0, text.len()));
    loop {
        if let Some(question) = asked.take() {
            let first = cuts.len();
            list_cuts(productions, question, &mut cuts, &mut steps)?;
            open.push((question, first, first..cuts.len()));
        }
        let Some((question, first, untried)) = open.last_mut() else { break };
        if untried.start == untried.end {
            answers.insert(*question, cuts[*first..untried.end].iter().any(Cut::succeeded));
            open.pop();
            continue;
        }
        match cuts[untried.start].try_with(&text, &answers) {
            Ok(succeeded) => {
                cuts[untried.start].succeeded = succeeded;
                untried.start += 1;
            }
            Err(needed) => asked = Some(needed),
        }
    }
    Ok(UngerSearch { accepted: answers[&(productions.start, 0, text.len())], text, cuts })
}

/// Without empty productions a part is shorter than the whole, unless it is the only one. So only
/// unit productions can form a cycle.
fn check_grammar(productions: Productions) -> Result<(), Error> {
    let rules_in = |symbols: &'static [Symbol]| {
        symbols.iter().filter_map(|&symbol| if let Symbol::Rule(rule) = symbol { Some(rule) } else { None })
    };
    let mut reached = alloc::vec![productions.start];
    let mut is_reached = alloc::vec![false; productions.rules().len()];
    is_reached[productions.start as usize] = true;
    let mut next = 0;
    while let Some(rule) = reached.get(next).map(|&rule| productions.rule(rule)) {
        next += 1;
        if rule.productions.iter().any(|symbols| symbols.is_empty()) {
            return Err(Error::EmptyProduction(rule.name));
        }
        reached.extend(
            rule.productions
                .iter()
                .copied()
                .flat_map(rules_in)
                .filter(|&used| !core::mem::replace(&mut is_reached[used as usize], true)),
        );
    }

    let units = |rule: u32| {
        productions.rule(rule).productions.iter().copied().filter(|symbols| symbols.len() == 1).flat_map(rules_in)
    };
    // `Some(true)` while a rule is on the path, and `Some(false)` once it is done with.
    let mut is_on_path = alloc::vec![None; productions.rules().len()];
    let mut path = Vec::new();
    for root in reached {
        let mut entering = Some(root);
        loop {
            match entering.map(|rule| (rule, is_on_path[rule as usize])) {
                Some((rule, Some(true))) => return Err(Error::Cycle(productions.rule(rule).name)),
                Some((rule, None)) => {
                    is_on_path[rule as usize] = Some(true);
                    path.push((rule, units(rule)));
                }
                _ => {}
            }
            let Some((rule, rest)) = path.last_mut() else { break };
            entering = rest.next();
            if entering.is_none() {
                is_on_path[*rule as usize] = Some(false);
                path.pop();
            }
        }
    }
    Ok(())
}

/// Lists, for each production, the ways to cut the text into as many parts, none of them empty.
fn list_cuts(
    productions: Productions,
    (rule, start, end): Question,
    cuts: &mut Vec<Cut>,
    steps: &mut Steps,
) -> Result<(), Error> {
    for (alternative, symbols) in
        productions.rule(rule).productions.iter().enumerate().filter(|(_, symbols)| symbols.len() <= end - start)
    {
        let parts = symbols.len();
        let mut bounds: Vec<usize> = (start..start + parts).chain([end]).collect();
        loop {
            steps.take(parts + 1)?;
            cuts.push(Cut { productions, rule, alternative, bounds: bounds.clone(), succeeded: false });
            // The last bound that has room moves on by one, and those after it follow close behind.
            let Some(moved) = (1..parts).rev().find(|&index| bounds[index] + parts - index < end) else { break };
            bounds[moved] += 1;
            (moved + 1..parts).for_each(|index| bounds[index] = bounds[index - 1] + 1);
        }
    }
    Ok(())
}

/// One way to share a stretch of the input among the symbols of a production.
#[derive(Clone, Debug)]
pub struct Cut {
    productions: Productions,
    rule: u32,
    alternative: usize,
    /// Where each part starts, and where the last one ends.
    bounds: Vec<usize>,
    succeeded: bool,
}

impl Cut {
    /// The name of the rule.
    pub fn rule(&self) -> &'static str {
        self.productions.rule(self.rule).name
    }

    /// Which of the rule's productions was tried, from 0.
    pub fn alternative(&self) -> usize {
        self.alternative
    }

    /// The characters given to each symbol.
    pub fn parts(&self) -> impl Iterator<Item = Range<usize>> {
        self.bounds.windows(2).map(|bounds| bounds[0]..bounds[1])
    }

    /// Whether each symbol derives its part.
    pub fn succeeded(&self) -> bool {
        self.succeeded
    }

    fn symbols(&self) -> &'static [Symbol] {
        self.productions.rule(self.rule).productions[self.alternative]
    }

    /// Checks the parts from the left, as far as the first that fails or has no answer yet.
    fn try_with(&self, text: &[char], answers: &BTreeMap<Question, bool>) -> Result<bool, Question> {
        for (&symbol, part) in self.symbols().iter().zip(self.parts()) {
            let derives = match symbol {
                Symbol::Rule(rule) => {
                    *answers.get(&(rule, part.start, part.end)).ok_or((rule, part.start, part.end))?
                }
                Symbol::Terminal(terminal) => {
                    let expected = self.productions.terminal(terminal).characters;
                    expected.len() == part.len()
                        && expected.iter().zip(&text[part]).all(|(expected, &found)| expected.matches(found))
                }
            };
            if !derives {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// What Unger's method tried. It displays the cuts under the question that they answer, and the verdict.
#[derive(Clone, Debug)]
pub struct UngerSearch {
    text: Vec<char>,
    cuts: Vec<Cut>,
    accepted: bool,
}

impl UngerSearch {
    /// Whether the input is a sentence.
    pub fn accepted(&self) -> bool {
        self.accepted
    }

    /// Every cut tried, each once. Those of one rule and stretch stand together, the whole input's first.
    pub fn cuts(&self) -> &[Cut] {
        &self.cuts
    }

    /// A bar in the text must not look like a cut.
    fn shown(&self, part: Range<usize>) -> String {
        String::from_iter(&self.text[part]).escape_debug().to_string().replace('|', "\\|")
    }
}

impl Display for UngerSearch {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let question = |cut: &Cut| (cut.rule, cut.bounds[0], cut.bounds[cut.bounds.len() - 1]);
        for cuts in self.cuts.chunk_by(|a, b| question(a) == question(b)) {
            let (name, (_, start, end)) = (RuleName(cuts[0].rule()), question(&cuts[0]));
            writeln!(f, "{name} over {start}..{end}")?;
            for cut in cuts {
                write!(f, "  {:8}  {name} → ", if cut.succeeded { "succeeds" } else { "fails" })?;
                join(f, cut.symbols().iter().map(|&symbol| cut.productions.written(symbol)), " ")?;
                f.write_str("  on  ")?;
                join(f, cut.parts().map(|part| self.shown(part)), "|")?;
                writeln!(f)?;
            }
        }
        f.write_str(verdict(self.accepted))
    }
}
