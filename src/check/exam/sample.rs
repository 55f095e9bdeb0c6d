//! What a shader did in one pixel, and in all the pixels of a case.

use nalgebra_glm::{Vec2, Vec3};

use super::cases::Case;
use super::footprint::Footprint;
use crate::check::finding::Place;
use crate::check::tolerances;
use crate::images::Size;

/// What every texel holds for `TEXFILTER_FLAT` in `glsl/check/fetch.glsl`.
pub const FLAT: [f32; 3] = [0.31, 0.59, 0.17];

/// The colour of a texel of the random texture, as `texfilterNoise` gives it.
pub fn noise([i, j]: [i32; 2], level: i32) -> [u8; 3] {
    let mut hash = 0u32;
    for (number, factor) in [(i, 73_856_093), (j, 19_349_663), (level, 83_492_791)] {
        hash = hash.wrapping_add((number as u32).wrapping_mul(factor));
    }
    let [r, g, b, _] = (hash ^ hash >> 15).wrapping_mul(2_246_822_519).to_be_bytes();
    [r, g, b]
}

/// One call of `texelFetch`, with how much its result counts in the colour.
#[derive(Clone, Copy, Debug)]
pub struct Fetch {
    pub level: i32,
    pub texel: [i32; 2],
    pub weight: f32,
}

impl Fetch {
    pub fn counts(&self) -> bool {
        self.weight.abs() > tolerances::NEGLIGIBLE_WEIGHT
    }

    pub fn place(&self) -> Vec2 {
        Vec2::new(self.texel[0] as f32, self.texel[1] as f32)
    }

    pub fn exists_in(&self, size: Size) -> bool {
        let Size { width, height } = size.level(self.level.max(0) as u32);
        (0..=size.last_level() as i32).contains(&self.level)
            && (0..width as i32).contains(&self.texel[0])
            && (0..height as i32).contains(&self.texel[1])
    }

    fn noise(&self) -> Vec3 {
        Vec3::from(noise(self.texel, self.level).map(f32::from)) / 255.0
    }
}

#[derive(Clone, Copy, Debug)]
pub struct LevelShare {
    pub level: i32,
    pub weight: f32,
}

/// Everything that a shader fetched for one pixel.
#[derive(Clone, Debug)]
pub struct Sample {
    pub uv: Vec2,
    /// The sum of the weights.
    pub gain: f32,
    /// The fetches in the order in which they were made, with weights that are divided by the gain.
    pub fetches: Vec<Fetch>,
    /// Each level that counts, finest first.
    pub levels: Vec<LevelShare>,
    /// The colour on random texels.
    pub noise: Vec3,
}

impl Sample {
    pub fn new(uv: Vec2, mut fetches: Vec<Fetch>, noise: Vec3) -> Self {
        let gain: f32 = fetches.iter().map(|fetch| fetch.weight).sum();
        let mut levels: Vec<LevelShare> = Vec::new();
        for fetch in &mut fetches {
            if gain.abs() > tolerances::WEIGHT {
                fetch.weight /= gain;
            }
            match levels.iter_mut().find(|share| share.level == fetch.level) {
                Some(share) => share.weight += fetch.weight,
                None => levels.push(LevelShare { level: fetch.level, weight: fetch.weight }),
            }
        }
        levels.retain(|share| share.weight.abs() > tolerances::WEIGHT);
        levels.sort_by_key(|share| share.level);
        Self { uv, gain, fetches, levels, noise }
    }

    /// The weighted mean of the levels.
    pub fn level(&self) -> f32 {
        let total: f32 = self.levels.iter().map(|share| share.weight).sum();
        self.levels.iter().map(|share| share.level as f32 * share.weight / total).sum()
    }

    /// Whether a level counts enough for its texels' weights to tell a place.
    pub fn has_much_of(&self, level: i32) -> bool {
        self.levels
            .iter()
            .any(|share| share.level == level && share.weight > tolerances::TELLING_SHARE)
    }

    pub fn heaviest_level(&self) -> i32 {
        let heaviest = self.levels.iter().max_by(|a, b| a.weight.total_cmp(&b.weight));
        heaviest.map_or(0, |share| share.level)
    }

    /// The sum of the weights' absolute values, which is 1 unless the filter extrapolates.
    pub fn magnitude(&self) -> f32 {
        self.fetches.iter().map(|fetch| fetch.weight.abs()).sum()
    }

    /// How far a result may be off.
    fn tolerance(&self) -> f32 {
        tolerances::WEIGHT + tolerances::CANCELLATION * self.magnitude()
    }

    pub fn has_unit_gain(&self) -> bool {
        (self.gain - 1.0).abs() <= self.tolerance()
    }

    /// Whether the weights predict the colour on random texels, as they do for any linear filter.
    fn is_linear(&self) -> bool {
        let mean: Vec3 = self.fetches.iter().map(|fetch| fetch.noise() * fetch.weight).sum();
        (mean * self.gain - self.noise).amax() <= tolerances::PREDICTED_COLOR + self.tolerance()
    }
}

/// One case drawn in one mode. The colours and flags are those of its first pixel.
#[derive(Clone, Debug)]
pub struct Trial {
    pub case: Case,
    /// The pixels, or none if there were too many fetches to follow.
    pub samples: Vec<Sample>,
    pub fetches: usize,
    /// The colours on a white texture and on one of [`FLAT`].
    pub white: Vec3,
    pub flat: Vec3,
    /// The colour on random texels.
    pub noise: Vec3,
    /// The indices of the banned calls whose result reaches the colour.
    pub banned: Vec<usize>,
    /// Whether that of `textureQueryLevels` does, which is not among them.
    pub counts_levels: bool,
    /// The rounds that all loops took.
    pub rounds: usize,
    /// The line of a loop that had to be stopped.
    pub endless_loop: Option<usize>,
    /// Whether the colour depends on a variable that was never assigned.
    pub reads_unassigned: bool,
    /// Whether `pow` was called with a negative base.
    pub has_negative_base: bool,
}

impl Trial {
    pub fn footprint(&self) -> Footprint {
        Footprint::from(&self.case)
    }

    pub fn work(&self) -> u32 {
        (self.fetches + self.rounds) as u32
    }

    /// Whether it ran to the end by the rules, and drew a weighted mean of texels that exist.
    pub fn is_sound(&self) -> bool {
        self.endless_loop.is_none()
            && self.banned.is_empty()
            && !self.samples.is_empty()
            && self.is_finite()
            && self.keeps_colors()
            && self.samples.iter().all(Sample::has_unit_gain)
            && !self.reads_outside()
    }

    /// Whether it draws NaN, or gives the texels no weight.
    pub fn vanishes(&self) -> bool {
        let has_no_weight = |sample: &Sample| sample.gain.abs() < tolerances::naming::WEIGHT;
        !self.is_finite() || self.samples.iter().all(has_no_weight)
    }

    pub fn is_linear(&self) -> bool {
        self.samples.iter().all(Sample::is_linear)
    }

    pub fn is_finite(&self) -> bool {
        self.flat.sum().is_finite()
            && self.samples.iter().all(|s| (s.gain + s.noise.sum()).is_finite())
    }

    /// How far a flat colour is from coming out as white does.
    pub fn color_error(&self) -> f32 {
        (self.flat - Vec3::from(FLAT) * self.white.x).amax()
    }

    pub fn keeps_colors(&self) -> bool {
        self.color_error() <= self.samples.first().map_or(tolerances::WEIGHT, Sample::tolerance)
    }

    /// Whether a fetch counts although there is no such texel or level.
    pub fn reads_outside(&self) -> bool {
        let mut fetches = self.samples.iter().flat_map(|sample| &sample.fetches);
        fetches.any(|fetch| fetch.counts() && !fetch.exists_in(self.case.texture.size()))
    }

    /// The levels that count, in all its pixels.
    pub fn levels(&self) -> impl Iterator<Item = i32> {
        self.samples.iter().flat_map(|sample| &sample.levels).map(|share| share.level)
    }

    /// The level of the first pixel. Derivatives are constant, so the others have the same.
    pub fn level(&self) -> f32 {
        self.samples.first().map_or(0.0, Sample::level)
    }
}

/// Everything that one mode did.
pub struct Observation {
    pub trials: Vec<Trial>,
    /// Whether the colour is a weighted sum of texels only once a gamma curve is undone.
    pub is_encoded: bool,
}

impl Observation {
    pub fn main(&self) -> Vec<&Trial> {
        self.trials.iter().filter(|trial| trial.case.is_main()).collect()
    }

    pub fn reads_unassigned(&self) -> bool {
        self.main().iter().any(|trial| trial.reads_unassigned)
    }

    /// The fetches and the rounds of loops in the heaviest pixel.
    pub fn most_work(&self) -> u32 {
        self.trials.iter().map(Trial::work).max().unwrap_or(1)
    }

    /// Whether the measured weights account for the colours of these trials.
    pub fn is_weighted_sum(&self, trials: &[&Trial]) -> bool {
        self.is_encoded || trials.iter().all(|trial| trial.is_linear())
    }
}

impl From<&Trial> for Place {
    fn from(Trial { case, .. }: &Trial) -> Self {
        Self { texture: case.texture.size(), derivatives: case.texels().map(Into::into) }
    }
}
