//! Reads and edits an input of characters, by literals and tokens.
//!
//! There is no lexer to ask, so the input is read in words and signs. What can be inserted comes from the
//! hints that errors use: a literal has its text, and a token gets the shortest text that ends it.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::vec::Vec;

use super::explorer::{Entry, Explorer, Medium, Outlook, Progress};
use crate::engine::{Engine, Recognition};
use crate::error::{Error, Exceeded, Position};
use crate::recognizer::verdict::{Inquiry, Recent};
use crate::tables::{ClassId, Hint, Rank, StateId, Tables, Terminal};
use crate::text::{Quoted, blank_length, is_word_byte, word_length};
use crate::tree::flat::Span;

/// How many sets are looked on from, for the end of a token.
const PATIENCE: usize = 64;
/// A longer token is deleted in several pieces.
const LONGEST_DELETED: usize = 256;

pub(super) struct Characters {
    tables: &'static Tables,
    /// Each class with its width, those with the plainest characters first, and a character of each.
    classes: Vec<(ClassId, u64)>,
    spellings: Vec<Vec<u8>>,
    /// Each token, with a state in which it can begin.
    tokens: BTreeMap<u16, StateId>,
    /// The text that was found for each token so far.
    samples: BTreeMap<u16, Vec<u8>>,
    has_skipped_text: bool,
    /// Of the last error.
    position: Position,
}

#[derive(Clone, PartialEq)]
pub(super) struct Place {
    at: usize,
    is_after_word: bool,
    is_after_edit: bool,
}

#[derive(Clone)]
pub(super) struct Insertion {
    text: Vec<u8>,
    /// The literal or token that it is, if it is a whole one.
    terminal: Option<&'static Terminal>,
    /// Whether a blank must part it from a word before it. Otherwise it fits as it is.
    stands_apart: bool,
}

fn hints(tables: &'static Tables, explorer: &mut Explorer<'_>) -> Vec<Hint> {
    let (engine, probe) = (&explorer.engine, &mut explorer.memo.probe);
    let mut hints = Inquiry { tables, engine, probe, recent: Recent::default() }.hints();
    hints.sort_unstable();
    hints.dedup();
    hints
}

impl Characters {
    pub fn new(tables: &'static Tables) -> Self {
        let (alphabet, mut spellings) = (&tables.alphabet, alloc::vec![Vec::new(); tables.alphabet.class_count.into()]);
        let bytes = (b'a'..=b'z').chain(b'0'..=b'9').chain(b'!'..=b'~').chain(*b" \n").chain(0..=u8::MAX);
        let narrow = bytes.map(|byte| (alphabet.class_of_byte(byte), Vec::from([byte])));
        let wide = (0..alphabet.ranges.len()).map(|index| alphabet.range(index));
        let wide = wide.filter_map(|(first, class)| Some((class, char::from_u32(first)?.to_string().into_bytes())));
        let mut classes = Vec::new();
        for (class, text) in narrow.chain(wide).filter(|(class, _)| class.0 >= ClassId::FIRST_REAL) {
            if spellings[usize::from(class.0)].is_empty() {
                classes.push((class, text.len() as u64));
                spellings[usize::from(class.0)] = text;
            }
        }
        let hints = || tables.recognizer.states().flat_map(|state| tables.hints(state).map(move |it| (it, state)));
        let starts: BTreeMap<Hint, StateId> = hints().filter(|(hint, _)| matches!(hint, Hint::Before(_))).collect();
        let token =
            |(hint, _)| if let Hint::After(it) = hint { Some((it, *starts.get(&Hint::Before(it))?)) } else { None };
        Self {
            tables,
            classes,
            spellings,
            tokens: hints().filter_map(token).collect(),
            samples: BTreeMap::new(),
            has_skipped_text: tables.terminals.iter().any(|terminal| terminal.rank == Rank::Quiet),
            position: Position::START,
        }
    }

    fn terminal(&self, index: u16) -> &'static Terminal {
        &self.tables.terminals[usize::from(index)]
    }

    fn spelled(&self, classes: &[ClassId]) -> Vec<u8> {
        classes.iter().flat_map(|class| &self.spellings[usize::from(class.0)]).copied().collect()
    }

    /// Feeds text that is not in the input, and says whether all of it could stand.
    fn invent(explorer: &mut Explorer<'_>, at: usize, text: &[u8]) -> Result<bool, Exceeded> {
        explorer.spend(text.len())?;
        match explorer.engine.advance(text) {
            Ok(()) => explorer.log.extend(text.iter().map(|&byte| Entry::Inserted(ClassId(byte.into()), at as u32))),
            Err(stop) => return stop.exceeded.map_or(Ok(false), Err),
        }
        Ok(true)
    }

    /// Keeps an edit from joining two words, where the grammar allows a blank.
    fn part_words(&self, explorer: &mut Explorer<'_>, place: &Place, next: &[u8]) -> Result<(), Exceeded> {
        if self.has_skipped_text && place.is_after_word && next.first().copied().is_some_and(is_word_byte) {
            Self::invent(explorer, place.at, b" ")?;
        }
        Ok(())
    }

    /// The shortest text that ends a token from here.
    fn rest_of(&self, explorer: &mut Explorer<'_>, token: u16) -> Result<Option<Vec<u8>>, Exceeded> {
        let outlook = |explorer: &mut Explorer<'_>, _: &_, cost| match hints(self.tables, explorer) {
            hints if hints.contains(&Hint::After(token)) && !hints.iter().all(|it| matches!(it, Hint::After(_))) => {
                Outlook::Goal
            }
            hints if hints.contains(&Hint::After(token)) && explorer.accepts() => Outlook::Goal,
            hints if hints.contains(&Hint::Inside(token, 0)) => Outlook::Open(cost),
            _ => Outlook::Closed,
        };
        Ok(explorer.path(&self.classes, PATIENCE, outlook)?.map(|classes| self.spelled(&classes)))
    }

    /// The same for a whole token, which may need a blank before it.
    fn sample(&mut self, explorer: &mut Explorer<'_>, token: u16) -> Result<Option<Vec<u8>>, Exceeded> {
        if !self.samples.contains_key(&token) {
            if self.has_skipped_text {
                explorer.scan(self.tables.alphabet.class_of_byte(b' '))?;
            }
            let sample = self.rest_of(explorer, token)?;
            self.samples.extend(sample.map(|text| (token, text)));
        }
        Ok(self.samples.get(&token).cloned())
    }

    /// The length of a token that `text` begins with, whether or not it can stand. One that begins with a blank too
    /// matches anything, and does not count.
    fn token_length(
        &self,
        explorer: &mut Explorer<'_>,
        token: u16,
        entry: StateId,
        text: &[u8],
    ) -> Result<usize, Exceeded> {
        let (tables, limits) = (self.tables, explorer.engine.meter.limits);
        let mut engine = Engine::new(&tables.alphabet, &tables.recognizer, entry, limits, Recognition);
        let mut has = |engine: &Engine<_>, hint| {
            Inquiry { tables, engine, probe: &mut explorer.memo.probe, recent: Recent::default() }
                .hints()
                .contains(&hint)
        };
        let is_catch_all =
            engine.advance(b" ").is_ok() && has(&engine, Hint::Inside(token, 0)) && !has(&engine, Hint::Before(token));
        engine.reset(entry);
        let (mut at, mut length, mut is_inside) = (0, 0, !is_catch_all);
        while is_inside
            && at < LONGEST_DELETED
            && let Some((_, width)) = tables.alphabet.read(&text[at..])
            && engine.advance(&text[at..at + width]).is_ok()
        {
            at += width;
            length = if has(&engine, Hint::After(token)) { at } else { length };
            is_inside = has(&engine, Hint::Inside(token, 0)) && (length == at || !has(&engine, Hint::Before(token)));
        }
        explorer.spend(32 * at)?;
        Ok(length)
    }
}

impl Medium for Characters {
    type Place = Place;
    type Insertion = Insertion;

    fn start(&self) -> Place {
        Place { at: 0, is_after_word: false, is_after_edit: false }
    }

    fn offset(place: &Place) -> usize {
        place.at
    }

    fn read(&mut self, explorer: &mut Explorer<'_>, place: &mut Place) -> Result<Progress, Exceeded> {
        // A word that fails at its start must not cost its length.
        let rest = &explorer.input[place.at..];
        let near = &rest[..crate::text::char_start(rest, rest.len().min(LONGEST_DELETED))];
        if rest.is_empty() {
            return Ok(if explorer.accepts() { Progress::Accepted } else { Progress::Unfinished });
        } else if core::mem::take(&mut place.is_after_edit) {
            self.part_words(explorer, place, rest)?;
        }
        let (blanks, word) = (blank_length(near), word_length(near));
        // Where nothing parts the words, as in a number, each character is a terminal.
        let first = self.tables.alphabet.read(rest).map_or(1, |(_, width)| width);
        let length = if self.has_skipped_text || !self.tokens.is_empty() { blanks.max(word) } else { first };
        let read = match explorer.engine.advance(&rest[..length]) {
            Ok(()) => length,
            Err(stop) => stop.exceeded.map_or(Ok(stop.at), Err)?,
        };
        explorer.spend(read)?;
        if read == 0 {
            return Ok(Progress::Stuck);
        }
        explorer.log.push(Entry::Read(ClassId::ANY, Span::of(place.at..place.at + read)));
        (place.at, place.is_after_word) = (place.at + read, is_word_byte(rest[read - 1]));
        Ok(Progress::Read { counts: blanks == 0 && read == length })
    }

    fn delete(&mut self, explorer: &mut Explorer<'_>, place: &mut Place) -> Result<bool, Exceeded> {
        let rest = &explorer.input[place.at..];
        let blanks = if place.is_after_edit { blank_length(rest) } else { 0 };
        let rest = &rest[if blanks < rest.len() { blanks } else { 0 }..];
        let first = self.tables.alphabet.read(rest).map_or(rest.len().min(1), |(_, width)| width);
        let mut length = first.max(blank_length(rest));
        if self.has_skipped_text {
            length = length.max(word_length(rest));
        }
        let literals = self.tables.terminals.iter().filter_map(|terminal| terminal.literal);
        length = literals.filter(|text| rest.starts_with(text.as_bytes())).map(str::len).fold(length, usize::max);
        for (&token, &entry) in &self.tokens {
            length = length.max(self.token_length(explorer, token, entry, rest)?);
        }
        let end = explorer.input.len() - rest.len() + length;
        explorer.spend(end - place.at)?;
        explorer.log.extend((length > 0).then_some(Entry::Deleted(Span::of(place.at..end))));
        (place.at, place.is_after_edit) = (end, true);
        Ok(length > 0)
    }

    fn pass_trailing_text(&mut self, _: &mut Explorer<'_>, _: &mut Place) -> Result<(), Exceeded> {
        Ok(())
    }

    fn insertions(&mut self, explorer: &mut Explorer<'_>) -> Result<Vec<Insertion>, Exceeded> {
        let (here, mut hints) = (explorer.engine.save(), hints(self.tables, explorer));
        let rank = |hint: &Hint| match *hint {
            Hint::Before(index) | Hint::Inside(index, _) => self.terminal(index).rank,
            _ => Rank::Quiet,
        };
        let blank =
            hints.contains(&Hint::Parted).then(|| Insertion { text: b" ".into(), terminal: None, stands_apart: false });
        hints.retain(|hint| !matches!(rank(hint), Rank::Label | Rank::Quiet));
        hints.sort_unstable_by_key(|hint| (rank(hint), *hint));
        explorer.spend(32 * hints.len())?;
        let (mut found, mut has_class) = (Vec::from_iter(blank), false);
        for &hint in &hints {
            let (Hint::Before(index) | Hint::Inside(index, _)) = hint else { continue };
            let (terminal, is_whole) = (self.terminal(index), matches!(hint, Hint::Before(_)));
            explorer.restore(&here);
            let text = match (hint, terminal.literal) {
                (Hint::Inside(_, matched), Some(literal)) => literal.as_bytes().get(matched.into()..).map(Vec::from),
                (_, Some(literal)) => Some(literal.into()),
                _ if !self.tokens.contains_key(&index) => {
                    has_class = true;
                    None
                }
                _ if is_whole => self.sample(explorer, index)?,
                _ if hints.contains(&Hint::Before(index)) => None,
                _ => self.rest_of(explorer, index)?,
            };
            found.extend(text.map(|text| Insertion {
                text,
                terminal: is_whole.then_some(terminal),
                stands_apart: is_whole,
            }));
        }
        let single = |&(class, _): &(ClassId, u64)| Insertion {
            text: self.spelled(&[class]),
            terminal: None,
            stands_apart: false,
        };
        found.extend(self.classes.iter().filter(|_| has_class).map(single));
        Ok(found)
    }

    fn closing(&mut self, explorer: &mut Explorer<'_>, most: usize) -> Result<Vec<Insertion>, Exceeded> {
        let (start, mut pieces, mut text) = (explorer.engine.save(), Vec::new(), Vec::new());
        let mut begun = hints(self.tables, explorer);
        let way = explorer.way_to_end(&self.classes, most.saturating_mul(2))?;
        for (index, &class) in way.iter().enumerate() {
            explorer.scan(class)?;
            text.extend(self.spelled(&[class]));
            let (hints, next) = (hints(self.tables, explorer), self.spelled(&way[index + 1..way.len().min(index + 2)]));
            let is_in_word = is_word_byte(text[text.len() - 1]) && next.first().copied().is_some_and(is_word_byte);
            if next.is_empty() || (!is_in_word && hints.iter().any(|hint| matches!(hint, Hint::Before(_)))) {
                let is_it = |&index: &u16| {
                    self.terminal(index).literal.map_or(hints.contains(&Hint::After(index)), |it| it.as_bytes() == text)
                };
                let whole =
                    begun.iter().filter_map(|&hint| if let Hint::Before(index) = hint { Some(index) } else { None });
                let terminal =
                    whole.filter(is_it).map(|index| self.terminal(index)).max_by_key(|it| it.literal.is_some());
                pieces.push(Insertion { text: core::mem::take(&mut text), terminal, stands_apart: false });
                begun = hints;
            }
        }
        explorer.restore(&start);
        Ok(pieces)
    }

    fn insert(&mut self, explorer: &mut Explorer<'_>, place: &mut Place, it: &Insertion) -> Result<bool, Exceeded> {
        if it.stands_apart {
            self.part_words(explorer, place, &it.text)?;
        }
        (place.is_after_word, place.is_after_edit) = (it.text.last().copied().is_some_and(is_word_byte), true);
        Self::invent(explorer, place.at, &it.text)
    }

    fn name(Insertion { text, terminal, .. }: &Insertion) -> Cow<'static, str> {
        terminal.map_or_else(|| Quoted(text).to_string().into(), |terminal| terminal.name.into())
    }

    fn is_blank(&self, Insertion { text, terminal, .. }: &Insertion) -> bool {
        terminal.is_none() && self.has_skipped_text && blank_length(text) == text.len()
    }

    fn error(&mut self, explorer: &mut Explorer<'_>, place: &Place, _: usize) -> Option<Error> {
        let (before, rest) = explorer.input.split_at(place.at);
        self.position.pass(&before[self.position.offset as usize..], &self.tables.alphabet);
        let (tables, engine, probe) = (self.tables, &explorer.engine, &mut explorer.memo.probe);
        Some(Inquiry { tables, engine, probe, recent: Recent::of(before) }.refusal(self.position, rest))
    }
}
