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

/// The keywords that are free names until the version beside them.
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

/// Names of functions, and the forms that each has: its result and then its parameters. `F`, `I`, `U`
/// and `B` stand for each size of float, int, uint and bool, `vec` and its kin for each size of
/// vector, and `&` marks an `out` parameter.
type Forms = (&'static str, &'static [&'static str]);

/// GLSL 3.30 §8, with those of its texture functions that take a `sampler2D`.
#[rustfmt::skip]
const BUILT_IN_FORMS: &[Forms] = &[
    ("radians degrees sin cos tan asin acos sinh cosh tanh asinh acosh atanh", &["F F"]),
    ("exp log exp2 log2 sqrt inversesqrt floor trunc round roundEven ceil fract", &["F F"]),
    ("normalize dFdx dFdy fwidth", &["F F"]),
    ("atan", &["F F", "F F F"]),
    ("pow reflect", &["F F F"]),
    ("abs sign", &["F F", "I I"]),
    ("mod", &["F F F", "F F float"]),
    ("min max", &["F F F", "F F float", "I I I", "I I int", "U U U", "U U uint"]),
    ("clamp", &["F F F F", "F F float float", "I I I I", "I I int int", "U U U U", "U U uint uint"]),
    ("mix", &["F F F F", "F F F float", "F F F B"]),
    ("step", &["F F F", "F float F"]),
    ("smoothstep", &["F F F F", "F float float F"]),
    ("isnan isinf", &["B F"]),
    ("length", &["float F"]),
    ("distance dot", &["float F F"]),
    ("cross", &["vec3 vec3 vec3"]),
    ("faceforward", &["F F F F"]),
    ("refract", &["F F F float"]),
    ("transpose inverse", &["mat mat"]),
    ("determinant", &["float mat"]),
    ("modf", &["F F &F"]),
    ("floatBitsToInt", &["I F"]),
    ("floatBitsToUint", &["U F"]),
    ("intBitsToFloat", &["F I"]),
    ("uintBitsToFloat", &["F U"]),
    ("lessThan lessThanEqual greaterThan greaterThanEqual", &["bvec vec vec", "bvec ivec ivec", "bvec uvec uvec"]),
    ("equal notEqual", &["bvec vec vec", "bvec ivec ivec", "bvec uvec uvec", "bvec bvec bvec"]),
    ("any all", &["bool bvec"]),
    ("not", &["bvec bvec"]),
    ("matrixCompMult", &["mat mat mat"]),
    ("outerProduct", &["mat vec vec"]),
    ("textureProj", &["vec4 sampler2D vec3", "vec4 sampler2D vec4"]),
    ("textureGrad", &["vec4 sampler2D vec2 vec2 vec2"]),
    ("textureSize", &["ivec2 sampler2D int"]),
    ("texelFetch", &["vec4 sampler2D ivec2 int"]),
    ("texture", &["vec4 sampler2D vec2"]),
    ("textureLod", &["vec4 sampler2D vec2 float"]),
];

/// What GLSL 4.00 added for the same types.
const BUILT_IN_FORMS_FROM_400: &[Forms] = &[
    ("fma", &["F F F F"]),
    ("ldexp", &["F F I"]),
    ("frexp", &["F F &I"]),
    ("findMSB findLSB bitCount", &["I I", "I U"]),
    ("bitfieldReverse", &["I I", "U U"]),
    ("bitfieldExtract", &["I I int int", "U U int int"]),
];

/// Whether any version has a function of this name.
pub fn is_built_in(name: &str) -> bool {
    BUILT_IN_FORMS.iter().chain(BUILT_IN_FORMS_FROM_400).any(|(names, _)| is_among(name, names))
}

/// Every form of a built-in function, as the type of its result and then those of its parameters.
/// Empty for a name that this version does not have.
pub fn built_in_forms(name: &str, version: u32) -> Vec<Vec<String>> {
    let later = if version >= 400 { BUILT_IN_FORMS_FROM_400 } else { &[] };
    let row = BUILT_IN_FORMS.iter().chain(later).find(|(names, _)| is_among(name, names));
    let mut forms = Vec::new();
    for pattern in row.map_or(&[][..], |(_, patterns)| patterns) {
        for size in 1..=4 {
            let form: Vec<String> = pattern.split(' ').map(|word| sized(word, size)).collect();
            if !forms.contains(&form) {
                forms.push(form);
            }
        }
    }
    forms
}

fn sized(word: &str, size: usize) -> String {
    if let Some(word) = word.strip_prefix('&') {
        return format!("out {}", sized(word, size));
    }
    let (scalar, vector) = match word {
        "F" => ("float", "vec"),
        "I" => ("int", "ivec"),
        "U" => ("uint", "uvec"),
        "B" => ("bool", "bvec"),
        "vec" | "ivec" | "uvec" | "bvec" | "mat" => return format!("{word}{}", size.max(2)),
        _ => return word.to_owned(),
    };
    if size == 1 { scalar.to_owned() } else { format!("{vector}{size}") }
}
