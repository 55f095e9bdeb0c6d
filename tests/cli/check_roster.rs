//! `check --roster`: from the download to the gradebook.

use calamine::{Data, Reader, Xlsx};
use serde_json::json;

use crate::archives::zip;
use crate::common::{FRAGMENT, Sandbox, edited};
use crate::support::{
    BROKEN, STUDENT, assert_in_order, assert_refused, gradebook, json, stderr, stdout,
};

const ROSTER: &str = "图形学名单\n姓名,班级,学号\n甲一,1班,26001\n乙二,1班,26002\n丙三,1班,26003\n丁四,2班,26004\n戊五,2班,26005\n戊五,2班,26006\n=己六,2班,26007\n";

#[test]
fn the_gradebook_has_a_line_for_each_student_and_then_for_nobodys_work() {
    let sandbox = Sandbox::new();
    sandbox.write("roster.csv", encoding_rs::GBK.encode(ROSTER).0);
    sandbox.write("class/计科_2602_26001_甲一.glsl", STUDENT);
    sandbox.write("class/26002.glsl", format!("{STUDENT}oops"));
    sandbox.write("class/补交0315/乙二.glsl", STUDENT);
    sandbox.write(
        "class/作业.zip",
        zip(&[("丙三/fragment.glsl", edited(FRAGMENT, "log2(Pmax / N)", "log2(Pmax)").as_bytes())]),
    );
    sandbox.write("class/丁四.pdf", "%PDF");
    sandbox.write("class/戊五.glsl", BROKEN);
    sandbox.write("class/260071.glsl", BROKEN);
    let marks =
        json(&sandbox.run("check class --roster roster.csv --out out --format json").code(1));
    let expected = [
        "number,name,score,follow_through_score",
        "26001,甲一,100.0,100.0",
        "26002,乙二,,",
        "26003,丙三,70.0,70.0",
        "26004,丁四,,",
        "26005,戊五,,",
        "26006,戊五,,",
        "26007,'=己六,,",
        ",260071.glsl,0.0,0.0",
        ",戊五.glsl,0.0,0.0",
    ];
    assert_eq!(gradebook(&sandbox), expected);
    assert_in_order(
        &sandbox.read("out/gradebook.csv"),
        &["decide which counts", "戊五.glsl may be this student's", "no work yet"],
    );
    // `260071.glsl` names nobody, and so may be anybody's.
    assert_eq!(marks["absent"], json!([]));
    assert_eq!(marks["waiting"][2], json!({"number": "26007", "name": "=己六"}));
    assert_eq!(marks["submissions"][0]["student"], json!({"number": "26002", "name": "乙二"}));
    assert!(marks["submissions"][1]["student"].is_null());
    assert_in_order(
        &sandbox.read("out/index.html"),
        &[
            "not final",
            "26007",
            "Open questions",
            "260071.glsl",
            "丁四.pdf",
            "The class",
            "26001 甲一",
        ],
    );
}

#[test]
fn a_workbooks_numbers_stand_in_the_gradebook_as_their_cells_show_them() {
    let text = |cell: &str, text: &str| {
        format!(r#"<c r="{cell}" t="inlineStr"><is><t>{text}</t></is></c>"#)
    };
    let sheet = format!(
        r#"<worksheet><sheetData><row r="2">{}{}</row><row r="3">{}<c r="C3"><v>202600000001</v></c></row><row r="4">{}<c r="C4" s="1"><v>312001</v></c></row></sheetData></worksheet>"#,
        text("B2", "Name"),
        text("C2", "Student ID"),
        text("B3", "Ann Lee"),
        text("B4", "Bo Wu")
    );
    let workbook = zip(&[
        ("_rels/.rels", br#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#),
        ("xl/workbook.xml", br#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="a" sheetId="1" r:id="s"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", br#"<Relationships><Relationship Id="s" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/></Relationships>"#),
        ("xl/styles.xml", br#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>"#),
        ("xl/worksheets/sheet1.xml", sheet.as_bytes()),
    ]);
    let sandbox = Sandbox::new();
    sandbox.write("roster.xlsx", workbook);
    sandbox.write("LEE_ann.glsl", BROKEN);
    sandbox.run("check LEE_ann.glsl --roster roster.xlsx --out out").code(1);
    assert_eq!(gradebook(&sandbox)[1..], ["202600000001,Ann Lee,0.0,0.0", "00312001,Bo Wu,,"]);
}

#[test]
fn a_roster_that_is_unclear_is_refused_with_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("s.glsl", BROKEN);
    for (roster, cause) in [
        ("学号,姓名\n26001,甲\n26001,乙\n", "26001"),
        ("", "no students"),
        ("a,b\n26001,27001\n26002,27002\n", "column"),
    ] {
        sandbox.write("roster.csv", roster);
        assert_refused(sandbox.run("check s.glsl --roster roster.csv"), cause);
    }
    assert_refused(sandbox.run("check s.glsl --roster gone.csv"), "no such file");
}

#[test]
fn a_mistyped_number_gives_no_score_to_the_absent_classmate() {
    let sandbox = Sandbox::new();
    sandbox.write("roster.csv", "学号,姓名\n26003,丙三\n26004,丁四\n任课教师,某人\n");
    sandbox.write("class/26004_丙三/fragment.glsl", STUDENT);
    let printed = stdout(&sandbox.run("check class --roster roster.csv --out out").success());
    assert_eq!(
        gradebook(&sandbox)[1..],
        ["26003,丙三,,", "26004,丁四,,", ",26004_丙三,100.0,100.0"]
    );
    assert_eq!(sandbox.read("out/gradebook.csv").matches("26004_丙三 may be").count(), 2);
    assert!(!sandbox.path("out/send").exists());
    for text in [printed, sandbox.read("out/index.html")] {
        assert_in_order(&text, &["2 student(s) from the column(s) 学号, 姓名", "line 4 skipped"]);
    }
}

#[test]
fn the_workbook_has_numbers_as_text_and_each_student_has_a_page_to_send() {
    let sandbox = Sandbox::new();
    sandbox.write("roster.csv", "学号,姓名\n002026000001,=甲<b>/一\n002026000002,乙_x0041_\n");
    sandbox.write("late/2026000001/fragment.glsl", BROKEN);
    sandbox
        .run("check late/2026000001/fragment.glsl --roster roster.csv --out out --lang zh")
        .code(1);
    let mut workbook: Xlsx<_> =
        calamine::open_workbook(sandbox.path("out/gradebook.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("成绩册").unwrap();
    let rows: Vec<&[Data]> = sheet.rows().collect();
    assert_eq!(rows[0], ["学号", "姓名", "得分", "不重复扣分", "备注", "作业"]);
    assert_eq!(rows[1][..2], ["002026000001", "=甲<b>/一"]);
    assert_eq!(rows[1][2..4], [Data::Float(0.0), Data::Float(0.0)]);
    assert_eq!(rows[1][5], "late/2026000001/fragment.glsl");
    assert_eq!(rows[2][1..3], [Data::String("乙_x0041_".into()), Data::Empty]);
    assert_in_order(
        &sandbox.read("out/gradebook.csv"),
        &[",note,work\n", ",late/2026000001/fragment.glsl\n"],
    );
    assert!(sandbox.read("out/send/002026000001__甲_b__一.html").contains("oops"));
    assert_eq!(sandbox.path("out/send").read_dir().unwrap().count(), 1);
}

#[test]
fn a_second_run_says_which_edits_the_new_gradebook_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("roster.csv", "学号,姓名\n26001,甲\n");
    sandbox.write("26001.glsl", BROKEN);
    let lost_edits = || {
        let told = stderr(&sandbox.run("check 26001.glsl --roster roster.csv --out out").code(1));
        told.lines().filter(|line| line.contains("lacks those edits")).collect::<String>()
    };
    assert_eq!([lost_edits(), lost_edits()], ["", ""]);
    sandbox.write("out/gradebook.xlsx", "by hand");
    assert_in_order(&lost_edits(), &["gradebook.xlsx had", "earlier-002"]);
    assert_eq!(sandbox.read("out/earlier-002/gradebook.xlsx"), "by hand");
    assert!(sandbox.path("out/earlier-002/send/26001_甲.html").exists());

    // A folder that has only its list of files keeps the edit, and cannot tell that it is one.
    std::fs::remove_file(sandbox.path("out/.texfilter-sums")).unwrap();
    sandbox.write("out/gradebook.csv", "by hand");
    assert_eq!(lost_edits(), "");
    assert_eq!(sandbox.read("out/earlier-003/gradebook.csv"), "by hand");
}
