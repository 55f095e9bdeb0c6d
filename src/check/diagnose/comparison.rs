//! Shows a fault by the pixel in which it is clearest.

use crate::check::exam::sample::{Sample, Trial};
use crate::check::finding::{Code, Fault};

/// One number that was measured in a trial, beside what it should be.
pub struct Comparison<'a> {
    pub trial: &'a Trial,
    pub measured: f32,
    pub expected: f32,
}

impl Comparison<'_> {
    fn error(&self) -> f32 {
        (self.measured - self.expected).abs()
    }
}

/// The fault, shown by the comparison that differs most.
pub fn worst<'a>(code: Code, comparisons: impl Iterator<Item = Comparison<'a>>) -> Fault {
    match comparisons.max_by(|a, b| a.error().total_cmp(&b.error())) {
        Some(worst) => Fault::new(code).values(worst.measured, worst.expected).at(worst.trial),
        None => Fault::new(code),
    }
}

pub fn samples<'a>(trials: &[&'a Trial]) -> impl Iterator<Item = (&'a Trial, &'a Sample)> {
    trials.iter().flat_map(|&trial| trial.samples.iter().map(move |sample| (trial, sample)))
}
