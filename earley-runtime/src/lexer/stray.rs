//! Says how much text goes together where no terminal can stand, so that recovery deletes it as one.

use super::Lexicon;
use super::judge::Judge;
use super::scan::Scan;
use crate::error::{Exceeded, Limits, Meter};
use crate::tables::{Kind, LexState, ListId};
use crate::text::word_length;

/// Lets all stand but the terminals that can begin with a blank. Those, like the text of a template, match anything.
struct Choosy {
    lexicon: Lexicon,
    catch_alls: ListId,
    meter: Meter,
}

impl Judge for Choosy {
    fn can_stand(&mut self, kind: Kind) -> bool {
        let lexer = self.lexicon.lexer;
        lexer.is_skipped(kind) || lexer.list(self.catch_alls).all(|it| it != kind.0 || lexer.bracket(kind).is_some())
    }

    fn limits(&self) -> Limits {
        self.meter.limits
    }

    fn spend(&mut self, length: usize, work: u64, memory: usize) -> Result<(), Exceeded> {
        self.meter.work += work;
        self.meter.check(length as u64, memory)
    }
}

/// How far past a broken string its closing quote is sought.
const QUOTE_REACH: usize = 256;

impl Lexicon {
    /// The length of what `text`, which is not empty, begins with: a terminal, whole or broken, a word or a character.
    pub fn stray_length(self, text: &[u8], limits: Limits) -> Result<usize, Exceeded> {
        let after_blank = self.lexer.next(LexState::START, self.alphabet().class_of_byte(b' '));
        let catch_alls = after_blank.map_or(ListId::EMPTY, |state| self.lexer.prospects(state));
        let mut scan = Scan::new(self);
        scan.run(text, true, &mut Choosy { lexicon: self, catch_alls, meter: Meter::new(limits) })?;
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
