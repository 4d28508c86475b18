//! A parser for many inputs in turn.

use core::fmt::{self, Debug, Formatter};

use crate::chart::builder::{Builder, Workspace};
use crate::error::Error;
use crate::grammar::Grammar;
use crate::recognizer::{Recognizer, explain, recognize};
use crate::tree::Tree;
use crate::tree::flat::{PostOrder, Reordering};
use crate::tree::subject::Subject;

/// Parses one input after another, and keeps its buffers in between. [`Grammar::parser`] makes one.
///
/// Its results are those of [`Grammar::parse`] and [`Grammar::recognize`]. Once the buffers have grown, a small input
/// usually costs one allocation, for its tree. They stay as large as the largest input has made them.
///
/// ```
/// use earley_runtime::{Grammar, grammar};
///
/// static PAIR: Grammar = grammar! { Pair ::= Word "=" Word; #[token] Word ::= ['a'..='z']+; };
/// let mut parser = PAIR.parser();
/// for line in ["size=big", "colour=red"] {
///     assert_eq!(parser.parse(line)?.root().children().count(), 2);
/// }
/// # Ok::<(), earley_runtime::Error>(())
/// ```
pub struct Parser {
    grammar: Grammar,
    builder: Builder,
    workspace: Workspace,
    reordering: Reordering,
    recognizer: Option<Recognizer>,
}

impl Parser {
    #[inline]
    pub(crate) fn new(grammar: Grammar) -> Self {
        let builder = grammar.builder(&grammar.tables.trees);
        Self { grammar, builder, workspace: builder.workspace(), reordering: Reordering::default(), recognizer: None }
    }

    /// The preferred tree of `input`.
    ///
    /// # Errors
    ///
    /// As for [`Grammar::parse`].
    pub fn parse<'i>(&mut self, input: &'i (impl AsRef<[u8]> + ?Sized)) -> Result<Tree<'i>, Error> {
        let (Self { grammar, builder, workspace, reordering, .. }, input) = (self, input.as_ref());
        let nodes = builder.nodes_in(workspace, input).map_err(|failure| explain(grammar, failure, input))?;
        let nodes = nodes.into_pre_order(reordering);
        let tree = Tree::of_pre_order(Subject::new(grammar.tables, grammar.start, input), nodes.as_slice().into());
        workspace.recycle(PostOrder(nodes));
        Ok(tree)
    }

    /// Checks that `input` is a sentence.
    ///
    /// # Errors
    ///
    /// As for [`Grammar::recognize`].
    pub fn recognize(&mut self, input: impl AsRef<[u8]>) -> Result<(), Error> {
        let recognizer = self.recognizer.get_or_insert_with(|| Recognizer::new(self.grammar));
        recognizer.reset();
        // Within a chunk, an error cannot always name all that it has found.
        recognizer.feed(&input).and_then(|()| recognizer.finish()).or_else(|_| recognize(&self.grammar, input.as_ref()))
    }
}

impl Debug for Parser {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("grammar", &self.grammar).finish_non_exhaustive()
    }
}
