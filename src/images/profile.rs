//! What a file's numbers mean, and the way from there to sRGB, as a browser takes it.

use std::io::Cursor;

use moxcms::{
    Chromaticity, CicpProfile, ColorPrimaries, ColorProfile, DataColorSpace, Layout,
    MatrixCoefficients, ToneReprCurve, XyY,
};

use super::color::ColorSpace;

/// Which colours a file's numbers stand for.
pub enum Profile {
    Srgb,
    /// The numbers are linear light, as in a Radiance file.
    LinearLight,
    Other(Box<ColorProfile>),
    Unreadable,
}

impl Profile {
    pub fn of_icc(bytes: &[u8]) -> Self {
        ColorProfile::new_from_slice(bytes).map_or(Self::Unreadable, |icc| Self::Other(icc.into()))
    }

    /// The first of cICP, iCCP, sRGB, and gAMA with cHRM that the file has.
    pub fn of_png(bytes: &[u8]) -> Self {
        let Ok(reader) = png::Decoder::new(Cursor::new(bytes)).read_info() else {
            return Self::Srgb;
        };
        let info = reader.info();
        let coded = info.coding_independent_code_points.and_then(|points| {
            Some(ColorProfile::new_from_cicp(CicpProfile {
                color_primaries: points.color_primaries.try_into().ok()?,
                transfer_characteristics: points.transfer_function.try_into().ok()?,
                matrix_coefficients: MatrixCoefficients::Identity,
                full_range: true,
            }))
        });
        if let Some(profile) = coded.filter(|profile| profile.red_trc.is_some()) {
            return Self::Other(profile.into());
        }
        if let Some(icc) = &info.icc_profile {
            return Self::of_icc(icc);
        }
        let Some(gamma) =
            info.gama_chunk.map(|g| g.into_value()).filter(|&g| g > 0.0 && info.srgb.is_none())
        else {
            return Self::Srgb;
        };
        let mut profile = ColorProfile::new_srgb();
        profile.cicp = None;
        // Programs write 1/2.2 to mean sRGB.
        if (2.2 * gamma - 1.0).abs() > 0.01 {
            let curve = Some(ToneReprCurve::Parametric(vec![1.0 / gamma]));
            profile.red_trc = curve.clone();
            profile.green_trc = curve.clone();
            profile.blue_trc = curve;
        }
        if let Some(given) = info.chrm_chunk {
            let [white, red, green, blue] = [given.white, given.red, given.green, given.blue]
                .map(|(x, y)| Chromaticity { x: x.into_value(), y: y.into_value() });
            let white = XyY { x: white.x.into(), y: white.y.into(), yb: 1.0 };
            profile.update_rgb_colorimetry(white, ColorPrimaries { red, green, blue });
        }
        Self::Other(profile.into())
    }

    /// The profile as a curve for each channel and a matrix, which nearly all profiles are.
    pub fn shaper(&self) -> Option<Shaper> {
        let table = |curve: &dyn Fn(f32) -> f32| {
            (0..=u16::MAX).map(|x| curve(f32::from(x) / 65535.0)).collect::<Vec<_>>()
        };
        let profile = match self {
            Self::LinearLight => {
                return Some(Shaper::new([(); 3].map(|()| table(&|x| x)), IDENTITY));
            }
            Self::Other(profile) => profile,
            Self::Srgb | Self::Unreadable => return None,
        };
        let (curves, matrix) = match profile.color_space {
            DataColorSpace::Gray => ([&profile.gray_trc; 3], IDENTITY),
            DataColorSpace::Rgb if profile.lut_a_to_b_perceptual.is_none() => {
                let matrix = profile.transform_matrix(&ColorProfile::new_srgb()).v;
                (
                    [&profile.red_trc, &profile.green_trc, &profile.blue_trc],
                    matrix.map(|row| row.map(|x| x as f32)),
                )
            }
            _ => return None,
        };
        let [red, green, blue] = curves.map(|curve| {
            let curve = curve.as_ref()?.make_linear_evaluator().ok()?;
            Some(table(&|x| curve.evaluate_value(x)))
        });
        // Profiles of sRGB itself differ from one another in the fourth digit.
        let is_srgb = matrix
            .as_flattened()
            .iter()
            .zip(IDENTITY.as_flattened())
            .all(|(a, b)| (a - b).abs() < 0.003);
        let is_sound = matrix.as_flattened().iter().all(|x| x.is_finite());
        if !is_sound {
            return None;
        }
        Some(Shaper::new([red?, green?, blue?], if is_srgb { IDENTITY } else { matrix }))
    }

    /// Converts through the profile's tables: RGBA to RGBA, or CMYK to opaque RGBA.
    pub fn look_up(&self, pixels: &[u8], is_cmyk: bool) -> Option<Vec<u8>> {
        let Self::Other(profile) = self else { return None };
        let space = if is_cmyk { DataColorSpace::Cmyk } else { DataColorSpace::Rgb };
        if profile.color_space != space {
            return None;
        }
        let srgb = ColorProfile::new_srgb();
        let transform =
            profile.create_transform_8bit(Layout::Rgba, &srgb, Layout::Rgba, Default::default());
        let mut converted = vec![0; pixels.len()];
        transform.ok()?.transform(pixels, &mut converted).ok()?;
        Some(converted)
    }
}

const IDENTITY: [[f32; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// The work for each pixel is done here and not in moxcms, which a plain `cargo run` leaves
/// unoptimised to keep the first build short.
pub struct Shaper {
    curves: [Vec<f32>; 3],
    matrix: [[f32; 3]; 3],
    /// The table from 16 linear bits to 8 of sRGB.
    encoded: Vec<u8>,
}

impl Shaper {
    fn new(curves: [Vec<f32>; 3], matrix: [[f32; 3]; 3]) -> Self {
        let encoded =
            (0..=u16::MAX).map(|x| ColorSpace::Srgb.encode(f32::from(x) / 65535.0)).collect();
        Self { curves, matrix, encoded }
    }

    /// Sets `is_clipped` if the colour lies well outside sRGB.
    #[inline]
    pub fn to_srgb(&self, [r, g, b]: [u16; 3], is_clipped: &mut bool) -> [u8; 3] {
        let [reds, greens, blues] = &self.curves;
        let r = reds[usize::from(r)];
        let g = greens[usize::from(g)];
        let b = blues[usize::from(b)];
        let mut channel = |[x, y, z]: [f32; 3]| {
            let linear = x * r + y * g + z * b;
            *is_clipped |= (linear - 0.5).abs() > 0.51;
            self.encoded[usize::from((linear * 65535.0 + 0.5) as u16)]
        };
        [channel(self.matrix[0]), channel(self.matrix[1]), channel(self.matrix[2])]
    }
}
