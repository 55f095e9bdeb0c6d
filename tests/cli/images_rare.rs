//! Files that say more than their pixels: profiles, gamma, planes, separate scans, odd ranges.

use std::io::Cursor;

use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{ImageEncoder, ImageFormat, Rgb, Rgb32FImage, RgbImage, Rgba, RgbaImage};

use crate::common::Sandbox;
use crate::images::{assert_bad, encoded, load, quadrants};
use crate::support::stderr;

#[track_caller]
fn assert_close(pixel: &Rgba<u8>, expected: [u8; 4], steps: u8) {
    assert!((0..4).all(|i| pixel[i].abs_diff(expected[i]) <= steps), "{pixel:?} for {expected:?}");
}

/// A 64×64 baseline JPEG with a scan for each component. Every block is flat: Y is 100 in the top
/// half and 160 below, Cb is 128, and Cr is 128 on the left and 178 on the right.
fn jpeg_with_separate_scans(frame_marker: u8, [h, v]: [u8; 2]) -> Vec<u8> {
    let segment = |marker: u8, body: &[u8]| {
        [&[0xff, marker][..], &(body.len() as u16 + 2).to_be_bytes(), body].concat()
    };
    let mut bytes = [&[0xff, 0xd8][..], &segment(0xdb, &[&[0][..], &[8; 64]].concat())].concat();
    bytes.extend(segment(
        frame_marker,
        &[8, 0, 64, 0, 64, 3, 1, h << 4 | v, 0, 2, 0x11, 0, 3, 0x11, 0],
    ));
    // A difference of n bits has the four-bit code n, and the end of a block has the code 0.
    bytes.extend(segment(
        0xc4,
        &[&[0, 0, 0, 0, 9][..], &[0; 12], &[0, 1, 2, 3, 4, 5, 6, 7, 8]].concat(),
    ));
    bytes.extend(segment(0xc4, &[&[0x10, 1][..], &[0; 16]].concat()));
    for component in 1..=3 {
        let (columns, rows) = if component == 1 { (8, 8) } else { (8 / h, 8 / v) };
        let mut bits = String::new();
        let mut previous = 128i32;
        for (x, y) in (0..rows).flat_map(|y| (0..columns).map(move |x| (x, y))) {
            let value = [
                if y < rows / 2 { 100 } else { 160 },
                128,
                if x < columns / 2 { 128 } else { 178 },
            ][component - 1];
            let step = value - std::mem::replace(&mut previous, value);
            let size = (32 - step.unsigned_abs().leading_zeros()) as usize;
            let amount = format!("{:032b}", if step < 0 { step - 1 } else { step });
            bits += &format!("{size:04b}{}0", &amount[32 - size..]);
        }
        bytes.extend(segment(0xda, &[1, component as u8, 0, 0, 63, 0]));
        for byte in
            bits.as_bytes().chunks(8).map(|byte| format!("{:1<8}", str::from_utf8(byte).unwrap()))
        {
            let byte = u8::from_str_radix(&byte, 2).unwrap();
            bytes.extend([byte].into_iter().chain((byte == 0xff).then_some(0)));
        }
    }
    [bytes, vec![0xff, 0xd9]].concat()
}

/// A Cr of +50 adds 1.402 × 50 to red, and takes 0.714 × 50 from green.
#[test]
fn a_jpeg_with_separate_scans_is_right_at_every_subsampling() {
    for sampling in [[1, 1], [2, 1], [1, 2], [2, 2], [4, 1], [4, 2], [1, 4]] {
        let (image, _) = load("t.jpg", &jpeg_with_separate_scans(0xc0, sampling));
        for (x, y, [r, g, b]) in [
            (4, 4, [100; 3]),
            (60, 4, [170, 64, 100]),
            (4, 60, [160; 3]),
            (60, 60, [230, 124, 160]),
        ] {
            assert_close(image.get_pixel(x, y), [r, g, b, 255], 1);
        }
    }
}

#[test]
fn a_sound_file_of_a_kind_that_is_not_read_is_not_called_damaged() {
    let xyz = b"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n\x80\x80\x80\x80";
    assert_bad(&jpeg_with_separate_scans(0xc9, [1, 1]), "arithmetic coding); convert it");
    for bytes in [
        &jpeg_with_separate_scans(0xc9, [1, 1]),
        &jpeg_with_separate_scans(0xc5, [1, 1]),
        &xyz[..],
        b"II+\0\x08\0\0\0",
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("t", bytes);
        let message = stderr(&sandbox.run("mips --texture ./t --out m").code(2));
        assert!(message.contains("convert it") && !message.contains("damaged"), "{message}");
    }
}

/// By the primaries of the two spaces, (200, 80, 60) in Display P3 is (216, 69, 50) in sRGB.
#[test]
fn an_embedded_profile_is_applied_unless_the_numbers_are_wanted() {
    let profile = moxcms::ColorProfile::new_display_p3().encode().unwrap();
    let with_profile = |color: [u8; 3], format: ImageFormat| {
        let image = RgbImage::from_pixel(8, 8, Rgb(color));
        let mut bytes = Vec::new();
        fn write(image: &RgbImage, mut encoder: impl ImageEncoder, profile: &[u8]) {
            encoder.set_icc_profile(profile.to_vec()).unwrap();
            image.write_with_encoder(encoder).unwrap();
        }
        match format {
            ImageFormat::Png => write(&image, PngEncoder::new(&mut bytes), &profile),
            ImageFormat::Jpeg => {
                write(&image, JpegEncoder::new_with_quality(&mut bytes, 100), &profile)
            }
            ImageFormat::WebP => {
                write(&image, image::codecs::webp::WebPEncoder::new_lossless(&mut bytes), &profile)
            }
            _ => write(
                &image,
                image::codecs::tiff::TiffEncoder::new(Cursor::new(&mut bytes)),
                &profile,
            ),
        }
        bytes
    };
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP, ImageFormat::Tiff] {
        let (image, warnings) = load("t.img", &with_profile([200, 80, 60], format));
        assert_close(
            image.get_pixel(0, 0),
            [216, 69, 50, 255],
            if format == ImageFormat::Jpeg { 2 } else { 0 },
        );
        assert_eq!(warnings, "", "{format:?}");
    }
    assert!(load("t.png", &with_profile([255, 0, 0], ImageFormat::Png)).1.contains("clipped"));
    let sandbox = Sandbox::new();
    sandbox.write("t.png", with_profile([200, 80, 60], ImageFormat::Png));
    assert_eq!(
        sandbox.render("--scene flat --size 1x1 --texture t.png --color-space raw").as_raw(),
        &[200, 80, 60]
    );
}

/// Linear 1/2 is 188 in sRGB, and 100/65535 is 5, which 8 linear bits could not hold.
#[test]
fn a_pngs_gamma_is_applied_before_rounding() {
    for (gamma, expected) in [(1.0, [188, 5, 255, 255]), (0.45455, [128, 0, 255, 255])] {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_depth(png::BitDepth::Sixteen);
        encoder.set_source_gamma(png::ScaledFloat::new(gamma));
        encoder
            .write_header()
            .unwrap()
            .write_image_data(&[32800u16, 100, 65535].map(u16::to_be_bytes).concat())
            .unwrap();
        assert_eq!(load("t.png", &bytes).0.get_pixel(0, 0).0, expected);
    }
}

#[test]
fn alpha_that_is_zero_everywhere_means_opaque() {
    for format in [ImageFormat::Tga, ImageFormat::Png, ImageFormat::Tiff] {
        let (image, warnings) = load(
            "t.img",
            &encoded(&RgbaImage::from_pixel(2, 2, Rgba([9, 99, 199, 0])).into(), format),
        );
        assert!(
            image.get_pixel(1, 1).0 == [9, 99, 199, 255] && warnings.contains("taken as opaque"),
            "{format:?}"
        );
    }
}

#[test]
fn a_planar_tiff_is_unpremultiplied() {
    // Two pixels in four planes, then the strips' offsets and lengths, then the directory.
    let mut bytes = [&b"II*\0\x20\0\0\0"[..], &[20, 255, 0, 0, 51, 0, 51, 255]].concat();
    bytes.extend([8u16, 10, 12, 14, 2, 2, 2, 2, 11].map(u16::to_le_bytes).concat());
    let entries = [
        (256, 1, 2),
        (257, 1, 1),
        (258, 1, 8),
        (259, 1, 1),
        (262, 1, 2),
        (273, 4, 16),
        (277, 1, 4),
        (278, 1, 1),
        (279, 4, 24),
        (284, 1, 2),
        (338, 1, 1),
    ];
    for (tag, count, value) in entries {
        bytes.extend([tag, 3, count, 0, value, 0].map(u16::to_le_bytes).concat());
    }
    assert_eq!(
        load("t.tif", &[bytes, vec![0; 4]].concat()).0.as_raw(),
        &[100, 0, 255, 51, 255, 0, 0, 255]
    );
}

#[test]
fn radiance_files_may_name_any_program() {
    let usual = encoded(&quadrants(), ImageFormat::Hdr);
    let other = [b"#?RGBE", &usual[b"#?RADIANCE".len()..]].concat();
    assert!(load("t.hdr", &other).0 == load("t.hdr", &usual).0);
}

#[test]
fn every_clipped_range_warns() {
    let mut grey = Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut grey).unwrap();
    encoder.write_image::<tiff::encoder::colortype::Gray32Float>(1, 1, &[7.0]).unwrap();
    let negative =
        encoded(&Rgb32FImage::from_pixel(1, 1, Rgb([-0.5, 0.5, 0.5])).into(), ImageFormat::Tiff);
    for bytes in [grey.into_inner(), negative] {
        assert!(load("t.tif", &bytes).1.contains("clipped"));
    }
}
