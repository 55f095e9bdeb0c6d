//! Rosters in xlsx and xls.

use std::io::Cursor;

use anyhow::{Context, Result, anyhow};
use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

use super::number_format;
use super::rows::Sheet;
use crate::support::untrusted;
use crate::text;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The sheets of a workbook, in the order of their tabs.
pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let sheets =
        untrusted::without_panics(|| read(bytes)).unwrap_or(Err(anyhow!("its reader gave up")));
    sheets.map_err(|error| {
        text!(
            "it is not a workbook that can be read ({error:#}); save it as xlsx or CSV",
            "这不是可以读取的工作簿（{error:#}）；请另存为 xlsx 或 CSV"
        )
        .into()
    })
}

fn read(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?;
    let mut tabs = workbook.sheets_metadata().to_vec();
    tabs.retain(|tab| tab.typ == SheetType::WorkSheet);
    let mut sheets = Vec::new();
    for tab in tabs {
        let is_hidden = tab.visible != SheetVisible::Visible;
        let mut sheet = Sheet { name: tab.name.clone(), is_hidden, rows: Vec::new() };
        if !is_hidden {
            fill(&mut sheet, &mut workbook).with_context(|| format!("sheet {}", tab.name))?;
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn fill(sheet: &mut Sheet, workbook: &mut Workbook) -> Result<()> {
    let name = sheet.name.clone();
    // Cell by cell, since one stray cell in the far corner makes a range of billions.
    if let Sheets::Xlsx(xlsx) = workbook {
        let mut cells = xlsx.worksheet_cells_reader(&name)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id()? {
            let (row, column) = cell.get_position();
            let value: Data = cell.get_value().clone().into();
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let text = text_of(&value);
            let shown = match (format, value) {
                (Some(format), Data::Float(_) | Data::Int(_)) => {
                    number_format::shown(&text, &format.format_code)
                }
                _ => None,
            };
            sheet.put(row as usize + 1, column as usize, &shown.unwrap_or(text));
        }
        return Ok(());
    }
    let range = workbook.worksheet_range(&name)?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, cell) in range.used_cells() {
        sheet.put(top as usize + row + 1, left as usize + column, &text_of(cell));
    }
    Ok(())
}

fn text_of(cell: &Data) -> String {
    // A spreadsheet keeps fifteen digits, so a longer number is shown as one that has lost some.
    const MOST_EXACT: f64 = 1e15;
    match cell {
        Data::Float(number) if *number >= MOST_EXACT => format!("{number:E}"),
        other => other.to_string(),
    }
}
