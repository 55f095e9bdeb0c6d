//! Small classes in which something speaks against a score, or does not.

use fastrand::Rng;

use super::tests::settled;
use crate::intake::{Roster, Student};

const NAMES: [&str; 6] = ["陈浩", "林可", "宋佳", "韩冬", "韩冬", "陆洋"];

/// Each path is a file, and a digit after `=` is how many modes that shader gets right. A vertex
/// shader with 0 is wrong, and `handout` and `other-lab` are what they say. Gives each student's score, then `|`, then each question's suggestion.
fn gradebook(paths: &str) -> String {
    let student = |(number, name): (u32, &str)| Student {
        number: number.to_string(),
        name: name.into(),
        ..Student::default()
    };
    let roster = Roster::new((26001..).zip(NAMES).map(student).collect());
    let mut files = Vec::new();
    for (index, file) in paths.split_whitespace().enumerate() {
        let (path, right) = file.split_once('=').unwrap_or((file, ""));
        let code = match (path.contains("vertex"), right) {
            (true, "0") => "attr1 gl_Position wrong".to_owned(),
            (true, _) => "attr1 gl_Position".to_owned(),
            (_, "handout") => format!("filteringMode texture number{index} right 0"),
            (_, "other-lab") => format!("texelFetch dFdx number{index} right 0"),
            _ => format!("filteringMode texelFetch number{index} right {right}"),
        };
        files.push((path.to_owned(), format!("#version 330\n{code}").into_bytes()));
    }
    let settled = settled(&files, &roster, &mut Rng::with_seed(0));
    let scores = settled.scores.iter().map(|s| s.map_or("-".into(), |s| s.plain.to_string()));
    let suggestions = settled.questions.iter().map(|question| format!("[{}]", question.suggestion));
    scores.chain(["|".to_owned()]).chain(suggestions).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_gradebooks(cases: &[(&str, &str)]) {
    for (paths, expected) in cases {
        assert_eq!(gradebook(paths), *expected, "{paths}");
    }
}

#[test]
#[rustfmt::skip]
fn pairs_whose_marks_differ_are_a_question_unless_the_worse_is_known_not_to_be_the_work() {
    assert_gradebooks(&[
        ("陈浩/示例/fragment.glsl=8 陈浩/a/b/shaders/fragment.glsl=4", "- - - - - - | [] []"),
        ("陈浩/示例/fragment.glsl=8 陈浩/GL_Test/fragment.glsl=4", "- - - - - - | [] []"),
        ("陈浩/fragment.glsl=8 陈浩/fragment2.glsl=4", "- - - - - - | [] []"),
        ("陈浩/fragment.glsl=8 陈浩/vertex.glsl=1 陈浩/vertex2.glsl=0", "- - - - - - | [] []"),
        ("陈浩/fragment.glsl=8 陈浩/fragment2.glsl=8", "100 - - - - - |"),
        ("陈浩/a/fragment.glsl=8 陈浩/build/fragment.glsl=4 陈浩/old/fragment.glsl=2", "100 - - - - - |"),
        ("陈浩/fragment.glsl=8 陈浩/vertex.glsl=1 陈浩/old/vertex.glsl=0", "100 - - - - - |"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_file_that_mentions_a_student_with_no_work_is_a_question() {
    assert_gradebooks(&[
        ("26001/fragment.glsl=8 26001/林可的报告.docx", "- - - - - - | []"),
        ("26001/fragment.glsl=8 26001/src/main.cpp 26001/docs/linke.md", "- - - - - - | []"),
        ("26001/fragment.glsl=8 26001/林可的报告.docx 林可.glsl=4", "100 70 - - - - |"),
        ("陈浩/fragment.glsl=8 陈浩/陈浩和林可.pdf", "- - - - - - | [26001 陈浩, 26002 林可]"),
        ("26004_韩冬/fragment.glsl=8 26004_韩冬/韩冬.pdf", "- - - 100 - - |"),
        ("作业/fragment.glsl=8 作业/宋佳.pdf 林可.glsl=4", "- 70 - - - - | [26003 宋佳]"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_suggestion_is_safe_to_copy_or_there_is_none() {
    assert_gradebooks(&[
        ("陈浩+林可.glsl=8", "- - - - - - | [26001 陈浩, 26002 林可]"),
        ("陈浩/林可.glsl=8", "- - - - - - | [26002 林可]"),
        ("26004_韩冬.glsl=8 韩冬.glsl=4", "- - - 100 - - | [26005 韩冬]"),
        ("韩冬.glsl=4", "- - - - - - | []"),
        ("26001_陈浩.glsl=8 26009_陈浩.glsl=4", "100 - - - - - | []"),
        ("liuyang.glsl=8", "- - - - - - | []"),
        ("luyang.glsl=8", "- - - - - 100 |"),
    ]);
}

#[test]
fn a_name_with_a_dot_in_front_is_hidden_unless_it_mentions_a_student() {
    let paths = ".陈浩.glsl=8 .linke/fragment.glsl=4 .linke/.history/fragment.glsl=8 ._宋佳.glsl=8";
    assert_eq!(gradebook(paths), "100 70 - - - - |");
}

/// Each RAR here is damaged.
#[test]
#[rustfmt::skip]
fn a_zero_needs_an_attempt_and_a_suggestion_needs_every_candidate_marked() {
    assert_gradebooks(&[
        ("陈浩/fragment.glsl=0", "0 - - - - - |"),
        ("陈浩/fragment.glsl=handout 陈浩/main.cpp", "- - - - - - | []"),
        ("陈浩/fragment.glsl=other-lab", "- - - - - - | []"),
        ("陈浩/fragment.glsl=handout 补交/陈浩.glsl=0", "0 - - - - - |"),
        ("陈浩/fragment.glsl=handout 补交/陈浩.glsl=4", "- - - - - - | [26001 陈浩] [-]"),
        ("作业/fragment.glsl=handout 作业/宋佳.pdf 林可.glsl=4", "- 70 - - - - | []"),
        ("陈浩/fragment.glsl=handout 陈浩/代码.rar", "- - - - - - | [] []"),
        ("陈浩.glsl=4 补交/陈浩.rar", "- - - - - - | [] []"),
        ("作业/fragment.glsl=4 作业/src/代码.rar 作业/宋佳.pdf 林可.glsl=4", "- 70 - - - - | [] []"),
    ]);
}
