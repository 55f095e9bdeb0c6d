//! Names the slips that put probes in places of their own kind. A name is given only to a slip that
//! predicts every long footprint.

use nalgebra_glm::Vec2;

use crate::check::exam::cases::TestTexture;
use crate::check::exam::footprint::{Bounds, Measure};
use crate::check::exam::probes::Pattern;
use crate::check::exam::reading::Reading;
use crate::check::exam::sample::Trial;
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::naming;
use crate::host::settings::Formulas;

/// The probes of one case.
pub struct Measured<'a> {
    pub trial: &'a Trial,
    pub reading: Reading,
    pub bounds: Bounds,
    pub pattern: Pattern,
}

/// A test is given the long footprints, of which there is at least one.
type Test = fn(&[&Measured]) -> bool;

/// The first test that holds names the slip.
const SLIPS: [(Test, Code); 3] = [
    (are_divided_in_integers, Code::ProbesIntegerDivision),
    (are_in_one_place, Code::ProbesTogether),
    (are_offset_in_texels, Code::ProbesUnits),
];

/// Where probe i of n lies along the footprint, with i from 0: in the extension, on the slides, in
/// the middle of its share, and at the start of it.
const SPACINGS: [fn(f32, f32) -> f32; 4] = [
    |i, n| (i + 1.0) / (n + 1.0) - 0.5,
    |i, n| i / (n - 1.0) - 0.5,
    |i, n| (i + 0.5) / n - 0.5,
    |i, n| i / n - 0.5,
];

pub fn name(all: &[Measured]) -> Option<Fault> {
    let long: Vec<&Measured> = all.iter().filter(|measured| measured.is_long()).collect();
    let first = long.first()?;
    let &(_, code) = SLIPS.iter().find(|(test, _)| test(&long))?;
    let fault = match code {
        Code::ProbesTogether => Fault::new(code)
            .values(first.pattern.span, first.bounds.length.least)
            .naming(first.pattern.count?),
        _ => Fault::new(code),
    };
    Some(fault.at(first.trial))
}

impl Measured<'_> {
    /// Whether every permitted scheme takes more than one probe here.
    pub fn is_long(&self) -> bool {
        self.bounds.degree.least >= 2.0
    }

    /// Whether every way to measure it gives the same long side.
    fn is_plain(&self) -> bool {
        self.trial.case.texture == TestTexture::Square && self.trial.case.is_upright()
    }

    /// The offsets of the first pixel's probes from its centre, in texels of the base level.
    fn offsets(&self) -> Vec<Vec2> {
        let probes = self
            .trial
            .samples
            .iter()
            .take(1)
            .flat_map(|sample| self.reading.probes(self.trial, sample));
        probes.map(|probe| probe.offset).collect()
    }

    /// The footprint's longer derivative, in texels.
    fn long_side(&self) -> Vec2 {
        let uv = self.trial.footprint().sides(Formulas::Gl, Measure::Lengths).vector;
        uv.component_mul(&self.trial.case.texture.extent())
    }

    /// How many probes lie at either end of the footprint, the fewer first, if no others do.
    fn counts_at_the_ends(&self) -> Option<[usize; 2]> {
        let side = self.long_side();
        let reach = naming::AT_AN_END * side.norm() + self.pattern.doubt;
        let offsets = self.offsets();
        let mut counts = [-0.5, 0.5].map(|end| {
            offsets.iter().filter(|offset| (*offset - side * end).amax() <= reach).count()
        });
        counts.sort();
        if counts[0] + counts[1] == offsets.len() { Some(counts) } else { None }
    }

    /// Whether the probes lie where the long side in texels, taken for uv, would send them.
    fn follows_texel_offsets(&self, spacing: fn(f32, f32) -> f32, clamps: bool) -> bool {
        let Some(sample) = self.trial.samples.first() else {
            return false;
        };
        let extent = self.trial.case.texture.extent();
        let reach = naming::STRAY_PROBE * self.pattern.texel;
        let is_near = |a: &Vec2, b: &Vec2| {
            let apart = (a - b).component_div(&extent).map(|x| x - x.round());
            apart.component_mul(&extent).amax() <= reach
        };
        let offsets = self.offsets();
        let degree = self.bounds.degree;
        (degree.least as u8..=degree.most as u8).any(|count| {
            let mut predicted = Vec::new();
            for i in 0..count {
                let mut uv = sample.uv + self.long_side() * spacing(i.into(), count.into());
                if clamps {
                    uv = uv.map(|x| x.clamp(0.0, 1.0));
                }
                predicted.push((uv - sample.uv).component_mul(&extent));
            }
            offsets.iter().all(|offset| predicted.iter().any(|place| is_near(offset, place)))
                && predicted.iter().all(|place| offsets.iter().any(|offset| is_near(offset, place)))
        })
    }
}

/// `i / (N - 1)` in integers is 0 for every probe but the last, and `i / N` is 0 for all. Two
/// probes, one at either end, are right.
fn are_divided_in_integers(long: &[&Measured]) -> bool {
    let mut is_bunched = false;
    for measured in long.iter().filter(|measured| measured.is_plain()) {
        match (measured.pattern.count, measured.counts_at_the_ends()) {
            (Some(_), Some([0 | 1, most])) => is_bunched |= most > 1,
            _ => return false,
        }
    }
    is_bunched
}

fn are_in_one_place(long: &[&Measured]) -> bool {
    long.iter().all(|Measured { pattern, bounds, .. }| {
        pattern.count > Some(1.0)
            && pattern.along.hypot(pattern.across) < naming::ONE_PLACE * bounds.length.least
    })
}

/// Such probes lie many textures away, and come back by repeating or are held at the edge.
fn are_offset_in_texels(long: &[&Measured]) -> bool {
    let plain: Vec<&&Measured> = long.iter().filter(|measured| measured.is_plain()).collect();
    let follow = |spacing, clamps| plain.iter().all(|m| m.follows_texel_offsets(spacing, clamps));
    // On a very coarse level, probes in the right place are near any prediction.
    let strays = |m: &&&Measured| m.pattern.misplacement(&m.bounds).is_some();
    plain.iter().any(strays) && SPACINGS.into_iter().any(|s| follow(s, false) || follow(s, true))
}
