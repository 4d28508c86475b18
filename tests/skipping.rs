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
