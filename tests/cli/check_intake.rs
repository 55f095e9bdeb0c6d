//! Who handed in what. The shaders here do not compile, which is quick, and says which was marked.

use std::fs;

use encoding_rs::GBK;
use serde_json::Value;

use crate::archives::{gzip, patched, rar, seven_zip, tar_gz, tar_header, with_field, zip};
use crate::common::{FRAGMENT, Sandbox, VERTEX, edited};
use crate::support::{STUDENT, json, summary};

const ANSWER: &[u8] = b"#version 330\nuniform int filteringMode; oops";
const OTHER: &[u8] = b"#version 330\nuniform int filteringMode; other";

fn project(under: &str, fragment: &[u8]) -> Vec<u8> {
    let names = ["CMakeLists.txt", "shader/fragment.glsl", "shader/vertex.glsl"]
        .map(|name| format!("{under}{name}"));
    zip(&[(&names[0], b""), (&names[1], fragment), (&names[2], VERTEX.as_bytes())])
}

/// Each row's name, and the end of its source or a part of what a person must do.
#[track_caller]
fn assert_rows(rows: &[Value], expected: &[(&str, &str)]) {
    assert_eq!(
        rows.iter().map(|row| row["name"].as_str().unwrap()).collect::<Vec<_>>(),
        expected.iter().map(|row| row.0).collect::<Vec<_>>()
    );
    for (row, (_, text)) in rows.iter().zip(expected) {
        let is_so = match row["source"].as_str() {
            Some(source) => source.ends_with(text) && row["marked"] == true,
            None => row["message"].as_str().unwrap().contains(text) && row["marked"] == false,
        };
        assert!(is_so, "no `{text}` for {}: {} {}", row["name"], row["source"], row["message"]);
    }
}

#[test]
fn a_download_is_marked_as_it_is() {
    let sandbox = Sandbox::new();
    let copies = zip(&[
        ("lab\\shader\\fragment.glsl", ANSWER),
        ("lab\\x64\\Debug\\fragment.glsl", OTHER),
        ("lab\\cmake-build-debug\\shader\\fragment.glsl", OTHER),
        ("__MACOSX/lab/shader/._fragment.glsl", b"\0\x05"),
    ]);
    let whole = project("", ANSWER);
    let download = zip(&[
        ("lab/01_AABB.zip", &project("lab1/", STUDENT.as_bytes())),
        ("lab/02.zip", &copies),
        ("lab/03.rar", &zip(&[("inner.tar.gz", &tar_gz(&[("../../fragment.glsl", ANSWER)]))])),
        ("lab/04.7z", &seven_zip(&[("a/fragment.glsl", ANSWER)])),
        ("lab/05.zip", &whole),
        ("lab/05(1).zip", &project("", OTHER)),
        ("lab/05_report.pdf", b"%PDF"),
        ("lab/06.zip", b"Rar!\x1a\x07"),
        ("lab/07.pdf", b"%PDF"),
        ("lab/08.zip", &whole[..whole.len() / 2]),
        ("lab/09.zip", &with_field(whole.clone(), 8, &[1])),
        ("lab/10.zip", &zip(&[("v1/fragment.glsl", ANSWER), ("v2/fragment.glsl", OTHER)])),
        ("lab/11.zip", &zip(&[("essay.docx", b"")])),
        ("lab/12.zip", &with_field(whole.clone(), 10, &[14])),
        ("index.html", b""),
    ]);
    // The name is patched, since no writer of ours would leave it unflagged.
    sandbox.write("download.zip", patched(download, b"AABB", &GBK.encode("张誠").0));
    let marks = json(&sandbox.run("check download.zip --format json").code(1));
    let rows = marks["submissions"].as_array().unwrap();
    assert_rows(
        &rows[1..],
        &[
            ("02.zip", "02.zip/lab/shader/fragment.glsl"),
            ("03.rar", "fragment.glsl"),
            ("04.7z", "a/fragment.glsl"),
            ("05(1).zip", "fragment.glsl"),
            ("05.zip", "fragment.glsl"),
            ("06.zip", "damaged"),
            ("07.pdf", "mark it by hand"),
            ("08.zip", "damaged"),
            ("09.zip", "encrypted"),
            ("10.zip", "v1/fragment.glsl"),
            ("11.zip", "essay.docx"),
            ("12.zip", "unusually compressed"),
        ],
    );
    assert_eq!(summary(&rows[..1]), ["01_张誠.zip checked 100.0"]);
    assert_eq!([&rows[4]["see_also"][0], &rows[5]["see_also"][0]], ["05.zip", "05(1).zip"]);
    assert_eq!(marks["ignored"], Value::from(["download.zip/index.html"]));
    assert_eq!(marks["counts"].to_string(), r#"{"ignored":1,"marked":7,"unmarked":6}"#);
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[test]
fn moodle_and_canvas_names_are_understood() {
    let sandbox = Sandbox::new();
    sandbox.write("moodle/甲_901_assignsubmission_file_/lab1.zip", project("", ANSWER));
    sandbox.write("moodle/甲_901_assignsubmission_onlinetext_/onlinetext.html", "");
    sandbox.write("moodle/乙_902_assignsubmission_onlinetext_/onlinetext.html", "");
    assert_rows(
        &sandbox.rows("moodle"),
        &[("乙_902", "onlinetext.html"), ("甲_901", "fragment.glsl")],
    );

    sandbox.write("canvas/an_901_7001_fragment.glsl", FRAGMENT);
    sandbox.write("canvas/an_901_7002_vertex.glsl", edited(VERTEX, "view * model", "model * view"));
    sandbox.write("canvas/bo_LATE_902_7003_fragment-1.glsl", FRAGMENT);
    sandbox.write("canvas/cy_903_7004_vertex.glsl", VERTEX);
    // Canvas's own student has a name of ordinary words.
    sandbox.write("canvas/teststudent_904_7005_fragment.glsl", FRAGMENT);
    let rows = sandbox.rows("canvas");
    assert_eq!(
        summary(&rows),
        [
            "an_901 checked 0.0",
            "bo_902 checked 100.0",
            "cy_903 unreadable 0.0",
            "teststudent_904 checked 100.0"
        ]
    );
    assert_eq!(rows[1]["notes"][0], "no vertex shader was checked");

    // These only look like Canvas's.
    sandbox.write("named/cs_2026_001_li.glsl", ANSWER);
    sandbox.write("named/cs_2026_002_wu.glsl", ANSWER);
    assert_eq!(sandbox.rows("named").len(), 2);
}

#[test]
fn one_project_is_one_student_and_opens_in_the_viewer() {
    let sandbox = Sandbox::new();
    sandbox.write("lab/shader/fragment.glsl", STUDENT);
    for copy in
        ["build/shader", "out", "x64/Debug", "cmake-build-debug/shader", "target", "__MACOSX"]
    {
        sandbox.write(&format!("lab/{copy}/fragment.glsl"), OTHER);
    }
    sandbox.write("lab.zip", project("lab/", STUDENT.as_bytes()));
    assert_eq!(
        summary(&sandbox.rows("lab lab.zip")),
        ["lab checked 100.0", "lab.zip checked 100.0"]
    );
    let picture = |path: &str| sandbox.render(&format!("--size 32x18 --mode 8 --shaders {path}"));
    assert!(
        picture("lab") == picture("lab/shader/fragment.glsl")
            && picture("lab.zip") == picture("lab")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_unzip_left_in_gbk_come_out_right() {
    use std::os::unix::ffi::OsStrExt;
    let sandbox = Sandbox::new();
    for name in ["class/学生甲\\shader\\fragment.glsl", "class/王伟/fragment.glsl"] {
        let path = sandbox.path(std::ffi::OsStr::from_bytes(&GBK.encode(name).0));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, ANSWER).unwrap();
    }
    assert_rows(
        &sandbox.rows("class"),
        &[("学生甲", "shader/fragment.glsl"), ("王伟", "fragment.glsl")],
    );
}

/// 叶伟 in GBK is valid UTF-8, and so is `Hương` valid GBK.
#[test]
fn a_name_is_what_it_says_and_a_roster_finds_it_in_either_encoding() {
    let sandbox = Sandbox::new();
    let gbk = GBK.encode("叶伟").0;
    let look_alike = str::from_utf8(&gbk).unwrap();
    let unflagged = patched(zip(&[("AABB.glsl", ANSWER), ("HCCDDng.glsl", ANSWER)]), b"AABB", &gbk);
    sandbox.write("unflagged.zip", patched(unflagged, b"HCCDDng", "Hương".as_bytes()));
    assert_rows(&sandbox.rows("unflagged.zip"), &[("Hương.glsl", ""), ("叶伟.glsl", "")]);

    let name = format!("{look_alike}.glsl");
    sandbox.write("flagged.zip", zip(&[("Hương.glsl", ANSWER), (&name, ANSWER)]));
    sandbox.write("folder/Hương.glsl", ANSWER);
    sandbox.write(&format!("folder/{name}"), ANSWER);
    sandbox.write("roster.csv", "name\n叶伟\nHương\n");
    for input in ["flagged.zip", "folder"] {
        let rows = sandbox.rows(&format!("{input} --roster roster.csv"));
        assert_rows(&rows, &[("Hương.glsl", ""), (&name, "")]);
        assert_eq!([&rows[0]["student"]["name"], &rows[1]["student"]["name"]], ["Hương", "叶伟"]);
    }
}

#[test]
fn no_file_that_an_archive_lists_is_passed_over() {
    let sandbox = Sandbox::new();
    let folders_between: [(&str, &[u8]); 6] = [
        ("01/", b""),
        ("01/fragment.glsl", ANSWER),
        ("02/", b""),
        ("02/fragment.glsl", OTHER),
        ("03/", b""),
        ("03/fragment.glsl", ANSWER),
    ];
    sandbox.write("class.7z", seven_zip(&folders_between));
    assert_rows(&sandbox.rows("class.7z"), &["01", "02", "03"].map(|name| (name, "fragment.glsl")));

    let both = zip(&[("a.glsl", ANSWER), ("b.glsl", OTHER), ("a.pdf", b""), ("b.pdf", b"")]);
    sandbox.write("shaders.zip", patched(both.clone(), b"b.glsl", b"a.glsl"));
    assert_rows(&sandbox.rows("shaders.zip"), &[("shaders.zip", "share their name")]);
    sandbox.write("reports.zip", patched(both, b"b.pdf", b"a.pdf"));
    assert_rows(&sandbox.rows("reports.zip"), &[("a.glsl", "a.glsl"), ("b.glsl", "b.glsl")]);
}

#[test]
fn an_archive_past_a_limit_costs_one_row() {
    let deep = (0..8).fold(project("", ANSWER), |inner, _| zip(&[("a.zip", &inner)]));
    let names: Vec<_> = (0..16).map(|i| format!("{i}.zip")).collect();
    let wide = (0..4).fold(zip(&[]), |inner, _| {
        zip(&names.iter().map(|name| (name.as_str(), &inner[..])).collect::<Vec<_>>())
    });
    let sandbox = Sandbox::new();
    sandbox.write(
        "class.zip",
        zip(&[
            ("01.zip", &deep),
            ("02.zip", &wide),
            ("03.tar.gz", &gzip(tar_header("zeros", 1 << 40).as_bytes())),
            ("04.zip", &with_field(project("", ANSWER), 24, &(1u32 << 30).to_le_bytes())),
            ("05.zip", &project("", ANSWER)),
        ]),
    );
    let expected = [
        ("01.zip", "6 archives deep"),
        ("02.zip", "nested archives"),
        ("03.tar.gz", "GiB unpacked"),
        ("04.zip", "limit"),
        ("05.zip", "fragment.glsl"),
    ];
    assert_rows(&sandbox.rows("class.zip"), &expected);
}

#[test]
fn a_rar_counts_only_if_its_checksum_holds() {
    let whole = rar("lab\\fragment.glsl", ANSWER);
    let sandbox = Sandbox::new();
    sandbox.write("class/01.rar", &whole);
    sandbox.write("class/02.rar", patched(whole.clone(), b"oops", b"OOPS"));
    sandbox.write("class/03.rar", &whole[..whole.len() / 2]);
    assert_rows(
        &sandbox.rows("class"),
        &[("01.rar", "lab/fragment.glsl"), ("02.rar", "damaged"), ("03.rar", "damaged")],
    );
}

#[test]
fn split_and_gzipped_files_are_not_called_damaged() {
    let whole = seven_zip(&[("fragment.glsl", ANSWER)]);
    let (first, second) = whole.split_at(whole.len() / 2);
    let sandbox = Sandbox::new();
    sandbox.write("class/01.7z.001", first);
    sandbox.write("class/01.7z.002", second);
    sandbox.write("class/02.glsl.gz", gzip(ANSWER));
    assert_rows(
        &sandbox.rows("class"),
        &[("01.7z.001", "split archive"), ("02.glsl.gz", "02.glsl")],
    );
}

#[test]
fn a_long_name_in_a_tar_is_under_the_limits() {
    let mut header = tar_header("././@LongLink", 3 << 30);
    header.set_entry_type(tar::EntryType::GNULongName);
    header.set_cksum();
    let sandbox = Sandbox::new();
    sandbox.write("01.tar.gz", gzip(&[header.as_bytes(), &vec![b'a'; 2 << 20][..]].concat()));
    assert_rows(&sandbox.rows("01.tar.gz"), &[("01.tar.gz", "limit")]);
}

#[test]
fn in_a_clone_of_texfilter_the_students_own_folder_is_marked() {
    let sandbox = Sandbox::new();
    for student in ["01_甲", "02_乙"] {
        sandbox.write(&format!("class/{student}/glsl/fragment.glsl"), FRAGMENT);
        sandbox.write(&format!("class/{student}/glsl/filters/common.glsl"), "");
        sandbox.write(&format!("class/{student}/tests/fixtures/student.glsl"), OTHER);
    }
    sandbox.write("class/01_甲/mine/fragment.glsl", ANSWER);
    let rows = sandbox.rows("class");
    assert_rows(&rows, &[("01_甲", "mine/fragment.glsl"), ("02_乙", "glsl/fragment.glsl")]);
    assert_eq!(rows[1]["same_code_as"], Value::from(["texfilter"]));
}

#[test]
fn an_unfilled_starter_beside_a_filled_copy_is_never_a_zero() {
    let sandbox = Sandbox::new();
    sandbox.run("new work").success();
    sandbox.write("work/fragment - 副本.glsl", STUDENT);
    assert_rows(&sandbox.rows("work"), &[("work", "fragment - 副本.glsl")]);
}
