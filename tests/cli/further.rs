//! The modes beyond the assignment.

use image::{Rgb, RgbImage, Rgba, RgbaImage};

use crate::common::{Sandbox, share_within};
use crate::docs::between;
use crate::support::{assert_refused, json, noise, number, sampled_within_each, stderr};

pub const MODES: [&str; 18] = [
    "ripmap",
    "ext",
    "d3d",
    "feline",
    "ewa",
    "footprint",
    "footprint --pixel-filter gaussian",
    "footprint --budget 0.25",
    "blocks",
    "blocks --budget 0.25",
    "blocks --pixel-filter gaussian --budget 0.25",
    "blocks --pixel-filter gaussian --budget 2",
    "area",
    "area --budget 0.25",
    "footprint --pixel-filter gaussian --budget 0.25",
    "area --pixel-filter gaussian",
    "area --pixel-filter gaussian --budget 4",
    "reference --samples 48",
];

/// A 512² texture in a 64² frame, where 0.125 in `--uv` is one texel a pixel.
const FLAT: &str = "--scene flat --texture grid --size 64x64 --inspect 9,9";

fn contrast(frame: &RgbImage) -> u8 {
    frame.iter().max().unwrap() - frame.iter().min().unwrap()
}

#[test]
fn a_constant_texture_stays_constant_whatever_the_footprint() {
    let sandbox = Sandbox::new();
    sandbox.save("t.png", &RgbaImage::from_pixel(37, 5, Rgba([200, 30, 90, 255])));
    let views = [
        "--scene floor --eye 0,0.002,0 --pitch 0 --roll 10 --wrap mirror",
        "--scene tunnel --wrap clamp --max-level 0",
        "--scene flat --uv 0,0,0.3,0,0,0.3",
        "--scene flat --uv 50,100,0,50,100,0",
        "--scene flat --uv 1e25,3,-1e20,-1e9,1e28,0",
    ];
    let modes = MODES.into_iter().chain(["1", "3", "8", "8 --formulas course"]);
    for (mode, view) in sampled_within_each(modes, &views) {
        let frame = sandbox.render(&format!(
            "--texture t.png --size 48x32 --background c81e5a --mode {mode} {view}"
        ));
        assert!(frame.pixels().all(|pixel| *pixel == Rgb([200, 30, 90])), "{mode} {view}");
    }
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn strong_magnification_is_bilinear_in_every_wrap() {
    let sandbox = Sandbox::new();
    sandbox.save("t.png", &noise(5, 3));
    let wraps = ["repeat", "clamp", "mirror"];
    for (mode, wrap) in sampled_within_each(MODES, &wraps) {
        let view = format!(
            "--scene flat --texture t.png --color-space raw --size 480x288 --uv 2,0,-0.5,0,2,-0.5 --wrap {wrap}"
        );
        let [bilinear, frame] =
            ["2", mode].map(|mode| sandbox.render(&format!("{view} --mode {mode}")));
        assert_eq!(share_within(&frame, &bilinear, 3), 1.0, "{mode} {wrap}");
    }
}

/// `ext` blends its levels in the driver's sampler, which on a GPU may shorten the blend.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn ext_with_no_freedom_taken_is_modes_5_to_8() {
    let sandbox = Sandbox::on_llvmpipe();
    let view = "--scene floor --yaw 25 --roll 10 --texture bricks --size 240x135";
    for mode in 5..=8 {
        let ext =
            sandbox.render(&format!("{view} --mode ext --max-anisotropy {}", 1 << (mode - 4)));
        assert!(
            share_within(&ext, &sandbox.render(&format!("{view} --mode {mode}")), 1) > 0.999,
            "mode {mode}"
        );
    }
}

/// The level is read back through the driver's sampler, which on a GPU may shorten the blend.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs llvmpipe")]
fn probe_counts_and_levels_follow_the_sources() {
    let sandbox = Sandbox::on_llvmpipe();
    // dx = (12, 16) and dy = (-3.2, 2.4) texels: an ellipse of radii 20 and 4.
    let turned = "--uv 1.5,-0.4,0,2,0.3,0";
    // dx = (12, 1.5) and dy = (12, -1.5): equal lengths, but radii of 12√2 and 1.5√2.
    let sheared = "--uv 1.5,1.5,0,0.1875,-0.1875,0";
    for (mode, uv, count, texel) in [
        ("ext", turned, 5, 4.0),
        ("ext --ext-count pow2", turned, 8, 2.5),
        ("ext --ext-scale max", turned, 5, 3.2),
        ("ext --ext-scale sum", turned, 5, 5.6),
        ("ext", sheared, 1, 12f64.hypot(1.5)),
        ("d3d", sheared, 8, 1.5 * 2f64.sqrt()),
        ("d3d --max-anisotropy 2", turned, 2, 10.0),
        // A minor axis below one texel lowers the ratio: 20 × 0.2.
        ("d3d --max-anisotropy 20", "--uv 0.5,0,0,0,0.025,0", 4, 1.0),
        // Parallel derivatives of 64 texels stay as they are: 64 / 16.
        ("d3d", "--uv 8,8,0,0,0,0", 16, 4.0),
        ("d3d", "--uv 3,6,0.3,4,8,0.1", 16, 5.0),
        ("feline", turned, 9, 4.0),
        ("feline", sheared, 15, 1.5 * 2f64.sqrt()),
        // Three probes are widened to 2a / (3 + 1).
        ("feline --max-anisotropy 2", turned, 3, 10.0),
    ] {
        let found = sandbox.inspect(&format!("{FLAT} {uv} --mode {mode}"));
        assert_eq!(found["n"], count, "{mode} {uv}");
        assert!((number(&found["lambda"]) - f64::log2(texel)).abs() < 0.01, "{mode} {uv}: {found}");
    }
}

/// A camera at height 1 that looks level sees the floor at z = f / r, r rows below the horizon.
#[test]
fn ext_can_put_its_probes_at_their_perspective_places() {
    let view = "--scene floor --pitch 0 --fov 90 --size 128x128 --texture grid --inspect 64,70";
    let found = Sandbox::new()
        .inspect(&format!("{view} --mode ext --max-anisotropy 4 --ext-path perspective"));
    for (i, probe) in (1..=4).zip(found["probes"].as_array().unwrap()) {
        let rows = 6.5 - (f64::from(i) / 5.0 - 0.5);
        assert!((number(&probe["uv"][1]) - 64.0 / rows / 2.0).abs() < 5e-3, "{found}");
    }
}

#[test]
fn the_ripmap_is_sharp_along_an_axis_and_blurs_a_diagonal() {
    let sandbox = Sandbox::new();
    let stripes = |slope: u32| {
        RgbaImage::from_fn(64, 64, |x, y| {
            Rgba(if (x + slope * y) % 8 < 4 { [255; 4] } else { [0, 0, 0, 255] })
        })
    };
    sandbox.save("upright.png", &stripes(0));
    sandbox.save("diagonal.png", &stripes(1));
    // Both footprints are one texel across the stripes and sixteen along them.
    let contrast_of = |options: &str| {
        contrast(&sandbox.render(&format!("--scene flat --color-space raw --size 64x4 {options}")))
    };
    assert_eq!(contrast_of("--mode ripmap --texture upright.png --uv 1,0,0,0,1,0"), 255);
    let diagonal = "--texture diagonal.png --uv 0.7,0.7,0,-0.7,0.7,0";
    assert!(contrast_of(&format!("--mode ripmap {diagonal}")) < 4);
    assert!(contrast_of(&format!("--mode 8 {diagonal}")) > 200);
}

/// The atlas has twice the width and twice the height. No image is wider than 16384, so where the
/// driver takes twice that, it is the limit of 2^27 texels that is passed.
#[test]
fn a_ripmap_that_would_not_fit_is_refused() {
    let sandbox = Sandbox::new();
    let limit = number(&json(&sandbox.run("info --format json"))["max_texture_size"]) as u32;
    let (width, height) = if limit <= 16384 { (limit / 2 + 1, 1) } else { (16384, 2049) };
    image::GrayImage::new(width, height).save(sandbox.path("long.png")).unwrap();
    assert_refused(
        sandbox.run("render --mode ripmap --texture long.png --out x.png"),
        "does not fit",
    );
}

/// One white texel under bilinear reconstruction is a tent. A box of one texel holds 3/4 of it,
/// and 1/8 on either side. The Gaussian's shares are integrals of the tent against the bell.
#[test]
fn the_reference_integrates_the_pixel_filter() {
    let sandbox = Sandbox::new();
    sandbox.save(
        "t.png",
        &RgbaImage::from_fn(8, 1, |x, _| Rgba([if x == 3 { 255 } else { 0 }, 0, 0, 255])),
    );
    let bell = |s: f64| (-2.0 * s * s).exp();
    let offsets = || (0..3000).map(|i| (f64::from(i) + 0.5) / 1000.0 - 1.5);
    let gaussian = |x: f64| {
        offsets().map(|s| bell(s) * (1.0 - (x + s).abs()).max(0.0)).sum::<f64>()
            / offsets().map(bell).sum::<f64>()
    };
    for (filter, shares) in
        [("box", [0.75, 0.125, 0.0]), ("gaussian", [0.0, 1.0, 2.0].map(gaussian))]
    {
        let frame = sandbox.render(&format!("--scene flat --texture t.png --size 8x1 --color-space raw --mode reference --pixel-filter {filter}"));
        for (x, share) in (3..).zip(shares) {
            assert!(
                (f64::from(frame.get_pixel(x, 0)[0]) - 255.0 * share).abs() < 1.0,
                "{filter} at {x}"
            );
        }
    }
}

#[test]
fn the_manuals_filter_is_a_file_and_beats_trilinear() {
    let filter = include_str!("../../docs/long-axis.glsl");
    assert!(between(include_str!("../../docs/filters.md"), "```c\n", "```").eq([filter]));
    assert!(include_str!("../../README.md").contains("--filter docs/long-axis.glsl"));
    let sandbox = Sandbox::new();
    sandbox.write("long-axis.glsl", filter);
    let view = "--filter long-axis.glsl --scene floor --size 96x54 --samples 64";
    let report = json(&sandbox.run(&format!("compare {view} --modes 4,long-axis --format json")));
    let [trilinear, own] = [0, 1].map(|row| number(&report["modes"][row]["psnr_box"]));
    assert!(own > trilinear, "{own} dB against {trilinear}");
}

/// Catmull-Rom, from the sixteen texels around uv.
const BICUBIC: &str = "
float catmullRom(float x) {
    x = abs(x);
    return x < 1.0 ? (1.5 * x - 2.5) * x * x + 1.0 : ((2.5 - 0.5 * x) * x - 4.0) * x + 2.0;
}

vec4 filtered(vec2 uv) {
    vec2 p = uv * size - 0.5;
    vec4 sum = vec4(0.0);
    for (int k = 0; k < 16; k++) {
        vec2 ij = floor(p) + vec2(k % 4 - 1, k / 4 - 1);
        float weight = catmullRom(ij.x - p.x) * catmullRom(ij.y - p.y);
        sum += weight * texelFetch(texSlot, wrap(ij, size), 0);
        noteProbe((ij + 0.5) / size, weight);
    }
    return sum;
}";

/// Catmull-Rom gives the four texels around a midpoint the weights -1, 9, 9, -1 sixteenths.
#[test]
fn a_users_bicubic_is_a_mode_beside_the_others() {
    let sandbox = Sandbox::new();
    sandbox.write("bicubic.glsl", BICUBIC);
    sandbox.save(
        "t.png",
        &RgbaImage::from_fn(8, 1, |x, _| Rgba([if x == 3 { 224 } else { 64 }, 0, 0, 255])),
    );
    let view = "--filter bicubic.glsl --scene flat --texture t.png --size 8x1 --color-space raw --uv 1,0,0.0625,0,0,0.5";
    let frame = sandbox.render(&format!("{view} --mode bicubic"));
    assert_eq!(
        frame.pixels().map(|pixel| pixel[0]).collect::<Vec<_>>(),
        [64, 54, 154, 154, 54, 64, 64, 64]
    );
    assert_eq!(sandbox.inspect(&format!("{view} --mode 1 --split bicubic --inspect 6,0"))["n"], 16);

    let measured = |command: &str| {
        let line =
            format!("{command} --filter bicubic.glsl --size 48x27 --samples 16 --format json");
        json(&sandbox.run(&line).success())["modes"].as_array().unwrap().last().unwrap().clone()
    };
    assert_eq!(
        (&measured("compare")["mode"], &measured("compare --mode bicubic")["reads"]),
        (&"bicubic".into(), &16.0.into())
    );
    assert!(number(&measured("bench --frames 1 --modes driver-8,bicubic")["ratio"]) > 0.0);
}

#[test]
fn a_users_filter_has_a_trilinear_sampler_and_its_own_errors() {
    let sandbox = Sandbox::new();
    let run = |name: &str, code: &str| {
        sandbox.write(name, code);
        sandbox.run(&format!(
            "render --size 64x36 --filter {name} --mode {} --out x.png",
            name.replace(".glsl", "")
        ))
    };
    let plain = "vec4 filtered(vec2 uv) { return texture(texSlot, uv); }";
    run("mine.glsl", &format!("#version 330 core\n{plain}")).success().stderr("");
    assert!(sandbox.image("x.png") == sandbox.render("--size 64x36 --mode driver-4"));
    assert!(
        stderr(&run("mine.glsl", "uniform float k; vec4 filtered(vec2 uv) { return vec4(k); }"))
            .contains("`k`")
    );
    assert_refused(
        run("mine.glsl", "\n\nvec4 filtered(vec2 uv) { return oops; }"),
        "mine.glsl:3: ",
    );
    assert_refused(run("mine.glsl", "float x;"), "does not define");
    assert_refused(
        run(
            "mine.glsl",
            "vec4 filtered(vec2 uv) {\n while (uv.x < 9.0) uv.y++;\n return uv.xyxy; }",
        ),
        "mine.glsl:2: this loop",
    );
    for taken in ["Trilinear.glsl", "8.glsl", "solution-2.glsl"] {
        assert_refused(run(taken, plain), "that name is taken");
    }
}

#[test]
fn a_users_filter_takes_its_name_over_from_a_further_one() {
    let sandbox = Sandbox::new();
    for file in ["blocks.glsl", "Reference.glsl", "other/blocks.glsl"] {
        sandbox.write(file, "vec4 filtered(vec2 uv) { return vec4(1, 0, 0, 1); }");
    }
    let view = "--scene flat --size 8x8 --samples 16 --filter blocks.glsl --filter Reference.glsl";
    let draws_red =
        |mode: &str| sandbox.render(&format!("{view} --mode {mode}"))[(0, 0)].0 == [255, 0, 0];
    assert!(draws_red("blocks") && draws_red("reference") && !draws_red("footprint --budget 2"));

    // The truth that it is measured against stays ours.
    let run = sandbox.run(&format!("compare {view} --modes reference --format json")).success();
    assert!(number(&json(&run)["modes"][0]["psnr_box"]) < 20.0);
    assert!(stderr(&run).contains("warning: the mode 'blocks' is now blocks.glsl"));
    assert_refused(sandbox.run(&format!("bench {view} --filter other/blocks.glsl")), "is taken");
}
