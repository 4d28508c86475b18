//! Runs the engine with the tree recorder, and takes the preferred tree from its chart.

use alloc::vec::Vec;

use super::graph::Graph;
use super::preferred::preferred_tree;
use super::recorder::TreeRecorder;
use super::trails::{Chart, Piece, Trail};
use crate::engine::{Engine, Stop};
use crate::error::{Exceeded, Limits, Meter, bytes_of};
use crate::lexer::{Chunk, Cursor, Halt, Lexicon, Memo};
use crate::tables::{ClassId, LabelId, Machine, Tables};
use crate::tree::flat::PostOrder;

/// The limits, as they apply once the input is read.
pub(crate) struct Budget {
    meter: Meter,
    length: u64,
    /// The memory that finished stages still hold.
    pub held: usize,
}

impl Budget {
    #[inline]
    pub fn spend(&mut self, steps: usize, memory: usize) -> Result<(), Exceeded> {
        self.meter.work += steps as u64;
        self.meter.check(self.length, self.held + memory)
    }
}

/// The chart of a sentence.
pub(crate) struct Recording {
    pub chart: Chart,
    pub root: Trail,
    pub machine: &'static Machine,
    pub budget: Budget,
}

/// Why there is no tree.
#[derive(Clone, Copy)]
pub(crate) enum Failure {
    Rejected,
    Limit { exceeded: Exceeded, at: usize },
}

/// What to parse with.
#[derive(Clone, Copy)]
pub(crate) struct Parser {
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

/// Feeds the whole input to an engine.
type Feed = fn(&Parser, &mut Engine<TreeRecorder>, &[u8]) -> Result<(), Stop>;

impl Parser {
    #[inline]
    pub fn new(tables: &'static Tables, machine: &'static Machine, entry: usize, limits: Limits) -> Self {
        let characters = Self::of_characters(tables, machine, entry, limits);
        if tables.lexer.is_some() { Self { feed: feed_terminals, ..characters } } else { characters }
    }

    #[inline]
    pub fn of_characters(tables: &'static Tables, machine: &'static Machine, entry: usize, limits: Limits) -> Self {
        let feed = |parser: &Self, engine: &mut Engine<_>, input: &[u8]| engine.advance_before(input, parser.next);
        Self { tables, machine, entry, limits, next: ClassId::END, gaps: None, feed }
    }

    /// For a part of an input, after which stands `rest`.
    pub fn before(self, rest: &[u8]) -> Self {
        Self { next: self.tables.alphabet.read(rest).map_or(ClassId::END, |(class, _)| class), ..self }
    }
}

fn feed_terminals(
    &Parser { tables, .. }: &Parser,
    engine: &mut Engine<TreeRecorder>,
    input: &[u8],
) -> Result<(), Stop> {
    let Some(lexer) = tables.lexer else { return Ok(()) };
    let chunk = Chunk::new(input, true);
    match (Lexicon { tables, lexer }).advance(engine, &mut Cursor::default(), &mut Memo::default(), chunk) {
        (_, Halt::Ended) => Ok(()),
        (at, Halt::Exceeded(exceeded)) => Err(Stop { at, exceeded: Some(exceeded) }),
        (at, Halt::Stuck | Halt::Suspended) => Err(Stop { at, exceeded: None }),
    }
}

impl Failure {
    pub(crate) fn at_end(input: &[u8]) -> impl Fn(Exceeded) -> Self {
        |exceeded| Self::Limit { exceeded, at: input.len() }
    }
}

impl Recording {
    pub fn new(parser: Parser, input: &[u8]) -> Result<Self, Failure> {
        let Parser { tables, machine, entry, limits, next, gaps, feed } = parser;
        if input.len() >= u32::MAX as usize {
            return Err(Failure::Limit { exceeded: Exceeded::Memory, at: 0 });
        }
        let mut engine = Engine::new(&tables.alphabet, machine, machine.entry(entry), limits, TreeRecorder::new(gaps));
        feed(&parser, &mut engine, input).map_err(|stop| match stop.exceeded {
            Some(exceeded) => Failure::Limit { exceeded, at: stop.at },
            None => Failure::Rejected,
        })?;
        let root = engine.finish(input.len(), next).map_err(Failure::at_end(input))?.ok_or(Failure::Rejected)?;
        let budget = Budget { meter: engine.meter, length: input.len() as u64, held: 0 };
        Ok(Self { chart: engine.recorder.chart, root: root.trail, machine, budget })
    }

    pub fn into_preferred_tree(mut self, cyclic: bool) -> Result<PostOrder, Exceeded> {
        if let Some(tree) = self.sole_tree()? {
            return Ok(tree);
        }
        let machine = self.machine;
        let (graph, mut budget) = Graph::new(self)?;
        preferred_tree(&graph, machine, cyclic, &mut budget)
    }

    /// The tree, if the chart has only one way to derive the root.
    fn sole_tree(&mut self) -> Result<Option<PostOrder>, Exceeded> {
        enum Task {
            Write(Trail),
            Close { node: u32, first_descendant: u32 },
        }

        let chart = &mut self.chart;
        if matches!(self.root.piece(), Piece::Run(run) if chart.runs[run] == (0..chart.flat.len())) {
            return Ok(Some(core::mem::take(&mut chart.flat)));
        }
        let mut tree = PostOrder(Vec::with_capacity(chart.flat.0.len()));
        let mut tasks = alloc::vec![Task::Write(self.root)];
        while let Some(task) = tasks.pop() {
            let mut trail = match task {
                Task::Write(trail) => trail,
                Task::Close { node, first_descendant } => {
                    let node = chart.nodes[node as usize];
                    tree.close(node.label, node.span, first_descendant);
                    continue;
                }
            };
            let tasks_before = tasks.len();
            loop {
                trail = match trail.piece() {
                    Piece::Empty | Piece::Chain(_) => break,
                    Piece::Run(run) => {
                        let run = &chart.runs[run];
                        break tree.0.extend_from_slice(&chart.flat.0[run.start as usize..run.end as usize]);
                    }
                    Piece::Link(link) if chart.links[link].has_rivals() => return Ok(None),
                    Piece::Link(link) => {
                        tasks.push(Task::Write(chart.links[link].right));
                        chart.links[link].left
                    }
                    Piece::Node(node) => {
                        tasks.push(Task::Close { node: node as u32, first_descendant: tree.len() });
                        chart.nodes[node].children
                    }
                    Piece::Postponed(postponed) => chart.catch_up(postponed, self.machine),
                };
            }
            self.budget.spend(tasks.len() - tasks_before, chart.memory() + bytes_of(&tree.0) + bytes_of(&tasks))?;
        }
        Ok(Some(tree))
    }
}
