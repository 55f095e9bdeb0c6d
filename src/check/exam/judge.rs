//! The one rule for marks: a mode is right if one permitted method explains all its main cases.

use anyhow::Result;

use super::cases::{self, Case, Purpose};
use super::conventions;
use super::footprint::BOTH;
use super::levels::{LevelRule, Rigour};
use super::reading::{Addressing, CentreSign, Reading, SampleTest, Scale};
use super::rig::Rig;
use super::sample::{Observation, Trial};
use super::shortfall::Shortfall;
use crate::check::outcome::Convention;
use crate::check::tolerances;
use crate::host::mode::Classic;
use crate::host::settings::Formulas;

/// One permitted way to filter in a mode.
#[derive(Clone)]
pub struct Method {
    mode: Classic,
    rigour: Rigour,
    pub addressing: Addressing,
    levels: LevelRule,
    pub conventions: Vec<Convention>,
}

impl Method {
    /// The plainest method that explains every main case, or `None` if the mode is wrong.
    pub fn find(mode: Classic, seen: &Observation, rigour: Rigour) -> Option<Self> {
        let main = seen.main();
        if !main.iter().all(|trial| trial.is_sound()) || !seen.is_weighted_sum(&main) {
            return None;
        }
        let addressing = right_addressing(mode, &main, rigour)?;
        let levels = LevelRule::all(mode, rigour)
            .into_iter()
            .find(|rule| main.iter().all(|trial| rule.permits(trial, &trial.footprint())))?;
        let conventions = conventions::seen(mode, &main, addressing, &levels);
        Some(Self { mode, rigour, addressing, levels, conventions })
    }

    /// Whether another case is drawn in the same way.
    pub fn explains(&self, trial: &Trial) -> bool {
        trial.is_sound()
            && reads_well(self.mode, trial, self.addressing, self.rigour)
            && self.levels.permits(trial, &trial.footprint())
    }

    /// Whether it reads the level that this method gives when no guard is allowed for.
    pub fn has_unguarded_level(&self, trial: &Trial) -> bool {
        self.levels.unguarded().permits(trial, &trial.footprint())
    }
}

/// The other mode in which what a failed mode drew would be right, if there is one.
pub fn other_filter(mode: Classic, seen: &Observation) -> Option<Classic> {
    Classic::ALL.into_iter().filter(|&other| other != mode).find(|&other| {
        let mut trials = seen.trials.clone();
        trials.retain(|trial| trial.case.applies_to(other));
        let rigour = if other.is_anisotropic() { Rigour::Loose } else { Rigour::Tight };
        Method::find(other, &Observation { trials, is_encoded: seen.is_encoded }, rigour).is_some()
    })
}

/// The plainest that explains all the trials.
fn right_addressing(mode: Classic, trials: &[&Trial], rigour: Rigour) -> Option<Addressing> {
    right_addressings(mode, trials)
        .find(|&addressing| trials.iter().all(|trial| reads_well(mode, trial, addressing, rigour)))
}

/// The permitted ones that these trials may follow, the plainest first.
fn right_addressings(mode: Classic, trials: &[&Trial]) -> impl Iterator<Item = Addressing> {
    let usual = [Scale::Size, Scale::Short(Shortfall::ONE), Scale::HalvedShort(Shortfall::ONE)];
    let fitted = std::iter::once_with(move || Shortfall::fitted(mode, trials)).flatten();
    let scales = usual
        .into_iter()
        .chain(fitted.flat_map(|less| [Scale::Short(less), Scale::HalvedShort(less)]));
    let all = scales.flat_map(move |scale| {
        let [gl, course] = BOTH.map(|centres| Addressing { scale, ..Addressing::right(centres) });
        let fitted = gl.fitted(CentreSign::of(mode, true), trials).with_right_centres();
        [gl, course, gl.halving(), fitted]
    });
    all.filter(move |addressing| addressing.convention(mode).is_some())
}

/// A probe can land on a whole position by chance, where a slip such as `round(p - 0.5)` for `floor(p)`
/// reads the wrong texels with sound weights. That is no mistake. So where few cases are misread,
/// each is drawn again a hair to one side. Returns whether that has replaced any trial.
pub fn redraw_rare_misreads(rig: &Rig, mode: Classic, seen: &mut Observation) -> Result<bool> {
    let main = seen.main();
    if !main.iter().all(|trial| trial.is_sound()) {
        return Ok(false);
    }
    let is_misread =
        |trial: &Trial, addressing| !reads_well(mode, trial, addressing, Rigour::Tight);
    let is_rare = |&addressing: &Addressing| {
        let mut misread = main.iter().filter(|trial| is_misread(trial, addressing));
        misread.nth(tolerances::CASES_HIT_BY_CHANCE).is_none()
    };
    let count = |&addressing: &Addressing| {
        main.iter().filter(|trial| is_misread(trial, addressing)).count()
    };
    let Some(addressing) = right_addressings(mode, &main).filter(is_rare).min_by_key(count) else {
        return Ok(false);
    };
    let mut misread: Vec<&mut Trial> = seen.trials.iter_mut().collect();
    misread.retain(|trial| trial.case.is_main() && is_misread(trial, addressing));
    let moved: Vec<Case> = misread.iter().map(|trial| trial.case.moved_by_a_hair()).collect();
    let mut has_replaced = false;
    for (first, second) in misread.into_iter().zip(rig.observe(mode, &moved)?.trials) {
        if second.is_sound() && !is_misread(&second, addressing) {
            *first = second;
            has_replaced = true;
        }
    }
    Ok(has_replaced)
}

/// Weights of `ceil(level) - level` and `level - floor(level)` are both 0 where the level is exactly
/// whole. Unless the level is held at a bound, next to no pixel has such a level. So the cases that
/// vanish are drawn again a little larger. If none then does, they take the place of the first, which
/// become corners. Returns whether they have.
pub fn redraw_whole_levels(rig: &Rig, mode: Classic, seen: &mut Observation) -> Result<bool> {
    let mut vanished = seen.main();
    vanished.retain(|trial| trial.vanishes());
    if mode < Classic::Trilinear || !(1..=tolerances::CASES_HIT_BY_CHANCE).contains(&vanished.len())
    {
        return Ok(false);
    }
    let larger: Vec<Case> = vanished.iter().map(|trial| trial.case.a_little_larger()).collect();
    let again = rig.observe(mode, &larger)?.trials;
    if !again.iter().all(Trial::is_sound) {
        return Ok(false);
    }
    // The other corners that vanish have whole levels too, and would be given other names.
    seen.trials.retain(|trial| trial.case.is_main() || !trial.vanishes());
    for trial in seen.trials.iter_mut().filter(|trial| trial.vanishes()) {
        trial.case.purpose = Purpose::WholeLevel;
    }
    seen.trials.extend(again);
    Ok(true)
}

/// Whether the right texels are read with the right weights, whatever their level.
fn reads_well(mode: Classic, trial: &Trial, addressing: Addressing, rigour: Rigour) -> bool {
    let is_magnified = matches!(trial.case.purpose, Purpose::Position | Purpose::Whole);
    if mode.is_anisotropic() && !is_magnified {
        let bounds = trial.footprint().bounds(mode.limit());
        let pattern = Reading { addressing, has_weights: true }.pattern(trial, &bounds);
        return pattern.miscount(&bounds, mode.limit()).is_none()
            && pattern.misplacement(&bounds).is_none();
    }
    let test: SampleTest = if mode == Classic::Nearest {
        Addressing::is_nearest
    } else if mode.is_anisotropic() && rigour == Rigour::Loose {
        Addressing::is_smooth
    } else {
        Addressing::is_bilinear
    };
    addressing.passes(test, &[trial])
}

/// The cases for modes 5–8 of this submission. A circle has no axes, so for a filter that looks for
/// the ellipse's, the round footprint is only a corner.
pub fn anisotropic_cases(rig: &Rig) -> Result<Vec<Case>> {
    let mut all = cases::all();
    if follows_the_ellipse(rig)? {
        for case in all.iter_mut().filter(|case| case.purpose == Purpose::Round) {
            case.purpose = Purpose::Aligned;
        }
    }
    Ok(all)
}

fn follows_the_ellipse(rig: &Rig) -> Result<bool> {
    // On the sheared footprint the derivatives ask for two probes, and the ellipse for seven.
    const BETWEEN_THE_TWO: f32 = 4.0;
    let mode = Classic::Aniso16;
    let seen = rig.observe(mode, &[cases::sheared()])?;
    let trial = &seen.trials[0];
    let reading = Reading { addressing: Addressing::right(Formulas::Gl), has_weights: false };
    let pattern = reading.pattern(trial, &trial.footprint().bounds(mode.limit()));
    Ok(pattern.count.is_none_or(|count| count > BETWEEN_THE_TWO))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::exam::on_paper::OnPaper;

    fn conventions(filter: OnPaper, mode: Classic, rigour: Rigour) -> Option<Vec<Convention>> {
        Some(Method::find(mode, &filter.observe(mode), rigour)?.conventions)
    }

    #[test]
    fn texel_centres_are_right_from_the_courses_to_opengls() {
        let centres = |shift| {
            Some(
                conventions(
                    OnPaper { shift, ..OnPaper::OPENGL },
                    Classic::Trilinear,
                    Rigour::Tight,
                )?[0],
            )
        };
        assert_eq!(centres(-0.5), Some(Convention::GlCentres));
        assert_eq!(centres(-0.2), Some(Convention::CentresBetween));
        assert_eq!(centres(0.0), Some(Convention::CourseCentres));
        assert_eq!([centres(-0.6), centres(0.1)], [None, None]);
    }

    #[test]
    fn a_level_that_is_a_little_off_passes_only_loosely_and_only_with_probes() {
        let coarser = OnPaper { level: |width| width.log2() + 0.15, ..OnPaper::OPENGL };
        assert_eq!(conventions(coarser, Classic::Trilinear, Rigour::Loose), None);
        assert_eq!(conventions(coarser, Classic::Aniso8, Rigour::Tight), None);
        assert!(conventions(coarser, Classic::Aniso8, Rigour::Loose).is_some());
    }

    #[test]
    fn probes_must_be_centred_and_span_the_footprint() {
        let passes = |offset| {
            conventions(OnPaper { offset, ..OnPaper::OPENGL }, Classic::Aniso8, Rigour::Loose)
                .is_some()
        };
        assert!(passes(|i, n| (i - 0.5) / n - 0.5));
        assert!(!passes(|i, n| i / n));
        assert!(!passes(|i, n| 0.5 * (i / (n + 1.0) - 0.5)));
    }
}
