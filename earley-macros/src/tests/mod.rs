//! Tests that compile grammars as they run: random ones, under every setting, and arbitrary input.
//!
//! They live here because a macro crate can export nothing but macros.

mod ambiguity;
mod dialects;
mod files;
mod fuzz;
mod indentation;
mod language;
mod language_oracle;
mod lexing_oracle;
mod limits;
mod load;
mod longest_match;
mod mutants;
mod patterns;
mod random;
mod recovery;
mod streams;
mod textbook;
mod tree_oracle;
mod trees;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::automata::Settings;

/// All optimisations on, each one off, and all off.
fn all_settings() -> Vec<Settings> {
    let tuned = Settings::TUNED;
    let plain = Settings {
        determinizes: false,
        merges_wide_states: false,
        inlines: false,
        makes_loops: false,
        looks_ahead: false,
        has_one_item_loop: false,
        has_quick_lexer: false,
        uses_leo: false,
        shares_left_corners: false,
        chains_nodes: false,
        chooses_early: false,
        drops_outranked: false,
        is_greedy: false,
        most_moved: u32::MAX,
        merges_records: false,
        reclaim_slack: u32::MAX,
        most_dense: 0,
    };
    vec![
        tuned,
        Settings { determinizes: false, ..tuned },
        Settings { merges_wide_states: false, ..tuned },
        Settings { inlines: false, ..tuned },
        Settings { makes_loops: false, ..tuned },
        Settings { looks_ahead: false, ..tuned },
        Settings { has_one_item_loop: false, ..tuned },
        Settings { has_quick_lexer: false, ..tuned },
        Settings { uses_leo: false, ..tuned },
        Settings { merges_records: false, ..tuned },
        Settings { reclaim_slack: u32::MAX, ..tuned },
        Settings { shares_left_corners: false, ..tuned },
        Settings { chains_nodes: false, ..tuned },
        Settings { chooses_early: false, ..tuned },
        Settings { drops_outranked: false, ..tuned },
        Settings { is_greedy: false, ..tuned },
        Settings { most_moved: 0, ..tuned },
        Settings { most_dense: 0, ..tuned },
        // With calls left in place and eager reclaiming, short inputs reach all of the runtime.
        Settings {
            inlines: false,
            makes_loops: false,
            shares_left_corners: false,
            most_moved: 0,
            reclaim_slack: 0,
            ..tuned
        },
        plain,
    ]
}

fn number_from_environment(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

fn seed() -> u64 {
    number_from_environment("EARLEY_TEST_SEED").unwrap_or(1970)
}

/// Runs a seeded property. `test` says whether the case could be used, and most must be.
fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> bool) {
    let cases = cases * number_from_environment("EARLEY_TEST_SCALE").unwrap_or(1) as u32;
    let config = Config {
        cases,
        max_global_rejects: 4 * cases,
        rng_seed: RngSeed::Fixed(seed()),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config)
        .run(&strategy, |value| if test(value) { Ok(()) } else { Err(TestCaseError::reject("unusable")) });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// A small seeded source of bits: SplitMix64.
struct Bits(u64);

impl Bits {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
