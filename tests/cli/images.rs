//! Images as people bring them. Every file is generated here.

use std::io::Cursor;

use image::codecs::{gif::GifEncoder, jpeg::JpegEncoder, png::PngEncoder};
use image::{DynamicImage, ExtendedColorType, Frame, ImageEncoder, ImageFormat, Rgba, RgbaImage};

use crate::common::Sandbox;
use crate::support::{assert_refused, noise, stderr};

const CORNERS: [[u8; 4]; 4] = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255; 4]];

/// Red, green over blue, white.
pub fn quadrants() -> DynamicImage {
    RgbaImage::from_fn(64, 32, |x, y| Rgba(CORNERS[(x / 32 + 2 * (y / 16)) as usize])).into()
}

pub fn encoded(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let image = match format {
        ImageFormat::Hdr => image.to_rgb32f().into(),
        ImageFormat::Jpeg | ImageFormat::Pnm => image.to_rgb8().into(),
        _ => image.clone(),
    };
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// Level 0 as texfilter sees it, and its warnings.
pub fn load(name: &str, bytes: &[u8]) -> (RgbaImage, String) {
    let sandbox = Sandbox::new();
    sandbox.write(name, bytes);
    let run =
        assert_cmd::Command::from_std(sandbox.command(["mips", "--out", "m", "--texture", name]))
            .assert()
            .success();
    (image::open(sandbox.path("m/level-0.png")).unwrap().into_rgba8(), stderr(&run))
}

fn corners(image: &RgbaImage) -> [[u8; 4]; 4] {
    let right = image.width() - 1;
    let bottom = image.height() - 1;
    let saturated = |(x, y)| {
        image.get_pixel(x, y).0.map(|c| match c {
            ..16 => 0,
            240.. => 255,
            c => c,
        })
    };
    [(0, 0), (right, 0), (0, bottom), (right, bottom)].map(saturated)
}

pub fn assert_bad(bytes: &[u8], cause: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("photo.png", bytes);
    assert_refused(sandbox.run("mips --texture photo.png --out m"), cause);
    assert!(!sandbox.path("m").exists());
}

const FORMATS: [ImageFormat; 9] = {
    use ImageFormat::*;
    [Png, Jpeg, Bmp, Tga, Gif, WebP, Tiff, Pnm, Hdr]
};

#[test]
fn every_format_loads_upright_whatever_its_name() {
    for format in FORMATS {
        for name in ["我的 纹理/照片 1.JPG", "no extension"] {
            assert_eq!(
                corners(&load(name, &encoded(&quadrants(), format)).0),
                CORNERS,
                "{format:?} as {name}"
            );
        }
    }
}

#[test]
fn a_jpeg_with_no_end_marker_loads_if_its_picture_is_whole() {
    let whole = encoded(&noise(40, 24).into(), ImageFormat::Jpeg);
    let unended = whole.strip_suffix(b"\xff\xd9").unwrap();
    let expected = load("t.jpg", &whole).0;
    assert!(load("t.jpg", unended).0 == expected);
    assert!(load("t.jpg", &[unended, b"a phone's own trailer"].concat()).0 == expected);

    let sandbox = Sandbox::new();
    for (lost, filled) in [(3, 0), (200, 0), (200, 200)] {
        sandbox.write("t.jpg", [&unended[..unended.len() - lost], &vec![0; filled]].concat());
        assert_refused(sandbox.run("mips --texture t.jpg --out levels"), "cut off");
    }
}

#[test]
fn a_cut_off_file_of_any_format_is_refused() {
    for format in FORMATS {
        let bytes = encoded(&noise(64, 64).into(), format);
        assert_bad(&bytes[..bytes.len() * 2 / 3], "cut off");
    }
}

#[test]
fn exif_orientation_is_applied() {
    // How a camera stores an upright picture under each of the eight tags.
    let up = quadrants();
    let stored = [
        up.clone(),
        up.fliph(),
        up.rotate180(),
        up.flipv(),
        up.rotate90().fliph(),
        up.rotate270(),
        up.rotate270().fliph(),
        up.rotate90(),
    ];
    for (tag, image) in (1u8..).zip(stored) {
        let mut bytes = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut bytes, 95);
        encoder
            .set_exif_metadata(
                [&b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0"[..], &[tag], &[0; 7]].concat(),
            )
            .unwrap();
        image.to_rgb8().write_with_encoder(encoder).unwrap();
        let (loaded, _) = load("t.jpg", &bytes);
        assert_eq!(
            (loaded.dimensions(), corners(&loaded)),
            ((64, 32), CORNERS),
            "orientation {tag}"
        );
    }
}

/// An uncompressed little-endian TIFF of one row of 8-bit samples.
fn tiff(photometric: u32, samples: u32, data: &[u8], color_map: &[u16]) -> Vec<u8> {
    let length = data.len() as u32;
    let map = color_map.len() as u32;
    let mut entries = vec![
        (256, 1, length / samples),
        (257, 1, 1),
        (258, 1, 8),
        (259, 1, 1),
        (262, 1, photometric),
    ];
    entries.extend([(273, 1, 8), (277, 1, samples), (278, 1, 1), (279, 1, length)]);
    // Where there is an alpha, it is premultiplied.
    entries.extend((photometric <= 2).then_some((338, 1, 1)));
    entries.extend((map > 0).then_some((320u16, map, 8 + length)));
    let mut bytes = [b"II*\0", &(8 + length + 2 * map).to_le_bytes()[..], data].concat();
    bytes.extend(color_map.iter().flat_map(|value| value.to_le_bytes()));
    bytes.extend((entries.len() as u16).to_le_bytes());
    for (tag, count, value) in entries {
        bytes.extend(
            [&tag.to_le_bytes()[..], &[3, 0], &count.to_le_bytes(), &value.to_le_bytes()].concat(),
        );
    }
    [bytes, vec![0; 4]].concat()
}

#[test]
fn grey_palette_deep_and_cmyk_pixels_keep_their_colours() {
    let png = |data: &[u8], kind| {
        let mut bytes = Vec::new();
        PngEncoder::new(&mut bytes).write_image(data, 1, 1, kind).unwrap();
        bytes
    };
    let deep = [100u16, 0, 255, 51].map(|c| (c * 257).to_ne_bytes()).concat();
    let mut palette = [0; 768];
    (palette[7], palette[256 + 7], palette[512 + 7]) = (10 * 257, 20 * 257, 30 * 257);
    for (bytes, expected) in [
        (png(&[77, 99], ExtendedColorType::La8), [77, 77, 77, 99]),
        (png(&deep, ExtendedColorType::Rgba16), [100, 0, 255, 51]),
        (b"P2 1 1 15 5 ".to_vec(), [85, 85, 85, 255]),
        (tiff(3, 1, &[7, 0], &palette), [10, 20, 30, 255]),
        (tiff(1, 2, &[20, 51], &[]), [100, 100, 100, 51]),
        (tiff(2, 4, &[20, 0, 51, 51], &[]), [100, 0, 255, 51]),
        (tiff(5, 4, &[255, 0, 255, 0], &[]), [0, 255, 0, 255]),
    ] {
        assert_eq!(load("t.img", &bytes).0.get_pixel(0, 0).0, expected);
    }
}

#[test]
fn a_tiff_without_its_palette_is_not_taken_for_grey() {
    assert_bad(&tiff(3, 1, &[7, 0], &[]), "damaged");
}

#[test]
fn an_animation_gives_its_first_frame() {
    let mut bytes = Vec::new();
    let frames = [quadrants(), quadrants().flipv()].map(|image| Frame::new(image.into_rgba8()));
    GifEncoder::new(&mut bytes).encode_frames(frames).unwrap();
    assert_eq!(corners(&load("t.gif", &bytes).0), CORNERS);
}

#[test]
fn hdr_is_linear_light_clipped_at_one() {
    let image = image::Rgb32FImage::from_pixel(1, 1, [4.0, 0.5, 0.0].into());
    let (loaded, warnings) = load("t.hdr", &encoded(&image.into(), ImageFormat::Hdr));
    assert_eq!(loaded.get_pixel(0, 0).0, [255, 188, 0, 255]);
    assert!(warnings.contains("clipped"));
}

#[test]
fn an_unreadable_colour_profile_is_mentioned() {
    let mut bytes = Vec::new();
    let mut encoder = PngEncoder::new(&mut bytes);
    encoder.set_icc_profile(vec![1; 200]).unwrap();
    quadrants().write_with_encoder(encoder).unwrap();
    assert!(load("t.png", &bytes).1.contains("colour profile is ignored"));
    assert_eq!(load("t.png", &encoded(&quadrants(), ImageFormat::Png)).1, "");
}

#[test]
fn formats_that_are_not_read_are_named() {
    for (head, name) in [
        (&b"\0\0\0\x18ftypheic\0\0\0\0mif1heic"[..], "HEIC"),
        (b"\0\0\0\x1cftypavif\0\0\0\0avifmif1", "AVIF"),
        (b"DDS |\0\0\0", "DDS"),
        (b"8BPS\0\x01", "PSD"),
        (b"<?xml version=\"1.0\"?>\n<svg width=\"1\"/>", "SVG"),
    ] {
        assert_bad(head, &format!("{name} images are not supported; convert it to PNG"));
    }
    assert_bad(b"", "empty");
    assert_bad(b"just some notes about textures", "not an image");
}

/// These headers promise gigabytes that are not there.
#[test]
fn an_image_past_the_limits_is_refused_from_its_header() {
    assert_bad(b"P6 16385 1 255 ", "too large");
    assert_bad(b"P6 16000 16000 255 ", "too large");
}
