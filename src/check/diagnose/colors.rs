//! Mistakes that show on a texture of one colour.

use super::FETCHES_A_PROBE;
use super::circumstances::only_where;
use super::comparison::samples;
use super::expectation::Expectation;
use crate::check::exam::cases::Purpose;
use crate::check::exam::sample::{FLAT, Trial};
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::naming;
use crate::host::mode::Classic;

type Test = fn(Classic, &[&Trial]) -> bool;

/// The first test that holds names weights that do not add up to 1. If none does, it is `WeightsSum`.
const WRONG_SUMS: [(Test, Code); 2] = [
    (vanishes_on_whole_levels, Code::BlendVanishes),
    (goes_with_the_footprint, Code::ProbesAverage),
];

pub fn faults(mode: Classic, trials: &[&Trial]) -> Vec<Fault> {
    let mut faults = Vec::new();
    if let Some(trial) = trials.iter().find(|trial| !trial.keeps_colors()) {
        faults.push(color_fault(trial));
        // An offset or a swap of channels also upsets the sum of the weights.
        if faults[0].code == Code::ColorChanged {
            return faults;
        }
    }
    faults.extend(gain_fault(mode, trials));
    faults
}

fn color_fault(trial: &Trial) -> Fault {
    let exponents = [0, 1, 2].map(|i| (trial.flat[i] / trial.white[i]).ln() / FLAT[i].ln());
    let mean = exponents.iter().sum::<f32>() / 3.0;
    let is_power =
        exponents.iter().all(|exponent| (exponent / mean - 1.0).abs() < naming::SAME_EXPONENT);
    if is_power && mean.ln().abs() > naming::LEAST_GAMMA {
        Fault::new(Code::Gamma).values(mean, 1.0)
    } else {
        Fault::new(Code::ColorChanged).values(255.0 * trial.color_error(), 0.0)
    }
}

fn gain_fault(mode: Classic, trials: &[&Trial]) -> Option<Fault> {
    let (trial, sample) = samples(trials).find(|(_, sample)| !sample.has_unit_gain())?;
    let named = WRONG_SUMS.iter().find(|(test, _)| test(mode, trials));
    let fault = match named {
        Some(&(_, code)) => Fault::new(code),
        None => {
            let mut wrong = trials.to_vec();
            wrong.retain(|trial| trial.samples.iter().any(|sample| !sample.has_unit_gain()));
            Fault::new(Code::WeightsSum).hint(only_where(mode, &wrong))
        }
    };
    Some(fault.values(sample.gain, 1.0).at(trial))
}

/// Whether both levels are read and nothing comes out, wherever the level is whole and only there.
/// Under magnification it is 0. Divided by `ceil - floor`, such weights give NaN.
pub fn vanishes_on_whole_levels(mode: Classic, trials: &[&Trial]) -> bool {
    // The probes' level depends on how N is rounded.
    let finest_blend = if mode.is_anisotropic() { 1.0 } else { naming::LEVEL };
    let fits = |trial: &&Trial| match trial.case.purpose {
        Purpose::Position => trial.vanishes() && trial.fetches >= FETCHES_A_PROBE,
        Purpose::Round => true,
        _ if trial.vanishes() => Expectation::of(mode, trial).lambda < finest_blend,
        _ => trial.samples.iter().all(|sample| sample.has_unit_gain()),
    };
    mode >= Classic::Trilinear
        && trials.iter().all(fits)
        && !trials.iter().all(|trial| trial.vanishes())
}

/// Whether the sum is one number for each footprint, and not the same for all, as N is.
fn goes_with_the_footprint(mode: Classic, trials: &[&Trial]) -> bool {
    let is_even =
        |gains: Vec<f32>| gains.iter().all(|gain| (gain - gains[0]).abs() < naming::WEIGHT);
    let gains = |trial: &&Trial| trial.samples.iter().map(|sample| sample.gain).collect::<Vec<_>>();
    mode.is_anisotropic()
        && trials.iter().map(gains).all(is_even)
        && !is_even(trials.iter().flat_map(gains).collect())
}
