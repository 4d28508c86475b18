//! The warnings, and how a grammar asks for them to be treated.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lint {
    UnusedRules,
    Cycles,
    LazyRepeats,
    Ambiguity,
    UnclearFiles,
}

impl Lint {
    pub const ALL: [Self; 5] =
        [Self::UnusedRules, Self::Cycles, Self::LazyRepeats, Self::Ambiguity, Self::UnclearFiles];

    pub fn name(self) -> &'static str {
        match self {
            Self::UnusedRules => "unused_rules",
            Self::Cycles => "cycles",
            Self::LazyRepeats => "lazy_repeats",
            Self::Ambiguity => "ambiguity",
            Self::UnclearFiles => "unclear_files",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

/// What the attributes of a grammar say. As in Rust, a later one overrides an earlier one.
#[derive(Debug, Default)]
pub struct Levels(Vec<(Lint, Level)>);

impl Levels {
    pub fn set(&mut self, lints: Vec<Lint>, level: Level) {
        self.0.extend(lints.into_iter().map(|lint| (lint, level)));
    }

    pub fn of(&self, lint: Lint) -> Option<Level> {
        self.0.iter().rfind(|&&(it, _)| it == lint).map(|&(_, level)| level)
    }

    pub fn allows(&self, lint: Lint) -> bool {
        self.of(lint) == Some(Level::Allow)
    }
}
