//! One submission's `report.md`.

use super::student::StudentReport;
use super::words;
use crate::check::outcome::{ModeMark, Status, picture_names, spelt};
use crate::host::mode::Classic;
use crate::support::language::Language;
use crate::support::table::markdown_text;
use crate::text;

pub const MARKDOWN_REPORT: &str = "report.md";

fn bullets(lines: &[String]) -> String {
    let bullets: Vec<String> =
        lines.iter().map(|line| format!("- {}", markdown_text(line))).collect();
    bullets.join("\n")
}

pub fn report(report: &StudentReport) -> String {
    let StudentReport { outcome, language, .. } = *report;
    let scores = words::scores(outcome, language);
    let status = spelt(outcome.status);
    let formulas = spelt(outcome.formulas);
    let mut blocks = vec![
        format!("# {}", markdown_text(&report.title())),
        text!(
            language,
            "**{scores}** Status: `{status}`. Formulas: `{formulas}`.",
            "**{scores}** 状态：`{status}`。公式：`{formulas}`。"
        ),
        bullets(&[report.about_files(), report.remarks()].concat()),
    ];
    if outcome.status == Status::Checked {
        blocks.push(words::about_scores(language));
        blocks.push(words::about_pictures(language));
        for (mark, mode) in outcome.modes.iter().zip(Classic::ALL) {
            blocks.extend(section(mark, mode, language));
        }
    }
    if !report.other_files().is_empty() {
        blocks.push(format!("## {}", words::other_files(language)));
        blocks.push(bullets(&report.other_files()));
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n") + "\n"
}

fn section(mark: &ModeMark, mode: Classic, language: Language) -> Vec<String> {
    let title = text!(language, "Mode", "模式");
    let standing = words::standing(mark.standing(), language);
    let mut blocks = vec![format!("## {title} {}, {}: {standing}", mark.mode, mode.name())];
    if let Some(method) = words::method(mark, language) {
        blocks.push(format!("{}{method}", text!(language, "Method: ", "所用方法：")));
    }
    let header = words::picture_titles(language).join(" | ");
    let pictures = picture_names(mark.mode).map(|name| format!("![]({name})")).join(" | ");
    blocks.push(format!("| {header} |\n|---|---|---|\n| {pictures} |"));
    blocks
}
