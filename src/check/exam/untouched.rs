//! The guard against the checker's own edits. Before a mode loses marks, the shader is also drawn
//! with as few edits as will run, on real textures that hold what the checker pretends they do.

use anyhow::Result;
use nalgebra_glm::Vec3;

use super::cases::Case;
use super::rig::Rig;
use super::sample::{Observation, Trial};
use crate::check::tolerances;
use crate::host::gl::Program;
use crate::host::mode::Classic;

/// Whether the `untouched` program draws what the examined one does, wherever the findings give no
/// reason for a difference.
pub fn agrees(rig: &Rig, untouched: &Program, mode: Classic, seen: &Observation) -> Result<bool> {
    // Its loops are not bounded, so it may run only where they were seen to end.
    if seen.trials.iter().any(|trial| trial.endless_loop.is_some() && trial.case.is_main()) {
        return Ok(true);
    }
    let mut trials = seen.main();
    trials.retain(|trial| is_defined(trial, rig));
    let cases: Vec<&Case> = trials.iter().map(|trial| &trial.case).collect();
    untouched.expect_work(seen.most_work());
    let edited = rig.colors_on_noise(rig.program(), mode, &cases)?;
    let plain = rig.colors_on_noise(untouched, mode, &cases)?;

    let mut differing = 0;
    for (trial, (edited, plain)) in trials.iter().zip(edited.iter().zip(&plain)) {
        if edited.iter().zip(plain).any(|(a, b)| differ(*a, *b, trial)) {
            differing += 1;
        }
    }
    Ok(differing <= tolerances::CASES_AT_A_TIE)
}

/// Whether GLSL says what the untouched shader draws.
fn is_defined(trial: &Trial, rig: &Rig) -> bool {
    let asks_for_the_level = trial.banned.iter().any(|&i| !rig.banned_calls()[i].reads_texels());
    trial.is_finite()
        && !asks_for_the_level
        && !trial.reads_outside()
        && !trial.reads_unassigned
        && !trial.has_negative_base
}

fn differ(edited: Vec3, plain: Vec3, trial: &Trial) -> bool {
    // Weights that extrapolate magnify rounding as much as they magnify the texels.
    let magnitude = trial.samples.first().map_or(1.0, |sample| sample.magnitude().max(1.0));
    let distance = (edited - plain).abs().sum() / 3.0;
    distance.is_nan() || distance > tolerances::UNTOUCHED_COLOR * magnitude
}
