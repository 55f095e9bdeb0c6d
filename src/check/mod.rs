//! `texfilter check`: marks a shader by what it draws.
//!
//! The parent finds the submissions ([`discover`]), runs each in a child process ([`child`]) and
//! writes the results ([`report`], [`markdown`]). The child draws known footprints ([`cases`],
//! [`rig`]), looks for a permitted filter that explains them ([`fit`], [`model`]), and names the
//! mistake if there is none ([`judge`], [`diagnose`]).

mod cases;
mod child;
mod diagnose;
mod discover;
mod examine;
mod finding;
mod fit;
mod judge;
mod language;
mod markdown;
mod model;
mod pictures;
mod report;
mod rig;

use anyhow::Result;
pub use language::Language;
use report::Marks;

use crate::cli::{CheckArgs, CheckOneArgs};
use crate::files;
use crate::gl::Gl;
use crate::table::Report;

/// Returns whether every submission passed.
pub fn run(args: &CheckArgs) -> Result<bool> {
    let language = args.lang.unwrap_or_else(Language::of_locale);
    let submissions = discover::submissions(&args.paths, args.out.as_deref())?;
    // With no GL every child would fail, through no fault of the students.
    let renderer = Gl::headless()?.driver().renderer.clone();
    let folders = args.out.as_ref().map(|out| markdown::prepare(out, &submissions)).transpose()?;

    let options = child::Options { language, strict: args.strict, timeout: args.timeout };
    let results = child::run_all(&submissions, folders.as_deref(), options)?;
    let marks = Marks { renderer, strict: args.strict, submissions: results, language };
    if let Some(out) = &args.out {
        files::write(&out.join(markdown::SUMMARY), format!("{}\n", marks.csv()?).as_bytes())?;
    }
    files::print(&marks.formatted(args.output.format)?)?;
    Ok(marks.submissions.iter().all(|mark| mark.outcome.passes()))
}

/// The child's side: one outcome, as JSON on standard output.
pub fn run_one(args: &CheckOneArgs) -> Result<()> {
    files::print(&serde_json::to_string(&examine::submission(args)?)?)
}
