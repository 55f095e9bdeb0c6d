//! Results as an aligned table, as CSV or as Markdown. Whatever text a cell holds stays text.

use anyhow::Result;
use clap::ValueEnum;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

/// Excel needs this at the start of a CSV file to read it as UTF-8.
pub const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum OutputFormat {
    #[default]
    Table,
    Csv,
    Json,
}

pub enum Cell {
    Text(String),
    /// A value, if there is one, and how many decimals to show.
    Number(Option<f64>, usize),
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn number(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        Self::Number(value.into(), decimals)
    }

    /// A leading apostrophe keeps a spreadsheet from running a cell as a formula.
    fn for_spreadsheet(&self) -> String {
        const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
        match self {
            Self::Text(text) if text.trim_start().starts_with(FORMULA_STARTS) => {
                format!("'{}", self.shown())
            }
            _ => self.shown(),
        }
    }

    fn shown(&self) -> String {
        match self {
            Self::Text(text) => printable(text),
            Self::Number(Some(value), decimals) => format!("{value:.decimals$}"),
            Self::Number(None, _) => String::new(),
        }
    }
}

/// The two ranges change the direction of the text that follows.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line with no control characters, which a terminal would obey rather than show.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if is_control(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

/// Text that no Markdown viewer takes for markup.
pub fn markdown_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '|' | '!' | '~' | '$' => {
                escaped.extend(['\\', character])
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A file's name as a part of a link.
pub fn url_part(name: &str) -> String {
    let mut part = String::new();
    for character in name.chars() {
        if character.is_ascii_alphanumeric() || "-_.".contains(character) || !character.is_ascii() {
            part.push(character);
        } else {
            part += &format!("%{:02X}", u32::from(character));
        }
    }
    part
}

/// The letters with which a spreadsheet heads the column of this index: A to Z, then AA.
pub fn column_letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.to_string() } else { format!("{}{last}", column_letters(index / 26 - 1)) }
}

/// Every row has as many cells as the header.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self {
            header: header.iter().map(|&name| name.into()).collect(),
            rows: rows.into_iter().collect(),
        }
    }

    /// Text is aligned left and numbers right.
    pub fn aligned(&self) -> String {
        let mut lines = vec![self.header.clone()];
        for row in &self.rows {
            lines.push(row.iter().map(Cell::shown).collect());
        }
        for column in 0..self.header.len() {
            let width = lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
            let is_numeric = self.is_numeric(column);
            for line in &mut lines {
                let text = &line[column];
                let gap = " ".repeat(width - text.width());
                line[column] = if is_numeric { gap + text } else { format!("{text}{gap}") };
            }
        }
        let lines: Vec<_> =
            lines.iter().map(|line| line.join("  ").trim_end().to_owned()).collect();
        lines.join("\n")
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column], Cell::Number(..)))
    }

    pub fn markdown(&self) -> String {
        let rule = |column| if self.is_numeric(column) { "--:" } else { "---" }.to_owned();
        let mut lines = vec![self.header.clone(), (0..self.header.len()).map(rule).collect()];
        for row in &self.rows {
            lines.push(row.iter().map(|cell| markdown_text(&cell.shown())).collect());
        }
        let lines: Vec<_> = lines.iter().map(|line| format!("| {} |", line.join(" | "))).collect();
        lines.join("\n")
    }

    pub fn csv(&self) -> Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(&self.header)?;
        for row in &self.rows {
            writer.write_record(row.iter().map(Cell::for_spreadsheet))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?.trim_end_matches('\n').to_owned())
    }
}

/// A command's result, in every format.
pub trait Report: Serialize {
    fn table(&self) -> Table;

    /// What a person reads.
    fn text(&self) -> String {
        self.table().aligned()
    }

    fn csv(&self) -> Result<String> {
        self.table().csv()
    }

    fn formatted(&self, format: OutputFormat) -> Result<String> {
        match format {
            OutputFormat::Table => Ok(self.text()),
            OutputFormat::Csv => self.csv(),
            OutputFormat::Json => Ok(serde_json::to_string_pretty(self)?),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(name: &str) -> Table {
        Table::new(&["name", "n"], [vec![Cell::text(name), Cell::number(-1.26, 1)]])
    }

    #[test]
    fn chinese_characters_take_two_columns() {
        assert_eq!(table("张三丰").aligned(), "name       n\n张三丰  -1.3");
    }

    #[test]
    fn text_is_never_a_formula_or_an_escape_sequence() {
        assert_eq!(table("=1+1,\"a\"").csv().unwrap(), "name,n\n\"'=1+1,\"\"a\"\"\",-1.3");
        assert_eq!(table("a\n\u{1b}[2J").csv().unwrap(), "name,n\na\\n\\u{1b}[2J,-1.3");
    }
}
