//! Reads one file of questions as the grader has saved it.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::line::Line;
use super::stamp::{OldMemory, Stamp};
use super::typed;
use crate::intake::{self, Sheet};
use crate::support::files;
use crate::support::language::Text;
use crate::text;

pub const QUESTIONS: &str = "questions.xlsx";
const MAX_BYTES: u64 = 32 << 20;

/// The titles of the columns. The last is hidden, and holds the [`Stamp`].
pub fn header() -> [Text; 6] {
    [
        text!("work", "作业"),
        text!("score", "得分"),
        text!("question", "问题"),
        text!("suggestion", "建议"),
        text!("answer", "回答"),
        text!("checksum", "校验码"),
    ]
}

/// The names of the files of questions in a folder, in order. `questions-001.xlsx` is written where
/// `questions.xlsx` is open.
pub fn files_of_questions(folder: &Path) -> Vec<String> {
    let mut names = files::names_in(folder);
    names.retain(|name| files::is_a_version_of(name, QUESTIONS) && folder.join(name).is_file());
    names.sort_by_key(|name| (name != QUESTIONS, name.clone()));
    names
}

pub struct QuestionFile {
    pub name: String,
    /// The file as it was read, which shows whether it has been saved since.
    pub bytes: Vec<u8>,
    pub lines: Vec<Line>,
    /// Whether it has columns, sheets or rows above the header that are not ours.
    pub has_additions: bool,
}

impl QuestionFile {
    pub fn read(folder: &Path, name: &str) -> Result<Self> {
        let path = folder.join(name);
        let file = path.display().to_string();
        let failure = text!("cannot read the answers in {file}", "无法读取 {file} 中的回答");
        let bytes = files::read(&path, MAX_BYTES).map_err(|cause| failure.caused_by(&cause))?;
        let sheets =
            intake::sheets_of_a_workbook(&bytes).map_err(|cause| failure.caused_by(&cause))?;
        let Some((sheet, columns)) = sheets.iter().find_map(|s| Some((s, Columns::of(s)?))) else {
            bail!(failure.because(&text!(
                "no row has the titles `work` and `answer`; put them back, or move the file away",
                "找不到“作业”和“回答”这两个表头；请恢复表头，或把该文件移走"
            )));
        };

        let memory = OldMemory::read(folder);
        let mut lines = Vec::new();
        for row in &sheet.rows[columns.header + 1..] {
            let number = row.line;
            let place = text!("{file}, line {number}", "{file} 第 {number} 行");
            let [work, score, _, _, answer, stamp] =
                columns.places.map(|place| place.map_or("", |column| row.cell(column)));
            ensure!(
                answer.is_empty() || !work.is_empty(),
                place.because(&text!(
                    "there is an answer, but no work beside it",
                    "有回答，却没有对应的作业"
                ))
            );
            let stamp = Stamp::parse(stamp).or_else(|| memory.as_ref()?.stamp(work, answer));
            let typed = typed::on_one_line(answer);
            lines.push(Line {
                place,
                work: work.to_owned(),
                score: score.parse().ok(),
                typed,
                students: None,
                stamp,
            });
        }
        let has_other_columns = sheet.rows.iter().any(|row| {
            let mut filled = (0..row.cells.len()).filter(|&column| !row.cell(column).is_empty());
            filled.any(|column| !columns.places.contains(&Some(column)))
        });
        let has_other_sheets = sheets.iter().filter(|sheet| !sheet.rows.is_empty()).count() > 1;
        let has_additions = has_other_columns || has_other_sheets || columns.header > 0;
        Ok(Self { name: name.to_owned(), bytes, lines, has_additions })
    }
}

/// Where a sheet has what. A grader may have added columns, or rows above the header.
struct Columns {
    /// The index of the header among the sheet's rows.
    header: usize,
    /// The column of each title of [`header`].
    places: [Option<usize>; 6],
}

impl Columns {
    fn of(sheet: &Sheet) -> Option<Self> {
        sheet.rows.iter().enumerate().find_map(|(index, row)| {
            let places = header().map(|title| {
                row.cells.iter().position(|cell| *cell == title.english || *cell == title.chinese)
            });
            let [Some(_work), _, _, _, Some(_answer), _] = places else { return None };
            Some(Self { header: index, places })
        })
    }
}
