//! The class list.
//!
//! [`workbook`], [`markup`] and [`separated`] read a file into [`rows`]. [`list`] finds the columns in
//! those, [`students`] the lines that are students, and [`mentions`] finds students in files' names.

mod cells;
mod encoding;
mod headers;
mod list;
mod markup;
mod mentions;
mod reading;
mod rows;
mod separated;
mod students;
mod workbook;

use std::path::Path;

use anyhow::Result;
use mentions::Index;
pub use mentions::{By, Mention, Students};
pub use students::Student;

use crate::support::files;
use crate::support::language::Text;
use crate::text;

const MAX_BYTES: u64 = 32 << 20;

pub struct Roster {
    /// In the order of the list.
    pub students: Vec<Student>,
    /// What was read and what was skipped, for the grader to check.
    pub account: Vec<Text>,
    index: Index,
}

impl Roster {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display();
        files::read(path, MAX_BYTES).and_then(|bytes| Self::of_bytes(&bytes)).map_err(|cause| {
            text!("cannot read the roster {name}", "无法读取名单 {name}").caused_by(&cause)
        })
    }

    fn of_bytes(bytes: &[u8]) -> Result<Self> {
        let reading = reading::read(bytes)?;
        Ok(Self { account: reading.account, ..Self::new(reading.students) })
    }

    pub fn new(students: Vec<Student>) -> Self {
        Self { index: Index::new(&students), students, account: Vec::new() }
    }

    /// The students whom one part of a path mentions.
    pub fn mentions(&self, file_name: &str) -> Vec<Mention> {
        self.index.mentions(file_name)
    }
}

#[cfg(test)]
mod tests;
