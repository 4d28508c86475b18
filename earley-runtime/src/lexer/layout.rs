//! Follows lines and their indentation, as Python's reference defines them.
//!
//! `if a:⏎··b⏎c` is read as `if a : NEWLINE INDENT b NEWLINE DEDENT c`. The three *marks* have no text. This
//! file keeps the stack of open levels, and says which mark is due. [`lines`](super::lines) reads the text.

use alloc::vec::Vec;

use crate::error::Found;
use crate::tables::{LineRole, Mark};

const TAB_STOP: u64 = 8;

/// A depth is clear only if it compares alike by both measures, whatever a tab is worth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Width {
    columns: u64,
    characters: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Level {
    width: Width,
    /// A second width that recovery lets pass for it, so that a misplaced stretch of lines is one error.
    tolerated: Width,
}

impl Level {
    fn new(width: Width) -> Self {
        Self { width, tolerated: width }
    }
}

/// How far a logical line has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Line {
    /// It may yet turn out to hold only skipped text.
    #[default]
    Blank,
    /// A terminal comes next, after the marks for its indentation.
    Opening,
    Begun,
}

/// What the reader is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Intent {
    #[default]
    Reading,
    /// To see what may follow, so the end of the text closes nothing.
    Peeking,
    /// To delete what comes next, so no mark can stand and a terminal changes nothing.
    Deleting,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    outer: Vec<Level>,
    innermost: Level,
    pub(super) line: Line,
    indentation: Width,
    /// Whether the physical line has more than blanks so far.
    pub(super) has_text: bool,
    open_brackets: u64,
    pub intent: Intent,
    /// Why the reader is stuck, if the layout is to blame.
    pub(super) refused: Option<Found>,
}

pub(super) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// It looks at a word at a time.
#[inline]
fn leading_spaces(text: &[u8]) -> usize {
    let (words, rest) = text.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        let others = u64::from_le_bytes(word) ^ u64::from_le_bytes([b' '; 8]);
        if others != 0 {
            return 8 * index + others.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|&&byte| byte == b' ').count()
}

impl Layout {
    /// Starts again, and keeps the buffer.
    pub(super) fn clear(&mut self) {
        self.outer.clear();
        *self = Self { outer: core::mem::take(&mut self.outer), ..Self::default() };
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.outer[..])
    }

    pub(super) fn is_in_brackets(&self) -> bool {
        self.open_brackets > 0
    }

    /// Passes the blanks that `text` begins with, and says how many they are.
    pub(super) fn pass_blanks(&mut self, text: &[u8]) -> usize {
        let mut rest = text;
        loop {
            let (spaces, Width { columns, characters }) = (leading_spaces(rest), self.indentation);
            rest = &rest[spaces..];
            let (columns, characters) = (columns + spaces as u64, characters + spaces as u64);
            let next = rest.first().copied().filter(u8::is_ascii_whitespace);
            self.has_text &= !next.is_some_and(is_break);
            self.indentation = match next {
                _ if self.has_text => self.indentation,
                None => Width { columns, characters },
                Some(b'\t') => Width { columns: (columns + 1).next_multiple_of(TAB_STOP), characters: characters + 1 },
                Some(_) => Width::default(),
            };
            if next.is_none() {
                return text.len() - rest.len();
            }
            rest = &rest[1..];
        }
    }

    #[inline]
    pub fn count_bracket(&mut self, role: LineRole) {
        match role {
            LineRole::Opener => self.open_brackets += 1,
            LineRole::Closer => self.open_brackets = self.open_brackets.saturating_sub(1),
            _ => {}
        }
    }

    /// The next mark before the first terminal of a line, or what is wrong with its indentation.
    pub(super) fn due_at_opening(&self) -> Result<Option<Mark>, Found> {
        let (own, innermost) = (self.indentation, self.innermost.width);
        let is_own = |level: &Level| level.width == own || level.tolerated == own;
        if is_own(&self.innermost) {
            Ok(None)
        } else if self.outer.iter().rev().any(is_own) {
            Ok(Some(Mark::Dedent))
        } else if own.columns > innermost.columns && own.characters > innermost.characters {
            Ok(Some(Mark::Indent))
        } else if own.columns >= innermost.columns || self.outer.iter().any(|it| it.width.columns == own.columns) {
            Err(Found::MixedTabs)
        } else {
            Err(Found::UnmatchedDedent)
        }
    }

    pub(super) fn due_at_end(&self) -> Option<Mark> {
        match self.line {
            _ if self.is_in_brackets() || self.intent != Intent::Reading => None,
            Line::Begun => Some(Mark::Newline),
            _ => (!self.outer.is_empty()).then_some(Mark::Dedent),
        }
    }

    pub(super) fn take(&mut self, mark: Mark) {
        match mark {
            Mark::Newline => self.line = Line::Blank,
            Mark::Indent => self.outer.push(core::mem::replace(&mut self.innermost, Level::new(self.indentation))),
            Mark::Dedent => self.innermost = self.outer.pop().unwrap_or(self.innermost),
        }
    }

    /// For a mark that recovery inserts. A block then opens at the depth of the one around it.
    pub fn insert(&mut self, mark: Mark) {
        match mark {
            Mark::Newline => {}
            Mark::Indent => self.outer.push(self.innermost),
            Mark::Dedent => self.take(mark),
        }
    }

    /// Goes on as if what was refused were not there, and says how many bytes that takes.
    pub fn ignore_refused(&mut self) -> Option<usize> {
        let refused = self.refused.take()?;
        match refused {
            Found::LineEnd => self.has_text = false,
            _ => self.innermost.tolerated = self.indentation,
        }
        Some(refused.width())
    }
}
