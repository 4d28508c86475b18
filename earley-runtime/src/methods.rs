//! All that can be done with a [`Grammar`]. Each method hands over to the module for that use.

use alloc::vec::Vec;

use crate::error::Error;
use crate::forest::Forest;
use crate::grammar::Grammar;
use crate::parser::Parser;
use crate::recognizer::{Recognizer, explain, terminals, whole};
use crate::recovery::Recovered;
use crate::tree::Tree;

impl Grammar {
    /// Checks that `input` is a sentence.
    ///
    /// # Errors
    ///
    /// If it is not, or it passes a limit.
    #[inline]
    pub fn recognize(&self, input: impl AsRef<[u8]>) -> Result<(), Error> {
        crate::recognizer::recognize(self, input.as_ref())
    }

    /// Checks that all that `reader` delivers is a sentence, without keeping it in memory.
    ///
    /// # Errors
    ///
    /// If reading fails, or as for [`recognize`](Self::recognize).
    #[cfg(feature = "std")]
    pub fn recognize_reader(&self, mut reader: impl std::io::Read) -> Result<(), crate::ReadError> {
        crate::recognizer::reader::recognize_reader(self.recognizer(), &mut reader)
    }

    /// The length of the longest prefix of `input` that is a sentence.
    ///
    /// # Errors
    ///
    /// If no prefix is one, or past a limit. An [incomplete](Error::is_incomplete) error means that
    /// more input may help.
    #[inline]
    pub fn longest_prefix(&self, input: impl AsRef<[u8]>) -> Result<usize, Error> {
        match self.lexicon() {
            Some(lexicon) => terminals::longest_prefix(self, lexicon, input.as_ref()),
            None => whole::longest_prefix(self, input.as_ref()),
        }
    }

    /// A recognizer for input that comes in chunks, or for many inputs in turn.
    pub fn recognizer(&self) -> Recognizer {
        Recognizer::new(*self)
    }

    /// The preferred tree of `input`.
    ///
    /// From the root down, it takes the earliest alternative, then the longest first child, then
    /// the longest second, and so on. It never goes round a cycle.
    ///
    /// # Errors
    ///
    /// As for [`recognize`](Self::recognize). An input of 4 GiB or more passes the memory limit.
    #[inline]
    pub fn parse<'i>(&self, input: &'i (impl AsRef<[u8]> + ?Sized)) -> Result<Tree<'i>, Error> {
        let input = input.as_ref();
        self.builder(&self.tables.trees).tree(input).map_err(|failure| explain(self, failure, input))
    }

    /// A parser that keeps its buffers, for many small inputs.
    #[inline]
    pub fn parser(&self) -> Parser {
        Parser::new(*self)
    }

    /// A whole tree of any input, with all its syntax errors and how each was repaired.
    ///
    /// The first error is the one that [`recognize`](Self::recognize) gives. A sentence gets the tree of
    /// [`parse`](Self::parse), as fast.
    ///
    /// ```
    /// use earley_runtime::{Grammar, grammar};
    ///
    /// static CALLS: Grammar = grammar! { Calls ::= Call*; Call ::= "f(" Call? ")" ";"; };
    /// let recovered = CALLS.recover("f(;f();")?;
    /// assert_eq!(recovered.errors()[0].repair().to_string(), r#"insert ")""#);
    /// assert_eq!(recovered.tree().root().children().count(), 2);
    /// # Ok::<(), earley_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Only past a limit.
    #[inline]
    pub fn recover<'i>(&self, input: &'i (impl AsRef<[u8]> + ?Sized)) -> Result<Recovered<'i>, Error> {
        self.parse(input).map(Recovered::flawless).or_else(|first| Recovered::new(self, input.as_ref(), first))
    }

    /// All trees of `input`, in a shared forest.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse).
    #[inline]
    pub fn forest<'i>(&self, input: &'i (impl AsRef<[u8]> + ?Sized)) -> Result<Forest<'i>, Error> {
        let input = input.as_ref();
        self.builder(&self.tables.trees).forest(input).map_err(|failure| explain(self, failure, input))
    }

    /// A random sentence of at most `budget` bytes, or `None` if it finds none so short.
    ///
    /// `random` must return evenly spread bits. The same bits give the same sentence. The sentence
    /// is UTF-8 unless the grammar reads raw bytes.
    pub fn generate(&self, budget: usize, mut random: impl FnMut() -> u64) -> Option<Vec<u8>> {
        crate::generate::Generator::new(self).sentence(budget, &mut random)
    }

    /// A short sentence with several trees, if one turns up among so many random sentences. It is meant for tests.
    ///
    /// `random` is as for [`generate`](Self::generate). `None` is no proof that the grammar is unambiguous.
    ///
    /// ```
    /// use earley_runtime::{Grammar, grammar};
    ///
    /// static SUM: Grammar = grammar! { E ::= E "+" E | "1"; };
    /// let mut seed = 0;
    /// assert_eq!(SUM.ambiguous_sentence(1000, || { seed += 1; seed }).unwrap(), b"1+1+1");
    /// ```
    pub fn ambiguous_sentence(&self, attempts: usize, mut random: impl FnMut() -> u64) -> Option<Vec<u8>> {
        crate::ambiguous_sentence::find(self, attempts, &mut random)
    }
}
