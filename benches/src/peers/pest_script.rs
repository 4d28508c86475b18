//! The scripting language in pest, with its Pratt parser, to the same syntax tree.

use std::sync::LazyLock;

use pest::Parser;
use pest::iterators::{Pair, Pairs};
use pest::pratt_parser::{Assoc, Op, PrattParser};

use crate::ast::{Block, Expr, Operator, Statement};

#[derive(pest_derive::Parser)]
#[grammar = "peers/script.pest"]
struct Script;

static OPERATORS: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let infix = |rule| Op::infix(rule, Assoc::Left);
    PrattParser::new()
        .op(infix(Rule::or))
        .op(infix(Rule::and))
        .op(infix(Rule::less) | infix(Rule::at_most) | infix(Rule::equal) | infix(Rule::unequal))
        .op(infix(Rule::add) | infix(Rule::subtract))
        .op(infix(Rule::multiply) | infix(Rule::divide))
        .op(Op::prefix(Rule::negate) | Op::prefix(Rule::not))
        .op(Op::postfix(Rule::call) | Op::postfix(Rule::index))
});

pub fn program(input: &str) -> Option<Block<'_>> {
    Some(Script::parse(Rule::program, input).ok()?.map(statement).collect())
}

fn next<'a>(parts: &mut Pairs<'a, Rule>) -> Pair<'a, Rule> {
    parts.next().expect("the grammar has this part")
}

fn block(pair: Pair<'_, Rule>) -> Block<'_> {
    pair.into_inner().map(statement).collect()
}

fn statement(pair: Pair<'_, Rule>) -> Statement<'_> {
    let rule = pair.as_rule();
    let parts = &mut pair.into_inner();
    if !matches!(rule, Rule::assignment | Rule::evaluation) {
        parts.next();
    }
    match rule {
        Rule::declaration => Statement::Let(next(parts).as_str(), expr(next(parts))),
        Rule::assignment => Statement::Assign(next(parts).as_str(), expr(next(parts))),
        Rule::branch => Statement::If(expr(next(parts)), block(next(parts)), parts.next().map(block)),
        Rule::repetition => Statement::While(expr(next(parts)), block(next(parts))),
        Rule::function => Statement::Function(
            next(parts).as_str(),
            next(parts).into_inner().map(|name| name.as_str()).collect(),
            block(next(parts)),
        ),
        Rule::result => Statement::Return(parts.next().map(expr)),
        _ => Statement::Expr(expr(next(parts))),
    }
}

fn primary(pair: Pair<'_, Rule>) -> Expr<'_> {
    let text = pair.as_str();
    match pair.as_rule() {
        Rule::name => Expr::Name(text),
        Rule::number => Expr::Number(text.parse().expect("digits are a number")),
        Rule::text => Expr::Text(&text[1..text.len() - 1]),
        Rule::nil => Expr::Nil,
        Rule::boolean => Expr::Bool(text == "true"),
        Rule::list => Expr::List(pair.into_inner().map(expr).collect()),
        _ => expr(pair),
    }
}

fn operator(rule: Rule) -> Operator {
    match rule {
        Rule::multiply => Operator::Multiply,
        Rule::divide => Operator::Divide,
        Rule::add => Operator::Add,
        Rule::subtract => Operator::Subtract,
        Rule::less => Operator::Less,
        Rule::at_most => Operator::AtMost,
        Rule::equal => Operator::Equal,
        Rule::unequal => Operator::Unequal,
        Rule::and => Operator::And,
        _ => Operator::Or,
    }
}

fn expr(pair: Pair<'_, Rule>) -> Expr<'_> {
    OPERATORS
        .map_primary(primary)
        .map_prefix(|sign, operand| {
            if sign.as_rule() == Rule::not { Expr::Not(Box::new(operand)) } else { Expr::Negate(Box::new(operand)) }
        })
        .map_postfix(|operand, suffix| match suffix.as_rule() {
            Rule::call => Expr::Call(Box::new(operand), suffix.into_inner().map(expr).collect()),
            _ => Expr::Index(Box::new([operand, expr(next(&mut suffix.into_inner()))])),
        })
        .map_infix(|left, sign, right| operator(sign.as_rule()).of(left, right))
        .parse(pair.into_inner())
}
