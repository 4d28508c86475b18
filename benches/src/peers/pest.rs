//! Trees in pest.

use pest::Parser;

mod json {
    #[derive(pest_derive::Parser)]
    #[grammar = "peers/json.pest"]
    pub struct Json;
}

mod arithmetic {
    #[derive(pest_derive::Parser)]
    #[grammar_inline = r#"
        whole = _{ SOI ~ sum ~ !ANY }
        sum = { product ~ (("+" | "-") ~ product)* }
        product = { factor ~ (("*" | "/") ~ factor)* }
        factor = _{ number | "(" ~ sum ~ ")" }
        number = @{ ASCII_DIGIT+ }
    "#]
    pub struct Arithmetic;
}

pub fn json(input: &str) -> Option<pest::iterators::Pairs<'_, impl pest::RuleType>> {
    json::Json::parse(json::Rule::whole, input).ok()
}

pub fn arithmetic(input: &str) -> Option<pest::iterators::Pairs<'_, impl pest::RuleType>> {
    arithmetic::Arithmetic::parse(arithmetic::Rule::whole, input).ok()
}
