//! A grid of captioned pictures.

use image::RgbImage;

use super::text::Font;
use super::{Canvas, DIM, INK, PANEL, opaque};

/// One picture of a contact sheet, with its caption.
pub struct Tile {
    pub title: String,
    pub note: String,
    pub picture: RgbImage,
}

/// The tiles in rows of `columns`, above an optional legend.
pub fn sheet(tiles: &[Tile], columns: usize, legend: Option<Canvas>) -> RgbImage {
    let font = Font::at_scale(1.0);
    let pad = font.pad();
    let largest = |extent: &dyn Fn(&Tile) -> i32| tiles.iter().map(extent).max().unwrap_or(0) + pad;
    // A note stands clear of its title, and further still from the next tile's.
    let note_width =
        |tile: &Tile| if tile.note.is_empty() { 0 } else { font.width(&tile.note) + 5 * pad };
    let caption_width = |tile: &Tile| font.width(&tile.title) + note_width(tile);
    let cell_width = largest(&|tile| caption_width(tile).max(tile.picture.width() as i32));
    let cell_height = largest(&|tile| tile.picture.height() as i32) + font.height() + pad / 2;

    let columns = columns.min(tiles.len()).max(1);
    let grid_height = cell_height * tiles.len().div_ceil(columns) as i32 + pad;
    let width = cell_width * columns as i32 + pad;
    let height = grid_height + legend.as_ref().map_or(0, Canvas::height);
    let [r, g, b, _] = PANEL;
    let mut canvas = Canvas::new(width, height, opaque([r, g, b]));
    for (i, tile) in tiles.iter().enumerate() {
        let left = pad + (i % columns) as i32 * cell_width;
        let top = pad + (i / columns) as i32 * cell_height;
        let after_title = font.write(&mut canvas, left, top, &tile.title, INK);
        font.write(&mut canvas, after_title + 2 * pad, top, &tile.note, DIM);
        canvas.paste(&Canvas::from(&tile.picture), left, top + font.height() + pad / 2);
    }
    if let Some(legend) = legend {
        canvas.paste(&legend, 0, grid_height);
    }
    canvas.to_rgb()
}
