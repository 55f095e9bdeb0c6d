//! What the keys 1 to 8 would show, as one picture for a machine that has no display.

use anyhow::Result;
use image::{RgbImage, imageops};
use nalgebra_glm::vec2;

use super::Start;
use super::home::Home;
use super::paint::sheet::{Tile, sheet};
use super::paint::text::Font;
use super::paint::zoom::Differences;
use super::paint::{ACCENT, Canvas, labels};
use super::sentences::{self, OwnShaders};
use crate::check::outcome::Outcome;
use crate::host::mode::{Classic, Mode};
use crate::host::render::Renderer;
use crate::host::scene::Shape;
use crate::host::settings::Settings;
use crate::images::Size;

const ZOOM: u32 = 4;

/// A row for each mode: its sentence, the view that the window would open on, and the road.
/// `checked` is what `check` says of the user's shaders.
pub fn modes_sheet(
    renderer: &mut Renderer,
    start: &Start,
    checked: Option<&Outcome>,
) -> Result<RgbImage> {
    let Size { width, height } = start.settings.size;
    let size = Size::new(width.div_ceil(2), height.div_ceil(2));
    let mut views = [(); 2].map(|()| Settings { size, split: None, ..start.settings.clone() });
    Home::new(start).visit_or_leave_the_road(&mut views[1]);
    views.sort_by_key(|view| view.scene.shape == Shape::Road);

    let font = Font::at_scale(1.0);
    let firsts = with_one_part_enlarged(eight_frames(renderer, &views[0])?, font);
    let roads = eight_frames(renderer, &views[1])?;
    let language = start.settings.language;
    let own = OwnShaders::of(renderer, checked);
    let mut tiles = Vec::new();
    for ((classic, first), road) in Classic::ALL.into_iter().zip(firsts).zip(roads) {
        let mut picture = RgbImage::new(2 * size.width + font.pad() as u32, size.height);
        imageops::replace(&mut picture, &first, 0, 0);
        imageops::replace(&mut picture, &road, i64::from(size.width) + i64::from(font.pad()), 0);
        tiles.push(Tile {
            title: language.of(&Mode::Hand(classic).title()),
            note: language.of(&sentences::of_mode(&start.settings.only(Mode::Hand(classic)), &own)),
            picture,
        });
    }
    Ok(sheet(&tiles, 1, labels::legend(&views[1], renderer.picture().size(), font)))
}

fn eight_frames(renderer: &mut Renderer, view: &Settings) -> Result<Vec<RgbImage>> {
    let modes = Classic::ALL.into_iter().map(Mode::Hand);
    modes.map(|mode| renderer.frame(&Settings { mode, ..view.clone() })).collect()
}

/// Puts the same part of each frame into its upper third: that in which modes 4 and 8 differ most.
fn with_one_part_enlarged(frames: Vec<RgbImage>, font: Font) -> Vec<RgbImage> {
    let (width, height) = frames[0].dimensions();
    let pad = font.pad();
    let [columns, rows] =
        [width, height / 3].map(|room| room.saturating_sub(pad as u32 * 2) / ZOOM);
    let part = Size::new(columns.max(1), rows.max(1));
    let Some(place) =
        Differences::between(&frames[3], &frames[7]).largest(part, height / 3..height)
    else {
        return frames;
    };
    let with_part = |frame: &RgbImage| {
        let enlarged = Canvas::from(&place.enlarged(frame, ZOOM));
        let mut canvas = Canvas::from(frame);
        // Two lines lead to the part, where a line around it would hide some of it.
        let inset = vec2(pad as f32, (pad + enlarged.height()) as f32);
        let corner = vec2(place.x as f32, place.y as f32);
        let across = vec2(part.width as f32, 0.0);
        canvas.line(inset, corner, 1.5, ACCENT);
        canvas.line(inset + across * ZOOM as f32, corner + across, 1.5, ACCENT);
        canvas.paste(&enlarged, pad, pad);
        canvas.to_rgb()
    };
    frames.iter().map(with_part).collect()
}
