//! Times parsers in turns, so that a noisy machine slows them all alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::memory;

const FEWEST_ROUNDS: usize = 3;
const TIME_PER_RACE: Duration = Duration::from_millis(1500);
/// A turn repeats a quick parser until this has passed, so that it runs with warm caches.
const TIME_PER_TURN: Duration = Duration::from_millis(20);

/// A parser with its input. Those of the same name are variants, of which the best counts.
pub struct TimedParser<'a> {
    name: String,
    /// How many bytes, or calls, one run is.
    units: usize,
    run: Box<dyn FnMut() + 'a>,
}

impl<'a> TimedParser<'a> {
    pub fn new<T>(name: &str, units: usize, mut run: impl FnMut() -> T + 'a) -> Self {
        Self { name: name.to_owned(), units, run: Box::new(move || drop(black_box(run()))) }
    }

    /// Checks that the parser accepts `input`, and rejects it with a stray character at the end.
    pub fn checked(name: &str, input: &'a str, mut accepts: impl FnMut(&str) -> bool + 'a) -> Self {
        assert!(accepts(input), "{name} rejects the input");
        assert!(!accepts(&format!("{input}\u{1}")), "{name} accepts a damaged input");
        Self::new(name, input.len(), move || accepts(black_box(input)))
    }
}

pub struct Outcome {
    pub name: String,
    pub nanoseconds_per_unit: f64,
    peak_memory: isize,
}

#[derive(Default)]
pub struct Benchmark {
    /// Only the workloads with this in their title run.
    pub only: String,
    pub results: Vec<(String, Vec<Outcome>)>,
}

impl Benchmark {
    pub fn wants(&self, title: &str) -> bool {
        title.contains(&self.only)
    }

    /// Prints each parser's best time for one `unit`, and how many times the first one's that is.
    pub fn race<'a>(&mut self, title: &str, unit: &str, parsers: impl FnOnce() -> Vec<TimedParser<'a>>) {
        if !self.wants(title) {
            return;
        }
        let outcomes = best_variants(time(parsers()));
        for (index, Outcome { name, nanoseconds_per_unit: time, peak_memory }) in outcomes.iter().enumerate() {
            let (title, ratio) = (if index == 0 { title } else { "" }, time / outcomes[0].nanoseconds_per_unit);
            let time = if *time < 1e5 { format!("{time:.2} ns") } else { format!("{:.3} ms", time / 1e6) };
            println!("| {title} | {name} | {time}/{unit} | {ratio:.2} | {} |", size(*peak_memory as u64));
        }
        self.results.push((title.to_owned(), outcomes));
    }
}

fn time(mut parsers: Vec<TimedParser<'_>>) -> Vec<Outcome> {
    let untimed = |timed: &mut TimedParser<'_>| Outcome {
        name: timed.name.clone(),
        nanoseconds_per_unit: f64::INFINITY,
        peak_memory: memory::measure(&mut timed.run).1.peak,
    };
    let mut outcomes: Vec<Outcome> = parsers.iter_mut().map(untimed).collect();
    let race = Instant::now();
    for _ in (0..).take_while(|&round| round < FEWEST_ROUNDS || race.elapsed() < TIME_PER_RACE) {
        for (timed, outcome) in parsers.iter_mut().zip(&mut outcomes) {
            let turn = Instant::now();
            while {
                let start = Instant::now();
                (timed.run)();
                outcome.nanoseconds_per_unit =
                    outcome.nanoseconds_per_unit.min(start.elapsed().as_nanos() as f64 / timed.units as f64);
                turn.elapsed() < TIME_PER_TURN
            } {}
        }
    }
    outcomes
}

fn best_variants(mut outcomes: Vec<Outcome>) -> Vec<Outcome> {
    outcomes.dedup_by(|next, kept| {
        if next.name == kept.name && next.nanoseconds_per_unit < kept.nanoseconds_per_unit {
            std::mem::swap(next, kept);
        }
        next.name == kept.name
    });
    outcomes
}

pub fn size(bytes: u64) -> String {
    match bytes {
        0..1_000 => format!("{bytes} B"),
        1_000..1_000_000 => format!("{:.1} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
