//! The extent of a frame or a texture level.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    pub fn area(self) -> usize {
        self.width as usize * self.height as usize
    }

    pub fn longer_side(self) -> u32 {
        self.width.max(self.height)
    }

    /// The size of mip level `n`: max(1, floor(side / 2^n)).
    pub fn level(self, n: u32) -> Self {
        let shrink = |side: u32| side.checked_shr(n).unwrap_or(0).max(1);
        Self::new(shrink(self.width), shrink(self.height))
    }

    /// The number of the 1×1 level.
    pub fn last_level(self) -> u32 {
        self.longer_side().max(1).ilog2()
    }

    /// The sizes of the whole mip chain, from this one down to 1×1.
    pub fn chain(self) -> impl Iterator<Item = Self> {
        (0..=self.last_level()).map(move |n| self.level(n))
    }

    pub fn to_f32(self) -> [f32; 2] {
        [self.width as f32, self.height as f32]
    }
}

impl From<(u32, u32)> for Size {
    fn from((width, height): (u32, u32)) -> Self {
        Self::new(width, height)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}
