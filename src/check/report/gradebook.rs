//! The gradebook has a line for each student of the roster, then one for each piece
//! of work that is nobody's.

use anyhow::Result;

use super::marks::{Mark, Marks};
use super::words;
use crate::check::outcome::Scores;
use crate::intake::{Owner, Roster, Student};
use crate::support::language::Language;
use crate::support::table::{BYTE_ORDER_MARK, Cell, Table};
use crate::support::xlsx::{self, LongText};
use crate::text;

struct Line {
    number: String,
    name: String,
    /// `None` where nothing was handed in, or a person must decide.
    scores: Option<Scores>,
    notes: Vec<String>,
    /// The path of each attempt.
    work: Vec<String>,
}

/// The gradebook as CSV. Its headers are the same in every language, for scripts.
pub fn csv(marks: &Marks, roster: &Roster) -> Result<String> {
    Ok(format!("{BYTE_ORDER_MARK}{}\n", table(marks, roster, Language::En).csv()?))
}

/// The gradebook for Excel. From a CSV file, Excel takes a student number for a quantity: it shows 2.026E+11, and drops zeros.
pub fn workbook(marks: &Marks, roster: &Roster) -> Result<Vec<u8>> {
    let language = marks.language;
    let table = table(marks, roster, language);
    let name = text!(language, "Gradebook", "成绩册");
    xlsx::workbook(&table, &name, LongText::CutOff, table.header.len())
}

fn table(marks: &Marks, roster: &Roster, language_of_header: Language) -> Table {
    let mut lines = Vec::new();
    for (index, student) in roster.students.iter().enumerate() {
        lines.push(line_of_student(index, student, marks));
    }
    for mark in marks.submissions.iter().filter(|mark| marks.is_nobodys(mark)) {
        let mut notes = vec![words::nobodys(marks.language).to_owned()];
        notes.extend(notes_on(mark, marks.language));
        lines.push(Line {
            number: String::new(),
            name: mark.name.clone(),
            scores: mark.outcome.scores(),
            notes,
            work: vec![mark.origin.work.clone()],
        });
    }
    let header = [
        text!("number", "学号"),
        text!("name", "姓名"),
        text!("score", "得分"),
        text!("follow_through_score", "不重复扣分"),
        text!("note", "备注"),
        text!("work", "作业"),
    ];
    Table {
        header: header.iter().map(|title| language_of_header.of(title)).collect(),
        rows: lines.into_iter().map(cells).collect(),
    }
}

fn cells(line: Line) -> Vec<Cell> {
    vec![
        Cell::Text(line.number),
        Cell::Text(line.name),
        Cell::number(line.scores.map(|scores| scores.plain), 1),
        Cell::number(line.scores.map(|scores| scores.follow_through), 1),
        Cell::Text(line.notes.join(" | ")),
        Cell::Text(line.work.join(" | ")),
    ]
}

fn line_of_student(index: usize, student: &Student, marks: &Marks) -> Line {
    let language = marks.language;
    let own = marks.submissions.iter().filter(|mark| mark.claim.owner == Owner::Student(index));
    let (attempts, put_aside): (Vec<&Mark>, Vec<&Mark>) = own.partition(|mark| mark.counts);
    let scores = marks.scores[index];

    let mut notes = Vec::new();
    if marks.is_absent(index) {
        notes.push(words::absent(language));
    } else if marks.is_waiting(index) && !marks.is_named_in_a_question(index) {
        notes.push(text!(
            language,
            "no work yet, unless one of the last lines, which have no number, is theirs; see questions.xlsx",
            "尚未找到作业；表末没有学号的作业中可能有该生的，见 questions.xlsx"
        ));
    }
    let with_marks = |rows: &[&Mark]| {
        let each = rows.iter().map(|mark| {
            format!("{} ({})", mark.name, words::short_scores(&mark.outcome, language))
        });
        each.collect::<Vec<_>>().join(", ")
    };
    if attempts.len() > 1 {
        let lead = match scores {
            Some(_) => text!(language, "several attempts: ", "多次提交："),
            None => text!(
                language,
                "several attempts; decide which counts in questions.xlsx: ",
                "多次提交，请在 questions.xlsx 中确定以哪一份为准："
            ),
        };
        notes.push(lead + &with_marks(&attempts));
    }
    for mark in &attempts {
        notes.extend(notes_on(mark, language));
    }
    if !put_aside.is_empty() {
        notes.push(text!(language, "does not count: ", "不计入成绩：") + &with_marks(&put_aside));
    }
    for mark in &marks.submissions {
        let name = &mark.name;
        if marks.is_nobodys(mark) && mark.claim.named.contains(&index) {
            notes.push(text!(
                language,
                "{name} may be this student's; see questions.xlsx",
                "{name} 可能是这名学生的作业，见 questions.xlsx"
            ));
        }
    }
    for line in marks.questions.iter().filter(|line| line.waiting.contains(&index)) {
        let work = &line.work;
        notes.push(text!(
            language,
            "an answer gave this student {work}, and no longer holds; see questions.xlsx",
            "曾有回答把 {work} 指定给这名学生，但现已不再生效，见 questions.xlsx"
        ));
    }
    let work = attempts.iter().map(|mark| mark.origin.work.clone()).collect();
    Line { number: student.number.clone(), name: student.name.clone(), scores, notes, work }
}

/// What a grader should know about a mark.
fn notes_on(mark: &Mark, language: Language) -> Vec<String> {
    let mut notes = Vec::new();
    notes.extend(mark.outcome.brief_message().map(String::from));
    notes.extend(mark.claim.doubt.as_ref().map(|doubt| language.of(doubt)));
    notes.extend(mark.passed_over.iter().cloned());
    let mut others = mark.same_code_as.clone();
    others.retain(|other| !mark.origin.see_also.contains(other));
    notes.extend(words::same_code(&others, language));
    notes
}
