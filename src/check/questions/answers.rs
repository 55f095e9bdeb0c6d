//! Gives each of the grader's answers to its work. An answer lives on its line, and nowhere else.

use std::path::Path;

use anyhow::{Result, bail};

use super::sheet::{Line, QuestionFile, files_of_questions};
use super::stamp::Stamp;
use super::{Decision, Question, Row, earlier, typed};
use crate::intake::Roster;
use crate::support::language::Text;
use crate::support::table::printable;
use crate::text;

#[derive(Default)]
pub struct Answers {
    pub files: Vec<QuestionFile>,
    pub warnings: Vec<Text>,
}

/// A work's path as its cell has it.
fn in_a_cell(work: &str) -> String {
    printable(work).trim().to_owned()
}

/// Whether a row's work lies at the path that a cell has.
fn is_at(row: &Row, path: &str) -> bool {
    in_a_cell(&row.submission.origin.work) == path
}

impl Line {
    fn sum(&self) -> Option<u32> {
        self.stamp.as_ref().map(|stamp| stamp.work.sum)
    }

    /// Its work's path, without the checksum that follows where other shaders have taken that.
    fn path(&self) -> &str {
        let suffix = self.sum().map(|sum| format!(" [{sum:08x}]")).unwrap_or_default();
        self.work.strip_suffix(&suffix).unwrap_or(&self.work)
    }

    /// Whether it is about this row at its very path. Without a stamp, only the score can tell.
    fn is_about(&self, row: &Row) -> bool {
        is_at(row, self.path())
            && match self.sum() {
                Some(sum) => sum == row.identity.sum,
                None => self.score.is_none() || self.score == row.score(),
            }
    }

    /// Whether it is about this row in a download that had another name.
    ///
    /// A student's own zip is a download too, and a classmate's may hold the same shaders. So both
    /// names must mention the same students, unless the new one mentions just those of the answer.
    fn was_about(&self, row: &Row, roster: &Roster) -> bool {
        let within = in_a_cell(&row.submission.work_in_input);
        let work = in_a_cell(&row.submission.origin.work);
        let has_its_stamp = self.stamp.as_ref().is_some_and(|stamp| stamp.work == row.identity);
        let (true, Some(old), Some(new)) =
            (has_its_stamp, download_of(self.path(), &within), download_of(&work, &within))
        else {
            return false;
        };
        let [before, now] = [old, new].map(|download| roster.mentioned_in_path(download));
        before == now || (!now.is_empty() && typed::students_of(&self.typed, roster) == Ok(now))
    }
}

/// What stands in a path before its part `within` the download.
fn download_of<'a>(path: &'a str, within: &str) -> Option<&'a str> {
    path.strip_suffix(within).filter(|start| start.is_empty() || start.ends_with(['/', '\\']))
}

/// Adds to the error about a file of questions where its last copy is.
fn with_the_way_out(error: &anyhow::Error, out: &Path) -> Text {
    let error = Text::of_error(error);
    let Some(copy) = earlier::last_copy(out, |_| true) else {
        return error;
    };
    let copy = copy.display();
    error.followed_by(&text!(
        ". The last copy is {copy}, which lacks what was typed since the last run",
        "。最近的副本是 {copy}，其中没有上次运行之后填写的内容"
    ))
}

impl Answers {
    /// Fails, naming the line, unless every answer in the folder is clear.
    pub fn read(out: &Path, roster: &Roster) -> Result<Self> {
        let mut answers = Self::default();
        for name in files_of_questions(out) {
            let file = QuestionFile::read(out, &name);
            answers.files.push(file.map_err(|error| with_the_way_out(&error, out))?);
        }
        let mut read = Vec::new();
        for line in answers.lines().filter(|line| !line.typed.is_empty()) {
            let students =
                typed::students_of(&line.typed, roster).map_err(|why| line.place.because(&why))?;
            let disagrees = |(other, theirs): &&(&Line, _)| {
                (other.path(), other.sum()) == (line.path(), line.sum()) && *theirs != students
            };
            if let Some((other, _)) = read.iter().find(disagrees) {
                bail!(Text::from_fn(|language| {
                    let [here, there] = [line, other].map(|line| language.of(&line.place));
                    text!(
                        language,
                        "{here}: the answer differs from that about the same work in {there}; delete one of them",
                        "{here}：这个回答与 {there}对同一份作业的回答不同；请删去其中一个"
                    )
                }));
            }
            read.push((line, students));
        }

        let has_a_typed_score = |line: &&Line| {
            line.score.is_some()
                && line.stamp.as_ref().is_some_and(|stamp| stamp.score != line.score)
        };
        let ignored = text!(
            "the score that was typed there is ignored; this file takes answers alone",
            "在这里填写的分数不会生效；此文件只接受回答"
        );
        answers.warnings = answers
            .lines()
            .filter(has_a_typed_score)
            .map(|line| line.place.because(&ignored))
            .collect();
        Ok(answers)
    }

    fn lines(&self) -> impl Iterator<Item = &Line> + Clone {
        self.files.iter().flat_map(|file| &file.lines)
    }

    /// The row that a line is about, unless that work is no longer there.
    fn row_of(&self, line: &Line, rows: &[&mut Row], roster: &Roster) -> Option<usize> {
        if let Some(index) = rows.iter().position(|row| line.is_about(row)) {
            return Some(index);
        }
        // Its path is still there, so nothing was renamed. The checksum may be another line's, if
        // the visible columns were sorted without it.
        if rows.iter().any(|row| is_at(row, line.path())) {
            return None;
        }
        let mut moved = (0..rows.len()).filter(|&index| {
            line.was_about(rows[index], roster)
                && !self.lines().any(|other| other.is_about(rows[index]))
        });
        let first = moved.next()?;
        if moved.next().is_some() { None } else { Some(first) }
    }

    /// Gives each row its answer, and returns the answers about work that is no longer there. The
    /// lines are then known by the work of their questions.
    pub fn attach(&mut self, hand_ins: &mut [Vec<Row>], roster: &Roster) -> Vec<Question> {
        let mut rows: Vec<&mut Row> = hand_ins.iter_mut().flatten().collect();
        let found: Vec<Option<usize>> =
            self.lines().map(|line| self.row_of(line, &rows, roster)).collect();
        // Where a line has no stamp, the lines alone tell what the grader has seen.
        let listed: Vec<_> = found.iter().flatten().map(|&index| rows[index].identity.id).collect();

        let mut gone: Vec<Question> = Vec::new();
        let lines = self.files.iter_mut().flat_map(|file| &mut file.lines);
        for (line, found) in lines.zip(found) {
            line.work = match found {
                Some(index) => rows[index].submission.origin.work.clone(),
                None if rows.iter().any(|row| is_at(row, &line.work)) => {
                    format!("{} [{:08x}]", line.work, line.sum().unwrap_or_default())
                }
                None => line.work.clone(),
            };
            let (false, Ok(students)) =
                (line.typed.is_empty(), typed::students_of(&line.typed, roster))
            else {
                continue;
            };
            if let Some(index) = found {
                let seen = match &line.stamp {
                    Some(Stamp { seen, .. }) => seen.clone(),
                    None => listed.iter().copied().collect(),
                };
                rows[index].decision = Some(Decision { typed: line.typed.clone(), students, seen });
            } else if gone
                .iter()
                .all(|kept| (&kept.work, &kept.answer) != (&line.work, &line.typed))
            {
                gone.push(Question::about_lost_work(line));
            }
        }
        gone
    }

    /// Whether a file already has all that a question's line would say.
    pub fn has_line(&self, file: &str, work: &str, answer: &str) -> bool {
        let mut lines = self.files.iter().filter(|f| f.name == file).flat_map(|f| &f.lines);
        lines.any(|line| line.work == work && (answer.is_empty() || line.typed == answer))
    }
}

impl Question {
    fn about_lost_work(line: &Line) -> Self {
        Self {
            work: line.work.clone(),
            row: None,
            text: text!(
                "this work is no longer there; the answer is kept",
                "这份作业已不在本次的文件中；回答予以保留"
            ),
            suggestion: String::new(),
            answer: line.typed.clone(),
            is_open: false,
            stamp: line.stamp.clone().map(|stamp| Stamp { score: None, ..stamp }),
        }
    }
}
