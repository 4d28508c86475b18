//! Parsers of Lua and C. Each builds its tree, and says whether it found the input valid.

use lang_c::driver::{Config, Flavor, parse_preprocessed};

pub fn tree_sitter(language: impl Into<tree_sitter::Language>) -> impl FnMut(&str) -> bool {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language.into()).expect("the versions agree");
    move |input| parser.parse(input, None).is_some_and(|tree| !tree.root_node().has_error())
}

pub fn full_moon(input: &str) -> bool {
    full_moon::parse_fallible(input, full_moon::LuaVersion::lua54()).errors().is_empty()
}

pub fn lang_c(input: &str) -> bool {
    parse_preprocessed(&Config { flavor: Flavor::StdC11, ..Config::default() }, input.to_owned()).is_ok()
}
