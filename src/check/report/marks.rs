//! A class's marks, as a table, as CSV and as JSON.

use anyhow::Result;
use serde::Serialize;

use super::same_code::{self, SameCode};
use super::words;
use crate::check::Options;
use crate::check::outcome::{Outcome, spelt};
use crate::host::mode::Classic;
use crate::intake::{Origin, Owner, Roster, Student, Submission};
use crate::support::language::{Language, Text};
use crate::support::table::{BYTE_ORDER_MARK, Cell, Report, Table, printable};
use crate::text;

/// One submission's row of the results.
#[derive(Serialize)]
pub struct Mark {
    pub name: String,
    pub student: Option<Student>,
    #[serde(flatten)]
    pub origin: Origin,
    /// All that a grader should know about the files, the doubts included.
    pub notes: Vec<String>,
    pub same_code_as: Vec<String>,
    #[serde(flatten)]
    pub outcome: Outcome,
    #[serde(skip)]
    pub owner: Owner,
    /// Why the mark may be of the wrong file, or of the wrong student.
    #[serde(skip)]
    pub doubts: Vec<String>,
}

#[derive(Serialize)]
pub struct Counts {
    pub marked: usize,
    pub unmarked: usize,
    pub ignored: usize,
}

#[derive(Serialize)]
pub struct Marks {
    pub renderer: String,
    pub strict: bool,
    pub counts: Counts,
    pub submissions: Vec<Mark>,
    /// The students of the roster who handed in nothing.
    pub absent: Vec<Student>,
    pub ignored: Vec<String>,
    #[serde(skip)]
    pub roster: Option<Roster>,
    #[serde(skip)]
    pub same_code: Vec<SameCode>,
    #[serde(skip)]
    pub language: Language,
}

impl Mark {
    fn new(
        submission: &Submission,
        outcome: Outcome,
        roster: Option<&Roster>,
        language: Language,
    ) -> Self {
        let in_words = |text: &Text| language.of(text);
        let doubts: Vec<String> = submission
            .doubts_about_owner
            .iter()
            .chain(&submission.passed_over)
            .map(in_words)
            .collect();
        let mut notes = doubts.clone();
        notes.extend(submission.notes.iter().map(in_words));
        for other in &submission.origin.see_also {
            notes.push(text!(
                language,
                "{other} seems to be from the same student; decide which one counts",
                "{other} 似乎出自同一名学生；请确定以哪一份为准"
            ));
        }
        Self {
            name: submission.name.clone(),
            student: submission.owner.student(roster).cloned(),
            origin: submission.origin.clone(),
            notes,
            same_code_as: Vec::new(),
            outcome,
            owner: submission.owner.clone(),
            doubts,
        }
    }

    fn remarks(&self, language: Language) -> Vec<String> {
        let mut remarks = self.outcome.remarks(language);
        for note in self.notes.iter().chain(&words::same_code(&self.same_code_as, language)) {
            remarks.push(format!("{}{note}", text!(language, "note: ", "备注：")));
        }
        remarks
    }

    /// The CSV also has the findings.
    fn row(&self, findings: Option<String>) -> Vec<Cell> {
        let outcome = &self.outcome;
        let scores = outcome.scores();
        let mut row = vec![
            Cell::text(&self.name),
            Cell::text(spelt(outcome.status)),
            Cell::number(scores.map(|scores| scores.plain), 1),
            Cell::text(spelt(outcome.formulas)),
        ];
        for mode in &outcome.modes {
            row.push(Cell::text(if outcome.marked { mode.result() } else { "" }));
        }
        row.extend(findings.map(Cell::Text));
        row.push(Cell::number(scores.map(|scores| scores.follow_through), 1));
        row
    }
}

impl Marks {
    pub fn new(
        submissions: &[Submission],
        outcomes: Vec<Outcome>,
        ignored: Vec<String>,
        roster: Option<Roster>,
        renderer: String,
        options: Options,
    ) -> Self {
        let Options { language, strict, .. } = options;
        let same_code = same_code::groups(submissions, &outcomes);
        let mut marks = Vec::new();
        for (submission, outcome) in submissions.iter().zip(outcomes) {
            marks.push(Mark::new(submission, outcome, roster.as_ref(), language));
        }
        for group in &same_code {
            for &row in &group.rows {
                let others = group.rows.iter().filter(|&&other| other != row);
                marks[row].same_code_as =
                    others.map(|&other| submissions[other].name.clone()).collect();
                if group.is_ours {
                    marks[row].same_code_as.push(same_code::OURS.into());
                }
            }
        }
        let mut absent = Vec::new();
        for (index, student) in roster.iter().flat_map(|roster| &roster.students).enumerate() {
            if !marks.iter().any(|mark| mark.owner.may_be(index)) {
                absent.push(student.clone());
            }
        }
        let marked = marks.iter().filter(|mark| mark.outcome.marked).count();
        let counts = Counts { marked, unmarked: marks.len() - marked, ignored: ignored.len() };
        Self {
            renderer,
            strict,
            counts,
            submissions: marks,
            absent,
            ignored,
            roster,
            same_code,
            language,
        }
    }

    /// Whether there is a roster, and it does not say whose this is.
    pub fn is_nobodys(&self, mark: &Mark) -> bool {
        self.roster.is_some() && mark.student.is_none()
    }

    pub fn summary(&self) -> String {
        let Counts { marked, unmarked, ignored } = self.counts;
        let mut summary = text!(
            self.language,
            "{marked} marked, {unmarked} unmarked, {ignored} ignored",
            "已评分 {marked} 份，未评分 {unmarked} 份，忽略 {ignored} 项"
        );
        if let Some(roster) = &self.roster {
            let listed = roster.students.len();
            let absent = self.absent.len();
            summary += &text!(
                self.language,
                "; {absent} of the roster's {listed} handed in nothing",
                "；名单共 {listed} 人，{absent} 人未交"
            );
        }
        summary
    }

    /// What was read from the roster, and what was skipped.
    pub fn roster_account(&self) -> Vec<String> {
        let lines = self.roster.iter().flat_map(|roster| &roster.account);
        lines.map(|line| self.language.of(line)).collect()
    }

    /// The same as a paragraph.
    pub fn about_roster(&self) -> Option<String> {
        paragraph(&words::roster_as_read(self.language), &self.roster_account())
    }

    /// The paragraphs on the roster, on what has no row or no student, and on the counts.
    pub fn ending(&self) -> Vec<String> {
        let absent: Vec<String> = self.absent.iter().map(Student::to_string).collect();
        let nobodys: Vec<String> = self
            .submissions
            .iter()
            .filter(|mark| self.is_nobodys(mark))
            .map(|mark| mark.name.clone())
            .collect();
        let mut paragraphs = Vec::new();
        paragraphs.extend(self.about_roster());
        paragraphs.extend(paragraph(&words::ignored(self.language), &self.ignored));
        paragraphs.extend(paragraph(&words::absent(self.language), &absent));
        paragraphs.extend(paragraph(&words::nobodys(self.language), &nobodys));
        paragraphs.push(self.summary());
        paragraphs
    }
}

fn header(with_findings: bool) -> Vec<String> {
    let mut header: Vec<String> = ["name", "status", "score", "formulas"].map(String::from).into();
    header.extend(Classic::ALL.map(|mode| format!("mode{}", mode.number())));
    if with_findings {
        header.push("findings".into());
    }
    header.push("follow_through_score".into());
    header
}

fn paragraph(title: &str, lines: &[String]) -> Option<String> {
    if lines.is_empty() {
        return None;
    }
    let indented: String = lines.iter().map(|line| format!("\n  {}", printable(line))).collect();
    Some(printable(title) + &indented)
}

impl Report for Marks {
    fn table(&self) -> Table {
        Table {
            header: header(false),
            rows: self.submissions.iter().map(|mark| mark.row(None)).collect(),
        }
    }

    /// The findings come first, so that the table is what stays on the screen.
    fn text(&self) -> String {
        let mut paragraphs = Vec::new();
        for mark in &self.submissions {
            paragraphs.extend(paragraph(&mark.name, &mark.remarks(self.language)));
        }
        paragraphs.push(self.table().aligned());
        paragraphs.extend(self.ending());
        paragraphs.join("\n\n")
    }

    fn csv(&self) -> Result<String> {
        let rows = self
            .submissions
            .iter()
            .map(|mark| mark.row(Some(mark.remarks(self.language).join(" | "))));
        let table = Table { header: header(true), rows: rows.collect() };
        Ok(format!("{BYTE_ORDER_MARK}{}", table.csv()?))
    }
}
