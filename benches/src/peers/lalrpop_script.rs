//! The `language` example's AST, by LALRPOP with a logos lexer.

use logos::{FilterResult, Lexer, Logos};

use crate::ast::Block;

lalrpop_util::lalrpop_mod!(parser, "/peers/script.rs");

#[derive(Clone, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token<'a> {
    #[token("let")] Let,
    #[token("if")] If,
    #[token("else")] Else,
    #[token("while")] While,
    #[token("fn")] Fn,
    #[token("return")] Return,
    #[token("nil")] Nil,
    #[token("true")] True,
    #[token("false")] False,
    #[token("and")] And,
    #[token("or")] Or,
    #[token("(")] OpenRound,
    #[token(")")] CloseRound,
    #[token("[")] OpenSquare,
    #[token("]")] CloseSquare,
    #[token("{")] OpenCurly,
    #[token("}")] CloseCurly,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token("=")] Assign,
    #[token("!")] Not,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("<")] Less,
    #[token("<=")] AtMost,
    #[token("==")] Equal,
    #[token("!=")] Unequal,
    #[regex("[a-zA-Z_][a-zA-Z_0-9]*")] Name(&'a str),
    #[regex(r"[0-9]+(\.[0-9]+)?", |lexer| lexer.slice().parse().ok())] Number(f64),
    #[regex(r#""([^"\\]|\\(?s:.))*""#, |lexer| &lexer.slice()[1..lexer.slice().len() - 1])] Text(&'a str),
    #[token("/*", skip_comment)] Comment,
}

/// Comments nest, so no regular expression finds their end.
fn skip_comment<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> FilterResult<(), ()> {
    let (rest, mut length, mut depth) = (lexer.remainder().as_bytes(), 0, 1);
    while depth > 0 {
        (length, depth) = match rest[length..] {
            [b'/', b'*', ..] => (length + 2, depth + 1),
            [b'*', b'/', ..] => (length + 2, depth - 1),
            [] => return FilterResult::Error(()),
            _ => (length + 1, depth),
        };
    }
    lexer.bump(length);
    FilterResult::Skip
}

pub fn program(input: &str) -> Option<Block<'_>> {
    let tokens = Token::lexer(input).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    parser::ProgramParser::new().parse(tokens).ok()
}
