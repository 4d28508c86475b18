//! How large a grammar may be. The manual's page on notation lists these.

/// Groups, repetitions and differences inside one another.
pub const NESTING: usize = 64;
/// Brackets of any kind inside one another in the macro's input, actions included.
pub const BRACKET_NESTING: usize = 256;
/// Characters, classes and references in all reachable rules, with counted repeats written out.
pub const SYMBOLS: u64 = 50_000;
/// Precedence levels in one rule.
pub const LEVELS: usize = 64;
/// Ways in which one terminal can lead to a closer.
pub const CLOSERS: usize = 64;
/// Terminals that nest or have a closer, and can match the same text.
pub const IRREGULAR_RIVALS: usize = 8;
/// Copies of rules with parameters, and the length of one's arguments as they are written.
pub const INSTANCES: usize = 5_000;
pub const ARGUMENT_BYTES: usize = 4_000;
pub const FILE_BYTES: u64 = 4 << 20;
/// Symbols after rules are copied for tokens, precedence levels and skipping.
pub const LOWERED_SYMBOLS: usize = 400_000;
/// States in one machine, and anything else that the tables index with 16 bits.
pub const STATES: usize = 65_000;
/// States times character classes in one machine.
pub const CELLS: usize = 16_000_000;
/// States in the automaton of a token under `#![skip]`, or of an operand of a difference.
pub const EXACT_STATES: usize = 20_000;
/// Kinds of next character that lookaheads tell apart.
pub const LOOKAHEAD_KINDS: usize = 128;
/// The edges handled for one machine, past which not even the automata that must be deterministic are made.
pub const AUTOMATON_WORK: usize = 30_000_000;
