//! Puts a run's questions into `questions.xlsx`, so that each answer stays in one place. The file is
//! replaced in one step, and one that is open keeps its lines to itself.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::marks::{Marks, QuestionLine};
use super::publish::Published;
use crate::check::questions::{self, Answers, QUESTIONS, earlier, files_of_questions};
use crate::support::files;
use crate::support::language::{Language, Text};
use crate::support::table::{Cell, Table};
use crate::support::xlsx::{self, LongText};
use crate::text;

/// `kept` is the folder that has a copy of each file that was read.
pub fn replace(
    out: &Path,
    kept: Option<&Path>,
    marks: &Marks,
    answers: &Answers,
    published: &mut Published,
) -> Result<()> {
    let existing = files_of_questions(out);
    if existing.is_empty() {
        published.warnings.extend(where_the_last_answers_are(out));
    }
    let mut open = existing.clone();
    open.retain(|name| is_in_use(out, name, answers));
    let mut written = None;
    while let Some(file) = next_file(marks, answers, &open) {
        if try_to_write(out, &file, marks.language)? {
            written = Some(file.name);
            break;
        }
        open.push(file.name);
    }

    for name in existing {
        // Its lines are in the other files now.
        let is_needless = !open.contains(&name) && written.as_ref() != Some(&name);
        if is_needless && fs::remove_file(out.join(&name)).is_err() {
            open.push(name);
        }
    }
    for file in answers.files.iter().filter(|file| file.has_additions && !open.contains(&file.name))
    {
        published.warnings.extend(kept.map(|kept| lost_additions(&file.name, kept)));
    }
    for name in &open {
        published.warnings.push(left_alone(out, name, written.as_deref()));
    }
    published.questions = open.iter().chain(&written).map(|name| out.join(name)).collect();
    Ok(())
}

/// A file of questions that is yet to be written.
struct NewFile<'a> {
    name: String,
    lines: Vec<&'a QuestionLine>,
}

/// The lines that the `open` files lack, under the first name that is not among them. Only
/// `questions.xlsx` itself is written with no lines.
fn next_file<'a>(marks: &'a Marks, answers: &Answers, open: &[String]) -> Option<NewFile<'a>> {
    let mut names = (0..).map(|number| files::numbered(QUESTIONS, number));
    let name = names.find(|name| !open.contains(name))?;
    let mut lines: Vec<&QuestionLine> = marks.questions.iter().collect();
    lines.retain(|line| !open.iter().any(|file| answers.has_line(file, &line.work, &line.answer)));
    if lines.is_empty() && name != QUESTIONS { None } else { Some(NewFile { name, lines }) }
}

/// Returns false if a file of that name cannot be replaced, which counts as open.
fn try_to_write(out: &Path, file: &NewFile, language: Language) -> Result<bool> {
    let path = out.join(&file.name);
    match files::write(&path, &workbook(&file.lines, language)?) {
        Ok(()) => Ok(true),
        Err(_) if path.exists() => Ok(false),
        Err(error) => Err(error),
    }
}

/// Whether a program has it open, or has saved it since its answers were read.
fn is_in_use(out: &Path, name: &str, answers: &Answers) -> bool {
    let path = out.join(name);
    let bytes = fs::read(&path).unwrap_or_default();
    let is_as_read = answers.files.iter().any(|file| file.name == name && file.bytes == bytes);
    !is_as_read || files::lock_beside(&path).is_some()
}

fn workbook(lines: &[&QuestionLine], language: Language) -> Result<Vec<u8>> {
    let mut rows = Vec::new();
    for line in lines {
        rows.push(vec![
            Cell::text(&line.work),
            Cell::number(line.score, 1),
            Cell::text(&line.question),
            Cell::text(&line.suggestion),
            Cell::text(&line.answer),
            Cell::text(&line.stamp),
        ]);
    }
    let header: Vec<String> = questions::header().iter().map(|title| language.of(title)).collect();
    let stamps = header.len() - 1;
    let name = text!(language, "Questions", "待确认");
    xlsx::workbook(&Table { header, rows }, &name, LongText::Wrapped, stamps)
}

fn where_the_last_answers_are(out: &Path) -> Option<Text> {
    let last =
        earlier::last_copy(out, |file| file.lines.iter().any(|line| !line.typed.is_empty()))?;
    let [missing, last] = [out.join(QUESTIONS), last].map(|path| path.display().to_string());
    Some(text!(
        "{missing} was missing, so this run has no answers; the last ones are in {last}: copy that file over it, and run again",
        "{missing} 不见了，本次运行没有用到任何回答；最近的回答在 {last} 中：请用它覆盖前者，再运行一次"
    ))
}

fn lost_additions(name: &str, kept: &Path) -> Text {
    let copy = kept.join(name).display().to_string();
    text!(
        "{name} had columns or sheets of your own, and the new one has only your answers; the rest is in {copy}",
        "{name} 中有你自己添加的列或工作表，新文件只保留了回答；其余内容见 {copy}"
    )
}

fn left_alone(out: &Path, name: &str, written: Option<&str>) -> Text {
    let path = out.join(name);
    let file = path.display();
    let mut parts = vec![text!(
        "{file} is open or in use, and was left as it is; what is not saved in it was not read",
        "{file} 正在使用中，保持原样；其中尚未保存的内容没有读到"
    )];
    if let Some(other) = written.map(|name| out.join(name).display().to_string()) {
        parts.push(text!(
            "the questions that it lacks are in {other}",
            "它没有列出的问题在 {other} 中"
        ));
    }
    if let Some(lock) = files::lock_beside(&path).map(|lock| lock.display().to_string()) {
        parts.push(text!(
            "if no program has it open, delete {lock}",
            "如果它并没有打开，请删除 {lock}"
        ));
    }
    Text::list(&parts)
}
