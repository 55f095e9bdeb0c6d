//! Turns an image file into upright 8-bit sRGB with alpha, or says why it cannot.

use std::io::{Cursor, Read};
use std::path::Path;

use super::pixels::{Decoded, Samples};
use super::profile::Profile;
use anyhow::Result;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};

use super::color::ColorSpace;
use super::picture::Picture;
use super::{failure, formats, jpeg, tiffs};
use crate::support::files;
use crate::support::language::Text;
use crate::text;

/// The largest image, uncompressed, in four float channels.
const MAX_BYTES: u64 = 16 * failure::MAX_PIXELS as u64 + (1 << 20);

pub fn from_file(path: &Path, space: ColorSpace) -> Result<Picture> {
    let name = path.display();
    let mut picture = read(path, space).map_err(|cause| {
        text!("cannot load texture {name}", "无法加载纹理 {name}").caused_by(&cause)
    })?;
    for warning in &mut picture.warnings {
        *warning = Text::literal(&name).because(warning);
    }
    Ok(picture)
}

fn read(path: &Path, space: ColorSpace) -> Result<Picture> {
    let mut file = files::open(path, MAX_BYTES)?;
    let mut bytes = Vec::new();
    file.by_ref().take(4096).read_to_end(&mut bytes)?;
    let format = formats::identify(&bytes, path)?;
    file.read_to_end(&mut bytes)?;
    Ok(decode(bytes, format)?.into_picture(space))
}

pub fn from_bytes(png: &[u8]) -> Result<Picture> {
    Ok(with_image_crate(png, ImageFormat::Png)?.into_picture(ColorSpace::Srgb))
}

fn decode(mut bytes: Vec<u8>, format: ImageFormat) -> Result<Decoded> {
    match format {
        ImageFormat::Jpeg => return jpeg::decode(&bytes),
        ImageFormat::Tiff => {
            if let Some(unusual) = tiffs::Unusual::open(&mut bytes) {
                return unusual.decode();
            }
        }
        // The signature may name any program, but the decoder knows only one.
        ImageFormat::Hdr => {
            let end = bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0);
            bytes.splice(..end, *b"#?RADIANCE");
        }
        _ => {}
    }
    with_image_crate(&bytes, format)
}

fn with_image_crate(bytes: &[u8], format: ImageFormat) -> Result<Decoded> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(2 * MAX_BYTES);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(failure::explain)?;
    let size = decoder.dimensions().into();
    failure::ensure_within_limits(size)?;

    let orientation = decoder.orientation().map_or(1, Orientation::to_exif);
    let profile = match format {
        ImageFormat::Hdr => Profile::LinearLight,
        ImageFormat::Png => Profile::of_png(bytes),
        ImageFormat::Tiff => tiffs::profile(bytes),
        _ => {
            decoder.icc_profile().ok().flatten().map_or(Profile::Srgb, |icc| Profile::of_icc(&icc))
        }
    };
    let channels = decoder.color_type().channel_count().into();
    let samples = match DynamicImage::from_decoder(decoder).map_err(failure::explain)? {
        DynamicImage::ImageLuma16(image) => Samples::Words(image.into_raw()),
        DynamicImage::ImageLumaA16(image) => Samples::Words(image.into_raw()),
        DynamicImage::ImageRgb16(image) => Samples::Words(image.into_raw()),
        DynamicImage::ImageRgba16(image) => Samples::Words(image.into_raw()),
        DynamicImage::ImageRgb32F(image) => Samples::Floats(image.into_raw()),
        DynamicImage::ImageRgba32F(image) => Samples::Floats(image.into_raw()),
        eight_bits => Samples::Bytes(eight_bits.into_bytes()),
    };
    Ok(Decoded { size, channels, samples, is_cmyk: false, orientation, profile })
}
