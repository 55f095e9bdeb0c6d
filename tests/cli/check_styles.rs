//! `check` on right answers that are written in awkward ways. None may lose a mark to the checker's
//! own edits, on either driver.

use fastrand::Rng;
use serde_json::Value;

use crate::common::{FRAGMENT, Sandbox, edited};
use crate::disguises;
use crate::support::{STUDENT, codes, is_exhaustive};

/// Pairs of the text to find and the text to put there, and the warning that the result should get.
type Style = (&'static [(&'static str, &'static str)], Option<&'static str>);

const MAIN: &str = "void main() {";
const SUM: &str = "vec4 sum = vec4(0.0);";
const OUTPUT: &str = "out vec4 color;";

/// What drivers treat differently.
#[rustfmt::skip]
const DRIVER_SENSITIVE: [Style; 12] = [
    (&[(SUM, "vec4 sum;")], Some("unassigned")),
    (&[("length(dFdx(uv) * scale)", "sqrt(pow(dFdx(uv).x * scale.x, 2.0) + pow(dFdx(uv).y * scale.y, 2.0))")], Some("negative-base")),
    (&[("centre = mod(centre, extent);", ";"), ("clamp(centre, vec2(0.5), extent - 0.5)", "centre")], Some("no-wrap")),
    (&[("#version 330", "#version 450")], None),
    (&[(OUTPUT, "out vec4 unused; out vec4 color;")], None),
    (&[("vec2(max(ivec2(size) >> n, 1));", "vec2(0.0); }\nvec2 halved(vec2 size, int n) { while (n-- > 0) size = max(floor(size / 2.0), 1.0); return size;"),
       ("levelSize(size, n)", "halved(size, n)")], None),
    (&[(SUM, "vec4 parts[2]; vec4 sum = parts[1];")], Some("unassigned")),
    (&[(MAIN, "vec4 total; void main() {"), ("color = trilinear(texCoords, size)", "color = total + trilinear(texCoords, size)")], Some("unassigned")),
    (&[("0.0, float(lastLevel))", "0.0, 100.0)")], Some("past-last-level")),
    (&[("longSide", "sample"), ("#version 330", "#version 410")], Some("not-portable")),
    (&[("in vec2 texCoords;", "varying vec2 texCoords;")], Some("not-portable")),
    (&[(OUTPUT, "#define color gl_FragData[0]")], Some("not-portable")),
];

fn in_styles(styles: &[Style]) -> String {
    let edits = styles.iter().flat_map(|(edits, _)| *edits);
    edits.fold(FRAGMENT.to_owned(), |text, (from, to)| edited(&text, from, to))
}

#[track_caller]
fn assert_passes(mark: &Value, styles: &[Style]) {
    assert_eq!(mark["score"], 100.0, "{styles:?}: {mark}");
    for warning in styles.iter().filter_map(|(_, warning)| *warning) {
        assert!((1..=8).any(|mode| codes(mark, mode).contains(&warning)), "no {warning}: {mark}");
    }
}

fn assert_each_passes(sandbox: &Sandbox) {
    for (index, style) in DRIVER_SENSITIVE.chunks(1).enumerate() {
        sandbox.write(&format!("class/{index:02}/fragment.glsl"), in_styles(style));
    }
    let marks = sandbox.rows("class --timeout 120");
    assert_eq!(marks.len(), DRIVER_SENSITIVE.len());
    for (mark, style) in marks.iter().zip(DRIVER_SENSITIVE.chunks(1)) {
        assert_passes(mark, style);
    }
}

#[test]
fn what_some_driver_accepts_is_marked() {
    assert_each_passes(&Sandbox::new());
}

/// A second driver, which clamps a fetch outside the texture and has only GLSL 3.30.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn softpipe_marks_it_alike() {
    let sandbox = Sandbox::on_softpipe();
    for styles in DRIVER_SENSITIVE.chunks(6) {
        sandbox.write("s.glsl", in_styles(styles));
        assert_passes(&sandbox.rows("s.glsl --timeout 120")[0], styles);
    }
    assert_each_passes(&sandbox);
}

#[test]
fn a_right_answer_keeps_its_marks_under_every_disguise_at_once() {
    let sandbox = Sandbox::new();
    let count = if is_exhaustive() { 48 } else { 4 };
    for seed in 0..count {
        let answer = [FRAGMENT, STUDENT][seed % 2];
        let answer = &answer[answer.find("#version").unwrap()..];
        sandbox.write(
            &format!("class/{seed:02}/fragment.glsl"),
            disguises::all(answer, &mut Rng::with_seed(seed as u64)),
        );
    }
    let marks = sandbox.rows("class");
    assert_eq!(marks.len(), count);
    for mark in marks {
        assert_eq!(mark["score"], 100.0, "{} {}", mark["name"], mark["message"]);
    }
}

#[test]
fn a_banned_call_in_a_helper_is_charged_once() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.glsl",
        edited(
            FRAGMENT,
            "return mix(below, above, t.y);",
            "return textureLod(texSlot, uv, float(n));",
        ),
    );
    let mark = &sandbox.rows("s.glsl")[0];
    assert_eq!([&mark["score"], &mark["follow_through_score"]], [15.0, 85.0]);
}

#[test]
fn dx_by_the_width_and_dy_by_the_height_fails_every_mode_with_levels() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.glsl",
        edited(
            &edited(FRAGMENT, "dFdx(uv) * scale", "dFdx(uv) * size.x"),
            "dFdy(uv) * scale",
            "dFdy(uv) * size.y",
        ),
    );
    let mark = &sandbox.rows("s.glsl")[0];
    assert_eq!([&mark["score"], &mark["follow_through_score"]], [30.0, 80.0]);
}
