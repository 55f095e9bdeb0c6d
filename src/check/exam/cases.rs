//! What a submission is asked to draw: footprints with constant derivatives, on textures of several sizes.

use nalgebra_glm::{self as glm, Vec2};

use crate::check::tolerances::naming;
use crate::host::mode::Classic;
use crate::images::Size;

/// A test texture is known by its size alone. Like the assignment's own, most are no power of two, but all except
/// `Odd` halve evenly through every level that the main cases can reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestTexture {
    Square,
    Wide,
    Tall,
    Odd,
    /// On this texture `%` of a negative index happens to work on drivers where otherwise it does
    /// not.
    PowerOfTwo,
    /// This texture has more levels than the others.
    Large,
    /// On this texture a footprint of some texels is tiny in uv.
    Huge,
}

impl TestTexture {
    pub const ALL: [Self; 7] = [
        Self::Square,
        Self::Wide,
        Self::Tall,
        Self::Odd,
        Self::PowerOfTwo,
        Self::Large,
        Self::Huge,
    ];

    pub fn size(self) -> Size {
        match self {
            Self::Square => Size::new(384, 384),
            Self::Wide => Size::new(640, 320),
            Self::Tall => Size::new(192, 768),
            Self::Odd => Size::new(333, 211),
            Self::PowerOfTwo => Size::new(128, 128),
            Self::Large => Size::new(1536, 1536),
            Self::Huge => Size::new(3840, 3840),
        }
    }

    /// The most that a permitted formula multiplies a derivative by: 2^M, with M rounded up.
    pub fn most_scale(self) -> f32 {
        self.size().longer_side().next_power_of_two() as f32
    }

    pub fn is_square(self) -> bool {
        self.size().width == self.size().height
    }

    pub fn extent(self) -> Vec2 {
        self.size().to_f32().into()
    }
}

/// A linear congruential generator, so that the cases are the same on every run and machine.
struct Random(u64);

impl Random {
    fn next(&mut self) -> f32 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 40) as f32 / (1 << 24) as f32
    }
}

/// The first four are footprints that a camera produces, away from the texture's edges and its last
/// levels: they alone decide marks. The rest are corners, which give warnings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The texture is so magnified that every mode is one read of level 0.
    Position,
    Footprint,
    /// Px equals Py exactly, as when the camera faces the quad.
    Round,
    /// The footprint is so thin that no permitted approximation can move the level. Only modes 1–4
    /// get it.
    ExactLevel,

    /// The pixels lie past uv = 1, and astride that edge.
    Beyond,
    /// The pixels lie below uv = 0, and within half a texel of it.
    Negative,
    /// The pixels lie below uv = 0, on a texture that is no power of two.
    Remainder,
    OddLevels,
    /// Exactly along the texture's axes. For a filter that looks for the ellipse's axes, `Round`
    /// becomes this too, since a circle has none.
    Aligned,
    /// Magnified, with u or v exactly on a texel's centre as OpenGL has it, or as the course has it.
    Whole,
    /// A main case whose level is exactly whole, once it has been drawn again a little larger.
    WholeLevel,
    /// A derivative of zero.
    Degenerate,
    /// Far more minified than the last level. Only a block's first pixel is inside the texture.
    LastLevel,
    /// Derivatives that are smaller in uv than a guard against zero may be.
    Tiny,
}

/// A footprint this many times as long as wide has one level, however it is measured.
const THINNESS: f32 = 64.0;

/// A case has this many blocks of 2×2 pixels, each at its own place in the texture.
const BLOCKS: usize = 8;

/// One footprint, which is drawn at several places of a test texture.
#[derive(Clone, Debug)]
pub struct Case {
    pub purpose: Purpose,
    pub texture: TestTexture,
    /// The derivatives of uv.
    pub dx: Vec2,
    pub dy: Vec2,
    /// The uv of each block's bottom left pixel.
    pub origins: Vec<Vec2>,
}

impl Case {
    pub fn is_main(&self) -> bool {
        use Purpose::*;
        matches!(self.purpose, Position | Footprint | Round | ExactLevel)
    }

    pub fn applies_to(&self, mode: Classic) -> bool {
        self.purpose != Purpose::ExactLevel || !mode.is_anisotropic()
    }

    /// Whether each derivative runs nearly along an axis of the texture, where all the permitted
    /// ways to measure it agree.
    pub fn is_upright(&self) -> bool {
        self.texels().iter().all(|d| d.abs().min() <= naming::UPRIGHT * d.amax())
    }

    /// A thin footprint whose long side is this one's, divided.
    pub fn divided(&self, by: f32) -> Self {
        let [px, py] = self.texels().map(|d| d.norm());
        let thin = px.max(py) / px.min(py) / THINNESS;
        let [x, y] = if px > py { [1.0, thin] } else { [thin, 1.0] };
        Self { dx: exact(self.dx * x / by), dy: exact(self.dy * y / by), ..self.clone() }
    }

    /// Whether it is the same footprint on the same texture, wherever it is drawn.
    pub fn is_same_as(&self, other: &Self) -> bool {
        (self.purpose, self.texture, self.dx, self.dy)
            == (other.purpose, other.texture, other.dx, other.dy)
    }

    /// The same footprint a few hundredths of a texel away.
    pub fn moved_by_a_hair(&self) -> Self {
        Self { origins: self.origins.iter().map(|origin| origin + HAIR).collect(), ..self.clone() }
    }

    /// The same shape a little larger, which adds 0.09 to its level. A sixteenth more is exact, so a
    /// round footprint stays round.
    pub fn a_little_larger(&self) -> Self {
        let [dx, dy] = [self.dx, self.dy].map(|d| exact(d * 17.0 / 16.0));
        let mut larger = Self { dx, dy, ..self.clone() };
        larger.move_off_the_borders();
        larger
    }

    fn move_off_the_borders(&mut self) {
        for block in 0..self.origins.len() {
            while self.is_near_a_border(block) {
                self.origins[block] += HAIR;
            }
        }
    }

    /// Whether a pixel of a block is so near a whole or a half texel position, on any level, that the
    /// copies of the block could fall on both sides of it. Their weights would then be garbled.
    fn is_near_a_border(&self, block: usize) -> bool {
        let doubt = (self.dx.abs() + self.dy.abs()) * INTERPOLATION_ERROR;
        self.texture.size().chain().any(|level| {
            let halves = 2.0 * Vec2::from(level.to_f32());
            self.uvs(block).iter().any(|uv| {
                let distance = uv.component_mul(&halves).map(|x| (x - x.round()).abs());
                (0..2).any(|axis| distance[axis] < doubt[axis] * halves[axis])
            })
        })
    }

    /// The derivatives in texels.
    pub fn texels(&self) -> [Vec2; 2] {
        [self.dx, self.dy].map(|d| d.component_mul(&self.texture.extent()))
    }

    /// The uv of the four pixels of a block, bottom row first.
    pub fn uvs(&self, block: usize) -> [Vec2; 4] {
        [Vec2::zeros(), self.dx, self.dy, self.dx + self.dy].map(|step| self.origins[block] + step)
    }
}

/// Multiples of the inverse of this add up without rounding.
const UV_STEPS: f32 = (1 << 18) as f32;
const HAIR: Vec2 = Vec2::new(7.0 / UV_STEPS, 11.0 / UV_STEPS);
/// How far interpolated uv may be off, as a share of a derivative. A driver may interpolate from the
/// frame's corner, 2048 pixels away, in 23 bits.
const INTERPOLATION_ERROR: f32 = 1.0 / 4096.0;

/// The nearest multiple, so that the driver sees just these derivatives.
fn exact(v: Vec2) -> Vec2 {
    v.map(|x| (x * UV_STEPS).round() / UV_STEPS)
}

/// Derivatives of these lengths in texels, with dx about this many degrees from u. As under a
/// camera, they are never quite perpendicular or quite along an axis.
fn turned(px: f32, py: f32, degrees: f32) -> [Vec2; 2] {
    let dx = glm::rotate_vec2(&glm::vec2(px, 0.0), (degrees + 0.4).to_radians());
    let dy = glm::rotate_vec2(&glm::vec2(0.0, py), (degrees + 1.0).to_radians());
    [dx, dy]
}

fn aligned(px: f32, py: f32) -> [Vec2; 2] {
    [glm::vec2(px, 0.0), glm::vec2(0.0, py)]
}

fn case(purpose: Purpose, texture: TestTexture, texels: [Vec2; 2], random: &mut Random) -> Case {
    let extent = texture.extent();
    let [dx, dy] = texels.map(|d| exact(d.component_div(&extent)));

    // The part of the texture where no permitted filter touches an edge: clear of the probes,
    // and of a texel of the coarsest level that either scale could choose, with M rounded up.
    let reach = dx.abs() + dy.abs();
    let coarsest = (reach.sum() * texture.most_scale()).log2().ceil().exp2().max(1.0);
    let texel = extent.map(|side| (coarsest / side).min(1.0 / 3.0));
    let low = texel / 2.0 + reach;
    let high = Vec2::repeat(1.0) - texel - reach;
    let middle = (dx + dy) / 2.0;

    let mut origins = Vec::new();
    for block in 0..BLOCKS {
        let chance = glm::vec2(random.next(), random.next());
        let mut uv = low + (high - low).component_mul(&chance) - middle;
        let axis = block % 2;
        match purpose {
            Purpose::Beyond if block < 2 => uv[axis] = 1.0 - 0.4 * chance[axis] / extent[axis],
            Purpose::Beyond => uv[axis] += (1 + block % 3) as f32,
            Purpose::Negative if block >= BLOCKS / 2 => {
                uv[axis] = (0.1 + 0.3 * chance[axis]) / extent[axis]
            }
            Purpose::Negative | Purpose::Remainder => uv[axis] -= (1 + block % 3) as f32,
            Purpose::LastLevel => uv = Vec2::repeat(0.4),
            _ => {}
        }
        // Half a step further, no pixel is exactly at a whole or a half texel position. Those that
        // are still too near one are moved below.
        origins.push(exact(uv).add_scalar(0.5 / UV_STEPS));
    }
    let mut case = Case { purpose, texture, dx, dy, origins };
    if purpose != Purpose::LastLevel {
        case.move_off_the_borders();
    }
    case
}

/// A footprint as a rolled camera gives it: the derivatives are about equally long, yet the ellipse
/// is thin.
const SHEARED: [Vec2; 2] = [Vec2::new(6.0, 1.0), Vec2::new(5.0, -0.6)];

pub fn sheared() -> Case {
    case(Purpose::Footprint, TestTexture::Square, SHEARED, &mut Random(2))
}

pub fn all() -> Vec<Case> {
    use Purpose::*;
    use TestTexture::*;
    let tiny = turned(0.013, 0.01, 0.0);
    let mut plan = vec![
        (Position, Square, tiny),
        (Position, Wide, tiny),
        (Position, Tall, turned(0.006, 0.02, 0.0)),
        (Position, Odd, tiny),
        // Magnified, then square, then ever longer, along either screen axis and either texture
        // axis. The ratios avoid whole numbers and lie on both sides of the halves.
        (Footprint, Square, turned(0.45, 0.6, 20.0)),
        (Footprint, Square, turned(0.8, 0.15, 0.0)),
        // Powers of two, so that no driver's division makes the ratio anything but 1.
        (Round, PowerOfTwo, aligned(4.0, 4.0)),
        (Footprint, Square, turned(1.1, 1.32, 0.0)),
        (Footprint, Square, turned(9.7, 9.0, 0.0)),
        (Footprint, Square, turned(21.0, 27.3, 0.0)),
        (Footprint, Square, turned(6.65, 3.5, 90.0)),
        (Footprint, Square, turned(5.0, 11.6, 180.0)),
        (Footprint, Square, turned(9.24, 2.8, 0.0)),
        (Footprint, Square, turned(6.1, 23.2, 270.0)),
        (Footprint, Square, turned(8.3, 1.8, 180.0)),
        (Footprint, Square, turned(3.3, 21.1, 0.0)),
        (Footprint, Square, turned(19.25, 2.5, 90.0)),
        (Footprint, Square, turned(2.9, 27.0, 90.0)),
        (Footprint, Square, turned(20.2, 1.6, 0.0)),
        (Footprint, Square, turned(42.6, 2.0, 0.0)),
        (Footprint, Square, turned(1.5, 38.2, 270.0)),
        (Footprint, Square, turned(35.5, 0.74, 90.0)),
        (Footprint, Square, turned(11.0, 3.2, 30.0)),
        (Footprint, Square, turned(2.4, 13.4, 45.0)),
        (Footprint, Square, turned(24.0, 2.3, 120.0)),
        (Footprint, Square, turned(3.1, 4.9, 235.0)),
        (Footprint, Square, [glm::vec2(7.0, 2.5), glm::vec2(2.5, -1.5)]),
        (Footprint, Square, [glm::vec2(-2.0, 0.6), glm::vec2(9.0, 6.0)]),
        (Footprint, Square, SHEARED),
        (Footprint, Wide, turned(37.0, 0.83, 0.0)),
        (Footprint, Wide, turned(14.3, 2.6, 0.0)),
        (Footprint, Wide, turned(2.2, 9.9, 0.0)),
        (Footprint, Wide, turned(10.6, 3.1, 60.0)),
        (Footprint, Tall, turned(8.6, 1.55, 0.0)),
        (Footprint, Tall, turned(0.5, 40.0, 0.0)),
        (Footprint, Tall, turned(2.1, 7.2, 205.0)),
        (Beyond, Square, tiny),
        (Beyond, Wide, turned(2.3, 5.6, 0.0)),
        (Negative, PowerOfTwo, tiny),
        (Negative, PowerOfTwo, turned(2.3, 5.6, 0.0)),
        (Aligned, Square, aligned(9.24, 2.8)),
        (Aligned, Square, aligned(2.8, 9.24)),
        (Remainder, Wide, turned(2.3, 5.6, 0.0)),
        (OddLevels, Odd, turned(3.4, 2.6, 0.0)),
        (OddLevels, Odd, turned(9.1, 11.8, 0.0)),
        (Degenerate, Square, aligned(0.0, 0.0)),
        (Degenerate, Square, aligned(0.0, 5.0)),
        (Degenerate, Square, aligned(5.0, 0.0)),
    ];
    // Levels on both sides of each whole number and each half.
    let levels = [0.2, 0.75, 1.1, 1.4, 1.6, 1.9, 2.25, 2.58, 3.08, 3.42, 3.75, 4.3, 4.6, 5.25];
    for (i, lambda) in levels.into_iter().enumerate() {
        let long = f32::exp2(lambda);
        let short = long / THINNESS;
        let (px, py) = if i % 2 == 0 { (long, short) } else { (short, long) };
        plan.push((ExactLevel, Square, turned(px, py, 90.0 * (i / 2) as f32)));
    }
    for texture in [Square, Large, Wide, Tall] {
        let far = 5.3 * texture.extent().max();
        plan.push((LastLevel, texture, turned(far, far / 1.1, 0.0)));
    }
    plan.extend([
        // Where M is whole anyway, so that rounding the level down cannot pass for rounding M.
        (ExactLevel, PowerOfTwo, turned(3.4, 3.4 / THINNESS, 0.0)),
        // Turned a quarter on a texture that is not square, so that x runs along v and y along u.
        (Footprint, Tall, turned(40.0, 0.9, 90.0)),
        (Footprint, Wide, turned(0.7, 30.0, 90.0)),
        // M is whole here too. Elsewhere, a level too many with M rounded down is M rounded up.
        (Footprint, PowerOfTwo, turned(13.0, 2.4, 0.0)),
        (Footprint, PowerOfTwo, turned(1.3, 26.0, 0.0)),
        (Tiny, Huge, turned(0.45, 0.6, 0.0)),
        (Tiny, Huge, turned(1.3, 4.9, 0.0)),
    ]);
    let mut random = Random(1);
    let mut all: Vec<Case> = plan
        .into_iter()
        .map(|(purpose, texture, texels)| case(purpose, texture, texels, &mut random))
        .collect();
    all.extend([0, 1].map(on_whole_positions));
    all
}

/// Each block's first pixel is exactly at a texel's centre on one axis. So are its probes, which run
/// along the other. Odd and even texels both appear, since `round` may take a half to the even side.
fn on_whole_positions(axis: usize) -> Case {
    let texture = TestTexture::PowerOfTwo;
    let mut lengths = [1.0 / 64.0; 2];
    lengths[axis] = 1.0 / 256.0;
    let [dx, dy] = aligned(lengths[0], lengths[1]).map(|d| d.component_div(&texture.extent()));
    let origins = [40.0, 40.5, 41.0, 41.5].map(|whole| {
        let mut texel = Vec2::repeat(70.3);
        texel[axis] = whole;
        exact(texel.component_div(&texture.extent()))
    });
    Case { purpose: Purpose::Whole, texture, dx, dy, origins: origins.into() }
}

/// Footprints for which N is exactly 1, as when the camera faces a texture that is shrunk. Their levels
/// have fractions on both sides of a half. Where the texture is not square, one is round in texels
/// and one in uv.
pub fn head_on() -> Vec<Case> {
    use TestTexture::*;
    let plan = [
        (PowerOfTwo, 1.25, 1.25),
        (PowerOfTwo, 3.5, 3.5),
        (PowerOfTwo, 4.5, 4.5),
        (PowerOfTwo, 14.0, 14.0),
        (Square, 27.0, 27.0),
        (Wide, 5.0, 5.0),
        (Wide, 10.0, 5.0),
        (Tall, 4.5, 4.5),
        (Tall, 2.25, 9.0),
    ];
    let random = &mut Random(3);
    plan.map(|(texture, px, py)| case(Purpose::Round, texture, aligned(px, py), random)).into()
}
