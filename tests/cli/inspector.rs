//! `render --inspect`: the weights, the probes and the figures of one pixel.

use serde_json::Value;

use crate::common::{FRAGMENT, Sandbox, crop, edited, share_within};
use crate::model::{Model, Weights, Wrap};
use crate::support::{FROM_STARTER, STUDENT, noise, number, sampled, sampled_within_each};

/// Inspects the pixel with these sides and this centre, all in texels of a texture of this size.
fn pixel_of([width, height]: [f64; 2], dx: [f64; 2], dy: [f64; 2], centre: [f64; 2]) -> String {
    let row = |axis: usize, side: f64| {
        [2.0 * dx[axis], 2.0 * dy[axis], centre[axis] - (dx[axis] + dy[axis]) / 2.0]
            .map(|x| (x / side).to_string())
    };
    format!(
        "--scene flat --size 2x2 --inspect 0,1 --uv {}",
        [row(0, width), row(1, height)].concat().join(",")
    )
}

fn weights_of(found: &Value) -> Weights {
    let texel = |t: &Value| {
        (["level", "x", "y"].map(|field| number(&t[field]) as usize), number(&t["weight"]))
    };
    found["weights"].as_array().unwrap_or_else(|| panic!("{found}")).iter().map(texel).collect()
}

#[track_caller]
fn assert_weights(found: &Value, expected: &Weights, error: f64) {
    let measured = weights_of(found);
    for texel in measured.keys().chain(expected.keys()) {
        let [a, b] =
            [&measured, expected].map(|weights| weights.get(texel).copied().unwrap_or(0.0));
        assert!((a - b).abs() <= error, "{texel:?} has {a}, and not {b}: {found}");
    }
}

/// The footprint lies across a corner of a texture whose levels do not halve evenly.
#[test]
fn the_weights_are_those_of_the_formulas() {
    const SIZE: [f64; 2] = [93.0, 50.0];
    let (dx, dy, centre) = ([1.3, 0.0], [2.0, 19.0], [0.8, 45.7]);
    let sandbox = Sandbox::new();
    let texture = noise(93, 50);
    sandbox.save("t.png", &texture);
    let mut model = Model::new(&texture, true);
    let modes = (1..=8).flat_map(|mode| [(mode, "gl"), (mode, "course")]);
    for ((mode, formulas), wrap) in
        sampled_within_each(modes, &[Wrap::Repeat, Wrap::Clamp, Wrap::Mirror])
    {
        (model.course, model.wrap) = (formulas == "course", wrap);
        let [uv, along_x, along_y] = [centre, dx, dy].map(|[u, v]| [u / SIZE[0], v / SIZE[1]]);
        let wrap = format!("{wrap:?}").to_lowercase();
        let view = pixel_of(SIZE, dx, dy, centre);
        let found = sandbox.inspect(&format!(
            "{view} --texture t.png --mode {mode} --formulas {formulas} --wrap {wrap}"
        ));
        assert_weights(&found, &model.weights(mode, uv, along_x, along_y).unwrap(), 2e-3);
    }
}

/// On the 512×512 grid.
fn in_the_grid(dx: [f64; 2], dy: [f64; 2], centre: [f64; 2]) -> String {
    pixel_of([512.0; 2], dx, dy, centre) + " --texture grid"
}

/// The sides are 4 texels, so λ is 2 and the bias makes it 2.5. A GPU holds a weight in 8 bits.
#[test]
fn the_drivers_weights_count_levels_from_0_and_have_no_n() {
    let view = in_the_grid([4.0, 0.0], [0.0, 4.0], [84.0, 44.0]);
    let expected = Weights::from([
        ([2, 20, 10], 0.25),
        ([2, 21, 10], 0.25),
        ([2, 20, 11], 0.25),
        ([2, 21, 11], 0.25),
    ]);
    for options in ["--mode driver-3", "--mode driver-2 --base-level 2", "--mode 2 --base-level 2"]
    {
        let found = Sandbox::new().inspect(&format!("{view} {options}"));
        assert_weights(&found, &expected, 0.01);
        assert!(
            found["lambda"] == 2.0 && found["n"].is_null() == options.contains("driver"),
            "{found}"
        );
    }
    let biased = Sandbox::new().inspect(&format!("{view} --mode 4 --lod-bias 1"));
    assert_weights(&biased, &Weights::from([([3, 10, 5], 1.0)]), 1e-3);
}

/// The pixel is 16 texels long. Its tents reach 18 rows, and 3 columns with 3/4 on the middle one.
#[test]
fn nearest_skips_the_pixel_and_a_coarse_level_reads_outside_it() {
    let view = in_the_grid([1.0, 0.0], [0.0, 16.0], [40.5, 40.25]);
    let shares = |options: &str| {
        let found = Sandbox::new().inspect(&format!("{view} {options}"));
        ["skipped", "outside"]
            .map(|field| found[field].as_f64().map(|share| (1000.0 * share).round()))
    };
    assert_eq!(shares("--mode 1"), [Some(953.0), Some(0.0)]);
    // Level 9 is one texel over all 512 × 512.
    assert_eq!(shares("--mode 3 --min-lod 9"), [Some(0.0), Some(1000.0)]);
    assert_eq!(shares("--mode 3 --mip-filter lanczos"), [None, None]);
}

#[test]
fn a_wrong_shaders_weights_are_found_whatever_it_is_called_and_wherever_they_are() {
    let sandbox = Sandbox::new();
    let view = in_the_grid([0.3, 0.0], [0.0, 0.3], [40.75, 21.0]);
    let inspected = |from: &str, to: &str| {
        sandbox.write("s.glsl", edited(FRAGMENT, from, to).replace("bilinear(", "blend4("));
        sandbox.inspect(&format!("{view} --mode 2 --shaders s.glsl"))
    };
    let around = |x, [left, right]: [f64; 2], [below, above]: [f64; 2]| {
        let weights = [left * below, right * below, left * above, right * above];
        [[0, x, 20], [0, x + 1, 20], [0, x, 21], [0, x + 1, 21]].into_iter().zip(weights).collect()
    };
    let swapped = inspected("t = fract(p);", "t = fract(p).yx;");
    assert_weights(&swapped, &around(40, [0.5, 0.5], [0.75, 0.25]), 1e-3);
    assert!(swapped["n"].is_null() && swapped["far"] == 0.0, "{swapped}");

    let elsewhere = inspected("uv * extent - 0.5;", "uv * extent + vec2(249.5, -0.5);");
    assert_weights(&elsewhere, &around(290, [0.75, 0.25], [0.5, 0.5]), 1e-3);
    assert!(elsewhere["far"] == 1.0 && elsewhere["skipped"] == 1.0, "{elsewhere}");

    let extrapolated = inspected("t = fract(p);", "t = fract(p) + vec2(1, 0);");
    assert_weights(&extrapolated, &around(40, [-0.25, 1.25], [0.5, 0.5]), 1e-3);
}

#[test]
fn probes_in_one_place_are_each_counted() {
    let sandbox = Sandbox::new();
    sandbox.write("s.glsl", edited(FROM_STARTER, "d * k / (N - 1)", "d * (k / (N - 1))"));
    let view = in_the_grid([1.0, 0.0], [0.0, 21.0], [40.0, 40.0]);
    let found = sandbox.inspect(&format!("{view} --mode 7 --shaders s.glsl"));
    let at_the_start: f64 = weights_of(&found)
        .iter()
        .filter(|([level, _, y], _)| y << level < 40)
        .map(|(_, w)| w)
        .sum();
    assert!(found["n"] == 8 && (at_the_start - 7.0 / 8.0).abs() < 1e-3, "{found}");
}

#[test]
fn a_pixel_that_is_no_weighted_sum_has_a_note_in_place_of_weights() {
    let sandbox = Sandbox::new();
    let view = in_the_grid([1.3, 0.0], [0.0, 2.7], [40.3, 40.2]);
    for (body, probes, note) in [
        ("return vec4(0.5);", 0, "no weighted sum"),
        ("return vec4(0, 0, 0, 1);", 0, "No texel"),
        ("return sqrt(texture(texSlot, uv));", 1, "no weighted sum"),
        ("return texture(texSlot, uv).gbra;", 1, "no weighted sum"),
        ("return max(texture(texSlot, uv), texture(texSlot, uv + 0.1));", 2, "no weighted sum"),
        ("vec4 c = texture(texSlot, uv); if (c.a > 0.5) discard; return c;", 1, "discards"),
    ] {
        sandbox.write("f.glsl", format!("vec4 filtered(vec2 uv) {{ {body} }}"));
        let found = sandbox.inspect(&format!("{view} --filter f.glsl"));
        let is_left_out =
            ["weights", "lambda", "skipped", "outside"].iter().all(|field| found[field].is_null());
        assert!(
            is_left_out && found["n"] == probes && found["weights_note"].to_string().contains(note),
            "{body}: {found}"
        );
    }
}

/// If the inspector's probes, weights and level are the shader's, they add up to the pixel. In dark
/// colours a GPU's 8-bit weights would cost more steps than are allowed here.
#[test]
#[ignore = "is slow and needs llvmpipe; .ci/run runs it"]
fn the_inspected_probes_add_up_to_the_pixel() {
    let sandbox = Sandbox::on_llvmpipe();
    let texture = noise(64, 32);
    sandbox.save("t.png", &texture);
    sandbox.write("student.glsl", STUDENT);
    sandbox.write("lopsided.glsl", edited(FRAGMENT, "(N + 1.0) - 0.5", "(N + 1.0) + 0.75"));
    let mut model = Model::new(&texture, true);
    // These have levels of their own, which the model lacks.
    let has_box_chain = |mode: &&str| {
        !["ripmap", "footprint", "blocks", "area"].iter().any(|name| mode.starts_with(name))
    };
    let further = crate::further::MODES.into_iter().filter(has_box_chain).chain([
        "footprint --max-level 0",
        "footprint --pixel-filter gaussian --max-level 0",
        "footprint --budget 2 --max-level 0",
        "footprint --budget 2 --pixel-filter gaussian --max-level 0",
        "blocks --max-level 0",
        "blocks --pixel-filter gaussian --max-level 0",
        "area --max-level 0",
        "area --pixel-filter gaussian --max-level 0",
    ]);
    let assignment = [
        "2",
        "3",
        "4",
        "6",
        "8",
        "8 --formulas course",
        "8 --shaders student.glsl",
        "8 --shaders lopsided.glsl",
    ];
    let modes: Vec<&str> = assignment.into_iter().chain(further).collect();
    for mode in sampled(&modes, |mode| mode.split(' ').next().map(String::from)) {
        model.course = mode.contains("course") || mode.contains("student");
        let view = format!("--scene floor --yaw 30 --texture t.png --size 120x80 --mode {mode}");
        let frame = sandbox.render(&view);
        for (x, y) in [(31, 30), (90, 43)] {
            let found = sandbox.inspect(&format!("{view} --inspect {x},{y}"));
            let probe = |p: &serde_json::Value| {
                ([0, 1].map(|axis| number(&p["uv"][axis])), number(&p["weight"]))
            };
            let probes: Vec<_> = found["probes"].as_array().unwrap().iter().map(probe).collect();
            assert_eq!(found["n"], probes.len());
            let rebuilt = model.mean_of_probes(&probes, number(&found["lambda"]));
            let drawn = frame.get_pixel(x, y).0;
            assert!(
                (0..3).all(|i| rebuilt[i].abs_diff(drawn[i]) <= 2),
                "{mode} at {x},{y}: {rebuilt:?}, {drawn:?}"
            );
        }
    }
}

#[test]
fn the_inspector_reports_the_shaders_scale_factors() {
    // On the 640×360 checker, dx = (0.01, 0) and dy = (0, 0.05) in uv.
    let view = "--scene flat --size 100x100 --uv 1,0,0,0,5,0 --mode 8 --inspect 3,4 --formulas";
    for (formulas, py, count) in [("gl", 18.0, 3), ("course", 32.0, 5)] {
        let found = Sandbox::new().inspect(&format!("{view} {formulas}"));
        assert!(
            (number(&found["px"]) - 6.4).abs() < 0.01 && (number(&found["py"]) - py).abs() < 0.01,
            "{found}"
        );
        assert_eq!(found["n"], count);
    }
}

#[test]
fn the_inspectors_panel_keeps_to_the_upper_third_and_leaves_its_pixel_alone() {
    let sandbox = Sandbox::new();
    let plain = sandbox.render("--mode 8");
    let inspected = sandbox.render("--mode 8 --inspect 300,400");
    assert_eq!(plain.get_pixel(300, 400), inspected.get_pixel(300, 400));
    let same = |area| share_within(&crop(&plain, area), &crop(&inspected, area), 0);
    assert!(same([0, 240, 1280, 140]) == 1.0 && same([300, 20, 680, 200]) < 0.01);
    assert!(sandbox.inspect("--inspect 0,0").is_null(), "there is no surface in the corner");
}

/// On the 640×360 checker the course scales both derivatives by 640.
#[test]
fn the_inspectors_lengths_are_those_that_the_shader_took_its_probes_by() {
    let sandbox = Sandbox::new();
    sandbox.write("course.glsl", STUDENT);
    sandbox.write("gl.glsl", include_str!("../fixtures/small_functions.glsl"));
    // dx is (1/256, 0) and dy is (0, 9/512).
    let view = "--scene flat --size 64x64 --uv 0.25,0,0,0,1.125,0 --mode 8 --inspect 9,9";
    for (shader, py, n) in [("course.glsl", 11.25, 5), ("gl.glsl --formulas course", 6.328, 3)] {
        let found = sandbox.inspect(&format!("{view} --shaders {shader}"));
        let is_near = |field: &str, value: f64| (number(&found[field]) - value).abs() < 0.01;
        assert!(is_near("px", 2.5) && is_near("py", py) && found["n"] == n, "{shader}: {found}");
    }
    for mode in [1, 3] {
        let found = sandbox.inspect(&format!(
            "{} --shaders course.glsl",
            view.replace("mode 8", &format!("mode {mode}"))
        ));
        assert!((number(&found["py"]) - 11.25).abs() < 0.01, "mode {mode}: {found}");
    }
}
