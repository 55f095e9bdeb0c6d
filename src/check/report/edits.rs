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

/// A folder may have no sums. Its table is then edited if it is newer than `list`, which is
/// written after the tables.
pub fn is_edited(out: &Path, table: &Path, list: &Path) -> bool {
    let time = |file: &Path| fs::metadata(file).and_then(|metadata| metadata.modified()).ok();
    match fs::read_to_string(out.join(SUMS)) {
        Ok(sums) => !sums.contains(&sum_of(table)),
        Err(_) => time(list).is_some() && time(table) > time(list),
    }
}

pub fn remember(out: &Path, table: &Path) -> Result<()> {
    let sums = fs::read_to_string(out.join(SUMS)).unwrap_or_default();
    files::write(&out.join(SUMS), format!("{sums}{}\n", sum_of(table)).as_bytes())
}
