//! A filter that runs on the CPU, so that the judge and the diagnosis can be tested without GL.

use nalgebra_glm::{Vec2, Vec3};

use super::cases::{self, Case};
use super::sample::{FLAT, Fetch, Observation, Sample, Trial, noise};
use crate::host::mode::Classic;
use crate::images::Size;

/// A filter on paper has the four places in which the tests' filters differ from OpenGL's.
#[derive(Clone, Copy)]
pub struct OnPaper {
    /// What is added to uv times the size.
    pub shift: f32,
    /// The weight of the second texel, from the fraction of the position.
    pub weight: fn(f32) -> f32,
    /// The level, from the width of a probe in texels.
    pub level: fn(f32) -> f32,
    /// Where probe i of N lies along the footprint.
    pub offset: fn(f32, f32) -> f32,
}

impl OnPaper {
    pub const OPENGL: Self =
        Self { shift: -0.5, weight: |t| t, level: f32::log2, offset: |i, n| i / (n + 1.0) - 0.5 };

    /// What mode 4 or an anisotropic mode does in the main cases.
    pub fn observe(self, mode: Classic) -> Observation {
        let cases = cases::all().into_iter().filter(|case| case.is_main() && case.applies_to(mode));
        Observation {
            trials: cases.map(|case| self.trial(mode, case)).collect(),
            is_encoded: false,
        }
    }

    fn trial(self, mode: Classic, case: Case) -> Trial {
        let uvs = (0..case.origins.len()).flat_map(|block| case.uvs(block));
        let samples: Vec<Sample> = uvs.map(|uv| self.sample(mode, &case, uv)).collect();
        Trial {
            fetches: samples[0].fetches.len(),
            white: Vec3::repeat(1.0),
            flat: FLAT.into(),
            noise: samples[0].noise,
            case,
            samples,
            banned: Vec::new(),
            counts_levels: false,
            rounds: 0,
            endless_loop: None,
            reads_unassigned: false,
            has_negative_base: false,
        }
    }

    fn sample(self, mode: Classic, case: &Case, uv: Vec2) -> Sample {
        let [px, py] = case.texels().map(|derivative| derivative.norm());
        let long_side = if px > py { case.dx } else { case.dy };
        let count = (px.max(py) / px.min(py)).ceil().min(mode.limit());
        let lambda = (self.level)(px.max(py) / count).max(0.0);
        let mut fetches = Vec::new();
        for i in 1..=count as u8 {
            let place = uv + (self.offset)(f32::from(i), count) * long_side;
            for (level, share) in
                [(lambda.floor(), 1.0 - lambda.fract()), (lambda.ceil(), lambda.fract())]
            {
                fetches.extend(self.bilinear(
                    place,
                    case.texture.size(),
                    level as i32,
                    share / count,
                ));
            }
        }
        let colors = fetches.iter().map(|fetch| {
            Vec3::from(noise(fetch.texel, fetch.level).map(f32::from)) * fetch.weight / 255.0
        });
        let color = colors.sum();
        Sample::new(uv, fetches, color)
    }

    fn bilinear(self, uv: Vec2, size: Size, level: i32, share: f32) -> [Fetch; 4] {
        let extent = Vec2::from(size.level(level as u32).to_f32());
        let position = uv.component_mul(&extent).add_scalar(self.shift);
        let first = position.map(f32::floor);
        let second_weight = (position - first).map(self.weight);
        [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|step| {
            let texel =
                [0, 1].map(|axis| (first[axis] + step[axis]).rem_euclid(extent[axis]) as i32);
            let weights = [0, 1].map(|axis| {
                if step[axis] == 0.0 { 1.0 - second_weight[axis] } else { second_weight[axis] }
            });
            Fetch { level, texel, weight: share * weights[0] * weights[1] }
        })
    }
}
