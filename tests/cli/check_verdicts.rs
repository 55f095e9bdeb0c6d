//! `check` on many edits of right shaders: the legal ones pass, the others fail by name.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use serde_json::Value;

use crate::common::{FRAGMENT, Sandbox, edited};
use crate::support::{FROM_STARTER, SLIPS, STUDENT, codes, failing_modes, sampled};

/// Pairs of the text to find and the text to put there.
type Edits = &'static [(&'static str, &'static str)];

const WEIGHT: &str = "t = fract(p);";
const POSITION: &str = "uv * extent - 0.5;";
const NEAREST: &str = ": floor(uv * size);";
const LENGTHS: &str = "vec2(Px, Py)";
const LOG: &str = "lambda + lodBias";
const ISOTROPIC: &str = "log2(max(P.x, P.y))";
const COUNT: &str = "min(ceil(ratio(Pmax, Pmin)), limit)";
const CEIL: &str = "ceil(ratio(Pmax, Pmin))";
const PROBE_LEVEL: &str = "log2(Pmax / N)";
const OFFSET: &str = "i / (N + 1.0) - 0.5";
const PROBE: &str = "blendLevels(uv + probeOffset(i, N) * longSide, size, lambda)";
const BLEND: &str = "coarse, fract(lambda)";
const MIX: &str = "mix(fine, coarse, fract(lambda))";
const NEAREST_LEVEL: &str = "ceil(lambda + 0.5) - 1.0";
const LAST_LEVEL: &str = "0.0, float(lastLevel))";
const REPEAT: &str = "centre = mod(centre, extent);";
const REMAINDER: &str = "centre = vec2(uvec2(ivec2(ij)) % uvec2(extent)) + 0.5;";
const WRAP: &str = "wrap(ij, levelSize(size, n))";
const COURSE: (&str, &str) = ("formulas = OPENGL", "formulas = COURSE");
const SIZE_MINUS_ONE: (&str, &str) = (POSITION, "uv * (extent - 1.0);");
const GUARD: (&str, &str) =
    ("length(dFdx(uv) * scale)", "max(length(dFdx(uv) * scale), 1e-3 * size.x)");
const QUERY_LEVELS: [(&str, &str); 2] = [
    ("#version 330 core", "#version 330 core\n#extension GL_ARB_texture_query_levels : enable"),
    ("int(log2(max(size.x, size.y) + 0.5))", "textureQueryLevels(texSlot) - 1"),
];
const POWER_OF_TWO: &str = "exp2(ceil(log2(ratio(Pmax, Pmin))))";
const SUMS: &str = "vec2(dot(abs(dFdx(uv)), scale), dot(abs(dFdy(uv)), scale))";
const LARGER: &str =
    "max(abs(vec2(dFdx(uv.x), dFdy(uv.x))) * scale.x, abs(vec2(dFdx(uv.y), dFdy(uv.y))) * scale.y)";

/// Checks all the edits as one class. In the exhaustive run, softpipe must give the same marks.
fn marks(source: &str, class: &[Edits], options: &str) -> Vec<Value> {
    let marks = marks_in(&Sandbox::new(), source, class, options);
    #[cfg(target_os = "linux")]
    if crate::support::is_exhaustive() {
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

fn marks_in(sandbox: &Sandbox, source: &str, class: &[Edits], options: &str) -> Vec<Value> {
    for (i, edits) in class.iter().enumerate() {
        let shader =
            edits.iter().fold(source.to_owned(), |text, (from, to)| edited(&text, from, to));
        sandbox.write(&format!("class/{i:03}/fragment.glsl"), shader);
    }
    let marks = sandbox.rows(&format!("class --timeout 600 {options}"));
    assert_eq!(marks.len(), class.len());
    marks
}

/// Each row: the edits, the formulas that should be seen, and the warnings of mode 8.
fn assert_all_pass(source: &str, rows: &[(Edits, &str, &[&str])]) {
    let rows = &sampled(rows, |row| row.2.last().map(|code| code.to_string()));
    let marks = marks(source, &rows.iter().map(|row| row.0).collect::<Vec<_>>(), "");
    let mut wrong = Vec::new();
    for (mark, (edits, formulas, warnings)) in marks.iter().zip(rows) {
        // Whether a driver has the version is no matter here.
        let warned: Vec<_> = codes(mark, 8).into_iter().filter(|&code| code != "version").collect();
        if mark["score"] != 100.0 || mark["formulas"] != *formulas || warned != *warnings {
            let all: Vec<_> = (1..=8).map(|mode| codes(mark, mode)).collect();
            wrong.push(format!("{edits:?}: {} {} {all:?}", mark["message"], mark["formulas"]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Each row: the edits, the modes that should fail, and a finding of the last of them.
fn assert_all_fail(source: &str, rows: &[(Edits, RangeInclusive<usize>, &str)]) {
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
#[rustfmt::skip]
fn legal_choices_pass() {
    assert_all_pass(FRAGMENT, &[
        (&[COURSE], "course", &[]),
        (&[(POSITION, "uv * extent;")], "mixed", &[]),
        (&[(POSITION, "uv * extent - 0.4;")], "gl", &[]),
        (&[(POSITION, "(uv * size - 0.5) / size * extent;")], "gl", &[]),
        (&[("vec2(max(size.x, size.y)) : size", "size : vec2(max(size.x, size.y))")], "mixed", &[]),
        (&[(NEAREST_LEVEL, "ceil(lambda)")], "mixed", &[]),
        (&[("if (formulas == COURSE) return N", "return N")], "mixed", &[]),
        (&[(OFFSET, "0.93 * (i - 0.5 * (N + 1.0)) / max(N - 1.0, 1.0)")], "gl", &[]),
        (&[(OFFSET, "0.5 - i / (N + 1.0)")], "gl", &[]),
        (&[(OFFSET, "0.5 * sin(3.1416 * (i / (N + 1.0) - 0.5))")], "gl", &[]),
        (&[("vec4 sum = vec4(0.0);", "vec4 sum = vec4(0.0); N = exp2(ceil(log2(N)));")], "gl", &[]),
        (&[(LENGTHS, LARGER), (CEIL, POWER_OF_TWO), COURSE], "course", &[]),
        (&[(LENGTHS, SUMS)], "gl", &[]),
        (&[(ISOTROPIC, "log2(dot(max(abs(dFdx(uv)), abs(dFdy(uv))), size))")], "gl", &[]),
        (&[(ISOTROPIC, "log2(length(fwidth(uv) * size))")], "gl", &[]),
        (&[(CEIL, "floor(Pmax / Pmin) + 1.0")], "gl", &[]),
        (&[(CEIL, "ceil(Pmax / max(Pmin, 1.0))")], "gl", &[]),
        (&[("sum += blendLevels", "sum += (i == 1.0 || i == N ? 0.5 : 1.0) * blendLevels"), ("sum / N", "sum / sum.a")], "gl", &[]),
        (&[(PROBE, "blendLevels(uv + probeOffset(i, N) * longSide, size, floor(lambda) + clamp(3.0 * fract(lambda) - 1.0, 0.0, 1.0))")], "gl", &[]),
        (&[(PROBE, "blendLevels(uv + probeOffset(i, N) * longSide, size, floor(lambda) + smoothstep(0.7, 1.0, fract(lambda)))")], "gl", &[]),
        (&[(PROBE, "bilinear(uv + probeOffset(i, N) * longSide, size, int(ceil(lambda)))")], "gl", &[]),
    ]);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
#[rustfmt::skip]
fn what_shows_only_in_a_corner_is_a_warning() {
    assert_all_pass(FRAGMENT, &[
        (&[(REPEAT, ";")], "gl", &["no-wrap"]),
        (&[(REPEAT, REMAINDER)], "gl", &["negative-remainder"]),
        (&[(WRAP, "ivec2(ij)")], "gl", &["no-wrap"]),
        (&[(WRAP, "ivec2(ij)"), ("vec4 sum = vec4(0.0);", "vec4 sum;")], "gl", &["unassigned", "no-wrap"]),
        (&[("mix(below, above, t.y)", "(ceil(p.y) - p.y) * below + (p.y - floor(p.y)) * above")], "gl", &["whole-position"]),
        (&[("ij = floor(p)", "ij = roundEven(p - 0.5)")], "gl", &["whole-position"]),
        (&[("ij = floor(p)", "ij = vec2(ceil(p.x) - 1.0, floor(p.y))"), COURSE], "course", &["whole-position"]),
        (&[(WRAP, "wrap(ij, max(levelSize(size, n), 2.0))")], "gl", &["last-level-partial"]),
        // OpenGL keeps floats to one part in 10^5, which is 4e-4 of a derivative that is exactly
        // along an axis here. The main cases are 7e-3 off theirs, and the threshold lies between.
        (&[("P.x > P.y ? dx : dy", "(P.x > P.y ? dx : dy) * step(2e-3 * length(abs(dx) + abs(dy)), abs(dx.y) + abs(dy.x))")], "gl", &["symmetric-footprint"]),
        (&[SIZE_MINUS_ONE, (NEAREST, ": floor(uv * (size - 1.0));")], "gl", &["size-minus-one"]),
        (&[(POSITION, "uv * (size - 1.0) / exp2(float(n));")], "gl", &["odd-size-drift", "size-minus-one"]),
        (&[GUARD], "gl", &["level-floor"]),
        (&[(LENGTHS, "sqrt(vec2(Px * Px, Py * Py) + 1e-6 * size.x * size.y)")], "gl", &["level-floor"]),
        (&QUERY_LEVELS, "gl", &["query-levels"]),
        (&[("ij = floor(p)", "ij = trunc(p)")], "gl", &["truncation"]),
        (&[("vec2(max(ivec2(size) >> n, 1))", "size * pow(0.5, float(n))")], "gl", &["odd-size-drift"]),
        (&[("log2(max(size.x, size.y) + 0.5)", "log2(size.x + 0.5)")], "gl", &["level-capped"]),
        (&[(LAST_LEVEL, "0.0, 100.0)")], "gl", &["past-last-level"]),
        (&[(LENGTHS, "vec2(Px, Py)); return (vec2(Px, Py)"), ("return exactLengths(", "("), (CEIL, "ceil(Pmax / max(Pmin, 1e-6))")], "gl", &["zero-derivative"]),
        (&[("// 2, 4, 8, 16", "\ncolor = floor(color * 255.0) / 255.0;")], "gl", &["rounded-color"]),
        (&[("vec4 sum = vec4(0.0);", "vec4 sum;")], "gl", &["unassigned"]),
        (&[("filteringMode", "texMode")], "gl", &["tex-mode"]),
        (&[("return texelFetch(texSlot, wrap(ij, levelSize(size, n)), n);", "return pow(texelFetch(texSlot, wrap(ij, levelSize(size, n)), n), vec4(2.2));"),
           ("// 2, 4, 8, 16", "\ncolor = pow(color, vec4(1.0 / 2.2));")], "gl", &["linear-light"]),
    ]);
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
#[rustfmt::skip]
fn mistakes_in_colours_texels_and_weights_fail() {
    assert_all_fail(FRAGMENT, &[
        (&[("// 2, 4, 8, 16", "\ncolor.rgb = pow(color.rgb, vec3(2.2));")], 1..=8, "gamma"),
        (&[("// 2, 4, 8, 16", "\ncolor = color.bgra;")], 1..=8, "color-changed"),
        (&[("(texCoords, size", "(vec2(texCoords.x, 1.0 - texCoords.y), size")], 1..=8, "uv-flipped"),
        (&[("(texCoords, size", "(texCoords.yx, size")], 1..=8, "uv-transposed"),
        (&[("size = vec2(textureSize(texSlot, 0))", "size = vec2(512)")], 1..=8, "fixed-size"),
        (&[("vec2(max(size.x, size.y)) : size", "size : vec2(640.0)")], 3..=8, "level-fixed-size"),
        (&[(WEIGHT, "t = (uv - ij) / size;")], 2..=8, "weights-units"),
        (&[(WEIGHT, "t = fract(p) / size;")], 2..=8, "weights-constant"),
        (&[(WEIGHT, "t = ceil(p) - p;")], 2..=8, "weights-reversed"),
        (&[(WEIGHT, "t = fract(p).yx;")], 2..=8, "weights-swapped"),
        (&[("ij = floor(p), t = fract(p)", "ij = round(p), t = p - ij")], 2..=8, "corner-rounded"),
        (&[("ij = floor(p)", "ij = round(p)"), COURSE], 2..=8, "corner-rounded"),
        (&[(WEIGHT, "t = fract(uv * extent);")], 2..=8, "weights-wrong"),
        (&[(POSITION, "uv * (extent - 1.0) - 0.5;")], 2..=8, "position-wrong"),
        (&[(POSITION, "uv * extent + 0.5;")], 2..=8, "position-offset"),
        (&[(POSITION, "uv * extent - 0.7;")], 2..=8, "position-offset"),
        (&[("size = vec2(textureSize(texSlot, 0))", "size = vec2(textureSize(texSlot, 0).yx)")], 1..=8, "size-swapped"),
        (&[(POSITION, "uv * extent.x - 0.5;")], 2..=8, "position-wrong"),
        (&[(POSITION, "uv * size - 0.5;")], 3..=8, "level-position"),
        (&[(WEIGHT, "t = sqrt(-1.0 - fract(p));")], 2..=8, "not-finite"),
        (&[(NEAREST, ": floor(uv * size - 0.5);")], 1..=1, "position-offset"),
        (&[("ij + vec2(1, 1)", "ij + vec2(1, 0)")], 2..=8, "texel-twice"),
        (&[("ij + vec2(0, 0)", "ij + vec2(0, 1)"), COURSE], 2..=8, "texel-twice"),
        (&[("above, t.y", "above, 1.0 - t.y")], 2..=8, "weights-reversed"),
        (&[("mix(below, above, t.y)", "below + above")], 2..=8, "weights-sum"),
        (&[("color = nearest(texCoords, size)", "color = bilinear(texCoords, size, 0)")], 1..=1, "nearest-blends"),
        (&[("color = nearest(texCoords, size)", "color = texture(texSlot, texCoords)")], 1..=1, "builtin-sampler"),
        (&[("bilinear(uv, size, int(ceil(lambda)))", "textureLod(texSlot, uv, ceil(lambda))")], 4..=8, "builtin-sampler"),
        (&[("return texel(ij, size, 0);", "return texelFetchOffset(texSlot, ivec2(ij), 0, ivec2(0));")], 1..=1, "builtin-sampler"),
        (&[("color = trilinear(texCoords, size)", "color = vec4(1, 0, 1, 1)")], 4..=4, "not-implemented"),
        (&[("uniform int filteringMode;", "uniform float filteringMode;"), ("(filteringMode - 4)", "int(filteringMode - 4)")], 2..=8, "mode-uniform"),
        (&[("filteringMode", "filterMode")], 2..=8, "mode-uniform"),
        (&[("texCoords", "TexCoord")], 1..=8, "unfed-input"),
        (&[("void main() {", "uniform vec2 texSize; void main() {"), ("size = vec2(textureSize(texSlot, 0))", "size = texSize")], 1..=8, "unset-uniform"),
    ]);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
#[rustfmt::skip]
fn mistakes_in_levels_fail() {
    assert_all_fail(FRAGMENT, &[
        (&[(LOG, "exp2(lambda) / size.x")], 3..=8, "level-missing"),
        (&[(LOG, "exp2(lambda)")], 3..=8, "level-no-log2"),
        (&[(LOG, "log2(size.x) + exp2(lambda) / size.x")], 3..=8, "level-constant"),
        (&[(PROBE_LEVEL, "1.5")], 5..=8, "level-constant"),
        (&[(LOG, "max(lambda, log2(0.01 * max(size.x, size.y)))")], 3..=8, "level-floor-too-high"),
        (&[(LAST_LEVEL, "0.0, 3.0)")], 3..=8, "level-cap-too-low"),
        (&[(PROBE_LEVEL, "log2(2.0 * Pmax / N)")], 5..=8, "level-off-by-one"),
        (&[(PROBE, "blendLevels(uv + probeOffset(i, N) * longSide, size, floor(lambda) + fract(-lambda))")], 5..=8, "blend-weight"),
        (&[(LOG, "lambda - 1.0")], 3..=8, "level-off-by-one"),
        (&[(LOG, "lambda - 2.0")], 3..=8, "level-shifted"),
        (&[(LOG, "lambda + log2(max(size.x, size.y))")], 3..=8, "level-m-added"),
        (&[("n)), n);", "n)), 0);")], 3..=8, "fetch-from-base"),
        (&[("ij + vec2(1, 1), size, n", "ij + vec2(1, 1), size, 0")], 3..=8, "fetch-from-base"),
        (&[(MIX, "(ceil(lambda) - lambda) * fine + (lambda - floor(lambda)) * coarse")], 4..=8, "blend-vanishes"),
        (&[(LOG, "lambda + 0.15")], 3..=8, "level-wrong"),
        (&[(LOG, "2.0 * lambda")], 3..=8, "level-scaled"),
        (&[(LOG, "abs(lambda)")], 3..=8, "level-wrong"),
        (&[("vec2(max(size.x, size.y)) : size", "size : size.xx")], 3..=8, "level-aspect"),
        (&[("vec2(max(size.x, size.y)) : size", "size : size.yx")], 3..=8, "level-aspect"),
        (&[(ISOTROPIC, "log2(min(P.x, P.y))")], 3..=4, "level-axis"),
        (&[(ISOTROPIC, "log2(P.x)")], 3..=4, "level-axis"),
        (&[(NEAREST_LEVEL, "floor(lambda)")], 3..=3, "level-rounding"),
        (&[("color = bilinearWithMipmap", "color = trilinear")], 3..=3, "level-blended"),
        (&[("bilinear(texCoords, size, 0)", "bilinear(texCoords, size, 1)")], 2..=2, "level-unwanted"),
        (&[(BLEND, "coarse, 0.0")], 4..=8, "no-blend"),
        (&[(BLEND, "coarse, 0.5")], 4..=8, "blend-weight"),
        (&[(BLEND, "coarse, lambda")], 4..=8, "blend-without-fract"),
        (&[(BLEND, "coarse, exp2(fract(lambda)) - 1.0")], 4..=8, "blend-weight"),
        (&[(PROBE_LEVEL, "log2(Pmax)")], 5..=8, "level-not-divided"),
        (&[(PROBE_LEVEL, "log2(Pmin)")], 5..=8, "level-wrong"),
        (&[(PROBE_LEVEL, "log2(Pmax / limit)")], 6..=8, "level-wrong"),
        (&[(LAST_LEVEL, "-100.0, float(lastLevel))")], 3..=8, "reads-outside"),
    ]);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
#[rustfmt::skip]
fn mistakes_in_probes_fail() {
    assert_all_fail(FRAGMENT, &[
        (&[(COUNT, "1.0")], 5..=8, "probes-too-few"),
        (&[("maxAnisotropy = 16.0", "maxAnisotropy = 8.0")], 8..=8, "probes-too-few"),
        (&[(COUNT, "limit")], 6..=8, "probes-too-many"),
        (&[(COUNT, CEIL)], 5..=8, "limit-ignored"),
        (&[("float(1 << (filteringMode - 4))", "16.0")], 5..=7, "limit-ignored"),
        (&[("P.x > P.y ? dx : dy", "dy")], 5..=8, "probes-axis"),
        (&[("* longSide", "* abs(longSide)")], 5..=8, "probes-axis"),
        (&[(OFFSET, "0.0")], 5..=8, "probes-together"),
        (&[(OFFSET, "0.5 * sign(i - 0.5 * (N + 1.0))")], 6..=8, "mismatch"),
        (&[("* longSide", "* longSide * size")], 5..=8, "probes-units"),
        (&[("* longSide", "* longSide * size"), (REPEAT, ";")], 5..=8, "probes-units"),
        (&[(OFFSET, "int(i - 1.0) / int(N) - 0.5")], 5..=8, "probes-integer-division"),
        (&[("* longSide", "* longSide * 0.5")], 5..=8, "probes-spread"),
        (&[("* longSide", "* longSide * 2.0")], 6..=8, "probes-spread"),
        (&[(OFFSET, "(i - 1.0) / N - 0.5")], 5..=8, "probes-off-centre"),
        (&[("sum / N", "sum / limit")], 5..=8, "probes-average"),
        (&[("sum / N", "sum / (N + 1.0)")], 5..=8, "probes-average"),
        (&[(OFFSET, "(i - 1.0) / (N - 1.0) - 0.5")], 5..=8, "one-probe"),
        (&[(OFFSET, "N == 1.0 ? 7.0 : i / (N + 1.0) - 0.5")], 5..=8, "one-probe"),
        (&[("i <= N; i++", "i <= N; i--")], 5..=8, "endless-loop"),
    ]);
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
    let rows: [(Edits, usize, &str, &str); 6] = [
        (&[("ij + vec2(1, 0)", "ij + vec2(1, 1)")], 2, "(i + 1, j + 1) twice, and (i + 1, j) never", "fract"),
        (&[(LOG, "0.5 * lambda")], 3, "one square root too many", "log2"),
        (&[(POSITION, "uv * size - 0.5;")], 3, "size of level 0", "size - 1"),
        (&[(POSITION, "uv * extent - 0.5 - float(n);")], 3, "from the right place", "size"),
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
    let rows: [(Edits, usize, &[&str], &str); 14] = [
        (&[("round(uv * size)", "round(uv * size.y)")], 1, &["u is multiplied by the height", "v is right", "nearest()"], "shifted"),
        (&[("round(uv * size)", "round(uv)")], 1, &["u is not multiplied by the size"], "hard-coded"),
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
    let rows = &rows[..if crate::support::is_exhaustive() { rows.len() } else { 1 }];
    for (mark, (edits, scores)) in marks(FROM_STARTER, &rows.iter().map(|row| row.0).collect::<Vec<_>>(), "").iter().zip(rows) {
        assert_eq!([&mark["score"], &mark["follow_through_score"]], *scores, "{edits:?}: {mark}");
    }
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

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn strict_takes_only_the_exact_gl_formulas() {
    let class: [Edits; 7] = [
        &[],
        &[COURSE],
        &[(REPEAT, ";")],
        &[(CEIL, POWER_OF_TWO)],
        &[SIZE_MINUS_ONE],
        &[GUARD],
        &QUERY_LEVELS,
    ];
    let marks = marks(FRAGMENT, &class, "--strict");
    assert_eq!(
        marks.iter().map(|mark| mark["score"].clone()).collect::<Vec<_>>(),
        [100.0, 0.0, 0.0, 77.5, 15.0, 30.0, 30.0]
    );
    assert_eq!(codes(&marks[1], 8), ["course-formulas"]);
    assert_eq!(codes(&marks[3], 8), ["approximation"]);
}
