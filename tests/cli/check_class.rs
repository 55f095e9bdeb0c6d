//! `check` as a grader uses it: finding submissions and surviving them.

use crate::common::{FRAGMENT, Sandbox, VERTEX, edited};
use crate::support::{
    BROKEN, SLIPS, STUDENT, assert_refused, codes, failing_modes, json, stderr, summary,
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
        "c-twice checked 100.0",
        "d-nothing unreadable 0.0",
        "e-empty unreadable 0.0",
        "f-renamed checked 15.0",
        "g-packed.zip unreadable 0.0",
    ];
    assert_eq!(summary(&rows), expected);
    assert_eq!(
        rows.iter().map(|row| row["marked"] == true).collect::<Vec<_>>(),
        [true, true, true, false, false, true, false]
    );
    assert_eq!(codes(&rows[3], 1), ["unreadable"]);
    assert!(rows[1]["message"].as_str().unwrap().starts_with("fragment.glsl:3: "));
    assert!(rows[2]["notes"][0].as_str().unwrap().ends_with("old/fragment.glsl, which gets 15"));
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
#[ignore = "is slow; .ci/run runs it"]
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
    assert_eq!(codes(&rows[0], 1), ["timeout"]);
    assert_eq!(
        (summary(&rows), &rows[0]["marked"]),
        (vec!["texfilter timeout 0.0".into()], &false.into())
    );
}

/// Mesa's no-op driver does what a lost context does: nothing, and reports no error.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_lost_context_gives_no_mark_and_no_picture() {
    let lost = Sandbox::on_llvmpipe().with_env("GALLIUM_NOOP", "1");
    let rows = lost.rows("");
    assert_eq!(codes(&rows[0], 1), ["crashed"]);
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
    use std::fs;
    use std::process::{Command, Stdio};
    // With no cache, the child lives long enough to be found.
    let sandbox = Sandbox::on_llvmpipe().with_env("MESA_SHADER_CACHE_DISABLE", "true");
    let parent = sandbox.command(["check"]).stdout(Stdio::piped()).spawn().unwrap();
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

/// Mesa's no-op driver marks nothing rightly.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_driver_that_gets_a_known_answer_wrong_marks_nobody() {
    let sandbox = Sandbox::on_llvmpipe().with_env("GALLIUM_NOOP", "1");
    sandbox.write("class/01.glsl", STUDENT);
    sandbox.write("class/02.glsl", STUDENT);
    let run = sandbox.run("check class --out out");
    assert!(crate::support::stderr(&run).contains("LIBGL_ALWAYS_SOFTWARE=1"));
    assert_refused(run, "NOOP marks the built-in answer \"OpenGL's formulas\" wrongly");
    assert!(!sandbox.path("out/index.html").exists());
}
