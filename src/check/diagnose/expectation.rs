//! The level that a trial read, beside the one that OpenGL's formulas give for it.

use crate::check::exam::footprint::Measure;
use crate::check::exam::levels::Rounding;
use crate::check::exam::sample::Trial;
use crate::check::tolerances::naming;
use crate::host::mode::Classic;
use crate::host::settings::Formulas;

/// Reading a level below 0 is another mistake, so here it counts as 0.
pub fn measured_level(trial: &Trial) -> f32 {
    trial.level().max(0.0)
}

/// What OpenGL's formulas give for a trial.
#[derive(Clone, Copy)]
pub struct Expectation<'a> {
    pub trial: &'a Trial,
    pub measured: f32,
    pub px: f32,
    pub py: f32,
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
    pub fn level(&self, mode: Classic) -> f32 {
        match mode {
            Classic::Nearest | Classic::Bilinear => 0.0,
            Classic::BilinearMipmap => Rounding::Nearest.apply(self.lambda.max(0.0)),
            _ => self.lambda.max(0.0),
        }
    }

    pub fn with_m_rounded(mut self, m_rounding: Rounding) -> Self {
        self.lambda += m_rounding.change_in_m(self.trial.case.texture.size());
        self
    }

    pub fn runs_along_u(&self) -> bool {
        let longest = self.px.max(self.py);
        self.trial.case.texels().iter().any(|d| d.x.abs() > naming::ALONG_U * longest)
    }
}
