//! Errors and warnings, and the places that they point to.

use std::fmt::Display;
use std::path::PathBuf;

use proc_macro2::Span;

use super::Lint;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId(pub usize);

#[derive(Clone, Copy, Debug)]
pub enum Site {
    Tokens {
        first: Span,
        last: Span,
    },
    /// The use of a rule with parameters, with an index into [`Diagnostics::instances`].
    Use {
        first: Span,
        last: Span,
        instance: usize,
    },
    /// A byte offset in a file's decoded text.
    File {
        file: FileId,
        offset: usize,
    },
}

impl Site {
    /// A span for generated code that stands for what is written here.
    pub fn span(self) -> Span {
        match self {
            Self::Tokens { first, .. } | Self::Use { first, .. } => first,
            Self::File { .. } => Span::call_site(),
        }
    }
}

impl From<Span> for Site {
    fn from(span: Span) -> Self {
        Self::Tokens { first: span, last: span }
    }
}

#[derive(Debug)]
pub struct Diagnostic {
    pub first: Span,
    pub last: Span,
    pub message: String,
}

/// What is to be said about a file's rule, if a start rule turns out to reach it.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub site: Site,
    pub message: String,
    pub is_error: bool,
}

impl Doubt {
    pub fn warning(site: Site, message: impl Into<String>) -> Self {
        Self { site, message: message.into(), is_error: false }
    }

    pub fn error(site: Site, message: impl Into<String>) -> Self {
        Self { is_error: true, ..Self::warning(site, message) }
    }
}

#[derive(Debug)]
pub struct SourceFile {
    /// The path as the `include` line gives it.
    pub name: String,
    pub path: PathBuf,
    pub text: String,
    /// The span of the path in the macro's input.
    pub span: Span,
}

impl SourceFile {
    /// The file, line and column of an offset.
    fn position(&self, offset: usize) -> String {
        let before = &self.text[..offset];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("{}:{}:{column}", self.name.escape_debug(), before.matches('\n').count() + 1)
    }

    /// The line around an offset, with a caret under it.
    fn excerpt(&self, offset: usize) -> String {
        const REACH: usize = 72;
        let shown = |c: char| {
            if c.is_whitespace() {
                ' '
            } else if c.is_control() {
                char::REPLACEMENT_CHARACTER
            } else {
                c
            }
        };
        let on_line = |&c: &char| c != '\n';
        let before: Vec<char> = self.text[..offset].chars().rev().take_while(on_line).take(REACH).collect();
        let after = self.text[offset..].chars().take_while(on_line).take(REACH);
        let line: String = before.iter().rev().copied().chain(after).map(shown).collect();
        format!("  | {}\n  | {}^", line.trim_end(), " ".repeat(before.len()))
    }
}

/// More errors than this help nobody, and each costs time.
const MOST_ERRORS: usize = 100;

#[derive(Debug, Default)]
pub struct Diagnostics {
    pub files: Vec<SourceFile>,
    /// Each use of a rule with parameters, as messages name it.
    pub instances: Vec<String>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<(Lint, Diagnostic)>,
}

impl Diagnostics {
    pub fn error(&mut self, site: impl Into<Site>, message: impl Into<String>) {
        if self.is_full() {
            return;
        }
        // A mistake in a rule with parameters, or in an argument, is met in each copy.
        let error = self.locate(site.into(), message.into());
        let is_same = |known: &Diagnostic| {
            known.message == error.message && format!("{:?}", known.first) == format!("{:?}", error.first)
        };
        if self.instances.is_empty() || !self.errors.iter().any(is_same) {
            self.errors.push(error);
        }
    }

    /// Reports `List<X>`, at its first place only, as one habit is to blame for all.
    pub fn angle_brackets(&mut self, site: Site, name: impl Display, inside: impl Display) {
        const CAUSE: &str = "parameters and arguments go in round brackets";
        if !self.errors.iter().any(|error| error.message.starts_with(CAUSE)) {
            self.error(site, format!("{CAUSE}; write `{name}({inside})`"));
        }
    }

    pub fn warn(&mut self, lint: Lint, site: Site, message: String) {
        if self.warnings.len() < MOST_ERRORS {
            self.warnings.push((lint, self.locate(site, message)));
        }
    }

    /// Turns some of the warnings into errors.
    pub fn deny(&mut self, is_denied: impl Fn(Lint) -> bool) {
        self.errors.extend(self.warnings.extract_if(.., |(lint, _)| is_denied(*lint)).map(|(_, warning)| warning));
    }

    pub fn is_full(&self) -> bool {
        self.errors.len() >= MOST_ERRORS
    }

    /// Where a site is, for a message about another one.
    pub fn describe(&self, site: Site) -> String {
        match site {
            Site::Tokens { .. } | Site::Use { .. } => "the macro".to_owned(),
            Site::File { file, offset } => self.files[file.0].position(offset),
        }
    }

    /// The compiler cannot point into a file, so the message does, and the span is the `include`'s.
    fn locate(&self, site: Site, message: String) -> Diagnostic {
        match site {
            Site::Tokens { first, last } => Diagnostic { first, last, message },
            Site::Use { first, last, instance } => {
                let used = format!("`{}`", self.instances[instance]);
                Diagnostic {
                    first,
                    last,
                    message: if message.contains(&used) { message } else { format!("in {used}: {message}") },
                }
            }
            Site::File { file, offset } => {
                let file = &self.files[file.0];
                let message = format!("{}: {message}\n{}", file.position(offset), file.excerpt(offset));
                Diagnostic { first: file.span, last: file.span, message }
            }
        }
    }
}
