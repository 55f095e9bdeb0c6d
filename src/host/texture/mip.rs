//! The mip chain, built by hand: each level is the unrounded level before it, halved.

use image::RgbaImage;

use super::color::quantise;
pub use super::resample::MipFilter;
use super::resample::{Color, Plane, Rows, Stored, shrink};
use super::{Level, Wrap, least_squares};
use crate::images::{ColorSpace, Size};

/// Everything besides the image that decides what the levels hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MipRecipe {
    pub color_space: ColorSpace,
    pub filter: MipFilter,
    pub wrap: Wrap,
    /// Each level after this one is the least-squares fit to the one before it, whatever `filter` says.
    pub fitted_after: Option<u32>,
}

impl MipRecipe {
    /// Whether each texel is the plain mean of those under it.
    pub fn is_box(self) -> bool {
        self.filter == MipFilter::Box && self.fitted_after.is_none()
    }

    /// Shrinks `source` to each of `sizes` in turn, every step starting from the one before.
    pub(super) fn cascade(
        self,
        source: &impl Rows,
        sizes: impl Iterator<Item = Size>,
        mut visit: impl FnMut(&Plane),
    ) {
        let mut previous: Option<Plane> = None;
        for (level, size) in (0..).zip(sizes) {
            let plane = match &previous {
                Some(plane) => self.next(plane, level, size),
                None => self.next(source, level, size),
            };
            visit(&plane);
            previous = Some(plane);
        }
    }

    /// What follows `source`, which is this level of the chain.
    fn next(self, source: &impl Rows, level: u32, size: Size) -> Plane {
        if self.fitted_after.is_some_and(|last_plain| level >= last_plain) {
            least_squares::shrink(source, size, self.wrap)
        } else {
            shrink(source, size, self.filter, self.wrap)
        }
    }
}

/// Whole rows of one level, bottom row first.
pub struct Strip<'a, T> {
    pub level: u32,
    pub first_row: u32,
    pub width: u32,
    pub texels: &'a [T],
}

/// Every level down to 1×1, in strips for upload. Touching fresh memory costs more than the
/// arithmetic does, so the rounded levels pass through one small buffer and are never held whole.
pub fn stream<T>(
    image: &RgbaImage,
    recipe: MipRecipe,
    convert: impl Fn(Color) -> T,
    mut take: impl FnMut(Strip<T>),
) {
    let base = Stored::new(image, recipe.color_space);
    let mut level = 0;
    in_strips(level, &base, &convert, &mut take);
    recipe.cascade(&base, base.size().chain().skip(1), |plane| {
        level += 1;
        in_strips(level, plane, &convert, &mut take);
    });
}

fn in_strips<T>(
    level: u32,
    rows: &impl Rows,
    convert: &impl Fn(Color) -> T,
    take: &mut impl FnMut(Strip<T>),
) {
    const STRIP_TEXELS: u32 = 1 << 16;
    let Size { width, height } = rows.size();
    let step = STRIP_TEXELS.div_ceil(width);
    let mut texels = Vec::new();
    for first_row in (0..height).step_by(step as usize) {
        rows.convert_rows(first_row..height.min(first_row + step), convert, &mut texels);
        take(Strip { level, first_row, width, texels: &texels });
    }
}

/// Every level of the image, kept in memory.
pub fn chain(image: &RgbaImage, recipe: MipRecipe) -> Vec<Level> {
    let empty = |size: Size| Level { size, texels: Vec::with_capacity(size.area()) };
    let mut levels: Vec<_> = Size::from(image.dimensions()).chain().map(empty).collect();
    stream(image, recipe, quantise, |strip| {
        levels[strip.level as usize].texels.extend(strip.texels)
    });
    levels
}

/// Every level as an upright image with straight alpha.
pub fn images(image: &RgbaImage, recipe: MipRecipe) -> Vec<RgbaImage> {
    let base = Stored::new(image, recipe.color_space);
    let mut images = vec![image.clone()];
    recipe.cascade(&base, base.size().chain().skip(1), |plane| {
        let mut level = RgbaImage::new(plane.size().width, plane.size().height);
        for (y, row) in level.rows_mut().enumerate() {
            for (pixel, color) in row.zip(plane.row(y)) {
                pixel.0 = recipe.color_space.to_straight(color);
            }
        }
        images.push(level);
    });
    images
}

#[cfg(test)]
mod tests {
    use image::Rgba;
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    const WHITE: [u8; 4] = [255; 4];
    const BLACK: [u8; 4] = [0, 0, 0, 255];

    fn row(pixels: &[[u8; 4]]) -> RgbaImage {
        RgbaImage::from_fn(pixels.len() as u32, 1, |x, _| Rgba(pixels[x as usize]))
    }

    fn last_pixel(image: &RgbaImage, recipe: MipRecipe) -> [u8; 4] {
        images(image, recipe).last().unwrap().get_pixel(0, 0).0
    }

    fn mean(level: &Level, channel: usize) -> f64 {
        let sum: f64 = level.texels.iter().map(|t| f64::from(t[channel])).sum();
        sum / level.size.area() as f64 / 65535.0
    }

    #[test]
    fn runs_down_to_one_texel() {
        let levels = chain(&RgbaImage::new(8, 2), MipRecipe::default());
        let sizes: Vec<_> = levels.iter().map(|level| level.size.to_string()).collect();
        assert_eq!(sizes, ["8x2", "4x1", "2x1", "1x1"]);
    }

    #[test]
    fn stripes_average_in_the_chosen_space() {
        for (color_space, grey) in [(ColorSpace::Srgb, 188), (ColorSpace::Raw, 128)] {
            let recipe = MipRecipe { color_space, ..MipRecipe::default() };
            assert_eq!(last_pixel(&row(&[BLACK, WHITE]), recipe), [grey, grey, grey, 255]);
        }
    }

    #[test]
    fn transparent_black_does_not_darken_white() {
        let image = row(&[WHITE, [0; 4]]);
        assert_eq!(last_pixel(&image, MipRecipe::default()), [255, 255, 255, 128]);
    }

    #[test]
    fn each_of_five_texels_counts_for_a_fifth() {
        for white in 0..5 {
            let mut pixels = [BLACK; 5];
            pixels[white] = WHITE;
            let levels = chain(&row(&pixels), MipRecipe::default());
            assert!((mean(&levels[2], 0) - 0.2).abs() < 1e-4);
        }
    }

    /// The image is large enough to be cut into strips, and into bands for several threads.
    #[test]
    fn the_rows_of_a_large_image_keep_their_places() {
        let image = RgbaImage::from_fn(2048, 256, |_, y| Rgba([255 - y as u8, 0, 0, 255]));
        let levels =
            chain(&image, MipRecipe { color_space: ColorSpace::Raw, ..MipRecipe::default() });
        for y in 0..128 {
            let red = |n: usize| 255.0 * levels[n].texel(700, y, Wrap::Clamp)[0];
            assert!(
                (red(0) - y as f32).abs() < 0.01 && (red(1) - (2 * y) as f32 - 0.5).abs() < 0.01
            );
        }
    }

    #[test]
    fn the_bottom_row_is_uploaded_first() {
        let image = RgbaImage::from_fn(1, 2, |_, y| Rgba([WHITE, BLACK][y as usize]));
        let levels = chain(&image, MipRecipe::default());
        assert_eq!(levels[0].texels, [[0, 0, 0, 65535], [65535; 4]]);
    }

    /// The box passes cos(pi f) of a wave of f cycles a texel; an ideal filter keeps all of it
    /// below f = 1/4 and none above.
    #[test]
    fn lanczos_keeps_slow_waves_and_removes_fast_ones() {
        let gain = |period: f32, filter| {
            let wave = RgbaImage::from_fn(240, 1, |x, _| {
                let phase = (x as f32 - 0.5) / period * std::f32::consts::TAU;
                Rgba([(128.0 + 100.0 * phase.cos()).round() as u8, 0, 0, 255])
            });
            let recipe = MipRecipe { color_space: ColorSpace::Raw, filter, ..MipRecipe::default() };
            (f32::from(images(&wave, recipe)[1].get_pixel(0, 0)[0]) - 128.0) / 100.0
        };
        assert!((gain(8.0, MipFilter::Box) - 0.924).abs() < 0.02);
        assert!((gain(8.0, MipFilter::Lanczos) - 1.0).abs() < 0.03);
        assert!((gain(2.5, MipFilter::Box) - 0.309).abs() < 0.02);
        assert!(gain(2.5, MipFilter::Lanczos).abs() < 0.03);
    }

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn a_constant_image_stays_constant(
            (width, height) in (1..40u32, 1..40u32),
            color in (any::<u8>(), any::<u8>(), any::<u8>(), 1..=255u8),
            color_space in prop::sample::select(&[ColorSpace::Srgb, ColorSpace::Raw]),
            filter in prop::sample::select(&[MipFilter::Box, MipFilter::Lanczos]),
            wrap in prop::sample::select(&[Wrap::Repeat, Wrap::Clamp, Wrap::Mirror]),
            fitted_after in prop::option::of(0..3u32),
        ) {
            let color = Rgba(color.into());
            let image = RgbaImage::from_pixel(width, height, color);
            for level in images(&image, MipRecipe { color_space, filter, wrap, fitted_after }) {
                prop_assert!(level.pixels().all(|pixel| *pixel == color));
            }
        }

        #[test]
        fn the_box_chain_keeps_the_mean(
            (width, height) in (1..40u32, 1..40u32),
            bytes in prop::collection::vec(any::<u8>(), 40 * 40 * 4),
        ) {
            let bytes = bytes[..(width * height * 4) as usize].to_vec();
            let image = RgbaImage::from_raw(width, height, bytes).unwrap();
            let levels = chain(&image, MipRecipe::default());
            for level in &levels {
                for channel in 0..4 {
                    prop_assert!((mean(level, channel) - mean(&levels[0], channel)).abs() < 2e-5);
                }
            }
        }
    }
}
