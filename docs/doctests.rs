//! Compiles and runs the code in the README and the manual.

#![cfg(doctest)]

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../README.md",
    notation: "notation.md",
    languages: "languages.md",
    indentation: "indentation.md",
    errors: "errors.md",
    recovery: "recovery.md",
    limits: "limits.md",
    trees: "trees.md",
    forests: "forests.md",
    generation: "generation.md",
    ambiguity: "ambiguity.md",
    typed_parsers: "typed-parsers.md",
    grammar_files: "grammar-files.md",
    streams: "streams.md",
    textbook: "textbook.md",
}
