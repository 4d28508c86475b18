//! Rules with parameters.

use earley_runtime::grammar;

#[test]
fn nodes_carry_the_plain_name_and_an_argument_is_any_expression() {
    let grammar = grammar! {
        S ::= Between("(", List(Name | "0", ","), ")") List("x"+, ";");
        Between(Open, X, Close) ::= Open X Close;
        List(X, Sign) ::= X | List(X, Sign) Sign X;
        Name ::= ['a'..='c'];
    };
    let tree = grammar.parse("(a,0)xx;x").unwrap();
    let nodes: Vec<_> = tree.walk().map(|node| (node.name(), node.text())).collect();
    let expected = [
        ("S", "(a,0)xx;x"),
        ("Between", "(a,0)"),
        ("List", "a,0"),
        ("List", "a"),
        ("Name", "a"),
        ("List", "xx;x"),
        ("List", "xx"),
    ];
    assert_eq!(nodes, expected);
    assert!(grammar.recognize("(a;0)x").is_err());
}

grammar! {
    grammar typed;
    #![skip(W)]
    pub Call -> (&str, Vec<u8>) ::= f:Name inputs:Round(Commas(Number));
    pub Table -> Vec<Vec<(&str, u8)>> ::= Commas(Round(Commas((k:Name "=" v:Number))));
    pub Signs -> Vec<char> ::= Commas(['+' | '-']);
    pub Quoted -> Option<&str> ::= Tight(Name?);

    Commas(X) -> Vec<X> ::= items:X ** "," ","? => { items };
    Round(X) -> X ::= "(" X ")";
    #[token] Tight(X) -> X ::= "'" X "'";
    #[token] Name ::= ['a'..='z']+;
    #[token] Number -> u8 ::= s:$(['0'..='9']+) =>? { s.parse() };
    W ::= " "+;
}

#[test]
fn in_a_type_a_parameter_is_the_type_of_its_argument() {
    assert_eq!(typed::call("f(1, 2,)"), Ok(("f", vec![1, 2])));
    assert_eq!(typed::table("(a = 1, b = 2), ()"), Ok(vec![vec![("a", 1), ("b", 2)], vec![]]));
    assert_eq!(typed::signs("+, -"), Ok(vec!['+', '-']));
    assert_eq!((typed::quoted("'ab'"), typed::quoted("''")), (Ok(Some("ab")), Ok(None)));
    assert!(typed::quoted("' ab'").is_err());
}

#[test]
fn a_bracket_after_a_plain_rule_is_a_group() {
    assert!(grammar! { S ::= A("b" | "c"); A ::= "a"; }.recognize("ac").is_ok());
}
