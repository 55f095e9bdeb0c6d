//! `check` as a grader uses it: finding submissions, surviving them, and reporting.

use std::fs;

use crate::common::{FRAGMENT, Sandbox, VERTEX, edited};
use crate::support::{
    BROKEN, SLIPS, STUDENT, assert_refused, codes, failing_modes, json, stderr, stdout, summary,
};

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
    sandbox.write("class/c-twice/old/fragment.glsl", SLIPS);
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
    assert_eq!(
        rows.iter().map(|row| row["marked"] == true).collect::<Vec<_>>(),
        [true, true, false, false, false, true, false]
    );
    assert!(rows[1]["message"].as_str().unwrap().starts_with("fragment.glsl:3: "));
    assert!(rows[2]["message"].as_str().unwrap().contains("several"));
}

#[test]
fn a_project_folder_is_one_submission() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/glsl/fragment.glsl", STUDENT);
    sandbox.write("mine/screenshots/readme.txt", "");
    assert_eq!(
        summary(&sandbox.rows("mine mine/glsl/fragment.glsl")),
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
        (edited(VERTEX, "vec4(attr0, 1.0)", "vec4(attr0.xy, 0, 1)"), FRAGMENT.into(), None),
        (edited(VERTEX, "= attr1;", "= 0.5 * attr0.xy + 0.5;"), FRAGMENT.into(), None),
        (edited(VERTEX, "texCoords", "vUv"), edited(FRAGMENT, "texCoords", "vUv"), None),
        (edited(VERTEX, "texCoords", "vUv"), FRAGMENT.into(), Some("unfed-input")),
        (
            edited(VERTEX, "= attr1;", "= attr1.yx;"),
            edited(FRAGMENT, "(texCoords, size", "(texCoords.yx, size"),
            None,
        ),
        (
            edited(VERTEX, "= attr1;", "= attr1; gl_Position /= gl_Position.w;"),
            FRAGMENT.into(),
            Some("no-perspective"),
        ),
        (by_location(VERTEX, "out vec2"), by_location(FRAGMENT, "in vec2 texCoords"), None),
    ];
    for (i, (vertex, fragment, _)) in class.iter().enumerate() {
        sandbox.write(&format!("class/{i:02}/vertex.glsl"), vertex);
        sandbox.write(&format!("class/{i:02}/fragment.glsl"), fragment);
    }
    let rows = sandbox.rows("class");
    for (row, (.., code)) in rows.iter().zip(class) {
        assert_eq!(codes(row, 4), code.into_iter().collect::<Vec<_>>(), "{}", row["message"]);
        assert_eq!(failing_modes(row).len(), if code.is_some() { 8 } else { 0 });
    }
    assert_eq!(rows[0]["filter_score"], 100.0);
}

#[test]
fn a_run_that_is_too_slow_gives_no_mark() {
    let rows = Sandbox::new().rows("--timeout 0.001");
    assert_eq!(
        (summary(&rows), &rows[0]["marked"]),
        (vec!["texfilter timeout 0.0".into()], &false.into())
    );
}

/// Mesa's no-op driver does what a lost context does: nothing, and reports no error.
#[cfg(target_os = "linux")]
#[test]
fn a_lost_context_gives_no_mark_and_no_picture() {
    let lost = Sandbox::new().with_env("GALLIUM_NOOP", "1");
    let rows = lost.rows("");
    assert_eq!(
        (summary(&rows), &rows[0]["marked"]),
        (vec!["texfilter crashed 0.0".into()], &false.into())
    );
    assert!(rows[0]["message"].as_str().unwrap().contains("context was lost"));
    assert_refused(lost.run("render --size 8x8 --out x.png"), "context was lost");
    assert!(!lost.path("x.png").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_child_that_dies_is_tried_again() {
    use std::process::{Command, Stdio};
    let sandbox = Sandbox::on_softpipe();
    let parent =
        sandbox.command(["check", "--timeout", "120"]).stdout(Stdio::piped()).spawn().unwrap();
    let child_of_parent = || {
        let threads = fs::read_dir(format!("/proc/{}/task", parent.id())).unwrap().flatten();
        let children =
            threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok());
        children.into_iter().collect::<String>().trim().to_owned()
    };
    let child =
        std::iter::repeat_with(child_of_parent).take(10_000_000).find(|id| !id.is_empty()).unwrap();
    assert!(
        Command::new("sh").args(["-c", &format!("kill -9 {child}")]).status().unwrap().success()
    );
    assert!(parent.wait_with_output().unwrap().status.success());
}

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
    assert!(index.find("03_丙&amp;丁.pdf") < index.find("01 甲"), "who needs a person comes first");
    assert!(index.contains("weights-units</span></td><td class=\"number\">2<"));
    for link in index.split("href=\"").skip(1).map(|rest| rest.split(['"', '#']).next().unwrap()) {
        let page = read(link);
        assert!(!page.contains("<script") && !page.contains("http"));
        for picture in page.split("src=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
            sandbox.image(&format!(
                "out/{}",
                link.replace("%20", " ").replace("report.html", picture)
            ));
        }
    }
    assert!(read(&format!("{folder}/report.html")).contains("&lt;script&gt;"));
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
