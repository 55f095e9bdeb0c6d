//! Where the reference samples a pixel.

use std::ops::Range;

use crate::host::gl::Program;
use crate::host::settings::{PixelFilter, Settings};

/// Passes start small, for a quick first picture, and grow to the array in `reference.glsl`.
pub const FIRST_PASS: u32 = 16;
const LARGEST_PASS: u32 = 64;

/// The most samples that a pixel gets.
pub fn total(settings: &Settings) -> u32 {
    settings.sample_count().next_multiple_of(FIRST_PASS)
}

/// The samples that follow the first `done`. Every power of two is the end of a pass.
pub fn next_pass(settings: &Settings, done: u32) -> Range<u32> {
    done..(done + done.clamp(FIRST_PASS, LARGEST_PASS)).min(total(settings))
}

/// Gives the reference's program the samples of one pass, and returns their weight.
pub fn upload(program: &Program, settings: &Settings, pass: Range<u32>) -> f32 {
    let samples = samples(settings.pixel_filter, pass.clone());
    program
        .set("samples", samples.as_slice())
        .set("samplesBefore", pass.start as i32)
        .set("samplesNow", samples.len() as i32)
        .set("samplesLeast", least(settings) as i32)
        .set("samplesMost", total(settings) as i32);
    samples.iter().map(|[.., weight]| weight).sum()
}

/// The samples of a pixel that covers one texel or less.
fn least(settings: &Settings) -> u32 {
    match (settings.samples, settings.pixel_filter) {
        (Some(_), _) => total(settings),
        (None, PixelFilter::Box) => 32,
        (None, PixelFilter::Gaussian) => 256,
    }
}

/// Each sample's x and y in pixels from the pixel's centre, and its weight.
fn samples(filter: PixelFilter, indices: Range<u32>) -> Vec<[f32; 3]> {
    let mut samples = Vec::new();
    for index in indices {
        let [(x, x_weight), (y, y_weight)] =
            sobol(index).map(|share| along_one_axis(filter, share));
        samples.push([x, y, x_weight * y_weight].map(|value| value as f32));
    }
    samples
}

/// The offset and the weight for a number that is spread evenly from 0 to 1.
fn along_one_axis(filter: PixelFilter, share: f64) -> (f64, f64) {
    const SIGMA: f64 = 0.5;
    const CUT: f64 = 1.5;
    // Samples crowd toward the middle, but less than the Gaussian does: sRGB magnifies faint light
    // on black, so the tails need more than their share.
    const CROWDING: f64 = 0.45;
    match filter {
        PixelFilter::Box => (share - 0.5, 1.0),
        PixelFilter::Gaussian => {
            let t = 2.0 * share - 1.0;
            let x = CUT * t * (1.0 - CROWDING + CROWDING * t * t);
            let room = 1.0 - CROWDING + 3.0 * CROWDING * t * t;
            (x, room * (-0.5 * (x / SIGMA).powi(2)).exp())
        }
    }
}

/// Point `index` of the two-dimensional Sobol sequence, Owen-scrambled. The first 2^k points
/// leave no 2^-k part of the square empty, so the picture is evenly sampled at every stage.
fn sobol(index: u32) -> [f64; 2] {
    let mut y = 0;
    let mut column = 1 << 31;
    for bit in 0..u32::BITS {
        y ^= column * (index >> bit & 1);
        column ^= column >> 1;
    }
    [scramble(index.reverse_bits(), 1), scramble(y, 2)].map(|x| f64::from(x) / 2f64.powi(32))
}

/// Flips each bit, or not, by a hash of the bits above it.
fn scramble(x: u32, seed: u64) -> u32 {
    (0..u32::BITS).fold(x, |scrambled, bit| {
        let above = (u64::from(x) | seed << 32) >> (bit + 1);
        let mixed = (0..3).fold(above, |h, _| (h ^ h >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        scrambled ^ ((mixed >> 63) as u32) << bit
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cell_of_a_grid_gets_one_sample() {
        for (columns, rows) in [(16.0, 16.0), (256.0, 1.0), (4.0, 64.0)] {
            let cell = |[x, y]: [f64; 2]| ((x * columns) as u32, (y * rows) as u32);
            let cells: std::collections::HashSet<_> = (0..256).map(sobol).map(cell).collect();
            assert_eq!(cells.len(), 256);
        }
    }

    /// A normal distribution cut at three deviations keeps 0.9733 of its variance.
    #[test]
    fn the_samples_have_the_filters_variance() {
        for (filter, variance) in
            [(PixelFilter::Box, 1.0 / 12.0), (PixelFilter::Gaussian, 0.25 * 0.9733)]
        {
            let all = samples(filter, 0..1024);
            let sum =
                |f: fn(f32) -> f32| all.iter().map(|&[x, y, w]| w * (f(x) + f(y))).sum::<f32>();
            let mean = |f| sum(f) / sum(|_| 1.0);
            assert!(mean(|x| x).abs() < 1e-3);
            assert!((mean(|x| x * x) - variance).abs() < 1e-3);
        }
    }
}
