//! Progress on standard error: a bar on a terminal, plain lines in a log.

use indicatif::{ProgressBar, ProgressStyle};

use crate::support::files;
use crate::support::table::printable;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(steps: usize) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}");
        Self(
            ProgressBar::new(steps as u64)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
        )
    }

    pub fn step(&self, what: &str) {
        self.0.set_message(printable(what));
        self.0.inc(1);
        if self.0.is_hidden() {
            let total = self.0.length().unwrap_or(0);
            files::tell(&format!("[{}/{total}] {}", self.0.position(), printable(what)));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
