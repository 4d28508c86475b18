//! Runs the engine with the tree tracer, for the preferred tree or for all derivations.

use super::budget::Budget;
use super::choosing::Judge;
use super::graph::Graph;
use super::preferred::preferred_tree;
use super::tree_tracer::TreeTracer;
use crate::engine::{Engine, Stop, Tracer};
use crate::error::{Exceeded, Limits, Meter};
use crate::lexer::{Chunk, Cursor, Halt, Lexeme, Lexicon, Memo, Shift, feed_lexemes};
use crate::tables::{ClassId, LabelId, Machine, Tables};
use crate::tree::Tree;
use crate::tree::flat::PostOrder;
use crate::tree::mapping::Mapping;
use crate::tree::subject::Subject;

/// Why there is no tree.
#[derive(Clone, Copy)]
pub(crate) enum Failure {
    Rejected,
    Limit { exceeded: Exceeded, at: usize },
}

/// What to parse with.
#[derive(Clone, Copy)]
pub(crate) struct Builder {
    pub tables: &'static Tables,
    pub machine: &'static Machine,
    /// An index into the machine's entries.
    pub entry: usize,
    pub limits: Limits,
    /// What follows the input.
    pub next: ClassId,
    /// The label of a node for each gap, if they are wanted.
    pub gaps: Option<LabelId>,
    feed: Feed,
}

/// How the offsets that the engine has seen differ from the input's, if they do.
type Fed = Result<Option<Shift>, Stop>;
/// Feeds one particular input to an engine.
type Input<'a> = &'a dyn Fn(&mut Engine<TreeTracer>) -> Fed;
/// Feeds the whole input to an engine.
type Feed = fn(&Builder, &mut Engine<TreeTracer>, &[u8]) -> Fed;

impl Builder {
    #[inline]
    pub fn new(tables: &'static Tables, machine: &'static Machine, entry: usize, limits: Limits) -> Self {
        let characters = Self::of_characters(tables, machine, entry, limits);
        match tables.lexer {
            Some(lexer) if lexer.has_layout() => Self { feed: feed_terminals::<true>, ..characters },
            Some(_) => Self { feed: feed_terminals::<false>, ..characters },
            None => characters,
        }
    }

    #[inline]
    pub fn of_characters(tables: &'static Tables, machine: &'static Machine, entry: usize, limits: Limits) -> Self {
        let feed = |builder: &Self, engine: &mut Engine<_>, input: &[u8]| {
            engine.advance_before(input, builder.next).map(|()| None)
        };
        Self { tables, machine, entry, limits, next: ClassId::END, gaps: None, feed }
    }

    /// For a part of an input, after which stands `rest`.
    pub fn before(self, rest: &[u8]) -> Self {
        Self { next: self.tables.alphabet.read(rest).map_or(ClassId::END, |(class, _)| class), ..self }
    }
}

fn feed_terminals<const HAS_LAYOUT: bool>(builder: &Builder, engine: &mut Engine<TreeTracer>, input: &[u8]) -> Fed {
    let Some(lexer) = builder.tables.lexer else { return Ok(None) };
    // There are fewer than two marks for each byte, and their offsets too must fit in a span.
    if HAS_LAYOUT && input.len() > u32::MAX as usize / 3 {
        return Err(Stop { at: 0, exceeded: Some(Exceeded::Memory) });
    }
    let (lexicon, mut shift) = (Lexicon::new::<HAS_LAYOUT>(builder.tables, lexer), Shift::default());
    let (mut cursor, mut memo, chunk) = (Cursor::default(), Memo::default(), Chunk::new(input, true));
    match lexicon.feed::<_, HAS_LAYOUT>(engine, &mut cursor, &mut memo, chunk, &mut shift) {
        (_, Halt::Ended) => Ok(HAS_LAYOUT.then_some(shift)),
        (at, Halt::Exceeded(exceeded)) => Err(Stop { at, exceeded: Some(exceeded) }),
        (at, Halt::Stuck | Halt::Suspended) => Err(Stop { at, exceeded: None }),
    }
}

impl Failure {
    pub(crate) fn at(at: usize) -> impl Fn(Exceeded) -> Self {
        move |exceeded| Self::Limit { exceeded, at }
    }
}

impl Builder {
    pub fn tree(self, input: &[u8]) -> Result<Tree<'_>, Failure> {
        self.nodes(input).map(|nodes| Tree::new(Subject::new(self.tables, self.entry, input), nodes))
    }

    /// The nodes of the preferred tree.
    pub fn nodes(self, input: &[u8]) -> Result<PostOrder, Failure> {
        self.nodes_of(input.len(), &|engine| (self.feed)(&self, engine, input))
    }

    /// The same for an input of this `length` that is lexed already.
    pub fn nodes_of_lexemes(self, lexemes: &[Lexeme], length: usize) -> Result<PostOrder, Failure> {
        self.nodes_of(length, &|engine| feed_lexemes(engine, lexemes, length).map(|()| None))
    }

    fn nodes_of(self, length: usize, input: Input<'_>) -> Result<PostOrder, Failure> {
        let (mut nodes, mapping) = self.shifted_nodes(length, input)?;
        mapping.iter().for_each(|mapping| mapping.move_back(nodes.spans_mut()));
        Ok(nodes)
    }

    fn shifted_nodes(self, length: usize, input: Input<'_>) -> Result<(PostOrder, Option<Mapping>), Failure> {
        // In a cycle, the best way to an item depends on the nodes that come above it.
        if self.machine.chooses_early && !self.tables.cyclic {
            let (judge, outcome) = self.trace(length, input, true);
            if !judge.is_tangled {
                return outcome.map(|mapping| (judge.log.nodes, mapping));
            }
        }
        let (judge, outcome) = self.trace(length, input, false);
        let mapping = outcome?;
        if judge.log.stubs.is_empty() {
            return Ok((judge.log.nodes, mapping));
        }
        let tree = Graph::new(judge, false)
            .and_then(|(graph, mut budget)| preferred_tree(&graph, self.machine, self.tables.cyclic, &mut budget));
        Ok((tree.map_err(Failure::at(length))?, mapping))
    }

    /// All derivations. If it `has_runs`, what has one reading stays flat. The spans are still to be mapped back.
    pub fn graph(self, input: &[u8], has_runs: bool) -> Result<(Graph, Budget, Option<Mapping>), Failure> {
        let (judge, outcome) = self.trace(input.len(), &|engine| (self.feed)(&self, engine, input), false);
        let mapping = outcome?;
        let (graph, budget) = Graph::new(judge, has_runs).map_err(Failure::at(input.len()))?;
        Ok((graph, budget, mapping))
    }

    fn trace(&self, length: usize, input: Input<'_>, chooses: bool) -> (Judge, Result<Option<Mapping>, Failure>) {
        let budget = Budget { meter: Meter::new(self.limits), length: length as u64, held: 0 };
        let tracer = TreeTracer::new(self.machine, chooses, self.gaps, budget);
        let mut engine =
            Engine::new(&self.tables.alphabet, self.machine, self.machine.entry(self.entry), self.limits, tracer);
        let outcome = self.run(&mut engine, length, input);
        let mut judge = engine.tracer.judge;
        judge.budget.meter = engine.meter;
        (judge, outcome)
    }

    fn run(
        &self,
        engine: &mut Engine<TreeTracer>,
        length: usize,
        input: Input<'_>,
    ) -> Result<Option<Mapping>, Failure> {
        if length >= u32::MAX as usize {
            return Err(Failure::Limit { exceeded: Exceeded::Memory, at: 0 });
        }
        let shift = input(engine).map_err(|stop| match stop.exceeded {
            Some(exceeded) => Failure::Limit { exceeded, at: stop.at },
            None => Failure::Rejected,
        })?;
        let end = length + shift.as_ref().map_or(0, |shift| shift.marks);
        let root = engine.finish(end, self.next).map_err(Failure::at(length))?.ok_or(Failure::Rejected)?;
        let settled = engine.tracer.enter(root, TreeTracer::start_at(0), end);
        settled.and_then(|()| engine.check_limits(length)).map_err(Failure::at(length))?;
        let log = &mut engine.tracer.judge.log;
        log.put_in_order(0..log.nodes.len());
        Ok(shift.map(|shift| Mapping { input_length: length as u32, ..shift.mapping }))
    }
}
