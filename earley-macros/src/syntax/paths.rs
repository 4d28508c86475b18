//! Makes `super::` in types and actions mean what it does beside the macro.
//!
//! They are written two modules further in, so `super::ast` needs two more `super`s. But `super::f` has also
//! been a way to name an `f` beside the macro, and Rust has no path that falls back on another, nor one
//! that may point above the crate's root. So the crate's source is read to see which of the two is there.
//! That happens only for a grammar with such a path.

use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote_spanned;

use crate::model::tokens::{has_word, is_sign, is_word, with_stream};

/// How many modules lie between the macro and its actions.
const DEPTH_OF_ACTIONS: usize = 2;
const DEEPEST_MODULE: usize = 32;

type Module = Vec<TokenTree>;

/// Rewrites the paths in the macro's `input`. It stays as it is if the macro cannot be found in the crate.
pub fn with_paths_from_inside(input: TokenStream) -> TokenStream {
    if !has_word(input.clone(), "super") {
        return input;
    }
    let sought = squeezed(&input);
    let around =
        roots().into_iter().find_map(|root| modules_around(&sought, read(&root)?, root.parent()?, root.parent()?, 0));
    around.map_or_else(|| input.clone(), |modules| rewritten(input.clone(), &modules))
}

/// Its names alone, since doc comments and spacing are written in several ways.
fn squeezed(tokens: &TokenStream) -> String {
    let name = |token| match token {
        TokenTree::Group(group) if group.delimiter() != Delimiter::Bracket => squeezed(&group.stream()),
        TokenTree::Ident(name) => name.to_string(),
        _ => String::new(),
    };
    tokens.clone().into_iter().map(name).collect()
}

/// The compiler is told the root. An editor is not, and mostly works on the usual ones.
fn roots() -> Vec<PathBuf> {
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let given = std::env::args_os().map(PathBuf::from).filter(|path| path.extension().is_some_and(|it| it == "rs"));
    given.chain(["src/lib.rs", "src/main.rs"].map(|root| package.join(root))).collect()
}

fn read(path: &Path) -> Option<Module> {
    Some(std::fs::read_to_string(path).ok()?.parse::<TokenStream>().ok()?.into_iter().collect())
}

/// The modules around the macro, from its own outwards. Child modules are in `folder`, and a `#[path]` starts at `base`.
fn modules_around(sought: &str, module: Module, folder: &Path, base: &Path, depth: usize) -> Option<Vec<Module>> {
    let in_child = |index: usize| {
        let [keyword, TokenTree::Ident(name), body, ..] = &module[index..] else { return None };
        let (name, body) = is_word(Some(keyword), &["mod"]).then(|| (name.to_string().replace("r#", ""), body))?;
        let inner = folder.join(&name);
        if let TokenTree::Group(body) = body {
            return modules_around(sought, body.stream().into_iter().collect(), &inner, &inner, depth + 1);
        } else if let Some(file) = path_attribute(&module[..index]).map(|path| base.join(path)) {
            return modules_around(sought, read(&file)?, file.parent()?, file.parent()?, depth + 1);
        }
        let beside = read(&folder.join(format!("{name}.rs"))).map(|tokens| (tokens, folder));
        let (tokens, base) = beside.or_else(|| Some((read(&inner.join("mod.rs"))?, &inner)))?;
        modules_around(sought, tokens, &inner, base, depth + 1)
    };
    let mut modules = match holds(&module, sought) {
        true => Vec::new(),
        false => (0..module.len()).filter(|_| depth < DEEPEST_MODULE).find_map(in_child)?,
    };
    modules.push(module);
    Some(modules)
}

/// Whether the macro stands among the tokens, outside the modules and the macros that they define.
fn holds(tokens: &[TokenTree], sought: &str) -> bool {
    tokens.iter().enumerate().any(|(index, token)| {
        let before = |distance| index.checked_sub(distance).map(|index| &tokens[index]);
        match token {
            TokenTree::Group(group) if is_sign(before(1), '!') => squeezed(&group.stream()) == sought,
            TokenTree::Group(_) if is_word(before(2), &["mod"]) || is_word(before(3), &["macro_rules"]) => false,
            TokenTree::Group(group) => holds(&group.stream().into_iter().collect::<Vec<_>>(), sought),
            _ => false,
        }
    })
}

/// The `#[path]` of the item that follows `before`.
fn path_attribute(before: &[TokenTree]) -> Option<String> {
    let is_in_item = |token: &&TokenTree| {
        !is_sign(Some(token), ';') && !matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace)
    };
    before.iter().rev().take_while(is_in_item).find_map(|token| {
        let TokenTree::Group(attribute) = token else { return None };
        match &attribute.stream().into_iter().collect::<Vec<_>>()[..] {
            [name, _, TokenTree::Literal(path)] if is_word(Some(name), &["path"]) => {
                Some(path.to_string().trim_matches('"').to_owned())
            }
            _ => None,
        }
    })
}

/// Whether a module is seen to define or import a name.
fn has_name(module: &[TokenTree], name: &Ident) -> bool {
    const DEFINERS: [&str; 9] = ["fn", "struct", "enum", "union", "trait", "type", "const", "static", "mod"];
    fn imports(tokens: &[TokenTree], name: &Ident) -> bool {
        tokens.iter().enumerate().any(|(index, token)| match token {
            TokenTree::Group(group) => imports(&group.stream().into_iter().collect::<Vec<_>>(), name),
            _ => matches!(token, TokenTree::Ident(it) if it == name) && !is_sign(tokens.get(index + 1), ':'),
        })
    }
    (1..module.len()).any(|index| match &module[index - 1..] {
        [keyword, rest @ ..] if is_word(Some(keyword), &["use"]) => {
            rest.split(|it| is_sign(Some(it), ';')).next().is_some_and(|it| imports(it, name))
        }
        [keyword, TokenTree::Ident(it), ..] => it == name && is_word(Some(keyword), &DEFINERS),
        _ => false,
    })
}

fn rewritten(tokens: TokenStream, modules: &[Module]) -> TokenStream {
    let (tokens, mut output): (Vec<TokenTree>, _) = (tokens.into_iter().collect(), TokenStream::new());
    let is_step =
        |step: &[TokenTree]| is_word(step.first(), &["super"]) && step[1..].iter().all(|it| is_sign(Some(it), ':'));
    for (index, token) in tokens.iter().enumerate() {
        let steps = tokens[index..].chunks_exact(3).take_while(|step| is_step(step)).count();
        let continues_path = index.checked_sub(3).is_some_and(|start| is_step(&tokens[start..index]));
        let after = tokens.get(index + 3 * steps);
        if steps > 0
            && !continues_path
            && !is_sign(after, '=')
            && let Some(meant) = modules.get(steps)
        {
            let is_only_nearer = matches!(after, Some(TokenTree::Ident(name)) if !has_name(meant, name)
                && (has_name(&modules[steps.saturating_sub(DEPTH_OF_ACTIONS)], name) || name == "Rule" || name == "GRAMMAR"));
            output.extend((!is_only_nearer).then(|| quote_spanned!(token.span()=> super::super::)));
        }
        output.extend([match token {
            // The path of the runtime is not read from inside.
            TokenTree::Group(group)
                if !is_word(group.stream().into_iter().next().as_ref(), &["crate"])
                    || group.delimiter() != Delimiter::Bracket =>
            {
                with_stream(group, rewritten(group.stream(), modules))
            }
            _ => token.clone(),
        }]);
    }
    output
}
