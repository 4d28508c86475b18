//! Prints Earley's item sets, the CYK table and Unger's cuts side by side, for a classic grammar and a word.
//!
//!     cargo run --example textbook -- split abcd

use std::fmt::Display;
use std::process::ExitCode;

use earley_runtime::{Grammar, grammar, textbook};

static GRAMMARS: [(&str, Grammar); 5] = [
    ("balanced", grammar! { A ::= "" | "0" A "1"; }),
    ("split", grammar! { S ::= A B C; A ::= "a" | "a" "b"; B ::= "b" "c" | "c"; C ::= "d"; }),
    ("sums", grammar! { E ::= E "+" E | "n"; }),
    ("hidden", grammar! { S ::= A S "a" | "b"; A ::= ""; }),
    ("palindromes", grammar! { P ::= "a" P "a" | "b" P "b" | "a" "a" | "b" "b" | "a" | "b"; }),
];

const MESSAGE_WIDTH: usize = 40;

fn column(title: &str, outcome: Result<impl Display, textbook::Error>) -> Vec<String> {
    let mut lines = vec![title.to_owned(), String::new()];
    match outcome {
        Ok(report) => lines.extend(report.to_string().lines().map(str::to_owned)),
        Err(refusal) => {
            let mut line = String::new();
            for word in refusal.to_string().split_inclusive(' ') {
                lines.extend((line.len() + word.len() > MESSAGE_WIDTH).then(|| std::mem::take(&mut line)));
                line += word;
            }
            lines.push(line);
        }
    }
    lines
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let chosen = arguments.first().and_then(|name| GRAMMARS.iter().find(|(known, _)| name == known));
    let (Some((_, grammar)), [_, word]) = (chosen, &arguments[..]) else {
        eprintln!("usage: textbook GRAMMAR WORD\ngrammars: {}", GRAMMARS.map(|(name, _)| name).join(", "));
        return ExitCode::FAILURE;
    };
    let word = word.as_encoded_bytes();
    let normal_form = textbook::cnf(grammar);
    let columns = [
        column("Earley", textbook::earley(grammar, word)),
        column("CYK", textbook::cyk(grammar, word).map(|table| format!("{normal_form}\n{table}"))),
        column("Unger", textbook::unger(grammar, word)),
    ];
    let widths = columns.each_ref().map(|lines| lines.iter().map(|line| line.chars().count()).max().unwrap_or(0));
    for row in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
        let cells = columns
            .iter()
            .zip(widths)
            .map(|(lines, width)| format!("{:width$}", lines.get(row).map_or("", String::as_str)));
        println!("{}", cells.collect::<Vec<_>>().join("  ‖  ").trim_end());
    }
    ExitCode::SUCCESS
}
