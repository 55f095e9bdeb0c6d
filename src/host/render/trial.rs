//! Tries a shader on a few pixels, before it is trusted with a frame.

use anyhow::Result;

use crate::host::gl::{DrawState, Gl, Mesh, Program, Rect, Target, TexelFormat};
use crate::images::Size;

/// This many blocks of 2×2 pixels are tried across the frame, and as many up it.
const GRID: u32 = 6;

pub enum Tried {
    EndlessLoop {
        line: usize,
    },
    /// Every loop ended. The work is the texel reads and the rounds of loops in the heaviest pixel.
    Finished {
        most_work: u32,
    },
    NoSurface,
}

/// `program` draws what `glsl/display/trial.glsl` does, and its texture is bound.
pub fn run(gl: &Gl, program: &Program, mesh: &Mesh, frame: Size) -> Result<Tried> {
    let target = Target::offscreen(gl, Size::new(2 * GRID, 2 * GRID), TexelFormat::Rgba32F)?;
    target.clear([0.0; 4], None);
    for row in 0..GRID {
        for column in 0..GRID {
            let viewport =
                Rect { x: shift(column, frame.width), y: shift(row, frame.height), size: frame };
            let cell = Rect { x: 2 * column as i32, y: 2 * row as i32, size: Size::new(2, 2) };
            target.draw(
                program,
                mesh,
                DrawState { viewport: Some(viewport), scissor: Some(cell), ..DrawState::default() },
            );
        }
    }

    let mut works = Vec::new();
    for [line, work, _, covered] in target.read_floats(target.size.into()) {
        if line > 0.0 {
            return Ok(Tried::EndlessLoop { line: line as usize });
        }
        if covered > 0.0 {
            works.push(work as u32);
        }
    }
    Ok(works.into_iter().max().map_or(Tried::NoSurface, |most_work| Tried::Finished { most_work }))
}

/// How far to move a frame so that the middle of its `cell`th part lands on that cell of the target.
fn shift(cell: u32, side: u32) -> i32 {
    2 * cell as i32 - ((2 * cell + 1) * side / (2 * GRID)) as i32
}
