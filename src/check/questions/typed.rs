//! What a grader types into the `answer` column.

use crate::intake::{Roster, Students};
use crate::support::language::Text;
use crate::text;

/// What a keyboard or a spreadsheet's autocorrection makes of `-`.
const DASHES: [char; 6] = ['-', '－', '–', '—', '−', '‐'];
const COMMAS: [char; 5] = [',', '，', '、', ';', '；'];
/// A line break or a tab: itself, as a sheet without the hidden column has it written back, and as Excel stores it.
const BREAKS: [&str; 7] = ["\n", "\r", "\t", "\\n", "\\r", "\\t", "_x000D_"];

/// The answer on one line, as it is written back.
pub fn on_one_line(typed: &str) -> String {
    let typed = BREAKS.iter().fold(typed.to_owned(), |text, mark| text.replace(mark, "\n"));
    let lines: Vec<&str> = typed.split(char::is_control).map(str::trim).collect();
    lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join(", ")
}

struct Word<'a> {
    text: &'a str,
    follows_a_comma: bool,
}

/// The students of an answer, of whom `-` has none.
pub fn students_of(typed: &str, roster: &Roster) -> Result<Students, Text> {
    if typed.trim_start_matches('\'').chars().all(|c| DASHES.contains(&c)) {
        return Ok(Students::new());
    }
    let mut words = Vec::new();
    for part in typed.split(COMMAS) {
        let texts = part.split_whitespace().enumerate();
        words.extend(texts.map(|(index, text)| Word { text, follows_a_comma: index == 0 }));
    }

    let mut students = Students::new();
    let mut rest = &words[..];
    let mut form_before = None;
    while let Some(first) = rest.first() {
        let (length, called, student) = first_student(rest, roster)?;
        let form =
            (called.contains(|c: char| c.is_ascii_digit()), called.contains(char::is_alphabetic));
        let is_mismatched =
            !first.follows_a_comma && form_before.is_some_and(|before| before != form);
        if is_mismatched {
            return Err(text!(
                "the number and the name in the answer \"{typed}\" are not one student's; correct it, or put a comma between two students",
                "回答“{typed}”中的学号和姓名不属于同一名学生；请改正，如果是两名学生，请用逗号隔开"
            ));
        }
        students.insert(student);
        form_before = Some(form);
        rest = &rest[length..];
    }
    if students.is_empty() { Err(fits_nobody(typed)) } else { Ok(students) }
}

/// The student whom the most of the first words call, as `26001 Lee, Ann` does: how many words that
/// takes, their text, and the student.
fn first_student(words: &[Word], roster: &Roster) -> Result<(usize, String, usize), Text> {
    let text_of = |words: &[Word]| words.iter().map(|word| word.text).collect::<Vec<_>>().join(" ");
    for length in (1..=words.len()).rev() {
        let called = text_of(&words[..length]);
        let fitting = roster.called(&called);
        if fitting.len() > 1 {
            let names = roster.listed(&fitting);
            return Err(text!(
                "the answer \"{called}\" fits several students ({names}); type the number and the name of one",
                "回答“{called}”对应不止一名学生（{names}）；请填写其中一人的学号和姓名"
            ));
        }
        if let Some(&student) = fitting.first() {
            return Ok((length, called, student));
        }
    }
    let up_to_a_comma = 1 + words[1..].iter().take_while(|word| !word.follows_a_comma).count();
    Err(fits_nobody(&text_of(&words[..up_to_a_comma])))
}

fn fits_nobody(typed: &str) -> Text {
    text!(
        "the answer \"{typed}\" fits no student of the roster; type a student's number or name, or - if the work does not count. Somebody who is not on the roster must first be added to it",
        "回答“{typed}”与名单上的学生都对不上；请填写学号或姓名，不算数的作业请填 -。名单上没有的学生，须先加入名单"
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::intake::Student;

    fn read(typed: &str) -> Result<Vec<usize>, String> {
        let names = ["甲一", "乙二", "Lee, Ann", "丙三", "丙三"];
        let student = |(number, name): (u32, &str)| Student {
            number: number.to_string(),
            name: name.into(),
            ..Student::default()
        };
        let roster = Roster::new((26001..).zip(names).map(student).collect());
        let students = students_of(&on_one_line(typed), &roster).map_err(|why| why.english)?;
        Ok(students.into_iter().collect())
    }

    #[test]
    fn students_are_apart_by_commas_spaces_or_line_breaks() {
        for typed in [
            "甲一 乙二",
            "26001　26002",
            "26001 甲一 26002 乙二",
            "甲一\r\n26002",
            "26001\t甲一\\n乙二",
        ] {
            assert_eq!(read(typed), Ok(vec![0, 1]), "{typed}");
        }
        assert_eq!(read("26003 Lee, Ann, 26005\n丙三"), Ok(vec![2, 4]));
        assert_eq!(read("-\n"), Ok(vec![]));
    }

    #[test]
    fn an_answer_needs_no_zeros_in_front_of_its_number() {
        let student =
            Student { number: "00312001".into(), name: "甲一".into(), ..Student::default() };
        let roster = Roster::new(vec![student]);
        for typed in ["312001", "312001 甲一", "甲一 00312001"] {
            assert!(
                students_of(typed, &roster).is_ok_and(|students| students.len() == 1),
                "{typed}"
            );
        }
    }

    #[test]
    fn a_number_beside_a_classmates_name_is_not_taken_for_two_students() {
        assert!(read("26001 乙二").unwrap_err().contains("not one student's"));
        assert!(read("甲一 孙七, 乙二").unwrap_err().contains("\"孙七\" fits no student"));
    }
}
