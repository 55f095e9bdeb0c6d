//! The class's page and each submission's. They need no network and have no script, and `maud`
//! escapes every text that goes into them.

mod attention;
pub mod class;
mod row;
pub mod student;

use std::path::Path;

use maud::{Markup, PreEscaped, html};

use super::words;
use crate::check::outcome::Standing;
use crate::support::language::Language;
use crate::support::table::printable;

pub const INDEX: &str = "index.html";
pub const REPORT: &str = "report.html";
/// How every page of ours begins.
const START: &str = "<!DOCTYPE html>\n<!-- texfilter -->\n";

pub fn is_ours(page: &Path) -> bool {
    page.is_file() && std::fs::read(page).is_ok_and(|bytes| bytes.starts_with(START.as_bytes()))
}

fn document(title: &str, language: Language, body: Markup) -> String {
    let page = html! {
        (PreEscaped(START))
        html lang=(language.pick("en", "zh-CN")) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width";
                title { (printable(title)) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

fn list(lines: &[String]) -> Markup {
    html! {
        @if !lines.is_empty() {
            ul { @for line in lines { li { (printable(line)) } } }
        }
    }
}

/// The signs differ in shape as well as in colour.
fn sign(standing: Standing, language: Language) -> Markup {
    let (class, shape) = match standing {
        Standing::Passes => ("pass", '✓'),
        Standing::PassesWithWarning => ("warn", '!'),
        Standing::Fails => ("fail", '✗'),
        Standing::Inherits => ("inherited", '←'),
    };
    html! { span.sign.(class) title=(words::standing(standing, language)) { (shape) } }
}
