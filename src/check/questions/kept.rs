//! The answers whose work is no longer there. Each keeps its line, and a student whom it names is not
//! left with neither a score nor an open question.

use super::line::Line;
use super::stamp::{Stamp, Standing};
use super::{Question, Row};
use crate::check::outcome::Scores;
use crate::intake::{Owner, Roster, Students};
use crate::support::language::Text;
use crate::text;

pub struct Kept {
    work: String,
    typed: String,
    students: Students,
    stamp: Option<Stamp>,
}

impl Kept {
    /// `None` if the line has no answer.
    pub fn of(line: &Line) -> Option<Self> {
        let mut stamp = line.stamp.clone();
        if let Some(stamp) = &mut stamp {
            stamp.written = Some(line.sums());
            if stamp.standing == Standing::InForce {
                stamp.standing = Standing::Kept;
            }
        }
        Some(Self {
            work: line.work.clone(),
            typed: line.typed.clone(),
            students: line.students.clone()?,
            stamp,
        })
    }

    /// Two files of questions may have the same line.
    pub fn repeats(&self, other: &Self) -> bool {
        (&self.work, &self.typed) == (&other.work, &other.typed)
    }

    /// Whether the answer chose its work over a row that has other marks, and that now counts in its place.
    fn had_put_aside(&self, row: &Row) -> bool {
        let Some(stamp) = &self.stamp else {
            return false;
        };
        let is_answered_later =
            row.decision.as_ref().is_some_and(|later| later.seen.contains(&stamp.work.id));
        let is_known_to_be_equal = stamp.standing != Standing::Disputed
            && (stamp.work.sum == row.identity.sum
                || (stamp.score.is_some() && stamp.score == row.score()));
        stamp.seen.contains(&row.identity.id) && !is_answered_later && !is_known_to_be_equal
    }

    /// Its line, which is open if one of its students waits for it. Such a student has no score meanwhile.
    pub fn question(
        self,
        rows: &[Row],
        scores: &mut [Option<Scores>],
        roster: &Roster,
    ) -> Question {
        let mut waiting = Students::new();
        for &student in &self.students {
            let mut counted = rows
                .iter()
                .filter(|row| row.counts && row.submission.claim.owner == Owner::Student(student));
            let waits = match scores[student] {
                Some(_) => {
                    counted.clone().next().is_some() && counted.all(|row| self.had_put_aside(row))
                }
                None => !rows.iter().any(|row| is_an_open_question_about(row, student)),
            };
            if waits {
                scores[student] = None;
                waiting.insert(student);
            }
        }
        Question {
            text: self.words(&waiting, roster),
            work: self.work,
            row: None,
            suggestion: String::new(),
            answer: self.typed,
            is_open: !waiting.is_empty(),
            waiting,
            stamp: self.stamp,
        }
    }

    fn words(&self, waiting: &Students, roster: &Roster) -> Text {
        let state = if self.stamp.as_ref().is_some_and(|stamp| stamp.standing == Standing::Disputed)
        {
            text!(
                "this answer is kept but not used, since a later one about the same work differs, or it was sorted without its checksum",
                "这个回答予以保留但不采用：对同一份作业后来有不同的回答，或者排序时没有带上校验码"
            )
        } else {
            text!(
                "this work is no longer there; the answer is kept",
                "这份作业已不在本次的文件中；回答予以保留"
            )
        };
        if waiting.is_empty() {
            return state;
        }
        let names = roster.listed(waiting);
        state.followed_by(&text!(
            ". {names} has no score without it: check that work again, give other work to them, or clear this answer",
            "。{names} 因此没有成绩：请把这份作业也一起检查，或把别的作业指定给该生，或清空这个回答"
        ))
    }
}

/// Work that names nobody may be anybody's.
fn is_an_open_question_about(row: &Row, student: usize) -> bool {
    let claim = &row.submission.claim;
    let may_be_theirs = match claim.owner {
        Owner::Student(owner) => owner == student,
        _ => claim.named.is_empty() || claim.named.contains(&student),
    };
    row.question.is_some() && may_be_theirs
}
