//! A stream too long for the ordinary tests, which run unoptimised.

#[path = "../../../examples/json/grammar.rs"]
mod json_grammar;

#[test]
fn offsets_and_lines_past_4_gib() {
    const CHUNKS: usize = 4_100;
    let line = format!("{}1,\n", " ".repeat((1 << 20) - 3));
    let mut recognizer = json_grammar::json::GRAMMAR.recognizer();
    recognizer.feed("[").unwrap();
    (0..CHUNKS).for_each(|_| recognizer.feed(&line).unwrap());
    let error = recognizer.feed(" ]").unwrap_err();
    assert_eq!((error.stream_offset(), error.line(), error.column()), (((CHUNKS as u64) << 20) + 2, CHUNKS + 1, 2));
    assert_eq!(error.offset() as u64, error.stream_offset().min(usize::MAX as u64));
}
