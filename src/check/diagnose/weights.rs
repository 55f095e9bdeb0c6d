//! Names the mistake of a mode that reads the right four texels with the wrong weights.

use super::comparison::{Comparison, samples, worst};
use crate::check::exam::reading::Addressing;
use crate::check::exam::sample::Trial;
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::naming;

/// The blend along one axis in one pixel.
struct Blend<'a> {
    trial: &'a Trial,
    /// The weight of the upper texel.
    weight: f32,
    /// The fraction of the position on this axis, which that weight should be, and on the other.
    fraction: f32,
    other_fraction: f32,
}

pub fn fault(addressing: Addressing, trials: &[&Trial]) -> Fault {
    let blends = blends(addressing, trials);
    let extrapolates = blends.iter().any(|blend| (blend.weight - 0.5).abs() > 0.5 + naming::WEIGHT);
    let code = if extrapolates {
        Code::WeightsUnits
    } else if follow(&blends, |blend| 1.0 - blend.fraction) {
        Code::WeightsReversed
    } else if follow(&blends, |blend| blend.other_fraction) {
        Code::WeightsSwapped
    } else if blends.iter().all(is_stepped) {
        Code::WeightsConstant
    } else {
        Code::WeightsWrong
    };
    let comparisons = blends.iter().map(|blend| Comparison {
        trial: blend.trial,
        measured: blend.weight,
        expected: blend.fraction,
    });
    worst(code, comparisons)
}

fn follow(blends: &[Blend], guess: fn(&Blend) -> f32) -> bool {
    blends.iter().all(|blend| (blend.weight - guess(blend)).abs() < naming::WEIGHT)
}

fn is_stepped(blend: &Blend) -> bool {
    let halves = 2.0 * blend.weight;
    (halves - halves.round()).abs() < naming::STEPPED_WEIGHT
}

fn blends<'a>(addressing: Addressing, trials: &[&'a Trial]) -> Vec<Blend<'a>> {
    let mut blends = Vec::new();
    for (trial, sample) in samples(trials) {
        let size = trial.case.texture.size();
        let level = sample.heaviest_level();
        let fractions = addressing.position(sample.uv, size, level).map(|x| x - x.floor());
        if fractions.iter().any(|fraction| (fraction - 0.5).abs() > 0.5 - naming::NEAR_A_BORDER) {
            continue;
        }
        let kernel = addressing.kernel(sample, size, level);
        let total: f32 = kernel.iter().map(|texel| texel.weight).sum();
        for axis in 0..2 {
            let upper = kernel.iter().filter(|texel| texel.offset[axis] > 0.0);
            let weight = upper.map(|texel| texel.weight / total).sum();
            blends.push(Blend {
                trial,
                weight,
                fraction: fractions[axis],
                other_fraction: fractions[1 - axis],
            });
        }
    }
    blends
}
