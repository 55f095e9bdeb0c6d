//! Rosters in CSV and its kin.

use anyhow::{Result, bail};

use super::headers;
use super::rows::Sheet;
use crate::text;

/// The likeliest first, since a name or a title may have a comma in it.
const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];
/// No text has this separator, so under it every line is one cell.
const NO_SEPARATOR: char = '\0';

/// Reads the text under the separator that best shows a header, or failing that, that splits most
/// lines.
pub fn sheet(text: &str) -> Result<Sheet> {
    let text = text.replace('，', ",").replace('；', ";").replace('\u{3000}', " ");
    let has_digits = text.contains(|c: char| c.is_ascii_digit());
    let mut best = (None, Sheet::default());
    for separator in [NO_SEPARATOR].into_iter().chain(SEPARATORS).chain([' ']) {
        // `Student ID` has a space in it, so spaces separate only where nothing else shows a header.
        if separator == ' ' && headers::find(&best.1).is_some() {
            break;
        }
        let sheet = split(&text, separator);
        let header = headers::find(&sheet).map(|at| headers::score(&sheet.rows[at]));
        let split_rows = sheet.rows.iter().filter(|row| row.cells.len() > 1).count();
        let is_split = header.is_none() && has_digits && 2 * split_rows > sheet.rows.len();
        if Some((header, is_split)) > best.0 {
            best = (Some((header, is_split)), sheet);
        }
    }
    ensure_quotes_are_closed(&text, &best.1)?;
    Ok(best.1)
}

fn split(text: &str, separator: char) -> Sheet {
    let text = without_spaces_before_quotes(text, separator);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator as u8)
        .quoting(separator != NO_SEPARATOR || !text.contains(SEPARATORS))
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut sheet = Sheet::default();
    for record in reader.records().flatten() {
        let Some(position) = record.position() else { continue };
        // A record's position is that of the empty lines above it.
        let above = text.as_bytes()[position.byte() as usize..].iter();
        let line = position.line() as usize + above.take_while(|&&byte| byte == b'\n').count();
        let cells = record.iter().filter(|cell| separator != ' ' || !cell.is_empty());
        for (column, cell) in cells.enumerate() {
            sheet.put(line, column, cell);
        }
    }
    sheet
}

/// A quote counts only right after its separator, and `1, "Lee, Ann"` has a space there.
fn without_spaces_before_quotes(text: &str, separator: char) -> String {
    let mut pieces: Vec<&str> = text.split('"').collect();
    for outside in pieces.iter_mut().step_by(2) {
        let trimmed = outside.trim_end_matches(' ');
        if trimmed.ends_with([separator, '\n']) {
            *outside = trimmed;
        }
    }
    pieces.join("\"")
}

/// A quote that is left open would swallow the students below it.
fn ensure_quotes_are_closed(text: &str, sheet: &Sheet) -> Result<()> {
    let long = sheet.rows.iter().rfind(|row| row.cells.iter().any(|cell| cell.contains('\n')));
    if let Some(row) = long
        && text.matches('"').count() % 2 == 1
    {
        let line = row.line;
        bail!(text!(
            "a quotation mark on line {line} is never closed; close it or delete it",
            "第 {line} 行的引号没有闭合；请补上或删除"
        ));
    }
    Ok(())
}
