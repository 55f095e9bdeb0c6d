//! The words that GLSL keeps for itself.

/// No driver lets a shader declare these, nor the names of the basic types.
const KEYWORDS: &str = "attribute const uniform varying layout centroid flat smooth noperspective \
    break continue do for while switch case default if else in out inout void true false invariant \
    discard return lowp mediump highp precision struct sampler2D";

/// The specification reserves these, yet some drivers take them as names.
const RESERVED: &str = "common partition active asm class union enum typedef template this packed \
    goto inline noinline volatile public static extern external interface long short double half \
    fixed unsigned superp input output filter sizeof cast namespace using row_major \
    hvec2 hvec3 hvec4 fvec2 fvec3 fvec4 image1D image2D image3D";

/// Free names until the version beside them.
const LATER_KEYWORDS: [(u32, &str); 3] = [
    (400, "sample patch subroutine precise"),
    (420, "coherent restrict readonly writeonly resource atomic_uint"),
    (430, "buffer shared"),
];

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

pub fn is_keyword(word: &str) -> bool {
    is_among(word, KEYWORDS) || is_basic_type(word)
}

/// Whether it is a scalar, a vector or a matrix.
pub fn is_basic_type(word: &str) -> bool {
    let shape = word.strip_prefix(['i', 'u', 'b', 'd']).unwrap_or(word);
    is_among(word, "float int uint bool double")
        || is_among(shape, "vec2 vec3 vec4 mat2 mat3 mat4")
        || is_among(shape, "mat2x2 mat2x3 mat2x4 mat3x2 mat3x3 mat3x4 mat4x2 mat4x3 mat4x4")
}

/// Whether a shader of this version may not use it as a name, although some drivers allow that.
pub fn is_reserved(word: &str, version: u32) -> bool {
    is_among(word, RESERVED)
        || LATER_KEYWORDS.iter().any(|&(since, list)| version >= since && is_among(word, list))
}

/// The built-in functions that a shader might overload, and the forms that each has: its result and
/// then its parameters. `F`, `I`, `U` and `B` stand for each size of float, int, uint and bool.
const BUILT_IN_FORMS: [(&str, &[&str]); 22] = [
    (
        "radians degrees sin cos tan asin acos sinh cosh tanh asinh acosh atanh exp log exp2 log2 sqrt \
         inversesqrt floor trunc round roundEven ceil fract normalize dFdx dFdy fwidth",
        &["F F"],
    ),
    ("atan", &["F F", "F F F"]),
    ("pow reflect", &["F F F"]),
    ("abs sign", &["F F", "I I"]),
    ("mod", &["F F F", "F F float"]),
    ("min max", &["F F F", "F F float", "I I I", "I I int", "U U U", "U U uint"]),
    (
        "clamp",
        &["F F F F", "F F float float", "I I I I", "I I int int", "U U U U", "U U uint uint"],
    ),
    ("mix", &["F F F F", "F F F float", "F F F B"]),
    ("step", &["F F F", "F float F"]),
    ("smoothstep", &["F F F F", "F float float F"]),
    ("isnan isinf", &["B F"]),
    ("length", &["float F"]),
    ("distance dot", &["float F F"]),
    ("cross", &["vec3 vec3 vec3"]),
    ("faceforward", &["F F F F"]),
    ("refract", &["F F F float"]),
    ("transpose inverse", &["mat2 mat2", "mat3 mat3", "mat4 mat4"]),
    ("determinant", &["float mat2", "float mat3", "float mat4"]),
    ("textureSize", &["ivec2 sampler2D int"]),
    ("texelFetch", &["vec4 sampler2D ivec2 int"]),
    ("texture", &["vec4 sampler2D vec2"]),
    ("textureLod", &["vec4 sampler2D vec2 float"]),
];

/// Every form of a built-in function, as the type of its result and then those of its parameters.
/// Empty for any other name.
pub fn built_in_forms(name: &str) -> Vec<Vec<&'static str>> {
    let Some((_, patterns)) = BUILT_IN_FORMS.iter().find(|(names, _)| is_among(name, names)) else {
        return Vec::new();
    };
    let mut forms = Vec::new();
    for pattern in *patterns {
        for size in 0..4 {
            let form: Vec<&str> = pattern.split(' ').map(|word| sized(word, size)).collect();
            if !forms.contains(&form) {
                forms.push(form);
            }
        }
    }
    forms
}

fn sized(word: &'static str, size: usize) -> &'static str {
    match word {
        "F" => ["float", "vec2", "vec3", "vec4"][size],
        "I" => ["int", "ivec2", "ivec3", "ivec4"][size],
        "U" => ["uint", "uvec2", "uvec3", "uvec4"][size],
        "B" => ["bool", "bvec2", "bvec3", "bvec4"][size],
        _ => word,
    }
}
