//! Seeded grammars of the size of SQL's, and of a long protocol's.

use crate::inputs::Random;

fn keywords(random: &mut Random) -> Vec<String> {
    let letter = |random: &mut Random| char::from(b'a' + random.below(26) as u8);
    (0..500).map(|_| (0..4 + random.below(7)).map(|_| letter(random)).collect()).collect()
}

/// 700 rules with 500 reserved words in any case.
pub fn statements() -> String {
    const CLAUSES: usize = 693;
    let mut random = Random(1970);
    let keywords: Vec<String> = keywords(&mut random).iter().map(|word| format!("{word:?}i")).collect();
    let rule = |index: usize| {
        let mut element = || match random.below(6) {
            0 | 1 => keywords[random.below(500)].clone(),
            2 => "Sum".to_owned(),
            3 if index + 1 < CLAUSES => format!("R{}?", index + 1 + random.below(CLAUSES - index - 1)),
            _ => r#""(" Name ++ "," ")""#.to_owned(),
        };
        let next = if index + 100 < CLAUSES { format!("R{}?", index + 100) } else { String::new() };
        let [first, second] =
            [index, 7 * index + 1].map(|it| format!("{} {} {}", keywords[it % 500], element(), element()));
        format!("R{index} ::= {first} {next} | {second};\n")
    };
    format!(
        r#"#![longest_match] #![skip(Space)]
        File ::= (Statement ";")*; Statement ::= {};
        Sum ::= Name | Number | "(" Sum ")" || Sum ("*" | "/") Sum || Sum ("+" | "-") Sum;
        #[token] Name ::= regex("[A-Za-z_][A-Za-z_0-9]*") - Keyword; Keyword ::= {};
        #[token] Number ::= ['0'..='9']+; Space ::= ' '+; {}"#,
        (0..100).map(|index| format!("R{index}")).collect::<Vec<_>>().join(" | "),
        keywords.join(" | "),
        (0..CLAUSES).map(rule).collect::<String>(),
    )
}

/// An ABNF file with the rules `r0` to `r499`.
pub fn headers() -> String {
    let mut random = Random(1970);
    let keywords = keywords(&mut random);
    let rule = |index: usize| {
        let mut element = || match random.below(5) {
            0 | 1 if index < 499 => format!("r{}", index + 1 + random.below(499 - index)),
            2 => "1*DIGIT".to_owned(),
            _ => r#"token *(";" token)"#.to_owned(),
        };
        format!("r{index} = \"{}:\" SP {} / \"<\" {} \">\"\n", keywords[index], element(), element())
    };
    (0..500).map(rule).collect::<String>() + "token = 1*(ALPHA / DIGIT / \"-\")\n"
}
