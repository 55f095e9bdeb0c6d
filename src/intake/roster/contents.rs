//! Reads a roster's file, and gives an account of what was taken from it and what was not.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Result, bail, ensure};

use super::list::{Line, List};
use super::mentions::number_key;
use super::rows::{Row, Sheet};
use super::students::{self, Student};
use super::{encoding, headers, markup, separated, workbook};
use crate::intake::words::{self, is_digits};
use crate::support::language::Text;
use crate::text;

#[derive(Default)]
pub struct Contents {
    pub students: Vec<Student>,
    /// A line for each sheet, and one for each row that is neither a student nor a header.
    pub account: Vec<Text>,
    pub other_words: BTreeSet<String>,
    /// Where each student was first seen: by their number, and by all the cells of their line.
    by_number: HashMap<String, Seen>,
    by_cells: HashMap<Vec<String>, Seen>,
    /// Where each student who has a number was first seen, by their name.
    by_name: HashMap<String, Seen>,
}

#[derive(Clone)]
struct Seen {
    student: usize,
    sheet: usize,
    place: Text,
}

pub fn read(bytes: &[u8]) -> Result<Contents> {
    let mut contents = Contents::default();
    let mut sheets = if workbook::is_one(bytes) {
        workbook::sheets(bytes)?
    } else {
        let (text, encoding) = encoding::decode(bytes)?;
        contents.account.push(text!("text in {encoding}", "{encoding} 编码的文本"));
        if markup::is_one(&text) { markup::sheets(&text) } else { vec![separated::sheet(&text)?] }
    };
    sheets.retain(|sheet| sheet.is_hidden || !sheet.rows.is_empty());

    let has_a_header = |sheet: &Sheet| !sheet.is_hidden && headers::find(sheet).is_some();
    let has_no_header = !sheets.iter().any(has_a_header);
    for (index, sheet) in sheets.iter().enumerate() {
        let name = if sheet.name.is_empty() { (index + 1).to_string() } else { sheet.name.clone() };
        let is_the_only_one = sheets.len() == 1 && sheet.name.is_empty();
        let prefix = if is_the_only_one {
            Text::default()
        } else {
            text!("sheet {name}, ", "工作表“{name}”，")
        };
        let list = match headers::find(sheet) {
            _ if sheet.is_hidden => Err(text!("not read: it is hidden", "未读取：已隐藏")),
            Some(header) => Ok(List::under_header(sheet, header)?),
            // Without any header, the cells of the first sheet must tell.
            None if has_no_header && contents.students.is_empty() => {
                Ok(List::without_header(sheet)?)
            }
            None => Err(text!(
                "not read: it has no header such as `number` or `name`",
                "未读取：没有“学号”或“姓名”之类的表头"
            )),
        };
        match list {
            Ok(list) => contents.add(&list, index, &prefix)?,
            Err(why) => contents.account.push(prefix.followed_by(&why)),
        }
    }
    ensure!(!contents.students.is_empty(), text!("it has no students in it", "其中没有学生"));
    Ok(contents)
}

impl Contents {
    /// Adds a sheet's students. `prefix` names the sheet in the account.
    fn add(&mut self, list: &List, sheet: usize, prefix: &Text) -> Result<()> {
        let before = self.students.len();
        let mut skipped = Vec::new();
        for Row { line, cells } in list.titles {
            let why = text!("line {line} skipped, as a title", "第 {line} 行是标题，已跳过");
            skipped.push((*line, prefix.followed_by(&why).because(&excerpt(cells))));
            self.add_other_words(cells.iter().map(String::as_str));
        }
        for (line, student) in list.lines.iter().zip(students::of_lines(list)?) {
            let number = line.number;
            let place = prefix.followed_by(&text!("line {number}", "第 {number} 行"));
            let here = Seen { student: self.students.len(), sheet, place: place.clone() };
            let why = match student {
                None => text!(" skipped, as no student's", "不是学生，已跳过"),
                Some(student) => match self.earlier(&student, line, &here)? {
                    Some(Text { english, chinese }) => {
                        text!(" skipped, as a repeat of {english}", "与{chinese}重复，已跳过")
                    }
                    None => {
                        self.add_other_words(line.other_cells());
                        self.remember(student, line, here);
                        continue;
                    }
                },
            };
            skipped.push((number, place.followed_by(&why).because(&excerpt(line.all_cells))));
        }

        let count = self.students.len() - before;
        let titles: Vec<&str> = list.columns.iter().map(|column| column.title.as_str()).collect();
        let [english, chinese] = [", ", "、"].map(|comma| titles.join(comma));
        self.account.push(prefix.followed_by(&text!(
            "{count} student(s) from the column(s) {english}",
            "从 {chinese} 列读到 {count} 名学生"
        )));
        skipped.sort_by_key(|(number, _)| *number);
        self.account.extend(skipped.into_iter().map(|(_, text)| text));
        Ok(())
    }

    /// A short number is left out, since a column may only count the lines.
    fn add_other_words<'a>(&mut self, cells: impl Iterator<Item = &'a str>) {
        let all = cells.flat_map(words::split).map(|word| word.text);
        self.other_words.extend(all.filter(|word| !is_digits(word) || words::is_long_number(word)));
    }

    /// Where the same student has stood before, if they have.
    fn earlier(&self, student: &Student, line: &Line, here: &Seen) -> Result<Option<Text>> {
        let Student { number, name, .. } = student;
        if number.is_empty() {
            // A later sheet may list the same class by name alone, in its groups for example.
            let numbered = self.by_name.get(name).filter(|seen| seen.sheet != here.sheet);
            let seen = self.by_cells.get(line.all_cells).or(numbered);
            return Ok(seen.map(|seen| seen.place.clone()));
        }
        let Some(seen) = self.by_number.get(&number_key(number)) else {
            return Ok(None);
        };
        let known = &self.students[seen.student].name;
        if known == name || name.is_empty() {
            return Ok(Some(seen.place.clone()));
        }
        // Each class numbers its seats from 1.
        if seen.sheet != here.sheet && number.len() < words::LONG_NUMBER {
            return Ok(None);
        }
        bail!(Text::from_fn(|language| {
            let [first, second] = [seen, here].map(|seen| language.of(&seen.place));
            text!(
                language,
                "the number {number} is {known}'s on {first} and {name}'s on {second}; give each student a number of their own",
                "学号 {number} 在{first}属于 {known}，在{second}又属于 {name}；每名学生须有各自的学号"
            )
        }))
    }

    fn remember(&mut self, student: Student, line: &Line, here: Seen) {
        if student.number.is_empty() {
            self.by_cells.insert(line.all_cells.to_vec(), here);
        } else {
            self.by_name.insert(student.name.clone(), here.clone());
            self.by_number.insert(number_key(&student.number), here);
        }
        self.students.push(student);
    }
}

/// The start of a row, which is enough to know it by.
fn excerpt(cells: &[String]) -> Text {
    const LONGEST: usize = 60;
    let mut cells: Vec<&str> = cells.iter().map(String::as_str).collect();
    cells.retain(|cell| !cell.is_empty());
    Text::literal(cells.join(" | ").chars().take(LONGEST).collect::<String>())
}
