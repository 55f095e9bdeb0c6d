//! `area`: the pixel's true average.

use image::{Rgb, Rgba, RgbaImage};

use crate::common::{Sandbox, share_within};
use crate::support::{json, noise, number};

const WRAPS: [&str; 3] = ["repeat", "clamp", "mirror"];

/// On the base level nothing is approximate but the quadrature.
#[test]
fn on_the_base_level_it_is_the_reference() {
    let sandbox = Sandbox::new();
    sandbox.save("t.png", &noise(37, 23));
    // Turned and sheared; thin and magnified across; and along the axes.
    let footprints = ["2,-1,-0.3,1.5,2.5,-1", "3,0.02,-1,2,0.3,0", "2,0,-0.5,0,0.5,0"];
    for (uv, wrap) in footprints.into_iter().zip(WRAPS) {
        for (filter, steps) in [("box", 2), ("gaussian", 3)] {
            let view = format!(
                "--scene flat --texture t.png --color-space raw --size 32x32 --uv {uv} --wrap {wrap} --pixel-filter {filter} --max-level 0"
            );
            let [area, reference] =
                ["area", "reference"].map(|mode| sandbox.render(&format!("{view} --mode {mode}")));
            assert_eq!(share_within(&area, &reference, steps), 1.0, "{view}");
        }
    }
}

/// A ramp is a bilinear surface on every level, so a least-squares chain loses nothing of it,
/// where halving an odd size in any other way shifts or bends it.
#[test]
fn a_ramp_is_exact_on_coarse_levels_of_an_odd_size() {
    let sandbox = Sandbox::new();
    sandbox.save(
        "t.png",
        &RgbaImage::from_fn(251, 127, |x, y| Rgba([x as u8, 2 * (126 - y) as u8, 0, 255])),
    );
    for wrap in WRAPS {
        let view = format!(
            "--scene flat --texture t.png --color-space raw --size 8x8 --uv 0.25,0,0.375,0,0.25,0.375 --wrap {wrap}"
        );
        let frame = sandbox.render(&format!("{view} --mode area --min-lod 3"));
        assert_eq!(
            share_within(&frame, &sandbox.render(&format!("{view} --mode 2")), 1),
            1.0,
            "{wrap}"
        );
    }
}

#[test]
fn under_clamp_the_corner_texel_fills_the_plane_beyond_it_on_every_level() {
    let sandbox = Sandbox::new();
    let texture = noise(37, 23);
    sandbox.save("t.png", &texture);
    let frame = sandbox.render(
        "--scene flat --texture t.png --size 8x8 --uv 9,0,2,0,9,2 --wrap clamp --mode area",
    );
    assert!(frame.pixels().all(|pixel| pixel.0 == texture.get_pixel(36, 0).0[..3]));
}

#[test]
fn a_sprite_has_no_halo() {
    let sandbox = Sandbox::new();
    sandbox.save(
        "t.png",
        &RgbaImage::from_fn(90, 70, |x, y| {
            Rgba(if (x / 9 + y / 7) % 2 == 0 { [220, 220, 220, 255] } else { [0; 4] })
        }),
    );
    for filter in ["box", "gaussian"] {
        let frame = sandbox.render(&format!("--scene floor --texture t.png --size 64x36 --background dcdcdc --mode area --pixel-filter {filter}"));
        assert!(frame.pixels().all(|pixel| *pixel == Rgb([220; 3])), "{filter}");
    }
}

#[test]
fn it_obeys_the_samplers_level_options() {
    let sandbox = Sandbox::new();
    // 52 reads allow √52 − 2 = 5.2 texels across, and a square of 24 is nearest to that on level 2.
    let view =
        "--scene flat --texture grid --size 64x64 --uv 3,0,0,0,3,0 --mode area --inspect 9,9";
    for (options, level) in [
        ("", 2.0),
        ("--lod-bias 1", 3.0),
        ("--min-lod 4", 4.0),
        ("--max-lod 1", 1.0),
        ("--max-level 0", 0.0),
        ("--base-level 3", 3.0),
        ("--budget 4", 1.0),
    ] {
        let found = sandbox.inspect(&format!("{view} {options}"));
        assert!((number(&found["lambda"]) - level).abs() < 0.01, "{options}: {}", found["lambda"]);
    }
    let magnified =
        "--scene flat --texture bricks --size 256x256 --uv 0.1,0,0,0,0.1,0 --base-level 4";
    let [area, bilinear] =
        ["area", "2"].map(|mode| sandbox.render(&format!("{magnified} --mode {mode}")));
    assert_eq!(share_within(&area, &bilinear, 1), 1.0);
}

/// A box of one texel, centred on a texel, holds 3/4 of its tent on each axis and 1/8 of either neighbour's.
#[test]
fn the_inspector_shows_each_texels_weight() {
    let found = Sandbox::new()
        .inspect("--scene flat --texture grid --size 512x512 --mode area --inspect 9,9");
    let weights: Vec<f64> =
        found["probes"].as_array().unwrap().iter().map(|probe| number(&probe["weight"])).collect();
    let total: f64 = weights.iter().sum();
    let expected = [1.0, 6.0, 1.0, 6.0, 36.0, 6.0, 1.0, 6.0, 1.0];
    assert_eq!(weights.len(), expected.len());
    assert!(
        weights
            .iter()
            .zip(expected)
            .all(|(weight, share)| (64.0 * weight / total - share).abs() < 0.05),
        "{weights:?}"
    );
}

#[test]
fn fetches_stand_beside_the_texels_that_they_read() {
    let sandbox = Sandbox::new();
    let command =
        "compare --scene floor --size 48x27 --samples 16 --modes area,footprint,ext,4,driver-4";
    let report = json(&sandbox.run(&format!("{command} --format json")).success());
    let modes = report["modes"].as_array().unwrap();
    for (mode, texels_a_fetch) in modes.iter().zip([1.0, 4.0, 8.0, 1.0]) {
        assert!(
            (number(&mode["reads"]) / number(&mode["fetches"]) - texels_a_fetch).abs() < 1e-6,
            "{mode}"
        );
    }
    assert!(modes[4]["fetches"].is_null());
}
