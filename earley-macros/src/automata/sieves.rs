//! Finds for a kind of run a test that the runtime can make of many bytes at once.

use super::classes::Alphabet;

/// A range of bytes with up to three holes. One that is not needed repeats a byte outside the run.
#[derive(Clone, Copy, Debug)]
pub struct Sieve {
    pub first: u8,
    pub last: u8,
    pub holes: [u8; 3],
}

/// Runs of fewer bytes, such as blanks or digits, are too short for a sieve to pay.
const NARROWEST: u8 = 48;

/// How often a byte turns up in runs, very roughly.
fn weight(byte: u8) -> u32 {
    match byte {
        b' ' | b'a'..=b'z' | b'0'..=b'9' => 10,
        b'!'..=b'~' => 4,
        _ => 1,
    }
}

/// For a run of these classes, in order. `None` unless a sieve passes nearly all of it.
pub fn sieve(classes: &[usize], alphabet: &Alphabet) -> Option<Sieve> {
    let has = |class: &usize| classes.binary_search(class).is_ok();
    let passes_wide = alphabet.wide_classes.iter().all(has) && !alphabet.wide_classes.is_empty();
    let members: Vec<bool> =
        (0..=u8::MAX).map(|it| has(&alphabet.class_of_byte(it)) || (passes_wide && it >= 0x80)).collect();
    of_bytes(&members)
}

/// The same for a run of some bytes.
pub fn of_bytes(members: &[bool]) -> Option<Sieve> {
    let is_member = |byte: &u8| members[usize::from(*byte)];
    let weight_of = |first: u8, last: u8| (first..=last).filter(is_member).map(weight).sum::<u32>();
    let outside = (0..=u8::MAX).find(|byte| !is_member(byte))?;
    let from = |first: u8| {
        let mut others = (first..=u8::MAX).filter(|byte| !is_member(byte));
        let holes = [(); 3].map(|()| others.next().unwrap_or(outside));
        Sieve { first, holes, last: others.next().map_or(u8::MAX, |next| next - 1) }
    };
    let starts = (0..=u8::MAX).filter(|&byte| is_member(&byte) && !byte.checked_sub(1).as_ref().is_some_and(is_member));
    let best = starts.map(from).max_by_key(|it| weight_of(it.first, it.last))?;
    (best.last - best.first >= NARROWEST && 10 * weight_of(best.first, best.last) >= 9 * weight_of(0, u8::MAX))
        .then_some(best)
}
