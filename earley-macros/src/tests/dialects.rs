//! Each dialect of grammar file, the files that can be read in two ways, and what is said of them.

use std::hash::{BuildHasher, RandomState};

use earley_runtime::Grammar;

use super::load::load_with_messages;

/// Compiles a macro's `text`, in which `FILE.ext` is the path of a file with these `contents`.
fn load(text: &str, contents: &str) -> (Option<Grammar>, Vec<String>) {
    let stem = std::env::temp_dir().join(format!("earley-{:x}", RandomState::new().hash_one(contents)));
    let extension = text.split("FILE.").nth(1).and_then(|rest| rest.split('"').next()).unwrap();
    std::fs::write(stem.with_extension(extension), contents).unwrap();
    let (grammar, messages) =
        load_with_messages(&text.replace("FILE", &stem.to_str().unwrap().escape_default().to_string()));
    std::fs::remove_file(stem.with_extension(extension)).unwrap();
    (grammar, messages.iter().map(|it| it.replace(stem.to_str().unwrap(), "")).collect())
}

/// `said` has a part of each message. Of the `inputs`, those with a `!` before them are no sentences.
#[track_caller]
fn assert_with(text: &str, contents: &str, said: &[&str], inputs: &[&str]) {
    let (grammar, messages) = load(text, contents);
    let is_said =
        messages.len() == said.len() && messages.iter().zip(said).all(|(message, part)| message.contains(part));
    assert!(is_said && grammar.is_some() != inputs.is_empty(), "{contents}\n{messages:#?}");
    for input in inputs {
        let verdict = grammar.unwrap().recognize(input.trim_start_matches('!'));
        assert_eq!(verdict.is_ok(), !input.starts_with('!'), "{contents}\n{input:?}: {verdict:?}");
    }
}

/// The file means the same whatever its name.
#[track_caller]
fn assert_reads(contents: &str, inputs: &[&str]) {
    for extension in ["bnf", "ebnf", "abnf", "txt"] {
        assert_with(&format!("include \"FILE.{extension}\";"), contents, &[], inputs);
    }
}

/// The warning names two attributes. With either there is none, and the first keeps the meaning.
#[track_caller]
fn assert_doubt(contents: &str, place: &str, kept: &[&str], changed: &[&str]) {
    let (_, messages) = load("include \"FILE.bnf\";", contents);
    assert_with("include \"FILE.bnf\";", contents, &[place], kept);
    let attributes = messages[0].split('`').filter(|it| it.starts_with("#[")).collect::<Vec<_>>();
    let [keeping, changing] = attributes[..] else { panic!("{messages:?}") };
    let (keeping, changing) = if keeping == "#[octets]" { (changing, keeping) } else { (keeping, changing) };
    assert_with(&format!("{keeping} include \"FILE.bnf\";"), contents, &[], kept);
    assert_with(&format!("{changing} include \"FILE.bnf\";"), contents, &[], changed);
}

#[test]
fn bnf_with_quotes() {
    assert_reads(
        "<s> ::= | <d> + ; (note)\n<d> ::= [0-4] | \"A\" ... \"C\" | ε 'e' | #x20",
        &["", "04B", "e ", "!5", "!D"],
    );
    assert_reads(r#"<s> ::= """ <t> """  <t> ::= "x" | "y" | ... | "~""#, &["\"x\"", "\"z\"", "! <t> "]);
    assert_reads("<s> ::= \"\\\"\" \"\\n\" [\\t]", &["\"\n\t"]);
    assert_reads("<s> ::= \"a\" <eol>\n<eol> ::= \"\n\"\n", &["a\n", "!a"]);
    assert_reads("s ::= { item } [ end ]\nitem ::= 'a' | [0-9]\nend ::= '.'", &["a1a.", "", "!e"]);
    assert_reads("s -> 'a' s | t\nt -> 'b'", &["aab", "!a"]);
    assert_reads("<s> = \"a\" <s> | \"b\"", &["aab", "!a"]);
    assert_reads("s ::=\n | 'a'\n | t\nt ::=\n | 'b'\n | 'c'", &["a", "c", "!"]);
}

#[test]
fn bnf_without_quotes() {
    assert_reads("<e> ::= <e> + <f> | <f>\n<f> ::= ( <e> ) | <d>\n<d> ::= 0 | 1 | ... | 9", &["1+(5+9)", "!11"]);
    assert_reads("<n> ::= <s><d>|<n>*<n>\n<s> ::= +|-|\n<d>::=a..f", &["+a*-f*c", "!g"]);
    assert_reads("<r> ::= < | <= | > | || | <b>\n<b> ::= #if# <r> ; | ] | [", &["<", "<=", "||", "#if#>;", "["]);
    assert_reads("S ::= a S b | ε", &["", "aabb", "!aab"]);
    assert_reads("E ::= E + T | T\nT ::= ( E ) | id", &["id+(id)", "!idid"]);
    assert_with("include \"FILE.bnf\"; id ::= 'x';", "E ::= E + id | id", &[], &["x+x", "!id"]);
}

#[test]
fn w3c() {
    let file = "/* A list. */\n[1] list ::= item (',' item)* /* ws: explicit */\n  [VC: Some Rule]\n\
        [2] item ::= (Name - 'no') | Quoted [ wfc: Other ]\n@terminals\n\
        [3a] Name ::= [a-z#x4E00-#x4E10] [-a-z]*\n[4] Quoted ::= '\\' [^\"\\] #x21?";
    assert_reads(file, &["a-b,丁,\\'!", "!no", "!\\\""]);
    let (grammar, _) =
        load("#[ignore_case] include \"FILE.ebnf\";", "s ::= \"go\" N\n@terminals\nN ::= 'x' D\nD ::= [0-9]");
    assert_eq!(grammar.unwrap().parse("GOx1").unwrap().to_string(), r#"(s "GO" (N "x1"))"#);
    assert!(grammar.unwrap().recognize("goX1").is_err());
    assert_reads("s ::= 'a' [xy]\n@pass [#x20]+", &[" a  y ", "!az"]);
    assert_with("include \"FILE.ebnf\";", "[1] s ::= [http://example.org/#NT-Char]XML", &["only in prose"], &[]);
}

#[test]
fn iso() {
    let file = "(* a (* nested *) note *)\nlong name = 2 * digit, {letter - 'b'}-, (/ '!' /) / ;\n\
        digit = '0' | '1' ;\nletter = 'a' | 'b' | 'c'.";
    assert_reads(file, &["01ac!", "", "!01", "!01b", "!0a"]);
    assert_reads("s = a b | 'c' ;\na = 'a' ;\nb = { 'b' } ;", &["abb", "c", "!C"]);
    assert_with("include \"FILE.ebnf\";", "s = 'a', ? any  sign ? ;", &["`<any sign> ::= …;`"], &[]);
    assert_with("include \"FILE.ebnf\"; <any sign> ::= '+';", "s = 'a', ? any sign ? ;", &[], &["a+"]);
}

#[test]
fn wirth() {
    assert_reads(
        "s = { letter } [ `\\` ] \"\"\"\" . // note\nletter = \"a\" … \"f\" | \"_\" .",
        &["af_\\\"", "\"", "!g\""],
    );
    assert_with("include \"FILE.ebnf\";", "s = \"a\" nl .\nnl = /* U+000A */ .", &["`nl` is given only in prose"], &[]);
}

#[test]
fn abnf() {
    assert_reads(
        "<CODE BEGINS> file \"a.abnf\"\na = %x61 b\n  =/ \"c\"\nb = 2\"b\"\nu = %xD800-DBFF\n<CODE ENDS>",
        &["abb", "C"],
    );
    assert_with("#[format(abnf)] include \"FILE.txt\";", "a = \"x\";\n", &[], &["X"]);
    assert_with("#[format(iso)] include \"FILE.abnf\";", "a = \"x\";\n", &[], &["x", "!X"]);
}

#[test]
fn a_file_that_can_be_read_in_two_ways_names_what_settles_it() {
    assert_doubt("<e> ::= <e>+<d> | <d>\n<d> ::= '1' | '2'", ".bnf:1:12: `+`", &["12", "!1+2"], &["1+2", "!12"]);
    assert_doubt("<e> ::= <e> + <d> | <d>\n<d> ::= '1' | '2'", ".bnf:1:13: `+`", &["1+2", "!12"], &["12", "!1+2"]);
    assert_doubt("<s> ::= <d> # <d>\n<d> ::= '1'", ".bnf:1:13: `#`", &["1"], &["1#1"]);
    assert_doubt("<s> ::= \"\\n\"", ".bnf:1:9: a backslash", &["\\n"], &["\n"]);
    assert_doubt("<s> ::= a { b | c }", ".bnf:1:11: `{`", &["abcb"], &["a{b", "c}"]);
    assert_doubt("<s> ::= a [ b ]", ".bnf:1:11: `[`", &["a[b]"], &["a", "ab"]);
    assert_doubt("c = %xC2-DF %x80-BF", ".bnf:1:13: this looks like a byte", &["Ã©", "!é"], &["é"]);
    let mixed = "<s> ::= \"(\" NUMBER \")\"";
    assert_with("include \"FILE.bnf\";", mixed, &["#[terminals(quoted)]"], &["(NUMBER)"]);
    assert_with("#[terminals(quoted)] include \"FILE.bnf\"; NUMBER ::= '1';", mixed, &[], &["(1)"]);
}

#[test]
fn silent_readings_of_abnf_get_a_warning() {
    let file = "include \"FILE.abnf\";";
    assert_with(file, "a = char\nchar = <any character except quote>", &["the core rule `CHAR` stands in"], &["\""]);
    assert_with(file, "a = DIGIT\nDIGIT = <DIGIT, see RFC 5234>", &[], &["1"]);
    assert_with(file, "a = ALPHA* DIGIT", &["`*` repeats what comes after it"], &["a11"]);
    assert_with(&format!("#[allow(unclear_files)] {file}"), "a = ALPHA* DIGIT", &[], &["a11"]);
    assert_with(
        &format!("{file} Word ::= 'y';"),
        "a = word\nword = \"x\"",
        &["`Word` replaces the file's `word`"],
        &["y"],
    );
    assert_with(&format!("b ::= 'y'; {file}"), "a = b b", &["`b` is the start rule because it comes first"], &["y"]);
    assert_with(file, "a = \"x\"\nunused = %x80-BF ALPHA* DIGIT", &[], &["x"]);
}

#[test]
fn a_refusal_names_its_cause() {
    let file = "include \"FILE.abnf\";";
    assert_with(file, "a = \"x\" big\nbig = 1*65535OCTET", &["`big` has more than 50000 symbols"], &[]);
    assert_with(file, "a = %xD800-DBFF", &["only surrogates"], &[]);
    assert_with(file, "s ::= 'a' | 'b\nt ::= 'c'", &[".abnf:1:13: this has no closing '"], &[]);
    assert_with(file, "<s> ::= \"a\" | \"b\n<t> ::= \"c\"", &[".abnf:1:15: this has no closing \""], &[]);
    assert_with("include \"FILE.ebnf\";", "s = 'a', ('b' ;", &[".ebnf:1:10: this bracket has no closing )"], &[]);
    assert_with(file, "s ::= [z-a]", &["reversed"], &[]);
    assert_eq!(
        load_with_messages("include concat!(env!(\"NOT_SET\"), \"/a.bnf\");").1,
        ["the environment variable \"NOT_SET\" is not set"]
    );
    assert!(load_with_messages(r#"A ::= regex(r"(?-u:\xFF)");"#).1[0].contains(r#"`b"\xFF"`"#));
    let nested =
        |depth| load_with_messages(&format!("A ::= regex(\"{}c{}\")+;", "(a|b".repeat(depth), ")*".repeat(depth))).1;
    assert_eq!(
        (nested(32), nested(40)),
        (vec![], vec!["this regex is nested more than 32 deep; split it into rules".to_owned()])
    );
}
