//! `questions.xlsx`: what is asked, and what the grader's answers do. Most shaders here do not compile,
//! which is quick.

use std::fs;
use std::io::{Cursor, Read};

use assert_cmd::assert::Assert;
use calamine::{Reader, Xlsx};

use crate::archives::zip;
use crate::common::Sandbox;
use crate::support::{STUDENT, assert_in_order, assert_refused, gradebook, json, stderr, stdout};

const ROSTER: &str = "学号,姓名\n26001,甲一\n26002,乙二\n26003,丙三\n26004,丙三\n";
const QUESTIONS: &str = "out/questions.xlsx";

/// A shader that gets 0, and differs from those of other words.
fn zero(word: &str) -> String {
    format!("#version 330\nuniform int filteringMode; texelFetch {word}\n")
}

fn class(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("roster.csv", ROSTER);
    for (path, shader) in files {
        sandbox.write(&format!("class/{path}"), shader);
    }
    sandbox
}

fn check_inputs(sandbox: &Sandbox, inputs: &str) -> Assert {
    sandbox.run(&format!("check {inputs} --roster roster.csv --out out"))
}

fn check(sandbox: &Sandbox) -> Assert {
    check_inputs(sandbox, "class")
}

/// Each line's work, score, suggestion and answer.
fn lines(sandbox: &Sandbox, file: &str) -> Vec<String> {
    let mut workbook: Xlsx<_> = calamine::open_workbook(sandbox.path(file)).unwrap();
    let sheet = workbook.worksheet_range_at(0).unwrap().unwrap();
    let line =
        |row: &[calamine::Data]| [0, 1, 3, 4].map(|column| row[column].to_string()).join("|");
    sheet.rows().skip(1).map(line).collect()
}

/// Types into the answer's cell on a line, as a spreadsheet numbers them.
fn answer(sandbox: &Sandbox, file: &str, line: usize, text: &str) {
    type_into(sandbox, file, &format!("E{line}"), text);
}

fn type_into(sandbox: &Sandbox, file: &str, cell: &str, text: &str) {
    let mut workbook =
        ::zip::ZipArchive::new(Cursor::new(fs::read(sandbox.path(file)).unwrap())).unwrap();
    let mut parts = Vec::new();
    for index in 0..workbook.len() {
        let mut part = workbook.by_index(index).unwrap();
        let mut xml = String::new();
        part.read_to_string(&mut xml).unwrap();
        if let Some(start) = xml.find(&format!("<c r=\"{cell}\"")) {
            let end = start + xml[start..].find("</c>").unwrap();
            xml.replace_range(
                start..end,
                &format!("<c r=\"{cell}\" t=\"inlineStr\"><is><t>{text}</t></is>"),
            );
        }
        parts.push((String::from_utf8(part.name_raw().to_vec()).unwrap(), xml));
    }
    let parts: Vec<(&str, &[u8])> =
        parts.iter().map(|(name, xml)| (name.as_str(), xml.as_bytes())).collect();
    sandbox.write(file, zip(&parts));
}

#[test]
fn an_answer_gives_work_to_a_student_and_holds_through_later_runs() {
    let sandbox = class(&[
        ("26002_甲一/fragment.glsl", &zero("a")),
        ("xyz.glsl", &zero("b")),
        ("zzz.glsl", &zero("c")),
    ]);
    assert!(stderr(&check(&sandbox).code(1)).contains("3 line(s)"));
    assert_eq!(
        lines(&sandbox, QUESTIONS),
        [
            "class/26002_甲一/fragment.glsl|0|26001 甲一|",
            "class/xyz.glsl|0||",
            "class/zzz.glsl|0||"
        ]
    );
    assert_eq!(gradebook(&sandbox)[1..3], ["26001,甲一,,", "26002,乙二,,"]);
    answer(&sandbox, QUESTIONS, 2, "26001 甲一");
    answer(&sandbox, QUESTIONS, 3, "乙二，26004");
    answer(&sandbox, QUESTIONS, 4, "-");

    let expected =
        ["26001,甲一,0.0,0.0", "26002,乙二,0.0,0.0", "26003,丙三,,", "26004,丙三,0.0,0.0"];
    assert!(!stderr(&check(&sandbox)).contains("edit"));
    assert_eq!(gradebook(&sandbox)[1..], expected);
    assert_eq!(sandbox.path("out/send").read_dir().unwrap().count(), 3);
    let page = sandbox.read("out/send/26001_甲一.html");
    assert!(page.contains("26001 甲一") && !page.contains("26002"));

    // A run without a roster cannot read the answers, and must leave them.
    let _ = sandbox.run("check class/xyz.glsl --out out");
    fs::rename(sandbox.path("class"), sandbox.path("again")).unwrap();
    fs::remove_file(sandbox.path("again/zzz.glsl")).unwrap();
    let run = sandbox.run("check again --roster roster.csv --out out --lang zh");
    assert!(stdout(&run).contains("class/zzz.glsl: -"));
    assert_eq!(gradebook(&sandbox)[1..], expected);
    assert_eq!(
        lines(&sandbox, QUESTIONS),
        [
            "again/26002_甲一/fragment.glsl|0||26001 甲一",
            "again/xyz.glsl|0||乙二，26004",
            "class/zzz.glsl|||-"
        ]
    );
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn work_that_is_new_since_an_answer_is_a_new_question() {
    let sandbox =
        class(&[("26001/fragment.glsl", &zero("a")), ("26001/build/fragment.glsl", STUDENT)]);
    let _ = check(&sandbox);
    assert_eq!(
        lines(&sandbox, QUESTIONS),
        ["class/26001/fragment.glsl|0|-|", "class/26001/build/fragment.glsl|100|26001 甲一|"]
    );
    answer(&sandbox, QUESTIONS, 3, "甲一");
    check(&sandbox).success();
    assert_eq!(gradebook(&sandbox)[1], "26001,甲一,100.0,100.0");
    assert!(sandbox.read("out/send/26001_甲一.html").contains("Score: 100"));

    sandbox.write("class/late/26001.glsl", zero("b"));
    for _ in 0..2 {
        let _ = check(&sandbox);
        assert_eq!(gradebook(&sandbox)[1], "26001,甲一,,");
    }
    assert_eq!(
        lines(&sandbox, QUESTIONS),
        ["class/late/26001.glsl|0|-|", "class/26001/build/fragment.glsl|100||甲一"]
    );
    assert_in_order(
        &sandbox.read("out/index.html"),
        &["Open questions", "new since", "Answered questions"],
    );
    answer(&sandbox, QUESTIONS, 2, "26001");
    let _ = check(&sandbox);
    assert_eq!(gradebook(&sandbox)[1], "26001,甲一,0.0,0.0");
}

#[test]
fn an_answer_does_not_pass_to_other_shaders_at_its_path() {
    let sandbox = class(&[("作业.glsl", &zero("a"))]);
    let _ = check(&sandbox);
    answer(&sandbox, QUESTIONS, 2, "26001");
    sandbox.write("class/作业.glsl", zero("b"));
    for _ in 0..2 {
        let _ = check(&sandbox);
        assert_eq!(gradebook(&sandbox)[1], "26001,甲一,,");
        assert!(lines(&sandbox, QUESTIONS)[1].ends_with("]|||26001"));
    }
}

#[test]
fn an_unclear_answer_stops_the_run_before_anything_is_written() {
    let sandbox = class(&[("a.glsl", &zero("a"))]);
    let _ = check(&sandbox);
    for (typed, cause) in [
        ("85", "line 2: the answer \"85\" fits no student"),
        ("甲一,丙三", "\"丙三\" fits several"),
    ] {
        answer(&sandbox, QUESTIONS, 2, typed);
        assert_refused(check(&sandbox), cause);
        assert!(
            !sandbox.path("out/earlier-001").exists()
                && lines(&sandbox, QUESTIONS)[0].ends_with(typed)
        );
    }
    sandbox.write(QUESTIONS, "half saved");
    assert_refused(check(&sandbox), "cannot read the answers");
}

#[test]
fn the_students_number_gives_the_zero_for_an_unfilled_handout() {
    let handout = "#version 330\nuniform int filteringMode; texture\n";
    let sandbox = class(&[("26001/fragment.glsl", handout), ("孙七.rar", "Rar!")]);
    let _ = check(&sandbox);
    assert_eq!(gradebook(&sandbox)[1], "26001,甲一,,");
    assert!(sandbox.read("out/gradebook.csv").contains("the unfilled handout"));
    assert_in_order(
        &sandbox.read("out/index.html"),
        &["no attempt at this lab", "add them to the roster"],
    );
    answer(&sandbox, QUESTIONS, 2, "26001");
    let _ = check(&sandbox);
    assert_eq!(gradebook(&sandbox)[1], "26001,甲一,0.0,0.0");

    sandbox.write(QUESTIONS, "half saved");
    assert_in_order(
        &stderr(&check(&sandbox).code(2)),
        &["cannot read", "The last copy", "earlier-001"],
    );
}

#[test]
fn an_answer_about_one_students_zip_is_only_a_suggestion_under_another_name() {
    let sandbox = class(&[]);
    let work = zip(&[("fragment.glsl", zero("a").as_bytes())]);
    let marks_with = |name: &str| {
        sandbox.write(name, &work);
        let _ = check_inputs(&sandbox, name);
        gradebook(&sandbox)[1..3].join(" ")
    };
    marks_with("作业.zip");
    answer(&sandbox, QUESTIONS, 2, "甲一");
    for name in ["乙二.zip", "作业(1).zip"] {
        assert_eq!(marks_with(name), "26001,甲一,, 26002,乙二,,");
        assert_eq!(lines(&sandbox, QUESTIONS)[0], format!("{name}/fragment.glsl|0|甲一|"));
    }
    assert_eq!(marks_with("作业.zip"), "26001,甲一,0.0,0.0 26002,乙二,,");
}

/// Writes a class's download that has 乙二's work, and other work under a name that is asked about.
fn write_download(sandbox: &Sandbox, name: &str) {
    let files = [("26002.glsl", zero("a")), ("26001_丙三.glsl", zero("b"))];
    sandbox.write(name, zip(&files.each_ref().map(|(name, text)| (*name, text.as_bytes()))));
}

#[test]
fn a_dash_beside_a_duplicate_does_not_leave_its_student_absent() {
    let sandbox = class(&[]);
    write_download(&sandbox, "mon.zip");
    write_download(&sandbox, "fri.zip");
    let _ = check_inputs(&sandbox, "mon.zip fri.zip");
    for (line, work) in (2..).zip(lines(&sandbox, QUESTIONS)) {
        answer(&sandbox, QUESTIONS, line, if work.starts_with("mon") { "26001" } else { "-" });
    }
    let _ = check_inputs(&sandbox, "mon.zip fri.zip");
    assert_eq!(gradebook(&sandbox)[1], "26001,甲一,0.0,0.0");

    let marks = json(&check_inputs(&sandbox, "fri.zip --format json"));
    assert!(!marks["absent"].to_string().contains("26001"), "{}", marks["absent"]);
    assert_eq!(marks["questions"][0]["open"], true);
}

#[test]
fn a_corrected_answer_outlasts_the_renaming_of_its_download() {
    let sandbox = class(&[]);
    for name in ["a.zip", "b.zip", "c.zip"] {
        write_download(&sandbox, name);
    }
    let _ = check_inputs(&sandbox, "a.zip");
    answer(&sandbox, QUESTIONS, 2, "26001");
    let _ = check_inputs(&sandbox, "b.zip");
    assert_eq!(gradebook(&sandbox)[1], "26001,甲一,0.0,0.0");
    answer(&sandbox, QUESTIONS, 2, "26003");
    for name in ["c.zip", "a.zip"] {
        let _ = check_inputs(&sandbox, name);
        assert_eq!(
            gradebook(&sandbox)[1..4],
            ["26001,甲一,,", "26002,乙二,0.0,0.0", "26003,丙三,0.0,0.0"]
        );
    }
}

#[test]
fn a_dash_for_a_mistyped_number_does_not_pass_to_the_corrected_hand_in() {
    let sandbox = class(&[]);
    for name in ["26009_甲一.zip", "26001_甲一.zip"] {
        sandbox.write(name, zip(&[("fragment.glsl", zero("a").as_bytes())]));
    }
    let _ = check_inputs(&sandbox, "26009_甲一.zip");
    answer(&sandbox, QUESTIONS, 2, "-");
    let marks = json(&check_inputs(&sandbox, "26001_甲一.zip --format json"));
    assert_eq!([&marks["submissions"][0]["counts"], &marks["questions"][0]["open"]], [true, true]);
}

#[test]
fn an_answer_about_a_report_does_not_hold_for_a_damaged_archive_at_its_path() {
    let sandbox = class(&[]);
    sandbox.write("class/26001.zip", zip(&[("report.pdf", b"%PDF")]));
    let _ = check(&sandbox);
    answer(&sandbox, QUESTIONS, 2, "-");
    sandbox.write("class/26001.zip", "PK");
    let _ = check(&sandbox);
    assert_eq!(lines(&sandbox, QUESTIONS)[0], "class/26001.zip|||");
}

#[test]
fn lines_that_are_sorted_without_their_checksums_are_asked_again() {
    let sandbox = class(&[]);
    for name in ["a", "b"] {
        sandbox.write(&format!("{name}.zip"), zip(&[("fragment.glsl", zero(name).as_bytes())]));
    }
    let check = || check_inputs(&sandbox, "a.zip b.zip");
    let _ = check();
    for (line, work, student) in [(2, "b.zip", "乙二"), (3, "a.zip", "甲一")] {
        type_into(&sandbox, QUESTIONS, &format!("A{line}"), &format!("{work}/fragment.glsl"));
        answer(&sandbox, QUESTIONS, line, student);
    }
    let _ = check();
    assert_eq!(gradebook(&sandbox)[1..3], ["26001,甲一,,", "26002,乙二,,"]);
    let after = lines(&sandbox, QUESTIONS);
    assert_eq!(after[..2], ["a.zip/fragment.glsl|0||", "b.zip/fragment.glsl|0||"]);
    assert!(after[2].ends_with("乙二") && after[3].ends_with("甲一"), "{after:?}");
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn the_plain_page_to_send_is_that_of_the_work_that_counts() {
    let sandbox = class(&[("26001.rar", "Rar!"), ("补交/26001.glsl", STUDENT)]);
    let _ = check(&sandbox);
    assert_eq!(gradebook(&sandbox)[1], "26001,甲一,100.0,100.0");
    assert!(sandbox.read("out/send/26001_甲一.html").contains("Score: 100"));
}

/// A folder with `.texfilter-questions` can have the same line in both files.
#[test]
fn answers_in_either_of_two_files_are_kept() {
    const SECOND: &str = "out/questions-001.xlsx";
    let sandbox = class(&[("a.glsl", &zero("a")), ("b.glsl", &zero("b"))]);
    let _ = check(&sandbox);
    fs::copy(sandbox.path(QUESTIONS), sandbox.path(SECOND)).unwrap();
    answer(&sandbox, QUESTIONS, 2, "26001");
    answer(&sandbox, SECOND, 2, "26002");
    assert_refused(check(&sandbox), "delete one of them");
    answer(&sandbox, SECOND, 2, "");
    answer(&sandbox, SECOND, 3, "26002");
    let _ = check(&sandbox);
    assert_eq!(lines(&sandbox, QUESTIONS), ["class/a.glsl|0||26001", "class/b.glsl|0||26002"]);
    assert!(!sandbox.path(SECOND).exists());
}

#[test]
fn an_open_sheet_is_left_alone_and_no_answer_is_copied_out_of_it() {
    const SECOND: &str = "out/questions-001.xlsx";
    let sandbox = class(&[("a.glsl", &zero("a"))]);
    let _ = check(&sandbox);
    answer(&sandbox, QUESTIONS, 2, "26001\t甲一\n");
    let saved = fs::read(sandbox.path(QUESTIONS)).unwrap();
    sandbox.write("class/b.glsl", zero("b"));
    for lock in ["out/~$questions.xlsx", "out/.~lock.questions.xlsx#"] {
        sandbox.write(lock, "");
        assert!(stderr(&check(&sandbox)).contains("the questions that it lacks are in"));
        assert!(fs::read(sandbox.path(QUESTIONS)).unwrap() == saved);
        assert_eq!(lines(&sandbox, SECOND), ["class/b.glsl|0||"]);
        assert_eq!(gradebook(&sandbox)[1], "26001,甲一,0.0,0.0");
        fs::remove_file(sandbox.path(lock)).unwrap();
    }

    answer(&sandbox, QUESTIONS, 2, "");
    answer(&sandbox, SECOND, 2, "乙二\n26004");
    for _ in 0..2 {
        let printed = stdout(&check(&sandbox));
        assert!(printed.contains("not final") && !printed.contains("Handed in nothing"));
        assert_eq!(lines(&sandbox, QUESTIONS), ["class/a.glsl|0||", "class/b.glsl|0||乙二, 26004"]);
    }
    assert!(!sandbox.path(SECOND).exists());

    fs::remove_file(sandbox.path(QUESTIONS)).unwrap();
    let told = stderr(&check(&sandbox));
    assert_in_order(&told, &["was missing", "the last ones are in", "earlier-004"]);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_folder_without_its_hidden_files_means_the_same() {
    let sandbox = class(&[("26001.glsl", STUDENT), ("a.glsl", &zero("a")), ("b.glsl", &zero("b"))]);
    let _ = check(&sandbox);
    answer(&sandbox, QUESTIONS, 2, "甲一");
    answer(&sandbox, QUESTIONS, 3, "乙二");
    for hidden in [".texfilter-files", ".texfilter-sums", ".texfilter-lock"] {
        fs::remove_file(sandbox.path("out").join(hidden)).unwrap();
    }
    sandbox.write("class/b.glsl", zero("somebody_else"));

    let told = stderr(&check(&sandbox));
    assert!(told.contains("gives 26001 甲一 0, in place of the 100"), "{told}");
    assert_eq!(gradebook(&sandbox)[1..3], ["26001,甲一,0.0,0.0", "26002,乙二,,"]);
    assert!(sandbox.read("out/earlier-001/gradebook.csv").contains("26001,甲一,100.0"));
    assert!(sandbox.read("out/earlier-001/send/26001_甲一.html").contains("Score: 100"));
    assert!(
        sandbox.read("out/send/26001_甲一.html").contains("Score: 0") && !told.contains("-001.csv")
    );
    assert!(!sandbox.path("out/gradebook-001.xlsx").exists());
}

/// This folder has no column of checksums, and keeps them in a hidden file. There, the answer about
/// `a.glsl` was typed after run 1, and `late/26001.glsl` came with run 2.
#[test]
fn answers_whose_checksums_are_in_a_hidden_file_keep_their_meaning() {
    let (late, other) = ("late/26001.glsl", zero("c"));
    let sandbox = class(&[("a.glsl", &zero("a")), ("b.glsl", &zero("b"))]);
    let _ = check(&sandbox);
    answer(&sandbox, QUESTIONS, 2, "26001");
    answer(&sandbox, QUESTIONS, 3, "26002");
    // What was the column of checksums is now one of the grader's own.
    type_into(&sandbox, QUESTIONS, "F1", "my notes");
    let work = |path: &str, shader: &str, first_run: u32, answer: &str| {
        let mut crc = flate2::Crc::new();
        crc.update(shader.as_bytes());
        serde_json::json!({
            "path": format!("class/{path}"), "path_in_input": path, "sum": crc.sum(), "score": 0.0,
            "first_run": first_run, "answer": answer, "answered_after_run": 1,
        })
    };
    let works = [
        work("a.glsl", &zero("a"), 1, "26001"),
        work("b.glsl", &zero("b"), 1, ""),
        work(late, STUDENT, 2, ""),
    ];
    sandbox.write(
        "out/.texfilter-questions",
        serde_json::json!({"run": 2, "works": works}).to_string(),
    );
    sandbox.write(&format!("class/{late}"), STUDENT);
    sandbox.write("class/b.glsl", other);

    assert!(stderr(&check(&sandbox)).contains("columns or sheets of your own"));
    let after = lines(&sandbox, QUESTIONS);
    assert_eq!(
        after[..3],
        ["class/b.glsl|0||", "class/late/26001.glsl|100|26001 甲一|", "class/a.glsl|0||26001"]
    );
    assert!(after[3].starts_with("class/b.glsl [") && after[3].ends_with("]|||26002"));
    assert_eq!(gradebook(&sandbox)[1..3], ["26001,甲一,,", "26002,乙二,,"]);
}

#[test]
fn a_page_to_send_hides_a_copied_folders_name_and_says_why_it_has_no_mark() {
    let sandbox = class(&[("26004.rar", "Rar!")]);
    let copied = format!("{}// 26002 乙二\n", zero("a"));
    sandbox.write(
        "class/甲一.zip",
        zip(&[("26002_乙二/fragment.glsl", copied.as_bytes()), ("yier.pdf", b"")]),
    );
    let _ = check(&sandbox);
    answer(&sandbox, QUESTIONS, 3, "甲一");
    let _ = check(&sandbox);
    let page = sandbox.read("out/send/26001_甲一.html");
    assert!(["乙二", "26002", "yier"].iter().all(|private| !page.contains(private)), "{page}");
    assert!(sandbox.read("out/send/26004_丙三.html").contains("the archive is damaged"));
}

#[test]
fn a_run_that_cannot_publish_says_so_and_leaves_the_earlier_results() {
    let sandbox = class(&[("26001.glsl", &zero("a"))]);
    let _ = check(&sandbox);
    assert_eq!(lines(&sandbox, QUESTIONS), [""; 0]);
    let before = sandbox.read("out/gradebook.csv");
    sandbox.write("class/26002.glsl", zero("b"));

    // The first stops it before anything has moved, and the second when the old files have.
    for obstacle in [".texfilter-sums", ".texfilter-files"] {
        let path = sandbox.path("out").join(obstacle);
        let saved = fs::read(&path).unwrap();
        fs::remove_file(&path).unwrap();
        fs::create_dir_all(path.join("in the way")).unwrap();
        let run = check(&sandbox).code(2);
        assert!(
            stderr(&run).contains("the results were not written")
                && stdout(&run).contains("26002.glsl")
        );
        assert_eq!(sandbox.read("out/gradebook.csv"), before, "{obstacle}");
        assert!(sandbox.path("out/send/26001_甲一.html").exists());
        assert!(
            !sandbox.path("out/26002.glsl").exists() && !sandbox.path("out/earlier-001").exists()
        );
        fs::remove_dir_all(&path).unwrap();
        fs::write(path, saved).unwrap();
    }

    let lock = fs::File::open(sandbox.path("out/.texfilter-lock")).unwrap();
    lock.lock().unwrap();
    assert_refused(check(&sandbox), "another run");
}
