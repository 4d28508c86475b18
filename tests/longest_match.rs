//! `#![longest_match]`, closers, `#[no_skip]` and skipped text.

mod support;

use earley_runtime::{ErrorKind, Grammar, Limits, TreeCount, grammar, textbook};
use support::{assert_language, bits, message, on_small_stack, tree};

static SCRIPT: Grammar = grammar! {
    #![longest_match]
    #![skip(Space, Comment)]
    Program ::= Statement*;
    Statement ::= "let" Name "=" E | "if" E "then" Statement ("else" Statement | !"else") | "do" Program "end";
    pub E ::= Name | Number | Text | "nil" || "&" E | "-" E || E "-" E | E "&" E || E "&&" E | E "==" E;
    #[token] Name ::= regex(r"\pL\w*") - ("let" | "if" | "then" | "else" | "do" | "end" | "nil");
    #[token] Number ::= ['0'..='9']+;
    #[token] Text ::= '"' [^ '"' | '\n']* '"' | Long;
    Long ::= "[" level:$("="*) "[" until("]" level "]");
    Comment ::= "--" [^ '\n']* | Block;
    Block ::= "/*" (Block | [^ '*' | '/'] | '*' !'/' | '/' !'*')* "*/";
    Space ::= [' ' | '\n']+;
};

fn leaves(grammar: Grammar, input: &str) -> Vec<&str> {
    assert_eq!(grammar.forest(input).unwrap().count(), TreeCount::Exact(1), "{input}");
    grammar.parse(input).unwrap().walk().filter(|node| node.children().count() == 0).map(|node| node.text()).collect()
}

#[test]
fn the_longest_terminal_wins() {
    let expr = SCRIPT.starting_at("E").unwrap();
    assert_eq!(tree(expr, "a && b"), r#"(E (E (Name "a")) " && " (E (Name "b")))"#);
    assert_eq!(tree(expr, "a -- note"), r#"(E (Name "a"))"#);
    assert_eq!(leaves(expr, "a - -nile"), ["a", "nile"]);
}

#[test]
fn only_what_can_stand_counts() {
    let grammar = grammar! {
        #![longest_match]
        #![skip(Space)]
        Binding ::= Type Name "=" E;
        Type ::= Name ("<" Type ">")?;
        E ::= Name | Regex || E "/" E | E ">>" E;
        #[token] Regex ::= '/' [^ '/']+ '/';
        #[token] Name ::= ['a'..='z' | 'A'..='Z']+;
        Space ::= ' '+;
    };
    assert_eq!(
        leaves(grammar, "List<List<T>> x = /a b/ >> a /b/ c"),
        ["List", "List", "T", "x", "/a b/", "a", "b", "c"]
    );
}

#[test]
fn terminals_of_one_length_stay_open_and_beat_skipped_text() {
    let grammar = grammar! {
        #![longest_match]
        #![skip(Space, Break)]
        File ::= (("print" Name | Name "=" Name ++ "+") Break)*;
        #[token] Name ::= ['a'..='z']+;
        Break ::= "\r"? "\n";
        Space ::= ' '+;
    };
    assert_eq!(leaves(grammar, "\nprint = a +\r\n print\r\n\nprint a\n"), ["print", "a", "print", "\r\n", "a", "\n"]);
    assert_language(grammar, &[], &["a = b\n+ c\n"]);
}

#[test]
fn no_match_ends_inside_a_word_that_goes_on() {
    assert_eq!(
        message(SCRIPT, "letx = 1"),
        r#"line 1, column 1: expected "let", "if", "do" or end of input, found "letx""#
    );
    assert_eq!(
        message(SCRIPT, "let nil = 1"),
        r#"line 1, column 5: expected Name, found "nil", which is a reserved word"#
    );
    assert_language(SCRIPT, &["let é1 = 1let b = 2"], &["let a = ni l"]);
}

#[test]
fn a_lookahead_sees_the_next_terminal() {
    assert_eq!(SCRIPT.forest("if a then if b then do end /* */ else do end").unwrap().count(), TreeCount::Exact(1));
    let grammar = grammar! {
        #![longest_match]
        #![skip(Space)]
        S ::= "a" !("-" | Keyword) Sign? Name? | "b" &Name . | "c" !. | "d" &. Name?;
        Sign ::= "-" | "->";
        Keyword ::= "if" | "or";
        #[token] Name ::= ['e'..='z']+;
        Space ::= ' '+;
    };
    assert_language(grammar, &["a", "a -> if", "a ifs", "b x", "c ", "d x"], &["a -", "a or", "b 1", "d"]);
}

#[test]
fn closers_repeat_their_opener() {
    let expr = SCRIPT.starting_at("E").unwrap();
    assert_eq!(leaves(expr, "[==[ ]] ]=] é ]===]]==] == [[]]"), ["[==[ ]] ]=] é ]===]]==]", "[[]]"]);
    let shell = grammar! {
        #![longest_match]
        #![skip(Space)]
        Texts ::= (Here | Raw | Code)*;
        #[token] Here ::= "<<" tag:$(['A'..='Z']+) [^ '\n']* "\n" until("\n" tag "\n");
        #[token] Raw ::= "b"? "r" hashes:$("#"*) '"' until('"' hashes);
        #[token] Code ::= ticks:$("`"+) !'`' until(ticks);
        Space ::= ' '+;
    };
    let texts = ["<<END | wc\nE\nEN\nEND\n", r###"br##"a"#"##"###, "``a`b``", "`c`"];
    assert_eq!(leaves(shell, &texts.join(" ")), texts);
}

#[test]
fn errors_lie_at_the_start_of_a_terminal() {
    let error = SCRIPT.recognize("do end\nend\n").unwrap_err();
    assert_eq!((error.kind(), error.span(), error.is_incomplete()), (ErrorKind::Unexpected, 7..10, false));
    assert_eq!(error.found().unwrap().to_string(), r#""end""#);
    let last = SCRIPT.recognize("let let").unwrap_err();
    assert_eq!((last.kind(), last.span(), last.is_incomplete()), (ErrorKind::Unexpected, 4..7, true));
    assert_eq!(
        message(SCRIPT, "let a = / 2"),
        r#"line 1, column 9: expected Name, Number, Text, "nil", "-" or "&", found "/""#
    );
    let long = message(SCRIPT, format!("let \"{}\"", "é".repeat(100)));
    assert!(long.ends_with(&format!(r#"found "\"{}"…"{}\"""#, "é".repeat(15), "é".repeat(16))), "{long}");
}

#[test]
fn errors_say_what_was_begun_and_where() {
    assert_eq!(
        message(SCRIPT, "let a = \"b\nc"),
        r#"line 1, column 9: expected the rest of Text, begun here, found "\n" at line 1, column 11"#
    );
    assert_eq!(
        message(SCRIPT, "let a = [=[\n]]"),
        "line 2, column 3: expected the rest of Text, begun at line 1, column 9, found end of input"
    );
    assert_eq!(
        message(SCRIPT, "do /* /* */ end"),
        "line 1, column 16: expected the rest of Comment, begun at line 1, column 4, found end of input"
    );
    assert!(message(SCRIPT, "\u{FEFF}do end").contains("found a byte-order mark"));
    assert!(message(SCRIPT, b"d\0o\0 \0").contains("found UTF-16 text"));
    assert!(message(SCRIPT, b"-- caf\xE9\n").ends_with("found invalid UTF-8 (byte 0xE9)"));
}

static TEMPLATE: Grammar = grammar! {
    #![longest_match]
    #![skip(Space, Comment)]
    Sum ::= (Name | Template) ++ "+";
    #[no_skip] Template ::= '"' (Text | Hole)* '"';
    Hole ::= "{" Sum "}";
    #[token] Text ::= [^ '"' | '{']+;
    #[token] Name ::= ['a'..='z']+;
    Comment ::= "//" [^ '\n']*;
    Space ::= [' ' | '\n']+;
};

#[test]
fn nothing_is_skipped_inside_a_no_skip_rule() {
    let input = "a + \" //b { c + \"\" } \" // d";
    assert_eq!(leaves(TEMPLATE, input), ["a", " //b ", "c", "\"\"", " "]);
    let skipped: Vec<_> = TEMPLATE.parse(input).unwrap().skipped().map(|it| it.span().start).collect();
    assert_eq!(skipped, [1, 3, 11, 13, 15, 18, 22, 23]);
}

#[test]
fn skipped_text_is_listed_in_order() {
    let parsed = SCRIPT.parse("-- one\ndo/* /* two */ */end ").unwrap();
    let skipped: Vec<_> = parsed.skipped().map(|it| (it.name(), it.text())).collect();
    assert_eq!(skipped, [("Comment", "-- one"), ("Space", "\n"), ("Comment", "/* /* two */ */"), ("Space", " ")]);
    assert_eq!(parsed.root().span(), 7..27);
}

#[test]
fn a_stream_holds_back_the_last_terminal() {
    let mut recognizer = SCRIPT.recognizer();
    recognizer.feed("if a th").unwrap();
    assert_eq!(recognizer.forced(), b"en");
    assert_eq!(recognizer.expected().iter().map(|it| it.remainder()).collect::<Vec<_>>(), [Some("en")]);
    recognizer.feed("en let b = [=[").unwrap();
    let inside = recognizer.checkpoint();
    for (rest, is_complete) in [("]]", false), ("]=]", true)] {
        recognizer.feed(rest).unwrap();
        assert_eq!(recognizer.is_complete(), is_complete);
        recognizer.rollback(&inside).unwrap();
    }
    recognizer.feed("]=] =").unwrap();
    assert_eq!(recognizer.next_bytes().iter().collect::<Vec<_>>(), b"=");
    assert_eq!(SCRIPT.longest_prefix("let a = 12 == "), Ok(11));
    assert_eq!(SCRIPT.longest_prefix("let a = end"), Ok(10));
}

#[test]
fn any_chunking_gives_the_same_error() {
    for input in ["do é = 1", "let a = \"b\nc", "do /* /* */", "let a = [=[]=] \"text\" 1", "do €", "let a = 1 --"] {
        for size in 1..5 {
            let mut recognizer = SCRIPT.recognizer();
            input.as_bytes().chunks(size).for_each(|chunk| drop(recognizer.feed(chunk)));
            assert_eq!(recognizer.finish(), SCRIPT.recognize(input), "{input:?} by {size}");
        }
        let read = SCRIPT.recognize_reader(input.as_bytes()).map_err(|error| error.to_string());
        assert_eq!(read, SCRIPT.recognize(input).map_err(|error| error.to_string()));
    }
}

#[test]
fn lexing_is_linear_or_counts_as_work() {
    // `Text` would match from each name to the end of the input.
    assert_eq!(TEMPLATE.with_limits(Limits::new().with_work(99, 8)).recognize("ab + ".repeat(50_000) + "c"), Ok(()));

    assert_eq!(
        SCRIPT.with_limits(Limits::new().with_work(999, 0)).recognize(format!(
            "let a = [={0}[{1}]={0}]",
            "=".repeat(99),
            "]=".repeat(9_999)
        )),
        Ok(())
    );
    let quadratic =
        grammar! { #![longest_match] S ::= ("+" | regex(r"\+*;"))*; }.with_limits(Limits::new().with_work(0, 100));
    assert_eq!(quadratic.recognize("+".repeat(100)), Ok(()));
    assert_eq!(quadratic.recognize("+".repeat(100_000)).unwrap_err().kind(), ErrorKind::WorkLimit);
}

#[test]
fn a_stream_needs_memory_for_its_depth_and_its_longest_terminal() {
    let mut recognizer = TEMPLATE.with_limits(Limits::new().with_memory(20_000)).recognizer();
    recognizer.feed("ab + ".repeat(100_000)).unwrap();
    assert_eq!(recognizer.feed("c".repeat(30_000)).unwrap_err().kind(), ErrorKind::MemoryLimit);
}

#[test]
fn depth_needs_no_stack() {
    on_small_stack(|| {
        let input = ["do ", "/*", "*/", "end "].map(|part| part.repeat(50_000)).concat();
        assert_eq!(SCRIPT.parse(&input).unwrap().walk().len(), 100_001);
    });
}

#[test]
fn generated_sentences_reach_every_terminal() {
    let mut random = bits(7);
    let sentences: Vec<_> = (0..60).map(|_| SCRIPT.generate(80, &mut random).unwrap()).collect();
    assert!(sentences.iter().all(|sentence| sentence.len() <= 80 && SCRIPT.recognize(sentence).is_ok()));
    let all = String::from_utf8(sentences.concat()).unwrap();
    assert!(["else", "&&", "nil", "]]", "\""].iter().all(|terminal| all.contains(terminal)), "{all}");
    assert!(TEMPLATE.generate(60, &mut random).is_some());
}

#[test]
fn included_files_and_raw_bytes() {
    let request = grammar! { #![longest_match] #![token(host)] include "tests/grammars/address.abnf"; };
    assert_eq!(request.recognize("example.org:80"), Ok(()));
    let frames = grammar! { #![longest_match] S ::= (b"\xFF" | b"\xFF\xFE" until(b"\xFF"))*; };
    assert_eq!(frames.recognize(b"\xFF\xFF\xFE\x80\xFF"), Ok(()));
    assert_eq!(frames.recognize(b"\xFF\x80").unwrap_err().offset(), 1);
}

grammar! {
    grammar raw;
    #![longest_match]
    #![skip(Space)]
    pub Texts -> Vec<(usize, &str)> ::= (Raw | Word)*;
    #[token] Raw -> (usize, &str) ::= "r" n:$("#"*) '"' rest:until('"' n) => { (n.len(), &rest[..rest.len() - 1 - n.len()]) };
    #[token] Word -> (usize, &str) ::= word:$(['a'..='z']+) => { (0, word) };
    Space ::= ' '+;
}

#[test]
fn typed_tokens_see_their_parts() {
    assert_eq!(raw::texts(r###" r r##"a"#b"## r"" "###), Ok(vec![(0, "r"), (2, "a\"#b"), (0, "")]));
}

#[test]
fn the_textbook_methods_refuse_it_by_name() {
    assert_eq!(
        textbook::earley(&SCRIPT, "").err(),
        Some(textbook::Error::Unsupported("longest match (`#![longest_match]`)"))
    );
}
