//! Reads the grader's answers, and gives each to its work. An answer lives on its line, and nowhere else.
//!
//! 1. An answer holds at its own path, for the same contents.
//! 2. It follows a rename only within a class's download, and only if all the lines in force about
//!    those contents agree. Anywhere else it is only a [suggestion](super::elsewhere).
//! 3. An answer whose work has gone is [kept](super::kept), and may be an open question.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Result, bail};

use super::kept::Kept;
use super::line::{Line, is_at};
use super::sheet::{QuestionFile, files_of_questions};
use super::stamp::{Standing, WorkId};
use super::{Decision, Row, earlier, elsewhere, typed};
use crate::intake::{Owner, Roster};
use crate::support::language::Text;
use crate::text;

#[derive(Default)]
pub struct Answers {
    pub files: Vec<QuestionFile>,
    pub warnings: Vec<Text>,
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
        let mut files = Vec::new();
        for name in files_of_questions(out) {
            let file = QuestionFile::read(out, &name);
            files.push(file.map_err(|error| with_the_way_out(&error, out))?);
        }
        Self::of_files(files, roster)
    }

    pub(super) fn of_files(mut files: Vec<QuestionFile>, roster: &Roster) -> Result<Self> {
        for line in files.iter_mut().flat_map(|file| &mut file.lines) {
            if !line.typed.is_empty() {
                let students = typed::students_of(&line.typed, roster);
                line.students = Some(students.map_err(|why| line.place.because(&why))?);
            }
        }
        let lines: Vec<&Line> = files.iter().flat_map(|file| &file.lines).collect();
        ensure_no_work_has_two_answers(&lines)?;

        let has_a_typed_score = |line: &&&Line| {
            line.score.is_some()
                && line.stamp.as_ref().is_some_and(|stamp| stamp.score != line.score)
        };
        let ignored = text!(
            "the score that was typed there is ignored; this file takes answers alone",
            "在这里填写的分数不会生效；此文件只接受回答"
        );
        let warnings = lines
            .iter()
            .filter(has_a_typed_score)
            .map(|line| line.place.because(&ignored))
            .collect();
        Ok(Self { files, warnings })
    }

    /// Gives each row its answer, and returns the answers that no row has. The lines are then known by
    /// the work of their questions.
    pub fn attach(&mut self, hand_ins: &mut [Vec<Row>]) -> Vec<Kept> {
        let classes = class_downloads(hand_ins);
        let mut rows: Vec<&mut Row> = hand_ins.iter_mut().flatten().collect();
        for row in &mut rows {
            row.is_in_a_class = row.submission.input.is_some_and(|input| classes.contains(&input));
        }
        let mut lines: Vec<&mut Line> =
            self.files.iter_mut().flat_map(|file| &mut file.lines).collect();
        for line in &mut lines {
            if line.has_anothers_stamp() {
                line.disown_the_stamp(&rows);
            }
            line.migrate(&rows);
        }
        dispute_what_is_overruled(&mut lines);

        let found: Vec<Option<usize>> =
            lines.iter().map(|line| row_of(line, &lines, &rows)).collect();
        // Where a line has no stamp, the lines alone tell what the grader has seen.
        let listed: BTreeSet<WorkId> =
            found.iter().flatten().map(|&index| rows[index].identity.id).collect();
        let answered = lines.iter().filter(|line| line.students.is_some());
        let answered: BTreeSet<WorkId> =
            answered.filter_map(|line| Some(line.identity()?.id)).collect();
        for (line, &index) in lines.iter().zip(&found) {
            let (Some(index), Some(students)) = (index, line.students.clone()) else { continue };
            let mut seen = line.stamp.as_ref().map_or(listed.clone(), |stamp| stamp.seen.clone());
            // An answer that has just been typed is no older than any other.
            if line.is_edited() == Some(true) {
                seen.extend(&answered);
            }
            rows[index].decision = Some(Decision { typed: line.typed.clone(), students, seen });
        }
        elsewhere::note(&mut rows, &lines, &found);

        let mut kept: Vec<Kept> = Vec::new();
        for (line, found) in lines.into_iter().zip(found) {
            if let Some(index) = found {
                line.work.clone_from(&rows[index].submission.origin.work);
                continue;
            }
            let at_its_path = rows.iter().find(|row| is_at(row, line.path()));
            let is_settled = line.standing() == Standing::Disputed
                && at_its_path.is_some_and(|row| row.decision.is_some());
            if at_its_path.is_some() {
                line.work = format!("{} [{:08x}]", line.path(), line.sum().unwrap_or_default());
            }
            if let Some(answer) = Kept::of(line)
                && !is_settled
                && !kept.iter().any(|other| other.repeats(&answer))
            {
                kept.push(answer);
            }
        }
        kept
    }

    /// Whether a file already has all that a question's line would say.
    pub fn has_line(&self, file: &str, work: &str, answer: &str) -> bool {
        let mut lines = self.files.iter().filter(|f| f.name == file).flat_map(|f| &f.lines);
        lines.any(|line| line.work == work && (answer.is_empty() || line.typed == answer))
    }
}

fn ensure_no_work_has_two_answers(lines: &[&Line]) -> Result<()> {
    let mut answered = lines.to_vec();
    answered.retain(|line| {
        line.students.is_some()
            && line.standing() != Standing::Disputed
            && !line.has_anothers_stamp()
    });
    for (index, line) in answered.iter().enumerate() {
        let disagrees = |other: &&&Line| {
            (other.path(), other.sum()) == (line.path(), line.sum())
                && other.students != line.students
        };
        if let Some(other) = answered[..index].iter().find(disagrees) {
            bail!(Text::from_fn(|language| {
                let [here, there] = [line, other].map(|line| language.of(&line.place));
                text!(
                    language,
                    "{here}: the answer differs from that about the same work in {there}; delete one of them",
                    "{here}：这个回答与 {there}对同一份作业的回答不同；请删去其中一个"
                )
            }));
        }
    }
    Ok(())
}

/// The inputs that hold several hand-ins. One student's zip with two attempts in it is not among them.
fn class_downloads(hand_ins: &[Vec<Row>]) -> BTreeSet<usize> {
    let mut first_owners: BTreeMap<usize, &Owner> = BTreeMap::new();
    let mut classes = BTreeSet::new();
    for Row { submission, .. } in hand_ins.iter().filter_map(|rows| rows.first()) {
        let (Some(input), owner) = (submission.input, &submission.claim.owner) else { continue };
        if first_owners
            .insert(input, owner)
            .is_some_and(|other| other != owner || *owner == Owner::Unknown)
        {
            classes.insert(input);
        }
    }
    classes
}

fn dispute_what_is_overruled(lines: &mut [&mut Line]) {
    let overruled: Vec<bool> = lines.iter().map(|line| is_overruled(line, lines)).collect();
    for (line, is_overruled) in lines.iter_mut().zip(overruled) {
        if is_overruled {
            line.dispute();
        }
    }
}

/// Whether, while its work was away, another answer about the same contents was typed or cleared.
fn is_overruled(line: &Line, lines: &[&mut Line]) -> bool {
    let is_later = |other: &Line| other.is_edited().unwrap_or(other.students.is_some());
    line.standing() == Standing::Kept
        && line.is_edited() != Some(true)
        && lines.iter().any(|other| {
            other.sum() == line.sum()
                && other.students != line.students
                && other.path() != line.path()
                && is_later(other)
        })
}

/// The row that a line is about, at its own path or in a download that was renamed.
fn row_of(line: &Line, lines: &[&mut Line], rows: &[&mut Row]) -> Option<usize> {
    if let Some(index) = rows.iter().position(|row| line.is_about(row)) {
        return Some(index);
    }
    let mut in_force = lines.iter().filter(|other| other.standing() == Standing::InForce);
    // Equal shaders that are somebody else's hand-in have a say only once they have an answer.
    let is_contradicted = in_force.any(|other| {
        let has_a_say = other.identity() == line.identity()
            || (other.sum() == line.sum() && other.students.is_some());
        has_a_say && other.students != line.students
    });
    if line.standing() != Standing::InForce || is_contradicted {
        return None;
    }
    let mut renamed = (0..rows.len()).filter(|&index| is_renamed(line, rows[index], lines, rows));
    let first = renamed.next()?;
    if renamed.next().is_some() { None } else { Some(first) }
}

/// Whether the row is the line's work in a class's download that has another name now.
fn is_renamed(line: &Line, row: &Row, lines: &[&mut Line], rows: &[&mut Row]) -> bool {
    if !row.is_in_a_class || line.identity() != Some(row.identity) {
        return false;
    }
    let old_name_has_gone = line.download_around(row).is_some_and(|old| {
        let is_within = |row: &&mut Row| {
            row.submission.origin.work == format!("{old}{}", row.submission.work_in_input)
        };
        !rows.iter().any(is_within)
    });
    old_name_has_gone && !lines.iter().any(|other| other.is_about(row))
}
