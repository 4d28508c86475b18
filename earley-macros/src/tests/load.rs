//! Hands compiled tables to the runtime directly, as the emitted code would.

use earley_runtime::__private as t;
use earley_runtime::Grammar;

use crate::automata::machine::{Action, Machine, Shortcut, Step};
use crate::automata::{Alphabet, Settings, Tables};
use crate::check::Checked;
use crate::lower::Lowered;
use crate::lower::plain::{Hint, Label};
use crate::lower::source::{Source, Symbol};
use crate::model::Diagnostics;

/// The grammar that `text` defines, or the first error in it.
pub fn load(text: &str, settings: Settings) -> Result<Grammar, String> {
    let mut diagnostics = Diagnostics::default();
    let document = crate::syntax::parse(text.parse().map_err(|error| format!("{error}"))?, &mut diagnostics);
    let checked = crate::check::check(document, &mut diagnostics);
    match crate::compile(&checked, settings, &mut diagnostics) {
        Some((lowered, tables)) => Ok(grammar(&checked, &lowered, &tables)),
        None => Err(diagnostics.errors.remove(0).message),
    }
}

fn leak<T>(items: impl IntoIterator<Item = T>) -> &'static [T] {
    Vec::from_iter(items).leak()
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn state(state: usize) -> t::StateId {
    t::StateId(state as u16)
}

fn grammar(checked: &Checked, lowered: &Lowered, tables: &Tables) -> Grammar {
    let (grammar, alphabet) = (&checked.grammar, &tables.alphabet);
    let hint = |hint: &Hint| match *hint {
        Hint::Before(terminal) => t::Hint::Before(terminal.0 as u16),
        Hint::Inside(terminal, matched) => t::Hint::Inside(terminal.0 as u16, matched),
        Hint::After(terminal) => t::Hint::After(terminal.0 as u16),
    };
    let terminals = lowered.vocabulary.terminals.iter();
    t::grammar(Box::leak(Box::new(t::Tables {
        alphabet: t::Alphabet {
            binary: alphabet.is_binary,
            class_count: alphabet.class_count as u16,
            of_byte: std::array::from_fn(|byte| alphabet.class_of_byte(byte as u8) as u16),
            ranges: leak(alphabet.wide_ranges().into_iter().map(|(first, class)| (first, class as u16))),
        },
        starts: leak(
            grammar.starts.iter().map(|&id| t::Start { name: text(&grammar[id].name.text), ignores_case: false }),
        ),
        recognizer: machine(&tables.recognizer, alphabet),
        trees: machine(&tables.trees, alphabet),
        rule_names: leak(grammar.rules.iter().map(|rule| text(&rule.name.text))),
        terminals: leak(terminals.map(|it| t::Terminal {
            name: text(&it.name),
            literal: it.literal.as_deref().map(text),
            quiet: it.quiet,
        })),
        hint_sets: leak(tables.facts.hint_sets.iter().map(|hints| leak(hints.iter().map(hint)))),
        states: leak(tables.facts.states.iter().map(|&(hints, shortest)| t::StateFacts(hints as u16, shortest))),
        cyclic: !checked.facts.cycles.is_empty(),
        source: source(&Source::new(checked)),
    })))
}

fn machine(machine: &Machine, alphabet: &Alphabet) -> t::Machine {
    let label = |label: &Label| t::Label {
        rule: label.rule.0 as u16,
        alternative: label.alternative as u16,
        pieces: leak(label.pieces.iter().copied()),
        role: t::Role::Untyped,
        transparent: label.transparent,
    };
    t::Machine {
        cells: leak(machine.cell_bytes()).as_chunks().0,
        state_count: machine.state_count as u32,
        columns: std::array::from_fn(|byte| (alphabet.class_of_byte(byte as u8) * machine.state_count) as u32),
        actions: leak(machine.actions.iter().map(action)),
        entries: leak(machine.entries.iter().copied().map(state)),
        rule_count: machine.rule_count as u16,
        labels: leak(machine.labels.iter().map(label)),
        closing_states: leak(machine.closing_states.iter().copied().map(state)),
        merges_records: machine.merges_records,
        reclaim_slack: machine.reclaim_slack,
    }
}

fn action(action: &Action) -> t::Action {
    let step = |step: &Step| match *step {
        Step::Predict { rule, entry, resume } => {
            t::Step::Predict { rule: t::RuleId(rule as u16), entry: state(entry), resume: state(resume) }
        }
        Step::Jump(to) => t::Step::Jump(state(to)),
        Step::Close(label, to) => t::Step::Close(t::LabelId(label.0 as u16), state(to)),
        Step::Skip(to) => t::Step::Skip(state(to)),
        Step::Complete => t::Step::Complete,
    };
    let shortcut = match action.shortcut {
        Shortcut::None => t::Shortcut::None,
        Shortcut::Scan => t::Shortcut::Scan,
        Shortcut::Push(resume) => t::Shortcut::Push(state(resume)),
        Shortcut::PushAndScan(resume) => t::Shortcut::PushAndScan(state(resume)),
        Shortcut::Jump => t::Shortcut::Jump,
        Shortcut::Close(label) => t::Shortcut::Close(t::LabelId(label.0 as u16)),
        Shortcut::Skip => t::Shortcut::Skip,
        Shortcut::Complete => t::Shortcut::Complete,
    };
    t::Action { shortcut, scans: action.scans, steps: leak(action.steps.iter().map(step)) }
}

fn source(source: &Source) -> t::Source {
    let symbol = |symbol: &Symbol| match *symbol {
        Symbol::Rule(rule) => t::SourceSymbol::Rule(rule as u32),
        Symbol::Terminal(terminal) => t::SourceSymbol::Terminal(terminal as u32),
    };
    t::Source {
        unsupported: source.unsupported,
        rules: leak(source.rules.iter().map(|rule| t::SourceRule {
            name: text(&rule.name),
            nullable: rule.is_nullable,
            productions: leak(rule.productions.iter().map(|symbols| leak(symbols.iter().map(symbol)))),
        })),
        terminals: leak(source.terminals.iter().map(|terminal| t::SourceTerminal {
            written: text(&terminal.written),
            characters: leak(terminal.characters.iter().map(|(set, notation)| t::SourceCharacter {
                ranges: leak(set.ranges().iter().copied()),
                notation: text(notation),
            })),
        })),
        starts: leak(source.starts.iter().map(|&start| start as u32)),
    }
}
