//! Finds the submissions whose fragment shaders differ only in comments, spacing and names.

use std::collections::HashMap;

use crate::check::known_answers::CARELESS;
use crate::check::questions::Row;
use crate::intake;
use crate::shading::{GlslFile, ShaderSource};

/// What texfilter's own solutions are called among the rows.
pub const OURS: &str = "texfilter";

pub struct SameCode {
    /// Indices of submissions, in their order.
    pub rows: Vec<usize>,
    pub is_ours: bool,
}

/// The groups of several rows, and of those rows that have texfilter's code.
pub fn groups(rows: &[Row]) -> Vec<SameCode> {
    let mut rows_by_code: HashMap<u64, Vec<usize>> = HashMap::new();
    for (row, Row { submission, outcome, .. }) in rows.iter().enumerate() {
        let is_handed_in = !submission.origin.entries.is_empty();
        let is_filled =
            submission.answer.as_ref().is_ok_and(|answer| !intake::is_unfilled(&answer.fragment));
        if is_handed_in
            && is_filled
            && let Some(fingerprint) = outcome.fingerprint
        {
            rows_by_code.entry(fingerprint).or_default().push(row);
        }
    }
    let ours = [GlslFile::FRAGMENT, CARELESS].map(|file| {
        ShaderSource::new(&file.written(), &[]).ok().map(|source| source.fingerprint())
    });
    let mut groups: Vec<SameCode> = rows_by_code
        .into_iter()
        .map(|(code, rows)| SameCode { rows, is_ours: ours.contains(&Some(code)) })
        .collect();
    groups.retain(|group| group.rows.len() > 1 || group.is_ours);
    groups.sort_by_key(|group| group.rows[0]);
    groups
}
