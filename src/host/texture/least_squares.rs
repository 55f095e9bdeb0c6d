//! Shrinks an image to the one whose bilinear surface is closest to its own, in least squares.
//!
//! A bilinear surface is a sum of tents, one for each texel. The closest one leaves an error that
//! is orthogonal to each of its tents. On one axis that says, for new texels c,
//!
//! ```text
//! (c[i-1] + 4 c[i] + c[i+1]) / 6 = the old surface's mean under tent i
//! ```
//!
//! since the product of a tent with itself integrates to 4/6, and with its neighbour to 1/6.

use super::Wrap;
use super::resample::{self, Color, Plane, Rows, Tap};
use crate::images::Size;

/// √3 − 2 is the root of 1 + 4z + z² inside the unit circle.
const POLE: f32 = -0.267_949_2;
/// After this many texels, a power of [`POLE`] is below a float's precision.
const REACH: usize = 13;

/// The values overshoot at hard edges, and must be kept so.
pub fn shrink(source: &impl Rows, size: Size, wrap: Wrap) -> Plane {
    let columns = means_under_tents(source.size().width, size.width, wrap);
    let rows = means_under_tents(source.size().height, size.height, wrap);
    let mut plane = resample::weighted_sums(source, &columns, &rows);

    let width = size.width as usize;
    for row in plane.colors.chunks_mut(width) {
        solve(row, wrap);
    }
    for x in 0..width {
        let mut column: Vec<Color> = plane.colors[x..].iter().step_by(width).copied().collect();
        solve(&mut column, wrap);
        for (y, color) in column.into_iter().enumerate() {
            plane.colors[y * width + x] = color;
        }
    }
    plane
}

/// The right-hand sides: for each of `to` new texels, the share that each old texel has in its mean.
fn means_under_tents(from: u32, to: u32, wrap: Wrap) -> Vec<Vec<Tap>> {
    let scale = f64::from(from) / f64::from(to);
    let mut all = Vec::new();
    for new in 0..to {
        let centre = (f64::from(new) + 0.5) * scale - 0.5;
        let reached = (centre - scale).floor() as i64..=(centre + scale).ceil() as i64;
        let taps = reached.map(|old| Tap {
            index: wrap.apply(old, from),
            weight: overlap(old as f64 - centre, scale) as f32,
        });
        all.push(taps.collect());
    }
    // Under clamp an edge texel fills all the plane beyond it, so any change in it would cost without end.
    if wrap == Wrap::Clamp {
        let last = from as usize - 1;
        if to == 1 {
            return vec![vec![Tap { index: 0, weight: 0.5 }, Tap { index: last, weight: 0.5 }]];
        }
        all[0] = vec![Tap { index: 0, weight: 1.0 }];
        all[to as usize - 1] = vec![Tap { index: last, weight: 1.0 }];
    }
    all
}

/// The mean of an old texel's tent under a new tent, which is `scale` times as wide and `distance` away.
/// Averaging under a tent is integrating twice and taking a second difference, and a tent is itself a
/// second difference of ramps.
fn overlap(distance: f64, scale: f64) -> f64 {
    let ramp_integrated_twice = |x: f64| x.max(0.0).powi(3) / 6.0;
    let tent_integrated_twice = |x| second_difference(ramp_integrated_twice, x, 1.0);
    second_difference(tent_integrated_twice, distance, scale) / (scale * scale)
}

fn second_difference(f: impl Fn(f64) -> f64, x: f64, step: f64) -> f64 {
    f(x - step) - 2.0 * f(x) + f(x + step)
}

/// Turns the right-hand sides of one line into its texels.
///
/// The left-hand side factors into (1 − z·previous)(1 − z·next) / (1 − z)², and one sweep in each
/// direction undoes it. Beginning beyond the ends makes the solution repeat or mirror as the texture does.
fn solve(line: &mut [Color], wrap: Wrap) {
    let count = line.len();
    let beyond = |index: i64| line[wrap.apply(index, count as u32)];
    let mut swept: Vec<Color> = (-(REACH as i64)..0).map(beyond).collect();
    swept.extend_from_slice(line);
    swept.extend((count..count + REACH).map(|index| beyond(index as i64)));
    sweep(swept.iter_mut());
    sweep(swept.iter_mut().rev());

    let ends = [line[0], line[count - 1]];
    line.copy_from_slice(&swept[REACH..REACH + count]);
    if wrap == Wrap::Clamp && count > 1 {
        pin_ends(line, ends);
    }
}

fn sweep<'a>(colors: impl Iterator<Item = &'a mut Color>) {
    let mut previous = [0.0; 4];
    for color in colors {
        for channel in 0..4 {
            color[channel] = (1.0 - POLE) * color[channel] + POLE * previous[channel];
        }
        previous = *color;
    }
}

/// Gives a solution these first and last texels. Adding powers of z from either end leaves the
/// equations between them as they are.
fn pin_ends(line: &mut [Color], ends: [Color; 2]) {
    let last = line.len() - 1;
    let at_the_far_end = POLE.powi(last as i32);
    for channel in 0..4 {
        let lacking = [ends[0][channel] - line[0][channel], ends[1][channel] - line[last][channel]];
        for (end, other) in [(0, 1), (1, 0)] {
            let mut added =
                (lacking[end] - at_the_far_end * lacking[other]) / (1.0 - at_the_far_end.powi(2));
            for step in 0..=last.min(REACH) {
                line[if end == 0 { step } else { last - step }][channel] += added;
                added *= POLE;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use image::{Rgba, RgbaImage};

    use super::*;
    use crate::host::texture::resample::Stored;
    use crate::images::ColorSpace;

    /// The bilinear surface of the red channel of an image that is one texel high or wide.
    fn surface(image: &impl Rows, wrap: Wrap) -> impl Fn(f64) -> f64 {
        let texels: Vec<f64> = (0..image.size().height as usize)
            .flat_map(|y| image.row(y))
            .map(|color| f64::from(color[0]))
            .collect();
        move |u| {
            let position = u * texels.len() as f64 - 0.5;
            let [left, right] = [0, 1].map(|step| {
                texels[wrap.apply(position.floor() as i64 + step, texels.len() as u32)]
            });
            left + (right - left) * (position - position.floor())
        }
    }

    /// An error that is orthogonal to every tent is what defines the closest surface.
    #[test]
    fn the_error_is_orthogonal_to_every_tent() {
        const STEPS: i32 = 600;
        let mut random = fastrand::Rng::with_seed(1);
        for wrap in [Wrap::Repeat, Wrap::Mirror, Wrap::Clamp] {
            for (width, height) in [(2, 1), (3, 1), (5, 1), (8, 1), (1, 7), (1, 12), (61, 1)] {
                let image =
                    RgbaImage::from_fn(width, height, |_, _| Rgba([random.u8(..), 0, 0, 255]));
                let source = Stored::new(&image, ColorSpace::Raw);
                let shrunk = shrink(&source, source.size().level(1), wrap);
                let old = surface(&source, wrap);
                let new = surface(&shrunk, wrap);
                let count = shrunk.size().longer_side();
                let free = if wrap == Wrap::Clamp { 1..count - 1 } else { 0..count };
                for texel in free {
                    let mut product = 0.0;
                    for offset in
                        (-STEPS..STEPS).map(|step| (f64::from(step) + 0.5) / f64::from(STEPS))
                    {
                        let u = (f64::from(texel) + 0.5 + offset) / f64::from(count);
                        product += (new(u) - old(u)) * (1.0 - offset.abs()) / f64::from(STEPS);
                    }
                    assert!(
                        product.abs() < 1e-5,
                        "{wrap:?} {width}x{height}: {product} at {texel}"
                    );
                }
                if wrap == Wrap::Clamp && count > 1 {
                    assert!([-1.0, 2.0].iter().all(|&u| (new(u) - old(u)).abs() < 1e-5));
                }
            }
        }
    }
}
