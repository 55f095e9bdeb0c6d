//! A vertex and a fragment shader together: built, and held against what the host offers.

use super::edit::SAMPLING_FUNCTIONS;
use super::error;
use super::interface::{Qualifier, Variable};
use super::source::ShaderSource;
use crate::host::gl::{Gl, Program, Stage};
use crate::support::language::Text;
use crate::text;

/// The handout's name for the mode, then the slides'.
pub const MODE_UNIFORMS: [&str; 2] = ["filteringMode", "texMode"];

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

impl ShaderPair {
    pub fn compile(&self, gl: &Gl) -> Result<Program, Text> {
        let Self { vertex, fragment } = self;
        if let Some(problem) = [fragment, vertex].into_iter().find_map(error::before_compiling) {
            return Err(problem);
        }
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

    /// Someone's shaders as this driver can take them, with a warning if that meant another
    /// `#version`. An input that nothing feeds is left for [`Self::unfed_input`].
    pub fn adapted(self, gl: &Gl) -> Result<(Self, Option<Text>), Text> {
        if let Some(problem) =
            [&self.fragment, &self.vertex].into_iter().find_map(error::before_compiling)
        {
            return Err(problem);
        }
        let newest = gl.driver().newest_glsl();
        let own = Self {
            vertex: with_attribute_locations(&self.vertex),
            fragment: self.fragment.with_declared_output(),
        };
        let compiles = |pair: &Self| match pair.compile(gl) {
            Err(_) if pair.unfed_input().is_some() => {
                pair.with_right_vertex().compile(gl).map(drop)
            }
            outcome => outcome.map(drop),
        };
        let foreign =
            [&own.fragment, &own.vertex].into_iter().find(|s| s.has_foreign_version(newest));
        let as_written = foreign.is_none().then(|| compiles(&own));
        if let Some(Ok(())) = as_written {
            return Ok((own, None));
        }
        let moved = Self {
            vertex: own.vertex.in_version(newest, Stage::Vertex),
            fragment: own.fragment.in_version(newest, Stage::Fragment),
        };
        compiles(&moved).map_err(|error| as_written.and_then(Result::err).unwrap_or(error))?;
        let culprit = foreign.unwrap_or(&own.fragment);
        let name = culprit.name();
        let version = culprit.version.as_deref().unwrap_or_default();
        let warning = text!(
            "{name} is compiled as #version {newest} core, since #version {version} will not do \
             here; 330 core runs everywhere",
            "{name} 的 #version {version} 在这里不适用，已改按 #version {newest} core 编译；\
             330 core 在各种驱动上都能运行"
        );
        Ok((moved, Some(warning)))
    }

    /// Both stages with their loops bounded.
    pub fn bounded(&self) -> Self {
        Self { vertex: self.vertex.bounded(), fragment: self.fragment.bounded() }
    }

    /// The same fragment shader behind the assignment's vertex shader, which hands uv over under
    /// whatever name the fragment shader expects. Other inputs are declared, and zero.
    pub fn with_right_vertex(&self) -> Self {
        let Self { fragment, .. } = self;
        let inputs = fragment.inputs();
        let mirrored = inputs.chunk_by(|a, b| a.statement == b.statement).map(|together| {
            let Variable { statement, keyword, .. } = &together[0];
            let code = &fragment.code;
            format!(
                "{}out{}",
                &code[statement.start..keyword.start],
                &code[keyword.end..statement.end]
            )
        });
        let uv = fragment.uv_input().map(|input| input.name);
        let assignments = inputs.iter().map(|Variable { name, glsl_type, .. }| {
            let value = if Some(name) == uv.as_ref() { "attr1" } else { "0" };
            format!("{name} = {glsl_type}({value});")
        });
        let code = format!(
            "layout(location = 0) in vec3 attr0; layout(location = 1) in vec2 attr1;
             uniform mat4 model, view, projection; {}
             void main() {{ gl_Position = projection * view * model * vec4(attr0, 1.0); {} }}",
            mirrored.into_iter().collect::<String>(),
            assignments.into_iter().collect::<String>(),
        );
        let mut vertex = ShaderSource::new("built-in vertex.glsl", &code);
        (vertex.version, vertex.extensions) =
            (fragment.version.clone(), fragment.extensions.clone());
        Self { vertex, fragment: fragment.clone() }
    }

    /// An input of either stage that would get no value. Some drivers link it all the same.
    pub fn unfed_input(&self) -> Option<Text> {
        let Self { vertex, fragment } = self;
        let file = vertex.name();
        let outputs = vertex.declared(Qualifier::Out);
        let is_fed = |input: &Variable| {
            let meets = |output: &Variable| {
                let is_named_alike = output.link == input.link || vertex.defines(&output.link);
                is_named_alike || (input.location.is_some() && output.location == input.location)
            };
            outputs.iter().any(meets) || fragment.defines(&input.link)
        };
        if let Some(Variable { name, .. }) = fragment.inputs().iter().find(|input| !is_fed(input)) {
            let reader = fragment.name();
            return Some(text!(
                "{reader} reads the input `{name}`, which nothing feeds: {file} does not write it. \
                 The assignment hands uv over as `texCoords`",
                "{reader} 读取的输入 `{name}` 没有来源：{file} 没有输出它。作业用 `texCoords` 传递 uv"
            ));
        }
        let is_beyond =
            |input: &Variable| input.location.as_ref().and_then(|l| l.parse().ok()) > Some(1);
        let Variable { name, .. } = vertex.inputs().into_iter().find(is_beyond)?;
        Some(text!(
            "{file} reads the input `{name}`, which nothing feeds: the host offers the position \
             `attr0` at location 0 and the uv `attr1` at location 1",
            "{file} 读取的输入 `{name}` 没有来源：主程序只提供位置 `attr0`（location 0）和 uv `attr1`（location 1）"
        ))
    }

    /// The uniforms that `program` needs and that stay zero, since they have no initialiser and are
    /// not among `offered`, which are types and names. A sampler needs no setting.
    pub fn unset_uniforms(
        &self,
        program: &Program,
        offered: &[(&str, &str)],
    ) -> Vec<(Variable, Text)> {
        let mut uniforms =
            [&self.vertex, &self.fragment].map(|s| s.declared(Qualifier::Uniform)).concat();
        uniforms.retain(|uniform| {
            let is_offered = offered.contains(&(&uniform.glsl_type, &uniform.name));
            let is_set = is_offered || uniform.is_initialised || uniform.glsl_type == "sampler2D";
            !is_set && program.has_uniform(&uniform.name)
        });
        let list = offered.iter().map(|(_, name)| *name).collect::<Vec<_>>().join(", ");
        let explained = |uniform: Variable| {
            let Variable { name, glsl_type, .. } = &uniform;
            let message = match offered.iter().find(|(_, known)| known == name) {
                Some((wanted, _)) => {
                    let article = if *wanted == "int" { "an" } else { "a" };
                    text!(
                        "the uniform `{name}` must be {article} {wanted} for the host to set it; as \
                     `{glsl_type}` it stays 0",
                        "uniform `{name}` 的类型是 `{glsl_type}`，必须是 `{wanted}` 主程序才能设置；它始终为 0"
                    )
                }
                None => text!(
                    "nothing sets the uniform `{name}`, so it stays 0; the host sets {list}",
                    "uniform `{name}` 没有被设置，始终为 0；主程序设置的是 {list}"
                ),
            };
            (uniform, message)
        };
        uniforms.into_iter().map(explained).collect()
    }

    /// A warning if the fragment shader leaves the filtering to the sampler.
    pub fn use_of_sampler(&self) -> Option<Text> {
        let samples = |name: &&str| name.starts_with("texture") && self.fragment.calls(name);
        let function = SAMPLING_FUNCTIONS.into_iter().find(samples)?;
        let file = self.fragment.name();
        Some(text!(
            "{file} calls {function}(), but the sampler is NEAREST here, and the assignment allows \
             only texelFetch and textureSize; a filter given with --filter gets a trilinear sampler",
            "{file} 调用了 {function}()，但这里的采样器是 NEAREST，作业也只允许 texelFetch 和 \
             textureSize；需要三线性采样器请改用 --filter"
        ))
    }
}

/// Where attributes have neither a location nor the assignment's names, drivers place them as they
/// like. The `vec2` can only be uv.
fn with_attribute_locations(vertex: &ShaderSource) -> ShaderSource {
    let unplaced = vertex.inputs().into_iter().filter(|input| input.location.is_none());
    vertex.spliced(unplaced.filter(|input| !["attr0", "attr1"].contains(&input.name.as_str())).map(
        |input| {
            let location = u8::from(input.glsl_type == "vec2");
            (
                input.statement.start..input.statement.start,
                format!("layout(location = {location}) "),
            )
        },
    ))
}
