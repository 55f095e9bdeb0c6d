//! Textures as they are built on the CPU. Nothing here calls GL.

pub mod color;
pub mod footprint;
mod least_squares;
pub mod mip;
mod resample;
pub mod ripmap;

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ValueEnum;

use crate::host::scene::Shape;
use crate::images::{self, ColorSpace, Picture, Size};
use crate::support::choice::Choice;

/// How a texel index outside the texture is brought back in.
/// The numbers are those of the shaders' `wrapMode`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Wrap {
    #[default]
    Repeat = 0,
    Clamp = 1,
    Mirror = 2,
}

impl Wrap {
    pub fn apply(self, index: i64, side: u32) -> usize {
        let side = i64::from(side);
        let wrapped = match self {
            Self::Repeat => index.rem_euclid(side),
            Self::Clamp => index.clamp(0, side - 1),
            Self::Mirror => {
                let folded = index.rem_euclid(2 * side);
                folded.min(2 * side - 1 - folded)
            }
        };
        wrapped as usize
    }
}

/// One level as GL stores it: premultiplied RGBA in 16 bits a channel, bottom row first.
///
/// Sixteen linear bits hold every 8-bit sRGB value exactly. An sRGB texture would be half the
/// size, but GL 3.3 lets a driver filter it before decoding.
#[derive(Clone, Debug)]
pub struct Level {
    pub size: Size,
    pub texels: Vec<Texel>,
}

/// Premultiplied red, green, blue and alpha, each from 0 to 65535.
pub type Texel = [u16; 4];

impl Level {
    pub fn texel(&self, x: i64, y: i64, wrap: Wrap) -> [f32; 4] {
        let row = wrap.apply(y, self.size.height) * self.size.width as usize;
        self.texels[row + wrap.apply(x, self.size.width)].map(|c| f32::from(c) / 65535.0)
    }
}

/// The textures that `textures/generate.rs` draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Builtin {
    Checker,
    Bricks,
    Grid,
    ZonePlate,
    Lattice,
    Road,
}

impl Builtin {
    fn png(self) -> &'static [u8] {
        match self {
            Self::Checker => include_bytes!("../../../textures/checker.png"),
            Self::Bricks => include_bytes!("../../../textures/bricks.png"),
            Self::Grid => include_bytes!("../../../textures/grid.png"),
            Self::ZonePlate => include_bytes!("../../../textures/zone-plate.png"),
            Self::Lattice => include_bytes!("../../../textures/lattice.png"),
            Self::Road => include_bytes!("../../../textures/road.png"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TextureSource {
    Builtin(Builtin),
    File(PathBuf),
}

impl TextureSource {
    /// What a scene shows unless `--texture` is given.
    pub fn default_for(shape: Shape) -> Self {
        Self::Builtin(if shape == Shape::Road { Builtin::Road } else { Builtin::Checker })
    }

    /// Loads the picture. Under [`ColorSpace::Raw`] the stored numbers are left alone, whatever
    /// profile they have.
    pub fn load(&self, space: ColorSpace) -> Result<Picture> {
        match self {
            Self::Builtin(builtin) => images::from_bytes(builtin.png()),
            Self::File(path) => images::from_file(path, space),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Builtin(_) => None,
            Self::File(path) => Some(path),
        }
    }

    /// The name without its folders.
    pub fn short_name(&self) -> String {
        match self.path().and_then(Path::file_name) {
            Some(name) => name.to_string_lossy().into_owned(),
            None => self.to_string(),
        }
    }
}

impl fmt::Display for TextureSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Builtin(builtin) => f.write_str(&builtin.name()),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_wrap_as_in_gl() {
        let wrapped = |wrap: Wrap| (-4..7).map(|i| wrap.apply(i, 3)).collect::<Vec<_>>();
        assert_eq!(wrapped(Wrap::Repeat), [2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0]);
        assert_eq!(wrapped(Wrap::Clamp), [0, 0, 0, 0, 0, 1, 2, 2, 2, 2, 2]);
        assert_eq!(wrapped(Wrap::Mirror), [2, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0]);
    }

    #[test]
    fn the_checkerboard_is_the_assignments() {
        let checker = TextureSource::Builtin(Builtin::Checker).load(ColorSpace::Srgb).unwrap();
        assert_eq!(checker.size(), Size::new(640, 360));
        for (x, y, pixel) in checker.pixels.enumerate_pixels() {
            let grey = if (x / 32 + y / 32) % 2 == 0 { 255 } else { 0 };
            assert_eq!(pixel.0, [grey, grey, grey, 255]);
        }
    }
}
