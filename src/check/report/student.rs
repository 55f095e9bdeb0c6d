//! What one submission's report says. It may be sent to the student, so it names nobody else.

use std::cmp::Reverse;

use crate::check::outcome::Outcome;
use crate::check::questions::Row;
use crate::intake::{Owner, Roster, Student, Submission, TellingName};
use crate::support::language::Language;
use crate::text;

/// A longer list of other files ends with their number.
const MOST_OTHER_FILES: usize = 30;
/// What stands for a classmate's name.
const HIDDEN: &str = "…";

pub struct StudentReport<'a> {
    pub submission: &'a Submission,
    student: Option<&'a Student>,
    pub outcome: &'a Outcome,
    pub language: Language,
    /// The names of files and folders that mention classmates, and those classmates' names and
    /// numbers, the longest first.
    private: Vec<&'a str>,
}

impl<'a> StudentReport<'a> {
    pub fn new(row: &'a Row, roster: Option<&'a Roster>, language: Language) -> Self {
        const SHORTEST_PRIVATE: usize = 5;
        let Row { submission, outcome, .. } = row;
        let mut private = Vec::new();
        if let (Owner::Student(own), Some(roster)) = (&submission.claim.owner, roster) {
            let own_name = &roster.students[*own].name;
            for TellingName { name: file_name, mentions, .. } in &submission.telling_names {
                for classmate in mentions
                    .iter()
                    .flatten()
                    .filter(|&other| other != own)
                    .map(|&other| &roster.students[other])
                {
                    private.extend([file_name, &classmate.number].map(String::as_str));
                    if !own_name.contains(&classmate.name) {
                        private.push(&classmate.name);
                    }
                }
            }
            // Anything shorter, in bytes, could as well be a piece of the code.
            private.retain(|text| {
                text.len() >= SHORTEST_PRIVATE
                    || submission.telling_names.iter().any(|telling| telling.name == *text)
            });
        }
        private.sort_by_key(|text| Reverse(text.len()));
        Self {
            submission,
            student: submission.claim.owner.student(roster),
            outcome,
            language,
            private,
        }
    }

    /// A text with nothing in it that names a classmate, such as the folder of a copied project.
    pub fn shown(&self, text: &str) -> String {
        self.private.iter().fold(text.to_owned(), |text, private| text.replace(private, HIDDEN))
    }

    /// The findings, or why there are none.
    pub fn remarks(&self) -> Vec<String> {
        self.outcome.remarks(self.language).iter().map(|remark| self.shown(remark)).collect()
    }

    pub fn title(&self) -> String {
        self.student.map_or(self.submission.name.clone(), Student::to_string)
    }

    /// A path without the folders of the grader and of the class.
    fn own_path<'p>(&self, path: &'p str) -> &'p str {
        for entry in &self.submission.origin.entries {
            let entry = entry.trim_end_matches(['/', '\\']);
            if path.starts_with(entry) {
                return &path[entry.rfind(['/', '\\']).map_or(0, |slash| slash + 1)..];
            }
        }
        path.rsplit(['/', '\\']).next().unwrap_or(path)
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
        lines.iter().map(|line| self.shown(line)).collect()
    }

    pub fn other_files(&self) -> Vec<String> {
        let all = &self.submission.other_files;
        let mut lines: Vec<String> =
            all.iter().take(MOST_OTHER_FILES).map(|path| self.shown(path)).collect();
        if all.len() > lines.len() {
            let more = all.len() - lines.len();
            lines.push(text!(self.language, "and {more} more", "另有 {more} 个文件"));
        }
        lines
    }
}
