//! The class list, and the one rule that gives work to a student: a name tells if it has their
//! number in it, or else their name. Case is ignored, and part of a longer number or name is no match.

mod columns;
mod rows;
mod sheets;

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::names::is_digits;
use super::words::{self, Word};
use crate::support::language::Text;
use crate::text;

/// No number has more parts than this, and no name more words or Chinese characters.
const LONGEST: usize = 8;

/// One line of the roster. Either the number or the name may be empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Student {
    pub number: String,
    pub name: String,
    /// What else the roster has that identifies them, such as a login beside the number.
    #[serde(skip)]
    pub logins: Vec<String>,
}

impl fmt::Display for Student {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{} {}", self.number, self.name).trim())
    }
}

pub struct Roster {
    pub students: Vec<Student>,
    /// For each way to write a number or a name, the indices of the students who have it.
    by_number: HashMap<String, BTreeSet<usize>>,
    by_name: HashMap<String, BTreeSet<usize>>,
}

/// Whom the roster gives a piece to. Students are indices into the roster.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Owner {
    Unknown,
    Student(usize),
    /// Its name fits all of these, as when two students have one name.
    OneOf(Vec<usize>),
}

impl Owner {
    pub fn may_be(&self, student: usize) -> bool {
        match self {
            Self::Unknown => false,
            Self::Student(own) => *own == student,
            Self::OneOf(students) => students.contains(&student),
        }
    }

    pub fn student<'a>(&self, roster: Option<&'a Roster>) -> Option<&'a Student> {
        match self {
            Self::Student(index) => roster?.students.get(*index),
            _ => None,
        }
    }
}

/// Where a file's name has a number or a name of the roster, counted in bytes of its words.
struct Match<'a> {
    span: Range<usize>,
    students: &'a BTreeSet<usize>,
}

impl Roster {
    pub fn read(path: &Path) -> Result<Self> {
        let students = sheets::read(path).and_then(|sheets| columns::students(&sheets));
        let name = path.display();
        students.map(Self::new).map_err(|cause| {
            text!("cannot read the roster {name}", "无法读取名单 {name}").caused_by(&cause)
        })
    }

    pub fn new(students: Vec<Student>) -> Self {
        let mut by_number: HashMap<String, BTreeSet<usize>> = HashMap::new();
        let mut by_name: HashMap<String, BTreeSet<usize>> = HashMap::new();
        let mut by_turned_name: HashMap<String, BTreeSet<usize>> = HashMap::new();
        for (index, student) in students.iter().enumerate() {
            for number in [&student.number].into_iter().chain(&student.logins) {
                let login = number.split('@').next().unwrap_or_default();
                by_number.entry(number_key(&words::split(login))).or_default().insert(index);
            }
            let mut parts = name_parts(&student.name);
            by_name.entry(parts.concat()).or_default().insert(index);
            // Platforms differ on whether the family name comes first.
            for _ in 1..parts.len() {
                parts.rotate_left(1);
                by_turned_name.entry(parts.concat()).or_default().insert(index);
            }
        }
        for (name, students) in by_turned_name {
            by_name.entry(name).or_insert(students);
        }
        Self { students, by_number, by_name }
    }

    /// Whom one part of a path names, with a doubt if its number and its name disagree.
    pub fn owner_of(&self, file_name: &str) -> (Owner, Option<Text>) {
        let words = words::split(&words::plain_stem(file_name));
        let numbered = outermost(self.numbers_in(&words));
        let named = outermost(self.names_in(&words));
        let both: Vec<usize> = numbered.intersection(&named).copied().collect();
        let told: Vec<usize> =
            if numbered.is_empty() { &named } else { &numbered }.iter().copied().collect();
        let has_several_long_numbers = numbered.len() > 1
            && told.iter().all(|&s| self.students[s].number.len() >= words::LONG_NUMBER);
        let student = match (&told[..], &both[..]) {
            ([], _) => return (Owner::Unknown, None),
            (&[only], _) => only,
            (_, &[only]) if !has_several_long_numbers => only,
            _ => return (Owner::OneOf(told), None),
        };
        (Owner::Student(student), self.doubt(student, &words, numbered.is_empty(), &named))
    }

    fn doubt(
        &self,
        student: usize,
        words: &[Word],
        is_by_name: bool,
        named: &BTreeSet<usize>,
    ) -> Option<Text> {
        let own = &self.students[student];
        if let Some(&other) = named.first()
            && !named.contains(&student)
        {
            let other = &self.students[other];
            return Some(text!(
                "it has the number of {own}, but the name of {other}",
                "其学号属于 {own}，姓名却是 {other}"
            ));
        }
        let stray = words.iter().find(|word| {
            words::is_long_number(&word.text) && word.text.len() == own.number.len()
        })?;
        let number = &stray.text;
        if !is_by_name {
            return None;
        }
        Some(text!(
            "it has the name of {own}, but the number {number}",
            "其姓名属于 {own}，学号却是 {number}"
        ))
    }

    fn numbers_in(&self, words: &[Word]) -> Vec<Match<'_>> {
        let mut matches = Vec::new();
        for run in runs(words) {
            let key = number_key(&words[run.clone()]);
            if let Some(students) = self.by_number.get(&key)
                && is_a_whole_number(words, &run)
            {
                matches.push(Match { span: span(words, &run), students });
            }
        }
        matches
    }

    fn names_in(&self, words: &[Word]) -> Vec<Match<'_>> {
        let mut matches = Vec::new();
        for run in runs(words) {
            let key: String = words[run.clone()].iter().map(|word| word.text.as_str()).collect();
            if let Some(students) = self.by_name.get(&key) {
                matches.push(Match { span: span(words, &run), students });
            }
        }
        // Chinese has no spaces, so a name may be any part of a word.
        for (index, word) in words.iter().enumerate().filter(|(_, word)| word.is_chinese()) {
            let text = &word.text;
            let offset = span(words, &(index..index)).start;
            let borders: Vec<usize> =
                text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
            for run in runs(&borders[1..]) {
                let start = borders[run.start];
                let end = borders[run.end];
                if let Some(students) = self.by_name.get(&text[start..end])
                    && words::stands_by_itself(&text[..start], &text[start..end], &text[end..])
                {
                    matches.push(Match { span: offset + start..offset + end, students });
                }
            }
        }
        matches
    }
}

/// The words of a name. A Chinese one is its family name, taken as one character, and the rest.
fn name_parts(name: &str) -> Vec<String> {
    let words = words::split(name);
    if let [only] = &words[..]
        && only.is_chinese()
    {
        let family_length = only.text.chars().next().map_or(0, char::len_utf8);
        return vec![only.text[..family_length].to_owned(), only.text[family_length..].to_owned()];
    }
    words.into_iter().map(|word| word.text).collect()
}

/// A number or a login, whatever separates its parts. A workbook drops the zeros in front.
fn number_key(words: &[Word]) -> String {
    if let [only] = words
        && is_digits(&only.text)
    {
        return format!("0{}", only.text.trim_start_matches('0'));
    }
    let mut key = String::new();
    for word in words {
        if !key.is_empty() && !word.is_attached {
            key.push('_');
        }
        key += &word.text;
    }
    key
}

/// Whether these words are not part of a longer login, as `li` is of `li2`, nor the 1 of `lab1` or `1班`.
fn is_a_whole_number(words: &[Word], run: &Range<usize>) -> bool {
    let touches = |index: usize| {
        words.get(index).is_some_and(|word| {
            word.is_attached && !word.is_chinese() && !words[index - 1].is_chinese()
        })
    };
    let is_long = |index: usize| words::is_long_number(&words[index].text);
    let is_of_a_class = words
        .get(run.end)
        .is_some_and(|next| next.is_attached && next.text.starts_with(['班', '组']));
    let starts = !touches(run.start) || is_long(run.start);
    let ends = !touches(run.end) || is_long(run.end - 1);
    starts && ends && !is_of_a_class && !words::is_a_version(words, run.start)
}

/// Every run of neighbours that is short enough to be a number or a name.
fn runs<T>(items: &[T]) -> impl Iterator<Item = Range<usize>> {
    let count = items.len();
    (0..count)
        .flat_map(move |start| (start + 1..=count.min(start + LONGEST)).map(move |end| start..end))
}

fn span(words: &[Word], run: &Range<usize>) -> Range<usize> {
    let [start, end] =
        [run.start, run.end].map(|count| words[..count].iter().map(|word| word.text.len()).sum());
    start..end
}

/// The students of the matches that lie within no longer one.
fn outermost(matches: Vec<Match>) -> BTreeSet<usize> {
    let mut students = BTreeSet::new();
    for Match { span, students: matched } in &matches {
        let is_inside = matches.iter().any(|other| {
            other.span.start <= span.start && span.end <= other.span.end && other.span != *span
        });
        if !is_inside {
            students.extend(*matched);
        }
    }
    students
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roster() -> Roster {
        let lines = [
            ("2026001", "张三"),
            ("20260012", "张三丰"),
            ("7", "王"),
            ("li", "Li Ming"),
            ("li2", "Li Ming Hua"),
            ("PB123", "张伟"),
            ("0456", "张伟"),
            ("9", "Bin"),
            ("10", "José Núñez"),
            ("11", "김민"),
        ];
        Roster::new(
            lines
                .map(|(number, name)| Student {
                    number: number.into(),
                    name: name.into(),
                    logins: Vec::new(),
                })
                .to_vec(),
        )
    }

    #[test]
    fn a_whole_number_or_name_tells_and_part_of_one_does_not() {
        let roster = roster();
        for (name, student) in [
            ("hw2026001.zip", 0),
            ("计科2601张三的作业.zip", 0),
            ("三 张_901_assignsubmission_file_", 0),
            ("20260012.zip", 1),
            ("张三丰实验报告.pdf", 1),
            ("０７_作业.zip", 2),
            ("LI_lab.zip", 3),
            ("mingli_901_7001_lab.zip", 3),
            ("li2.zip", 4),
            ("pb123张伟", 5),
            ("456.zip", 6),
            ("BIN", 7),
            ("Jose\u{301} Nu\u{301}n\u{303}ez.zip", 8),
            ("\u{1100}\u{1175}\u{11b7}\u{1106}\u{1175}\u{11ab}.zip", 9),
        ] {
            assert_eq!(roster.owner_of(name), (Owner::Student(student), None), "{name}");
        }
        for name in [
            "12026001.zip",
            "张三三.zip",
            "王五.zip",
            "lab7.zip",
            "作业(7).zip",
            "7班",
            "li3.zip",
            "xpb123",
            "Robin.zip",
            "",
        ] {
            assert_eq!(roster.owner_of(name).0, Owner::Unknown, "{name}");
        }
    }

    #[test]
    fn a_name_that_cannot_tell_says_so() {
        let roster = roster();
        assert_eq!(roster.owner_of("张伟.zip").0, Owner::OneOf(vec![5, 6]));
        assert_eq!(roster.owner_of("2026001_20260012_张三.zip").0, Owner::OneOf(vec![0, 1]));
        for name in ["2026001_张三丰.zip", "2026009_张三.zip"] {
            let (owner, doubt) = roster.owner_of(name);
            assert!(owner == Owner::Student(0) && doubt.is_some(), "{name}");
        }
    }
}
