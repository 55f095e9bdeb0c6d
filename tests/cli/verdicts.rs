//! Edits of our own shaders, each with what `check` must say of it.

use std::ops::RangeInclusive;

/// Pairs of the text to find and the text to put there.
pub type Edits = &'static [(&'static str, &'static str)];

pub const WEIGHT: &str = "t = fract(p);";
pub const POSITION: &str = "uv * extent - 0.5;";
pub const NEAREST: &str = ": floor(uv * size);";
pub const LENGTHS: &str = "vec2(Px, Py)";
pub const LOG: &str = "lambda + lodBias";
pub const ISOTROPIC: &str = "log2(max(P.x, P.y))";
pub const COUNT: &str = "min(ceil(ratio(Pmax, Pmin)), limit)";
pub const CEIL: &str = "ceil(ratio(Pmax, Pmin))";
pub const PROBE_LEVEL: &str = "log2(Pmax / N)";
pub const OFFSET: &str = "i / (N + 1.0) - 0.5";
pub const PROBE: &str = "blendLevels(uv + probeOffset(i, N) * longSide, size, lambda)";
pub const BLEND: &str = "coarse, fract(lambda)";
pub const MIX: &str = "mix(fine, coarse, fract(lambda))";
pub const NEAREST_LEVEL: &str = "ceil(lambda + 0.5) - 1.0";
pub const LAST_LEVEL: &str = "0.0, float(lastLevel))";
pub const REPEAT: &str = "centre = mod(centre, extent);";
pub const REMAINDER: &str = "centre = vec2(uvec2(ivec2(ij)) % uvec2(extent)) + 0.5;";
pub const WRAP: &str = "wrap(ij, levelSize(size, n))";
pub const COURSE: (&str, &str) = ("formulas = OPENGL", "formulas = COURSE");
pub const SIZE_MINUS_ONE: (&str, &str) = (POSITION, "uv * (extent - 1.0);");
pub const GUARD: (&str, &str) =
    ("length(dFdx(uv) * scale)", "max(length(dFdx(uv) * scale), 1e-3 * size.x)");
pub const QUERY_LEVELS: [(&str, &str); 2] = [
    ("#version 330 core", "#version 330 core\n#extension GL_ARB_texture_query_levels : enable"),
    ("int(log2(max(size.x, size.y) + 0.5))", "textureQueryLevels(texSlot) - 1"),
];
pub const POWER_OF_TWO: &str = "exp2(ceil(log2(ratio(Pmax, Pmin))))";
pub const SUMS: &str = "vec2(dot(abs(dFdx(uv)), scale), dot(abs(dFdy(uv)), scale))";
pub const LARGER: &str =
    "max(abs(vec2(dFdx(uv.x), dFdy(uv.x))) * scale.x, abs(vec2(dFdx(uv.y), dFdy(uv.y))) * scale.y)";

/// The edits, the formulas that should be seen, and the warnings of mode 8.
pub type Passing = (Edits, &'static str, &'static [&'static str]);
/// The edits, the modes that should fail, and a finding of the last of them.
pub type Failing = (Edits, RangeInclusive<usize>, &'static str);

#[rustfmt::skip]
pub const LEGAL_CHOICES: &[Passing] = &[
    (&[COURSE], "course", &[]),
    (&[(POSITION, "uv * extent;")], "mixed", &[]),
    // A level that is read again and subtracted, as a macro for a + t * (b - a) does.
    (&[(MIX, "fine + fract(lambda) * (coarse - bilinear(uv, size, int(floor(lambda))))")], "gl", &[]),
    (&[(MIX, "(fine - bilinear(uv, size, int(ceil(lambda)))) * (1.0 - fract(lambda)) + coarse"), COURSE], "course", &[]),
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
];

#[rustfmt::skip]
pub const WARNINGS: &[Passing] = &[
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
    (&[(POSITION, "uv * (extent - 0.5);"), (NEAREST, ": floor(uv * (size - 0.5));")], "gl", &["size-minus-one"]),
    (&[(WEIGHT, "t = fract(p) + 3.0 * step(extent - 1.0, mod(ij + 0.5, extent)) * step(16.0, extent);")], "gl", &["edge-weights"]),
    (&[(MIX, "lambda == 0.0 || levelSize(size, int(lambda)) == vec2(1.0) ? fine : (ceil(lambda) - lambda) * fine + fract(lambda) * coarse")], "gl", &["blend-vanishes"]),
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
    (&[("#version 330 core", "#version 330 compatibility")], "gl", &["version"]),
    (&[("in vec2 texCoords", "varying vec2 texCoords")], "gl", &["not-portable"]),
    (&[(LENGTHS, "sqrt(pow(-vec2(Px, Py), vec2(2.0)))")], "gl", &["negative-base"]),
    (&[("return texelFetch(texSlot, wrap(ij, levelSize(size, n)), n);", "return pow(texelFetch(texSlot, wrap(ij, levelSize(size, n)), n), vec4(2.2));"),
       ("// 2, 4, 8, 16", "\ncolor = pow(color, vec4(1.0 / 2.2));")], "gl", &["linear-light"]),
];

#[rustfmt::skip]
pub const IN_COLORS_AND_TEXELS: &[Failing] = &[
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
    (&[("void main() {", "void main() { oops;")], 1..=8, "compile-error"),
    (&[("texCoords", "TexCoord")], 1..=8, "unfed-input"),
    (&[("void main() {", "uniform vec2 texSize; void main() {"), ("size = vec2(textureSize(texSlot, 0))", "size = texSize")], 1..=8, "unset-uniform"),
];

#[rustfmt::skip]
pub const IN_LEVELS: &[Failing] = &[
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
];

#[rustfmt::skip]
pub const IN_PROBES: &[Failing] = &[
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
];

/// The edits of the vertex shader, and the finding that every mode then has.
#[rustfmt::skip]
pub const IN_THE_VERTEX_SHADER: &[(Edits, &str)] = &[
    (&[("view * model", "model * view")], "vertex-position"),
    (&[("texCoords = attr1", "texCoords = 0.5 * attr1")], "vertex-uv"),
    (&[("texCoords = attr1", "gl_Position /= gl_Position.w; texCoords = attr1")], "no-perspective"),
];

/// The edits, the score under `--strict`, and the findings of mode 8.
pub const STRICT: &[(Edits, f64, &[&str])] = &[
    (&[], 100.0, &[]),
    (&[COURSE], 0.0, &["course-formulas"]),
    (&[(CEIL, POWER_OF_TWO)], 77.5, &["approximation"]),
    (&[(REPEAT, ";")], 0.0, &["no-wrap"]),
    (&[SIZE_MINUS_ONE], 15.0, &["size-minus-one", "approximation"]),
    (&[GUARD], 30.0, &["level-floor"]),
    (&QUERY_LEVELS, 30.0, &["query-levels"]),
];
