//! Real files, from the folders that the command line names.

use std::path::Path;

use crate::race::TimedParser;

/// Each text with its path.
pub type Files = Vec<(String, String)>;

#[derive(Default)]
pub struct Corpus(Files);

impl Corpus {
    pub fn add_folder(&mut self, folder: &Path) -> std::io::Result<()> {
        let mut paths =
            std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
        paths.sort();
        for path in paths {
            if path.is_dir() {
                self.add_folder(&path)?;
            } else if path
                .extension()
                .is_some_and(|it| ["lua", "c", "py", "toml", "dhall"].iter().any(|known| it == *known))
            {
                self.0.push((path.display().to_string(), std::fs::read_to_string(&path)?));
            }
        }
        Ok(())
    }

    /// `None` if there is no such file.
    pub fn ending_in(&self, suffix: &str) -> Option<Files> {
        Some(self.0.iter().filter(|(path, _)| path.ends_with(suffix)).cloned().collect::<Files>())
            .filter(|it| !it.is_empty())
    }
}

/// Runs a parser over all files. It says how many it refuses, which only a peer may do.
pub fn over_files<'a>(
    name: &str,
    files: &'a [(String, String)],
    mut accepts: impl FnMut(&str) -> bool + 'a,
) -> TimedParser<'a> {
    let refused: Vec<_> = files.iter().filter(|(_, text)| !accepts(text)).map(|(path, _)| path).collect();
    assert!(refused.is_empty() || !name.starts_with("earley-runtime"), "{name} rejects {refused:?}");
    assert!(!accepts(") ("), "{name} accepts a damaged input");
    let name =
        if refused.is_empty() { name.to_owned() } else { format!("{name} (finds errors in {} files)", refused.len()) };
    TimedParser::new(&name, files.iter().map(|(_, text)| text.len()).sum(), move || {
        files.iter().filter(|(_, text)| accepts(text)).count()
    })
}
