//! Draws in Graphviz's DOT language.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::Node;
use super::flat::Span;
use super::print::{Event, for_each_event};
use crate::text::{Abridged, RuleName};

pub(crate) struct Drawing {
    dot: String,
    vertex_count: usize,
}

impl Drawing {
    pub fn new(name: &str) -> Self {
        let style = "  ordering=out;\n  node [shape=box, style=rounded, fontname=\"sans-serif\", \
             height=0.3];\n  edge [arrowhead=none];\n";
        Self { dot: format!("digraph {name} {{\n{style}"), vertex_count: 0 }
    }

    pub fn vertex(&mut self, label: &str, style: &str) -> usize {
        // Graphviz reads entities in labels too. Control characters were escaped when the text was quoted.
        let label = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        self.dot += &format!("  n{} [label=\"{label}\"{style}];\n", self.vertex_count);
        self.vertex_count += 1;
        self.vertex_count - 1
    }

    pub fn rule(&mut self, name: &str, span: Span, style: &str) -> usize {
        self.vertex(&format!("{} {}..{}", RuleName(name), span.start, span.end), style)
    }

    pub fn text(&mut self, text: &[u8]) -> usize {
        self.vertex(&Abridged(text).to_string(), ", shape=plain, fontname=\"monospace\"")
    }

    pub fn edge(&mut self, from: usize, to: usize) {
        self.dot += &format!("  n{from} -> n{to};\n");
    }

    pub fn finish(self) -> String {
        self.dot + "}\n"
    }
}

pub(super) fn tree_dot(root: Node<'_, '_>) -> String {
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
