//! Reads the grader's answers from `questions.xlsx`, and gives each to its work.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::memory::{Memory, Work};
use super::{Decision, Question, Row};
use crate::intake::{self, Roster, Sheet, SheetRow, Students};
use crate::support::files;
use crate::support::language::Text;
use crate::text;

pub const QUESTIONS: &str = "questions.xlsx";
const MAX_BYTES: u64 = 32 << 20;
/// What a keyboard or a spreadsheet's autocorrection makes of `-`.
const DASHES: [char; 6] = ['-', '－', '–', '—', '−', '‐'];
const COMMAS: [char; 5] = [',', '，', '、', ';', '；'];

/// The titles of the columns.
pub fn header() -> [Text; 5] {
    [
        text!("work", "作业"),
        text!("score", "得分"),
        text!("question", "问题"),
        text!("suggestion", "建议"),
        text!("answer", "回答"),
    ]
}

/// `questions-001.xlsx` is written where `questions.xlsx` is open in Excel. Either may have answers.
pub fn is_a_file_of_questions(name: &str) -> bool {
    let number = name.strip_prefix("questions-").and_then(|rest| rest.strip_suffix(".xlsx"));
    name == QUESTIONS || number.is_some_and(|number| number.parse::<u32>().is_ok())
}

/// A line that has an answer.
struct AnsweredLine {
    /// The file and the line's number, for messages.
    place: Text,
    work: String,
    typed: String,
    students: Students,
}

#[derive(Default)]
pub struct Answers {
    lines: Vec<AnsweredLine>,
    /// The work of every line, answered or not.
    listed: Vec<String>,
    memory: Option<Memory>,
    /// The name and the bytes of each file that was read.
    pub files: Vec<(String, Vec<u8>)>,
    pub warnings: Vec<Text>,
}

impl Answers {
    /// Fails, naming the line, unless every answer in the folder is clear.
    pub fn read(out: &Path, roster: &Roster) -> Result<Self> {
        let mut answers = Self { memory: Memory::read(out), ..Self::default() };
        let mut names = files::names_in(out);
        names.retain(|name| is_a_file_of_questions(name) && out.join(name).is_file());
        names.sort();
        for name in names {
            let path = out.join(&name);
            let file = path.display().to_string();
            let failure = text!("cannot read the answers in {file}", "无法读取 {file} 中的回答");
            let bytes = files::read(&path, MAX_BYTES).map_err(|cause| failure.caused_by(&cause))?;
            let sheets =
                intake::sheets_of_a_workbook(&bytes).map_err(|cause| failure.caused_by(&cause))?;
            let Some((sheet, columns)) =
                sheets.iter().find_map(|sheet| Some((sheet, Columns::of(sheet)?)))
            else {
                bail!(failure.because(&text!(
                    "no row has the titles `work` and `answer`; put them back, or move the file away",
                    "找不到“作业”和“回答”这两个表头；请恢复表头，或把该文件移走"
                )));
            };
            for row in &sheet.rows[columns.header + 1..] {
                let line = row.line;
                answers.add(
                    row,
                    &columns,
                    text!("{file}, line {line}", "{file} 第 {line} 行"),
                    roster,
                )?;
            }
            answers.files.push((name, bytes));
        }
        Ok(answers)
    }

    fn add(
        &mut self,
        row: &SheetRow,
        columns: &Columns,
        place: Text,
        roster: &Roster,
    ) -> Result<()> {
        let work = row.cell(columns.work).to_owned();
        let typed = row.cell(columns.answer).to_owned();
        let score = columns.score.and_then(|column| row.cell(column).parse::<f64>().ok());
        if score.is_some() && self.remembered(&work).is_some_and(|known| known.score != score) {
            self.warnings.push(place.because(&text!(
                "the score that was typed there is ignored; this file takes answers alone",
                "在这里填写的分数不会生效；此文件只接受回答"
            )));
        }
        self.listed.push(work.clone());
        if typed.is_empty() {
            return Ok(());
        }
        ensure!(
            !work.is_empty(),
            place.because(&text!(
                "there is an answer, but no work beside it",
                "有回答，却没有对应的作业"
            ))
        );
        let students = students_of(&typed, roster).map_err(|why| place.because(&why))?;
        match self.lines.iter().find(|line| line.work == work) {
            Some(other) if other.students != students => bail!(Text::from_fn(|language| {
                let [here, there] = [&place, &other.place].map(|place| language.of(place));
                text!(
                    language,
                    "{here}: the answer differs from that about the same work in {there}; delete one of them",
                    "{here}：这个回答与 {there}对同一份作业的回答不同；请删去其中一个"
                )
            })),
            Some(_) => {}
            None => self.lines.push(AnsweredLine { place, work, typed, students }),
        }
        Ok(())
    }

    fn remembered(&self, path: &str) -> Option<&Work> {
        self.memory.as_ref()?.works.iter().find(|work| work.path == path)
    }

    /// Gives each row its answer and its age. Returns the answers about work that is no longer
    /// there, and what the next run must remember.
    pub fn attach(&self, hand_ins: &mut [Vec<Row>]) -> (Vec<Question>, Memory) {
        let mut rows: Vec<&mut Row> = hand_ins.iter_mut().flatten().collect();
        let last_run = self.memory.as_ref().map_or(0, |memory| memory.run);
        let run = last_run.saturating_add(1);
        let score = |row: &Row| row.outcome.scores().map(|scores| scores.plain);
        let mut now: Vec<Work> =
            rows.iter().map(|row| Work::new(&row.submission, score(row), run)).collect();
        let mut absent = self.recognise(&mut now);

        let mut gone = Vec::new();
        for line in &self.lines {
            let known = self.remembered(&line.work);
            let after_run = match known {
                Some(known) if known.answer == line.typed => known.answered_after_run,
                _ => last_run,
            };
            let at_its_path = now.iter().position(|work| work.path == line.work);
            let found = match (&self.memory, known) {
                (Some(memory), Some(known)) => memory.find(known, &now),
                _ => at_its_path,
            };
            let answered = |work: &Work| Work {
                answer: line.typed.clone(),
                answered_after_run: after_run,
                ..work.clone()
            };
            if let Some(index) = found {
                now[index] = answered(&now[index]);
                let (typed, students) = (line.typed.clone(), line.students.clone());
                rows[index].decision = Some(Decision { typed, students, after_run });
                continue;
            }
            // Other shaders have taken its path, so the line needs another.
            let mut path = line.work.clone();
            if let (Some(index), Some(known)) = (at_its_path, known) {
                rows[index].earlier_answer = Some(line.typed.clone());
                path = format!("{path} [{:08x}]", known.sum);
            }
            absent.retain(|work| work.path != line.work);
            absent.extend(known.map(|known| Work { path: path.clone(), ..answered(known) }));
            gone.push(Question {
                work: path,
                row: None,
                text: text!(
                    "this work is no longer there; the answer is kept",
                    "这份作业已不在本次的文件中；回答予以保留"
                ),
                suggestion: String::new(),
                answer: line.typed.clone(),
                is_open: false,
            });
        }
        for (row, work) in rows.iter_mut().zip(&now) {
            row.first_run = work.first_run;
        }
        now.extend(absent);
        (gone, Memory { run, works: now })
    }

    /// Gives the work that earlier runs have seen its age, and returns what they saw and this one has not.
    fn recognise(&self, now: &mut [Work]) -> Vec<Work> {
        let Some(memory) = &self.memory else {
            // The lines alone then tell what the grader has seen.
            for work in now.iter_mut().filter(|work| self.listed.contains(&work.path)) {
                work.first_run = 0;
            }
            return Vec::new();
        };
        let mut absent = Vec::new();
        for known in &memory.works {
            match memory.find(known, now) {
                Some(index) => now[index].first_run = known.first_run,
                None => absent.push(Work { answer: String::new(), ..known.clone() }),
            }
        }
        absent
    }
}

/// Where a sheet has what. A grader may have added columns, or rows above the header.
struct Columns {
    /// The index of the header among the sheet's rows.
    header: usize,
    work: usize,
    score: Option<usize>,
    answer: usize,
}

impl Columns {
    fn of(sheet: &Sheet) -> Option<Self> {
        let [work, score, _, _, answer] = header();
        sheet.rows.iter().enumerate().find_map(|(header, row)| {
            let column = |title: &Text| {
                row.cells.iter().position(|cell| *cell == title.english || *cell == title.chinese)
            };
            Some(Self {
                header,
                work: column(&work)?,
                score: column(&score),
                answer: column(&answer)?,
            })
        })
    }
}

/// The students of an answer, of whom `-` has none.
fn students_of(typed: &str, roster: &Roster) -> Result<Students, Text> {
    if typed.trim_start_matches('\'').chars().all(|c| DASHES.contains(&c)) {
        return Ok(Students::new());
    }
    // `Lee, Ann` is one name.
    let is_one_name = !roster.called(typed).is_empty()
        && typed.split(COMMAS).any(|part| roster.called(part).is_empty());
    let parts =
        if is_one_name { vec![typed] } else { typed.split(COMMAS).map(str::trim).collect() };
    let mut students = Students::new();
    for part in parts.into_iter().filter(|part| !part.is_empty()) {
        let fitting = roster.called(part);
        if fitting.len() > 1 {
            let names = roster.listed(&fitting);
            return Err(text!(
                "the answer \"{part}\" fits several students ({names}); type the number and the name of one",
                "回答“{part}”对应不止一名学生（{names}）；请填写其中一人的学号和姓名"
            ));
        }
        students.insert(fitting.first().copied().ok_or_else(|| fits_nobody(part))?);
    }
    if students.is_empty() { Err(fits_nobody(typed)) } else { Ok(students) }
}

fn fits_nobody(typed: &str) -> Text {
    text!(
        "the answer \"{typed}\" fits no student of the roster; type a student's number or name, or - if the work does not count",
        "回答“{typed}”与名单上的学生都对不上；请填写学号或姓名，不算数的作业请填 -"
    )
}
