//! The automata of all rules, compiled for one purpose.

use super::{Cell, Cells, PerState, Rows, Sieves, wide};

/// A state of some rule's automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StateId(pub u16);

impl StateId {
    /// Waits for the start rule. An item in this state at the end of the input accepts it.
    pub(crate) const ACCEPT: Self = Self(0);
    /// Has nothing left to match, and only completes.
    pub(crate) const RETURN: Self = Self(1);
}

/// A rule that is still called after inlining. A rule is numbered before those it can begin with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RuleId(pub u16);

/// Characters that no rule tells apart, or under longest match such lexemes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ClassId(pub u16);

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
pub(crate) struct LabelId(pub u16);

#[derive(Debug)]
pub struct Machine {
    pub cells: Cells,

    /// For each byte, where the dense cells of its class begin.
    pub columns: &'static [[u8; 4]; 256],
    /// For each byte, a bit for each kind of run that it continues.
    pub runs: &'static [[u8; 4]; 256],
    /// For the first kinds of run. The bytes of the others are too few or too scattered.
    pub sieves: Sieves,
    /// Whether some cell or run passes over bytes above ASCII unread, so that they must be validated first.
    pub passes_wide: bool,
    /// See `ActionRow`.
    pub actions: Rows<6>,
    /// The labels of the nodes that shortcuts make. Each list has its length before it.
    pub closes: Rows<1>,
    pub steps: Rows<4>,
    pub entries: Rows<1>,
    pub rule_count: u16,
    pub labels: &'static [Label],
    /// The states, in order, that end a right recursion with nothing left to match.
    pub closing_states: Rows<1>,
    /// For each state, the fewest bytes that finish its rule. It is empty if the machine makes nodes.
    pub shortest: PerState<2>,
    /// For each state, where its `endings` begin and how many there are. It is empty if no item is to be outranked.
    pub ending_ranges: PerState<3>,
    pub endings: Rows<4>,
    pub merges_records: bool,
    /// Whether `parse` drops a reading as soon as another is preferred, and not only at the end.
    pub chooses_early: bool,
    /// How many nodes may be moved at once, to make room for some that belong before them.
    pub most_moved: u32,
    /// How many records and waiters may pile up before the dead ones are reclaimed.
    pub reclaim_slack: u32,
}

impl Machine {
    #[inline]
    pub(crate) fn entry(&self, index: usize) -> StateId {
        StateId(self.entries.get(index)[0])
    }

    #[inline(always)]
    pub(crate) fn cell(&self, class: ClassId, state: StateId) -> Cell {
        self.cells.get(class, state)
    }

    #[inline]
    pub(crate) fn action(&self, cell: Cell) -> Action {
        let row = ActionRow::new(self.actions.get(cell.action.into()));
        Action { scans: row.moves & ActionRow::SCANS != 0, first_step: row.first_step, step_count: row.step_count }
    }

    #[inline]
    pub(crate) fn shortcut(&self, cell: Cell) -> Shortcut {
        let ActionRow { moves, resume, first_close, .. } = ActionRow::new(self.actions.get(cell.action.into()));
        Shortcut { moves: moves & !ActionRow::SCANS, resume, first_close }
    }

    /// The nodes that a shortcut makes, innermost first.
    #[inline]
    pub(crate) fn closes(&self, shortcut: Shortcut) -> impl ExactSizeIterator<Item = LabelId> + use<> {
        self.closes.counted(shortcut.first_close).map(|[label]| LabelId(label))
    }

    /// The ways in which the state's rule can end. There are none if the tables cannot tell.
    pub(crate) fn endings(&self, state: StateId) -> impl ExactSizeIterator<Item = Ending> + use<> {
        let [low, high, count] = self.ending_ranges.get(state);
        let first = wide(low, high) as usize;
        self.endings.range(first..first + usize::from(count)).map(|[is_visible, labels @ ..]| match is_visible {
            0 => Ending::Transparent(labels.map(|label| label.checked_sub(1).map(LabelId))),
            _ => Ending::Visible,
        })
    }

    #[inline]
    pub(crate) fn steps(&self, action: Action) -> impl Iterator<Item = Step> + use<> {
        self.steps_for(action, false)
    }

    /// If the parser `chooses`, it leaves out the nodes that the tables know to be outranked.
    #[inline]
    pub(crate) fn steps_for(&self, action: Action, chooses: bool) -> impl Iterator<Item = Step> + use<> {
        // Each kind is a bit, since a chain of tests is predicted far better than a jump table.
        let step = |[kind, state, operand, entry]: [u16; 4]| match StateId(state) {
            _ if kind & 1 != 0 => Step::Complete,
            resume if kind & 2 != 0 => Step::Predict { rule: RuleId(operand), entry: StateId(entry), resume },
            to if kind & 4 != 0 => Step::Close(LabelId(operand), to),
            to if kind & 8 != 0 => Step::Skip(to),
            to => Step::Jump(to),
        };
        let is_taken = move |&[kind, _, _, is_outranked]: &[u16; 4]| !chooses || kind != 4 || is_outranked == 0;
        self.steps.range(action.first_step..action.first_step + action.step_count).filter(is_taken).map(step)
    }

    pub(crate) fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.cells.state_count).map(StateId)
    }

    /// The classes that can be scanned.
    pub(crate) fn classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (ClassId::FIRST_REAL..self.cells.class_count).map(ClassId)
    }

    pub(crate) fn shortest(&self, state: StateId) -> u64 {
        let [low, high] = self.shortest.get(state);
        wide(low, high).into()
    }

    #[inline]
    pub(crate) fn is_closing(&self, state: StateId) -> bool {
        self.closing_states
            .last_at_most(state.0, |[state]| state)
            .is_some_and(|index| self.closing_states.get(index) == [state.0])
    }

    #[inline]
    pub(crate) fn label(&self, label: LabelId) -> &'static Label {
        &self.labels[usize::from(label.0)]
    }
}

/// A row of [`Machine::actions`]: a shortcut for the one-item loop, and the steps for the general one.
struct ActionRow {
    moves: u16,
    resume: StateId,
    first_close: usize,

    step_count: usize,
    first_step: usize,
}

impl ActionRow {
    /// Set in `moves` if the cell has a scan beside its steps.
    const SCANS: u16 = 1 << 15;

    #[inline(always)]
    fn new([moves, resume, close_low, step_low, step_count, highs]: [u16; 6]) -> Self {
        Self {
            moves,
            resume: StateId(resume),
            first_close: wide(close_low, highs & 0x7F) as usize,
            step_count: step_count.into(),
            first_step: wide(step_low, highs >> 7) as usize,
        }
    }
}

/// The nodes that a rule will make of all that it has matched.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    /// One that shows in the tree is among them.
    Visible,
    /// The outermost comes first.
    Transparent([Option<LabelId>; 3]),
}

#[derive(Clone, Copy)]
pub(crate) struct Action {
    pub scans: bool,
    first_step: usize,
    pub step_count: usize,
}

/// A move that consumes no input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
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

/// The moves that the one-item loop can make from a cell without a choice, in the order of the constants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcut {
    moves: u16,
    pub resume: StateId,
    first_close: usize,
}

impl Shortcut {
    pub const SKIP: u16 = 1;
    pub const CLOSE: u16 = 2;
    /// Enters a callee by pushing `resume`. The callee has no choice before its first scan, so nothing is ever pushed in vain.
    pub const PUSH: u16 = 4;
    pub const SCAN: u16 = 8;
    pub const COMPLETE: u16 = 16;
    /// The scan passes over an outranked node, which a forest needs.
    pub const GREEDY: u16 = 32;

    /// For a greedy scan, a bit for the kind of run that its target loops on, or 0.
    #[inline]
    pub fn run(self) -> u32 {
        (1_u64 << (self.moves >> 8) >> 1) as u32
    }

    #[inline]
    pub fn only_scans(self) -> bool {
        self.moves & (Self::SKIP | Self::CLOSE | Self::PUSH | Self::SCAN) == Self::SCAN
    }

    #[inline]
    pub fn is_none(self) -> bool {
        self.moves == 0
    }

    #[inline]
    pub fn has(self, one_move: u16) -> bool {
        self.moves & one_move != 0
    }
}

/// What a node is.
#[derive(Debug)]
pub struct Label {
    /// An index into [`Tables::rule_names`](super::Tables::rule_names).
    pub rule: u16,
    pub alternative: u16,
    /// Tells apart the copies of the rule that allow different precedence levels. It is 0 if the rule has none.
    pub levels: u16,
    /// The length in characters of each terminal of a plain production, with 0 for each child.
    pub pieces: &'static [u16],
    pub role: Role,
    /// Whether the node exists for actions only, and has no say in which tree is preferred.
    pub transparent: bool,
    /// Whether it is a transparent node that can repeat, so that it is better left out than empty.
    pub repeats: bool,
}

/// What a typed parser does with a node.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Untyped,
    Action(u16),
    /// Keeps its children's values together for the action above.
    Group,
    /// A token whose value is made of its parts, which the machine for insides finds from this entry.
    Inside(u16),
    /// Stands for skipped text, in a tree that is asked for it.
    Gap,
    /// Only has a say in where the bindings around it lie.
    Order,
    /// The action that gives a rule's value where recovery has repaired it. The machine makes no such node.
    Fallback(u16),
}
