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

mod marking;
pub mod outcome;
mod report;
mod tolerances;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
pub use background::BackgroundCheck;
pub use child::serve;
pub use code::{Code, Severity};

use marking::Job;
use outcome::{Outcome, Status};
use report::{Mark, Marks, ReportFolder};

use crate::host::gl::Gl;
use crate::intake::{self, Submission};
use crate::support::language::{Language, Text};
use crate::support::progress::Progress;

/// More children than this only queue for the one GPU, and eat into each other's time limits.
const MOST_AT_ONCE: usize = 4;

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
    let renderer = Gl::headless()?.driver().renderer.clone();
    let reports = out.map(|out| ReportFolder::prepare(out, &submissions)).transpose()?;

    let mark =
        |i: usize| mark(&submissions[i], reports.as_ref().map(|reports| (reports, i)), options);
    let progress = Progress::new(submissions.len());
    let mut marked = in_parallel(submissions.len(), |i| {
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
    let scratch = tempfile::tempdir().context("cannot create a temporary folder; check TMPDIR")?;
    let outcome = match submission.solution.clone() {
        Ok(solution) => {
            let job = Job { solution, strict, language, with_pictures: report.is_some() };
            child::run(&job, scratch.path(), timeout, &AtomicBool::new(false))
        }
        Err(obstacle) => Outcome::without_running(Status::Unreadable, &obstacle, language),
    };
    let mark = Mark::new(submission, outcome, language);
    let written =
        report.map(|(reports, i)| reports.write_submission(i, &mark, scratch.path(), language));
    Ok((mark, written.and_then(Result::err).map(|error| Text::of_error(&error))))
}

/// The results for 0 to `count`, in order.
fn in_parallel<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.take_while(|&i| i < count).map(|i| Ok((i, work(i)?))).collect::<Result<Vec<_>>>()
    };
    let workers = thread::available_parallelism().map_or(1, usize::from).min(MOST_AT_ONCE);
    let mut all = Vec::new();
    thread::scope(|scope| {
        for worker in (0..workers).map(|_| scope.spawn(worker)).collect::<Vec<_>>() {
            all.extend(worker.join().map_err(|_| anyhow!("a checking thread stopped"))??);
        }
        anyhow::Ok(())
    })?;
    all.sort_by_key(|(i, _)| *i);
    Ok(all.into_iter().map(|(_, result)| result).collect())
}
