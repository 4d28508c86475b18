//! Hands compiled tables to the runtime directly, as the emitted code would.

use earley_runtime::__private as t;
use earley_runtime::Grammar;
use proc_macro2::Span;

use crate::ambiguity::{self, Finding};
use crate::automata::encode::{AlphabetBytes, HintBytes, LexerBytes, MachineBytes, PerStateBytes, merged_alternatives};
use crate::automata::lexer::Lexer;
use crate::automata::machine::Machine;
use crate::automata::{Alphabet, Settings, Tables};
use crate::check::Checked;
use crate::lower::Lowered;
use crate::lower::lexicon::Lexicon;
use crate::lower::plain::{Label, Role};
use crate::lower::source::{Source, Symbol};
use crate::model::{Diagnostics, Document, SourceFile};
use crate::syntax::file::{self, Format, IncludeOptions};

type Compiled = (Checked, Lowered, Tables);

/// The grammar that `text` defines, or the first error in it.
pub fn load(text: &str, settings: Settings) -> Result<Grammar, String> {
    let mut diagnostics = Diagnostics::default();
    let document = crate::syntax::parse(text.parse().map_err(|error| format!("{error}"))?, &mut diagnostics);
    compile(document, settings, diagnostics).map(|compiled| grammar(&compiled))
}

/// The grammar, with what the check for ambiguity finds in it, and the reports.
pub fn load_with_findings(text: &str) -> Result<(Grammar, Vec<(Finding, String)>), String> {
    let mut diagnostics = Diagnostics::default();
    let document = crate::syntax::parse(text.parse().map_err(|error| format!("{error}"))?, &mut diagnostics);
    let compiled = compile(document, Settings::TUNED, diagnostics)?;
    let with_report = |finding| {
        let report = ambiguity::message(&compiled.0.grammar, &finding);
        (finding, report)
    };
    Ok((grammar(&compiled), ambiguity::find(&compiled.0, &compiled.2).into_iter().map(with_report).collect()))
}

pub fn load_file(bytes: &[u8], format: Format) -> Result<Grammar, String> {
    compile_file(bytes, format).map(|compiled| grammar(&compiled))
}

pub fn compile_file(bytes: &[u8], format: Format) -> Result<Compiled, String> {
    let (mut document, mut diagnostics) = (Document::default(), Diagnostics::default());
    let source =
        SourceFile { name: "file".to_owned(), path: "file".into(), text: String::new(), span: Span::call_site() };
    let options = IncludeOptions { format: (format == Format::Abnf).then_some(format), ..IncludeOptions::default() };
    file::read(source, bytes, &options, &mut document, &mut diagnostics);
    compile(document, Settings::TUNED, diagnostics)
}

/// The grammar if there is no error, and the first line of each error and warning.
pub fn load_with_messages(text: &str) -> (Option<Grammar>, Vec<String>) {
    let mut diagnostics = Diagnostics::default();
    let checked = crate::check::check(crate::syntax::parse(text.parse().unwrap(), &mut diagnostics), &mut diagnostics);
    let compiled = crate::compile(&checked, Settings::TUNED, &mut diagnostics);
    let all = diagnostics.errors.iter().chain(diagnostics.warnings.iter().map(|(_, warning)| warning));
    let messages = all.map(|it| it.message.lines().next().unwrap_or_default().to_owned()).collect();
    (compiled.map(|(lowered, tables)| grammar(&(checked, lowered, tables))), messages)
}

fn compile(document: Document, settings: Settings, mut diagnostics: Diagnostics) -> Result<Compiled, String> {
    let checked = crate::check::check(document, &mut diagnostics);
    match crate::compile(&checked, settings, &mut diagnostics) {
        Some((lowered, tables)) => Ok((checked, lowered, tables)),
        None => Err(diagnostics.errors.remove(0).message),
    }
}

fn leak<T>(items: impl IntoIterator<Item = T>) -> &'static [T] {
    Vec::from_iter(items).leak()
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn rows<const N: usize>(bytes: Vec<u8>) -> t::Rows<N> {
    t::Rows::new(bytes.leak())
}

fn per_state<const N: usize>(bytes: PerStateBytes) -> t::PerState<N> {
    t::PerState { indices: rows(bytes.indices), distinct: rows(bytes.distinct) }
}

const RANKS: [t::Rank; 10] = {
    use t::Rank::*;
    [Closer, Terminator, Separator, Required, Label, RequiredOrLeading, Token, Other, Operator, Quiet]
};

fn grammar((checked, lowered, tables): &Compiled) -> Grammar {
    let (grammar, alphabet) = (&checked.grammar, &tables.alphabet);
    let (AlphabetBytes { of_byte, ranges }, facts) =
        (AlphabetBytes::new(alphabet), HintBytes::new(&tables.hints, lowered));
    let terminals = lowered.terminals.iter();
    t::grammar(Box::leak(Box::new(t::Tables {
        alphabet: t::Alphabet {
            binary: alphabet.is_binary,
            single_line: alphabet.is_single_line,
            class_count: alphabet.class_count as u16,
            of_byte: t::by_byte(of_byte.leak()),
            ranges: rows(ranges),
        },
        starts: leak(
            grammar.starts.iter().map(|&id| t::Start { name: text(&grammar[id].name.text), ignores_case: false }),
        ),
        lexer: tables.lexer.as_ref().zip(lowered.lexicon.as_ref()).map(|(it, lexicon)| lexer(it, lexicon, alphabet)),
        recognizer: machine(&tables.recognizer, tables.classes()),
        trees: machine(&tables.trees, tables.classes()),
        rule_names: leak(grammar.rules.iter().map(|rule| text(&rule.name.text))),
        terminals: leak(terminals.map(|it| t::Terminal {
            name: text(&it.name),
            literal: it.literal.as_deref().map(text),
            rank: RANKS[it.rank as usize],
            pair: it.pair as u16,
        })),
        hints: facts.hints.leak(),
        hint_starts: per_state(facts.starts),
        covered: rows(facts.covered),
        merged: rows(merged_alternatives(grammar)),
        looks_back: facts.looks_back,
        cyclic: !checked.facts.cycles.is_empty(),
        source: source(&Source::new(checked)),
    })))
}

fn machine(machine: &Machine, alphabet: &Alphabet) -> t::Machine {
    let label = |label: &Label| t::Label {
        rule: label.rule.0 as u16,
        alternative: label.alternative as u16,
        levels: label.levels,
        pieces: leak(label.pieces.iter().copied()),
        role: if matches!(label.role, Role::Gap) { t::Role::Gap } else { t::Role::Untyped },
        transparent: label.transparent,
        repeats: label.repeats,
    };
    let bytes = MachineBytes::new(machine, alphabet);
    t::Machine {
        cells: t::Cells {
            class_count: bytes.cells.class_count,
            state_count: bytes.cells.state_count,
            dense: rows(bytes.cells.dense),
            packed: t::wide_rows(bytes.cells.packed.leak()),
            patterns: bytes.cells.patterns.leak(),
            distinct: rows(bytes.cells.distinct),
        },
        sieves: t::Sieves(t::wide_rows(bytes.sieves.leak())),
        passes_wide: bytes.passes_wide,

        columns: t::by_byte(bytes.columns.leak()),
        runs: t::by_byte(bytes.runs.leak()),
        actions: rows(bytes.actions),
        steps: rows(bytes.steps),
        entries: rows(bytes.entries),
        rule_count: machine.rule_count as u16,
        labels: leak(machine.labels.iter().map(label)),
        closing_states: rows(bytes.closing_states),
        shortest: per_state(bytes.shortest),
        closes: rows(bytes.closes),
        ending_ranges: per_state(bytes.ending_ranges),
        endings: rows(bytes.endings),
        merges_records: machine.merges_records,
        chooses_early: machine.chooses_early,
        most_moved: machine.most_moved,
        reclaim_slack: machine.reclaim_slack,
    }
}

fn lexer(lexer: &Lexer, lexicon: &Lexicon, alphabet: &Alphabet) -> &'static t::Lexer {
    let bytes = LexerBytes::new(lexer, lexicon, alphabet);
    Box::leak(Box::new(t::Lexer {
        state_count: lexer.cells.len() as u16,
        edges: rows(bytes.edges),
        columns: t::by_byte(bytes.columns.leak()),
        exits: rows(bytes.exits),
        states: rows(bytes.states),
        outcome_rows: rows(bytes.outcome_rows),
        outcomes: rows(bytes.outcomes),
        kinds: rows(bytes.kinds),
        first_skipped: lexer.first_skipped as u16,
        has_spaced: lexer.has_spaced,
        irregulars: rows(bytes.irregulars),
        unions: rows(bytes.unions),
        word_classes: rows(bytes.word_classes),
        sieves: t::Sieves(t::wide_rows(bytes.sieves.leak())),
        line_roles: rows(bytes.line_roles),
        list_bounds: rows(bytes.list_bounds),
        lists: rows(bytes.lists),
        nested: machine(&lexer.nested, alphabet),
    }))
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
