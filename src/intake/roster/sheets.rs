//! Reads a roster's file into rows of text, whether it is a workbook or separated text.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use calamine::{Data, Reader};

use super::columns;
use super::rows::{Sheet, filled_rows};
use crate::shading::decode_text;
use crate::support::{files, untrusted};
use crate::text;

const MAX_BYTES: u64 = 32 << 20;
pub fn read(path: &Path) -> Result<Vec<Sheet>> {
    let bytes = files::read(path, MAX_BYTES)?;
    if bytes.starts_with(b"PK") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        let sheets = untrusted::without_panics(|| workbook(bytes))
            .unwrap_or(Err(anyhow!("its reader gave up")));
        return sheets.map_err(|error| {
            text!(
                "it is not a workbook that can be read ({error}); save it as xlsx or CSV",
                "这不是可以读取的工作簿（{error}）；请另存为 xlsx 或 CSV"
            )
            .into()
        });
    }
    let text = decode_text(&bytes);
    if text.trim_start().starts_with('<') {
        bail!(text!(
            "it is a web page, although Excel opens it; save it from there as xlsx or CSV",
            "它其实是网页，只是 Excel 也能打开；请在 Excel 中另存为 xlsx 或 CSV"
        ));
    }
    ensure!(
        !text.contains(['\u{fffd}', '\0']) && !has_western_accents(&bytes),
        text!(
            "it is not text in UTF-8, UTF-16 or GBK; save it as CSV UTF-8",
            "它不是 UTF-8、UTF-16 或 GBK 文本；请另存为 CSV UTF-8"
        )
    );
    Ok(vec![separated(&text)])
}

/// Whether it is in a Western code page, where the `ül` of `Müller` would pass for one character of GBK.
fn has_western_accents(bytes: &[u8]) -> bool {
    let is_accent = |four: &[u8]| {
        four[..2].iter().all(u8::is_ascii)
            && four[1].is_ascii_alphabetic()
            && four[2] >= 0xc0
            && four[3].is_ascii_lowercase()
    };
    str::from_utf8(bytes).is_err() && !bytes.contains(&0) && bytes.windows(4).any(is_accent)
}

fn workbook(bytes: Vec<u8>) -> Result<Vec<Sheet>> {
    let mut sheets = Vec::new();
    for (_, range) in calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?.worksheets() {
        let first_line = range.start().map_or(0, |(row, _)| row as usize) + 1;
        let rows = range.rows().map(|cells| cells.iter().map(cell_text).collect());
        sheets.push(filled_rows((first_line..).zip(rows)));
    }
    Ok(sheets)
}

fn cell_text(cell: &Data) -> String {
    // A spreadsheet keeps fifteen digits, so a longer number is shown as one that has lost some.
    const MOST_EXACT: f64 = 1e15;
    match cell {
        Data::Float(number) if *number >= MOST_EXACT => format!("{number:E}"),
        other => other.to_string(),
    }
}

/// The likeliest first, since a name or a title may have a comma or a space in it.
const SEPARATORS: [u8; 5] = *b"\t;|, ";

/// Under the separator that best shows a header, or failing that, the most lines with several cells.
fn separated(text: &str) -> Sheet {
    let text = text.replace('，', ",").replace('；', ";").replace('\u{3000}', " ");
    let mut best = (None, Sheet::new());
    // No separator at all comes first, so that it wins where a header has one column.
    for separator in [b'\0'].into_iter().chain(SEPARATORS) {
        let sheet = split(&text, separator);
        let header = columns::header_score(&sheet);
        let is_split = 2 * sheet.iter().filter(|row| row.cells.len() > 1).count() > sheet.len();
        let has_digits = text.contains(|c: char| c.is_ascii_digit());
        let score = Some((header, header.columns == 0 && is_split && has_digits));
        if score > best.0 {
            best = (score, sheet);
        }
    }
    best.1
}

fn split(text: &str, separator: u8) -> Sheet {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records().flatten() {
        let mut cells: Vec<String> = record.iter().map(String::from).collect();
        if separator == b' ' {
            cells.retain(|cell| !cell.is_empty());
        }
        rows.push((record.position().map_or(0, |position| position.line() as usize), cells));
    }
    filled_rows(rows.into_iter())
}
