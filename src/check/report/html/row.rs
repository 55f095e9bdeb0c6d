//! A submission as the class's page names it.

use maud::{Markup, html};

use super::REPORT;
use crate::check::report::marks::Mark;
use crate::support::table::{printable, url_part};

pub struct LinkedMark<'a> {
    pub mark: &'a Mark,
    /// The link to its own page.
    pub link: String,
}

impl<'a> LinkedMark<'a> {
    pub fn new(mark: &'a Mark, folder: &str) -> Self {
        Self { mark, link: format!("{}/{REPORT}", url_part(folder)) }
    }

    pub fn name(&self) -> Markup {
        let name = printable(&self.mark.name);
        html! {
            @if let Some(student) = &self.mark.student {
                a href=(self.link) { (printable(&student.to_string())) }
                div.quiet { (name) }
            } @else {
                a href=(self.link) { (name) }
            }
        }
    }
}
