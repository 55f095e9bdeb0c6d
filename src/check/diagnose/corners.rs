//! What a mode that is right does in the corners. All of it is warnings.

use std::collections::BTreeSet;

use super::expectation::Expectation;
use crate::check::exam::cases::Purpose;
use crate::check::exam::judge::Method;
use crate::check::exam::sample::{Observation, Sample, Trial};
use crate::check::finding::{Code, Fault};
use crate::check::tolerances;
use crate::host::mode::Classic;
use crate::shading::ShaderSource;
use crate::support::language::Text;
use crate::text;

pub fn warnings(
    mode: Classic,
    seen: &Observation,
    method: &Method,
    source: &ShaderSource,
) -> Vec<Fault> {
    let mut warnings = on_the_whole_picture(seen, source);
    let wrapping = wrapping(seen, method, source);
    let drift = unexplained(seen, method, Purpose::OddLevels);
    // Every texel of the 1×1 level is at an edge, so with either fault there is no more to learn there.
    let has_sound_edges = wrapping.is_none() && drift.is_none();
    warnings.extend(wrapping);
    warnings.extend(drift.map(|trial| Fault::new(Code::OddSizeDrift).at(trial)));
    if mode > Classic::Bilinear {
        warnings.extend(
            trials_for(seen, Purpose::LastLevel).find_map(|t| last_level(t, has_sound_edges)),
        );
        warnings.extend(trials_for(seen, Purpose::Tiny).find_map(|t| level_floor(mode, t, method)));
    }
    if let Some(shortfall) = method.addressing.shortfall() {
        warnings.push(Fault::new(Code::SizeMinusOne).naming(shortfall));
    }
    if let Some(trial) = trials_for(seen, Purpose::WholeLevel).next() {
        warnings.push(Fault::new(Code::BlendVanishes).into_a_warning().at(trial));
    }
    if let Some(trial) = trials_for(seen, Purpose::Degenerate).find(|trial| !trial.is_sound()) {
        warnings.push(Fault::new(Code::ZeroDerivative).at(trial));
    }
    // The whole positions are on aligned footprints too.
    if let Some(trial) = unexplained(seen, method, Purpose::Aligned) {
        warnings.push(Fault::new(Code::SymmetricFootprint).at(trial));
    } else if let Some(trial) = unexplained(seen, method, Purpose::Whole) {
        warnings.push(whole_position(trial, source));
    }
    warnings
}

/// The warnings about what the mode does in every pixel. What a driver may turn into garbage is first.
fn on_the_whole_picture(seen: &Observation, source: &ShaderSource) -> Vec<Fault> {
    let main = seen.main();
    let mut warnings = Vec::new();
    if seen.reads_unassigned() {
        warnings.push(never_assigned(seen, source).unwrap_or(Fault::new(Code::Unassigned)));
    }
    if main.iter().any(|trial| trial.has_negative_base) {
        warnings.push(Fault::new(Code::NegativeBase));
    }
    if seen.is_encoded {
        warnings.push(Fault::new(Code::LinearLight));
    }
    let rounding = main.iter().map(|trial| trial.color_error()).fold(0.0, f32::max);
    if rounding > tolerances::UNROUNDED_COLOR {
        warnings.push(Fault::new(Code::RoundedColor).values(255.0 * rounding, 0.0));
    }
    if main.iter().any(|trial| trial.counts_levels) {
        warnings.push(Fault::new(Code::QueryLevels));
    }
    warnings
}

/// The warning that names the variables, if the mode reads an unassigned one and some are never assigned.
pub fn never_assigned(seen: &Observation, source: &ShaderSource) -> Option<Fault> {
    if !seen.reads_unassigned() {
        return None;
    }
    let variables = source.never_assigned();
    if variables.is_empty() {
        None
    } else {
        Some(Fault::new(Code::Unassigned).hint(Text::list(&variables)))
    }
}

fn trials_for(seen: &Observation, purpose: Purpose) -> impl Iterator<Item = &Trial> {
    seen.trials.iter().filter(move |trial| trial.case.purpose == purpose)
}

/// The first trial of this purpose that the mode does not draw by its own method.
fn unexplained<'a>(seen: &'a Observation, method: &Method, purpose: Purpose) -> Option<&'a Trial> {
    trials_for(seen, purpose).find(|trial| !method.explains(trial))
}

fn wrapping(seen: &Observation, method: &Method, source: &ShaderSource) -> Option<Fault> {
    // With size − 1 there is no one right way to repeat, so only a read outside the texture tells.
    if method.addressing.is_short() {
        let outside = trials_for(seen, Purpose::Beyond).find(|trial| trial.reads_outside())?;
        return Some(Fault::new(Code::NoWrap).at(outside));
    }
    let [beyond, negative, remainder] = [Purpose::Beyond, Purpose::Negative, Purpose::Remainder]
        .map(|purpose| unexplained(seen, method, purpose));
    let trial = beyond.or(negative).or(remainder)?;
    // An index is negative past uv = 1 too, once `fract` has brought uv back.
    let wraps_somewhere = beyond.is_none() || negative.is_none();
    let mut wrong = [beyond, negative, remainder].into_iter().flatten();
    let code = if wrong.all(|trial| has_only_wrong_weights(trial, method)) {
        Code::EdgeWeights
    } else if beyond.is_none() && negative.is_some_and(|trial| truncates(trial, method)) {
        Code::Truncation
    } else if wraps_somewhere && (source.mentions("%") || source.mentions("%=")) {
        Code::NegativeRemainder
    } else {
        Code::NoWrap
    };
    Some(Fault::new(code).at(trial))
}

/// Whether each read is of the four texels around its place, as the repeated texture has them.
fn has_only_wrong_weights(trial: &Trial, method: &Method) -> bool {
    let size = trial.case.texture.size();
    let [dx, dy] = trial.case.texels();
    let has_its_squares = |sample: &Sample| {
        let levels: BTreeSet<i32> = sample.fetches.iter().map(|fetch| fetch.level).collect();
        levels.into_iter().all(|level| {
            let probes_reach = (dx.abs() + dy.abs()) / 2.0 / (level as f32).exp2();
            let reach = probes_reach.add_scalar(0.5 + tolerances::TIE);
            let reads = method.addressing.reads(sample, size, level);
            reads.are_bilinear && reads.all.iter().all(|read| read.middle.abs() <= reach)
        })
    };
    let mut fetches = trial.samples.iter().flat_map(|sample| &sample.fetches);
    fetches.all(|fetch| fetch.exists_in(size)) && trial.samples.iter().all(has_its_squares)
}

/// The mode is right on the smaller textures, so what holds its level up is in units of uv.
fn level_floor(mode: Classic, trial: &Trial, method: &Method) -> Option<Fault> {
    let expected = Expectation::of(mode, trial).level(mode);
    if trial.level() > expected && !method.has_unguarded_level(trial) {
        return Some(Fault::new(Code::LevelFloor).values(trial.level(), expected).at(trial));
    }
    None
}

fn whole_position(trial: &Trial, source: &ShaderSource) -> Fault {
    let fault = Fault::new(Code::WholePosition).at(trial);
    let loses_its_weights =
        !trial.is_finite() || trial.samples.iter().any(|sample| !sample.has_unit_gain());
    if !loses_its_weights || !source.mentions("ceil") {
        return fault;
    }
    fault.hint(text!(
        "its weights do not add up to 1 there, as when they are made of ceil() and floor(), which are then equal",
        "此时权重之和不为 1；用 ceil() 和 floor() 计算权重就会如此，因为二者在这里相等"
    ))
}

/// A shader that wraps, but reads the next texels up from the right ones, truncates for floor.
fn truncates(trial: &Trial, method: &Method) -> bool {
    let [_, dy] = trial.case.texels();
    // One texel for the bilinear square, one for the truncation, and the probes' own reach.
    let reach = 2.0 + dy.amax() / 2.0;
    !trial.reads_outside()
        && trial.samples.iter().all(|sample| {
            let kernel = method.addressing.kernel(
                sample,
                trial.case.texture.size(),
                sample.heaviest_level(),
            );
            kernel.iter().all(|texel| texel.weight == 0.0 || texel.offset.amax() < reach)
        })
}

fn last_level(trial: &Trial, has_sound_edges: bool) -> Option<Fault> {
    let last = trial.case.texture.size().last_level() as f32;
    if trial.is_finite()
        && let Some(coarsest) = trial.levels().max()
    {
        if coarsest as f32 > last {
            return Some(Fault::new(Code::PastLastLevel).values(coarsest as f32, last).at(trial));
        }
        if trial.level() < last - tolerances::LEVEL {
            return Some(Fault::new(Code::LevelCapped).values(trial.level(), last).at(trial));
        }
    }
    if has_sound_edges && !trial.is_sound() {
        let fault = Fault::new(Code::LastLevelPartial).at(trial);
        if !trial.reads_outside() {
            return Some(fault);
        }
        return Some(fault.hint(text!("it reads outside that texel", "它读到了这个纹素之外")));
    }
    None
}
