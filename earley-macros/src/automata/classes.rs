//! Sorts characters into classes that no rule tells apart.

use crate::model::CharSet;

/// The end of the input.
pub const END: usize = 0;
/// Not a character: its cells hold every step of a state.
pub const ANY: usize = 1;
/// Stands for the bytes above ASCII in a text grammar.
pub const UNDECODED: usize = 2;
pub const FIRST_REAL: usize = 3;

/// Inclusive ranges of classes, in order.
pub type ClassRanges = Vec<(u32, u32)>;

#[derive(Debug)]
pub struct Alphabet {
    pub is_binary: bool,
    /// Whether no set has a line feed or a character of several bytes.
    pub is_single_line: bool,
    pub class_count: usize,
    /// The first unit and the class of each stretch of units.
    stretches: Vec<(u32, usize)>,
    /// The classes of the characters above ASCII.
    pub wide_classes: Vec<usize>,
    /// The classes of each of the vocabulary's sets.
    pub of_set: Vec<ClassRanges>,
    /// The fewest bytes that a character of each class takes.
    pub widths: Vec<u32>,
}

impl Alphabet {
    pub fn new(sets: &[CharSet], is_binary: bool) -> Self {
        let end = CharSet::single(CharSet::END);
        let has_end: Vec<bool> = sets.iter().map(|set| set.ranges().last() == end.ranges().last()).collect();
        let sets: Vec<CharSet> = sets.iter().map(|set| set.without(&end)).collect();
        let mut firsts: Vec<u32> = sets
            .iter()
            .flat_map(CharSet::ranges)
            .flat_map(|&(first, last)| [first, last + 1])
            .chain([0, 0x80])
            .collect();
        firsts.sort_unstable();
        firsts.dedup();
        let index_of = |unit: u32| firsts.partition_point(|&first| first < unit);
        let covered = |set: &CharSet| {
            set.ranges().iter().map(|&(first, last)| index_of(first)..index_of(last + 1)).collect::<Vec<_>>()
        };
        let covered: Vec<_> = sets.iter().map(covered).collect();

        // Each set splits the groups of stretches that it meets.
        let mut group_of = vec![0; firsts.len()];
        let mut split_off = vec![(usize::MAX, 0)];
        for (set, ranges) in covered.iter().enumerate() {
            for range in ranges {
                for group in &mut group_of[range.clone()] {
                    if split_off[*group].0 != set {
                        split_off[*group] = (set, split_off.len());
                        split_off.push((usize::MAX, 0));
                    }
                    *group = split_off[*group].1;
                }
            }
        }

        let mut class_of_group = vec![None; split_off.len()];
        let mut widths = vec![1; FIRST_REAL];
        let mut stretches = Vec::new();
        for (&first, &group) in firsts.iter().zip(&group_of) {
            let class = *class_of_group[group].get_or_insert_with(|| {
                widths.push(char::from_u32(first).filter(|_| !is_binary).map_or(1, |c| c.len_utf8() as u32));
                widths.len() - 1
            });
            stretches.push((first, class));
        }
        let classes_of = |(ranges, has_end): (&Vec<std::ops::Range<usize>>, bool)| {
            let mut classes = ClassSet::none(widths.len());
            if has_end {
                classes.insert(END);
            }
            ranges
                .iter()
                .for_each(|range| stretches[range.clone()].iter().for_each(|&(_, class)| classes.insert(class)));
            classes.ranges()
        };
        let breaks_line = |set: &CharSet| {
            set.has_wide_chars() || set.ranges().iter().any(|&(first, last)| (first..=last).contains(&'\n'.into()))
        };
        let alphabet = Self {
            wide_classes: Vec::new(),
            is_binary,
            is_single_line: !sets.iter().any(breaks_line),
            class_count: widths.len(),
            of_set: covered.iter().zip(has_end).map(classes_of).collect(),
            stretches,
            widths,
        };
        Self { wide_classes: alphabet.find_wide_classes(), ..alphabet }
    }

    /// For a machine over terminals, which has no use for the classes of bytes.
    pub fn of_terminals(of_set: Vec<ClassRanges>, widths: Vec<u32>) -> Self {
        let stretches = vec![(0, UNDECODED)];
        Self {
            is_binary: false,
            is_single_line: false,
            wide_classes: Vec::new(),
            class_count: widths.len(),
            stretches,
            of_set,
            widths,
        }
    }

    fn stretch_of(&self, unit: u32) -> usize {
        self.stretches.partition_point(|&(first, _)| first <= unit) - 1
    }

    pub fn class_of_byte(&self, byte: u8) -> usize {
        if byte.is_ascii() || self.is_binary {
            self.stretches[self.stretch_of(CharSet::unit_of_byte(byte))].1
        } else {
            UNDECODED
        }
    }

    /// The first code point and the class of each range above ASCII.
    pub fn wide_ranges(&self) -> Vec<(u32, usize)> {
        let is_char = |&(first, _): &(u32, usize)| !self.is_binary && first < CharSet::RAW;
        let mut ranges: Vec<_> = self.stretches[self.stretch_of(0x80)..].iter().copied().filter(is_char).collect();
        ranges.dedup_by_key(|&mut (_, class)| class);
        ranges
    }

    fn find_wide_classes(&self) -> Vec<usize> {
        // No input holds a surrogate.
        let ranges = self.wide_ranges();
        let ends = ranges.iter().skip(1).map(|&(first, _)| first).chain([CharSet::RAW]);
        let real = ranges.iter().zip(ends).filter(|&(&(first, _), end)| first < 0xD800 || end > 0xE000);
        let classes: std::collections::BTreeSet<usize> = real.map(|(&(_, class), _)| class).collect();
        classes.into_iter().collect()
    }

    /// All that can come next: a character, or the end.
    pub fn lookaheads(&self) -> ClassSet {
        let mut all = ClassSet::of_ranges(self.class_count, &[(FIRST_REAL as u32, self.class_count as u32 - 1)]);
        all.insert(END);
        all
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassSet(Vec<u64>);

impl ClassSet {
    pub fn none(class_count: usize) -> Self {
        Self(vec![0; class_count.div_ceil(64)])
    }

    pub fn of_ranges(class_count: usize, ranges: &[(u32, u32)]) -> Self {
        let mut set = Self::none(class_count);
        ranges.iter().for_each(|&(first, last)| set.insert_range(first, last));
        set
    }

    pub fn insert(&mut self, class: usize) {
        self.0[class / 64] |= 1 << (class % 64);
    }

    pub fn insert_range(&mut self, first: u32, last: u32) {
        let (mut first, last) = (first as usize, last as usize);
        while first <= last {
            let word_last = last.min(first | 63);
            self.0[first / 64] |= (u64::MAX >> (63 - (word_last - first))) << (first % 64);
            first = word_last + 1;
        }
    }

    pub fn contains(&self, class: usize) -> bool {
        self.0[class / 64] >> (class % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    /// Says whether the set grew.
    pub fn add(&mut self, other: &Self) -> bool {
        let mut grew = false;
        for (word, &more) in self.0.iter_mut().zip(&other.0) {
            grew |= more & !*word != 0;
            *word |= more;
        }
        grew
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & !b).collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let (mut index, mut word) = (0, self.0[0]);
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *self.0.get(index)?;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(64 * index + bit)
        })
    }

    pub fn ranges(&self) -> ClassRanges {
        let mut ranges = ClassRanges::new();
        for class in self.iter().map(|class| class as u32) {
            match ranges.last_mut() {
                Some((_, last)) if *last + 1 == class => *last = class,
                _ => ranges.push((class, class)),
            }
        }
        ranges
    }
}
