//! One line of a file of questions, as the grader has saved it.

use super::Row;
use super::stamp::{CellSums, Identity, Stamp, Standing};
use crate::intake::Students;
use crate::support::language::Text;
use crate::support::table::printable;

pub struct Line {
    /// The file and the line's number, for messages.
    pub place: Text,
    pub work: String,
    pub score: Option<f64>,
    /// The answer, which may be empty.
    pub typed: String,
    /// Whose the answer says that the work is: nobody's for `-`, and `None` where there is no answer.
    pub students: Option<Students>,
    pub stamp: Option<Stamp>,
}

/// A work's path as its cell has it.
pub fn in_a_cell(work: &str) -> String {
    printable(work).trim().to_owned()
}

/// Whether a row's work lies at the path that a cell has.
pub fn is_at(row: &Row, path: &str) -> bool {
    in_a_cell(&row.submission.origin.work) == path
}

impl Line {
    pub fn identity(&self) -> Option<Identity> {
        self.stamp.as_ref().map(|stamp| stamp.work)
    }

    pub fn sum(&self) -> Option<u32> {
        self.identity().map(|identity| identity.sum)
    }

    pub fn standing(&self) -> Standing {
        self.stamp.as_ref().map_or(Standing::InForce, |stamp| stamp.standing)
    }

    pub fn dispute(&mut self) {
        if let Some(stamp) = &mut self.stamp {
            stamp.standing = Standing::Disputed;
        }
    }

    /// Whether the answer is another than the one that the last run wrote. Not every stamp can tell.
    pub fn is_edited(&self) -> Option<bool> {
        Some(self.stamp.as_ref()?.written?.answer != self.sums().answer)
    }

    /// Whether the visible columns were sorted without the hidden one.
    pub fn has_anothers_stamp(&self) -> bool {
        self.stamp.as_ref().is_some_and(|stamp| match stamp.written {
            Some(written) => written.work != self.sums().work,
            None => !stamp.work.is_for(self.path()),
        })
    }

    /// Disputes the line. It is then about whatever work lies at its path, and no longer about the stamp's.
    pub fn disown_the_stamp(&mut self, rows: &[&mut Row]) {
        let at_its_path = rows.iter().find(|row| is_at(row, self.path()));
        if let Some(stamp) = &mut self.stamp {
            stamp.work = at_its_path.map_or(Identity::UNKNOWN, |row| row.identity);
        }
        self.dispute();
    }

    pub fn sums(&self) -> CellSums {
        CellSums::of(&self.work, &self.typed)
    }

    /// Its work's path, without the ` [0badcafe]` that follows where other work has taken that.
    pub fn path(&self) -> &str {
        let is_a_sum = |word: &str| word.len() == 8 && u32::from_str_radix(word, 16).is_ok();
        match self.work.strip_suffix(']').and_then(|start| start.rsplit_once(" [")) {
            Some((path, sum)) if self.stamp.is_some() && is_a_sum(sum) => path,
            _ => &self.work,
        }
    }

    /// Whether it is about this row at its very path. Without a stamp, only the score can tell.
    pub fn is_about(&self, row: &Row) -> bool {
        let has_its_contents = match self.sum() {
            Some(sum) => sum == row.identity.sum,
            None => self.score.is_none() || self.score == row.score(),
        };
        is_at(row, self.path()) && has_its_contents && self.standing() != Standing::Disputed
    }

    /// The start of its path, if the rest is the row's path within its download.
    pub fn download_around(&self, row: &Row) -> Option<&str> {
        let start = self.path().strip_suffix(&in_a_cell(&row.submission.work_in_input))?;
        if start.is_empty() || start.ends_with(['/', '\\']) { Some(start) } else { None }
    }

    /// Gives work that has no shaders its checksum, in a stamp that has 0 for all such work.
    pub fn migrate(&mut self, rows: &[&mut Row]) {
        let path = self.path().to_owned();
        let Some(stamp) = self.stamp.as_mut().filter(|stamp| stamp.written.is_none()) else {
            return;
        };
        let old_work = stamp.work;
        for row in rows.iter().filter(|row| row.submission.answer.is_err()) {
            let old = Identity::without_contents(&row.submission);
            if stamp.seen.contains(&old.id) {
                stamp.seen.insert(row.identity.id);
            }
            let is_its_own = old_work.sum == 0 && is_at(row, &path);
            if is_its_own || stamp.work == old {
                stamp.work = row.identity;
            }
        }
    }
}
