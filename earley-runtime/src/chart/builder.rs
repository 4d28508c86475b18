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
type Input<'a> = &'a dyn Fn(&mut Workspace) -> Fed;
/// Feeds the whole input to an engine.
type Feed = fn(&Builder, &mut Workspace, &[u8]) -> Fed;

/// The buffers of a builder, which can serve for one input after another.
pub(crate) struct Workspace {
    engine: Engine<TreeTracer>,
    cursor: Cursor,
    memo: Memo,
}

impl Workspace {
    /// Takes back the nodes that it has given, for their buffer.
    pub fn recycle(&mut self, nodes: PostOrder) {
        self.engine.tracer.judge.log.nodes = nodes;
    }

    fn into_judge(self) -> Judge {
        let mut judge = self.engine.tracer.judge;
        judge.budget.meter = self.engine.meter;
        judge
    }
}

impl Builder {
    #[inline]
    pub fn new(tables: &'static Tables, machine: &'static Machine, entry: usize, limits: Limits) -> Self {
        let characters = Self::of_characters(tables, machine, entry, limits);
        match tables.lexer {
            Some(lexer) if lexer.has_layout() => Self { feed: feed_lines, ..characters },
            Some(_) => Self { feed: feed_terminals, ..characters },
            None => characters,
        }
    }

    #[inline]
    pub fn of_characters(tables: &'static Tables, machine: &'static Machine, entry: usize, limits: Limits) -> Self {
        Self { tables, machine, entry, limits, next: ClassId::END, gaps: None, feed: feed_characters }
    }

    /// For a part of an input, after which stands `rest`.
    pub fn before(self, rest: &[u8]) -> Self {
        Self { next: self.tables.alphabet.read(rest).map_or(ClassId::END, |(class, _)| class), ..self }
    }
}

// None of the three is generic or inlined, so each is compiled with this crate's profile and not the user's.
#[inline(never)]
fn feed_characters(builder: &Builder, workspace: &mut Workspace, input: &[u8]) -> Fed {
    workspace.engine.advance_before(input, builder.next).map(|()| None)
}

#[inline(never)]
fn feed_terminals(builder: &Builder, workspace: &mut Workspace, input: &[u8]) -> Fed {
    lex_and_feed::<false>(builder, workspace, input)
}

#[inline(never)]
fn feed_lines(builder: &Builder, workspace: &mut Workspace, input: &[u8]) -> Fed {
    lex_and_feed::<true>(builder, workspace, input)
}

fn lex_and_feed<const HAS_LAYOUT: bool>(
    builder: &Builder,
    Workspace { engine, cursor, memo }: &mut Workspace,
    input: &[u8],
) -> Fed {
    let Some(lexer) = builder.tables.lexer else { return Ok(None) };
    // There are fewer than two marks for each byte, and their offsets too must fit in a span.
    if HAS_LAYOUT && input.len() > u32::MAX as usize / 3 {
        return Err(Stop { at: 0, exceeded: Some(Exceeded::Memory) });
    }
    let (lexicon, mut shift) = (Lexicon::new(builder.tables, lexer, HAS_LAYOUT), Shift::default());
    cursor.clear();
    match lexicon.feed::<_, HAS_LAYOUT>(engine, cursor, memo, Chunk::new(input, true), &mut shift) {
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

    #[inline(never)]
    pub fn workspace(&self) -> Workspace {
        let tracer = TreeTracer::new(self.machine, self.gaps, self.budget(0));
        let engine =
            Engine::new(&self.tables.alphabet, self.machine, self.machine.entry(self.entry), self.limits, tracer);
        Workspace { engine, cursor: Cursor::default(), memo: Memo::default() }
    }

    fn budget(&self, length: usize) -> Budget {
        Budget { meter: Meter::new(self.limits), length: length as u64, held: 0 }
    }

    /// The nodes of the preferred tree.
    pub fn nodes(self, input: &[u8]) -> Result<PostOrder, Failure> {
        self.nodes_in(&mut self.workspace(), input)
    }

    pub fn nodes_in(self, workspace: &mut Workspace, input: &[u8]) -> Result<PostOrder, Failure> {
        self.nodes_of(workspace, input.len(), &|workspace| (self.feed)(&self, workspace, input))
    }

    /// The same for an input of this `length` that is lexed already.
    pub fn nodes_of_lexemes(self, lexemes: &[Lexeme], length: usize) -> Result<PostOrder, Failure> {
        self.nodes_of(&mut self.workspace(), length, &|it| feed_lexemes(&mut it.engine, lexemes, length).map(|()| None))
    }

    fn nodes_of(self, workspace: &mut Workspace, length: usize, input: Input<'_>) -> Result<PostOrder, Failure> {
        // In a cycle, the best way to an item depends on the nodes that come above it.
        let mut outcome = self.trace(workspace, length, input, self.machine.chooses_early && !self.tables.cyclic);
        if workspace.engine.tracer.judge.is_tangled {
            outcome = self.trace(workspace, length, input, false);
        }
        let (mapping, log) = (outcome?, &mut workspace.engine.tracer.judge.log);
        let mut nodes = if log.stubs.is_empty() {
            core::mem::take(&mut log.nodes)
        } else {
            Graph::new(core::mem::replace(workspace, self.workspace()).into_judge(), false)
                .and_then(|(graph, mut budget)| preferred_tree(&graph, self.machine, self.tables.cyclic, &mut budget))
                .map_err(Failure::at(length))?
        };
        mapping.iter().for_each(|mapping| mapping.move_back(nodes.spans_mut()));
        Ok(nodes)
    }

    /// All derivations. If it `has_runs`, what has one reading stays flat. The spans are still to be mapped back.
    pub fn graph(self, input: &[u8], has_runs: bool) -> Result<(Graph, Budget, Option<Mapping>), Failure> {
        let mut workspace = self.workspace();
        let mapping = self.trace(&mut workspace, input.len(), &|it| (self.feed)(&self, it, input), false)?;
        let (graph, budget) = Graph::new(workspace.into_judge(), has_runs).map_err(Failure::at(input.len()))?;
        Ok((graph, budget, mapping))
    }

    /// Leaves the derivations in the workspace: all of them, unless it `chooses`.
    fn trace(
        &self,
        workspace: &mut Workspace,
        length: usize,
        input: Input<'_>,
        chooses: bool,
    ) -> Result<Option<Mapping>, Failure> {
        workspace.engine.reset(self.machine.entry(self.entry));
        workspace.engine.tracer.restart(chooses, self.budget(length));
        if length >= u32::MAX as usize {
            return Err(Failure::Limit { exceeded: Exceeded::Memory, at: 0 });
        }
        let shift = input(workspace).map_err(|stop| match stop.exceeded {
            Some(exceeded) => Failure::Limit { exceeded, at: stop.at },
            None => Failure::Rejected,
        })?;
        let engine = &mut workspace.engine;
        let end = length + shift.as_ref().map_or(0, |shift| shift.marks);
        let root = engine.finish(end, self.next).map_err(Failure::at(length))?.ok_or(Failure::Rejected)?;
        let settled = engine.tracer.enter(root, TreeTracer::start_at(0), end);
        settled.and_then(|()| engine.check_limits(length)).map_err(Failure::at(length))?;
        let log = &mut engine.tracer.judge.log;
        log.put_in_order(0..log.nodes.len());
        Ok(shift.map(|shift| Mapping { input_length: length as u32, ..shift.mapping }))
    }
}
