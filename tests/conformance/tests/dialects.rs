//! Grammar files as people wrote them, with their gaps supplied, and the W3C's suite for Turtle.

use earley_runtime::{Grammar, grammar};

macro_rules! file {
    ($path:literal $($rules:tt)*) => {
        grammar! { #![allow(cycles, unclear_files)] include concat!("../../../shared/suites/bnf/", $path); $($rules)* }
    };
}

#[track_caller]
fn check(grammar: Grammar, sentence: &str, other: &str) {
    assert!(grammar.parse(sentence).is_ok(), "{:?}", grammar.recognize(sentence));
    assert!(grammar.recognize(other).is_err(), "{other:?} is accepted");
}

#[test]
fn bnf_with_quotes() {
    check(file!("bnf-crate/bnf.bnf"), "<a> ::= \"x\" | <b>\n", "<a> ::= x\n");
    check(file!("bnfuzzer/bnf.bnf"), "<a> ::= '\\' | <b>\n", "<a> ::= x\n");
    check(file!("grammars-v4/parens.bnf"), "(())()", "(()");
    check(file!("grammars-v4/pemdas.bnf"), "1+23*4", "1+");
    check(file!("grammars-v4/sh.bnf" word ::= "w"; filename ::= "f";), "w|w>f&&w;", "w|");
    check(file!("kgt/bnf.bnf" <rule-name> ::= "a"; EOL ::= "\n"; text ::= "t";), "<a>::='t'|<a>\n", "<a>");
    check(file!("kgt/expr.bnf" integer ::= "1";), "(1+1)*1", "(1");
}

#[test]
fn bnf_without_quotes() {
    check(file!("grammars-v4/digits.bnf"), "7", "77");
    check(file!("grammars-v4/exp.bnf"), "-12++3", "12");
    let algol = file!("grammars-v4/treutwein-algol60.bnf"
        #![start(program)]
        <"any sequence of characters not containing #(# or #)#"> ::= ['A'..='Z']+;
        <simple arithmetic expression> ::= <simple arithmetic>;
        <switeh designator> ::= <switch designator>;
    );
    check(algol, "#BEGIN##REAL#X;X:=(1+A[2])**3;#IF#X<2#THEN#P(X)#END#", "#BEGIN#X:=#END#");
}

#[test]
fn abnf_under_another_name() {
    check(file!("bnfuzzer/irc-rfc2812.bnf"), ":nick!user@a.b PRIVMSG #room :hello there\r\n", "PRIVMSG");
}

#[test]
fn w3c() {
    check(file!("dryruby/JSON.ebnf" #![start(json_value)]), r#"{"a": [1.5, true]}"#, "[1,]");
    check(file!("dryruby/ebnf.ebnf" #![longest_match]), "[1] a ::= (b | 'c')* /* d */\nb ::= [a-z] - #x61", "a ::= |");
}

#[test]
fn iso() {
    check(file!("dryruby/iso-ebnf.isoebnf"), "a=b,{'c'}|[d];", "a=b");
    let pascal = file!("dryruby/pascal.isoebnf" white_space ::= " "; all_characters ::= [' '..='~'];);
    check(pascal, "PROGRAM P BEGIN A:=-3; B:=\"x\"; END.", "PROGRAM P BEGIN A:=; END.");
    check(file!("kgt/expr.iso-ebnf" INTEGER ::= "1";), "(1+1)*1", "1+");
    let json =
        file!("kgt/json.iso-ebnf" char ::= 'a'; hex ::= '0'; digit ::= ['0'..='9']; <digit 1-9> ::= ['1'..='9'];);
    check(json, r#"{"a\n":[10,null]}"#, r#"{"a":01}"#);
    let c = file!("kgt/c99-grammar.iso-ebnf"
        #![longest_match] #![skip(Space)] Space ::= ' '+;
        #![token(identifier, <string-literal>)]
        identifier ::= ['a'..='f']+; <string-literal> ::= "\"\"";
        <integer-constant> ::= "1"; <character-constant> ::= "'c'"; <floating-constant> ::= "1.0";
    );
    check(c, "int f(int a) { return a ? 1 : f(a - 1); }", "int f( {}");
}

#[test]
fn wirth() {
    check(file!("kgt/wsn.wsn" letter ::= ['A'..='Z']; character ::= 'x';), "A={B|\"x\"}.", "A=B");
    check(file!("kgt/bnf.wsn" <rule-name> ::= "a"; EOL ::= "\n"; text ::= "t";), "<a>::=\"t\"\n", "<a>::=\n");
    let c = file!("kgt/c_syntax.wsn"
        #![longest_match] #![skip(Space)] Space ::= ' '+;
        #![token(id)]
        decl ::= decl_specs init_declarator_list? ";"; id ::= ['a'..='f']+; string ::= "\"\"";
        int_const ::= "1"; char_const ::= "'c'"; float_const ::= "1.0"; enumeration_const ::= "E";
    );
    check(c, "int f(int a) { while (a) a -= 1; }", "int f( {}");
}

static TURTLE: Grammar = grammar! {
    #![longest_match]
    #![skip(WS, Comment)]
    #[ignore_case(double_quoted)]
    include "../../../shared/suites/turtle/turtle.bnf";
    Comment ::= '#' [^ '\n' | '\r']*;
};

#[test]
fn turtle() {
    let read = |path: &str| std::fs::read(format!("../../../shared/suites/turtle/{path}")).unwrap();
    let table = String::from_utf8(read("verdicts.tsv")).unwrap();
    let cases = table.lines().skip(1).filter_map(|line| line.split_once('\t'));
    let (positives, negatives): (Vec<_>, Vec<_>) = cases.partition(|&(_, verdict)| verdict == "accept");
    for (case, _) in &positives {
        assert!(TURTLE.parse(&read(case)).is_ok(), "{case}: {:?}", TURTLE.recognize(read(case)));
    }
    let accepted: Vec<_> =
        negatives.iter().map(|&(case, _)| case).filter(|case| TURTLE.recognize(read(case)).is_ok()).collect();
    assert_eq!(positives.len(), 260);
    assert!(negatives.len() - accepted.len() >= 103, "{accepted:#?}");
}
