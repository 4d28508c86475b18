//! Holds the grammars of Lua and C against other parsers, on real files.
//!
//!     EARLEY_CORPUS=FOLDER cargo test --release --manifest-path benches/Cargo.toml -- --ignored --nocapture
//!
//! The folder has `lua/` with Lua files and `c/` with preprocessed C files. `luac5.4` must be installed.

#[path = "../../tests/support/c.rs"]
mod c;
#[path = "../../examples/lua/grammar.rs"]
mod lua;
#[path = "../../tests/support/typedefs.rs"]
mod typedefs;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use lang_c::ast::{CastExpression, Declaration};
use lang_c::driver::{Config, Flavor, parse_preprocessed};
use lang_c::span::Span;
use lang_c::visit::{self, Visit};

fn files(language: &str) -> Vec<(PathBuf, String)> {
    let folder = Path::new(&std::env::var_os("EARLEY_CORPUS").expect("EARLEY_CORPUS names a folder")).join(language);
    let mut paths: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

#[derive(Default)]
struct Counts(usize, usize);

impl<'a> Visit<'a> for Counts {
    fn visit_declaration(&mut self, declaration: &'a Declaration, span: &'a Span) {
        self.0 += 1;
        visit::visit_declaration(self, declaration, span);
    }

    fn visit_cast_expression(&mut self, cast: &'a CastExpression, span: &'a Span) {
        self.1 += 1;
        visit::visit_cast_expression(self, cast, span);
    }
}

#[test]
#[ignore = "needs a corpus"]
fn a_table_of_typedef_names_gives_the_declarations_and_casts_of_lang_c() {
    // Both lang-c and the table recurse on nesting.
    let test = std::thread::Builder::new().stack_size(1 << 30).spawn(|| {
        let mut total = Counts::default();
        for (path, text) in files("c") {
            let ours =
                typedefs::declarations_and_casts(&typedefs::tree_by_typedefs(&c::c11::GRAMMAR.forest(&text).unwrap()));
            let mut theirs = Counts::default();
            theirs.visit_translation_unit(
                &parse_preprocessed(&Config { flavor: Flavor::StdC11, ..Config::default() }, text).unwrap().unit,
            );
            assert_eq!(ours, (theirs.0, theirs.1), "{path:?}");
            total = Counts(total.0 + ours.0, total.1 + ours.1);
        }
        println!("{} declarations and {} casts", total.0, total.1);
    });
    test.unwrap().join().unwrap();
}

/// What luac says against a text, if anything.
fn luac(text: &str) -> Option<String> {
    let mut child =
        Command::new("luac5.4").args(["-p", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // It stops reading at the first error.
    drop(child.stdin.take().unwrap().write_all(text.as_bytes()));
    let output = child.wait_with_output().unwrap();
    (!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
#[ignore = "needs a corpus and luac"]
fn nothing_that_luac_accepts_is_refused() {
    let token = regex::Regex::new(r#""(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'|--.*|[\w]+|[=~<>]=|\.+|::|\S"#).unwrap();
    let mut state = 1970_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let (files, mut accepted, mut too_lenient) = (files("lua"), 0, 0);
    for (path, text) in files.iter().cycle().take(4_000) {
        let tokens: Vec<_> = token.find_iter(text).filter(|it| !it.as_str().starts_with("--")).collect();
        let [old, other] = [(); 2].map(|()| tokens[below(tokens.len())]);
        let new = [String::new(), format!("{0} {0}", old.as_str()), other.as_str().to_owned()];
        let changed = [&text[..old.start()], &new[below(3)], &text[old.end()..]].concat();
        match (lua::lua::GRAMMAR.recognize(&changed), luac(&changed)) {
            // Lua ignores a first line that starts with `#`.
            (Err(error), None) => assert!(changed.starts_with('#'), "{path:?}: {error}\n{}", error.excerpt(&changed)),
            (Ok(()), None) => accepted += 1,
            (Ok(()), Some(message)) => {
                too_lenient += 1;
                print!("{message}");
            }
            (Err(_), Some(_)) => {}
        }
    }
    println!("of 4000 changed files, both accept {accepted}, and luac alone refuses {too_lenient}");
    assert!(accepted > 0);
}
