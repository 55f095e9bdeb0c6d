//! A submission as the class's page names it.

use maud::{Markup, html};

use super::REPORT;
use crate::check::report::marks::Mark;
use crate::support::table::printable;

pub struct LinkedMark<'a> {
    pub mark: &'a Mark,
    /// The link to its own page.
    pub link: String,
}

impl<'a> LinkedMark<'a> {
    /// A folder's name has only letters, digits, spaces and `-_.`.
    pub fn new(mark: &'a Mark, folder: &str) -> Self {
        Self { mark, link: format!("{}/{REPORT}", folder.replace(' ', "%20")) }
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
