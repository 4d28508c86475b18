//! Compiles only if the macro's output needs no `std`, no prelude and no name that a user can shadow.

#![no_std]
#![no_implicit_prelude]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unused_qualifications, clippy::pedantic)]

use ::renamed::{Grammar, grammar};

/// If anything linked `std`, this would clash with its handler.
#[panic_handler]
fn panic(_: &::core::panic::PanicInfo<'_>) -> ! {
    loop {
        ::core::hint::spin_loop();
    }
}

macro_rules! shadow {
    ($($name:ident)*) => {$(
        #[allow(dead_code, non_camel_case_types, clippy::upper_case_acronyms)]
        struct $name {}
    )*};
}

shadow!(Result Option Vec String Box Ok Err Some None Sized AsRef Clone core alloc std t TABLES str usize u16);

/// A reading from a sensor.
pub static READING: Grammar = grammar! {
    #![crate = ::renamed]
    type ::= fn "=" self;
    fn ::= ['a'..='z']+;
    #[token] self ::= "-"? ['0'..='9']+;
};

grammar! {
    /// A list of channels.
    pub grammar channels;
    #![crate = ::renamed]
    #![skip(Space)]

    /// The channels as bits.
    pub Mask -> u32 ::= all:"all"? bits:Bit ** "," => { if all.is_some() { u32::MAX } else { or(&bits) } };
    Bit -> u32 ::= digits:$(['0'..='9']{1,2}) =>? { digits.parse::<u32>().map(|bit| 1 << (bit % 32)) } | "(" Mask ")";
    Space ::= ' '+;
}

fn or(bits: &[u32]) -> u32 {
    ::core::iter::Iterator::fold(bits.iter(), 0, |mask, bit| mask | bit)
}

/// Whether the chunks make one reading.
#[must_use]
pub fn is_reading(chunks: [&[u8]; 2]) -> bool {
    let mut recognizer = READING.recognizer();
    recognizer.feed(chunks[0]).is_ok() && recognizer.feed(chunks[1]).is_ok() && recognizer.finish().is_ok()
}
