//! What loading an image gives.

use image::RgbaImage;

use super::size::Size;
use crate::support::language::Text;

/// A decoded image: upright, 8-bit, straight alpha.
pub struct Picture {
    pub pixels: RgbaImage,
    /// What the user should know about how the file was read.
    pub warnings: Vec<Text>,
    /// Whether the file says that its numbers are not sRGB, so that they depend on `--color-space`.
    pub has_profile: bool,
}

impl Picture {
    pub fn size(&self) -> Size {
        self.pixels.dimensions().into()
    }

    pub fn is_opaque(&self) -> bool {
        self.pixels.as_chunks().0.iter().all(|&[.., alpha]: &[u8; 4]| alpha == 255)
    }
}
