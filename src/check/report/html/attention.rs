//! The top of the class's page: all that a person must settle before the marks are final.

use maud::{Markup, html};

use super::row::LinkedMark;
use crate::check::questions;
use crate::check::report::marks::{Marks, QuestionLine};
use crate::check::report::words;
use crate::support::table::printable;
use crate::text;

pub fn sections(marks: &Marks, rows: &[LinkedMark]) -> Markup {
    let language = marks.language;
    let (open, answered): (Vec<&QuestionLine>, Vec<&QuestionLine>) =
        marks.questions.iter().partition(|line| line.is_open);
    html! {
        @for (title, students) in [(words::absent(language), &marks.absent), (words::waiting(language), &marks.waiting)] {
            @if !students.is_empty() {
                h2 { (title) " " span.count { (students.len()) } }
                p.attention.names { @for student in students { span { (printable(&student.to_string())) } " " } }
            }
        }
        @if !open.is_empty() {
            h2 { (text!(language, "Open questions", "待回答的问题")) " " span.count { (open.len()) } }
            @if marks.roster.is_some() {
                p.quiet { (text!(
                    language,
                    "Answer in the column \"answer\" of questions.xlsx, save, and run the same command again. A student's number or name means: this is their work, and the one that counts. Put commas between several students, and - for work that does not count. The next run keeps your answers, but not columns that you add.",
                    "请在 questions.xlsx 的“回答”一列填写，保存后再运行一次同样的命令。填学号或姓名，表示这是该生的作业，并以这一份为准；多名学生用逗号隔开；不算数的作业填 -。下次运行会保留回答，但不保留自己添加的列。"
                )) }
            }
            table.attention { (lines(&open, marks, rows)) }
        }
        @if !answered.is_empty() {
            h2 { (text!(language, "Answered questions", "已回答的问题")) }
            table { (lines(&answered, marks, rows)) }
        }
    }
}

fn lines(lines: &[&QuestionLine], marks: &Marks, rows: &[LinkedMark]) -> Markup {
    let language = marks.language;
    let [work, score, question, suggestion, answer, _] =
        questions::header().map(|title| language.of(&title));
    let has_suggestions = lines.iter().any(|line| !line.suggestion.is_empty());
    let has_answers = lines.iter().any(|line| !line.answer.is_empty());
    html! {
        tr {
            th { (work) } th.number { (score) } th { (question) }
            @if has_suggestions { th { (suggestion) } }
            @if has_answers { th { (answer) } }
        }
        @for line in lines {
            tr {
                td.work {
                    @match line.row {
                        Some(row) => a href=(rows[row].link) { (printable(&line.work)) },
                        None => (printable(&line.work)),
                    }
                }
                td.number { @if let Some(score) = line.score { (score) } }
                td { (printable(&line.question)) }
                @if has_suggestions { td.name { (printable(&line.suggestion)) } }
                @if has_answers { td.name { (printable(&line.answer)) } }
            }
        }
    }
}
