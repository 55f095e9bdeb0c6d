//! From a sheet to one plain list: the columns that tell who a student is, and a line for each.
//! A sheet may have several pages, and on each several blocks side by side.

use std::collections::HashSet;

use anyhow::{Result, bail, ensure};

use super::cells;
use super::headers::{self, Column, Field};
use super::rows::{Row, Sheet};
use crate::intake::words::{self, is_digits};
use crate::support::table::column_letters;
use crate::text;

/// One block's share of a row.
pub struct Line<'a> {
    pub number: usize,
    /// Whether it is the first of its block, or follows an empty line.
    pub starts_a_run: bool,
    pub all_cells: &'a [String],
    /// The line's cell in each of the list's columns.
    cells: Vec<&'a str>,
}

pub struct ListColumn {
    pub field: Field,
    /// The column's header, or else its letter.
    pub title: String,
    /// The column's place in each line's cells.
    place: usize,
}

pub struct List<'a> {
    /// The columns, in the order of [`Field`].
    pub columns: Vec<ListColumn>,
    pub lines: Vec<Line<'a>>,
    /// The rows above the header, or above the first student where there is none.
    pub titles: &'a [Row],
}

impl<'a> Line<'a> {
    pub fn cell(&self, column: &ListColumn) -> &'a str {
        self.cells[column.place]
    }

    /// The cells that are in none of the list's columns, such as a class or a major.
    pub fn other_cells(&self) -> impl Iterator<Item = &'a str> {
        self.all_cells.iter().map(String::as_str).filter(|cell| !self.cells.contains(cell))
    }
}

impl<'a> List<'a> {
    /// `header` is an index into the sheet's rows.
    pub fn under_header(sheet: &'a Sheet, header: usize) -> Result<Self> {
        let rows = &sheet.rows[header..];
        let first_block = blocks(&rows[0]).swap_remove(0);
        let mut list = Self::of_columns(&first_block, |column| rows[0].cell(column.index).into());
        list.titles = &sheet.rows[..header];

        // A long list repeats its header on every page, and a second list may have another order.
        let titles = titles_of_the_first_block(&rows[0]);
        let is_header = |row: &Row| titles_of_the_first_block(row) == titles;
        for page in rows.chunk_by(|_, next| !is_header(next)) {
            list.add_page(&page[1..], &blocks(&page[0]));
        }
        list.settle_fields();
        list.ensure_clear()?;
        Ok(list)
    }

    /// Finds the columns by their cells. There must be one of numbers, one of names, or one of each.
    /// Titles may stand above them.
    pub fn without_header(sheet: &'a Sheet) -> Result<Self> {
        let first = sheet.rows.iter().position(|row| row.cells.iter().any(|c| is_a_number(c)));
        let (titles, rows) = sheet.rows.split_at(first.unwrap_or(0));
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut columns = Vec::new();
        for index in 0..width {
            let cells: Vec<&str> = rows.iter().map(|row| row.cell(index)).collect();
            if !tell_apart(&cells) {
                continue;
            }
            if cells.iter().all(|cell| is_a_number(cell)) && (width == 1 || !count_lines(&cells)) {
                columns.push(Column { field: Field::Number, index });
            } else if cells.iter().all(|cell| is_a_plain_name(cell)) {
                columns.push(Column { field: Field::Name, index });
            }
        }
        columns.sort_by_key(|column| column.field);
        ensure!(
            !columns.is_empty() && columns.windows(2).all(|pair| pair[0].field != pair[1].field),
            text!(
                "it is unclear which columns hold the students; head them `number` and `name`, or 学号 and 姓名",
                "无法确定哪一列是学号、哪一列是姓名；请加上表头“学号”和“姓名”"
            )
        );
        let mut list = Self::of_columns(&columns, |column| column_letters(column.index));
        list.titles = titles;
        list.add_page(rows, &[columns]);
        Ok(list)
    }

    fn of_columns(block: &[Column], title: impl Fn(&Column) -> String) -> Self {
        let mut columns = Vec::new();
        for (place, column) in block.iter().enumerate() {
            columns.push(ListColumn { field: column.field, title: title(column), place });
        }
        Self { columns, lines: Vec::new(), titles: &[] }
    }

    /// Adds the lines of a page: down the first block, then down the next.
    fn add_page(&mut self, rows: &'a [Row], blocks: &[Vec<Column>]) {
        let starts: Vec<usize> = blocks.iter().map(|block| leftmost(block)).collect();
        for (i, block) in blocks.iter().enumerate() {
            let start = starts[i] - starts[0];
            let end = starts.get(i + 1).map_or(usize::MAX, |next| next - starts[0]);
            let mut previous = None;
            for row in rows {
                let all_cells = &row.cells[start.min(row.cells.len())..end.min(row.cells.len())];
                let cells: Vec<&str> = block.iter().map(|column| row.cell(column.index)).collect();
                if all_cells.iter().any(|cell| !cell.is_empty()) {
                    let starts_a_run = previous.is_none_or(|line| row.line > line + 1);
                    self.lines.push(Line { number: row.line, starts_a_run, all_cells, cells });
                    previous = Some(row.line);
                }
            }
        }
    }

    /// The cells of a column that have anything in them.
    fn filled(&self, column: &ListColumn) -> Vec<&'a str> {
        self.lines.iter().map(|line| line.cell(column)).filter(|cell| !cell.is_empty()).collect()
    }

    /// Decides from the cells what a header leaves open, and drops the columns that tell nothing.
    fn settle_fields(&mut self) {
        let has_family_names = self.columns.iter().any(|column| column.field == Field::FamilyName);
        let has_given_names = self.columns.iter().any(|column| column.field == Field::GivenName);
        let is_alone = self.columns.len() == 1;
        for mut column in std::mem::take(&mut self.columns) {
            let cells = self.filled(&column);
            let identifiers = cells.iter().filter(|cell| cells::identifier(cell).is_some()).count();
            let is_useless = match column.field {
                Field::SomeNumber => !is_alone && (count_lines(&cells) || !tell_apart(&cells)),
                Field::Login | Field::Email | Field::OtherId => !tell_apart(&cells),
                _ => cells.iter().all(|cell| cells::is_a_label(cell)),
            };
            column.field = match (column.field, column.title.to_lowercase().as_str()) {
                // Moodle's Chinese for the given name, and German for the family name, are also words for the whole.
                (_, "名字") if has_family_names => Field::GivenName,
                (_, "name") if has_given_names && !has_family_names => Field::FamilyName,
                (Field::Identifier, _) if 2 * identifiers <= cells.len() => Field::Name,
                (field, _) => field,
            };
            if !cells.is_empty() && !is_useless {
                self.columns.push(column);
            }
        }
        self.columns.sort_by_key(|column| column.field);
    }

    /// Refuses two different columns with one header, since one may be a supervisor's or a partner's.
    fn ensure_clear(&self) -> Result<()> {
        for (i, first) in self.columns.iter().enumerate() {
            for second in self.columns[i + 1..].iter().filter(|other| other.title == first.title) {
                if self.lines.iter().any(|line| line.cell(first) != line.cell(second)) {
                    let title = &first.title;
                    bail!(text!(
                        "two different columns are headed {title}; delete or rename one of them",
                        "有两列的表头都是“{title}”，内容却不同；请删除或改名其中一列"
                    ));
                }
            }
        }
        Ok(())
    }
}

/// A header's columns, cut where it starts over: `学号 姓名 学号 姓名` is two blocks. There is
/// always one, and each is in the order of [`Field`].
fn blocks(header: &Row) -> Vec<Vec<Column>> {
    let columns = headers::columns(header);
    let titles: Vec<&str> = columns.iter().map(|column| header.cell(column.index)).collect();
    let repeats = |width: usize| titles.chunks(width).all(|block| block == &titles[..width]);
    let Some(width) = (1..=titles.len()).find(|&width| repeats(width)) else {
        return vec![Vec::new()];
    };
    let mut blocks: Vec<Vec<Column>> = columns.chunks(width).map(<[Column]>::to_vec).collect();
    for block in &mut blocks {
        block.sort_by_key(|column| column.field);
    }
    blocks
}

/// The titles of a row's columns, in the order of [`Field`] and whatever their case and spacing.
fn titles_of_the_first_block(row: &Row) -> Vec<String> {
    let title = |column: &Column| words::joined(&words::split(row.cell(column.index)));
    blocks(row)[0].iter().map(title).collect()
}

fn leftmost(block: &[Column]) -> usize {
    block.iter().map(|column| column.index).min().unwrap_or(0)
}

/// Whether they are 1, 2, 3 and so on.
fn count_lines(cells: &[&str]) -> bool {
    let mut numbers = cells.iter().filter(|cell| is_digits(cell));
    cells.contains(&"1")
        && numbers.all(|cell| cell.parse::<usize>().is_ok_and(|number| number <= cells.len()))
}

/// A class or a subject is the same for many students.
fn tell_apart(cells: &[&str]) -> bool {
    2 * cells.iter().collect::<HashSet<_>>().len() > cells.len()
}

fn is_a_number(cell: &str) -> bool {
    cells::identifier(cell).is_some_and(|number| {
        number.contains(|c: char| c.is_ascii_digit())
            && number.chars().all(|c| c.is_ascii_alphanumeric() || "._-+".contains(c))
    })
}

fn is_a_plain_name(cell: &str) -> bool {
    cells::name(cell).is_some() && !cell.contains(|c: char| c.is_ascii_digit())
}
