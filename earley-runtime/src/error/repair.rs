//! What recovery did about an error.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::Range;

use super::Snippet;

/// What [recovery](crate::Grammar::recover) deleted and inserted at one place.
///
/// It displays as `insert ")"`, as `delete "end"`, or as `delete "]", insert ")"`.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Repair {
    span: Range<usize>,
    deleted: Option<Snippet>,
    inserted: Vec<Cow<'static, str>>,
}

pub(super) static NO_REPAIR: Repair = Repair { span: 0..0, deleted: None, inserted: Vec::new() };

impl Repair {
    pub(crate) fn new(span: Range<usize>, deleted: Option<&[u8]>, inserted: Vec<Cow<'static, str>>) -> Self {
        Self { span, deleted: deleted.map(Snippet::new), inserted }
    }

    /// The bytes that were deleted, or else an empty span where something was inserted.
    ///
    /// It may lie a few terminals before the error, where the slip showed only later.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What was inserted, in order: tokens by name, and other text in quotes.
    pub fn inserted(&self) -> impl ExactSizeIterator<Item = &str> {
        self.inserted.iter().map(|name| &**name)
    }

    /// Whether nothing was repaired, as for every error that does not come from recovery.
    pub fn is_empty(&self) -> bool {
        self.deleted.is_none() && self.inserted.is_empty()
    }
}

impl Display for Repair {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const MOST_SHOWN: usize = 8;
        let mut verb = "insert";
        if let Some(deleted) = &self.deleted {
            // Only the terminals of indentation have no text.
            if self.span.is_empty() { f.write_str("ignore the indentation") } else { write!(f, "delete {deleted}") }?;
            verb = ", insert";
        }
        for name in self.inserted().take(MOST_SHOWN) {
            write!(f, "{} {name}", core::mem::take(&mut verb))?;
        }
        match self.inserted.len().saturating_sub(MOST_SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

impl Debug for Repair {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Repair({self} at {:?})", self.span)
    }
}
