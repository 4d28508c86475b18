//! Recognizes the usual causes of ambiguity by the shape of their readings.

use super::spelling::quoted;
use super::trials::{Aim, Finding, Reading};
use crate::model::{ExprKind, Grammar, RuleId};

pub fn cure(grammar: &Grammar, finding: &Finding) -> Option<String> {
    if finding.aim == Aim::Bindings {
        return Some("end the earlier part with a `!` of what it would go on with".to_owned());
    }
    let mut literals = Vec::new();
    for rule in &grammar.rules {
        rule.for_each_expr(&mut |expr| {
            literals.extend(if let ExprKind::Literal(it) = &expr.kind { Some(it.bytes()) } else { None })
        });
    }
    keyword(grammar, finding, &literals)
        .or_else(|| longer_terminal(grammar, finding, &literals))
        .or_else(|| blanks(grammar, finding))
        .or_else(|| operators(grammar, finding))
        .or_else(|| open_end(grammar, finding))
}

/// One reading has a token where the other has a word of the grammar.
fn keyword(grammar: &Grammar, finding: &Finding, literals: &[Vec<u8>]) -> Option<String> {
    finding.tokens.iter().find_map(|(rule, span)| {
        let (name, text) = (&grammar[*rule].name, &finding.sentence[span.clone()]);
        let is_keyword =
            text.len() > 1 && text.iter().all(u8::is_ascii_alphabetic) && literals.iter().any(|it| it == text);
        is_keyword.then(|| format!("take the keywords out of `{name}`, as in `{name} ::= Word - {}`", quoted(text)))
    })
}

/// A sign in the text can be read as shorter ones.
fn longer_terminal(grammar: &Grammar, finding: &Finding, literals: &[Vec<u8>]) -> Option<String> {
    let text = &finding.sentence[finding.span()];
    let splits = |long: &&Vec<u8>| {
        literals.iter().any(|short| !short.is_empty() && short.len() < long.len() && long.starts_with(short))
    };
    let mut present = literals.iter().filter(|it| it.len() > 1 && text.windows(it.len()).any(|part| part == *it));
    let long = present.find(splits).filter(|_| !grammar.is_longest_match && !grammar.skips.is_empty())?;
    Some(format!("write `#![longest_match]`, so that {} is read whole", quoted(long)))
}

/// Blanks can go to either of two nodes.
fn blanks(grammar: &Grammar, finding: &Finding) -> Option<String> {
    let (rule, _) =
        finding.innermost.iter().find(|(_, span)| finding.sentence[span.clone()].trim_ascii().is_empty())?;
    let has_blank = finding.sentence[finding.span()].iter().any(u8::is_ascii_whitespace);
    let name = &grammar[*rule].name;
    has_blank.then(|| format!("let only one side take the blanks, or leave them to `#![skip]`; `#![hidden({name})]` is enough if no other node holds them"))
}

/// Each reading has an operand at one end that holds the other's operator.
fn operators(grammar: &Grammar, finding: &Finding) -> Option<String> {
    // An operator in a helper rule has operands of the rule that uses it.
    let is_mutual =
        |&callee: &RuleId| grammar[callee].has_precedence() && grammar[callee].callees().contains(&finding.rule().0);
    let callees = grammar[finding.rule()].callees().into_iter().map(RuleId);
    let rule = callees.into_iter().find(is_mutual).unwrap_or(finding.rule());
    let is_operand = |child: &(_, std::ops::Range<usize>), reading: &Reading| {
        let is_at_an_end = child.1.start == reading.span.start || child.1.end == reading.span.end;
        is_at_an_end && (child.0 == rule || (child.1 == reading.span && grammar[child.0].callees().contains(&rule.0)))
    };
    let has_operand = |reading: &Reading| reading.children.iter().any(|child| is_operand(child, reading));
    let has_left_operand = |reading: &Reading| {
        reading.children.first().is_some_and(|child| child.1.start == reading.span.start && is_operand(child, reading))
    };
    let [first, second] = finding.readings.each_ref().map(|reading| reading.children.iter().map(|(_, span)| span));
    (first.ne(second) && finding.readings.iter().all(has_operand) && finding.readings.iter().any(has_left_operand))
        .then(|| match grammar[rule].has_precedence() {
            true => format!(
                "give each operator one `||` level in `{}` itself, outside repeats, or rule one out with a `!`",
                grammar[rule].name
            ),
            false => "put the operators on precedence levels with `||`, tightest first".to_owned(),
        })
}

/// A child can stop early, and leave the rest to its parent.
fn open_end(grammar: &Grammar, finding: &Finding) -> Option<String> {
    let [first, second] = finding.readings.each_ref().map(|reading| &reading.children);
    let ((rule, own), (_, other)) = first
        .iter()
        .zip(second)
        .find(|(own, other)| own != other)
        .filter(|(own, other)| own.0 == other.0 && own.1.start == other.1.start)?;
    let rest = &finding.sentence[own.end.min(other.end)..own.end.max(other.end)];
    let next = if grammar.is_longest_match { rest.trim_ascii().split(u8::is_ascii_whitespace).next()? } else { rest };
    let (name, next) = (&grammar[*rule].name, quoted(next));
    Some(format!("write a `!` where `{name}` can stop short, so that it does not stop before {next}"))
}
