//! The curve that a shader puts on its result, if any. Weights can be read only once it is undone.

use crate::check::tolerances;

/// The curve that a shader applies to every channel of its result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transfer {
    None,
    Power(f32),
    ToSrgb,
    FromSrgb,
}

impl Transfer {
    /// Fits the curve to pairs of results, one for some fetches and one for all the others, which
    /// must add up to 1.
    pub fn fit(pairs: impl Iterator<Item = [f32; 2]>) -> Self {
        const ENOUGH_PAIRS: usize = 64;
        let between = tolerances::CURVE_ENDS..1.0 - tolerances::CURVE_ENDS;
        let telling: Vec<[f32; 2]> =
            pairs.filter(|pair| pair.iter().all(|sum| between.contains(sum))).collect();
        let pairs: Vec<[f32; 2]> =
            telling.iter().copied().step_by(telling.len() / ENOUGH_PAIRS + 1).collect();
        if Self::None.misfit(&pairs) < tolerances::NO_CURVE {
            return Self::None;
        }

        let mut curves = Vec::new();
        for tenths in 12..=30 {
            let gamma = tenths as f32 / 10.0;
            curves.extend([Self::Power(gamma), Self::Power(1.0 / gamma)]);
        }
        curves.extend([Self::ToSrgb, Self::FromSrgb]);
        match curves.into_iter().min_by(|a, b| a.misfit(&pairs).total_cmp(&b.misfit(&pairs))) {
            Some(best) if best.misfit(&pairs) < tolerances::FITTED_CURVE => best,
            _ => Self::None,
        }
    }

    /// How far the pairs are from adding up to 1 once this curve is undone, on average.
    fn misfit(self, pairs: &[[f32; 2]]) -> f32 {
        let errors =
            pairs.iter().map(|&[some, others]| (self.undo(some) + self.undo(others) - 1.0).abs());
        errors.sum::<f32>() / pairs.len().max(1) as f32
    }

    /// The sRGB curves are those of IEC 61966-2-1.
    pub fn undo(self, y: f32) -> f32 {
        match self {
            Self::None => y,
            Self::Power(exponent) => y.max(0.0).powf(1.0 / exponent),
            Self::ToSrgb if y <= 0.04045 => y / 12.92,
            Self::ToSrgb => ((y + 0.055) / 1.055).powf(2.4),
            Self::FromSrgb if y <= 0.003_130_8 => y * 12.92,
            Self::FromSrgb => 1.055 * y.powf(1.0 / 2.4) - 0.055,
        }
    }
}
