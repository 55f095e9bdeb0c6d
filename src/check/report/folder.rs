//! Writes the reports of a run. They go into a hidden folder, and are [`publish`]ed once all are there.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::gradebook;
use super::html::{self, INDEX, REPORT};
use super::markdown::{self, MARKDOWN_REPORT};
use super::marks::Marks;
use super::publish::{self, Published};
use super::student::StudentReport;
use crate::check::outcome::{Status, picture_names};
use crate::intake::{SUMMARY, Submission};
use crate::support::files;
use crate::support::table::Report;

const GRADEBOOK: &str = "gradebook.csv";
const WORKBOOK: &str = "gradebook.xlsx";
/// The folder that has each student's page under their number and name.
const SEND: &str = "send";
const DRAFT: &str = ".texfilter-draft";
/// The most characters of a submission's name that its folder takes.
const LONGEST_NAME: usize = 60;

/// `--out`, with a folder in it for each submission.
pub struct ReportFolder {
    out: PathBuf,
    draft: PathBuf,
    /// In the order of the submissions.
    folders: Vec<String>,
}

impl ReportFolder {
    pub fn prepare(out: &Path, submissions: &[Submission], has_roster: bool) -> Result<Self> {
        ensure_apart_from(submissions, out)?;
        let earlier = publish::earlier_files(out);
        // A learning platform's download can have an index.html of its own.
        let index = out.join(INDEX);
        ensure!(
            !index.exists() || earlier.contains(INDEX),
            "{} is not texfilter's, and would be overwritten; choose a new folder",
            index.display()
        );

        let send = out.join(SEND);
        ensure!(
            !has_roster || !send.is_file(),
            "{} is a file, where a folder of reports would go; move it, or choose a new folder",
            send.display()
        );

        let mut taken =
            HashSet::from([SUMMARY, GRADEBOOK, WORKBOOK, INDEX, SEND].map(String::from));
        let mut folders = Vec::new();
        for submission in submissions {
            folders.push(first_free(&safe_name(&submission.name), |name| {
                taken.insert(name.to_lowercase())
                    && publish::is_free_for_a_report(out, name, &earlier)
            }));
        }

        files::create_folder(out)?;
        let draft = out.join(DRAFT);
        // An interrupted run leaves its draft behind.
        let _ = fs::remove_dir_all(&draft);
        files::create_folder(&draft)?;
        Ok(Self { out: out.to_owned(), draft, folders })
    }

    /// `index` is the submission's place in the run. The child has left its pictures in `pictures`.
    pub fn write_report(
        &self,
        index: usize,
        report: &StudentReport,
        pictures: &Path,
    ) -> Result<()> {
        let folder = self.draft.join(&self.folders[index]);
        files::create_folder(&folder)?;
        if report.outcome.status == Status::Checked {
            for name in report.outcome.modes.iter().flat_map(|mode| picture_names(mode.mode)) {
                files::write(&folder.join(&name), &fs::read(pictures.join(&name))?)?;
            }
        }
        files::write(&folder.join(REPORT), html::student::page(report, pictures)?.as_bytes())?;
        files::write(&folder.join(MARKDOWN_REPORT), markdown::report(report).as_bytes())
    }

    /// Adds the files of the whole class, and puts everything in its place.
    pub fn publish(self, marks: &Marks) -> Result<Published> {
        files::write(&self.draft.join(SUMMARY), format!("{}\n", marks.csv()?).as_bytes())?;
        if let Some(roster) = &marks.roster {
            files::write(&self.draft.join(GRADEBOOK), gradebook::csv(marks, roster)?.as_bytes())?;
            files::write(&self.draft.join(WORKBOOK), &gradebook::workbook(marks, roster)?)?;
            self.copy_pages_to_send(marks)?;
        }
        files::write(&self.draft.join(INDEX), html::class::page(marks, &self.folders).as_bytes())?;
        publish::replace(&self.out, &self.draft)
    }

    /// A student's further attempts get `-2`, `-3` and so on.
    fn copy_pages_to_send(&self, marks: &Marks) -> Result<()> {
        let send = self.draft.join(SEND);
        let mut taken = HashSet::new();
        for (mark, folder) in marks.submissions.iter().zip(&self.folders) {
            // That a page could not be written has had its warning.
            let (Some(student), Ok(page)) =
                (&mark.student, fs::read(self.draft.join(folder).join(REPORT)))
            else {
                continue;
            };
            let mut parts = vec![student.number.as_str(), student.name.as_str()];
            parts.retain(|part| !part.is_empty());
            let name =
                first_free(&safe_name(&parts.join("_")), |name| taken.insert(name.to_lowercase()));
            files::create_folder(&send)?;
            files::write(&send.join(format!("{name}.html")), &page)?;
        }
        Ok(())
    }
}

/// `plain`, or else `plain-2`, and so on.
fn first_free(plain: &str, mut is_free: impl FnMut(&str) -> bool) -> String {
    let mut name = plain.to_owned();
    let mut number = 1;
    while !is_free(&name) {
        number += 1;
        name = format!("{plain}-{number}");
    }
    name
}

fn ensure_apart_from(submissions: &[Submission], out: &Path) -> Result<()> {
    let existing: HashSet<PathBuf> = submissions
        .iter()
        .filter_map(|submission| out.join(safe_name(&submission.name)).canonicalize().ok())
        .collect();
    let inputs = submissions.iter().flat_map(|submission| &submission.locations);
    for input in inputs.filter_map(|path| path.canonicalize().ok()) {
        ensure!(
            !input.ancestors().any(|folder| existing.contains(folder)),
            "--out {} would put reports among the submissions' own files; choose a new folder",
            out.display()
        );
    }
    Ok(())
}

/// A name that is one plain file or folder on any system, whatever the submission is called.
fn safe_name(name: &str) -> String {
    let plain =
        name.chars().map(|c| if c.is_alphanumeric() || "-_. ".contains(c) { c } else { '_' });
    let name: String = plain.take(LONGEST_NAME).collect();
    match name.trim_matches(['.', ' ']) {
        "" => "submission".into(),
        name if is_a_windows_device(name) || name.to_lowercase().starts_with(publish::EARLIER) => {
            format!("_{name}")
        }
        name => name.into(),
    }
}

/// Windows takes `con` and `lpt1` for devices, with any extension.
fn is_a_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    ["con", "prn", "aux", "nul"].contains(&stem.as_str())
        || port.is_some_and(|number| number.chars().count() == 1)
}
