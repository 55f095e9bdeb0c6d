//! Mistakes that show on a texture of one colour.

use super::history::History;
use crate::check::exam::cases::Purpose;
use crate::check::exam::sample::{FLAT, Trial};
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::naming;
use crate::host::mode::Classic;

pub fn faults(mode: Classic, trials: &[&Trial], history: &History) -> Vec<Fault> {
    let mut faults = Vec::new();
    if let Some(trial) = trials.iter().find(|trial| !trial.keeps_colors()) {
        faults.push(history.trace(color_fault(trial)));
        // An offset or a swap of channels also upsets the sum of the weights.
        if faults[0].code == Code::ColorChanged {
            return faults;
        }
    }
    faults.extend(gain_fault(mode, trials, history));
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

fn gain_fault(mode: Classic, trials: &[&Trial], history: &History) -> Option<Fault> {
    for &trial in trials {
        let Some(sample) = trial.samples.iter().find(|sample| !sample.has_unit_gain()) else {
            continue;
        };
        let mut fault = Fault::new(Code::WeightsSum).values(sample.gain, 1.0).at(trial);
        if has_the_sums_of_the_mode_below(trials, history) {
            fault = history.trace(fault);
        } else if mode.is_anisotropic() && goes_with_the_footprint(trials) {
            fault.code = Code::ProbesAverage;
        }
        return Some(fault);
    }
    None
}

/// Whether the sum is one number for each footprint, and not the same for all, as N is.
fn goes_with_the_footprint(trials: &[&Trial]) -> bool {
    let is_even =
        |gains: Vec<f32>| gains.iter().all(|gain| (gain - gains[0]).abs() < naming::WEIGHT);
    let gains = |trial: &&Trial| trial.samples.iter().map(|sample| sample.gain).collect::<Vec<_>>();
    trials.iter().map(gains).all(is_even) && !is_even(trials.iter().flat_map(gains).collect())
}

/// Magnified, every mode is one bilinear read, so the same mistake gives the same sums.
fn has_the_sums_of_the_mode_below(trials: &[&Trial], history: &History) -> bool {
    let Some(below) = history.last() else {
        return false;
    };
    let mut pairs = magnified_sums(&below.seen.main()).into_iter().zip(magnified_sums(trials));
    below.has(Code::WeightsSum)
        && pairs.all(|(theirs, ours)| (theirs - ours).abs() < naming::WEIGHT)
}

fn magnified_sums(trials: &[&Trial]) -> Vec<f32> {
    let magnified = trials.iter().filter(|trial| trial.case.purpose == Purpose::Position);
    magnified.filter_map(|trial| trial.samples.first()).map(|sample| sample.gain).collect()
}
