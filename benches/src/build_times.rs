//! Times Cargo's default dev profile on small crates in a scratch folder.

use std::io::{self, Error};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use crate::race::size;

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");
const READ_INPUT: &str = "let input = std::io::read_to_string(std::io::stdin()).unwrap();";

struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str, dependencies: &str) -> io::Result<Self> {
        let scratch = Self(Path::new(BENCHES).join("target/build-times").join(name));
        fs::create_dir_all(scratch.0.join("src"))?;
        fs::write(
            scratch.0.join("Cargo.toml"),
            format!("[package]\nname = \"sample\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}"),
        )?;
        fs::copy(Path::new(BENCHES).join("Cargo.lock"), scratch.0.join("Cargo.lock"))?;
        Ok(scratch)
    }

    fn cargo(&self, source: &str, arguments: &[&str]) -> io::Result<Duration> {
        fs::write(self.0.join("src/main.rs"), source)?;
        let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        command.args(arguments).args(["--quiet", "--offline"]).current_dir(&self.0).env_remove("CARGO_TARGET_DIR");
        // Cargo builds a path dependency incrementally, which is slower, and one from a registry or git never.
        command.env("CARGO_INCREMENTAL", "0");
        let start = Instant::now();
        let output = command.output()?;
        output
            .status
            .success()
            .then(|| start.elapsed())
            .ok_or_else(|| Error::other(String::from_utf8_lossy(&output.stderr)))
    }

    fn clean_build(&self, source: &str) -> io::Result<Duration> {
        self.cargo(source, &["clean"])?;
        self.cargo(source, &["build"])
    }

    /// The size of the stripped release binary.
    fn binary_size(&self, source: &str) -> io::Result<u64> {
        self.cargo(source, &["build", "--release", "--config", "profile.release.strip=true"])?;
        Ok(fs::metadata(self.0.join("target/release/sample").with_extension(env::consts::EXE_EXTENSION))?.len())
    }

    /// The best time to check `source` from nothing, its dependencies being built.
    fn check_time(&self, source: &str) -> io::Result<Duration> {
        (0..4).try_fold(Duration::MAX, |best, _| Ok(best.min(self.cargo(source, &["check"])?)))
    }
}

fn using(grammar: &str) -> String {
    format!(
        "static G: earley_runtime::Grammar = earley_runtime::grammar! {{ {grammar} }};\nfn \
         main() {{ std::hint::black_box(G); }}"
    )
}

pub fn report() -> io::Result<()> {
    let ours = Scratch::new(
        "earley",
        &format!("earley-runtime = {{ path = {:?} }}", Path::new(BENCHES).join("../earley-runtime")),
    )?;
    let theirs = Scratch::new("pest", "pest = \"2\"\npest_derive = \"2\"")?;
    let json = include_str!("../../examples/json/grammar.rs");
    let our_source =
        format!("{json}\nfn main() {{ {READ_INPUT} println!(\"{{}}\", json::GRAMMAR.parse(&input).is_ok()); }}");
    let their_source = format!(
        "#[derive(pest_derive::Parser)] #[grammar_inline = {:?}] struct Json;\n\
         fn main() {{ {READ_INPUT}\n\
         println!(\"{{}}\", <Json as pest::Parser<_>>::parse(Rule::whole, &input).is_ok()); }}",
        include_str!("peers/json.pest")
    );
    let mut best = [Duration::MAX; 2];
    for _ in 0..3 {
        best = [best[0].min(ours.clean_build(&our_source)?), best[1].min(theirs.clean_build(&their_source)?)];
    }
    let bare = ours.binary_size(&format!("fn main() {{ {READ_INPUT} println!(\"{{}}\", input.len()); }}"))?;
    let with_tables = ours.binary_size(&format!(
        "{json}\nfn main() {{ {READ_INPUT} println!(\"{{}}\", input.len()); std::hint::black_box(json::GRAMMAR); }}"
    ))?;
    println!("\n| A crate with a JSON grammar | earley-runtime | pest |\n|---|--:|--:|");
    println!("| Clean dev build | {:.1?} | {:.1?} |", best[0], best[1]);
    println!(
        "| Stripped release binary, {} without a parser | {} | {} |",
        size(bare),
        size(ours.binary_size(&our_source)?),
        size(theirs.binary_size(&their_source)?)
    );
    println!("| Of that, tables | {} | |", size(with_tables - bare));

    let mut sources = vec![
        ("JSON, 10 rules", format!("{json}\nfn main() {{}}")),
        ("A query language, 30 rules", using(include_str!("query.grammar"))),
    ];
    let examples = Path::new(BENCHES).join("../examples/language");
    sources.push((
        "The `language` example",
        format!(
            "#[path = {:?}] mod ast; #[path = {:?}] mod grammar; fn main() {{}}",
            examples.join("ast.rs"),
            examples.join("grammar.rs")
        ),
    ));
    if cfg!(feature = "suites") {
        let dhall = Path::new(BENCHES).join("../../shared/suites/dhall/dhall.abnf");
        sources.push(("Dhall, 220 rules", using(&format!("#![start(<complete-dhall-file>)] include {dhall:?};"))));
    }
    let without_grammar = ours.check_time("fn main() {}")?;
    println!("\n| Grammar | Added to `cargo check` |\n|---|--:|");
    for (title, source) in sources {
        println!("| {title} | {:.2} s |", ours.check_time(&source)?.saturating_sub(without_grammar).as_secs_f64());
    }
    Ok(())
}
