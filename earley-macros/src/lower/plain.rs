//! Plain rules: what is left once tokens, skipping, precedence and bindings are spelled out.

use crate::model::{CharSet, Interner, RuleId, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlainId(pub usize);

/// An index into [`Vocabulary::sets`], or in a program over terminals into the lexicon's selections.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SetId(pub usize);

/// An index into [`Vocabulary::terminals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TerminalId(pub usize);

/// An index into [`Program::labels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub usize);

#[derive(Clone, Debug)]
pub enum Plain {
    Scan(SetId, Option<Hint>),
    Call(PlainId),
    Sequence(Vec<Plain>),
    Choice(Vec<Plain>),
    Repeat {
        item: Box<Plain>,
        separator: Box<Plain>,
        min: u32,
        max: Option<u32>,
    },
    /// What comes next is not in the set.
    Not(SetId),
    /// What stands between two lexemes, and is left out after the last one of a `#[no_skip]` rule.
    Gap(Box<Plain>),
    Hint(Hint),
    /// Makes a node of all that the rule has matched so far.
    Close(LabelId),
    /// Says that all that the rule has matched is skipped text.
    Skip,
    /// Some of a rule's matches. The rule makes no nodes.
    Filtered(PlainId, Filter, Site),
}

#[derive(Clone, Copy, Debug)]
pub enum Filter {
    /// Those that another rule does not match. If it filters a whole operand, some must remain.
    Without {
        other: PlainId,
        is_whole: bool,
    },
    /// Those where the lexeme may stop, given all that it matches and its shape, in which `-` takes nothing away.
    Longest {
        lexeme: PlainId,
        shape: PlainId,
        word_chars: SetId,
    },
    /// Those that have no shorter one at their start.
    Shortest,
    /// All of them, as a deterministic automaton.
    All,
    NonEmpty,
    OnlyEmpty,
}

impl Plain {
    pub const EMPTY: Self = Self::Sequence(Vec::new());

    pub const NOTHING: Self = Self::Choice(Vec::new());

    pub fn then(self, next: Self) -> Self {
        Self::Sequence(vec![self, next])
    }

    pub fn repeated(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { item: Box::new(self), separator: Box::new(Self::EMPTY), min, max }
    }

    pub fn for_each(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().for_each(|part| part.for_each(visit)),
            Self::Repeat { item, separator, .. } => [item, separator].into_iter().for_each(|part| part.for_each(visit)),
            Self::Gap(inner) => inner.for_each(visit),
            _ => {}
        }
    }

    /// The rules that it filters, and those that it filters them by.
    pub fn operands(&self) -> Vec<usize> {
        let mut operands = Vec::new();
        self.for_each(&mut |plain| match *plain {
            Self::Filtered(rule, Filter::Without { other, .. }, _) => operands.extend([rule.0, other.0]),
            Self::Filtered(rule, Filter::Longest { lexeme, shape, .. }, _) => {
                operands.extend([rule.0, lexeme.0, shape.0])
            }
            Self::Filtered(rule, ..) => operands.push(rule.0),
            _ => {}
        });
        operands
    }

    /// Its operands, and the rules that it calls.
    pub fn needs(&self) -> Vec<usize> {
        let mut needs = self.operands();
        self.for_each(&mut |plain| {
            if let Self::Call(callee) = plain {
                needs.push(callee.0);
            }
        });
        needs
    }

    /// How many symbols it has once repeats are written out.
    pub fn size(&self) -> usize {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().map(Self::size).fold(0, usize::saturating_add),
            Self::Repeat { item, separator, min, max } => {
                (1 + item.size() + separator.size()).saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
            Self::Gap(inner) => inner.size(),
            _ => 1,
        }
    }
}

/// Where a state stands in a terminal, for lists of what is expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Hint {
    Before(TerminalId),
    /// For a literal, also holds how many of its bytes are matched.
    Inside(TerminalId, u16),
    After(TerminalId),
    /// Over terminals: before this one, as a lexeme of this class. Lowering leaves the class to be filled in.
    Awaits(TerminalId, u16),
    /// After a match that a difference takes away.
    Reserved,
    /// Some of the terminals that may come next need skipped text before them.
    Parted,
}

/// A literal, class or token as error messages name it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Terminal {
    pub name: String,
    pub literal: Option<String>,
    pub rank: Rank,
    /// A number from 1 that an opening bracket and its closer share, or 0.
    pub pair: usize,
}

impl Terminal {
    /// The rank of a sign and its pair are filled in once all rules are lowered.
    pub fn new(name: String, literal: Option<String>) -> Self {
        Self { name, literal, rank: Rank::Other, pair: 0 }
    }

    pub fn ranked(name: String, rank: Rank) -> Self {
        Self { rank, ..Self::new(name, None) }
    }
}

/// The runtime's `Rank`, which describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rank {
    Closer,
    Terminator,
    Separator,
    Required,
    Label,
    RequiredOrLeading,
    Token,
    Other,
    Operator,
    Quiet,
}

/// What a node is.
#[derive(Clone, Debug)]
pub struct Label {
    pub rule: RuleId,
    pub alternative: usize,
    /// Tells apart the copies of the rule that allow different precedence levels. It is 0 if the rule has none.
    pub levels: u16,
    /// The length in characters of each terminal of a plain production, with 0 for each child.
    pub pieces: Vec<u16>,
    pub role: Role,
    /// Whether the node exists for actions only, and has no say in which tree is preferred.
    pub transparent: bool,
    /// Whether it is a transparent node that can repeat, so that it is better left out than empty.
    pub repeats: bool,
    /// For a group, the name that it is bound to, or else how it is written.
    pub binding: Option<String>,
}

impl Label {
    /// For a node that is no alternative of its rule.
    pub fn auxiliary(rule: RuleId, role: Role, transparent: bool) -> Self {
        Self { binding: None, rule, alternative: 0, levels: 0, pieces: Vec::new(), role, transparent, repeats: false }
    }
}

/// What a typed parser does with a node.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Untyped,
    /// An index into the grammar's recipes.
    Action(usize),
    Group,
    /// A group whose values no action takes.
    Discarded,
    /// Stands for skipped text, in a tree that is asked for it.
    Gap,
    /// Only has a say in where the bindings around it lie.
    Order,
    /// An index into the entries of the program for the insides of tokens.
    Inside(usize),
    /// The recipe for a rule's value where recovery has repaired it. No machine makes such a node.
    Fallback(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The text of each terminal, under longest match.
    Lexing,
    Recognition,
    Trees,
    Values,
}

impl Purpose {
    pub fn makes_nodes(self) -> bool {
        matches!(self, Self::Trees | Self::Values)
    }
}

/// A grammar as plain rules, for one purpose.
#[derive(Debug)]
pub struct Program {
    pub purpose: Purpose,
    pub reads_terminals: bool,
    pub rules: Vec<Plain>,
    /// The rules that nest inside lexemes. None matches the empty string, and a filter sees a call to one of them as one symbol.
    pub nesting: Vec<PlainId>,
    /// Those of the start rules come first.
    pub entries: Vec<PlainId>,
    /// How many entries must match up to the end of the input. Any character may follow the others.
    pub start_count: usize,
    pub labels: Vec<Label>,
}

impl Program {
    pub fn new(purpose: Purpose) -> Self {
        Self {
            purpose,
            reads_terminals: false,
            rules: Vec::new(),
            nesting: Vec::new(),
            entries: Vec::new(),
            start_count: 0,
            labels: Vec::new(),
        }
    }
}

/// What the programs of one grammar share.
#[derive(Debug, Default)]
pub struct Vocabulary {
    pub sets: Interner<CharSet>,
    pub terminals: Interner<Terminal>,
}
