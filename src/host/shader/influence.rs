//! Finds which of the inputs and uniforms that nothing gives a value have any effect on the picture.
//!
//! A driver may call any of them active, so asking it would make marks depend on its optimiser. Each
//! is given several values instead, and the modes are drawn.

use anyhow::Result;

use crate::host::gl::{
    DrawState, Gl, Mesh, MinFilter, Program, Sampling, Target, TexelFormat, Texture,
};
use crate::host::mode::Classic;
use crate::host::scene::{Matrices, Scene, Shape};
use crate::images::Size;
use crate::shading::{MAX_ROUNDS, MODE_UNIFORMS, ShaderPair, ShaderSource};

/// The values that are each held against 0. A uniform that was meant for the mode needs more than
/// one.
const VALUES: [f32; 3] = [1.0, 2.0, 7.3];
/// A smaller change of a colour is rounding, as in `mix(x, y, 1.0)`.
const LEAST_CHANGE: f32 = 1e-3;

/// The frame is small, since a loop may run to its bound in every pixel.
const FRAME: Size = Size::new(8, 8);
const TEXTURE: Size = Size::new(64, 64);
/// A footprint of about 6 by 1.5 texels, so that every mode has work to do.
const UV: [f32; 6] = [0.7, 0.05, 0.1, 0.1, 0.2, 0.3];
const NOT_DRAWN: [f32; 4] = [-1e9; 4];

/// Each name with a mode whose picture it changes.
#[derive(Default)]
pub struct Influence(Vec<(String, Classic)>);

struct Easel {
    program: Program,
    mesh: Mesh,
    target: Target,
    texture: Texture,
}

impl Influence {
    pub fn of(gl: &Gl, pair: &ShaderPair) -> Result<Self> {
        let mut influence = Self::default();
        let variables = pair.variables_without_value();
        if variables.is_empty() {
            return Ok(influence);
        }
        let varied = pair.map(|stage| stage.with_values_given(&variables));
        let easel = Easel::new(gl, &varied)?;
        for mode in Classic::ALL {
            let usual = easel.draw(mode, 0, 0.0);
            // With no surface there is nothing to compare, and any of them may be the cause.
            let is_blank = usual.iter().all(|pixel| *pixel == NOT_DRAWN);
            for (index, variable) in variables.iter().enumerate() {
                let changes = |&value: &f32| differ(&easel.draw(mode, index, value), &usual);
                if is_blank || !variable.can_be_given || VALUES.iter().any(changes) {
                    influence.0.push((variable.name.clone(), mode));
                }
            }
        }
        Ok(influence)
    }

    pub fn matters(&self, name: &str) -> bool {
        self.0.iter().any(|(known, _)| known == name)
    }

    pub fn matters_in(&self, name: &str, mode: Classic) -> bool {
        self.0.contains(&(name.to_owned(), mode))
    }
}

impl Easel {
    fn new(gl: &Gl, pair: &ShaderPair) -> Result<Self> {
        let safe = |stage: &ShaderSource| stage.bounded().with_all_defined();
        let program = pair.with_unfed_inputs_as_uniforms().map(safe).compile(gl)?;
        program.set_matrices(&Matrices::identity()).expect_work(2 * MAX_ROUNDS);
        let scene = Scene { uv: UV, ..Scene::new(Shape::Flat) };
        Ok(Self {
            program,
            mesh: Mesh::new(gl, &scene.triangles())?,
            target: Target::offscreen(gl, FRAME, TexelFormat::Rgba32F)?,
            texture: speckled_texture(gl)?,
        })
    }

    /// The variable with this index has the value, and all others are 0.
    fn draw(&self, mode: Classic, index: usize, value: f32) -> Vec<[f32; 4]> {
        for name in MODE_UNIFORMS {
            self.program.set(name, mode.number());
        }
        self.program.set("texfilterChosen", index as i32).set("texfilterValue", value);
        self.texture.bind(0);
        self.target.clear(NOT_DRAWN, None);
        self.target.draw(&self.program, &self.mesh, DrawState::default());
        self.target.read_floats(FRAME.into())
    }
}

fn speckled_texture(gl: &Gl) -> Result<Texture> {
    let texture = Texture::new(gl, TexelFormat::Rgba8)?;
    texture.sample_with(&Sampling::new(MinFilter::NearestMipmapNearest));
    for (level, size) in (0..).zip(TEXTURE.chain()) {
        // The squares modulo a prime follow no pattern that a filter could miss.
        let bytes: Vec<u8> = (9..9 + 4 * size.area()).map(|i| (i * i % 251) as u8).collect();
        texture.upload(level, size, Some(&bytes))?;
    }
    Ok(texture)
}

/// Whether two frames differ in colour. Alpha is never shown.
fn differ(first: &[[f32; 4]], second: &[[f32; 4]]) -> bool {
    first.iter().zip(second).any(|(a, b)| {
        (0..3).any(|i| (a[i] - b[i]).abs() > LEAST_CHANGE || a[i].is_nan() != b[i].is_nan())
    })
}
