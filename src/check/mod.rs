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
use report::{Mark, Marks, ReportFolder};

use crate::host::gl::{Gl, GlVersion};
use crate::intake::{self, Submission};
use crate::support::language::{Language, Text};
use crate::support::progress::Progress;

/// These are the options of `check` that every submission is marked under.
#[derive(Clone, Copy)]
pub struct Options {
    pub language: Language,
    pub strict: bool,
    pub timeout: Duration,
}

/// Marks everything behind `paths`, and writes the reports if there is a folder for them. A report
/// that cannot be written is a warning, since the marks must not be lost over it.
pub fn run(paths: &[PathBuf], out: Option<&Path>, options: Options) -> Result<(Marks, Vec<Text>)> {
    let intake::Intake { submissions, ignored } = intake::gather(paths, out)?;
    // With no GL every child would fail, through no fault of the students.
    let renderer = Gl::headless(GlVersion::Newest)?.driver().renderer.clone();
    if submissions.len() > 1 {
        known_answers::ensure_marked_rightly(&renderer, options.language)?;
    }
    let reports = out.map(|out| ReportFolder::prepare(out, &submissions)).transpose()?;

    let mark =
        |i: usize| mark(&submissions[i], reports.as_ref().map(|reports| (reports, i)), options);
    let progress = Progress::new(submissions.len());
    let mut marked = parallel::map(&submissions, |i, _| {
        mark(i).inspect(|_| progress.step(&submissions[i].name))
    })?;
    // A reset of the GPU or a busy moment may have been another submission's doing.
    for (i, first_try) in marked.iter_mut().enumerate() {
        if matches!(first_try.0.outcome.status, Status::Crashed | Status::Timeout) {
            *first_try = mark(i)?;
        }
    }
    let (marks, warnings): (Vec<_>, Vec<_>) = marked.into_iter().unzip();
    let marks = Marks::new(renderer, options.strict, marks, ignored, options.language);
    let summary_warnings =
        reports.map_or(Ok(Vec::new()), |reports| reports.write_summary(&marks))?;
    Ok((marks, warnings.into_iter().flatten().chain(summary_warnings).collect()))
}

/// With a warning if its report could not be written.
fn mark(
    submission: &Submission,
    report: Option<(&ReportFolder, usize)>,
    options: Options,
) -> Result<(Mark, Option<Text>)> {
    let Options { language, strict, timeout } = options;
    let scratch = child::scratch_folder()?;
    let outcome = match submission.solution.clone() {
        Ok(solution) => {
            let job = Job { answer: solution, strict, language, with_pictures: report.is_some() };
            child::run(&job, scratch.path(), timeout, &AtomicBool::new(false))
        }
        Err(obstacle) => Outcome::without_running(Status::Unreadable, &obstacle, language),
    };
    let mark = Mark::new(submission, outcome, language);
    let written =
        report.map(|(reports, i)| reports.write_submission(i, &mark, scratch.path(), language));
    Ok((mark, written.and_then(Result::err).map(|error| Text::of_error(&error))))
}
