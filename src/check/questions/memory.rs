//! What a report folder remembers of the work that its runs have seen. An answer is about the shaders
//! that were there when it was typed, so it must be known what is new since then, and what has only moved.

use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::intake::Submission;
use crate::support::table::printable;

pub const MEMORY: &str = ".texfilter-questions";

#[derive(Default, Serialize, Deserialize)]
pub struct Memory {
    /// The number of the last run, from 1.
    pub run: u32,
    pub works: Vec<Work>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Work {
    /// The work's path as the `work` column has it, and its path within the download.
    pub path: String,
    pub path_in_input: String,
    /// The CRC-32 of its shaders.
    pub sum: u32,
    pub first_run: u32,
    pub score: Option<f64>,
    /// The answer as the last run read it, and the last run before that was typed.
    pub answer: String,
    pub answered_after_run: u32,
}

impl Work {
    /// Work that is first seen in this `run`.
    pub fn new(submission: &Submission, score: Option<f64>, run: u32) -> Self {
        let mut crc = flate2::Crc::new();
        if let Ok(answer) = &submission.answer {
            for shader in answer.vertex.iter().chain([&answer.fragment]) {
                crc.update(shader.text.as_bytes());
            }
        }
        Self {
            path: printable(&submission.origin.work).trim().to_owned(),
            path_in_input: submission.work_in_input.clone(),
            sum: crc.sum(),
            first_run: run,
            score,
            answer: String::new(),
            answered_after_run: 0,
        }
    }

    fn is_unchanged_in(&self, other: &Self) -> bool {
        self.path == other.path && self.sum == other.sum
    }
}

impl Memory {
    /// The folder's memory, unless it has none that can be read.
    pub fn read(out: &Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(out.join(MEMORY)).ok()?).ok()
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        Ok(serde_json::to_vec(self)?)
    }

    /// Where remembered work is among that of `now`: at its path, or else at the same place in a
    /// download that has another name now.
    pub fn find(&self, work: &Work, now: &[Work]) -> Option<usize> {
        if let Some(index) = now.iter().position(|other| work.is_unchanged_in(other)) {
            return Some(index);
        }
        let mut moved = (0..now.len()).filter(|&index| {
            let other = &now[index];
            other.path_in_input == work.path_in_input
                && other.sum == work.sum
                && !self.works.iter().any(|known| known.is_unchanged_in(other))
        });
        let first = moved.next()?;
        if moved.next().is_some() { None } else { Some(first) }
    }
}
