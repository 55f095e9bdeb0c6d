//! The folders of earlier results, which have a copy of the questions as each run read them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::sheet::{QuestionFile, files_of_questions};
use crate::support::files::names_in;

/// How the names of the folders begin.
pub const EARLIER: &str = "earlier-";

/// The folders of earlier results, by their numbers.
pub fn earlier_folders(out: &Path) -> BTreeMap<u32, PathBuf> {
    let numbered = |name: String| Some((name.strip_prefix(EARLIER)?.parse().ok()?, out.join(name)));
    names_in(out).into_iter().filter_map(numbered).collect()
}

/// The latest copy of a file of questions that can be read, and that passes the test.
pub fn last_copy(out: &Path, test: impl Fn(&QuestionFile) -> bool) -> Option<PathBuf> {
    for folder in earlier_folders(out).into_values().rev() {
        for name in files_of_questions(&folder) {
            if QuestionFile::read(&folder, &name).is_ok_and(|file| test(&file)) {
                return Some(folder.join(name));
            }
        }
    }
    None
}
