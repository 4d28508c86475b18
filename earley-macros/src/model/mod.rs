//! The grammar as data, with the places where it was written.

mod char_set;
mod diagnostics;
mod expr;
pub mod graph;
mod interner;
pub mod limits;

use proc_macro2::{Ident, TokenStream};

pub use char_set::CharSet;
pub use diagnostics::{Diagnostic, Diagnostics, FileId, Lint, Site, SourceFile};
pub use expr::{Action, Alternative, Associativity, Class, Edges, Element, Expr, ExprKind, Folding, Literal, Repeat};
pub use expr::{CloserPiece, Lookahead, Until};
pub use interner::Interner;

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
    pub value_type: Option<TokenStream>,
    pub docs: TokenStream,
    pub allowed: Vec<Lint>,
}

impl Rule {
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
            value_type: None,
            docs: TokenStream::new(),
            allowed: Vec::new(),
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
    pub allowed: Vec<Lint>,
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
    pub allowed: Vec<Lint>,
    pub runtime_path: Option<TokenStream>,
}

impl Grammar {
    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId)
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
