//! What a student hands in: the files of `compare --out`, and the notes on the course's formulas.

use std::fs;

use crate::common::{FRAGMENT, Sandbox, VERTEX, crop, edited};
use crate::docs::between;
use crate::support::{FROM_STARTER, assert_in_order, assert_refused, stderr, stdout};

#[test]
fn one_command_writes_the_pictures_and_the_table_of_a_write_up() {
    let sandbox = Sandbox::new();
    let command = "compare --shaders mine --modes 1-8 --out report";
    assert!(stdout(&sandbox.run("new mine")).contains(command));
    sandbox.write("mine/vertex.glsl", VERTEX);
    sandbox.write("mine/fragment.glsl", FROM_STARTER);
    let run = sandbox.run(&format!("{command} --size 240x135 --samples 16 --lang zh")).success();

    let page = sandbox.read("report/table.md");
    let rows: Vec<Vec<&str>> = page
        .lines()
        .filter(|line| line.starts_with('|'))
        .map(|line| line.split('|').map(str::trim).skip(1).take(5).collect())
        .collect();
    assert_eq!((rows.len(), rows[0][0]), (2 + 8, "模式"));
    // 640 × 360 texels of 8 bytes are 1.76 MiB, and the chain adds a third.
    assert_eq!(rows[2][..3], ["1 最近邻（nearest）", "1.0", "1.76"]);
    assert_eq!(rows[5][..3], ["4 三线性（trilinear）", "8.0", "2.34"]);
    assert!(rows[2..].iter().flat_map(|row| &row[3..]).all(|cell| cell.parse::<f64>().is_ok()));
    assert_in_order(&page, &["aniso16", "quad", "渲染器", "RGBA16", "课程的纹素中心", "较长的边"]);
    assert!(!page.contains('✗') && !page.contains("得分"), "{page}");
    assert_in_order(&stdout(&run), &["课程的纹素中心", "得分不变"]);

    let pictures: Vec<&str> = between(&page, "](", ")").collect();
    assert_eq!(
        pictures[7..],
        ["frames/aniso16.png", "road.png", "weights.png", "crops.png", "errors.png"]
    );
    assert!(pictures.iter().all(|picture| sandbox.path("report").join(picture).exists()));

    assert_eq!(sandbox.path("report/frames").read_dir().unwrap().count(), 8);
    let frame = sandbox.image("report/frames/trilinear.png");
    let plain = sandbox.render("--shaders mine --mode 4 --size 240x135");
    let below_the_label = [0, 40, 240, 95];
    assert!(frame != plain && crop(&frame, below_the_label) == crop(&plain, below_the_label));
}

/// The cells of each mode's line in `report/table.md`.
fn table_of(sandbox: &Sandbox) -> Vec<Vec<String>> {
    let page = sandbox.read("report/table.md");
    let lines = page.lines().filter(|line| line.starts_with('|')).skip(2);
    lines
        .map(|line| line.trim_matches('|').split('|').map(|cell| cell.trim().into()).collect())
        .collect()
}

const QUICK_REPORT: &str = "compare --size 48x27 --samples 16 --out report";

#[test]
fn the_table_names_the_courses_formulas_and_has_opengls_figure_beside_them() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{QUICK_REPORT} --modes 2-4")).success();
    let opengl = table_of(&sandbox);
    assert!(opengl[0].len() == 5 && !sandbox.read("report/table.md").contains("course"));

    // OpenGL's texel centres and probes, with the course's scale and ceiling.
    let shader =
        edited(FRAGMENT, "vec2(max(size.x, size.y)) : size", "size : vec2(max(size.x, size.y))");
    sandbox.write("s.glsl", edited(&shader, "ceil(lambda + 0.5) - 1.0", "ceil(lambda)"));
    let run = sandbox.run(&format!("{QUICK_REPORT} --modes 2-4 --shaders s.glsl")).success();
    for (own, ours) in table_of(&sandbox).iter().zip(&opengl) {
        assert_eq!(own[4], ours[3]);
        assert_eq!(own[3] == ours[3], own[0] == "2 bilinear", "{own:?}");
    }
    for text in [sandbox.read("report/table.md"), stdout(&run)] {
        assert_in_order(&text, &["the longer side", "the ceiling"]);
        assert!(!text.contains("centres") && !text.contains("end to end"), "{text}");
    }
}

#[test]
fn the_table_names_each_changed_setting_and_the_one_that_a_shader_ignores() {
    let sandbox = Sandbox::new();
    sandbox.write("s.glsl", FROM_STARTER);
    let report = |options: &str| {
        let said = stderr(&sandbox.run(&format!("{QUICK_REPORT} --modes 4 {options}")).success());
        (sandbox.read("report/table.md"), said)
    };
    assert!(!report("").0.contains("--lod-bias"));
    let (page, said) = report("--lod-bias 2 --max-anisotropy 1 --mip-filter lanczos");
    for option in ["`--lod-bias 2`", "`--max-anisotropy 1`", "`--mip-filter lanczos`"] {
        assert!(page.contains(option) && !said.contains("warning"), "{page}");
    }
    let (page, said) = report("--lod-bias 2 --shaders s.glsl");
    assert!(page.contains("lodBias") && said.contains("lodBias"), "{page}{said}");
}

/// Writing to this device fails as it does on a full disk.
#[cfg(target_os = "linux")]
#[test]
fn a_report_that_cannot_be_finished_replaces_no_file() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{QUICK_REPORT} --modes 1")).success();
    let files = || {
        ["table.md", "frames/nearest.png", "crops.png"]
            .map(|name| fs::read(sandbox.path("report").join(name)).unwrap())
    };
    let before = files();
    fs::remove_file(sandbox.path("report/errors.png")).unwrap();
    std::os::unix::fs::symlink("/dev/full", sandbox.path("report/errors.png")).unwrap();
    let run = sandbox.run(&format!("{QUICK_REPORT} --modes 1 --texture grid")).code(2);
    assert!(stderr(&run).contains("errors.png") && files() == before, "{}", stderr(&run));
}

#[test]
fn a_mode_that_fails_is_crossed_in_the_table_and_named_in_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("s.glsl", edited(FRAGMENT, "ceil(lambda + 0.5) - 1.0", "floor(lambda)"));
    let modes = "--modes 2-4,solution-3";
    let run = sandbox.run(&format!("{QUICK_REPORT} {modes} --shaders s.glsl")).success();
    let crossed: Vec<bool> = table_of(&sandbox).iter().map(|row| row[0].contains('✗')).collect();
    assert_eq!(crossed, [false, true, false, false]);
    assert!(stderr(&run).contains("filters: 3; `texfilter check s.glsl`"), "{}", stderr(&run));
}

#[test]
fn a_second_report_keeps_an_edited_table_and_names_the_old_frames() {
    let sandbox = Sandbox::new();
    let report = |modes: &str| sandbox.run(&format!("{QUICK_REPORT} --modes {modes}"));
    report("1,2").success();
    let said = stderr(&report("1").success());
    assert!(said.contains("left from another run") && said.contains(": bilinear.png\n"), "{said}");
    assert!(!sandbox.path("report/table-001.md").exists());

    sandbox.write(
        "report/table.md",
        format!("\u{feff}{}", sandbox.read("report/table.md").replace('\n', "\r\n")),
    );
    report("1").success();
    assert!(!sandbox.path("report/table-001.md").exists());

    // Text may be added above the checksum or below it, and an older table has none.
    let page = sandbox.read("report/table.md");
    let edits = [format!("# Lab 1\n{page}"), format!("{page}My findings.\n"), "| Mode |\n".into()];
    for (number, edit) in (1..).zip(edits) {
        sandbox.write("report/table.md", &edit);
        let kept = format!("table-00{number}.md");
        assert!(stderr(&report("1").success()).contains(&kept));
        assert_eq!(sandbox.read(&format!("report/{kept}")), edit);
    }

    fs::create_dir(sandbox.path("report/frames/trilinear.png")).unwrap();
    let refused = report("4");
    assert!(!stderr(&refused).contains("reference"), "it has measured first");
    assert_refused(refused, "trilinear.png: it is a folder");
}

#[test]
fn the_courses_centres_are_explained_where_they_meet_the_truth_and_only_there() {
    let sandbox = Sandbox::new();
    // The two edits that the sentence names.
    let moved = edited(FROM_STARTER, "round(uv * size)", "floor(uv * size)");
    let moved = edited(
        &moved,
        "vec2(textureSize(texSlot, n));\n    int i",
        "vec2(textureSize(texSlot, n)) - 0.5;\n    int i",
    );
    sandbox.write("moved.glsl", moved);
    sandbox.write("course.glsl", FROM_STARTER);
    for (options, is_explained) in [
        ("--shaders course.glsl --mode 1 --view error", true),
        ("--shaders course.glsl --mode 3 --split reference", true),
        ("--formulas course --mode 8 --view error", true),
        ("--shaders course.glsl --mode 3", false),
        ("--shaders course.glsl --mode ewa --view error", false),
        ("--shaders moved.glsl --formulas course --mode 1 --split 3 --view error", false),
    ] {
        let run = sandbox.run(&format!("render --size 32x18 --samples 16 --out x.png {options}"));
        let said = stderr(&run.success());
        assert_eq!(said.contains("texel centres"), is_explained, "{options}");
        // The advice is for the author of a shader.
        assert_eq!(
            said.contains("floor("),
            is_explained && options.contains("--shaders"),
            "{said}"
        );
    }
    let mark = &sandbox.rows("moved.glsl")[0];
    assert!(mark["score"] == 100.0 && mark["modes"][3]["conventions"][0] == "gl-centres");
}
