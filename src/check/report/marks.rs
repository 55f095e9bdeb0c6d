//! A class's marks, as a table, as CSV and as JSON.

use anyhow::Result;
use serde::Serialize;

use crate::check::outcome::{Outcome, spelt};
use crate::host::mode::Classic;
use crate::intake::{Origin, Submission};
use crate::support::language::Language;
use crate::support::table::{Cell, Report, Table, printable};

#[derive(Serialize)]
pub struct Mark {
    pub name: String,
    #[serde(flatten)]
    pub origin: Origin,
    /// What a grader should know about the files.
    pub notes: Vec<String>,
    #[serde(flatten)]
    pub outcome: Outcome,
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
    pub ignored: Vec<String>,
    #[serde(skip)]
    pub language: Language,
}

impl Mark {
    pub fn new(submission: &Submission, outcome: Outcome, language: Language) -> Self {
        let Submission { name, origin, notes, .. } = submission;
        let mut notes: Vec<_> = notes.iter().map(|note| language.of(note)).collect();
        if origin.source.is_some() && origin.vertex_source.is_none() {
            notes.push(language.pick("no vertex shader was checked", "没有检查顶点着色器").into());
        }
        Self { name: name.clone(), origin: origin.clone(), notes, outcome }
    }

    /// Both scores. An unmarked submission has none, so that it cannot be taken for a zero.
    pub fn scores(&self) -> [Option<f64>; 2] {
        let Outcome { score, follow_through_score, marked, .. } = self.outcome;
        [score, follow_through_score].map(|score| marked.then_some(score))
    }

    pub fn remarks(&self, language: Language) -> Vec<String> {
        let notes =
            self.notes.iter().map(|note| format!("{}{note}", language.pick("note: ", "备注：")));
        self.outcome.remarks(language).into_iter().chain(notes).collect()
    }
}

impl Marks {
    pub fn new(
        renderer: String,
        strict: bool,
        submissions: Vec<Mark>,
        ignored: Vec<String>,
        language: Language,
    ) -> Self {
        let marked = submissions.iter().filter(|mark| mark.outcome.marked).count();
        let counts =
            Counts { marked, unmarked: submissions.len() - marked, ignored: ignored.len() };
        Self { renderer, strict, counts, submissions, ignored, language }
    }

    pub fn summary(&self) -> String {
        let Counts { marked, unmarked, ignored } = self.counts;
        self.language.pick(
            format!("{marked} marked, {unmarked} unmarked, {ignored} ignored"),
            format!("已评分 {marked} 份，未评分 {unmarked} 份，忽略 {ignored} 项"),
        )
    }

    /// The paragraphs on what was ignored, and on the counts.
    pub fn ending(&self) -> Vec<String> {
        paragraph(self.language.pick("Ignored", "已忽略"), &self.ignored)
            .into_iter()
            .chain([self.summary()])
            .collect()
    }

    /// The CSV also has the findings.
    fn table_with(&self, findings: bool) -> Table {
        let row = |mark: &Mark| {
            let outcome = &mark.outcome;
            let [score, follow_through] = mark.scores().map(|score| Cell::number(score, 1));
            let summary = [
                Cell::text(&mark.name),
                Cell::text(spelt(outcome.status)),
                score,
                Cell::text(spelt(outcome.formulas)),
            ];
            let modes = outcome
                .modes
                .iter()
                .map(|mode| Cell::text(if outcome.marked { mode.result() } else { "" }));
            let remarks = findings.then(|| Cell::Text(mark.remarks(self.language).join(" | ")));
            summary.into_iter().chain(modes).chain(remarks).chain([follow_through]).collect()
        };
        let mut table =
            Table::new(&["name", "status", "score", "formulas"], self.submissions.iter().map(row));
        table.header.extend(Classic::ALL.map(|mode| format!("mode{}", mode.number())));
        table.header.extend(
            findings.then(|| "findings".into()).into_iter().chain(["follow_through_score".into()]),
        );
        table
    }
}

fn paragraph(title: &str, lines: &[String]) -> Option<String> {
    let indented: String = lines.iter().map(|line| format!("\n  {}", printable(line))).collect();
    (!lines.is_empty()).then(|| printable(title) + &indented)
}

impl Report for Marks {
    fn table(&self) -> Table {
        self.table_with(false)
    }

    /// The findings come first, so that the table is what stays on the screen.
    fn text(&self) -> String {
        let findings = self
            .submissions
            .iter()
            .filter_map(|mark| paragraph(&mark.name, &mark.remarks(self.language)));
        findings
            .chain([self.table().aligned()])
            .chain(self.ending())
            .collect::<Vec<_>>()
            .join("\n\n")
    }

    /// Excel needs the byte-order mark to read the names as UTF-8.
    fn csv(&self) -> Result<String> {
        Ok(format!("\u{feff}{}", self.table_with(true).csv()?))
    }
}
