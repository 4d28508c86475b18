//! Draws a forest.

use alloc::string::String;

use super::productions::{Element, forest_rules};
use crate::forest::packed::Packed;
use crate::tree::dot::Drawing;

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
