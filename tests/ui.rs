//! Every diagnostic of the macro, as the compiler shows it.

#[test]
fn bad_grammars_fail_to_compile() {
    // trybuild compiles the cases in `tests/trybuild/<package>` under the target folder, and an `include` starts there.
    let scratch =
        std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild").join(env!("CARGO_PKG_NAME"));
    std::fs::create_dir_all(&scratch).unwrap();
    for file in std::fs::read_dir("tests/ui/files").unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), scratch.join(file.file_name())).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
