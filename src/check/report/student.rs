//! What one submission's report says. It may be sent to the student, so it names nobody else.

use crate::check::outcome::Outcome;
use crate::intake::{Student, Submission};
use crate::support::language::Language;
use crate::text;

/// A longer list of other files ends with their number.
const MOST_OTHER_FILES: usize = 30;

pub struct StudentReport<'a> {
    pub submission: &'a Submission,
    pub student: Option<&'a Student>,
    pub outcome: &'a Outcome,
    pub language: Language,
}

impl StudentReport<'_> {
    pub fn title(&self) -> String {
        self.student.map_or(self.submission.name.clone(), Student::to_string)
    }

    /// A path without the folders of the grader and of the class.
    pub fn own_path<'a>(&self, path: &'a str) -> &'a str {
        for entry in &self.submission.origin.entries {
            let entry = entry.trim_end_matches(['/', '\\']);
            if path.starts_with(entry) {
                return &path[entry.rfind(['/', '\\']).map_or(0, |slash| slash + 1)..];
            }
        }
        path
    }

    /// Which files were marked, and what there is to say about them.
    pub fn about_files(&self) -> Vec<String> {
        let Submission { origin, passed_over, notes, .. } = self.submission;
        let sources: Vec<&str> = origin
            .source
            .iter()
            .chain(&origin.vertex_source)
            .map(|path| self.own_path(path))
            .collect();
        let mut lines = Vec::new();
        if !sources.is_empty() {
            lines.push(format!(
                "{}{}",
                text!(self.language, "Marked: ", "批改的文件："),
                sources.join(", ")
            ));
        }
        lines.extend(passed_over.iter().chain(notes).map(|note| self.language.of(note)));
        lines
    }

    pub fn other_files(&self) -> Vec<String> {
        let all = &self.submission.other_files;
        let mut lines: Vec<String> = all.iter().take(MOST_OTHER_FILES).cloned().collect();
        if all.len() > lines.len() {
            let more = all.len() - lines.len();
            lines.push(text!(self.language, "and {more} more", "另有 {more} 个文件"));
        }
        lines
    }
}
