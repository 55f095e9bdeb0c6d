//! Tells whether the context still draws. A lost one reports nothing in GL 3.3: its draws do not
//! happen, and its reads leave the buffer as it was.

use anyhow::{Result, ensure};

use super::context::Gl;
use super::mesh::Mesh;
use super::program::Program;
use super::target::{DrawState, Target};
use super::texture::TexelFormat;
use crate::host::scene;
use crate::images::Size;
use crate::text;

const VERTEX: &str = "#version 330 core
    in vec3 attr0; void main() { gl_Position = vec4(attr0, 1.0); }";
const FRAGMENT: &str = "#version 330 core
    out vec4 color; void main() { color = vec4(1.0, 2.0, 3.0, 4.0); }";

impl Gl {
    /// Call this after reading a result, and trust the result only if it succeeds.
    pub fn ensure_alive(&self) -> Result<()> {
        self.check()?;
        ensure!(
            self.draws_one_pixel().unwrap_or(false),
            text!(
                "the OpenGL context was lost, so nothing that it drew can be trusted; the driver \
                 may have been reset, so try again",
                "OpenGL 上下文已丢失，画出的结果不可信；驱动可能被重置了，请重试"
            )
        );
        Ok(())
    }

    fn draws_one_pixel(&self) -> Result<bool> {
        let target = Target::offscreen(self, Size::new(1, 1), TexelFormat::Rgba32F)?;
        let Ok(program) = Program::new(self, VERTEX, FRAGMENT) else {
            return Ok(false);
        };
        target.clear([0.0; 4], None);
        target.draw(&program, &Mesh::new(self, &scene::viewport())?, DrawState::default());
        Ok(target.read_floats(target.size.into()) == [[1.0, 2.0, 3.0, 4.0]])
    }
}
