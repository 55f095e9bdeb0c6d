//! A vertex and a fragment shader together: built, and held against what the host offers.

use super::error::{self, CompileError};
use super::rewrite::without_prefixes;
use super::source::ShaderSource;
use super::syntax::Storage;
use super::written::Written;
use crate::host::gl::{Gl, Program};
use crate::support::language::Text;
use crate::text;

/// The handout's name for the mode, then the slides'.
pub const MODE_UNIFORMS: [&str; 2] = ["filteringMode", SLIDES_MODE_UNIFORM];
pub const SLIDES_MODE_UNIFORM: &str = "texMode";

/// The types and names of what the course's host sets, the mode first.
#[rustfmt::skip]
pub const ASSIGNMENT_UNIFORMS: [(&str, &str); 6] = [
    ("int", MODE_UNIFORMS[0]), ("int", MODE_UNIFORMS[1]), ("sampler2D", "texSlot"),
    ("mat4", "model"), ("mat4", "view"), ("mat4", "projection"),
];

/// A pair is the two stages of one program.
#[derive(Clone)]
pub struct ShaderPair {
    pub vertex: ShaderSource,
    pub fragment: ShaderSource,
}

/// An unset uniform is one that a program needs, and that stays zero.
pub struct UnsetUniform {
    pub name: String,
    /// Whether it is one number, so that it could have been meant for the mode.
    pub is_scalar: bool,
    pub why: Text,
}

impl ShaderPair {
    pub fn new(gl: &Gl, vertex: &Written, fragment: &Written) -> Result<Self, CompileError> {
        let fragment = ShaderSource::new(fragment, &gl.driver().extensions)?;
        Ok(Self { vertex: ShaderSource::new(vertex, &gl.driver().extensions)?, fragment })
    }

    pub fn compile(&self, gl: &Gl) -> Result<Program, CompileError> {
        let Self { vertex, fragment } = self;
        // llvmpipe answers `textureSize` with one level's size for a whole group of pixels, which
        // speckles a right shader's picture wherever the level changes.
        if gl.driver().software
            && let Ok(program) =
                Program::new(gl, &vertex.text(), &fragment.with_level_sizes_computed().text())
        {
            return Ok(program);
        }
        Program::new(gl, &vertex.text(), &fragment.text())
            .map_err(|failure| error::from_driver(&failure, vertex, fragment))
    }

    /// The uniforms that `program` needs, that have no initialiser, and that are not among
    /// `offered`, which are types and names. A sampler needs no setting.
    pub fn unset_uniforms(&self, program: &Program, offered: &[(&str, &str)]) -> Vec<UnsetUniform> {
        let mut unset = Vec::new();
        for uniform in [&self.vertex, &self.fragment].into_iter().flat_map(|s| s.syntax().variables)
        {
            let glsl_type = uniform.glsl_type.as_str();
            let is_set = offered.contains(&(glsl_type, &uniform.name))
                || uniform.is_initialised
                || glsl_type == "sampler2D";
            if uniform.storage == Storage::Uniform && !is_set && program.has_uniform(&uniform.name)
            {
                unset.push(UnsetUniform {
                    is_scalar: ["int", "uint", "float"].contains(&glsl_type),
                    why: why_unset(&without_prefixes(&uniform.name), glsl_type, offered),
                    name: uniform.name,
                });
            }
        }
        unset
    }

    /// A warning if the fragment shader leaves the filtering to the sampler.
    pub fn use_of_sampler(&self) -> Option<Text> {
        let calls = self.fragment.banned_calls();
        let function = &calls.iter().find(|call| call.reads_texels())?.function;
        let file = self.fragment.name();
        Some(text!(
            "{file} calls {function}(), but the sampler is NEAREST here, and the assignment allows \
             only texelFetch and textureSize; a filter given with --filter gets a trilinear sampler",
            "{file} 调用了 {function}()，但这里的采样器是 NEAREST，作业也只允许 texelFetch 和 \
             textureSize；需要三线性采样器请改用 --filter"
        ))
    }
}

fn why_unset(name: &str, glsl_type: &str, offered: &[(&str, &str)]) -> Text {
    if let Some((wanted, _)) = offered.iter().find(|(_, known)| *known == name) {
        let article = if *wanted == "int" { "an" } else { "a" };
        return text!(
            "the uniform `{name}` must be {article} {wanted} for the host to set it; as \
             `{glsl_type}` it stays 0",
            "uniform `{name}` 的类型是 `{glsl_type}`，必须是 `{wanted}` 主程序才能设置；它始终为 0"
        );
    }
    let list = offered.iter().map(|(_, name)| *name).collect::<Vec<_>>().join(", ");
    text!(
        "nothing sets the uniform `{name}`, so it stays 0; the host sets {list}",
        "uniform `{name}` 没有被设置，始终为 0；主程序设置的是 {list}"
    )
}
