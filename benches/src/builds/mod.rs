//! What a grammar adds to a build and to a binary, and how fast a debug build runs.

mod large_grammars;
mod scratch;

use std::io;
use std::path::Path;
use std::time::Duration;

use scratch::{BENCHES, Scratch};

use crate::race::size;

const READ_INPUT: &str = "let input = std::io::read_to_string(std::io::stdin()).unwrap();";
const ONE_RULE: &str = r#"A ::= "" | "0" A "1";"#;

/// Items that define `G` as a grammar with these rules.
fn inline(rules: &str) -> String {
    format!("static G: earley_runtime::Grammar = earley_runtime::grammar! {{ {rules} }};")
}

/// The same for the grammar of this `name` in a file of the project.
fn from_file(path: &str, name: &str) -> String {
    format!("#[path = {:?}] mod file; use file::{name}::GRAMMAR as G;", Path::new(BENCHES).join(path))
}

fn from_suites(path: &str, start: &str) -> String {
    inline(&format!("#![start({start})] include {:?};", Path::new(BENCHES).join("../../shared/suites").join(path)))
}

fn program(grammar: &str, method: &str) -> String {
    format!("{grammar} fn main() {{ {READ_INPUT} G.{method}(&input).err().inspect(|error| println!(\"{{error}}\")); }}")
}

pub fn report() -> io::Result<()> {
    let runtime = Path::new(BENCHES).join("../earley-runtime");
    let ours = Scratch::new("earley", &format!("earley-runtime = {{ path = {runtime:?} }}"))?;
    let json = from_file("../examples/json/grammar.rs", "json");
    beside_pest(&ours, &json)?;
    let lua = from_file("../examples/lua/grammar.rs", "lua");
    grammars(&ours, json, lua.clone())?;
    debug_builds(&ours, &lua)
}

fn beside_pest(ours: &Scratch, json: &str) -> io::Result<()> {
    let theirs = Scratch::new("pest", "pest = \"2\"\npest_derive = \"2\"")?;
    let their_source = format!(
        "#[derive(pest_derive::Parser)] #[grammar_inline = {:?}] struct Json;\n\
         fn main() {{ {READ_INPUT}\n\
         <Json as pest::Parser<_>>::parse(Rule::whole, &input).err().inspect(|error| println!(\"{{error}}\")); }}",
        include_str!("../peers/json.pest")
    );
    let (our_source, mut best) = (program(json, "parse"), [Duration::MAX; 2]);
    for _ in 0..2 {
        best = [best[0].min(ours.clean_build(&our_source)?), best[1].min(theirs.clean_build(&their_source)?)];
    }
    let bare = ours.binary_size(&format!("fn main() {{ {READ_INPUT} println!(\"{{}}\", input.len()); }}"))?;
    let added = |scratch: &Scratch, source: &str| scratch.binary_size(source).map(|bytes| size(bytes - bare));
    println!("\n| A crate | earley-runtime | pest |\n|---|--:|--:|");
    println!("| Clean dev build, with JSON | {:.1?} | {:.1?} |", best[0], best[1]);
    println!(
        "| Added to {}: JSON's tree | {} | {} |",
        size(bare),
        added(ours, &our_source)?,
        added(&theirs, &their_source)?
    );
    for (title, rules) in
        [("one rule", ONE_RULE.to_owned()), ("one rule by longest match", format!("#![longest_match] {ONE_RULE}"))]
    {
        for method in ["recognize", "parse"] {
            println!("| Added by `{method}`, {title} | {} | |", added(ours, &program(&inline(&rules), method))?);
        }
    }
    Ok(())
}

fn grammars(ours: &Scratch, json: String, lua: String) -> io::Result<()> {
    std::fs::write(ours.0.join("headers.abnf"), large_grammars::headers())?;
    let starts: Vec<String> = (0..500).map(|index| format!("r{index}")).collect();
    let mut grammars = vec![
        ("JSON", json),
        ("A query language, 30 rules", inline(include_str!("query.grammar"))),
        ("Lua", lua),
        ("C", from_file("../tests/support/c.rs", "c11")),
        ("Python", from_file("src/languages/python.rs", "python")),
        ("700 rules and 500 keywords", inline(&large_grammars::statements())),
        ("ABNF with 500 start rules", inline(&format!("#![start({})] include \"headers.abnf\";", starts.join(", ")))),
    ];
    if cfg!(feature = "suites") {
        grammars.push(("TOML's ABNF", from_suites("toml/toml-1.0.0.abnf", "toml")));
        grammars.push(("Dhall's ABNF", from_suites("dhall/dhall.abnf", "<complete-dhall-file>")));
    }
    let smallest = program(&inline(ONE_RULE), "parse");
    let (least_bytes, least_time) = (ours.binary_size(&smallest)?, ours.build_time(&smallest)?);
    println!("\n| Over a grammar of one rule | Binary | Dev build |\n|---|--:|--:|");
    for (title, grammar) in grammars {
        let source = program(&grammar, "parse");
        let (bytes, time) =
            (ours.binary_size(&source)? - least_bytes, ours.build_time(&source)?.saturating_sub(least_time));
        println!("| {title} | {} | {:.2} s |", size(bytes), time.as_secs_f64());
    }
    Ok(())
}

fn debug_builds(ours: &Scratch, lua: &str) -> io::Result<()> {
    let source = format!(
        "{lua} fn main() {{
            let input = format!(\"do {{}} end \", {:?}).repeat(200);
            let time = |_| {{ let start = std::time::Instant::now(); G.parse(&input).unwrap(); start.elapsed() }};
            print!(\"{{}}\", (0..9).map(time).min().unwrap().as_nanos() / input.len() as u128);
        }}",
        // Its first line is for the shell.
        include_str!("../../../examples/lua/sample.lua").split_once('\n').unwrap_or_default().1
    );
    println!("\n| A tree of Lua | Time |\n|---|--:|");
    for (title, arguments) in [
        ("Dev profile", &["run"][..]),
        (
            "Dev profile, with the runtime optimised",
            &["run", "--config", "profile.dev.package.earley-runtime.opt-level=3"],
        ),
        ("Release profile", &["run", "--release", "--config", "profile.release.strip=true"]),
    ] {
        println!("| {title} | {} ns/B |", ours.cargo(&source, arguments)?.1);
    }
    Ok(())
}
