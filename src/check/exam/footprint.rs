//! A pixel's footprint, and every honest way to measure it.

use nalgebra_glm::{Mat2, Vec2};

use super::cases::Case;
use crate::check::tolerances;
use crate::host::settings::Formulas;
use crate::images::Size;

pub const BOTH: [Formulas; 2] = [Formulas::Gl, Formulas::Course];

/// What a shader takes for Pmax and Pmin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Lengths,
    EllipseAxes,
    /// The larger of |du| and |dv|, and their sum: the extension's two bounds.
    Larger,
    Sum,
}

impl Measure {
    pub const ALL: [Self; 4] = [Self::Lengths, Self::EllipseAxes, Self::Larger, Self::Sum];
}

/// The parallelogram that one pixel covers on a texture.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// The derivatives of uv in x and in y.
    pub derivatives: [Vec2; 2],
    pub size: Size,
}

/// A footprint's two sides in texels, as one way of measuring gives them.
#[derive(Clone, Copy)]
pub struct Sides {
    pub long: f32,
    pub short: f32,
    /// The long side, in uv.
    pub vector: Vec2,
}

#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub least: f32,
    pub most: f32,
}

impl Interval {
    pub fn point(value: f32) -> Self {
        Self { least: value, most: value }
    }

    fn around(values: impl Iterator<Item = f32>) -> Self {
        let mut interval = Self { least: f32::MAX, most: 0.0 };
        for value in values {
            interval.least = interval.least.min(value);
            interval.most = interval.most.max(value);
        }
        interval
    }
}

/// The least and the most that any way of measuring a footprint gives.
pub struct Bounds {
    pub long: Interval,
    /// What the long side may be divided by. The least is also the fewest probes.
    pub degree: Interval,
    /// The direction of the ellipse, and the long side's reach along it. These are in texels.
    pub axis: Vec2,
    pub length: Interval,
    /// The reach across it.
    pub width: f32,
}

impl From<&Case> for Footprint {
    fn from(case: &Case) -> Self {
        Self { derivatives: [case.dx, case.dy], size: case.texture.size() }
    }
}

impl Sides {
    pub fn ratio(self) -> f32 {
        self.long / self.short
    }

    /// N, as the extension and the course both take it.
    pub fn probe_count(self, limit: f32) -> f32 {
        (self.ratio() - tolerances::RATIO_NOISE).ceil().min(limit).max(1.0)
    }
}

/// Hardware counts its probes in powers of two.
pub fn up_to_power_of_two(ratio: f32) -> f32 {
    (ratio.ceil() as u32).next_power_of_two() as f32
}

impl Footprint {
    /// The derivatives in texels, as a formula set scales them.
    pub fn scaled(&self, scale: Formulas) -> [Vec2; 2] {
        self.derivatives.map(|d| match scale {
            Formulas::Gl => self.in_texels(d),
            Formulas::Course => d * self.size.longer_side() as f32,
        })
    }

    fn in_texels(&self, uv: Vec2) -> Vec2 {
        uv.component_mul(&Vec2::from(self.size.to_f32()))
    }

    pub fn sides(&self, scale: Formulas, measure: Measure) -> Sides {
        let [dx, dy] = self.derivatives;
        let [x, y] = self.scaled(scale);
        let [px, py] = match measure {
            Measure::Lengths => [x.norm(), y.norm()],
            Measure::Larger => [x.amax(), y.amax()],
            Measure::Sum => [x.abs().sum(), y.abs().sum()],
            Measure::EllipseAxes => {
                // The direction on screen that is stretched most.
                let (sin, cos) = (0.5 * (2.0 * x.dot(&y)).atan2(x.dot(&x) - y.dot(&y))).sin_cos();
                let long = (x * cos + y * sin).norm();
                let area = Mat2::from_columns(&[x, y]).determinant().abs();
                let short = area / long.max(f32::MIN_POSITIVE);
                return Sides { long, short, vector: dx * cos + dy * sin };
            }
        };
        Sides { long: px.max(py), short: px.min(py), vector: if px > py { dx } else { dy } }
    }

    /// The log2 of a length, held within the levels that exist.
    pub fn level_of(&self, texels: f32) -> f32 {
        texels.max(1.0).log2().min(self.size.last_level() as f32)
    }

    pub fn bounds(&self, limit: f32) -> Bounds {
        let all = BOTH.map(|scale| Measure::ALL.map(|measure| self.sides(scale, measure))).concat();
        let major = self.in_texels(self.sides(Formulas::Gl, Measure::EllipseAxes).vector);
        let axis = major.try_normalize(0.0).unwrap_or(Vec2::x());

        // Probes less than a texel apart add nothing, so the short side may count as one texel.
        let lowest_ratio = Interval::around(all.iter().map(|s| s.long / s.short.max(1.0))).least;
        let highest_ratio = Interval::around(all.iter().map(|sides| sides.ratio())).most;
        let fewest = (lowest_ratio - tolerances::RATIO).floor();
        let most = up_to_power_of_two((highest_ratio + tolerances::RATIO).min(limit));
        let [x, y] = self.scaled(Formulas::Gl);
        Bounds {
            long: Interval::around(all.iter().map(|sides| sides.long)),
            degree: Interval { least: fewest.clamp(1.0, limit), most: most.clamp(1.0, limit) },
            axis,
            length: Interval::around(all.iter().map(|s| self.in_texels(s.vector).dot(&axis).abs())),
            width: x.perp(&axis).abs().max(y.perp(&axis).abs()),
        }
    }
}
