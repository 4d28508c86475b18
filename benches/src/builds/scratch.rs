//! A small crate in a scratch folder, built as a user's would be.

use std::io::{self, Error};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

pub const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn new(name: &str, dependencies: &str) -> io::Result<Self> {
        let scratch = Self(Path::new(BENCHES).join("target/build-times").join(name));
        fs::create_dir_all(scratch.0.join("src"))?;
        fs::write(
            scratch.0.join("Cargo.toml"),
            format!("[package]\nname = \"sample\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}"),
        )?;
        fs::copy(Path::new(BENCHES).join("Cargo.lock"), scratch.0.join("Cargo.lock"))?;
        Ok(scratch)
    }

    /// How long the command takes, and what it prints.
    pub fn cargo(&self, source: &str, arguments: &[&str]) -> io::Result<(Duration, String)> {
        fs::write(self.0.join("src/main.rs"), source)?;
        let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        command.args(arguments).args(["--quiet", "--offline"]).current_dir(&self.0).env_remove("CARGO_TARGET_DIR");
        // Cargo builds a path dependency incrementally, which is slower, and one from a registry or git never.
        command.env("CARGO_INCREMENTAL", "0");
        let start = Instant::now();
        let output = command.output()?;
        if !output.status.success() {
            return Err(Error::other(String::from_utf8_lossy(&output.stderr)));
        }
        Ok((start.elapsed(), String::from_utf8_lossy(&output.stdout).into_owned()))
    }

    pub fn clean_build(&self, source: &str) -> io::Result<Duration> {
        self.cargo(source, &["clean"])?;
        Ok(self.cargo(source, &["build"])?.0)
    }

    /// The size of the stripped release binary.
    pub fn binary_size(&self, source: &str) -> io::Result<u64> {
        self.cargo(source, &["build", "--release", "--config", "profile.release.strip=true"])?;
        Ok(fs::metadata(self.0.join("target/release/sample").with_extension(env::consts::EXE_EXTENSION))?.len())
    }

    /// The best time to build `source` from nothing, its dependencies being built.
    pub fn build_time(&self, source: &str) -> io::Result<Duration> {
        (0..3).try_fold(Duration::MAX, |best, _| Ok(best.min(self.cargo(source, &["build"])?.0)))
    }
}
