//! Verdicts, offsets and trees under `#![indentation]`, against a tokenizer that goes line by line.

use earley_runtime::{ErrorKind, Node};

use super::language_oracle::Oracle;
use super::random::{Level, Rules, indented_grammars};
use super::{Bits, all_settings, check};

/// Each terminal as a letter, with its offset. `?` stands where the indentation is wrong.
fn tokenize(input: &str) -> Vec<(char, usize)> {
    let (mut letters, mut levels, mut brackets, mut start) = (Vec::new(), vec![0], 0_usize, 0);
    for line in input.split('\n') {
        let code = line.split('#').next().unwrap_or_default();
        let depth = code.len() - code.trim_start().len();
        if brackets == 0 && depth < code.len() {
            let deeper = levels.iter().filter(|&&level| level > depth).count();
            let marks = match deeper {
                _ if levels.contains(&depth) => "D".repeat(deeper),
                0 => "I".to_owned(),
                _ => "?".to_owned(),
            };
            letters.extend(marks.chars().map(|mark| (mark, start + depth)));
            levels.retain(|&level| level < depth);
            levels.push(depth);
        }
        for (at, letter) in code.char_indices().filter(|&(_, letter)| letter != ' ') {
            brackets = (brackets + usize::from(letter == '(')).saturating_sub((letter == ')').into());
            letters.push((letter, start + at));
        }
        letters.extend((brackets == 0 && depth < code.len()).then_some(('N', start + line.len())));
        start += line.len() + 1;
    }
    letters.extend(levels[1..].iter().filter(|_| brackets == 0).map(|_| ('D', input.len())));
    letters
}

/// The nodes in order, each with the span of its real terminals, if it has any.
fn nodes(root: Node<'_, '_>, real_span: impl Fn(Node<'_, '_>) -> Option<(usize, usize)>) -> Vec<String> {
    let describe = |node: Node<'_, '_>| (node.name(), node.alternative(), node.children().count(), real_span(node));
    root.walk().map(|node| format!("{:?}", describe(node))).collect()
}

fn follows_the_lines(rules: Rules) -> bool {
    let spelled = Rules { skips: false, letters: "a()NID", level: Level::Characters, ..rules.clone() };
    let loaded = all_settings().into_iter().map(|settings| rules.load(settings)).collect::<Option<Vec<_>>>();
    let (Some(grammars), Some(on_letters)) = (loaded, spelled.load(all_settings()[0])) else { return false };
    let mut bits = Bits(super::seed());
    let pieces = ["a", "a", "a\n", "a\n", "a\n ", "\n", " ", " ", "(", ")", "#a"];
    let mut inputs: Vec<String> = (0..120).map(|it| (0..it / 15).map(|_| bits.pick(&pieces)).collect()).collect();
    let generated = (0..20).filter_map(|_| grammars[0].generate(12, || bits.next()));
    inputs.extend(generated.filter_map(|it| String::from_utf8(it).ok()));
    let mut sentences = 0;
    for (input, grammar) in inputs.iter().zip(grammars.iter().cycle()) {
        let mut tokens = tokenize(input);
        let all: String = tokens.iter().map(|&(letter, _)| letter).collect();
        let viable = (1..=all.len()).take_while(|&length| Oracle::is_prefix(&spelled, &all[..length])).count();
        let stuck_at = tokens.drain(viable..).next().map(|(_, at)| at).filter(|&at| at < input.len());
        let expected = match stuck_at {
            Some(at) => Err((ErrorKind::Unexpected, at)),
            None if Oracle::is_sentence(&spelled, &all[..viable]) => Ok(()),
            None => Err((ErrorKind::Incomplete, input.len())),
        };
        assert_eq!(grammar.recognize(input).map_err(|it| (it.kind(), it.offset())), expected, "{input:?} as {all}");
        assert_eq!(grammar.parse(input).err(), grammar.recognize(input).err(), "{input:?}");
        if expected.is_ok() {
            let (tree, model) = (grammar.parse(input).unwrap(), on_letters.forest(&all[..viable]).unwrap());
            let own = nodes(tree.root(), |it| (!it.span().is_empty()).then(|| (it.span().start, it.span().end)));
            let real_span = |node: Node<'_, '_>| {
                let real = || tokens[node.span()].iter().filter(|(letter, _)| !letter.is_uppercase());
                Some((real().next()?.1, real().next_back()?.1 + 1))
            };
            assert_eq!(own, nodes(model.trees().next().unwrap().root(), real_span), "{input:?} as {all}");
            let forest = grammar.forest(input).unwrap();
            assert_eq!((forest.count(), forest.trees().next()), (model.count(), Some(tree)), "{input:?}");
            sentences += 1;
        }
    }
    sentences > 0
}

#[test]
fn verdicts_offsets_and_trees() {
    check(20, indented_grammars(), follows_the_lines);
}
