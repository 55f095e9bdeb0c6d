//! The eight filters on the CPU, in any mixture of the two formula sets, for expected pictures.

use nalgebra_glm::{Vec2, Vec3};

use super::footprint::{Footprint, Measure};
use super::levels::Rounding;
use super::reading::Addressing;
use crate::check::outcome::Convention;
use crate::host::mode::Classic;
use crate::host::settings::Formulas;
use crate::host::texture::{Level, Wrap};

/// The model filters a mip chain with the choices that a submission was seen to make.
pub struct Model<'a> {
    chain: &'a [Level],
    addressing: Addressing,
    scale: Formulas,
    rounding: Formulas,
    spacing: Formulas,
}

/// The formula set of whichever of two conventions was seen last.
fn latest(seen: &[Convention], either: [Convention; 2]) -> Option<Formulas> {
    seen.iter().rfind(|convention| either.contains(convention))?.formulas()
}

impl<'a> Model<'a> {
    /// Where a choice is not among those `seen`, it goes with the texel centres.
    pub fn new(chain: &'a [Level], seen: &[Convention]) -> Self {
        use Convention::*;
        let centres = latest(seen, [GlCentres, CourseCentres]).unwrap_or_default();
        Self {
            chain,
            addressing: Addressing::right(centres),
            scale: latest(seen, [GlScale, CourseScale]).unwrap_or(centres),
            rounding: latest(seen, [GlRounding, CourseRounding]).unwrap_or(centres),
            spacing: latest(seen, [GlSpacing, CourseSpacing]).unwrap_or(centres),
        }
    }

    /// The colour for a pixel's uv and derivatives.
    pub fn color(&self, mode: Classic, uv: Vec2, derivatives: [Vec2; 2]) -> Vec3 {
        let footprint = Footprint { derivatives, size: self.chain[0].size };
        let sides = footprint.sides(self.scale, Measure::Lengths);
        let count = sides.probe_count(mode.limit());
        let lambda = footprint.level_of(sides.long / count);
        match mode {
            Classic::Nearest => {
                let p = self.position(uv, 0.0).add_scalar(0.5);
                self.texel(0.0, p.x.floor(), p.y.floor())
            }
            Classic::Bilinear => self.bilinear(uv, 0.0),
            Classic::BilinearMipmap => match self.rounding {
                Formulas::Gl => self.bilinear(uv, Rounding::Nearest.apply(lambda)),
                Formulas::Course => self.bilinear(uv, lambda.ceil()),
            },
            _ => {
                let mut sum = Vec3::zeros();
                for i in 0..count as u8 {
                    sum += self.trilinear(uv + sides.vector * self.offset(i.into(), count), lambda);
                }
                sum / count
            }
        }
    }

    /// Where probe `i`, counted from 0, lies along the pixel.
    fn offset(&self, i: f32, count: f32) -> f32 {
        match self.spacing {
            Formulas::Course if count > 1.0 => i / (count - 1.0) - 0.5,
            _ => (i + 1.0) / (count + 1.0) - 0.5,
        }
    }

    fn trilinear(&self, uv: Vec2, lambda: f32) -> Vec3 {
        self.bilinear(uv, lambda.floor()).lerp(&self.bilinear(uv, lambda.ceil()), lambda.fract())
    }

    fn bilinear(&self, uv: Vec2, level: f32) -> Vec3 {
        let p = self.position(uv, level);
        let i = p.x.floor();
        let j = p.y.floor();
        let [below, above] = [j, j + 1.0]
            .map(|row| self.texel(level, i, row).lerp(&self.texel(level, i + 1.0, row), p.x - i));
        below.lerp(&above, p.y - j)
    }

    fn position(&self, uv: Vec2, level: f32) -> Vec2 {
        self.addressing.position(uv, self.chain[0].size, level as i32)
    }

    fn texel(&self, level: f32, i: f32, j: f32) -> Vec3 {
        let [r, g, b, _] = self.chain[level as usize].texel(i as i64, j as i64, Wrap::Repeat);
        Vec3::new(r, g, b)
    }
}
