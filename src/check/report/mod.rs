//! The results: printed ([`marks`]), and under `--out` as pages with pictures.

mod html;
mod markdown;
mod marks;
mod words;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
pub use marks::{Mark, Marks};

use super::outcome::{Status, picture_names};
use crate::intake::{SUMMARY, Submission};
use crate::support::files;
use crate::support::language::{Language, Text};
use crate::support::table::Report;
use crate::text;

/// `--out`, and in it a folder for each submission.
pub struct ReportFolder {
    out: PathBuf,
    folders: Vec<String>,
}

/// A name that is one plain folder on any system, whatever the submission is called.
fn folder_name(name: &str) -> String {
    let plain = |c: char| if c.is_alphanumeric() || "-_. ".contains(c) { c } else { '_' };
    let name: String = name.chars().map(plain).take(60).collect();
    let name = name.trim_matches(['.', ' ']);
    // Windows takes these for devices, with any extension.
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let is_numbered =
        |device: &str| stem.strip_prefix(device).is_some_and(|n| n.chars().count() == 1);
    let is_device = ["con", "prn", "aux", "nul"].contains(&stem.as_str())
        || is_numbered("com")
        || is_numbered("lpt");
    match name {
        "" => "submission".into(),
        _ if is_device => format!("_{name}"),
        _ => name.into(),
    }
}

impl ReportFolder {
    pub fn prepare(out: &Path, submissions: &[Submission]) -> Result<Self> {
        let mut taken = HashSet::from([SUMMARY, html::INDEX].map(String::from));
        let unique = |submission: &Submission| {
            let base = folder_name(&submission.name);
            let mut names =
                (1..).map(|n| if n == 1 { base.clone() } else { format!("{base}-{n}") });
            names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
        };
        let folders: Vec<_> = submissions.iter().map(unique).collect();

        let existing: HashSet<_> =
            folders.iter().filter_map(|name| out.join(name).canonicalize().ok()).collect();
        let overlaps = |input: PathBuf| input.ancestors().any(|folder| existing.contains(folder));
        ensure!(
            !submissions
                .iter()
                .flat_map(|s| &s.locations)
                .filter_map(|path| path.canonicalize().ok())
                .any(overlaps),
            "--out {} would put reports among the submissions' own files; choose a new folder",
            out.display()
        );
        // A learning platform's download can have an index.html of its own.
        let index = out.join(html::INDEX);
        let is_foreign =
            std::fs::read(&index).is_ok_and(|page| !page.starts_with(html::START.as_bytes()));
        ensure!(
            !is_foreign,
            "{} is not texfilter's, and would be overwritten; choose a new folder",
            index.display()
        );
        files::create_folder(out)?;
        Ok(Self { out: out.to_owned(), folders })
    }

    /// The child has left its pictures in `drafts`.
    pub fn write_submission(
        &self,
        index: usize,
        mark: &Mark,
        drafts: &Path,
        language: Language,
    ) -> Result<()> {
        let folder = self.out.join(&self.folders[index]);
        files::create_folder(&folder)?;
        if mark.outcome.status == Status::Checked {
            for name in mark.outcome.modes.iter().flat_map(|mode| picture_names(mode.mode)) {
                files::write(&folder.join(&name), &std::fs::read(drafts.join(&name))?)?;
            }
        }
        files::write(&folder.join(html::REPORT), html::submission(mark, language).as_bytes())?;
        files::write(&folder.join("report.md"), markdown::report(mark, language).as_bytes())
    }

    /// Returns a warning for each file that had to go under another name, or nowhere.
    pub fn write_summary(&self, marks: &Marks) -> Result<Vec<Text>> {
        let contents = [
            (SUMMARY, format!("{}\n", marks.csv()?)),
            (html::INDEX, html::index(marks, &self.folders)),
        ];
        let write = |(name, text): (&str, String)| {
            let path = self.out.join(name);
            let refusal = Text::of_error(&files::write(&path, text.as_bytes()).err()?);
            Some(match files::write_numbered(&path, text.as_bytes()) {
                Ok(other) => {
                    let other = other.display();
                    text!(
                        "{refusal}. This run's is in {other}; if {name} is open in Excel or another program, close it",
                        "无法写入 {name}，本次结果已另存为 {other}；如果它正在 Excel 或其他程序中打开，请先关闭（{refusal}）"
                    )
                }
                Err(_) => refusal,
            })
        };
        Ok(contents.into_iter().filter_map(write).collect())
    }
}
