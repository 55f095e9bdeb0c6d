//! Hands a pair of shaders to the driver, and puts its errors at their true lines.

use super::log;
use crate::host::gl::{BuildError, BuildStep, Gl, Program};
use crate::shading::{CompileError, ShaderPair, ShaderSource, Written, without_prefixes};
use crate::support::language::Text;
use crate::text;

/// Later errors mostly follow from the first few.
const MAX_SHOWN: usize = 5;

impl ShaderPair {
    /// A limit that either stage passes comes before any other error.
    pub fn new(gl: &Gl, vertex: &Written, fragment: &Written) -> Result<Self, CompileError> {
        let [vertex, fragment] =
            [vertex, fragment].map(|stage| ShaderSource::new(stage, &gl.driver().extensions));
        match vertex {
            Err(error) if error.is_over_limit => Err(error),
            _ => Ok(Self { fragment: fragment?, vertex: vertex? }),
        }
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
            .map_err(|failure| from_driver(&failure, vertex, fragment))
    }
}

fn from_driver(error: &BuildError, vertex: &ShaderSource, fragment: &ShaderSource) -> CompileError {
    let source = if error.step == BuildStep::Vertex { vertex } else { fragment };
    let mut messages = Vec::new();
    let mut lines = Vec::new();
    for log::Entry { line, message } in log::errors(&error.log).into_iter().take(MAX_SHOWN) {
        let place = match line {
            _ if error.step == BuildStep::Link => {
                format!("{} + {}", fragment.name(), vertex.name())
            }
            Some(line) => {
                lines.push(source.locate(line));
                source.locate(line).to_string()
            }
            None => source.name().to_owned(),
        };
        let message = without_prefixes(&message);
        messages.push(text!("{place}: {message}", "{place}：编译错误：{message}"));
    }
    CompileError::new(Text::lines(&messages), lines)
}
