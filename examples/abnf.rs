//! Takes a specification's ABNF file to a validator and a tree.
//!
//!     cargo run --example abnf -- "parcel:NO123456-X@north.dock-7?fragile, due=2031-04-09"

use std::process::ExitCode;

earley_runtime::grammar! {
    grammar parcel;
    #![token(tracking, depot, grams)]
    include "examples/grammars/parcel.abnf";

    // The file gives this rule only in prose.
    #[token] date ::= DIGIT{4} "-" DIGIT{2} "-" DIGIT{2};
}

use parcel::Rule;

fn describe(label: &[u8]) -> Result<(), earley_runtime::Error> {
    let tree = parcel::GRAMMAR.parse(label)?;
    println!("{tree}");
    for node in tree.walk() {
        match Rule::of(node) {
            Some(Rule::Tracking) => println!("tracking number: {}", node.text()),
            Some(Rule::Depot) => println!("depot: {}", node.text()),
            Some(Rule::Option) => println!("option: {}", node.text()),
            _ => {}
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let label =
        std::env::args_os().nth(1).unwrap_or_else(|| "parcel:NO123456-X@north.dock-7?fragile, weight=250".into());
    let label = label.as_encoded_bytes();
    describe(label)
        .inspect_err(|error| eprintln!("{error}\n{}", error.excerpt(label)))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
