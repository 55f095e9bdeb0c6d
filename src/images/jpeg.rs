//! JPEG, through `jpeg-decoder`: the one in `image` garbles subsampled files with separate scans.

use anyhow::{Result, bail, ensure};
use image::metadata::Orientation;
use jpeg_decoder::{CodingProcess, Decoder, Error, PixelFormat, UnsupportedFeature};

use super::failure;
use super::jpeg_layout::{self, Ending};
use super::pixels::{Decoded, Samples};
use super::profile::Profile;
use super::size::Size;

const END_MARKER: [u8; 2] = [0xff, 0xd9];

pub fn decode(bytes: &[u8]) -> Result<Decoded> {
    let cut_off = || failure::damaged("the picture is not all there");
    let last_scan = match jpeg_layout::ending(bytes) {
        Ending::Marker => return decode_whole(bytes),
        Ending::LastScan(end) => &bytes[..end],
        Ending::Early => bail!(cut_off()),
    };
    // Some phones save a panorama with no end marker. A decoder pads a picture that is cut off, silently,
    // so the picture is whole if it does not depend on what follows.
    let [zeros, others] =
        [0x00, 0xfe].map(|filler| decode_whole(&[last_scan, &[filler; 16], &END_MARKER].concat()));
    match (zeros, others) {
        (Ok(one), Ok(other)) if one.samples == other.samples => Ok(one),
        (Err(error), _) => Err(error),
        _ => bail!(cut_off()),
    }
}

fn decode_whole(bytes: &[u8]) -> Result<Decoded> {
    let mut decoder = Decoder::new(bytes);
    decoder.read_info().map_err(explain)?;
    let info = decoder.info().ok_or_else(|| failure::undecodable("no frame header"))?;
    let size = Size::new(info.width.into(), info.height.into());
    failure::ensure_within_limits(size)?;
    ensure!(info.coding_process != CodingProcess::Lossless, failure::unsupported("lossless JPEG"));
    ensure!(
        info.pixel_format != PixelFormat::L16,
        failure::unsupported("more than 8 bits a sample")
    );

    let samples = decoder.decode().map_err(explain)?;
    let channels = info.pixel_format.pixel_bytes();
    ensure!(
        samples.len() == size.area() * channels,
        failure::undecodable("a component is missing")
    );
    Ok(Decoded {
        size,
        channels,
        samples: Samples::Bytes(samples),
        is_cmyk: info.pixel_format == PixelFormat::CMYK32,
        orientation: decoder
            .exif_data()
            .and_then(Orientation::from_exif_chunk)
            .map_or(1, Orientation::to_exif),
        profile: decoder.icc_profile().map_or(Profile::Srgb, |icc| Profile::of_icc(&icc)),
    })
}

fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::Unsupported(UnsupportedFeature::ArithmeticEntropyCoding) => {
            failure::unsupported("arithmetic coding")
        }
        Error::Unsupported(UnsupportedFeature::SamplePrecision(bits)) => {
            failure::unsupported(&format!("{bits} bits a sample"))
        }
        Error::Unsupported(feature) => failure::unsupported(&format!("{feature:?}")),
        other => failure::undecodable(other),
    }
}
