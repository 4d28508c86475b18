//! Lua and C, on the files of folders that the command line names.

use std::path::Path;

use earley_runtime::{Grammar, Tree};

use crate::languages::{C, C_GUARDED, LUA, LUA_GUARDED};
use crate::peers::languages as peers;
use crate::race::{Entrant, Stadium};

/// The Lua and the C files of some folders, each with its name.
#[derive(Default)]
pub struct Corpus {
    lua: Vec<(String, String)>,
    c: Vec<(String, String)>,
}

impl Corpus {
    pub fn add_folder(&mut self, folder: &Path) -> std::io::Result<()> {
        let mut paths =
            std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
        paths.sort();
        for path in paths {
            let files = match path.extension().and_then(|extension| extension.to_str()) {
                _ if path.is_dir() => {
                    self.add_folder(&path)?;
                    continue;
                }
                Some("lua") => &mut self.lua,
                Some("c") => &mut self.c,
                _ => continue,
            };
            files.push((path.display().to_string(), std::fs::read_to_string(&path)?));
        }
        Ok(())
    }
}

/// Runs a parser over all files. It says how many it refuses, which only a peer may do.
fn over_files<'a>(
    name: &str,
    files: &'a [(String, String)],
    mut accepts: impl FnMut(&str) -> bool + 'a,
) -> Entrant<'a> {
    let refused: Vec<_> = files.iter().filter(|(_, text)| !accepts(text)).map(|(path, _)| path).collect();
    assert!(refused.is_empty() || !name.starts_with("earley-runtime"), "{name} rejects {refused:?}");
    assert!(!accepts(") ("), "{name} accepts a damaged input");
    let name =
        if refused.is_empty() { name.to_owned() } else { format!("{name} (finds errors in {} files)", refused.len()) };
    Entrant::new(&name, files.iter().map(|(_, text)| text.len()).sum(), move || {
        files.iter().filter(|(_, text)| accepts(text)).count()
    })
}

fn same_nodes(first: &Tree<'_>, second: &Tree<'_>) -> bool {
    let [first, second] =
        [first, second].map(|tree| tree.walk().map(|node| (node.name(), node.alternative(), node.span())));
    first.eq(second)
}

fn race<'a>(
    stadium: &mut Stadium,
    language: &str,
    files: &'a [(String, String)],
    [longest, guarded]: [Grammar; 2],
    peers: impl FnOnce() -> Vec<Entrant<'a>>,
) {
    if files.is_empty() {
        return;
    }
    stadium.race(&format!("Recognize {language}"), "B", || {
        vec![
            over_files("earley-runtime", files, move |text| longest.recognize(text).is_ok()),
            over_files("earley-runtime, by guards", files, move |text| guarded.recognize(text).is_ok()),
        ]
    });
    stadium.race(&format!("Build a tree of {language}"), "B", || {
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

pub fn run(stadium: &mut Stadium, Corpus { lua, c }: &Corpus) {
    race(stadium, "Lua", lua, [LUA, LUA_GUARDED], || {
        vec![
            over_files("tree-sitter", lua, peers::tree_sitter(tree_sitter_lua::LANGUAGE)),
            over_files("full_moon", lua, peers::full_moon),
        ]
    });
    race(stadium, "C", c, [C, C_GUARDED], || {
        vec![
            over_files("tree-sitter", c, peers::tree_sitter(tree_sitter_c::LANGUAGE)),
            over_files("lang-c", c, peers::lang_c),
        ]
    });
}
