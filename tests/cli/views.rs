//! Scenes, the split and the debug views.

use image::Rgb;

use crate::common::{Sandbox, crop, share_within};
use crate::support::number;

/// OpenGL may move a vertex by a sixteenth of a pixel, since SUBPIXEL_BITS may be as low as 4. Where
/// a triangle reaches behind the camera, that moves a point in it `leverage` times as far: the
/// mean depth of its vertices over that of the point. Floats are kept to one part in 10^5 (GL 3.3, section
/// 2.1.1), and the floor's uv reaches 16.
fn assert_uv(options: &str, leverage: f64, expected: [f64; 2]) {
    let found = Sandbox::new().inspect(&format!("--size 101x1001 {options}"));
    for axis in 0..2 {
        let in_a_pixel = number(&found["dx"][axis]).abs() + number(&found["dy"][axis]).abs();
        let allowed = leverage * in_a_pixel / 16.0 + 16e-5;
        let error = (number(&found["uv"][axis]) - expected[axis]).abs();
        assert!(error < allowed, "{options}: {} is off by more than {allowed}", found["uv"]);
    }
}

/// Each expected uv is where the pixel's ray meets the surface.
#[test]
fn the_scenes_have_their_stated_geometry() {
    let tan = |degrees: f64| degrees.to_radians().tan();
    let top_row = 1000.0 / 1001.0;
    assert_uv("--inspect 50,500", 1.8 / 0.8, [0.5, 0.5]);
    assert_uv("--tilt 0 --inspect 50,0", 1.0, [0.5, 0.5 + 0.4 * tan(37.5) * top_row]);
    assert_uv("--scene floor --inspect 50,500", 31.2 / 3.9, [0.0, 0.5 / tan(15.0)]);
    let turned = "--scene floor --yaw 90 --pitch -45 --eye 1,2,3 --inspect 50,500";
    assert_uv(turned, 24.7 / 2.8, [1.5, -1.5]);
    let downward = "--scene floor --pitch -90 --roll 90 --inspect 50,0";
    assert_uv(downward, 1.0, [0.5 * tan(30.0) * top_row, 0.0]);
    let tunnel = "--scene tunnel --yaw 45 --inspect 50,500";
    assert_uv(tunnel, 20.1 / 1.4, [2.0, 4.0 / std::f64::consts::PI]);
    let flat = "--scene flat --uv 2,0,1,0,-4,0 --scroll 0.25,0.5 --inspect 50,500";
    assert_uv(flat, 1.0, [2.25, -1.5]);
}

#[test]
fn the_tunnel_has_no_seam() {
    // Overhead, where uv starts again, a seam would show as a coarser level or as background.
    let view =
        "--scene tunnel --pitch 90 --fov 4 --size 63x63 --mode 4 --texture zone-plate --view level";
    let frame = Sandbox::new().render(view);
    assert!(frame.pixels().all(|pixel| pixel == frame.get_pixel(0, 0)));
    assert_ne!(*frame.get_pixel(0, 0), Rgb([0x33, 0x4d, 0x66]));
}

#[test]
fn each_side_of_the_split_is_that_modes_picture() {
    let sandbox = Sandbox::new();
    let render = |options: &str| {
        sandbox.render(&format!("--scene floor --size 100x60 --samples 32 {options}"))
    };
    for (left, right, divider, column) in [
        ("1", "8", 0.5, 50),
        ("reference", "driver-4", 0.25, 25),
        ("ripmap", "reference", 0.75, 75),
    ] {
        let split = render(&format!("--mode {left} --split {right} --divider {divider}"));
        for (mode, area) in [(left, [0, 0, column, 60]), (right, [column, 0, 100 - column, 60])] {
            assert!(crop(&split, area) == crop(&render(&format!("--mode {mode}")), area), "{mode}");
        }
    }
}

#[test]
fn the_level_view_gives_each_level_one_colour_in_any_mode() {
    let sandbox = Sandbox::new();
    let color = |mode: &str, level: u32| {
        let scale = f64::from(1 << level) / 32.0;
        let frame = sandbox.render(&format!("--scene flat --texture grid --size 16x16 --view level --mode {mode} --uv {scale},0,0,0,{scale},0"));
        assert!(frame.pixels().all(|pixel| pixel == frame.get_pixel(0, 0)));
        frame.get_pixel(0, 0).0
    };
    let colors = [0, 1, 2, 5].map(|level| color("4", level));
    assert_eq!(std::collections::HashSet::from(colors).len(), 4);
    for mode in ["3", "8", "driver-3", "d3d", "ripmap"] {
        assert_eq!(color(mode, 2), colors[2], "{mode}");
    }
}

#[test]
fn the_probes_view_follows_the_count() {
    let sandbox = Sandbox::new();
    let render = |mode: u32, ratio: f64| {
        sandbox.render(&format!("--scene flat --texture grid --size 16x16 --view probes --mode {mode} --uv {ratio},0,0,0,1,0"))
    };
    assert!(render(8, 3.5) == render(6, 12.0), "both take four probes");
    assert!(render(8, 3.5) != render(8, 4.5));
    assert!(render(8, 1.0) == render(1, 9.0), "both take one");
}

#[test]
fn the_error_view_is_black_only_for_the_reference() {
    let frame = Sandbox::new()
        .render("--scene floor --size 100x60 --samples 64 --view error --mode 1 --split reference");
    let black = image::RgbImage::new(50, 60);
    assert!(crop(&frame, [50, 0, 50, 60]) == black);
    assert!(share_within(&crop(&frame, [0, 0, 50, 60]), &black, 100) < 0.7);
}

/// Elsewhere there is always a display.
#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_eight_modes_go_on_a_sheet() {
    let sandbox = Sandbox::new();
    assert!(crate::support::stdout(&sandbox.run("").success()).contains("texfilter-modes.png"));
    let sheet = sandbox.image("texfilter-modes.png");
    let rows: Vec<_> = sheet.as_raw().chunks(3 * sheet.width() as usize).collect();
    for mode in 1..=8 {
        for scene in ["quad", "road"] {
            let frame = sandbox.render(&format!("--size 640x360 --scene {scene} --mode {mode}"));
            let far_row = crop(&frame, [0, 165, 640, 1]).into_raw();
            assert!(
                rows.iter().any(|row| row.windows(far_row.len()).any(|part| part == far_row)),
                "mode {mode} on the {scene}"
            );
        }
    }
}

#[test]
fn on_the_road_each_step_changes_a_twentieth_of_the_pixels() {
    let sandbox = Sandbox::new();
    let frames =
        [1, 2, 3, 4, 5, 6, 7, 8].map(|n| sandbox.render(&format!("--scene road --mode {n}")));
    let changed: Vec<f64> =
        frames.windows(2).map(|two| 1.0 - share_within(&two[0], &two[1], 20)).collect();
    assert!(changed.iter().all(|&share| share >= 0.05), "{changed:?}");
}

#[test]
fn the_road_has_its_own_texture_unless_one_is_given() {
    let sandbox = Sandbox::new();
    let road = |options: &str| sandbox.render(&format!("--scene road --size 64x36 {options}"));
    assert!(road("") == road("--texture road") && road("") != road("--texture checker"));
}

#[test]
fn mips_writes_upright_levels_with_straight_alpha() {
    let sandbox = Sandbox::new();
    let pixel = |x: u32, y| if y < 2 { [255, 0, 0, 255] } else { [255 * (x % 2) as u8; 4] };
    let image = image::RgbaImage::from_fn(2, 4, |x, y| pixel(x, y).into());
    sandbox.save("t.png", &image);
    sandbox.run("mips --texture t.png --out a/b").success();
    let level =
        |n: u32| image::open(sandbox.path(format!("a/b/level-{n}.png"))).unwrap().into_rgba8();
    assert!(level(0) == image);
    assert_eq!(level(1).into_raw(), [255, 0, 0, 255, 255, 255, 255, 128]);
    assert_eq!(level(2).dimensions(), (1, 1));
    assert!(!sandbox.path("a/b/level-3.png").exists());
}

#[test]
fn no_camera_loses_the_surface_to_a_near_or_far_plane() {
    let sandbox = Sandbox::new();
    // In each view the bottom row is all surface.
    for view in [
        "--scene floor --eye 0,0.05,0 --pitch -5",
        "--scene floor --eye 0,0.001,0 --pitch -5 --fov 170",
        "--scene floor --eye 0,50000,0 --pitch -90 --fov 0.02",
        "--scene tunnel --eye 0,-0.99,0",
        "--tilt 0 --eye 0,0,0.001",
        "--tilt 0 --eye 0,0,1000 --fov 0.05",
    ] {
        let frame = sandbox.render(&format!("{view} --size 64x36 --background ff0000"));
        assert!((0..64).all(|x| frame.get_pixel(x, 35).0 != [255, 0, 0]), "{view}");
    }
}

#[test]
fn lanczos_leaves_no_halo_round_a_sprite() {
    let sandbox = Sandbox::new();
    let inside = |x: u32, y: u32| (13..50).contains(&x) && (20..41).contains(&y);
    sandbox.save(
        "t.png",
        &image::RgbaImage::from_fn(64, 64, |x, y| {
            if inside(x, y) { [220, 220, 220, 255] } else { [0; 4] }.into()
        }),
    );
    for mode in ["4", "ripmap", "driver-4"] {
        let frame = sandbox.render(&format!("--scene flat --texture t.png --size 16x8 --mip-filter lanczos --background dcdcdc --mode {mode}"));
        assert!(frame.iter().all(|&channel| channel == 220), "{mode}");
    }
}
