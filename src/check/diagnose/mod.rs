//! Names the mistakes in a mode, and [`blame`] finds which of them are a lower mode's. Colour, position,
//! weights, level and probes are measured one after another, each through what the earlier ones
//! found, so that one mistake does not hide the next.

mod axes;
pub mod blame;
mod circumstances;
mod colors;
mod comparison;
pub mod corners;
mod expectation;
mod forbidden;
mod history;
mod level_names;
mod level_words;
mod levels;
pub mod lone_probe;
mod probe_names;
mod probes;
mod texels;
mod weights;

use std::rc::Rc;

use anyhow::Result;
use circumstances::only_where;
pub use history::{History, ModeRecord};

use super::exam::cases::Purpose;
use super::exam::rig::{MAX_FETCHES, Rig};
use super::exam::sample::{Fetch, Observation, Trial};
use super::finding::{Code, Fault};
use super::tolerances;
use crate::host::mode::Classic;
use crate::shading::ShaderSource;
use crate::text;

/// One trilinear probe makes this many fetches.
const FETCHES_A_PROBE: usize = 8;

/// Finds what is wrong in a mode. It may find nothing, even in a mode that is wrong.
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
        return Ok(ModeRecord::new(mode, seen, faults, None));
    }
    if let Some(fault) = unfollowable(mode, &main, history) {
        faults.push(fault);
        return Ok(ModeRecord::new(mode, seen, faults, None));
    }
    let (mut trials, not_finite): (Vec<&Trial>, Vec<&Trial>) =
        main.iter().partition(|trial| trial.is_finite());
    let is_mostly_finite = trials.len() > not_finite.len();
    if let Some(&first) = not_finite.first() {
        let is_one_probe = mode.is_anisotropic()
            && is_mostly_finite
            && not_finite.iter().all(|t| probes::has_one_probe(t));
        let code = if is_one_probe {
            Code::OneProbe
        } else if colors::vanishes_on_whole_levels(mode, &main) {
            Code::BlendVanishes
        } else {
            Code::NotFinite
        };
        let hint = if code == Code::NotFinite { only_where(mode, &not_finite) } else { None };
        faults.push(Fault::new(code).at(first).hint(hint));
    }
    if !is_mostly_finite {
        return Ok(ModeRecord::new(mode, seen, faults, None));
    }

    faults.extend(colors::faults(mode, &trials));
    trials
        .retain(|trial| trial.samples.iter().all(|sample| sample.gain.abs() > tolerances::WEIGHT));
    let has_position = trials.iter().any(|trial| trial.case.purpose == Purpose::Position);
    let changes_colors = faults.iter().any(|fault| fault.code == Code::ColorChanged);
    if !has_position || (changes_colors && !seen.is_weighted_sum(&trials)) {
        return Ok(ModeRecord::new(mode, seen, faults, None));
    }

    let (found, texel_faults) = texels::examine(mode, &seen, &trials, history);
    faults.extend(texel_faults);
    let level_faults = levels::faults(mode, &seen, &trials, found.reading, history, rig)?;
    if level_faults.iter().any(|fault| fault.code == Code::FetchFromBase) {
        // Those texels lie far from the pixel, which says nothing more about levels or probes.
        faults.retain(|fault| fault.code != Code::LevelPosition);
        faults.extend(level_faults);
        return Ok(ModeRecord::new(mode, seen, faults, Some(found)));
    }
    faults.extend(probes::faults(mode, &trials, &found, level_faults));
    let has_no_name = faults.iter().all(|fault| fault.code == Code::Mismatch);
    if has_no_name && let Some(fault) = probes::stray_lone_probe(mode, &trials, found.reading) {
        faults = vec![fault];
    }
    Ok(ModeRecord::new(mode, seen, faults, Some(found)))
}

/// The fault of a mode that is wrong although [`record`] found nothing, with what was seen of it.
pub fn mismatch(record: &ModeRecord) -> Fault {
    let main = record.seen.main();
    let fault = Fault::new(Code::Mismatch);
    if let Some(&trial) = main.iter().find(|trial| trial.reads_outside()) {
        let hint = text!(
            "it fetches outside the texture or its levels, although the pixel is well inside",
            "像素离纹理边缘很远，它却读到了纹理或其层级之外"
        );
        return fault.at(trial).hint(hint);
    }
    if !record.seen.is_weighted_sum(&main) {
        return fault.hint(text!(
            "its colour is no weighted sum of the texels that it fetches",
            "输出的颜色不是所读纹素的加权和"
        ));
    }
    match record.found {
        Some(found) if found.reading.has_weights => fault.hint(text!(
            "its texels and weights are right under magnification, and no mistake was found in its level",
            "纹理被放大时纹素和权重都正确，层级也没有发现错误"
        )),
        _ => fault,
    }
}

/// The fault of a mode that has too many fetches to follow, or none that counts.
fn unfollowable(mode: Classic, main: &[&Trial], history: &History) -> Option<Fault> {
    if let Some(&trial) = main.iter().find(|trial| trial.fetches > MAX_FETCHES) {
        if !mode.is_anisotropic() {
            let fetches = trial.fetches;
            let hint =
                text!("it makes {fetches} fetches for one pixel", "一个像素读取了 {fetches} 次");
            return Some(Fault::new(Code::Mismatch).at(trial).hint(hint));
        }
        let probes = trial.fetches as f32 / FETCHES_A_PROBE as f32;
        return Some(Fault::new(Code::LimitIgnored).values(probes, mode.limit()).at(trial));
    }
    if main.iter().all(|trial| ignores_texels(trial)) {
        // A mode that is written fetches more than mode 1, and may lose that where a lower mode does.
        let most_fetches = |trials: &[&Trial]| trials.iter().map(|trial| trial.fetches).max();
        let mode_1 = history.records().first().map(|record| most_fetches(&record.seen.main()));
        let is_written = mode_1.is_some_and(|fetches| most_fetches(main) > fetches);
        let origin = if is_written { history.first_with(Code::NotImplemented) } else { None };
        return Some(
            Fault::new(Code::NotImplemented).inherited_from(origin.map(|record| record.mode)),
        );
    }
    None
}

fn ignores_texels(trial: &Trial) -> bool {
    // Weights that add up to 0 hide a flat colour, and still let the texels through.
    let has_a_weight = trial.samples.iter().flat_map(|sample| &sample.fetches).any(Fetch::counts);
    (trial.white - trial.flat).amax() < tolerances::SAME_COLOR && trial.is_finite() && !has_a_weight
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::exam::on_paper::OnPaper;

    fn codes(faults: &[Fault]) -> Vec<Code> {
        faults.iter().map(|fault| fault.code).collect()
    }

    /// The faults in the texels and the probes of mode 7.
    fn diagnosis(filter: OnPaper) -> Vec<Code> {
        let seen = filter.observe(Classic::Aniso8);
        let (found, faults) =
            texels::examine(Classic::Aniso8, &seen, &seen.main(), &History::default());
        codes(&probes::faults(Classic::Aniso8, &seen.main(), &found, faults))
    }

    #[test]
    fn a_mistake_in_the_weights_does_not_hide_one_in_the_probes() {
        let reversed = OnPaper { weight: |t| 1.0 - t, ..OnPaper::OPENGL };
        assert_eq!(diagnosis(OnPaper::OPENGL), []);
        assert_eq!(diagnosis(reversed), [Code::WeightsReversed]);
        assert_eq!(diagnosis(OnPaper { shift: -0.25, ..reversed }), [Code::WeightsReversed]);
        assert_eq!(
            diagnosis(OnPaper { offset: |_, _| 0.0, ..reversed }),
            [Code::WeightsReversed, Code::ProbesTogether]
        );
    }

    #[test]
    fn a_wrong_level_is_named_by_its_formula() {
        let name = |level| {
            let seen = OnPaper { level, ..OnPaper::OPENGL }.observe(Classic::Trilinear);
            level_words::fault(Classic::Trilinear, &seen.main(), &seen.main()).code
        };
        assert_eq!(name(|_| 0.0), Code::LevelMissing);
        assert_eq!(name(f32::ln), Code::LevelScaled);
        assert_eq!(name(|width| width.log2() - 1.0), Code::LevelOffByOne);
        assert_eq!(name(|width| width.log2().min(3.0)), Code::LevelCapTooLow);
        assert_eq!(name(|width| width.log2().floor()), Code::NoBlend);
    }

    #[test]
    fn only_a_named_mistake_that_the_lower_one_cannot_cause_is_a_modes_own() {
        let seen =
            Rc::new(OnPaper { weight: |t| 1.0 - t, ..OnPaper::OPENGL }.observe(Classic::Trilinear));
        let mut history = History::default();
        let (found, faults) = texels::examine(Classic::Trilinear, &seen, &seen.main(), &history);
        assert_eq!(faults[0].origin, None);
        history.push(ModeRecord::new(Classic::Bilinear, seen.clone(), faults, Some(found)));
        let (found, mut faults) =
            texels::examine(Classic::Trilinear, &seen, &seen.main(), &history);
        faults.extend([Code::Mismatch, Code::NoBlend].map(Fault::new));
        let mut record = ModeRecord::new(Classic::Trilinear, seen, faults, Some(found));
        blame::assign(&mut record, &history);
        let blamed: Vec<_> = record.faults.iter().map(|fault| (fault.code, fault.origin)).collect();
        assert_eq!(
            blamed,
            [(Code::WeightsReversed, Some(Classic::Bilinear)), (Code::NoBlend, None)]
        );
    }
}
