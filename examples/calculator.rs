//! Evaluates the arithmetic on the command line, or on each line of standard input.
//!
//!     cargo run --example calculator -- "2 * (3 + 4) ^ -1"

use std::process::ExitCode;

earley_runtime::grammar! {
    pub grammar calc;
    #![skip(Space)]

    pub Expr -> f64 ::=
           n:Number                     => { n }
         | "(" e:Expr ")"               => { e }
        || #[right] a:Expr "^" b:Expr   => { a.powf(b) }
        || "-" e:Expr                   => { -e }
        || a:Expr "*" b:Expr            => { a * b }
         | a:Expr "/" b:Expr            =>? { if b == 0.0 { Err("division by zero") } else { Ok(a / b) } }
        || a:Expr "+" b:Expr            => { a + b }
         | a:Expr "-" b:Expr            => { a - b };

    #[token] Number -> f64 ::= s:$(['0'..='9']+ ("." ['0'..='9']+)?) =>? { s.parse() };
    Space ::= [' ' | '\t' | '\r' | '\n']+;
}

fn evaluate(line: &[u8]) -> bool {
    match calc::expr(line) {
        Ok(value) => println!("{value}"),
        Err(error) => {
            eprintln!("{error}\n{}", error.excerpt(line));
            return false;
        }
    }
    true
}

fn main() -> std::io::Result<ExitCode> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let mut all_valid = arguments.is_empty() || evaluate(arguments.join(" ".as_ref()).as_encoded_bytes());
    if arguments.is_empty() {
        for line in std::io::BufRead::split(std::io::stdin().lock(), b'\n') {
            let line = line?;
            all_valid &= line.trim_ascii().is_empty() || evaluate(&line);
        }
    }
    Ok(if all_valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
