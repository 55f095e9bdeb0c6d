//! Stored 8-bit colours, and the values that are filtered.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum ColorSpace {
    /// Decode, filter in linear light, encode
    #[default]
    Srgb,
    /// Filter the stored numbers, ignoring any profile; alpha still weights the average
    Raw,
}

impl ColorSpace {
    /// A stored channel as the value that is filtered (IEC 61966-2-1).
    pub fn decode(self, stored: u8) -> f32 {
        let x = f32::from(stored) / 255.0;
        match self {
            Self::Raw => x,
            Self::Srgb if x <= 0.04045 => x / 12.92,
            Self::Srgb => ((x + 0.055) / 1.055).powf(2.4),
        }
    }

    pub fn encode(self, value: f32) -> u8 {
        let x = match self {
            Self::Raw => value,
            Self::Srgb if value <= 0.003_130_8 => value * 12.92,
            Self::Srgb => 1.055 * value.powf(1.0 / 2.4) - 0.055,
        };
        (x * 255.0).round() as u8
    }

    /// A premultiplied colour as an image file stores it, with straight alpha.
    pub fn to_straight(self, [r, g, b, alpha]: [f32; 4]) -> [u8; 4] {
        if alpha <= 0.0 {
            return [0; 4];
        }
        let [r, g, b] = [r, g, b].map(|channel| self.encode(channel / alpha));
        [r, g, b, Self::Raw.encode(alpha)]
    }
}
