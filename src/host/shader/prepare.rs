//! Makes someone's answer into shaders that every driver compiles, and says what that took.

use super::influence::Influence;
use crate::host::gl::{Gl, Program};
use crate::shading::{
    Answer, CompileError, GlslFile, ShaderFile, ShaderPair, ShaderSource, Stage, Written,
};
use crate::support::language::Text;
use crate::text;

/// A prepared answer computes what its author wrote, in a form that this driver takes.
pub struct Prepared {
    pub pair: ShaderPair,
    pub influence: Influence,
    /// The vertex and the fragment shader untouched, if all drivers would run them so.
    pub untouched: Option<[Written; 2]>,
    /// A warning if it had to move to another `#version`.
    pub version: Option<Text>,
    /// A warning for each thing in it that only some drivers accept.
    pub not_portable: Vec<Text>,
    /// An error if an input that matters would get no value.
    pub unfed_input: Option<Text>,
}

pub enum Refusal {
    Invalid(CompileError),
    /// The driver compiles it as it was written, so the fault is ours.
    NotUnderstood(Text),
    /// The shader is too large or too deep to be given to any driver.
    OverLimit(CompileError),
    /// The shader asks for a version that this driver lacks, so a newer driver may compile it.
    DriverTooOld {
        error: CompileError,
        asked: u32,
    },
}

/// Later versions add nothing that a fragment shader for the assignment could use.
const LAST_VERSION_THAT_MATTERS: u32 = 450;

impl From<Refusal> for anyhow::Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Invalid(error)
            | Refusal::OverLimit(error)
            | Refusal::DriverTooOld { error, .. } => error.into(),
            Refusal::NotUnderstood(why) => why.into(),
        }
    }
}

impl Answer {
    /// Makes the answer ready for this driver. Without a vertex shader of its own it gets the
    /// assignment's.
    pub fn prepare(&self, gl: &Gl) -> Result<Prepared, Refusal> {
        let vertex =
            self.vertex.as_ref().map_or_else(|| GlslFile::VERTEX.written(), ShaderFile::written);
        let fragment = self.fragment.written();
        let pair = match ShaderPair::new(gl, &vertex, &fragment) {
            Err(error) if error.is_over_limit => return Err(Refusal::OverLimit(error)),
            pair => pair,
        };
        let as_written = Program::new(gl, &vertex.text(), &fragment.text()).ok();
        let prepared = pair.and_then(|pair| self.make_portable(gl, pair, as_written.as_ref()));
        let mut prepared = match prepared {
            Ok(prepared) => prepared,
            Err(error) if as_written.is_none() => {
                let asked = vertex.version_number().max(fragment.version_number()).unwrap_or(0);
                if asked.min(LAST_VERSION_THAT_MATTERS) > gl.driver().newest_glsl() {
                    return Err(Refusal::DriverTooOld { error, asked });
                }
                return Err(Refusal::Invalid(error));
            }
            Err(error) => {
                let why = text!(
                    "it compiles as it is written, but not as texfilter reads it",
                    "它按原样可以编译，但经 texfilter 解析后不能"
                );
                return Err(Refusal::NotUnderstood(why.because(&error.text)));
            }
        };
        let is_plain = prepared.version.is_none() && prepared.not_portable.is_empty();
        if is_plain && as_written.is_some() {
            prepared.untouched = Some([vertex, fragment]);
        } else if is_plain && prepared.unfed_input.is_none() && self.vertex.is_some() {
            prepared.not_portable.push(text!(
                "this driver compiles it only after texfilter has tidied its names and directives",
                "此驱动只有在 texfilter 整理了它的名字和预处理指令之后才能编译它"
            ));
        }
        Ok(prepared)
    }

    fn make_portable(
        &self,
        gl: &Gl,
        pair: ShaderPair,
        as_written: Option<&Program>,
    ) -> Result<Prepared, CompileError> {
        let mut warnings = Vec::new();
        let fragment = pair.fragment.portable(Stage::Fragment, &mut warnings);
        let mut pair = ShaderPair {
            fragment: fragment
                .with_one_output(&|name| as_written?.output_location(name), &mut warnings),
            vertex: pair.vertex.portable(Stage::Vertex, &mut warnings).with_attribute_locations(),
        };
        // An input with a location meets only an output with the same, which ours does not have.
        if self.vertex.is_none() && pair.fragment.places_tex_coords() {
            pair = pair.with_right_vertex();
        }

        let written = ShaderPair { vertex: pair.vertex.with_outputs_assigned(), ..pair.clone() };
        let (pair, version) = match in_a_version_that_compiles(gl, &written) {
            Ok(compiled) => compiled,
            // What is added to a shader that ends too soon would change the driver's message.
            Err(_) => in_a_version_that_compiles(gl, &pair)?,
        };
        // If that cannot be drawn, the pair is left to show its faults with those values at 0.
        let influence = Influence::of(gl, &pair).unwrap_or_default();
        let (pair, unfed_input) =
            pair.without_idle_inputs(&|name| influence.matters(name), &mut warnings);
        Ok(Prepared {
            pair,
            influence,
            untouched: None,
            version,
            not_portable: warnings,
            unfed_input,
        })
    }
}

/// Each stage keeps its own version if it can. Otherwise both move to the driver's newest, and
/// there is a warning.
fn in_a_version_that_compiles(
    gl: &Gl,
    pair: &ShaderPair,
) -> Result<(ShaderPair, Option<Text>), CompileError> {
    let newest = gl.driver().newest_glsl();
    let foreign =
        [&pair.fragment, &pair.vertex].into_iter().find(|s| s.has_foreign_version(newest));
    let mut first_error = None;
    if foreign.is_none() {
        let own = pair.map(ShaderSource::in_330_at_least);
        match own.with_unfed_inputs_as_uniforms().compile(gl) {
            Ok(_) => return Ok((own, None)),
            Err(error) => first_error = Some(error),
        }
    }
    let moved = pair.map(|source| source.in_version(newest));
    let compiled = moved.with_unfed_inputs_as_uniforms().compile(gl);
    compiled.map_err(|error| first_error.clone().unwrap_or(error))?;
    let warning = match (foreign, first_error) {
        (Some(foreign), _) => {
            let (name, version) = (foreign.name(), &foreign.version);
            text!(
                "{name} is compiled as #version {newest} core, since #version {version} will not do \
                 here; 330 core runs everywhere",
                "{name} 的 #version {version} 在这里不适用，已改按 #version {newest} core 编译；\
                 330 core 在各种驱动上都能运行"
            )
        }
        (None, error) => {
            too_new_for_its_version(&error.map(|error| error.text).unwrap_or_default())
        }
    };
    Ok((moved, Some(warning)))
}

/// `errors` are the driver's under the shader's own version, one to a line.
fn too_new_for_its_version(errors: &Text) -> Text {
    let first =
        Text::from_fn(|language| language.of(errors).lines().next().unwrap_or_default().to_owned());
    let warning = text!(
        "it compiles only with what later versions of GLSL add, and not under its own #version",
        "它要靠更高版本 GLSL 的功能才能编译，在它自己的 #version 下不能"
    )
    .because(&first);
    if !first.english.contains("length") {
        return warning;
    }
    warning.followed_by(&text!(
        ". For a vector v, v.length() is the number of its components; its length is length(v)",
        "。对向量 v 而言，v.length() 是分量的个数，长度应写成 length(v)"
    ))
}
