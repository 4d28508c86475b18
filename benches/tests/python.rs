//! Holds the grammar of Python against `ast.parse`, on the standard library of the `python3` that is installed.
//!
//!     cargo test --release --manifest-path benches/Cargo.toml --test python -- --ignored --nocapture

#[path = "../src/languages/python.rs"]
mod python;

use std::process::Command;

use earley_runtime::TreeCount;

/// Prints the numbers of functions and classes, and the path, of each UTF-8 file that Python accepts.
const CENSUS: &str = r#"
import ast, pathlib, sys, sysconfig, warnings
assert sys.version_info[:2] == (3, 11), "the grammar is that of Python 3.11"
warnings.simplefilter("ignore")
for path in sorted(pathlib.Path(sysconfig.get_path("stdlib")).rglob("*.py")):
    try:
        path.read_bytes().decode()
        kinds = [type(node) for node in ast.walk(ast.parse(path.read_bytes()))]
    except (SyntaxError, ValueError):
        continue
    print(kinds.count(ast.FunctionDef) + kinds.count(ast.AsyncFunctionDef), kinds.count(ast.ClassDef), path)
"#;

#[test]
#[ignore = "needs Python 3.11"]
fn the_standard_library_has_the_functions_and_classes_that_python_finds() {
    let output = Command::new("python3").args(["-c", CENSUS]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut totals = [0; 4];
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let [functions, classes, path] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let (grammar, text) = (python::python::GRAMMAR, std::fs::read_to_string(path).unwrap());
        let tree = grammar.parse(&text).unwrap_or_else(|error| panic!("{path}: {error}\n{}", error.excerpt(&text)));
        let counts = ["Function", "Class"].map(|name| tree.walk().filter(|node| node.name() == name).count());
        assert_eq!(counts, [functions, classes].map(|count| count.parse::<usize>().unwrap()), "{path}");
        assert_eq!(grammar.forest(&text).unwrap().count(), TreeCount::Exact(1), "{path}");
        totals.iter_mut().zip([1, text.len(), counts[0], counts[1]]).for_each(|(total, more)| *total += more);
    }
    let [files, bytes, functions, classes] = totals;
    println!("{files} files of {bytes} bytes have {functions} functions and {classes} classes");
    assert!(files > 0);
}
