//! `check` on many edits of right shaders: the legal ones pass, the others fail by name.

use std::ops::RangeInclusive;

use serde_json::Value;

use crate::common::{FRAGMENT, Sandbox, edited};
use crate::support::{SLIPS, STUDENT, codes, failing_modes, json};

/// Pairs of the text to find and the text to put there.
type Edits = &'static [(&'static str, &'static str)];

const WEIGHT: &str = "vec2 t = position - ij;";
const POSITION: &str = "uv * extent - (formulas == COURSE ? 0.0 : 0.5)";
const LENGTHS: &str = "vec2(length(dFdx(uv) * scale), length(dFdy(uv) * scale))";
const LOG: &str = "log2(P) + lodBias";
const ISOTROPIC: &str = "levelOfDetail(max(P.x, P.y), size)";
const COUNT: &str = "clamp(ceil(ratio), 1.0, limit)";
const OFFSET: &str = "float(i) / float(N + 1) - 0.5";
const BLEND: &str = "1.0 - abs(lambda - n)";
const NEAREST_LEVEL: &str = "ceil(lambda + 0.5) - 1.0";
const REMAINDER: &str =
    "ij = vec2((uvec2(ivec2(ij)) % uvec2(extent) + uvec2(extent)) % uvec2(extent));";
const REPEAT: &str = "ij -= extent * floor((ij + 0.5) / extent);";
const POWER_OF_TWO: &str = "clamp(exp2(ceil(log2(max(ceil(ratio), 1.0)))), 1.0, limit)";
const SUMS: &str = "vec2(dot(abs(dFdx(uv)), scale), dot(abs(dFdy(uv)), scale))";
const LARGER: &str =
    "max(abs(vec2(dFdx(uv.x), dFdy(uv.x))) * scale.x, abs(vec2(dFdx(uv.y), dFdy(uv.y))) * scale.y)";

/// Checks all the edits as one class.
fn marks(source: &str, class: &[Edits], options: &str) -> Vec<Value> {
    let sandbox = Sandbox::new();
    for (i, edits) in class.iter().enumerate() {
        let shader =
            edits.iter().fold(source.to_owned(), |text, (from, to)| edited(&text, from, to));
        sandbox.write(&format!("class/{i:03}/fragment.glsl"), shader);
    }
    let marks = json(&sandbox.run(&format!("check class --format json --timeout 120 {options}")));
    assert_eq!(marks["submissions"].as_array().unwrap().len(), class.len());
    marks["submissions"].as_array().unwrap().clone()
}

/// Each row: the edits, the formulas that should be seen, and the warnings of mode 8.
fn assert_all_pass(source: &str, rows: &[(Edits, &str, &[&str])]) {
    let marks = marks(source, &Vec::from_iter(rows.iter().map(|row| row.0)), "");
    let mut wrong = Vec::new();
    for (mark, (edits, formulas, warnings)) in marks.iter().zip(rows) {
        if mark["score"] != 100.0 || mark["formulas"] != *formulas || codes(mark, 8) != *warnings {
            let all: Vec<_> = (1..=8).map(|mode| codes(mark, mode)).collect();
            wrong.push(format!("{edits:?}: {} {} {all:?}", mark["message"], mark["formulas"]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Each row: the edits, the modes that should fail, and a finding of the last of them.
fn assert_all_fail(source: &str, rows: &[(Edits, RangeInclusive<usize>, &str)]) {
    let marks = marks(source, &Vec::from_iter(rows.iter().map(|row| row.0)), "");
    let mut wrong = Vec::new();
    for (mark, (edits, modes, code)) in marks.iter().zip(rows) {
        if failing_modes(mark) != Vec::from_iter(modes.clone())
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
fn right_answers_in_our_style_pass() {
    assert_all_pass(FRAGMENT, &[
        (&[], "gl", &[]),
        (&[("formulas = OPENGL", "formulas = COURSE")], "course", &[]),
        (&[(POSITION, "uv * extent")], "mixed", &[]),
        (&[("vec2(max(size.x, size.y)) : size", "size : vec2(max(size.x, size.y))")], "mixed", &[]),
        (&[(NEAREST_LEVEL, "ceil(lambda)")], "mixed", &[]),
        (&[(NEAREST_LEVEL, "round(lambda)")], "gl", &[]),
        (&[("if (formulas == COURSE) return N", "return N")], "mixed", &[]),
        (&[(OFFSET, "(float(i) - 0.5) / float(N) - 0.5")], "gl", &[]),
        (&[(OFFSET, "0.93 * (float(i) - 0.5 * float(N + 1)) / max(float(N - 1), 1.0)")], "gl", &[]),
        (&[(OFFSET, "0.5 - float(i) / float(N + 1)")], "gl", &[]),
        (&[(COUNT, POWER_OF_TWO)], "gl", &[]),
        (&[("int i = 1;", "int i = 1; N = int(exp2(ceil(log2(float(N) - 0.1))) + 0.5);")], "gl", &[]),
        (&[(LENGTHS, SUMS)], "gl", &[]),
        (&[(LENGTHS, LARGER)], "gl", &[]),
        (&[(LENGTHS, SUMS), (COUNT, POWER_OF_TWO), (OFFSET, "(float(i) - 0.5) / float(N) - 0.5")], "gl", &[]),
        (&[(LENGTHS, LARGER), (COUNT, POWER_OF_TWO), ("formulas = OPENGL", "formulas = COURSE")], "course", &[]),
        (&[(ISOTROPIC, "levelOfDetail(dot(max(abs(dFdx(uv)), abs(dFdy(uv))), size), size)")], "gl", &[]),
        (&[("ceil(ratio)", "ceil(Pmax / Pmin)")], "gl", &[]),
        (&[("ceil(ratio)", "ceil(ratio - 0.01)")], "gl", &[]),
        (&[("ceil(ratio)", "(Pmax <= 1.0 ? 1.0 : ceil(ratio))")], "gl", &[]),
        (&[(WEIGHT, "vec2 t = round((position - ij) * 256.0) / 256.0;")], "gl", &[]),
        (&[(REPEAT, ";")], "gl", &["no-wrap"]),
        (&[(REPEAT, REMAINDER)], "gl", &["negative-remainder"]),
        (&[("round(wrap(ij, levelSize(size, n)))", "ij")], "gl", &["no-wrap"]),
        (&[("wrapMode = REPEAT", "wrapMode = MIRROR")], "gl", &["no-wrap"]),
        (&[("vec2(max(ivec2(size) >> n, 1))", "size * pow(0.5, float(n))")], "gl", &["odd-size-drift"]),
        (&[("vec2(max(ivec2(size) >> n, 1))", "size / exp2(float(n))"), ("round(wrap(ij, levelSize(size, n)))", "ij"),
           ("formulas = OPENGL", "formulas = COURSE")], "course", &["no-wrap", "odd-size-drift"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn right_answers_in_another_style_pass() {
    assert_all_pass(STUDENT, &[
        (&[], "course", &[]),
        (&[("vec2(textureSize(texSlot, n));", "vec2(textureSize(texSlot, n)) - 0.5;")], "mixed", &[]),
        (&[("k / float(N - 1)", "(k + 1.0) / (N + 1.0)")], "mixed", &[]),
        (&[("int(clamp(ceil(big / max(small, 1e-6)), 1.0, lambda_max))", "int(min(ceil(big / small), lambda_max))")], "course", &[]),
        (&[("x = int(mod(float(x) + 0.5, float(s.x)));", "x = clamp(x, 0, s.x - 1);")], "course", &["no-wrap"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn mistakes_in_texels_and_weights_fail() {
    assert_all_fail(FRAGMENT, &[
        (&[(WEIGHT, "vec2 t = (uv - ij) / size;")], 2..=8, "weights-units"),
        (&[(WEIGHT, "vec2 t = (position - ij) / size;")], 2..=8, "weights-constant"),
        (&[(WEIGHT, "vec2 t = vec2(0.5);")], 2..=8, "weights-constant"),
        (&[(WEIGHT, "vec2 t = ij + 1.0 - position;")], 2..=8, "weights-reversed"),
        (&[(WEIGHT, "vec2 t = (position - ij).yx;")], 2..=8, "weights-swapped"),
        (&[(WEIGHT, "vec2 t = smoothstep(0.0, 1.0, position - ij);")], 2..=8, "weights-wrong"),
        (&[(WEIGHT, "vec2 t = fract(uv * levelSize(size, n));")], 2..=8, "weights-wrong"),
        (&[(POSITION, "uv * (extent - 1.0)")], 1..=8, "size-minus-one"),
        (&[(POSITION, "uv * extent + 0.5")], 1..=8, "position-offset"),
        (&[(POSITION, "uv * extent - 0.4")], 1..=8, "weights-wrong"),
        (&[(POSITION, "uv.yx * extent - 0.5")], 1..=8, "position-wrong"),
        (&[(POSITION, "uv * extent.x - 0.5")], 1..=8, "position-wrong"),
        (&[(POSITION, "uv * size - 0.5")], 3..=8, "level-position"),
        (&[(POSITION, "(uv * size - 0.5) / exp2(float(n))")], 3..=8, "level-position"),
        (&[("floor(texelPosition(uv, size, 0) + 0.5)", "floor(texelPosition(uv, size, 0))")], 1..=1, "position-offset"),
        (&[("floor(texelPosition(uv, size, 0) + 0.5)", "trunc(uv * size)")], 1..=1, "truncation"),
        (&[("ij = floor(position)", "ij = vec2(ivec2(position))")], 2..=8, "truncation"),
        (&[("ij = floor(position)", "ij = trunc(position)"), (WEIGHT, "vec2 t = fract(position);")], 2..=8, "truncation"),
        (&[("ij = floor(position)", "ij = trunc(position)"), (REPEAT, REMAINDER)], 2..=8, "truncation"),
        (&[("ij + vec2(1, 1)", "ij + vec2(1, 0)")], 2..=8, "weights-wrong"),
        (&[("mix(below, above, t.y)", "below + above")], 2..=8, "probes-average"),
        (&[(REPEAT, "ij = vec2(ivec2(ij) & (ivec2(extent) - 1));")], 1..=8, "position-wrong"),
        (&[("color = nearest(texCoords, size)", "color = bilinear(texCoords, size, 0)")], 1..=1, "nearest-blends"),
        (&[("color = nearest(texCoords, size)", "color = texture(texSlot, texCoords)")], 1..=1, "builtin-sampler"),
        (&[("weight * bilinear(uv, size, int(n))", "weight * textureLod(texSlot, uv, n)")], 4..=8, "builtin-sampler"),
        (&[("color = trilinear(texCoords, size)", "color = vec4(1, 0, 1, 1)")], 4..=4, "not-implemented"),
    ]);
}

#[test]
#[rustfmt::skip]
fn mistakes_in_levels_fail() {
    assert_all_fail(FRAGMENT, &[
        (&[(LOG, "0.0")], 3..=8, "level-missing"),
        (&[(LOG, "P / size.x")], 3..=8, "level-missing"),
        (&[(LOG, "P")], 3..=8, "level-no-log2"),
        (&[(LOG, "log2(P) + 1.0")], 3..=8, "level-off-by-one"),
        (&[(LOG, "log2(P) - 1.0")], 3..=8, "level-off-by-one"),
        (&[(LOG, "log2(P) + 0.3")], 3..=8, "level-wrong"),
        (&[(LOG, "log(P)")], 3..=8, "level-scaled"),
        (&[(LOG, "log2(P * P)")], 3..=8, "level-scaled"),
        (&[(LOG, "abs(log2(P))")], 3..=8, "level-wrong"),
        (&[("vec2(max(size.x, size.y)) : size", "size : size.xx")], 3..=8, "level-aspect"),
        (&[("vec2(max(size.x, size.y)) : size", "size : size.yx")], 3..=8, "level-aspect"),
        (&[(ISOTROPIC, "levelOfDetail(min(P.x, P.y), size)")], 3..=4, "level-axis"),
        (&[(ISOTROPIC, "levelOfDetail(P.x, size)")], 3..=4, "level-axis"),
        (&[(ISOTROPIC, "levelOfDetail(0.5 * (P.x + P.y), size)")], 3..=4, "level-wrong"),
        (&[(NEAREST_LEVEL, "floor(lambda)")], 3..=3, "level-rounding"),
        (&[("color = bilinearWithMipmap", "color = trilinear")], 3..=3, "level-blended"),
        (&[("bilinear(texCoords, size, 0)", "bilinear(texCoords, size, 1)")], 2..=2, "level-unwanted"),
        (&[(BLEND, "float(n == floor(lambda))")], 4..=8, "no-blend"),
        (&[(BLEND, "n == lambda ? 1.0 : abs(lambda - n)")], 4..=8, "blend-weight"),
        (&[(BLEND, "n == lambda ? 1.0 : 0.5")], 4..=8, "blend-weight"),
        (&[(BLEND, "n > lambda ? exp2(fract(lambda)) - 1.0 : 2.0 - exp2(fract(lambda))")], 4..=8, "blend-weight"),
        (&[("Pmax / float(N), size", "Pmax, size")], 5..=8, "level-not-divided"),
        (&[("Pmax / float(N), size", "Pmin, size")], 5..=8, "level-wrong"),
        (&[("Pmax / float(N), size", "Pmax / lambda_max, size")], 5..=8, "level-wrong"),
        (&[("log2(max(size.x, size.y) + 0.5)", "log2(size.x + 0.5)")], 3..=8, "level-capped"),
        (&[("maxLevel = 1000", "maxLevel = 8")], 3..=8, "level-capped"),
        (&[("clamp(lambda, 0.0, float(lastLevel))", "max(lambda, 0.0)")], 3..=8, "past-last-level"),
        (&[("clamp(lambda, 0.0, float(lastLevel))", "min(lambda, float(lastLevel))")], 3..=8, "reads-outside"),
    ]);
}

#[test]
#[rustfmt::skip]
fn mistakes_in_probes_fail() {
    assert_all_fail(FRAGMENT, &[
        (&[(COUNT, "1.0")], 5..=8, "probes-too-few"),
        (&[("ceil(ratio)", "floor(ratio)")], 5..=8, "probes-too-few"),
        (&[("ceil(ratio)", "round(ratio)")], 5..=8, "probes-too-few"),
        (&[("maxAnisotropy = 16.0", "maxAnisotropy = 8.0")], 8..=8, "probes-too-few"),
        (&[(COUNT, "limit")], 5..=8, "probes-too-many"),
        (&[("ceil(ratio)", "ceil(ratio) + 1.0")], 5..=8, "probes-too-many"),
        (&[(COUNT, "clamp(ceil(ratio), 1.0, 64.0)")], 5..=8, "limit-ignored"),
        (&[("float(1 << (filteringMode - 4))", "16.0")], 5..=7, "limit-ignored"),
        (&[("P.x > P.y ? dx : dy", "P.x > P.y ? dy : dx")], 5..=8, "probes-axis"),
        (&[("P.x > P.y ? dx : dy", "dy")], 5..=8, "probes-axis"),
        (&[(OFFSET, "0.0")], 5..=8, "probes-spread"),
        (&[("* longSide", "* longSide * 0.5")], 5..=8, "probes-spread"),
        (&[("* longSide", "* longSide / size")], 5..=8, "probes-spread"),
        (&[("* longSide", "* longSide * 2.0")], 6..=8, "probes-spread"),
        (&[(OFFSET, "float(i) / float(N + 1)")], 5..=8, "probes-off-centre"),
        (&[(OFFSET, "float(i - 1) / float(N) - 0.5")], 5..=8, "probes-off-centre"),
        (&[(OFFSET, "float(i / (N + 1)) - 0.5")], 5..=8, "probes-off-centre"),
        (&[(OFFSET, "0.5 * sin(3.1416 * (float(i) / float(N + 1) - 0.5))")], 6..=8, "mismatch"),
        (&[("* longSide", "* abs(longSide)")], 5..=8, "mismatch"),
        (&[("sum / float(N)", "sum")], 5..=8, "probes-average"),
        (&[("sum / float(N)", "sum / lambda_max")], 5..=8, "probes-average"),
        (&[("sum / float(N)", "sum / float(N + 1)")], 5..=8, "probes-average"),
        (&[("sum += blendLevels", "sum += (i == 1 || i == N ? 0.5 : 1.0) * blendLevels"), ("sum / float(N)", "sum / sum.a")], 6..=8, "mismatch"),
        (&[(OFFSET, "float(i - 1) / float(N - 1) - 0.5")], 5..=8, "not-finite"),
    ]);
}

#[test]
#[rustfmt::skip]
fn mistakes_in_another_style_fail() {
    assert_all_fail(STUDENT, &[
        (&[("a = p.x - x, b = p.y - y", "a = uv.x - x, b = uv.y - y")], 2..=8, "weights-units"),
        (&[("int(floor(p.x)), y = int(floor(p.y))", "int(p.x), y = int(p.y)")], 2..=8, "truncation"),
        (&[("uv.x * size.x)), int(round(uv.y * size.y", "uv.x * (size.x - 1))), int(round(uv.y * (size.y - 1)")], 1..=1, "size-minus-one"),
        (&[("c = bilinear(texCoords, size, 0)", "c = 0.9 * bilinear(texCoords, size, 0)")], 2..=2, "weights-sum"),
        (&[("log2(rho)", "textureQueryLod(texSlot, uv).x")], 3..=4, "builtin-sampler"),
        (&[("int(ceil(calcMipmapLevel(uv, size)))", "int(calcMipmapLevel(uv, size))")], 3..=3, "level-rounding"),
        (&[("float w = d - lower", "float w = int(d - lower)")], 4..=8, "no-blend"),
        (&[("log2(max(big, 1e-6) / N)", "length(major) / N")], 5..=8, "level-missing"),
        (&[("k / float(N - 1)", "k / (N - 1)")], 6..=8, "probes-off-centre"),
        (&[("k < N;", "k <= N;")], 5..=8, "probes-average"),
        (&[("size, 8)", "size, 6)")], 7..=7, "probes-too-few"),
    ]);
}

#[test]
fn the_originals_slips_are_all_named() {
    let mark = &marks(SLIPS, &[&[]], "")[0];
    assert_eq!(failing_modes(mark), [2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(mark["score"], 15.0);
    assert_eq!(codes(mark, 1), ["no-wrap"]);
    assert_eq!(codes(mark, 2), ["weights-units"]);
    assert_eq!(codes(mark, 8), ["weights-units", "level-missing"]);
}

#[test]
fn strict_takes_only_the_exact_gl_formulas() {
    let class: [Edits; 4] = [
        &[],
        &[("formulas = OPENGL", "formulas = COURSE")],
        &[(REPEAT, ";")],
        &[(COUNT, POWER_OF_TWO)],
    ];
    let marks = marks(FRAGMENT, &class, "--strict");
    assert_eq!(
        Vec::from_iter(marks.iter().map(|mark| mark["score"].clone())),
        [100.0, 0.0, 0.0, 77.5]
    );
    assert_eq!(codes(&marks[1], 8), ["course-formulas"]);
    assert_eq!(codes(&marks[3], 8), ["approximation"]);
}
