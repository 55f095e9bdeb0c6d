//! The mode `blocks`: `area`'s weights, four texels to a fetch.

use fastrand::Rng;
use image::{Rgba, RgbaImage};

use crate::common::{Sandbox, edited, share_within};
use crate::support::{json, number};

const FILTERS: [&str; 2] = ["box", "gaussian"];
/// It has magnified pixels, round ones, and thin ones in every direction.
const FLOOR: &str =
    "--scene floor --yaw 30 --pitch -25 --roll 20 --size 96x54 --texture t.png --color-space raw";

/// A texture of odd sides, whose neighbouring texels have nothing in common, not even their alpha.
/// It is drawn by llvmpipe where there is one, which places a probe more exactly than a GPU.
fn with_translucent_noise() -> Sandbox {
    let mut random = Rng::with_seed(1);
    let sandbox = Sandbox::on_llvmpipe();
    sandbox
        .save("t.png", &RgbaImage::from_fn(75, 43, |_, _| Rgba([(); 4].map(|()| random.u8(..)))));
    sandbox
}

/// At a budget of 2 it has `area`'s level of 1.6. A block may then misplace 0.0005 of the weight on
/// each of four texels. That is at most 0.3 of a step, and the blocks' errors do not line up.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn it_draws_the_picture_of_area_in_every_wrap() {
    let sandbox = with_translucent_noise();
    for wrap in ["repeat", "clamp", "mirror"] {
        for filter in FILTERS {
            let view = format!("{FLOOR} --wrap {wrap} --pixel-filter {filter}");
            let [blocks, area] = ["blocks --budget 2", "area --budget 1.6"]
                .map(|mode| sandbox.render(&format!("{view} --mode {mode}")));
            assert_eq!(share_within(&blocks, &area, 2), 1.0, "{view}");
        }
    }
}

#[test]
fn it_takes_less_than_half_the_fetches_of_area() {
    let sandbox = with_translucent_noise();
    for filter in FILTERS {
        let command = format!(
            "compare {FLOOR} --pixel-filter {filter} --budget 1.1 --samples 16 --modes blocks,area --format json"
        );
        let report = json(&sandbox.run(&command).success());
        let [blocks, area] = [0, 1].map(|row| number(&report["modes"][row]["fetches"]));
        assert!(blocks < 0.5 * area, "{filter}: {blocks} against {area}");
    }
}

#[test]
fn quality_does_not_fall_as_the_budget_passes_one() {
    let sandbox = with_translucent_noise();
    for filter in FILTERS {
        let [at_one, above] = [1.0, 1.01].map(|budget| {
            let command = format!(
                "compare {FLOOR} --pixel-filter {filter} --budget {budget} --samples 256 --modes footprint --format json"
            );
            number(&json(&sandbox.run(&command).success())["modes"][0][format!("psnr_{filter}")])
        });
        assert!(above >= at_one, "{filter}: {at_one} dB, then {above}");
    }
}

#[test]
fn footprint_is_blocks_above_a_budget_of_one_and_only_there() {
    let sandbox = with_translucent_noise();
    for (budget, is_the_same) in [(1.0, false), (1.01, true)] {
        let [footprint, blocks] = ["footprint", "blocks"]
            .map(|mode| sandbox.render(&format!("{FLOOR} --mode {mode} --budget {budget}")));
        assert_eq!(footprint == blocks, is_the_same, "at {budget}");
    }
}

#[test]
fn its_lowest_budget_still_beats_trilinear_filtering() {
    let sandbox = with_translucent_noise();
    for filter in FILTERS {
        let command = format!(
            "compare {FLOOR} --pixel-filter {filter} --budget 0.25 --samples 256 --modes blocks,4 --format json"
        );
        let report = json(&sandbox.run(&command).success());
        let [blocks, trilinear] =
            [0, 1].map(|row| number(&report["modes"][row][format!("psnr_{filter}")]));
        assert!(blocks > trilinear, "{filter}: {blocks} dB against {trilinear}");
    }
}

/// A box of one texel, centred on a texel, has the weights (1, 6, 1) / 8 on each axis. The first two
/// of those share a probe, 6/7 of the way from one to the other.
#[test]
fn a_probe_lies_at_the_centre_of_its_blocks_weights() {
    let found = Sandbox::new().inspect(
        "--scene flat --texture grid --size 512x512 --mode blocks --budget 2 --inspect 9,9",
    );
    let probes = found["probes"].as_array().unwrap();
    let total: f64 = probes.iter().map(|probe| number(&probe["weight"])).sum();
    assert_eq!(probes.len(), 4);
    for probe in probes {
        let mut expected = 1.0;
        for axis in 0..2 {
            let texels = 512.0 * (number(&probe["uv"][axis]) - number(&found["uv"][axis]));
            let (place, share) = if texels < 0.0 { (-1.0 / 7.0, 7.0) } else { (1.0, 1.0) };
            assert!((texels - place).abs() < 0.01, "{probe}");
            expected *= share / 8.0;
        }
        assert!((number(&probe["weight"]) / total - expected).abs() < 1e-3, "{probe}");
    }
}

/// A GPU may cut a probe's place to 1/256 of a texel. No probe's weight is negative, so the pixel
/// moves by no more than each of them: under one step on each axis.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn eight_bits_for_a_probes_place_are_enough() {
    let common = edited(
        include_str!("../../glsl/filters/common.glsl"),
        "return weight * textureLod(texSlot, uv, lambda);",
        "vec2 steps = 256.0 * vec2(max(ivec2(size) >> int(lambda), 1));
         return weight * textureLod(texSlot, floor(uv * steps) / steps, lambda);",
    );
    let (exact, coarse) = (with_translucent_noise(), with_translucent_noise());
    coarse.write("glsl/filters/common.glsl", common);
    for filter in FILTERS {
        let view = format!("{FLOOR} --mode blocks --pixel-filter {filter} --budget 2");
        let [exact, coarse] = [&exact, &coarse].map(|sandbox| sandbox.render(&view));
        assert!(exact != coarse && share_within(&exact, &coarse, 2) == 1.0, "{filter}");
    }
}
