//! Input in chunks, and checkpoints.

use super::MEGABYTE;
use crate::inputs;
use crate::json_grammar::json;
use crate::race::{Benchmark, TimedParser};

const CHUNK: usize = 64 * 1024;

pub fn run(benchmark: &mut Benchmark) {
    let document = inputs::json(MEGABYTE);
    let copies = 1_000_000_000_usize.div_ceil(document.len() + 1);
    let length = copies * (document.len() + 1) + 3;
    let whole =
        |name, input: String| TimedParser::new(name, input.len(), move || json::GRAMMAR.recognize(&input).unwrap());

    benchmark.race("Stream 1 GB of JSON", "B", || {
        let input: &str = format!("[{}0]", format!("{document},").repeat(copies)).leak();
        let streamed = move || {
            let mut recognizer = json::GRAMMAR.recognizer();
            input
                .as_bytes()
                .chunks(CHUNK)
                .try_for_each(|chunk| recognizer.feed(chunk))
                .and_then(|()| recognizer.finish())
                .unwrap();
        };
        vec![
            TimedParser::new("one call", length, move || json::GRAMMAR.recognize(input).unwrap()),
            TimedParser::new("64 KiB chunks", length, streamed),
        ]
    });

    benchmark.race("Try a byte of JSON and take it back", "B", || {
        let mut recognizer = json::GRAMMAR.recognizer();
        recognizer.feed(r#"{"sizes": [[1, 2], [3"#).unwrap();
        let bytes = b"0,].e 7\n".repeat(1000);
        let tries = TimedParser::new("checkpoint, feed, rollback", bytes.len(), move || {
            for &byte in &bytes {
                let checkpoint = recognizer.checkpoint();
                recognizer.feed([byte]).unwrap();
                recognizer.rollback(&checkpoint).unwrap();
            }
        });
        vec![whole("a byte in bulk", document.clone()), tries]
    });
}
