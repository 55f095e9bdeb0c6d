//! Names the mistakes in a mode, and finds which of them are a lower mode's. Colour, position,
//! weights, level and probes are measured one after another, each through what the earlier ones
//! found, so that one mistake does not hide the next.

pub mod blame;
mod colors;
pub mod corners;
mod forbidden;
mod history;
mod level_names;
mod levels;
mod probes;
mod texels;
mod weights;

use std::rc::Rc;

use anyhow::Result;
pub use history::{History, ModeRecord};

use super::exam::cases::Purpose;
use super::exam::rig::{MAX_FETCHES, Rig};
use super::exam::sample::{Observation, Trial};
use super::finding::{Code, Fault};
use super::tolerances;
use crate::host::mode::Classic;
use crate::host::shader::ShaderSource;

/// One trilinear probe makes this many fetches.
const FETCHES_A_PROBE: usize = 8;

/// Nothing here is certain to find a fault in a mode that is wrong.
pub fn record(
    mode: Classic,
    seen: Rc<Observation>,
    history: &History,
    rig: &Rig,
    source: &ShaderSource,
) -> Result<ModeRecord> {
    let main = seen.main();
    let mut faults = Vec::new();
    faults.extend(forbidden::endless_loop_fault(&main, history, source));
    faults.extend(forbidden::banned_call_faults(&main, history, rig.banned_calls()));
    let is_hidden = forbidden::hides_the_filter(&main, rig.banned_calls());
    if is_hidden {
        return Ok(ModeRecord { mode, faults, found: None, seen });
    }
    if let Some(fault) = unfollowable(mode, &main) {
        faults.push(fault);
        return Ok(ModeRecord { mode, faults, found: None, seen });
    }
    let (mut trials, not_finite): (Vec<&Trial>, Vec<&Trial>) =
        main.iter().partition(|trial| trial.is_finite());
    let is_mostly_finite = trials.len() > not_finite.len();
    if let Some(&first) = not_finite.first() {
        let is_one_probe = mode.is_anisotropic()
            && is_mostly_finite
            && not_finite.iter().all(|t| has_one_probe(t));
        let code = if is_one_probe { Code::OneProbe } else { Code::NotFinite };
        faults.push(Fault::new(code).at(first));
    }
    if !is_mostly_finite {
        return Ok(ModeRecord { mode, faults, found: None, seen });
    }

    faults.extend(colors::faults(mode, &trials, history));
    trials
        .retain(|trial| trial.samples.iter().all(|sample| sample.gain.abs() > tolerances::WEIGHT));
    let has_position = trials.iter().any(|trial| trial.case.purpose == Purpose::Position);
    let changes_colors = faults.iter().any(|fault| fault.code == Code::ColorChanged);
    if !has_position || (changes_colors && !seen.is_weighted_sum(&trials)) {
        return Ok(ModeRecord { mode, faults, found: None, seen });
    }

    let (found, texel_faults) = texels::examine(mode, &trials, history);
    faults.extend(texel_faults);
    let level_faults = levels::faults(mode, &seen, &trials, found.reading, history, rig)?;
    faults.extend(probes::faults(mode, &trials, &found, level_faults));
    Ok(ModeRecord { mode, faults, found: Some(found), seen })
}

fn has_one_probe(trial: &Trial) -> bool {
    let is_nearly_round = trial.footprint().bounds(Classic::Aniso2.limit()).degree.least == 1.0;
    is_nearly_round && (1..=FETCHES_A_PROBE).contains(&trial.fetches)
}

/// The fault of a mode that has too many fetches to follow, or none that counts.
fn unfollowable(mode: Classic, main: &[&Trial]) -> Option<Fault> {
    if let Some(&trial) = main.iter().find(|trial| trial.fetches > MAX_FETCHES) {
        if !mode.is_anisotropic() {
            return Some(Fault::new(Code::Mismatch).at(trial));
        }
        let probes = trial.fetches as f32 / FETCHES_A_PROBE as f32;
        return Some(Fault::new(Code::LimitIgnored).values(probes, mode.limit()).at(trial));
    }
    if main.iter().all(|trial| ignores_texels(trial)) {
        return Some(Fault::new(Code::NotImplemented));
    }
    None
}

fn ignores_texels(trial: &Trial) -> bool {
    (trial.white - trial.flat).amax() < tolerances::SAME_COLOR && trial.is_finite()
}
