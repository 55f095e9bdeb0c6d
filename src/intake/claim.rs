//! Whose a piece of work is, as far as its path tells.

use super::roster::{Roster, Student, Students};
use crate::support::language::Text;

/// Students are indices into the roster.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    #[default]
    Unknown,
    /// The work is this student's, with no question.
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
    /// The students whose work it very likely is, all together. A guess has no place here, since
    /// graders copy a suggestion unread.
    pub likeliest: Students,
    /// Whether it is the work of just one of the owner's candidates, who share a name.
    pub is_among_namesakes: bool,
    /// Why the owner is not sure, if the path names anybody.
    pub doubt: Option<Text>,
}

/// The name of a file or a folder in a hand-in, that mentions students.
#[derive(Clone)]
pub struct TellingName {
    pub name: String,
    /// Whom each of its mentions fits, and whom the name as a whole means.
    pub mentions: Vec<Students>,
    pub meant: Students,
}

impl Owner {
    pub fn may_be(&self, student: usize) -> bool {
        match self {
            Self::Unknown => false,
            Self::Student(only) => *only == student,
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

impl Claim {
    pub fn sure(student: usize) -> Self {
        let only = Students::from([student]);
        Self {
            owner: Owner::Student(student),
            named: only.clone(),
            likeliest: only,
            ..Self::default()
        }
    }
}
