//! Runs a submission in a process of its own, so that a hang or a crash costs one row.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::marking::{self, Job};
use super::outcome::{Outcome, Status};
use crate::shading::SourceLine;
use crate::support::language::Text;
use crate::text;

const JOB: &str = "job.json";
const OUTCOME: &str = "outcome.json";

/// A child's outcome, with the parts that the outcome's own JSON leaves out.
#[derive(Serialize, Deserialize)]
struct Message {
    outcome: Outcome,
    blamed_lines: Vec<SourceLine>,
    fingerprint: Option<u64>,
}

/// The child's side. `folder` holds the job, and gets the outcome.
pub fn serve(folder: &Path) -> Result<()> {
    let job: Job = serde_json::from_slice(&fs::read(folder.join(JOB))?)?;
    let outcome = marking::outcome(&job, folder)
        .unwrap_or_else(|error| broken(&Text::of_error(&error), &job));
    let message = Message {
        blamed_lines: outcome.blamed_lines.clone(),
        fingerprint: outcome.fingerprint,
        outcome,
    };
    Ok(fs::write(folder.join(OUTCOME), serde_json::to_vec(&message)?)?)
}

fn broken(why: &Text, job: &Job) -> Outcome {
    let advice = text!(
        "the run broke, so there is no mark; check it again, or mark it by hand",
        "运行中断，没有评分；请重新检查，或人工批改"
    );
    Outcome::without_running(Status::Crashed, &advice.because(why), job.language)
}

pub fn scratch_folder() -> Result<TempDir> {
    tempfile::tempdir().context("cannot create a temporary folder; check TMPDIR")
}

/// The parent's side. Any pictures are left in `folder`. Setting `cancelled` stops the child.
pub fn run(job: &Job, folder: &Path, timeout: Duration, cancelled: &AtomicBool) -> Outcome {
    try_to_run(job, folder, timeout, cancelled)
        .unwrap_or_else(|error| broken(&Text::of_error(&error), job))
}

fn try_to_run(
    job: &Job,
    folder: &Path,
    timeout: Duration,
    cancelled: &AtomicBool,
) -> Result<Outcome> {
    fs::write(folder.join(JOB), serde_json::to_vec(job)?)?;
    // A file rather than a pipe, so that the child never waits for us to read.
    let log = folder.join("log");
    let mut command = Command::new(own_program()?);
    command
        .arg("check-one")
        .arg(folder)
        // A checker draws few pixels, so llvmpipe's optimiser costs more than it saves. On a shader with
        // dozens of loops, once its functions are inlined, it costs minutes.
        .env("GALLIVM_PERF", "nopt")
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(&log)?);
    let Some(exit) =
        run_within(&mut command, timeout, cancelled).context("cannot start a process")?
    else {
        let seconds = timeout.as_secs_f32();
        let reason = text!(
            "it did not finish in {seconds} s; check it again with a longer --timeout",
            "{seconds} 秒内未能完成；请用 --timeout 放宽时限后重新检查"
        );
        return Ok(Outcome::without_running(Status::Timeout, &reason, job.language));
    };
    if let Ok(json) = fs::read(folder.join(OUTCOME))
        && let Ok(Message { outcome, blamed_lines, fingerprint }) = serde_json::from_slice(&json)
    {
        return Ok(Outcome { blamed_lines, fingerprint, ..outcome });
    }
    let log = String::from_utf8_lossy(&fs::read(log)?).into_owned();
    bail!(format!("{exit} {}", log.lines().next_back().unwrap_or_default()).trim().to_owned())
}

/// The path of this program. On Linux it stays valid while `cargo` replaces the file under an open
/// window.
fn own_program() -> Result<std::path::PathBuf> {
    let path = std::env::current_exe()?;
    Ok(if path.exists() { path } else { "/proc/self/exe".into() })
}

/// Runs a child to its end. Returns `None` if it had to be stopped.
fn run_within(
    command: &mut Command,
    timeout: Duration,
    cancelled: &AtomicBool,
) -> Result<Option<ExitStatus>> {
    let mut child = command.spawn()?;
    let start = Instant::now();
    while start.elapsed() < timeout && !cancelled.load(Ordering::Relaxed) {
        if let Some(exit) = child.try_wait()? {
            return Ok(Some(exit));
        }
        thread::sleep(Duration::from_millis(5));
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}
