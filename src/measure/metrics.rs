//! PSNR, SSIM and shimmer of 8-bit sRGB frames, over a chosen set of pixels.

use image::RgbImage;

use crate::host::settings::PixelFilter;
use crate::images::Size;

/// What identical frames score, since JSON has no infinity.
const MAX_PSNR: f64 = 100.0;

/// The pixels that count, top row first.
pub struct Mask(Vec<bool>);

impl Mask {
    /// The pixels whose whole filter support is on the surface. `corners` is the grid of
    /// `Renderer::corner_coverage`, in which pixel (x, y) has the corners x+1..=x+2, y+1..=y+2.
    pub fn supported(corners: &[bool], frame: Size, filter: PixelFilter) -> Self {
        let width = frame.width as usize;
        let height = frame.height as usize;
        let support = match filter {
            PixelFilter::Box => 1..3,
            PixelFilter::Gaussian => 0..4,
        };
        let is_inside = |pixel: usize| {
            let row = |dy| &corners[(pixel / width + dy) * (width + 3) + pixel % width..];
            support.clone().all(|dy| row(dy)[support.clone()].iter().all(|&covered| covered))
        };
        Self((0..width * height).map(is_inside).collect())
    }

    pub fn count(&self) -> usize {
        self.0.iter().filter(|&&counts| counts).count()
    }

    /// The mean square of `value(i)` over the channels i of the pixels that count.
    fn mean_square(&self, value: impl Fn(usize) -> i32) -> f64 {
        let pixels = (0..self.0.len()).filter(|&pixel| self.0[pixel]);
        let squares = |pixel| (0..3).map(|channel| value(3 * pixel + channel).pow(2)).sum::<i32>();
        let sum: i64 = pixels.map(|pixel| i64::from(squares(pixel))).sum();
        sum as f64 / (self.count() * 3) as f64
    }
}

fn error<'a>(frame: &'a RgbImage, truth: &'a RgbImage) -> impl Fn(usize) -> i32 + 'a {
    |channel| i32::from(frame.as_raw()[channel]) - i32::from(truth.as_raw()[channel])
}

pub fn psnr(frame: &RgbImage, truth: &RgbImage, mask: &Mask) -> f64 {
    (10.0 * (255.0 * 255.0 / mask.mean_square(error(frame, truth))).log10()).min(MAX_PSNR)
}

/// The root mean square change of the error from one frame to the next, in 8-bit steps. Steady
/// blur scores little; an error that crawls scores much.
pub fn shimmer(frames: &[RgbImage], truths: &[RgbImage], mask: &Mask) -> f64 {
    let errors: Vec<_> =
        frames.iter().zip(truths).map(|(frame, truth)| error(frame, truth)).collect();
    let changes = errors.windows(2).map(|pair| mask.mean_square(|i| pair[1](i) - pair[0](i)));
    (changes.sum::<f64>() / (errors.len() - 1) as f64).sqrt()
}

/// The moments of two images x and y: x, y, x², y² and xy.
type Moments = [f64; 5];

const RADIUS: usize = 5;

fn weighted(window: &[f64; 2 * RADIUS + 1], at: impl Fn(usize) -> Moments) -> Moments {
    let mut sum = [0.0; 5];
    for (i, weight) in window.iter().enumerate() {
        let moments = at(i);
        for k in 0..5 {
            sum[k] += weight * moments[k];
        }
    }
    sum
}

fn luma(&image::Rgb([r, g, b]): &image::Rgb<u8>) -> f64 {
    0.299 * f64::from(r) + 0.587 * f64::from(g) + 0.114 * f64::from(b)
}

/// Wang, Bovik, Sheikh and Simoncelli (2004) on luma: an 11×11 Gaussian window of deviation 1.5,
/// K1 = 0.01, K2 = 0.03. `None` if no window fits in the frame with its centre in the mask.
pub fn ssim(frame: &RgbImage, truth: &RgbImage, mask: &Mask) -> Option<f64> {
    const C1: f64 = (0.01 * 255.0) * (0.01 * 255.0);
    const C2: f64 = (0.03 * 255.0) * (0.03 * 255.0);
    let bell =
        std::array::from_fn(|i| (-(i as f64 - RADIUS as f64).powi(2) / (2.0 * 1.5 * 1.5)).exp());
    let window = bell.map(|weight| weight / bell.iter().sum::<f64>());

    // The weighted means are taken along each row first, then down the columns.

    let mut rows = std::collections::VecDeque::new();
    let mut sum = 0.0;
    let mut count = 0u32;
    for (y, (ours, theirs)) in frame.rows().zip(truth.rows()).enumerate() {
        let pairs = ours.map(luma).zip(theirs.map(luma));
        let row: Vec<Moments> = pairs.map(|(x, y)| [x, y, x * x, y * y, x * y]).collect();
        rows.push_back(
            row.windows(window.len()).map(|run| weighted(&window, |i| run[i])).collect::<Vec<_>>(),
        );
        if rows.len() < window.len() {
            continue;
        }
        let counts = &mask.0[(y - RADIUS) * row.len()..];
        for x in (0..rows[0].len()).filter(|x| counts[x + RADIUS]) {
            let [mx, my, xx, yy, xy] = weighted(&window, |i| rows[i][x]);
            let variances = xx - mx * mx + yy - my * my;
            let covariance = xy - mx * my;
            sum += (2.0 * mx * my + C1) * (2.0 * covariance + C2)
                / ((mx * mx + my * my + C1) * (variances + C2));
            count += 1;
        }
        rows.pop_front();
    }
    if count == 0 {
        return None;
    }
    Some(sum / f64::from(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grey(value: impl Fn(u32) -> u32) -> RgbImage {
        RgbImage::from_fn(32, 16, |x, _| [value(x) as u8; 3].into())
    }

    fn everything() -> Mask {
        Mask(vec![true; 32 * 16])
    }

    #[test]
    fn an_error_of_one_step_is_48_13_db() {
        let a = grey(|_| 100);
        let b = grey(|_| 101);
        assert!((psnr(&a, &b, &everything()) - 20.0 * 255f64.log10()).abs() < 1e-9);
        assert_eq!(psnr(&a, &a, &everything()), MAX_PSNR);
    }

    #[test]
    fn only_a_changing_error_shimmers() {
        let truths = [grey(|_| 100), grey(|_| 110), grey(|_| 120)];
        let steady = [grey(|_| 105), grey(|_| 115), grey(|_| 125)];
        let flickering = [grey(|_| 103), grey(|_| 107), grey(|_| 123)];
        assert_eq!(shimmer(&steady, &truths, &everything()), 0.0);
        assert_eq!(shimmer(&flickering, &truths, &everything()), 6.0);
    }

    /// Flat images have no variance, which leaves (2ab + C1) / (a² + b² + C1).
    #[test]
    fn ssim_of_flat_images_is_the_luminance_term() {
        let measured = ssim(&grey(|_| 10), &grey(|_| 30), &everything()).unwrap();
        assert!((measured - (600.0 + 6.5025) / (1000.0 + 6.5025)).abs() < 1e-9);
    }

    /// Stripes of ±20 against their negative: equal means, variances 400, covariance -400.
    #[test]
    fn ssim_of_opposite_stripes_is_the_structure_term() {
        let a = grey(|x| 108 + 40 * (x % 2));
        let b = grey(|x| 148 - 40 * (x % 2));
        let measured = ssim(&a, &b, &everything()).unwrap();
        assert!((measured - (-800.0 + 58.5225) / (800.0 + 58.5225)).abs() < 1e-6);
    }

    /// A ramp of slope s has variance s² times the window's, which is 2.2435 once cut to 11 taps.
    #[test]
    fn ssim_uses_the_papers_window() {
        let mut centre_only = vec![false; 32 * 16];
        centre_only[8 * 32 + 16] = true;
        let measured = ssim(&grey(|x| 6 * x), &grey(|_| 96), &Mask(centre_only)).unwrap();
        assert!((measured - 58.5225 / (36.0 * 2.2435 + 58.5225)).abs() < 1e-4);
    }

    #[test]
    fn one_bare_corner_spoils_four_boxes_and_sixteen_gaussians() {
        let mut corners = vec![true; 11 * 11];
        corners[5 * 11 + 5] = false;
        let count = |filter| Mask::supported(&corners, Size::new(8, 8), filter).count();
        assert_eq!((count(PixelFilter::Box), count(PixelFilter::Gaussian)), (60, 48));
    }
}
