//! A forest as plain productions, which both its grammar and its drawing show.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::forest::count::{TreeCount, count_trees};
use crate::forest::packed::{Packed, PackedNode};
use crate::forest::sequences::SetId;
use crate::forest::symbols::{SymbolId, Symbols};
use crate::text::{Quoted, RuleName};
use crate::tree::flat::Span;
use crate::utf8::is_continuation;

/// A repetition can have exponentially many readings. Past this many, they share helper rules.
const MOST_SPELLED_OUT: u128 = 64;

#[derive(Clone, Copy)]
pub(super) enum Element {
    /// An index into the list of rules.
    Rule(usize),
    Text(Span),
}

pub(super) struct ForestRule {
    /// `None` for a helper, which stands for some children of another rule.
    pub name: Option<&'static str>,
    pub span: Span,
    pub productions: Vec<Vec<Element>>,
}

struct Writer<'f, 'i> {
    symbols: Symbols<'f, 'i>,
    rules: Vec<ForestRule>,
    helpers: BTreeMap<(SetId, Span), usize>,
    unwritten: Vec<(usize, SetId)>,
}

/// The root's rule comes first.
pub(super) fn forest_rules(packed: &Packed<'_>) -> Vec<ForestRule> {
    let symbols = Symbols::new(packed);
    let rule_of = |id| ForestRule { name: Some(symbols.name(id)), span: symbols.span(id), productions: Vec::new() };
    let mut writer = Writer {
        rules: symbols.ids().map(rule_of).collect(),
        symbols,
        helpers: BTreeMap::new(),
        unwritten: Vec::new(),
    };
    for id in writer.symbols.ids() {
        let nodes: Vec<PackedNode> = writer.symbols.nodes(id).collect();
        let mut productions: Vec<_> = nodes.iter().flat_map(|&node| writer.productions_of(node)).collect();
        if nodes.iter().any(|node| node.is_endless) {
            productions.push(alloc::vec![Element::Rule(id.0 as usize)]);
        }
        writer.rules[id.0 as usize].productions = productions;
    }
    while let Some((index, set)) = writer.unwritten.pop() {
        writer.rules[index].productions = writer.by_last_child(set, writer.rules[index].span);
    }
    writer.rules
}

impl Writer<'_, '_> {
    fn productions_of(&mut self, node: PackedNode) -> Vec<Vec<Element>> {
        let most = MOST_SPELLED_OUT.max(self.symbols.edges(node.children).len() as u128);
        if self.symbols.path_count(node.children) > TreeCount::Exact(most) {
            return self.by_last_child(node.children, node.span);
        }
        let mut paths: Vec<_> = self.symbols.paths(node.children).collect();
        paths.sort_by_cached_key(|path| path.iter().map(|&child| self.symbols.span(child)).collect::<Vec<_>>());
        paths.iter().map(|children| self.spell_out(node, children)).collect()
    }

    fn spell_out(&self, node: PackedNode, children: &[SymbolId]) -> Vec<Element> {
        let subject = self.symbols.packed.subject;
        let mut literal_lengths = subject.label(node.label).pieces.split(|&length| length == 0);
        let mut elements = Vec::new();
        let mut at = node.span.start;
        for child in children.iter().map(Some).chain([None]) {
            let next = child.map_or(node.span.end, |&child| self.symbols.span(child).start.min(node.span.end));
            for &length in literal_lengths.next().unwrap_or_default() {
                let starts_char =
                    |&offset: &u32| subject.tables.alphabet.binary || !is_continuation(subject.bytes[offset as usize]);
                let end = (at..next).filter(starts_char).nth(length.into()).unwrap_or(next);
                elements.extend(text(at, end));
                at = end;
            }
            elements.extend(text(at, next));
            if let Some(&child) = child {
                elements.push(Element::Rule(child.0 as usize));
                at = self.symbols.span(child).end;
            }
        }
        elements
    }

    /// One production for each last child, with a helper for all that may stand before it.
    fn by_last_child(&mut self, set: SetId, span: Span) -> Vec<Vec<Element>> {
        let mut productions = Vec::new();
        for &(child, before) in self.symbols.edges(set) {
            let inner = self.symbols.span(child).ending_by(span.end);
            let head = Span { start: span.start, end: inner.start };
            let first = if before == SetId::NO_CHILDREN {
                text(head.start, head.end)
            } else {
                Some(Element::Rule(*self.helpers.entry((before, head)).or_insert_with(|| {
                    self.unwritten.push((self.rules.len(), before));
                    self.rules.push(ForestRule { name: None, span: head, productions: Vec::new() });
                    self.rules.len() - 1
                })))
            };
            productions.push(
                first.into_iter().chain([Element::Rule(child.0 as usize)]).chain(text(inner.end, span.end)).collect(),
            );
        }
        if self.symbols.packed.sequences.holds_empty(set) {
            productions.push(text(span.start, span.end).into_iter().collect());
        }
        productions
    }
}

fn text(start: u32, end: u32) -> Option<Element> {
    (start < end).then_some(Element::Text(Span { start, end }))
}

pub(in crate::forest) fn forest_grammar(packed: &Packed<'_>) -> String {
    let rules = forest_rules(packed);
    let names = unique_names(&rules);
    let mut grammar = String::from(if count_trees(packed) == TreeCount::Infinite { "#![allow(cycles)]\n" } else { "" });
    for (rule, name) in rules.iter().zip(&names) {
        grammar += name;
        for (index, production) in rule.productions.iter().enumerate() {
            grammar += if index == 0 { " ::=" } else { " |" };
            for element in production {
                grammar.push(' ');
                match *element {
                    Element::Rule(index) => grammar += &names[index],
                    Element::Text(span) => grammar += &Quoted(&packed.subject.bytes[span.range()]).to_string(),
                }
            }
            grammar += if production.is_empty() { " \"\"" } else { "" };
        }
        grammar += ";\n";
    }
    grammar
}

fn unique_names(rules: &[ForestRule]) -> Vec<String> {
    let mut uses = BTreeMap::new();
    let name = |rule: &ForestRule| {
        let mut name = format!("{}_{}_{}", rule.name.unwrap_or("_part"), rule.span.start, rule.span.end);
        let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            name = format!("{name}_v{count}");
        }
        RuleName(&name).to_string()
    };
    rules.iter().map(name).collect()
}
