//! A grid of captioned pictures.

use image::RgbImage;

use super::text::{Font, wrap};
use super::{Canvas, DIM, INK, PANEL, opaque};

/// One picture of a contact sheet, with its caption.
pub struct Tile {
    pub title: String,
    pub note: String,
    pub picture: RgbImage,
}

/// The tiles in rows of `columns`, above an optional legend and an optional note.
pub fn sheet(
    tiles: &[Tile],
    columns: usize,
    legend: Option<Canvas>,
    note: Option<&str>,
) -> RgbImage {
    let font = Font::at_scale(1.0);
    let pad = font.pad();
    let largest = |extent: &dyn Fn(&Tile) -> i32| tiles.iter().map(extent).max().unwrap_or(0) + pad;
    let caption_width = |tile: &Tile| font.width(&tile.title) + font.width(&tile.note) + 2 * pad;
    let cell_width = largest(&|tile| caption_width(tile).max(tile.picture.width() as i32));
    let cell_height = largest(&|tile| tile.picture.height() as i32) + font.height() + pad / 2;

    let columns = columns.min(tiles.len()).max(1);
    let grid_height = cell_height * tiles.len().div_ceil(columns) as i32 + pad;
    let width = cell_width * columns as i32 + pad;
    let mut footers = Vec::from_iter(legend);
    if let Some(note) = note {
        let lines = wrap(note, font.columns(width as u32)).into_iter();
        footers.push(font.panel(&lines.map(|line| vec![(line, INK)]).collect::<Vec<_>>()));
    }
    let height = grid_height + footers.iter().map(Canvas::height).sum::<i32>();
    let [r, g, b, _] = PANEL;
    let mut canvas = Canvas::new(width, height, opaque([r, g, b]));
    for (i, tile) in tiles.iter().enumerate() {
        let left = pad + (i % columns) as i32 * cell_width;
        let top = pad + (i / columns) as i32 * cell_height;
        let after_title = font.write(&mut canvas, left, top, &tile.title, INK);
        font.write(&mut canvas, after_title + 2 * pad, top, &tile.note, DIM);
        canvas.paste(&Canvas::from(&tile.picture), left, top + font.height() + pad / 2);
    }
    let mut top = grid_height;
    for footer in footers {
        canvas.paste(&footer, 0, top);
        top += footer.height();
    }
    canvas.to_rgb()
}
