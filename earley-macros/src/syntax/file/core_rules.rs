//! The rules that RFC 5234 gives to every ABNF file.

use crate::model::{Alternative, CharSet, Class, Expr, ExprKind, Name, Origin, Rule, Site};

/// They refer to no rule, so overriding one changes no other. They are hidden tokens: error
/// messages name them, and trees do not have a node for every letter.
pub fn core_rules(octets: bool, site: Site) -> Vec<Rule> {
    let class =
        |set: CharSet| Expr { kind: ExprKind::Class(Class { written: set.to_string(), set, is_bytes: false }), site };
    let ascii =
        |ranges: &[(u8, u8)]| class(CharSet::new(ranges.iter().map(|&(first, last)| (first.into(), last.into()))));
    let one = |byte: u8| ascii(&[(byte, byte)]);
    let blank = ascii(&[(b'\t', b'\t'), (b' ', b' ')]);
    let line_end = Expr::sequence([one(b'\r'), one(b'\n')], site);
    let folding_blanks = Expr::sequence([line_end.clone().optional(), blank.clone()], site).repeated(0, None, None);
    let rules = [
        ("ALPHA", ascii(&[(b'A', b'Z'), (b'a', b'z')])),
        ("BIT", ascii(&[(b'0', b'1')])),
        ("CHAR", ascii(&[(0x01, 0x7F)])),
        ("CR", one(b'\r')),
        ("CRLF", line_end),
        ("CTL", ascii(&[(0x00, 0x1F), (0x7F, 0x7F)])),
        ("DIGIT", ascii(&[(b'0', b'9')])),
        ("DQUOTE", one(b'"')),
        ("HEXDIG", ascii(&[(b'0', b'9'), (b'A', b'F'), (b'a', b'f')])),
        ("HTAB", one(b'\t')),
        ("LF", one(b'\n')),
        ("LWSP", folding_blanks),
        ("OCTET", class(if octets { CharSet::of_bytes(0, 0xFF) } else { CharSet::new([(0, 0xFF)]) })),
        ("SP", one(b' ')),
        ("VCHAR", ascii(&[(0x21, 0x7E)])),
        ("WSP", blank),
    ];
    let rule = |(name, expr): (&str, Expr)| Rule {
        is_token: true,
        is_hidden: true,
        ..Rule::new(Name { text: name.to_owned(), site }, Origin::Core, vec![Alternative::of([expr], site)])
    };
    rules.map(rule).into()
}
