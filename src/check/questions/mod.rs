//! Decides which marks are sure, and asks the grader about the rest.
//!
//! [`sheet`] and [`typed`] read what the grader has saved, [`stamp`] knows which work a [`line`] was about,
//! and [`answers`] gives it to that. [`hand_in`] keeps the pairs of shaders that matter, [`owners`]
//! asks whose they are, and [`students`] says which count for whom. [`elsewhere`] and [`kept`] ask about
//! the answers that no work has got.

mod answers;
pub mod earlier;
mod elsewhere;
mod hand_in;
mod kept;
mod line;
mod owners;
mod sheet;
mod stamp;
mod students;
mod typed;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use answers::Answers;
use elsewhere::AnswerElsewhere;
use kept::Kept;
pub use sheet::{QUESTIONS, files_of_questions, header};
use stamp::{CellSums, Identity, Stamp, Standing, WorkId};
use tempfile::TempDir;

use super::outcome::{Outcome, Scores};
use crate::intake::{self, Roster, Students, Submission};
use crate::support::language::Text;
use crate::text;

/// What the grader has answered about one piece of work.
#[derive(Clone)]
pub struct Decision {
    pub typed: String,
    /// Whose it is. With nobody in it, the work does not count.
    pub students: Students,
    /// The work over which it prevails.
    seen: BTreeSet<WorkId>,
}

/// A submission that has been marked.
#[derive(Clone)]
pub struct Row {
    pub submission: Submission,
    pub outcome: Outcome,
    /// The folder that has the pictures of its modes.
    pub pictures: Arc<TempDir>,
    pub decision: Option<Decision>,
    /// If it has no answer itself, one that may have been meant for it.
    elsewhere: Option<AnswerElsewhere>,
    identity: Identity,
    /// Whether it lies in an input that holds several hand-ins.
    is_in_a_class: bool,
    /// Whether its 0 may only mean that the real work was not found.
    is_no_attempt: bool,
    /// Whether it is its student's only by an answer, and not by its path.
    is_given: bool,
    /// Whether it may be the student's mark. An answer can put it aside.
    pub counts: bool,
    /// Why its score is not final.
    pub question: Option<Text>,
    suggestion: String,
}

/// One line of `questions.xlsx`.
pub struct Question {
    pub work: String,
    /// The index of its row, unless the work is no longer there.
    pub row: Option<usize>,
    pub text: Text,
    pub suggestion: String,
    pub answer: String,
    pub is_open: bool,
    /// The students who have no score because its work is no longer there.
    pub waiting: Students,
    pub stamp: Option<Stamp>,
}

pub struct Settled {
    pub rows: Vec<Row>,
    /// The open ones come first.
    pub questions: Vec<Question>,
    /// For each student of the roster, the scores that no question holds back.
    pub scores: Vec<Option<Scores>>,
    /// Each score that an answer about other work has replaced.
    pub warnings: Vec<Text>,
}

impl Row {
    pub fn new(mut submission: Submission, outcome: Outcome, pictures: TempDir) -> Self {
        let is_no_attempt = outcome.scores().is_some_and(|scores| scores.plain == 0.0)
            && submission
                .answer
                .as_ref()
                .is_ok_and(|answer| intake::is_no_attempt(&answer.fragment));
        if is_no_attempt {
            submission.passed_over.push(text!(
                "the shader that was marked looks like the unfilled handout or another lab's",
                "所批改的着色器像是未填写的模板，或属于其他实验"
            ));
        }
        Self {
            is_no_attempt,
            identity: Identity::of(&submission),
            submission,
            outcome,
            pictures: Arc::new(pictures),
            decision: None,
            elsewhere: None,
            is_in_a_class: false,
            is_given: false,
            counts: true,
            question: None,
            suggestion: String::new(),
        }
    }

    fn score(&self) -> Option<f64> {
        self.outcome.scores().map(|scores| scores.plain)
    }

    /// Whether it has a higher score than `other`, or might if it could be marked.
    fn may_be_better_than(&self, other: &Self) -> bool {
        match (self.outcome.scores(), other.outcome.scores()) {
            (Some(own), Some(theirs)) => {
                own.plain > theirs.plain || own.follow_through > theirs.follow_through
            }
            (None, Some(_)) => !self.submission.lacks_a_shader && !other.outcome.passes(),
            (own, None) => own.is_some(),
        }
    }

    /// Whether it matters which of the two counts.
    fn differs_from(&self, other: &Self) -> bool {
        match (self.outcome.marked, other.outcome.marked) {
            (true, true) => self.outcome.scores() != other.outcome.scores(),
            (false, _) => self.may_be_better_than(other),
            (true, false) => other.may_be_better_than(self),
        }
    }

    fn why_unmarked(&self) -> Option<Text> {
        let first_line = self.outcome.brief_message()?;
        if self.outcome.marked {
            return None;
        }
        Some(text!("not marked", "未评分").because(&Text::literal(first_line)))
    }

    /// Whether its score says how good the student's work is, so that a suggestion can rest on it.
    fn is_telling(&self) -> bool {
        self.outcome.marked && !self.is_no_attempt
    }

    /// Adds what else a person must know before they let it count.
    fn ask_to_look_at_it(&mut self) {
        if let Some(why) = self.why_unmarked() {
            self.ask(why);
        } else if self.is_no_attempt {
            self.ask(text!(
                "no attempt at this lab was found: the shader looks like the unfilled handout or another lab's. \
                 Look for the real one, in main.cpp for example; if there is none, the student's number gives the 0",
                "没有找到本次实验的解答：这个着色器像是未填写的模板，或属于其他实验。\
                 请打开查看，真正的着色器可能写在 main.cpp 等文件里；如果确实没有，填写学号即记 0 分"
            ));
        }
    }

    fn ask(&mut self, question: Text) {
        let asked: Vec<Text> = self.question.take().into_iter().chain([question]).collect();
        self.question = Some(Text::list(&asked));
    }
}

/// The first of the rows that have the highest score.
fn best<'a>(rows: impl DoubleEndedIterator<Item = (usize, &'a Row)>) -> Option<usize> {
    let highest = rows.rev().max_by_key(|(_, row)| row.outcome.rank());
    highest.map(|(index, _)| index)
}

/// `hand_ins` have a row for each pair of shaders. `kept` are the answers about work that is not among them.
pub fn settle(hand_ins: Vec<Vec<Row>>, kept: Vec<Kept>, roster: Option<&Roster>) -> Settled {
    let everything: BTreeSet<WorkId> =
        hand_ins.iter().flatten().map(|row| row.identity.id).collect();
    let mut rows;
    let mut scores = Vec::new();
    let mut warnings = Vec::new();
    let mut gone = Vec::new();
    match roster {
        Some(roster) => {
            let hand_ins = hand_ins.into_iter().map(hand_in::rows_that_matter).collect();
            rows = owners::settle(hand_ins, roster);
            scores = students::scores(&mut rows, roster, &mut warnings);
            elsewhere::ask(&mut rows, &mut scores);
            gone.extend(kept.into_iter().map(|kept| kept.question(&rows, &mut scores, roster)));
        }
        None => {
            rows = hand_ins.into_iter().map(hand_in::one_row).collect();
            ask_about_attempts(&mut rows);
        }
    }

    // An answer that is typed later prevails over this one, so what is still open is not seen by it.
    let ids_of = |has_it: fn(&Row) -> bool| -> BTreeSet<WorkId> {
        rows.iter().filter(|row| has_it(row)).map(|row| row.identity.id).collect()
    };
    let unanswered = &ids_of(|row| row.question.is_some()) - &ids_of(|row| row.decision.is_some());
    let mut questions: Vec<Question> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let work = &row.submission.origin.work;
        let text = match (&row.question, &row.decision) {
            (Some(question), _) => question.clone(),
            (None, Some(_)) => Text::list(
                &[text!("answered", "已回答")]
                    .into_iter()
                    .chain(row.why_unmarked())
                    .collect::<Vec<_>>(),
            ),
            (None, None) => continue,
        };
        // Work that several students share has a row for each of them, and one line.
        if questions.iter().all(|question| question.work != *work) {
            let seen = row.decision.as_ref().map_or(everything.clone(), |d| &d.seen - &unanswered);
            let answer =
                row.decision.as_ref().map_or(String::new(), |decision| decision.typed.clone());
            let stamp = Stamp {
                work: row.identity,
                score: row.score(),
                standing: Standing::InForce,
                written: Some(CellSums::of(work, &answer)),
                seen,
            };
            questions.push(Question {
                work: work.clone(),
                row: Some(index),
                text,
                suggestion: row.suggestion.clone(),
                answer,
                is_open: row.question.is_some(),
                waiting: Students::new(),
                stamp: Some(stamp),
            });
        }
    }
    questions.extend(gone);
    questions.sort_by_key(|question| !question.is_open);
    Settled { rows, questions, scores, warnings }
}

/// Without a roster, one student's rows are those that name each other.
fn ask_about_attempts(rows: &mut [Row]) {
    for index in 0..rows.len() {
        let row = &rows[index];
        let names = &row.submission.origin.see_also;
        let mut others = rows.iter().filter(|other| names.contains(&other.submission.name));
        if others.any(|other| other.outcome.scores() != row.outcome.scores()) {
            let others = names.join(", ");
            rows[index].ask(text!(
                "{others} seems to be from the same student, and has other marks; decide which counts",
                "{others} 似乎出自同一名学生，成绩却不同；请确定以哪一份为准"
            ));
        }
        if let Some(why) = rows[index].why_unmarked() {
            rows[index].ask(why);
        }
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_evidence;
#[cfg(test)]
mod tests_of_sequences;
