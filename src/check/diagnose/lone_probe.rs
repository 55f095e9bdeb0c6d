//! Modes 5–8 often hand a lone probe to `trilinear`. If that is broken they are wrong wherever the
//! camera faces the texture, however right their own loop is.

use anyhow::Result;

use super::FETCHES_A_PROBE;
use super::history::History;
use crate::check::exam::cases;
use crate::check::exam::footprint::Measure;
use crate::check::exam::levels::{LevelRule, Rigour};
use crate::check::exam::reading::{Addressing, Reading};
use crate::check::exam::rig::Rig;
use crate::check::exam::sample::Trial;
use crate::check::finding::Fault;
use crate::check::tolerances;
use crate::host::mode::Classic;

/// Mode 4's mistake, if a mode that is otherwise right draws just what mode 4 does wherever it takes one
/// probe, and that is wrong. `addressing` is how it reads its texels elsewhere.
pub fn inherited_fault(
    mode: Classic,
    addressing: Addressing,
    history: &History,
    rig: &Rig,
) -> Result<Option<Fault>> {
    let Some(mode_4) = history.last_to_build_on().filter(|_| mode.is_anisotropic()) else {
        return Ok(None);
    };
    let Some(mistake) = mode_4.faults.first() else {
        return Ok(None);
    };
    let cases = cases::head_on();
    let ours = rig.observe(mode, &cases)?.trials;
    let theirs = rig.observe(Classic::Trilinear, &cases)?.trials;
    let mut shared = Vec::new();
    for (ours, theirs) in ours.iter().zip(&theirs) {
        // Mode 4 may take several probes too, and what the two then share is no lone probe.
        if ours.fetches > FETCHES_A_PROBE && probes(mode, ours, addressing) > Some(1.0) {
            continue;
        }
        if draws_the_same(ours, theirs) {
            shared.push(ours);
        } else if probes(mode, ours, addressing) == Some(1.0) {
            return Ok(None);
        }
    }

    // Mode 4 may have other texel centres than the loop, and both be right.
    let mut addressings = vec![addressing];
    addressings.extend(mode_4.found.map(|found| found.reading.addressing));
    addressings.retain(|addressing| addressing.convention(mode).is_some());
    let is_right = shared.iter().all(|trial| trial.is_sound())
        && addressings.iter().any(|addressing| addressing.passes(Addressing::is_bilinear, &shared))
        && has_an_exact_level(&shared);
    if is_right {
        return Ok(None);
    }
    Ok(Some(Fault::new(mistake.code).inherited_from(mistake.origin.or(Some(mode_4.mode)))))
}

/// Several probes among the same four texels give the colour of one, so the fetches must agree too.
fn draws_the_same(a: &Trial, b: &Trial) -> bool {
    let fetches = |trial: &Trial| {
        trial.samples.first().map(|first| first.fetches.iter().filter(|f| f.counts()).count())
    };
    let has_the_color = (a.noise - b.noise).amax() <= tolerances::NEGLIGIBLE_WEIGHT;
    (!a.is_finite() && !b.is_finite()) || (has_the_color && fetches(a) == fetches(b))
}

fn probes(mode: Classic, trial: &Trial, addressing: Addressing) -> Option<f32> {
    let bounds = trial.footprint().bounds(mode.limit());
    Reading { addressing, has_weights: true }.pattern(trial, &bounds).count
}

/// OpenGL's bounds leave a whole level of room on a round footprint, in which a wrong blend would hide.
fn has_an_exact_level(trials: &[&Trial]) -> bool {
    LevelRule::all(Classic::Trilinear, Rigour::Tight).into_iter().any(|rule| {
        rule.measure == Some(Measure::Lengths)
            && trials.iter().all(|trial| rule.permits(trial, &trial.footprint()))
    })
}
