//! Ways to write a fragment shader differently, none of which changes what it draws.

use fastrand::Rng;

use crate::support::pick;

/// A disguise takes a shader whose first line is its `#version`.
type Disguise = fn(&str, &mut Rng) -> String;

const ALL: [Disguise; 5] =
    [with_macros, renamed, with_dead_branches, with_unused_declarations, with_old_keywords];

pub fn some(shader: &str, random: &mut Rng) -> String {
    let mut shader = shader.to_owned();
    for disguise in ALL {
        if random.usize(..3) == 0 {
            shader = disguise(&shader, random);
        }
    }
    shader
}

pub fn all(shader: &str, random: &mut Rng) -> String {
    ALL.iter().fold(shader.to_owned(), |shader, disguise| disguise(&shader, random))
}

fn with_word_replaced(shader: &str, word: &str, new: &str) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut replaced = String::new();
    for piece in shader.split_inclusive(|c| !is_in_word(c)) {
        let name = piece.trim_end_matches(|c| !is_in_word(c));
        replaced += if name == word { new } else { name };
        replaced += &piece[name.len()..];
    }
    replaced
}

fn after_the_version(shader: &str, code: &str) -> String {
    shader.replacen('\n', &format!("\n{code}\n"), 1)
}

/// Names that are reserved, or keywords of later versions, or those of built-in functions.
pub fn renamed(shader: &str, random: &mut Rng) -> String {
    let mut awkward = vec![
        "sample", "filter", "half", "output", "input", "patch", "buffer", "common", "distance",
        "sign", "active", "_x", "texel0",
    ];
    random.shuffle(&mut awkward);
    let mut shader = shader.to_owned();
    for (name, new) in [
        "sum",
        "total",
        "uv",
        "bilinear",
        "nearest",
        "n",
        "ratio",
        "big",
        "anisotropic",
        "FragColor",
    ]
    .into_iter()
    .zip(awkward)
    {
        shader = with_word_replaced(&shader, name, new);
    }
    shader
}

fn with_dead_branches(shader: &str, random: &mut Rng) -> String {
    let dead = [
        "#ifdef DEBUG\nout vec4 debugColor;\nin vec3 normal;\n#endif",
        "#if __VERSION__ < 130\n#define result gl_FragColor\nvarying vec2 old;\n#elif 0\nfor (;;) 旧的写法；it's gone\n#endif",
        "#ifdef GL_NV_no_such_thing\n#extension GL_NV_no_such_thing : require\n#include \"other.glsl\"\n#endif",
        "#define LEVELS 2\n#if LEVELS > 2 || defined(NEVER)\nvoid main() { while (true) {} }\n#endif",
    ];
    after_the_version(shader, random.choice(dead).unwrap())
}

fn with_macros(shader: &str, random: &mut Rng) -> String {
    let (word, name, definition) = pick(
        random,
        &[
            ("texelFetch", "FETCH", "#define FETCH(s, at, level) \\\n texelFetch(s, at, level)"),
            ("texelFetch", "JOIN(texel, Fetch)", "#define JOIN(a, b) a##b"),
            ("for", "EACH", "#define EACH for"),
            ("main", "ENTRY", "#define ENTRY /* the\n start */ main"),
            ("float", "real", "#define real float"),
            ("textureSize", "SIZE", "#define SIZE textureSize"),
        ],
    );
    after_the_version(&with_word_replaced(shader, word, name), definition)
}

fn with_unused_declarations(shader: &str, random: &mut Rng) -> String {
    let unused = [
        "out highp vec4 leftover;",
        "in highp vec2 uv; in highp vec3 worldPosition;",
        "uniform highp float time; uniform sampler2D second;",
        "in highp vec3 lit; highp vec4 shaded(sampler2D s) { for (;;) {} return texture(s, lit.xy); }",
        "highp float mix(highp float a, highp float b) { return a + b; } highp float max(highp vec2 a, int b) { return a.x; }",
        "struct Unused { highp vec2 at[2]; bool half; }; Unused never; const highp float K[2] = float[](pow(2.0, 3.0), 1.0);",
    ];
    after_the_version(shader, random.choice(unused).unwrap())
}

fn with_old_keywords(shader: &str, _: &mut Rng) -> String {
    shader.replace("in vec2 texCoords;", "varying vec2 texCoords;")
}
