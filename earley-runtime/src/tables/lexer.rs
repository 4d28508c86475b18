//! The automaton of all terminals, for a grammar under longest match.

use super::{ClassId, Machine, Rows, Sieves, StateId, wide};

/// A state of the lexer's automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LexState(pub u16);

impl LexState {
    pub(crate) const START: Self = Self(0);
}

/// What a lexeme is: a set of terminals that match one text, or a skipped rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind(pub u16);

impl Kind {
    fn new(word: u16) -> Option<Self> {
        (word != 0).then_some(Self(word))
    }
}

/// A terminal of `#![indentation]`. They are the first kinds, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Newline,
    Indent,
    Dedent,
}

impl Mark {
    pub fn class(self) -> ClassId {
        ClassId(ClassId::FIRST_REAL + self as u16)
    }
}

/// What a kind of lexeme means to the lines of `#![indentation]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineRole {
    None,
    Opener,
    Closer,
    /// Skipped text with a line break among the blanks that it may begin with.
    Blank,
    /// A skipped comment that may take in the line break after it.
    EndsLine,
}

/// An index into [`Lexer::list_bounds`]. Equal lists have one index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ListId(u16);

impl ListId {
    pub(crate) const EMPTY: Self = Self(0);
}

#[derive(Debug)]
pub struct Lexer {
    pub state_count: u16,
    /// For each class of characters and then each state: the next state, or past those an index into `exits`.
    pub edges: Rows<1>,
    /// For each byte, where the edges of its class begin.
    pub columns: &'static [[u8; 4]; 256],
    /// The first are fixed: the careful scan's, the one for a byte above ASCII, and then one for each sieve.
    pub exits: Rows<2>,
    /// For the states that loop on most of ASCII. A blank in such a state leaves by the sieve's exit.
    pub sieves: Sieves,
    /// Where a state's row of outcomes begins, whether that has one for each class, and its prospects.
    pub states: Rows<4>,
    pub outcome_rows: Rows<1>,
    pub outcomes: Rows<4>,
    /// A name, a detail, and the fewest bytes that the kind takes. The detail of a skipped kind is its rule. That of
    /// another says whether it is a bracket, and only then has it a name.
    pub kinds: Rows<3>,
    /// The kinds below this are of terminals, and are also the classes that the machines read.
    pub first_skipped: u16,
    /// Whether a second row of classes follows those, for terminals with skipped text before them.
    pub has_spaced: bool,
    pub irregulars: Rows<5>,
    /// A kind or 0, an irregular terminal that matches the same text, and the kind of both. They are sorted.
    pub unions: Rows<3>,
    /// For each class of characters, whether they are those of words.
    pub word_classes: Rows<1>,
    /// For each kind, if the grammar has `#![indentation]`.
    pub line_roles: Rows<1>,
    pub list_bounds: Rows<2>,
    pub lists: Rows<1>,
    /// Reads characters, from an entry for each terminal that nests.
    pub nested: Machine,
}

/// Why the quick loop stops.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exit {
    /// A terminal ends here, and nothing shorter could stand in for it.
    Sure(Kind),
    Skipped(Kind),
    /// A terminal ends here, and counts if it can stand.
    Doubtful(Kind),

    /// The lexeme needs the careful scan, which goes on in this state if there is one.
    Careful(Option<LexState>),
}

/// The exits that the quick loop may take. In place of the others it takes `Careful`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Haste(u16);

impl Haste {
    pub const NONE: Self = Self(0);
    pub const FULL: Self = Self(Self::EXCEPT_BRACKETS.0 | Exit::SURE_BRACKET | Exit::DOUBTFUL);
    pub const EXCEPT_BRACKETS: Self = Self(Exit::SURE | Exit::SKIPPED);
}

/// Each is a bit, since a chain of tests is predicted far better than a jump table.
impl Exit {
    const SURE: u16 = 1;
    const SKIPPED: u16 = 2;
    const DOUBTFUL: u16 = 4;

    const GOES_ON: u16 = 16;
    const SURE_BRACKET: u16 = 32;

    pub const CAREFUL_INDEX: usize = 0;
    pub const DECODE_INDEX: usize = 1;
    pub const FIRST_SIEVE_INDEX: usize = 2;
}

/// What matches the text so far, given the next character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub terminal: Option<Kind>,
    pub skipped: Option<Kind>,
    /// Whether anything matches, with its `-` ignored.
    pub has_shape: bool,
    /// Whether a `-` has taken this match from some terminal.
    pub is_reserved: bool,
    /// The irregular terminals that are beyond the automaton from here on.
    pub triggers: ListId,
}

impl Outcome {
    pub const NONE: Self =
        Self { terminal: None, skipped: None, has_shape: false, is_reserved: false, triggers: ListId::EMPTY };
}

/// A terminal or a skipped rule that nests or has a closer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Irregular {
    pub matcher: Matcher,
    pub skipped: Option<Kind>,
    /// The kinds that it is part of.
    pub prospects: ListId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Matcher {
    Nested {
        entry: StateId,
    },
    /// The states that start the opener's segments. A piece is a byte, or 256 more than a segment's index.
    Closer {
        segments: ListId,
        pieces: ListId,
    },
}

impl Lexer {
    #[inline(always)]
    pub(crate) fn exit(&self, index: usize, haste: Haste) -> Exit {
        let [bits, operand] = self.exits.get(index);
        let allowed = bits & haste.0;
        match Kind(operand) {
            kind if allowed & (Exit::SURE | Exit::SURE_BRACKET) != 0 => Exit::Sure(kind),
            kind if allowed & Exit::SKIPPED != 0 => Exit::Skipped(kind),
            kind if allowed != 0 => Exit::Doubtful(kind),

            _ => Exit::Careful((bits == Exit::GOES_ON).then_some(LexState(operand))),
        }
    }

    #[inline(always)]
    pub(crate) fn edge_of_byte(&self, state: usize, byte: u8) -> usize {
        self.edges.word(u32::from_le_bytes(self.columns[usize::from(byte)]) as usize + state, 0).into()
    }

    #[inline]
    pub(crate) fn edge(&self, state: LexState, class: ClassId) -> u16 {
        self.edges.word(usize::from(class.0) * usize::from(self.state_count) + usize::from(state.0), 0)
    }

    #[inline]
    pub(crate) fn next(&self, state: LexState, class: ClassId) -> Option<LexState> {
        match self.edge(state, class) {
            next if next < self.state_count => Some(LexState(next)),
            edge => {
                if let Exit::Careful(next) = self.exit((edge - self.state_count).into(), Haste::NONE) {
                    next
                } else {
                    None
                }
            }
        }
    }

    /// Whether the byte is ASCII, and leaves the state as it is.
    #[inline]
    pub(crate) fn loops_on(&self, state: LexState, byte: u8) -> bool {
        let edge = self.edge_of_byte(state.0.into(), byte);
        let sieve = edge.wrapping_sub(usize::from(self.state_count) + Exit::FIRST_SIEVE_INDEX);
        edge == usize::from(state.0) || sieve < self.sieves.0.len()
    }

    /// Whether the state's outcome depends on the next character.
    #[inline]
    pub(crate) fn looks_ahead(&self, state: LexState) -> bool {
        self.states.word(state.0.into(), 2) != 0
    }

    #[inline]
    pub(crate) fn outcome(&self, state: LexState, next: ClassId) -> Outcome {
        let [low, high, looks_ahead, _] = self.states.get(state.0.into());
        let index = self.outcome_rows.word(wide(low, high) as usize + usize::from(looks_ahead * next.0), 0);
        let [terminal, skipped, has_shape, triggers] = self.outcomes.get(index.into());
        Outcome {
            terminal: Kind::new(terminal),
            skipped: Kind::new(skipped),
            has_shape: has_shape != 0,
            is_reserved: has_shape > 1,
            triggers: ListId(triggers),
        }
    }

    /// The kinds that a lexeme in this state can still turn out to be.
    #[inline]
    pub(crate) fn prospects(&self, state: LexState) -> ListId {
        ListId(self.states.word(state.0.into(), 3))
    }

    pub(crate) fn list(&self, list: ListId) -> impl DoubleEndedIterator<Item = u16> + use<> {
        let bound = |index: usize| wide(self.list_bounds.word(index, 0), self.list_bounds.word(index, 1)) as usize;
        self.lists.range(bound(list.0.into())..bound(usize::from(list.0) + 1)).map(|[word]| word)
    }

    pub(crate) fn terminal_kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        (ClassId::FIRST_REAL..self.first_skipped).map(Kind)
    }

    pub(crate) fn skipped_kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        (self.first_skipped..self.kinds.len() as u16).map(Kind)
    }

    #[inline]
    pub(crate) fn is_skipped(&self, kind: Kind) -> bool {
        kind.0 >= self.first_skipped
    }

    /// What the machines read for a terminal that has skipped text before it, or not.
    #[inline]
    pub(crate) fn class(&self, kind: Kind, is_spaced: bool) -> ClassId {
        ClassId(kind.0 + if is_spaced && self.has_spaced { self.first_skipped - ClassId::FIRST_REAL } else { 0 })
    }

    /// An index into [`Tables::terminals`](super::Tables::terminals).
    pub(crate) fn skipped_name(&self, kind: Kind) -> u16 {
        self.kinds.word(kind.0.into(), 0)
    }

    /// An index into [`Tables::rule_names`](super::Tables::rule_names).
    pub(crate) fn skipped_rule(&self, kind: Kind) -> u16 {
        self.kinds.word(kind.0.into(), 1)
    }

    /// The terminal of this kind that opens or closes something, as an index into the tables' terminals.
    #[inline]
    pub(crate) fn bracket(&self, kind: Kind) -> Option<u16> {
        let [name, is_bracket, _] = self.kinds.get(kind.0.into());
        (is_bracket != 0).then_some(name)
    }

    /// The kind of a class, and whether it asks for skipped text before it.
    #[inline]
    pub(crate) fn kind_of(&self, class: ClassId) -> (Kind, bool) {
        class
            .0
            .checked_sub(self.first_skipped)
            .map_or((Kind(class.0), false), |index| (Kind(ClassId::FIRST_REAL + index), true))
    }

    #[inline]
    pub(crate) fn has_layout(&self) -> bool {
        self.line_roles.len() > 0
    }

    #[inline]
    pub(crate) fn line_role(&self, kind: Kind) -> LineRole {
        match self.line_roles.word(kind.0.into(), 0) {
            0 => LineRole::None,
            1 => LineRole::Opener,
            2 => LineRole::Closer,
            3 => LineRole::Blank,
            _ => LineRole::EndsLine,
        }
    }

    pub(crate) fn mark(&self, class: ClassId) -> Option<Mark> {
        let class = ClassId(self.kind_of(class).0.0);
        [Mark::Newline, Mark::Indent, Mark::Dedent].into_iter().find(|it| self.has_layout() && it.class() == class)
    }

    pub(crate) fn width(&self, kind: Kind) -> u64 {
        self.kinds.word(kind.0.into(), 2).into()
    }

    #[inline]
    pub(crate) fn is_word(&self, class: ClassId) -> bool {
        self.word_classes.word(class.0.into(), 0) != 0
    }

    pub(crate) fn irregular(&self, index: u16) -> Irregular {
        let [is_closer, first, second, skipped, prospects] = self.irregulars.get(index.into());
        let matcher = if is_closer == 0 {
            Matcher::Nested { entry: self.nested.entry(first.into()) }
        } else {
            Matcher::Closer { segments: ListId(first), pieces: ListId(second) }
        };
        Irregular { matcher, skipped: Kind::new(skipped), prospects: ListId(prospects) }
    }

    /// The outcome if an irregular terminal matches too.
    pub(crate) fn with_irregular(&self, outcome: Outcome, index: u16) -> Outcome {
        let (sought, key) =
            (wide(index, outcome.terminal.map_or(0, |kind| kind.0)), |[kind, index, _]: [u16; 3]| wide(index, kind));
        let union =
            self.unions.last_at_most(sought, key).map(|row| self.unions.get(row)).filter(|&row| key(row) == sought);
        Outcome {
            terminal: union.map(|[.., both]| Kind(both)).or(outcome.terminal),
            skipped: outcome.skipped.into_iter().chain(self.irregular(index).skipped).min_by_key(|kind| kind.0),
            has_shape: true,
            ..outcome
        }
    }
}
