//! Edits a submission so that nothing undefined, or particular to a driver, is left in it.

use crate::glsl;
use crate::host::gl::{Gl, Program};
use crate::shading::{CompileError, GlslFile, ShaderPair, ShaderSource, Written};

/// The program that the rig draws with.
pub fn for_exam(gl: &Gl, pair: &ShaderPair) -> Result<Program, CompileError> {
    let mut fragment = with_fetches_answered(&pair.fragment, glsl!("check/fetch.glsl"));
    // `texfilterSize` takes no other kind of sampler, and one may be left over from another lab.
    if fragment.has_only_2d_samplers() {
        fragment = fragment.with_built_in_replaced("textureSize", "texfilterSize");
    }
    let fragment = fragment
        .with_banned_calls_watched()
        .with_built_in_replaced("textureQueryLod", "texfilterQueryLod")
        .with_built_in_replaced("textureQueryLOD", "texfilterQueryLod")
        .with_built_in_replaced("gl_FragCoord", "texfilterFragCoord()")
        .observed_by(&glsl!("check/record.glsl").written());
    ShaderPair { vertex: made_safe(&pair.vertex), fragment }.compile(gl)
}

/// The program that draws a report's pictures, from a real texture.
pub fn for_pictures(gl: &Gl, pair: &ShaderPair) -> Result<Program, CompileError> {
    let plain = "out vec4 texfilterRecord; void main() { texfilterRecord = texfilterColor(); }";
    let fragment = with_fetches_answered(&pair.fragment, glsl!("check/picture.glsl"))
        .observed_by(&Written::new("", plain));
    ShaderPair { vertex: made_safe(&pair.vertex), fragment }.compile(gl)
}

/// The shader with loops that end and variables that have values.
pub fn made_safe(source: &ShaderSource) -> ShaderSource {
    source.bounded().with_all_defined()
}

/// `answers` defines `texfilterFetch`, which takes the place of `texelFetch`.
fn with_fetches_answered(fragment: &ShaderSource, answers: GlslFile) -> ShaderSource {
    let fragment = fragment.with_level_sizes_computed().with_exact_powers();
    made_safe(&fragment.with_prelude(answers.embedded))
        .with_built_in_replaced("texelFetch", "texfilterFetch")
}
