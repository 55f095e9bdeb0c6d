//! The levels that a mode may read.

use super::footprint::{BOTH, Footprint, Interval, Measure};
use super::sample::{Sample, Trial};
use crate::check::tolerances;
use crate::host::mode::Classic;
use crate::host::settings::Formulas;
use crate::images::Size;

/// How a level with a fraction becomes the levels that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// Two levels are blended.
    None,
    Nearest,
    Up,
    Down,
}

impl Rounding {
    pub const ALL: [Self; 4] = [Self::None, Self::Nearest, Self::Up, Self::Down];

    pub fn apply(self, x: f32) -> f32 {
        match self {
            Self::None => x,
            Self::Nearest => (x + 0.5).ceil() - 1.0,
            Self::Up => x.ceil(),
            Self::Down => x.floor(),
        }
    }

    /// What rounding M in this way adds to every level on a texture of this size.
    pub fn change_in_m(self, size: Size) -> f32 {
        let m = (size.longer_side() as f32).log2();
        self.apply(m) - m
    }

    /// Whether `measured` is what rounding makes of one of these levels.
    pub fn reaches(self, measured: f32, levels: Interval, tolerance: f32) -> bool {
        let finest = self.apply(levels.least - tolerance) - tolerances::WHOLE_LEVEL;
        let coarsest = self.apply(levels.most + tolerance) + tolerances::WHOLE_LEVEL;
        (finest..=coarsest).contains(&measured) && (self == Self::None || is_whole(measured))
    }
}

pub fn is_whole(level: f32) -> bool {
    (level - level.round()).abs() < tolerances::WHOLE_LEVEL
}

/// How much freedom modes 5–8 get. It makes no difference to modes 1–4.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rigour {
    /// Probes are bilinear, and blend the levels that a known formula gives.
    Tight,
    /// Any smooth kernel will do, on one level or two, near those levels.
    Loose,
}

/// One way to choose the level. A mode keeps to one way in all its cases.
#[derive(Clone, Copy, Debug)]
pub struct LevelRule {
    mode: Classic,
    pub scale: Formulas,
    /// How the footprint is measured, or `None` for anything within OpenGL's bounds.
    pub measure: Option<Measure>,
    /// How M, the log2 of the longer side, is rounded. The slides leave that open.
    pub m_rounding: Rounding,
    pub rounding: Rounding,
    pub tolerance: f32,
    /// Probes may blend over only part of the fraction. Below this fraction they then lean to the
    /// finer level, and above it to the coarser.
    pub blend_turns_at: Option<f32>,
    /// Whether a guard against zero, in units of uv, may lengthen the derivative.
    is_guarded: bool,
}

impl LevelRule {
    /// Every way for this mode, the plainest first.
    pub fn all(mode: Classic, rigour: Rigour) -> Vec<Self> {
        let plain = Self {
            mode,
            scale: Formulas::Gl,
            measure: None,
            m_rounding: Rounding::None,
            rounding: Rounding::None,
            tolerance: tolerances::LEVEL,
            blend_turns_at: None,
            is_guarded: false,
        };
        let mut all = match mode {
            Classic::Nearest | Classic::Bilinear => return vec![plain],
            Classic::BilinearMipmap => plain.in_every_measure(&[Rounding::Nearest, Rounding::Up]),
            Classic::Trilinear => plain.in_every_measure(&[Rounding::None]),
            _ if rigour == Rigour::Tight => vec![plain],
            _ => vec![
                Self { tolerance: tolerances::LEVEL_OF_A_SCHEME, ..plain },
                Self { rounding: Rounding::Nearest, ..plain },
                Self { rounding: Rounding::Up, ..plain },
                Self { rounding: Rounding::Down, ..plain },
            ],
        };
        // Only the course's formula has an M. Modes 5–8 have one rule for both scales.
        let mut with_an_m = all.clone();
        with_an_m.retain(|rule| mode.is_anisotropic() || rule.scale == Formulas::Course);
        for m_rounding in [Rounding::Down, Rounding::Up, Rounding::Nearest] {
            all.extend(with_an_m.iter().map(|&rule| Self { m_rounding, ..rule }));
        }
        if mode.is_anisotropic() && rigour == Rigour::Loose {
            for rule in all.clone().into_iter().filter(|rule| rule.rounding == Rounding::None) {
                let turns = [0.5, 0.3, 0.7, 0.02, 0.98];
                all.extend(turns.map(|turn| Self { blend_turns_at: Some(turn), ..rule }));
            }
        }
        all.extend(all.clone().into_iter().map(|rule| Self { is_guarded: true, ..rule }));
        all
    }

    pub fn unguarded(self) -> Self {
        Self { is_guarded: false, ..self }
    }

    fn in_every_measure(self, roundings: &[Rounding]) -> Vec<Self> {
        let mut all = Vec::new();
        for measure in [Some(Measure::Lengths), Some(Measure::EllipseAxes), None] {
            for scale in BOTH {
                for &rounding in roundings {
                    all.push(Self { scale, measure, rounding, ..self });
                }
            }
        }
        all
    }

    /// How many texels of the base level one texel of the chosen level may stand for.
    fn texel_width(&self, footprint: &Footprint) -> Interval {
        if self.mode <= Classic::Bilinear {
            return Interval::point(1.0);
        }
        if self.mode.is_anisotropic() {
            let bounds = footprint.bounds(self.mode.limit());
            let least = bounds.long.least / bounds.degree.most;
            return Interval { least, most: bounds.long.most / bounds.degree.least };
        }
        if let Some(measure) = self.measure {
            return Interval::point(footprint.sides(self.scale, measure).long);
        }
        // GL 3.3, section 3.8.11: from the largest of the four parts to the larger |du| plus the
        // larger |dv|. The length of `fwidth` can be a little more.
        let [x, y] = footprint.scaled(self.scale).map(|d| d.abs());
        Interval { least: x.sup(&y).max(), most: x.sup(&y).sum().max((x + y).norm()) }
    }

    /// Levels below 0 are taken as 0 here: reading them is another mistake.
    pub fn permits(&self, trial: &Trial, footprint: &Footprint) -> bool {
        let Interval { least, mut most } = self.texel_width(footprint);
        if self.is_guarded {
            most = most.hypot(tolerances::GUARD_IN_UV * footprint.size.longer_side() as f32);
        }
        let factor = self.m_rounding.change_in_m(footprint.size).exp2();
        let levels = Interval {
            least: footprint.level_of(factor * least),
            most: footprint.level_of(factor * most),
        };
        // Under magnification there is nothing to round up.
        let is_exact = levels.most == 0.0 && self.rounding != Rounding::None;
        let tolerance = if is_exact { 0.0 } else { self.tolerance };
        trial.samples.iter().all(|sample| {
            let level = sample.level().max(0.0);
            reads_neighbouring_levels(sample)
                && (self.rounding.reaches(level, levels, tolerance) || self.leans(level, levels))
        })
    }

    /// Whether `measured` lies between one of these levels and the whole one that it leans to.
    fn leans(&self, measured: f32, levels: Interval) -> bool {
        let Some(turn) = self.blend_turns_at else {
            return false;
        };
        let whole = |level: f32| if level.fract() > turn { level.ceil() } else { level.floor() };
        let least = levels.least.min(whole(levels.least));
        let most = levels.most.max(whole(levels.most));
        Rounding::None.reaches(measured, Interval { least, most }, 0.0)
    }
}

fn reads_neighbouring_levels(sample: &Sample) -> bool {
    match sample.levels[..] {
        [_] => true,
        [fine, coarse] => {
            coarse.level == fine.level + 1 && fine.weight > 0.0 && coarse.weight > 0.0
        }
        _ => false,
    }
}
