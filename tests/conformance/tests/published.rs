//! Published ABNF files, alone and together.

use earley_runtime::{Grammar, grammar};

static PUBLISHED: [(&str, Grammar); 20] = include!(concat!(env!("OUT_DIR"), "/published.rs"));

#[test]
fn every_file_compiles_to_a_grammar_that_accepts_its_own_sentences() {
    let mut count = 0;
    for (path, grammar) in PUBLISHED {
        for _ in 0..20 {
            let sentence = grammar
                .generate(200, || {
                    count += 1;
                    count
                })
                .unwrap();
            assert!(grammar.parse(&sentence).is_ok(), "{path}: {}", sentence.escape_ascii());
        }
    }
}

#[test]
fn http_with_the_uri_grammar() {
    let http = grammar! {
        #![start(<http-URI>, Host, Accept)]
        include "../../../shared/suites/rfc-abnf/httpwg/rfc9110-collected.abnf";
        #[rename(host = <uri-host>)]
        include "../../../shared/suites/rfc-abnf/ericgt/rfc3986.abnf";
    };
    assert_eq!(http.recognize("http://[::1]:8080/a/b?c=d"), Ok(()));
    assert_eq!(http.starting_at("host").unwrap().recognize("example.org:80"), Ok(()));
    assert_eq!(http.starting_at("accept").unwrap().recognize("text/html, */*;q=0.8"), Ok(()));
}

#[test]
fn the_grammar_of_abnf_reads_itself() {
    let abnf = grammar! { include "../../../shared/suites/rfc-abnf/grammarswiki/abnf-syntax.abnf"; };
    assert_eq!(
        abnf.recognize(include_str!("../../../../shared/suites/rfc-abnf/grammarswiki/abnf-syntax.abnf")),
        Ok(())
    );
}
