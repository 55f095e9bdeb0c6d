//! Which rows count for each student of the roster, and what must be asked before that is sure.

use super::{Row, best};
use crate::check::outcome::Scores;
use crate::intake::{Likelihood, Owner, Roster};
use crate::support::language::Text;
use crate::support::table::printable;
use crate::text;

/// Each student's scores, unless a question holds them back. Every row in their way gets one.
pub fn scores(rows: &mut [Row], roster: &Roster, warnings: &mut Vec<Text>) -> Vec<Option<Scores>> {
    let mut scores = Vec::new();
    for student in 0..roster.students.len() {
        let mut own: Vec<usize> = (0..rows.len()).collect();
        own.retain(|&index| rows[index].submission.claim.owner == Owner::Student(student));
        name_each_other(rows, &own);
        own.retain(|&index| rows[index].counts);
        let contenders = contenders(rows, &own);
        for &index in &own {
            rows[index].counts = contenders.contains(&index);
        }
        let counted = the_one_that_counts(rows, &contenders, student, roster);
        warnings.extend(counted.and_then(|index| replaced_score(rows, index, &own, roster)));
        let is_held_back = |row: &&Row| rows.iter().any(|other| may_replace(other, row, student));
        let sure = counted.map(|index| &rows[index]).filter(|row| !is_held_back(row));
        scores.push(sure.and_then(|row| row.outcome.scores()));
    }
    scores
}

/// The warning where an answer gives a student other work than that which bears their own name.
fn replaced_score(rows: &[Row], counted: usize, own: &[usize], roster: &Roster) -> Option<Text> {
    let given = Some(&rows[counted]).filter(|row| row.is_given)?;
    let mut others = own.iter().map(|&index| &rows[index]).filter(|row| !row.is_given);
    let replaced = others.find(|row| row.outcome.marked && row.differs_from(given))?;
    let name = given.submission.claim.owner.student(Some(roster))?;
    let name = printable(&name.to_string());
    let [new, old] = [given, replaced].map(|row| printable(&row.submission.origin.work));
    let (now, before) = (given.score()?, replaced.score()?);
    Some(text!(
        "the answer about {new} gives {name} {now}, in place of the {before} of their own {old}",
        "按照对 {new} 的回答，{name} 的成绩是 {now}，取代了该生本人的 {old} 所得的 {before}"
    ))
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
    let has_seen = |answered: usize, other: usize| {
        let decision = rows[answered].decision.as_ref();
        decision.is_some_and(|decision| decision.seen.contains(&rows[other].identity.id))
    };
    let is_put_aside =
        |&index: &usize| own.iter().any(|&by| has_seen(by, index) && !has_seen(index, by));
    let contenders: Vec<usize> = own.iter().copied().filter(|index| !is_put_aside(index)).collect();
    // Answers that put each other aside in a ring all stand, and are asked about.
    if contenders.is_empty() { own } else { contenders }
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
    let is_attempted = answered > 0 || contenders.iter().any(|&index| rows[index].is_telling());
    if !is_a_choice && rows[best].outcome.marked && is_attempted {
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
    // Of separate attempts the best is suggested. Within one hand-in, the best may be a model answer.
    let is_a_rival =
        |row: &Row| matches!(row.submission.likelihood, Likelihood::Tied | Likelihood::Rival);
    let has_rivals = contenders.iter().any(|&index| is_a_rival(&rows[index]));
    let can_suggest = is_a_choice
        && !has_rivals
        && rows[best].is_telling()
        && contenders.iter().all(|&index| rows[index].outcome.marked);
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
        }
        if can_suggest {
            row.suggestion = if index == best { name.to_string() } else { "-".to_owned() };
        }
        row.ask_to_look_at_it();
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

/// Whether work that nobody has yet may well be the student's, and is better than what is surely theirs.
fn may_replace(unsure: &Row, sure: &Row, student: usize) -> bool {
    let claim = &unsure.submission.claim;
    unsure.question.is_some()
        && claim.owner != Owner::Student(student)
        && (claim.likeliest.contains(&student)
            || (claim.likeliest.is_empty() && !claim.is_among_namesakes))
        && claim.owner.may_be(student)
        && unsure.may_be_better_than(sure)
}
