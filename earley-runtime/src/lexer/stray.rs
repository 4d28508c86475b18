//! Says how much text goes together where no terminal can stand, so that recovery deletes it as one.

use super::Lexicon;
use super::judge::Choosy;
use super::scan::Scan;
use crate::error::{Exceeded, Limits};
use crate::text::word_length;

/// How far past a broken string its closing quote is sought.
const QUOTE_REACH: usize = 256;

impl Lexicon {
    /// The length of what `text`, which is not empty, begins with: a terminal, whole or broken, a word or a character.
    pub fn stray_length(self, text: &[u8], limits: Limits) -> Result<usize, Exceeded> {
        let mut scan = Scan::new(self);
        scan.run(text, true, &mut Choosy::new(self, limits))?;
        let (length, reach) = (scan.longest().map_or(0, |(_, length)| length), scan.reach());
        if reach <= length {
            return Ok(if length > 0 { length } else { word_length(text) });
        }
        // A string with a bad escape goes on to its closing quote.
        let quote = text[..reach].iter().find(|byte| matches!(byte, b'"' | b'\''));
        let mut line = text[reach..].iter().take(QUOTE_REACH).take_while(|&&byte| byte != b'\n');
        Ok(line.position(|byte| Some(byte) == quote).map_or(reach.max(word_length(text)), |at| reach + at + 1))
    }
}
