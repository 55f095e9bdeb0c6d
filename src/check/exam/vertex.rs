//! A vertex shader is right if it draws the assignment's quad as ours does.

use anyhow::Result;
use nalgebra_glm::Vec2;

use super::instrument;
use crate::check::finding::{Code, Fault};
use crate::check::tolerances;
use crate::host::gl::{DrawState, Gl, Mesh, Program, Target, TexelFormat};
use crate::host::scene::{Scene, Shape};
use crate::images::Size;
use crate::shading::{GlslFile, ShaderPair, ShaderSource, Written};
use crate::{glsl, text};

/// What a vertex shader hands to one pixel of the surface.
#[derive(Clone, Copy)]
struct Handed {
    uv: Vec2,
    one_over_w: f32,
}

/// Compares the surface, its perspective and its uv with those of our own vertex shader.
pub fn fault(gl: &Gl, pair: &ShaderPair) -> Result<Option<Fault>> {
    let program =
        ShaderPair { vertex: instrument::made_safe(&pair.vertex), fragment: watcher(pair) }
            .compile(gl)?;
    compare(gl, &program, pair)
}

/// Whether the vertex shader of `pair` is right as it was `written`. One with a loop is not run so.
pub fn is_right_untouched(gl: &Gl, written: &Written, pair: &ShaderPair) -> Result<bool> {
    if written.mentions("for") || written.mentions("while") {
        return Ok(false);
    }
    match Program::new(gl, &written.text(), &watcher(pair).text()) {
        Ok(program) => Ok(compare(gl, &program, pair)?.is_none()),
        Err(_) => Ok(false),
    }
}

/// A fragment shader that takes what that of `pair` does, and draws it.
fn watcher(pair: &ShaderPair) -> ShaderSource {
    pair.fragment.bounded().observed_by(&glsl!("check/surface.glsl").written())
}

fn compare(gl: &Gl, program: &Program, pair: &ShaderPair) -> Result<Option<Fault>> {
    let ours = ShaderPair::new(
        gl,
        &GlslFile::VERTEX.written(),
        &glsl!("check/coordinates.glsl").written(),
    )?;
    let expected = draw(gl, &ours.compile(gl)?)?;
    let drawn = draw(gl, program)?;

    let mut misplaced = 0.0;
    let mut uv_errors = Vec::new();
    let mut is_affine = true;
    for pixel in drawn.iter().zip(&expected) {
        match pixel {
            (Some(drawn), Some(expected)) => {
                uv_errors.extend((drawn.uv - expected.uv).abs().iter().copied());
                is_affine &= (drawn.one_over_w - 1.0).abs() < tolerances::AFFINE_W;
            }
            (None, None) => {}
            _ => misplaced += 1.0,
        }
    }
    let share = misplaced / expected.iter().flatten().count() as f32;
    if share > tolerances::MISPLACED_PIXELS {
        return Ok(Some(Fault::new(Code::VertexPosition).values(100.0 * share.min(1.0), 0.0)));
    }
    let uv_error = uv_errors.into_iter().max_by(f32::total_cmp).unwrap_or(0.0);
    if uv_error <= tolerances::VERTEX_UV || !pair.fragment.has_uv_input() {
        return Ok(None);
    }
    let uvs = || drawn.iter().flatten().map(|handed| handed.uv);
    let fault = if uvs().zip(uvs().skip(1)).all(|(a, b)| (a - b).amax() <= tolerances::VERTEX_UV) {
        Fault::new(Code::VertexUv).hint(text!(
            "they are the same in every pixel, so attr1 does not reach them",
            "每个像素收到的值都相同，attr1 没有传给它"
        ))
    } else if is_affine {
        Fault::new(Code::NoPerspective).hint(text!(
            "the w of gl_Position in vertex.glsl is 1 everywhere",
            "vertex.glsl 中 gl_Position 的 w 处处为 1"
        ))
    } else if pair.fragment.mentions("noperspective") {
        Fault::new(Code::NoPerspective)
            .hint(text!("the input is declared noperspective", "该输入被声明为 noperspective"))
    } else {
        Fault::new(Code::VertexUv)
    };
    Ok(Some(fault.values(uv_error, 0.0)))
}

/// The quad under three matrices of which no two commute. A pixel off the surface is `None`.
fn draw(gl: &Gl, program: &Program) -> Result<Vec<Option<Handed>>> {
    let frame = Size::new(96, 64);
    let mut scene = Scene { tilt: -50.0, turn: 25.0, ..Scene::new(Shape::Quad) };
    scene.camera.eye = [0.3, 0.2, 2.2].into();
    scene.camera.roll = 15.0;

    program.set_matrices(&scene.matrices(frame));
    let target = Target::offscreen(gl, frame, TexelFormat::Rgba32F)?;
    target.clear([0.0; 4], None);
    target.draw(program, &Mesh::new(gl, &scene.triangles())?, DrawState::default());

    let mut pixels = Vec::new();
    for [u, v, one_over_w, covered] in target.read_floats(frame.into()) {
        let handed = Handed { uv: Vec2::new(u, v), one_over_w };
        pixels.push(if covered > 0.0 { Some(handed) } else { None });
    }
    Ok(pixels)
}
