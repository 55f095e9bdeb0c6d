//! Names the choices that a right mode has made. Only `--strict` makes marks depend on them.

use super::cases::{Purpose, TestTexture};
use super::footprint::{BOTH, Interval, Measure, up_to_power_of_two};
use super::levels::{LevelRule, Rounding};
use super::probes::Pattern;
use super::reading::{Addressing, Reading};
use super::sample::Trial;
use crate::check::outcome::Convention;
use crate::check::tolerances::{self, naming};
use crate::host::mode::Classic;
use crate::host::settings::Formulas;

/// The texel centres come first.
pub fn seen(
    mode: Classic,
    trials: &[&Trial],
    addressing: Addressing,
    levels: &LevelRule,
) -> Vec<Convention> {
    let mut seen: Vec<Convention> = addressing.convention(mode).into_iter().collect();
    if mode.is_anisotropic() {
        seen.extend(of_probes(mode.limit(), trials, addressing, levels));
    } else if mode >= Classic::BilinearMipmap {
        seen.extend(of_measuring(levels.scale, levels.measure));
    }
    if levels.m_rounding != Rounding::None {
        seen.push(Convention::WholeM);
    }
    match (mode, levels.rounding) {
        (Classic::BilinearMipmap, Rounding::Nearest) => seen.push(Convention::GlRounding),
        (Classic::BilinearMipmap, _) => seen.push(Convention::CourseRounding),
        _ => {}
    }
    seen
}

fn of_measuring(scale: Formulas, measure: Option<Measure>) -> Vec<Convention> {
    let scale = match scale {
        Formulas::Gl => Convention::GlScale,
        Formulas::Course => Convention::CourseScale,
    };
    match measure {
        Some(Measure::Lengths) => vec![scale],
        Some(Measure::EllipseAxes) => vec![scale, Convention::EllipseAxes],
        _ => vec![scale, Convention::ApproximateScale],
    }
}

fn of_probes(
    limit: f32,
    trials: &[&Trial],
    addressing: Addressing,
    levels: &LevelRule,
) -> Vec<Convention> {
    let reading = Reading { addressing, has_weights: true };
    let mut patterns = Vec::new();
    for &trial in trials.iter().filter(|trial| trial.case.purpose == Purpose::Footprint) {
        patterns.push((trial, reading.pattern(trial, &trial.footprint().bounds(limit))));
    }
    let scheme = Scheme::all().into_iter().find(|scheme| {
        patterns.iter().all(|(trial, pattern)| scheme.predicts(trial, pattern, limit, levels))
    });
    let mut seen = scheme.map_or(vec![Convention::OtherScheme], Scheme::conventions);
    seen.push(spacing(&patterns));
    if patterns.iter().any(|(_, pattern)| pattern.is_weighted) {
        seen.push(Convention::WeightedProbes);
    }
    if levels.rounding != Rounding::None {
        seen.push(Convention::WholeLevel);
    }
    if levels.blend_turns_at.is_some() {
        seen.push(Convention::PartialBlend);
    }
    seen
}

/// How the ratio Pmax / Pmin becomes a number.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FromRatio {
    Up,
    Down,
    Nearest,
    PowerOfTwo,
    Unrounded,
}

impl FromRatio {
    fn apply(self, ratio: f32) -> f32 {
        match self {
            Self::Up => ratio.ceil(),
            Self::Down => ratio.floor(),
            Self::Nearest => ratio.round(),
            Self::PowerOfTwo => up_to_power_of_two(ratio),
            Self::Unrounded => ratio,
        }
    }
}

/// One reading of the anisotropic formulas.
#[derive(Clone, Copy)]
struct Scheme {
    scale: Formulas,
    measure: Measure,
    count: FromRatio,
    /// What Pmax is divided by for the level.
    divisor: FromRatio,
}

impl Scheme {
    /// The plainest first.
    fn all() -> Vec<Self> {
        use FromRatio::*;
        const COUNTS_AND_DIVISORS: [(FromRatio, FromRatio); 9] = [
            (Up, Up),
            (Up, Unrounded),
            (Down, Down),
            (Down, Unrounded),
            (Nearest, Nearest),
            (Nearest, Unrounded),
            (PowerOfTwo, PowerOfTwo),
            (PowerOfTwo, Unrounded),
            // The extension does not say whether rounding up to a power of two moves the level.
            (PowerOfTwo, Up),
        ];
        let mut all = Vec::new();
        for measure in Measure::ALL {
            for scale in BOTH {
                for (count, divisor) in COUNTS_AND_DIVISORS {
                    all.push(Self { scale, measure, count, divisor });
                }
            }
        }
        all
    }

    fn predicts(self, trial: &Trial, pattern: &Pattern, limit: f32, levels: &LevelRule) -> bool {
        let footprint = trial.footprint();
        let sides = footprint.sides(self.scale, self.measure);
        let long = sides.long * levels.m_rounding.change_in_m(footprint.size).exp2();
        if sides.short < 1.0 {
            return true;
        }
        [-tolerances::RATIO, tolerances::RATIO].into_iter().any(|nudge| {
            let ratio = (sides.ratio() + nudge).clamp(1.0, limit);
            let level = footprint.level_of(long / self.divisor.apply(ratio));
            pattern.count == Some(self.count.apply(ratio))
                && levels.rounding.reaches(
                    trial.level(),
                    Interval::point(level),
                    naming::SCHEME_LEVEL,
                )
        })
    }

    fn conventions(self) -> Vec<Convention> {
        let mut conventions = of_measuring(self.scale, Some(self.measure));
        match self.count {
            FromRatio::Down => conventions.push(Convention::CountRoundedDown),
            FromRatio::Nearest => conventions.push(Convention::CountRoundedToNearest),
            FromRatio::PowerOfTwo => conventions.push(Convention::RoundedCount),
            FromRatio::Up | FromRatio::Unrounded => {}
        }
        if self.divisor == FromRatio::Unrounded {
            conventions.push(Convention::LevelFromRatio);
        }
        conventions
    }
}

fn spacing(patterns: &[(&Trial, Pattern)]) -> Convention {
    if spans(patterns, |n| (n - 1.0) / (n + 1.0)) {
        Convention::GlSpacing
    } else if spans(patterns, |_| 1.0) {
        Convention::CourseSpacing
    } else {
        Convention::OtherSpacing
    }
}

/// Whether n probes span `share(n)` of the footprint, wherever its length is beyond dispute.
fn spans(patterns: &[(&Trial, Pattern)], share: fn(f32) -> f32) -> bool {
    for (trial, pattern) in patterns {
        if trial.case.texture != TestTexture::Square || !trial.case.is_upright() {
            continue;
        }
        let Some(count) = pattern.count else {
            return false;
        };
        let sides = trial.footprint().sides(Formulas::Gl, Measure::Lengths);
        let is_telling = count >= 2.0 && sides.long >= 1.0 && sides.ratio() >= naming::NEARLY_ROUND;
        if is_telling && (pattern.span / sides.long - share(count)).abs() >= naming::SPACING {
            return false;
        }
    }
    true
}
