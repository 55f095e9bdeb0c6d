//! Triangles with the assignment's two attributes.

use anyhow::{Error, Result};
use glow::HasContext;

use super::Gl;
use crate::host::scene::Vertex;

pub struct Mesh {
    gl: Gl,
    array: glow::VertexArray,
    buffer: glow::Buffer,
    vertices: i32,
}

impl Mesh {
    pub fn new(gl: &Gl, triangles: &[Vertex]) -> Result<Self> {
        const STRIDE: i32 = size_of::<Vertex>() as i32;
        let api = gl.api();
        unsafe {
            let array = api.create_vertex_array().map_err(Error::msg)?;
            let buffer = api.create_buffer().map_err(Error::msg)?;
            api.bind_vertex_array(Some(array));
            api.bind_buffer(glow::ARRAY_BUFFER, Some(buffer));
            let bytes = bytemuck::cast_slice(triangles);
            api.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytes, glow::STATIC_DRAW);
            api.enable_vertex_attrib_array(0);
            api.vertex_attrib_pointer_f32(0, 3, glow::FLOAT, false, STRIDE, 0);
            api.enable_vertex_attrib_array(1);
            api.vertex_attrib_pointer_f32(1, 2, glow::FLOAT, false, STRIDE, 12);
            Ok(Self { gl: gl.clone(), array, buffer, vertices: triangles.len() as i32 })
        }
    }

    pub(super) fn draw(&self) {
        let api = self.gl.api();
        unsafe {
            api.bind_vertex_array(Some(self.array));
            api.draw_arrays(glow::TRIANGLES, 0, self.vertices);
        }
    }
}

impl Drop for Mesh {
    fn drop(&mut self) {
        unsafe {
            self.gl.api().delete_vertex_array(self.array);
            self.gl.api().delete_buffer(self.buffer);
        }
    }
}
