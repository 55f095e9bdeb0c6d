//! Seeded solutions to the assignment, whose marks follow from how they were made: a coding style,
//! legal choices, slips that show only in corners, and real mistakes.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::disguises;
use crate::support::pick;

/// A fragment shader, and the marks that it was made to get.
pub struct Generated {
    pub shader: String,
    /// The slots that hold a mistake, and what is in them.
    pub mistakes: Vec<String>,
    pub failing: Vec<usize>,
    /// The modes that fail by a mistake of their own.
    pub charged: Vec<usize>,
    /// With a hard-coded size, one level too many can pass in mode 3 for M and the level both rounded up.
    pub level_may_first_show_in_mode_4: bool,
}

/// Each `$name` is a slot.
const TEMPLATE: &str = "$version
in vec2 texCoords;
out vec4 $out;
uniform sampler2D texSlot;
uniform int $mode;
$define
vec2 baseSize() { return $base; }
vec2 halved(int n) { ivec2 s = ivec2(baseSize()); for (int k = 0; k < n; k++) s = max(s / 2, 1); return vec2(s); }
vec2 extent(int n) { return $extent; }
$color texel(vec2 ij, int n) { vec2 s = extent(n); $wrap return $color(texelFetch(texSlot, ivec2(ij), n)); }
vec2 position(vec2 uv, int n) { return uv * (extent(n)$shrink) - $centre; }
$color nearest(vec2 uv) { return texel(floor(position(uv, 0) + $half), 0); }
$color bilinear(vec2 uv, int n) {
    vec2 p = position(uv, n), ij = $floor, t = $weight;
    $bilinear
}
vec2 texels(vec2 d) { return d * $scale; }
float M() { return log2(max(baseSize().x, baseSize().y)); }
float top() { return $top; }
float levelOf(float P) { return $clamp; }
float levelHere(vec2 uv) { return levelOf($here max(length(texels(dFdx(uv))), length(texels(dFdy(uv))))); }
$color mipmapped(vec2 uv) { float d = levelHere(uv); return bilinear(uv, int($round)); }
$color blend(vec2 uv, float d) { float f = $fraction; $blend }
$color anisotropic(vec2 uv, float limit) {
    vec2 dx = dFdx(uv), dy = dFdy(uv), X = texels(dx), Y = texels(dy);
    $measure
    float ratio = min(big / $guard, $limit), N = $count;
    float d = $probeLevel;
    $sum
    float total = 0.0;
    $open
        float x = $offset, w = $probeWeight;
        vec2 at = uv + $step;
        sum += w * $probe;
        total += w;
    $close
    return $mean;
}
void main() {
    vec2 uv = $uv;
    $color c = $default;
    $dispatch
    $finish
    $out = vec4(c.rgb, 1.0);
}
";

/// Every value of a slot is right, at least away from the corners.
#[rustfmt::skip]
const CHOICES: &[(&str, &[&str])] = &[
    // Style.
    ("version", &["#version 330 core", "#version 410", "#version 460 core", "#version 330 compatibility",
                  "#version 300 es\nprecision highp float;"]),
    ("out", &["color", "FragColor"]),
    ("mode", &["filteringMode", "filteringMode", "texMode"]),
    ("color", &["vec4", "vec3"]),
    ("define", &["", "#define UNUSED(x) (x)\nstruct Probe { vec2 uv; float weight; };", "#if 0\nin vec2 old;\n#endif"]),
    ("base", &["vec2(textureSize(texSlot, 0))"]),
    ("bilinear", &[
        "return mix(mix(texel(ij, n), texel(ij + vec2(1, 0), n), t.x), mix(texel(ij + vec2(0, 1), n), texel(ij + 1.0, n), t.x), t.y);",
        "return t.x * t.y * texel(ij + 1.0, n) + (1.0 - t.x) * (1.0 - t.y) * texel(ij, n)
              + (1.0 - t.x) * t.y * texel(ij + vec2(0, 1), n) + t.x * (1.0 - t.y) * texel(ij + vec2(1, 0), n);",
        "$color s = $color(0.0);
         for (int i = 0; i < 2; i++) for (int j = 0; j < 2; j++)
             s += (i == 0 ? 1.0 - t.x : t.x) * (j == 0 ? 1.0 - t.y : t.y) * texel(ij + vec2(i, j), n);
         return s;",
    ]),
    ("blend", &[
        "return mix(bilinear(uv, int(floor(d))), bilinear(uv, int(ceil(d))), f);",
        "int n = int(floor(d)); return f * bilinear(uv, n + 1) + (1.0 - f) * bilinear(uv, n);",
        "if (fract(d) == 0.0) return bilinear(uv, int(d)); int n = int(floor(d));
         return mix(bilinear(uv, n), bilinear(uv, n + 1), f);",
    ]),
    ("loop", &["for (float i = 0.0; i < N; i += 1.0) {|}", "for (int k = 0; k < int(N); ++k) { float i = float(k);|}",
               "float i = 0.0; while (i < N) {|i++; }", "float i = 0.0; do {|} while (++i < N);"]),
    ("dispatch", &[
        "if ($mode == 1) c = nearest(uv); else if ($mode == 2) c = $second; else if ($mode == 3) c = mipmapped(uv);
         else if ($mode == 4) c = $fourth; else c = anisotropic(uv, pow(2.0, float($mode - 4)));",
        "switch ($mode) { case 1: c = nearest(uv); break; case 2: c = $second; break; case 3: c = mipmapped(uv); break;
         case 4: c = $fourth; break; default: c = anisotropic(uv, float(1 << ($mode - 4))); }",
    ]),
    ("default", &["$color(0.0)", "$color(texture(texSlot, texCoords))", "nearest(uv)"]),
    ("second", &["bilinear(uv, 0)"]),
    ("fourth", &["blend(uv, levelHere(uv))"]),
    ("uv", &["texCoords"]),
    ("shrink", &["", "", "", "", "", " - 1.0"]),
    ("half", &["0.5"]),
    ("weight", &["fract(p)", "p - floor(p)", "round(fract(p) * 256.0) / 256.0"]),
    ("fraction", &["fract(d)", "d - floor(d)"]),
    ("log", &["log2(P)", "log(P) / log(2.0)", "0.5 * log2(P * P)", "0.5 * log2(pow(-P, 2.0))"]),
    ("limit", &["limit"]),
    ("step", &["x * side"]),
    ("mean", &["sum / total"]),

    // Legal choices.
    ("centre", &["0.5", "0.0", "0.5", "0.0", "0.5 / exp2(float(n))", "0.25"]),
    ("scale", &["baseSize()", "max(baseSize().x, baseSize().y)"]),
    ("level", &["$log", "$log", "$log", "$log + $wholeM"]),
    ("wholeM", &["floor(M()) - M()", "ceil(M()) - M()"]),
    ("round", &["ceil(d)", "floor(d + 0.5)"]),
    ("measure", &[
        "float big = max(length(X), length(Y)), small = min(length(X), length(Y)); vec2 side = length(X) > length(Y) ? dx : dy;",
        "float big = length(Y), small = length(X); vec2 side = dy; if (small > big) { side = dx; big = small; small = length(Y); }",
        "vec2 P = vec2(dot(abs(X), vec2(1)), dot(abs(Y), vec2(1)));
         float big = max(P.x, P.y), small = min(P.x, P.y); vec2 side = P.x > P.y ? dx : dy;",
        "vec2 P = max(abs(vec2(X.x, Y.x)), abs(vec2(X.y, Y.y)));
         float big = max(P.x, P.y), small = min(P.x, P.y); vec2 side = P.x > P.y ? dx : dy;",
        "float a = 0.5 * atan(2.0 * dot(X, Y), dot(X, X) - dot(Y, Y)); vec2 side = cos(a) * dx + sin(a) * dy;
         float big = length(texels(side)), small = length(cos(a) * Y - sin(a) * X);",
        "float A = X.x * X.x + Y.x * Y.x, B = X.x * X.y + Y.x * Y.y, C = X.y * X.y + Y.y * Y.y;
         float big = sqrt(0.5 * (A + C) + length(vec2(0.5 * (A - C), B))), small = abs(X.x * Y.y - X.y * Y.x) / big;
         vec2 side = big * normalize(A > C ? vec2(big * big - C, B) : vec2(B, big * big - A)) / ($scale);",
    ]),
    ("count", &["max(ceil(ratio), 1.0)", "max(floor(ratio), 1.0)", "max(round(ratio), 1.0)", "exp2(ceil(log2(max(ratio, 1.0))))"]),
    ("probeLevel", &["levelOf(big / N)", "levelOf(big / max(ratio, 1.0))"]),
    ("offset", &["(i + 1.0) / (N + 1.0) - 0.5", "N > 1.0 ? i / (N - 1.0) - 0.5 : 0.0", "(i + 0.5) / N - 0.5",
                 "N > 1.0 ? (i + fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403)))) / N - 0.5 : 0.0"]),
    ("probeWeight", &["1.0", "1.0", "1.0", "exp(-2.0 * x * x)"]),
    ("probe", &["blend(at, d)", "blend(at, d)", "blend(at, floor(d) + smoothstep(0.25, 0.75, fract(d)))", "bilinear(at, int(floor(d + 0.5)))"]),

    // The first of each is clean; the others slip at an edge, a zero or the last levels.
    ("wrap", &["ij = mod(ij + 0.5, s);", "", "ij = clamp(ij, vec2(0.0), s - 1.0);", "ij = vec2(ivec2(ij) % ivec2(s));"]),
    ("floor", &["floor(p)", "vec2(ivec2(p))"]),
    ("extent", &["vec2(max(ivec2(baseSize()) >> n, 1))", "baseSize() * pow(0.5, float(n))", "floor(baseSize() / exp2(float(n)))", "halved(n)"]),
    ("top", &["floor(log2(max(baseSize().x, baseSize().y)))", "log2(max(baseSize().x, baseSize().y))", "9.0", "100.0"]),
    ("clamp", &["clamp($level, 0.0, top())"]),
    ("guard", &["max(small, 1e-6)", "small"]),
    ("sum", &["$color sum = $color(0.0);", "$color sum;", "highp $color sums[2], sum; sum = sums[1];", "struct { $color c; } s; $color sum = s.c;"]),
    ("finish", &["", "", "c = round(c * 255.0) / 255.0;"]),
];

/// A slot and what goes into it, the modes that then fail, and those of them that are to blame.
type Mistake = (&'static str, &'static str, RangeInclusive<usize>, RangeInclusive<usize>);

/// A solution gets at most one of each group, since two of a kind can hide each other.
#[rustfmt::skip]
const MISTAKES: [&[Mistake]; 4] = [
    &[
        ("finish", "c = pow(c, $color(1.0 / 2.2));", 1..=8, 1..=1),
        ("uv", "vec2(texCoords.x, 1.0 - texCoords.y)", 1..=8, 1..=1),
        ("uv", "texCoords.yx", 1..=8, 1..=1),
        ("base", "vec2(640.0, 360.0)", 1..=8, 1..=1),
        ("uv", "vec2(1.0 - texCoords.x, texCoords.y)", 1..=8, 1..=1),
        ("half", "1.5", 1..=1, 1..=1),
    ],
    &[
        ("weight", "1.0 - fract(p)", 2..=8, 2..=2),
        ("weight", "fract(p).yx", 2..=8, 2..=2),
        ("weight", "vec2(0.5)", 2..=8, 2..=2),
        ("weight", "smoothstep(0.0, 1.0, fract(p))", 2..=8, 2..=2),
        ("second", "$color(textureLod(texSlot, uv, 0.0))", 2..=2, 2..=2),
        ("second", "nearest(uv)", 2..=2, 2..=2),
        ("bilinear", "return mix(mix(texel(ij, n), texel(ij + vec2(1, 0), n), t.x), mix(texel(ij + vec2(1, 0), n), texel(ij + 1.0, n), t.x), t.y);", 2..=8, 2..=2),
    ],
    &[
        ("log", "log2(P) + 1.0", 3..=8, 3..=3),
        ("log", "log(P)", 3..=8, 3..=3),
        ("log", "log2(P / baseSize().x)", 3..=8, 3..=3),
        ("clamp", "min($level, top())", 3..=8, 3..=3),
        ("round", "floor(d)", 3..=3, 3..=3),
        ("top", "1.0", 3..=8, 3..=3),
        ("fraction", "0.0", 4..=8, 4..=4),
        ("fraction", "1.0 - fract(d)", 4..=8, 4..=4),
        ("fourth", "$color(1.0)", 4..=4, 4..=4),
        ("probeLevel", "levelOf(big)", 5..=8, 5..=8),
        ("probeLevel", "length(side) / N", 5..=8, 5..=8),
        ("limit", "64.0", 5..=8, 5..=8),
        ("limit", "limit / 2.0", 5..=8, 5..=8),
    ],
    &[
        ("step", "vec2(0.0)", 5..=8, 5..=8),
        ("step", "x * side / baseSize()", 5..=8, 5..=8),
        ("step", "(x + 0.5) * side", 5..=8, 5..=8),
        ("step", "x * (dx + dy - side)", 5..=8, 5..=8),
        ("step", "4.0 * x * side", 5..=8, 5..=8),
        ("mean", "sum", 5..=8, 5..=8),
    ],
];

/// The probes work out their own level, so a mistake of theirs is a second one.
const IN_MODES_3_AND_4_ALONE: Mistake = ("here", "0.25 *", 3..=4, 3..=3);

/// Even seeds give right answers, and odd ones have at least one mistake.
pub fn solution(seed: u64) -> Generated {
    let random = &mut Rng::with_seed(seed);
    let mut slots: BTreeMap<&str, &str> =
        CHOICES.iter().map(|(slot, values)| (*slot, *pick(random, values))).collect();
    slots.insert("here", "");
    let mut mistakes: Vec<&Mistake> = Vec::new();
    while seed % 2 == 1 && mistakes.is_empty() {
        for group in MISTAKES {
            if random.usize(..3) == 0 {
                mistakes.push(pick(random, group));
            }
        }
    }
    let spares_modes_3_and_4 = mistakes.iter().all(|(_, _, failing, _)| *failing.start() >= 5);
    if seed % 4 == 1 && spares_modes_3_and_4 {
        mistakes.push(&IN_MODES_3_AND_4_ALONE);
    }
    for &&(slot, value, ..) in &mistakes {
        slots.insert(slot, value);
        match (slot, value) {
            // A mistake must reach the modes that it is said to.
            ("fraction", _) => slots.insert("probe", "blend(at, d)"),
            // The other derivative is the short side only if the long side is a derivative.
            (_, "x * (dx + dy - side)") => slots.insert("measure", first_choice("measure")),
            _ => None,
        };
    }
    // size − 1 takes the place of the half texel. A hard-coded size less one is only another such size.
    if slots["base"] != first_choice("base") {
        slots.insert("shrink", "");
    } else if !slots["shrink"].is_empty() {
        slots.insert("centre", "0.0");
    }
    // Only the course's formula has an M.
    if slots["scale"] == first_choice("scale") {
        slots.insert("level", first_choice("level"));
    }
    let (open, close) = slots["loop"].split_once('|').unwrap();
    slots.extend([("open", open), ("close", close)]);

    Generated {
        shader: disguises::some(&filled_in(&slots), random),
        mistakes: mistakes.iter().map(|(slot, value, ..)| format!("{slot}: {value}")).collect(),
        failing: (1..=8)
            .filter(|mode| mistakes.iter().any(|(_, _, failing, _)| failing.contains(mode)))
            .collect(),
        charged: (1..=8)
            .filter(|mode| mistakes.iter().any(|(.., charged)| charged.contains(mode)))
            .collect(),
        level_may_first_show_in_mode_4: slots["base"] != first_choice("base")
            && slots["log"] == "log2(P) + 1.0",
    }
}

fn first_choice(slot: &str) -> &'static str {
    CHOICES.iter().find(|(name, _)| *name == slot).unwrap().1[0]
}

fn filled_in(slots: &BTreeMap<&str, &str>) -> String {
    let mut shader = TEMPLATE.to_owned();
    while shader.contains('$') {
        // In reverse order, `$probeLevel` is replaced before `$probe`.
        for (name, value) in slots.iter().rev() {
            shader = shader.replace(&format!("${name}"), value);
        }
    }
    shader
}
