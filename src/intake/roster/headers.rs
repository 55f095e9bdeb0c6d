//! What a column's header says that it holds.

use std::collections::BTreeSet;

use super::rows::{Row, Sheet};
use crate::intake::words::{self, Word, is_digits};

/// A header stands among this many first rows, below any titles.
const MOST_TITLE_ROWS: usize = 30;

/// What a column holds. Of the fields that identify a student, the likeliest to be the student number
/// is first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    Number,
    /// GitHub Classroom's column, which has whatever the teacher pasted: numbers, or names.
    Identifier,
    Login,
    /// A number that may be a student's or a platform's, or only count the lines.
    SomeNumber,
    Email,
    /// An account elsewhere, or a seat.
    OtherId,
    Name,
    GivenName,
    FamilyName,
}

/// The headers of each field, in lower case and without spaces or punctuation.
const HEADERS: [(Field, &str); 9] = [
    (
        Field::Number,
        "学号 學號 学籍号 学工号 学号工号 工号学号 工号 学生编号 学生证号 学籍番号 学生番号 학번 \
         studentnumber studentid studentidnumber studentno studentnum studentcode stuid stuno sid \
         idnumber idno sisuserid sisid orgdefinedid matriculationnumber matricno matrikelnummer \
         matrikelnr matricule matrícula numéroétudiant rollno rollnumber registrationnumber regno \
         universityid mssv mãsv",
    ),
    (Field::Identifier, "identifier rosteridentifier 标识符 识别码"),
    (
        Field::Login,
        "账号 帐号 帳號 学号账号 用户名 登录名 login loginid loginname sisloginid username userid user \
         netid account benutzername uniqueuserid",
    ),
    (Field::SomeNumber, "编号 id号 number id no uid"),
    (
        Field::Email,
        "邮箱 电子邮件 电子邮件地址 email emailaddress emailid mail studentemail primaryemail \
         emailadresse courriel",
    ),
    (
        Field::OtherId,
        "座号 座位号 seat seatnumber seatno github githubusername githubuser githublogin githubname \
         githubhandle githubaccount githubid github用户名 github账号 canvasid canvasuserid moodleid \
         integrationid participantid submissionid",
    ),
    (
        Field::Name,
        "姓名 名字 学生 學生 全名 英文名 氏名 이름 성명 name fullname studentname student sortablename \
         englishname họvàtên họtên",
    ),
    (Field::GivenName, "名 firstname first givenname givennames forename vorname prénom nombre"),
    (Field::FamilyName, "姓 姓氏 lastname last surname familyname nachname nom apellido apellidos"),
];

/// Chinese puts whose it is in front: `研究生学号`, `中文姓名`, `电子邮箱`.
const ENDINGS: [(Field, &str); 4] = [
    (Field::Number, "学号"),
    (Field::Number, "學號"),
    (Field::Name, "姓名"),
    (Field::Email, "邮箱"),
];
/// The people whose column is not the student's, as in `导师姓名`.
const OTHER_PEOPLE: [&str; 9] =
    ["师", "師", "助教", "辅导员", "家长", "组长", "组员", "队友", "人"];

/// What a form puts in front of the thing that it asks for, and after it.
const QUESTION_STARTS: [&str; 5] =
    ["whatisyour", "whatsyour", "pleaseenteryour", "enteryour", "your"];
const QUESTION_ENDS: [&str; 4] = ["是什么", "是多少", "是", "为"];

/// Headers that a student's own row may have in a cell, as in `26003, Student, No`.
const ALSO_VALUES: [&str; 7] = ["student", "学生", "學生", "no", "user", "first", "last"];

/// How much a row looks like a header. The fields are compared in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The columns that it names by a word that is only ever a header.
    clear_columns: usize,
    /// The different fields that it names.
    fields: usize,
    cells: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Column {
    pub field: Field,
    pub index: usize,
}

/// `你的学号（必填）`, `Student #` and `学号/Student ID` name a field too.
fn field_of(header: &str) -> Option<Field> {
    let header = words::half_width(header).replace(['#', '№'], " number ");
    // A remark in brackets may stand before the title or after it, and a form numbers its questions.
    let outside_brackets = header.split(['(', ')', '[', ']', '【', '】']).step_by(2);
    let mut words: Vec<Word> = outside_brackets.flat_map(words::split).collect();
    if words.len() > 1 && is_digits(&words[0].text) && words[0].text.len() <= 2 {
        words.remove(0);
    }
    let joined = |keeps: fn(&Word) -> bool| -> String {
        words.iter().filter(|word| keeps(word)).map(|word| word.text.as_str()).collect()
    };
    match (listed(&joined(Word::is_chinese)), listed(&joined(|word| !word.is_chinese()))) {
        (Some(in_chinese), Some(_)) => Some(in_chinese),
        _ => listed(&joined(|_| true)).or_else(|| by_its_ending(&words)),
    }
}

fn listed(text: &str) -> Option<Field> {
    let text = QUESTION_STARTS.iter().find_map(|start| text.strip_prefix(start)).unwrap_or(text);
    let row = HEADERS.iter().find(|(_, headers)| headers.split(' ').any(|header| header == text));
    row.map(|&(field, _)| field)
}

fn by_its_ending(words: &[Word]) -> Option<Field> {
    const LONGEST: usize = 8;
    let [Word { text: header, .. }] = words else {
        return None;
    };
    let header = QUESTION_ENDS.iter().find_map(|end| header.strip_suffix(end)).unwrap_or(header);
    if header.chars().count() > LONGEST
        || OTHER_PEOPLE.iter().any(|other| header.replace("本人", "").contains(other))
    {
        return None;
    }
    ENDINGS.iter().find(|(_, ending)| header.ends_with(ending)).map(|&(field, _)| field)
}

/// The columns that a row would name as a header, from left to right.
pub fn columns(row: &Row) -> Vec<Column> {
    let mut columns = Vec::new();
    for (index, cell) in row.cells.iter().enumerate() {
        if let Some(field) = field_of(cell) {
            columns.push(Column { field, index });
        }
    }
    columns
}

pub fn score(row: &Row) -> Score {
    let columns = columns(row);
    let is_clear =
        |column: &&Column| !ALSO_VALUES.contains(&row.cell(column.index).to_lowercase().as_str());
    Score {
        clear_columns: columns.iter().filter(is_clear).count(),
        fields: columns.iter().map(|column| column.field).collect::<BTreeSet<_>>().len(),
        cells: row.cells.len(),
    }
}

/// The index of the sheet's header among its rows.
pub fn find(sheet: &Sheet) -> Option<usize> {
    let scores: Vec<Score> = sheet.rows.iter().take(MOST_TITLE_ROWS).map(score).collect();
    let best = scores.iter().max().filter(|best| best.fields > 0)?;
    scores.iter().position(|score| score == best)
}
