//! What `check --out` writes, and what a second run does to it.

use std::fs;

use crate::common::{FRAGMENT, Sandbox, VERTEX, edited};
use crate::support::{
    BROKEN, SLIPS, STUDENT, assert_in_order, assert_refused, stderr, stdout, summary,
};

#[test]
fn a_summary_that_cannot_be_replaced_loses_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("class/a.glsl", BROKEN);
    sandbox.write("out/summary.csv/held open", "");
    let run = sandbox.run("check class --format csv --out out").code(1);
    assert!(stderr(&run).contains("summary-001.csv") && stderr(&run).contains("close it"));
    assert_eq!(stdout(&run), fs::read_to_string(sandbox.path("out/summary-001.csv")).unwrap());
}

#[test]
fn the_page_has_the_class_its_mistakes_and_working_links() {
    let sandbox = Sandbox::new();
    for name in ["01 甲", "02_乙"] {
        sandbox.write(&format!("class/{name}/fragment.glsl"), SLIPS);
    }
    sandbox.write("class/03_丙&丁.pdf", "%PDF");
    // Windows can hold no file of this name, and a report's folder must not have it either.
    let (name, folder) =
        if cfg!(windows) { ("x.glsl", "x.glsl") } else { ("con.glsl", "_con.glsl") };
    sandbox.write(&format!("class/{name}"), "#version 330\n#error <script>alert(1)</script>\n");
    let csv = stdout(&sandbox.run("check class --format csv --lang zh --out out").code(1));
    assert!(csv.lines().next().unwrap().ends_with(",mode8,findings,follow_through_score"));
    assert!(
        csv.contains("\n03_丙&丁.pdf,unreadable,,")
            && csv.lines().nth(1).unwrap().ends_with(",55.0")
    );

    let read = |path: &str| {
        fs::read_to_string(sandbox.path("out").join(path.replace("%20", " "))).unwrap()
    };
    let index = read("index.html");
    assert_in_order(&index, &["03_丙&amp;丁.pdf", "01 甲"]);
    assert!(index.contains("<div>警告：没有回绕</div>"));
    assert!(index.contains("weights-units</span></td><td class=\"number\">2<"));
    for link in index.split("href=\"").skip(1).map(|rest| rest.split(['"', '#']).next().unwrap()) {
        let page = read(link);
        assert!(!page.contains("<script") && !page.contains("http:") && !page.contains("https:"));
        assert!(
            !page.contains("href=")
                && page
                    .split("src=\"")
                    .skip(1)
                    .all(|rest| rest.starts_with("data:image/png;base64,"))
        );
    }
    assert!(read(&format!("{folder}/report.html")).contains("&lt;script&gt;"));
}

#[test]
fn the_language_follows_the_locale_unless_it_is_given() {
    let sandbox = Sandbox::new().with_env("LC_MESSAGES", "zh_CN.UTF-8");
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
    sandbox.write("class/wrong/fragment.glsl", edited(FRAGMENT, "log2(Pmax / N)", "log2(Pmax)"));
    sandbox.write("class/wrong/report.md", "the student's own");
    assert_refused(sandbox.run("check class --out class"), "among the submissions");
    // The second run must not take the first one's reports for a student.
    for _ in 0..2 {
        assert_eq!(summary(&sandbox.rows("class --out class/out")), ["wrong checked 70.0"]);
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

#[test]
fn pictures_of_an_endless_loop_do_not_cost_the_mark() {
    let sandbox = Sandbox::new();
    sandbox.write("s.glsl", edited(FRAGMENT, "i <= N; i++", "i <= N; i--"));
    assert_eq!(sandbox.rows("s.glsl --out out")[0]["score"], 70.0);
    assert_eq!(sandbox.image("out/s.glsl/mode-8-actual.png").get_pixel(160, 170).0, [0; 3]);
}

#[test]
fn a_students_page_has_their_code_and_names_nobody_else() {
    let sandbox = Sandbox::new();
    sandbox.write("class/01_甲/fragment.glsl", BROKEN);
    sandbox.write("class/01_甲/vertex.glsl", VERTEX);
    sandbox.write("class/01_甲/报告.pdf", "%PDF");
    for name in ["02_乙", "03_丙"] {
        sandbox.write(
            &format!("class/{name}/fragment.glsl"),
            edited(FRAGMENT, "t = fract(", "t = 1.0 - fract("),
        );
    }
    sandbox.run("check class --out out").code(1);
    assert_in_order(
        &sandbox.read("out/01_甲/report.html"),
        &[">3 </span><mark>    oops;</mark>", "gl_Position", "报告.pdf"],
    );
    let page = sandbox.read("out/02_乙/report.html");
    assert_in_order(&page, &["The first score counts", "fails: t and 1 - t exchanged"]);
    assert_eq!(page.matches("<li>error").count(), 1, "an inherited mistake stands once");
    assert!(
        page.contains("inherits the mistake of mode 2")
            && !page.contains("丙")
            && !page.contains("class/")
    );
}

#[test]
fn whatever_was_passed_over_is_on_the_page_and_in_the_csv() {
    let sandbox = Sandbox::new();
    sandbox.write("class/01/fragment.glsl", STUDENT);
    sandbox.write("class/01/fragment_final.glsl", SLIPS);
    sandbox.write("class/02/fragment.glsl", STUDENT);
    sandbox.write("class/02/newer.rar", "Rar!");
    sandbox.run("check class --out out").success();
    for file in ["out/index.html", "out/summary.csv"] {
        assert_in_order(
            &sandbox.read(file),
            &["and not fragment_final.glsl", "newer.rar could not be opened"],
        );
    }
}

#[test]
fn a_shader_that_is_passed_over_is_named_once_whatever_its_vertex_shader() {
    let sandbox = Sandbox::new();
    sandbox.write("roster.csv", "number,name\n26001,Student A\n");
    sandbox.write("class/26001/lab/fragment.glsl", STUDENT);
    sandbox.write("class/26001/lab/vertex.glsl", include_str!("../../glsl/vertex.glsl"));
    sandbox.write("class/26001/x64/Debug/fragment.glsl", SLIPS);
    sandbox.run("check class --roster roster.csv --out out").success();
    assert_eq!(sandbox.read("out/gradebook.csv").matches("Debug/fragment.glsl").count(), 1);
}

#[test]
fn the_same_code_is_pointed_out_and_changes_no_mark() {
    let sandbox = Sandbox::new();
    sandbox.write("class/01.glsl", STUDENT);
    sandbox.write(
        "class/02.glsl",
        crate::disguises::renamed(STUDENT, &mut fastrand::Rng::with_seed(0)) + "\n// my own work\n",
    );
    sandbox.write("class/03.glsl", FRAGMENT);
    sandbox.run("new class/04").success();
    sandbox.run("new class/05").success();
    let rows = sandbox.rows("class");
    let same: Vec<String> = rows.iter().map(|row| row["same_code_as"].to_string()).collect();
    assert_eq!(same, [r#"["02.glsl"]"#, r#"["01.glsl"]"#, r#"["texfilter"]"#, "[]", "[]"]);
    assert!(rows[..3].iter().all(|row| row["score"] == 100.0));
}

#[test]
fn a_second_run_keeps_the_first_whole_and_touches_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.write("first.glsl", BROKEN);
    sandbox.write("late.glsl", BROKEN);
    sandbox.run("check first.glsl --out out").code(1);
    let report = sandbox.read("out/first.glsl/report.html");
    let own = [
        "out/notes.txt",
        "out/gradebook.csv",
        "out/first.glsl/comments.txt",
        "out/late.glsl/report.md",
    ];
    for file in own.iter().chain(&["out/summary.csv"]) {
        sandbox.write(file, "by hand");
    }
    // What an interrupted run has left.
    sandbox.write("out/.texfilter-draft/stopped/report.html", "");

    let run = sandbox.run("check late.glsl --out out").code(1);
    assert!(stderr(&run).contains("earlier-001"));
    assert_eq!(sandbox.read("out/earlier-001/summary.csv"), "by hand");
    assert_eq!(sandbox.read("out/earlier-001/first.glsl/report.html"), report);
    assert!(own.iter().all(|file| sandbox.read(file) == "by hand"));
    assert!(
        !sandbox.path("out/first.glsl/report.html").exists()
            && !sandbox.path("out/stopped").exists()
    );
    assert!(sandbox.read("out/index.html").contains("late.glsl-2/report.html"));

    // Results that have no list of their files are known by their pages.
    fs::remove_file(sandbox.path("out/.texfilter-files")).unwrap();
    sandbox.run("check first.glsl --out out").code(1);
    assert!(
        sandbox.read("out/earlier-002/summary.csv").contains("late.glsl")
            && sandbox.path("out/earlier-002/late.glsl-2/report.md").exists()
    );
    assert!(own.iter().all(|file| sandbox.read(file) == "by hand"));
}

#[test]
fn a_report_can_have_a_path_of_over_260_characters() {
    let sandbox = Sandbox::new();
    sandbox.write("s.glsl", BROKEN);
    let out = vec!["a".repeat(60); 5].join("/");
    for _ in 0..2 {
        sandbox.run(&format!("check s.glsl --out {out}")).code(1);
    }
    for file in ["summary.csv", "s.glsl/report.html", "earlier-001/s.glsl/report.html"] {
        assert!(sandbox.read(&format!("{out}/{file}")).contains("s.glsl"));
    }
}

#[test]
fn a_numbered_folder_in_a_build_is_not_passed_over_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("class/第2组/build/231003/fragment.glsl", BROKEN);
    sandbox.write("class/第2组/231004@school/fragment.glsl", format!("{BROKEN}oops"));
    sandbox.write("class/赵一/fragment.glsl", BROKEN);
    let _ = sandbox.run("check class --out out");
    for file in ["out/index.html", "out/summary.csv"] {
        assert!(sandbox.read(file).contains("231003"), "{file}");
    }
}
