//! Whose a piece of work is, as far as its path tells.

use super::roster::{Roster, Student, Students};
use crate::support::language::Text;

/// Students are indices into the roster.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    #[default]
    Unknown,
    /// The work is surely this student's.
    Student(usize),
    /// The work is probably that of one of these. None of them gets its mark until a person has said
    /// whose it is.
    OneOf(Students),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Claim {
    pub owner: Owner,
    /// Everyone whom the path mentions, however faintly.
    pub named: Students,
    /// The students to suggest to the grader.
    pub likeliest: Students,
    /// Why the owner is not sure, if the path names anybody.
    pub doubt: Option<Text>,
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

impl Claim {
    pub fn sure(student: usize) -> Self {
        let only = Students::from([student]);
        Self { owner: Owner::Student(student), named: only.clone(), likeliest: only, doubt: None }
    }
}
