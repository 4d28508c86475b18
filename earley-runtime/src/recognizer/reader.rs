//! Recognizes what a reader delivers.

use core::fmt::{self, Display, Formatter};
use std::io::{self, Read};

use super::Recognizer;
use crate::error::Error;

const BUFFER_SIZE: usize = 64 * 1024;

/// Why [`Grammar::recognize_reader`](crate::Grammar::recognize_reader) failed.
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError {
    /// Reading failed. All that was read before could still begin a sentence.
    Io(io::Error),
    /// The input is not a sentence, or passes a limit.
    Parse(Error),
}

impl Display for ReadError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(f, "cannot read the input: {error}"),
            Self::Parse(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for ReadError {}

pub(crate) fn recognize_reader(mut recognizer: Recognizer, reader: &mut dyn Read) -> Result<(), ReadError> {
    let mut buffer = alloc::vec![0; BUFFER_SIZE];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return recognizer.finish().map_err(ReadError::Parse),
            Ok(length) => match recognizer.feed(&buffer[..length]) {
                Err(error) if recognizer.has_named_the_fault() => return Err(ReadError::Parse(error)),
                _ => {}
            },
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(recognizer.feed([]).map_or_else(ReadError::Parse, |()| ReadError::Io(error))),
        }
    }
}
