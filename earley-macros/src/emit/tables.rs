//! Writes the tables as static data.
//!
//! Numbers go in byte strings. The rest is written as text and lexed once, which is much faster than
//! building it token by token.
//! Users' text goes in only through `{:?}`, which escapes it.

use std::fmt::Display;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::automata::encode::{
    AlphabetBytes, CellBytes, HintBytes, LexerBytes, MachineBytes, PerStateBytes, merged_alternatives,
};
use crate::automata::lexer::Lexer;
use crate::automata::machine::Machine;
use crate::automata::{Alphabet, Tables};
use crate::check::Checked;
use crate::lower::Lowered;
use crate::lower::lexicon::Lexicon;
use crate::lower::plain::{Label, Role, Terminal};
use crate::lower::source::{Source, SourceRule, SourceTerminal, Symbol};
use crate::model::RuleId;

fn lex(text: &str) -> TokenStream {
    text.parse().unwrap_or_else(|error| unreachable!("the tables are written as valid tokens: {error}"))
}

fn slice<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("&[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

fn option(text: Option<&str>) -> String {
    text.map_or_else(
        || "::core::option::Option::None".to_owned(),
        |text| format!("::core::option::Option::Some({text:?})"),
    )
}

/// A reference to a table that only some grammars have.
pub fn optional(table: Option<TokenStream>) -> TokenStream {
    table.map_or_else(|| quote!(::core::option::Option::None), |table| quote!(::core::option::Option::Some(&#table)))
}

fn rows(bytes: &[u8]) -> TokenStream {
    let bytes = Literal::byte_string(bytes);
    quote!(t::Rows::new(#bytes))
}

fn per_state(PerStateBytes { indices, distinct }: &PerStateBytes) -> TokenStream {
    let (indices, distinct) = (rows(indices), rows(distinct));
    quote!(t::PerState { indices: #indices, distinct: #distinct })
}

fn cells(CellBytes { class_count, state_count, dense, packed, patterns, distinct }: &CellBytes) -> TokenStream {
    let [dense, distinct] = [dense, distinct].map(|it| rows(it));
    let [packed, patterns] = [packed, patterns].map(|it| Literal::byte_string(it));
    quote!(t::Cells {
        class_count: #class_count, state_count: #state_count, dense: #dense, packed: t::wide_rows(#packed), patterns: #patterns,
        distinct: #distinct
    })
}

fn by_byte(bytes: &[u8]) -> TokenStream {
    let bytes = Literal::byte_string(bytes);
    quote!(t::by_byte(#bytes))
}

/// Statements and a last expression, whose value is the `Grammar`.
pub fn grammar(checked: &Checked, lowered: &Lowered, tables: &Tables, runtime: &TokenStream) -> TokenStream {
    let Checked { grammar, facts, .. } = checked;
    let start = |&id: &RuleId| {
        format!("t::Start {{ name: {:?}, ignores_case: {} }}", grammar[id].name.text, grammar[id].origin.ignores_case())
    };
    let fields = lex(&format!(
        "starts: {}, rule_names: {}, terminals: {}, cyclic: {}, source: t::optional_source!({}),",
        slice(grammar.starts.iter().map(start)),
        slice(grammar.rules.iter().map(|rule| format!("{:?}", rule.plain_name()))),
        slice(lowered.terminals.iter().map(terminal)),
        !facts.cycles.is_empty(),
        source(&Source::new(checked)),
    ));
    let HintBytes { hints, starts, covered, looks_back } = HintBytes::new(&tables.hints, lowered);
    let lexer = optional(
        tables.lexer.as_ref().zip(lowered.lexicon.as_ref()).map(|(it, lexicon)| lexer(it, lexicon, &tables.alphabet)),
    );
    let (hints, starts, covered, alphabet) =
        (Literal::byte_string(&hints), per_state(&starts), rows(&covered), alphabet(&tables.alphabet));
    let merged = rows(&merged_alternatives(grammar));
    let [recognizer, trees] = [&tables.recognizer, &tables.trees].map(|tables_of| machine(tables_of, tables.classes()));
    quote! {
        use #runtime::__private as t;
        static TABLES: t::Tables = t::Tables {
            #fields alphabet: #alphabet, lexer: #lexer, hints: #hints, hint_starts: #starts,
            merged: #merged, covered: #covered, looks_back: #looks_back, recognizer: #recognizer, trees: #trees
        };
        t::grammar(&TABLES)
    }
}

/// An expression in which `t` is the runtime's private module.
pub fn machine(machine: &Machine, alphabet: &Alphabet) -> TokenStream {
    let Machine { rule_count, merges_records, chooses_early, most_moved, reclaim_slack, .. } = machine;
    let fields = lex(&format!(
        "rule_count: {rule_count}, chooses_early: {chooses_early}, \
         most_moved: {most_moved}, \
         merges_records: {merges_records}, reclaim_slack: {reclaim_slack}, labels: {},",
        slice(machine.labels.iter().map(label)),
    ));
    let bytes = MachineBytes::new(machine, alphabet);
    let [columns, runs] = [bytes.columns, bytes.runs].map(|bytes| by_byte(&bytes));
    let [actions, steps, entries, closing] =
        [bytes.actions, bytes.steps, bytes.entries, bytes.closing_states].map(|bytes| rows(&bytes));
    let ([closes, endings], sieves) =
        ([bytes.closes, bytes.endings].map(|bytes| rows(&bytes)), Literal::byte_string(&bytes.sieves));
    let [shortest, ending_ranges] = [&bytes.shortest, &bytes.ending_ranges].map(per_state);
    let (cells, passes_wide) = (cells(&bytes.cells), bytes.passes_wide);
    quote!(t::Machine {
        sieves: t::Sieves(t::wide_rows(#sieves)), passes_wide: #passes_wide,
        #fields cells: #cells, columns: #columns, runs: #runs, actions: #actions, steps: #steps,
        entries: #entries, closing_states: #closing, shortest: #shortest,
        closes: #closes, ending_ranges: #ending_ranges, endings: #endings
    })
}

fn lexer(lexer: &Lexer, lexicon: &Lexicon, alphabet: &Alphabet) -> TokenStream {
    let it = LexerBytes::new(lexer, lexicon, alphabet);
    let [edges, exits, states, outcome_rows, outcomes] =
        [it.edges, it.exits, it.states, it.outcome_rows, it.outcomes].map(|bytes| rows(&bytes));
    let [kinds, irregulars, unions, word_classes, list_bounds, lists] =
        [it.kinds, it.irregulars, it.unions, it.word_classes, it.list_bounds, it.lists].map(|bytes| rows(&bytes));
    let sieves = Literal::byte_string(&it.sieves);
    let (line_roles, columns, nested) = (rows(&it.line_roles), by_byte(&it.columns), machine(&lexer.nested, alphabet));
    let (state_count, first_skipped, has_spaced) =
        (lexer.cells.len() as u16, lexer.first_skipped as u16, lexer.has_spaced);
    quote!(t::Lexer {
        state_count: #state_count, edges: #edges, columns: #columns, exits: #exits, states: #states,
        outcome_rows: #outcome_rows, outcomes: #outcomes, kinds: #kinds, first_skipped: #first_skipped,
        has_spaced: #has_spaced, irregulars: #irregulars, unions: #unions, word_classes: #word_classes,
        line_roles: #line_roles, sieves: t::Sieves(t::wide_rows(#sieves)), list_bounds: #list_bounds, lists: #lists, nested: #nested
    })
}

fn alphabet(alphabet: &Alphabet) -> TokenStream {
    let AlphabetBytes { of_byte, ranges } = AlphabetBytes::new(alphabet);
    let (binary, class_count, of_byte, ranges) =
        (alphabet.is_binary, alphabet.class_count as u16, by_byte(&of_byte), rows(&ranges));
    let single_line = alphabet.is_single_line;
    quote!(t::Alphabet {
        binary: #binary, single_line: #single_line, class_count: #class_count, of_byte: #of_byte, ranges: #ranges
    })
}

fn label(Label { rule, alternative, levels, pieces, role, transparent, repeats, binding: _ }: &Label) -> String {
    let role = match role {
        Role::Action(index) => format!("Action({index})"),
        Role::Inside(entry) => format!("Inside({entry})"),
        Role::Fallback(index) => format!("Fallback({index})"),
        Role::Discarded => "Group".to_owned(),
        Role::Untyped | Role::Group | Role::Gap | Role::Order => format!("{role:?}"),
    };
    format!(
        "t::Label {{ rule: {}, alternative: {alternative}, levels: {levels}, pieces: {}, \
         role: t::Role::{role}, transparent: {transparent}, repeats: {repeats} }}",
        rule.0,
        slice(pieces)
    )
}

fn terminal(Terminal { name, literal, rank, pair }: &Terminal) -> String {
    let literal = option(literal.as_deref());
    format!("t::Terminal {{ name: {name:?}, literal: {literal}, rank: t::Rank::{rank:?}, pair: {pair} }}")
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
