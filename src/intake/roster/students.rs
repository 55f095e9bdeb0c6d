//! Which lines of a list are students.

use std::fmt;

use anyhow::{Result, bail};
use serde::Serialize;

use super::cells::{self, Scientific};
use super::headers::Field;
use super::list::{Line, List, ListColumn};
use crate::intake::words::{self, is_digits};
use crate::text;

/// A student has a number, a name, or both.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Student {
    pub number: String,
    pub name: String,
    /// What else identifies them, such as a login or an address.
    #[serde(skip)]
    pub logins: Vec<String>,
    #[serde(skip)]
    pub other_names: Vec<String>,
}

impl fmt::Display for Student {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{} {}", self.number, self.name).trim())
    }
}

/// For each line its student, or `None` for a total, a place to sign and the like.
pub fn of_lines(list: &List) -> Result<Vec<Option<Student>>> {
    let numbers = list.columns.first().filter(|column| column.field < Field::Name);
    let mut students = Vec::new();
    for line in &list.lines {
        students.push(student(list, line)?);
    }
    let Some(numbers) = numbers else {
        return Ok(students);
    };

    let usual = UsualNumber::of(&students);
    let mut start = 0;
    for run in list.lines.chunk_by(|_, next| !next.starts_a_run) {
        drop_footer(list, run, &mut students[start..start + run.len()], numbers, &usual);
        start += run.len();
    }
    Ok(students)
}

/// A line without a usual number is a student's only if it has a name, and either a login or an
/// address, or a place among or right below those that have a number. `run` has no empty line in it.
fn drop_footer(
    list: &List,
    run: &[Line],
    students: &mut [Option<Student>],
    numbers: &ListColumn,
    usual: &UsualNumber,
) {
    let is_usual =
        |student: &Option<Student>| student.as_ref().is_some_and(|s| usual.fits(&s.number));
    let last_usual = students.iter().rposition(is_usual);
    for (i, (line, student)) in run.iter().zip(students).enumerate() {
        let has_name = student.as_ref().is_some_and(|student| !student.name.is_empty());
        let cell = line.cell(numbers);
        let belongs =
            last_usual.is_some_and(|last| i < last || cell.is_empty() || has_a_digit(cell));
        let is_a_login = |column: &ListColumn| {
            let holds_logins = matches!(column.field, Field::Login | Field::Email)
                || (column.field < Field::Name && !usual.is_all_digits);
            holds_logins && cells::identifier(line.cell(column)).is_some()
        };
        if !(is_usual(student) || (has_name && (belongs || list.columns.iter().any(is_a_login)))) {
            *student = None;
        }
    }
}

/// What most of a list's numbers have in common.
struct UsualNumber {
    has_a_digit: bool,
    is_all_digits: bool,
    is_long: bool,
}

impl UsualNumber {
    fn of(students: &[Option<Student>]) -> Self {
        let mut numbers: Vec<&str> = students.iter().flatten().map(|s| s.number.as_str()).collect();
        numbers.retain(|number| !number.is_empty());
        let most = |test: fn(&str) -> bool| {
            2 * numbers.iter().filter(|number| test(number)).count() > numbers.len()
        };
        Self {
            has_a_digit: most(|number| has_a_digit(number) && !number.contains('@')),
            is_all_digits: most(is_digits),
            is_long: most(|number| number.len() >= words::LONG_NUMBER),
        }
    }

    /// `L2026001` fits among `2026001`, and neither `90-100` nor `35` does.
    fn fits(&self, number: &str) -> bool {
        let is_plain = number.chars().all(char::is_alphanumeric);
        !number.is_empty()
            && (has_a_digit(number) || !self.has_a_digit)
            && (!self.is_all_digits
                || (is_plain && (number.len() >= words::LONG_NUMBER || !self.is_long)))
    }
}

fn has_a_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

fn student(list: &List, line: &Line) -> Result<Option<Student>> {
    let of_field = |field: Field| list.columns.iter().filter(move |column| column.field == field);
    let first = |field| of_field(field).next().map_or("", |column| line.cell(column));
    let mut written: Vec<String> = of_field(Field::Name).map(|c| line.cell(c).to_owned()).collect();
    written.push(whole_name(first(Field::GivenName), first(Field::FamilyName)));
    let mut names: Vec<String> = written.iter().filter_map(|cell| cells::name(cell)).collect();

    let identifying: Vec<&ListColumn> =
        list.columns.iter().filter(|column| column.field < Field::Name).collect();
    let mut numbers: Vec<String> =
        identifying.iter().filter_map(|column| cells::identifier(line.cell(column))).collect();
    let is_labelled = names.first().is_some_and(|name| cells::is_a_label(name))
        || identifying.first().is_some_and(|column| cells::is_a_label(line.cell(column)));
    if is_labelled || (names.is_empty() && numbers.is_empty()) {
        return Ok(None);
    }

    let number = if numbers.is_empty() { String::new() } else { numbers.remove(0) };
    let Some(number) = in_full(&number, list) else {
        let line = line.number;
        bail!(text!(
            "the number {number} on line {line} has lost its last digits; format that column as text, and export it again",
            "第 {line} 行的学号 {number} 已丢失末尾的数字；请把该列设为文本后重新导出"
        ));
    };
    let name = if names.is_empty() { String::new() } else { names.remove(0) };
    Ok(Some(Student { number, name, logins: numbers, other_names: names }))
}

/// `2026000001` for `2.026000001E+09`, and `None` if digits are lost. Zeros at the end are not
/// written, so `2.02600001E+09` is whole where another number of the list shows all ten digits.
fn in_full(number: &str, list: &List) -> Option<String> {
    const MOST_DIGITS_IN_A_SPREADSHEET: usize = 15;
    let Some(Scientific { digits, length }) = cells::scientific(number) else {
        return Some(number.to_owned());
    };
    let column = list.lines.iter().map(|line| line.cell(&list.columns[0]));
    let has_every_digit =
        column.filter_map(cells::scientific).any(|other| other.digits.len() >= length);
    if !has_every_digit || length > MOST_DIGITS_IN_A_SPREADSHEET {
        return None;
    }
    Some(format!("{digits:0<length$}")[..length].to_owned())
}

fn whole_name(given: &str, family: &str) -> String {
    let [given, family] = [given, family].map(|cell| cells::name(cell).unwrap_or_default());
    if words::split(&family).first().is_some_and(|word| word.is_chinese()) {
        format!("{family}{given}")
    } else {
        format!("{given} {family}")
    }
}
