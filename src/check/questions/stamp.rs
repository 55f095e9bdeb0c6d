//! The hidden cell of a line of `questions.xlsx`. An answer is about the shaders that were there when
//! its line was written, so the line itself says which those were. It then means the same in a copied
//! folder, or when an old window saves it back.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use serde::Deserialize;

use crate::intake::Submission;

/// What tells one piece of work from another, whatever the download is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    /// The CRC-32 of its shaders.
    pub sum: u32,
    /// The CRC-32 of those and of its path within the download.
    pub id: WorkId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WorkId(u32);

#[derive(Clone, Debug, PartialEq)]
pub struct Stamp {
    pub work: Identity,
    /// The score as it was written beside the work.
    pub score: Option<f64>,
    /// The work over which an answer on this line prevails. Anything else is new to it.
    pub seen: BTreeSet<WorkId>,
}

fn crc<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> u32 {
    let mut crc = flate2::Crc::new();
    parts.into_iter().for_each(|part| crc.update(part));
    crc.sum()
}

impl Identity {
    pub fn of(submission: &Submission) -> Self {
        let answer = submission.answer.iter();
        let shaders = answer.flat_map(|answer| answer.vertex.iter().chain([&answer.fragment]));
        Self::new(crc(shaders.map(|shader| shader.text.as_bytes())), &submission.work_in_input)
    }

    fn new(sum: u32, path_in_input: &str) -> Self {
        Self { sum, id: WorkId(crc([path_in_input.as_bytes(), &sum.to_be_bytes()])) }
    }
}

/// Words with spaces between: the sum, the id, the score or `-`, and the ids that were seen.
impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let score = self.score.map_or("-".to_owned(), |score| score.to_string());
        write!(f, "{:08x} {:08x} {score}", self.work.sum, self.work.id.0)?;
        self.seen.iter().try_for_each(|id| write!(f, " {:08x}", id.0))
    }
}

impl Stamp {
    pub fn parse(cell: &str) -> Option<Self> {
        let hex = |word: &str| u32::from_str_radix(word, 16).ok();
        let [sum, id, score, seen @ ..] = &cell.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self {
            work: Identity { sum: hex(sum)?, id: WorkId(hex(id)?) },
            score: score.parse().ok(),
            seen: seen.iter().filter_map(|word| hex(word)).map(WorkId).collect(),
        })
    }
}

/// `.texfilter-questions`, which says the same as the stamps in a folder whose `questions.xlsx` has no
/// hidden column. It is only read.
#[derive(Deserialize)]
pub struct OldMemory {
    /// The number of the last run.
    run: u32,
    works: Vec<OldWork>,
}

#[derive(Deserialize)]
struct OldWork {
    path: String,
    path_in_input: String,
    sum: u32,
    first_run: u32,
    score: Option<f64>,
    /// The answer as the last run read it, and the last run before that was typed.
    answer: String,
    answered_after_run: u32,
}

impl OldMemory {
    pub fn read(out: &Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(out.join(".texfilter-questions")).ok()?).ok()
    }

    /// The stamp that a line with this work and this answer would have.
    pub fn stamp(&self, path: &str, typed: &str) -> Option<Stamp> {
        let identity = |work: &OldWork| Identity::new(work.sum, &work.path_in_input);
        let own = self.works.iter().find(|work| work.path == path)?;
        let is_read_before = !typed.is_empty() && own.answer == typed;
        let typed_after = if is_read_before { own.answered_after_run } else { self.run };
        // Of two answers, the later one prevails.
        let is_seen = |work: &&OldWork| {
            work.first_run <= typed_after
                && (work.answer.is_empty() || work.answered_after_run <= typed_after)
        };
        let seen = self.works.iter().filter(is_seen).map(|work| identity(work).id).collect();
        Some(Stamp { work: identity(own), score: own.score, seen })
    }
}
