//! The right-hand sides of rules.

use proc_macro2::{Group, Ident, Span};

use super::{CharSet, Name, RuleId, Site};

#[derive(Clone, Debug)]
pub struct Alternative {
    pub elements: Vec<Element>,
    pub action: Option<Action>,
    /// The `||` before it, which starts a looser precedence level.
    pub level_mark: Option<Site>,
    pub marker: Option<(Associativity, Site)>,
    pub site: Site,
}

impl Alternative {
    pub fn of(exprs: impl IntoIterator<Item = Expr>, site: Site) -> Self {
        let elements = exprs.into_iter().map(|expr| Element { binding: None, expr }).collect();
        Self { elements, action: None, level_mark: None, marker: None, site }
    }

    pub fn exprs(&self) -> impl DoubleEndedIterator<Item = &Expr> + Clone {
        self.elements.iter().map(|element| &element.expr)
    }

    /// Its element, if it has just one.
    pub fn only(&self) -> Option<&Expr> {
        if let [only] = &self.elements[..] { Some(&only.expr) } else { None }
    }

    /// The ends at which it can have an operand: a reference to its own rule.
    pub fn open_ends(&self) -> Edges {
        let mut open = Edges::default();
        for expr in self.exprs() {
            expr.for_each(&mut |expr| {
                if let ExprKind::Reference { edges, .. } = expr.kind {
                    open = Edges { left: open.left || edges.left, right: open.right || edges.right };
                }
            });
        }
        open
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub block: Group,
    pub is_fallible: bool,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub binding: Option<Binding>,
    pub expr: Expr,
}

#[derive(Clone, Debug)]
pub enum Binding {
    Name(Ident),
    /// A name whose text a closer repeats, so that its action need not use it.
    Repeated(Ident),
    /// A pattern in brackets, as in `(a, b):Pair`.
    Tuple(Group),
}

impl Binding {
    pub fn name(&self) -> Option<&Ident> {
        match self {
            Self::Name(name) | Self::Repeated(name) => Some(name),
            Self::Tuple(_) => None,
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Name(name) | Self::Repeated(name) => name.span(),
            Self::Tuple(pattern) => pattern.span(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Class(Class),
    /// A regex or an `until`: one lexeme, which messages name as it is written.
    Pattern {
        written: String,
        body: Box<Expr>,
    },
    /// `rule` is `None` until the name is resolved, and `edges` is set in rules with precedence.
    Reference {
        name: Name,
        rule: Option<RuleId>,
        edges: Edges,
    },
    /// A use of a rule with parameters. None is left once they are expanded.
    Use {
        name: Name,
        arguments: Vec<Expr>,
    },
    Group(Vec<Alternative>),
    Repeat(Box<Repeat>),
    /// `$(x)`: the text that `x` matches.
    Capture(Box<Expr>),
    /// `@`: the span of the alternative.
    Span,
    Difference(Box<[Expr; 2]>),
    /// `!x` or `&x`.
    Lookahead(Box<Lookahead>),
    Until(Box<Until>),
    /// An `until` that repeats earlier text of its alternative.
    Closer(Vec<CloserPiece>),
    /// Words for people, as in ABNF's `<…>` and ISO's `? … ?`.
    Prose(String),
    /// A file's terminal without quotes. None is left once names are resolved.
    Word(Word),
    /// Stands where an error was reported.
    Invalid,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    /// Whether it means the rule of that name, if there is one.
    pub may_be_name: bool,
}

/// Whether something can stand at the left end and at the right end of its alternative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edges {
    pub left: bool,
    pub right: bool,
}

#[derive(Clone, Debug)]
pub struct Literal {
    /// As in [`CharSet`].
    pub units: Vec<u32>,
    pub folding: Folding,
    pub written: String,
    /// Whether a file has it in single quotes.
    pub is_single_quoted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folding {
    None,
    Ascii,
    Unicode,
}

impl Literal {
    pub fn of_text(text: &str, folding: Folding) -> Self {
        Self {
            units: text.chars().map(u32::from).collect(),
            folding,
            written: format!("{text:?}"),
            is_single_quoted: false,
        }
    }

    /// `None` if it has raw bytes.
    pub fn text(&self) -> Option<String> {
        self.units.iter().map(|&unit| char::from_u32(unit)).collect()
    }

    pub fn bytes(&self) -> Vec<u8> {
        let bytes = |&unit: &u32| char::from_u32(unit).map_or(vec![unit as u8], |it| it.to_string().into_bytes());
        self.units.iter().flat_map(bytes).collect()
    }

    /// What may stand at each place.
    pub fn sets(&self) -> impl Iterator<Item = CharSet> {
        self.units.iter().map(|&unit| match (char::from_u32(unit), self.folding) {
            (Some(c), Folding::Unicode) => CharSet::folded(c),
            (Some(c), Folding::Ascii) => {
                CharSet::new([c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c.into(), c.into())))
            }
            _ => CharSet::single(unit),
        })
    }

    /// How many bytes each unit takes as it is written.
    pub fn widths(&self) -> impl Iterator<Item = usize> {
        self.units.iter().map(|&unit| char::from_u32(unit).map_or(1, char::len_utf8))
    }
}

#[derive(Clone, Debug)]
pub struct Class {
    pub set: CharSet,
    /// Whether it is written with bytes, so that its value is a `u8`.
    pub is_bytes: bool,
    pub written: String,
}

#[derive(Clone, Debug)]
pub struct Repeat {
    pub item: Expr,
    pub min: u32,
    pub max: Option<u32>,
    pub separator: Option<Expr>,
    /// Whether it is written `x?`, so that its value is an `Option`.
    pub is_option: bool,
    /// Whether a regex wrote it `x*?` where that changes nothing.
    pub is_lazy: bool,
}

#[derive(Clone, Debug)]
pub struct Lookahead {
    /// Whether it is `&x`.
    pub is_wanted: bool,
    pub operand: Expr,
}

/// Text up to and including the first occurrence of `closer`.
#[derive(Clone, Debug)]
pub struct Until {
    /// What may stand before the closer, or `None` for anything.
    pub filler: Option<Expr>,
    pub closer: Expr,
}

#[derive(Clone, Debug)]
pub enum CloserPiece {
    Text(Literal),
    /// The text that the alternative's element with this index has matched.
    Repeated(usize),
}

impl Repeat {
    /// How many copies of the item an automaton needs.
    pub fn copies(&self) -> u32 {
        self.max.unwrap_or(self.min.max(1))
    }
}

impl Expr {
    pub fn empty(site: Site) -> Self {
        Self { kind: ExprKind::Literal(Literal::of_text("", Folding::None)), site }
    }

    pub fn invalid(site: Site) -> Self {
        Self { kind: ExprKind::Invalid, site }
    }

    pub fn reference(name: Name) -> Self {
        Self { site: name.site, kind: ExprKind::Reference { name, rule: None, edges: Edges::default() } }
    }

    pub fn sequence(exprs: impl IntoIterator<Item = Self>, site: Site) -> Self {
        Self { kind: ExprKind::Group(vec![Alternative::of(exprs, site)]), site }
    }

    pub fn repeated(self, min: u32, max: Option<u32>, separator: Option<Self>) -> Self {
        Self {
            site: self.site,
            kind: ExprKind::Repeat(Box::new(Repeat {
                item: self,
                min,
                max,
                separator,
                is_option: false,
                is_lazy: false,
            })),
        }
    }

    pub fn optional(self) -> Self {
        Self {
            site: self.site,
            kind: ExprKind::Repeat(Box::new(Repeat {
                item: self,
                min: 0,
                max: Some(1),
                separator: None,
                is_option: true,
                is_lazy: false,
            })),
        }
    }

    /// The rule that this is a reference to.
    pub fn rule(&self) -> Option<RuleId> {
        if let ExprKind::Reference { rule, .. } = self.kind { rule } else { None }
    }

    /// The left operand of a chain of differences, or else the expression itself.
    pub fn minuend(&self) -> &Self {
        if let ExprKind::Difference(operands) = &self.kind { operands[0].minuend() } else { self }
    }

    /// The right operands of a chain of differences, from the left.
    pub fn subtrahends(&self) -> Vec<&Self> {
        let ExprKind::Difference(operands) = &self.kind else { return Vec::new() };
        [operands[0].subtrahends(), vec![&operands[1]]].concat()
    }

    pub fn is_lookahead(&self) -> bool {
        matches!(self.kind, ExprKind::Lookahead(_))
    }

    /// The set, if this is one character: a class, a short literal, or a choice of them.
    pub fn one_character(&self) -> Option<CharSet> {
        match &self.kind {
            ExprKind::Class(class) => Some(class.set.clone()),
            ExprKind::Literal(literal) if literal.units.len() == 1 => literal.sets().next(),
            ExprKind::Group(alternatives) => alternatives
                .iter()
                .try_fold(CharSet::default(), |all, alternative| Some(all.with(&alternative.only()?.one_character()?))),
            _ => None,
        }
    }

    /// The pieces of the closer that this is, perhaps inside `$( … )`.
    pub fn closer(&self) -> Option<&[CloserPiece]> {
        match &self.kind {
            ExprKind::Closer(pieces) => Some(pieces),
            ExprKind::Pattern { body, .. } | ExprKind::Capture(body) => body.closer(),
            ExprKind::Group(alternatives) if alternatives.len() == 1 => alternatives[0].only()?.closer(),
            _ => None,
        }
    }

    pub fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Lookahead(lookahead) => vec![&lookahead.operand],
            ExprKind::Use { arguments, .. } => arguments.iter().collect(),
            ExprKind::Until(until) => until.filler.iter().chain([&until.closer]).collect(),
            ExprKind::Pattern { body, .. } | ExprKind::Capture(body) => vec![body],
            ExprKind::Group(alternatives) => alternatives.iter().flat_map(Alternative::exprs).collect(),
            ExprKind::Repeat(repeat) => [&repeat.item].into_iter().chain(&repeat.separator).collect(),
            ExprKind::Difference(operands) => operands.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            ExprKind::Lookahead(lookahead) => vec![&mut lookahead.operand],
            ExprKind::Use { arguments, .. } => arguments.iter_mut().collect(),
            ExprKind::Until(until) => until.filler.iter_mut().chain([&mut until.closer]).collect(),
            ExprKind::Pattern { body, .. } | ExprKind::Capture(body) => vec![body],
            ExprKind::Group(alternatives) => {
                alternatives.iter_mut().flat_map(|a| &mut a.elements).map(|e| &mut e.expr).collect()
            }
            ExprKind::Repeat(repeat) => [&mut repeat.item].into_iter().chain(&mut repeat.separator).collect(),
            ExprKind::Difference(operands) => operands.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    pub fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.for_each(visit));
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    /// A regex has a limit of its own, and counts as one symbol.
    pub fn depth(&self) -> usize {
        if matches!(&self.kind, ExprKind::Pattern { written, .. } if written.starts_with("regex")) {
            return 0;
        }
        self.parts().into_iter().map(|part| 1 + part.depth()).max().unwrap_or(0)
    }

    /// Whether it can match the empty string, given which rules can.
    pub fn is_nullable(&self, rule_is_nullable: &impl Fn(RuleId) -> bool) -> bool {
        let nullable = |expr: &Self| expr.is_nullable(rule_is_nullable);
        match &self.kind {
            ExprKind::Literal(literal) => literal.units.is_empty(),
            ExprKind::Class(_)
            | ExprKind::Closer(_)
            | ExprKind::Use { .. }
            | ExprKind::Prose(_)
            | ExprKind::Word(_)
            | ExprKind::Invalid => false,
            ExprKind::Span | ExprKind::Lookahead(_) => true,
            ExprKind::Until(until) => until.filler.iter().chain([&until.closer]).all(nullable),
            ExprKind::Pattern { body, .. } | ExprKind::Capture(body) => nullable(body),
            ExprKind::Reference { rule, .. } => rule.is_some_and(rule_is_nullable),
            ExprKind::Group(alternatives) => alternatives.iter().any(|alternative| alternative.exprs().all(nullable)),
            ExprKind::Repeat(repeat) => {
                repeat.min == 0
                    || (nullable(&repeat.item) && (repeat.min == 1 || repeat.separator.iter().all(nullable)))
            }
            ExprKind::Difference(operands) => nullable(&operands[0]) && !nullable(&operands[1]),
        }
    }
}

/// Writes it much as the macro reads it. Expressions that differ are written differently.
impl std::fmt::Display for Expr {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let joined = |parts: &mut dyn Iterator<Item = String>, separator| parts.collect::<Vec<_>>().join(separator);
        let element = |Element { binding, expr }: &Element| match binding {
            Some(Binding::Name(name) | Binding::Repeated(name)) => format!("{name}:{expr}"),
            Some(Binding::Tuple(pattern)) => format!("{pattern}:{expr}"),
            None => expr.to_string(),
        };
        let alternative = |it: &Alternative| {
            let action = it
                .action
                .iter()
                .map(|action| format!("=>{} {}", if action.is_fallible { "?" } else { "" }, action.block));
            joined(&mut it.elements.iter().map(element).chain(action), " ")
        };
        match &self.kind {
            ExprKind::Class(class) if class.set == CharSet::any_char() => f.write_str("."),
            ExprKind::Literal(Literal { written, .. }) | ExprKind::Class(Class { written, .. }) => f.write_str(written),
            // What an `until` looks for may have had parameters.
            ExprKind::Pattern { body, written } if written.starts_with("until") => body.fmt(f),
            ExprKind::Pattern { written, .. } => f.write_str(written),
            ExprKind::Reference { name, .. } => name.fmt(f),
            ExprKind::Use { name, arguments } => {
                write!(f, "{name}({})", joined(&mut arguments.iter().map(Self::to_string), ", "))
            }
            ExprKind::Group(alternatives) => {
                write!(f, "({})", joined(&mut alternatives.iter().map(alternative), " | "))
            }
            ExprKind::Repeat(repeat) => match (&repeat.separator, repeat.min, repeat.max) {
                (Some(separator), min, _) => {
                    write!(f, "({} {} {separator})", repeat.item, if min == 0 { "**" } else { "++" })
                }
                _ if repeat.is_option => write!(f, "{}?", repeat.item),
                (None, min @ (0 | 1), None) => write!(f, "{}{}", repeat.item, if min == 0 { '*' } else { '+' }),
                (None, min, max) => {
                    write!(f, "{}{{{min},{}}}", repeat.item, max.map(|max| max.to_string()).unwrap_or_default())
                }
            },
            ExprKind::Capture(inner) => write!(f, "${inner}"),
            ExprKind::Span => f.write_str("@"),
            ExprKind::Difference(operands) => write!(f, "({} - {})", operands[0], operands[1]),
            ExprKind::Lookahead(it) => write!(f, "{}{}", if it.is_wanted { '&' } else { '!' }, it.operand),
            ExprKind::Until(until) => write!(f, "until{}", until.closer),
            ExprKind::Closer(pieces) => write!(f, "until({pieces:?})"),
            ExprKind::Prose(text) => write!(f, "<{text}>"),
            ExprKind::Word(word) => write!(f, "{:?}", word.text),
            ExprKind::Invalid => f.write_str("…"),
        }
    }
}
