//! Runs a submission in a process of its own, so that a hang or a crash costs one row.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::marking::{self, Job};
use super::outcome::{Outcome, Status};
use crate::support::language::Text;
use crate::text;

const JOB: &str = "job.json";
const OUTCOME: &str = "outcome.json";

/// The child's side. `folder` holds the job, and gets the outcome.
pub fn serve(folder: &Path) -> Result<()> {
    let job: Job = serde_json::from_slice(&fs::read(folder.join(JOB))?)?;
    let outcome = marking::outcome(&job, folder)
        .unwrap_or_else(|error| broken(&Text::of_error(&error), &job));
    Ok(fs::write(folder.join(OUTCOME), serde_json::to_vec(&outcome)?)?)
}

fn broken(why: &Text, job: &Job) -> Outcome {
    let advice = text!(
        "the run broke, so there is no mark; check it again, or mark it by hand",
        "运行中断，没有评分；请重新检查，或人工批改"
    );
    Outcome::without_running(Status::Crashed, &advice.because(why), job.language)
}

/// The parent's side. Any pictures are left in `folder`. Setting `cancelled` stops the child.
pub fn run(job: &Job, folder: &Path, timeout: Duration, cancelled: &AtomicBool) -> Outcome {
    let attempt = || {
        fs::write(folder.join(JOB), serde_json::to_vec(job)?)?;
        // A file rather than a pipe, so that the child never waits for us to read.
        let log = folder.join("log");
        let mut command = Command::new(own_program()?);
        command
            .arg("check-one")
            .arg(folder)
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
        let outcome =
            fs::read(folder.join(OUTCOME)).ok().and_then(|json| serde_json::from_slice(&json).ok());
        let log = String::from_utf8_lossy(&fs::read(log)?).into_owned();
        outcome.context(
            format!("{exit} {}", log.lines().next_back().unwrap_or_default()).trim().to_owned(),
        )
    };
    attempt().unwrap_or_else(|error: anyhow::Error| broken(&Text::of_error(&error), job))
}

/// On Linux this stays valid while `cargo` replaces the file under an open window.
fn own_program() -> Result<std::path::PathBuf> {
    let path = std::env::current_exe()?;
    Ok(if path.exists() { path } else { "/proc/self/exe".into() })
}

/// `None` if the child had to be stopped.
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
