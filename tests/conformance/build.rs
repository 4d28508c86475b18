//! Writes a grammar for each published ABNF file, with all its rules as start rules and its prose supplied.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDER: &str = "../../../shared/suites/rfc-abnf";

fn grammar_of(path: &Path) -> io::Result<String> {
    let text = fs::read_to_string(path)?;
    let (mut names, mut supplied) = (BTreeSet::new(), BTreeSet::new());
    for line in text.lines() {
        // What stands between quotes is neither a comment nor prose, unless it is inside prose.
        let bare: String = line.split('"').step_by(2).collect();
        let bare = bare.split(';').next().unwrap_or_default().trim_end();
        let head = bare.split_once('=').filter(|(name, _)| name.starts_with(char::is_alphabetic));
        names.extend(head.map(|(name, _)| format!("<{:?}>", name.trim())));
        match head {
            Some((name, body)) if body.trim().starts_with('<') && body.ends_with('>') => {
                supplied.insert(name.trim().to_owned())
            }
            _ => {
                bare.contains('<')
                    && supplied
                        .insert(line[line.find('<').unwrap_or(0) + 1..line.rfind('>').unwrap_or(line.len())].to_owned())
            }
        };
    }
    let supplied = supplied.iter().filter(|name| *name != "pchar").map(|name| format!("<{name:?}> ::= \"?\";"));
    let (names, supplied): (Vec<_>, String) = (names.into_iter().collect(), supplied.collect());
    Ok(format!("({path:?}, grammar! {{ #![start({})] include {path:?}; {supplied} }}),\n", names.join(", ")))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut grammars = String::from("[\n");
    for folder in fs::read_dir(FOLDER)? {
        for file in fs::read_dir(folder?.path()).into_iter().flatten() {
            let path = file?.path();
            if path.extension().is_some_and(|extension| extension == "abnf") {
                grammars += &grammar_of(&path)?;
            }
        }
    }
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("published.rs"), grammars + "]")
}
