//! One submission's page. Its pictures are inside it and it links to no other file, so it can be sent
//! to the student as it is.

use std::path::Path;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{Markup, html};

use super::{document, list, sign};
use crate::check::outcome::{ModeMark, Standing, Status, picture_names};
use crate::check::report::student::StudentReport;
use crate::check::report::words;
use crate::host::mode::Classic;
use crate::shading::ShaderFile;
use crate::support::language::Language;
use crate::support::table::printable;
use crate::text;

/// A listing shows no more lines than this, apart from those of an error.
const MOST_LINES: usize = 3000;

/// `pictures` is the folder that has the pictures of every mode.
pub fn page(report: &StudentReport, pictures: &Path) -> Result<String> {
    let StudentReport { outcome, language, .. } = *report;
    let remarks = report.remarks();
    let body = html! {
        h1 { (printable(&report.title())) }
        p { b { (words::scores(outcome, language)) } }
        @if outcome.status == Status::Checked { p.quiet { (words::about_scores(language)) } }
        div.quiet { (list(&report.about_files())) }
        @if outcome.status != Status::Checked {
            pre.message { @for line in &remarks { (printable(line)) "\n" } }
        } @else {
            @if !remarks.is_empty() {
                h2 { (text!(language, "Findings", "发现的问题")) }
                div.attention { (list(&remarks)) }
            }
            (modes(&outcome.modes, pictures, language)?)
        }
        (listings(report))
        @if !report.other_files().is_empty() {
            h2 { (words::other_files(language)) }
            (list(&report.other_files()))
        }
    };
    Ok(document(&report.title(), language, body))
}

/// Every mode's picture, and then each mode that has a mistake of its own beside what was expected.
fn modes(marks: &[ModeMark], pictures: &Path, language: Language) -> Result<Markup> {
    let failing =
        marks.iter().zip(Classic::ALL).filter(|(mark, _)| mark.standing() == Standing::Fails);
    Ok(html! {
        h2 { (text!(language, "The eight modes", "八种模式")) }
        p.quiet { (words::about_pictures(language)) }
        div.gallery { @for (mark, mode) in marks.iter().zip(Classic::ALL) {
            @let [_, actual, _] = picture_names(mark.mode);
            figure id={ "mode-" (mark.mode) } {
                img src=(data_uri(&pictures.join(actual))?) alt=(mode.name());
                figcaption {
                    (sign(mark.standing(), language)) " " (mark.mode) " " (mode.name())
                    div.quiet { (caption(mark, language)) }
                }
            }
        } }
        @for (mark, mode) in failing {
            h2 { (sign(Standing::Fails, language)) " " (text!(language, "Mode ", "模式 ")) (mark.mode) ", " (mode.name()) }
            div.pictures { @for (name, title) in picture_names(mark.mode).iter().zip(words::picture_titles(language)) {
                figure { img src=(data_uri(&pictures.join(name))?) alt=(title); figcaption.quiet { (title) } }
            } }
        }
    })
}

/// The method of a mode that passes, or what is wrong with one that fails.
fn caption(mark: &ModeMark, language: Language) -> String {
    let origin = mark.findings.iter().find_map(|finding| finding.inherited_from);
    match (mark.standing(), origin) {
        (Standing::Inherits, Some(origin)) => {
            text!(
                language,
                "fails: it inherits the mistake of mode {origin}",
                "未通过：承袭了模式 {origin} 的错误"
            )
        }
        (Standing::Fails, _) => {
            let mut own = mark.findings.iter().filter(|finding| finding.inherited_from.is_none());
            let title = own.next().map_or("", |finding| finding.code.title(language));
            text!(language, "fails: {title}", "未通过：{title}")
        }
        (standing, _) => {
            words::method(mark, language).unwrap_or(words::standing(standing, language))
        }
    }
}

fn data_uri(png: &Path) -> Result<String> {
    Ok(format!("data:image/png;base64,{}", BASE64_STANDARD.encode(std::fs::read(png)?)))
}

fn listings(report: &StudentReport) -> Markup {
    let Ok(answer) = &report.submission.answer else {
        return html! {};
    };
    html! {
        (listing(&answer.fragment, report))
        @if let Some(vertex) = &answer.vertex { (listing(vertex, report)) }
    }
}

fn listing(file: &ShaderFile, report: &StudentReport) -> Markup {
    let blamed = &report.outcome.blamed_lines;
    html! {
        h2 { (printable(&report.shown(&file.name))) }
        pre.listing { @for (number, line) in (1..).zip(file.text.lines()) {
            @let is_blamed = blamed.iter().any(|at| at.file == file.name && at.line == number);
            @if number <= MOST_LINES || is_blamed {
                @let text = printable(&report.shown(line).replace('\t', "    "));
                span.line {
                    span.line-number { (number) " " }
                    @if is_blamed { mark { (text) } } @else { (text) }
                    "\n"
                }
            } @else if number == MOST_LINES + 1 {
                "…\n"
            }
        } }
    }
}
