//! The one contract between the macro and the runtime. Nothing here is public API.

#![allow(missing_docs)]

/// A state of some rule's automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StateId(pub u16);

impl StateId {
    /// Waits for the start rule. An item in this state at the end of the input accepts it.
    pub(crate) const ACCEPT: Self = Self(0);
    /// Has nothing left to match, and only completes.
    pub(crate) const RETURN: Self = Self(1);
}

/// A rule that is still called after inlining. A rule is numbered before those it can begin with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RuleId(pub u16);

/// Characters that no rule tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassId(pub u16);

impl ClassId {
    /// The end of the input.
    pub(crate) const END: Self = Self(0);
    /// Not a character: its cells hold every step of a state, unfiltered by lookahead.
    pub(crate) const ANY: Self = Self(1);
    /// Stands for the bytes above ASCII in a text grammar, which must be decoded first.
    pub(crate) const UNDECODED: Self = Self(2);
    pub(crate) const FIRST_REAL: u16 = 3;
}

/// An index into [`Machine::labels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LabelId(pub u16);

/// Everything that the macro works out about one grammar.
#[derive(Debug)]
pub struct Tables {
    pub alphabet: Alphabet,
    /// Parallel to the first [`Machine::entries`] of every machine.
    pub starts: &'static [Start],
    pub recognizer: Machine,
    pub trees: Machine,
    pub rule_names: &'static [&'static str],
    pub terminals: &'static [Terminal],
    pub hint_sets: &'static [&'static [Hint]],
    /// One for each state of `recognizer`.
    pub states: &'static [StateFacts],
    /// Whether some rule can derive itself and nothing more.
    pub cyclic: bool,
    pub source: OptionalSource,
}

#[derive(Debug)]
pub struct Start {
    pub name: &'static str,
    pub ignores_case: bool,
}

/// The map from characters to classes.
#[derive(Debug)]
pub struct Alphabet {
    /// Whether each byte is a character, as in a grammar that mentions a byte above ASCII.
    pub binary: bool,
    pub class_count: u16,
    pub of_byte: [u16; 256],
    /// The first code point and the class of each range above ASCII, in order.
    pub ranges: &'static [(u32, u16)],
}

/// The automata of all rules, compiled for one purpose.
#[derive(Debug)]
pub struct Machine {
    /// A [`Cell`] for each class and state, class by class, in little-endian order.
    pub cells: &'static [[u8; 4]],
    pub state_count: u32,
    /// Where the cells of each byte's class begin.
    pub columns: [u32; 256],
    pub actions: &'static [Action],
    pub entries: &'static [StateId],
    pub rule_count: u16,
    pub labels: &'static [Label],
    /// The states, in order, that end a right recursion with nothing left to match.
    pub closing_states: &'static [StateId],
    pub merges_records: bool,
    /// How many records and waiters may pile up before the dead ones are reclaimed.
    pub reclaim_slack: u32,
}

impl Machine {
    #[inline]
    pub(crate) fn cell(&self, class: ClassId, state: StateId) -> Cell {
        let column = usize::from(class.0) * self.state_count as usize;
        Cell::read(self.cells[column + usize::from(state.0)])
    }

    #[inline]
    pub(crate) fn action(&self, cell: Cell) -> &'static Action {
        &self.actions[usize::from(cell.action)]
    }

    pub(crate) fn label(&self, label: LabelId) -> &'static Label {
        &self.labels[usize::from(label.0)]
    }
}

/// What a state does when it sees a class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cell {
    /// Where the action's scan leads, or else where its shortcut leads.
    pub target: StateId,
    pub action: u16,
}

impl Cell {
    /// The first actions of every machine, which the one-item loop need not look up.
    pub const SCAN: u16 = 0;
    /// A scan into a state that loops on itself.
    pub const RUN: u16 = 1;
    pub const COMPLETE: u16 = 2;
    pub const DECODE: u16 = 3;

    #[inline]
    pub fn read(bytes: [u8; 4]) -> Self {
        Self {
            target: StateId(u16::from_le_bytes([bytes[0], bytes[1]])),
            action: u16::from_le_bytes([bytes[2], bytes[3]]),
        }
    }
}

#[derive(Debug)]
pub struct Action {
    pub shortcut: Shortcut,
    pub scans: bool,
    pub steps: &'static [Step],
}

/// A move that consumes no input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Predict {
        rule: RuleId,
        entry: StateId,
        resume: StateId,
    },
    Jump(StateId),
    /// Makes a node of all that the running rule has matched so far.
    Close(LabelId, StateId),
    /// Says that all that the running rule has matched is skipped text.
    Skip(StateId),
    Complete,
}

/// The only move of a cell, for the one-item loop.
#[derive(Clone, Copy, Debug)]
pub enum Shortcut {
    /// There is no move, or there are several.
    None,
    Scan,
    /// Holds the state to resume in. The callee is sure to scan, or to complete at once.
    Push(StateId),
    PushAndScan(StateId),
    Jump,
    Close(LabelId),
    Skip,
    Complete,
}

/// What a node is.
#[derive(Debug)]
pub struct Label {
    /// An index into [`Tables::rule_names`].
    pub rule: u16,
    pub alternative: u16,
    /// The length in characters of each terminal of a plain production, with 0 for each child.
    pub pieces: &'static [u16],
    pub role: Role,
    /// Whether the node exists for actions only, and has no say in which tree is preferred.
    pub transparent: bool,
}

/// What a typed parser does with a node.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Untyped,
    Action(u16),
    /// Keeps its children's values together for the action above.
    Group,
    /// A token with bindings inside: its text is parsed again from this entry.
    Reparse(u16),
}

/// A literal, class or token as error messages name it.
#[derive(Debug, PartialEq, Eq)]
pub struct Terminal {
    pub name: &'static str,
    pub literal: Option<&'static str>,
    /// Whether it is skipped text, named only when nothing else can be.
    pub quiet: bool,
}

/// Where a state stands in a terminal, given as an index into [`Tables::terminals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hint {
    Before(u16),
    /// For a literal, also holds how many of its bytes are matched.
    Inside(u16, u16),
    After(u16),
}

/// The index of a state's hints, and the fewest bytes that finish its rule.
#[derive(Clone, Copy, Debug)]
pub struct StateFacts(pub u16, pub u32);

/// The grammar as plain productions, for the textbook methods.
#[derive(Debug)]
pub struct Source {
    /// A construct of the grammar that productions cannot express.
    pub unsupported: Option<&'static str>,
    pub rules: &'static [SourceRule],
    pub terminals: &'static [SourceTerminal],
    /// Parallel to [`Tables::starts`].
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
