//! Rosters that are web pages or Excel's XML of 2003. Registries save both as `.xls`.
//!
//! One tokeniser reads the two: HTML has `table`, `tr` and `td` where the XML has `Table`, `Row` and `Cell`.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::rows::{MAX_COLUMNS, Sheet};

/// A table that is still being read.
#[derive(Default)]
struct Table {
    sheet: Sheet,
    line: usize,
    next_column: usize,
    /// The column and the text of the cell that is open. HTML need not close one.
    cell: Option<(usize, String)>,
    /// For each column, the last line that a merged cell reaches down to.
    covered_until: Vec<usize>,
}

#[derive(Default)]
struct Document {
    sheets: Vec<Sheet>,
    /// A page may lay itself out with a table around the list.
    open: Vec<Table>,
    /// The name of the XML's current `Worksheet`.
    sheet_name: String,
    /// The element whose text is not a cell's, such as `script`, while it is open.
    aside: Option<String>,
}

pub fn is_one(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

pub fn sheets(text: &str) -> Vec<Sheet> {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(!text.contains("urn:schemas-microsoft-com:office:spreadsheet"));
    let mut document = Document::default();
    for token in Tokenizer::new_with_emitter(text, emitter).flatten() {
        match token {
            Token::StartTag(tag) => document.start(&tag),
            Token::EndTag(tag) => document.end(&local_name(&tag.name)),
            Token::String(text) => document.add_text(&String::from_utf8_lossy(&text)),
            // To HTML, the XML's CDATA is a comment.
            Token::Comment(text) => {
                let text = String::from_utf8_lossy(&text);
                if let Some(data) = text.strip_prefix("[CDATA[") {
                    document.add_text(data.trim_end_matches("]]"));
                }
            }
            Token::Doctype(_) | Token::Error(_) => {}
        }
    }
    while !document.open.is_empty() {
        document.end("table");
    }
    document.sheets
}

/// `index` of `ss:index`. The tokeniser has put it in lower case.
fn local_name(name: &[u8]) -> String {
    String::from_utf8_lossy(name).rsplit(':').next().unwrap_or_default().to_owned()
}

fn attribute(tag: &StartTag<()>, wanted: &str) -> Option<String> {
    let (_, value) = tag.attributes.iter().find(|(name, _)| local_name(name) == wanted)?;
    Some(String::from_utf8_lossy(value).into_owned())
}

fn number(tag: &StartTag<()>, name: &str) -> Option<usize> {
    attribute(tag, name)?.trim().parse::<u16>().ok().map(usize::from)
}

impl Document {
    fn start(&mut self, tag: &StartTag<()>) {
        let name = local_name(&tag.name);
        match (name.as_str(), self.open.last_mut()) {
            ("worksheet", _) => self.sheet_name = attribute(tag, "name").unwrap_or_default(),
            ("table", _) => {
                let sheet = Sheet { name: self.sheet_name.clone(), ..Sheet::default() };
                self.open.push(Table { sheet, ..Table::default() });
            }
            ("tr" | "row", Some(table)) => table.start_row(tag),
            ("td" | "th" | "cell", Some(table)) => table.start_cell(tag),
            ("br" | "p" | "div", _) => self.add_text(" "),
            ("script" | "style" | "comment" | "visible", _) => self.aside = Some(name.clone()),
            _ => {}
        }
        if tag.self_closing {
            self.end(&name);
        }
    }

    fn end(&mut self, name: &str) {
        self.aside.take_if(|aside| aside == name);
        if let ("td" | "th" | "cell" | "table", Some(table)) = (name, self.open.last_mut()) {
            table.end_cell();
        }
        if name == "table" {
            self.sheets.extend(self.open.pop().map(|table| table.sheet));
        }
    }

    fn add_text(&mut self, text: &str) {
        if self.aside.is_none()
            && let Some(Table { cell: Some((_, cell)), .. }) = self.open.last_mut()
        {
            cell.push_str(text);
        }
        // The XML says that a sheet is hidden after its table.
        if self.aside.as_deref() == Some("visible")
            && let Some(sheet) = self.sheets.last_mut()
        {
            sheet.is_hidden |= text.contains("Hidden");
        }
    }
}

impl Table {
    fn start_row(&mut self, tag: &StartTag<()>) {
        self.end_cell();
        self.line = number(tag, "index").unwrap_or(self.line + 1);
        self.next_column = 0;
    }

    fn start_cell(&mut self, tag: &StartTag<()>) {
        self.end_cell();
        self.line = self.line.max(1);
        let mut column = self.next_column;
        while self.covered_until.get(column).is_some_and(|&last| last >= self.line) {
            column += 1;
        }
        if let Some(index) = number(tag, "index") {
            column = index.saturating_sub(1);
        }
        // HTML counts the cells that are merged, and the XML those beyond the first.
        let extent = |html, xml| match number(tag, html) {
            Some(count) => count.max(1),
            None => 1 + number(tag, xml).unwrap_or(0),
        };
        self.next_column = (column + extent("colspan", "mergeacross")).min(MAX_COLUMNS);
        self.covered_until.resize(self.covered_until.len().max(self.next_column), 0);
        for covered in column..self.next_column {
            self.covered_until[covered] = self.line + extent("rowspan", "mergedown") - 1;
        }
        self.cell = Some((column, String::new()));
    }

    fn end_cell(&mut self) {
        if let Some((column, text)) = self.cell.take() {
            let words: Vec<&str> = text.split_whitespace().collect();
            self.sheet.put(self.line, column, &words.join(" "));
        }
    }
}
