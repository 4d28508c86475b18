//! A prompt that tells finished, unfinished and wrong input apart, and says what may come next.
//!
//!     cargo run --example prompt
//!
//! Type `select name from`, then `owls where`, then `age > 3;`. A wrong line is taken back.

use std::io::{self, BufRead, Write};

use earley_runtime::{Grammar, Recognizer, grammar};

static QUERY: Grammar = grammar! {
    #![skip(Space)]
    Query ::= "select" ("*" | Name ++ ",") "from" Name ("where" Test)? ";";
    Test ::= Name ("=" | "<" | ">") Value | "(" Test ")" || Test "and" Test || Test "or" Test;
    #[token] Value ::= ['0'..='9']+ | "'" [^ '\'']* "'";
    #[token] Name ::= ['a'..='z' | '_']+ - ("select" | "from" | "where" | "and" | "or");
    Space ::= [' ' | '\t' | '\r' | '\n']+;
};

fn completions(recognizer: &Recognizer) -> String {
    let names = recognizer
        .expected()
        .into_iter()
        .map(|expected| expected.literal().map_or_else(|| format!("<{expected}>"), str::to_owned));
    names.collect::<Vec<_>>().join("  ")
}

fn main() -> io::Result<()> {
    let mut recognizer = QUERY.recognizer();
    let mut prompt = "query> ";
    let mut lines = io::stdin().lock().split(b'\n');
    loop {
        print!("{prompt}");
        io::stdout().flush()?;
        let Some(line) = lines.next().transpose()? else { return writeln!(io::stdout()) };

        let before = recognizer.checkpoint();
        let fed = recognizer.feed(&line);
        // Asked before the line ends, so that a word left half typed is completed too.
        let offered = completions(&recognizer);
        match fed.and_then(|()| recognizer.feed("\n")) {
            Ok(()) if recognizer.is_complete() => {
                println!("finished");
                recognizer.reset();
                prompt = "query> ";
            }
            Ok(()) => {
                println!("unfinished; next: {}", completions(&recognizer));
                prompt = "  ...> ";
            }
            Err(error) => {
                if offered.is_empty() {
                    println!("wrong: {error}")
                } else {
                    println!("wrong: the line stops inside a word; complete it to: {offered}")
                }
                recognizer.rollback(&before).map_err(io::Error::other)?;
            }
        }
    }
}
