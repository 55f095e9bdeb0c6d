//! The kinds of TIFF that the `image` crate refuses or misreads: palettes, grey with alpha, packed
//! or float grey, YCbCr, CMYK, and premultiplied alpha, interleaved or in planes.

use std::io::Cursor;

use anyhow::{Result, ensure};
use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::failure;
use super::pixels::{Decoded, Samples};
use super::profile::Profile;
use super::size::Size;

/// A TIFF whose header says that it is one of those kinds.
pub struct Unusual<'a> {
    decoder: Decoder<Cursor<&'a [u8]>>,
    size: Size,
    profile: Profile,
    is_planar: bool,
    is_cmyk: bool,
    channels: usize,
    bits: u8,
    is_ycbcr: bool,
    is_premultiplied: bool,
    /// The palette has all the reds, then the greens, then the blues. It is empty if the file is cut
    /// off before them.
    palette: Option<Vec<u16>>,
}

pub fn profile(bytes: &[u8]) -> Profile {
    let icc =
        Decoder::new(Cursor::new(bytes)).and_then(|mut tiff| tiff.get_tag_u8_vec(Tag::IccProfile));
    icc.map_or(Profile::Srgb, |icc| Profile::of_icc(&icc))
}

impl<'a> Unusual<'a> {
    pub fn open(bytes: &'a mut [u8]) -> Option<Self> {
        let has_palette = relabel_palette_as_grey(bytes).is_some();
        let mut decoder = Decoder::new(Cursor::new(&*bytes)).ok()?;
        let palette = if has_palette {
            Some(decoder.get_tag_u16_vec(Tag::ColorMap).unwrap_or_default())
        } else {
            None
        };
        let is_premultiplied =
            decoder.get_tag_u16_vec(Tag::ExtraSamples).is_ok_and(|kinds| kinds == [1]);
        let is_planar = decoder.get_tag_u32(Tag::PlanarConfiguration).unwrap_or(1) != 1;
        let kind = decoder.colortype().ok()?;
        let (channels, bits) = match kind {
            ColorType::Gray(bits) if has_palette || matches!(bits, 2 | 4 | 32) => (1, bits),
            ColorType::Multiband { bit_depth, num_samples: 2 } => (2, bit_depth),
            ColorType::YCbCr(bits) => (3, bits),
            ColorType::RGBA(bits) if is_premultiplied => (4, bits),
            ColorType::CMYK(bits) => (4, bits),
            _ => return None,
        };
        Some(Self {
            size: decoder.dimensions().ok()?.into(),
            profile: profile(bytes),
            is_planar,
            is_cmyk: matches!(kind, ColorType::CMYK(_)),
            is_ycbcr: matches!(kind, ColorType::YCbCr(_)),
            decoder,
            channels,
            bits,
            is_premultiplied,
            palette,
        })
    }

    pub fn decode(mut self) -> Result<Decoded> {
        failure::ensure_within_limits(self.size)?;
        ensure!(
            self.palette.as_ref().is_none_or(|map| !map.is_empty()),
            failure::damaged("no palette")
        );
        let orientation = self.decoder.get_tag_u32(Tag::Orientation).unwrap_or(1) as u8;
        self.decoder = self.decoder.with_limits(Limits::unlimited());
        let mut data = DecodingResult::U8(Vec::new());
        self.decoder.read_image_to_buffer(&mut data).map_err(failure::undecodable)?;
        let mut colors = self
            .colors(&data)
            .ok_or_else(|| failure::unsupported("its samples or their layout"))?;
        if self.is_premultiplied {
            for [r, g, b, alpha] in colors.iter_mut().filter(|[.., alpha]| *alpha > 0.0) {
                [*r, *g, *b] = [*r, *g, *b].map(|channel| channel / *alpha);
            }
        }
        // Only floats can leave the range by more than rounding, which is worth a warning.
        if !matches!(data, DecodingResult::F32(_)) {
            colors.as_flattened_mut().iter_mut().for_each(|x| *x = x.clamp(0.0, 1.0));
        }
        let Self { size, is_cmyk, profile, .. } = self;
        let samples = Samples::Floats(colors.into_flattened());
        Ok(Decoded { size, channels: 4, samples, is_cmyk, orientation, profile })
    }

    fn colors(&self, data: &DecodingResult) -> Option<Vec<[f32; 4]>> {
        let width = self.size.width as usize;
        let height = self.size.height as usize;
        let bits = usize::from(self.bits);
        let step = if self.is_planar { 1 } else { self.channels };
        // Rows of packed samples are padded to whole bytes.
        let row_bits = (width * step * bits).next_multiple_of(8);
        let channel_bits = if self.is_planar { height * row_bits } else { bits };
        let sample = |i: usize, channel: usize| {
            let bit = i / width * row_bits
                + i % width * step * bits
                + channel.min(self.channels - 1) * channel_bits;
            Some(match data {
                DecodingResult::U8(bytes) if matches!(bits, 1 | 2 | 4 | 8) => {
                    f32::from(bytes.get(bit / 8)? << (bit % 8) >> (8 - bits))
                        / f32::from(255u8 >> (8 - bits))
                }
                DecodingResult::U16(words) if bits == 16 => {
                    f32::from(*words.get(bit / 16)?) / 65535.0
                }
                DecodingResult::F32(floats) => *floats.get(bit / 32)?,
                _ => return None,
            })
        };
        let color = |i| self.color([sample(i, 0)?, sample(i, 1)?, sample(i, 2)?, sample(i, 3)?]);
        (0..width * height).map(color).collect()
    }

    fn color(&self, [first, second, third, last]: [f32; 4]) -> Option<[f32; 4]> {
        if let Some(palette) = &self.palette {
            let entries = palette.len() / 3;
            let index = (first * (entries as f32 - 1.0)).round() as usize;
            let channel =
                |n: usize| Some(f32::from(palette.get(n * entries + index)? >> 8) / 255.0);
            return Some([channel(0)?, channel(1)?, channel(2)?, 1.0]);
        }
        Some(match self.channels {
            1 => [first, first, first, 1.0],
            2 => [first, first, first, second],
            _ if self.is_ycbcr => {
                // ITU-R BT.601 at full range, as in JPEG.
                let cb = second - 128.0 / 255.0;
                let cr = third - 128.0 / 255.0;
                [
                    first + 1.402 * cr,
                    first - 0.344_136 * cb - 0.714_136 * cr,
                    first + 1.772 * cb,
                    1.0,
                ]
            }
            _ => [first, second, third, last],
        })
    }
}

/// The decoder reads no palettes, but as greyscale the same data decodes to its indices.
fn relabel_palette_as_grey(bytes: &mut [u8]) -> Option<()> {
    const PHOTOMETRIC: usize = 262;
    const PALETTE: usize = 3;
    const BLACK_IS_ZERO: u8 = 1;

    let big_endian = bytes.starts_with(b"MM");
    let number = |at: usize, length: usize| {
        let field = bytes.get(at..at.checked_add(length)?)?.iter();
        let push = |value: usize, byte: &u8| value << 8 | usize::from(*byte);
        Some(if big_endian { field.fold(0, push) } else { field.rev().fold(0, push) })
    };
    let directory = number(4, 4)?;
    let mut entries = (0..number(directory, 2)?).map(|i| directory + 2 + 12 * i);
    let value = entries.find(|&at| number(at, 2) == Some(PHOTOMETRIC))? + 8;
    if number(value, 2)? != PALETTE {
        return None;
    }
    bytes[value + usize::from(big_endian)] = BLACK_IS_ZERO;
    Some(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    proptest! {
        #![proptest_config(seeded::config())]

        /// Small bytes make offsets that point into the file, but never the photometric tag, 0x0106.
        #[test]
        fn a_file_without_a_palette_is_left_alone(
            bytes in prop::collection::vec(prop::sample::select(&[0u8, 0, 0, 3, 8, 255]), 0..200),
        ) {
            let mut relabelled = bytes.clone();
            prop_assert!(relabel_palette_as_grey(&mut relabelled).is_none());
            prop_assert_eq!(relabelled, bytes);
        }
    }
}
