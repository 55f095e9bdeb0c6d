//! An answer that was given about the same contents at another path. It does not hold here, but it
//! may have been meant to, so it becomes the suggestion of an open question.

use super::Row;
use super::line::{Line, is_at};
use super::stamp::Standing;
use crate::check::outcome::Scores;
use crate::intake::{Owner, Students};
use crate::support::language::Text;
use crate::text;

#[derive(Clone)]
pub struct AnswerElsewhere {
    why: Text,
    /// The answer and its students, unless there are several that differ, or it cannot be trusted.
    suggestion: Option<(String, Students)>,
    /// Whether it gave a student work that is gone. It may then overturn an answer that puts this aside.
    is_a_lost_choice: bool,
}

/// Tells each row that has no answer of those that may have been meant for it. `found` has the row
/// that each line is about.
pub fn note(rows: &mut [&mut Row], lines: &[&mut Line], found: &[Option<usize>]) {
    for index in 0..rows.len() {
        let row = &*rows[index];
        if row.decision.is_some() {
            continue;
        }
        let mut related: Vec<&Line> = Vec::new();
        let mut is_lost = false;
        for (line, &own_row) in lines.iter().zip(found).filter(|(line, _)| line.students.is_some())
        {
            if may_be_meant_for(line, own_row.map(|own| &*rows[own]), row) {
                related.push(line);
                is_lost |= own_row.is_none();
            }
        }
        // The nearest come first: those about the same place in a download, and then the latest.
        let distance = |line: &Line| (line.identity() != Some(row.identity), line.standing() as u8);
        related.sort_by_key(|line| distance(line));
        let Some(&nearest) = related.first() else { continue };
        let is_contradicted = related
            .iter()
            .any(|line| distance(line) == distance(nearest) && line.students != nearest.students);
        let is_trusted = nearest.standing() != Standing::Disputed && !is_contradicted;
        let suggestion = nearest.students.clone().filter(|_| is_trusted);
        rows[index].elsewhere = Some(AnswerElsewhere {
            is_a_lost_choice: is_lost
                && nearest.students.as_ref().is_some_and(|students| !students.is_empty()),
            why: why_it_is_asked(nearest),
            suggestion: suggestion.map(|students| (nearest.typed.clone(), students)),
        });
    }
}

/// `own_row` is the work that the line's answer holds for, if that is still there.
fn may_be_meant_for(line: &Line, own_row: Option<&Row>, row: &Row) -> bool {
    let Some(stamp) = &line.stamp else {
        return false;
    };
    let is_at_its_place =
        is_at(row, line.path()) || (row.is_in_a_class && line.download_around(row).is_some());
    if stamp.standing == Standing::Disputed && is_at_its_place {
        return true;
    }
    match own_row {
        // The same hand-in, in a second download of the class.
        Some(own) => stamp.work == row.identity && own.is_in_a_class && row.is_in_a_class,
        None if stamp.work == row.identity => true,
        // Equal shaders that were there beside it are somebody's copy, and not it under a new name.
        None => {
            stamp.work.sum == row.identity.sum
                && row.submission.answer.is_ok()
                && !stamp.seen.contains(&row.identity.id)
        }
    }
}

fn why_it_is_asked(line: &Line) -> Text {
    let (path, typed) = (line.path(), &line.typed);
    if line.standing() == Standing::Disputed {
        return text!(
            "the answer \"{typed}\" beside {path} is not used; answer again here",
            "{path} 旁的回答“{typed}”没有采用；请在这一行重新回答"
        );
    }
    text!(
        "the same work was answered \"{typed}\" as {path}, and an answer holds only where it was given; answer here too",
        "内容相同的 {path} 曾回答为“{typed}”，但回答只对原来的路径有效；请在这一行也作回答"
    )
}

/// Asks about each row that has such an answer, unless that would change nothing.
/// The score of a student whose work is asked about is taken back.
pub fn ask(rows: &mut [Row], scores: &mut [Option<Scores>]) {
    for row in rows {
        let Some(AnswerElsewhere { why, suggestion, is_a_lost_choice }) = row.elsewhere.take()
        else {
            continue;
        };
        if !row.counts && !is_a_lost_choice {
            continue;
        }
        if let Owner::Student(student) = row.submission.claim.owner {
            let agrees =
                suggestion.as_ref().is_some_and(|(_, students)| students.iter().eq([&student]));
            if agrees && row.counts && row.question.is_none() {
                continue;
            }
            scores[student] = None;
        }
        row.counts = true;
        row.ask(why);
        row.suggestion = suggestion.map(|(typed, _)| typed).unwrap_or_default();
    }
}
