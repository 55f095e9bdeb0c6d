//! From stored pixels to premultiplied colours, and from those to texels.

use super::Texel;
use crate::images::ColorSpace;

/// Decodes and premultiplies stored pixels through a table.
pub struct ColorDecoder([f32; 256]);

impl ColorDecoder {
    pub fn new(space: ColorSpace) -> Self {
        Self(std::array::from_fn(|stored| space.decode(stored as u8)))
    }

    #[inline]
    pub fn premultiplied(&self, [r, g, b, alpha]: [u8; 4]) -> [f32; 4] {
        let alpha = f32::from(alpha) * (1.0 / 255.0);
        let channel = |stored: u8| self.0[usize::from(stored)] * alpha;
        [channel(r), channel(g), channel(b), alpha]
    }
}

/// Rounds to 16 bits, cutting off what Lanczos overshoots: no channel passes 0 or alpha. An alpha
/// above 1 takes the colour down with it, or a sprite would get a bright rim.
#[inline]
pub fn quantise([r, g, b, alpha]: [f32; 4]) -> Texel {
    // Adding 2^23 leaves the rounded integer in the low bits of the float. Unlike a saturating
    // cast it compiles to vector instructions, and this is the chain's innermost loop.
    const TO_INTEGER: f32 = (1 << 23) as f32;
    let within = |x: f32, top: f32| {
        let x = if x > 0.0 { x } else { 0.0 };
        if x < top { x } else { top }
    };
    let scale = if alpha > 1.0 { 1.0 / alpha } else { 1.0 };
    let alpha = within(alpha, 1.0);
    // Spelt out, since release builds do not inline `array::map` here.
    let rounded = |channel| (within(channel, alpha) * 65535.0 + TO_INTEGER).to_bits() as u16;
    [rounded(r * scale), rounded(g * scale), rounded(b * scale), rounded(alpha)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stored_value_survives_sixteen_bits() {
        for space in [ColorSpace::Srgb, ColorSpace::Raw] {
            for stored in 0..=255 {
                let texel = quantise(ColorDecoder::new(space).premultiplied([stored, 0, 0, 255]));
                assert_eq!(space.encode(f32::from(texel[0]) / 65535.0), stored);
            }
        }
    }

    #[test]
    fn overshoot_is_cut_at_zero_and_alpha() {
        assert_eq!(quantise([-0.1, 0.7, 0.2, 0.6]), [0, 39321, 13107, 39321]);
        assert_eq!(quantise([1.5, 0.25, 0.0, 1.25]), [65535, 13107, 0, 65535]);
    }
}
