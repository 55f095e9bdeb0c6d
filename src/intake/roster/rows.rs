//! A roster as rows of text, whatever its file was.

/// The cells of one line, and that line's number as a spreadsheet shows it.
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

/// The rows that have anything in them.
pub type Sheet = Vec<Row>;

pub fn filled_rows(rows: impl Iterator<Item = (usize, Vec<String>)>) -> Sheet {
    let mut sheet = Sheet::new();
    for (line, cells) in rows {
        let cells: Vec<String> =
            cells.iter().map(|cell| cell.trim_matches(is_padding).to_owned()).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            sheet.push(Row { line, cells });
        }
    }
    sheet
}

/// Quotes stay in a cell that has a space before them.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || ['\u{feff}', '\u{200b}', '"'].contains(&c)
}
