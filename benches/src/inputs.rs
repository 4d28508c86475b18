//! Seeded inputs of about a given number of bytes.

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    fn word(&mut self) -> &'static str {
        self.pick(&[
            "id",
            "name",
            "total",
            "index",
            "letter",
            "north_side",
            "value2",
            "x",
            "format",
            "temperature",
            "order",
            "n",
        ])
    }

    fn number(&mut self) -> String {
        let digits = 1 + self.below(5) as u32;
        self.below(10_usize.pow(digits)).to_string()
    }

    fn sentence(&mut self) -> String {
        let words = (0..=self.below(7)).map(|_| {
            self.pick(&[
                "the",
                "harbour",
                "opens",
                "at",
                "dawn",
                "for",
                "small",
                "boats",
                "café",
                "and",
                "\\\"all\\\"",
                "visitors",
            ])
        });
        words.collect::<Vec<_>>().join(" ")
    }

    fn several(&mut self, most: usize, separator: &str, mut item: impl FnMut(&mut Self) -> String) -> String {
        (0..=self.below(most)).map(|_| item(self)).collect::<Vec<_>>().join(separator)
    }
}

fn fill(size: usize, separator: &str, mut item: impl FnMut(&mut Random) -> String) -> String {
    let mut random = Random(1970);
    let mut text = item(&mut random);
    while text.len() < size {
        text += separator;
        text += &item(&mut random);
    }
    text
}

/// An indented array of records with all kinds of value.
pub fn json(size: usize) -> String {
    fn object(random: &mut Random, depth: usize) -> String {
        let indent = "  ".repeat(depth);
        let members =
            random.several(7, ",\n", |random| format!("{indent}  \"{}\": {}", random.word(), value(random, depth + 1)));
        format!("{{\n{members}\n{indent}}}")
    }
    fn value(random: &mut Random, depth: usize) -> String {
        match random.below(if depth < 4 { 10 } else { 8 }) {
            0..3 => format!("\"{}\"", random.sentence()),
            3..5 => random.number(),
            5..7 => format!("-{}.{}", random.number(), random.number()),
            7 => random.pick(&["true", "false", "null"]).to_owned(),
            8 => format!("[{}]", random.several(6, ", ", |random| value(random, depth + 1))),
            _ => object(random, depth),
        }
    }
    format!("[\n  {}\n]\n", fill(size, ",\n  ", |random| object(random, 1)))
}

/// Words, as a JSON string has them, for texts that are not English.
pub const VOCABULARIES: [(&str, &str); 3] = [
    (
        "Japanese",
        r#"今日は 天気が とても 良いので 公園を 散歩しました。 東京の 新しい お店で ラーメンを 食べた！ 「ありがとう」 @user_12 \n http:\/\/t.co\/aB3"#,
    ),
    ("Russian", r#"Сегодня хорошая погода, и мы пошли гулять в парк, после чего купили \"хлеб\" молоко. \n"#),
    ("emoji", r"what a great day 😀 🎉🎉 with 👩‍👩‍👧 ❤️ 🚀 \n"),
];

/// Short messages with their authors, as a social network's API gives them.
pub fn messages(size: usize, vocabulary: &str) -> String {
    let words: Vec<&str> = vocabulary.split(' ').collect();
    let message = |random: &mut Random| {
        let [text, name, about] =
            [40, 3, 30].map(|most| random.several(most, " ", |random| random.pick(&words).to_owned()));
        let (id, followers) = (random.number(), random.number());
        format!(
            "{{\n    \"id\": 5058749{id},\n    \"text\": \"{text}\",\n    \"truncated\": false,\n    \"user\": {{\n      \
             \"name\": \"{name}\",\n      \"description\": \"{about}\",\n      \"followers_count\": {followers}\n    }}\n  }}"
        )
    };
    format!("[\n  {}\n]\n", fill(size, ",\n  ", message))
}

/// The same JSON with all that is above ASCII written as `\uXXXX`.
pub fn escaped(json: &str) -> String {
    let unit = |unit: u16| if unit < 0x80 { char::from(unit as u8).to_string() } else { format!("\\u{unit:04x}") };
    json.encode_utf16().map(unit).collect()
}

pub fn arithmetic(size: usize) -> String {
    fn term(random: &mut Random, depth: usize) -> String {
        let sign = random.pick(&["*", "/"]);
        random.several(3, sign, |random| {
            let sign = random.pick(&["+", "-"]);
            if depth < 6 && random.below(6) == 0 {
                format!("({})", random.several(3, sign, |random| term(random, depth + 1)))
            } else {
                random.number()
            }
        })
    }
    fill(size, "+", |random| term(random, 0))
}

pub fn balanced(size: usize) -> String {
    "0".repeat(size / 2) + &"1".repeat(size / 2)
}

pub fn palindrome(size: usize) -> String {
    let half = fill(size / 2, "", |random| random.pick(&["a", "b"]).to_owned());
    half.chars().chain(half.chars().rev()).collect()
}

/// A program in the language of the `language` example.
pub fn script(size: usize) -> String {
    fn operand(random: &mut Random, depth: usize) -> String {
        match random.below(if depth < 3 { 14 } else { 10 }) {
            0..5 => random.word().to_owned(),
            5..8 => random.number(),
            8 => format!("\"{}\"", random.sentence()),
            9 => random.pick(&["true", "false", "nil"]).to_owned(),
            10 => format!("({})", expr(random, depth + 1)),
            11 => format!("{}({})", random.word(), random.several(3, ", ", |random| expr(random, depth + 1))),
            12 => format!("{}[{}]", random.word(), expr(random, depth + 1)),
            _ => format!("{}{}", random.pick(&["-", "!"]), operand(random, depth + 1)),
        }
    }
    fn expr(random: &mut Random, depth: usize) -> String {
        let sign = random.pick(&[" + ", " - ", " * ", " / "]);
        random.several(2, sign, |random| operand(random, depth))
    }
    fn test(random: &mut Random) -> String {
        let sign = random.pick(&[" and ", " or "]);
        random.several(2, sign, |random| {
            format!("{} {} {}", expr(random, 1), random.pick(&["<", "<=", "==", "!="]), expr(random, 1))
        })
    }
    fn block(random: &mut Random, depth: usize) -> String {
        let indent = "    ".repeat(depth);
        format!(
            "{{\n{}\n{indent}}}",
            random.several(5, "\n", |random| format!("{indent}    {}", statement(random, depth + 1)))
        )
    }
    fn statement(random: &mut Random, depth: usize) -> String {
        match random.below(if depth < 3 { 12 } else { 9 }) {
            0..3 => format!("let {} = {};", random.word(), expr(random, 0)),
            3..5 => format!("{} = {};", random.word(), expr(random, 0)),
            5 => format!("{}({});", random.word(), expr(random, 1)),
            6 => format!("return {};", expr(random, 0)),
            7 => format!("// {}", random.sentence()),
            8 => format!("/* {} */", random.sentence()),
            9 => format!("if {} {}", test(random), block(random, depth)),
            10 => format!("if {} {} else {}", test(random), block(random, depth), block(random, depth)),
            _ => format!("while {} {}", test(random), block(random, depth)),
        }
    }
    fill(size, "\n\n", |random| {
        format!(
            "fn {}({}) {}",
            random.word(),
            random.several(3, ", ", |random| random.word().to_owned()),
            block(random, 0)
        )
    })
}

pub fn timestamps(size: usize) -> String {
    fill(size, "\n", |random| {
        let [month, day, hour, minute, second] = [12, 28, 23, 59, 59].map(|most| 1 + random.below(most));
        let (year, end) = (1900 + random.below(200), random.pick(&["Z", ".25Z", "+02:00", ".123456-07:30"]));
        format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{end}")
    })
}

#[cfg(feature = "suites")]
pub fn uris(size: usize) -> String {
    fill(size, "\n", |random| {
        let scheme = random.pick(&["https", "http", "ftp"]);
        let host = random.pick(&[
            "www.example.org",
            "user@files.example.com:8080",
            "192.0.2.17",
            "[2001:db8::7]",
            "example.net",
        ]);
        let path = random.several(4, "/", |random| random.word().to_owned());
        let query = random.several(3, "&", |random| format!("{}={}", random.word(), random.number()));
        format!("{scheme}://{host}/{path}{}?{query}{}", random.pick(&["", ".html", "%20x"]), random.pick(&["", "#top"]))
    })
}

#[cfg(feature = "suites")]
pub fn toml(size: usize) -> String {
    fn value(random: &mut Random, depth: usize) -> String {
        match random.below(if depth < 2 { 10 } else { 8 }) {
            0..3 => format!("\"{}\"", random.sentence()),
            3..5 => random.number(),
            5 => format!("{}.{}", random.number(), random.number()),
            6 => random.pick(&["true", "false"]).to_owned(),
            7 => "1979-05-27T07:32:00Z".to_owned(),
            8 => format!("[{}]", random.several(5, ", ", |random| value(random, depth + 1))),
            _ => format!(
                "{{ {} }}",
                random.several(3, ", ", |random| format!("{} = {}", random.word(), value(random, depth + 1)))
            ),
        }
    }
    fill(size, "\n\n", |random| {
        let heading = format!("# {}\n[{}.{}]", random.sentence(), random.word(), random.word());
        format!("{heading}\n{}", random.several(8, "\n", |random| format!("{} = {}", random.word(), value(random, 0))))
    })
}
