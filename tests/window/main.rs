//! The window under Xvfb. What it shows is compared with what `render` draws. Xvfb has no graphics
//! card, so both draw with llvmpipe.

#![cfg(target_os = "linux")]

mod close_up;
#[path = "../common/mod.rs"]
mod common;
mod desktop;
mod drop;
mod platforms;
mod student;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use common::{FRAGMENT, Sandbox, VERTEX, crop, edited, share_within};
use desktop::{Desktop, middle, until};
use image::RgbImage;

fn open(options: &str) -> Desktop {
    Desktop::open(Sandbox::on_llvmpipe(), options)
}

/// Whether the overlay has any text in the colour of errors.
fn shows_an_error(shot: &RgbImage) -> bool {
    shot.pixels().filter(|pixel| pixel.0 == [255, 138, 128]).count() > 20
}

#[test]
fn digits_choose_the_mode_and_escape_quits() {
    let mut desktop = open("").without_close_ups();
    desktop.wait_for_title("texfilter: nearest ");
    desktop.wait_for("--mode 1");
    let names = [
        "nearest",
        "bilinear",
        "bilinear-mipmap",
        "trilinear",
        "aniso2",
        "aniso4",
        "aniso8",
        "aniso16",
    ];
    for (key, name) in (1..9).zip(names).rev() {
        desktop.press(&key.to_string());
        desktop.wait_for_title(&format!("texfilter: {name} "));
        desktop.wait_for(&format!("--mode {name}"));
    }
    desktop.press("KP_4");
    desktop.wait_for_title("texfilter: trilinear ");
    desktop.press("Escape");
    assert!(until("the exit", || desktop.app.0.try_wait().unwrap()).success());
}

fn minimal_host() -> Command {
    let build = ["build", "--quiet", "--example", "minimal"];
    assert!(Command::new(env!("CARGO")).args(build).status().unwrap().success());
    Command::new(Path::new(env!("CARGO_BIN_EXE_texfilter")).with_file_name("examples/minimal"))
}

#[test]
fn the_minimal_host_draws_the_same_eight_pictures() {
    let mut desktop = Desktop::run(Sandbox::on_llvmpipe(), minimal_host(), desktop::SCREEN);
    for mode in (1..=8).rev() {
        // Every other mode is chosen on the keypad.
        desktop.press(&if mode % 2 == 0 { format!("KP_{mode}") } else { mode.to_string() });
        desktop.wait_for_title(&format!("minimal: mode {mode}, "));
        let expected = desktop.sandbox.render(&format!("--size 960x540 --mode {mode}"));
        desktop.wait_for_part(&format!("mode {mode}"), &expected, RgbImage::clone);
    }
    desktop.xdotool("windowsize --sync WINDOW 501 403");
    let expected = desktop.sandbox.render("--size 501x403");
    desktop.wait_for_part("a smaller window", &expected, RgbImage::clone);
    desktop.press("Escape");
    assert!(until("the exit", || desktop.app.0.try_wait().unwrap()).success());
}

#[test]
fn the_minimal_host_says_when_there_is_no_display() {
    let mut command = minimal_host();
    let run = command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").output().unwrap();
    let message = String::from_utf8(run.stderr).unwrap();
    assert_eq!(run.status.code(), Some(1));
    assert!(message.contains("no display") && message.lines().count() == 1, "{message}");
    assert!(!message.contains(".rs"), "{message}");
}

#[test]
fn the_minimal_host_says_when_the_driver_is_too_old() {
    let (_server, display) = desktop::server(desktop::SCREEN);
    let mut command = minimal_host();
    command.env("DISPLAY", display).env_remove("WAYLAND_DISPLAY");
    let run = command.envs(Sandbox::with_gl("3.1").env).output().unwrap();
    let message = String::from_utf8(run.stderr).unwrap();
    assert_eq!(run.status.code(), Some(1));
    assert!(message.starts_with("error: OpenGL 3.3 is needed"), "{message}");
}

#[test]
fn each_key_changes_its_setting() {
    let desktop = open("--mode 8 --samples 32").without_close_ups();
    for (keys, options) in [
        ("Up Up Down Left", "--mode 8 --tilt -75 --turn -5"),
        ("r c", "--mode 8 --formulas course"),
        ("c g", "--mode driver-8"),
        ("4", "--mode driver-4"),
        ("g Tab Right Up", "--mode 4 --scene floor --yaw 5 --pitch -10"),
        ("r w", "--mode 4 --scene floor --wrap clamp"),
        ("w w t b b b shift+b", "--mode 4 --scene floor --texture bricks --lod-bias 0.5"),
        ("shift+b shift+b m", "--mode 4 --scene floor --texture bricks --mip-filter lanczos"),
        ("m s Tab", "--mode 4 --scene tunnel --texture bricks --color-space raw"),
        ("s 8 a a a a shift+a", "--mode 8 --scene tunnel --texture bricks --max-anisotropy 4"),
        ("a a a v", "--mode 8 --scene tunnel --texture bricks --view level"),
        ("v", "--mode 8 --scene tunnel --texture bricks --view probes"),
        ("v", "--mode 8 --scene tunnel --texture bricks --view error --samples 32"),
        ("v 0 0", "--mode ext --scene tunnel --texture bricks"),
        ("9 9 9 f", "--mode area --scene tunnel --texture bricks --pixel-filter gaussian"),
        ("9", "--mode blocks --scene tunnel --texture bricks --pixel-filter gaussian"),
        ("9", "--mode footprint --scene tunnel --texture bricks --pixel-filter gaussian"),
    ] {
        desktop.press(keys);
        desktop.wait_for(options);
    }
}

#[test]
fn the_overlay_keeps_to_the_edges_and_help_comes_and_goes() {
    let desktop = open("--size 1280x720");
    let plain = desktop.sandbox.render("");
    let same = |shot: &RgbImage, area| share_within(&crop(shot, area), &crop(&plain, area), 0);
    let status = [10, 690, 200, 20];
    let hint = [10, 660, 200, 15];
    let help = [10, 10, 200, 300];
    let first = desktop.wait_for("--size 1280x720");
    assert!(same(&first, status) < 0.1 && same(&first, hint) < 0.1 && same(&first, help) == 1.0);
    desktop.press("h");
    let helped = until("help", || Some(desktop.screenshot()).filter(|shot| same(shot, help) < 0.1));
    assert!(middle(&helped) == middle(&plain));
    desktop.press("F1");
    let is_plain = || (same(&desktop.screenshot(), [0, 0, 1280, 680]) == 1.0).then_some(());
    until("help to go", is_plain);

    desktop.press("h");
    until("help again", || (same(&desktop.screenshot(), help) < 0.1).then_some(()));
    desktop.press("Escape");
    until("Esc to close the help, and not the window", is_plain);
    desktop.press("2");
    desktop.wait_for_title("texfilter: bilinear ");
}

#[test]
fn t_goes_on_past_a_texture_whose_file_was_deleted() {
    let sandbox = Sandbox::on_llvmpipe();
    sandbox.write("mine.png", include_bytes!("../../textures/grid.png"));
    let desktop = Desktop::open(sandbox, "--texture mine.png");
    desktop.press("t");
    desktop.wait_for_title("texfilter: nearest (gl, checker");
    fs::remove_file(desktop.sandbox.path("mine.png")).unwrap();
    // The four other textures of the quad, the one that is gone, and one more.
    desktop.press("t t t t t t");
    desktop.wait_for_title("texfilter: nearest (gl, bricks");
}

#[test]
fn the_split_is_labelled_and_its_divider_drags() {
    let desktop = open("--scene floor");
    desktop.press("x 8");
    let wait_for_split = |divider: f32| {
        let options =
            format!("--size 640x360 --scene floor --mode 8 --split 1 --labels --divider {divider}");
        desktop.wait_for_part(&options, &desktop.sandbox.render(&options), |frame| {
            crop(frame, [0, 0, 640, 280])
        });
    };
    wait_for_split(0.5);
    desktop.drag((322, 200), (160, 220));
    wait_for_split(0.25);
    desktop.press("x");
    desktop.wait_for("--scene floor --mode 8");
}

#[test]
fn the_printed_command_reproduces_a_view_moved_by_hand() {
    let desktop = open("--scene floor --mode 8");
    let start = desktop.wait_for("--scene floor --mode 8");
    desktop.drag((300, 200), (240, 170));
    desktop.xdotool("click --repeat 3 4");
    desktop.press("space");
    until("the texture to move", || desktop.printed_options().contains("--scroll").then_some(()));
    desktop.press("space");
    let options = desktop.printed_options();
    // 60 pixels of a 360-pixel, 60-degree frame are 10 degrees.
    assert!(options.contains("--yaw 10 --pitch -20") && options.contains("--eye"), "{options}");
    assert!(middle(&desktop.wait_for(&options)) != middle(&start));
    desktop.press("r");
    desktop.wait_for("--scene floor --mode 8");
}

#[test]
fn the_inspector_follows_the_pointer_until_it_is_pinned() {
    let desktop = open("--mode 8");
    desktop.press("i");
    let wait_for_pixel = |pixel: &str| {
        let expected =
            desktop.sandbox.render(&format!("--size 640x360 --mode 8 --inspect {pixel}"));
        desktop.wait_for_part(pixel, &expected, |frame| crop(frame, [0, 0, 640, 280]));
    };
    desktop.point(200, 190);
    wait_for_pixel("200,190");
    desktop.point(420, 175);
    wait_for_pixel("420,175");
    desktop.xdotool("click 1");
    desktop.point(100, 250);
    assert!(desktop.printed_options().contains("--inspect 420,175"));
}

#[test]
fn the_reference_converges_while_keys_still_work() {
    let slow = open("--scene floor --mode reference --samples 65536").without_close_ups();
    slow.press("2");
    slow.wait_for("--scene floor --mode 2");
    open("--scene floor --mode reference --samples 256")
        .wait_for("--scene floor --mode reference --samples 256");
}

#[test]
fn saving_reloads_and_a_broken_shader_keeps_the_picture() {
    let sandbox = Sandbox::on_llvmpipe();
    sandbox.write("Cargo.toml", "name = \"texfilter\"");
    sandbox.write("glsl/fragment.glsl", FRAGMENT);
    sandbox.write("glsl/vertex.glsl", VERTEX);
    let desktop = Desktop::open(sandbox, "").without_close_ups();
    let [nearest, trilinear, aniso] = ["1", "4", "8"]
        .map(|mode| Sandbox::on_llvmpipe().render(&format!("--size 640x360 --mode {mode}")));
    desktop.wait_for_part("the start", &nearest, middle);

    desktop
        .sandbox
        .write("glsl/fragment.glsl", edited(FRAGMENT, "color = nearest(", "color = trilinear("));
    desktop.wait_for_part("a save in place", &trilinear, middle);

    desktop.sandbox.write("glsl/fragment.glsl", format!("{FRAGMENT}oops"));
    desktop.wait_for_error(&format!("fragment.glsl:{}: ", FRAGMENT.lines().count() + 1));
    let broken = until("the message", || Some(desktop.screenshot()).filter(shows_an_error));
    assert!(middle(&broken) == middle(&trilinear));
    desktop.press("8");
    assert!(shows_an_error(&desktop.wait_for_part(
        "the last good shader's mode 8",
        &aniso,
        middle
    )));

    desktop.press("1");
    desktop.sandbox.write("draft", FRAGMENT);
    fs::rename(desktop.sandbox.path("draft"), desktop.sandbox.path("glsl/fragment.glsl")).unwrap();
    assert!(!shows_an_error(&desktop.wait_for_part("a save by rename", &nearest, middle)));
}

#[test]
fn a_broken_further_filter_keeps_the_error_view() {
    let sandbox = Sandbox::on_llvmpipe();
    sandbox.write("Cargo.toml", "name = \"texfilter\"");
    sandbox.write("glsl/fragment.glsl", FRAGMENT);
    sandbox.write("glsl/filters/d3d.glsl", include_str!("../../glsl/filters/d3d.glsl"));
    let options = "--scene floor --mode d3d --view error --samples 64";
    let desktop = Desktop::open(sandbox, options).without_close_ups();
    let before = desktop.wait_for(options);
    desktop.sandbox.write("glsl/filters/d3d.glsl", "oops");
    let after = until("the message", || Some(desktop.screenshot()).filter(shows_an_error));
    assert!(middle(&after) == middle(&before));
}

#[test]
fn a_saved_texture_reloads_and_half_of_one_keeps_the_picture() {
    let sandbox = Sandbox::on_llvmpipe();
    let bricks = include_bytes!("../../textures/bricks.png");
    sandbox.write("mine.png", include_bytes!("../../textures/grid.png"));
    let desktop = Desktop::open(sandbox, "--texture mine.png --mode 4");
    let grid = desktop.wait_for("--texture grid --mode 4");
    desktop.sandbox.write("mine.png", &bricks[..bricks.len() / 2]);
    desktop.wait_for_error("cannot load texture mine.png");
    let broken = until("the message", || Some(desktop.screenshot()).filter(shows_an_error));
    assert!(middle(&broken) == middle(&grid));
    desktop.sandbox.write("mine.png", bricks);
    assert!(!shows_an_error(&desktop.wait_for("--texture bricks --mode 4")));
}

#[test]
fn letter_keys_work_under_a_russian_and_a_greek_layout() {
    for (layout, key_of_t) in [("ru", "Cyrillic_ie"), ("gr", "Greek_tau")] {
        let desktop = open("");
        desktop.set_layout(layout);
        desktop.press(key_of_t);
        desktop.wait_for_title("texfilter: nearest (gl, bricks");
    }
}

#[test]
fn dropped_files_load_and_bad_ones_change_nothing() {
    let desktop = open("--mode 8");
    desktop.sandbox.write("photo.png", include_bytes!("../../textures/grid.png"));
    desktop.sandbox.write("theirs.glsl", include_str!("../fixtures/student.glsl"));
    desktop.sandbox.write("bad.png", "no image");
    desktop.sandbox.write("bad.glsl", "#version 330\noops");
    desktop.drop_file("photo.png");
    desktop.wait_for("--mode 8 --texture grid");
    desktop.drop_file("theirs.glsl");
    desktop.wait_for("--mode 8 --texture grid --shaders theirs.glsl");

    let before = desktop.printed_options();
    for (file, cause) in [("bad.png", "not an image"), ("bad.glsl", "bad.glsl:2")] {
        desktop.drop_file(file);
        desktop.wait_for_error(cause);
        until("the message", || Some(desktop.screenshot()).filter(shows_an_error));
        assert_eq!(desktop.printed_options(), before);
        desktop.wait_for(&before);
    }
}

#[test]
fn a_mode_that_the_driver_lacks_is_explained_and_not_entered() {
    let extensions = "-GL_EXT_texture_filter_anisotropic -GL_ARB_texture_filter_anisotropic";
    let desktop = Desktop::open(
        Sandbox::on_llvmpipe().with_env("MESA_EXTENSION_OVERRIDE", extensions),
        "--mode 8",
    );
    desktop.press("g");
    desktop.wait_for_error("needs the extension");
    desktop.wait_for_title("texfilter: aniso16 ");
    desktop.wait_for("--mode 8");
}

#[test]
fn screenshots_never_overwrite() {
    let desktop = open("");
    desktop.sandbox.write("texfilter-001.png", "precious");
    desktop.press("p 8 p");
    desktop.wait_for_error("texfilter-003.png");
    assert_eq!(desktop.log("texfilter-001.png"), "precious");
    for (file, mode) in [("texfilter-002.png", 1), ("texfilter-003.png", 8)] {
        assert!(
            desktop.sandbox.image(file)
                == desktop.sandbox.render(&format!("--size 640x360 --mode {mode}"))
        );
    }
}

#[test]
fn resizing_hiding_and_scale_factor_two_keep_the_picture_exact() {
    let desktop =
        Desktop::open(Sandbox::on_llvmpipe().with_env("WINIT_X11_SCALE_FACTOR", "2"), "--mode 4");
    desktop.wait_for("--mode 4 --size 1280x720");
    desktop.press("h i x v");
    desktop.xdotool("windowsize --sync WINDOW 1 1");
    desktop.press("h i x v v v");
    desktop.xdotool(
        "windowunmap --sync WINDOW windowmap --sync WINDOW windowsize --sync WINDOW 501 403",
    );
    desktop.wait_for("--mode 4 --size 501x403");
}

#[test]
fn an_idle_window_draws_nothing() {
    let desktop = open("--size 1280x720");
    desktop.press("8");
    close_up::wait_for_close_up(&desktop, "--mode 1", "--mode 8");
    // Hundredths of a second on the processor, in user and in system mode.
    let ticks = || {
        let stat = fs::read_to_string(format!("/proc/{}/stat", desktop.app.0.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|field| field.parse::<u32>().unwrap()).sum::<u32>()
    };
    until("two quiet seconds", || {
        let before = ticks();
        sleep(Duration::from_secs(2));
        (ticks() - before <= 2).then_some(())
    });
    close_up::wait_for_close_up(&desktop, "--mode 1", "--mode 8");
}
