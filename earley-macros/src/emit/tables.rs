//! Writes the tables as static data.
//!
//! They are written as text and lexed once, which is much faster than building them token by token.
//! Users' text goes in only through `{:?}`, which escapes it.

use std::fmt::Display;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::automata::machine::{Action, Machine, Shortcut, Step};
use crate::automata::{Alphabet, Tables};
use crate::check::Checked;
use crate::lower::Lowered;
use crate::lower::plain::{Hint, Label, Role, Terminal};
use crate::lower::source::{Source, SourceRule, SourceTerminal, Symbol};

fn lex(text: &str) -> TokenStream {
    text.parse().unwrap_or_else(|error| unreachable!("the tables are written as valid tokens: {error}"))
}

fn array<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let mut text = String::from("[");
    for item in items {
        text += &item.to_string();
        text.push(',');
    }
    text + "]"
}

fn slice<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("&{}", array(items))
}

fn option(text: Option<&str>) -> String {
    text.map_or_else(
        || "::core::option::Option::None".to_owned(),
        |text| format!("::core::option::Option::Some({text:?})"),
    )
}

/// Statements and a last expression, whose value is the `Grammar`.
pub fn grammar(checked: &Checked, lowered: &Lowered, tables: &Tables, runtime: &TokenStream) -> TokenStream {
    let Checked { grammar, facts, .. } = checked;
    let starts = grammar.starts.iter().map(|&id| {
        format!("t::Start {{ name: {:?}, ignores_case: {} }}", grammar[id].name.text, grammar[id].origin.ignores_case())
    });
    let fields = lex(&format!(
        "alphabet: {}, starts: {}, rule_names: {}, terminals: {}, hint_sets: {}, states: {}, cyclic: {}, source: t::optional_source!({}),",
        alphabet(&tables.alphabet),
        slice(starts),
        slice(grammar.rules.iter().map(|rule| format!("{:?}", rule.name.text))),
        slice(lowered.vocabulary.terminals.iter().map(terminal)),
        slice(tables.facts.hint_sets.iter().map(|hints| slice(hints.iter().map(hint)))),
        slice(tables.facts.states.iter().map(|(hints, shortest)| format!("t::StateFacts({hints},{shortest})"))),
        !facts.cycles.is_empty(),
        source(&Source::new(checked)),
    ));
    let (recognizer, trees) = (machine(&tables.recognizer, &tables.alphabet), machine(&tables.trees, &tables.alphabet));
    quote! {
        use #runtime::__private as t;
        static TABLES: t::Tables = t::Tables { #fields recognizer: #recognizer, trees: #trees };
        t::grammar(&TABLES)
    }
}

/// An expression in which `t` is the runtime's private module.
pub fn machine(machine: &Machine, alphabet: &Alphabet) -> TokenStream {
    let Machine { state_count, rule_count, merges_records, reclaim_slack, .. } = machine;
    let states = |states: &[usize]| slice(states.iter().map(|state| format!("t::StateId({state})")));
    let fields = lex(&format!(
        "state_count: {state_count}, rule_count: {rule_count}, merges_records: {merges_records}, reclaim_slack: {reclaim_slack}, \
         columns: {}, actions: {}, entries: {}, closing_states: {}, labels: {},",
        array((0..=u8::MAX).map(|byte| alphabet.class_of_byte(byte) * state_count)),
        slice(machine.actions.iter().map(action)),
        states(&machine.entries),
        states(&machine.closing_states),
        slice(machine.labels.iter().map(label)),
    ));
    let cells = Literal::byte_string(&machine.cell_bytes());
    quote!(t::Machine { #fields cells: #cells.as_chunks().0 })
}

fn alphabet(alphabet: &Alphabet) -> String {
    format!(
        "t::Alphabet {{ binary: {}, class_count: {}, of_byte: {}, ranges: {} }}",
        alphabet.is_binary,
        alphabet.class_count,
        array((0..=u8::MAX).map(|byte| alphabet.class_of_byte(byte))),
        slice(alphabet.wide_ranges().iter().map(|range| format!("{range:?}"))),
    )
}

fn action(Action { shortcut, scans, steps }: &Action) -> String {
    let shortcut = match *shortcut {
        Shortcut::Push(resume) => format!("Push(t::StateId({resume}))"),
        Shortcut::PushAndScan(resume) => format!("PushAndScan(t::StateId({resume}))"),
        Shortcut::Close(label) => format!("Close(t::LabelId({}))", label.0),
        Shortcut::None | Shortcut::Scan | Shortcut::Jump | Shortcut::Skip | Shortcut::Complete => {
            format!("{shortcut:?}")
        }
    };
    format!(
        "t::Action {{ shortcut: t::Shortcut::{shortcut}, scans: {scans}, steps: {} }}",
        slice(steps.iter().map(step))
    )
}

fn step(step: &Step) -> String {
    match *step {
        Step::Predict { rule, entry, resume } => format!(
            "t::Step::Predict {{ rule: t::RuleId({rule}), entry: t::StateId({entry}), resume: t::StateId({resume}) }}"
        ),
        Step::Jump(to) => format!("t::Step::Jump(t::StateId({to}))"),
        Step::Close(label, to) => format!("t::Step::Close(t::LabelId({}), t::StateId({to}))", label.0),
        Step::Skip(to) => format!("t::Step::Skip(t::StateId({to}))"),
        Step::Complete => "t::Step::Complete".to_owned(),
    }
}

fn label(Label { rule, alternative, pieces, role, transparent }: &Label) -> String {
    let role = match role {
        Role::Action(index) => format!("Action({index})"),
        Role::Reparse(entry) => format!("Reparse({entry})"),
        Role::Untyped | Role::Group => format!("{role:?}"),
    };
    format!(
        "t::Label {{ rule: {}, alternative: {alternative}, pieces: {}, role: t::Role::{role}, transparent: {transparent} }}",
        rule.0,
        slice(pieces)
    )
}

fn terminal(Terminal { name, literal, quiet }: &Terminal) -> String {
    format!("t::Terminal {{ name: {name:?}, literal: {}, quiet: {quiet} }}", option(literal.as_deref()))
}

fn hint(hint: &Hint) -> String {
    match *hint {
        Hint::Before(terminal) => format!("t::Hint::Before({})", terminal.0),
        Hint::Inside(terminal, matched) => format!("t::Hint::Inside({},{matched})", terminal.0),
        Hint::After(terminal) => format!("t::Hint::After({})", terminal.0),
    }
}

fn source(source: &Source) -> String {
    let symbol = |symbol: &Symbol| match symbol {
        Symbol::Rule(index) => format!("t::SourceSymbol::Rule({index})"),
        Symbol::Terminal(index) => format!("t::SourceSymbol::Terminal({index})"),
    };
    let production = |symbols: &Vec<Symbol>| slice(symbols.iter().map(symbol));
    let rule = |SourceRule { name, is_nullable, productions }: &SourceRule| {
        format!(
            "t::SourceRule {{ name: {name:?}, nullable: {is_nullable}, productions: {} }}",
            slice(productions.iter().map(production))
        )
    };
    let terminal = |SourceTerminal { written, characters }: &SourceTerminal| {
        let characters = characters.iter().map(|(set, notation)| {
            format!("t::SourceCharacter {{ ranges: &{:?}, notation: {notation:?} }}", set.ranges())
        });
        format!("t::SourceTerminal {{ written: {written:?}, characters: {} }}", slice(characters))
    };
    format!(
        "t::Source {{ unsupported: {}, rules: {}, terminals: {}, starts: {} }}",
        option(source.unsupported),
        slice(source.rules.iter().map(rule)),
        slice(source.terminals.iter().map(terminal)),
        slice(&source.starts),
    )
}
