//! Turns bytes into the classes of characters.

mod characters;
mod scanner;

pub(crate) use scanner::Scanner;
