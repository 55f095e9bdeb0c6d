//! The class's page.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};

use super::row::LinkedMark;
use super::{attention, document, list, sign};
use crate::check::code::{Code, Severity};
use crate::check::outcome::{Standing, spelt};
use crate::check::report::marks::{Mark, Marks};
use crate::check::report::same_code::SameCode;
use crate::check::report::words;
use crate::host::mode::Classic;
use crate::intake::Owner;
use crate::support::language::Language;
use crate::support::table::printable;
use crate::text;

/// `folders` hold the submissions' pages.
pub fn page(marks: &Marks, folders: &[String]) -> String {
    let language = marks.language;
    let mut rows = Vec::new();
    for (mark, folder) in marks.submissions.iter().zip(folders) {
        rows.push(LinkedMark::new(mark, folder));
    }
    let title = text!(language, "Texture filtering: marks", "纹理过滤作业成绩");
    let body = html! {
        h1 { (title) }
        p { (marks.summary()) }
        @if let Some(warning) = marks.not_final() { p.attention { strong { (warning) } } }
        @if marks.roster.is_some() {
            h2 { (words::roster_as_read(language)) }
            (list(&marks.roster_account()))
        }
        (attention::sections(marks, &rows))
        (table(&rows, language))
        (passed_over(&rows, language))
        (same_code(marks, &rows))
        (tally(marks))
        @if !marks.ignored.is_empty() {
            h2 { (words::ignored(language)) }
            (list(&marks.ignored))
        }
        p.quiet { "texfilter check" @if marks.strict { " --strict" } " · " (marks.renderer) }
    };
    document(&title, language, body)
}

fn cells(row: &LinkedMark, language: Language) -> Markup {
    let outcome = &row.mark.outcome;
    html! {
        td.name { (row.name()) @if !row.mark.counts { div.quiet { (text!(language, "does not count", "不计入成绩")) } } }
        @if let Some(scores) = outcome.scores() {
            td.number { (scores.plain) }
            td.number { (scores.follow_through) }
            @for mode in &outcome.modes {
                td.mode { a href={ (row.link) "#mode-" (mode.mode) } { (sign(mode.standing(), language)) } }
            }
            td.quiet { (titles(row.mark, Severity::Error, language)) (titles(row.mark, Severity::Warning, language)) }
        } @else {
            td {} td {}
            td colspan="9" { (words::scores(outcome, language)) }
        }
    }
}

fn titles(mark: &Mark, severity: Severity, language: Language) -> Markup {
    let mistakes = own_mistakes(mark).into_iter().filter(|mistake| mistake.severity == severity);
    let titles: Vec<&str> = mistakes.map(|mistake| mistake.code.title(language)).collect();
    html! {
        @if !titles.is_empty() {
            div {
                @if severity == Severity::Warning { (severity.label(language)) }
                (titles.join(&text!(language, "; ", "；")))
            }
        }
    }
}

/// A kind of finding. One code can be an error in one shader and a warning in another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mistake {
    code: Code,
    severity: Severity,
}

/// The kinds of finding that are the student's own.
fn own_mistakes(mark: &Mark) -> BTreeSet<Mistake> {
    if !mark.outcome.marked {
        return BTreeSet::new();
    }
    let findings = mark.outcome.modes.iter().flat_map(|mode| &mode.findings);
    findings
        .filter(|finding| finding.inherited_from.is_none())
        .map(|finding| Mistake { code: finding.code, severity: finding.severity })
        .collect()
}

fn table(rows: &[LinkedMark], language: Language) -> Markup {
    let key = [
        (Standing::Passes, text!(language, "passes", "通过")),
        (Standing::PassesWithWarning, text!(language, "passes with a warning", "通过，有警告")),
        (Standing::Fails, text!(language, "fails by its own mistake", "自身有错")),
        (
            Standing::Inherits,
            text!(
                language,
                "only inherits a mistake, which the follow-through score does not charge again",
                "只是承袭了前面的错误，“不重复扣分”一栏不再为此扣分"
            ),
        ),
    ];
    // With a roster they stand in its order, and work that is nobody's comes last.
    let mut rows: Vec<&LinkedMark> = rows.iter().collect();
    rows.sort_by_key(|row| {
        if let Owner::Student(index) = row.mark.claim.owner { index } else { usize::MAX }
    });
    html! {
        h2 { (text!(language, "The class", "全班成绩")) }
        p.quiet { @for (standing, meaning) in key { (sign(standing, language)) " " (meaning) " \u{2002}" } }
        table {
            tr {
                th { (text!(language, "Name", "名称")) }
                th.number { (text!(language, "Score", "得分")) }
                th.number { (text!(language, "Follow-through", "不重复扣分")) }
                @for mode in Classic::ALL { th.mode title=(mode.name()) { (mode.number()) } }
                th { (text!(language, "Mistakes and warnings", "错误与警告")) }
            }
            @for row in rows { tr.unmarked[!row.mark.outcome.marked].aside[!row.mark.counts] { (cells(row, language)) } }
        }
    }
}

fn passed_over(rows: &[LinkedMark], language: Language) -> Markup {
    let rows: Vec<&LinkedMark> =
        rows.iter().filter(|row| !row.mark.passed_over.is_empty()).collect();
    html! {
        @if !rows.is_empty() {
            h2 { (text!(language, "Other shaders in a hand-in", "同一份作业中的其他着色器")) }
            table { @for row in rows { tr {
                td.name { (row.name()) }
                td.quiet { @for note in &row.mark.passed_over { div { (printable(note)) } } }
            } } }
        }
    }
}

fn same_code(marks: &Marks, rows: &[LinkedMark]) -> Markup {
    let language = marks.language;
    let groups: Vec<&SameCode> = marks
        .same_code
        .iter()
        .filter(|group| group.is_ours || !is_one_students(group, rows))
        .collect();
    html! {
        @if !groups.is_empty() {
            h2 { (text!(language, "The same code", "代码相同的作业")) }
            p.quiet { (text!(language, "In each line, the fragment shaders differ only in comments, spacing and names. No mark was changed for it.", "同一行的片元着色器只有注释、空白和命名不同。成绩没有因此改动。")) }
            table { @for group in groups { tr { td.names {
                @if group.is_ours { span { b { (text!(language, "texfilter's own solution", "texfilter 自带的解答")) } } " " }
                @for &index in &group.rows { span { a href=(rows[index].link) { (printable(&rows[index].mark.name)) } } " " }
            } } } }
        }
    }
}

fn is_one_students(group: &SameCode, rows: &[LinkedMark]) -> bool {
    let attempts = &rows[group.rows[0]].mark.origin.see_also;
    group.rows[1..].iter().all(|&index| attempts.contains(&rows[index].mark.name))
}

/// How many students made each mistake: errors first, the commonest first.
fn tally(marks: &Marks) -> Markup {
    let language = marks.language;
    let mut counts: BTreeMap<Mistake, usize> = BTreeMap::new();
    for mistake in marks.submissions.iter().filter(|mark| mark.counts).flat_map(own_mistakes) {
        *counts.entry(mistake).or_default() += 1;
    }
    let mut counts: Vec<(Mistake, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|&(mistake, count)| (mistake.severity == Severity::Warning, Reverse(count)));
    html! {
        @if !counts.is_empty() {
            h2 { (text!(language, "Students who made each mistake", "各类错误的人数")) }
            table { @for (Mistake { code, severity }, count) in counts {
                @let percent = (100 * count).div_ceil(marks.counts.marked);
                tr {
                    td { (severity.label(language)) (code.title(language)) " " span.quiet { (spelt(code)) } }
                    td.number { (count) }
                    td.share { div.bar.warn[severity == Severity::Warning] style={ "width: " (percent) "%" } {} }
                }
            } }
        }
    }
}
