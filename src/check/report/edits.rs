//! Tells whether a person has edited a table since it was written.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::support::files;

/// The file that has a line with the CRC-32 of each table that was ever written into the folder.
const SUMS: &str = ".texfilter-sums";

pub fn is_a_table(path: &str) -> bool {
    path.ends_with(".csv") || path.ends_with(".xlsx")
}

fn sum_of(file: &Path) -> String {
    files::checksum(&fs::read(file).unwrap_or_default())
}

/// In a folder that has no sums, that cannot be told.
pub fn is_edited(out: &Path, table: &Path) -> bool {
    fs::read_to_string(out.join(SUMS)).is_ok_and(|sums| !sums.contains(&sum_of(table)))
}

pub fn remember(out: &Path, table: &Path) -> Result<()> {
    let sums = fs::read_to_string(out.join(SUMS)).unwrap_or_default();
    files::write(&out.join(SUMS), format!("{sums}{}\n", sum_of(table)).as_bytes())
}
