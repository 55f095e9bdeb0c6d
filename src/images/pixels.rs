//! From a decoder's samples to the picture: range, colour, alpha and orientation.

use image::RgbaImage;

use super::color::ColorSpace;
use super::picture::Picture;
use super::profile::Profile;
use super::size::Size;
use crate::support::language::Text;
use crate::text;

/// An image's channel values, in the type that its decoder gave.
#[derive(PartialEq)]
pub enum Samples {
    Bytes(Vec<u8>),
    Words(Vec<u16>),
    Floats(Vec<f32>),
}

/// An image as its file has it, before colour and orientation are applied.
pub struct Decoded {
    pub size: Size,
    /// Grey, grey and alpha, RGB, or else RGBA or CMYK. Alpha is straight.
    pub channels: usize,
    pub samples: Samples,
    pub is_cmyk: bool,
    /// The EXIF number.
    pub orientation: u8,
    pub profile: Profile,
}

fn to_byte(word: u16) -> u8 {
    ((u32::from(word) + 128) / 257) as u8
}

impl Decoded {
    pub fn into_picture(self, space: ColorSpace) -> Picture {
        let mut warnings: Vec<_> = self.clipped_range().into_iter().collect();
        let has_profile = matches!(self.profile, Profile::Other(_) | Profile::Unreadable);
        let profile =
            if has_profile && space == ColorSpace::Raw { &Profile::Srgb } else { &self.profile };

        let mut is_clipped = false;
        let shaper = if self.is_cmyk { None } else { profile.shaper() };
        let mut pixels = match shaper {
            Some(shaper) => self.map(|[r, g, b, alpha]| {
                let [r, g, b] = shaper.to_srgb([r, g, b], &mut is_clipped);
                [r, g, b, to_byte(alpha)]
            }),
            None => {
                let stored =
                    self.map(|[r, g, b, a]| [to_byte(r), to_byte(g), to_byte(b), to_byte(a)]);
                self.looked_up(stored, profile, &mut warnings)
            }
        };
        if is_clipped {
            warnings.push(text!(
                "its colours outside sRGB are clipped",
                "超出 sRGB 色域的颜色已被截断"
            ));
        }

        // Some programs write a fourth channel that they do not use.
        if pixels.iter().all(|pixel| pixel[3] == 0) {
            pixels.iter_mut().for_each(|pixel| pixel[3] = 255);
            warnings.push(text!(
                "its alpha is zero everywhere, so it is taken as opaque",
                "alpha 处处为零，已按不透明处理"
            ));
        }
        Picture { pixels: self.upright(pixels), warnings, has_profile }
    }

    fn clipped_range(&self) -> Option<Text> {
        let Samples::Floats(floats) = &self.samples else { return None };
        let (low, high) =
            floats.iter().fold((0f32, 0f32), |(low, high), &x| (low.min(x), high.max(x)));
        if low >= 0.0 && high <= 1.0 {
            return None;
        }
        Some(text!(
            "its range, from {low:.2} to {high:.2}, is clipped to that from 0 to 1",
            "数值范围是 {low:.2} 至 {high:.2}，超出 0 至 1 的部分已被截断"
        ))
    }

    /// Converts every pixel from four channels of 16 bits.
    fn map(&self, convert: impl FnMut([u16; 4]) -> [u8; 4]) -> Vec<[u8; 4]> {
        fn each<T: Copy>(
            samples: &[T],
            channels: usize,
            word: impl Fn(T) -> u16,
            mut convert: impl FnMut([u16; 4]) -> [u8; 4],
        ) -> Vec<[u8; 4]> {
            let pixel = |samples: &[T]| match *samples {
                [grey] => [word(grey), word(grey), word(grey), u16::MAX],
                [grey, alpha] => [word(grey), word(grey), word(grey), word(alpha)],
                [r, g, b] => [word(r), word(g), word(b), u16::MAX],
                _ => [word(samples[0]), word(samples[1]), word(samples[2]), word(samples[3])],
            };
            samples.chunks_exact(channels).map(|samples| convert(pixel(samples))).collect()
        }
        match &self.samples {
            Samples::Bytes(bytes) => each(bytes, self.channels, |x| u16::from(x) * 257, convert),
            Samples::Words(words) => each(words, self.channels, |x| x, convert),
            Samples::Floats(floats) => {
                each(floats, self.channels, |x| (x * 65535.0 + 0.5) as u16, convert)
            }
        }
    }

    /// Applies a profile that is a table. CMYK without one is taken as the complement of RGB.
    fn looked_up(
        &self,
        mut pixels: Vec<[u8; 4]>,
        profile: &Profile,
        warnings: &mut Vec<Text>,
    ) -> Vec<[u8; 4]> {
        if let Some(converted) = profile.look_up(pixels.as_flattened(), self.is_cmyk) {
            let opaque =
                |&[r, g, b, alpha]: &[u8; 4]| [r, g, b, if self.is_cmyk { 255 } else { alpha }];
            return converted.as_chunks().0.iter().map(opaque).collect();
        }
        if !matches!(profile, Profile::Srgb) {
            warnings.push(text!(
                "its colour profile is ignored, since it cannot be read; the colours are taken as sRGB",
                "无法读取内嵌的颜色配置文件，颜色按 sRGB 处理"
            ));
        }
        if self.is_cmyk {
            for pixel in &mut pixels {
                let [c, m, y, k] = pixel.map(|ink| u32::from(255 - ink));
                *pixel = [c * k, m * k, y * k, 255 * 255].map(|light| ((light + 127) / 255) as u8);
            }
        }
        pixels
    }

    fn upright(&self, mut pixels: Vec<[u8; 4]>) -> RgbaImage {
        let mut width = self.size.width as usize;
        let mut height = self.size.height as usize;
        if (5..=8).contains(&self.orientation) {
            // In bands, so that the rows being read stay in the cache.
            let mut transposed = vec![[0; 4]; pixels.len()];
            for (top, band) in (0..).step_by(16).zip(pixels.chunks(16 * width)) {
                for (x, column) in transposed.chunks_mut(height).enumerate() {
                    for (to, row) in column[top..].iter_mut().zip(band.chunks(width)) {
                        *to = row[x];
                    }
                }
            }
            pixels = transposed;
            std::mem::swap(&mut width, &mut height);
        }
        // Reversing all the pixels flips both ways.
        if [3, 4, 7, 8].contains(&self.orientation) {
            pixels.reverse();
        }
        if [2, 4, 6, 8].contains(&self.orientation) {
            pixels.chunks_mut(width).for_each(<[_]>::reverse);
        }
        RgbaImage::from_raw(width as u32, height as u32, pixels.into_flattened())
            .unwrap_or_default()
    }
}
