//! One submission's `report.md`.

use super::marks::Mark;
use super::words;
use crate::check::outcome::{Status, picture_names, spelt};
use crate::host::mode::Classic;
use crate::support::language::Language;
use crate::support::table::printable;

/// Text that no Markdown viewer takes for markup.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '|' | '!' | '~' | '$' => format!("\\{c}"),
        _ => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

pub fn report(mark: &Mark, language: Language) -> String {
    let outcome = &mark.outcome;
    let scores = words::scores(mark, language);
    let status = spelt(outcome.status);
    let formulas = spelt(outcome.formulas);
    let bullets = |lines: Vec<String>| {
        lines.iter().map(|line| format!("- {}", escaped(line))).collect::<Vec<_>>().join("\n")
    };
    let mut blocks = vec![
        format!("# {}", escaped(&mark.name)),
        language.pick(
            format!("**{scores}** Status: `{status}`. Formulas: `{formulas}`."),
            format!("**{scores}** 状态：`{status}`。公式：`{formulas}`。"),
        ),
        bullets(words::files(mark, language)),
    ];
    if outcome.status == Status::Checked {
        blocks.push(words::about_pictures(language).into());
        for (mark, mode) in outcome.modes.iter().zip(Classic::ALL) {
            let title = language.pick("Mode", "模式");
            let result = words::result(mark, language);
            blocks.push(format!("## {title} {}, {}: {result}", mark.mode, mode.name()));
            blocks.push(bullets(
                mark.findings
                    .iter()
                    .map(|f| format!("{}{}", f.severity.label(language), f.message))
                    .collect(),
            ));
            blocks.extend(words::method(mark, language));
            let [expected, actual, difference] = picture_names(mark.mode);
            let header = words::picture_titles(language).join(" | ");
            blocks.push(format!("| {header} |\n|---|---|---|\n| ![]({expected}) | ![]({actual}) | ![]({difference}) |"));
        }
    } else {
        blocks.push(bullets(outcome.remarks(language)));
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n") + "\n"
}
