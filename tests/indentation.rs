//! `#![indentation]`, and each other feature with it.

mod support;

use earley_runtime::{Found, Grammar, Node, TreeCount, grammar};
use support::{assert_language, message, on_small_stack};

grammar! {
    grammar script;
    #![deny(ambiguity)]
    #![indentation(except("(" ")"))]
    #![skip(Space, Comment, Continuation)]

    pub File -> Vec<String> ::= statements:Statement* => { statements };
    #[fallback("?".to_owned())]
    Statement -> String ::= text:$(Name _arguments?) NEWLINE => { text.to_owned() }
        | "if" name:Name body:Block => { format!("{name}{body:?}") };
    Block -> Vec<String> ::= ":" NEWLINE INDENT statements:Statement+ DEDENT => { statements };
    _arguments ::= "(" (Name | Text) ** "," ")";
    #[token] Name ::= ['a'..='z']+ - "if";
    #[token] Text ::= '"' [^ '"']* '"';
    Space ::= [' ' | '\t']+;
    Comment ::= "#" [^ '\n' | '\r']*;
    Continuation ::= "\\\n";
}
const SCRIPT: Grammar = script::GRAMMAR;

static OUTLINE: Grammar = grammar! {
    #![indentation]
    Outline ::= Item*;
    Item ::= Title NEWLINE (INDENT Item+ DEDENT)?;
    #[token] Title ::= ['a'..='z']+;
};

fn texts<'i>(root: Node<'_, 'i>, name: &str) -> Vec<&'i str> {
    root.walk().filter(|node| node.name() == name).map(|node| node.text()).collect()
}

#[test]
fn files_come_as_people_save_them() {
    for input in [
        "if a:\n  b\n  if c:\n    d\ne\n",
        "if a:\r\n  b\r\n\r\n  if c:\r\n    d\r\ne",
        "if a:\r\tb\r\tif c:\r\t\td\re\r",
        "\n \n# top\nif a:  \n      # deep\n  b \t\n# shallow\n  if c: # why\n\x0C\n\x0C    d\ne\n   ",
        "if \\\n a:\n  b\n  if c:\n  \td\ne # no line break",
    ] {
        assert_eq!(script::file(input).unwrap(), [r#"a["b", "c[\"d\"]"]"#, "e"], "{input:?}");
    }
    assert_language(SCRIPT, &["", "\n", " ", "# a"], &["a b", "a\\\nb"]);
}

#[test]
fn line_breaks_in_brackets_and_terminals_do_not_count() {
    assert_eq!(script::file("if a:\n  f(\nb, # c\n\n      \"d\n\"\n)\n  e").unwrap().len(), 1);
}

#[test]
fn no_rule_need_mention_blanks() {
    assert_language(OUTLINE, &["a\n  b \t\r\n  c\n\n   d\ne  "], &["a b", " a"]);
    assert_eq!(OUTLINE.recognize("a\n  b\n  ?").unwrap_err().line(), 3);
}

#[test]
fn skipped_rules_may_mention_line_breaks() {
    static WORDS: Grammar = grammar! {
        #![indentation]
        #![skip(Space, Comment, Aside)]
        Lines ::= Line*;
        Line ::= "a"+ NEWLINE (INDENT Line+ DEDENT)?;
        Space ::= [' ' | '\n']+;
        Comment ::= "#" until("\n");
        Aside ::= "/*" until("*/");
    };
    let tree = WORDS.parse("a # one\n # two\n  a /* \n */ a \n\n  a\na").unwrap();
    assert_eq!(texts(tree.root(), "Line")[1..], ["a /* \n */ a", "a", "a"]);
    assert_eq!(tree.root().children().count(), 2);
}

#[test]
fn each_slip_has_an_error_that_says_just_that() {
    for (input, expected) in [
        ("if a:\n    b\n  c", "line 3, column 3: found a dedent to no open level of indentation"),
        ("a\n  b", "line 2, column 3: found an unexpected indent"),
        ("  a", "line 1, column 3: found an unexpected indent"),
        ("if a:\nb", r#"line 2, column 1: expected an indented block, found "b""#),
        ("if a:\n  if b:\nc", "line 3, column 1: expected an indented block, found a dedent"),
        ("if a:\n", "line 2, column 1: expected an indented block, found end of input"),
        ("if a # b\n  c", r#"line 1, column 9: expected ":", found end of line"#),
        ("f(a\n", r#"line 2, column 1: expected ")" (to close "(" at line 1, column 2) or ",", found end of input"#),
    ] {
        assert_eq!(message(SCRIPT, input), expected);
    }
    for input in ["if a:\n\tb\n        c", "if a:\n  if b:\n\tc", "if a:\n\tif b:\n\t\tc\n        d"] {
        assert_eq!(SCRIPT.recognize(input).unwrap_err().found(), Some(Found::MixedTabs), "{input:?}");
    }
}

#[test]
fn a_block_ends_at_its_last_real_terminal() {
    let input = "if a: # one\n  if b:\n    c  # two\n\n  # three\nd\n";
    let (tree, forest) = (SCRIPT.parse(input).unwrap(), SCRIPT.forest(input).unwrap());
    assert_eq!(texts(tree.root(), "Block"), [": # one\n  if b:\n    c", ":\n    c"]);
    assert_eq!(tree.root().span(), 0..input.len() - 1);
    assert_eq!(forest.trees().collect::<Vec<_>>(), std::slice::from_ref(&tree));
    assert_eq!(script::file_from_tree(&tree), script::file(input));
    let comments = tree.skipped().filter(|it| it.name() == "Comment").map(|it| it.text());
    assert_eq!(comments.collect::<Vec<_>>(), ["# one", "# two", "# three"]);
}

#[test]
fn a_stream_knows_its_depth_after_a_rollback() {
    let mut recognizer = SCRIPT.recognizer();
    recognizer.feed("if a:\n    b\n  ").unwrap();
    let checkpoint = recognizer.checkpoint();
    assert!(recognizer.is_complete() && !recognizer.next_bytes().contains(b'c'));
    assert!(recognizer.expected().iter().any(|it| *it == "a dedent"));
    assert_eq!(recognizer.feed("c").unwrap_err().found(), Some(Found::UnmatchedDedent));
    recognizer.rollback(&checkpoint).unwrap();
    "  c\r\nd".bytes().for_each(|byte| recognizer.feed([byte]).unwrap());
    assert_eq!(recognizer.finish(), Ok(()));
}

#[test]
fn one_slip_is_one_error() {
    for (input, repair, values) in [
        ("a\n  b\n  c\nd", "ignore the indentation", &["a", "b", "c", "d"][..]),
        ("if a:\n    b\n  c\n    d\ne", "ignore the indentation", &["?", "e"]),
        ("if a\n  b\nc", r#"insert ":""#, &["?", "c"]),
        ("f(a\ng(b)\nc\n", r#"insert ")""#, &["?", "g(b)", "c"]),
        ("a\nif b:\n  f(c", r#"insert ")""#, &["a", r#"b["?"]"#]),
    ] {
        let (found, errors) = script::file_recovering(input);
        assert_eq!(errors.iter().map(|it| it.repair().to_string()).collect::<Vec<_>>(), [repair], "{input:?}");
        assert_eq!(found.unwrap(), values, "{input:?}");
    }
}

#[test]
fn sentences_are_indented() {
    let mut seed = 0_u64;
    let mut random = || {
        seed += 1;
        seed
    };
    for grammar in [SCRIPT, OUTLINE] {
        let sentences: Vec<Vec<u8>> = (0..40).map(|_| grammar.generate(200, &mut random).unwrap()).collect();
        assert!(sentences.iter().all(|sentence| grammar.recognize(sentence).is_ok()));
        assert!(sentences.iter().any(|sentence| sentence.windows(3).any(|it| it == b"\n  ")));
        assert_eq!(grammar.ambiguous_sentence(50, &mut random), None);
    }
}

#[test]
fn generation_ends_though_marks_have_no_text() {
    static MARKS: Grammar = grammar! { #![indentation] #![allow(cycles)] S ::= "" | "a" NEWLINE | DEDENT S S S; };
    let mut bits = support::bits(3);
    assert!((0..20).all(|_| MARKS.generate(12, &mut bits).is_some_and(|it| it.len() <= 12)));
}

#[test]
fn a_forest_has_spans_in_the_input() {
    static SUMS: Grammar = grammar! { #![indentation] S ::= "s" NEWLINE INDENT E NEWLINE DEDENT; E ::= E "+" E | "1"; };
    let forest = SUMS.forest("s\n 1+1+1\n").unwrap();
    assert_eq!((forest.count(), forest.ambiguities()[0].span()), (TreeCount::Exact(2), 3..8));
}

#[test]
fn deep_blocks_need_no_stack() {
    on_small_stack(|| {
        let input: String = (0..2_000).map(|depth| format!("{}a\n", " ".repeat(depth))).collect();
        assert_eq!(OUTLINE.parse(&input).unwrap().walk().len(), 4_001);
    });
}
