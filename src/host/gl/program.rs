//! A linked shader program and its uniforms.

use std::cell::Cell;
use std::collections::HashMap;

use glow::{HasContext, UniformLocation};
use nalgebra_glm::Mat4;

use super::Gl;
use crate::host::scene::Matrices;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuildStep {
    Vertex,
    Fragment,
    Link,
}

/// The driver's own words on why a program could not be built.
#[derive(Debug)]
pub struct BuildError {
    pub step: BuildStep,
    pub log: String,
}

pub struct Program {
    gl: Gl,
    name: glow::Program,
    /// The location and GL type of each active uniform.
    uniforms: HashMap<String, (UniformLocation, u32)>,
    pub(super) work_a_pixel: Cell<u32>,
}

impl Program {
    pub fn new(gl: &Gl, vertex: &str, fragment: &str) -> Result<Self, BuildError> {
        let api = gl.api();
        let link_error = |log| BuildError { step: BuildStep::Link, log };
        let name = unsafe { api.create_program() }.map_err(link_error)?;
        let mut program =
            Self { gl: gl.clone(), name, uniforms: HashMap::new(), work_a_pixel: Cell::new(1) };
        program.attach(BuildStep::Vertex, glow::VERTEX_SHADER, vertex)?;
        program.attach(BuildStep::Fragment, glow::FRAGMENT_SHADER, fragment)?;
        unsafe {
            // For vertex shaders that leave out `layout(location = …)`.
            api.bind_attrib_location(name, 0, "attr0");
            api.bind_attrib_location(name, 1, "attr1");
            api.link_program(name);
            if !api.get_program_link_status(name) {
                return Err(link_error(api.get_program_info_log(name)));
            }
            for index in 0..api.get_active_uniforms(name) {
                if let Some(uniform) = api.get_active_uniform(name, index)
                    && let Some(location) = api.get_uniform_location(name, &uniform.name)
                {
                    let plain_name = uniform.name.trim_end_matches("[0]").to_owned();
                    program.uniforms.insert(plain_name, (location, uniform.utype));
                }
            }
        }
        Ok(program)
    }

    fn attach(&self, step: BuildStep, kind: u32, source: &str) -> Result<(), BuildError> {
        let api = self.gl.api();
        unsafe {
            let shader = api.create_shader(kind).map_err(|log| BuildError { step, log })?;
            api.shader_source(shader, source);
            api.compile_shader(shader);
            api.attach_shader(self.name, shader);
            // The program keeps it alive for as long as it is attached.
            api.delete_shader(shader);
            if !api.get_shader_compile_status(shader) {
                return Err(BuildError { step, log: api.get_shader_info_log(shader) });
            }
        }
        Ok(())
    }

    pub(super) fn bind(&self) {
        unsafe { self.gl.api().use_program(Some(self.name)) }
    }

    /// Whether the driver calls this uniform active. It may do so although nothing depends on it.
    pub fn has_uniform(&self, name: &str) -> bool {
        self.uniforms.contains_key(name)
    }

    /// The location that the driver has given an output of the fragment shader.
    pub fn output_location(&self, name: &str) -> Option<u32> {
        unsafe { self.gl.api().get_frag_data_location(self.name, name) }.try_into().ok()
    }

    /// Says how many texel reads and rounds of loops one pixel may take, so that a heavy frame is
    /// drawn in strips.
    pub fn expect_work(&self, work_a_pixel: u32) {
        self.work_a_pixel.set(work_a_pixel);
    }

    /// Sets a uniform. Other people's shaders lack most of ours, or use the name for something of
    /// another type; both are left alone.
    pub fn set<U: Uniform>(&self, name: &str, value: U) -> &Self {
        if let Some((location, kind)) = self.uniforms.get(name)
            && U::KINDS.contains(kind)
        {
            self.bind();
            value.upload(self.gl.api(), location);
        }
        self
    }

    pub fn set_matrices(&self, matrices: &Matrices) -> &Self {
        self.set("model", matrices.model)
            .set("view", matrices.view)
            .set("projection", matrices.projection)
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        unsafe { self.gl.api().delete_program(self.name) }
    }
}

/// A Rust value of this trait can be given to a GLSL uniform.
pub trait Uniform {
    /// The GLSL types that a value of this Rust type can be given to.
    const KINDS: &'static [u32];
    fn upload(&self, gl: &glow::Context, location: &UniformLocation);
}

macro_rules! uniforms {
    ($($rust:ty as $kinds:expr => |$value:ident| $call:ident($($argument:expr),*);)*) => {$(
        impl Uniform for $rust {
            const KINDS: &'static [u32] = &$kinds;
            fn upload(&self, gl: &glow::Context, location: &UniformLocation) {
                let $value = self;
                unsafe { gl.$call(Some(location), $($argument),*) }
            }
        }
    )*};
}

uniforms! {
    bool as [glow::BOOL] => |v| uniform_1_i32(i32::from(*v));
    i32 as [glow::INT, glow::SAMPLER_2D] => |v| uniform_1_i32(*v);
    u32 as [glow::UNSIGNED_INT] => |v| uniform_1_u32(*v);
    f32 as [glow::FLOAT] => |v| uniform_1_f32(*v);
    [f32; 2] as [glow::FLOAT_VEC2] => |v| uniform_2_f32_slice(v);
    [f32; 3] as [glow::FLOAT_VEC3] => |v| uniform_3_f32_slice(v);
    &[[f32; 3]] as [glow::FLOAT_VEC3] => |v| uniform_3_f32_slice(v.as_flattened());
    Mat4 as [glow::FLOAT_MAT4] => |v| uniform_matrix_4_f32_slice(false, v.as_slice());
}
