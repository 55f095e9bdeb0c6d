//! Finds the students in a roster's rows: which columns hold the numbers and the names.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};

use super::rows::{Row, Sheet};
use super::{Student, number_key};
use crate::intake::names::is_digits;
use crate::intake::words;
use crate::text;

/// A header stands among this many first rows, below any titles.
const MOST_TITLE_ROWS: usize = 30;

/// What a column holds. Of those that identify a student, the surest is first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Field {
    Number,
    Login,
    /// It may be a student number, or only count the lines.
    SomeNumber,
    Email,
    Name,
    GivenName,
    FamilyName,
}

/// The headers of each field, in lower case and without spaces or punctuation.
const HEADERS: [(Field, &str); 7] = [
    (
        Field::Number,
        "学号 學號 学生学号 学籍号 学工号 学号工号 工号学号 学生编号 学生证号 studentnumber studentid studentno \
         stuid stuno sid idnumber sisuserid orgdefinedid matriculationnumber",
    ),
    (
        Field::Login,
        "账号 帐号 学号账号 用户名 登录名 login loginid loginname sisloginid username userid netid account",
    ),
    (Field::SomeNumber, "编号 number id no"),
    (Field::Email, "邮箱 电子邮件 email emailaddress"),
    (Field::Name, "姓名 学生姓名 學生姓名 真实姓名 名字 学生 name fullname studentname student"),
    (Field::GivenName, "名 firstname givenname forename"),
    (Field::FamilyName, "姓 姓氏 lastname surname familyname"),
];

#[derive(Clone, Copy)]
struct Column {
    field: Field,
    index: usize,
}

/// How much a row looks like a header: by the columns that it names, then by its cells.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HeaderScore {
    pub columns: usize,
    cells: usize,
}

/// `学号 (必填)` and `学号/Student ID` name a field too.
fn field_of(header: &str) -> Option<Field> {
    let header = words::half_width(header);
    let words = words::split(header.split('(').next().unwrap_or_default());
    let joined = |keeps: fn(&words::Word) -> bool| {
        words.iter().filter(|word| keeps(word)).map(|word| word.text.as_str()).collect::<String>()
    };
    let named = |text: String| {
        HEADERS
            .iter()
            .find(|(_, headers)| headers.split(' ').any(|header| header == text))
            .map(|&(field, _)| field)
    };
    match (named(joined(|word| word.is_chinese())), named(joined(|word| !word.is_chinese()))) {
        (Some(in_chinese), Some(_)) => Some(in_chinese),
        _ => named(joined(|_| true)),
    }
}

fn named_columns(row: &Row) -> Vec<Column> {
    row.cells
        .iter()
        .enumerate()
        .filter_map(|(index, cell)| Some(Column { field: field_of(cell)?, index }))
        .collect()
}

fn score(row: &Row) -> HeaderScore {
    let columns = named_columns(row).len();
    HeaderScore { columns, cells: if columns > 0 { row.cells.len() } else { 0 } }
}

pub fn header_score(sheet: &Sheet) -> HeaderScore {
    sheet.iter().take(MOST_TITLE_ROWS).map(score).max().unwrap_or_default()
}

/// Those of every sheet that has a header. Without any header, the first sheet's cells must tell.
pub fn students(sheets: &[Sheet]) -> Result<Vec<Student>> {
    let mut tables: Vec<&Sheet> =
        sheets.iter().filter(|sheet| header_score(sheet).columns > 0).collect();
    if tables.is_empty() {
        tables.extend(sheets.iter().find(|sheet| !sheet.is_empty()));
    }
    let mut students: Vec<Student> = Vec::new();
    let mut line_of_number: HashMap<String, usize> = HashMap::new();
    for sheet in tables {
        let of_earlier_sheets = students.len();
        for (line, student) in students_of(sheet)? {
            if students[..of_earlier_sheets]
                .iter()
                .any(|known| known.number == student.number && known.name == student.name)
            {
                continue;
            }
            let number = &student.number;
            if !number.is_empty()
                && let Some(first) = line_of_number.insert(number_key(&words::split(number)), line)
            {
                bail!(text!(
                    "the number {number} is on line {first} and again on line {line}; give each student one line",
                    "学号 {number} 在第 {first} 行和第 {line} 行重复出现；每名学生只能有一行"
                ));
            }
            students.push(student);
        }
    }
    ensure!(!students.is_empty(), text!("it has no students in it", "其中没有学生"));
    Ok(students)
}

/// Each with the number of their line.
fn students_of(sheet: &Sheet) -> Result<Vec<(usize, Student)>> {
    let best = header_score(sheet);
    let (columns, rows) = match sheet.iter().position(|row| score(row) == best) {
        Some(header) if best.columns > 0 => {
            // A long list repeats its header on every page.
            let rows: Vec<&Row> =
                sheet[header + 1..].iter().filter(|row| row.cells != sheet[header].cells).collect();
            (columns_by_header(&sheet[header], &rows)?, rows)
        }
        _ => columns_by_content(sheet)?,
    };
    let mut students = Vec::new();
    for row in rows {
        if let Some(student) = student(row, &columns)? {
            students.push((row.line, student));
        }
    }
    Ok(students)
}

fn cell(row: &Row, index: usize) -> &str {
    row.cells.get(index).map_or("", String::as_str)
}

fn counts_the_lines(rows: &[&Row], index: usize) -> bool {
    let filled = rows.iter().map(|row| cell(row, index)).filter(|text| is_digits(text));
    filled.zip(1..).all(|(text, count): (&str, usize)| text == count.to_string())
}

/// The columns in the order of [`Field`].
fn columns_by_header(header: &Row, rows: &[&Row]) -> Result<Vec<Column>> {
    let mut columns = named_columns(header);
    columns.retain(|column| rows.iter().any(|row| !cell(row, column.index).is_empty()));
    if columns.len() > 1 {
        columns.retain(|column| {
            column.field != Field::SomeNumber || !counts_the_lines(rows, column.index)
        });
    }
    // Moodle's Chinese for the given name is also a word for the whole name.
    if columns.iter().any(|column| column.field == Field::FamilyName) {
        for column in columns.iter_mut().filter(|column| header.cells[column.index] == "名字") {
            column.field = Field::GivenName;
        }
    }
    columns.sort_by_key(|column| column.field);
    for pair in columns.windows(2).filter(|pair| pair[0].field == pair[1].field) {
        let decides = pair[0].field == columns[0].field || pair[0].field == Field::Name;
        if decides && rows.iter().any(|row| cell(row, pair[0].index) != cell(row, pair[1].index)) {
            let [first, second] = [pair[0], pair[1]]
                .map(|column| format!("{} ({})", column.index + 1, header.cells[column.index]));
            bail!(text!(
                "it is unclear whether column {first} or column {second} is meant; delete or rename one of them",
                "无法确定该用第 {first} 列还是第 {second} 列；请删除或改名其中一列"
            ));
        }
    }
    Ok(columns)
}

/// With no header there must be one column of numbers, one of names, or one of each. Titles above them are dropped.
fn columns_by_content(sheet: &Sheet) -> Result<(Vec<Column>, Vec<&Row>)> {
    let first = sheet.iter().position(|row| row.cells.iter().any(|cell| is_a_number(cell)));
    let rows: Vec<&Row> = sheet[first.unwrap_or(0)..].iter().collect();
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let mut columns = Vec::new();
    for index in 0..width {
        let mut cells: Vec<&str> = rows.iter().map(|row| cell(row, index)).collect();
        let are_numbers = cells.iter().all(|cell| is_a_number(cell))
            && (width == 1 || !counts_the_lines(&rows, index));
        let are_names = cells.iter().all(|cell| {
            cell.starts_with(char::is_alphabetic) && !cell.contains(|c: char| c.is_ascii_digit())
        });
        // A class or a subject is the same for many students.
        cells.sort_unstable();
        cells.dedup();
        if 3 * cells.len() > 2 * rows.len() && (are_numbers || are_names) {
            columns.push(Column {
                field: if are_numbers { Field::Number } else { Field::Name },
                index,
            });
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
    Ok((columns, rows))
}

fn is_a_number(cell: &str) -> bool {
    let number = as_typed(cell);
    number.contains(|c: char| c.is_ascii_digit())
        && number.chars().all(|c| c.is_ascii_alphanumeric() || "._-+".contains(c))
}

/// A number without what a spreadsheet adds: `="007"`, `'007`, `7.0` or `2,026,001`.
fn as_typed(cell: &str) -> String {
    let text = words::half_width(cell);
    let mut text = text.trim_start_matches(['=', '\'', '"', '#']).trim_end_matches('"');
    if let Some((whole, zeros)) = text.rsplit_once(['.', ','])
        && ["0", "00"].contains(&zeros)
        && whole.ends_with(|c: char| c.is_ascii_digit())
    {
        text = whole;
    }
    let groups: Vec<&str> = text.split(|c: char| c.is_whitespace() || ",.'’".contains(c)).collect();
    if groups.iter().all(|group| is_digits(group))
        && groups[1..].iter().all(|group| group.len() == 3)
    {
        return groups.concat();
    }
    text.to_owned()
}

/// `None` for a line that is no student's, such as a total or a place to sign.
fn student(row: &Row, columns: &[Column]) -> Result<Option<Student>> {
    let of = |field| {
        columns
            .iter()
            .find(|column| column.field == field)
            .map_or("", |column| cell(row, column.index))
    };
    let [given, family] = [Field::GivenName, Field::FamilyName].map(of);
    let name = match of(Field::Name) {
        "" if words::split(family).first().is_some_and(|word| word.is_chinese()) => {
            format!("{family}{given}")
        }
        "" => format!("{given} {family}").trim().to_owned(),
        whole => whole.to_owned(),
    };
    let identifying = columns.iter().filter(|column| column.field <= Field::Email);
    let mut numbers: Vec<String> =
        identifying.map(|column| as_typed(cell(row, column.index))).collect();
    numbers.retain(|number| number.contains(char::is_alphanumeric));
    if let Some(number) = numbers.first()
        && number.to_uppercase().contains('E')
        && number.contains(['.', '+', ','])
        && number.replace(',', ".").parse::<f64>().is_ok()
    {
        let line = row.line;
        bail!(text!(
            "the number {number} on line {line} has lost its last digits; format that column as text, and export it again",
            "第 {line} 行的学号 {number} 已丢失末尾的数字；请把该列设为文本后重新导出"
        ));
    }
    let has_a_label =
        numbers.first().is_some_and(|number| !number.is_ascii() || number.contains([' ', ':']));
    numbers.retain(|number| number.is_ascii() && !number.contains([' ', ':']));
    // Canvas has a line of this name under its header.
    let has_name = name.starts_with(char::is_alphabetic)
        && !name.contains([':', '：'])
        && name != "Points Possible";
    let is_a_total = [&name]
        .into_iter()
        .chain(&numbers)
        .any(|text| ["total", "合计", "总计"].contains(&text.to_lowercase().as_str()));
    if is_a_total || (!has_name && (has_a_label || numbers.is_empty())) {
        return Ok(None);
    }
    let number = if numbers.is_empty() { String::new() } else { numbers.remove(0) };
    Ok(Some(Student { number, name, logins: numbers }))
}
