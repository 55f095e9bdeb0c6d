//! Which rows count for each student of the roster, and what must be asked before that is sure.

use super::{Row, best};
use crate::check::outcome::Scores;
use crate::intake::{Claim, Owner, Roster, Students};
use crate::support::language::Text;
use crate::text;

/// The rows of one hand-in under the owners that the answers give them. Work that is several
/// students' gets a row for each.
pub fn with_owners(rows: Vec<Row>, roster: &Roster) -> Vec<Row> {
    let given_to = rows.iter().find_map(|row| row.decision.as_ref()?.students.first().copied());
    let suggested = best(rows.iter().enumerate().filter(|(_, row)| row.decision.is_none()));
    let mut owned = Vec::new();
    for (index, mut row) in rows.into_iter().enumerate() {
        let is_sure = matches!(row.submission.claim.owner, Owner::Student(_));
        match (row.decision.clone(), given_to) {
            (Some(decision), _) if decision.students.is_empty() => row.counts = false,
            (Some(decision), _) => {
                for student in decision.students {
                    row.submission.claim = Claim::sure(student);
                    owned.push(row.clone());
                }
                continue;
            }
            _ if is_sure => {}
            // An answer about one pair says whose the hand-in is.
            (None, Some(student)) => row.submission.claim = Claim::sure(student),
            (None, None) => ask_whose_it_is(&mut row, Some(index) == suggested, roster),
        }
        owned.push(row);
    }
    owned
}

fn ask_whose_it_is(row: &mut Row, is_the_best_pair: bool, roster: &Roster) {
    let Claim { doubt, likeliest, .. } = row.submission.claim.clone();
    let why = doubt.unwrap_or(text!(
        "its path names no student of the roster",
        "其路径中没有名单上的学号或姓名"
    ));
    row.ask(text!("Whose is it? This is asked because ", "这是谁的作业？").followed_by(&why));
    if let Some(why) = row.why_unmarked() {
        row.ask(why);
    }
    if is_the_best_pair && likeliest.len() == 1 {
        row.suggestion = roster.listed(&likeliest);
    }
}

/// The sure scores of each student. Every row that stands in their way gets a question.
pub fn scores(rows: &mut [Row], roster: &Roster) -> Vec<Option<Scores>> {
    let mut scores = Vec::new();
    for student in 0..roster.students.len() {
        let mut own: Vec<usize> = (0..rows.len()).collect();
        own.retain(|&index| rows[index].submission.claim.owner == Owner::Student(student));
        name_each_other(rows, &own);
        own.retain(|&index| rows[index].counts);
        let contenders = contenders(rows, &own);
        for index in own {
            rows[index].counts = contenders.contains(&index);
        }
        let counted = the_one_that_counts(rows, &contenders, student, roster);
        let is_held_back = |row: &&Row| rows.iter().any(|other| may_replace(other, row, student));
        let sure = counted.map(|index| &rows[index]).filter(|row| !is_held_back(row));
        scores.push(sure.and_then(|row| row.outcome.scores()));
    }
    scores
}

fn name_each_other(rows: &mut [Row], own: &[usize]) {
    for &index in own {
        let others = own.iter().filter(|&&other| other != index);
        rows[index].submission.origin.see_also =
            others.map(|&other| rows[other].submission.name.clone()).collect();
    }
}

/// The rows of a student that may be the one that counts: all that the latest answers name, and
/// whatever is new since then.
fn contenders(rows: &[Row], own: &[usize]) -> Vec<usize> {
    let mut own = own.to_vec();
    // A report by itself never stands against shaders.
    if own.iter().any(|&index| !rows[index].submission.lacks_a_shader) {
        own.retain(|&index| !rows[index].submission.lacks_a_shader);
    }
    let answered_after =
        |index: &usize| rows[*index].decision.as_ref().map(|decision| decision.after_run);
    if let Some(latest) = own.iter().filter_map(answered_after).max() {
        own.retain(|index| match answered_after(index) {
            Some(run) => run == latest,
            None => rows[*index].first_run > latest,
        });
    }
    own
}

/// The contender whose marks are the student's, unless a person must choose.
fn the_one_that_counts(
    rows: &mut [Row],
    contenders: &[usize],
    student: usize,
    roster: &Roster,
) -> Option<usize> {
    let best = best(contenders.iter().map(|&index| (index, &rows[index])))?;
    let answered = contenders.iter().filter(|&&index| rows[index].decision.is_some()).count();
    let is_a_choice = contenders.iter().any(|&index| rows[index].differs_from(&rows[best]));
    if !is_a_choice && rows[best].outcome.marked {
        return Some(best);
    }

    let name = &roster.students[student];
    let answers_differ = contenders.iter().any(|&a| {
        contenders.iter().any(|&b| {
            rows[a].decision.is_some()
                && rows[b].decision.is_some()
                && rows[a].differs_from(&rows[b])
        })
    });
    for &index in contenders {
        let row = &mut rows[index];
        if row.decision.is_some() {
            if answers_differ {
                row.ask(text!(
                    "Several answers give {name} different marks; put - beside those that do not count",
                    "有多个回答都指定给 {name}，成绩却不同；请在不算数的一行填 -"
                ));
            }
            continue;
        }
        if is_a_choice {
            row.ask(which_counts(&name.to_string(), answered > 0));
            row.suggestion = if index == best { name.to_string() } else { "-".to_owned() };
        }
        if let Some(why) = row.why_unmarked() {
            row.ask(why);
        }
    }
    None
}

fn which_counts(name: &str, is_new: bool) -> Text {
    if is_new {
        text!(
            "Which work of {name} counts? This one is new since the answer, and has other marks",
            "{name} 的作业以哪一份为准？这一份是上次回答之后新交的，成绩不同"
        )
    } else {
        text!(
            "Which work of {name} counts? There are several, with different marks",
            "{name} 的作业以哪一份为准？该生交了多份，成绩不同"
        )
    }
}

/// Whether work that nobody has yet is probably the student's, and better than what is surely theirs.
fn may_replace(unsure: &Row, sure: &Row, student: usize) -> bool {
    let claim = &unsure.submission.claim;
    unsure.question.is_some()
        && claim.owner != Owner::Student(student)
        && claim.likeliest == Students::from([student])
        && claim.owner.may_be(student)
        && unsure.may_be_better_than(sure)
}
