//! Looks for an ambiguous sentence among random ones, and makes it short.

use alloc::vec::Vec;

use crate::generate::Generator;
use crate::{Grammar, TreeCount};

/// The budgets of the sentences go round, from the shortest one's length to so many bytes more.
const SPARE_BYTES: [usize; 8] = [2, 4, 8, 12, 16, 32, 64, 128];
/// Far more than such a sentence needs, unless it is very ambiguous, and then a shorter one is too.
const STEPS_PER_BYTE: u64 = 100_000;
const LONGEST_CUT: usize = 32;
/// How many parses may go into making one sentence shorter.
const MOST_CUTS: usize = 4_000;

pub(crate) fn find(grammar: &Grammar, attempts: usize, random: &mut dyn FnMut() -> u64) -> Option<Vec<u8>> {
    let shortest = grammar.tables.recognizer.shortest(grammar.entry()) as usize;
    let (mut best, mut found): (Option<Vec<u8>>, usize) = (None, 0);
    let (mut generator, mut spares) = (Generator::new(grammar), Vec::from(SPARE_BYTES));
    for attempt in 0..attempts {
        let Some(index) = attempt.checked_rem(spares.len()) else { break };
        let Some(sentence) = generator.sentence(shortest + spares[index], random) else {
            // To find that nothing fits takes long.
            spares.remove(index);
            continue;
        };
        if is_ambiguous(grammar, &sentence) {
            best = best.into_iter().chain([shortened(grammar, sentence)]).min_by_key(Vec::len);
            found += 1;
        }
        if found == SPARE_BYTES.len() {
            break;
        }
    }
    best
}

fn is_ambiguous(grammar: &Grammar, text: &[u8]) -> bool {
    let work = grammar.limits.work(text.len() as u64).min(STEPS_PER_BYTE * (1 + text.len() as u64));
    grammar
        .with_limits(grammar.limits.with_work(work, 0))
        .forest(text)
        .is_ok_and(|forest| forest.count() > TreeCount::Exact(1))
}

/// Cuts out stretches, the longest first, for as long as it stays ambiguous.
fn shortened(grammar: &Grammar, mut sentence: Vec<u8>) -> Vec<u8> {
    let mut cuts_left = MOST_CUTS;
    loop {
        let before = sentence.len();
        for length in (1..=LONGEST_CUT).rev() {
            let mut start = 0;
            while start + length <= sentence.len() && cuts_left > 0 {
                cuts_left -= 1;
                let shorter = [&sentence[..start], &sentence[start + length..]].concat();
                if is_ambiguous(grammar, &shorter) { sentence = shorter } else { start += 1 }
            }
        }
        if sentence.len() == before {
            return sentence;
        }
    }
}
