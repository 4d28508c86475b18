//! The productions as written, which only the textbook methods read.

/// The grammar as plain productions, for the textbook methods.
#[derive(Debug)]
pub struct Source {
    /// A construct of the grammar that productions cannot express.
    pub unsupported: Option<&'static str>,
    pub rules: &'static [SourceRule],
    pub terminals: &'static [SourceTerminal],
    /// Parallel to [`Tables::starts`](super::Tables::starts).
    pub starts: &'static [u32],
}

#[derive(Debug)]
pub struct SourceRule {
    pub name: &'static str,
    pub nullable: bool,
    pub productions: &'static [&'static [SourceSymbol]],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SourceSymbol {
    Rule(u32),
    Terminal(u32),
}

/// A literal that is not empty, or a class.
#[derive(Debug)]
pub struct SourceTerminal {
    pub written: &'static str,
    pub characters: &'static [SourceCharacter],
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SourceCharacter {
    pub ranges: &'static [(u32, u32)],
    /// How `grammar!` would read it.
    pub notation: &'static str,
}

#[cfg(feature = "textbook")]
pub type OptionalSource = Source;
#[cfg(not(feature = "textbook"))]
pub type OptionalSource = ();

/// Keeps the source productions only where the textbook methods can use them.
#[cfg(feature = "textbook")]
#[doc(hidden)]
#[macro_export]
macro_rules! __optional_source {
    ($($source:tt)*) => { $($source)* };
}

#[cfg(not(feature = "textbook"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __optional_source {
    ($($source:tt)*) => {
        ()
    };
}
