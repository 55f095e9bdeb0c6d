//! The footprint inspector: a magnified patch of the screen beside the texels under one pixel.

use std::f32::consts::TAU;

use anyhow::Result;
use image::RgbImage;
use nalgebra_glm::{self as glm, Mat2, Vec2};

use super::text::{Font, Span};
use super::{ACCENT, Canvas, Color, DIM, INK, PANEL, Panel, opaque};
use crate::host::gl::Rect;
use crate::host::mode::Storage;
use crate::host::render::{Inspection, Renderer};
use crate::host::settings::{Pixel, Settings};
use crate::host::texture::Level;
use crate::images::Size;
use crate::support::language::Language;
use crate::text;

const PARALLELOGRAM: Color = ACCENT;
const ELLIPSE: Color = [80, 220, 255, 255];
const PROBE: Color = [255, 84, 132, 255];

/// The magnifier shows this many pixels on each side of the inspected one.
const REACH: u32 = 7;

/// Inspects a pixel of the frame last drawn. Returns the findings, and a marker and the panel to
/// draw over the frame, `floor` pixels or more above its bottom.
pub fn inspect(
    renderer: &mut Renderer,
    settings: &Settings,
    pixel: Pixel,
    font: Font,
    floor: i32,
) -> Result<(Option<Inspection>, Vec<Panel>)> {
    let found = renderer.inspect(settings, pixel)?;
    let pad = font.pad();
    let line = font.height();
    let [width, height] = [settings.size.width, settings.size.height].map(|side| side as i32);
    let cells = 2 * REACH as i32 + 1;
    let room = (width / 4).min(height / 2 - 4 * line - 2 * pad);
    let side = room.clamp(5 * cells, 12 * line) / cells * cells;

    let mode = settings.mode_at(pixel);
    let language = settings.language;
    let place = format!("  {} {},{}", text!(language, "pixel", "像素"), pixel.x, pixel.y);
    let title = vec![(mode.to_string(), INK), (place, DIM)];
    let mut lines = vec![title];
    let texels = match &found {
        Some(found) => {
            // The finer of the levels being blended. Rip-map levels have no one grid.
            let n = match mode.storage() {
                Storage::MipChain | Storage::LanczosChain | Storage::FittedChain => {
                    (found.lambda + 0.01) as usize
                }
                Storage::BaseLevel | Storage::Ripmap => settings.base_level as usize,
            };
            let chain = renderer.chain(settings, mode);
            let n = n.min(chain.len() - 1);
            lines.extend(readout(found, n, language));
            footprint(found, &chain[n], settings, side, line as f32 / 14.0)
        }
        None => {
            lines.push(vec![(text!(language, "no surface here", "这里没有表面"), DIM)]);
            Canvas::new(side, side, opaque(settings.background))
        }
    };

    let inner_width = font.lines_width(&lines).max(2 * side + pad);
    let mut canvas = Canvas::new(inner_width + 2 * pad, side + 3 * line + 2 * pad, PANEL);
    let left = (canvas.width() - 2 * side - pad) / 2;
    canvas.paste(&magnifier(renderer, settings.size, pixel, side / cells), left, pad);
    canvas.paste(&texels, left + side + pad, pad);
    font.write_lines(&mut canvas, pad, side + pad + pad / 2, &lines);

    // The panel sits in a top corner, and moves to the bottom rather than cover the pixel.
    let x = pixel.x as i32;
    let y = pixel.y as i32;
    let top = if settings.split.is_some() { line + 3 * pad } else { pad };
    let left = if x < width / 2 { width - canvas.width() - pad } else { pad };
    let covers = (left..left + canvas.width()).contains(&x) && y < top + canvas.height();
    let top = if covers { height - floor - canvas.height() - pad } else { top };

    let mut marker = Canvas::new(cells + 6, cells + 6, [0; 4]);
    marker.square(Vec2::repeat(marker.width() as f32 / 2.0), (cells + 1) as f32, 1.0, ACCENT);
    let marker = Panel { x: x - marker.width() / 2, y: y - marker.height() / 2, canvas: marker };
    Ok((found, vec![marker, Panel { x: left, y: top, canvas }]))
}

fn number(x: f32) -> String {
    if x.abs() < 1e4 { format!("{x:.2}") } else { format!("{x:.1e}") }
}

fn readout(found: &Inspection, level: usize, language: Language) -> [Vec<Span>; 2] {
    let values = [
        ("Px ", number(found.px)),
        ("  Py ", number(found.py)),
        ("  N ", found.n.map_or("?".into(), |n| n.to_string())),
        ("  λ ", number(found.lambda)),
    ];
    let names = [text!("pixel ", "足迹 "), text!("ellipse ", "椭圆 "), text!("probes ", "探针 ")];
    let key = names
        .into_iter()
        .zip([PARALLELOGRAM, ELLIPSE, PROBE])
        .take(if found.probes.is_empty() { 2 } else { 3 });
    [
        values.into_iter().flat_map(|(name, value)| [(name.into(), DIM), (value, INK)]).collect(),
        key.map(|(name, color)| (language.of(&name), color))
            .chain([(text!(language, "on level {level}", "位于第 {level} 级"), DIM)])
            .collect(),
    ]
}

fn magnifier(renderer: &Renderer, frame: Size, pixel: Pixel, zoom: i32) -> Canvas {
    let left = pixel.x.saturating_sub(REACH);
    let top = pixel.y.saturating_sub(REACH);
    let right = (pixel.x + REACH + 1).min(frame.width);
    let bottom = (pixel.y + REACH + 1).min(frame.height);
    let size = Size::new(right - left, bottom - top);
    let patch: RgbImage = renderer.shown().read_image(Rect {
        x: left as i32,
        y: (frame.height - bottom) as i32,
        size,
    });

    let side = (2 * REACH as i32 + 1) * zoom;
    let mut canvas = Canvas::from_fn(side, side, |x, y| {
        let x = (pixel.x - left + (x / zoom) as u32).wrapping_sub(REACH);
        let y = (pixel.y - top + (y / zoom) as u32).wrapping_sub(REACH);
        patch.get_pixel_checked(x, y).map_or([0; 4], |color| opaque(color.0))
    });
    canvas.square(Vec2::repeat(side as f32 / 2.0), zoom as f32, zoom as f32 / 8.0, PARALLELOGRAM);
    canvas
}

/// The texels of `level` around the pixel, with its outline, its ellipse and its probes on top.
fn footprint(
    found: &Inspection,
    level: &Level,
    settings: &Settings,
    side: i32,
    stroke: f32,
) -> Canvas {
    let extent = Vec2::from(level.size.to_f32());
    let centre = Vec2::from(found.uv).component_mul(&extent);
    let jacobian =
        Mat2::from_columns(&[found.dx, found.dy].map(|d| Vec2::from(d).component_mul(&extent)));

    // All in texels from the pixel's centre. The ellipse is that of the circle inside the pixel.
    let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]
        .map(|(x, y)| jacobian * glm::vec2(x, y));
    let on_circle = |i: u8| glm::rotate_vec2(&glm::vec2(0.5, 0.0), f32::from(i) * TAU / 64.0);
    let ellipse: Vec<Vec2> = (0..64).map(|i| jacobian * on_circle(i)).collect();
    let probes: Vec<Vec2> = found
        .probes
        .iter()
        .map(|probe| Vec2::from(probe.uv).component_mul(&extent) - centre)
        .collect();
    let farthest = corners.iter().chain(&probes).map(Vec2::amax).fold(0.0, f32::max);
    let zoom = side as f32 / (2.3 * farthest).max(4.0);
    let middle = side as f32 / 2.0;
    let place = |texels: &Vec2| glm::vec2(middle + texels.x * zoom, middle - texels.y * zoom);

    let background = settings.decoded_background();
    let mut canvas = Canvas::from_fn(side, side, |x, y| {
        let at = centre + glm::vec2(x as f32 + 0.5 - middle, middle - y as f32 - 0.5) / zoom;
        let texel = level.texel(at.x.floor() as i64, at.y.floor() as i64, settings.wrap);
        let on_grid = zoom >= 4.0 && at.iter().any(|t| (t - t.floor()) * zoom < 1.0);
        // Toned down, so that the markings stand out on white and the grid on black.
        opaque(std::array::from_fn(|i| {
            let stored = settings.color_space.encode(texel[i] + (1.0 - texel[3]) * background[i]);
            if on_grid { stored / 4 + 72 } else { stored / 4 * 3 + 12 }
        }))
    });
    canvas.outline(&ellipse.iter().map(place).collect::<Vec<_>>(), stroke, ELLIPSE);
    canvas.outline(&corners.each_ref().map(place), stroke, PARALLELOGRAM);

    // A probe's area shows its weight.
    let heaviest = found.probes.iter().map(|probe| probe.weight).fold(0.0, f32::max);
    let largest = stroke * (18.0 / (probes.len() as f32).sqrt()).clamp(1.5, 4.5);
    for (at, probe) in probes.iter().map(place).zip(&found.probes) {
        let diameter = (largest * (probe.weight / heaviest).sqrt()).max(stroke);
        canvas.line(at, at, diameter + stroke, [0, 0, 0, 200]);
        canvas.line(at, at, diameter, PROBE);
    }
    canvas
}
