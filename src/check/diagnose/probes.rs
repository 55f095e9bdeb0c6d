//! Mistakes in the number and the places of the probes.

use super::history::ReadingFound;
use super::probe_names::{self, Measured};
use super::{FETCHES_A_PROBE, texels};
use crate::check::exam::cases::{Purpose, TestTexture};
use crate::check::exam::probes::{Miscount, Misplacement};
use crate::check::exam::reading::{Reading, Scale};
use crate::check::exam::sample::Trial;
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::{self, naming};
use crate::host::mode::Classic;
use crate::text;

/// Returns the faults of the level and then those of the probes. A fault of the level that only
/// follows from the number of probes is dropped.
pub fn faults(
    mode: Classic,
    trials: &[&Trial],
    found: &ReadingFound,
    mut faults: Vec<Fault>,
) -> Vec<Fault> {
    if !mode.is_anisotropic() {
        return faults;
    }
    let mut all = Vec::new();
    for &trial in trials.iter().filter(|trial| trial.case.purpose == Purpose::Footprint) {
        // On the other textures a wrong scale miscounts the probes too, which would say nothing new.
        if faults.is_empty() || trial.case.texture == TestTexture::Square {
            let bounds = found.reading.addressing.footprint(&trial.case).bounds(mode.limit());
            let pattern = found.reading.pattern(trial, &bounds);
            all.push(Measured { trial, reading: found.reading, bounds, pattern });
        }
    }
    // The long ones say most.
    all.sort_by_key(|measured| (!measured.is_long(), !measured.trial.case.is_upright()));

    // One footprint alone can have the level of its count by chance.
    let mut upright = all.iter().filter(|measured| measured.trial.case.is_upright());
    let count_sets_the_level = upright.all(Measured::level_follows_from_count);
    let count_spoils_the_level = count_sets_the_level && faults.iter().any(is_own_level_fault);
    for measured in &all {
        if let Some(fault) = measured.miscount(mode.limit(), count_spoils_the_level) {
            if measured.level_follows_from_count() {
                faults.retain(|fault| !is_own_level_fault(fault));
            }
            faults.push(fault);
            break;
        }
    }

    // With the base level's size on a coarser one, the probes scatter over its repetitions.
    if !found.holds_on_all_levels || found.reading.addressing.scale == Scale::BaseSize {
        return faults;
    }
    all.retain(|measured| texels::is_on_usable_levels(measured.trial));
    if let Some(fault) = probe_names::name(&all).or_else(|| misplacement(&all, found)) {
        // Behind wrong weights the places are too rough to hold an unnamed fault against.
        let is_too_rough = !found.reading.has_weights && fault.code == Code::Mismatch;
        // One probe cannot span anything.
        let has_too_few = faults.iter().any(|fault| fault.code == Code::ProbesTooFew);
        if !is_too_rough && (!has_too_few || fault.code == Code::ProbesOffCentre) {
            faults.push(fault);
        }
    }
    faults
}

/// 0 / 0 is undefined. On some drivers it draws no NaN, and sends the one probe anywhere at all.
pub fn stray_lone_probe(mode: Classic, trials: &[&Trial], reading: Reading) -> Option<Fault> {
    if !mode.is_anisotropic() {
        return None;
    }
    let mut strays = trials.to_vec();
    strays.retain(|trial| {
        let bounds = reading.addressing.footprint(&trial.case).bounds(mode.limit());
        matches!(trial.case.purpose, Purpose::Footprint | Purpose::Round)
            && reading.pattern(trial, &bounds).misplacement(&bounds).is_some()
    });
    if !strays.iter().all(|trial| has_one_probe(trial)) {
        return None;
    }
    Some(Fault::new(Code::OneProbe).at(*strays.first()?))
}

pub fn has_one_probe(trial: &Trial) -> bool {
    let is_nearly_round = trial.footprint().bounds(Classic::Aniso2.limit()).degree.least == 1.0;
    is_nearly_round && (1..=FETCHES_A_PROBE).contains(&trial.fetches)
}

fn is_own_level_fault(fault: &Fault) -> bool {
    fault.origin.is_none() && fault.code != Code::ReadsOutside
}

/// Behind wrong weights a probe is placed only to a texel, so in one case all may fall in the same
/// square by chance. The mean over the cases has no such bias.
fn misplacement(all: &[Measured], found: &ReadingFound) -> Option<Fault> {
    let span: f32 = all.iter().map(|measured| measured.pattern.span).sum();
    let least_span: f32 = all.iter().map(Measured::least_span).sum();
    let is_short_only_by_chance =
        !found.reading.has_weights && span >= tolerances::LEAST_SPAN * least_span;
    for measured in all {
        match measured.pattern.misplacement(&measured.bounds) {
            Some(Misplacement::TooShort) if is_short_only_by_chance => {}
            Some(misplacement) => return Some(measured.fault_of(misplacement)),
            None => {}
        }
    }
    None
}

impl Measured<'_> {
    /// Whether the level is right for the probes that the shader really takes, give or take one.
    fn level_follows_from_count(&self) -> bool {
        let Some(count) = self.pattern.count else {
            return false;
        };
        let [finest, coarsest] = [count + 1.0, count - 1.0]
            .map(|degree| (self.bounds.long.least / degree.max(1.0)).max(1.0).log2());
        (finest - naming::LEVEL_FROM_COUNT..=coarsest + naming::LEVEL_FROM_COUNT)
            .contains(&self.trial.level())
    }

    fn miscount(&self, limit: f32, count_spoils_the_level: bool) -> Option<Fault> {
        let count = self.pattern.count?;
        let degree = self.bounds.degree;
        // More probes than are needed are a mistake only if the level is made finer to match.
        let spoils_the_level = count > degree.most && count_spoils_the_level;
        let (code, expected) = match self.pattern.miscount(&self.bounds, limit) {
            Some(Miscount::TooFew) => (Code::ProbesTooFew, degree.least),
            Some(Miscount::TooMany) => (Code::LimitIgnored, limit),
            None if spoils_the_level && count > limit => (Code::LimitIgnored, limit),
            None if spoils_the_level => (Code::ProbesTooMany, degree.most),
            None => return None,
        };
        Some(Fault::new(code).values(count, expected).at(self.trial))
    }

    /// What the tightest spacing in use spans, in texels.
    fn least_span(&self) -> f32 {
        self.pattern.least_span(&self.bounds) * self.bounds.length.least
    }

    fn fault_of(&self, misplacement: Misplacement) -> Fault {
        let Self { trial, bounds, pattern, .. } = self;
        let length = bounds.length.least;
        let degrees = pattern.across.atan2(pattern.along).to_degrees();
        let shift = pattern.shift.norm();
        let is_shifted_along = pattern.shift.perp(&bounds.axis).abs() < naming::SHIFT_ALONG * shift;
        let deviation = pattern.along.hypot(pattern.across);
        let fault = match misplacement {
            // So far out they have wrapped round the texture, and no direction can be read from them.
            _ if deviation > naming::SCATTERED * length => Fault::new(Code::ProbesSpread)
                .values(pattern.span.max(2.0 * deviation) / length, pattern.least_span(bounds)),
            Misplacement::OffCentre if is_shifted_along => {
                Fault::new(Code::ProbesOffCentre).values(shift / length, 0.0)
            }
            Misplacement::Across | Misplacement::TooShort if degrees > naming::AXIS_DEGREES => {
                Fault::new(Code::ProbesAxis).values(degrees, 0.0)
            }
            Misplacement::TooShort | Misplacement::TooLong => Fault::new(Code::ProbesSpread)
                .values(pattern.span / length, pattern.least_span(bounds)),
            Misplacement::OffCentre => Fault::new(Code::Mismatch).hint(text!(
                "the centre of its probes lies {shift:.1} texels from the pixel's, and to one side of the footprint",
                "探针的中心偏离像素中心 {shift:.1} 个纹素，而且偏向足迹的侧面"
            )),
            Misplacement::Across => Fault::new(Code::Mismatch).hint(text!(
                "its probes are centred, but stray {degrees:.0} degrees from the footprint's long side",
                "探针的中心正确，但方向偏离足迹的长边 {degrees:.0} 度"
            )),
            Misplacement::Uneven => Fault::new(Code::Mismatch).hint(text!(
                "its probes are centred and span the footprint, but leave a wide gap",
                "探针的中心和范围都正确，但中间留有很大的空隙"
            )),
        };
        fault.at(*trial)
    }
}
