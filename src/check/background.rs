//! Marks one solution while the window goes on drawing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::child;
use super::marking::Job;
use super::outcome::Outcome;
use crate::shading::Answer;
use crate::support::language::Language;

const TIMEOUT: Duration = Duration::from_secs(60);

/// A background check marks one answer on another thread. Dropping it stops the work.
pub struct BackgroundCheck {
    thread: Option<JoinHandle<Option<Outcome>>>,
    cancelled: Arc<AtomicBool>,
}

impl BackgroundCheck {
    pub fn start(answer: Answer, language: Language) -> Self {
        let cancelled = Arc::new(AtomicBool::new(false));
        let job = Job { answer, strict: false, language, with_pictures: false };
        let flag = cancelled.clone();
        let work =
            move || Some(child::run(&job, child::scratch_folder().ok()?.path(), TIMEOUT, &flag));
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
