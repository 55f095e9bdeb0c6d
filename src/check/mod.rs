//! `texfilter check`: marks a shader by what it does.
//!
//! The parent finds the submissions ([`intake`]), runs each in a [`child`] process and writes the
//! results ([`report`]). The child ([`marking`]) decides whether each mode is right ([`exam`]), and
//! names the mistakes in one that is not ([`diagnose`]).

mod background;
mod child;
mod code;
mod diagnose;
mod exam;
mod finding;
mod known_answers;
mod marking;
mod modes;
pub mod outcome;
mod parallel;
mod report;
mod tolerances;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::Result;
pub use background::BackgroundCheck;
pub use child::serve;
pub use code::{Code, Severity};
use marking::Job;
use outcome::{Outcome, Status};
use report::{Marks, ReportFolder, StudentReport};

use crate::host::gl::{Gl, GlVersion};
use crate::intake::{self, Intake, Roster, Submission};
use crate::support::language::{Language, Text};
use crate::support::progress::Progress;

#[derive(Clone, Copy)]
pub struct Options {
    pub language: Language,
    pub strict: bool,
    pub timeout: Duration,
}

pub struct Request<'a> {
    pub paths: &'a [PathBuf],
    pub roster: Option<&'a Path>,
    pub out: Option<&'a Path>,
}

pub struct Results {
    pub marks: Marks,
    /// A report that cannot be written is only a warning, since the marks must not be lost over it.
    pub warnings: Vec<Text>,
    /// Where an earlier run's reports have gone.
    pub earlier: Option<PathBuf>,
}

struct Marker<'a> {
    options: Options,
    roster: Option<&'a Roster>,
    reports: Option<&'a ReportFolder>,
}

/// One submission's outcome, and why its report could not be written, if it could not.
struct Marked {
    outcome: Outcome,
    warning: Option<Text>,
}

pub fn run(request: &Request, options: Options) -> Result<Results> {
    let roster = request.roster.map(Roster::read).transpose()?;
    let Intake { submissions, ignored } =
        intake::gather(request.paths, roster.as_ref(), request.out)?;
    // With no GL every child would fail, through no fault of the students.
    let renderer = Gl::headless(GlVersion::Newest)?.driver().renderer.clone();
    if submissions.len() > 1 {
        known_answers::ensure_marked_rightly(&renderer, options.language)?;
    }
    let reports = request
        .out
        .map(|out| ReportFolder::prepare(out, &submissions, roster.is_some()))
        .transpose()?;

    let marker = Marker { options, roster: roster.as_ref(), reports: reports.as_ref() };
    let mut outcomes = Vec::new();
    let mut warnings = Vec::new();
    for marked in marker.mark_all(&submissions)? {
        outcomes.push(marked.outcome);
        warnings.extend(marked.warning);
    }
    let marks = Marks::new(&submissions, outcomes, ignored, roster, renderer, options);

    let mut earlier = None;
    match reports.map(|reports| reports.publish(&marks)) {
        Some(Ok(published)) => {
            warnings.extend(published.warnings);
            earlier = published.earlier;
        }
        Some(Err(error)) => warnings.push(Text::of_error(&error)),
        None => {}
    }
    Ok(Results { marks, warnings, earlier })
}

impl Marker<'_> {
    fn mark_all(&self, submissions: &[Submission]) -> Result<Vec<Marked>> {
        let progress = Progress::new(submissions.len());
        let mut all = parallel::map(submissions, |index, submission| {
            let marked = self.mark(index, submission)?;
            progress.step(&submission.name);
            Ok(marked)
        })?;
        for (index, first_try) in all.iter_mut().enumerate() {
            if first_try.outcome.deserves_a_second_try() {
                *first_try = self.mark(index, &submissions[index])?;
            }
        }
        Ok(all)
    }

    fn mark(&self, index: usize, submission: &Submission) -> Result<Marked> {
        let Options { language, strict, timeout } = self.options;
        let scratch = child::scratch_folder()?;
        let outcome = match submission.answer.clone() {
            Ok(answer) => {
                let job = Job { answer, strict, language, with_pictures: self.reports.is_some() };
                child::run(&job, scratch.path(), timeout, &AtomicBool::new(false))
            }
            Err(obstacle) => Outcome::without_running(Status::Unreadable, &obstacle, language),
        };
        let mut warning = None;
        if let Some(reports) = self.reports {
            let student = submission.owner.student(self.roster);
            let report = StudentReport { submission, student, outcome: &outcome, language };
            if let Err(error) = reports.write_report(index, &report, scratch.path()) {
                warning = Some(Text::of_error(&error));
            }
        }
        Ok(Marked { outcome, warning })
    }
}
