//! The class's page and each submission's. They need no network and have no script.

use std::collections::{BTreeMap, BTreeSet};

use super::marks::{Mark, Marks};
use super::words;
use crate::check::code::{Code, Severity};
use crate::check::outcome::{ModeMark, Status, picture_names, spelt};
use crate::host::mode::Classic;
use crate::support::language::Language;
use crate::support::table::printable;

pub const INDEX: &str = "index.html";
pub const REPORT: &str = "report.html";
/// How every page of ours begins.
pub const START: &str = "<!DOCTYPE html>\n<!-- texfilter -->\n";

/// Text that stays text, in an element or in an attribute.
fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities
        .into_iter()
        .fold(printable(text), |text, (character, entity)| text.replace(character, entity))
}

fn page(title: &str, body: &str, language: Language) -> String {
    let tag = language.pick("en", "zh-CN");
    let title = escaped(title);
    let style = include_str!("page.css");
    format!(
        "{START}<html lang=\"{tag}\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n\
         <style>\n{style}</style>\n</head>\n<body>\n{body}</body>\n</html>\n"
    )
}

fn list(lines: impl IntoIterator<Item = String>) -> String {
    let items: String =
        lines.into_iter().map(|line| format!("<li>{}</li>\n", escaped(&line))).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}

/// The signs differ in shape as well as in colour.
const SIGNS: [(&str, char); 4] = [("pass", '✓'), ("warn", '!'), ("fail", '✗'), ("inherited", '←')];

fn sign(mode: &ModeMark, language: Language) -> String {
    let (class, shape) = SIGNS[if mode.pass {
        usize::from(!mode.findings.is_empty())
    } else {
        2 + usize::from(mode.inherited)
    }];
    format!(
        "<span class=\"sign {class}\" title=\"{}\">{shape}</span>",
        words::result(mode, language)
    )
}

/// The kinds of finding that are the student's own.
fn mistakes(mark: &Mark) -> BTreeSet<Code> {
    let findings = mark.outcome.modes.iter().flat_map(|mode| &mode.findings);
    findings
        .filter(|finding| mark.outcome.marked && finding.inherited_from.is_none())
        .map(|finding| finding.code)
        .collect()
}

/// `folders` hold the submissions' pages.
pub fn index(marks: &Marks, folders: &[String]) -> String {
    let language = marks.language;
    // A folder's name has only letters, digits, spaces and `-_.`.
    let links: Vec<_> =
        folders.iter().map(|folder| format!("{}/{REPORT}", folder.replace(' ', "%20"))).collect();
    let rows = || marks.submissions.iter().zip(&links);
    let name = |mark: &Mark, link: &str| {
        format!("<td class=\"name\"><a href=\"{link}\">{}</a></td>", escaped(&mark.name))
    };
    let title = language.pick("Texture filtering: marks", "纹理过滤作业成绩");
    let mut body = format!("<h1>{title}</h1>\n<p>{}</p>\n", marks.summary());

    let in_doubt =
        rows().filter(|(mark, _)| !mark.outcome.marked || !mark.origin.see_also.is_empty());
    let doubts: String = in_doubt
        .map(|(mark, link)| {
            let reason = mark.outcome.message.iter().filter(|_| !mark.outcome.marked).cloned();
            let others = mark
                .notes
                .iter()
                .filter(|note| mark.origin.see_also.iter().any(|other| note.starts_with(other)));
            let why = reason
                .chain(others.cloned())
                .map(|line| escaped(&line))
                .collect::<Vec<_>>()
                .join("<br>");
            format!("<tr>{}<td>{why}</td></tr>\n", name(mark, link))
        })
        .collect();
    if !doubts.is_empty() {
        body += &format!(
            "<h2>{}</h2>\n<table class=\"attention\">\n{doubts}</table>\n",
            language.pick("Needs a person", "需要人工处理")
        );
    }

    let [heading, who, score, once, what] = language.pick(
        ["The class", "Name", "Score", "Follow-through", "Mistakes"],
        ["全班成绩", "名称", "得分", "不重复扣分", "错误"],
    );
    let meanings = language.pick(
        [
            "passes",
            "passes with a warning",
            "fails by its own mistake",
            "only inherits a mistake, which the follow-through score does not charge again",
        ],
        ["通过", "通过，有警告", "自身有错", "只是承袭了前面的错误，“不重复扣分”一栏不再为此扣分"],
    );
    let key = SIGNS.iter().zip(meanings).map(|((class, shape), meaning)| {
        format!("<span class=\"sign {class}\">{shape}</span> {meaning} &ensp;")
    });
    let numbers = Classic::ALL
        .map(|mode| format!("<th class=\"mode\" title=\"{}\">{}</th>", mode.name(), mode.number()))
        .concat();
    body += &format!(
        "<h2>{heading}</h2>\n<p class=\"quiet\">{}</p>\n<table>\n<tr><th>{who}</th><th class=\"number\">{score}</th>\
         <th class=\"number\">{once}</th>{numbers}<th>{what}</th></tr>\n",
        key.into_iter().collect::<String>()
    );
    for (mark, link) in rows() {
        let scores = mark.scores().map(|score| {
            format!("<td class=\"number\">{}</td>", score.map_or(String::new(), |s| s.to_string()))
        });
        let cell = |mode: &ModeMark| {
            format!(
                "<td class=\"mode\"><a href=\"{link}#mode-{}\">{}</a></td>",
                mode.mode,
                sign(mode, language)
            )
        };
        let errors = mistakes(mark).into_iter().filter(|code| code.severity() == Severity::Error);
        let errors = errors
            .map(|code| escaped(code.title(language)))
            .collect::<Vec<_>>()
            .join(language.pick("; ", "；"));
        let (class, rest) = match mark.outcome.marked {
            true => (
                "",
                format!(
                    "{}<td class=\"quiet\">{errors}</td>",
                    mark.outcome.modes.iter().map(cell).collect::<String>()
                ),
            ),
            false => (
                " class=\"unmarked\"",
                format!("<td colspan=\"9\">{}</td>", words::scores(mark, language)),
            ),
        };
        body += &format!("<tr{class}>{}{}{rest}</tr>\n", name(mark, link), scores.concat());
    }
    body += "</table>\n";
    body += &tally(marks);
    if !marks.ignored.is_empty() {
        body += &format!(
            "<h2>{}</h2>\n{}",
            language.pick("Ignored", "已忽略"),
            list(marks.ignored.clone())
        );
    }
    let strict = if marks.strict { ", --strict" } else { "" };
    body +=
        &format!("<p class=\"quiet\">texfilter check{strict} · {}</p>\n", escaped(&marks.renderer));
    page(title, &body, language)
}

/// How many students made each mistake: errors first, the commonest first.
fn tally(marks: &Marks) -> String {
    let language = marks.language;
    let mut counts: BTreeMap<Code, usize> = BTreeMap::new();
    marks
        .submissions
        .iter()
        .flat_map(mistakes)
        .for_each(|code| *counts.entry(code).or_default() += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(code, count)| {
        (code.severity() == Severity::Warning, std::cmp::Reverse(count))
    });
    let row = |&(code, count): &(Code, usize)| {
        let class = if code.severity() == Severity::Warning { "bar warn" } else { "bar" };
        format!(
            "<tr><td>{}{} <span class=\"quiet\">{}</span></td><td class=\"number\">{count}</td>\
             <td style=\"width: 35%\"><div class=\"{class}\" style=\"width: {}%\"></div></td></tr>\n",
            code.severity().label(language),
            escaped(code.title(language)),
            spelt(code),
            (100 * count).div_ceil(marks.counts.marked),
        )
    };
    let heading = language.pick("Students who made each mistake", "各类错误的人数");
    let rows: String = counts.iter().map(row).collect();
    if rows.is_empty() { rows } else { format!("<h2>{heading}</h2>\n<table>\n{rows}</table>\n") }
}

pub fn submission(mark: &Mark, language: Language) -> String {
    let mut body = format!(
        "<p><a href=\"../{INDEX}\">← {}</a></p>\n<h1>{}</h1>\n<p><b>{}</b></p>\n{}",
        language.pick("The class", "全班成绩"),
        escaped(&mark.name),
        words::scores(mark, language),
        list(words::files(mark, language)),
    );
    if mark.outcome.status != Status::Checked {
        let lines: Vec<_> =
            mark.outcome.remarks(language).iter().map(|line| escaped(line)).collect();
        return page(&mark.name, &format!("{body}<pre>{}</pre>\n", lines.join("\n")), language);
    }
    body += &format!("<p class=\"quiet\">{}</p>\n", words::about_pictures(language));
    for (mode, classic) in mark.outcome.modes.iter().zip(Classic::ALL) {
        let figures = picture_names(mode.mode).into_iter().zip(words::picture_titles(language)).map(|(file, title)| {
            format!("<figure><img src=\"{file}\" alt=\"{title}\"><figcaption class=\"quiet\">{title}</figcaption></figure>")
        });
        body += &format!(
            "<h2 id=\"mode-{0}\">{1} {2} {0}, {3}: {4}</h2>\n{5}<p class=\"quiet\">{6}</p>\n<div class=\"pictures\">{7}</div>\n",
            mode.mode,
            sign(mode, language),
            language.pick("Mode", "模式"),
            classic.name(),
            words::result(mode, language),
            list(mode.findings.iter().map(|f| format!(
                "{}{}",
                f.severity.label(language),
                f.message
            ))),
            escaped(&words::method(mode, language).unwrap_or_default()),
            figures.into_iter().collect::<String>(),
        );
    }
    page(&mark.name, &body, language)
}
