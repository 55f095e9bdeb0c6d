//! The rip-map: the image halved i times in u and j times in v, for every i and j, in one atlas.

use anyhow::{Result, ensure};
use image::RgbaImage;

use super::mip::MipRecipe;
use super::resample::{Rows, Stored};
use super::{Level, Texel};
use crate::images::Size;

/// The largest atlas built, about 1 GiB.
const MAX_ATLAS_TEXELS: usize = 1 << 27;

/// Where level `n` of an axis starts in the atlas. `glsl/filters/ripmap.glsl` does the same sum.
fn start(side: u32, n: u32) -> u32 {
    2 * (side - (side >> n))
}

pub fn atlas_size(image: Size) -> Size {
    Size::new(2 * image.width - 1, 2 * image.height - 1)
}

/// Refuses an image whose atlas is too large for the driver or for memory.
pub fn ensure_fits(image: Size, max_texture_side: u32) -> Result<()> {
    let atlas = atlas_size(image);
    ensure!(
        atlas.longer_side() <= max_texture_side && atlas.area() <= MAX_ATLAS_TEXELS,
        "the rip-map of a {image} texture does not fit: it needs a {atlas} atlas ({} MiB), and \
         the limits are {max_texture_side} texels a side and {} MiB; use a smaller image or \
         another mode",
        (atlas.area() * size_of::<Texel>()) >> 20,
        (MAX_ATLAS_TEXELS * size_of::<Texel>()) >> 20,
    );
    Ok(())
}

/// The levels (i, j) that the atlas texel (x, y) belongs to.
pub fn levels_at(image: Size, x: u32, y: u32) -> (u32, u32) {
    let level = |side: u32, at| (1..=side.ilog2()).take_while(|&n| start(side, n) <= at).count();
    (level(image.width, x) as u32, level(image.height, y) as u32)
}

pub fn atlas(image: &RgbaImage, recipe: MipRecipe) -> Level {
    let base = Stored::new(image, recipe.color_space);
    let Size { width, height } = base.size();
    let size = atlas_size(base.size());
    let mut atlas = Level { size, texels: vec![[0; 4]; size.area()] };
    add_column(&mut atlas, base.size(), &base, recipe);
    let narrower = (1..=width.ilog2()).map(|i| Size::new(width >> i, height));
    recipe.cascade(&base, narrower, |plane| add_column(&mut atlas, base.size(), plane, recipe));
    atlas
}

/// Adds `tallest` and all its halvings in v.
fn add_column(atlas: &mut Level, image: Size, tallest: &impl Rows, recipe: MipRecipe) {
    paste(atlas, image, &tallest.to_level());
    let width = tallest.size().width;
    let lower = (1..=image.height.ilog2()).map(|j| Size::new(width, image.height >> j));
    recipe.cascade(tallest, lower, |plane| paste(atlas, image, &plane.to_level()));
}

fn paste(atlas: &mut Level, image: Size, level: &Level) {
    let Size { width, height } = level.size;
    let x = 2 * (image.width - width);
    let y = 2 * (image.height - height);
    for (y, row) in (y as usize..).zip(level.texels.chunks(width as usize)) {
        let at = y * atlas.size.width as usize + x as usize;
        atlas.texels[at..at + row.len()].copy_from_slice(row);
    }
}

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;
    use crate::host::texture::Wrap;

    #[test]
    fn each_axis_is_halved_by_itself() {
        // Columns alternate, so halving v keeps the stripes and halving u turns them grey.
        let stripes = RgbaImage::from_fn(4, 4, |x, _| Rgba([255 * (x % 2) as u8, 0, 0, 255]));
        let atlas = atlas(&stripes, MipRecipe::default());
        assert_eq!(atlas.size, Size::new(7, 7));
        for y in 0..7 {
            for (x, expected) in (0..).zip([0.0, 1.0, 0.0, 1.0, 0.5, 0.5, 0.5]) {
                assert!((atlas.texel(x, y, Wrap::Clamp)[0] - expected).abs() < 1e-4);
            }
        }
    }

    #[test]
    fn levels_of_any_side_never_overlap() {
        for side in 1..300u32 {
            for n in 0..side.ilog2() {
                assert!(start(side, n) + (side >> n) <= start(side, n + 1));
            }
            assert_eq!(start(side, side.ilog2()) + 1, atlas_size(Size::new(side, 1)).width);
        }
    }

    #[test]
    fn an_atlas_past_either_limit_is_refused() {
        assert!(ensure_fits(Size::new(4096, 4096), 16384).is_ok());
        assert!(ensure_fits(Size::new(9000, 4), 16384).is_err());
        assert!(ensure_fits(Size::new(8192, 8192), 16384).is_err());
    }
}
