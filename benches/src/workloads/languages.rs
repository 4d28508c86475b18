//! Lua, C and Python, on the files of folders that the command line names.

use earley_runtime::{Grammar, Tree};

use crate::corpus::{Corpus, over_files};
use crate::languages::{C, C_GUARDED, LUA, LUA_GUARDED, PYTHON};
use crate::peers::languages as peers;
use crate::race::{Benchmark, TimedParser};

fn same_nodes(first: &Tree<'_>, second: &Tree<'_>) -> bool {
    let [first, second] =
        [first, second].map(|tree| tree.walk().map(|node| (node.name(), node.alternative(), node.span())));
    first.eq(second)
}

fn race<'a>(
    benchmark: &mut Benchmark,
    language: &str,
    files: &'a [(String, String)],
    [longest, guarded]: [Grammar; 2],
    peers: impl FnOnce() -> Vec<TimedParser<'a>>,
) {
    benchmark.race(&format!("Recognize {language}"), "B", || {
        vec![
            over_files("earley-runtime", files, move |text| longest.recognize(text).is_ok()),
            over_files("earley-runtime, by guards", files, move |text| guarded.recognize(text).is_ok()),
        ]
    });
    benchmark.race(&format!("Build a tree of {language}"), "B", || {
        for (path, text) in files {
            let [first, second] = [longest, guarded].map(|grammar| grammar.parse(text).expect(path));
            assert!(same_nodes(&first, &second), "the two grammars give different trees for {path}");
        }
        [over_files("earley-runtime", files, move |text| longest.parse(text).is_ok())]
            .into_iter()
            .chain(peers())
            .collect()
    });
}

pub fn run(benchmark: &mut Benchmark, corpus: &Corpus) {
    if let Some(lua) = &corpus.ending_in(".lua") {
        race(benchmark, "Lua", lua, [LUA, LUA_GUARDED], || {
            vec![
                over_files("tree-sitter", lua, peers::tree_sitter(tree_sitter_lua::LANGUAGE)),
                over_files("full_moon", lua, peers::full_moon),
            ]
        });
    }
    if let Some(python) = &corpus.ending_in(".py") {
        benchmark.race("Recognize Python", "B", || {
            vec![over_files("earley-runtime", python, |text| PYTHON.recognize(text).is_ok())]
        });
        benchmark.race("Build a tree of Python", "B", || {
            vec![
                over_files("earley-runtime", python, |text| PYTHON.parse(text).is_ok()),
                over_files("tree-sitter", python, peers::tree_sitter(tree_sitter_python::LANGUAGE)),
                over_files("rustpython-parser", python, peers::rustpython),
            ]
        });
    }
    if let Some(c) = &corpus.ending_in(".c") {
        race(benchmark, "C", c, [C, C_GUARDED], || {
            vec![
                over_files("tree-sitter", c, peers::tree_sitter(tree_sitter_c::LANGUAGE)),
                over_files("lang-c", c, peers::lang_c),
            ]
        });
    }
}
