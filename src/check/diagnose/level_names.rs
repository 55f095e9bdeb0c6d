//! Names a wrong level. A name is given only to a mistake that predicts every plain case.

use std::f32::consts::LN_2;

use nalgebra_glm::Vec2;

use super::expectation::{Expectation, measured_level};
use crate::check::exam::cases::{Case, Purpose, TestTexture};
use crate::check::exam::footprint::Interval;
use crate::check::exam::levels::{Rounding, is_whole};
use crate::check::exam::sample::Trial;
use crate::check::finding::Code;
use crate::check::tolerances::naming;
use crate::host::mode::Classic;

type Test = fn(&LevelsSeen) -> bool;

/// The first test that holds names the mistake. If none does, it is `LevelWrong`.
const MISTAKES: [(Test, Code); 23] = [
    (needs_no_mipmaps, Code::LevelUnwanted),
    (fetches_coarse_texels_from_the_base, Code::FetchFromBase),
    (weighs_by_the_whole_level, Code::BlendWithoutFract),
    (extrapolates_from_the_right_levels, Code::BlendWeight),
    (adds_m_to_texels, Code::LevelMAdded),
    (stays_at_the_base, Code::LevelMissing),
    (never_changes, Code::LevelConstant),
    (has_a_floor, Code::LevelFloorTooHigh),
    (is_right_on_square_textures, Code::LevelAspect),
    (reads_one_of_the_right_levels, Code::NoBlend),
    (is_right_on_plain_cases, Code::LevelWrong),
    (is_capped, Code::LevelCapTooLow),
    (rounds_down, Code::LevelRounding),
    (blends_in_mode_3, Code::LevelBlended),
    (rounds_instead_of_blending, Code::NoBlend),
    (is_not_divided_by_n, Code::LevelNotDivided),
    (lacks_log2, Code::LevelNoLog2),
    (is_off_by_one, Code::LevelOffByOne),
    (is_off_by_a_factor, Code::LevelScaled),
    (takes_the_wrong_derivative, Code::LevelAxis),
    (has_a_fixed_size, Code::LevelFixedSize),
    (is_shifted, Code::LevelShifted),
    (blends_the_right_levels, Code::BlendWeight),
];

/// Whether a fault concerns which level is read, or how two are blended.
pub fn is_about_the_level(code: Code) -> bool {
    code != Code::LevelUnwanted && MISTAKES.iter().any(|&(_, named)| named == code)
}

/// The mistake, if it has a name, with the levels as they were taken to find it.
pub fn name<'a>(
    mode: Classic,
    trials: &'a [&'a Trial],
    wrong: &'a [&'a Trial],
) -> Option<(Code, LevelsSeen<'a>)> {
    // A mistake may stand beside a rounded M, which is none.
    for m_rounding in [Rounding::None, Rounding::Down, Rounding::Up] {
        let seen = LevelsSeen::new(mode, trials, wrong, m_rounding);
        if let Some(&(_, code)) = MISTAKES.iter().find(|(test, _)| test(&seen)) {
            return Some((code, seen));
        }
    }
    None
}

/// The levels that one mode read, sorted for the tests that name its mistake.
pub struct LevelsSeen<'a> {
    pub mode: Classic,
    m_rounding: Rounding,
    trials: &'a [&'a Trial],
    pub wrong: &'a [&'a Trial],
    /// The plain cases on the square textures.
    plain: Vec<Expectation<'a>>,
    /// The plain cases of any texture whose long side runs along u.
    along_u: Vec<Expectation<'a>>,
}

impl<'a> LevelsSeen<'a> {
    pub fn new(
        mode: Classic,
        trials: &'a [&'a Trial],
        wrong: &'a [&'a Trial],
        m_rounding: Rounding,
    ) -> Self {
        let mut plain: Vec<Expectation> = trials
            .iter()
            .map(|trial| Expectation::of(mode, trial).with_m_rounded(m_rounding))
            .collect();
        plain.retain(|case| case.is_plain);
        let along_u = plain.iter().copied().filter(Expectation::runs_along_u).collect();
        plain.retain(|case| case.trial.case.texture.is_square());
        Self { mode, m_rounding, trials, wrong, plain, along_u }
    }

    /// Whether a guess at the shader's formula, rounded as this mode may round, gives every plain level.
    pub fn follows(&self, guess: impl Fn(&Expectation) -> f32) -> bool {
        self.follows_in(&self.plain, guess)
    }

    fn follows_in(&self, cases: &[Expectation], guess: impl Fn(&Expectation) -> f32) -> bool {
        let roundings: &[Rounding] = match self.mode {
            Classic::BilinearMipmap => &[Rounding::Nearest, Rounding::Up],
            Classic::Trilinear => &[Rounding::None],
            _ => &[Rounding::None, Rounding::Nearest, Rounding::Up],
        };
        roundings.iter().any(|rounding| {
            cases.iter().all(|case| {
                let last = case.trial.case.texture.size().last_level() as f32;
                let guessed = Interval::point(guess(case).clamp(0.0, last));
                rounding.reaches(case.measured.min(last), guessed, naming::LEVEL)
            })
        })
    }

    /// The logarithm is of the length in texels, or, on the slides, of that in uv with M added.
    pub fn has_its_logarithm_times(&self, factor: f32) -> bool {
        self.follows(|case| factor * case.lambda)
            || self.follows(|case| {
                let size = case.trial.case.texture.size();
                let m = (size.longer_side() as f32).log2() + self.m_rounding.change_in_m(size);
                m + factor * (case.lambda - m)
            })
    }

    pub fn coarsest(&self) -> f32 {
        self.trials.iter().map(|trial| measured_level(trial)).fold(0.0, f32::max)
    }

    fn levels_on(&self, texture: TestTexture) -> impl Iterator<Item = f32> {
        let trials = self.trials.iter().filter(move |trial| trial.case.texture == texture);
        trials.map(|trial| measured_level(trial))
    }

    fn coarsest_on(&self, texture: TestTexture) -> f32 {
        self.levels_on(texture).fold(0.0, f32::max)
    }

    fn finest_on(&self, texture: TestTexture) -> f32 {
        self.levels_on(texture).fold(f32::MAX, f32::min)
    }

    fn ever_blends(&self) -> bool {
        self.trials.iter().flat_map(|trial| &trial.samples).any(|sample| sample.levels.len() != 1)
    }

    /// What is added to every level on the square texture, if one number explains them all. The
    /// magnified cases count too, since a large shift holds the others at the last level.
    pub fn shift_on_one_texture(&self) -> Option<f32> {
        // There a wrong N could do the same.
        if self.mode.is_anisotropic() {
            return None;
        }
        let mut cases: Vec<Expectation> =
            self.trials.iter().map(|trial| Expectation::of(self.mode, trial)).collect();
        cases.retain(|case| {
            let is_magnified = case.lambda < 0.0;
            case.trial.case.texture == TestTexture::Square
                && (case.is_plain || (is_magnified && case.trial.case.is_upright()))
        });
        // Up to 12 levels either way, in sixteenths.
        let mut shifts: Vec<f32> = (-192..=192).map(|i| i as f32 / 16.0).collect();
        shifts.retain(|shift| self.follows_in(&cases, |case| case.lambda + shift));
        let (least, most) = (shifts.first()?, shifts.last()?);
        let is_telling = most - least <= naming::ROUNDED_SHIFT && least * most > 0.0;
        if is_telling { Some((least + most) / 2.0) } else { None }
    }

    /// A hard-coded size gives one level for one derivative of u, however wide the texture is.
    pub fn fixed_width(&self) -> Option<f32> {
        // From 64 to 8192 texels, in sixteenths of a level.
        let mut widths: Vec<f32> = (6 * 16..=13 * 16).map(|i| (i as f32 / 16.0).exp2()).collect();
        widths.retain(|width| {
            self.follows_in(&self.along_u, |case| {
                case.lambda + (width / case.trial.case.texture.extent().x).log2()
            })
        });
        widths.get(widths.len() / 2).copied()
    }
}

fn needs_no_mipmaps(seen: &LevelsSeen) -> bool {
    seen.mode <= Classic::Bilinear
}

/// Every pixel has a fetch from level 0 at the place that it has on a level near the right one, and
/// none at its place on level 0.
fn fetches_coarse_texels_from_the_base(seen: &LevelsSeen) -> bool {
    let mut minified =
        seen.plain.iter().filter(|case| case.lambda > naming::WELL_MINIFIED).peekable();
    let shows = |case: &Expectation| {
        let extent = case.trial.case.texture.extent();
        let reach = naming::STRAY_PROBE + seen.mode.limit() / 2.0;
        case.trial.samples.iter().all(|sample| {
            let is_read_as_on = |level: f32| {
                let place = sample.uv.component_mul(&extent) / level.exp2();
                sample
                    .fetches
                    .iter()
                    .any(|fetch| fetch.level == 0 && (fetch.place() - place).amax() < reach)
            };
            (-1..=2).any(|step| is_read_as_on((case.lambda.floor() + step as f32).max(1.0)))
                && !is_read_as_on(0.0)
        })
    };
    minified.peek().is_some() && minified.all(shows)
}

/// The finer of a trial's two levels, and the larger of their weights.
pub fn larger_weight(trial: &Trial) -> Option<(i32, f32)> {
    let [fine, coarse] = trial.samples.first()?.levels[..] else {
        return None;
    };
    Some((fine.level, fine.weight.max(coarse.weight)))
}

/// From level 1 on, one weight then has the finer level's number for its whole part. That holds whether
/// or not the level is right.
fn weighs_by_the_whole_level(seen: &LevelsSeen) -> bool {
    let mut blends: Vec<(i32, f32)> = seen.trials.iter().filter_map(|t| larger_weight(t)).collect();
    blends.retain(|&(fine, _)| fine >= 1);
    let is_its_level = |&(fine, weight): &(i32, f32)| {
        (-naming::LEVEL..1.0 + naming::LEVEL).contains(&(weight - fine as f32))
    };
    blends.iter().all(is_its_level)
        && blends.iter().any(|&(fine, weight)| fine > 1 && !is_whole(weight))
}

/// A weight outside 0 to 1 moves the mean level, which would pass for a wrong level.
fn extrapolates_from_the_right_levels(seen: &LevelsSeen) -> bool {
    let extrapolates = |case: &Expectation| {
        larger_weight(case.trial).is_some_and(|(_, weight)| weight > 1.0 + naming::WEIGHT)
    };
    let has_the_right_levels = |case: &Expectation| {
        let finer = case.lambda.max(0.0).floor() as i32;
        case.trial.levels().all(|level| level == finer || level == finer + 1)
    };
    seen.mode >= Classic::Trilinear
        && seen.plain.iter().any(extrapolates)
        && seen.plain.iter().all(has_the_right_levels)
}

/// M plus a level in texels is past the last level nearly everywhere, so the magnified cases must
/// show it. On a square texture an M of log2(width * height) does the very same.
fn adds_m_to_texels(seen: &LevelsSeen) -> bool {
    let mut on_squares = seen.trials.iter().filter(|trial| trial.case.texture.is_square());
    let fits_roughly = on_squares.all(|trial| {
        let size = trial.case.texture.size();
        let last = size.last_level() as f32;
        let guess = (size.longer_side() as f32).log2() + Expectation::of(seen.mode, trial).lambda;
        let level = measured_level(trial);
        level > 0.0 && (level.min(last) - guess.min(last)).abs() < naming::LEVEL_WITH_M_ADDED
    });
    let mut magnified: Vec<Expectation> =
        seen.trials.iter().map(|trial| Expectation::of(seen.mode, trial)).collect();
    magnified.retain(|case| case.trial.case.purpose == Purpose::Position);
    let fits = |scale: fn(Vec2) -> Vec2, count: fn(f32) -> f32| {
        seen.follows_in(&magnified, |case| {
            let Case { dx, dy, texture, .. } = case.trial.case;
            let [px, py] = [dx, dy].map(|d| d.component_mul(&scale(texture.extent())).norm());
            let n = count(px.max(py) / px.min(py)).min(seen.mode.limit());
            let m = texture.extent().max().log2() + seen.m_rounding.change_in_m(texture.size());
            m + (px.max(py) / n).log2()
        })
    };
    // What the derivatives may have been multiplied by, and how the ratio may have become N.
    let scales: [fn(Vec2) -> Vec2; 4] =
        [|size| size, |size| Vec2::repeat(size.max()), |size| size.xx(), |size| size.yy()];
    let counts: [fn(f32) -> f32; 4] = [f32::ceil, f32::floor, f32::round, |ratio| ratio];
    fits_roughly
        && scales.into_iter().any(|scale| counts.into_iter().any(|count| fits(scale, count)))
}

fn stays_at_the_base(seen: &LevelsSeen) -> bool {
    seen.plain.iter().all(|case| case.measured < naming::STAYS_AT_BASE)
}

/// A constant level may still differ from texture to texture, as M does.
fn never_changes(seen: &LevelsSeen) -> bool {
    seen.coarsest_on(TestTexture::Square) - seen.finest_on(TestTexture::Square)
        < naming::CONSTANT_LEVEL
}

/// The mode is wrong only where it reads its finest level, and that is finer on a smaller texture.
fn has_a_floor(seen: &LevelsSeen) -> bool {
    let is_at_the_floor =
        |trial: &&Trial| measured_level(trial) < seen.finest_on(trial.case.texture) + naming::LEVEL;
    seen.finest_on(TestTexture::Tall) > seen.finest_on(TestTexture::Square)
        && seen.wrong.iter().all(is_at_the_floor)
}

fn is_right_on_square_textures(seen: &LevelsSeen) -> bool {
    seen.wrong.iter().all(|trial| !trial.case.texture.is_square())
}

fn reads_one_of_the_right_levels(seen: &LevelsSeen) -> bool {
    seen.mode >= Classic::Trilinear && is_right_on_plain_cases(seen) && !seen.ever_blends()
}

/// A mode that is right on these is wrong on footprints of other shapes, which say too little for a
/// name.
fn is_right_on_plain_cases(seen: &LevelsSeen) -> bool {
    seen.follows(|case| case.lambda)
}

fn is_capped(seen: &LevelsSeen) -> bool {
    let cap = seen.coarsest();
    seen.follows(|case| case.lambda.min(cap))
}

fn rounds_down(seen: &LevelsSeen) -> bool {
    seen.mode == Classic::BilinearMipmap
        && seen.plain.iter().all(|case| case.measured == case.lambda.floor())
}

fn blends_in_mode_3(seen: &LevelsSeen) -> bool {
    seen.mode == Classic::BilinearMipmap && seen.ever_blends()
}

fn rounds_instead_of_blending(seen: &LevelsSeen) -> bool {
    seen.mode >= Classic::Trilinear
        && !seen.ever_blends()
        && seen
            .plain
            .iter()
            .all(|case| is_whole(case.measured) && (case.measured - case.lambda).abs() < 1.0)
}

/// With two probes an undivided level is also one level too many, which a round footprint tells
/// apart.
fn is_not_divided_by_n(seen: &LevelsSeen) -> bool {
    let mut round = seen.trials.iter().filter(|trial| trial.case.purpose == Purpose::Round);
    let is_right_when_round = round.all(|trial| {
        measured_level(trial) < Expectation::of(seen.mode, trial).lambda + naming::LEVEL
    });
    seen.mode.is_anisotropic()
        && is_right_when_round
        && seen.follows(|case| case.px.max(case.py).log2())
}

fn lacks_log2(seen: &LevelsSeen) -> bool {
    seen.follows(|case| case.lambda.exp2())
}

fn is_off_by_one(seen: &LevelsSeen) -> bool {
    seen.follows(|case| case.lambda + 1.0) || seen.follows(|case| case.lambda - 1.0)
}

/// Whether the level is off by more than one, as a constant factor on the length makes it.
fn is_shifted(seen: &LevelsSeen) -> bool {
    // From 1.5 to 4 levels, in sixteenths.
    let mut shifts = (24..=64).flat_map(|i| [i as f32 / 16.0, -i as f32 / 16.0]);
    shifts.any(|shift| seen.follows(|case| case.lambda + shift))
}

/// A square root is missing or extra, or `log` stands for `log2`.
fn is_off_by_a_factor(seen: &LevelsSeen) -> bool {
    [2.0, 0.5, LN_2].into_iter().any(|factor| seen.has_its_logarithm_times(factor))
}

fn takes_the_wrong_derivative(seen: &LevelsSeen) -> bool {
    !seen.mode.is_anisotropic()
        && (seen.follows(|case| case.px.log2())
            || seen.follows(|case| case.py.log2())
            || seen.follows(|case| case.px.min(case.py).log2()))
}

fn has_a_fixed_size(seen: &LevelsSeen) -> bool {
    let shows_on_another_texture = seen
        .along_u
        .iter()
        .any(|case| case.trial.case.texture != TestTexture::Square && case.measured > 0.0);
    shows_on_another_texture && seen.fixed_width().is_some()
}

/// Modes 5–8 have so few plain cases that some rounding of M would always make this hold.
fn blends_the_right_levels(seen: &LevelsSeen) -> bool {
    let is_telling = seen.mode == Classic::Trilinear
        || (seen.mode.is_anisotropic() && seen.m_rounding == Rounding::None);
    is_telling
        && seen.plain.iter().all(|case| {
            let neighbours = Interval { least: case.lambda.floor(), most: case.lambda.ceil() };
            Rounding::None.reaches(case.measured, neighbours, 0.0)
        })
}
