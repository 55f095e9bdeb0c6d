//! Turns an image file into upright 8-bit RGBA, or says why it cannot.

use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use image::metadata::Orientation;
use image::{
    DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, Rgba, RgbaImage,
};

use super::color::ColorSpace;
use super::{Picture, formats};
use crate::files;
use crate::size::Size;

const MAX_SIDE: u32 = 16384;
/// Room for a 108-megapixel photograph.
const MAX_PIXELS: usize = 1 << 27;
/// The largest image, uncompressed, in four float channels.
const MAX_BYTES: u64 = 16 * MAX_PIXELS as u64 + (1 << 20);

pub fn from_file(path: &Path) -> Result<Picture> {
    let read = || {
        let mut file = files::open(path, MAX_BYTES)?;
        let mut bytes = Vec::new();
        file.by_ref().take(4096).read_to_end(&mut bytes)?;
        let format = formats::identify(&bytes, path)?;
        file.read_to_end(&mut bytes)?;
        decode(bytes, format)
    };
    let mut picture = read().with_context(|| format!("cannot load texture {}", path.display()))?;
    for warning in &mut picture.warnings {
        *warning = format!("{}: {warning}", path.display());
    }
    Ok(picture)
}

pub fn from_bytes(png: &[u8]) -> Result<Picture> {
    decode(png.to_vec(), ImageFormat::Png)
}

fn decode(mut bytes: Vec<u8>, format: ImageFormat) -> Result<Picture> {
    let palette = match format {
        ImageFormat::Tiff => formats::take_tiff_palette(&mut bytes),
        _ => None,
    };
    let mut reader = ImageReader::with_format(Cursor::new(&bytes), format);
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(2 * MAX_BYTES);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(explain)?;

    // Only the header has been decoded so far.
    let size = Size::from(decoder.dimensions());
    ensure!(size.area() > 0, "the image has no pixels; save it again");
    ensure!(
        size.longer_side() <= MAX_SIDE && size.area() <= MAX_PIXELS,
        "at {size} it is too large: the limits are {MAX_SIDE} pixels a side and {} megapixels; \
         scale it down",
        MAX_PIXELS / 1_000_000,
    );
    ensure!(
        format != ImageFormat::Jpeg || formats::jpeg_is_complete(&bytes),
        "the file is cut off before the end of the picture; save or copy it again"
    );

    let mut warnings = Vec::new();
    if matches!(decoder.icc_profile(), Ok(Some(_))) {
        warnings
            .push("its embedded colour profile is ignored; the colours are taken as sRGB".into());
    }
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(explain)?;
    image.apply_orientation(orientation);

    let mut pixels = match image {
        DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_) => {
            clip_linear_light(image, &mut warnings)
        }
        _ => image.into_rgba8(),
    };
    if let Some(palette) = palette {
        for pixel in pixels.pixels_mut() {
            let color = palette[usize::from(pixel[0])];
            pixel.0[..3].copy_from_slice(&color);
        }
    }
    Ok(Picture { pixels, warnings })
}

/// Float images hold linear light. They are clipped to 0..1, not tone-mapped.
fn clip_linear_light(image: DynamicImage, warnings: &mut Vec<String>) -> RgbaImage {
    let linear = image.into_rgba32f();
    let brightest = linear.iter().copied().fold(0.0, f32::max);
    if brightest > 1.0 {
        warnings.push(format!("its high dynamic range (up to {brightest:.2}) is clipped to 1"));
    }
    RgbaImage::from_fn(linear.width(), linear.height(), |x, y| {
        let [r, g, b, alpha] = linear.get_pixel(x, y).0;
        let [r, g, b] = [r, g, b].map(|channel| ColorSpace::Srgb.encode(channel));
        Rgba([r, g, b, ColorSpace::Raw.encode(alpha)])
    })
}

fn explain(error: ImageError) -> anyhow::Error {
    let detail = error.to_string().replace('\n', " ");
    let detail = detail.trim();
    match error {
        ImageError::Unsupported(_) => {
            anyhow!("this variant of the format is not supported ({detail}); convert it to PNG")
        }
        ImageError::Limits(_) => anyhow!("it is too large ({detail}); scale it down"),
        _ => anyhow!("the file is damaged or cut off ({detail}); save or copy it again"),
    }
}
