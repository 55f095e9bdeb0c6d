//! Small pictures painted on the CPU: labels, legends, the inspector's panel, contact sheets.
//! The window draws them as textures and the commands paste them into PNGs, so both look alike.

pub mod before_and_after;
mod canvas;
mod glyphs;
pub mod inspector;
pub mod labels;
pub mod sheet;
pub mod text;
pub mod weights;
pub mod weights_in_words;
pub mod zoom;

pub use canvas::Canvas;
use image::RgbImage;

/// sRGB with straight alpha.
pub type Color = [u8; 4];

pub const PANEL: Color = [16, 18, 24, 232];
pub const INK: Color = [240, 242, 246, 255];
pub const DIM: Color = [164, 172, 188, 255];
pub const ACCENT: Color = [255, 204, 64, 255];
pub const ALARM: Color = [255, 138, 128, 255];

pub fn opaque([r, g, b]: [u8; 3]) -> Color {
    [r, g, b, 255]
}

/// A canvas and where its top left corner goes in the frame.
#[derive(Clone)]
pub struct Panel {
    pub x: i32,
    pub y: i32,
    pub canvas: Canvas,
}

/// The frame with the panels on top.
pub fn flatten(frame: &RgbImage, panels: &[Panel]) -> RgbImage {
    let mut canvas = Canvas::from(frame);
    for panel in panels {
        canvas.paste(&panel.canvas, panel.x, panel.y);
    }
    canvas.to_rgb()
}
