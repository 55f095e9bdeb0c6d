//! Shaders that multiply uv by a little less than the size, such as size − 1 or size − ½.

use std::fmt;

use nalgebra_glm::Vec2;

use super::cases::Purpose;
use super::reading::{Addressing, mean_offset};
use super::sample::Trial;
use crate::host::mode::Classic;

/// How much less than the size, in hundredths of a texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortfall(u8);

impl Shortfall {
    pub const ONE: Self = Self(100);

    pub fn texels(self) -> f32 {
        f32::from(self.0) / 100.0
    }

    /// The one that best explains where level 0 is read, if that lies between none and a whole texel.
    /// What is read falls behind uv times the size by that much across the texture.
    pub fn fitted(mode: Classic, trials: &[&Trial]) -> Option<Self> {
        let mut reads: Vec<(Vec2, Vec2)> = Vec::new();
        for trial in
            trials.iter().filter(|t| !mode.is_anisotropic() || t.case.purpose == Purpose::Position)
        {
            for sample in trial.samples.iter().filter(|sample| sample.has_much_of(0)) {
                let kernel = Addressing::shifted(0.0).kernel(sample, trial.case.texture.size(), 0);
                reads.push((sample.uv, mean_offset(&kernel)));
            }
        }
        let spread = |shortfall: Self| {
            let mut least = Vec2::repeat(f32::INFINITY);
            let mut most = -least;
            for (uv, offset) in &reads {
                let rest = offset + uv * shortfall.texels();
                (least, most) = (least.inf(&rest), most.sup(&rest));
            }
            (most - least).sum()
        };
        let spreads =
            (0..=Self::ONE.0).map(|hundredths| (Self(hundredths), spread(Self(hundredths))));
        let (best, _) = spreads.min_by(|a, b| a.1.total_cmp(&b.1))?;
        if best.0 == 0 || best == Self::ONE { None } else { Some(best) }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.texels().fmt(f)
    }
}
