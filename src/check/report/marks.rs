//! A class's marks, as a table, as CSV and as JSON.

use anyhow::Result;
use serde::Serialize;

use super::same_code::{self, SameCode};
use super::words;
use crate::check::Options;
use crate::check::outcome::{Outcome, Scores, spelt};
use crate::check::questions::{Question, Row, Settled};
use crate::host::mode::Classic;
use crate::intake::{Claim, Origin, Owner, Roster, Student, Students};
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
    /// Whether it may be the student's mark. It is not if an answer has put it aside, or if it is
    /// only a report beside their shaders.
    pub counts: bool,
    #[serde(flatten)]
    pub outcome: Outcome,
    #[serde(skip)]
    pub claim: Claim,
    /// The notes on the hand-in's other shaders.
    #[serde(skip)]
    pub passed_over: Vec<String>,
}

/// A question in the reports' language.
#[derive(Serialize)]
pub struct QuestionLine {
    pub work: String,
    pub score: Option<f64>,
    pub question: String,
    pub suggestion: String,
    pub answer: String,
    #[serde(rename = "open")]
    pub is_open: bool,
    /// The index of its submission, unless the work is no longer there.
    #[serde(skip)]
    pub row: Option<usize>,
    /// The students who have no score because its work is no longer there.
    #[serde(skip)]
    pub waiting: Students,
    #[serde(skip)]
    pub stamp: String,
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
    /// Those who have no work yet, while a question is open that may be about theirs.
    pub waiting: Vec<Student>,
    pub ignored: Vec<String>,
    pub questions: Vec<QuestionLine>,
    /// For each student of the roster, the scores that no question holds back.
    #[serde(skip)]
    pub scores: Vec<Option<Scores>>,
    #[serde(skip)]
    pub roster: Option<Roster>,
    #[serde(skip)]
    pub same_code: Vec<SameCode>,
    #[serde(skip)]
    pub language: Language,
}

impl Mark {
    fn new(row: &Row, roster: Option<&Roster>, language: Language) -> Self {
        let Row { submission, outcome, counts, decision, .. } = row;
        let in_words = |text: &Text| language.of(text);
        let passed_over: Vec<String> = submission.passed_over.iter().map(in_words).collect();
        let mut notes: Vec<String> = submission.claim.doubt.iter().map(in_words).collect();
        notes.extend(passed_over.iter().cloned());
        notes.extend(submission.notes.iter().map(in_words));
        if !counts {
            notes.push(text!(language, "it does not count", "不计入成绩"));
        } else if decision.is_none() {
            for other in &submission.origin.see_also {
                notes.push(text!(
                    language,
                    "{other} seems to be from the same student; decide which one counts",
                    "{other} 似乎出自同一名学生；请确定以哪一份为准"
                ));
            }
        }
        Self {
            name: submission.name.clone(),
            student: submission.claim.owner.student(roster).cloned(),
            origin: submission.origin.clone(),
            notes,
            same_code_as: Vec::new(),
            counts: *counts,
            outcome: outcome.clone(),
            claim: submission.claim.clone(),
            passed_over,
        }
    }

    fn remarks(&self, language: Language) -> Vec<String> {
        let mut remarks = self.outcome.remarks(language);
        for note in self.notes.iter().chain(&words::same_code(&self.same_code_as, language)) {
            remarks.push(format!("{}{note}", text!(language, "note: ", "备注：")));
        }
        remarks
    }

    /// The cells of its line. Only the CSV has `findings`.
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

impl QuestionLine {
    fn new(question: &Question, rows: &[Row], language: Language) -> Self {
        Self {
            work: question.work.clone(),
            score: question
                .row
                .and_then(|row| rows[row].outcome.scores())
                .map(|scores| scores.plain),
            question: language.of(&question.text),
            suggestion: question.suggestion.clone(),
            answer: question.answer.clone(),
            is_open: question.is_open,
            row: question.row,
            waiting: question.waiting.clone(),
            stamp: question.stamp.as_ref().map(ToString::to_string).unwrap_or_default(),
        }
    }
}

impl Marks {
    pub fn new(
        settled: &Settled,
        ignored: Vec<String>,
        roster: Option<Roster>,
        renderer: String,
        options: Options,
    ) -> Self {
        let Options { language, strict, .. } = options;
        let Settled { rows, questions, scores, .. } = settled;
        let same_code = same_code::groups(rows);
        let mut submissions: Vec<Mark> =
            rows.iter().map(|row| Mark::new(row, roster.as_ref(), language)).collect();
        for group in &same_code {
            for &row in &group.rows {
                let others = group.rows.iter().filter(|&&other| other != row);
                submissions[row].same_code_as =
                    others.map(|&other| rows[other].submission.name.clone()).collect();
                if group.is_ours {
                    submissions[row].same_code_as.push(same_code::OURS.into());
                }
            }
        }
        let marked = submissions.iter().filter(|mark| mark.outcome.marked).count();
        let mut marks = Self {
            renderer,
            strict,
            counts: Counts { marked, unmarked: submissions.len() - marked, ignored: ignored.len() },
            submissions,
            absent: Vec::new(),
            waiting: Vec::new(),
            ignored,
            questions: questions
                .iter()
                .map(|asked| QuestionLine::new(asked, rows, language))
                .collect(),
            scores: scores.clone(),
            roster,
            same_code,
            language,
        };
        marks.absent = marks.students_for_whom(Self::is_absent);
        marks.waiting = marks.students_for_whom(Self::is_waiting);
        marks
    }

    fn students_for_whom(&self, test: fn(&Self, usize) -> bool) -> Vec<Student> {
        let students = self.roster.iter().flat_map(|roster| &roster.students).enumerate();
        students
            .filter(|(index, _)| test(self, *index))
            .map(|(_, student)| student.clone())
            .collect()
    }

    fn has_work(&self, student: usize) -> bool {
        self.submissions.iter().any(|mark| mark.claim.owner == Owner::Student(student))
    }

    /// The claims on the work whose owner is asked about.
    fn open_claims(&self) -> impl Iterator<Item = &Claim> {
        self.submissions.iter().filter(|mark| self.is_nobodys(mark)).map(|mark| &mark.claim)
    }

    pub fn is_named_in_a_question(&self, student: usize) -> bool {
        self.open_claims().any(|claim| claim.named.contains(&student))
            || self.questions.iter().any(|line| line.waiting.contains(&student))
    }

    /// Whether a student has no work, but may get some by an answer. What names nobody may be anybody's.
    pub fn is_waiting(&self, student: usize) -> bool {
        let is_any_nameless = self.open_claims().any(|claim| claim.named.is_empty());
        !self.has_work(student) && (is_any_nameless || self.is_named_in_a_question(student))
    }

    pub fn is_absent(&self, student: usize) -> bool {
        !self.has_work(student) && !self.is_waiting(student)
    }

    /// The warning that stands for as long as a question is open.
    pub fn not_final(&self) -> Option<String> {
        if self.roster.is_none() || !self.questions.iter().any(|line| line.is_open) {
            return None;
        }
        Some(text!(
            self.language,
            "The gradebook is not final until every question is answered: an answer can give a score, or change one.",
            "所有问题都回答之前，成绩册不是最终结果：回答可能补上成绩，也可能改变已有的成绩。"
        ))
    }

    /// Whether there is a roster, and neither it nor an answer says whose this is.
    pub fn is_nobodys(&self, mark: &Mark) -> bool {
        self.roster.is_some() && mark.student.is_none() && mark.counts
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
            let waiting = self.waiting.len();
            if waiting > 0 {
                summary +=
                    &text!(self.language, ", {waiting} wait for an answer", "，{waiting} 人待确认");
            }
            let open = self.questions.iter().filter(|line| line.is_open).count();
            summary += &text!(self.language, "; {open} open question(s)", "；{open} 个问题待回答");
        }
        summary
    }

    /// What was read from the roster, and what was skipped.
    pub fn roster_account(&self) -> Vec<String> {
        let lines = self.roster.iter().flat_map(|roster| &roster.account);
        lines.map(|line| self.language.of(line)).collect()
    }

    /// The account of the roster as a paragraph.
    pub fn about_roster(&self) -> Option<String> {
        paragraph(&words::roster_as_read(self.language), &self.roster_account())
    }

    /// A paragraph on the answers whose work is no longer there.
    pub fn about_lost_work(&self) -> Option<String> {
        let lost = self.questions.iter().filter(|line| line.row.is_none());
        let lines: Vec<String> =
            lost.map(|line| format!("{}: {}", line.work, line.answer)).collect();
        let title = text!(
            self.language,
            "Answers that are kept, although their work is no longer there",
            "作业已不在、但予以保留的回答"
        );
        paragraph(&title, &lines)
    }

    /// The paragraphs on the roster, on what has no row or no student, and on the counts.
    pub fn ending(&self) -> Vec<String> {
        let [absent, waiting] = [&self.absent, &self.waiting]
            .map(|students| students.iter().map(Student::to_string).collect::<Vec<_>>());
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
        paragraphs.extend(paragraph(&words::waiting(self.language), &waiting));
        paragraphs.extend(paragraph(&words::nobodys(self.language), &nobodys));
        paragraphs.extend(self.about_lost_work());
        paragraphs.push(self.summary());
        paragraphs.extend(self.not_final());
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
