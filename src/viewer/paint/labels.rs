//! What explains a frame: the names on either side of the split, and the view's legend.

use super::text::Font;
use super::{Canvas, DIM, INK, PANEL, Panel, opaque};
use crate::host::mode::Mode;
use crate::host::render::ramp;
use crate::host::settings::{Settings, View};
use crate::images::Size;

/// The divider, and each mode's name beside its top.
pub fn split(settings: &Settings, font: Font) -> Vec<Panel> {
    let Some(right_mode) = settings.split else {
        return Vec::new();
    };
    let column = settings.divider_column() as i32;
    let pad = font.pad();
    let [left, right] = [settings.mode, right_mode]
        .map(|mode| font.label(&settings.language.of(&mode.short_title()), INK));
    // Near an edge the names stay in the frame, side by side.
    let last_fit = settings.size.width as i32 - right.width() - 2 * pad;
    let between = column.min(last_fit).max(left.width() + 2 * pad);

    let thickness = font.height() / 10;
    let mut divider = Canvas::new(2 * thickness, settings.size.height as i32, PANEL);
    divider.fill(thickness / 2, 0, thickness, divider.height(), INK);
    vec![
        Panel { x: column - thickness, y: 0, canvas: divider },
        Panel { x: between - pad - left.width(), y: pad, canvas: left },
        Panel { x: between + pad, y: pad, canvas: right },
    ]
}

/// The colour scale of the view, for a texture of this size.
pub fn legend(settings: &Settings, texture: Size, font: Font) -> Option<Canvas> {
    let ramp = ramp::of(settings.view)?;
    let title = settings.language.pick(ramp.title[0], ramp.title[1]);
    let mut stops = ramp.stops.to_vec();
    let has_driver =
        [Some(settings.mode), settings.split].iter().any(|m| matches!(m, Some(Mode::Driver(_))));
    match settings.view {
        View::Level => stops.truncate(texture.last_level() as usize + 1),
        View::Probes if has_driver => stops.push(("?", ramp::UNKNOWN)),
        _ => {}
    }
    let pad = font.pad();
    let line = font.height();
    let cell =
        stops.iter().map(|(name, _)| font.width(name)).max().unwrap_or(0).max(line) + pad / 2;
    let width = (cell * stops.len() as i32).max(font.width(title));
    let mut canvas = Canvas::new(width + 2 * pad, 2 * line + line / 2 + pad + pad / 2, PANEL);
    font.write(&mut canvas, pad, pad / 2, title, DIM);
    for (i, (name, color)) in (0..).zip(stops) {
        let left = pad + i * cell;
        let top = line + pad * 3 / 4;
        canvas.fill(left, top, cell, line / 2, opaque(color));
        font.write(
            &mut canvas,
            left + (cell - font.width(name)) / 2,
            top + line / 2 + pad / 4,
            name,
            INK,
        );
    }
    Some(canvas)
}

/// The split's labels and the legend, in their places. The legend stays `floor` pixels above the
/// bottom of the frame.
pub fn all(settings: &Settings, texture: Size, font: Font, floor: i32) -> Vec<Panel> {
    let mut panels = split(settings, font);
    panels.extend(legend(settings, texture, font).map(|canvas| Panel {
        x: settings.size.width as i32 - canvas.width() - font.pad(),
        y: settings.size.height as i32 - canvas.height() - font.pad() - floor,
        canvas,
    }));
    panels
}
