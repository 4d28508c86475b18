//! Walking a forest, and choosing a tree from it.

#[path = "support/c.rs"]
mod c;
mod support;
#[path = "support/typedefs.rs"]
mod typedefs;

use earley_runtime::{ErrorKind, Grammar, Limits, Symbol, grammar};
use support::on_small_stack;
use typedefs::{declarations_and_casts, tree_by_typedefs};

static SUM: Grammar = grammar! { E ::= E "+" E | "(" E ")" | N; #[token] N ::= ['0'..='9']; };

fn readings<'i>(symbol: &Symbol<'_, 'i>) -> Vec<(usize, Vec<&'i str>)> {
    symbol.readings().map(|it| (it.alternative(), it.children().map(|child| child.text()).collect())).collect()
}

#[test]
fn a_symbol_lists_its_readings_with_the_preferred_one_first() {
    let forest = SUM.forest("1+2+(3)").unwrap();
    let root = forest.root();
    assert_eq!((root.name(), root.span(), root.is_ambiguous()), ("E", 0..7, true));
    assert_eq!(readings(&root), [(0, vec!["1+2", "(3)"]), (0, vec!["1", "2+(3)"])]);
    let last = root.readings().next().unwrap().children().next_back().unwrap();
    assert_eq!((readings(&last), last.is_ambiguous()), (vec![(1, vec!["3"])], false));
    let nested = root.readings().nth(1).unwrap().children().next_back().unwrap();
    assert_eq!(nested.readings().next().unwrap().children().next_back(), Some(last));
}

#[test]
fn the_caller_sees_every_symbol_in_source_order() {
    let forest = SUM.forest("1+2+3").unwrap();
    let mut seen = Vec::new();
    let tree = forest.choose(|symbol| {
        seen.push((symbol.name(), symbol.span()));
        symbol.readings().last()
    });
    assert_eq!(tree.as_ref().unwrap().to_string(), r#"(E (E (N "1")) "+" (E (E (N "2")) "+" (E (N "3"))))"#);
    assert_eq!(seen, tree.unwrap().walk().map(|node| (node.name(), node.span())).collect::<Vec<_>>());
}

#[test]
fn a_wrong_choice_is_an_error() {
    let forest = SUM.forest("1+2").unwrap();
    let error = forest.choose(|_| forest.root().readings().next()).unwrap_err();
    assert_eq!(error.to_string(), "line 1, column 1: the chosen reading is one of another symbol");

    let cyclic = grammar! { #![allow(cycles)] A ::= A | "a"; }.with_limits(Limits::new().with_memory(100_000));
    let forest = cyclic.forest("a").unwrap();
    assert_eq!(forest.choose(|_| None).unwrap().to_string(), r#"(A "a")"#);
    assert_eq!(forest.choose(|symbol| symbol.readings().next()).unwrap_err().kind(), ErrorKind::MemoryLimit);
}

#[test]
fn choosing_needs_no_stack() {
    on_small_stack(|| {
        let input = ["(".repeat(50_000), "1+2+3".to_owned(), ")".repeat(50_000)].concat();
        assert!(SUM.forest(&input).unwrap().choose(|_| None) == SUM.parse(&input));
    });
}

const PROGRAM: &str = "
    typedef int a;
    int f(int b, int c) {
        a * d;
        b * c;
        c = (a) + b + (b) + c;
        { int a; a * b; c = (a) - b; }
        a(e);
        f(e);
        return sizeof(a) + (a)(b) + (f)(b);
    }";

#[test]
fn a_table_of_typedef_names_settles_c() {
    let forest = c::c11::GRAMMAR.forest(PROGRAM).unwrap();
    assert_eq!(declarations_and_casts(&tree_by_typedefs(&forest)), (4, 2));
}

#[test]
fn ambiguities_are_summed_up_by_rule() {
    let forest = c::c11::GRAMMAR.forest(PROGRAM).unwrap();
    let rules = forest.ambiguous_rules();
    assert_eq!(rules.iter().map(|rule| rule.count()).sum::<usize>(), forest.ambiguities().len());
    assert_eq!((rules[0].rule(), rules[0].count(), &PROGRAM[rules[0].shortest().span()]), ("block_item", 5, "a(e);"));
    assert!(rules[0].to_string().starts_with("block_item is ambiguous in 5 places, such as line 8, column 9: "));
}
