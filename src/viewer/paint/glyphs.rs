//! The ink of one character. Latin comes ready rasterised in Noto Sans Mono; Chinese and whatever
//! else that lacks is rasterised from Droid Sans Fallback. Both are built into the program.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use ab_glyph::{Font, FontRef, PxScale, point};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

/// Coverage from 0 to 255, top row first.
pub type Ink = Rc<Vec<u8>>;

/// The cell that a character fills.
#[derive(Clone, Copy)]
pub struct Cell {
    pub width: usize,
    pub height: usize,
    /// The Latin raster, each of whose pixels is repeated to fill the height.
    pub raster: RasterHeight,
}

thread_local! {
    static DRAWN: RefCell<HashMap<(char, usize), Ink>> = RefCell::default();
}

pub fn ink(character: char, cell: Cell) -> Ink {
    let draw = || {
        latin(character, cell).or_else(|| outlined(character, cell)).or_else(|| latin('?', cell))
    };
    DRAWN.with_borrow_mut(|drawn| {
        drawn
            .entry((character, cell.height))
            .or_insert_with(|| draw().unwrap_or_default().into())
            .clone()
    })
}

fn latin(character: char, Cell { width, height, raster }: Cell) -> Option<Vec<u8>> {
    // The font has no Greek, but a lambda is a y upside down, standing on the baseline.
    let glyph =
        get_raster(if character == 'λ' { 'y' } else { character }, FontWeight::Regular, raster)?;
    let repeat = height / raster.val();
    let pixel = |i: usize| {
        let x = i % width / repeat;
        let y = i / width / repeat;
        glyph
            .pixel(x, if character == 'λ' { (raster.val() * 9 / 8).wrapping_sub(y) } else { y })
            .unwrap_or(0)
    };
    Some((0..width * height).map(pixel).collect())
}

fn outlined(character: char, Cell { width, height, .. }: Cell) -> Option<Vec<u8>> {
    let font = FontRef::try_from_slice(mupdf_fonts_droid::cjk_font(0, false)?.data).ok()?;
    let id = Some(font.glyph_id(character)).filter(|id| id.0 != 0)?;
    // A whole number of pixels to the em, and a whole baseline, keep the strokes sharp.
    let em = (0.84 * height as f32).round();
    let scale = PxScale::from(em * font.height_unscaled() / font.units_per_em()?);
    let mut ink = vec![0; width * height];
    if let Some(outline) = font
        .outline_glyph(id.with_scale_and_position(scale, point(0.0, (0.8 * height as f32).round())))
    {
        let bounds = outline.px_bounds();
        // The font centres these marks, as Traditional Chinese does; Simplified sets them left.
        let left =
            if "，。、：；！？".contains(character) { em / 8.0 } else { bounds.min.x };
        let left = left.min(width as f32 - bounds.width()).max(0.0) as usize;
        outline.draw(|x, y, coverage| {
            let x = left + x as usize;
            let y = (bounds.min.y as isize + y as isize) as usize;
            if x < width && y < height {
                // Thin light strokes on dark look fainter than they are.
                ink[y * width + x] = (255.0 * coverage.min(1.0).powf(0.75)) as u8;
            }
        });
    }
    Some(ink)
}
