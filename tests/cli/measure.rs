//! `compare` and `bench`, and how the further modes rank.

use serde_json::Value;

use crate::common::Sandbox;
use crate::support::{assert_refused, json, number, psnr, stderr, stdout};

fn compare(options: &str) -> Vec<Value> {
    let report = json(&Sandbox::new().run(&format!("compare --format json {options}")).success());
    report["modes"].as_array().unwrap().clone()
}

#[test]
fn psnr_is_that_of_the_rendered_frames() {
    let sandbox = Sandbox::new();
    let view = "--scene flat --size 64x48 --uv 1,0.3,0,0.1,3,0 --samples 64";
    let row = &compare(&format!("{view} --modes 4"))[0];
    let frame = sandbox.render(&format!("{view} --mode 4"));
    for filter in ["box", "gaussian"] {
        let truth = sandbox.render(&format!("{view} --mode reference --pixel-filter {filter}"));
        assert!((number(&row[format!("psnr_{filter}")]) - psnr(&frame, &truth)).abs() < 1e-6);
    }
}

#[test]
fn only_pixels_whose_support_is_on_the_surface_count() {
    // Face on from 2 away at 90 degrees, the quad is half the frame high; here 20.5 pixels, so
    // its edges lie a quarter of a pixel into rows 10 and 30.
    let view = "--tilt 0 --eye 0,0,2 --fov 90 --size 41x41 --samples 16 --modes 1 --format json";
    let report = json(&Sandbox::new().run(&format!("compare {view}")));
    assert_eq!(
        (&report["pixels_box"], &report["pixels_gaussian"]),
        (&(19 * 19).into(), &(17 * 17).into())
    );
    assert_refused(
        Sandbox::new().run("compare --scene floor --pitch 80 --size 32x32"),
        "nothing to compare",
    );
}

#[test]
fn the_reference_is_perfect_and_nearest_shimmers_most() {
    let rows = compare(
        "--scene floor --size 96x54 --texture grid --samples 64 --modes reference,1,8,ripmap",
    );
    let column = |name: &str| rows.iter().map(|row| number(&row[name])).collect::<Vec<_>>();
    assert_eq!(
        [column("psnr_box")[0], column("ssim_box")[0], column("shimmer")[0]],
        [100.0, 1.0, 0.0]
    );
    assert!(column("shimmer")[1] > 3.0 * column("shimmer")[2]);
    // Eight bytes a texel: one level, (4^10 - 1) / 3 texels of chain, and a 1023² atlas.
    assert_eq!(
        column("memory_bytes")[1..],
        [8.0 * 512.0 * 512.0, 8.0 * 349_525.0, 8.0 * 1023.0 * 1023.0]
    );
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn the_default_reference_is_within_56_db_of_eight_times_the_samples() {
    let sandbox = Sandbox::new();
    for (filter, default) in [("box", 2048), ("gaussian", 8192)] {
        // Looking down far enough that every pixel is floor.
        let view = format!(
            "--scene floor --yaw 35 --pitch -34 --size 128x72 --mode reference --pixel-filter {filter}"
        );
        let decibels = psnr(
            &sandbox.render(&view),
            &sandbox.render(&format!("{view} --samples {}", 8 * default)),
        );
        assert!(decibels >= 56.0, "{filter}: {decibels}");
    }
}

/// An order, and no figures: those are in `docs/benchmarks.md`, from textures that are not fitted to.
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn the_filters_that_aim_at_a_reference_come_closest_to_it() {
    for (filter, modes) in [
        ("box", ["trilinear", "aniso16", "footprint", "blocks", "area"]),
        ("gaussian", ["trilinear", "feline", "footprint", "blocks", "area"]),
    ] {
        let sandbox = Sandbox::new();
        // Looking down far enough that every pixel is floor.
        let view = format!(
            "--scene floor --yaw 20 --pitch -50 --roll 25 --texture grid --size 96x54 --pixel-filter {filter}"
        );
        let truth = sandbox.render(&format!("{view} --mode reference"));
        let decibels =
            modes.map(|mode| psnr(&sandbox.render(&format!("{view} --mode {mode}")), &truth));
        assert!(decibels.is_sorted(), "{filter}: {decibels:?}");
    }
}

/// The view is not among those that `docs/fit.py` fits on. Each floor is the mean of
/// `docs/benchmarks.md` less a margin, since a frame this small has larger footprints: 3 dB for
/// `footprint`, and 6 dB for the filters that are near the reference's own noise.
#[test]
fn our_filters_and_ewa_keep_their_quality() {
    let view = "--scene floor --yaw -50 --pitch -32 --roll 12 --texture grid --size 96x54";
    let sandbox = Sandbox::new();
    let mut too_low = Vec::new();
    for (filter, floors) in [
        ("box", &[("footprint", 43.0), ("blocks", 47.5), ("area", 49.0)][..]),
        ("gaussian", &[("footprint", 41.0), ("blocks", 43.0), ("area", 46.0), ("ewa", 45.5)]),
    ] {
        let render =
            |mode| sandbox.render(&format!("{view} --pixel-filter {filter} --mode {mode}"));
        let truth = render("reference");
        for &(mode, floor) in floors {
            let decibels = psnr(&render(mode), &truth);
            if decibels < floor {
                too_low.push(format!("{mode}, {filter}: {decibels:.1} dB is below {floor}"));
            }
        }
    }
    assert!(too_low.is_empty(), "{too_low:#?}");
}

#[test]
fn reads_are_counted_by_the_running_shader() {
    // Px = 10 and Py = 2.5 texels: four trilinear probes, and seven for Feline.
    let view = "--scene flat --texture grid --size 64x64 --uv 1.25,0,0,0,0.3125,0 --samples 32";
    let rows = compare(&format!(
        "{view} --modes 1,2,3,4,5,solution-8,ext,d3d,feline,ripmap,reference,driver-8"
    ));
    let expected = [1.0, 4.0, 4.0, 8.0, 16.0, 32.0, 32.0, 32.0, 56.0, 16.0, 128.0].map(Value::from);
    assert_eq!(
        rows.iter().map(|row| row["reads"].clone()).collect::<Vec<_>>(),
        [&expected[..], &[Value::Null]].concat()
    );
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn the_budget_scales_the_reads_and_the_quality() {
    for filter in ["box", "gaussian"] {
        let view = format!(
            "--scene floor --yaw 20 --roll 25 --texture bricks --size 160x90 --samples 256 --pixel-filter {filter}"
        );
        let budgets = [0.25, 0.5, 1.0, 1.05, 2.0, 4.0];
        let rows = budgets.map(|budget| {
            compare(&format!("{view} --modes footprint --budget {budget}"))[0].clone()
        });
        for (row, budget) in rows.iter().zip(budgets) {
            let share = number(&row["reads"]) / number(&rows[2]["reads"]) / budget;
            assert!((0.75..1.33).contains(&share), "{filter} at {budget}: {share}");
        }
        let mut decibels = rows.map(|row| number(&row[format!("psnr_{filter}")]));
        if filter == "gaussian" {
            // At 1 and 1.05 two methods take nearly the same fetches, and either may lead on one view.
            decibels[2..4].sort_by(f64::total_cmp);
        }
        assert!(decibels.is_sorted(), "{filter}: {decibels:?}");
    }
}

#[test]
fn the_gpus_clock_times_many_draws() {
    let run =
        Sandbox::new().run("bench --size 16x9 --frames 2 --modes 1 --clock gpu --format json");
    let report = json(&run.success());
    assert!(report["clock"] == "gpu" && number(&report["modes"][0]["median_ms"]) > 0.0, "{report}");
    assert!(number(&report["modes"][0]["draws"]) >= 1.0);
}

#[test]
fn compare_prints_csv_shows_progress_and_writes_sheets() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("compare --size 160x90 --samples 16 --modes 1,ewa --format csv --out sheets")
        .success();
    let first_cells: Vec<_> =
        stdout(&run).lines().map(|line| line.split(',').next().unwrap().to_owned()).collect();
    assert_eq!(first_cells, ["mode", "nearest", "ewa"]);
    assert!(stderr(&run).contains("gaussian reference"));
    // The reference and two modes at 360 pixels each, and two error maps.
    assert!(sandbox.image("sheets/crops.png").width() > 3 * 360);
    assert!(sandbox.image("sheets/errors.png").width() > 2 * 160);
}

#[test]
fn a_range_of_modes_is_each_of_them() {
    let sandbox = Sandbox::new();
    let bench = |modes: &str| {
        sandbox.run(&format!("bench --size 8x8 --frames 1 --format csv --modes {modes}"))
    };
    let table = stdout(&bench("2-4,1,driver-8").success());
    let names: Vec<&str> =
        table.lines().skip(1).filter_map(|line| line.split(',').next()).collect();
    assert_eq!(names, ["bilinear", "bilinear-mipmap", "trilinear", "nearest", "driver-aniso16"]);
    for range in ["0-3", "5-9", "4-2"] {
        assert_refused(bench(range), "a range runs upward within 1-8");
    }
}

#[test]
fn bench_gives_ratios_to_the_driver() {
    let report = json(
        &Sandbox::new()
            .run("bench --size 64x36 --frames 3 --modes 1,footprint --format json")
            .success(),
    );
    let rows = report["modes"].as_array().unwrap();
    assert_eq!(
        rows.iter().map(|row| &row["mode"]).collect::<Vec<_>>(),
        ["nearest", "footprint", "driver-aniso16"]
    );
    for row in rows {
        let ratio = number(&row["median_ms"]) / number(&rows[2]["median_ms"]);
        assert!((number(&row["ratio"]) - ratio).abs() < 1e-9);
    }
    assert_eq!(report["specialised"], report["software"]);
    assert_eq!(report["clock"], if report["software"] == true { "wall" } else { "gpu" });
    assert_eq!(report["mips"][0]["size"], "640x360");
}
