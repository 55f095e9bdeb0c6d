//! `check` as a grader uses it: finding submissions, surviving them, and reporting.

use std::fs;

use serde_json::Value;

use crate::common::{FRAGMENT, Sandbox, VERTEX, edited};
use crate::support::{SLIPS, STUDENT, assert_refused, codes, failing_modes, json, stderr, stdout};

const BROKEN: &str = "#version 330 core\nvoid main() {\n    oops;\n}\n";

fn rows(sandbox: &Sandbox, options: &str) -> Vec<Value> {
    json(&sandbox.run(&format!("check --format json {options}")))["submissions"]
        .as_array()
        .unwrap()
        .clone()
}

fn summary(rows: &[Value]) -> Vec<String> {
    rows.iter()
        .map(|row| format!("{} {} {}", row["name"], row["status"], row["score"]).replace('"', ""))
        .collect()
}

#[test]
fn our_own_shaders_pass_strictly() {
    let mark =
        &json(&Sandbox::new().run("check --strict --format json").success())["submissions"][0];
    assert_eq!((&mark["score"], &mark["formulas"]), (&100.0.into(), &"gl".into()));
    assert!((1..=8).all(|mode| codes(mark, mode).is_empty()));
}

#[test]
fn a_class_gets_a_row_for_everyone() {
    let sandbox = Sandbox::new();
    sandbox.write("class/a-deep/hw 3/final/GLSL/FRAGMENT.glsl", STUDENT);
    sandbox.write("class/a-deep/__MACOSX/fragment.glsl", "junk");
    sandbox.write("class/b-broken/fragment.glsl", BROKEN);
    sandbox.write("class/c-twice/fragment.glsl", STUDENT);
    sandbox.write("class/c-twice/old/fragment.glsl", STUDENT);
    sandbox.write("class/d-nothing/notes.txt", "sorry");
    sandbox.write("class/e-empty/fragment.glsl", "");
    sandbox.write("class/f-renamed/filter.frag", SLIPS);
    sandbox.write("class/g-packed.zip", "PK");
    let run = sandbox.run("check class --format json").code(1);
    assert!(stderr(&run).contains("[7/7]"));
    let rows = json(&run)["submissions"].as_array().unwrap().clone();
    let expected = [
        "a-deep checked 100.0",
        "b-broken compile-error 0.0",
        "c-twice unreadable 0.0",
        "d-nothing unreadable 0.0",
        "e-empty unreadable 0.0",
        "f-renamed checked 15.0",
        "g-packed.zip unreadable 0.0",
    ];
    assert_eq!(summary(&rows), expected);
    assert!(rows[1]["message"].as_str().unwrap().starts_with("fragment.glsl:3: "));
    assert!(rows[2]["message"].as_str().unwrap().contains("several"));
}

#[test]
fn a_project_folder_is_one_submission() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/glsl/fragment.glsl", STUDENT);
    sandbox.write("mine/screenshots/readme.txt", "");
    assert_eq!(
        summary(&rows(&sandbox, "mine mine/glsl/fragment.glsl")),
        ["mine checked 100.0", "mine/glsl/fragment.glsl checked 100.0"]
    );
    assert_refused(sandbox.run("check gone"), "no such file");
    assert_refused(sandbox.run("check mine/screenshots"), "no fragment.glsl");
}

#[test]
fn a_wrong_vertex_shader_fails_every_mode() {
    let sandbox = Sandbox::new();
    let by_location = |text: &str, from| {
        edited(text, from, &format!("layout(location = 0) {from}")).replace("330", "410")
    };
    let class = [
        (edited(VERTEX, "view * model", "model * view"), FRAGMENT.into(), Some("vertex-position")),
        (
            edited(VERTEX, "= attr1;", "= vec2(attr1.x, 1.0 - attr1.y);"),
            FRAGMENT.into(),
            Some("vertex-uv"),
        ),
        (edited(VERTEX, "= attr1;", "= attr1"), FRAGMENT.into(), Some("compile-error")),
        (
            edited(VERTEX, "view * model * vec4(attr0, 1.0)", "(view * (model * vec4(attr0, 1)))"),
            FRAGMENT.into(),
            None,
        ),
        (by_location(VERTEX, "out vec2"), by_location(FRAGMENT, "in vec2 texCoords"), None),
    ];
    for (i, (vertex, fragment, _)) in class.iter().enumerate() {
        sandbox.write(&format!("class/{i}/vertex.glsl"), vertex);
        sandbox.write(&format!("class/{i}/fragment.glsl"), fragment);
    }
    let rows = rows(&sandbox, "class");
    for (row, (.., code)) in rows.iter().zip(class) {
        assert_eq!(codes(row, 4), Vec::from_iter(code), "{}", row["message"]);
        assert_eq!(failing_modes(row).len(), if code.is_some() { 8 } else { 0 });
    }
    assert_eq!(rows[0]["filter_score"], 100.0);
}

fn endless() -> String {
    let spin =
        "while (uv.x != 1e9) uv += bilinear(uv, size, 0).xy * 1e-9 + bilinear(uv.yx, size, 1).xy;";
    edited(FRAGMENT, "    vec2 dx = dFdx(uv)", &format!("{spin}\n    vec2 dx = dFdx(uv)"))
}

#[test]
fn a_hang_costs_one_row() {
    let sandbox = Sandbox::new();
    sandbox.write("class/a/fragment.glsl", endless());
    sandbox.write("class/b/fragment.glsl", BROKEN);
    assert_eq!(
        summary(&rows(&sandbox, "class --timeout 4")),
        ["a timeout 0.0", "b compile-error 0.0"]
    );
}

/// A limit on processor time, which each process has to itself, kills the child that spins.
#[cfg(unix)]
#[test]
fn a_crash_costs_one_row() {
    let sandbox = Sandbox::new();
    sandbox.write("class/a/fragment.glsl", endless());
    sandbox.write("class/b/fragment.glsl", BROKEN);
    let line = "ulimit -c 0; ulimit -t 2; exec \"$0\" check class --format json --timeout 120";
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_texfilter")]).current_dir(sandbox.path(""));
    let rows = json(&shell.assert().code(1));
    assert_eq!(
        summary(rows["submissions"].as_array().unwrap()),
        ["a crashed 0.0", "b compile-error 0.0"]
    );
}

#[test]
fn the_language_follows_the_locale_unless_it_is_given() {
    let sandbox = Sandbox::new().with_env("LANG", "zh_CN.UTF-8");
    sandbox.write("s.glsl", SLIPS);
    assert!(stdout(&sandbox.run("check s.glsl")).contains("模式 5 读取了第 0.0 级"));
    assert!(
        stdout(&sandbox.run("check s.glsl --lang en")).contains("mode 5 reads level 0.0 where")
    );
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_csv_and_markdown() {
    let sandbox = Sandbox::new();
    for name in ["=1+1", "<b>[x](y)", "张三, 二班"] {
        sandbox.write(&format!("class/{name}/fragment.glsl"), BROKEN);
    }
    let printed = stdout(&sandbox.run("check class --format csv --out out").code(1));
    assert_eq!(printed, fs::read_to_string(sandbox.path("out/summary.csv")).unwrap());
    let mut table = csv::Reader::from_reader(printed.strip_prefix('\u{feff}').unwrap().as_bytes());
    let names: Vec<_> = table.records().map(|record| record.unwrap()[0].to_owned()).collect();
    assert_eq!(names, ["<b>[x](y)", "'=1+1", "张三, 二班"]);
    let report = fs::read_to_string(sandbox.path("out/_b__x__y_/report.md")).unwrap();
    assert!(report.starts_with("# &lt;b&gt;\\[x\\](y)\n"), "{report}");
}

#[test]
fn reports_show_expected_actual_and_difference() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "class/wrong/fragment.glsl",
        edited(FRAGMENT, "Pmax / float(N), size", "Pmax, size"),
    );
    sandbox.write("class/wrong/report.md", "the student's own");
    assert_refused(sandbox.run("check class --out class"), "among the submissions");
    // The second run must not take the first one's reports for a student.
    for _ in 0..2 {
        assert_eq!(summary(&rows(&sandbox, "class --out class/out")), ["wrong checked 70.0"]);
    }
    let report = fs::read_to_string(sandbox.path("class/out/wrong/report.md")).unwrap();
    assert!(report.contains("not log2(Pmax)") && report.contains("![](mode-8-difference.png)"));
    let picture = |name: &str| sandbox.image(&format!("class/out/wrong/mode-{name}.png"));
    let agreement = |mode| {
        crate::common::share_within(
            &picture(&format!("{mode}-expected")),
            &picture(&format!("{mode}-actual")),
            2,
        )
    };
    assert!(agreement(4) > 0.999 && agreement(8) < 0.95);
    assert!(picture("8-difference").iter().any(|&channel| channel > 200));
}
