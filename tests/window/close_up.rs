//! The close-up of what a key changed, and the road.

use image::RgbImage;

use crate::common::{FRAGMENT, Sandbox, crop, edited, share_within};
use crate::desktop::{Desktop, until};
use crate::open;

const ACCENT: [u8; 3] = [255, 204, 64];

/// The left, top, width and height of what is painted in the accent colour over `frame`, between the
/// upper third and the status line.
fn marker(shot: &RgbImage, frame: &RgbImage) -> Option<[u32; 4]> {
    let rows = shot.height() / 3..shot.height() * 14 / 15 - 8;
    let painted = shot.enumerate_pixels().filter(|&(x, y, pixel)| {
        rows.contains(&y) && pixel.0 == ACCENT && frame.get_pixel(x, y).0 != ACCENT
    });
    let (columns, rows): (Vec<u32>, Vec<u32>) = painted.map(|(x, y, _)| (x, y)).unzip();
    let (left, top) = (*columns.iter().min()?, *rows.iter().min()?);
    Some([left, top, columns.iter().max()? + 1 - left, rows.iter().max()? + 1 - top])
}

/// The column at which the upper third of `shot` shows the middle of this part of `frame`, enlarged.
fn enlarged_at(shot: &RgbImage, frame: &RgbImage, [x, y, width, height]: [u32; 4]) -> Option<u32> {
    const CLEAR_OF_THE_MARKER: u32 = 6;
    let [width, height] = [width, height].map(|side| side - 2 * CLEAR_OF_THE_MARKER);
    let part = crop(frame, [x + CLEAR_OF_THE_MARKER, y + CLEAR_OF_THE_MARKER, width, height]);
    for zoom in 3..=4 {
        for top in 0..(shot.height() / 3).saturating_sub(height * zoom) {
            let shows_it = |left: &u32| {
                let mut pixels = part.enumerate_pixels();
                pixels.all(|(x, y, pixel)| shot.get_pixel(left + x * zoom, top + y * zoom) == pixel)
            };
            if let Some(left) = (0..shot.width() - width * zoom).find(shows_it) {
                return Some(left);
            }
        }
    }
    None
}

fn has_a_name_on_top(shot: &RgbImage) -> bool {
    crop(shot, [0, 0, shot.width(), 40]).pixels().any(|pixel| pixel.0 == ACCENT)
}

#[track_caller]
pub fn wait_for_close_up(desktop: &Desktop, before: &str, after: &str) {
    let [before, after] = [before, after].map(|options| desktop.sandbox.render(options));
    until("the marked part before and after, from left to right", || {
        let shot = desktop.screenshot();
        let part = marker(&shot, &after)?;
        let is_in_order = enlarged_at(&shot, &before, part)? < enlarged_at(&shot, &after, part)?;
        is_in_order.then_some(())
    });
}

/// Waits until nothing is painted over the frame, down to the messages above the status line.
#[track_caller]
fn wait_for_no_close_up(desktop: &Desktop, options: &str) {
    let above_the_text =
        |frame: &RgbImage| crop(frame, [0, 0, frame.width(), frame.height() * 3 / 4]);
    desktop.wait_for_part(options, &desktop.sandbox.render(options), above_the_text);
}

#[test]
fn each_step_on_the_quad_is_enlarged_until_next_to_nothing_changes() {
    let desktop = open("--size 1280x720");
    for mode in 2..=7 {
        desktop.press(&mode.to_string());
        wait_for_close_up(&desktop, &format!("--mode {}", mode - 1), &format!("--mode {mode}"));
    }
    desktop.press("8");
    let frame = desktop.sandbox.render("--mode 8");
    let shot = desktop.wait_for_part("no marker", &frame, |frame| crop(frame, [0, 100, 1280, 560]));
    assert!(has_a_name_on_top(&shot));

    desktop.press("c");
    wait_for_close_up(&desktop, "--mode 8", "--mode 8 --formulas course");
}

#[test]
fn the_inspector_starts_on_the_close_ups_place_and_stays_there_from_mode_to_mode() {
    let desktop = open("--size 1280x720 --scene road --mode 4");
    desktop.point(5, 5);
    desktop.press("8");
    wait_for_close_up(&desktop, "--scene road --mode 4", "--scene road --mode 8");
    let frame = desktop.sandbox.render("--scene road --mode 8");
    let [left, top, width, height] = until("the marker", || marker(&desktop.screenshot(), &frame));
    desktop.press("i");
    let options = desktop.printed_options();
    let pixel = options.split("--inspect ").nth(1).unwrap().split(' ').next().unwrap();
    let [x, y] = [0, 1].map(|axis| pixel.split(',').nth(axis).unwrap().parse::<u32>().unwrap());
    assert!((left..left + width).contains(&x) && (top..top + height).contains(&y), "{pixel}");

    for (keys, modes) in [("2", "--mode 2"), ("x 6", "--mode 6 --split 2 --labels")] {
        desktop.press(keys);
        let expected = desktop.sandbox.render(&format!("--scene road {modes} --inspect {pixel}"));
        desktop.wait_for_part(modes, &expected, |frame| crop(frame, [0, 0, 1280, 600]));
    }
}

#[test]
fn the_key_of_the_current_mode_gives_its_sentence() {
    let desktop = open("");
    desktop.press("1");
    until("the sentence", || Some(desktop.screenshot()).filter(has_a_name_on_top));
}

#[test]
fn the_close_up_gives_way_and_goes_when_the_view_moves() {
    let desktop = open("--mode 4");
    let [before, after] = [4, 8].map(|mode| format!("--size 640x360 --mode {mode}"));
    desktop.press("8");
    wait_for_close_up(&desktop, &before, &after);
    let frame = desktop.sandbox.render(&after);
    for key in ["z", "h", "i"] {
        desktop.press(key);
        // Neither the help nor the inspector reaches this strip of the sky's right edge.
        let strip = |frame: &RgbImage| crop(frame, [630, 8, 4, 100]);
        desktop.point(500, 340);
        desktop.wait_for_part(key, &frame, strip);
        desktop.press(key);
        wait_for_close_up(&desktop, &before, &after);
    }
    desktop.press("p");
    desktop.wait_for_error("texfilter-001.png");
    assert!(desktop.sandbox.image("texfilter-001.png") == frame);

    desktop.press("Up");
    wait_for_no_close_up(&desktop, &format!("{after} --tilt -75"));
    desktop.press("r");
    wait_for_no_close_up(&desktop, &after);
    desktop.press("4");
    wait_for_close_up(&desktop, &after, &before);
    desktop.press("x");
    wait_for_no_close_up(&desktop, &format!("{before} --split 4 --labels"));
}

#[test]
fn the_panel_leaves_the_top_where_the_change_is_there() {
    // The camera looks down, so the quad's far edge is in the upper third.
    let view = "--size 640x360 --pitch -24";
    let desktop = open(&format!("{view} --mode 4"));
    desktop.press("8");
    let frame = desktop.sandbox.render(&format!("{view} --mode 8"));
    until("a marker in the upper third, with the frame around it", || {
        let [top, plain] = [&desktop.screenshot(), &frame].map(|all| crop(all, [0, 0, 640, 120]));
        let is_marked = top.pixels().any(|pixel| pixel.0 == ACCENT);
        (is_marked && share_within(&top, &plain, 0) > 0.95).then_some(())
    });
}

#[test]
fn a_students_finding_comes_before_the_close_up() {
    let sandbox = Sandbox::on_llvmpipe();
    sandbox.write("mine.glsl", edited(FRAGMENT, "log2(Pmax / N)", "log2(Pmax)"));
    let desktop = Desktop::open(sandbox, "--size 1280x720 --shaders mine.glsl --mode 2");
    desktop.press("3");
    until("a close-up of a right mode", || Some(desktop.screenshot()).filter(has_a_name_on_top));
    desktop.press("5");
    let wrong = desktop.sandbox.render("--shaders mine.glsl --mode 5");
    desktop.wait_for_part("no close-up", &wrong, |frame| crop(frame, [0, 0, 1280, 500]));
}

#[test]
fn the_road_is_one_key_away_and_the_view_comes_back() {
    let desktop = open("--mode 7");
    desktop.press("Tab Left t o");
    wait_for_no_close_up(&desktop, "--size 640x360 --mode 7 --scene road");
    assert_eq!(desktop.printed_options(), "--mode aniso8 --scene road --size 640x360");
    desktop.press("8");
    let [before, after] = [7, 8].map(|mode| format!("--size 640x360 --scene road --mode {mode}"));
    wait_for_close_up(&desktop, &before, &after);
    desktop.press("o");
    desktop.wait_for("--mode 8 --scene floor --yaw -5 --texture bricks");
    desktop.press("Tab Tab Tab t t t t");
    desktop.wait_for_title("texfilter: aniso16 (gl, checker, quad");

    let desktop = open("--scene road --texture checker");
    assert!(desktop.printed_options().ends_with("--texture checker"));
    desktop.press("o o");
    desktop.wait_for("--scene road --texture checker");
    desktop.press("Tab");
    desktop.wait_for("");
}
