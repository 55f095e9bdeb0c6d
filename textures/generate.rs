//! Draws the built-in textures into this folder: `cargo run --example textures`.

use std::f32::consts::PI;
use std::path::Path;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, GrayImage, Luma, Rgb, RgbImage, Rgba, RgbaImage};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

const SIDE: u32 = 512;
/// The largest texture that every OpenGL 3.3 driver takes.
const ROAD_SIDE: u32 = 1024;

type Color = [f32; 3];

fn main() -> anyhow::Result<()> {
    let textures: [(&str, DynamicImage); 6] = [
        ("checker", GrayImage::from_fn(640, 360, checker).into()),
        ("bricks", RgbImage::from_fn(SIDE, SIDE, bricks).into()),
        ("grid", RgbImage::from_fn(SIDE, SIDE, grid).into()),
        ("zone-plate", GrayImage::from_fn(SIDE, SIDE, zone_plate).into()),
        ("lattice", RgbaImage::from_fn(SIDE, SIDE, lattice).into()),
        ("road", RgbImage::from_fn(ROAD_SIDE, ROAD_SIDE, road).into()),
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("textures");
    for (name, image) in textures {
        let file = std::fs::File::create(folder.join(format!("{name}.png")))?;
        let encoder =
            PngEncoder::new_with_quality(file, CompressionType::Best, FilterType::Adaptive);
        image.write_with_encoder(encoder)?;
    }
    Ok(())
}

/// The assignment's texture. Its 360 rows end in a quarter cell, so it tiles with a narrow row.
fn checker(x: u32, y: u32) -> Luma<u8> {
    Luma([if (x / 32 + y / 32).is_multiple_of(2) { 255 } else { 0 }])
}

/// Running bond, lit from the top left.
fn bricks(x: u32, y: u32) -> Rgb<u8> {
    const CLAYS: [Color; 4] =
        [[166., 78., 54.], [142., 60., 46.], [184., 102., 66.], [122., 62., 54.]];
    let row = y / 32;
    let shifted = (x + 32 * (row % 2)) % SIDE;
    let column = shifted / 64;
    let (u, v) = ((shifted % 64) as f32 - 31.5, (y % 32) as f32 - 15.5);

    // Distance inside the brick's slightly ragged outline.
    let inside = (30.0 - u.abs()).min(14.0 - v.abs()) + 1.4 * (noise(x, y, 8) - 0.5);
    let facing_light = if 30.0 - u.abs() < 14.0 - v.abs() { u < 0.0 } else { v < 0.0 };
    let bevel = (1.0 - inside / 2.5).clamp(0.0, 1.0) * if facing_light { 0.22 } else { -0.4 };
    let grain = 0.2 * noise(x, y, 16) + 0.14 * noise(x, y, 4) + 0.1 * noise(x, y, 2);
    let clay = CLAYS[(random(column, row) * 4.0) as usize];
    let tone = 0.7 + 0.18 * random(row + 40, column) + grain + bevel;
    let mortar = [204., 196., 180.].map(|c| c * (0.84 + 0.2 * noise(x, y, 2)));
    let color = mix(mortar, clay.map(|c| c * tone), inside + 0.5);
    // Steps of four are invisible in the grain and halve the file.
    Rgb(color.map(|c| c as u8 & !3))
}

/// Cells A1 to H8 from the bottom left, so a flip or a shift is plain to see.
fn grid(x: u32, y: u32) -> Rgb<u8> {
    let (column, row) = (x / 64, 7 - y / 64);
    let (u, v) = (x % 64, y % 64);
    if u.min(v) == 0 || u.max(v) == 63 {
        return Rgb([24, 26, 34]);
    }
    let hue = (column + row) as f32 * PI / 4.0;
    let vivid = [0.0, 2.0, 4.0].map(|third| 160.0 + 88.0 * (hue - third * PI / 3.0).cos());
    let pale = if (column + row).is_multiple_of(2) { 0.05 } else { 0.5 };
    let rule = if u % 16 == 0 || v % 16 == 0 { 0.25 } else { 0.0 };
    let paper = mix(vivid, [255.0; 3], pale + rule);

    let ink_of = |letter: u8, left: u32| {
        let glyph = get_raster(char::from(letter), FontWeight::Bold, RasterHeight::Size32)?;
        glyph.pixel(u.checked_sub(left)? as usize, v.checked_sub(17)? as usize)
    };
    let ink = ink_of(b'A' + column as u8, 15).max(ink_of(b'1' + row as u8, 32));
    let color = mix(paper, [16., 18., 26.], f32::from(ink.unwrap_or(0)) / 255.0);
    Rgb(color.map(|c| c as u8))
}

/// Rings that tighten to half a cycle a texel at the edges. Any other ring is aliasing.
fn zone_plate(x: u32, y: u32) -> Luma<u8> {
    let [u, v] = [x, y].map(|i| i as f32 - 256.0);
    let light = 0.5 + 0.5 * (PI * (u * u + v * v) / SIDE as f32).cos();
    // The wave is a pure one in linear light, where the filters work.
    let encoded = (1.055 * light.powf(1.0 / 2.4) - 0.055).max(0.0).max(light.min(0.003) * 12.92);
    Luma([(255.0 * encoded).round() as u8])
}

/// Woven wooden laths. The gaps are transparent black, which shows as a dark fringe in any
/// filter that forgets to premultiply.
fn lattice(x: u32, y: u32) -> Rgba<u8> {
    let (rising, falling) = (x + y, x + SIDE - y);
    let across = |diagonal: u32| ((diagonal % 128) as f32 - 64.0).abs();
    let cover = |diagonal| ((22.0 - across(diagonal)) / 2.0).clamp(0.0, 1.0);
    let lath = |diagonal: u32, wood: Color| {
        let grain = 0.16 * random(diagonal % SIDE / 3, 7);
        wood.map(|c| c * (0.92 + grain - 0.22 * (across(diagonal) / 22.0).powi(4)))
    };
    let mut laths = [(rising, [226., 184., 122.]), (falling, [192., 140., 84.])];
    if (rising / 128 + falling / 128).is_multiple_of(2) {
        laths.reverse();
    }
    let [(over, over_wood), (under, under_wood)] = laths;
    let alpha = cover(over).max(cover(under));
    if alpha == 0.0 {
        return Rgba([0; 4]);
    }
    let shadow = (0.55 + (across(over) - 22.0) / 30.0).clamp(0.55, 1.0);
    let below = lath(under, under_wood).map(|c| c * shadow);
    let [r, g, b] = mix(below, lath(over, over_wood), cover(over) / alpha);
    Rgba([r, g, b, 255.0 * alpha].map(|c| c as u8))
}

/// Dashed stripes that run along v: a road at u = 0, and fields on both sides of it.
///
/// The stripes are 4 texels wide, so level 2 has them at full contrast and level 3 not at all, which
/// shows where a filter passes from the one to the other. The dashes turn into moiré without mipmaps.
/// The gaps are nearly black, since any light in them would hide the differences between filters.
fn road(x: u32, y: u32) -> Rgb<u8> {
    const STRIPE: u32 = 4;
    let band = x.min(ROAD_SIDE - 1 - x) / STRIPE;
    // The two fields meet where the texture repeats, so their stripes are counted from one side.
    let (stripe, [gap, dash, between_dashes]) = match band {
        0 => return Rgb([255, 190, 40]),
        1..=23 => (band, [[2, 4, 16], [244, 248, 255], [36, 48, 96]]),
        24..=25 => return Rgb([255; 3]),
        _ => (x / STRIPE, [[0, 14, 10], [196, 255, 156], [0, 112, 80]]),
    };
    if !stripe.is_multiple_of(2) {
        Rgb(gap)
    } else if y % 8 < 3 {
        Rgb(between_dashes)
    } else {
        Rgb(dash)
    }
}

fn mix(from: Color, to: Color, t: f32) -> Color {
    std::array::from_fn(|i| from[i] + (to[i] - from[i]) * t.clamp(0.0, 1.0))
}

/// A fixed pseudo-random number in [0, 1) for each pair of integers.
fn random(a: u32, b: u32) -> f32 {
    let mut bits = u64::from(a) << 32 | u64::from(b) | 1 << 63;
    for _ in 0..3 {
        bits = (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    (bits >> 40) as f32 / (1 << 24) as f32
}

/// Value noise with features `cell` texels apart. It repeats with the texture.
fn noise(x: u32, y: u32, cell: u32) -> f32 {
    let corner =
        |i, j| random((x / cell + i) % (SIDE / cell), (y / cell + j) % (SIDE / cell) + cell * SIDE);
    let [s, t] = [x, y].map(|i| (i % cell) as f32 / cell as f32);
    let along = |j| corner(0, j) * (1.0 - s) + corner(1, j) * s;
    along(0) * (1.0 - t) + along(1) * t
}
