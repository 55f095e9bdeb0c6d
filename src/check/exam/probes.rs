//! Modes 5–8 by what they do. The extension leaves the scheme open, so any will do that is centred,
//! lies along the footprint and spans it, and obeys the limit.

use nalgebra_glm::Vec2;

use super::footprint::Bounds;
use super::reading::{Reading, Reads, Weighted, mean_offset};
use super::sample::{Sample, Trial};
use crate::check::tolerances;

/// Where a case's probes lie, as a mean over its pixels. Lengths are in texels of
/// the base level.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pattern {
    /// `None` if the shader does not read bilinear probes.
    pub count: Option<f32>,
    /// The offset of the probes' centre from the pixel's.
    pub shift: Vec2,
    /// The distance from the first probe to the last along the footprint, and the widest gap between
    /// two.
    pub span: f32,
    gap: f32,
    /// The standard deviations along the footprint and across it.
    pub along: f32,
    pub across: f32,
    pub is_weighted: bool,
    /// How far their centre moves from pixel to pixel, and over how many pixels.
    jitter: f32,
    pixels: f32,
    /// How roughly the places are known.
    pub doubt: f32,
    /// The width of a texel of the level that is read.
    pub texel: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miscount {
    TooFew,
    TooMany,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misplacement {
    OffCentre,
    /// The probes lie outside the footprint's width.
    Across,
    TooShort,
    TooLong,
    Uneven,
}

impl Reading {
    pub fn pattern(self, trial: &Trial, bounds: &Bounds) -> Pattern {
        let each: Vec<Pattern> = trial
            .samples
            .iter()
            .map(|sample| self.pattern_of(trial, sample, bounds.axis))
            .collect();
        let total_count: Option<f32> = each.iter().map(|pattern| pattern.count).sum();
        let pixels = each.len() as f32;
        let shift = Vec2::new(mean(&each, |p| p.shift.x), mean(&each, |p| p.shift.y));
        let jitter =
            each.iter().map(|p| (p.shift - shift).dot(&bounds.axis).abs()).fold(0.0, f32::max);
        Pattern {
            count: total_count.map(|total| (total / pixels).round()),
            shift,
            // Wrong weights make it seem to move.
            jitter: if self.has_weights { jitter } else { 0.0 },
            pixels,
            span: mean(&each, |p| p.span),
            gap: mean(&each, |p| p.gap),
            along: mean(&each, |p| p.along),
            across: mean(&each, |p| p.across),
            is_weighted: each.iter().any(|p| p.is_weighted),
            doubt: each.iter().map(|p| p.doubt).fold(0.0, f32::max),
            texel: mean(&each, |p| p.texel),
        }
    }

    /// The width and the height of a texel of the level that counts most.
    fn texel(self, trial: &Trial, sample: &Sample) -> Vec2 {
        let extent = |level| self.addressing.extent(trial.case.texture.size(), level);
        extent(0).component_div(&extent(sample.heaviest_level()))
    }

    fn reads_of(self, trial: &Trial, sample: &Sample) -> Reads {
        self.addressing.reads(sample, trial.case.texture.size(), sample.heaviest_level())
    }

    /// The probes of one pixel, on the level that counts most.
    pub fn probes(self, trial: &Trial, sample: &Sample) -> Vec<Weighted> {
        self.probes_among(&self.reads_of(trial, sample), self.texel(trial, sample))
    }

    fn probes_among(self, reads: &Reads, texel: Vec2) -> Vec<Weighted> {
        let least_weight = if reads.are_bilinear {
            tolerances::NEGLIGIBLE_WEIGHT
        } else {
            tolerances::NEGLIGIBLE_TEXEL_WEIGHT
        };
        // Wrong bilinear weights still add up to the weight of their probe.
        let trusts_weights = self.has_weights || reads.are_bilinear;
        let mut probes = Vec::new();
        for read in reads.all.iter().filter(|read| read.weight.abs() > least_weight) {
            let offset = if self.has_weights { read.offset } else { read.middle };
            let weight = if trusts_weights { read.weight } else { 1.0 };
            probes.push(Weighted { weight, offset: offset.component_mul(&texel) });
        }
        probes
    }

    fn pattern_of(self, trial: &Trial, sample: &Sample, axis: Vec2) -> Pattern {
        let texel = self.texel(trial, sample);
        let reads = self.reads_of(trial, sample);
        let probes = self.probes_among(&reads, texel);
        let mut places: Vec<f32> = probes.iter().map(|probe| probe.offset.dot(&axis)).collect();
        places.sort_by(f32::total_cmp);
        let doubt = match (self.has_weights, reads.are_bilinear) {
            (true, true) => tolerances::PLACE_FROM_WEIGHTS,
            (false, false) => tolerances::PLACE_FROM_ONE_TEXEL,
            _ => tolerances::PLACE_FROM_TEXELS,
        };
        Pattern {
            count: if reads.are_bilinear { Some(probes.len() as f32) } else { None },
            shift: mean_offset(&probes),
            span: places.last().zip(places.first()).map_or(0.0, |(last, first)| last - first),
            gap: places.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f32::max),
            along: deviation(&probes, axis),
            across: deviation(&probes, Vec2::new(axis.y, -axis.x)),
            is_weighted: are_weighted(&probes),
            jitter: 0.0,
            pixels: 1.0,
            doubt: texel.max() * doubt,
            texel: texel.max(),
        }
    }
}

fn mean(patterns: &[Pattern], part: fn(&Pattern) -> f32) -> f32 {
    patterns.iter().map(part).sum::<f32>() / patterns.len() as f32
}

/// The standard deviation of the probes in one direction.
fn deviation(probes: &[Weighted], direction: Vec2) -> f32 {
    let centre = mean_offset(probes);
    let total: f32 = probes.iter().map(|probe| probe.weight).sum();
    let squares = probes.iter().map(|p| p.weight * (p.offset - centre).dot(&direction).powi(2));
    (squares.sum::<f32>() / total).max(0.0).sqrt()
}

fn are_weighted(probes: &[Weighted]) -> bool {
    let mean = probes.iter().map(|probe| probe.weight).sum::<f32>() / probes.len() as f32;
    let allowed = tolerances::EQUAL_WEIGHTS * mean + 2.0 * tolerances::NEGLIGIBLE_WEIGHT;
    probes.iter().any(|probe| (probe.weight - mean).abs() > allowed)
}

impl Pattern {
    /// The share of the footprint that the tightest spacing in use spans: the extension's, or that
    /// of probes which just fill it side by side.
    pub fn least_span(&self, bounds: &Bounds) -> f32 {
        let fewest = bounds.degree.least;
        let n = self.count.unwrap_or(fewest);
        ((n - 1.0) / (n + 1.0)).min(1.0 - 1.0 / fewest)
    }

    pub fn miscount(&self, bounds: &Bounds, limit: f32) -> Option<Miscount> {
        // Weighted probes overlap, so Feline takes about twice the degree.
        match self.count? {
            count if count < bounds.degree.least => Some(Miscount::TooFew),
            count if count > 2.0 * limit + 1.0 => Some(Miscount::TooMany),
            _ => None,
        }
    }

    pub fn misplacement(&self, bounds: &Bounds) -> Option<Misplacement> {
        // Nothing finer than a texel of the base level can be told apart.
        let longest = bounds.length.most.max(1.0);
        let width = bounds.width.max(1.0);
        let widest_gap = tolerances::WIDEST_GAP * longest / bounds.degree.least;
        if self.is_off_centre(longest, bounds) {
            Some(Misplacement::OffCentre)
        } else if self.across > tolerances::ACROSS * width + self.doubt {
            Some(Misplacement::Across)
        } else if self.is_too_short(bounds) {
            Some(Misplacement::TooShort)
        } else if self.is_too_long(longest) {
            Some(Misplacement::TooLong)
        } else if self.gap > widest_gap + 2.0 * self.doubt {
            Some(Misplacement::Uneven)
        } else {
            None
        }
    }

    fn is_off_centre(&self, longest: f32, bounds: &Bounds) -> bool {
        let mut allowed = tolerances::CENTRE * longest
            + tolerances::CENTRE_IN_TEXELS * self.texel
            + tolerances::CENTRE_DOUBT * self.doubt;
        if self.jitter > tolerances::LEAST_JITTER * longest {
            // Each probe may lie anywhere in its own share of the footprint.
            let share = longest / self.count.unwrap_or(bounds.degree.least);
            allowed += tolerances::JITTER_ERRORS * share / (12.0 * self.pixels).sqrt();
        }
        self.shift.norm() > allowed
    }

    fn is_too_short(&self, bounds: &Bounds) -> bool {
        let shortest = bounds.length.least;
        let least_span = tolerances::LEAST_SPAN * self.least_span(bounds) * shortest;
        let is_bunched = self.along < tolerances::LEAST_DEVIATION * shortest - self.doubt;
        self.span < least_span - self.doubt || (bounds.degree.least > 1.0 && is_bunched)
    }

    fn is_too_long(&self, longest: f32) -> bool {
        if self.is_weighted {
            self.along > tolerances::MOST_DEVIATION * longest + self.doubt
        } else {
            self.span > tolerances::MOST_SPAN * longest + 2.0 * self.doubt
        }
    }
}
