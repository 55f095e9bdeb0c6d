//! Who handed in what. The shaders here do not compile, which is quick, and says which was marked.

use std::fs;

use encoding_rs::GBK;
use serde_json::Value;

use crate::archives::{gzip, patched, seven_zip, tar_gz, tar_header, with_field, zip};
use crate::common::{FRAGMENT, Sandbox, VERTEX, edited};
use crate::support::{STUDENT, json, pick, summary};
use fastrand::Rng;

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
        ("lab/04.7z", &seven_zip("a/fragment.glsl", ANSWER)),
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
            ("06.zip", "RAR"),
            ("07.pdf", "mark it by hand"),
            ("08.zip", "damaged"),
            ("09.zip", "encrypted"),
            ("10.zip", "v1/fragment.glsl, v2/fragment.glsl"),
            ("11.zip", "essay.docx"),
            ("12.zip", "unusually compressed"),
        ],
    );
    assert_eq!(summary(&rows[..1]), ["01_张誠.zip checked 100.0"]);
    assert_eq!([&rows[4]["see_also"][0], &rows[5]["see_also"][0]], ["05.zip", "05(1).zip"]);
    assert_eq!(marks["ignored"], Value::from(["download.zip/index.html"]));
    assert_eq!(marks["counts"].to_string(), r#"{"ignored":1,"marked":6,"unmarked":7}"#);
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
    let rows = sandbox.rows("canvas");
    assert_eq!(
        summary(&rows),
        ["an_901 checked 0.0", "bo_902 checked 100.0", "cy_903 unreadable 0.0"]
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
    for name in ["class/学生甲\\shader\\fragment.glsl", "class/叶伟/fragment.glsl"] {
        let path = sandbox.path(std::ffi::OsStr::from_bytes(&GBK.encode(name).0));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, ANSWER).unwrap();
    }
    assert_rows(
        &sandbox.rows("class"),
        &[("叶伟", "fragment.glsl"), ("学生甲", "shader/fragment.glsl")],
    );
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

/// A student's entries in the class, in one of the shapes that work comes in.
fn handed_in(name: &str, random: &mut Rng) -> Vec<(String, Vec<u8>)> {
    let shapes: [&[(&str, Vec<u8>)]; 13] = [
        &[(".glsl", ANSWER.into())],
        &[("_frag.glsl", ANSWER.into()), ("_vert.glsl", VERTEX.into())],
        &[(".zip", project("", ANSWER))],
        &[(".zip", project("实验一/", ANSWER)), ("_报告.docx", vec![])],
        &[(".tar.gz", tar_gz(&[("lab/fragment.glsl", ANSWER)]))],
        &[("/fragment.glsl", ANSWER.into())],
        &[("/shader/fragment.glsl", ANSWER.into()), ("/build/shader/fragment.glsl", OTHER.into())],
        &[("/lab1.zip", project("", ANSWER)), ("/report.pdf", vec![])],
        &[("/old/fragment.glsl", ANSWER.into()), ("/new/fragment.glsl", OTHER.into())],
        &[("/main.cpp", vec![])],
        &[(".rar", b"Rar!".into())],
        &[(".pdf", vec![])],
        &[(".zip", b"PK".into())],
    ];
    pick(random, &shapes)
        .iter()
        .map(|(ending, bytes)| (format!("{name}{ending}"), bytes.clone()))
        .collect()
}

#[test]
fn nobody_vanishes_from_any_class() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let naming = *pick(
            random,
            &[
                ["01_甲", "02_乙", "03_丙", "04_丁"],
                ["alice", "bob", "carol", "dave"],
                ["张三", "李四", "王新", "王"],
            ],
        );
        let wrapper = *pick(random, &["", "", "实验一/", "download/2026/"]);
        let has_sections = random.usize(..4) == 0;
        let students = &naming[..if has_sections { 4 } else { 2 + random.usize(..3) }];
        let mut files = Vec::new();
        for (i, name) in students.iter().enumerate() {
            // A class, or a section, is known by having some work in it.
            let path = format!(
                "{wrapper}{}{name}",
                if has_sections { ["a班/", "b班/"][i / 2] } else { "" }
            );
            files.extend(if i % 2 == 0 {
                vec![(format!("{path}.zip"), project("", ANSWER))]
            } else {
                handed_in(&path, random)
            });
        }
        for clutter in [".DS_Store", "__MACOSX/._a", "grades.csv", "README.txt", "docs/a.png"] {
            files.extend(
                (random.usize(..3) == 0)
                    .then(|| (format!("{}{clutter}", pick(random, &["", wrapper])), vec![])),
            );
        }
        let sandbox = Sandbox::new();
        let input = *pick(random, &["class", "class.zip"]);
        match input {
            "class" => files
                .iter()
                .for_each(|(path, bytes)| sandbox.write(&format!("class/{path}"), bytes)),
            _ => sandbox.write(
                input,
                zip(&files
                    .iter()
                    .map(|(path, bytes)| (path.as_str(), &bytes[..]))
                    .collect::<Vec<_>>()),
            ),
        }

        let marks = json(&sandbox.run(&format!("check {input} --format json")));
        let rows = marks["submissions"].as_array().unwrap();
        let holds = |list: &Value, path: &str| {
            let entries = list.as_array().unwrap().iter().map(|entry| entry.as_str().unwrap());
            entries
                .filter(|entry| format!("{input}/{path}/").starts_with(&format!("{entry}/")))
                .count()
        };
        let context = format!(
            "{:?}\n{}",
            files.iter().map(|file| &file.0).collect::<Vec<_>>(),
            Value::from_iter(rows.iter().map(|row| row["entries"].clone()))
        );
        for (path, _) in &files {
            let homes = rows.iter().map(|row| holds(&row["entries"], path)).sum::<usize>()
                + holds(&marks["ignored"], path);
            assert_eq!(homes, 1, "{path} in {context}");
        }
        assert_eq!(rows.len(), students.len(), "{context}");
    }
}
