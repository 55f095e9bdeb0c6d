//! The gradebook: a line for each student of the roster, then one for each piece of work that is nobody's.

use anyhow::Result;

use super::marks::{Mark, Marks};
use super::words;
use crate::check::outcome::Scores;
use crate::intake::{Owner, Roster, Student};
use crate::support::language::Language;
use crate::support::table::{BYTE_ORDER_MARK, Cell, Table};
use crate::support::xlsx;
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

/// Its headers are the same in every language, for scripts.
pub fn csv(marks: &Marks, roster: &Roster) -> Result<String> {
    Ok(format!("{BYTE_ORDER_MARK}{}\n", table(marks, roster, Language::En).csv()?))
}

/// From a CSV file, Excel takes a student number for a quantity: it shows 2.026E+11, and drops zeros.
pub fn workbook(marks: &Marks, roster: &Roster) -> Result<Vec<u8>> {
    let language = marks.language;
    xlsx::workbook(&table(marks, roster, language), &text!(language, "Gradebook", "成绩册"))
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
            work: vec![path_of(mark)],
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

/// Of the shader that was marked, or else of what was handed in.
fn path_of(mark: &Mark) -> String {
    mark.origin.source.as_ref().or(mark.origin.entries.first()).cloned().unwrap_or_default()
}

/// The scores of one student's attempts, if all have the same.
pub fn agreed_scores(attempts: &[&Mark]) -> Option<Scores> {
    let first = attempts.first()?.outcome.scores();
    if attempts.iter().all(|attempt| attempt.outcome.scores() == first) { first } else { None }
}

fn line_of_student(index: usize, student: &Student, marks: &Marks) -> Line {
    let language = marks.language;
    let candidates = marks.submissions.iter().filter(|mark| mark.owner.may_be(index));
    let (attempts, perhaps): (Vec<&Mark>, Vec<&Mark>) =
        candidates.partition(|mark| mark.owner == Owner::Student(index));
    let scores = agreed_scores(&attempts);

    let mut notes = Vec::new();
    if attempts.is_empty() && perhaps.is_empty() {
        notes.push(words::absent(language).to_owned());
        if marks.submissions.iter().any(|mark| marks.is_nobodys(mark)) {
            notes.push(text!(
                language,
                "unless one of the last lines, which have no number, is theirs",
                "请核对表末没有学号的作业中是否有该生的"
            ));
        }
    }
    if attempts.len() > 1 {
        let each: Vec<String> = attempts
            .iter()
            .map(|mark| format!("{} ({})", mark.name, words::short_scores(&mark.outcome, language)))
            .collect();
        let lead = match scores {
            Some(_) => {
                text!(language, "several attempts, with the same marks: ", "多次提交，成绩相同：")
            }
            None => text!(
                language,
                "several attempts; decide which counts: ",
                "多次提交，请确定以哪一份为准："
            ),
        };
        notes.push(format!("{lead}{}", each.join(", ")));
    }
    for mark in &attempts {
        notes.extend(notes_on(mark, language));
    }
    for Mark { name, .. } in perhaps {
        notes.push(text!(language, "{name} may be this student's", "{name} 可能是这名学生的作业"));
    }
    let work = attempts.into_iter().map(path_of).collect();
    Line { number: student.number.clone(), name: student.name.clone(), scores, notes, work }
}

/// What a grader must know before the mark is final.
fn notes_on(mark: &Mark, language: Language) -> Vec<String> {
    let mut notes: Vec<String> = mark
        .outcome
        .message
        .iter()
        .filter_map(|message| message.lines().next())
        .map(String::from)
        .collect();
    notes.extend(mark.doubts.iter().cloned());
    let mut others = mark.same_code_as.clone();
    others.retain(|other| !mark.origin.see_also.contains(other));
    notes.extend(words::same_code(&others, language));
    notes
}
