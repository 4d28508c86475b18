//! Ambiguity costs only where it is. Work and memory are counted, so nothing here depends on time.

#[path = "support/c.rs"]
mod c;
#[path = "support/memory.rs"]
mod memory;

use earley_runtime::{Grammar, Limits, TreeCount, grammar};

const RUN: usize = 200_000;

/// Enough for linear work, and a ten-thousandth of the square of a run.
const LINEAR: Limits = Limits::new().with_work(1_000, 100).with_memory(200 << 20);

fn node_lengths(grammar: Grammar, input: &str) -> Vec<usize> {
    grammar.with_limits(LINEAR).parse(input).unwrap().root().children().map(|node| node.span().len()).collect()
}

#[test]
fn a_run_that_splits_anywhere() {
    let tokens = grammar! { Doc ::= (Text | Tag)*; #[token] Text ::= [^ '<']+; #[token] Tag ::= "<" ['a'..='z']+ ">"; };
    let rules =
        grammar! { Doc ::= Part | Doc Part; Part ::= Text | Tag; Text ::= Letter+; Letter ::= [^ '<']; Tag ::= "<b>"; };
    let input = format!("<b>{0}<b>{0}", "a".repeat(RUN / 2));
    assert_eq!(node_lengths(tokens, &input), [3, RUN / 2, 3, RUN / 2]);
    assert_eq!(rules.with_limits(LINEAR).parse(&input).unwrap().walk().filter(|it| it.name() == "Letter").count(), RUN);
}

#[test]
fn blanks_that_neighbours_share() {
    let nodes = grammar! { V ::= Open V? Close; Open ::= W "[" W; Close ::= W "]" W; W ::= ' '*; };
    let hidden = grammar! { V ::= _w Open V? _w Close; Open ::= _w "[" _w; Close ::= _w "]"; _w ::= "" | _w ' '; };
    let blanks = " ".repeat(RUN / 4);
    let input = ["", "[", "[", "]", "]"].join(&blanks);
    assert_eq!(node_lengths(nodes, &input), [RUN / 2 + 1, RUN / 2 + 2, 1]);
    assert_eq!(node_lengths(hidden, &input), [RUN / 2 + 1, RUN / 4 + 2, RUN / 4 + 1]);
}

#[test]
fn adjacent_names() {
    let grammar = grammar! {
        Group ::= (Entry _s)*;
        Entry ::= (Id _s ":" _s)? (Id | "{" Group "}");
        #[token] Id ::= ['a'..='z']+;
        _s ::= ' '*;
    };
    let name = "n".repeat(RUN / 4);
    assert_eq!(node_lengths(grammar, &format!("{name}:{name} {name} : {{{name}}}")), [RUN / 2 + 1, RUN / 2 + 5]);
}

grammar! {
    grammar runs;
    #![allow(ambiguity)]
    pub Parts -> Vec<usize> ::= (Text | Tag)*;
    #[token] Text -> usize ::= text:$([^ '<']+) => { text.len() };
    #[token] Tag -> usize ::= "<b>" => { 0 };
    pub Words -> Vec<&str> ::= ($(['a'..='z']+) ' '*)*;
    pub Halves -> (&str, &str) ::= $(' '*) $(' '*) ".";
    pub Letters -> Vec<Vec<char>> ::= words:(['a'..='z']+)* => { words.iter().map(|word| word.chars().collect()).collect() };
}

#[test]
fn runs_in_typed_parsers() {
    // Their square is far past the default limits.
    let (word, blanks) = ("a".repeat(RUN), " ".repeat(RUN));
    assert_eq!(runs::parts(&format!("<b>{word}")), Ok(vec![0, RUN]));
    assert!(runs::words(&format!("{word} b")) == Ok(vec![&word, "b"]));
    assert!(runs::halves(&format!("{blanks}.")) == Ok((&blanks, "")));
    assert_eq!(runs::letters(&word).unwrap().len(), 1);
}

static STATEMENTS: Grammar = grammar! {
    #![skip(W)]
    F ::= S*;
    S ::= N "=" N ";" | "?" S | "?" S ":" S;
    #[token] N ::= ['a'..='z']+;
    W ::= ' '+;
};

#[test]
fn one_ambiguity_costs_nothing_elsewhere() {
    let input = "a=b;".repeat(50_000) + "? ? a=b; : a=b;";
    let grammar = STATEMENTS.with_limits(Limits::new().with_work(1_000, 0));
    let (tree, parsing) = memory::measure(|| grammar.parse(&input).unwrap());
    assert!(parsing.peak < 2 * parsing.kept && parsing.kept as usize == 16 * tree.walk().len(), "{parsing:?}");
    let (forest, packing) = memory::measure(|| grammar.forest(&input).unwrap());
    assert!(packing.kept < parsing.kept + 10_000 && packing.peak < 2 * parsing.kept, "{packing:?}");
    assert_eq!(forest.count(), TreeCount::Exact(2));
    assert!(forest.trees().next() == Some(tree));
}

#[test]
fn ambiguity_everywhere_takes_less_than_twice_the_tree() {
    let input =
        format!("int f(void) {{ {} }}", "a * b; g(x); c = (a) + (b) * (c); if (a) if (b) ; else ;".repeat(2_000));
    let (_, usage) = memory::measure(|| c::c11::GRAMMAR.parse(&input).unwrap());
    assert!(usage.peak < 2 * usage.kept, "{usage:?}");
}

#[test]
fn nodes_that_come_late_at_every_depth() {
    // Which rule has made the first node of a level is known only at its end.
    let grammar = grammar! { S ::= A "(" S ")" "a" | B "(" S ")" "b" | ""; A ::= "x"; B ::= "x"; };
    let input = "x(".repeat(RUN / 4) + &")a)b".repeat(RUN / 8);
    let tree = grammar.with_limits(LINEAR).parse(&input).unwrap();
    let names: String = tree.walk().map(|node| node.name()).collect();
    assert!(names == "SBSA".repeat(RUN / 8) + "S");
}

#[test]
fn operators_without_precedence_take_quadratic_memory() {
    let grammar = grammar! { E ::= E ".." E | E "+" E | N; #[token] N ::= ['a'..='z']+; };
    let peak = |operands: usize| {
        memory::measure(|| grammar.parse(&vec!["a+b"; operands / 2].join("..")).map(drop).unwrap()).1.peak
    };
    assert!(peak(160) < 20 * peak(40));
}
