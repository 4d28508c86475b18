//! The values of tokens, and where bindings lie when the tree leaves that open.

use std::ops::Range;

use earley_runtime::grammar;

grammar! {
    grammar depth;
    #[token] pub B -> u32 ::= "(" x:B ")" => { x + 1 } | "" => { 0 };
    pub Outside -> u32 ::= "(" x:Outside ")" => { x + 1 } | "" => { 0 };
    #[token] pub Even -> u32 ::= "1" x:Odd => { x + 1 } | "." => { 0 };
    #[token] Odd -> u32 ::= "1" x:Even => { x + 1 };
}

#[test]
fn a_million_levels_fit_a_small_stack_inside_tokens_too() {
    let check = || {
        let nested = "(".repeat(1_000_000) + &")".repeat(1_000_000);
        assert_eq!((depth::b(&nested), depth::outside(&nested)), (Ok(1_000_000), Ok(1_000_000)));
        assert_eq!(depth::even(&("1".repeat(1_000_000) + ".")), Ok(1_000_000));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

grammar! {
    grammar cyclic;
    #![allow(ambiguity, cycles)]
    #[token] pub T -> u8 ::= x:T => { x + 1 } | "a" => { 0 } | ['a'] => { 9 };
}

#[test]
fn a_cycle_in_a_token_is_not_taken() {
    assert_eq!(cyclic::t("a"), Ok(0));
    let values = cyclic::GRAMMAR.forest("a").unwrap().trees().map(|tree| cyclic::t_from_tree(&tree)).collect();
    assert_eq!(Ok(vec![0, 0, 9]), values);
}

grammar! {
    grammar calls;
    pub L -> Vec<&str> ::= (T | $("()"))*;
    #[token] T -> &str ::= K;
    K -> &str ::= "f" !'(' => { "variable" } | "f" => { "call" };
}

#[test]
fn a_lookahead_at_the_end_of_a_token_sees_what_follows() {
    assert_eq!(calls::l("f()ff"), Ok(vec!["call", "()", "variable", "variable"]));
}

grammar! {
    grammar empty;
    #![skip(W)]
    pub Call -> (Range<usize>, Range<usize>) ::= at:@ "f" inputs:Args;
    Args -> Range<usize> ::= at:@ "x"*;
    pub Strict -> u8 ::= "f" Some;
    Some -> u8 ::= all:"x"* =>? { if all.is_empty() { Err("no input") } else { Ok(1) } };
    W ::= " "+;
}

#[test]
fn an_empty_match_lies_within_its_parent() {
    assert_eq!(empty::call("f   "), Ok((0..1, 1..1)));
    assert_eq!(empty::call("f  x "), Ok((0..4, 3..4)));
    assert_eq!(empty::strict("f   ").unwrap_err().offset(), 1);
}

grammar! {
    grammar open;
    #![allow(ambiguity)]
    pub Heading -> (usize, &str) ::= level:'#'+ title:$([^ '\n']*) => { (level.len(), title) };
    pub Signed -> (Option<&str>, &str) ::= sign:"-"? rest:$(.*);
    pub Earliest -> (&str, &str) ::= first:$("a" | "ab") rest:$(.*);
    pub Unbound -> &str ::= " "* rest:$(.*);
    #[token] pub Token -> (&str, &str) ::= left:$('a'*) right:$('a'*);
}

#[test]
fn repeats_are_greedy_from_the_left_and_groups_take_their_earliest_alternative() {
    assert_eq!(open::heading("### Title"), Ok((3, " Title")));
    assert_eq!(open::signed("-1"), Ok((Some("-"), "1")));
    assert_eq!(open::earliest("abc"), Ok(("a", "bc")));
    assert_eq!(open::unbound("  x "), Ok("x "));
    assert_eq!(open::token("aaa"), Ok(("aaa", "")));
}
