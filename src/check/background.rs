//! Marks the user's own shaders for the other commands: at once, or while the window goes on drawing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::Result;

use super::child;
use super::marking::Job;
use super::outcome::Outcome;
use crate::host::shader::ShaderLibrary;
use crate::shading::Answer;
use crate::support::language::Language;

/// Only one answer is marked, so a busy machine can be given far longer than in a class.
const TIMEOUT: Duration = Duration::from_secs(300);

fn mark(answer: Answer, language: Language, cancelled: &AtomicBool) -> Result<Outcome> {
    let job = Job { answer, strict: false, language, with_pictures: false };
    Ok(child::run(&job, child::scratch_folder()?.path(), TIMEOUT, cancelled))
}

/// What `check` says of the shaders of `--shaders`, if there are any.
pub fn own_shaders(library: &ShaderLibrary, language: Language) -> Result<Option<Outcome>> {
    let own = library.answer().cloned();
    own.map(|answer| mark(answer, language, &AtomicBool::new(false))).transpose()
}

/// A background check marks one answer on another thread. Dropping it stops the work.
pub struct BackgroundCheck {
    thread: Option<JoinHandle<Option<Outcome>>>,
    cancelled: Arc<AtomicBool>,
}

impl BackgroundCheck {
    pub fn start(answer: Answer, language: Language) -> Self {
        let cancelled = Arc::new(AtomicBool::new(false));
        let flag = cancelled.clone();
        let work = move || mark(answer, language, &flag).ok();
        Self { thread: Some(thread::spawn(work)), cancelled }
    }

    pub fn is_running(&self) -> bool {
        self.thread.is_some()
    }

    /// The outcome, once, when it is ready.
    pub fn take(&mut self) -> Option<Outcome> {
        self.thread.take_if(|thread| thread.is_finished())?.join().ok()?
    }
}

impl Drop for BackgroundCheck {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
