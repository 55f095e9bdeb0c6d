//! Names a wrong level. A name is given only to a mistake that predicts every plain case.

use std::f32::consts::LN_2;

use crate::check::exam::cases::TestTexture;
use crate::check::exam::footprint::{Interval, Measure};
use crate::check::exam::levels::{Rounding, is_whole};
use crate::check::exam::sample::Trial;
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::naming;
use crate::host::mode::Classic;
use crate::host::settings::Formulas;

type Test = fn(&Evidence) -> bool;

/// The first test that holds names the mistake. If none does, it is `LevelWrong`.
const MISTAKES: [(Test, Code); 16] = [
    (needs_no_mipmaps, Code::LevelUnwanted),
    (stays_at_the_base, Code::LevelMissing),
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
    (blends_the_right_levels, Code::BlendWeight),
];

/// Whether a fault concerns which level is read, or how two are blended.
pub fn is_about_the_level(code: Code) -> bool {
    code != Code::LevelUnwanted && MISTAKES.iter().any(|&(_, named)| named == code)
}

/// `wrong` are those of the trials that no permitted rule explains; there is at least one.
pub fn name(mode: Classic, trials: &[&Trial], wrong: &[&Trial]) -> Fault {
    // A mistake may stand beside a rounded M, which is none.
    let mut named = None;
    for m_rounding in [Rounding::None, Rounding::Down, Rounding::Up] {
        let evidence = Evidence::new(mode, trials, wrong, m_rounding);
        if let Some(&(_, code)) = MISTAKES.iter().find(|(test, _)| test(&evidence)) {
            named = Some((code, evidence));
            break;
        }
    }
    let fault = match named {
        Some((Code::LevelFixedSize, evidence)) => Fault::new(Code::LevelFixedSize)
            .naming(evidence.fixed_width().unwrap_or_default().round()),
        Some((Code::LevelCapTooLow, evidence)) => {
            Fault::new(Code::LevelCapTooLow).naming((10.0 * evidence.coarsest()).round() / 10.0)
        }
        Some((code, _)) => Fault::new(code),
        None => Fault::new(Code::LevelWrong),
    };

    // The clearest case: one in which the two levels differ, that is plain, and well minified.
    let mut shown: Vec<Expectation> =
        wrong.iter().map(|trial| Expectation::of(mode, trial)).collect();
    shown.sort_by_key(|case| {
        (
            (case.measured - case.level(mode)).abs() < naming::LEVEL,
            !case.is_plain,
            case.lambda < 2.0,
        )
    });
    fault.values(shown[0].trial.level(), shown[0].level(mode)).at(shown[0].trial)
}

/// Reading a level below 0 is another mistake, so here it counts as 0.
pub fn measured_level(trial: &Trial) -> f32 {
    trial.level().max(0.0)
}

/// What OpenGL's formulas give for a trial.
#[derive(Clone, Copy)]
pub struct Expectation<'a> {
    trial: &'a Trial,
    measured: f32,
    px: f32,
    py: f32,
    /// log2(Pmax / N), before any rounding or clamping.
    pub lambda: f32,
    /// Whether every permitted method gives nearly the same, so that a guess can be tested.
    pub is_plain: bool,
}

impl<'a> Expectation<'a> {
    pub fn of(mode: Classic, trial: &'a Trial) -> Self {
        let footprint = trial.footprint();
        let sides = footprint.sides(Formulas::Gl, Measure::Lengths);
        let lambda = (sides.long / sides.probe_count(mode.limit())).log2();
        let is_thin = if mode.is_anisotropic() {
            footprint.bounds(mode.limit()).degree.least == mode.limit()
        } else {
            sides.long > naming::THIN * sides.short
        };
        let is_plain = trial.case.is_upright() && is_thin && lambda > 0.0;
        let [px, py] = trial.case.texels().map(|d| d.norm());
        Self { trial, measured: measured_level(trial), px, py, lambda, is_plain }
    }

    /// The level that the mode should read.
    fn level(&self, mode: Classic) -> f32 {
        match mode {
            Classic::Nearest | Classic::Bilinear => 0.0,
            Classic::BilinearMipmap => Rounding::Nearest.apply(self.lambda.max(0.0)),
            _ => self.lambda.max(0.0),
        }
    }

    fn with_m_rounded(mut self, m_rounding: Rounding) -> Self {
        self.lambda += m_rounding.change_in_m(self.trial.case.texture.size());
        self
    }

    pub fn runs_along_u(&self) -> bool {
        let longest = self.px.max(self.py);
        self.trial.case.texels().iter().any(|d| d.x.abs() > naming::ALONG_U * longest)
    }
}

struct Evidence<'a> {
    mode: Classic,
    m_rounding: Rounding,
    trials: &'a [&'a Trial],
    wrong: &'a [&'a Trial],
    /// The plain cases on the square texture.
    plain: Vec<Expectation<'a>>,
    /// The plain cases of any texture whose long side runs along u.
    along_u: Vec<Expectation<'a>>,
}

impl<'a> Evidence<'a> {
    fn new(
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
        plain.retain(|case| case.trial.case.texture == TestTexture::Square);
        Self { mode, m_rounding, trials, wrong, plain, along_u }
    }

    /// Whether a guess at the shader's formula, rounded as this mode may round, gives every plain level.
    fn follows(&self, guess: impl Fn(&Expectation) -> f32) -> bool {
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

    fn coarsest(&self) -> f32 {
        self.trials.iter().map(|trial| measured_level(trial)).fold(0.0, f32::max)
    }

    fn ever_blends(&self) -> bool {
        self.trials.iter().flat_map(|trial| &trial.samples).any(|sample| sample.levels.len() != 1)
    }

    /// A hard-coded size gives one level for one derivative of u, however wide the texture is.
    fn fixed_width(&self) -> Option<f32> {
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

fn needs_no_mipmaps(evidence: &Evidence) -> bool {
    evidence.mode <= Classic::Bilinear
}

fn stays_at_the_base(evidence: &Evidence) -> bool {
    evidence.plain.iter().all(|case| case.measured < naming::STAYS_AT_BASE)
}

fn is_right_on_square_textures(evidence: &Evidence) -> bool {
    evidence
        .wrong
        .iter()
        .map(|trial| trial.case.texture.size())
        .all(|size| size.width != size.height)
}

fn reads_one_of_the_right_levels(evidence: &Evidence) -> bool {
    evidence.mode >= Classic::Trilinear
        && is_right_on_plain_cases(evidence)
        && !evidence.ever_blends()
}

/// Then it is wrong on footprints of other shapes, which say too little for a name.
fn is_right_on_plain_cases(evidence: &Evidence) -> bool {
    evidence.follows(|case| case.lambda)
}

fn is_capped(evidence: &Evidence) -> bool {
    let cap = evidence.coarsest();
    evidence.follows(|case| case.lambda.min(cap))
}

fn rounds_down(evidence: &Evidence) -> bool {
    evidence.mode == Classic::BilinearMipmap
        && evidence.plain.iter().all(|case| case.measured == case.lambda.floor())
}

fn blends_in_mode_3(evidence: &Evidence) -> bool {
    evidence.mode == Classic::BilinearMipmap && evidence.ever_blends()
}

fn rounds_instead_of_blending(evidence: &Evidence) -> bool {
    evidence.mode >= Classic::Trilinear
        && evidence
            .plain
            .iter()
            .all(|case| is_whole(case.measured) && (case.measured - case.lambda).abs() < 1.0)
}

fn is_not_divided_by_n(evidence: &Evidence) -> bool {
    evidence.mode.is_anisotropic() && evidence.follows(|case| case.px.max(case.py).log2())
}

fn lacks_log2(evidence: &Evidence) -> bool {
    evidence.follows(|case| case.lambda.exp2())
}

fn is_off_by_one(evidence: &Evidence) -> bool {
    evidence.follows(|case| case.lambda + 1.0) || evidence.follows(|case| case.lambda - 1.0)
}

/// A square root is missing or extra, or `log` stands for `log2`.
fn is_off_by_a_factor(evidence: &Evidence) -> bool {
    [2.0, 0.5, LN_2].into_iter().any(|factor| evidence.follows(|case| factor * case.lambda))
}

fn takes_the_wrong_derivative(evidence: &Evidence) -> bool {
    !evidence.mode.is_anisotropic()
        && (evidence.follows(|case| case.px.log2())
            || evidence.follows(|case| case.py.log2())
            || evidence.follows(|case| case.px.min(case.py).log2()))
}

fn has_a_fixed_size(evidence: &Evidence) -> bool {
    let shows_on_another_texture = evidence
        .along_u
        .iter()
        .any(|case| case.trial.case.texture != TestTexture::Square && case.measured > 0.0);
    shows_on_another_texture && evidence.fixed_width().is_some()
}

/// Modes 5–8 have so few plain cases that some rounding of M would always make this hold.
fn blends_the_right_levels(evidence: &Evidence) -> bool {
    let is_telling = evidence.mode == Classic::Trilinear
        || (evidence.mode.is_anisotropic() && evidence.m_rounding == Rounding::None);
    is_telling
        && evidence.plain.iter().all(|case| {
            let neighbours = Interval { least: case.lambda.floor(), most: case.lambda.ceil() };
            Rounding::None.reaches(case.measured, neighbours, 0.0)
        })
}
