//! `check` on many edits of right shaders: the legal ones pass, the others fail by name.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::{FRAGMENT, Sandbox, VERTEX, edited};
use crate::docs::between;
#[cfg(target_os = "linux")]
use crate::effort::Effort;
use crate::support::{FROM_STARTER, SLIPS, STUDENT, codes, failing_modes, is_exhaustive, sampled};
use crate::verdicts::*;

/// Checks all the edits as one class. In the full run, softpipe must give the same marks.
fn marks(source: &str, class: &[Edits], options: &str) -> Vec<Value> {
    let marks = marks_in(&Sandbox::new(), source, class, options);
    #[cfg(target_os = "linux")]
    if Effort::asked() == Effort::Full {
        assert_same_on_softpipe(source, class, options, &marks);
    }
    marks
}

#[cfg(target_os = "linux")]
fn assert_same_on_softpipe(source: &str, class: &[Edits], options: &str, marks: &[Value]) {
    let verdict = |mark: &Value| (failing_modes(mark), mark["follow_through_score"].clone());
    for (i, other) in marks_in(&Sandbox::on_softpipe(), source, class, options).iter().enumerate() {
        assert_eq!(verdict(other), verdict(&marks[i]), "softpipe on {:?}: {other}", class[i]);
    }
}

/// A quick run tries only the first row.
fn first_or_all<T>(rows: &[T]) -> &[T] {
    if is_exhaustive() { rows } else { &rows[..1] }
}

fn with_edits(source: &str, edits: Edits) -> String {
    edits.iter().fold(source.to_owned(), |text, (from, to)| edited(&text, from, to))
}

fn marks_in(sandbox: &Sandbox, source: &str, class: &[Edits], options: &str) -> Vec<Value> {
    for (i, edits) in class.iter().enumerate() {
        sandbox.write(&format!("class/{i:03}/fragment.glsl"), with_edits(source, edits));
    }
    let marks = sandbox.rows(&format!("class {options}"));
    assert_eq!(marks.len(), class.len());
    marks
}

fn assert_all_pass(source: &str, rows: &[Passing]) {
    let rows = &sampled(rows, |row| row.2.last().map(|code| code.to_string()));
    let marks = marks(source, &rows.iter().map(|row| row.0).collect::<Vec<_>>(), "");
    let mut wrong = Vec::new();
    for (mark, (edits, formulas, warnings)) in marks.iter().zip(rows) {
        // Whether a driver has the version matters only to a row that is about that.
        let mut warned = codes(mark, 8);
        warned.retain(|code| *code != "version" || warnings.contains(code));
        if mark["score"] != 100.0 || mark["formulas"] != *formulas || warned != *warnings {
            let all: Vec<_> = (1..=8).map(|mode| codes(mark, mode)).collect();
            wrong.push(format!("{edits:?}: {} {} {all:?}", mark["message"], mark["formulas"]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn assert_all_fail(source: &str, rows: &[Failing]) {
    let rows = &sampled(rows, |row| Some(row.2.to_owned()));
    let marks = marks(source, &rows.iter().map(|row| row.0).collect::<Vec<_>>(), "");
    let mut wrong = Vec::new();
    for (mark, (edits, modes, code)) in marks.iter().zip(rows) {
        if failing_modes(mark) != modes.clone().collect::<Vec<_>>()
            || !codes(mark, *modes.end()).contains(code)
        {
            let all: Vec<_> = (1..=8).map(|mode| codes(mark, mode)).collect();
            wrong.push(format!(
                "{edits:?}: wanted {code} in {modes:?}, got {} {all:?}",
                mark["message"]
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn legal_choices_pass() {
    assert_all_pass(FRAGMENT, LEGAL_CHOICES);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn what_shows_only_in_a_corner_is_a_warning() {
    assert_all_pass(FRAGMENT, WARNINGS);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
#[rustfmt::skip]
fn the_method_is_reported() {
    let rows: [(Edits, &[&str]); 5] = [
        (&[], &["gl-centres", "gl-scale", "gl-spacing"]),
        (&[COURSE, (PROBE_LEVEL, "log2(Pmax / min(Pmax / Pmin, limit))")], &["course-centres", "course-scale", "level-from-ratio", "course-spacing"]),
        (&[(CEIL, "floor(ratio(Pmax, Pmin))"), (OFFSET, "(i - 0.5) / N - 0.5")], &["gl-centres", "gl-scale", "count-rounded-down", "other-spacing"]),
        (&[(CEIL, "round(Pmax / Pmin)")], &["gl-centres", "gl-scale", "count-rounded-to-nearest", "gl-spacing"]),
        (&[("    float limit =", "    vec2 X = dx * size, Y = dy * size; float a = 0.5 * atan(2.0 * dot(X, Y), dot(X, X) - dot(Y, Y) + 1e-9);
            longSide = cos(a) * dx + sin(a) * dy; Pmax = length(longSide * size); Pmin = length(cos(a) * Y - sin(a) * X);
            float limit =")], &["gl-centres", "gl-scale", "ellipse-axes", "gl-spacing"]),
    ];
    for (mark, (_, method)) in marks(FRAGMENT, &rows.map(|row| row.0), "").iter().zip(rows) {
        assert_eq!(mark["modes"][7]["conventions"], Value::from(method));
    }
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn mistakes_in_colours_texels_and_weights_fail() {
    assert_all_fail(FRAGMENT, IN_COLORS_AND_TEXELS);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn mistakes_in_levels_fail() {
    assert_all_fail(FRAGMENT, IN_LEVELS);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn mistakes_in_probes_fail() {
    assert_all_fail(FRAGMENT, IN_PROBES);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
#[rustfmt::skip]
fn another_style_is_marked_alike() {
    assert_all_pass(STUDENT, &[
        (&[], "course", &[]),
        (&[("int(floor(p.x)), y = int(floor(p.y))", "int(p.x), y = int(p.y)")], "course", &["truncation"]),
    ]);
    assert_all_fail(STUDENT, &[
        (&[("a = p.x - x, b = p.y - y", "a = uv.x - x, b = uv.y - y")], 2..=8, "weights-units"),
        (&[("c = bilinear(texCoords, size, 0)", "c = 0.9 * bilinear(texCoords, size, 0)")], 2..=2, "weights-sum"),
        (&[("k / float(N - 1)", "k / (N - 1)")], 6..=8, "probes-integer-division"),
        (&[("k / float(N - 1)", "k / N")], 5..=8, "probes-integer-division"),
        (&[("uv + major *", "uv + major * size *")], 5..=8, "probes-units"),
        (&[("k < N;", "k <= N;")], 5..=8, "probes-average"),
        (&[("size, 8)", "size, 6)")], 7..=7, "probes-too-few"),
    ]);
}

#[test]
fn each_of_the_originals_slips_is_charged_once() {
    const LEVEL: (&str, &str) = ("Pmax / N; ", "max(log2(Pmax / N * max(size.x, size.y)), 0.0); ");
    let [both, weights] = &marks(SLIPS, &[&[], &[LEVEL]], "")[..] else { panic!() };
    let scores = |mark: &Value| [mark["score"].clone(), mark["follow_through_score"].clone()];
    assert_eq!(scores(both), [15.0, 55.0]);
    assert_eq!(scores(weights), [15.0, 85.0]);
    assert_eq!(codes(both, 1), ["no-wrap"]);
    assert_eq!(codes(both, 8), ["weights-units", "level-missing"]);
    let inherited: Vec<_> = (0..8).map(|i| both["modes"][i]["inherited"] == true).collect();
    assert_eq!(inherited, [false, false, true, true, false, false, false, false]);
    assert!(
        both["modes"][2]["findings"][0]["message"]
            .as_str()
            .unwrap()
            .contains("inherited from mode 2")
    );
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_mistake_in_reading_is_not_taken_for_one_in_the_probes() {
    const BASE_SIZE: (&str, &str) = (POSITION, "uv * size - 0.5;");
    let unclamped: Edits = &[BASE_SIZE, (LAST_LEVEL, "-99.0, float(lastLevel))")];
    let wrong_corner: Edits = &[("ij + vec2(1, 1)", "ij + vec2(1, 0)")];
    let marks = marks(FRAGMENT, &[&[BASE_SIZE], unclamped, wrong_corner], "");
    let scores: Vec<_> = marks.iter().map(|mark| mark["follow_through_score"].clone()).collect();
    assert_eq!(scores, [80.0, 80.0, 85.0]);
    assert_eq!(codes(&marks[1], 3), ["level-position", "reads-outside"]);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn probes_inherit_a_wrong_blend_from_a_mode_4_whose_level_is_wrong_too() {
    const TOO_COARSE: (&str, &str) = (ISOTROPIC, "log2(2.0 * max(P.x, P.y))");
    let reversed: Edits = &[TOO_COARSE, (BLEND, "coarse, 1.0 - fract(lambda)")];
    let constant: Edits = &[TOO_COARSE, (BLEND, "coarse, 0.5")];
    let whole_level: Edits = &[TOO_COARSE, (BLEND, "coarse, lambda")];
    // Modes 3 and 4 are each charged their 20 points, and modes 5–8 nothing.
    for mark in marks(FRAGMENT, &[reversed, constant, whole_level], "") {
        assert_eq!([&mark["score"], &mark["follow_through_score"]], [30.0, 60.0], "{mark}");
    }
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_level_that_never_changes_or_is_the_drivers_is_one_mistake() {
    let constant: Edits = &[(LOG, "99.0")];
    let queried: Edits = &[
        ("#version 330 core", "#version 330 core\n#extension GL_ARB_texture_query_lod : enable"),
        (ISOTROPIC, "textureQueryLOD(texSlot, uv).y"),
    ];
    let marks = marks(FRAGMENT, &[constant, queried], "");
    for (mark, (score, code)) in
        marks.iter().zip([(30.0, "level-constant"), (60.0, "builtin-sampler")])
    {
        assert_eq!([&mark["score"], &mark["follow_through_score"]], [score, 80.0], "{mark}");
        assert_eq!(codes(mark, 4), [code]);
    }
}

/// Each row: an edit, a mode, what its first finding must say, and what would be false of that shader.
#[test]
#[ignore = "is slow; .ci/run runs it"]
#[rustfmt::skip]
fn a_hint_is_given_only_where_it_is_true() {
    let rows: [(Edits, usize, &str, &str); 9] = [
        (&[("ij + vec2(1, 0)", "ij + vec2(1, 1)")], 2, "(i + 1, j + 1) twice, and (i + 1, j) never", "fract"),
        (&[(LOG, "0.5 * lambda")], 3, "one square root too many", "log2"),
        (&[(POSITION, "uv * size - 0.5;")], 3, "size of level 0", "size - 1"),
        (&[(POSITION, "uv * extent - 0.5 - float(n);")], 3, "from the right place", "size"),
        (&[(POSITION, "uv * size / float(n + 1) - 0.5;")], 3, "size of level n", "size of level 0"),
        (&[(OFFSET, "-0.5")], 7, "does not move on", "in float"),
        (&[("mix(below, above, t.y)", "below - t.y * (above - below)")], 2, "extrapolates", "must be"),
        (&[("sum / N", "0.9 * sum / N")], 8, "add up to 0.90", "mean"),
        (&[(PROBE_LEVEL, "log2(2.0 * Pmax / N)")], 5, "off by one", "Pmax"),
    ];
    for (mark, (_, mode, said, unsaid)) in marks(FRAGMENT, &rows.map(|row| row.0), "").iter().zip(rows) {
        let finding = mark["modes"][mode - 1]["findings"][0]["brief"].as_str().unwrap();
        assert!(finding.contains(said) && !finding.contains(unsaid), "{finding}");
    }
}

/// Each row: a beginner's slips, both scores, and the findings that are some mode's own.
#[test]
#[ignore = "is slow; .ci/run runs it"]
#[rustfmt::skip]
fn a_beginners_slip_is_named_and_charged_once() {
    const OWN_LEVEL: &str = "clamp(M + log2(longer), 0.0, floor(M))";
    let rows: [(Edits, [f64; 2], &[&str]); 7] = [
        (&[(OWN_LEVEL, "min(M, M + log2(longer))")], [60.0, 80.0], &["reads-outside"]),
        (&[("extent)), n);", "extent)), 0);")], [30.0, 80.0], &["fetch-from-base"]),
        (&[("(1 - f) * bilinear", "(ceil(level) - level) * bilinear")], [50.0, 80.0], &["blend-vanishes"]),
        (&[("floor(p.x)", "round(p.x)"), ("floor(p.y)", "round(p.y)")], [15.0, 85.0], &["corner-rounded"]),
        (&[("d * k / (N - 1)", "d * k / (min(Pmax / Pmin, lambda_max) - 1)")], [70.0, 70.0], &["probes-off-centre", "probes-spread"]),
        (&[("log2(longer)", "log2(longer * size.x)")], [30.0, 80.0], &["level-m-added"]),
        (&[("log2(longer)", "log2(longer * size.x)"), ("clamp(M + log2(Pmax / N), 0.0, floor(M))", "M + log2(Pmax * size.x / N)")], [30.0, 50.0], &["level-m-added"]),
    ];
    for (mark, (edits, scores, named)) in marks(FROM_STARTER, &rows.map(|row| row.0), "").iter().zip(rows) {
        let findings = (0..8).flat_map(|mode| mark["modes"][mode]["findings"].as_array().unwrap());
        let own = findings.filter(|finding| finding["severity"] == "error" && finding["inherited_from"].is_null());
        let own: BTreeSet<&str> = own.map(|finding| finding["code"].as_str().unwrap()).collect();
        assert_eq!([&mark["score"], &mark["follow_through_score"]], scores, "{edits:?}: {mark}");
        assert!(own.iter().eq(named), "{edits:?}: {own:?}");
    }
}

/// Each row: a beginner's slip, the mode that it first shows in, what that mode's findings must say, and
/// what would be false of the shader.
#[test]
#[ignore = "is slow; .ci/run runs it"]
#[rustfmt::skip]
fn a_finding_says_what_is_right_and_where_to_look() {
    const SIXTEEN_PROBES: [(&str, &str); 3] = [("k < N", "k < 16"), ("k / (N - 1)", "k / 15.0"), ("sum / N", "sum / 16")];
    const LEVEL_OF_PMIN: Edits = &[SIXTEEN_PROBES[0], SIXTEEN_PROBES[1], SIXTEEN_PROBES[2], ("log2(Pmax / N)", "log2(Pmin)")];
    let rows: [(Edits, usize, &[&str], &str); 17] = [
        (&[("round(uv * size)", "round(uv * size.y)")], 1, &["u is multiplied by the height", "v is right", "nearest()"], "shifted"),
        (&[("round(uv * size)", "round(uv)")], 1, &["u is not multiplied by the size"], "hard-coded"),
        (&[("round(uv * size)", "ivec2(uv)")], 1, &["u is not multiplied by the size"], "cast"),
        (&[("round(uv * size)", "ivec2(uv) * size")], 1, &["before it is rounded or cast"], "not multiplied"),
        (&[("uv * vec2(textureSize(texSlot, n))", "floor(uv) * vec2(textureSize(texSlot, n))")], 2, &["before it is rounded or cast"], "not multiplied"),
        (&[("T(int(p.x), int(p.y), 0)", "T(int(p.x), int(p.x), 0)")], 1, &["u is right", "j follows u"], "shifted"),
        (&[("i + 1, j", "i - 1, j")], 2, &["i - 1, i in place of i, i + 1", "v is right", "bilinear()"], "shifted"),
        (&[("s = p.x - i", "s = p.y - j")], 2, &["right four texels", "along u follows v", "along v is right"], "level"),
        (&[(" + s * t * T(i + 1, j + 1, n)", "")], 2, &["only the weight of (i + 1, j + 1)"], "level"),
        (&[("log2(max(size.x, size.y))", "log2(size.x) + log2(size.y)")], 3, &["follows the footprint", "wrong M", "calcMipmapLevel()"], "already in texels"),
        (&[("dFdx(uv)), length(dFdy(uv))", "dFdx(uv.x)), length(dFdy(uv.x))")], 3, &["too fine", "runs along v"], "wrong M"),
        (&[("clamp(M + log2(longer), 0.0, floor(M))", "log2(longer)")], 3, &["not magnified"], "must be clamped"),
        (&[("f = level - n", "f = level")], 4, &["the weight is the level itself"], "reads level"),
        (&[("size, n + 1)", "size, n + 2)")], 4, &["of level 4 and", "of level 6", "trilinear()"], "wrong M"),
        (&[("size, n + 1)", "size, n - 1)")], 4, &["of level 3 and"], "must be clamped"),
        (&[("log2(Pmax / N)", "log2(Pmax * N)")], 5, &["anisotropic()"], "added to uv"),
        (LEVEL_OF_PMIN, 8, &["too fine", "anisotropic()"], "and so reads"),
    ];
    let rows = sampled(&rows, |_| None);
    for (mark, (edits, mode, said, unsaid)) in marks(FROM_STARTER, &rows.iter().map(|row| row.0).collect::<Vec<_>>(), "").iter().zip(rows) {
        let findings = mark["modes"][mode - 1]["findings"].to_string();
        assert!(said.iter().all(|part| findings.contains(part)) && !findings.contains(unsaid), "{edits:?}: {findings}");
    }
}

/// `trilinear` is broken in each, and the probes' own loop is right. It skips the second level where the
/// first has all the weight, so only a level with a fraction shows the mistake.
#[test]
#[rustfmt::skip]
fn a_lone_probe_that_is_handed_to_a_broken_trilinear_shares_its_mistake() {
    const WHOLE_LEVEL: (&str, &str) = ("float f = level - n;", "float f = level - n; if (f == 0.0) return bilinear(uv, size, n);");
    const REVERSED: (&str, &str) = ("    return (1 - f) * bilinear", "f = 1 - f; return (1 - f) * bilinear");
    const OWN_PROBE: [(&str, &str); 2] = [("if (N <= 1) return trilinear(uv, size);", ""), ("d * k / (N - 1)", "d * (k + 0.5) / N")];
    let rows: [(Edits, [f64; 2]); 6] = [
        (&[WHOLE_LEVEL, REVERSED], [50.0, 80.0]),
        (&[WHOLE_LEVEL, REVERSED, OWN_PROBE[0], OWN_PROBE[1]], [80.0, 80.0]),
        (&[("size, n + 1)", "size, n)")], [50.0, 80.0]),
        (&[("f * bilinear(uv, size, n + 1)", "f * bilinear(uv / 2, size, n + 1)")], [50.0, 80.0]),
        (&[("clamp(M + log2(longer), 0.0, floor(M))", "clamp(M + log2(longer), 0.0, 3.0)")], [30.0, 80.0]),
        // Where the two derivatives are equal, either gives the right level.
        (&[("longer = max(", "longer = min(")], [60.0, 80.0]),
    ];
    let rows = first_or_all(&rows);
    for (mark, (edits, scores)) in marks(FROM_STARTER, &rows.iter().map(|row| row.0).collect::<Vec<_>>(), "").iter().zip(rows) {
        assert_eq!([&mark["score"], &mark["follow_through_score"]], *scores, "{edits:?}: {mark}");
    }
}

/// Each row: one slip in code that mode 4 shares with a lower mode, and both scores.
#[test]
#[rustfmt::skip]
fn a_line_that_mode_4_shares_is_charged_once() {
    const LEVEL: &str = "clamp(M + log2(longer), 0.0, floor(M))";
    const WHOLE: (&str, &str) = (LEVEL, "int(clamp(M + log2(longer), 0.0, floor(M)))");
    const SHORTCUT: (&str, &str) = ("float f = level - n;", "float f = level - n; if (f == 0.0) return bilinear(uv, size, n);");
    const FIRST: &str = "vec4 T(";
    // Each weight goes through the student's own `weight`.
    const THROUGH_IT: [(&str, &str); 4] = [
        ("s = p.x - i", "s = weight(p.x)"), ("t = p.y - j", "t = weight(p.y)"), ("f = level - n", "f = weight(level)"), ("fract(level)", "weight(level)"),
    ];
    let [a, b, c, d] = THROUGH_IT;
    let with_weight = |function| -> Edits { vec![(FIRST, function), a, b, c, d].leak() };
    let rows: [(Edits, [f64; 2]); 12] = [
        (&[WHOLE], [30.0, 80.0]),
        (with_weight("float weight(float x) { return 1.0 - fract(x); } vec4 T("), [15.0, 85.0]),
        (&[(LEVEL, "0.0"), SHORTCUT], [30.0, 80.0]),
        (&[WHOLE, SHORTCUT], [30.0, 80.0]),
        (&[("log2(longer)", "floor(log2(longer))")], [30.0, 80.0]),
        (&[(LEVEL, "clamp(int(M) + int(log2(longer)) - 1, 0, int(M))")], [30.0, 80.0]),
        (with_weight("float weight(float x) { return 0.0; } vec4 T("), [15.0, 85.0]),
        (with_weight("float weight(float x) { return floor(x) - x; } vec4 T("), [15.0, 85.0]),
        (with_weight("float weight(float x) { return x; } vec4 T("), [15.0, 85.0]),
        (with_weight("float weight(float x) { return fract(x) * fract(x); } vec4 T("), [15.0, 85.0]),
        // These have two slips each, which no one line explains.
        (&[("int(ceil(calcMipmapLevel(uv, size)))", "int(calcMipmapLevel(uv, size))"), ("f = level - n", "f = round(level - n)")], [30.0, 60.0]),
        (&[("s = p.x - i", "s = 1 + i - p.x"), ("f = level - n", "f = 0.0")], [15.0, 65.0]),
    ];
    let rows = first_or_all(&rows);
    for (mark, (edits, scores)) in marks(FROM_STARTER, &rows.iter().map(|row| row.0).collect::<Vec<_>>(), "").iter().zip(rows) {
        let all: Vec<_> = (1..=8).map(|mode| codes(mark, mode)).collect();
        assert_eq!([&mark["score"], &mark["follow_through_score"]], *scores, "{edits:?}: {all:?}");
    }
}

/// Each row: how the number of the mode is changed, the filter that each mode then draws, and the score.
#[test]
#[rustfmt::skip]
fn a_mode_that_draws_anothers_filter_is_told_so_and_a_right_one_passes() {
    const RENAMED: (&str, &str) = ("(filteringMode ", "(mode ");
    const ONE_LEVEL: (&str, &str) = (PROBE, "bilinear(uv + probeOffset(i, N) * longSide, size, int(ceil(lambda)))");
    const UP: (&str, &str) = ("void main() {", "void main() { int mode = min(filteringMode + 1, 8);");
    let rows: [(Edits, [usize; 8], f64); 6] = [
        (&[RENAMED, UP], [2, 3, 4, 5, 6, 7, 8, 8], 7.5),
        (&[RENAMED, UP, COURSE], [2, 3, 4, 5, 6, 7, 8, 8], 7.5),
        (&[RENAMED, ONE_LEVEL, ("void main() {", "void main() { int mode = filteringMode == 4 ? 5 : filteringMode;")], [1, 2, 3, 5, 5, 6, 7, 8], 80.0),
        (&[COURSE, ONE_LEVEL, ("color = trilinear(", "color = bilinearWithMipmap(")], [1, 2, 3, 3, 5, 6, 7, 8], 80.0),
        (&[RENAMED, ("void main() {", "void main() { int mode = max(filteringMode - 1, 1);")], [1, 1, 2, 3, 4, 5, 6, 7], 15.0),
        (&[RENAMED, ("void main() {", "void main() { int mode = filteringMode == 4 ? 8 : filteringMode;")], [1, 2, 3, 8, 5, 6, 7, 8], 80.0),
    ];
    let rows = first_or_all(&rows);
    for (mark, (edits, drawn, score)) in marks(FRAGMENT, &rows.iter().map(|row| row.0).collect::<Vec<_>>(), "").iter().zip(rows) {
        assert_eq!([&mark["score"], &mark["follow_through_score"]], [*score; 2], "{edits:?}: {mark}");
        for (mode, &filter) in (1..).zip(drawn).filter(|(mode, filter)| mode != *filter) {
            let finding = &mark["modes"][mode - 1]["findings"][0];
            let says_so = finding["brief"].to_string().contains(&format!("the filter of mode {filter}"));
            assert!(says_so && finding["draws_filter_of"] == filter, "{edits:?}: {finding}");
        }
    }
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_global_that_a_local_hides_is_marked_and_named() {
    let edits: Edits = &[
        ("float M = log2(max(size.x, size.y));\n    float longer", "float longer"),
        ("0.0, floor(M));\n}", "0.0, floor(log2(max(size.x, size.y))));\n}"),
        ("vec4 T(", "float M; vec4 T("),
        ("if (N <= 1) return trilinear(uv, size);", ""),
        ("d * k / (N - 1)", "d * (k + 0.5) / N"),
    ];
    let mark = &marks(FROM_STARTER, &[edits], "")[0];
    assert_eq!([&mark["score"], &mark["follow_through_score"]], [60.0, 80.0], "{mark}");
    assert_eq!(codes(mark, 3), ["level-missing", "unassigned"]);
    assert!(mark["modes"][2]["findings"][1]["brief"].to_string().contains("another `M`"));
}

#[test]
fn a_remainder_that_only_misses_the_texel_before_the_first_does_wrap() {
    let edits: Edits = &[(REPEAT, REMAINDER), (POSITION, "fract(uv) * extent - 0.5;")];
    let mark = &marks(FRAGMENT, &[edits], "")[0];
    assert_eq!(mark["score"], 100.0);
    assert_eq!(codes(mark, 4), ["negative-remainder"]);
}

#[test]
fn a_mode_that_only_calls_a_lower_one_inherits_nothing() {
    let lazy: Edits = &[("if      (filteringMode <= 1)", "if (filteringMode <= 8)")];
    assert_eq!(marks(FRAGMENT, &[lazy], "")[0]["follow_through_score"], 15.0);
}

fn assert_strict(rows: &[(Edits, f64, &[&str])]) {
    let class: Vec<Edits> = rows.iter().map(|row| row.0).collect();
    for (mark, (edits, score, findings)) in marks(FRAGMENT, &class, "--strict").iter().zip(rows) {
        assert_eq!(
            (&mark["score"], &codes(mark, 8)[..]),
            (&Value::from(*score), *findings),
            "{edits:?}"
        );
    }
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn strict_takes_only_the_exact_gl_formulas() {
    assert_strict(STRICT);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn mistakes_in_the_vertex_shader_fail_every_mode() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/fragment.glsl", FRAGMENT);
    for (edits, code) in IN_THE_VERTEX_SHADER {
        sandbox.write("mine/vertex.glsl", with_edits(VERTEX, edits));
        let mark = &sandbox.rows("mine")[0];
        assert!((1..=8).all(|mode| codes(mark, mode) == [*code]), "{mark}");
    }
}

/// The slow tests above run the tables whole.
#[test]
fn a_few_rows_of_each_slow_table_hold() {
    let mut mistakes = Vec::new();
    for code in ["gamma", "weights-units", "level-off-by-one", "no-blend", "probes-axis"] {
        mistakes.extend(all_mistakes().into_iter().find(|row| row.2 == code));
    }
    let mut warnings = Vec::new();
    for code in ["no-wrap", "past-last-level"] {
        warnings.extend(WARNINGS.iter().find(|row| row.2 == [code]));
    }
    assert_eq!((mistakes.len(), warnings.len()), (5, 2));
    assert_all_fail(FRAGMENT, &mistakes);
    assert_all_pass(FRAGMENT, &warnings);
    assert_strict(&STRICT[1..3]);
}

/// The full run has each row on softpipe, in the tests above. Softpipe spends most of its time on
/// modes 6–8, so a row that is not about probes leaves them out. Mode 5 is the same function.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn softpipe_agrees_on_one_row_for_each_code() {
    const UP_TO_MODE_5: (&str, &str) =
        ("else color =", "else if (filteringMode > 5) color = vec4(1); else color =");
    let up_to_mode_5 = |edits: Edits| -> Edits { [&[UP_TO_MODE_5], edits].concat().leak() };
    let mut rows: Vec<(Edits, &str)> = Vec::new();
    // From the end, since the first row of `limit-ignored` takes dozens of probes.
    for (edits, modes, code) in all_mistakes().into_iter().rev() {
        rows.push((if *modes.start() < 5 { up_to_mode_5(edits) } else { edits }, code));
    }
    for (edits, _, warnings) in WARNINGS {
        rows.push((up_to_mode_5(edits), warnings[warnings.len() - 1]));
    }
    let rows = crate::support::one_of_each_kind(&rows, |row| Some(row.1.to_owned()));
    let class: Vec<Edits> = rows.iter().map(|row| row.0).collect();
    let marks = marks_in(&Sandbox::on_llvmpipe(), FRAGMENT, &class, "");
    assert_same_on_softpipe(FRAGMENT, &class, "", &marks);
}

fn all_mistakes() -> Vec<Failing> {
    [IN_COLORS_AND_TEXELS, IN_LEVELS, IN_PROBES].concat()
}

/// A unit test holds the manual's two tables to the program's own list of codes.
#[test]
fn every_code_has_a_row_in_a_table() {
    // No edit of a shader gives these. They have tests of their own, in `check_class.rs` and
    // `src/check/marking.rs`.
    const OF_THE_RUN: [&str; 4] = ["unreadable", "timeout", "crashed", "uncertain"];
    let mut tested = BTreeSet::from(OF_THE_RUN);
    tested.extend(all_mistakes().iter().map(|row| row.2));
    tested.extend(WARNINGS.iter().flat_map(|row| row.2));
    tested.extend(IN_THE_VERTEX_SHADER.iter().map(|row| row.1));
    tested.extend(STRICT.iter().flat_map(|row| row.2));

    let (_, findings) = include_str!("../../docs/grading.md").split_once("## Findings").unwrap();
    let first_cells = between(findings, "\n| `", "` |");
    assert_eq!(first_cells.flat_map(|cell| cell.split("`, `")).collect::<BTreeSet<_>>(), tested);
}
