//! The one rule that gives work to a student: gather everyone whom its path names, and never choose
//! between them.

use super::roster::{By, Mention, Roster, Student, Students};
use super::words;
use crate::support::language::Text;
use crate::text;

/// Students are indices into the roster.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    Unknown,
    Student(usize),
    /// It may be the work of any of these, so none of them gets its mark.
    OneOf(Students),
}

impl Owner {
    pub fn may_be(&self, student: usize) -> bool {
        self.candidates().contains(&student)
    }

    pub fn candidates(&self) -> Students {
        match self {
            Self::Unknown => Students::new(),
            Self::Student(student) => Students::from([*student]),
            Self::OneOf(students) => students.clone(),
        }
    }

    pub fn student<'a>(&self, roster: Option<&'a Roster>) -> Option<&'a Student> {
        match self {
            Self::Student(index) => roster?.students.get(*index),
            _ => None,
        }
    }
}

/// What the parts of a path say about whose it is.
#[derive(Clone, Default)]
pub struct Evidence {
    /// The mentions in each part that has any, from the outermost.
    parts: Vec<Vec<Mention>>,
    /// The long numbers in those parts, whether or not the roster has them.
    numbers: Vec<String>,
}

impl Evidence {
    /// `name` is one part of a path.
    pub fn of(name: &str, roster: &Roster) -> Self {
        let mentions = roster.mentions(name);
        if mentions.is_empty() {
            return Self::default();
        }
        let numbers = words::personal(name).into_iter().filter(|word| words::is_long_number(word));
        Self { parts: vec![mentions], numbers: numbers.collect() }
    }

    /// With that of the parts further in.
    pub fn and(mut self, inner: &Self) -> Self {
        self.parts.extend_from_slice(&inner.parts);
        self.numbers.extend_from_slice(&inner.numbers);
        self
    }

    pub fn without_short_numbers(mut self) -> Self {
        for part in &mut self.parts {
            part.retain(|mention| mention.by != By::ShortNumber);
        }
        self.parts.retain(|part| !part.is_empty());
        self
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.parts.iter().flatten()
    }

    /// Everyone who is mentioned.
    pub fn students(&self) -> Students {
        self.mentions().flat_map(|mention| mention.students.iter().copied()).collect()
    }

    /// The one student who fits every mention. A number thus tells two namesakes apart.
    pub fn owner(&self) -> Owner {
        let all = self.students();
        let fitting: Vec<usize> = all.iter().copied().filter(|&s| self.all_fits(s)).collect();
        match fitting[..] {
            [] if all.is_empty() => Owner::Unknown,
            [] => Owner::OneOf(all),
            [only] => Owner::Student(only),
            _ => Owner::OneOf(fitting.into_iter().collect()),
        }
    }

    /// Once both their number and their name have been given, a short number is taken for a version:
    /// `04_学生丁-2` is not seat 2's.
    fn all_fits(&self, student: usize) -> bool {
        let mut has_name = false;
        let mut has_number = false;
        for part in &self.parts {
            let (own, others): (Vec<&Mention>, Vec<&Mention>) =
                part.iter().partition(|mention| mention.students.contains(&student));
            has_name |= own.iter().any(|mention| is_the_name_of_one(mention));
            has_number |= own.iter().any(|mention| mention.by != By::Name);
            let is_excused =
                |other: &&Mention| other.by == By::ShortNumber && has_name && has_number;
            if !others.iter().all(is_excused) {
                return false;
            }
        }
        true
    }

    /// What a grader should know about how the owner was found.
    pub fn doubt(&self, roster: &Roster) -> Option<Text> {
        let student = match self.owner() {
            Owner::Unknown => return None,
            Owner::OneOf(students) => {
                let names = listed(&students, roster);
                return Some(text!(
                    "its path fits more than one student: {names}",
                    "其路径指向不止一名学生：{names}"
                ));
            }
            Owner::Student(student) => &roster.students[student],
        };
        if self.mentions().any(|mention| mention.by == By::Number) {
            return None;
        }
        let number = self.numbers.iter().find(|number| number.len() == student.number.len())?;
        Some(text!(
            "it has the name of {student}, but the number {number}",
            "其姓名属于 {student}，学号却是 {number}"
        ))
    }
}

fn is_the_name_of_one(mention: &Mention) -> bool {
    mention.by == By::Name && mention.students.len() == 1
}

pub fn listed(students: &Students, roster: &Roster) -> String {
    let names: Vec<String> = students.iter().map(|&s| roster.students[s].to_string()).collect();
    names.join(", ")
}
