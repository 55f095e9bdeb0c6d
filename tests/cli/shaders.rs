//! Other people's shaders, as editors save them, in `--shaders` and in `check`.

use encoding_rs::GBK;

use crate::common::{FRAGMENT, Sandbox, VERTEX, edited, share_within};
use crate::support::{STUDENT, assert_refused, json};

const VIEW: &str = "--size 96x54 --mode 8";

/// The same text in each way that it gets saved, three lines lower. In GBK, 誠 ends in the byte
/// of a backslash.
fn as_saved(shader: &str) -> Vec<Vec<u8>> {
    let text = format!(
        "// 纹理过滤；作业\n/* 学号 */\n\n{}",
        edited(shader, "\nvoid main", "// 誠\nvoid main")
    );
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{crlf}").encode_utf16().flat_map(bytes).collect()
    };
    vec![
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        GBK.encode(&crlf).0.into_owned(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ]
}

fn line_of(shader: &str, text: &str) -> usize {
    shader.lines().position(|line| line.contains(text)).unwrap() + 1
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn every_encoding_draws_the_clean_files_picture_and_earns_its_marks() {
    let sandbox = Sandbox::new();
    sandbox.write("clean.glsl", STUDENT);
    let clean = sandbox.render(&format!("{VIEW} --shaders clean.glsl"));
    for (i, (fragment, vertex)) in as_saved(STUDENT).into_iter().zip(as_saved(VERTEX)).enumerate() {
        sandbox.write(&format!("class/{i}/Fragment.GLSL"), fragment);
        sandbox.write(&format!("class/{i}/vertex.glsl"), vertex);
        assert!(sandbox.render(&format!("{VIEW} --shaders class/{i}")) == clean, "encoding {i}");
    }
    sandbox.run("check class").success();
}

#[test]
fn a_version_410_solution_draws_the_courses_picture() {
    let sandbox = Sandbox::new();
    sandbox.write("project/glsl/fragment.glsl", STUDENT);
    let view = "--scene floor --roll 20 --texture bricks --size 320x180 --mode 8";
    let ours = sandbox.render(&format!("{view} --formulas course"));
    // It asks `textureSize` for levels that differ from pixel to pixel. Only where the ratio is
    // within rounding of a whole number may it take another number of probes than ours.
    let theirs = sandbox.render(&format!("{view} --shaders project"));
    assert!(share_within(&theirs, &ours, 1) > 0.998);
}

#[test]
fn errors_give_the_true_line_in_every_encoding() {
    let sandbox = Sandbox::new();
    let broken =
        edited(&edited(STUDENT, "vec4(c, 1)", "vec4(colour, 1)"), "// arithmetic", "#line 500 //");
    for bytes in as_saved(&broken) {
        sandbox.write("s.glsl", bytes);
        let place = format!("s.glsl:{}: ", line_of(&broken, "colour") + 3);
        assert_refused(sandbox.run("render --shaders s.glsl --out x.png"), &place);
    }
}

#[test]
fn full_width_punctuation_is_named_with_line_and_column() {
    let sandbox = Sandbox::new();
    let line = line_of(STUDENT, "out vec4 color;");
    for (typed, message) in [
        (
            "out vec4 color；",
            format!(":{line}:15: full-width '；' (U+FF1B) is not GLSL; type ';' instead"),
        ),
        ("out\u{3000}vec4 color;", format!(":{line}:4: full-width space (U+3000)")),
    ] {
        sandbox.write("s.glsl", GBK.encode(&edited(STUDENT, "out vec4 color;", typed)).0);
        assert_refused(sandbox.run("render --shaders s.glsl --out x.png"), &message);
        let mark = &json(&sandbox.run("check s.glsl --format json").code(1))["submissions"][0];
        assert!(mark["message"].as_str().unwrap().contains(&message), "{mark}");
    }
    sandbox.write("s.glsl", format!("{STUDENT}#if 0\n这里不编译；\n#endif\n"));
    sandbox.run("render --size 8x8 --shaders s.glsl --out x.png").success();
}

/// Mesa's own preprocessor would take all memory, so no stage may reach it.
#[test]
fn macros_that_double_are_refused_at_their_line_and_get_no_mark() {
    let sandbox = Sandbox::new();
    let doubling: String = (1..=40).map(|n| format!("#define M{n} M{0} * M{0}\n", n - 1)).collect();
    let bomb = format!("#version 330\n{doubling}float x = M40;");
    sandbox.write("a/fragment.glsl", &bomb);
    sandbox.write("b/fragment.glsl", "#version 330\n#oops");
    sandbox.write("b/vertex.glsl", format!("{bomb} gl_Position"));
    for (folder, place) in [("a", "fragment.glsl:42: "), ("b", "vertex.glsl:42: ")] {
        let cause = format!("{place}here the macros expand past the limit");
        assert_refused(sandbox.run(&format!("render --shaders {folder} --out x.png")), &cause);
        let mark = &sandbox.rows(folder)[0];
        assert!(mark["marked"] == false && mark["message"].as_str().unwrap().contains(&cause));
    }
}

#[test]
fn a_checkouts_shaders_are_read_from_disk() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "glsl/fragment.glsl",
        edited(FRAGMENT, "color = nearest(texCoords, size)", "color = vec4(1, 0, 0, 1)"),
    );
    sandbox.write("Cargo.toml", "[package]\nname = \"texfilter\"\n");
    assert_eq!(sandbox.render("--scene flat --size 1x1").get_pixel(0, 0).0, [255, 0, 0]);
    // A further filter follows common.glsl, yet its errors count its own lines.
    sandbox.write("glsl/filters/ewa.glsl", "\nvec4 filtered(vec2 uv) { return oops; }");
    assert_refused(sandbox.run("render --mode ewa --out x.png"), "ewa.glsl:2: ");
}

#[test]
fn a_students_folder_called_glsl_is_no_checkout() {
    let sandbox = Sandbox::new();
    let pictures =
        || ["4", "ewa"].map(|mode| sandbox.render(&format!("--size 32x18 --mode {mode}")));
    let usual = pictures();
    sandbox.run("new glsl").success();
    sandbox.write("Cargo.toml", "[package]\nname = \"homework\"\n");
    assert!(pictures() == usual);
}

#[test]
fn what_is_no_fragment_shader_is_refused() {
    let sandbox = Sandbox::new();
    for (bytes, cause) in [
        (b"".to_vec(), "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and so on, and so on".to_vec(), "not a text file"),
        (VERTEX.into(), "is a vertex shader"),
        (edited(STUDENT, "#version 410", "").into(), "no #version"),
        (vec![b' '; 5 << 20], "the limit is 4 MiB"),
    ] {
        sandbox.write("s.glsl", bytes);
        assert_refused(sandbox.run("render --shaders s.glsl --out x.png"), cause);
    }
    sandbox.write("notes/a.txt", "");
    assert_refused(sandbox.run("render --shaders notes --out x.png"), "no fragment.glsl");
    assert_refused(sandbox.run("render --shaders gone.glsl --out x.png"), "no such file");
}

#[test]
fn a_checkouts_glsl_folder_is_one_piece_of_work() {
    let sandbox = Sandbox::new();
    sandbox.write("glsl/fragment.glsl", edited(FRAGMENT, "sum / N", "sum"));
    sandbox.write("glsl/vertex.glsl", VERTEX);
    sandbox.write("glsl/filters/common.glsl", include_str!("../../glsl/filters/common.glsl"));
    sandbox.write("glsl/filters/ewa.glsl", include_str!("../../glsl/filters/ewa.glsl"));
    sandbox.write("glsl/check/careless.glsl", include_str!("../../glsl/check/careless.glsl"));
    assert_eq!(crate::support::summary(&sandbox.rows("glsl")), ["glsl checked 70.0"]);
    sandbox.run("render --shaders glsl --size 8x8 --out x.png").success().stderr("");
}
