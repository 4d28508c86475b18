//! Warns of what is legal but probably not meant.

use super::Facts;
use super::facts::written_path;
use crate::model::{Diagnostics, ExprKind, Grammar, Lint, Origin, Rule, graph};

pub fn report(grammar: &Grammar, facts: &Facts, unused_templates: &[Rule], diagnostics: &mut Diagnostics) {
    let allows = |rule: usize, lint| grammar.levels.allows(lint) || grammar.rules[rule].allowed.contains(&lint);
    // As with rustc's dead code, what an allowed rule uses counts as used, and so does what a file uses.
    let is_excused = |&rule: &usize| allows(rule, Lint::UnusedRules) || grammar.rules[rule].origin != Origin::Macro;
    let is_excused = graph::reachable(&facts.callees, (0..grammar.rules.len()).filter(is_excused));
    for Rule { name, .. } in unused_templates {
        diagnostics.warn(
            Lint::UnusedRules,
            name.site,
            format!("nothing uses `{name}`; use it, or write `#[allow(unused_rules)]`"),
        );
    }
    // An unused instance has an unused rule above it.
    for id in
        grammar.ids().filter(|&id| !facts.is_reachable[id.0] && !is_excused[id.0] && grammar[id].instance.is_none())
    {
        let name = &grammar[id].name;
        let message = format!(
            "no start rule reaches `{name}`; use it, name it in `#![start(…)]`, or write `#[allow(unused_rules)]`"
        );
        diagnostics.warn(Lint::UnusedRules, name.site, message);
    }
    for id in grammar.ids().filter(|id| !allows(id.0, Lint::LazyRepeats)) {
        grammar[id].for_each_expr(&mut |expr| {
            if let ExprKind::Pattern { body, .. } = &expr.kind
                && body.any(&|part| matches!(&part.kind, ExprKind::Repeat(repeat) if repeat.is_lazy))
            {
                let message = "a lazy repeat stops early only just before a literal, so this one matches as \
                               a greedy one does; write `until(…)` to stop at the first occurrence of a closer";
                diagnostics.warn(Lint::LazyRepeats, expr.site, message.to_owned());
            }
        });
    }
    for path in facts.cycles.iter().filter(|path| !path.iter().any(|&rule| allows(rule, Lint::Cycles))) {
        let name = &grammar.rules[path[0]].name;
        let path = written_path(grammar, path);
        let message = format!(
            "`{name}` derives itself ({path}), so what it matches has infinitely many trees; \
             break the cycle, or write `#![allow(cycles)]`"
        );
        diagnostics.warn(Lint::Cycles, name.site, message);
    }
}
