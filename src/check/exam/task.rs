//! What an examined shader can be asked in one pixel, and how its answer is packed into a colour.
//! `glsl/check/fetch.glsl` and `glsl/check/record.glsl` are the other side of both.

use nalgebra_glm::Vec3;

/// What the texels hold while the shader runs once.
#[derive(Clone, Copy)]
pub enum Task {
    /// The texels are those of `Noise`, but the banned call with this index returns something else.
    Nudged(usize),
    /// Every texel is white. The note is the number of rounds that all loops took.
    White,
    /// Every texel has one colour. The note is the line of an endless loop, or 0.
    Flat,
    /// The texels are those of `Noise`, but unassigned variables do not start at 0. The note is 1 if `pow`
    /// had a negative base.
    Unset,
    /// Every texel has a colour of its own. The note is the number of fetches.
    Noise,
    /// The fetches up to this one are red and the rest green. See [`FetchReply`].
    Fetch(usize),
}

impl Task {
    /// The tasks on whole textures, in the order of their numbers.
    pub fn summary(banned_calls: usize) -> Vec<Self> {
        let nudged = (0..banned_calls).rev().map(Self::Nudged);
        nudged.chain([Self::White, Self::Flat, Self::Unset, Self::Noise]).collect()
    }

    /// The value of `texfilterTask()`.
    pub fn number(self) -> i32 {
        match self {
            Self::Nudged(call) => -5 - call as i32,
            Self::White => -4,
            Self::Flat => -3,
            Self::Unset => -2,
            Self::Noise => -1,
            Self::Fetch(index) => index as i32,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Reply {
    pub color: Vec3,
    /// A number whose meaning depends on the task.
    pub note: usize,
}

impl From<[f32; 4]> for Reply {
    fn from([red, green, blue, note]: [f32; 4]) -> Self {
        // A context that is lost returns anything, and no true count is nearly this large.
        Self { color: Vec3::new(red, green, blue), note: (note as usize).min(1 << 24) }
    }
}

/// The reply to [`Task::Fetch`]: where that fetch went, and the weights on either side of it.
#[derive(Clone, Copy)]
pub struct FetchReply {
    /// The sum of the weights of this fetch and the earlier ones.
    pub weight_so_far: f32,
    pub weight_of_the_rest: f32,
    pub texel: [i32; 2],
    pub level: i32,
}

impl From<[f32; 4]> for FetchReply {
    fn from([weight_so_far, weight_of_the_rest, column, packed]: [f32; 4]) -> Self {
        // The row and the level share a float, each counted from the lowest value that it can have.
        const ROWS: i32 = 32768;
        const LOWEST_ROW: i32 = -ROWS / 2;
        const LOWEST_LEVEL: i32 = -64;
        let row = packed as i32 % ROWS + LOWEST_ROW;
        let level = packed as i32 / ROWS + LOWEST_LEVEL;
        Self { weight_so_far, weight_of_the_rest, texel: [column as i32, row], level }
    }
}
