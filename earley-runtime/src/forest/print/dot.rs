//! Draws trees and forests in Graphviz's DOT language.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::productions::{Element, forest_rules};
use super::{Event, for_each_event};
use crate::forest::flat::Span;
use crate::forest::packed::Packed;
use crate::forest::tree::Node;
use crate::text::{Abridged, RuleName};

struct Drawing {
    dot: String,
    vertex_count: usize,
}

impl Drawing {
    fn new(name: &str) -> Self {
        let style = "  ordering=out;\n  node [shape=box, style=rounded, fontname=\"sans-serif\", \
             height=0.3];\n  edge [arrowhead=none];\n";
        Self { dot: format!("digraph {name} {{\n{style}"), vertex_count: 0 }
    }

    fn vertex(&mut self, label: &str, style: &str) -> usize {
        // Graphviz reads entities in labels too. Control characters were escaped when the text was quoted.
        let label = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        self.dot += &format!("  n{} [label=\"{label}\"{style}];\n", self.vertex_count);
        self.vertex_count += 1;
        self.vertex_count - 1
    }

    fn rule(&mut self, name: &str, span: Span, style: &str) -> usize {
        self.vertex(&format!("{} {}..{}", RuleName(name), span.start, span.end), style)
    }

    fn text(&mut self, text: &[u8]) -> usize {
        self.vertex(&Abridged(text).to_string(), ", shape=plain, fontname=\"monospace\"")
    }

    fn edge(&mut self, from: usize, to: usize) {
        self.dot += &format!("  n{from} -> n{to};\n");
    }

    fn finish(self) -> String {
        self.dot + "}\n"
    }
}

pub(in crate::forest) fn tree_dot(root: Node<'_, '_>) -> String {
    let mut drawing = Drawing::new("tree");
    let mut open = Vec::new();
    let drawn = for_each_event(root, |event| {
        let parent = open.last().copied();
        let vertex = match event {
            Event::Enter(node) => {
                open.push(drawing.rule(node.name(), node.flat().span, ""));
                open.last().copied()
            }
            Event::Text(text) => Some(drawing.text(text)),
            Event::Leave => open.pop().and(None),
        };
        if let Some((parent, vertex)) = parent.zip(vertex) {
            drawing.edge(parent, vertex);
        }
        Ok(())
    });
    debug_assert!(drawn.is_ok(), "drawing into a string cannot fail");
    drawing.finish()
}

/// A rule with several readings is shaded, and has a dot for each.
pub(in crate::forest) fn forest_dot(packed: &Packed<'_>) -> String {
    let rules = forest_rules(packed);
    let mut drawing = Drawing::new("forest");
    for rule in &rules {
        let style = if rule.productions.len() > 1 { ", style=\"rounded,filled\", fillcolor=\"#ffd98c\"" } else { "" };
        drawing.rule(rule.name.unwrap_or("part"), rule.span, style);
    }
    for (index, rule) in rules.iter().enumerate() {
        for production in &rule.productions {
            let mut parent = index;
            if rule.productions.len() > 1 {
                parent = drawing.vertex("", ", shape=point, width=0.1");
                drawing.edge(index, parent);
            }
            for element in production {
                let child = match *element {
                    Element::Rule(index) => index,
                    Element::Text(span) => drawing.text(&packed.subject.bytes[span.range()]),
                };
                drawing.edge(parent, child);
            }
        }
    }
    drawing.finish()
}
