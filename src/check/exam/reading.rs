//! Which texels a sample reads, and with what weights, measured from where it should.

use nalgebra_glm::Vec2;

use super::cases::Case;
use super::footprint::Footprint;
use super::sample::{Sample, Trial};
use super::shortfall::Shortfall;
use crate::check::outcome::Convention;
use crate::check::tolerances;
use crate::host::mode::Classic;
use crate::host::settings::Formulas;
use crate::images::Size;

/// No test texture has more levels.
const LEVELS: usize = 12;
/// OpenGL subtracts this from a position. The course subtracts nothing.
const HALF_A_TEXEL: f32 = 0.5;

/// What a shader does to uv before it uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    Upright,
    FlipV,
    FlipU,
    FlipBoth,
    Transpose,
}

/// What a shader multiplies uv by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Size,
    /// A little less than each level's size.
    Short(Shortfall),
    /// A little less than the base level's size, halved for each level.
    HalvedShort(Shortfall),
    Fixed(Size),
    Swapped,
    /// The base level's size on every level.
    BaseSize,
}

/// An addressing turns uv into a position at which texel centres are whole numbers. The judge
/// accepts only right ones; the rest describe mistakes, so that what lies behind one can be measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Addressing {
    pub orientation: Orientation,
    pub scale: Scale,
    /// What is added to the position on each level, in its texels.
    pub shifts: [Vec2; LEVELS],
}

/// What is known of how a shader reads its texels.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub addressing: Addressing,
    /// Whether its weights are right. If not, a probe is known only to lie within its four texels.
    pub has_weights: bool,
}

/// What shows where a mode takes its texel centres to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CentreSign {
    /// The one texel that mode 1 reads.
    Nearest,
    Weights,
    /// Which texels are read, where their weights cannot be believed.
    Texels,
}

impl CentreSign {
    pub fn of(mode: Classic, has_weights: bool) -> Self {
        match mode {
            _ if !has_weights => Self::Texels,
            Classic::Nearest => Self::Nearest,
            _ => Self::Weights,
        }
    }
}

/// A texel or a probe: its weight, and its offset from the pixel's position.
#[derive(Clone, Copy, Debug)]
pub struct Weighted {
    pub weight: f32,
    pub offset: Vec2,
}

/// Four texels that are blended, or else one texel. Offsets are in texels of its level.
#[derive(Clone, Copy, Debug)]
pub struct Read {
    pub weight: f32,
    pub offset: Vec2,
    /// The offset of the middle of its texels, which is known even if their weights are wrong.
    pub middle: Vec2,
}

/// All the reads of one level in one pixel.
pub struct Reads {
    pub all: Vec<Read>,
    /// Whether the fetches come in fours. If not, each is a read by itself.
    pub are_bilinear: bool,
}

pub type SampleTest = fn(Addressing, &Sample, Size) -> bool;

pub fn mean_offset(points: &[Weighted]) -> Vec2 {
    let total: f32 = points.iter().map(|point| point.weight).sum();
    points.iter().map(|point| point.offset * point.weight).sum::<Vec2>() / total
}

impl Addressing {
    pub fn right(centres: Formulas) -> Self {
        Self::shifted(if centres == Formulas::Gl { -HALF_A_TEXEL } else { 0.0 })
    }

    pub fn shifted(shift: f32) -> Self {
        Self {
            orientation: Orientation::Upright,
            scale: Scale::Size,
            shifts: [Vec2::repeat(shift); LEVELS],
        }
    }

    /// The position on the base level, halved for each level: the shift halves with it.
    pub fn halving(mut self) -> Self {
        for level in 1..LEVELS {
            self.shifts[level] = self.shifts[level - 1] / 2.0;
        }
        self
    }

    /// The same addressing with the shifts that come nearest to what these trials read on each level.
    /// A level that they do not read goes with the one before it.
    pub fn fitted(self, sign: CentreSign, trials: &[&Trial]) -> Self {
        let unshifted = Self { shifts: [Vec2::zeros(); LEVELS], ..self };
        let mut fitted = unshifted;
        let mut shift = Vec2::zeros();
        for level in 0..LEVELS {
            let mut offsets = Vec::new();
            for trial in trials {
                for sample in trial.samples.iter().filter(|s| s.has_much_of(level as i32)) {
                    offsets.extend(unshifted.offsets(
                        sign,
                        sample,
                        trial.case.texture.size(),
                        level as i32,
                    ));
                }
            }
            if !offsets.is_empty() {
                shift = typical(sign, &offsets);
            }
            fitted.shifts[level] = shift;
        }
        fitted
    }

    /// Where a sample reads one level.
    fn offsets(self, sign: CentreSign, sample: &Sample, size: Size, level: i32) -> Vec<Vec2> {
        if sign != CentreSign::Texels {
            return vec![mean_offset(&self.kernel(sample, size, level))];
        }
        let reads = self.reads(sample, size, level).all;
        reads
            .iter()
            .filter(|read| read.weight.abs() > tolerances::NEGLIGIBLE_WEIGHT)
            .map(|read| read.middle)
            .collect()
    }

    /// The same addressing with the nearest texel centres that lie from the course's to OpenGL's.
    pub fn with_right_centres(self) -> Self {
        Self { shifts: self.shifts.map(|shift| shift.map(|x| x.clamp(-HALF_A_TEXEL, 0.0))), ..self }
    }

    /// The name of its texel centres, if they are right for this mode.
    ///
    /// `uv * (size - 1)` is never more than half a texel from OpenGL's position, as the course's is
    /// not. Shifted by another half it is, but mode 1 then still reads OpenGL's texel or its neighbour.
    /// `uv * (size - 1/2)` lies between the two, and may have that shift too.
    pub fn convention(self, mode: Classic) -> Option<Convention> {
        if self.orientation != Orientation::Upright || self != self.with_right_centres() {
            None
        } else if self == Self::right(Formulas::Gl) {
            Some(Convention::GlCentres)
        } else if self == Self::right(Formulas::Course) {
            Some(Convention::CourseCentres)
        } else if self.scale == Scale::Size {
            Some(Convention::CentresBetween)
        } else {
            let most_behind = self.shifts[0].amax() + self.shortfall()?.texels();
            let is_near = most_behind <= 2.0 * HALF_A_TEXEL + tolerances::TIE;
            if is_near || mode == Classic::Nearest { Some(Convention::SizeMinusOne) } else { None }
        }
    }

    pub fn shortfall(self) -> Option<Shortfall> {
        match self.scale {
            Scale::Short(shortfall) | Scale::HalvedShort(shortfall) => Some(shortfall),
            _ => None,
        }
    }

    pub fn is_short(self) -> bool {
        self.shortfall().is_some()
    }

    fn size(self, real: Size) -> Size {
        match self.scale {
            Scale::Fixed(size) => size,
            Scale::Swapped => Size::new(real.height, real.width),
            _ => real,
        }
    }

    fn oriented(self, uv: Vec2) -> Vec2 {
        match self.orientation {
            Orientation::Upright => uv,
            Orientation::FlipV => Vec2::new(uv.x, 1.0 - uv.y),
            Orientation::FlipU => Vec2::new(1.0 - uv.x, uv.y),
            Orientation::FlipBoth => Vec2::new(1.0 - uv.x, 1.0 - uv.y),
            Orientation::Transpose => Vec2::new(uv.y, uv.x),
        }
    }

    /// The footprint as such a shader sees it.
    pub fn footprint(self, case: &Case) -> Footprint {
        let derivatives =
            [case.dx, case.dy].map(|d| self.oriented(d) - self.oriented(Vec2::zeros()));
        Footprint { derivatives, size: self.size(case.texture.size()) }
    }

    pub fn extent(self, real: Size, level: i32) -> Vec2 {
        self.size(real).level(level.max(0) as u32).to_f32().into()
    }

    pub fn position(self, uv: Vec2, real: Size, level: i32) -> Vec2 {
        let extent = match self.scale {
            Scale::Short(less) => self.extent(real, level).add_scalar(-less.texels()),
            Scale::HalvedShort(less) => {
                self.extent(real, level).add_scalar(-less.texels() * 0.5f32.powi(level.max(0)))
            }
            Scale::BaseSize => self.extent(real, 0),
            _ => self.extent(real, level),
        };
        let shift = self.shifts[(level.max(0) as usize).min(LEVELS - 1)];
        self.oriented(uv).component_mul(&extent) + shift
    }

    /// The fetches of one level, each with its offset to the nearest repetition of its texel.
    fn on_level(self, sample: &Sample, size: Size, level: i32) -> Vec<Weighted> {
        let position = self.position(sample.uv, size, level);
        let extent = self.extent(size, level);
        let mut fetches = Vec::new();
        for fetch in sample.fetches.iter().filter(|fetch| fetch.level == level) {
            let plain = fetch.place() - position;
            let repeats = plain.component_div(&extent).map(f32::round);
            fetches.push(Weighted {
                weight: fetch.weight,
                offset: plain - extent.component_mul(&repeats),
            });
        }
        fetches
    }

    /// Each texel of a level once, with all its weight.
    pub fn kernel(self, sample: &Sample, size: Size, level: i32) -> Vec<Weighted> {
        let mut kernel: Vec<Weighted> = Vec::new();
        for fetch in self.on_level(sample, size, level) {
            match kernel.iter_mut().find(|texel| texel.offset == fetch.offset) {
                Some(texel) => texel.weight += fetch.weight,
                None => kernel.push(fetch),
            }
        }
        kernel
    }

    /// Whether every sample of these trials passes a test.
    pub fn passes(self, test: SampleTest, trials: &[&Trial]) -> bool {
        trials.iter().all(|trial| {
            trial.samples.iter().all(|sample| test(self, sample, trial.case.texture.size()))
        })
    }

    pub fn is_nearest(self, sample: &Sample, size: Size) -> bool {
        let mut kernel = self.kernel(sample, size, sample.heaviest_level());
        kernel.retain(|texel| texel.weight.abs() > tolerances::WEIGHT);
        let [only] = kernel[..] else {
            return false;
        };
        only.weight > 1.0 - tolerances::WEIGHT && only.offset.amax() <= 0.5 + tolerances::TIE
    }

    /// Whether every level is read as the tent around the position weighs its texels.
    pub fn is_bilinear(self, sample: &Sample, size: Size) -> bool {
        // Several probes, of eight fetches each, may round one after another.
        let probes = sample.fetches.len() as f32 / 8.0;
        let tolerance = tolerances::WEIGHT * probes.sqrt().clamp(1.0, tolerances::MOST_ROUNDINGS);
        sample.levels.iter().all(|share| {
            let kernel = self.kernel(sample, size, share.level);
            kernel
                .iter()
                .all(|texel| (texel.weight - share.weight * tent(texel.offset)).abs() <= tolerance)
        })
    }

    /// Whether a magnified sample is centred, as any reconstruction filter makes it.
    pub fn is_smooth(self, sample: &Sample, size: Size) -> bool {
        let kernel = self.kernel(sample, size, sample.heaviest_level());
        let centre: Vec2 = kernel.iter().map(|texel| texel.offset * texel.weight).sum();
        centre.amax() < tolerances::SMOOTH_KERNEL_CENTRE
    }

    /// Whether the right texels are read, whatever their weights.
    pub fn has_right_texels(self, sample: &Sample, size: Size) -> bool {
        sample.levels.iter().all(|share| {
            let reads = self.reads(sample, size, share.level);
            let reach = if reads.are_bilinear { 0.5 } else { 1.0 } + tolerances::TIE;
            reads.all.iter().all(|read| {
                read.weight.abs() <= tolerances::NEGLIGIBLE_WEIGHT || read.middle.amax() <= reach
            })
        })
    }

    pub fn reads(self, sample: &Sample, size: Size, level: i32) -> Reads {
        let fetches = self.on_level(sample, size, level);
        let squares = in_squares(&fetches);
        if squares.is_empty() {
            let texels = fetches.iter().map(|&Weighted { weight, offset }| Read {
                weight,
                offset,
                middle: offset,
            });
            return Reads { all: texels.collect(), are_bilinear: false };
        }
        let all = squares.into_iter().map(bilinear_read).collect();
        Reads { all: net_of_subtractions(all), are_bilinear: true }
    }
}

/// The shift that these offsets point to. Those of whole texels spread evenly around it, so the middle
/// of their range is surer than their mean.
fn typical(sign: CentreSign, offsets: &[Vec2]) -> Vec2 {
    if sign == CentreSign::Weights {
        return offsets.iter().sum::<Vec2>() / offsets.len() as f32;
    }
    let least = offsets.iter().fold(offsets[0], |least, offset| least.inf(offset));
    let most = offsets.iter().fold(offsets[0], |most, offset| most.sup(offset));
    (least + most) / 2.0
}

/// The bilinear weight of a texel at this offset.
fn tent(offset: Vec2) -> f32 {
    (1.0 - offset.x.abs()).max(0.0) * (1.0 - offset.y.abs()).max(0.0)
}

/// The fetches in runs of four that each form a square, passing over those whose result is thrown
/// away. Empty if they cannot be divided so.
fn in_squares(fetches: &[Weighted]) -> Vec<&[Weighted]> {
    // From the end: how many fetches to take at each one, so that all the rest can be divided.
    let mut steps = vec![None; fetches.len()];
    steps.push(Some(0));
    for i in (0..fetches.len()).rev() {
        if fetches.get(i..i + 4).is_some_and(is_square) && steps[i + 4].is_some() {
            steps[i] = Some(4);
        } else if fetches[i].weight.abs() <= tolerances::NEGLIGIBLE_WEIGHT && steps[i + 1].is_some()
        {
            steps[i] = Some(1);
        }
    }
    let mut squares = Vec::new();
    let mut i = 0;
    while let Some(step @ 1..) = steps[i] {
        if step == 4 {
            squares.push(&fetches[i..i + 4]);
        }
        i += step;
    }
    squares
}

fn is_square(four: &[Weighted]) -> bool {
    (0..4).all(|i| (0..i).all(|j| (four[i].offset - four[j].offset).amax().round() == 1.0))
}

fn bilinear_read(four: &[Weighted]) -> Read {
    let weight: f32 = four.iter().map(|fetch| fetch.weight).sum();
    let middle = four.iter().map(|fetch| fetch.offset).sum::<Vec2>() / 4.0;
    let pull: Vec2 = four.iter().map(|fetch| (fetch.offset - middle) * fetch.weight).sum();
    let divisor = weight.abs().max(f32::EPSILON).copysign(weight);
    let from_middle = (pull / divisor).map(|x| x.clamp(-0.5, 0.5));
    Read { weight, offset: middle + from_middle, middle }
}

/// `a + t * (b - a)` reads `a` twice, and subtracts it the second time. That is one probe, so a read
/// of negative weight is taken off the nearest heavier one of the same texels.
fn net_of_subtractions(reads: Vec<Read>) -> Vec<Read> {
    let (subtracted, mut net): (Vec<Read>, Vec<Read>) =
        reads.into_iter().partition(|read| read.weight < -tolerances::NEGLIGIBLE_WEIGHT);
    for minus in subtracted {
        let distance = |read: &Read| (read.offset - minus.offset).norm();
        let same = net
            .iter_mut()
            .filter(|read| (read.middle - minus.middle).amax() <= tolerances::TIE)
            .filter(|read| read.weight + minus.weight >= 0.0)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        match same {
            Some(read) => read.weight += minus.weight,
            None => net.push(minus),
        }
    }
    net
}
