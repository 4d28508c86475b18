//! `#![skip]`, differences and lookahead.

mod support;

use earley_runtime::{Grammar, TreeCount, grammar};
use support::{assert_language, message, tree};

static LETS: Grammar = grammar! {
    #![skip(Space, Line, Block)]
    Program ::= Let*;
    Let ::= "let" Name "=" Value+ ";";
    Value ::= "nil" | Name | Number;
    #[token] Name ::= Word - Keyword;
    Word ::= ['a'..='z'] | Word ['a'..='z' | '0'..='9'];
    Keyword ::= "let" | "nil";
    #[token] Number ::= ['0'..='9']+ ("." ['0'..='9']+)?;
    Space ::= [' ' | '\n']+;
    Line ::= "//" [^ '\n']*;
    Block ::= "/*" (Block | [^ '*' | '/'] | '*' !'/' | '/' !'*')* "*/";
};

fn values(input: &str) -> Vec<(usize, &str)> {
    assert_eq!(LETS.forest(input).unwrap().count(), TreeCount::Exact(1));
    LETS.parse(input)
        .unwrap()
        .walk()
        .filter(|node| node.name() == "Value")
        .map(|node| (node.alternative(), node.text()))
        .collect()
}

#[test]
fn tokens_do_not_stop_early_and_keywords_do_not_run_on() {
    assert_eq!(
        values("let x = nil nile ni l 12 3.5x;"),
        [(0, "nil"), (1, "nile"), (1, "ni"), (1, "l"), (2, "12"), (2, "3.5"), (1, "x")]
    );
    assert_eq!(LETS.recognize("letx = 1;").unwrap_err().offset(), 3);
    assert_eq!(LETS.recognize("let nil = 1;").unwrap_err().offset(), 7);
    assert_eq!(LETS.recognize("let x = nilé;").unwrap_err().offset(), 11);
    assert_language(
        grammar! { #![skip(S)] A ::= Let Word; #[token] Let ::= "let"; #[token] Word ::= ['a'..='z']+; S ::= " "; },
        &["let x"],
        &["letx"],
    );
    assert_language(
        grammar! { #![skip(S)] A ::= "0x" regex("[0-9a-f]+") "+" "+"; S ::= " "; },
        &["0xff++", "0x f + +"],
        &["0xf f++"],
    );
}

#[test]
fn without_skipping_the_language_is_the_plain_grammars() {
    assert_language(grammar! { A ::= "let" Word Word; #[token] Word ::= ['a'..='z']+; }, &["letxy"], &["let x y"]);
}

#[test]
fn comments_nest_and_run_to_their_end() {
    assert_eq!(values("/* a /* let */ b */let/**/x=// 1;\n2 ;// end"), [(2, "2")]);
    assert!(LETS.recognize("let x = // 1;").unwrap_err().is_incomplete());
    assert_eq!(message(LETS, "/* /* */"), "line 1, column 9: expected the rest of Block, found end of input");
}

#[test]
fn spans_leave_out_skipped_text() {
    let parsed = LETS.parse("  let x = 1 /* one */ ;  // done\n").unwrap();
    assert_eq!(parsed.walk().map(|node| node.span()).collect::<Vec<_>>(), [2..23, 2..23, 6..7, 10..11, 10..11]);
    let optional = grammar! { #![skip(S)] A ::= E "x" E "y" E; #[token] E ::= "!"*; S ::= " " | "#"; };
    assert_eq!(tree(optional, " x # y # "), r#"(A (E) "x # " (E) "y" (E))"#);
    assert_eq!(optional.forest(" x # y # ").unwrap().count(), TreeCount::Exact(1));
}

#[test]
fn expected_lists_leave_out_skipped_rules() {
    assert_eq!(message(LETS, "let x = 1 ?"), r#"line 1, column 11: expected ";", Name, "nil" or Number, found "?""#);
}

#[test]
fn a_difference_outside_a_token() {
    let grammar = grammar! { #![skip(S)] A ::= (Word - "if" - "or")+; Word ::= ['a'..='z']+; S ::= " "; };
    assert_eq!(tree(grammar, "iffy o"), r#"(A (Word "iffy") " " (Word "o"))"#);
    assert_language(grammar, &[], &["if", "a or b"]);
    let whole_words = grammar! { A ::= (Word - "no")+ "."; Word ::= ['a'..='z']+ !['a'..='z']; };
    assert_language(whole_words, &["not."], &["no."]);
    assert_language(grammar! { A ::= .* - (.* "--" .*); }, &["a-b-"], &["a--b"]);
}

#[test]
fn lookahead_sees_the_next_character_or_the_end() {
    assert_language(grammar! { A ::= "a" !['b' | 'é'] .? !.; }, &["a", "ac", "aè"], &["ab", "aé"]);
    let call = grammar! { #![skip(S)] A ::= (Name !'(' | "(" ")")*; #[token] Name ::= ['a'..='z']+; S ::= " "; };
    assert_language(call, &["f ()"], &["f()"]);
}

#[test]
fn a_lookahead_that_dooms_a_prefix_moves_the_offset() {
    let grammar = grammar! { S ::= A "b" | "(" A ")"; A ::= "a" !'b' | "c" | "[" A A "]" | "<" A A; };
    assert_eq!(grammar.recognize("ab").unwrap_err().offset(), 0);
    assert_eq!(grammar.recognize("<aa").unwrap_err().offset(), 2);
    assert_language(grammar, &["(a)", "<acb"], &[]);
}

#[test]
fn a_lookahead_inside_a_lexeme_lets_it_stop() {
    let grammar = grammar! { #![skip(Line)] A ::= "a" "\n" "b"; Line ::= "#" (!'\n' .)*; };
    assert_language(grammar, &["a#c\nb"], &["a#c\n\nb", "a\n#cb"]);
}

#[test]
fn a_lexeme_does_not_stop_early_after_an_inner_level() {
    let direct = grammar! { #![skip(S)] A ::= T "!"?; #[token] T ::= "(" T? ")" "!"*; S ::= " "; };
    let mutual = grammar! {
        #![skip(S)]
        A ::= T "!"? | U;
        #[token] T ::= "(" U? ")" ("!"* - "!!");
        #[token] U ::= "[" T? "]";
        S ::= " ";
    };
    for (grammar, input) in [(direct, "(())!"), (mutual, "([()])!")] {
        assert_eq!(tree(grammar, input), format!("(A (T {input:?}))"));
        assert_eq!(grammar.forest(input).unwrap().count(), TreeCount::Exact(1));
    }
    let strict = grammar! { #![skip(S)] A ::= T "!"; #[token] T ::= "(" T? ")" "!"*; S ::= " "; };
    assert_language(strict, &["(()) !", "(())! !"], &["(())!"]);
}

#[test]
fn an_empty_token_that_could_nest_has_one_place_in_a_gap() {
    let grammar = grammar! {
        #![skip(S)]
        #![allow(cycles)]
        A ::= "<" Raw ">";
        #[token] Raw ::= Pairs;
        Pairs ::= !'>' Pairs Pairs | "(" Pairs ")" | "";
        S ::= " ";
    };
    for input in ["<>", "< >", "< (()) >"] {
        assert_eq!(grammar.forest(input).unwrap().count(), TreeCount::Exact(1), "{input:?}");
    }
}

#[test]
fn a_longer_match_that_its_lookahead_rules_out_does_not_count() {
    let grammar = grammar! {
        #![skip(S)]
        E ::= Number | "(" E ")" || E "." Number | E "." "x" || E ".." E;
        #[token] Number ::= ['0'..='9']+ ("." !['.' | 'x'] ['0'..='9']*)?;
        S ::= ' '+;
    };
    for (input, numbers) in
        [("1..2", &["1", "2"][..]), ("(1.5)..(2.x)", &["1.5", "2"]), ("1. ..2 .3", &["1.", "2", "3"])]
    {
        let parsed = grammar.parse(input).unwrap();
        assert_eq!(parsed.walk().filter(|it| it.name() == "Number").map(|it| it.text()).collect::<Vec<_>>(), numbers);
        assert_eq!(grammar.forest(input).unwrap().count(), TreeCount::Exact(1), "{input}");
    }
}

#[test]
fn a_lexeme_stops_where_its_difference_leaves_nothing_longer() {
    let token = grammar! { #![skip(W)] S ::= "[" L "]"; #[token] L ::= "[[" ((.* "]]") - (.* "]]" .+)); W ::= ' '+; };
    let inline = grammar! { #![skip(W)] S ::= "[" "[[" ((.* "]]") - (.* "]]" .+)) "]"; W ::= ' '+; };
    for grammar in [token, inline] {
        assert_language(grammar, &["[ [[a]]]", "[ [[a]] ]"], &["[ [[a]]]]"]);
    }
}

#[test]
fn a_keyword_in_brackets_is_a_keyword() {
    let grammar = grammar! {
        #![skip(W)]
        S ::= Keyword Name;
        #[token] Keyword ::= ("let" | $(("var" | "+")));
        #[token] Name ::= ['a'..='z']+;
        W ::= ' '+;
    };
    assert_language(grammar, &["let x", "+x"], &["letx", "varx"]);
}

#[test]
fn until_and_lazy_repeats_stop_at_the_first_closer() {
    let lazy = grammar! { #![skip(W, C)] F ::= ['a'..='z']*; C ::= regex(r"/\*(.*?)\*/"); W ::= ' '+; };
    let until = grammar! { #![skip(W, C)] F ::= ['a'..='z']*; C ::= "/*" until("*/"); W ::= ' '+; };
    for grammar in [lazy, until] {
        assert_language(grammar, &["a /* x **/ b /**/"], &["a /* x */ 1+1 /* y */ c", "/*/"]);
    }
    assert_language(grammar! { A ::= until("aab" | "\n") "b"?; }, &["aaab", "é\nb"], &["aabaab", ""]);
    assert_eq!(
        message(grammar! { A ::= until(";"); }, "a"),
        r#"line 1, column 2: expected the rest of until(";"), found end of input"#
    );
}

#[test]
fn a_rule_named_until_stays_a_rule() {
    assert_language(grammar! { A ::= until ("a" | "b"); until ::= "u"; }, &["ua"], &["xa"]);
}

#[test]
fn a_positive_lookahead_needs_a_character() {
    assert_language(grammar! { A ::= "a" &['b' | 'é'] .* | "c" &. .?; }, &["ab", "aé!", "cc"], &["a", "ac", "c"]);
}

#[test]
fn a_no_skip_rule_has_no_gaps_of_its_own() {
    let grammar = grammar! {
        #![skip(S)]
        Calls ::= Call*;
        #[no_skip] Call ::= Path "!"? Inputs;
        Path ::= Name ("::" Name)*;
        Inputs ::= "(" Name? ")";
        #[token] Name ::= ['a'..='z']+;
        S ::= ' '+;
    };
    assert_language(grammar, &["a :: b!( c ) d() "], &["a ()", "a::b !()", "a! ()"]);
    assert_eq!(tree(grammar, " a() "), r#"(Calls (Call (Path (Name "a")) (Inputs "()")))"#);
}

#[test]
fn each_tree_lists_its_own_skipped_text() {
    let grammar = grammar! { #![skip(W, C)] E ::= "a" || "-" E || E "-" E; C ::= "--" [^ '\n']*; W ::= ' '+; };
    let forest = grammar.forest("a --a").unwrap();
    let skipped =
        |tree: earley_runtime::Tree<'static>| tree.skipped().map(|it| (it.name(), it.text())).collect::<Vec<_>>();
    let mut all: Vec<_> = forest.trees().map(skipped).collect();
    all.sort();
    assert_eq!(all, [vec![("W", " ")], vec![("W", " "), ("C", "--a")]]);
    assert_eq!(grammar! { A ::= " "; }.parse(" ").unwrap().skipped().len(), 0);
}
