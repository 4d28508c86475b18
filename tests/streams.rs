//! Chunks, readers, prediction and checkpoints.

mod support;

use std::io::{self, Read};

use earley_runtime::{Found, Grammar, ReadError, Recognizer, grammar};
use support::JSON;

/// Delivers one byte at a time, with an interruption before each, and then `end`.
struct Trickle<'a> {
    bytes: &'a [u8],
    interrupts: bool,
    end: Option<io::ErrorKind>,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupts = !self.interrupts;
        match self.end {
            _ if self.interrupts => Err(io::ErrorKind::Interrupted.into()),
            Some(kind) if self.bytes.is_empty() => Err(kind.into()),
            _ => self.bytes.read(&mut buffer[..1]),
        }
    }
}

#[test]
fn a_reader_gives_the_errors_of_one_call() {
    let inputs: [&[u8]; 8] = [
        b"[1]",
        "[\"é\",\n 日]".as_bytes(),
        b"[1,",
        b"\"\xE6\x97",
        b"\xEF\xBB\xBF1",
        b"\xFF\xFE1\0",
        b"[\x001\0]\0",
        b"[\xE6\x97",
    ];
    for bytes in inputs {
        let outcome = JSON.recognize_reader(Trickle { bytes, interrupts: false, end: None });
        let outcome =
            outcome.map_err(|error| if let ReadError::Parse(error) = error { error } else { panic!("{error}") });
        assert_eq!(outcome, JSON.recognize(bytes));
    }
}

#[test]
fn io_errors_are_kept_apart() {
    let failing =
        |bytes| JSON.recognize_reader(Trickle { bytes, interrupts: false, end: Some(io::ErrorKind::TimedOut) });
    assert!(matches!(failing(b"[1, "), Err(ReadError::Io(error)) if error.kind() == io::ErrorKind::TimedOut));
    assert!(matches!(failing(b"[1}"), Err(ReadError::Parse(error)) if error.offset() == 2));
}

#[test]
fn a_failure_stands_until_a_reset() {
    let mut recognizer = JSON.recognizer();
    assert_eq!(recognizer.feed(b"[\xC3").unwrap_err().found(), Some(Found::PartialChar(0xC3)));
    assert_eq!(recognizer.feed(b"\xA9]"), JSON.recognize("[é]"));
    assert!(recognizer.finish().is_err() && !recognizer.is_complete() && recognizer.next_bytes().is_empty());
    recognizer.reset();
    assert_eq!(recognizer.feed("1").and_then(|()| recognizer.finish()), Ok(()));
    assert_eq!(recognizer.feed("2").and_then(|()| recognizer.finish()), Ok(()));
}

static COMMANDS: Grammar =
    grammar! { Command ::= "status" | "stash " Name | "stop" ("é" | "è"); #[token] Name ::= ['a'..='z']+; };

fn after(text: &str) -> Recognizer {
    let mut recognizer = COMMANDS.recognizer();
    recognizer.feed(text).unwrap();
    recognizer
}

#[test]
fn completions() {
    assert_eq!(
        after("sta").expected().iter().map(|it| (it.literal(), it.remainder())).collect::<Vec<_>>(),
        [(Some("status"), Some("tus")), (Some("stash "), Some("sh "))]
    );
    assert_eq!(after("stash ").expected(), ["Name"]);
    assert!(after("status").expected()[0].is_end());
    assert_eq!(after("st").next_bytes().iter().collect::<Vec<_>>(), b"ao");
}

#[test]
fn forced_text() {
    for (text, forced) in
        [("", &b"st"[..]), ("st", b""), ("stas", b"h "), ("sto", b"p\xC3"), ("stat", b"us"), ("stash a", b"")]
    {
        let mut recognizer = after(text);
        let before = recognizer.next_bytes();
        assert_eq!(recognizer.forced(), forced, "{text:?}");
        assert_eq!(recognizer.next_bytes(), before);
    }
}

#[test]
fn the_longest_prefix_frames_messages() {
    assert_eq!(JSON.longest_prefix("[1] {\"a\""), Ok(4));
    assert_eq!(JSON.longest_prefix("12.x"), Ok(2));
    assert!(JSON.longest_prefix("{\"a\"").unwrap_err().is_incomplete());
    assert_eq!(JSON.longest_prefix("[}").unwrap_err().offset(), 1);
}

#[test]
fn stale_and_foreign_checkpoints_are_refused() {
    let mut recognizer = after("st");
    let outer = recognizer.checkpoint();
    recognizer.feed("a").unwrap();
    let inner = recognizer.checkpoint();
    assert!(recognizer.clone().rollback(&outer).is_err() && after("st").rollback(&outer).is_err());
    for _ in 0..2 {
        assert!(recognizer.feed("?").is_err());
        assert_eq!(recognizer.rollback(&inner), Ok(()));
    }
    assert_eq!(recognizer.rollback(&outer), Ok(()));
    let _newer = recognizer.checkpoint();
    assert!(recognizer.rollback(&inner).is_err());
    recognizer.reset();
    assert!(recognizer.rollback(&outer).is_err());
}

#[test]
fn a_recognizer_moves_between_threads() {
    let mut recognizer = after("stat");
    let checkpoint = recognizer.checkpoint();
    assert!(
        std::thread::spawn(move || recognizer.rollback(&checkpoint).is_ok() && recognizer.feed("us").is_ok())
            .join()
            .unwrap()
    );
}
