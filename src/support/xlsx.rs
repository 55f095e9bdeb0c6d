//! A table as an Excel workbook of one sheet (ECMA-376). A text cell there is never a number or a
//! formula, whatever it looks like.
//!
//! No crate does this, since every student's first `cargo run` would have to build it for two plain
//! tables that only a grader sees. `zip` and `maud` are there already, for archives and pages.

use std::io::{Cursor, Write};

use anyhow::Result;
use maud::{Markup, PreEscaped, html};
use unicode_width::UnicodeWidthStr;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::table::{Cell, Table, column_letters, printable};

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/// Excel refuses a workbook with a longer cell, counted in units of UTF-16.
const LONGEST_TEXT: usize = 32767 / 2;
/// Widths of columns, in characters.
const WIDEST_COLUMN: usize = 60;
const WIDEST_WRAPPED_COLUMN: usize = 38;
const NARROWEST_WRAPPED_TEXT: usize = 14;
const MARGIN: usize = 4;

/// The styles of cells, in the order of `cellXfs` in [`styles`].
#[derive(Clone, Copy)]
enum Style {
    Number,
    /// Formatted as text, so that it stays text when it is edited.
    Text,
    Header,
    WrappedText,
}

/// What becomes of text that is wider than its column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LongText {
    CutOff,
    Wrapped,
}

/// The columns from `first_hidden` on are for the program alone.
pub fn workbook(
    table: &Table,
    sheet_name: &str,
    long_text: LongText,
    first_hidden: usize,
) -> Result<Vec<u8>> {
    let parts = [
        ("[Content_Types].xml", content_types()),
        ("_rels/.rels", relationships(&[("officeDocument", "xl/workbook.xml")])),
        ("xl/workbook.xml", book(sheet_name)),
        (
            "xl/_rels/workbook.xml.rels",
            relationships(&[("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml")]),
        ),
        ("xl/styles.xml", styles()),
        ("xl/worksheets/sheet1.xml", sheet(table, long_text, first_hidden)),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        zip.start_file(name, SimpleFileOptions::default())?;
        write!(zip, r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>{}"#, xml.0)?;
    }
    Ok(zip.finish()?.into_inner())
}

fn content_types() -> Markup {
    let of =
        |kind| format!("application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml");
    html! {
        Types xmlns={ (PACKAGE) "/content-types" } {
            Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml" {}
            Default Extension="xml" ContentType="application/xml" {}
            Override PartName="/xl/workbook.xml" ContentType=(of("sheet.main")) {}
            Override PartName="/xl/worksheets/sheet1.xml" ContentType=(of("worksheet")) {}
            Override PartName="/xl/styles.xml" ContentType=(of("styles")) {}
        }
    }
}

/// Each is a kind of part and its path. The kind is also its id.
fn relationships(parts: &[(&str, &str)]) -> Markup {
    html! {
        Relationships xmlns={ (PACKAGE) "/relationships" } {
            @for (kind, path) in parts {
                Relationship Id=(kind) Type={ (RELATIONS) "/" (kind) } Target=(path) {}
            }
        }
    }
}

fn book(sheet_name: &str) -> Markup {
    html! {
        workbook xmlns=(MAIN) "xmlns:r"=(RELATIONS) {
            bookViews { workbookView {} }
            sheets { sheet name=(sheet_name) sheetId="1" "r:id"="worksheet" {} }
        }
    }
}

/// Excel demands the two fills. Number format 49 is its own for text.
fn styles() -> Markup {
    PreEscaped(format!(
        r#"<styleSheet xmlns="{MAIN}">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="4">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyAlignment="1"><alignment wrapText="1"/></xf>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"#
    ))
}

fn sheet(table: &Table, long_text: LongText, first_hidden: usize) -> Markup {
    let text_style = if long_text == LongText::Wrapped { Style::WrappedText } else { Style::Text };
    let place = |column, line: usize| format!("{}{line}", column_letters(column));
    let widths: Vec<usize> =
        (0..table.header.len()).map(|column| width(table, column, long_text)).collect();
    html! {
        worksheet xmlns=(MAIN) {
            sheetViews { sheetView workbookViewId="0" {
                pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen" {}
            } }
            cols { @for (column, width) in (1..).zip(&widths) {
                col min=(column) max=(column) width=(width) customWidth="1" hidden=(u8::from(column > first_hidden)) {}
            } }
            sheetData {
                row r="1" { @for (column, title) in table.header.iter().enumerate() {
                    (text_cell(&place(column, 1), title, Style::Header))
                } }
                @for (line, cells) in (2..).zip(&table.rows) {
                    @let height = (long_text == LongText::Wrapped).then(|| height(&cells[..first_hidden], &widths));
                    row r=(line) ht=[height] customHeight=[height.and(Some(1))] {
                        @for (column, value) in cells.iter().enumerate() {
                            @let style = if column < first_hidden { text_style } else { Style::Text };
                            (cell(&place(column, line), value, style))
                        }
                    }
                }
            }
        }
    }
}

fn width(table: &Table, column: usize, long_text: LongText) -> usize {
    let (narrowest, limit) = match long_text {
        LongText::CutOff => (0, WIDEST_COLUMN),
        LongText::Wrapped => (NARROWEST_WRAPPED_TEXT, WIDEST_WRAPPED_COLUMN),
    };
    let mut widest = table.header[column].width();
    for row in &table.rows {
        if let Cell::Text(text) = &row[column] {
            widest = widest.max(text.width()).max(narrowest);
        }
    }
    widest.min(limit) + MARGIN
}

/// The height of a row of wrapped text, in points. LibreOffice does not work it out by itself.
fn height(cells: &[Cell], widths: &[usize]) -> usize {
    const LINE: usize = 16;
    const HIGHEST_IN_EXCEL: usize = 409;
    let mut lines = 1;
    for (cell, &width) in cells.iter().zip(widths) {
        if let Cell::Text(text) = cell {
            // A line ends at a word, and so is seldom full.
            lines = lines.max(text.width().div_ceil(width - MARGIN));
        }
    }
    (LINE * lines + LINE / 2).min(HIGHEST_IN_EXCEL)
}

fn cell(place: &str, value: &Cell, text_style: Style) -> Markup {
    match value {
        // What is typed into it later stays text too.
        Cell::Text(text) if text.is_empty() => html! { c r=(place) s=(text_style as u8) {} },
        Cell::Text(text) => text_cell(place, text, text_style),
        Cell::Number(Some(number), _) => {
            html! { c r=(place) s=(Style::Number as u8) { v { (number) } } }
        }
        Cell::Number(None, _) => html! {},
    }
}

fn text_cell(place: &str, text: &str, style: Style) -> Markup {
    // XML has no place for these two, and Excel reads `_x0041_` as an A.
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let text: String = text.chars().take(LONGEST_TEXT).collect();
    html! { c r=(place) s=(style as u8) t="inlineStr" { is { t { (with_escapes_kept(&text)) } } } }
}

fn with_escapes_kept(text: &str) -> String {
    let mut kept = String::new();
    for (at, character) in text.char_indices() {
        kept.push(character);
        if let [b'_', b'x', a, b, c, d, b'_', ..] = text.as_bytes()[at..]
            && [a, b, c, d].iter().all(u8::is_ascii_hexdigit)
        {
            kept += "x005F_";
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_four_hex_digits_are_an_escape() {
        assert_eq!(with_escapes_kept("li_xiang_lab"), "li_xiang_lab");
        assert_eq!(with_escapes_kept("a_x00e9_b"), "a_x005F_x00e9_b");
    }

    #[test]
    fn a_row_is_as_high_as_its_longest_text_needs() {
        let high = |text: &str| height(&[Cell::Text(text.to_owned())], &[10 + MARGIN]);
        let line = high("十个字符宽再加") - high("十个字符宽");
        assert!(line >= 15, "a line of 11-point text needs 15 points");
        assert_eq!(high(&"x".repeat(35)), high("") + 3 * line);
    }
}
