//! The student's loop: edit, save, and see what is right.

use image::RgbImage;

use crate::common::{FRAGMENT, Sandbox, crop, edited};
use crate::desktop::{Desktop, middle, until};

const STUDENT: &str = include_str!("../fixtures/student.glsl");

fn open(shader: &str, options: &str) -> Desktop {
    let sandbox = Sandbox::on_llvmpipe();
    sandbox.write("mine/shader/fragment.glsl", shader);
    Desktop::open(sandbox, &format!("--shaders mine {options}"))
}

/// The marks by their colours, from left to right: `+` passes, `x` fails, `<` inherits, and
/// `o` is not written.
fn marks(shot: &RgbImage) -> String {
    let colors = [
        ([96, 220, 136], '+'),
        ([255, 104, 104], 'x'),
        ([255, 176, 96], '<'),
        ([150, 170, 210], 'o'),
    ];
    let in_cell = |i: u32| {
        let cell = crop(shot, [16 + 24 * i, shot.height() / 2, 24, shot.height() / 2]);
        colors
            .iter()
            .find(|(color, _)| cell.pixels().any(|pixel| pixel.0 == *color))
            .map(|(_, sign)| *sign)
    };
    (0..8).filter_map(in_cell).collect()
}

#[track_caller]
fn wait_for_marks(desktop: &Desktop, expected: &str) -> RgbImage {
    until(expected, || Some(desktop.screenshot()).filter(|shot| marks(shot) == expected))
}

#[test]
fn the_marks_follow_each_save_and_a_key_hides_them() {
    let desktop = open(include_str!("../fixtures/slips.glsl"), "--size 960x540");
    wait_for_marks(&desktop, "+x<<xxxx");
    desktop.sandbox.write("mine/shader/fragment.glsl", STUDENT);
    wait_for_marks(&desktop, "++++++++");
    desktop.sandbox.write("mine/shader/fragment.glsl", edited(STUDENT, "case 8", "case 9"));
    wait_for_marks(&desktop, "+++++++o");
    desktop.sandbox.write("mine/shader/fragment.glsl", edited(STUDENT, "vec4(c, 1)", "oops"));
    wait_for_marks(&desktop, "xxxxxxxx");
    desktop.press("k");
    wait_for_marks(&desktop, "");
}

#[test]
fn the_solution_follows_the_mode_in_the_students_formulas() {
    let desktop = open(
        &edited(STUDENT, "float w = d - lower", "float w = 0.0"),
        "--size 960x540 --scene floor",
    );
    wait_for_marks(&desktop, "+++x<<<<");
    let view = "--size 960x540 --scene floor --shaders mine --formulas course";
    desktop.press("e 4");
    desktop.wait_for(&format!("{view} --mode 4 --split solution-4 --labels"));
    desktop.press("8");
    desktop.wait_for_title("texfilter: aniso16 | solution-aniso16 (course");
    desktop.press("d");
    assert!(
        middle(&desktop.wait_for(&format!("{view} --mode 8 --view difference")))
            .iter()
            .any(|&c| c > 50)
    );
    desktop.press("2");
    assert!(
        middle(&desktop.wait_for(&format!("{view} --mode 2 --view difference")))
            .iter()
            .all(|&c| c < 50)
    );
}

#[test]
fn an_endless_loop_is_named_and_the_picture_stays() {
    let desktop = open(FRAGMENT, "--mode 8");
    desktop.wait_for("--mode 8");
    desktop
        .sandbox
        .write("mine/shader/fragment.glsl", edited(FRAGMENT, "i <= N; i++", "i <= N; i--"));
    desktop.wait_for_error("this loop does not end");
    desktop.press("z k 7");
    let expected = Sandbox::on_llvmpipe().render("--size 640x360 --mode 7");
    desktop.wait_for_part("the last good shader", &expected, middle);
}

#[test]
fn a_users_filter_opens_the_window_takes_its_turn_and_reloads() {
    let sandbox = Sandbox::on_llvmpipe();
    sandbox.write("mine.glsl", "vec4 filtered(vec2 uv) { return probe(uv, 0.0, 1.0); }");
    let desktop = Desktop::open(sandbox, "--filter mine.glsl").without_close_ups();
    desktop.wait_for_title("texfilter: mine ");
    desktop.press("4");
    desktop.wait_for_title("texfilter: trilinear ");
    desktop.press("9");
    desktop.wait_for_title("texfilter: mine ");
    desktop.wait_for("--mode driver-2");
    desktop.sandbox.write("mine.glsl", "vec4 filtered(vec2 uv) { return texture(texSlot, uv); }");
    desktop.wait_for("--mode driver-4");
    desktop.wait_for(&desktop.printed_options());
}

#[test]
fn chinese_is_drawn_and_the_title_stays() {
    let status_of = |name: &str, language: &str| {
        let sandbox = Sandbox::on_llvmpipe().with_env("LC_MESSAGES", language);
        sandbox.write(name, include_bytes!("../../textures/grid.png"));
        let desktop = Desktop::open(sandbox, &format!("--texture {name}"));
        desktop.wait_for_title("texfilter: nearest (gl, ");
        // The start of the status line, short of the time.
        crop(&desktop.wait_for("--texture grid"), [10, 334, 270, 16])
    };
    // Question marks would make the two names alike.
    assert!(status_of("纹理.png", "C") != status_of("过滤.png", "C"));
    assert!(status_of("a.png", "zh_CN.UTF-8") != status_of("a.png", "C"));
}

#[test]
fn keys_without_a_uniform_change_neither_side_and_the_error_view_explains_the_centres() {
    let desktop = open(STUDENT, "--size 960x540 --scene floor --mode 8 --samples 16");
    wait_for_marks(&desktop, "++++++++");
    let beside = "--size 960x540 --scene floor --shaders mine --formulas course --mode 8 --split solution-8 --labels";
    desktop.press("e b b b b a a a a w");
    assert!(desktop.printed_options().contains("--lod-bias 1"));
    desktop.wait_for(beside);
    assert!(!desktop.log("stderr").contains("texel centres"));
    desktop.press("v v v");
    desktop.wait_for_error("texel centres");
}
