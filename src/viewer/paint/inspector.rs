//! The inspector's panel: a card for each filter, with the weights of one pixel beside what they mean.

use image::RgbImage;
use nalgebra_glm::Vec2;

use super::text::{Font, Span, wrap};
use super::weights::Style;
use super::{ACCENT, Canvas, DIM, PANEL, Panel, opaque, weights, weights_in_words};
use crate::host::gl::Rect;
use crate::host::mode::Mode;
use crate::host::render::{Inspection, Renderer};
use crate::host::settings::{Pixel, Settings};
use crate::images::Size;
use crate::support::language::Language;
use crate::text;
use crate::viewer::inspector::Inspected;

/// The magnifier shows this many pixels on each side of the inspected one.
const REACH: u32 = 7;
const CELLS: i32 = 2 * REACH as i32 + 1;
/// The columns of a card's text, where there is room for them.
const TEXT_COLUMNS: i32 = 43;

/// A marker on the pixel, and the panel, which stays `floor` pixels or more above the frame's bottom.
/// The renderer holds the frame of these settings.
pub fn panels(
    renderer: &Renderer,
    settings: &Settings,
    inspected: &Inspected,
    font: Font,
    floor: i32,
) -> Vec<Panel> {
    let pad = font.pad();
    let line = font.height();
    let [width, height] = [settings.size.width, settings.size.height].map(|side| side as i32);
    // The upper third is sky over the quad and over the road.
    let side = (height / 3 - 3 * pad).clamp(6 * line, 14 * line) / CELLS * CELLS;
    let count = inspected.filters.len() as i32;
    let room_for_a_card = (width - 3 * pad) / count - pad;
    let columns = ((room_for_a_card - side - pad) / font.advance()).clamp(16, TEXT_COLUMNS);

    let are_all_further = inspected.filters.iter().all(|(mode, _)| mode.classic().is_none());
    let style = if are_all_further { Style::Further } else { Style::Assignment };
    let mut parts = Vec::new();
    for (mode, found) in &inspected.filters {
        let lines = words(
            *mode,
            found.as_ref(),
            style,
            inspected.pixel,
            settings.language,
            columns as usize,
        );
        let picture = match found {
            Some(found) => weights::picture(found, style, side, font),
            None => Canvas::new(side, side, opaque(settings.background)),
        };
        let mut card = Canvas::new(
            side + pad + columns * font.advance(),
            side.max(lines.len() as i32 * line),
            [0; 4],
        );
        card.paste(&picture, 0, 0);
        font.write_lines(&mut card, side + pad, 0, &lines);
        parts.push(card);
    }
    if count == 1 && parts[0].width() + side + 5 * pad <= width {
        parts.insert(0, magnifier(renderer, settings.size, inspected.pixel, side / CELLS));
    }
    let canvas = in_a_row(&parts, pad);

    // The panel sits at the top, and moves to the bottom rather than cover the pixel.
    let [x, y] = [inspected.pixel.x, inspected.pixel.y].map(|place| place as i32);
    let left = ((width - canvas.width()) / 2).max(0);
    let covers = (left..left + canvas.width()).contains(&x) && y < pad + canvas.height();
    let top = if covers { height - floor - canvas.height() - pad } else { pad };

    let mut marker = Canvas::new(CELLS + 6, CELLS + 6, [0; 4]);
    marker.square(Vec2::repeat(marker.width() as f32 / 2.0), (CELLS + 1) as f32, 1.0, ACCENT);
    let marker = Panel { x: x - marker.width() / 2, y: y - marker.height() / 2, canvas: marker };
    vec![marker, Panel { x: left, y: top, canvas }]
}

/// On an opaque panel, since the names of a split's sides may lie under it.
fn in_a_row(parts: &[Canvas], pad: i32) -> Canvas {
    let width: i32 = parts.iter().map(|part| part.width() + pad).sum();
    let height = parts.iter().map(Canvas::height).max().unwrap_or(0);
    let [r, g, b, _] = PANEL;
    let mut canvas = Canvas::new(width + pad, height + 2 * pad, opaque([r, g, b]));
    let mut left = pad;
    for part in parts {
        canvas.paste(part, left, pad);
        left += part.width() + pad;
    }
    canvas
}

fn words(
    mode: Mode,
    found: Option<&Inspection>,
    style: Style,
    pixel: Pixel,
    language: Language,
    columns: usize,
) -> Vec<Vec<Span>> {
    let Pixel { x, y } = pixel;
    let title = [
        (language.of(&mode.short_title()) + "  ", ACCENT),
        (text!(language, "pixel {x},{y}", "像素 {x},{y}"), DIM),
    ];
    let mut lines = flowed(&title, 1, columns);
    let Some(found) = found else {
        lines.push(vec![(text!(language, "no surface here", "这里没有表面"), DIM)]);
        return lines;
    };
    let mut paragraphs = Vec::new();
    for (paragraph, color) in weights_in_words::account(found, language) {
        paragraphs.extend(wrap(&paragraph, columns).into_iter().map(|line| vec![(line, color)]));
    }
    let is_roomy = columns == TEXT_COLUMNS as usize;
    let gap = vec![Vec::new(); usize::from(is_roomy)];
    let figures = flowed(&weights_in_words::figures(found), 2, columns);
    let key = flowed(&weights_in_words::key(found, style, language), 1, columns);
    [lines, gap.clone(), paragraphs, gap, figures, key].concat()
}

/// Puts spans on as few lines as hold them, keeping each `together` of them on one.
fn flowed(spans: &[Span], together: usize, columns: usize) -> Vec<Vec<Span>> {
    let mut lines: Vec<Vec<Span>> = Vec::new();
    for group in spans.chunks(together) {
        let fits_after = |line: &[Span]| {
            let text: String = line.iter().chain(group).map(|(text, _)| text.as_str()).collect();
            unicode_width::UnicodeWidthStr::width(text.trim_end()) <= columns
        };
        match lines.last_mut() {
            Some(line) if fits_after(line) => line.extend_from_slice(group),
            _ => lines.push(group.to_vec()),
        }
    }
    lines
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

    let side = CELLS * zoom;
    let mut canvas = Canvas::from_fn(side, side, |x, y| {
        let x = (pixel.x - left + (x / zoom) as u32).wrapping_sub(REACH);
        let y = (pixel.y - top + (y / zoom) as u32).wrapping_sub(REACH);
        patch.get_pixel_checked(x, y).map_or([0; 4], |color| opaque(color.0))
    });
    canvas.square(
        Vec2::repeat(side as f32 / 2.0),
        zoom as f32,
        zoom as f32 / 8.0,
        weights::FOOTPRINT,
    );
    canvas
}
