//! Within one hand-in, pairs whose marks differ are a question, unless the worse is known not to be the work.

use super::{Row, best};
use crate::intake::Likelihood;
use crate::support::language::Text;
use crate::text;

/// The likeliest pair, and each other that is in question or has been answered about. The rest become notes.
pub fn rows_that_matter(mut pairs: Vec<Row>) -> Vec<Row> {
    let mut rows = vec![pairs.remove(0)];
    let mut noted: Vec<Row> = Vec::new();
    for mut other in pairs {
        let is_a_repeat = rows.iter().any(|row| repeats(&other, row));
        if (is_in_question(&other, &rows[0]) && !is_a_repeat) || other.decision.is_some() {
            let submission = &mut other.submission;
            submission.name = format!("{} ({})", submission.name, submission.work_in_hand_in);
            rows.push(other);
        } else if !noted.iter().any(|row| repeats(&other, row)) {
            let note = why_passed_over(&other, &rows[0]);
            rows[0].submission.passed_over.push(note);
            noted.push(other);
        }
    }
    rows
}

/// Without a roster there is no answering, so a hand-in is one row: the best of its likeliest pairs.
pub fn one_row(mut pairs: Vec<Row>) -> Row {
    let likeliest =
        pairs.iter().enumerate().filter(|(_, pair)| pair.submission.likelihood <= Likelihood::Tied);
    let mut row = pairs.remove(best(likeliest).unwrap_or(0));
    for (index, other) in pairs.iter().enumerate() {
        if pairs[..index].iter().any(|earlier| repeats(other, earlier)) {
            continue;
        }
        let note = why_passed_over(other, &row);
        if is_in_question(other, &row) {
            row.ask(note.clone());
        }
        row.submission.passed_over.push(note);
    }
    row
}

/// Whether two pairs have the same fragment shader, and their vertex shaders change no mark.
fn repeats(pair: &Row, other: &Row) -> bool {
    let source = &pair.submission.origin.source;
    source.is_some() && *source == other.submission.origin.source && !other.differs_from(pair)
}

fn is_in_question(other: &Row, likeliest: &Row) -> bool {
    other.may_be_better_than(likeliest)
        || (other.submission.likelihood != Likelihood::Lesser && other.differs_from(likeliest))
}

fn why_passed_over(other: &Row, chosen: &Row) -> Text {
    let [path, source] = [other, chosen].map(|row| &row.submission.work_in_hand_in);
    match (&other.submission.answer, other.outcome.scores()) {
        (_, Some(scores)) => {
            let score = scores.plain;
            text!(
                "{source} was marked, and not {path}, which gets {score}",
                "批改的是 {source}，而不是得 {score} 分的 {path}"
            )
        }
        (Ok(_), None) => text!("{path} could not be marked", "{path} 无法评分"),
        (Err(why), None) => text!("{path} could not be opened", "{path} 无法打开").because(why),
    }
}
