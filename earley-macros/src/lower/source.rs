//! The grammar as textbook productions, with a helper rule for each group and repetition.

use std::collections::HashSet;

use crate::check::{Checked, Facts};
use crate::model::{
    Alternative, CharSet, Class, Expr, ExprKind, Folding, Grammar, INSTANCE, Interner, Literal, Repeat, Site,
};

#[derive(Clone, Copy, Debug)]
pub enum Symbol {
    Rule(usize),
    Terminal(usize),
}

#[derive(Debug)]
pub struct SourceRule {
    pub name: String,
    pub is_nullable: bool,
    pub productions: Vec<Vec<Symbol>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SourceTerminal {
    pub written: String,
    /// Each with how the macro would read it.
    pub characters: Vec<(CharSet, String)>,
}

#[derive(Debug, Default)]
pub struct Source {
    /// A construct of the grammar that productions cannot express. If there is one, the rest is empty.
    pub unsupported: Option<&'static str>,
    pub rules: Vec<SourceRule>,
    pub terminals: Interner<SourceTerminal>,
    pub starts: Vec<usize>,
}

fn unsupported(grammar: &Grammar, facts: &Facts) -> Option<&'static str> {
    let is_reached = |test: fn(&Expr) -> bool| {
        let reaching = facts.reaching(grammar, test);
        grammar.starts.iter().any(|start| reaching[start.0])
    };
    let constructs = [
        (grammar.indentation.is_some(), "indentation (`#![indentation]`)"),
        (grammar.is_longest_match, "longest match (`#![longest_match]`)"),
        (!grammar.skips.is_empty(), "skipping (`#![skip]`)"),
        (grammar.ids().any(|id| facts.is_reachable[id.0] && grammar[id].has_precedence()), "precedence (`||`)"),
        (is_reached(|expr| matches!(expr.kind, ExprKind::Difference(_))), "a difference (`-`)"),
        (is_reached(|expr| matches!(&expr.kind, ExprKind::Lookahead(it) if !it.is_wanted)), "a lookahead (`!`)"),
        (is_reached(Expr::is_lookahead), "a lookahead (`&`)"),
        (is_reached(|expr| matches!(expr.kind, ExprKind::Until(_))), "`until` or a lazy repeat"),
        (facts.is_binary, "a raw byte"),
    ];
    constructs.into_iter().find_map(|(is_used, construct)| is_used.then_some(construct))
}

impl Source {
    pub fn new(Checked { grammar, facts, .. }: &Checked) -> Self {
        if let unsupported @ Some(_) = unsupported(grammar, facts) {
            return Self { unsupported, ..Self::default() };
        }
        let names = grammar.rules.iter().map(|rule| rule.name.text.clone()).collect();
        let mut writer = Writer {
            facts,
            source: Self::default(),
            index_of: Vec::new(),
            names,
            owner: String::new(),
            helper_count: 0,
        };
        for id in grammar.ids() {
            writer.index_of.push(writer.source.rules.len());
            if facts.is_reachable[id.0] {
                writer.source.rules.push(SourceRule {
                    name: grammar[id].name.text.trim_start_matches(INSTANCE).to_owned(),
                    is_nullable: facts.is_nullable[id.0],
                    productions: Vec::new(),
                });
            }
        }
        for id in grammar.ids().filter(|id| facts.is_reachable[id.0]) {
            (writer.owner, writer.helper_count) = (grammar[id].plain_name().to_owned(), 0);
            writer.source.rules[writer.index_of[id.0]].productions = writer.productions(&grammar[id].alternatives);
        }
        Self { starts: grammar.starts.iter().map(|id| writer.index_of[id.0]).collect(), ..writer.source }
    }
}

struct Writer<'a> {
    facts: &'a Facts,
    source: Source,
    index_of: Vec<usize>,
    names: HashSet<String>,
    /// The rule that helpers are named after.
    owner: String,
    helper_count: usize,
}

impl Writer<'_> {
    fn productions(&mut self, alternatives: &[Alternative]) -> Vec<Vec<Symbol>> {
        alternatives
            .iter()
            .map(|alternative| alternative.exprs().flat_map(|expr| self.symbols(expr)).collect())
            .collect()
    }

    /// Adds a rule whose productions may refer to it.
    fn helper(&mut self, is_nullable: bool, productions: impl FnOnce(Symbol) -> Vec<Vec<Symbol>>) -> Vec<Symbol> {
        let name = loop {
            self.helper_count += 1;
            let name = format!("{}_{}", self.owner, self.helper_count);
            if self.names.insert(name.clone()) {
                break name;
            }
        };
        let symbol = Symbol::Rule(self.source.rules.len());
        self.source.rules.push(SourceRule { name, is_nullable, productions: productions(symbol) });
        vec![symbol]
    }

    fn symbols(&mut self, expr: &Expr) -> Vec<Symbol> {
        let terminal = match &expr.kind {
            ExprKind::Literal(literal) if !literal.units.is_empty() => of_literal(literal, expr.site),
            ExprKind::Class(class) => of_class(class, expr.site),
            ExprKind::Reference { rule: Some(rule), .. } => return vec![Symbol::Rule(self.index_of[rule.0])],
            ExprKind::Pattern { body, .. } | ExprKind::Capture(body) => return self.symbols(body),
            ExprKind::Repeat(repeat) => return self.repeat(repeat),
            ExprKind::Group(alternatives) => {
                let mut productions = self.productions(alternatives);
                return if productions.len() == 1 {
                    productions.remove(0)
                } else {
                    self.helper(self.facts.is_nullable(expr), |_| productions)
                };
            }
            _ => return Vec::new(),
        };
        vec![Symbol::Terminal(self.source.terminals.intern(terminal))]
    }

    fn repeat(&mut self, repeat: &Repeat) -> Vec<Symbol> {
        let item = self.symbols(&repeat.item);
        let separator = repeat.separator.as_ref().map(|separator| self.symbols(separator)).unwrap_or_default();
        let further = [separator, item.clone()].concat();
        let mut symbols = match repeat.max {
            None => {
                self.helper(self.facts.is_nullable(&repeat.item), |list| vec![item, [&[list], &further[..]].concat()])
            }
            Some(_) => item,
        };
        (1..repeat.min).for_each(|_| symbols.extend(&further));
        let optional = repeat.min.max(1)..repeat.max.unwrap_or(0);
        symbols.extend(
            optional
                .fold(Vec::new(), |rest, _| self.helper(true, |_| vec![Vec::new(), [&further[..], &rest].concat()])),
        );
        if repeat.min == 0 { self.helper(true, |_| vec![Vec::new(), symbols]) } else { symbols }
    }
}

fn of_literal(literal: &Literal, site: Site) -> SourceTerminal {
    let notation = |(set, &unit): (CharSet, &u32)| {
        let plain = format!("{:?}", char::from_u32(unit).map(String::from).unwrap_or_default());
        let notation = match literal.folding {
            _ if literal.units.len() == 1 && matches!(site, Site::Tokens { .. }) => literal.written.clone(),
            _ if set == CharSet::single(unit) => plain,
            Folding::Unicode => plain + "i",
            _ => set.to_string(),
        };
        (set, notation)
    };
    SourceTerminal {
        written: literal.written.clone(),
        characters: literal.sets().zip(&literal.units).map(notation).collect(),
    }
}

fn of_class(class: &Class, site: Site) -> SourceTerminal {
    let is_in_macro = matches!(site, Site::Tokens { .. });
    let written = if is_in_macro && !class.written.starts_with('[') { "." } else { &class.written };
    let notation = if is_in_macro { written.to_owned() } else { class.set.to_string() };
    SourceTerminal { written: written.to_owned(), characters: vec![(class.set.clone(), notation)] }
}
