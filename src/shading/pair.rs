//! A vertex and a fragment shader together, held against what the host offers.

use super::prefix::without_prefixes;
use super::source::ShaderSource;
use super::syntax::{Home, Storage, Variable};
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

#[derive(Clone)]
pub struct ShaderPair {
    pub vertex: ShaderSource,
    pub fragment: ShaderSource,
}

/// A program needs it, and it stays zero.
pub struct UnsetUniform {
    pub name: String,
    /// Whether it is one number, so that it could have been meant for the mode.
    pub is_scalar: bool,
    pub why: Text,
}

impl ShaderPair {
    /// Makes one edit to both stages.
    pub fn map(&self, edit: impl Fn(&ShaderSource) -> ShaderSource) -> Self {
        Self { vertex: edit(&self.vertex), fragment: edit(&self.fragment) }
    }

    /// The first of [`MODE_UNIFORMS`] that the host can set, and that `main` can come to use.
    pub fn mode_uniform(&self) -> Option<&'static str> {
        let used = self.used_uniforms();
        MODE_UNIFORMS.into_iter().find(|name| used.contains(&("int".into(), (*name).into())))
    }

    /// The type and the name of each uniform outside a block that `main` can come to use.
    pub fn used_uniforms(&self) -> Vec<(String, String)> {
        let syntaxes = [&self.vertex, &self.fragment].map(ShaderSource::syntax);
        let mut used: Vec<&Variable> =
            syntaxes.iter().flat_map(|syntax| syntax.used_interface(Storage::Uniform)).collect();
        used.retain(|uniform| uniform.home == Home::Global);
        used.iter().map(|uniform| (uniform.glsl_type.clone(), uniform.name.clone())).collect()
    }

    /// The uniforms for which `matters` holds, that have no initialiser, and that are not among
    /// `offered`, which are types and names.
    pub fn unset_uniforms(
        &self,
        matters: &dyn Fn(&str) -> bool,
        offered: &[(&str, &str)],
    ) -> Vec<UnsetUniform> {
        let mut unset = Vec::new();
        for uniform in [&self.vertex, &self.fragment].into_iter().flat_map(|s| s.syntax().variables)
        {
            let glsl_type = uniform.glsl_type.as_str();
            if uniform.storage == Storage::Uniform
                && !is_set(&uniform, offered)
                && matters(&uniform.name)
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
}

/// A sampler needs no setting.
pub(super) fn is_set(uniform: &Variable, offered: &[(&str, &str)]) -> bool {
    offered.contains(&(&uniform.glsl_type, &uniform.name))
        || uniform.is_initialised
        || uniform.glsl_type == "sampler2D"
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
