//! The hidden cell of a line of `questions.xlsx`. An answer is about the shaders that were there when
//! its line was written, so the line itself says which those were. It then means the same in a copied
//! folder, or when an old window saves it back.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use serde::Deserialize;

use super::line::in_a_cell;
use crate::intake::Submission;
use crate::support::files::crc;

/// What tells one piece of work from another, whatever the download is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    /// The CRC-32 of its shaders, or of the list of its files if it has none.
    pub sum: u32,
    /// The CRC-32 of that and of its path within the download.
    pub id: WorkId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WorkId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Its work was there when the line was written.
    InForce,
    /// Its work had gone. The answer holds again if the same work comes back to its path.
    Kept,
    /// The answer is not used, and the work at its path is asked about: a later answer about the same
    /// shaders differs from it, or it was sorted away from its checksum.
    Disputed,
}

impl Standing {
    const WORDS: [(Self, &str); 3] =
        [(Self::InForce, "here"), (Self::Kept, "kept"), (Self::Disputed, "disputed")];
}

/// The CRC-32 of two of a line's visible cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CellSums {
    pub work: u32,
    pub answer: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stamp {
    pub work: Identity,
    /// The score that the work had.
    pub score: Option<f64>,
    pub standing: Standing,
    /// The visible cells as they were written, if the stamp says.
    pub written: Option<CellSums>,
    /// The work over which an answer on this line prevails. Anything else is new to it.
    pub seen: BTreeSet<WorkId>,
}

impl CellSums {
    pub fn of(work: &str, answer: &str) -> Self {
        Self { work: crc([in_a_cell(work).as_bytes()]), answer: crc([answer.as_bytes()]) }
    }
}

impl Identity {
    /// That of no work.
    pub const UNKNOWN: Self = Self { sum: u32::MAX, id: WorkId(0) };

    pub fn of(submission: &Submission) -> Self {
        let answer = submission.answer.iter();
        let shaders = answer.flat_map(|answer| answer.vertex.iter().chain([&answer.fragment]));
        let contents = shaders.map(|shader| &shader.text).chain([&submission.inventory]);
        Self::new(crc(contents.map(String::as_bytes)), &submission.work_in_input)
    }

    /// What a stamp without a standing has for work that has no shaders: the sum 0.
    pub fn without_contents(submission: &Submission) -> Self {
        Self::new(0, &submission.work_in_input)
    }

    fn new(sum: u32, path_in_input: &str) -> Self {
        Self { sum, id: WorkId(crc([path_in_input.as_bytes(), &sum.to_be_bytes()])) }
    }

    /// Whether it was made for this path, which it is not if it has been sorted away from its line.
    pub fn is_for(self, path: &str) -> bool {
        let starts = path.match_indices(['/', '\\']).map(|(at, _)| at + 1);
        starts.chain([0]).any(|start| Self::new(self.sum, &path[start..]) == self)
    }
}

/// Words with spaces between: the sum, the id, the score or `-`, the standing with the sums of the
/// work's cell and of the answer's, and the ids that were seen.
impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let score = self.score.map_or("-".to_owned(), |score| score.to_string());
        write!(f, "{:08x} {:08x} {score}", self.work.sum, self.work.id.0)?;
        let word = Standing::WORDS.iter().find(|(own, _)| *own == self.standing);
        if let (Some((_, word)), Some(CellSums { work, answer })) = (word, self.written) {
            write!(f, " {word}:{work:08x}:{answer:08x}")?;
        }
        self.seen.iter().try_for_each(|id| write!(f, " {:08x}", id.0))
    }
}

impl Stamp {
    pub fn parse(cell: &str) -> Option<Self> {
        let hex = |word: &str| u32::from_str_radix(word, 16).ok();
        let [sum, id, score, rest @ ..] = &cell.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let work = Identity { sum: hex(sum)?, id: WorkId(hex(id)?) };
        let seen = rest.iter().filter_map(|word| hex(word)).map(WorkId).collect();
        let mut stamp = Self::without_a_standing(work, score.parse().ok(), seen);
        if let Some(first) = rest.first()
            && let [word, work, answer] = first.split(':').collect::<Vec<_>>()[..]
        {
            stamp.standing = Standing::WORDS.iter().find(|(_, own)| *own == word)?.0;
            stamp.written = Some(CellSums { work: hex(work)?, answer: hex(answer)? });
        }
        Some(stamp)
    }

    /// Stamps that have no word for their standing show that their shaders had gone by having no score.
    fn without_a_standing(work: Identity, score: Option<f64>, seen: BTreeSet<WorkId>) -> Self {
        let has_gone = score.is_none() && work.sum != 0;
        let standing = if has_gone { Standing::Kept } else { Standing::InForce };
        Self { work, score, standing, written: None, seen }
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
        Some(Stamp::without_a_standing(identity(own), own.score, seen))
    }
}
