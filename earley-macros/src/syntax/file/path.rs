//! Reads the path of an `include`, and the file that is there.

use std::path::{Path, PathBuf};

use proc_macro2::Delimiter;

use crate::model::limits;
use crate::syntax::cursor::{Cursor, tokens_of};

/// A string, or a call of `concat!` or `env!`. The inner error says why a call has no value.
pub fn written(cursor: &mut Cursor<'_>) -> Option<Result<String, String>> {
    if let Some(text) = cursor.string() {
        return Some(Ok(text));
    }
    let (name, group) = cursor
        .attempt(|cursor| Some((cursor.ident()?, cursor.eat("!").then(|| cursor.group(Delimiter::Parenthesis))??)))?;
    if name != "concat" && name != "env" {
        return None;
    }
    let tokens = tokens_of(group.stream());
    let (mut inner, mut parts) = (Cursor::new(&tokens, group.span()), Vec::new());
    while !inner.is_at_end() {
        match written(&mut inner) {
            Some(part) if inner.eat(",") || inner.is_at_end() => parts.push(part),
            _ => return Some(Err("a path is made of strings, `concat!` and `env!`".to_owned())),
        }
    }
    Some(parts.into_iter().collect::<Result<Vec<String>, _>>().and_then(|parts| match parts.first() {
        Some(variable) if name == "env" => std::env::var(variable).map_err(|_| {
            let hint = if variable == "OUT_DIR" { "; Cargo sets it only for a crate with a build script" } else { "" };
            format!("the environment variable {variable:?} is not set{hint}")
        }),
        _ => Ok(parts.concat()),
    }))
}

pub fn absolute(name: &str) -> PathBuf {
    let path = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(name);
    std::path::absolute(&path).unwrap_or(path)
}

pub fn load(path: &Path) -> Result<Vec<u8>, String> {
    let cannot_read = |cause: &dyn std::fmt::Display| format!("cannot read {path:?}: {cause}");
    match std::fs::metadata(path) {
        Ok(metadata) if !metadata.is_file() => Err(cannot_read(&"it is not a file")),
        Ok(metadata) if metadata.len() > limits::FILE_BYTES => {
            Err(cannot_read(&format!("it is larger than {} MiB", limits::FILE_BYTES >> 20)))
        }
        Ok(_) => std::fs::read(path).map_err(|error| cannot_read(&error)),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Err(format!(
            "there is no file at {path:?}; a relative path starts from the folder of the crate's Cargo.toml"
        )),
        Err(error) => Err(cannot_read(&error)),
    }
}
