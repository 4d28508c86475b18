//! Makes an error one that `miette` can draw.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::ToString;
use core::fmt::Display;

use miette::{Diagnostic, LabeledSpan};

use super::{Error, ErrorKind};

/// An error holds no input, so give its report one, as in `Report::new(error).with_source_code(input)`.
impl Diagnostic for Error {
    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        (!self.repair().is_empty()).then(|| Box::new(self.repair()) as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let text = match self.expected() {
            _ if self.kind() == ErrorKind::Action => "in this text".to_string(),
            [] => "the parser gave up here".to_string(),
            [only] => format!("expected {only:?}"),
            [first, ..] => format!("expected {first:?}, for one"),
        };
        let own = LabeledSpan::new_primary_with_span(Some(text), self.span());
        let opener = self.opener().filter(|opener| opener.start != self.offset());
        Some(Box::new([own].into_iter().chain(opener.map(|span| LabeledSpan::at(span, "still open")))))
    }
}
