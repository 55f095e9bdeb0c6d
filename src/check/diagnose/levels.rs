//! Finds whether a mode reads the wrong level, and whether that is the very level of the mode below.

use anyhow::Result;

use super::FETCHES_A_PROBE;
use super::circumstances::runs_along_x;
use super::expectation::{Expectation, measured_level};
use super::history::{History, ModeRecord};
use super::{level_names, level_words};
use crate::check::exam::cases::{Purpose, TestTexture};
use crate::check::exam::footprint::Interval;
use crate::check::exam::levels::{LevelRule, Rigour, Rounding, is_whole};
use crate::check::exam::reading::Reading;
use crate::check::exam::rig::Rig;
use crate::check::exam::sample::{Observation, Trial};
use crate::check::finding::{Code, Fault};
use crate::check::groups::WRONG_BLENDS;
use crate::check::tolerances::{self, naming};
use crate::host::mode::Classic;
use crate::text;

pub fn faults(
    mode: Classic,
    seen: &Observation,
    trials: &[&Trial],
    reading: Reading,
    history: &History,
    rig: &Rig,
) -> Result<Vec<Fault>> {
    let mut faults = Vec::new();
    faults.extend(negative_level(mode, trials));
    let wrong = unexplained(mode, trials, reading, LevelRule::all(mode, Rigour::Tight));
    if wrong.is_empty() {
        return Ok(faults);
    }

    let mut fault = level_words::fault(mode, trials, &wrong);
    let mut loose = LevelRule::all(mode, Rigour::Loose);
    let is_permitted_loosely = unexplained(mode, trials, reading, loose.clone()).is_empty();
    if let Some(below) = history.last_to_build_on()
        && let Some(theirs) = level_mistake(below)
    {
        let origin = Some(theirs.origin.unwrap_or(below.mode));
        let is_about_blending = WRONG_BLENDS.contains(&fault.code);
        if mode == Classic::Trilinear && !is_about_blending {
            if rounds_to_mode_3(trials, below, &Rounding::ALL) {
                fault = fault.named_as(theirs).inherited_from(origin);
            }
            faults.extend(blend_fault(seen, trials, below));
        } else if mode.is_anisotropic() {
            let is_inherited = match likeness_to_mode_4(mode, trials, reading, rig)? {
                Likeness::SameMistake => true,
                // It is not seen to be its own, so it is not charged. Nor does it make the mode fail.
                // Its probes blend as mode 4 does, so a partial blend is no excuse.
                Likeness::BothRight => {
                    loose.retain(|rule| rule.blend_turns_at.is_none());
                    !unexplained(mode, trials, reading, loose).is_empty()
                }
                Likeness::SameTwoLevels => !is_permitted_loosely,
                Likeness::Different => false,
            };
            if is_inherited {
                // The same mistake, under the name that it has where it shows best.
                fault = fault.named_as(theirs).inherited_from(origin);
            }
        }
    }
    if fault.origin.is_some() || !is_permitted_loosely {
        faults.push(fault);
    }
    if let (Classic::Trilinear, Some(mode_3)) = (mode, history.last()) {
        blame_whole_steps(&mut faults, trials, mode_3);
    }
    Ok(faults)
}

fn level_mistake(record: &ModeRecord) -> Option<&Fault> {
    let mut faults = record.faults.iter().chain(&record.inherited_blend);
    faults.find(|fault| level_names::is_about_the_level(fault.code))
}

/// A level that moves in whole steps, through a cast or because it is stuck, has lost the fraction that
/// mode 4 blends by. Mode 4 then reads the levels of a wrong mode 3, and has that mode's mistake.
fn blame_whole_steps(faults: &mut [Fault], trials: &[&Trial], mode_3: &ModeRecord) {
    let Some(theirs) = level_mistake(mode_3) else {
        return;
    };
    // `M + floor(log2(length))` keeps the fraction of M.
    let steps_from_m = |trial: &&Trial| {
        let level = measured_level(trial);
        level == 0.0 || is_whole(level - trial.case.texture.extent().max().log2())
    };
    for fault in faults {
        let is_the_same_slip = match fault.code {
            Code::NoBlend => rounds_to_mode_3(trials, mode_3, &[Rounding::None]),
            Code::BlendWeight => {
                trials.iter().all(steps_from_m) && rounds_to_mode_3(trials, mode_3, &Rounding::ALL)
            }
            _ => false,
        };
        if is_the_same_slip {
            fault.origin = Some(theirs.origin.unwrap_or(mode_3.mode));
        }
    }
}

fn negative_level(mode: Classic, trials: &[&Trial]) -> Option<Fault> {
    let mut negative = trials.to_vec();
    negative.retain(|trial| trial.levels().any(|level| level < 0));
    let &first = negative.first()?;
    let lambda = |trial: &Trial| Expectation::of(mode, trial).lambda;
    let is_unclamped = negative.iter().any(|trial| trial.case.purpose == Purpose::Position)
        && negative.iter().all(|trial| lambda(trial) < naming::NEARLY_MAGNIFIED);
    let hint = if is_unclamped {
        text!(
            "under magnification the level is negative, and must be clamped to 0",
            "纹理被放大时层级为负，须限制为 0"
        )
    } else {
        text!("it does so even where the texture is not magnified", "纹理没有被放大时也是如此")
    };
    Some(
        Fault::new(Code::ReadsOutside)
            .values(first.levels().min()? as f32, 0.0)
            .at(first)
            .hint(hint),
    )
}

/// The trials that break the permitted rule which the mode keeps best.
fn unexplained<'a>(
    mode: Classic,
    trials: &[&'a Trial],
    reading: Reading,
    rules: Vec<LevelRule>,
) -> Vec<&'a Trial> {
    let is_upset = mode >= Classic::Trilinear && trials.iter().any(|trial| has_uneven_sums(trial));
    let mut fewest = trials.to_vec();
    for mut rule in rules {
        if is_upset {
            rule.tolerance += naming::LEVEL_BEHIND_UNEVEN_SUMS;
        }
        // The level may come from the true footprint, or from the one that a wrong addressing sees.
        let mut broken = trials.to_vec();
        broken.retain(|trial| !rule.permits(trial, &trial.footprint()));
        broken.retain(|trial| !rule.permits(trial, &reading.addressing.footprint(&trial.case)));
        if broken.len() < fewest.len() {
            fewest = broken;
        }
    }
    fewest
}

fn has_uneven_sums(trial: &Trial) -> bool {
    trial.samples.iter().any(|s| (s.gain / trial.samples[0].gain - 1.0).abs() > naming::WEIGHT)
}

/// Whether mode 3's levels are those of these trials of mode 4, under one of the roundings.
fn rounds_to_mode_3(trials: &[&Trial], mode_3: &ModeRecord, roundings: &[Rounding]) -> bool {
    let mut pairs = Vec::new();
    for theirs in mode_3.seen.main() {
        if let Some(ours) = trials.iter().find(|ours| ours.case.is_same_as(&theirs.case)) {
            pairs.push((Interval::point(measured_level(ours)), measured_level(theirs)));
        }
    }
    roundings.iter().any(|rounding| {
        pairs.iter().all(|&(ours, theirs)| rounding.reaches(theirs, ours, tolerances::LEVEL))
    })
}

/// What is wrong with mode 4's blending, whatever level it is given.
fn blend_fault(seen: &Observation, trials: &[&Trial], mode_3: &ModeRecord) -> Option<Fault> {
    let growing = growing_footprints(trials);
    let levels: Vec<f32> = growing.iter().map(|trial| measured_level(trial)).collect();

    let blends = seen.trials.iter().any(|trial| trial.is_finite() && !is_whole(trial.level()));
    let reads_level_0_twice =
        trials.iter().all(|trial| measured_level(trial) == 0.0 && trial.fetches >= FETCHES_A_PROBE);
    let falls = ever_falls(&growing) && !ever_falls(&growing_footprints(&mode_3.seen.main()));
    let is_half_and_half = levels.iter().all(|level| is_whole(2.0 * level))
        && !levels.iter().all(|&level| is_whole(level));
    let code = if !blends && !reads_level_0_twice {
        Code::NoBlend
    } else if falls || is_half_and_half {
        Code::BlendWeight
    } else {
        return None;
    };
    let shown = *growing.first()?;
    let expected = Expectation::of(Classic::Trilinear, shown).lambda;
    Some(Fault::new(code).values(measured_level(shown), expected).at(shown))
}

/// The thin footprints of one texture, which grow longer in turn along x and along y.
fn growing_footprints<'a>(trials: &[&'a Trial]) -> Vec<&'a Trial> {
    let mut growing = trials.to_vec();
    growing.retain(|trial| {
        trial.case.purpose == Purpose::ExactLevel && trial.case.texture == TestTexture::Square
    });
    growing
}

/// Whether a longer footprint ever gets a finer level. A level that favours one axis of the screen
/// or of the texture does that too, so it must show among footprints that share each kind of axis.
fn ever_falls(growing: &[&Trial]) -> bool {
    falls_within_a_side(growing, runs_along_x) && falls_within_a_side(growing, runs_along_u)
}

fn falls_within_a_side(growing: &[&Trial], side_of: fn(&Trial) -> bool) -> bool {
    let (one, other): (Vec<&Trial>, Vec<&Trial>) = growing.iter().partition(|trial| side_of(trial));
    let mut pairs = one.windows(2).chain(other.windows(2));
    pairs.any(|pair| measured_level(pair[1]) < measured_level(pair[0]) - tolerances::LEVEL)
}

fn runs_along_u(trial: &Trial) -> bool {
    Expectation::of(Classic::Trilinear, trial).runs_along_u()
}

enum Likeness {
    SameMistake,
    BothRight,
    /// The probes blend mode 4's two levels in other shares, as a partial blend does.
    SameTwoLevels,
    Different,
}

/// Holds each probe's level against what mode 4 reads for a footprint as long as the probe's share.
fn likeness_to_mode_4(
    mode: Classic,
    trials: &[&Trial],
    reading: Reading,
    rig: &Rig,
) -> Result<Likeness> {
    let limit = mode.limit();
    let mut plain = trials.to_vec();
    plain.retain(|trial| Expectation::of(mode, trial).is_plain);
    // A wrong addressing sees other footprints than the true ones, unless the texture is square.
    if reading.addressing.convention(mode).is_none() {
        plain.retain(|trial| trial.case.texture == TestTexture::Square);
    }
    let mut shares = Vec::new();
    for trial in &plain {
        let mut count = limit;
        // A wrong scale changes the count where the texture is not square.
        if trial.case.texture != TestTexture::Square {
            let pattern = reading.pattern(trial, &trial.footprint().bounds(limit));
            count = pattern.count.unwrap_or(limit).min(limit);
        }
        shares.push(trial.case.divided(count));
    }
    let mode_4 = rig.observe(Classic::Trilinear, &shares)?.trials;

    // Probes that read one level each can still round a level that is wrong to begin with.
    let blends = mode_4.iter().any(|trial| !is_whole(measured_level(trial)));
    let roundings: &[Rounding] = if blends { &Rounding::ALL } else { &[Rounding::None] };
    let agrees = roundings.iter().any(|&rounding| {
        plain.iter().zip(&mode_4).all(|(ours, theirs)| has_the_same_level(ours, theirs, rounding))
    });
    let is_between = plain.iter().zip(&mode_4).all(|(ours, theirs)| {
        let level = measured_level(theirs);
        let both = Interval { least: level.floor(), most: level.ceil() };
        Rounding::None.reaches(measured_level(ours), both, 0.0)
    });
    Ok(if !agrees {
        if is_between { Likeness::SameTwoLevels } else { Likeness::Different }
    } else if mode_4.iter().all(has_the_level_of_mode_4) {
        Likeness::BothRight
    } else {
        Likeness::SameMistake
    })
}

fn has_the_level_of_mode_4(trial: &Trial) -> bool {
    let expected = Expectation::of(Classic::Trilinear, trial).lambda;
    (measured_level(trial) - expected).abs() < naming::MODE_4_IS_RIGHT
}

fn has_the_same_level(ours: &Trial, theirs: &Trial, rounding: Rounding) -> bool {
    let tolerance = match ours.case.texture {
        TestTexture::Square => naming::SAME_AS_MODE_4,
        _ => naming::SAME_AS_MODE_4_UNLESS_SQUARE,
    };
    rounding.reaches(measured_level(ours), Interval::point(measured_level(theirs)), tolerance)
}
