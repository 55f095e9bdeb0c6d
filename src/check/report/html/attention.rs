//! The top of the class's page: all that a person must settle before the marks are final.

use maud::{Markup, html};

use super::row::Row;
use crate::check::report::marks::{Mark, Marks};
use crate::check::report::{gradebook, words};
use crate::intake::Student;
use crate::support::table::printable;
use crate::text;

struct Item<'a> {
    row: &'a Row<'a>,
    reasons: Vec<String>,
}

pub fn sections(marks: &Marks, rows: &[Row]) -> Markup {
    let language = marks.language;
    let mut nobodys = Vec::new();
    let mut differing = Vec::new();
    let mut unmarked = Vec::new();
    let mut in_doubt = Vec::new();
    for row in rows {
        let mark = row.mark;
        let mut reasons = mark.doubts.clone();
        if !mark.outcome.marked {
            reasons.extend(mark.outcome.message.clone());
        }
        let has_differing_attempts = has_differing_attempts(mark, marks);
        if has_differing_attempts {
            let others = mark.origin.see_also.join(", ");
            reasons.insert(0, text!(language, "see also {others}", "另见 {others}"));
        }
        let item = Item { row, reasons };
        if marks.is_nobodys(mark) {
            nobodys.push(item);
        } else if has_differing_attempts {
            differing.push(item);
        } else if !mark.outcome.marked {
            unmarked.push(item);
        } else if !item.reasons.is_empty() {
            in_doubt.push(item);
        }
    }
    let sections = [
        (words::nobodys(language), nobodys),
        (
            text!(
                language,
                "Attempts with different marks: decide which counts",
                "多次提交且成绩不同：请确定以哪一份为准"
            ),
            differing,
        ),
        (text!(language, "Not marked: a person must look", "未评分：需要人工处理"), unmarked),
        (text!(language, "Marked, but with a doubt", "已评分，但有疑问"), in_doubt),
    ];
    html! {
        @if !marks.absent.is_empty() {
            h2 { (words::absent(language)) " " span.count { (marks.absent.len()) } }
            p.attention.names { @for student in &marks.absent { span { (printable(&Student::to_string(student))) } " " } }
        }
        @for (heading, items) in &sections {
            @if !items.is_empty() {
                h2 { (heading) " " span.count { (items.len()) } }
                table.attention { @for item in items { (item.table_row(marks)) } }
            }
        }
    }
}

fn has_differing_attempts(mark: &Mark, marks: &Marks) -> bool {
    if mark.origin.see_also.is_empty() {
        return false;
    }
    let mut attempts = vec![mark];
    attempts.extend(
        marks.submissions.iter().filter(|other| mark.origin.see_also.contains(&other.name)),
    );
    gradebook::agreed_scores(&attempts).is_none()
}

impl Item<'_> {
    fn table_row(&self, marks: &Marks) -> Markup {
        html! {
            tr {
                td.name { (self.row.name()) }
                td.score { (words::short_scores(&self.row.mark.outcome, marks.language)) }
                td { @for reason in &self.reasons { div { (printable(reason)) } } }
            }
        }
    }
}
