//! `texfilter check`: marks a shader by what it does.
//!
//! The parent finds the submissions ([`intake`]), runs each in a [`child`] process, decides which
//! marks are sure ([`questions`]) and writes the results ([`report`]). The child ([`marking`]) decides whether each mode is right ([`exam`]), and
//! names the mistakes in one that is not ([`diagnose`]).

mod background;
mod child;
mod code;
mod course_formulas;
mod diagnose;
mod exam;
mod finding;
pub mod groups;
mod known_answers;
mod marking;
mod modes;
pub mod outcome;
mod parallel;
mod questions;
mod report;
mod tolerances;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::Result;
pub use background::{BackgroundCheck, own_shaders};
pub use child::serve;
pub use code::{Code, Severity};
pub use course_formulas::CourseFormulas;
pub use finding::Finding;
use known_answers::DriverGuard;
use marking::Job;
use outcome::{Outcome, Status};
use questions::{Answers, Row};
use report::{Marks, Published, ReportFolder};

use crate::host::gl::{Gl, GlVersion};
use crate::intake::{self, HandIn, Intake, Roster, Submission};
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
    pub warnings: Vec<Text>,
    /// What became of `--out`. The marks are there to print even if that failed.
    pub published: Option<Result<Published>>,
}

pub fn run(request: &Request, options: Options) -> Result<Results> {
    let roster = request.roster.map(Roster::read).transpose()?;
    let Intake { hand_ins, ignored } = intake::gather(request.paths, roster.as_ref(), request.out)?;
    // With no GL every child would fail, through no fault of the students.
    let gl = Gl::headless(GlVersion::Newest)?;
    let renderer = gl.driver().renderer.clone();
    let is_a_class = hand_ins.len() > 1;
    let guard = if is_a_class { Some(DriverGuard::new(&gl, options.language)?) } else { None };
    drop(gl);
    let folder =
        request.out.map(|out| ReportFolder::lock(out, &hand_ins, roster.is_some())).transpose()?;
    let mut answers = match (request.out, &roster) {
        (Some(out), Some(roster)) => Answers::read(out, roster)?,
        _ => Answers::default(),
    };

    let mut marked = mark_all(&hand_ins, guard.as_ref(), options, folder.is_some())?;
    let kept = answers.attach(&mut marked);
    let settled = questions::settle(marked, kept, roster.as_ref());
    let marks = Marks::new(&settled, ignored, roster, renderer, options);
    let published = folder.map(|folder| folder.publish(&settled.rows, &marks, &answers));
    Ok(Results { marks, warnings: [answers.warnings, settled.warnings].concat(), published })
}

fn mark_all(
    hand_ins: &[HandIn],
    guard: Option<&DriverGuard>,
    options: Options,
    with_pictures: bool,
) -> Result<Vec<Vec<Row>>> {
    let progress = Progress::new(hand_ins.len());
    let mut all = parallel::map(hand_ins, |_, hand_in| {
        let rows = hand_in.iter().map(|submission| mark(submission, options, with_pictures));
        let rows = rows.collect::<Result<Vec<Row>>>()?;
        if let Some(guard) = guard {
            rows.iter().try_for_each(|row| guard.vouch_for(&row.outcome))?;
        }
        progress.step(&hand_in[0].name);
        Ok(rows)
    })?;
    for first_try in all.iter_mut().flatten() {
        if first_try.outcome.deserves_a_second_try() {
            *first_try = mark(&first_try.submission, options, with_pictures)?;
        }
    }
    Ok(all)
}

fn mark(submission: &Submission, options: Options, with_pictures: bool) -> Result<Row> {
    let Options { language, strict, timeout } = options;
    let scratch = child::scratch_folder()?;
    let outcome = match submission.answer.clone() {
        Ok(answer) => {
            let job = Job { answer, strict, language, with_pictures };
            child::run(&job, scratch.path(), timeout, &AtomicBool::new(false))
        }
        Err(obstacle) => Outcome::without_running(Status::Unreadable, &obstacle, language),
    };
    Ok(Row::new(submission.clone(), outcome, scratch))
}
