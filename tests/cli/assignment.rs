//! Modes 1–8 against the CPU model, against the driver's sampler, and on poorer drivers.

use image::DynamicImage;

use crate::common::{Sandbox, share_within};
use crate::effort::Effort;
use crate::model::{Model, Wrap};
use crate::support::{json, noise, number, psnr, sampled_within_each, stderr};

const FRAME: (u32, u32) = (24, 16);

/// dx, dy (in texels) and the uv of the frame's corner.
#[rustfmt::skip]
const FOOTPRINTS: [[f64; 6]; 8] = [
    [0.31, 0.0, 0.0, 0.23, -0.13, 0.91],   // magnified, across two edges
    [2.6, 0.0, 0.0, 1.15, -2.3, -1.7],     // negative uv
    [1.3, 0.9, -4.7, 6.8, 0.37, 0.21],     // rotated
    [-19.0, 7.0, 0.6, 0.7, 1.1, 0.4],      // past every limit, sheared
    [2.7, 1.3, -1.3, 2.7, 0.1, -0.2],      // isotropic
    [0.0, 0.0, 0.0, 0.0, 0.37, 0.61],      // no derivatives
    [0.0, 0.0, 1.7, 9.4, 0.23, 0.11],      // one derivative
    [3.1, 1.1, 8.37, 2.97, 0.43, 0.07],    // parallel
];

fn assert_matches_model(size: (u32, u32), srgb: bool, wrap: Wrap, footprints: &[[f64; 6]]) {
    let sandbox = Sandbox::new();
    let texture = noise(size.0, size.1);
    sandbox.save("t.png", &texture);
    let mut model = Model::new(&texture, srgb);
    model.wrap = wrap;
    let [w, h, frame_w, frame_h] = [size.0, size.1, FRAME.0, FRAME.1].map(f64::from);
    let modes = (1..=8).flat_map(|mode| [(mode, "gl"), (mode, "course")]);
    // Shuffled, so that from test to test a mode's sample is another footprint.
    let mut footprints = footprints.to_vec();
    fastrand::Rng::with_seed(u64::from(size.0) + wrap as u64).shuffle(&mut footprints);
    for ((mode, formulas), footprint) in sampled_within_each(modes, &footprints) {
        let [dudx, dvdx, dudy, dvdy, u, v] = footprint;
        model.course = formulas == "course";
        let uv =
            [dudx * frame_w / w, dudy * frame_h / w, u, dvdx * frame_w / h, dvdy * frame_h / h, v];
        let options = format!(
            "--scene flat --texture t.png --size {frame_w}x{frame_h} --mode {mode} --formulas {formulas} \
                 --color-space {} --wrap {} --uv {}",
            if srgb { "srgb" } else { "raw" },
            format!("{wrap:?}").to_lowercase(),
            uv.map(|x| x.to_string()).join(","),
        );
        let error = model.worst_error(&sandbox.render(&options), mode, uv);
        assert!(error <= 2, "off by {error}/255: {options}");
    }
}

#[test]
fn a_square_texture_matches_the_model() {
    assert_matches_model((32, 32), true, Wrap::Repeat, &FOOTPRINTS);
}

#[test]
fn a_wide_texture_matches_the_model() {
    assert_matches_model((64, 16), false, Wrap::Repeat, &FOOTPRINTS[..4]);
}

#[test]
fn an_odd_texture_matches_the_model_in_every_wrap() {
    let wraps = [Wrap::Mirror, Wrap::Clamp, Wrap::Repeat];
    for &wrap in &wraps[..Effort::count([1, 3, 3])] {
        assert_matches_model((23, 37), true, wrap, &FOOTPRINTS[1..3]);
    }
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_single_texel_matches_the_model() {
    assert_matches_model((1, 1), true, Wrap::Repeat, &FOOTPRINTS[..1]);
}

/// OpenGL promises uv only to one part in 10^5, which would show on a texture this wide.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn flat_at_the_textures_size_copies_it() {
    let sandbox = Sandbox::on_llvmpipe();
    // Wide enough for uv to round, with the harshest contrast there is.
    let mut texture = noise(3001, 7);
    texture.iter_mut().for_each(|channel| *channel = if *channel < 128 { 0 } else { 255 });
    sandbox.save("t.png", &texture);
    let expected = DynamicImage::from(texture).into_rgb8();
    for mode in 1..=8 {
        let frame =
            sandbox.render(&format!("--scene flat --texture t.png --size 3001x7 --mode {mode}"));
        assert!(frame == expected, "mode {mode}");
    }
}

/// Another driver may approximate the level, and shorten the blend of two.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn modes_1_to_4_match_the_drivers_sampler() {
    let sandbox = Sandbox::on_llvmpipe();
    // The driver's log2 is approximate, which shows where levels are blended.
    for (mode, share) in [(1, 0.995), (2, 0.995), (3, 0.99), (4, 0.95)] {
        for state in [
            "",
            "--wrap mirror --base-level 1 --max-level 4",
            "--wrap clamp --lod-bias 1 --max-lod 3",
        ] {
            let view =
                format!("--scene floor --yaw 20 --texture bricks --size 320x180 {state} --mode");
            let [hand, driver] =
                ["", "driver-"].map(|kind| sandbox.render(&format!("{view} {kind}{mode}")));
            let close = share_within(&hand, &driver, 2);
            assert!(close >= share, "mode {mode} {state}: {close}");
        }
    }
}

/// A pixel is two texels wide and a quarter high, so every length that OpenGL allows is nearest to
/// level 1. A GPU's 8-bit weights cost a step on each axis.
#[test]
fn modes_1_to_3_match_any_drivers_sampler_where_opengl_leaves_no_freedom() {
    let sandbox = Sandbox::new();
    sandbox.save("t.png", &noise(64, 64));
    let view = "--scene flat --texture t.png --color-space raw --size 32x32";
    for mode in 1..=3 {
        let [hand, driver] = ["", "driver-"].map(|kind| {
            sandbox.render(&format!("{view} --uv 1,0,0.004,0,0.125,0.01 --mode {kind}{mode}"))
        });
        assert_eq!(share_within(&hand, &driver, 2), 1.0, "mode {mode}");
    }
}

/// Where llvmpipe honours the limit it follows the extension, and is a witness that shares no code
/// with us. 35 dB is a root mean square of 4.5 steps. Where it does not, `compare` has to say so.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn modes_5_to_8_come_close_to_a_driver_that_honours_the_limit() {
    let sandbox = Sandbox::on_llvmpipe();
    let render = |mode: &str| {
        sandbox.render(&format!("--scene floor --texture grid --size 480x270 --mode {mode}"))
    };
    let drivers = [4, 5, 6, 7, 8].map(|mode| render(&format!("driver-{mode}")));
    let ignores_the_limit = drivers[1] == drivers[4];
    let report =
        json(&sandbox.run("compare --size 32x18 --samples 16 --modes driver-8 --format json"));
    assert_eq!(report["note"].is_string(), ignores_the_limit, "{}", report["note"]);
    if ignores_the_limit {
        return;
    }
    for mode in 5..=8 {
        let ours = render(&mode.to_string());
        let decibels = drivers.each_ref().map(|driver| psnr(&ours, driver));
        let [lower_limit, same_limit] = [decibels[mode - 5], decibels[mode - 4]];
        assert!(same_limit >= 35.0 && same_limit > lower_limit, "mode {mode}: {decibels:?}");
    }
}

/// The inspector reads the level from a chain whose levels are flat.
#[test]
fn the_level_follows_bias_clamps_and_base_and_max_level() {
    let sandbox = Sandbox::new();
    // On a 512² texture in a 64² frame, Px = 10 and Py = 2.5.
    let view = "--scene flat --texture grid --size 64x64 --uv 1.25,0,0,0,0.3125,0 --inspect 9,9";
    let lambda = 10f64.log2();
    for (options, expected) in [
        ("--mode 2", 0.0),
        ("--mode 2 --base-level 2", 2.0),
        ("--mode 3", 3.0),
        ("--mode 3 --formulas course", 4.0),
        ("--mode 3 --lod-bias 0.25", 4.0),
        ("--mode 4", lambda),
        ("--mode 4 --lod-bias -1.5", lambda - 1.5),
        ("--mode 4 --lod-bias -9", 0.0),
        ("--mode 4 --lod-bias 99", 9.0),
        ("--mode 4 --lod-bias -3 --min-lod 1.25", 1.25),
        ("--mode 4 --lod-bias 3 --max-lod 4.5", 4.5),
        ("--mode 4 --max-level 2", 2.0),
        ("--mode 4 --base-level 2", lambda),
        ("--mode 4 --base-level 5", 5.0),
        ("--mode 4 --base-level 2 --max-lod 0.5", 2.5),
        ("--mode 4 --base-level 2 --max-level 3 --min-lod 5", 3.0),
        ("--mode 5", lambda - 1.0),
        ("--mode 8", lambda - 2.0),
        ("--mode 8 --max-anisotropy 3", lambda - 3f64.log2()),
        ("--mode 8 --max-anisotropy 1", lambda),
        // A driver may take any length from 10 to 12.5, and may shorten a blend.
        ("--mode driver-3 --lod-bias 0.5", 4.0),
        ("--mode driver-4 --max-lod 2", 2.0),
    ] {
        let level = number(&sandbox.inspect(&format!("{view} {options}"))["lambda"]);
        assert!((level - expected).abs() < 0.01, "{options}: {level}, not {expected}");
    }
}

/// OpenGL lets a driver shorten the blend of two levels, and llvmpipe does not.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn the_drivers_level_stops_at_a_fractional_max_lod() {
    let view = "--scene flat --texture grid --size 64x64 --uv 1.25,0,0,0,0.3125,0 --inspect 9,9";
    let found = Sandbox::on_llvmpipe().inspect(&format!("{view} --mode driver-4 --max-lod 1.5"));
    assert!((number(&found["lambda"]) - 1.5).abs() < 0.01, "{found}");
}

/// The guard against rounding counts on interpolation that is as exact as a float.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn a_square_footprint_never_takes_two_probes() {
    let sandbox = Sandbox::on_llvmpipe();
    for uv in ["0.9,0,0,0,0.9,0", "3.1,-1.7,-5,1.7,3.1,9", "0.05,0.02,7,-0.02,0.05,-3"] {
        let frame = sandbox.render(&format!(
            "--scene flat --texture grid --size 333x333 --view probes --mode 8 --split 4 --uv {uv}"
        ));
        assert!(frame.pixels().all(|pixel| pixel == frame.get_pixel(332, 0)), "{uv}");
    }
}

#[test]
fn transparent_texels_show_the_background_without_a_fringe() {
    let sandbox = Sandbox::new();
    sandbox.save("t.png", &image::RgbaImage::from_fn(2, 1, |x, _| [255 * x as u8; 4].into()));
    // Half white, half nothing, over pure blue: linear 0.5 in red and green.
    let frame =
        sandbox.render("--scene flat --texture t.png --size 1x1 --mode 4 --background 0000ff");
    // That is 187.52 in sRGB, which a driver may round to either neighbour.
    assert!(matches!(frame.get_pixel(0, 0).0, [187 | 188, 187 | 188, 255]), "{frame:?}");
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn the_uniform_and_the_constant_draw_the_same() {
    let sandbox = Sandbox::new();
    for mode in
        ["1", "2", "3", "4", "5", "6", "7", "8 --formulas course --wrap mirror", "footprint"]
    {
        let view = format!("--scene floor --yaw 20 --texture bricks --size 160x90 --mode {mode}");
        let forced = sandbox.render(&format!("{view} --force-uniform"));
        assert_eq!(share_within(&sandbox.render(&view), &forced, 1), 1.0, "mode {mode}");
    }
}

/// Only Mesa can be made to lack things.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_strict_3_3_driver_draws_every_mode_alike() {
    let strict = Sandbox::with_gl("3.3");
    assert_eq!(json(&strict.run("info --format json"))["glsl_version"], "3.30");
    let modes = "1 4 8 driver-8 ripmap ext d3d feline ewa footprint area reference".split(' ');
    for mode in modes.chain(["footprint --budget 2"]) {
        let view = format!("--size 96x54 --samples 16 --mode {mode} --inspect 48,30");
        assert_eq!(
            share_within(&strict.render(&view), &Sandbox::on_llvmpipe().render(&view), 1),
            1.0,
            "{mode}"
        );
    }
}

/// Only Mesa can be made to lack things.
#[cfg(target_os = "linux")]
#[test]
fn without_the_extension_only_the_drivers_anisotropy_is_missing() {
    let extensions = "-GL_EXT_texture_filter_anisotropic -GL_ARB_texture_filter_anisotropic";
    let without = Sandbox::on_llvmpipe().with_env("MESA_EXTENSION_OVERRIDE", extensions);
    assert!(json(&without.run("info --format json"))["max_anisotropy"].is_null());
    for mode in ["8", "driver-4"] {
        let view = format!("--size 96x54 --mode {mode}");
        assert!(without.render(&view) == Sandbox::on_llvmpipe().render(&view), "{mode}");
    }
    crate::support::assert_refused(
        without.run("render --mode driver-aniso2 --out x.png"),
        "GL_EXT_texture_filter_anisotropic",
    );
    let bench =
        json(&without.run("bench --size 16x16 --frames 1 --modes 8 --format json").success());
    assert!(bench["modes"][0]["ratio"].is_null());
}

#[test]
fn the_drivers_anisotropy_is_set_and_limited() {
    let sandbox = Sandbox::new();
    let [trilinear, sixteen, one] = ["driver-4", "driver-8", "driver-8 --max-anisotropy 1"]
        .map(|mode| sandbox.render(&format!("--size 160x90 --mode {mode}")));
    assert!(one == trilinear && share_within(&sixteen, &trilinear, 8) < 0.95);

    let limit = number(&json(&sandbox.run("info --format json"))["max_anisotropy"]);
    let run = sandbox
        .run("render --size 8x8 --mode driver-8 --max-anisotropy 1000 --out x.png")
        .success();
    assert!(stderr(&run).contains(&format!("limited to the driver's maximum of {limit}")));
}
