//! Spells out tokens, skipping, precedence and bindings as plain rules.
//!
//! One rule may be used in several ways: `Digits` makes a node in a phrase and none inside a token, and `Expr`
//! allows fewer operators to the right of a `*`. Each such use is an *instance*, which becomes a plain rule of its
//! own when it is first mentioned. What follows then needs to know only scans, calls, guards and marks.

mod bindings;
mod empty_matches;
mod joining;
mod labels;
mod lexemes;
pub mod lexicon;
mod phrases;
pub mod plain;
mod precedence;
mod punctuation;
pub mod recipes;
pub mod source;
mod terminals;

use std::collections::HashMap;

use joining::Part;
use lexemes::Extent;
use lexicon::{Collector, Lexicon};
use plain::{Hint, Label, LabelId, Plain, PlainId, Program, Purpose, Rank, Role, Terminal, TerminalId, Vocabulary};
use precedence::Bounds;
use punctuation::Punctuation;
use recipes::Recipes;

use crate::check::{Checked, Facts};
use crate::model::{CharSet, Expr, ExprKind, Grammar, Interner, RuleId, Site, limits};

/// A limit that a grammar turns out to pass only as it is compiled, or a part that matches nothing.
#[derive(Debug)]
pub struct Refusal {
    /// `None` if it is about the whole grammar.
    pub site: Option<Site>,
    pub message: String,
}

impl Refusal {
    pub fn too_large(limit: usize, what: &str) -> Self {
        Self {
            site: None,
            message: format!(
                "the grammar is too large: it needs more than {limit} {what}, which is the limit; \
                 split it into smaller grammars"
            ),
        }
    }
}

/// A grammar as plain rules, for each purpose.
pub struct Lowered {
    pub sets: Interner<CharSet>,
    pub terminals: Vec<Terminal>,
    /// Each label with each terminal that it replaces.
    pub covered: Vec<[TerminalId; 2]>,
    pub is_binary: bool,
    pub recognition: Program,
    pub trees: Program,
    /// `None` if no public rule has a type.
    pub values: Option<Program>,
    /// The tokens whose values take more than their text, over characters. `None` if there are none.
    pub insides: Option<Program>,
    /// Under longest match. The first three programs are then over its terminals.
    pub lexicon: Option<Lexicon>,
    pub recipes: Recipes,
}

pub fn lower(checked: &Checked) -> Result<Lowered, Refusal> {
    let Checked { grammar, facts, .. } = checked;
    let recipes = Recipes::new(grammar, facts);
    let has_difference = facts.reaching(grammar, |expr| matches!(expr.kind, ExprKind::Difference(_)));
    let has_closer = facts.reaching(grammar, |expr| matches!(expr.kind, ExprKind::Closer(_)));
    let new_lowerer = |purpose| Lowerer {
        grammar,
        facts,
        recipes: &recipes,
        has_difference: &has_difference,
        has_closer: &has_closer,
        vocabulary: Vocabulary::default(),
        collector: None,
        insides: Interner::default(),
        program: Program::new(purpose),
        instances: HashMap::new(),
        unlowered: Vec::new(),
        label_ids: HashMap::new(),
        size: 0,
    };
    let mut lowerer = new_lowerer(Purpose::Recognition);
    if grammar.is_longest_match {
        lowerer.collector = Some(Box::new(Collector::new(new_lowerer(Purpose::Lexing))));
        lowerer.add_skipped_lexemes();
    }
    let (recognition, trees) = (lowerer.starts(Purpose::Recognition)?, lowerer.starts(Purpose::Trees)?);
    let values = (!checked.identifiers.functions.is_empty()).then(|| lowerer.starts(Purpose::Values)).transpose()?;
    let (mut lexicon, layout) = (None, grammar.indentation.as_ref().map(|it| lowerer.layout(it)));
    if let Some(collector) = lowerer.collector.take() {
        let (finished, characters) = collector.finish(layout)?;
        (lexicon, lowerer.vocabulary.sets) = (Some(finished), characters.vocabulary.sets);
    }
    let insides = (!lowerer.insides.is_empty()).then(|| lowerer.insides_of_tokens()).transpose()?;
    let (punctuation, mut terminals) = (Punctuation::new(grammar, facts), lowerer.vocabulary.terminals.to_vec());
    for terminal in terminals.iter_mut().filter(|terminal| terminal.rank == Rank::Other) {
        (terminal.rank, terminal.pair) = (punctuation.rank(terminal), punctuation.pair(&terminal.name));
    }
    Ok(Lowered {
        sets: lowerer.vocabulary.sets,
        covered: labels::covered(&recognition, &terminals),
        terminals,
        is_binary: facts.is_binary,
        recognition,
        trees,
        values,
        insides,
        lexicon,
        recipes,
    })
}

/// How the text around a use of a rule has it read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Context {
    /// Outside tokens: rules make nodes, and text is skipped.
    Phrase,
    /// Inside a token whose value is made of its parts: rules make nodes, and nothing is skipped.
    Inside,
    /// Inside a token, which error messages name if it is given.
    Lexical(Option<TerminalId>),
    /// As `Lexical`, but differences take nothing away. It decides how far a token reaches.
    Shape(Option<TerminalId>),
}

impl Context {
    fn is_lexical(self) -> bool {
        matches!(self, Self::Lexical(_) | Self::Shape(_))
    }

    /// The same context, in which differences do take away.
    fn exact(self) -> Self {
        if let Self::Shape(name) = self { Self::Lexical(name) } else { self }
    }
}

/// One way in which a grammar's rule is used. Each becomes a plain rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Instance {
    Rule(Use),
    Token(Use, Extent),
    /// The parts of one alternative of a token.
    Inside(RuleId, usize),
    Part(PlainId, Part),
    /// Any amount of skipped text but none.
    Skip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Use {
    rule: RuleId,
    context: Context,
    bounds: Bounds,
    /// A tree needs a root, so this makes a node even for a hidden rule.
    is_hidden_root: bool,
}

struct Lowerer<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    recipes: &'a Recipes,
    has_difference: &'a [bool],
    has_closer: &'a [bool],
    vocabulary: Vocabulary,
    /// Present while the rules outside tokens are lowered over terminals.
    collector: Option<Box<Collector<'a>>>,
    /// The alternatives of tokens whose parts are needed.
    insides: Interner<(RuleId, usize)>,
    // The rest is for one program.
    program: Program,
    instances: HashMap<Instance, PlainId>,
    unlowered: Vec<(Instance, PlainId)>,
    label_ids: HashMap<(Use, usize, bool), LabelId>,
    size: usize,
}

impl Lowerer<'_> {
    fn starts(&mut self, purpose: Purpose) -> Result<Program, Refusal> {
        self.program = Program {
            reads_terminals: self.collector.is_some(),
            start_count: self.grammar.starts.len(),
            ..Program::new(purpose)
        };
        for &rule in &self.grammar.starts {
            let root = Use { is_hidden_root: self.grammar[rule].is_hidden, ..self.use_of(rule, Context::Phrase) };
            let body = self.gap(Context::Phrase).then(self.reference(root, &[]));
            self.add_entry(body);
        }
        if purpose == Purpose::Trees && self.skips_in(Context::Phrase) {
            let (body, rule) = (self.skip_body_with_nodes(), self.grammar.skips[0]);
            self.add_entry(body);
            self.add_label(Label::auxiliary(rule, Role::Gap, true));
        }
        for (rule, recipe) in self.recipes.fallbacks().filter(|_| purpose == Purpose::Values) {
            self.add_label(Label::auxiliary(rule, Role::Fallback(recipe), false));
        }
        self.finish()
    }

    fn insides_of_tokens(&mut self) -> Result<Program, Refusal> {
        self.program = Program::new(Purpose::Values);
        self.finish()
    }

    fn add_entry(&mut self, body: Plain) {
        let entry = self.add_rule(body);
        self.program.entries.push(entry);
    }

    /// The next instance to lower. The program for the insides of tokens gets an entry for each that turns up.
    fn next_instance(&mut self, index: usize) -> Option<(Instance, PlainId)> {
        let is_for_insides = self.program.purpose == Purpose::Values && self.program.start_count == 0;
        while is_for_insides && let Some(&(rule, alternative)) = self.insides.get(self.program.entries.len()) {
            let entry = self.instance(Instance::Inside(rule, alternative));
            self.program.entries.push(entry);
        }
        self.unlowered.get(index).copied()
    }

    /// Lowers all that the entries need, and leaves the lowerer ready for another program.
    fn finish(&mut self) -> Result<Program, Refusal> {
        // In the order of first mention, which is the order in which error messages list terminals.
        let mut next = 0;
        while let Some((instance, id)) = self.next_instance(next) {
            next += 1;
            let body = match instance {
                Instance::Rule(usage) => self.labelled(usage, |this| this.rule_body(usage)),
                Instance::Token(usage, extent) => self.labelled(usage, |this| this.leaf_body(usage, &[], extent)),
                Instance::Inside(rule, alternative) => self.inside_body(rule, alternative),
                Instance::Part(rule, part) => self.part_body(rule, part),
                Instance::Skip => self.skip_body(),
            };
            self.size = self.size.saturating_add(1 + body.size());
            self.program.rules[id.0] = body;
            if self.size > limits::LOWERED_SYMBOLS {
                return Err(Refusal::too_large(
                    limits::LOWERED_SYMBOLS,
                    "symbols once rules are copied for tokens and precedence levels",
                ));
            }
        }
        self.set_nesting_apart();
        if self.program.labels.len().max(self.vocabulary.terminals.len()).max(self.grammar.rules.len()) > limits::STATES
        {
            return Err(Refusal::too_large(limits::STATES, "rules or alternatives"));
        }
        (self.instances, self.unlowered, self.label_ids, self.size) = Default::default();
        Ok(std::mem::replace(&mut self.program, Program::new(Purpose::Recognition)))
    }

    /// A rule's body, after the hint for its `#[label]` if errors can name it.
    fn labelled(&mut self, usage: Use, body: impl FnOnce(&mut Self) -> Plain) -> Plain {
        let label = self.grammar[usage.rule].label.clone().filter(|_| usage.context == Context::Phrase);
        match label.and_then(|label| self.name(Terminal::ranked(label, Rank::Label))) {
            Some(label) => Plain::Hint(Hint::Before(label)).then(body(self)),
            None => body(self),
        }
    }

    /// Prepares the rules that nest inside lexemes for the filters that `#![skip]` and longest match bring.
    fn set_nesting_apart(&mut self) {
        let nesting = self.unlowered.iter().filter_map(|&(instance, id)| match instance {
            Instance::Rule(Use { rule, context, .. }) if context.is_lexical() && self.facts.nests[rule.0] => {
                Some((id, self.grammar[rule].name.site))
            }
            _ => None,
        });
        let nesting: Vec<(PlainId, Site)> = nesting.collect();
        if !nesting.is_empty() && (self.grammar.is_longest_match || !self.grammar.skips.is_empty()) {
            self.lift_empty_matches(&nesting);
            self.program.nesting = nesting.into_iter().map(|(id, _)| id).collect();
        }
    }

    fn use_of(&self, rule: RuleId, context: Context) -> Use {
        let context = match context {
            // A lexeme and its shape run side by side, so they must make the same calls to the rules that nest.
            Context::Shape(name) if self.facts.nests[rule.0] || !self.has_difference[rule.0] => Context::Lexical(name),
            _ => context,
        };
        Use { rule, context, bounds: Bounds::loosest(&self.grammar[rule]), is_hidden_root: false }
    }

    fn instance(&mut self, instance: Instance) -> PlainId {
        *self.instances.entry(instance).or_insert_with(|| {
            let id = PlainId(self.program.rules.len());
            self.program.rules.push(Plain::EMPTY);
            self.unlowered.push((instance, id));
            id
        })
    }

    fn add_rule(&mut self, body: Plain) -> PlainId {
        self.size = self.size.saturating_add(1 + body.size());
        self.program.rules.push(body);
        PlainId(self.program.rules.len() - 1)
    }

    fn add_label(&mut self, label: Label) -> LabelId {
        self.program.labels.push(label);
        LabelId(self.program.labels.len() - 1)
    }

    fn has_value(&self, usage: Use) -> bool {
        self.program.purpose == Purpose::Values && !usage.context.is_lexical() && self.grammar.is_typed(usage.rule)
    }

    fn is_visible(&self, usage: Use) -> bool {
        !self.grammar[usage.rule].is_hidden || usage.is_hidden_root
    }

    fn makes_node(&self, usage: Use) -> bool {
        self.program.purpose.makes_nodes()
            && !usage.context.is_lexical()
            && (self.is_visible(usage) || self.has_value(usage))
    }

    /// What ends an alternative. Equal nodes get equal labels, so that a forest has them once.
    fn close(&mut self, usage: Use, alternative: usize, is_leaf: bool) -> Plain {
        if !self.makes_node(usage) {
            return Plain::EMPTY;
        }
        if let Some(&label) = self.label_ids.get(&(usage, alternative, is_leaf)) {
            return Plain::Close(label);
        }
        let rule = usage.rule;
        let role = if !self.has_value(usage) {
            Role::Untyped
        } else if is_leaf && self.recipes.needs_parts(rule, alternative) {
            Role::Inside(self.insides.intern((rule, alternative)))
        } else {
            Role::Action(self.recipes.index(rule, alternative))
        };
        let pieces = self.pieces(self.grammar[rule].alternatives[alternative].exprs(), is_leaf).unwrap_or_default();
        let (levels, transparent) = (usage.bounds.number(&self.grammar[rule]), !self.is_visible(usage));
        let label = self.add_label(Label {
            binding: None,
            rule,
            alternative: self.grammar[rule].merged.written_indices.get(alternative).copied().unwrap_or(alternative),
            levels,
            pieces,
            role,
            transparent,
            repeats: transparent,
        });
        self.label_ids.insert((usage, alternative, is_leaf), label);
        Plain::Close(label)
    }

    /// Lets a printed forest split a production's text as the grammar does.
    fn pieces<'e>(&self, exprs: impl Iterator<Item = &'e Expr>, is_leaf: bool) -> Option<Vec<u16>> {
        if self.program.purpose != Purpose::Trees || self.grammar.has_gaps() || is_leaf {
            return None;
        }
        let mut pieces = Vec::new();
        for expr in exprs {
            match &expr.kind {
                ExprKind::Literal(literal) if literal.units.is_empty() => {}
                ExprKind::Literal(literal) if self.facts.is_binary => {
                    pieces.push(literal.widths().sum::<usize>().try_into().ok()?)
                }
                ExprKind::Literal(literal) => pieces.push(literal.units.len().try_into().ok()?),
                ExprKind::Class(class) if !(self.facts.is_binary && class.set.has_wide_chars()) => pieces.push(1),
                _ if !self.grammar[expr.rule()?].is_hidden => pieces.push(0),
                _ => return None,
            }
        }
        pieces.windows(2).any(|pair| !pair.contains(&0)).then_some(pieces)
    }
}
