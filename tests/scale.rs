//! Depth, work and limits. Work is counted through the limits, never timed.

mod support;

use earley_runtime::{ErrorKind, Grammar, Limits, TreeCount, grammar};
use support::{JSON, on_small_stack};

const MILLION: usize = 1_000_000;

#[test]
fn recognition_a_million_deep() {
    on_small_stack(|| {
        let nested = "[".repeat(MILLION) + &"]".repeat(MILLION);
        assert_eq!(JSON.recognize(&nested), Ok(()));
        assert_eq!(JSON.recognize(&nested[..MILLION + 7]).unwrap_err().offset(), MILLION + 7);
        let two_readings = grammar! { A ::= "x" | "(" A ")" | "(" B "]"; B ::= "y" | A "!" | "(" B ")"; };
        assert_eq!(two_readings.recognize("(".repeat(MILLION) + "x" + &")".repeat(MILLION)), Ok(()));
    });
}

fn use_everything(grammar: Grammar, input: String, depth: usize) {
    on_small_stack(move || {
        let tree = grammar.parse(&input).unwrap();
        assert_eq!(tree.walk().len(), depth + 1);
        assert!(tree.clone() == tree);
        assert!(tree.to_string().len() > depth && format!("{tree:?}").len() > depth);
        let forest = grammar.forest(&input).unwrap();
        assert_eq!(forest.clone().count(), TreeCount::Exact(1));
        assert!(forest.trees().eq([tree]));
        assert!(format!("{forest:?}").contains("Exact(1)"));
    });
}

#[test]
fn trees_a_million_deep_on_the_left() {
    use_everything(grammar! { L ::= L "x" | ""; }, "x".repeat(MILLION), MILLION);
}

#[test]
fn trees_a_million_deep_on_the_right() {
    use_everything(grammar! { R ::= "x" R | ""; }, "x".repeat(MILLION), MILLION);
}

#[test]
fn deep_forests_print_and_explain_themselves() {
    on_small_stack(|| {
        let depth = 50_000;
        let input = "(".repeat(depth) + "x" + &")".repeat(depth);
        let forest = grammar! { N ::= "(" N ")" | "x" | X; X ::= "x"; }.forest(&input).unwrap();
        assert_eq!(forest.trees().count(), 2);
        assert_eq!(forest.ambiguities()[0].span(), depth..depth + 1);
        assert_eq!(forest.to_grammar().lines().count(), depth + 2);
        assert!(forest.to_dot().len() > depth && forest.trees().all(|tree| tree.to_dot().len() > depth));
        let hidden = grammar! { S ::= _n; _n ::= "(" _n ")" X | "x"; X ::= ""; }.forest(&input).unwrap();
        assert_eq!(hidden.trees().map(|tree| tree.root().children().count()).collect::<Vec<_>>(), [depth]);
    });
}

/// A fixed number of steps and bytes for each byte is far less than quadratic growth would take.
fn linear(grammar: Grammar, input: &str) -> Grammar {
    assert!(input.len() >= 10_000);
    grammar.with_limits(Limits::new().with_work(1_000, 120).with_memory(1_000 * input.len()))
}

#[test]
fn right_recursion_is_linear() {
    let with_lookahead = grammar! { S ::= R "a" "b"; R ::= "a" R | ""; };
    let mutual = grammar! { S ::= A "a" "b" "!"; A ::= "a" B Nothing | ""; B ::= "b" A Nothing; Nothing ::= ""; };
    for (grammar, input) in [(with_lookahead, "a".repeat(20_000) + "b"), (mutual, "ab".repeat(10_000) + "!")] {
        let grammar = linear(grammar, &input);
        assert_eq!(grammar.recognize(&input), Ok(()));
        assert_eq!(grammar.forest(&input).unwrap().count(), TreeCount::Exact(1));
        let tree = grammar.parse(&input).unwrap();
        let chain: Vec<_> =
            tree.walk().skip(1).filter(|node| node.name() != "Nothing").map(|node| node.span()).collect();
        let end = chain[0].end;
        assert!(end >= 19_998 && chain.into_iter().eq((0..=end).map(|start| start..end)));
    }
}

#[test]
fn ambiguous_blanks_are_linear() {
    let around_values = grammar! { V ::= W "[" W (V (W "," W V)*)? W "]" W | "1"; W ::= "" | W " " | W "\r\n"; };
    let around_nesting = grammar! { V ::= W "(" V ")" W | W "1" W | V W "+" W V "!"; W ::= "" | " " W; };
    let (blanks, mixed) = (" ".repeat(5_000), " \r\n".repeat(2_000));
    for (grammar, input) in [
        (around_values, format!("[{mixed}[{blanks}]{mixed},{blanks}[1]]")),
        (around_nesting, format!("{blanks}({blanks}1{blanks}){blanks}+1!")),
    ] {
        assert_eq!(linear(grammar, &input).recognize(&input), Ok(()));
    }
}

#[test]
fn a_limit_is_its_own_kind_of_error() {
    let cubic = grammar! { S ::= S S S | S S "b" | "a"; };
    let input = "a".repeat(301);
    assert_eq!(cubic.recognize(&input), Ok(()));
    let hurried = cubic.with_limits(Limits::new().with_work(10_000, 0));
    let cramped = cubic.with_limits(Limits::new().with_memory(20_000));
    for (grammar, kind) in [(hurried, ErrorKind::WorkLimit), (cramped, ErrorKind::MemoryLimit)] {
        let errors = [
            grammar.recognize(&input).err(),
            grammar.parse(&input).err(),
            grammar.forest(&input).err(),
            grammar.recognizer().feed(&input).err(),
            grammar.longest_prefix(&input).err(),
        ];
        for error in errors.map(Option::unwrap) {
            assert!(error.kind() == kind && !error.is_incomplete() && error.offset() < input.len(), "{error}");
            assert!(error.to_string().contains("limit"));
        }
    }
}

#[test]
fn a_tree_counts_against_the_memory_limit() {
    let input = format!("[{}1]", "1,".repeat(100_000));
    let cramped = JSON.with_limits(Limits::new().with_memory(100_000));
    assert_eq!(cramped.recognize(&input), Ok(()));
    assert_eq!(cramped.parse(&input).unwrap_err().kind(), ErrorKind::MemoryLimit);
}

#[test]
fn an_exponential_tree_of_empty_nodes_is_refused() {
    let grammar = grammar! { A ::= B{64}; B ::= C{64}; C ::= D{64}; D ::= E{64}; E ::= F{64}; F ::= G{64}; G ::= ""; };
    let grammar = grammar.with_limits(Limits::new().with_memory(1 << 20));
    assert_eq!(grammar.recognize(""), Ok(()));
    assert_eq!(grammar.parse("").unwrap_err().kind(), ErrorKind::MemoryLimit);
    assert_eq!(grammar.forest("").unwrap_err().kind(), ErrorKind::MemoryLimit);
}
