//! The class list.
//!
//! [`workbook`], [`markup`] and [`separated`] read a file into [`rows`]. [`list`] finds the columns in
//! those, [`students`] the lines that are students, and [`mentions`] finds students in files' names.

mod cells;
mod contents;
mod encoding;
mod headers;
mod list;
mod markup;
mod mentions;
mod number_format;
pub mod rows;
mod separated;
mod sounds;
mod students;
pub mod workbook;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use contents::Contents;
use mentions::Index;
pub use mentions::{By, Mention, Students};
pub use students::Student;

use super::vocabulary::Vocabulary;
use super::{names, words};
use crate::support::files;
use crate::support::language::Text;
use crate::text;

const MAX_BYTES: u64 = 32 << 20;

pub struct Roster {
    /// The students, in the order of the list.
    pub students: Vec<Student>,
    /// What was read and what was skipped, for the grader to check.
    pub account: Vec<Text>,
    /// The words of its titles and of the cells that identify nobody, such as a class or a major.
    pub(super) other_words: BTreeSet<String>,
    pub(super) index: Index,
}

impl Roster {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        files::read(path, MAX_BYTES).and_then(|bytes| Self::of_bytes(&bytes)).map_err(|cause| {
            text!("cannot read the roster {name}", "无法读取名单 {name}").caused_by(&cause)
        })
    }

    fn of_bytes(bytes: &[u8]) -> Result<Self> {
        let Contents { students, account, other_words, .. } = contents::read(bytes)?;
        Ok(Self { account, other_words, ..Self::new(students) })
    }

    pub fn new(students: Vec<Student>) -> Self {
        Self {
            index: Index::new(&students),
            students,
            account: Vec::new(),
            other_words: BTreeSet::new(),
        }
    }

    /// The students who have exactly this number or name, or both, as in `2026001 张三`.
    pub fn called(&self, text: &str) -> Students {
        let key = |text: &str| words::joined(&words::split(text));
        let mut students = self.index.called(text);
        for (index, student) in self.students.iter().enumerate() {
            let Student { number, name, .. } = student;
            // A spreadsheet drops the zeros in front of a number.
            for number in [number, number.trim_start_matches('0')] {
                let both = [format!("{number} {name}"), format!("{name} {number}")];
                if both.iter().any(|both| key(both) == key(text)) {
                    students.insert(index);
                }
            }
        }
        students
    }

    /// The students' numbers and names, with commas between.
    pub fn listed(&self, students: &Students) -> String {
        let names: Vec<String> = students.iter().map(|&s| self.students[s].to_string()).collect();
        names.join(", ")
    }

    pub(super) fn is_mentioned_in(&self, name: &str) -> bool {
        !self.mentions_in(name).is_empty()
    }

    fn mentions_in(&self, name: &str) -> Vec<Mention> {
        self.index.mentions(&words::split(&names::plain_stem(name)), &Vocabulary::default())
    }
}

#[cfg(test)]
mod tests;
