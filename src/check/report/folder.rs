//! Writes the reports of a run. They go into a hidden folder, and are [`publish`]ed once all are there.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::gradebook;
use super::html::{self, INDEX, REPORT};
use super::markdown::{self, MARKDOWN_REPORT};
use super::marks::Marks;
use super::ours::{self, GRADEBOOK, SEND, WORKBOOK};
use super::publish::{self, Published};
use super::question_sheet;
use super::student::StudentReport;
use crate::check::outcome::{Status, picture_names};
use crate::check::parallel;
use crate::check::questions::earlier::EARLIER;
use crate::check::questions::{Answers, QUESTIONS, Row};
use crate::intake::{HandIn, SUMMARY};
use crate::support::files;
use crate::support::table::Report;
use crate::text;

const DRAFT: &str = ".texfilter-draft";
/// An empty file, which the run that is at work keeps locked.
const LOCK: &str = ".texfilter-lock";
/// The most characters of a submission's name that its folder takes.
const LONGEST_NAME: usize = 60;

/// `--out`, which no other run can use for as long as this value lives.
pub struct ReportFolder {
    out: PathBuf,
    draft: PathBuf,
    _lock: File,
}

impl ReportFolder {
    pub fn lock(out: &Path, hand_ins: &[HandIn], has_roster: bool) -> Result<Self> {
        ensure_apart_from(hand_ins, out)?;
        // A learning platform's download can have an index.html of its own.
        let index = out.join(INDEX);
        ensure!(
            !index.exists() || ours::earlier_files(out).contains(INDEX),
            "{} is not texfilter's, and would be overwritten; choose a new folder",
            index.display()
        );
        let send = out.join(SEND);
        ensure!(
            !has_roster || !send.is_file(),
            "{} is a file, where a folder of reports would go; move it, or choose a new folder",
            send.display()
        );

        files::create_folder(out)?;
        let path = out.join(LOCK);
        let lock = File::options().create(true).truncate(false).write(true).open(&path);
        let lock = lock.or_else(|error| {
            File::open(&path).map_err(|_| not_published(out, &files::explain(error)))
        })?;
        // Some network drives have no locks at all, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let out = out.display();
            bail!(text!(
                "another run of texfilter is writing into {out}; wait for it to end, or choose another folder",
                "另一个 texfilter 正在写入 {out}；请等它结束，或换一个文件夹"
            ));
        }
        Ok(Self { out: out.to_owned(), draft: out.join(DRAFT), _lock: lock })
    }

    /// Writes everything and puts it in its place, or else leaves the earlier results as they are.
    pub fn publish(self, rows: &[Row], marks: &Marks, answers: &Answers) -> Result<Published> {
        // An interrupted run leaves its draft behind.
        let _ = fs::remove_dir_all(&self.draft);
        let ask = |kept: Option<&Path>, published: &mut Published| match marks.roster {
            Some(_) => question_sheet::replace(&self.out, kept, marks, answers, published),
            None => Ok(()),
        };
        let published = self
            .write_draft(rows, marks)
            .and_then(|()| publish::replace(&self.out, &self.draft, ask));
        let _ = fs::remove_dir_all(&self.draft);
        let mut published = published.map_err(|cause| not_published(&self.out, &cause))?;

        let open = marks.questions.iter().filter(|question| question.is_open).count();
        if open > 0 && !published.questions.is_empty() {
            let files: Vec<_> =
                published.questions.iter().map(|file| file.display().to_string()).collect();
            let file = files.join(", ");
            published.notes.push(text!(
                "{open} line(s) of {file} need an answer: type it there, save, and run this command again",
                "{file} 中有 {open} 行等待回答：请填写后保存，再运行一次同样的命令"
            ));
        }
        Ok(published)
    }

    fn write_draft(&self, rows: &[Row], marks: &Marks) -> Result<()> {
        files::create_folder(&self.draft)?;
        let folders = self.folder_names(rows);
        parallel::map(rows, |index, row| {
            let report = StudentReport::new(row, marks.roster.as_ref(), marks.language);
            write_report(&report, row.pictures.path(), &self.draft.join(&folders[index]))
        })?;
        let write = |name: &str, bytes: &[u8]| files::write(&self.draft.join(name), bytes);
        write(SUMMARY, format!("{}\n", marks.csv()?).as_bytes())?;
        if let Some(roster) = &marks.roster {
            write(GRADEBOOK, gradebook::csv(marks, roster)?.as_bytes())?;
            write(WORKBOOK, &gradebook::workbook(marks, roster)?)?;
            self.copy_pages_to_send(marks, &folders)?;
        }
        write(INDEX, html::class::page(marks, &folders).as_bytes())
    }

    /// A folder for each row, in which nothing of anybody else's would be touched.
    fn folder_names(&self, rows: &[Row]) -> Vec<String> {
        let earlier = ours::earlier_files(&self.out);
        let mut taken =
            HashSet::from([SUMMARY, GRADEBOOK, WORKBOOK, QUESTIONS, INDEX, SEND].map(String::from));
        let mut folders = Vec::new();
        for row in rows {
            folders.push(first_free(&safe_name(&row.submission.name), |name| {
                taken.insert(name.to_lowercase())
                    && ours::is_free_for_a_report(&self.out, name, &earlier)
            }));
        }
        folders
    }

    /// The plain name is for a student's best work, which is the one that counts wherever that is
    /// settled. Their other attempts get `-2`, `-3` and so on, until an answer puts them aside.
    fn copy_pages_to_send(&self, marks: &Marks, folders: &[String]) -> Result<()> {
        let send = self.draft.join(SEND);
        let mut taken = HashSet::new();
        let mut pages: Vec<_> = marks.submissions.iter().zip(folders).collect();
        pages.retain(|(mark, _)| mark.counts);
        pages.sort_by_key(|(mark, _)| Reverse(mark.outcome.rank()));
        for (mark, folder) in pages {
            let Some(student) = &mark.student else { continue };
            let mut parts = vec![student.number.as_str(), student.name.as_str()];
            parts.retain(|part| !part.is_empty());
            let name =
                first_free(&safe_name(&parts.join("_")), |name| taken.insert(name.to_lowercase()));
            files::create_folder(&send)?;
            let page = fs::read(self.draft.join(folder).join(REPORT)).map_err(files::explain)?;
            files::write(&send.join(format!("{name}.html")), &page)?;
        }
        Ok(())
    }
}

fn not_published(out: &Path, cause: &anyhow::Error) -> anyhow::Error {
    let out = out.display();
    text!(
        "the results were not written, and whatever {out} has is from an earlier run",
        "本次结果没有写入，{out} 中现有的内容来自以前的运行"
    )
    .caused_by(cause)
}

/// The child has left its pictures in `pictures`.
fn write_report(report: &StudentReport, pictures: &Path, folder: &Path) -> Result<()> {
    files::create_folder(folder)?;
    if report.outcome.status == Status::Checked {
        for name in report.outcome.modes.iter().flat_map(|mode| picture_names(mode.mode)) {
            files::write(&folder.join(&name), &fs::read(pictures.join(&name))?)?;
        }
    }
    files::write(&folder.join(REPORT), html::student::page(report, pictures)?.as_bytes())?;
    files::write(&folder.join(MARKDOWN_REPORT), markdown::report(report).as_bytes())
}

/// The first of `plain`, `plain-2`, `plain-3` and so on that is free.
fn first_free(plain: &str, mut is_free: impl FnMut(&str) -> bool) -> String {
    let mut name = plain.to_owned();
    let mut number = 1;
    while !is_free(&name) {
        number += 1;
        name = format!("{plain}-{number}");
    }
    name
}

fn ensure_apart_from(hand_ins: &[HandIn], out: &Path) -> Result<()> {
    let submissions = hand_ins.iter().flatten();
    let existing: HashSet<PathBuf> = submissions
        .clone()
        .filter_map(|submission| out.join(safe_name(&submission.name)).canonicalize().ok())
        .collect();
    let inputs = submissions.flat_map(|submission| &submission.locations);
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
        name if is_a_windows_device(name) || name.to_lowercase().starts_with(EARLIER) => {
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
