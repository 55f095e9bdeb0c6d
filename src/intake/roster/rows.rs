//! A roster as rows of text, whatever its file was.

/// Cells further right are dropped. No class list names its students there, and a file can claim
/// any column at all.
pub const MAX_COLUMNS: usize = 256;

pub struct Row {
    /// The row's number as a spreadsheet shows it.
    pub line: usize,
    pub cells: Vec<String>,
}

#[derive(Default)]
pub struct Sheet {
    /// The sheet's name, which is empty in a text file.
    pub name: String,
    pub is_hidden: bool,
    /// The rows that have anything in them.
    pub rows: Vec<Row>,
}

impl Row {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }
}

impl Sheet {
    /// Cells come line by line. `column` counts from 0.
    pub fn put(&mut self, line: usize, column: usize, text: &str) {
        let text = text.trim_matches(is_padding);
        if text.is_empty() || column >= MAX_COLUMNS {
            return;
        }
        let mut row = match self.rows.pop_if(|row| row.line == line) {
            Some(row) => row,
            None => Row { line, cells: Vec::new() },
        };
        row.cells.resize(row.cells.len().max(column + 1), String::new());
        row.cells[column] = text.to_owned();
        self.rows.push(row);
    }
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&c)
}
