//! Modes 1–8 in double precision, written from the formulas and sharing no code with the product.

use std::collections::BTreeMap;

use image::{RgbImage, RgbaImage};

type Pair = [f64; 2];
type Color = [f64; 3];
/// The weight of each texel, by its level, column and row.
pub type Weights = BTreeMap<[usize; 3], f64>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wrap {
    Repeat,
    Clamp,
    Mirror,
}

struct Level {
    size: [usize; 2],
    /// Bottom row first.
    texels: Vec<Color>,
}

pub struct Model {
    levels: Vec<Level>,
    srgb: bool,
    pub course: bool,
    pub wrap: Wrap,
}

fn sum_of(parts: impl IntoIterator<Item = (Weights, f64)>) -> Weights {
    let mut sum = Weights::new();
    for (weights, factor) in parts {
        for (texel, weight) in weights {
            *sum.entry(texel).or_default() += factor * weight;
        }
    }
    sum
}

fn blend(a: Weights, b: Weights, t: f64) -> Weights {
    sum_of([(a, 1.0 - t), (b, t)])
}

fn mean(weighted: impl Iterator<Item = (Color, f64)>) -> Color {
    let add = |(sum, total): (Color, f64), (color, weight): (Color, f64)| {
        (std::array::from_fn(|i| sum[i] + color[i] * weight), total + weight)
    };
    let (sum, total) = weighted.fold(([0.0; 3], 0.0), add);
    sum.map(|channel| channel / total)
}

impl Level {
    /// Each new texel is the mean of the area that it covers.
    fn halved(&self) -> Self {
        let size = self.size.map(|side| (side / 2).max(1));
        let overlap = |axis: usize, old: usize, new: usize| {
            let scale = self.size[axis] as f64 / size[axis] as f64;
            (((new + 1) as f64 * scale).min(old as f64 + 1.0)
                - (new as f64 * scale).max(old as f64))
            .max(0.0)
        };
        let texel = |at: usize| {
            let area = |old: usize| {
                overlap(0, old % self.size[0], at % size[0])
                    * overlap(1, old / self.size[0], at / size[0])
            };
            mean(self.texels.iter().enumerate().map(|(old, &color)| (color, area(old))))
        };
        Self { size, texels: (0..size[0] * size[1]).map(texel).collect() }
    }
}

impl Model {
    /// The image must be opaque.
    pub fn new(image: &RgbaImage, srgb: bool) -> Self {
        let decode = |stored: u8| match f64::from(stored) / 255.0 {
            x if !srgb => x,
            x if x <= 0.04045 => x / 12.92,
            x => ((x + 0.055) / 1.055).powf(2.4),
        };
        let texels = image.rows().rev().flatten().map(|p| [p[0], p[1], p[2]].map(decode)).collect();
        let mut levels =
            vec![Level { size: [image.width() as usize, image.height() as usize], texels }];
        while let Some(last) = levels.last().filter(|level| level.size != [1, 1]) {
            levels.push(last.halved());
        }
        Self { levels, srgb, course: false, wrap: Wrap::Repeat }
    }

    /// The pixel that these weights make.
    pub fn pixel(&self, weights: &Weights) -> [u8; 3] {
        let color = mean(weights.iter().map(|(&[n, i, j], &weight)| {
            let level = &self.levels[n];
            (level.texels[j * level.size[0] + i], weight)
        }));
        let encode = |x: f64| match x {
            x if !self.srgb => x,
            x if x <= 0.003_130_8 => x * 12.92,
            x => 1.055 * x.powf(1.0 / 2.4) - 0.055,
        };
        color.map(|x| (255.0 * encode(x)).round() as u8)
    }

    fn texel(&self, n: usize, index: Pair) -> Weights {
        let level = &self.levels[n];
        let [i, j] = [0, 1].map(|axis| {
            let index = index[axis] as i64;
            let side = level.size[axis] as i64;
            let is_flipped = self.wrap == Wrap::Mirror && index.div_euclid(side) % 2 != 0;
            match self.wrap {
                Wrap::Clamp => index.clamp(0, side - 1) as usize,
                _ if is_flipped => (side - 1 - index.rem_euclid(side)) as usize,
                _ => index.rem_euclid(side) as usize,
            }
        });
        Weights::from([([n, i, j], 1.0)])
    }

    fn in_texels(&self, uv: Pair, n: usize) -> Pair {
        [0, 1].map(|axis| uv[axis] * self.levels[n].size[axis] as f64)
    }

    fn bilinear(&self, uv: Pair, n: usize) -> Weights {
        let [x, y] = self.in_texels(uv, n).map(|p| if self.course { p } else { p - 0.5 });
        let i = x.floor();
        let j = y.floor();
        let row = |j| blend(self.texel(n, [i, j]), self.texel(n, [i + 1.0, j]), x - i);
        blend(row(j), row(j + 1.0), y - j)
    }

    fn trilinear(&self, uv: Pair, lambda: f64) -> Weights {
        blend(
            self.bilinear(uv, lambda as usize),
            self.bilinear(uv, lambda.ceil() as usize),
            lambda.fract(),
        )
    }

    /// `None` where nearest is within rounding of a tie.
    pub fn weights(&self, mode: u32, uv: Pair, dx: Pair, dy: Pair) -> Option<Weights> {
        let [width, height] = self.levels[0].size.map(|side| side as f64);
        let length = |d: Pair| match self.course {
            true => d[0].hypot(d[1]) * width.max(height),
            false => (d[0] * width).hypot(d[1] * height),
        };
        let px = length(dx);
        let py = length(dy);
        let level = |p: f64| p.log2().clamp(0.0, (self.levels.len() - 1) as f64);
        let lambda = level(px.max(py));
        Some(match mode {
            1 => {
                let position = self.in_texels(uv, 0).map(|p| if self.course { p + 0.5 } else { p });
                position.iter().all(|p| (p - p.round()).abs() > 2e-3).then_some(())?;
                self.texel(0, position.map(f64::floor))
            }
            2 => self.bilinear(uv, 0),
            3 if self.course => self.bilinear(uv, lambda.ceil() as usize),
            3 => self.bilinear(uv, ((lambda + 0.5).ceil() - 1.0) as usize),
            4 => self.trilinear(uv, lambda),
            _ => {
                let ratio = if px == py { 1.0 } else { px.max(py) / px.min(py) };
                let n = (ratio - 1e-9).ceil().min(f64::from(1 << (mode - 4)));
                let side = if px > py { dx } else { dy };
                let probe = |i: f64| {
                    let t = match self.course {
                        true if n == 1.0 => 0.0,
                        true => (i - 1.0) / (n - 1.0) - 0.5,
                        false => i / (n + 1.0) - 0.5,
                    };
                    self.trilinear(
                        [uv[0] + t * side[0], uv[1] + t * side[1]],
                        level(px.max(py) / n),
                    )
                };
                sum_of((1..=n as u32).map(|i| (probe(f64::from(i)), 1.0 / n)))
            }
        })
    }

    /// The largest difference between the model and a frame of the `flat` scene.
    pub fn worst_error(&self, frame: &RgbImage, mode: u32, [a, b, c, d, e, f]: [f64; 6]) -> u8 {
        let width = f64::from(frame.width());
        let height = f64::from(frame.height());
        let error = |(x, y, drawn): (u32, u32, &image::Rgb<u8>)| {
            let x = (f64::from(x) + 0.5) / width;
            let y = 1.0 - (f64::from(y) + 0.5) / height;
            let uv = [a * x + b * y + c, d * x + e * y + f];
            let weights =
                self.weights(mode, uv, [a / width, d / width], [b / height, e / height])?;
            self.pixel(&weights).iter().zip(drawn.0).map(|(a, b)| a.abs_diff(b)).max()
        };
        frame.enumerate_pixels().filter_map(error).max().unwrap()
    }

    /// The weighted mean of trilinear probes at one level.
    pub fn mean_of_probes(&self, probes: &[(Pair, f64)], lambda: f64) -> [u8; 3] {
        self.pixel(&sum_of(probes.iter().map(|&(uv, weight)| (self.trilinear(uv, lambda), weight))))
    }
}
