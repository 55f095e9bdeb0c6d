//! From a line of the text that is compiled, back to the file and the line that it came from.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One line of a file, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceLine {
    pub file: String,
    pub line: usize,
}

impl fmt::Display for SourceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// The name and the number of lines of each file that a shader is made of.
#[derive(Clone, Debug)]
pub(super) struct LineMap(Vec<(String, usize)>);

impl LineMap {
    pub fn of_file(name: &str, lines: usize) -> Self {
        Self(vec![(name.to_owned(), lines.max(1))])
    }

    pub fn first_name(&self) -> &str {
        &self.0[0].0
    }

    pub fn length_of_the_first(&self) -> usize {
        self.0[0].1
    }

    pub fn total(&self) -> usize {
        self.0.iter().map(|(_, lines)| lines).sum()
    }

    pub fn append(&mut self, next: &Self) {
        self.0.extend_from_slice(&next.0);
    }

    /// The file that holds a line of the whole, and the line's number there.
    pub fn locate(&self, line: usize) -> SourceLine {
        // Drivers report a missing brace just past the end.
        let mut line = line.min(self.total());
        let mut part = 0;
        while line > self.0[part].1 {
            line -= self.0[part].1;
            part += 1;
        }
        SourceLine { file: self.0[part].0.clone(), line }
    }
}
