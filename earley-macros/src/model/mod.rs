//! The grammar as data, with the places where it was written.

mod char_set;
mod diagnostics;
mod expr;
pub mod graph;
mod interner;
pub mod limits;
mod lints;
pub mod tokens;

use proc_macro2::{Ident, TokenStream};

pub use char_set::CharSet;
pub use diagnostics::{Diagnostic, Diagnostics, Doubt, FileId, Site, SourceFile};
pub use expr::{Action, Alternative, Associativity, Class, Edges, Element, Expr, ExprKind, Folding, Literal, Repeat};
pub use expr::{Binding, CloserPiece, Lookahead, Until, Word};
pub use interner::Interner;
pub use lints::{Level, Levels, Lint};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub usize);

#[derive(Clone, Debug)]
pub struct Name {
    /// Without angle brackets.
    pub text: String,
    pub site: Site,
}

/// Where a rule comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Macro,
    Abnf(FileId),
    /// Any dialect of BNF or EBNF.
    Bnf(FileId),
    /// One of the rules that every ABNF file may use.
    Core,
}

impl Origin {
    pub fn ignores_case(self) -> bool {
        matches!(self, Self::Abnf(_) | Self::Core)
    }
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    pub origin: Origin,
    pub alternatives: Vec<Alternative>,
    pub is_token: bool,
    pub is_hidden: bool,
    pub is_public: bool,
    /// Whether nothing is skipped between its own elements.
    pub is_joined: bool,
    /// Whether it was written with ABNF's `=/`.
    pub is_extension: bool,
    pub parameters: Vec<Name>,
    /// If it is a copy of a rule with parameters.
    pub instance: Option<Instance>,
    pub value_type: Option<TokenStream>,
    /// How errors name the whole rule.
    pub label: Option<String>,
    /// Its value where recovery has repaired it.
    pub fallback: Option<Action>,
    pub docs: TokenStream,
    pub allowed: Vec<Lint>,
    /// What `#[ignore_case]` says of its file.
    pub caseless: Option<Caseless>,
    pub doubts: Vec<Doubt>,
    pub merged: Merged,
}

/// How a rule was written, if many of its alternatives have become one class.
#[derive(Clone, Debug, Default)]
pub struct Merged {
    /// For each alternative, the first of the written ones that it stands for.
    pub written_indices: Vec<usize>,
    /// That index, the first character of a range, and the written alternative of that range, in order.
    pub ranges: Vec<(usize, u32, usize)>,
}

/// The literals outside tokens that match in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caseless {
    All,
    /// As in Turtle, where `"PREFIX"` does and `'a'` does not.
    DoubleQuoted,
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// The name of the rule with parameters.
    pub template: String,
    /// Each parameter, with what stands for it.
    pub arguments: Vec<(String, Expr)>,
}

/// Starts the name of an instance, such as `List(Expr)`, and so keeps it apart from all that users write.
pub const INSTANCE: char = '\0';

impl Rule {
    /// The name that its nodes carry.
    pub fn plain_name(&self) -> &str {
        self.instance.as_ref().map_or(&self.name.text, |instance| &instance.template)
    }

    pub fn new(name: Name, origin: Origin, alternatives: Vec<Alternative>) -> Self {
        Self {
            is_hidden: name.text.starts_with('_'),
            name,
            origin,
            alternatives,
            is_token: false,
            is_public: false,
            is_joined: false,
            is_extension: false,
            parameters: Vec::new(),
            instance: None,
            value_type: None,
            label: None,
            fallback: None,
            docs: TokenStream::new(),
            allowed: Vec::new(),
            caseless: None,
            doubts: Vec::new(),
            merged: Merged::default(),
        }
    }

    /// Calls `visit` on every expression in the rule, outer ones first.
    pub fn for_each_expr<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.alternatives.iter().flat_map(Alternative::exprs).for_each(|expr| expr.for_each(visit));
    }

    pub fn callees(&self) -> Vec<usize> {
        let mut callees = Vec::new();
        self.for_each_expr(&mut |expr| callees.extend(expr.rule().map(|rule| rule.0)));
        callees
    }

    pub fn has_precedence(&self) -> bool {
        self.alternatives.iter().any(|alternative| alternative.level_mark.is_some() || alternative.marker.is_some())
    }

    /// The alternatives of each precedence level, tightest first.
    pub fn levels(&self) -> impl Iterator<Item = &[Alternative]> {
        self.alternatives.chunk_by(|_, next| next.level_mark.is_none())
    }
}

/// The `pub grammar name;` line of the item form.
#[derive(Debug)]
pub struct Header {
    pub attributes: TokenStream,
    pub visibility: TokenStream,
    pub name: Ident,
    pub generics: Vec<Generic>,
    /// The name and the type of each value that the actions get.
    pub arguments: Vec<(Ident, TokenStream)>,
    /// A `where` clause, or nothing.
    pub bounds: TokenStream,
}

/// A lifetime, a type parameter or a constant of the header.
#[derive(Debug)]
pub struct Generic {
    pub kind: GenericKind,
    pub name: Ident,
    /// With its bounds.
    pub declaration: TokenStream,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GenericKind {
    Lifetime,
    Type,
    Constant,
}

/// What the typed parsers need besides the rules.
#[derive(Debug, Default)]
pub struct Environment {
    pub error_type: Option<TokenStream>,
    /// The `use` items.
    pub imports: TokenStream,
}

/// What `#![indentation]` says.
#[derive(Debug)]
pub struct Indentation {
    pub site: Site,
    /// Each opener with its closer. Line breaks between them do not count.
    pub brackets: Vec<[Expr; 2]>,
}

impl Indentation {
    /// The rules that it provides, in the order of the runtime's `Mark`.
    pub const MARKS: [&str; 3] = ["NEWLINE", "INDENT", "DEDENT"];
}

/// What the macro's input says, before names are resolved.
#[derive(Debug, Default)]
pub struct Document {
    pub header: Option<Header>,
    /// In the order written, with included files in place. A name may be defined more than once.
    pub definitions: Vec<Rule>,
    /// The core rules as each ABNF file reads them.
    pub core_rules: Vec<(FileId, Vec<Rule>)>,
    pub starts: Vec<Name>,
    pub skips: Vec<Name>,
    pub tokens: Vec<Name>,
    pub hidden: Vec<Name>,
    pub is_longest_match: bool,
    pub indentation: Option<Indentation>,
    pub environment: Environment,
    pub levels: Levels,
    pub runtime_path: Option<TokenStream>,
    /// Whether an error may have swallowed definitions, so that an undefined name proves nothing.
    pub is_partial: bool,
}

/// The rules, each once, with their references resolved.
#[derive(Debug)]
pub struct Grammar {
    pub header: Option<Header>,
    pub rules: Vec<Rule>,
    /// The default comes first.
    pub starts: Vec<RuleId>,
    pub skips: Vec<RuleId>,
    pub is_longest_match: bool,
    pub indentation: Option<Indentation>,
    pub environment: Environment,
    pub levels: Levels,
    pub runtime_path: Option<TokenStream>,
}

impl Grammar {
    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId)
    }

    /// The rules that a start rule reaches outside tokens and differences.
    pub fn phrases(&self) -> Vec<RuleId> {
        fn add_callees(expr: &Expr, callees: &mut Vec<usize>) {
            callees.extend(expr.rule().map(|rule| rule.0));
            if matches!(expr.kind, ExprKind::Group(_) | ExprKind::Repeat(_) | ExprKind::Capture(_)) {
                expr.parts().into_iter().for_each(|part| add_callees(part, callees));
            }
        }
        let mut callees = vec![Vec::new(); self.rules.len()];
        for (rule, callees) in self.rules.iter().zip(&mut callees).filter(|(rule, _)| !rule.is_token) {
            rule.alternatives.iter().flat_map(Alternative::exprs).for_each(|expr| add_callees(expr, callees));
        }
        let is_reached = graph::reachable(&callees, self.starts.iter().map(|id| id.0));
        self.ids().filter(|&id| is_reached[id.0] && !self[id].is_token).collect()
    }

    /// Whether anything may stand between two terminals.
    pub fn has_gaps(&self) -> bool {
        !self.skips.is_empty() || self.indentation.is_some()
    }

    /// Which of [`Indentation::MARKS`] the rule is.
    pub fn mark(&self, rule: RuleId) -> Option<usize> {
        self.indentation.as_ref().and_then(|_| Indentation::MARKS.iter().position(|&name| self[rule].name.text == name))
    }

    pub fn is_token_use(&self, expr: &Expr) -> bool {
        expr.rule().is_some_and(|rule| self[rule].is_token)
    }

    /// The terminals of which `expr` is a choice, through groups and rules, or `None` if it is anything else.
    pub fn terminals_of<'a>(&'a self, expr: &'a Expr) -> Option<Vec<&'a Expr>> {
        let mut seen = vec![false; self.rules.len()];
        let (mut terminals, mut open) = (Vec::new(), vec![expr]);
        while let Some(expr) = open.pop() {
            let alternatives = match &expr.kind {
                ExprKind::Group(alternatives) => alternatives,
                &ExprKind::Reference { rule: Some(rule), .. } if !self[rule].is_token => {
                    if std::mem::replace(&mut seen[rule.0], true) {
                        continue;
                    }
                    &self[rule].alternatives
                }
                ExprKind::Repeat(_) | ExprKind::Capture(_) | ExprKind::Span | ExprKind::Lookahead(_) => return None,
                _ => {
                    terminals.push(expr);
                    continue;
                }
            };
            for alternative in alternatives.iter().rev() {
                open.push(alternative.only()?);
            }
        }
        Some(terminals)
    }

    pub fn is_typed(&self, rule: RuleId) -> bool {
        self[rule].value_type.is_some()
    }
}

impl std::ops::Index<RuleId> for Grammar {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }
}

/// A rule's name as the macro reads it: in angle brackets unless it is an identifier.
pub fn spelled(name: &str) -> String {
    let is_word = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    match name {
        _ if name.starts_with(INSTANCE) => name[1..].to_owned(),
        _ if is_word(name) && !name.starts_with(char::is_numeric) => name.to_owned(),
        _ if name.split(['-', ' ']).all(is_word) => format!("<{name}>"),
        _ => format!("<{name:?}>"),
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&spelled(&self.text))
    }
}
