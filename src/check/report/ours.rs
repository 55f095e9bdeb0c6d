//! Which files of a report folder are texfilter's. A hidden list says so, but a folder is often copied
//! without its hidden files, so ours are also known by their names and contents. No other is touched.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path};

use anyhow::Result;

use super::html::{self, INDEX, REPORT};
use super::markdown::MARKDOWN_REPORT;
use crate::check::outcome::picture_names;
use crate::check::questions::{QUESTIONS, files_of_questions};
use crate::host::mode::Classic;
use crate::intake::SUMMARY;
use crate::support::files::{self, is_a_version_of, names_in};

pub const GRADEBOOK: &str = "gradebook.csv";
pub const WORKBOOK: &str = "gradebook.xlsx";
/// The folder that has each student's page under their number and name.
pub const SEND: &str = "send";
/// The list has a path on each line, with `/` between folder and file.
pub const LIST: &str = ".texfilter-files";

/// Paths are relative to the report folder.
pub type Paths = BTreeSet<String>;

/// The files that an earlier run wrote into `out`, and that are still there. The files of questions are
/// the grader's as much as ours, and are not among them.
pub fn earlier_files(out: &Path) -> Paths {
    let list = fs::read_to_string(out.join(LIST)).unwrap_or_default();
    let mut paths: Paths = list.lines().map(String::from).chain(known_files(out)).collect();
    paths.retain(|path| {
        let is_inside =
            Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
        is_inside && out.join(path).is_file() && !is_a_version_of(path, QUESTIONS)
    });
    paths
}

fn known_files(out: &Path) -> Paths {
    let mut paths = Paths::new();
    let has_our_page = html::is_ours(&out.join(INDEX));
    let has_a_gradebook =
        has_our_columns(&out.join(GRADEBOOK)) || !files_of_questions(out).is_empty();
    for name in names_in(out) {
        let path = out.join(&name);
        let is_a_table = [SUMMARY, GRADEBOOK].iter().any(|table| is_a_version_of(&name, table));
        let is_ours = match name.as_str() {
            INDEX => has_our_page,
            SUMMARY if !out.join(LIST).exists() => has_our_page,
            _ if is_a_table => has_our_page && has_our_columns(&path),
            _ => has_our_page && has_a_gradebook && is_a_version_of(&name, WORKBOOK),
        };
        if html::is_ours(&path.join(REPORT)) {
            paths.extend(files_of_a_report(&name));
        } else if is_ours {
            paths.insert(name);
        }
    }
    let pages = names_in(&out.join(SEND)).into_iter().map(|name| format!("{SEND}/{name}"));
    paths.extend(pages.filter(|page| html::is_ours(&out.join(page))));
    paths
}

/// Whether a CSV file has our titles, in whatever encoding a spreadsheet has saved it.
fn has_our_columns(table: &Path) -> bool {
    let bytes = if table.is_file() { fs::read(table).unwrap_or_default() } else { Vec::new() };
    String::from_utf8_lossy(&bytes)
        .lines()
        .next()
        .is_some_and(|line| line.contains("follow_through_score"))
}

fn files_of_a_report(folder: &str) -> Vec<String> {
    let mut names = vec![REPORT.to_owned(), MARKDOWN_REPORT.to_owned()];
    names.extend(Classic::ALL.into_iter().flat_map(|mode| picture_names(mode.number())));
    names.iter().map(|name| format!("{folder}/{name}")).collect()
}

/// Whether a report can go into `folder` without touching what somebody else put there.
pub fn is_free_for_a_report(out: &Path, folder: &str, earlier: &Paths) -> bool {
    match out.join(folder).symlink_metadata() {
        Err(_) => true,
        Ok(found) => {
            found.is_dir()
                && files_of_a_report(folder)
                    .iter()
                    .all(|path| earlier.contains(path) || !is_taken(&out.join(path)))
        }
    }
}

pub fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub fn write_list(out: &Path, paths: &Paths) -> Result<()> {
    let list: String = paths.iter().map(|path| format!("{path}\n")).collect();
    files::write(&out.join(LIST), list.as_bytes())
}
