//! Shrinks an image with a separable filter, in floating point.

use std::f64::consts::PI;
use std::ops::Range;
use std::thread;

use clap::ValueEnum;
use image::RgbaImage;

use super::color::{ColorDecoder, quantise};
use super::{Level, Wrap};
use crate::images::{ColorSpace, Size};

/// A mip filter makes each level from the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum MipFilter {
    /// The mean of the area that the new texel covers
    #[default]
    Box,
    /// A windowed sinc with three lobes: sharper, with slight ringing
    Lanczos,
}

/// Premultiplied red, green, blue and alpha, with 1 as full scale.
pub type Color = [f32; 4];

/// An image that can be read as rows of colours, top row first.
pub trait Rows: Sync {
    fn size(&self) -> Size;
    fn row(&self, y: usize) -> impl Iterator<Item = Color>;

    /// Converts some rows for GL, which counts them from the bottom, into `texels`.
    fn convert_rows<T>(
        &self,
        rows: Range<u32>,
        convert: &impl Fn(Color) -> T,
        texels: &mut Vec<T>,
    ) {
        texels.clear();
        for y in rows {
            texels.extend(self.row((self.size().height - 1 - y) as usize).map(convert));
        }
    }

    fn to_level(&self) -> Level {
        let size = self.size();
        let mut texels = Vec::with_capacity(size.area());
        self.convert_rows(0..size.height, &quantise, &mut texels);
        Level { size, texels }
    }
}

/// The source image. It is decoded as it is read, so level 0 never exists in floating point.
pub struct Stored<'a> {
    image: &'a RgbaImage,
    decoder: ColorDecoder,
}

impl<'a> Stored<'a> {
    pub fn new(image: &'a RgbaImage, space: ColorSpace) -> Self {
        let decoder = ColorDecoder::new(space);
        Self { image, decoder }
    }
}

impl Rows for Stored<'_> {
    fn size(&self) -> Size {
        self.image.dimensions().into()
    }

    fn row(&self, y: usize) -> impl Iterator<Item = Color> {
        let width = self.image.width() as usize;
        let (pixels, _) = self.image.as_raw().as_chunks::<4>();
        let row = &pixels[y * width..][..width];
        row.iter().map(|&pixel| self.decoder.premultiplied(pixel))
    }
}

/// A level that has not been rounded.
pub struct Plane {
    size: Size,
    pub colors: Vec<Color>,
}

impl Rows for Plane {
    fn size(&self) -> Size {
        self.size
    }

    fn row(&self, y: usize) -> impl Iterator<Item = Color> {
        let width = self.size.width as usize;
        self.colors[y * width..][..width].iter().copied()
    }
}

/// One old texel's share in a new one.
pub struct Tap {
    pub index: usize,
    pub weight: f32,
}

/// For each of `to` new texels on one axis, the old texels that it averages.
fn taps(from: u32, to: u32, filter: MipFilter, wrap: Wrap) -> Vec<Vec<Tap>> {
    let scale = f64::from(from) / f64::from(to);
    let filter = if from == to { MipFilter::Box } else { filter };
    (0..to)
        .map(|new| taps_around((f64::from(new) + 0.5) * scale, scale, from, filter, wrap))
        .collect()
}

/// The taps of one new texel, which is `scale` old ones wide. There are `from` old ones.
fn taps_around(centre: f64, scale: f64, from: u32, filter: MipFilter, wrap: Wrap) -> Vec<Tap> {
    let radius = match filter {
        MipFilter::Box => 0.5 * scale,
        MipFilter::Lanczos => 3.0 * scale,
    };
    let start = centre - radius;
    let end = centre + radius;
    let indices = start.floor() as i64..end.ceil() as i64;
    let mut weights = Vec::new();
    for old in indices.clone().map(|index| index as f64) {
        weights.push(match filter {
            MipFilter::Box => end.min(old + 1.0) - start.max(old),
            MipFilter::Lanczos => lanczos3((old + 0.5 - centre) / scale),
        });
    }
    let total: f64 = weights.iter().sum();
    indices
        .zip(weights)
        .map(|(index, weight)| Tap {
            index: wrap.apply(index, from),
            weight: (weight / total) as f32,
        })
        .collect()
}

fn lanczos3(x: f64) -> f64 {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    if x.abs() < 3.0 { sinc(x) * sinc(x / 3.0) } else { 0.0 }
}

#[inline]
fn add_weighted(sum: Color, color: Color, weight: f32) -> Color {
    let add = |channel: usize| sum[channel] + weight * color[channel];
    [add(0), add(1), add(2), add(3)]
}

/// `wrap` says what Lanczos finds beyond the edges; the box never looks there.
pub fn shrink(source: &impl Rows, size: Size, filter: MipFilter, wrap: Wrap) -> Plane {
    let from = source.size();
    let columns = taps(from.width, size.width, filter, wrap);
    let rows = taps(from.height, size.height, filter, wrap);
    weighted_sums(source, &columns, &rows)
}

/// The image with a column for each of `columns` and a row for each of `rows`.
pub fn weighted_sums(source: &impl Rows, columns: &[Vec<Tap>], rows: &[Vec<Tap>]) -> Plane {
    let size = Size::new(columns.len() as u32, rows.len() as u32);
    // One band of rows for each core, unless the level is too small to repay a thread.
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let band_rows = rows.len().div_ceil(cores).max((1 << 16) / columns.len());
    let mut colors = vec![[0.0; 4]; size.area()];
    thread::scope(|scope| {
        let mut bands = rows.chunks(band_rows).zip(colors.chunks_mut(band_rows * columns.len()));
        let own = bands.next();
        for (rows, band) in bands {
            scope.spawn(|| fill_band(band, source, columns, rows));
        }
        if let Some((rows, band)) = own {
            fill_band(band, source, columns, rows);
        }
    });
    Plane { size, colors }
}

fn fill_band(band: &mut [Color], source: &impl Rows, columns: &[Vec<Tap>], rows: &[Vec<Tap>]) {
    let mut line = vec![[0.0; 4]; source.size().width as usize];
    for (taps, row) in rows.iter().zip(band.chunks_mut(columns.len())) {
        // Blend the source rows into one line, then shrink that line.
        line.fill([0.0; 4]);
        for tap in taps {
            for (sum, color) in line.iter_mut().zip(source.row(tap.index)) {
                *sum = add_weighted(*sum, color, tap.weight);
            }
        }
        for (color, taps) in row.iter_mut().zip(columns) {
            *color = taps
                .iter()
                .fold([0.0; 4], |sum, tap| add_weighted(sum, line[tap.index], tap.weight));
        }
    }
}
